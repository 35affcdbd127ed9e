//! The constraints and the arithmetic of statements, reports and notifications.

use venetian::Options;

use super::{Edit, broken, broken_after, edited, message, model, run_edits, validate};

#[rustfmt::skip]
const ENTRIES: &[Edit] = &[
    ("TransactionsSummary", &[], "NbOfNtries=3"),
    ("TransactionsSummary", &[], "Sum=35.01"),
    ("TransactionsSummary", &[], "25.0</Amt><CdtDbtInd>CRDT => 25.0</Amt><CdtDbtInd>DBIT"),
    ("TransactionsSummary", &[], "<Sum>5< => <Sum>6<"),
    ("EntryAmount", &[], "30.00 => 31.00"),
    ("EntryAmount", &["-Btch"], "20.00 => 21.00"),
    ("BatchNumberOfTransactions", &[], "NbOfTxs=3"),
    ("BatchTotalAmount", &[], ">10.00 => >10.01"),
    ("ReturnReasonRule", &[], "-AddtlInf"),
    ("DomainOrProprietaryRule", &[], "-Prtry"),
];

#[rustfmt::skip]
const BALANCES: &[Edit] = &[
    ("ClosingBalance", &[], "125.00 => 125.01"),
    ("ClosingBalance", &["OPBD => PRCD"], "DBIT => CRDT"),
    ("ClosingBalance", &["+pending"], "PDNG => BOOK"),
    ("ClosingBalance", &["100.00</Amt><CdtDbtInd>CRDT => 10.00</Amt><CdtDbtInd>DBIT", "125.00 => 15"], "DBIT => CRDT"),
    ("ClosingBalance", &["-Ntry", "-Ntry", "125.00 => 100"], ">100< => >99<"),
    ("ForwardBalanceAndAvailabilityRule", &["+Avlbty"], "CLBD => FWAV"),
];

#[rustfmt::skip]
pub const MESSAGES: &[(&str, &[&[Edit]])] = &[
    ("camt.052.001.08", &[ENTRIES, BALANCES.split_at(4).0, &[("MessageOrReportPaginationRule", &["+page"], "+MsgPgntn")]]),
    ("camt.053.001.08", &[ENTRIES, BALANCES, &[("MessageOrStatementPaginationRule", &["+page"], "+MsgPgntn")]]),
    ("camt.054.001.08", &[ENTRIES, &[("MessageOrNotificationPaginationRule", &["+page"], "+MsgPgntn")]]),
];

const ID: &str = "camt.053.001.08";

fn found(edits: &[&str]) -> Vec<String> {
    broken(
        &model(ID),
        &edited(&message(ID), edits),
        &Options::new().rules(true),
    )
}

fn balance(code: &str, amount: &str, currency: &str) -> String {
    format!(
        "<!--balances--> => <Bal><Tp><CdOrPrtry><Cd>{code}</Cd></CdOrPrtry></Tp>\
         <Amt Ccy='{currency}'>{amount}</Amt><CdtDbtInd>CRDT</CdtDbtInd>\
         <Dt><Dt>2026-06-01</Dt></Dt></Bal><!--balances-->"
    )
}

#[test]
fn each_rule_holds_and_is_broken_by_one_edit() {
    for (id, edits) in MESSAGES {
        run_edits(id, &Options::new().rules(true), edits);
    }
}

#[test]
fn a_wrong_balance_is_a_warning_with_its_arithmetic() {
    let report = validate(&model(ID), &edited(&message(ID), &["125.00 => 120"]));
    assert_eq!((report.error_count(), report.warning_count()), (0, 1));
    let finding = &report.violations()[0];
    assert_eq!(finding.key.as_deref(), Some("S1"));
    assert_eq!(finding.found.as_deref(), Some("120.00 EUR"));
    let expected = "125.00 EUR (the opening balance of 100.00 and booked entries of 25.00)";
    assert_eq!(finding.expected.as_deref(), Some(expected));
}

#[test]
fn a_summary_may_count_pending_entries_or_not() {
    assert_eq!(found(&["+pending"]), [""; 0]);
    let counted = ["+pending", "NbOfNtries=3", "Sum=42", ">25.0< => >32<"];
    assert_eq!(found(&counted), [""; 0]);
}

#[test]
fn a_page_is_judged_by_its_own_balances_alone() {
    for page in ["+page", "+MsgPgntn"] {
        let partial = [
            page,
            "true</LastPgInd></Msg => false</LastPgInd></Msg",
            "true</LastPgInd></Stmt => false</LastPgInd></Stmt",
            "-Ntry",
        ];
        assert_eq!(found(&partial), [""; 0]);
        let own = "CLBD</Cd></CdOrPrtry> => CLBD</Cd></CdOrPrtry><SubTp><Cd>INTM</Cd></SubTp>";
        assert_eq!(found(&[&partial[..], &[own]].concat()), ["ClosingBalance"]);
        assert_eq!(
            found(&[&partial[..], &[own, "125.00 => 95"]].concat()),
            [""; 0]
        );
    }
}

#[test]
fn each_currency_has_its_own_balance() {
    let (opening, closing) = (balance("OPBD", "50", "USD"), balance("CLBD", "45", "USD"));
    let edits = [
        &*opening,
        &closing,
        "\"EUR\">5.00 => \"USD\">5.00",
        "125.00 => 130",
    ];
    assert_eq!(found(&edits), [""; 0]);
    assert_eq!(
        found(&[&edits[..], &[">45< => >44<"]].concat()),
        ["ClosingBalance"]
    );
    // Without a balance in its currency, an entry was booked at an unknown rate.
    assert_eq!(found(&edits[2..3]), [""; 0]);
}

#[test]
fn each_statement_of_a_message_starts_afresh() {
    let document = message(ID);
    let own = &document[document.find("<Stmt>").unwrap()..document.find("</BkTo").unwrap()];
    let wrong = edited(own, &["S1 => S2", "125.00 => 150"]);
    let report = validate(
        &model(ID),
        &document.replace(own, &[own, &wrong, own].concat()),
    );
    let keys = report.violations().iter().map(|it| it.key.as_deref());
    assert_eq!(keys.collect::<Vec<_>>(), [Some("S2")]);
}

#[test]
fn the_version_of_2009_has_the_same_arithmetic() {
    let document = message(ID)
        .replace(ID, "camt.053.001.02")
        .replace("<Cd>BOOK</Cd>", "BOOK");
    let edits = [
        "<Acct> => <CreDtTm>2026-06-01T08:00:00Z</CreDtTm><Acct>",
        "<TtlNetNtry><Amt>25.0</Amt> => <TtlNetNtryAmt>25.0</TtlNetNtryAmt>",
        "</TtlNetNtry> => ",
        "<Amt Ccy=\"EUR\">10.00</Amt> => <AmtDtls><TxAmt><Amt Ccy='EUR'>10.00</Amt></TxAmt></AmtDtls>",
        "<Amt Ccy=\"EUR\">20.00</Amt> => <AmtDtls><TxAmt><Amt Ccy='EUR'>20.00</Amt></TxAmt></AmtDtls>",
    ];
    let (schema, document) = (model("camt.053.001.02"), edited(&document, &edits));
    let found = |edits| broken_after(&schema, &document, edits);
    assert_eq!(found(&[]), [""; 0]);
    assert_eq!(found(&["BOOK => PDNG"]), ["ClosingBalance"]);
    assert_eq!(found(&["TtlNetNtryAmt=26"]), ["TransactionsSummary"]);
    assert_eq!(found(&["20.00 => 21"]), ["BatchTotalAmount"]);
}

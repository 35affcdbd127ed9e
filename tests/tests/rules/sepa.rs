//! The profile `sepa`.

use std::collections::BTreeSet;

use venetian::{Options, Profile, RuleStatus, Schema, Severity};

use super::{Edit, broken, edited, in_repository, message, model, run_edits};

const LONGEST_NAME: &str =
    "Baker => Baker, Miller and Daughters of the Lower Valley and the Upper Hills Lt";
const LONGEST_REFERENCE: &str = "</Tp> => <Issr>123456789012345678901234567890</Issr></Tp>";

#[rustfmt::skip]
const EVERY_PAYMENT: &[Edit] = &[
    ("sepa-currency", &[], "\"EUR\">10.20 => \"CHF\">10.20"),
    ("sepa-amount", &["10.20 => 0.01"], ">0.01 => >0.00"),
    ("sepa-amount", &["10.20 => 999999999.99"], "999999999.99 => 1000000000"),
    ("sepa-service-level", &[], "SEPA => URGP"),
    ("sepa-service-level", &[], "<Cd>SEPA</Cd> => <Prtry>SEPA</Prtry>"),
    ("sepa-charge-bearer", &[], "ChrgBr=SHAR"),
    ("sepa-debtor-name", &[], "<Dbtr><Nm>Mill</Nm> => <Dbtr><CtryOfRes>DE</CtryOfRes>"),
    ("sepa-creditor-name", &[], "<Nm>Baker</Nm> => "),
    ("sepa-creditor-iban", &[], "<IBAN>NL91ABNA0417164300</IBAN> => <Othr><Id>1</Id></Othr>"),
    ("sepa-debtor-iban", &[], "<DbtrAcct><Id><IBAN>DE89370400440532013000</IBAN> => <DbtrAcct><Id><Othr><Id>1</Id></Othr>"),
    ("sepa-country", &[], "NL91ABNA0417164300 => PK36SCBL0000001123456702"),
    ("sepa-name-length", &[LONGEST_NAME], "Hills Lt => Hills Ltd"),
    ("sepa-address", &[], "-TwnNm"),
    ("sepa-address", &["-AdrLine"], "-Ctry"),
    ("sepa-address-lines", &["</AdrLine> => </AdrLine><AdrLine>2</AdrLine>"], "</AdrLine> => </AdrLine><AdrLine>3</AdrLine>"),
    ("sepa-identifier", &["EndToEndId=T/1"], "EndToEndId=T//1"),
    ("sepa-identifier", &[], "MsgId=/M1"),
    ("sepa-identifier", &[], "MsgId=M_1"),
    ("sepa-characters", &["Baker => O'Baker (Delft) +/-"], "Baker => Bäcker"),
    ("sepa-empty-element", &[], "<Ref>RF18539007547034</Ref> => <Ref> </Ref>"),
    ("sepa-empty-element", &[], "<Dbtr><Nm>Mill</Nm> => <Dbtr><Nm>Mill</Nm><CtctDtls/>"),
    ("sepa-remittance", &[], "<Strd> => <Ustrd>Flour</Ustrd><Strd>"),
    ("sepa-remittance-length", &[LONGEST_REFERENCE], "<Issr> => <Issr>0"),
    ("sepa-creditor-reference", &[], "SCOR => RPIN"),
    ("sepa-reference-check-digits", &[], "RF18 => RF19"),
];

#[rustfmt::skip]
const TRANSFER: &[Edit] = &[
    ("sepa-payment-method", &[], "PmtMtd=TRA"),
    ("sepa-service-level-recommended", &["-PmtTpInf", "+PmtTpInf"], "-PmtTpInf"),
    ("sepa-equivalent-amount", &[], "<InstdAmt Ccy=\"EUR\">10.20</InstdAmt> => <EqvtAmt><Amt Ccy=\"CHF\">1</Amt><CcyOfTrf>EUR</CcyOfTrf></EqvtAmt>"),
];

#[rustfmt::skip]
const CUSTOMER: &[Edit] = &[
    ("sepa-agent", &["-FinInstnId", "Agt></ => Agt><FinInstnId><Othr><Id>NOTPROVIDED</Id></Othr></FinInstnId></"], "NOTPROVIDED => 4711"),
];

#[rustfmt::skip]
const DEBIT: &[Edit] = &[
    ("sepa-service-level-required", &[], "-SvcLvl"),
    ("sepa-local-instrument-required", &[], "-LclInstrm"),
    ("sepa-local-instrument", &["CORE => B2B"], "B2B => COR1"),
    ("sepa-one-scheme", &[], "+PmtTpInf"),
    ("sepa-sequence-type-required", &[], "-SeqTp"),
    ("sepa-sequence-type", &[], "SeqTp=RPRE"),
    ("sepa-mandate", &[], "-MndtId"),
    ("sepa-mandate", &[], "-DtOfSgntr"),
    ("sepa-mandate-date", &["DtOfSgntr=2026-06-03"], "DtOfSgntr=2026-06-04"),
    ("sepa-creditor-identifier-required", &["-CdtrSchmeId", "+CdtrSchmeId"], "-CdtrSchmeId"),
    ("sepa-creditor-scheme", &[], "Prtry=Ours"),
    ("sepa-creditor-identifier", &["ZZZ => A12"], "DE98 => DE97"),
];

#[rustfmt::skip]
const INTERBANK: &[Edit] = &[
    ("sepa-service-level-required", &[], "-PmtTpInf"),
    ("sepa-settlement-method", &["SttlmMtd=INGA"], "SttlmMtd=COVE"),
    ("sepa-interbank-agent", &[], "<BICFI>MILLDEFF</BICFI> => <Nm>Mill Bank</Nm>"),
];

const MESSAGES: [(&str, &[&[Edit]]); 4] = [
    ("pain.001.001.03", &[EVERY_PAYMENT, CUSTOMER, TRANSFER]),
    ("pain.001.001.09", &[EVERY_PAYMENT, CUSTOMER, TRANSFER]),
    ("pain.008.001.08", &[EVERY_PAYMENT, CUSTOMER, DEBIT]),
    ("pacs.008.001.08", &[EVERY_PAYMENT, INTERBANK]),
];

fn sepa() -> Options {
    Options::new().profile(Profile::SEPA)
}

#[test]
fn each_rule_holds_and_is_broken_by_one_edit() {
    let mut tested = BTreeSet::new();
    for (id, edits) in MESSAGES {
        run_edits(id, &sepa(), edits);
        tested.extend(edits.concat().iter().map(|edit| edit.0));
    }
    let schema = Schema::load([in_repository("schemas/iso20022")]).unwrap();
    let mut rules = schema.rules_with(Some(Profile::SEPA), None);
    assert!(
        !rules
            .iter()
            .any(|it| matches!(it.status, RuleStatus::Unsupported(_)))
    );
    rules.retain(|it| it.id.starts_with("sepa-") && it.status != RuleStatus::Prose);
    assert!(rules.iter().all(|it| it.clause.is_some()));
    let all: BTreeSet<_> = rules.iter().map(|it| it.id.as_str()).collect();
    assert_eq!(all, tested);
}

#[test]
fn it_runs_only_by_choice_and_warns_of_what_banks_may_agree_on() {
    let (schema, document) = (model("pain.001.001.09"), message("pain.001.001.09"));
    let document = edited(&document, &["Baker => Bäcker", "-TwnNm"]);
    assert_eq!(
        broken(&schema, &document, &Options::new().rules(true)),
        [""; 0]
    );
    let report = schema.validate_with(document.as_bytes(), &sepa()).unwrap();
    let findings = report.violations().iter();
    let findings: Vec<_> = findings
        .map(|it| (it.rule.as_deref(), it.severity, it.key.as_deref()))
        .collect();
    let expected = [
        (Some("sepa-characters"), Severity::Warning, Some("T1")),
        (Some("sepa-address"), Severity::Error, Some("T1")),
    ];
    assert_eq!(findings, expected);
}

#[test]
fn a_message_that_it_is_not_for_says_so() {
    let (schema, document) = (model("camt.053.001.08"), message("camt.053.001.08"));
    let report = schema.validate_with(document.as_bytes(), &sepa()).unwrap();
    let [gap] = report.unchecked_rules() else {
        panic!("{report:?}");
    };
    assert!(gap.starts_with("the profile `sepa`"), "{gap}");
}

//! ISO 20022's rules: those of every message, the totals, and the models' formal constraints.

use std::collections::BTreeSet;

use venetian::{Loader, Options, RuleStatus, Schema};

use super::{
    Case, edited, fixture, in_repository, model, payments, run_cases, statements, validate,
};

const PARTY: &str = "<Nm>Mill</Nm> => <Nm>Mill</Nm><Id><OrgId><!--id--></OrgId></Id>";
const CHEQUE: &str = "PmtMtd=CHK";
const TO_BANK: &str =
    "</Amt>\n => </Amt><ChqInstr><DlvryMtd><Cd>MLFA</Cd></DlvryMtd></ChqInstr><!--agent-->";
const AGENT: &str = "<!--agent--> => <CdtrAgt><FinInstnId/></CdtrAgt>";
const AFTER_AMOUNT: &str = "</Amt>\n => </Amt><!--1--><!--1a--><!--2--><!--2a--><!--3--><!--3a-->";
const AGENT_1: &str = "<!--1--> => <IntrmyAgt1><FinInstnId/></IntrmyAgt1>";
const AGENT_2: &str = "<!--2--> => <IntrmyAgt2><FinInstnId/></IntrmyAgt2>";
const AGENT_3: &str = "<!--3--> => <IntrmyAgt3><FinInstnId/></IntrmyAgt3>";
const NO_ACCOUNT: &str = "<CdtrAcct><Id><IBAN>DE89370400440532013000</IBAN></Id></CdtrAcct> => ";

#[rustfmt::skip]
const EVERY_MESSAGE: &[Case] = &[
    ("Encoding", &["UTF-8 => utf-8"], &["utf-8 => ISO-8859-1"]),
    ("EncodingDeclared", &[], &[" encoding=\"UTF-8\" => "]),
    ("Doctype", &[], &["<Document => <!DOCTYPE Document><Document"]),
];

#[rustfmt::skip]
const GROUP: &[Case] = &[
    ("GroupNumberOfTransactions", &["NbOfTxs=003"], &["NbOfTxs=2"]),
    ("GroupControlSum", &["CtrlSum=30.6000"], &["CtrlSum=30.60000000000001"]),
    ("GroupControlSum", &[], &[">10.2< => >10.3<"]),
];

#[rustfmt::skip]
const PAYMENT: &[Case] = &[
    ("PaymentNumberOfTransactions", &[], &["<NbOfTxs>1< => <NbOfTxs>3<"]),
    ("PaymentControlSum", &[], &["<CtrlSum>20.3< => <CtrlSum>30.6<"]),
    ("IBAN", &[], &["DE89 => DE88"]),
    ("Country", &["<Nm>Mill</Nm> => <CtryOfRes>DE</CtryOfRes>"], &["CtryOfRes=UK"]),
    ("ActiveOrHistoricCurrency", &["EUR => DEM"], &["DEM => EUX"]),
    ("CurrencyAmount", &["InstdAmt=1.100"], &["InstdAmt=1.101"]),
    ("CurrencyAmount", &["EUR => BHD", "InstdAmt=1.101"], &["BHD => JPY"]),
];

#[rustfmt::skip]
const SETTLEMENT: &[Case] = &[
    ("GroupSettlementTotal", &[], &["TtlIntrBkSttlmAmt=30.61"]),
    ("ActiveCurrency", &[], &["EUR => DEM"]),
    ("BICFI", &[], &["BICFI=TESTZZFF"]),
    ("AnyBIC", &[PARTY, "<!--id--> => <AnyBIC>TESTDEFF</AnyBIC>"], &["AnyBIC=TESTZZFF"]),
    ("LEI", &[PARTY, "<!--id--> => <LEI>VENETIANTESTCHILD039</LEI>"], &["LEI=VENETIANTESTCHILD093"]),
];

#[rustfmt::skip]
const TRANSFER: &[Case] = &[
    ("BIC", &[], &["BIC=TESTZZFF"]),
    ("ChequeMaturityDateRule", &["</Amt>\n => </Amt><ChqInstr><ChqTp>DRFT</ChqTp><ChqMtrtyDt>2024-07-01</ChqMtrtyDt></ChqInstr>"], &["ChqTp=BCHQ"]),
    ("IntermediaryAgent2Rule", &[AFTER_AMOUNT, AGENT_1, AGENT_2], &["<IntrmyAgt1><FinInstnId/></IntrmyAgt1> => "]),
    ("IntermediaryAgent3Rule", &[AFTER_AMOUNT, AGENT_2, AGENT_3], &["<IntrmyAgt2><FinInstnId/></IntrmyAgt2> => "]),
    ("IntermediaryAgent1AccountRule", &[AFTER_AMOUNT], &["<!--1a--> => <IntrmyAgt1Acct><Id><Othr><Id>1</Id></Othr></Id></IntrmyAgt1Acct>"]),
    ("IntermediaryAgent2AccountRule", &[AFTER_AMOUNT], &["<!--2a--> => <IntrmyAgt2Acct><Id><Othr><Id>1</Id></Othr></Id></IntrmyAgt2Acct>"]),
    ("IntermediaryAgent3AccountRule", &[AFTER_AMOUNT], &["<!--3a--> => <IntrmyAgt3Acct><Id><Othr><Id>1</Id></Othr></Id></IntrmyAgt3Acct>"]),
    ("InstructionForCreditorAgentRule", &["</CdtrAcct> => </CdtrAcct><InstrForCdtrAgt/><InstrForCdtrAgt><Cd>HOLD</Cd></InstrForCdtrAgt>"], &["Cd=CHQB"]),
    ("PaymentTypeInformationRule", &["</PmtId> => </PmtId><PmtTpInf/>"], &["<ReqdExctnDt> => <PmtTpInf/><ReqdExctnDt>"]),
    ("ChequeInstructionRule", &[CHEQUE, TO_BANK], &["PmtMtd=TRF"]),
    ("ChargesAccountRule", &[], &["</DbtrAgt> => </DbtrAgt><ChrgsAcctAgt><FinInstnId/></ChrgsAcctAgt>"]),
    ("ChargeBearerRule", &["</Amt>\n => </Amt><ChrgBr>SLEV</ChrgBr>"], &["</DbtrAgt> => </DbtrAgt><ChrgBr>SLEV</ChrgBr>"]),
    ("UltimateDebtorRule", &["</DbtrAgt> => </DbtrAgt><UltmtDbtr/>"], &["</Amt>\n => </Amt><UltmtDbtr/>"]),
    ("ChequeAndCreditorAccountRule", &[], &[CHEQUE]),
    ("ChequeDeliveryAndCreditorAgentRule", &[CHEQUE, TO_BANK, AGENT], &["<CdtrAgt><FinInstnId/></CdtrAgt> => "]),
    ("ChequeDeliveryAndNoCreditorAgentRule", &[CHEQUE, TO_BANK, AGENT], &["Cd=MLCD"]),
    ("ChequeNoDeliveryAndNoCreditorAgentRule", &[CHEQUE, TO_BANK, AGENT], &["<DlvryMtd><Cd>MLFA</Cd></DlvryMtd> => "]),
    // One transaction lacks the account and another the creditor, which is allowed.
    ("NonChequePaymentMethodRule", &[NO_ACCOUNT, "</EqvtAmt></Amt>\n        <Cdtr><Nm>Baker</Nm></Cdtr> => </EqvtAmt></Amt>"], &["<Cdtr><Nm>Baker</Nm></Cdtr> => "]),
];

#[rustfmt::skip]
const STATEMENT: &[Case] = &[
    ("DomainOrProprietaryRule", &[], &["<Prtry><Cd>X</Cd></Prtry> => "]),
    ("DescriptionPresenceRule", &["<Desc>A bond</Desc> => <ISIN>DE0000000009</ISIN>"], &["<ISIN>DE0000000009</ISIN> => "]),
    ("OtherIdentificationPresenceRule", &[], &["<Desc>A bond</Desc> => "]),
    ("ISINPresenceRule", &[], &["<Desc>A bond</Desc> => "]),
];

#[test]
fn every_rule_is_passed_and_broken() {
    let messages: [(_, &[_]); 5] = [
        (
            "pain.001.001.03",
            &[EVERY_MESSAGE, GROUP, PAYMENT, TRANSFER],
        ),
        ("pain.001.001.09", &[EVERY_MESSAGE, GROUP, PAYMENT]),
        ("pain.008.001.08", &[EVERY_MESSAGE, GROUP, PAYMENT]),
        ("pacs.008.001.08", &[EVERY_MESSAGE, GROUP, SETTLEMENT]),
        ("camt.053.001.08", &[EVERY_MESSAGE, STATEMENT]),
    ];
    let mut tested = BTreeSet::new();
    for (id, cases) in messages {
        run_cases(&model(id), &fixture(&format!("{id}.xml")), cases);
        tested.extend(cases.concat().iter().map(|case| case.0.to_owned()));
    }
    let edits = payments::MESSAGES.iter().chain(statements::MESSAGES);
    let edits = edits.flat_map(|(_, edits)| edits.concat());
    tested.extend(edits.map(|edit| edit.0.to_owned()));
    // This one spans two documents, so `cli/envelope.rs` passes and breaks it.
    tested.insert("HeaderAnnouncesMessage".to_owned());
    let schema = Schema::load([in_repository("schemas/iso20022")]).unwrap();
    let mut all = schema.rules();
    all.retain(|rule| matches!(rule.status, RuleStatus::Active(_)));
    assert_eq!(
        all.into_iter().map(|rule| rule.id).collect::<BTreeSet<_>>(),
        tested
    );
}

#[test]
fn a_finding_names_its_transaction_or_block() {
    let edits = [
        "DE89 => DE88",
        ">20.30< => >20.301<",
        "<CdtTrfTxInf> => <ChrgBr>SLEV</ChrgBr><CdtTrfTxInf>",
        "</Amt>\n => </Amt><ChrgBr>DEBT</ChrgBr>\n",
    ];
    let document = edited(&fixture("pain.001.001.03.xml"), &edits);
    insta::assert_snapshot!(validate(&model("pain.001.001.03"), &document));
}

#[test]
fn an_xsd_gets_the_datatype_rules_by_its_namespace_and_type_names() {
    let xsd = |namespace: &str| {
        format!(
            "<schema xmlns='http://www.w3.org/2001/XMLSchema' xmlns:t='{namespace}' targetNamespace='{namespace}'>
               <element name='Document' type='t:BEIIdentifier_CH'/>
               <simpleType name='BEIIdentifier_CH'><restriction base='t:BEIIdentifier'/></simpleType>
               <simpleType name='BEIIdentifier'><restriction base='string'/></simpleType>
             </schema>"
        )
    };
    for (namespace, bic, count) in [
        (
            "urn:iso:std:iso:20022:tech:xsd:test.001.001.01",
            "TESTDEFF",
            0,
        ),
        (
            "urn:iso:std:iso:20022:tech:xsd:test.001.001.01",
            "TESTZZFF",
            1,
        ),
        (
            "http://example.org/test.001.001.01.ch.02.xsd",
            "TESTZZFF",
            1,
        ),
        ("urn:other", "TESTZZFF", 0),
    ] {
        let schema = Loader::new()
            .load_texts([("a.xsd", xsd(namespace))])
            .unwrap();
        let report = validate(
            &schema,
            &format!("<Document xmlns='{namespace}'>{bic}</Document>"),
        );
        assert_eq!(report.error_count(), count, "{namespace}: {report}");
    }
}

#[test]
fn utf_16_breaks_only_the_rule_on_encoding() {
    let text = format!(
        "\u{feff}{}",
        fixture("pain.001.001.09.xml").replace("UTF-8", "UTF-16")
    );
    let bytes: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let report = model("pain.001.001.09").validate_with(&bytes[..], &Options::new().rules(true));
    assert_eq!(
        report.unwrap().counts_by_rule().collect::<Vec<_>>(),
        [("Encoding", 1)]
    );
}

/// Checks a schema of `parcels.toml`, whose constraints use all eight operators.
pub fn check_parcels(schema: &Schema) {
    #[rustfmt::skip]
    let cases: &[Case] = &[
        ("SameCurrency", &["<!----> => <A Ccy='X'>1</A><I><A Ccy='X'>1</A></I><I/>"], &["<I/> => <I><A Ccy='Y'>1</A></I>"]),
        ("ExchangeNeedsNote", &["<!----> => <I><A Ccy='X'>1</A></I><I><A Ccy='Y'>1</A><N>n</N></I>"], &["<N>n</N> => "]),
        ("FastItemNeedsAmount", &["<!----> => <I><M>SEA</M></I><I><M>AIR</M><A Ccy='X'>1</A></I>"], &["M=ROAD"]),
        ("SlowStaysSlow", &["<!----> => <M>SEA</M><I/><I><M>SEA</M></I>"], &["<I/> => <I><M>AIR</M></I>"]),
        ("NoteAtTheEnd", &["<!----> => <I><N>a</N><N>b</N></I><I/><N>some</N>"], &["some => tall"]),
        ("UnnotedItemNotByAir", &["<!----> => <M>AIR</M><I><N>a</N><N>b</N></I>"], &["</I> => </I><I/>"]),
        ("ThirdItemByRoadOrSea", &["<!----> => <M>SEA</M><I/><I/><I/>"], &["M=AIR"]),
        ("ThirdItemByRoadOrSea", &["<!----> => <M>ROAD</M><I/><I/><I/>"], &["<M>ROAD</M> => "]),
        ("FourthItemBySeaOrNoted", &["<!----> => <M>SEA</M><I/><I/><I/><I/>"], &["M=AIR"]),
        ("FourthItemBySeaOrNoted", &["<!----> => <I/><I/><I/><I/><N>ok</N>"], &["N=no"]),
        ("FourthItemBySeaOrNoted", &["<!----> => <A Ccy='X'>1</A><I/><I/><I/><I/>"], &["<A Ccy='X'>1</A> => "]),
    ];
    let document = "<?xml version='1.0' encoding=\"UTF-8\"?>\
        <Document xmlns='urn:iso:std:iso:20022:tech:xsd:test.001.001.01'><Parcels><!----></Parcels></Document>";
    let untested = run_cases(schema, document, &[EVERY_MESSAGE, cases]);
    assert!(untested.is_empty(), "{untested:?}");

    let unchecked = schema
        .rules()
        .into_iter()
        .filter_map(|rule| match rule.status {
            RuleStatus::Prose => Some(rule.id),
            RuleStatus::Unsupported(reason) => Some(format!("{}: {reason}", rule.id)),
            _ => None,
        });
    let expected = [
        "Loose: the operand `sum of /Item/Amount` is loose text",
        "Misspelt: `/Item[*]/Amout` leads nowhere: there is no `Amout`",
        "NoSuchSet: the code set `SlowCode` is not in the model",
        "Prose",
    ];
    assert_eq!(unchecked.collect::<Vec<_>>(), expected);
}

#[test]
fn formal_constraints_are_checked_or_listed() {
    let schema = Schema::load([in_repository("tests/fixtures/rules/parcels.toml")]).unwrap();
    check_parcels(&schema);
    let [no_set, misspelt] = schema.warnings() else {
        panic!("{:?}", schema.warnings());
    };
    assert_eq!(
        no_set.message(),
        "the constraint `NoSuchSet` is not checked: the code set `SlowCode` is not in the model"
    );
    assert_eq!(misspelt.help(), Some("did you mean `Amount`?"));
    assert!(misspelt.position().is_some());
}

#[test]
fn a_misspelt_code_gets_a_warning() {
    for (old, new, expected) in [
        (
            "is = \"Sea\" }]",
            "is = 'See' }]",
            "`SlowStaysSlow` is not checked: the code `See`",
        ),
        (
            "is = \"Sea\" }]",
            "is = 'SEE' }]",
            "`SlowStaysSlow` compares with an impossible value",
        ),
        (
            "is-not = \"Air\"",
            "is-not = 'AYR'",
            "`UnnotedItemNotByAir` is not checked",
        ),
    ] {
        let model = fixture("parcels.toml").replace(old, new);
        let schema = Loader::new().load_texts([("a.toml", model)]).unwrap();
        let warning = schema.warnings()[0].message();
        assert!(warning.contains(expected), "{warning}");
    }
}

#[test]
fn a_path_around_a_cycle_has_a_limit() {
    let status = |steps| {
        let model = format!(
            "[message.'test.001.001.01']\nname = 'ReportV01'\nelements = [{{ name = 'Next', type = 'T' }}]
             [component.T]\nelements = [{{ name = 'Next', type = 'T', occurs = '0..*' }}]
             constraint = [{{ name = 'A', must.all = [{{ absent = '{}' }}] }}]",
            "/Next".repeat(steps)
        );
        let schema = Loader::new().load_texts([("a.toml", model)]).unwrap();
        schema.rules().remove(0).status
    };
    assert!(matches!(status(256), RuleStatus::Active(_)));
    assert_eq!(
        status(257),
        RuleStatus::Unsupported("a path has at most 256 steps".into())
    );
}

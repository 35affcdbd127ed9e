//! Generated bindings judge the rules that `validate --rules` does.

use std::fs;

use venetian::{CodeSets, Options, Profile, Report, Schema};
use venetian_gleif::{lei_1_0, lei_3_1, rr_2_1};
use venetian_iso20022::{camt_053_001_08, pacs_008_001_08, pain_001_001_03, pain_008_001_08};

use super::in_workspace;

/// A fixture with the first of each text replaced.
fn fixture(name: &str, edits: &[(&str, &str)]) -> String {
    let text = fs::read_to_string(in_workspace("tests/fixtures/rules").join(name)).unwrap();
    edits
        .iter()
        .fold(text, |text, (old, new)| text.replacen(old, new, 1))
}

fn rules() -> Options {
    Options::new().rules(true)
}

fn ids(report: &Report) -> Vec<&str> {
    report.counts_by_rule().map(|(id, _)| id).collect()
}

fn without_positions(report: &Report) -> Vec<venetian::Violation> {
    let mut findings = report.violations().to_vec();
    findings
        .iter_mut()
        .for_each(|finding| finding.position = None);
    findings
}

/// Reading and validating a value agree with the schema that it was generated from.
macro_rules! agrees {
    ($test:ident: $root:ty, $schema:literal, $fixture:literal, $edits:expr, $ids:expr) => {
        agrees!($test: $root, $schema, $fixture, $edits, $ids, rules());
    };
    ($test:ident: $root:ty, $schema:literal, $fixture:literal, $edits:expr, $ids:expr, $options:expr) => {
        #[test]
        fn $test() {
            let (_, clean) =
                <$root>::read_with(fixture($fixture, &[]).as_bytes(), &$options).unwrap();
            assert!(
                clean.violations().is_empty() && clean.rule_checks() > 0,
                "{clean}"
            );

            let document = fixture($fixture, &$edits);
            let schema = Schema::load([in_workspace($schema)]).unwrap();
            let expected = schema.validate_with(document.as_bytes(), &$options).unwrap();
            assert_eq!(ids(&expected), $ids);
            let (value, report) = <$root>::read_with(document.as_bytes(), &$options).unwrap();
            assert_eq!(report, expected);
            let in_memory = value.validate_with(&$options).unwrap();
            assert_eq!(in_memory.violations(), without_positions(&expected));
            assert_eq!(
                value.validate_with(&Options::new()).unwrap(),
                Report::default()
            );
        }
    };
}

agrees!(lei_1: lei_1_0::LeiData, "schemas/gleif/lei-1.0.xsd", "lei-1.0.xml",
    [("LEGAL_ADDRESS", "OTHER"), ("00:00Z", "00:00"), ("Gruene", "Grüne")],
    ["address-type-code", "ascii-name", "time-zone"]);
agrees!(lei_3: lei_3_1::LeiData, "schemas/gleif/lei-3.1.xsd", "lei-3.1.xml",
    [("CHILD039", "CHILD099"), ("DE-BY", "AT-4"), ("ISSUED", "LAPSED")],
    ["lapsed-is-overdue", "lei-check-digit-range", "lei-check-digits", "region-in-country"]);
agrees!(relationships: rr_2_1::RelationshipData, "schemas/gleif/rr-2.1.xsd", "rr.xml",
    [(">1<", ">2<"), ("2023-12", "2022-12")],
    ["period-order", "record-count"]);
agrees!(initiation: pain_001_001_03::Document, "schemas/iso20022/pain.001.001.03.toml", "pain.001.001.03.xml",
    [("DE89", "DE88"), (">0.10<", ">0.101<"), ("TRF", "CHK")],
    ["ChequeAndCreditorAccountRule", "CurrencyAmount", "GroupControlSum", "IBAN", "PaymentControlSum"]);
agrees!(settlement: pacs_008_001_08::Document, "schemas/iso20022/pacs.008.001.08.toml", "pacs.008.001.08.xml",
    [("EUR", "DEM"), (">3<", ">4<")],
    ["ActiveCurrency", "GroupNumberOfTransactions", "TotalInterbankSettlementAmountRule"]);
agrees!(statement: camt_053_001_08::Document, "schemas/iso20022/camt.053.001.08.toml", "../payments/camt.053.001.08.xml",
    [("30.00", "31.00"), (">10.00", ">11.00")],
    ["BatchTotalAmount", "ClosingBalance", "EntryAmount", "TransactionsSummary"]);
agrees!(scheme: pain_008_001_08::Document, "schemas/iso20022/pain.008.001.08.toml", "../payments/pain.008.001.08.xml",
    [("CORE", "COR"), ("DE98", "DE97"), ("Baker", "Bäcker"), ("</Strd>", "<Invcr/><AddtlRmtInf>Flour, as agreed</AddtlRmtInf></Strd>")],
    ["ExternalCode", "sepa-characters", "sepa-creditor-identifier", "sepa-empty-element", "sepa-local-instrument", "sepa-remittance-length"],
    Options::new().profile(Profile::SEPA).codes(CodeSets::from_iter([("ExternalLocalInstrument1Code", ["CORE"])]).leak()));

#[test]
fn a_reader_sees_the_prolog() {
    let edits = [
        ("UTF-8", "US-ASCII"),
        ("<Document", "<!DOCTYPE Document><Document"),
    ];
    let document = fixture("pacs.008.001.08.xml", &edits);
    let (_, report) = pacs_008_001_08::Document::read_with(document.as_bytes(), &rules()).unwrap();
    assert_eq!(ids(&report), ["Doctype", "Encoding"]);
}

#[test]
fn a_stream_yields_every_record_and_its_findings() {
    let document = fixture("lei-3.1.xml", &[]);
    let (start, end) = (
        document.find("<LEIRecord>").unwrap(),
        document.find("</LEIRecords>").unwrap(),
    );
    let broken = document[start..end].replace("CHILD039", "CHILD038");
    let document = [&document[..start], &broken, &document[start..]].concat();

    let stream =
        lei_3_1::LeiData::records_with::<lei_3_1::LeiRecordType>(document.as_bytes(), &rules());
    let mut stream = stream.unwrap();
    assert_eq!(
        stream.next().unwrap().unwrap().lei.as_str(),
        "VENETIANTESTCHILD038"
    );
    let findings = stream.take_findings();
    assert_eq!(ids(&findings), ["lei-check-digits"]);
    assert_eq!(
        findings.violations()[0].key.as_deref(),
        Some("VENETIANTESTCHILD038")
    );

    assert_eq!(
        stream.next().unwrap().unwrap().lei.as_str(),
        "VENETIANTESTCHILD039"
    );
    let findings = stream.take_findings();
    assert!(findings.violations().is_empty() && findings.rule_checks() > 0);

    assert!(stream.next().is_none());
    assert_eq!(ids(&stream.take_findings()), ["record-count"]);
}

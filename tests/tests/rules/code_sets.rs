//! ISO 20022's external code sets.

use super::command::run;
use super::common::{Run, folder};
use super::{edited, message};

const XSD: &str = "<xs:schema xmlns:xs='http://www.w3.org/2001/XMLSchema'>
  <xs:simpleType name='ExternalPurpose1Code'><xs:restriction base='xs:string'>
    <xs:enumeration value='SALA'/><xs:enumeration value='SUPP'/>
  </xs:restriction></xs:simpleType>
  <xs:simpleType name='ExternalServiceLevel1Code'><xs:restriction base='xs:string'>
    <xs:enumeration value='SEPA'/>
  </xs:restriction></xs:simpleType>
</xs:schema>";

const JSON: &str = r#"{"definitions": {
  "ExternalPurpose1Code": {"type": "string", "enum": ["SALA", "SUPP"]},
  "ExternalServiceLevel1Code": {"type": "string", "enum": ["SEPA"]}
}}"#;

fn validate(codes: &str, edits: &[&str]) -> Run {
    let document = edited(&message("pain.001.001.09"), edits);
    let folder = folder(&[("codes", codes), ("a.xml", &document)]);
    run(&folder, "validate --codes codes a.xml")
}

#[test]
fn a_code_that_its_set_lacks_is_an_error() {
    let saved_on_windows = format!("\u{feff}{}", JSON.replace('\n', "\r\n"));
    for codes in [XSD, JSON, &saved_on_windows] {
        assert_eq!(validate(codes, &[]), Run::quiet("a.xml: valid\n"));
        // The code is in another set.
        let Run { code, out, .. } = validate(codes, &["SUPP => SEPA"]);
        assert_eq!(code, 1);
        assert!(out.contains("error[ExternalCode]"), "{out}");
        assert!(
            out.contains("found \"SEPA\", expected a code of ExternalPurpose1Code"),
            "{out}"
        );
    }
}

#[test]
fn a_set_that_the_file_lacks_is_named() {
    assert_eq!(
        validate(&JSON.replace("[\"SEPA\"]", "[]"), &[]),
        Run::quiet("a.xml: valid; rules not checked: the codes of ExternalServiceLevel1Code\n")
    );
}

#[test]
fn a_file_without_code_sets_is_refused() {
    for codes in ["", "{}", "{\"definitions\": [", "<html/>", "SALA;SUPP"] {
        let Run { code, out, err } = validate(codes, &[]);
        assert_eq!((code, out.as_str()), (2, ""));
        assert!(err.contains("codes:1:"), "{err}");
    }
}

#[test]
fn the_list_of_rules_says_when_codes_go_unchecked() {
    let folder = folder(&[("codes.xsd", XSD)]);
    let list = "check @schemas/iso20022/pain.001.001.09.toml --list-rules";
    let without = run(&folder, list).out;
    assert!(
        without.contains("ExternalCode: not checked") && !without.contains("ExternalCode: error")
    );
    let with = run(&folder, &format!("{list} --codes codes.xsd")).out;
    assert!(with.contains("ExternalCode: error"), "{with}");
}

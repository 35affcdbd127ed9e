//! Each kind of constraint, broken once, gives one error in the right place, the same from
//! `validate`, the typed reader and the stream.

use venetian::Schema;
use venetian_gleif::rr_2_1::{RelationshipData, RelationshipRecordType};
use venetian_runtime::{Code, Violation};

use crate::{in_workspace, RELATIONSHIPS};

const RECORD: &str = "/RelationshipData/RelationshipRecords/RelationshipRecord[1]";

fn violations(xml: &str) -> Vec<Violation> {
    let schema = Schema::load([in_workspace("schemas/gleif/rr-2.1.xsd")]).unwrap();
    let report = schema.validate(xml.as_bytes()).unwrap();
    assert_eq!(
        RelationshipData::from_xml(xml).unwrap_err().violations(),
        report.violations()
    );
    let stream = RelationshipData::records::<RelationshipRecordType>(xml.as_bytes()).unwrap();
    let streamed: Vec<_> = stream
        .filter_map(Result::err)
        .flat_map(|error| error.violations().to_vec())
        .collect();
    assert_eq!(streamed, report.violations());
    streamed
}

#[track_caller]
fn check(xml: &str, code: Code, line: u64, path: &str, expected: &str) {
    let found = violations(xml);
    let [violation] = &found[..] else {
        panic!("{found:#?}")
    };
    assert_eq!(
        (violation.code, violation.position.unwrap().line),
        (code, line),
        "{violation}"
    );
    assert_eq!(violation.path, format!("{RECORD}{path}"));
    assert!(
        violation
            .expected
            .as_ref()
            .unwrap_or(&violation.message)
            .contains(expected),
        "{violation}"
    );
}

fn edited(from: &str, to: &str) -> String {
    assert!(RELATIONSHIPS.contains(from));
    RELATIONSHIPS.replacen(from, to, 1)
}

const STATUS: &str = "<RelationshipStatus>ACTIVE</RelationshipStatus>";

#[test]
fn pattern() {
    let xml = edited("TEST00CHILD000000A19", "TEST00child000000A19");
    check(
        &xml,
        Code::Pattern,
        11,
        "/Relationship/StartNode/NodeID",
        "[0-9A-Z]{18}[0-9]{2}",
    );
}

#[test]
fn length_in_characters() {
    let with = |count| edited("Annual report 2025", &"é".repeat(count));
    RelationshipData::from_xml(&with(500)).unwrap();
    check(
        &with(501),
        Code::Length,
        24,
        "/Registration/ValidationReference",
        "500 characters",
    );
}

#[test]
fn code() {
    check(
        &edited(">ACTIVE<", ">DORMANT<"),
        Code::Enumeration,
        14,
        "/Relationship/RelationshipStatus",
        "INACTIVE",
    );
}

#[test]
fn order() {
    let id = "<NodeID>TEST00CHILD000000A19</NodeID>";
    let kind = "<NodeIDType>LEI</NodeIDType>";
    let xml = edited(&format!("{id}{kind}"), &format!("{kind}{id}"));
    check(
        &xml,
        Code::MissingElement,
        11,
        "/Relationship/StartNode/NodeIDType",
        "NodeID",
    );
    let xml = edited(STATUS, &format!("{STATUS}<RelationshipPeriods/>"));
    let found = violations(&xml);
    assert_eq!(found[0].code, Code::UnexpectedElement);
    assert!(found[0].message.starts_with("element out of order"));
}

#[test]
fn missing() {
    check(
        &edited(STATUS, ""),
        Code::MissingElement,
        10,
        "/Relationship",
        "RelationshipStatus",
    );
}

#[test]
fn too_many() {
    check(
        &edited(STATUS, &STATUS.repeat(3)),
        Code::TooMany,
        14,
        "/Relationship/RelationshipStatus[2]",
        "at most 1",
    );
}

#[test]
fn impossible_date() {
    check(
        &edited("2025-04-01", "2025-02-29"),
        Code::Datatype,
        17,
        "/Registration/InitialRegistrationDate",
        "dateTime",
    );
}

#[test]
fn unknown_element() {
    check(
        &edited(STATUS, "<Status>ACTIVE</Status>"),
        Code::UnexpectedElement,
        14,
        "/Relationship/Status",
        "RelationshipStatus",
    );
}

#[test]
fn unknown_attribute() {
    let xml = edited("<StartNode>", r#"<StartNode kind="x">"#);
    check(
        &xml,
        Code::UnexpectedAttribute,
        11,
        "/Relationship/StartNode/@kind",
        "no attributes",
    );
}

#[test]
fn wrong_namespace() {
    let xml = edited("<EndNode>", r#"<EndNode xmlns="urn:other">"#);
    check(
        &xml,
        Code::UnexpectedElement,
        12,
        "/Relationship/EndNode",
        "{http://www.gleif.org/data/schema/rr/2016}EndNode",
    );
}

#[test]
fn stray_text() {
    check(
        &edited("<EndNode>", "stray <EndNode>"),
        Code::UnexpectedText,
        12,
        "/Relationship",
        "only child elements",
    );
}

#[test]
fn truncated_file() {
    let end = RELATIONSHIPS.find("<RelationshipStatus>").unwrap();
    check(
        &RELATIONSHIPS[..end],
        Code::Truncated,
        14,
        "/Relationship",
        "Relationship",
    );
}

#[test]
fn separate_faults_are_all_reported() {
    let xml = RELATIONSHIPS
        .replace(">ACTIVE<", ">DORMANT<")
        .replace("<NodeIDType>LEI</NodeIDType></EndNode>", "</EndNode>");
    let lines: Vec<_> = violations(&xml)
        .iter()
        .map(|violation| violation.position.unwrap().line)
        .collect();
    assert_eq!(lines, [12, 14, 30, 32]);
}

#[test]
fn another_version_names_both_namespaces() {
    let error = RelationshipData::from_xml(&RELATIONSHIPS.replace("rr/2016", "rr/2031"))
        .unwrap_err()
        .to_string();
    assert!(
        error.contains("rr/2016") && error.contains("rr/2031"),
        "{error}"
    );
}

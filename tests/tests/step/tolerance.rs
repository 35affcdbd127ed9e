//! `--tolerant` and `--skip-invalid`.

use venetian::{Limits, Options};

use super::{LINE, ORDERS, findings, load, order};

#[track_caller]
fn check(options: Options, content: &str, expected: &[&str]) {
    let report = ORDERS
        .validate_with(order(3, content).as_bytes(), &options)
        .unwrap();
    assert_eq!(findings(&report), expected, "{content}\n{report}");
}

fn tolerant() -> Options {
    Options::new().tolerant(true)
}

fn skipping() -> Options {
    Options::new().skip_invalid(true)
}

#[test]
fn a_misplaced_element_is_checked_in_its_place() {
    let moved = "warning[unexpected-element] /Line";
    check(tolerant(), &format!("<Note>a</Note>{LINE}{LINE}"), &[moved]);
    let swapped = "<Line><Text>b</Text><Price currency='EUR'>x</Price></Line>";
    let expected = [
        "error[datatype] /Line[1]/Price",
        "warning[unexpected-element] /Line[1]/Price",
    ];
    check(tolerant(), swapped, &expected);
}

#[test]
fn a_known_element_without_room_is_an_error() {
    check(
        tolerant(),
        "<Note>a</Note><Note>b</Note>",
        &["error[too-many] /Note[2]"],
    );
    let both = "<Due><Date>2026-01-01</Date><Time>2026-01-01T00:00:00</Time></Due>";
    check(skipping(), both, &["error[unexpected-element] /Due/Time"]);
}

#[test]
fn what_is_unknown_is_skipped_whole() {
    let long = "é".repeat(300);
    let content = format!(
        "<Odd a='1'><B>{long}&amp;</B></Odd><Customer x='{long}'><Name>N</Name></Customer>"
    );
    let element =
        format!("warning[unexpected-element] /Odd = <Odd a=\"1\"><B>{long}&amp;</B></Odd>");
    let attribute = format!("warning[unexpected-attribute] /Customer/@x = {long}");
    check(tolerant(), &content, &[&element, &attribute]);
}

#[test]
fn no_record_is_skipped_with_an_unknown_wrapper() {
    check(
        tolerant(),
        &format!("<Lines>{LINE}</Lines>"),
        &["error[unexpected-element] /Lines"],
    );
}

#[test]
fn findings_with_content_are_not_capped_and_crowd_out_no_other() {
    let content = "<Odd>1</Odd>".repeat(250) + "<Note/>" + LINE;
    let report = ORDERS
        .validate_with(order(3, &content).as_bytes(), &tolerant())
        .unwrap();
    assert_eq!(
        (report.violations().len(), report.unlisted_count()),
        (251, 0)
    );
    assert_eq!(report.unchecked()[0].elements, 250);
}

#[test]
fn only_the_namespace_may_differ() {
    let content = "<Customer xmlns='' action='Delete'><Name>far too long</Name></Customer>";
    let expected = [
        "warning[unexpected-element] /Customer",
        "warning[unexpected-attribute] /Customer/@action",
        "warning[unexpected-element] /Customer/Name",
        "error[length] /Customer/Name",
    ];
    check(tolerant(), content, &expected);
    let twice = "<Customer xmlns:o='urn:example:orders:3' action='a' o:action='b'><Name>N</Name></Customer>";
    check(
        tolerant(),
        twice,
        &["error[unexpected-attribute] /Customer/@action"],
    );
    let report = ORDERS
        .validate_with(order(2, "").as_bytes(), &tolerant())
        .unwrap();
    assert_eq!(findings(&report), ["error[undeclared-element] "]);
}

const ENVELOPE: &str = r###"<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema">
  <xs:complexType name="Part"><xs:sequence>
    <xs:element name="Item" type="xs:int" minOccurs="0" maxOccurs="unbounded"/>
    <xs:any namespace="##other" processContents="strict" minOccurs="0"/>
  </xs:sequence></xs:complexType>
  <xs:element name="Message"><xs:complexType><xs:sequence>
    <xs:element name="Header" type="Part"/>
    <xs:element name="Data" type="Part" minOccurs="0" maxOccurs="unbounded"/>
    <xs:element name="Footer" type="Part" minOccurs="0"/>
  </xs:sequence></xs:complexType></xs:element>
</xs:schema>"###;

#[test]
fn a_file_whose_whole_payload_is_skipped_is_invalid() {
    let schema = load(ENVELOPE);
    for (content, is_valid) in [
        ("", true),
        ("<Remark>hello</Remark>", true),
        ("<Set><Item>1</Item></Set>", false),
        ("<Set><Item>1</Item></Set><Footer/>", false),
        ("<Data><Row n='1'/></Data>", false),
        ("<Data><Item xmlns='urn:other'>1</Item></Data>", false),
        (
            "<Data><Item>1</Item><Row n='1'/></Data><Set><Item>1</Item></Set>",
            true,
        ),
    ] {
        let xml = format!("<Message><Header><Item>1</Item></Header>{content}</Message>");
        let report = schema.validate_with(xml.as_bytes(), &tolerant()).unwrap();
        assert_eq!(report.is_valid(), is_valid, "{content}\n{report}");
    }
}

#[test]
fn an_invalid_optional_value_is_read_as_absent() {
    for (content, expected) in [
        ("<Weight>1,5</Weight>", "warning[datatype] /Weight = 1,5"),
        ("<Weight/>", "warning[datatype] /Weight = "),
        (
            "<Due> </Due>",
            "warning[missing-element] /Due = <Due></Due>",
        ),
        (
            "<Due><Date>soon</Date></Due>",
            "warning[datatype] /Due/Date = <Due><Date>soon</Date></Due>",
        ),
        (
            "<Customer rank=''><Name>N</Name></Customer>",
            "warning[datatype] /Customer/@rank = ",
        ),
        (
            "<Due><Date/><Time>2026-01-01T00:00:00</Time></Due>",
            "warning[datatype] /Due/Date = ",
        ),
        ("<Line/>", "warning[missing-element] /Line = <Line></Line>"),
    ] {
        check(skipping(), content, &[expected]);
    }
    check(
        skipping(),
        "<Note/><Extra><o:a xmlns:o='urn:o'/></Extra>",
        &[],
    );
}

#[test]
fn skipping_takes_no_good_value_and_changes_no_meaning() {
    for (content, expected) in [
        ("<Urgent>yes</Urgent>", "error[datatype] /Urgent"),
        ("<Urgent/>", "error[datatype] /Urgent"),
        ("<Copies>two</Copies>", "error[datatype] /Copies"),
        (
            "<Line><Price currency='EUR'>1,5</Price></Line>",
            "error[datatype] /Line[1]/Price",
        ),
        (
            "<Line><Price currency=''>1</Price></Line>",
            "error[length] /Line[1]/Price/@currency",
        ),
        (
            "<Customer><Name/><Alias>A</Alias></Customer>",
            "error[length] /Customer/Name",
        ),
        (
            "<Customer rank='1'><Name/></Customer>",
            "error[length] /Customer/Name",
        ),
        (
            "<Line><Price currency='EUR'>1</Price><Rebate currency='EUR'>x</Rebate></Line>",
            "error[datatype] /Line[1]/Rebate",
        ),
        (
            "<Customer xmlns:o='urn:example:orders:3' o:action='Deleeeete'><Name>N</Name></Customer>",
            "error[length] /Customer/@action",
        ),
    ] {
        check(skipping(), content, &[expected]);
    }
}

#[test]
fn holding_back_has_a_limit() {
    let mut limits = Limits::default();
    limits.hold_back = 10_000;
    let (options, lines) = (tolerant().limits(limits), LINE.repeat(500));
    check(options, &lines, &[]);
    check(
        options,
        &format!("<Note>a</Note>{lines}"),
        &["warning[unexpected-element] /Line"],
    );
    let late = order(3, &format!("{lines}<Weight>1</Weight>"));
    let report = ORDERS.validate_with(late.as_bytes(), &options).unwrap();
    assert!(
        !report.is_valid()
            && report
                .to_string()
                .contains("hold-back limit of 10000 bytes")
    );
    assert!(
        ORDERS
            .validate_with(late.as_bytes(), &tolerant())
            .unwrap()
            .is_valid()
    );
    check(
        options,
        &format!("<Odd>{}</Odd>", lines.repeat(4)),
        &["error[limit] "],
    );
}

#[test]
fn an_early_note_is_one_finding_wherever_the_releases_fall() {
    let content = format!("<Note>a</Note>{}", LINE.repeat(200));
    for hold_back in (4_000..12_000).step_by(97) {
        let mut limits = Limits::default();
        limits.hold_back = hold_back;
        let options = tolerant().limits(limits);
        check(options, &content, &["warning[unexpected-element] /Line"]);
    }
}

#[test]
fn what_stands_before_a_break_is_still_checked() {
    let xml = order(3, "<Weight>x</Weight><Line>");
    let report = ORDERS.validate_with(xml.as_bytes(), &tolerant()).unwrap();
    assert_eq!(
        findings(&report),
        ["error[datatype] /Weight", "error[malformed] /Line[1]"]
    );
}

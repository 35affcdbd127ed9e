//! `validate --envelope` finds each header and message, whatever wraps them.

use serde_json::{Value, json};

use super::*;

const STATEMENT: &str = include_str!("../../../examples/data/statement.xml");
const DECLARATION: &str = "<?xml version='1.0' encoding='UTF-8'?>";
const HEADER: &str = "<h:AppHdr xmlns:h='urn:iso:std:iso:20022:tech:xsd:head.001.001.02'>\
    <h:Fr><h:OrgId/></h:Fr><h:To><h:OrgId/></h:To><h:BizMsgIdr>7</h:BizMsgIdr>\n\
    <h:MsgDefIdr>camt.053.001.08</h:MsgDefIdr><h:CreDt>2026-03-02T06:00:00Z</h:CreDt></h:AppHdr>";

/// Fills in a layout: `H` is a header, `M` a message, `?` a declaration. `B` is a message with
/// a bad code, and `V` one of a version that no schema has.
fn file(layout: &str) -> String {
    let (_, message) = STATEMENT.split_once("?>").unwrap();
    let parts = layout.split(' ').map(|part| match part {
        "?" => DECLARATION.to_owned(),
        "H" => HEADER.to_owned(),
        "M" => message.to_owned(),
        "B" => message.replacen("CRDT", "NOPE", 1),
        "V" => message.replace("xsd:camt.053.001.08", "xsd:camt.053.001.77"),
        other => other.replace('_', " "),
    });
    parts.collect()
}

/// The file's record in the JSON, and the labels of its findings.
fn validate(flags: &str, content: &str) -> (Value, Vec<String>) {
    let project = Project::new();
    project.write("file.xml", content);
    let run = project.run(&format!("validate --format json {flags} file.xml"));
    let record = serde_json::from_str::<Value>(&run.out).unwrap()["files"][0].take();
    assert_eq!(
        run.code,
        i32::from(record["status"] != "valid"),
        "{}",
        run.err
    );
    let findings = record["violations"].as_array().unwrap().iter();
    let label = |it: &Value| {
        it["rule"]
            .as_str()
            .or(it["code"].as_str())
            .unwrap()
            .to_owned()
    };
    let labels = findings.map(label).collect();
    (record, labels)
}

#[test]
fn every_form_of_wrapping_is_read() {
    let cases: [(_, &[_]); 16] = [
        ("M", &[]),
        ("H M H M", &[]),
        ("? H \n \u{feff} ? <!--_next_--> M", &[]),
        ("<a><b> H </b>text<c><d> M </d></c></a>", &[]),
        ("<Document><Body> H M </Body></Document>", &[]),
        ("<a> H B </a> <a> B </a>", &["enumeration", "enumeration"]),
        ("<a> V H M </a>", &["undeclared-element"]),
        ("<Document> V M </Document>", &["undeclared-element"]),
        (
            "M <Document><a><b><c> M </c></b></a></Document>",
            &["undeclared-element"],
        ),
        ("<a><b/></a>", &["missing-element"]),
        ("H", &["missing-element"]),
        ("<a> H M", &["truncated"]),
        ("H M ?", &["truncated"]),
        ("H text M", &["malformed"]),
        ("H <h:a/> M", &["malformed"]),
        ("H <?xml_version='1.0'_encoding='latin1'?> M", &["encoding"]),
    ];
    for (layout, findings) in cases {
        assert_eq!(
            validate("--envelope", &file(layout)).1,
            findings,
            "{layout}"
        );
    }
}

#[test]
fn the_wrapper_is_reported_as_unchecked() {
    let wrapped = file("<w:a_xmlns:w='urn:w'><w:b/> H M </w:a>");
    let (record, _) = validate("--envelope", &wrapped);
    assert_eq!(
        record["unchecked"],
        json!([{"namespace": "urn:w", "elements": 2}])
    );
    for content in [wrapped, file("H M")] {
        let (record, _) = validate("", &content);
        assert!(record.to_string().contains("pass --envelope"), "{record}");
    }
}

#[test]
fn named_schemas_judge_any_kind_of_document() {
    let order = ORDER.split_once("?>").map_or(ORDER, |(_, rest)| rest);
    let orders = format!("<a>{order}{}</a>", order.replace("100.00", "100,00"));
    let flags = "--envelope --schema order.xsd";
    assert_eq!(validate(flags, &orders).1, ["datatype"]);
    assert_eq!(
        validate(flags, &file("<a> M </a>")).1,
        ["undeclared-element"]
    );
}

#[test]
fn the_limit_on_errors_holds_for_the_whole_file() {
    for layout in ["B B B B", "V V V V"] {
        let (_, findings) = validate("--envelope --max-errors 2", &file(layout));
        assert_eq!((findings.len(), &*findings[2]), (3, "limit"), "{layout}");
    }
}

#[test]
fn a_header_must_announce_the_message_that_follows() {
    const RULE: &str = "HeaderAnnouncesMessage";
    let cases: [(_, _, &[_]); 7] = [
        ("? H M M H M", "camt.053.001.08", &[]),
        ("? H M", "camt.053.001.08CORE", &[]),
        ("? <a> H M </a>", "camt.053.001.02", &[RULE]),
        ("? H M", "statement", &[RULE]),
        ("? H H M", "camt.053.001.08", &[RULE]),
        ("? M H", "camt.053.001.08", &[RULE]),
        ("<a> H M M </a>", "camt.053.001.08", &["EncodingDeclared"]),
    ];
    for (layout, id, findings) in cases {
        let content = file(layout).replace(">camt.053.001.08<", &format!(">{id}<"));
        assert_eq!(
            validate("--envelope --rules", &content).1,
            findings,
            "{layout} {id}"
        );
        assert_eq!(validate("--envelope", &content).1, [""; 0]);
    }
    assert_eq!(validate("--rules", &file("? H")).1, [""; 0]);
}

#[test]
fn the_header_is_held_to_its_word_in_a_wrapper_with_a_schema() {
    let project = Project::new();
    let schema = "<schema xmlns='http://www.w3.org/2001/XMLSchema'><element name='a'/></schema>";
    project.write("a.xsd", schema);
    let models = concat!(env!("CARGO_MANIFEST_DIR"), "/../schemas/iso20022");
    for (layout, is_broken) in [("<a> H M </a>", false), ("<a> H V H M </a>", true)] {
        project.write("file.xml", file(layout));
        let mut command = project.command("validate --rules --schema a.xsd file.xml --schema");
        let run = Run::from(command.arg(models).output().unwrap());
        run.expect(i32::from(is_broken), &[]);
        assert_eq!(
            run.out.contains("\"camt.053.001.77\", which follows"),
            is_broken
        );
    }
}

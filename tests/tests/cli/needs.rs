//! `validate` loads the schemas that a document needs, and says what it has not checked.

use std::io::{BufRead, BufReader};
use std::time::Duration;

use serde_json::{Value, json};

use super::*;

const STATEMENT: &str = include_str!("../../../examples/data/statement.xml");
const RELATIONSHIPS: &str = include_str!("../../fixtures/bindings/relationships.xml");

const CRATE: &str = r#"
    <element name="Crate"><complexType>
        <sequence>
            <element ref="c:Item" minOccurs="0" maxOccurs="unbounded"/>
            <element name="Lax" minOccurs="0"><complexType><sequence>
                <any processContents="lax" maxOccurs="unbounded"/>
            </sequence></complexType></element>
            <element name="Skip" minOccurs="0"><complexType><sequence>
                <any processContents="skip"/>
            </sequence></complexType></element>
        </sequence>
        <anyAttribute processContents="lax"/>
    </complexType></element>
    <element name="Item" type="int"/>"#;

/// Each schema's name and content. Its namespace is `urn:NAME`.
const SCHEMAS: [(&str, &str); 5] = [
    ("crate", CRATE),
    (
        "pear",
        r#"<element name="Pear" type="byte" substitutionGroup="c:Item"/>"#,
    ),
    (
        "size",
        r#"<simpleType name="Small"><restriction base="byte"/></simpleType>"#,
    ),
    (
        "note",
        r#"<element name="Note" type="byte"/><element name="Pad"/>"#,
    ),
    ("seal", r#"<attribute name="seal" type="byte"/>"#),
];

fn schema(name: &str, content: &str) -> String {
    let import = if content.contains("\"c:") && name != "crate" {
        r#"<import namespace="urn:crate" schemaLocation="crate.xsd"/>"#
    } else {
        ""
    };
    format!(
        r#"<schema xmlns="http://www.w3.org/2001/XMLSchema" xmlns:c="urn:crate"
            targetNamespace="urn:{name}" elementFormDefault="qualified">{import}{content}</schema>"#
    )
}

fn project() -> Project {
    let project = Project::new();
    for (name, content) in SCHEMAS {
        project.write(&format!("all/{name}.xsd"), schema(name, content));
    }
    project
}

/// A document whose root has these attributes, then a `>`, then this content.
fn document(rest: &str) -> String {
    format!(
        "<Crate xmlns='urn:crate' xmlns:p='urn:pear' xmlns:s='urn:size' xmlns:n='urn:note' \
         xmlns:l='urn:seal' xmlns:x='urn:x' xmlns:i='http://www.w3.org/2001/XMLSchema-instance' \
         {rest}</Crate>"
    )
}

#[test]
fn a_folder_gives_the_verdict_of_its_files() {
    let project = project();
    let named = SCHEMAS
        .map(|(name, _)| format!("-s all/{name}.xsd"))
        .join(" ");
    for rest in [
        "><p:Pear>VALUE</p:Pear>",
        "><Item i:type='s:Small'>VALUE</Item>",
        "><Lax><n:Note>VALUE</n:Note></Lax>",
        "><Lax><x:Box><n:Pad><p:Pear i:type='s:Small'>VALUE</p:Pear></n:Pad></x:Box></Lax>",
        "l:seal='VALUE'>",
    ] {
        for (value, status) in [("7", 0), ("700", 1)] {
            project.write("a.xml", document(&rest.replace("VALUE", value)));
            for flags in ["--format json", "--tolerant"] {
                let run = project.run(&format!("validate {flags} -s all a.xml"));
                assert_eq!(run.code, status, "{rest} {run:?}");
                assert_eq!(run, project.run(&format!("validate {flags} {named} a.xml")));
            }
        }
    }
}

#[test]
fn a_late_need_is_met_in_a_file_and_in_a_pipe() {
    let project = project();
    let padding = format!("<!--{}-->", " ".repeat(1 << 16)).repeat(20);
    let text = document(&format!(
        "><p:Pear>7</p:Pear>{padding}<Lax><n:Note>700</n:Note></Lax>"
    ));
    project.write("a.xml", &text);
    let words = ["/Crate/Lax/Note[1]", "invalid, 1 error\n"];
    project.run("validate -s all a.xml").expect(1, &words);
    let run = project.run_with("validate -s all -", text.as_bytes());
    run.expect(1, &words);
}

#[test]
fn only_a_schema_that_is_needed_can_fail() {
    let project = project();
    project.write("skip.xml", document("><Skip><n:Note/></Skip>"));
    project.write("stray.xml", document("><n:Note/>"));
    project.write("lax.xml", document("><Lax><n:Note>7</n:Note></Lax>"));
    let other = schema("note", r#"<element name="Note" type="date"/>"#);
    project.write("all/note-2.xsd", other);
    project.run("validate -s all skip.xml").expect(0, &[]);
    project.run("validate -s all stray.xml").expect(1, &[]);
    let run = project.run("validate -s all lax.xml");
    run.expect(2, &["lax.xml", "note.xsd", "note-2.xsd"]);
}

#[test]
fn unchecked_content_is_named_and_counted() {
    let project = project();
    let rest = "l:seal='?'><Lax><x:A x:a='1'><x:B/><Item>1</Item></x:A></Lax><Skip><Item/></Skip>";
    project.write("a.xml", document(rest));
    let line = "a.xml: valid; unchecked: 1 attribute of urn:seal, 2 elements of urn:x, \
                1 element of urn:crate\n";
    assert_eq!(
        project.run("validate -s all/crate.xsd a.xml"),
        Run::quiet(line)
    );

    project.write("b.xml", document(">"));
    let run = project.run("validate -s all/crate.xsd --format json a.xml b.xml");
    let files = &serde_json::from_str::<Value>(&run.out).unwrap()["files"];
    assert_eq!((run.code, &files[0]["status"]), (0, &json!("valid")));
    let expected = json!([
        {"namespace": "urn:seal", "elements": 0, "attributes": 1},
        {"namespace": "urn:x", "elements": 2},
        {"namespace": "urn:crate", "elements": 1},
    ]);
    assert_eq!(files[0]["unchecked"], expected);
    assert_eq!(files[1]["unchecked"], json!([]));
}

#[test]
fn the_list_of_unchecked_namespaces_is_bounded() {
    let loader = venetian::Loader::new();
    let schema = loader
        .load_texts([("a.xsd", schema("crate", CRATE))])
        .unwrap();
    let content: String = (0..150).map(|n| format!("<a xmlns='urn:{n}'/>")).collect();
    let text = document(&format!("><Lax>{content}</Lax>"));
    let report = schema.validate(text.as_bytes()).unwrap();
    let rest = &report.unchecked()[100..];
    assert_eq!((rest.len(), rest[0].elements), (1, 50));
}

#[test]
fn without_a_schema_the_built_in_ones_judge() {
    let project = Project::new();
    project.write("statement.xml", STATEMENT);
    // Only the newer of the two relationship schemas has this code.
    let fund = RELATIONSHIPS.replace("IS_DIRECTLY_CONSOLIDATED_BY", "IS_SUBFUND_OF");
    assert_ne!(fund, RELATIONSHIPS);
    project.write("fund.xml", fund);
    project.write("wrong.xml", STATEMENT.replace("CRDT", "NOPE"));
    project.write("next.xml", STATEMENT.replace("053.001.08", "053.001.09"));
    project.write(
        "count.xml",
        RELATIONSHIPS.replace("<RecordCount>", "<RecordCount>9"),
    );
    for (arguments, status, words) in [
        ("statement.xml fund.xml", 0, "2 valid"),
        ("wrong.xml", 1, "error[enumeration]"),
        ("next.xml", 1, "the nearest namespace"),
        ("--rules count.xml", 1, "error[record-count]"),
    ] {
        let run = project.run(&format!("validate {arguments}"));
        run.expect(status, &[words]);
    }
}

#[test]
fn a_built_in_schema_loads_by_namespace_or_id() {
    let load = |name| venetian::Loader::new().load_built_in(name);
    for (name, file) in [
        ("pain.001.001.09", "pain.001.001.09.toml"),
        (
            "urn:iso:std:iso:20022:tech:xsd:pain.001.001.03",
            "pain.001.001.03.toml",
        ),
        ("http://www.gleif.org/data/schema/rr/2016", "rr-2.1.xsd"),
    ] {
        assert!(load(name).unwrap().files()[0].ends_with(file));
    }
    let error = load("pain.001.001.99").unwrap_err().to_string();
    assert!(error.contains("pain.001.001.09"), "{error}");
}

#[test]
fn a_built_in_message_is_the_same_as_its_model_with_the_whole_dictionary() {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../schemas/iso20022");
    let mut compared = 0;
    for entry in std::fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_name().unwrap().to_str().unwrap();
        let Some(id) = name
            .strip_suffix(".toml")
            .filter(|it| !it.ends_with(".rules"))
        else {
            continue;
        };
        let built_in = venetian::Loader::new().load_built_in(id).unwrap();
        let whole = venetian::Schema::load([&path]).unwrap();
        assert_eq!(built_in.outline(), whole.outline(), "{id}");
        assert_eq!(built_in.rules(), whole.rules(), "{id}");
        compared += 1;
    }
    assert_eq!(compared, 11);
}

#[test]
fn skipped_content_is_printed_before_the_document_ends() {
    let project = project();
    let arguments = "validate --tolerant --max-hold-back 64K -s all/crate.xsd -";
    let mut child = project.command(arguments).spawn().unwrap();
    let (mut input, output) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
    let (has_seen, seen) = std::sync::mpsc::channel();
    let writer = std::thread::spawn(move || {
        let text = document(&format!(">{}", "<Item>1</Item><Odd>2</Odd>".repeat(20_000)));
        let (most, end) = text.split_at(text.len() - "</Crate>".len());
        input.write_all(most.as_bytes()).unwrap();
        let is_early = seen.recv_timeout(Duration::from_secs(100)).is_ok();
        input.write_all(end.as_bytes()).unwrap();
        is_early
    });
    let mut lines = BufReader::new(output).lines().map(Result::unwrap);
    let first = lines.next().unwrap();
    has_seen.send(()).unwrap();
    let rest: Vec<String> = lines.collect();
    assert!(writer.join().unwrap() && child.wait().unwrap().success());
    assert!(first.contains("skipped \"2\""), "{first}");
    assert_eq!(rest.len(), 20_000);
    assert!(rest[19_999].contains("valid, 20000 warnings"));
}

#[test]
fn findings_of_a_reading_that_is_repeated_are_taken_back() {
    let project = project();
    let odd = "<Item>1</Item><Odd>2</Odd>".repeat(2_000);
    let text = document(&format!(">{odd}<p:Pear>7</p:Pear><Odd>3</Odd>"));
    project.write("a.xml", text);
    let run = project.run("validate --tolerant -s all a.xml");
    let (void, counted) = run
        .out
        .split_once("read again with further schemas")
        .unwrap();
    assert!(!void.contains("Pear") && !counted.contains("Pear"));
    assert_eq!(counted.matches("skipped").count(), 2_001);
    run.expect(0, &["valid, 2001 warnings"]);
}

//! `venetian validate`.

use std::io::Cursor;

use serde_json::{Value, json};

use super::*;

const VALIDATE: &str = "validate --schema order.xsd";

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn zip64(members: &[(&str, &str)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in members {
        archive
            .start_file(
                *name,
                zip::write::SimpleFileOptions::default().large_file(true),
            )
            .unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// Long enough for the second thread, with `last` as its last price, on line 30004.
fn long_order(last: &str) -> String {
    let prices: String = (0..30_000)
        .map(|price| format!("<Price>{price}</Price>\n"))
        .collect();
    ORDER.replace("<Price>100.00", &format!("{prices}<Price>{last}"))
}

#[test]
fn the_status_is_that_of_the_worst_file() {
    let project = Project::new();
    let run = project.run(&format!("{VALIDATE} good.xml"));
    assert_eq!(
        (run.code, run.out.as_str(), run.err.as_str()),
        (0, "good.xml: valid\n", "")
    );
    let words = [
        "bad.xml:4:3: error[datatype]: /Order/Price[1]: ",
        "1 valid, 1 invalid",
    ];
    project
        .run(&format!("{VALIDATE} bad.xml good.xml"))
        .expect(1, &words);
    let run = project.run(&format!("{VALIDATE} absent.xml bad.xml"));
    run.expect(2, &["absent.xml"]);
    assert!(run.out.contains("bad.xml: invalid, 1 error"));
}

#[test]
fn results_keep_the_order_of_the_arguments() {
    let project = Project::new();
    let names: Vec<_> = (0..20).rev().map(|n| format!("{n}.xml")).collect();
    for (index, name) in names.iter().enumerate() {
        project.write(
            name,
            if index == 0 {
                long_order("1")
            } else {
                ORDER.to_owned()
            },
        );
    }
    let expected: String = names
        .iter()
        .map(|name| format!("{name}: valid\n"))
        .collect();
    project
        .run(&format!("{VALIDATE} --jobs 4 {}", names.join(" ")))
        .expect(0, &[&expected]);
}

#[test]
fn compressed_input_is_told_by_its_bytes() {
    let project = Project::new();
    let long = long_order("x");
    let (front, back) = long.as_bytes().split_at(1000);
    let members = [
        ("a.xml", ORDER),
        ("read me.txt", "hello"),
        ("d/b.XML", &long),
    ];
    for (bytes, words) in [
        (
            [gzip(front), gzip(back)].concat(),
            &[":30004:1: error[datatype]"][..],
        ),
        (
            zip64(&members),
            &[
                "/a.xml: valid",
                "/read me.txt: skipped",
                "/d/b.XML:30004:1: ",
            ],
        ),
    ] {
        project.write("download", &bytes);
        project
            .run(&format!("{VALIDATE} download"))
            .expect(1, words);
        project
            .run_with(&format!("{VALIDATE} -"), &bytes)
            .expect(1, words);
    }
    project
        .run_with(&format!("{VALIDATE} -"), ORDER.as_bytes())
        .expect(0, &["<stdin>: valid"]);
}

#[test]
fn damaged_archives_never_pass() {
    let project = Project::new();
    let (gz, zip) = (gzip(long_order("1").as_bytes()), zip64(&[("a.xml", ORDER)]));
    let mut wrong_sum = gz.clone();
    wrong_sum[gz.len() - 6] ^= 1;
    for (bytes, cause) in [
        (&gz[..gz.len() - 4], "damaged or truncated"),
        (&wrong_sum, "damaged or truncated"),
        (&zip[..zip.len() / 2], "damaged or truncated"),
        (&zip64(&[("a.txt", ""), ("b.txt", "")]), "no XML member"),
    ] {
        project.write("download", bytes);
        project
            .run(&format!("{VALIDATE} download"))
            .expect(2, &[cause]);
    }
}

#[test]
fn a_document_may_be_saved_in_many_ways() {
    let project = Project::new();
    let utf16 = format!("\u{feff}{}", ORDER.replace("UTF-8", "UTF-16"));
    let variants: [Vec<u8>; 5] = [
        format!("\u{feff}{}", ORDER.replace('\n', "\r\n")).into(),
        utf16.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        ORDER
            .replace("UTF-8", "ISO-8859-1")
            .chars()
            .map(|c| c as u8)
            .collect(),
        ORDER
            .replace("100.00", "1<!-- - -->0<![CDATA[0]]>&#46;00")
            .into(),
        ORDER
            .replace("<Order", "<!DOCTYPE Order [<!ENTITY e '&#233;'>]><Order")
            .replace('é', "&e;")
            .into(),
    ];
    for bytes in variants {
        project
            .run_with(&format!("{VALIDATE} -"), &bytes)
            .expect(0, &[]);
    }
}

#[test]
fn names_what_a_file_is_instead() {
    let project = Project::new();
    project.write("schemas/order.xsd", SCHEMA);
    project.write("schemas/types.xsd", TYPES);
    for (text, causes) in [
        ("", &["empty"][..]),
        (&ORDER[..110], &["truncated"]),
        (
            "<!DOCTYPE html>\n<html><body>503</body></html>",
            &["HTML page"],
        ),
        ("{\"status\": 503}", &["JSON"]),
        (
            &ORDER.replace("order:1", "order:2"),
            &["urn:example:order:1", "urn:example:order:2"],
        ),
    ] {
        for schema in ["order.xsd", "schemas"] {
            project
                .run_with(&format!("validate --schema {schema} -"), text.as_bytes())
                .expect(1, causes);
        }
    }
}

#[test]
fn a_folder_gives_each_document_its_schema() {
    let project = Project::new();
    project.write("all/types.xsd", TYPES);
    project.write("all/1.xsd", SCHEMA);
    project.write(
        "all/2.xsd",
        SCHEMA
            .replace("order:1", "order:2")
            .replace("xs:decimal", "xs:date"),
    );
    project.write(
        "all/3.xsd",
        SCHEMA
            .replace("order:1", "order:3")
            .replace("xs:decimal", "Broken"),
    );
    project.write("second.xml", ORDER.replace("order:1", "order:2"));
    project
        .run("validate --schema all good.xml second.xml")
        .expect(1, &["good.xml: valid", "second.xml:4:3"]);
    project.write("all/other.xsd", SCHEMA.replace("xs:decimal", "xs:double"));
    project
        .run("validate --schema all good.xml")
        .expect(2, &["good.xml", "1.xsd", "other.xsd"]);
}

#[test]
fn a_folder_of_models_names_the_nearest_version() {
    let project = Project::new();
    project.write(
        "models/locker.toml",
        include_str!("../../fixtures/iso20022/locker.toml"),
    );
    let stem = "urn:iso:std:iso:20022:tech:xsd:";
    project.write(
        "next.xml",
        format!("<Document xmlns='{stem}lock.001.001.03'/>"),
    );
    let run = project.run("validate --schema models next.xml");
    run.expect(
        1,
        &[
            "lock.001.001.03}Document",
            &format!("the nearest namespace is \"{stem}lock.001.001.02\""),
        ],
    );
    let run = project.run("validate --schema models good.xml");
    assert!(run.code == 1 && !run.out.contains("nearest"), "{run:?}");
}

#[test]
fn a_picked_schema_shows_its_warnings() {
    let project = Project::new();
    let import = r#"<xs:import namespace="urn:absent" schemaLocation="absent.xsd"/><xs:include"#;
    project.write("all/types.xsd", TYPES);
    project.write("all/order.xsd", SCHEMA.replace("<xs:include", import));
    let run = project.run("validate --schema all good.xml");
    assert!(run.code == 0 && run.err.contains("absent.xsd"), "{run:?}");
}

#[test]
fn each_limit_has_a_flag() {
    let project = Project::new();
    project.write(
        "entity.xml",
        ORDER.replace("<Order", "<!DOCTYPE Order [<!ENTITY e 'é'>]><Order"),
    );
    project.write(
        "many.xml",
        ORDER.replace("<Price>100.00</Price>", &"<Price/>".repeat(5)),
    );
    for (arguments, words) in [
        ("--max-depth 1 good.xml", "depth limit of 1"),
        ("--max-value-size 20 good.xml", "limit of 20 bytes"),
        ("--max-attributes 0 good.xml", "limit of 0 attributes"),
        ("--max-entity-expansion 1 entity.xml", "expansion limit"),
        ("--max-errors 2 many.xml", "--max-errors"),
    ] {
        project
            .run(&format!("{VALIDATE} {arguments}"))
            .expect(1, &[words]);
    }
    project
        .run(&format!("{VALIDATE} --max-value-size 1K entity.xml"))
        .expect(0, &[]);
}

#[test]
fn tolerance_turns_an_unknown_element_into_a_warning() {
    let project = Project::new();
    project.write("newer.xml", ORDER.replace("<Price>", "<Note/><Price>"));
    project.run(&format!("{VALIDATE} newer.xml")).expect(1, &[]);
    project
        .run(&format!("{VALIDATE} --tolerant newer.xml"))
        .expect(0, &["valid, 1 warning"]);
}

#[test]
fn json_has_every_file_and_a_summary() {
    let run = Project::new().run(&format!(
        "{VALIDATE} --format json good.xml bad.xml absent.xml"
    ));
    let results: Value = serde_json::from_str(&run.out).unwrap();
    let statuses: Vec<_> = results["files"]
        .as_array()
        .unwrap()
        .iter()
        .map(|file| &file["status"])
        .collect();
    assert_eq!(statuses, ["valid", "invalid", "failed"]);
    let violation = &results["files"][1]["violations"][0];
    let place = ["line", "column", "path", "code"].map(|key| violation[key].clone());
    assert_eq!(
        place,
        [
            json!(4),
            json!(3),
            json!("/Order/Price[1]"),
            json!("datatype")
        ]
    );
    let summary = json!({"valid": 1, "invalid": 1, "failed": 1, "skipped": 0, "errors": 1, "warnings": 0, "rules": {}});
    assert_eq!(results["summary"], summary);
}

#[test]
fn a_value_cannot_steer_the_terminal() {
    let document = ORDER.replace("100.00", "\u{9b}2J\u{202e}");
    let run = Project::new().run_with(&format!("{VALIDATE} -"), document.as_bytes());
    run.expect(1, &[r"\u{9b}2J\u{202e}"]);
}

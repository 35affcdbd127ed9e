//! The short ways through plain elements give what the general way gives.

use venetian::Schema;
use venetian_binding_tests::{reads_alike, Trickle, HAZARDS};
use venetian_iso20022::camt_053_001_08::Document as Statement;
use venetian_runtime::{Limits, Options};

use crate::{hazard_file, in_workspace, valid, RELATIONSHIPS, STATEMENT};

/// What an edit puts in place of a byte, or before it.
const PIECES: [&str; 16] = [
    "", " ", "\n", "<", ">", "/", ":", "'", "&", "x", "7", "é", "]]>", "&#65;", "<!---->", "xsi:a",
];

/// The end of a document is never plain, so this has room after it.
fn padded(xml: &str) -> Vec<u8> {
    format!("{xml}{:100}", "").into_bytes()
}

/// The document, and then one edit of it at every `stride`th byte.
fn edits(xml: &str, stride: usize) -> impl Iterator<Item = Vec<u8>> + '_ {
    let places = (0..xml.len()).step_by(stride).enumerate();
    std::iter::once(padded(xml)).chain(places.map(|(number, at)| {
        let (mut bytes, replaced) = (padded(xml), usize::from(number % 3 == 0));
        bytes.splice(at..at + replaced, PIECES[number % PIECES.len()].bytes());
        bytes
    }))
}

fn validates_alike(schema: &Schema, xml: &[u8], options: &Options) {
    let whole = schema.validate_with(xml, options).unwrap();
    let trickled = schema.validate_with(Trickle(xml), options).unwrap();
    let xml = String::from_utf8_lossy(xml);
    assert_eq!(format!("{whole:?}"), format!("{trickled:?}"), "{xml}");
}

fn statement_schema() -> Schema {
    Schema::load([in_workspace("schemas/iso20022/camt.053.001.08.toml")]).unwrap()
}

#[test]
fn in_edited_hazards() {
    for hazard in HAZARDS {
        let schema = Schema::load([hazard_file(hazard.name, "schema.xsd")]).unwrap();
        for xml in edits(&valid(hazard.name), 7) {
            (hazard.reads_alike)(&xml, &Options::new());
            validates_alike(&schema, &xml, &Options::new());
        }
    }
}

#[test]
fn in_edited_messages_with_and_without_rules() {
    let (schema, series) = (
        statement_schema(),
        in_workspace("examples/data/generic-data.xml"),
    );
    let series = std::fs::read_to_string(series).unwrap();
    for (options, stride) in [(Options::new(), 3), (Options::new().rules(true), 5)] {
        for xml in edits(STATEMENT, stride) {
            reads_alike::<Statement>(&xml, &options);
            validates_alike(&schema, &xml, &options);
        }
        for xml in edits(RELATIONSHIPS, 4 * stride) {
            reads_alike::<venetian_gleif::rr_2_1::AnyDocument>(&xml, &options);
        }
        for xml in edits(&series, stride) {
            reads_alike::<venetian_sdmx::v2_1::AnyDocument>(&xml, &options);
        }
    }
}

#[test]
fn where_a_tag_or_a_doctype_changes_what_a_name_means() {
    let (schema, options) = (statement_schema(), Options::new());
    let doctype = |declarations: &str| format!("<!DOCTYPE Document [{declarations}]><Document");
    for (old, new) in [
        ("<MsgId>", "<MsgId xmlns='urn:other'>".to_owned()),
        ("<Acct>", "<Acct xmlns='urn:other'>".to_owned()),
        ("<MsgId>", "<MsgId:x>".to_owned()),
        ("<MsgId>", "<MsgId xmlns:p='urn:p'>p:".to_owned()),
        ("<MsgId>", format!("<MsgId>{}", "é".repeat(35))),
        ("</MsgId>", "ñ€</MsgId><MsgId>again</MsgId>".to_owned()),
        (
            "<Document",
            doctype("<!ATTLIST MsgId xmlns CDATA 'urn:other'>"),
        ),
        ("<Document", doctype("<!ATTLIST MsgId odd CDATA 'x'>")),
    ] {
        assert!(STATEMENT.contains(old));
        for xml in [STATEMENT.to_owned(), STATEMENT.replacen(old, &new, 1)] {
            reads_alike::<Statement>(&padded(&xml), &options);
            validates_alike(&schema, &padded(&xml), &options);
        }
    }
}

#[test]
fn at_the_limits() {
    let schema = statement_schema();
    let long = STATEMENT.replacen("<MsgId>", &format!("<MsgId>{}", " ".repeat(100)), 1);
    for xml in [STATEMENT, &long].map(padded) {
        for (depth, value_size) in (1..10).flat_map(|depth| [(depth, 90), (depth, 1000)]) {
            let mut limits = Limits::default();
            (limits.depth, limits.value_size) = (depth, value_size);
            reads_alike::<Statement>(&xml, &Options::new().limits(limits));
            validates_alike(&schema, &xml, &Options::new().limits(limits));
        }
    }
}

#[test]
fn where_the_errors_of_one_tag_pass_their_limit() {
    let mut limits = Limits::default();
    limits.errors = 1;
    for xml in [
        STATEMENT.to_owned(),
        STATEMENT.replacen("<GrpHdr>", "<GrpHdr x='' y=''>", 1),
    ] {
        reads_alike::<Statement>(&padded(&xml), &Options::new().limits(limits));
    }
}

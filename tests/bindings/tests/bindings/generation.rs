//! What the generator makes of small schemas, judged on the text of the code.

use std::fs;
use std::path::{Path, PathBuf};

use venetian::{Builder, Generation};

use crate::hazards::declarations;

/// Writes files into a folder of this test's own.
fn folder(test: &str, files: &[(&str, &str)]) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(test);
    fs::create_dir_all(&folder).unwrap();
    for (name, text) in files {
        fs::write(folder.join(name), text).unwrap();
    }
    folder
}

fn schema(namespace: &str, body: &str) -> String {
    format!(
        r#"<schema xmlns="http://www.w3.org/2001/XMLSchema" targetNamespace="{namespace}"
            xmlns:t="{namespace}" xmlns:o="urn:other" elementFormDefault="qualified">{body}</schema>"#
    )
}

/// The declarations for `s.xsd` in a folder.
fn generate(folder: &Path, configure: impl Fn(Builder) -> Builder) -> Result<String, String> {
    let builder = configure(Builder::new([folder.join("s.xsd")]).out_dir(folder));
    builder.write("out.rs").map_err(|error| error.to_string())?;
    Ok(declarations(
        &fs::read_to_string(folder.join("out.rs")).unwrap(),
    ))
}

fn types(test: &str, body: &str) -> String {
    generate(&folder(test, &[("s.xsd", &schema("urn:t", body))]), |it| it).unwrap()
}

#[track_caller]
fn assert_has(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "{part} is not in {text}");
    }
}

const CHOICE: &str =
    r#"<choice><element name="a" type="int"/><element name="b" type="int"/></choice>"#;

#[test]
fn what_a_named_group_holds_is_named_after_it_and_lives_with_it() {
    let other = format!(
        r#"<element name="o" type="int"/><group name="Party"><sequence>
            <element name="id"><complexType/></element>{CHOICE}</sequence></group>"#
    );
    let own = r#"<import namespace="urn:other" schemaLocation="z.xsd"/>
        <complexType name="Buyer"><group ref="o:Party"/></complexType>
        <complexType name="Seller"><group ref="o:Party"/></complexType>"#;
    let (own, other) = (schema("urn:t", own), schema("urn:other", &other));
    let found = generate(
        &folder("group", &[("s.xsd", &own), ("z.xsd", &other)]),
        |it| it,
    );
    let fields = "{ id: super::other::PartyId, choice: super::other::PartyChoice, }";
    assert_has(
        &found.unwrap(),
        &[&format!("Buyer {fields}"), &format!("Seller {fields}")],
    );
}

#[test]
fn one_enum_serves_a_choice_alone_and_in_a_list() {
    let body = format!(
        r#"<group name="Pick">{CHOICE}</group><complexType name="Both"><sequence>
            <group ref="t:Pick"/><group ref="t:Pick" maxOccurs="2"/></sequence></complexType>"#
    );
    assert_has(&types("listed", &body), &["pick: Pick, pick_a: Vec<Pick>,"]);
}

#[test]
fn what_is_inherited_is_named_after_the_base_wherever_that_stands() {
    let body = format!(
        r#"<complexType name="First"><sequence><element name="inner"><complexType><complexContent>
            <extension base="t:Base"/></complexContent></complexType></element></sequence></complexType>
        <complexType name="Base"><sequence><element name="part"><complexType/></element>{CHOICE}</sequence></complexType>"#
    );
    assert_has(
        &types("inherited", &body),
        &["FirstInner { part: BasePart, choice: BaseChoice, }"],
    );
}

#[test]
fn each_of_two_namesakes_can_be_renamed() {
    let body = r#"<complexType name="dueDay"/><complexType name="DueDay"><sequence>
        <element name="a" type="t:dueDay"/><element name="a" type="t:dueDay"/></sequence></complexType>"#;
    let folder = folder("renames", &[("s.xsd", &schema("urn:t", body))]);
    let renamed = |key: &str, name: &str| generate(&folder, |it| it.rename(key, name));
    for (key, name, expected) in [
        (
            "DueDay",
            "DueDay",
            "DueDay { a: DueDayCamel, a_2: DueDayCamel, }",
        ),
        ("dueDay", "Day", "DueDayCapital { a: Day, a_2: Day, }"),
        ("DueDay/a", "first", "{ first: DueDay, a_2: DueDay, }"),
        (
            "DueDayCapital/a_2",
            "second",
            "{ a: DueDay, second: DueDay, }",
        ),
    ] {
        assert_has(&renamed(key, name).unwrap(), &[expected]);
    }
    assert_has(
        &renamed("DueDay/a", "None").unwrap_err(),
        &["cannot name a field"],
    );
    assert_has(&renamed("dueDay", "SCHEMA").unwrap_err(), &["is taken"]);
}

#[test]
fn a_chosen_root_of_a_message_keeps_the_types_that_can_stand_in() {
    let body = r#"<element name="Document" type="t:Document"/>
        <complexType name="Document"><sequence><element name="Deal" type="t:Deal"/></sequence></complexType>
        <complexType name="Deal" abstract="true"/>
        <complexType name="Swap"><complexContent><extension base="t:Deal"/></complexContent></complexType>"#;
    let message = schema("urn:iso:std:iso:20022:tech:xsd:test.001.001.01", body);
    let folder = folder("stand-ins", &[("s.xsd", &message)]);
    generate(&folder, |it| it.root("Document")).unwrap();
    let code = fs::read_to_string(folder.join("out.rs")).unwrap();
    assert_has(
        &code,
        &["pub enum Message", "rt::structure!(Swap, &SWAP_TYPE"],
    );
}

/// Generates a crate from one module, and gives its `lib.rs`.
fn library(test: &str, body: &str, module: &str) -> Result<String, String> {
    let config = format!(
        "[[rust]]\nout = 'out'\ncrate = {{ name = 'c', runtime = 'https://example.org/v' }}\n\
         [[rust.module]]\nsources = 's.xsd'\n{module}"
    );
    let folder = folder(
        test,
        &[
            ("s.xsd", &schema("urn:t", body)),
            ("venetian.toml", &config),
        ],
    );
    Generation::from_config(folder.join("venetian.toml"))
        .and_then(|generation| generation.write())
        .map_err(|error| error.to_string())?;
    Ok(fs::read_to_string(folder.join("out/src/lib.rs")).unwrap())
}

#[test]
fn a_crate_has_the_attributes_that_its_types_need() {
    let link = |n: usize| {
        let next = (n + 1) % 40;
        format!(
            r#"<complexType name="T{n}"><sequence><element name="é" type="t:T{next}" minOccurs="0"/></sequence></complexType>"#
        )
    };
    let ring = library("ring", &(0..40).map(link).collect::<String>(), "name = 'm'").unwrap();
    assert_has(
        &ring,
        &[
            "#![recursion_limit = \"256\"]",
            "#![allow(confusable_idents",
        ],
    );
    let plain = library("plain", r#"<complexType name="T"/>"#, "name = 'm'").unwrap();
    assert!(!plain.contains("#!["), "{plain}");
}

#[test]
fn names_that_would_break_a_crate_are_refused() {
    for (module, expected) in [
        ("name = 'bin'", "`bin` cannot name a module"),
        ("name = 'aux'", "`aux` cannot name a module"),
        ("feature = 'serde'", "`serde` cannot name a feature"),
        ("feature = 'a b'", "`a b` cannot name a feature"),
    ] {
        assert_has(&library("refused", "", module).unwrap_err(), &[expected]);
    }
}

#[test]
fn a_type_of_the_schema_is_not_the_runtime_type_of_its_name() {
    let load = |ty: &str| {
        let body = format!(
            r#"<complexType name="T"><attribute name="on" type="{ty}"/></complexType><element name="t" type="t:T"/>
            <simpleType name="Date"><restriction base="date"><pattern value=".*"/></restriction></simpleType>"#
        );
        let text = schema("urn:t", &body);
        venetian::Loader::new()
            .load_texts([("s.xsd", text.as_str())])
            .unwrap()
    };
    let diff = load("date").diff(&load("t:Date"));
    assert_eq!(diff.verdicts.rust_api, venetian::diff::Verdict::Breaking);
}

//! How a document is laid out, and what it keeps beyond its values.

use venetian_binding_tests::forms::form::{Form, NAMESPACE};
use venetian_binding_tests::forms::seal::{self, Seal};
use venetian_binding_tests::forms::AnyDocument;
use venetian_binding_tests::HAZARDS;
use venetian_iso20022::camt_053_001_08::Document;
use venetian_runtime::{Code, Envelope, Error, Name, Options, PrologItem};

use crate::{codes, valid, STATEMENT};

fn form() -> Form {
    let form = Form::builder().name(" Ann ").fee(("1", "EUR"));
    form.seal(Seal::new(7)).build().unwrap()
}

fn bare() -> Options {
    Options::new().indent(false).declaration(false)
}

fn text(form: &Form, options: Options) -> String {
    form.to_xml_with(&options).unwrap().0
}

#[test]
fn a_document_can_have_no_blanks_no_prefixes_and_no_unused_declarations() {
    let expected = "<form xmlns=\"urn:test:form\" edition=\"FA (2)\"><name> Ann </name>\
        <fee currency=\"EUR\">1</fee><seal xmlns=\"urn:test:seal\"><number>7</number></seal></form>";
    assert_eq!(text(&form(), bare().unprefixed(true)), expected);
    assert_eq!(text(&form(), bare().prefix(seal::NAMESPACE, "")), expected);
}

#[test]
fn chosen_prefixes_are_declared_on_the_root_if_they_are_used() {
    let options = bare().prefix(NAMESPACE, "f").prefix(seal::NAMESPACE, "z");
    let mut form = form();
    let xml = text(&form, options);
    let start =
        r#"<f:form xmlns:f="urn:test:form" xmlns:z="urn:test:seal" edition="FA (2)"><f:name>"#;
    assert!(xml.starts_with(start), "{xml}");
    assert!(
        xml.ends_with("<z:number>7</z:number></z:seal></f:form>"),
        "{xml}"
    );
    form.seal = None;
    assert!(!text(&form, options).contains("seal"));
}

#[test]
fn illegal_prefixes_are_refused() {
    let twice = bare().prefix(NAMESPACE, "p").prefix(seal::NAMESPACE, "p");
    let illegal = ["a b", "a:b", "xml", "xmlns"].map(|it| bare().prefix(NAMESPACE, it));
    for options in illegal.iter().chain([&twice]) {
        let error = form().to_xml_with(options).unwrap_err();
        assert_eq!(codes(&error), [Code::Unrepresentable]);
    }
}

#[test]
fn every_hazard_survives_every_layout() {
    for hazard in HAZARDS {
        let xml = valid(hazard.name);
        let usual = (hazard.round_trip)(&xml).unwrap();
        let uris = usual.split('"').filter(|part| part.starts_with("urn:"));
        // These prefixes are taken in some of the documents.
        let prefixed =
            uris.flat_map(|uri| ["f", "o", "x", "xsi", ""].map(|it| bare().prefix(uri, it)));
        for options in prefixed.chain([bare(), bare().unprefixed(true)]) {
            let written = (hazard.rewrite)(&xml, &options);
            written.unwrap_or_else(|error| panic!("{} with {options:?}: {error}", hazard.name));
        }
    }
}

#[test]
fn a_stream_has_the_layout_of_the_whole() {
    let whole = form();
    let mut frame = whole.clone();
    let fees = std::mem::take(&mut frame.fee);
    for options in [
        bare(),
        bare().unprefixed(true),
        Options::new().prefix(NAMESPACE, "f"),
    ] {
        let mut output = Vec::new();
        let streamed =
            frame.write_records_with(&mut output, &options, |writer| writer.write(&fees[0]));
        streamed.map_err(|error: Error| error.to_string()).unwrap();
        assert_eq!(String::from_utf8(output).unwrap(), text(&whole, options));
    }
}

#[test]
fn a_value_keeps_its_prefixes_whatever_is_chosen() {
    let form = Form::from_xml(&valid("forms")).unwrap();
    for options in [
        bare(),
        bare().unprefixed(true),
        bare().prefix(NAMESPACE, "o"),
    ] {
        let xml = text(&form, options);
        assert!(xml.contains(r#"xmlns:o="urn:test:order""#), "{xml}");
        // The default layout declares each binding where the value stands.
        assert_eq!(
            text(&Form::from_xml(&xml).unwrap(), bare()),
            text(&form, bare())
        );
    }
}

#[test]
fn a_new_value_can_be_given_a_prefix() {
    let mut form = form();
    form.path.push("/o:Order".into());
    form.xsi.declare_prefix("urn:test:order", "o");
    let read = Form::from_xml(&text(&form, bare().unprefixed(true))).unwrap();
    assert!(text(&read, bare()).contains(r#"<path xmlns:o="urn:test:order">"#));
}

#[test]
fn the_prolog_comes_back_without_comments_and_the_internal_subset() {
    let body = text(&form(), bare());
    for (read, written) in [
        ("<?a?><!-- x --><?b  c > d?>", "<?a?><?b c > d?>"),
        ("<!DOCTYPE form[<!-- ]> -->]><?a?>", "<!DOCTYPE form><?a?>"),
        (
            "<!DOCTYPE\r\nform SYSTEM 'a\"b>'>",
            "<!DOCTYPE form SYSTEM 'a\"b>'>",
        ),
        (
            "<!DOCTYPE form PUBLIC 'p' ''>",
            r#"<!DOCTYPE form PUBLIC "p" "">"#,
        ),
    ] {
        let form = Form::read(format!("{read}{body}").as_bytes()).unwrap();
        assert_eq!(text(&form, bare()), format!("{written}{body}"));
    }
}

#[test]
fn a_prolog_cannot_break_the_document() {
    let instruction = |target: &str, data: &str| PrologItem::Instruction {
        target: target.into(),
        data: data.into(),
    };
    let doctype = |name: &str, public: Option<&str>, system: Option<&str>| PrologItem::Doctype {
        name: name.into(),
        public_id: public.map(Into::into),
        system_id: system.map(Into::into),
    };
    for items in [
        vec![instruction("a", "?><b")],
        vec![instruction("XML", "")],
        vec![instruction("a", "\0")],
        vec![doctype("a><b", None, None)],
        vec![doctype("a", Some("p"), None)],
        vec![doctype("a", None, Some("'\""))],
        vec![doctype("a", None, None); 2],
    ] {
        let mut form = form();
        form.xsi.set_prolog(items);
        assert_eq!(codes(&form.to_xml().unwrap_err()), [Code::Unrepresentable]);
    }
}

#[test]
fn rules_see_the_doctype_that_would_be_written() {
    let document = Document::from_xml(&STATEMENT.replacen("?>", "?><!DOCTYPE Document>", 1));
    let findings = document.unwrap().validate_with(&Options::new().rules(true));
    assert!(findings
        .unwrap()
        .to_string()
        .contains("may not have a DOCTYPE"));
}

#[test]
fn an_envelope_reads_back_as_its_documents() {
    let (header, mut message) = (Seal::new(1), form());
    let wrapper = || Envelope::new(Name::new("urn:test:post", "Body")).with(&header);
    let envelope = wrapper().with(&message).within(Name::new("", "Post"));
    for options in [Options::new(), bare().prefix("urn:test:post", "s")] {
        let (xml, _) = envelope.to_xml_with(&options).unwrap();
        let expected = [
            AnyDocument::Seal(header.clone().into()),
            AnyDocument::Form(message.clone().into()),
        ];
        assert_eq!(
            AnyDocument::read_envelope(xml.as_bytes()).unwrap(),
            expected
        );
    }
    message.fee.clear();
    let mut output = Vec::new();
    assert!(wrapper().with(&message).write(&mut output).is_err());
    assert_eq!(output, b"");
    assert!(Envelope::new(Name::new("", "a><b")).to_xml().is_err());
}

//! Writing refuses what is invalid, and what would not come back the same.

use venetian_binding_tests::*;
use venetian_runtime::{AnyAttribute, AnyElement, Code, List, Name, Node, QName};

use crate::{codes, valid};

#[test]
fn an_invalid_value_writes_nothing() {
    let mut out = Vec::new();
    let error = awkward_codes::Ratings::new().write(&mut out).unwrap_err();
    assert_eq!(error.to_string(), "error[missing-element]: /ratings: missing element: found the end of ratings, expected rating");
    assert!(out.is_empty());
}

#[test]
fn text_that_would_change_is_refused() {
    let memo = white_space::Memo::from_xml(&valid("white_space")).unwrap();
    let edits: [fn(&mut white_space::Memo); 4] = [
        |memo| memo.line = "a\tb".into(),
        |memo| memo.raw[0] = "\u{1b}[2J".into(),
        |memo| memo.raw[0] = "\u{ffff}".into(),
        |memo| memo.title = Some("\0".into()),
    ];
    for edit in edits {
        let mut memo = memo.clone();
        edit(&mut memo);
        assert_eq!(
            codes(&memo.validate().unwrap_err()),
            [Code::Unrepresentable],
            "{memo:?}"
        );
    }
    let mut limits = unions::Limits::from_xml(&valid("unions")).unwrap();
    let mut padded = limits.clone();
    padded.status.push(unions::Status::Unlisted(" OPEN".into()));
    assert_eq!(
        codes(&padded.validate().unwrap_err()),
        [Code::Unrepresentable]
    );
    limits.memo = Some(String::new());
    assert_eq!(
        codes(&limits.validate().unwrap_err()),
        [Code::Unrepresentable]
    );
    assert!(lists::Pair::new(List(vec!["a b".into()])).is_err());
}

#[test]
fn markup_in_values_stays_text() {
    let mut memo = white_space::Memo::from_xml(&valid("white_space")).unwrap();
    let text = "</raw><!-- \"&amp;' ]]>\r\n\t\u{85}\u{feff}\u{10ffff}";
    (memo.raw, memo.title) = (vec![text.into()], Some(text.into()));
    assert_eq!(
        white_space::Memo::from_xml(&memo.to_xml().unwrap()).unwrap(),
        memo
    );
}

#[test]
fn open_content_cannot_break_the_document() {
    let parcel = wildcards::Parcel::from_xml(&valid("wildcards")).unwrap();
    let edits: [fn(&mut AnyElement); 5] = [
        |any| any.name = Name::new("urn:x", "a><b"),
        |any| {
            any.content
                .attributes
                .push(AnyAttribute::new(Name::new("", "xmlns"), "urn:y"))
        },
        |any| {
            any.content
                .attributes
                .push(any.content.attributes[0].clone())
        },
        |any| any.content.namespaces.push(("a b".into(), "urn:y".into())),
        |any| any.content.children.push(Node::Text("\0".into())),
    ];
    for edit in edits {
        let mut parcel = parcel.clone();
        edit(&mut parcel.any[0]);
        assert_eq!(
            codes(&parcel.validate().unwrap_err()),
            [Code::Unrepresentable],
            "{parcel:?}"
        );
    }
}

#[test]
fn qnames_get_the_prefixes_that_they_need() {
    let mut fault = qnames::Fault::new();
    let names = [
        ("urn:a", "p"),
        ("urn:b", "p"),
        ("", ""),
        ("urn:test:fault", ""),
        ("urn:c", "xmlns"),
    ];
    fault.code = names
        .map(|(uri, prefix)| QName::new(Name::new(uri, "x")).with_prefix(prefix))
        .into();
    assert_eq!(
        qnames::Fault::from_xml(&fault.to_xml().unwrap()).unwrap(),
        fault
    );
}

#[test]
fn a_schema_location_can_be_set() {
    let mut address = all_group::Address::new("Quay".into(), "Ely".into());
    address.xsi.set_schema_location("urn:a a.xsd");
    assert!(address
        .to_xml()
        .unwrap()
        .contains(r#"xsi:schemaLocation="urn:a a.xsd""#));
}

#[test]
fn a_root_that_wraps_a_struct_writes_its_own_notes() {
    use venetian_sdmx::v2_1::message::GenericData;
    let xml = include_str!("../../../../examples/data/generic-data.xml");
    let mut data = GenericData::from_xml(xml).unwrap();
    data.xsi.declare_prefix("urn:b", "b");
    // The second location replaces the one that has been read.
    for location in ["urn:a old.xsd", "urn:a new.xsd"] {
        data.xsi.set_schema_location(location);
        let written = data.to_xml().unwrap();
        assert_eq!(written.contains("xmlns:b="), location.contains("old"));
        data = GenericData::from_xml(&written).unwrap();
        let values = Vec::from_iter(data.content.xsi.attributes().iter().map(|it| &it.value));
        assert_eq!(values, [location]);
    }
}

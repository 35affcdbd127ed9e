//! What the generated types hold, and what their constructors refuse.

use std::collections::HashSet;

use venetian_binding_tests::*;
use venetian_runtime::{Code, Name, Nillable, Options, Severity};

use crate::valid;

#[test]
fn constructors_check_facets() {
    assert_eq!(
        decimals::Cents::new("0.125".parse().unwrap())
            .unwrap_err()
            .code,
        Code::Digits
    );
    assert_eq!(
        "1.50".parse::<decimals::Cents>().unwrap().to_string(),
        "1.50"
    );
    assert_eq!(
        decimals::Padded::new(42.into()).unwrap_err().code,
        Code::Pattern
    );
    assert_eq!(
        white_space::Short::new("abcd").unwrap_err().code,
        Code::Length
    );
    assert_eq!(
        white_space::Short::new(" a").unwrap_err().code,
        Code::Unrepresentable
    );
    assert_eq!(
        white_space::Short::new("\0").unwrap_err().code,
        Code::Unrepresentable
    );
    assert_eq!(keywords::VecType::new(0).unwrap_err().code, Code::Range);
}

#[test]
fn a_precision_never_cuts_a_value() {
    let fee: decimals::Cents = "1234.50".parse().unwrap();
    assert_eq!(
        format!("{fee:.2}|{fee:>9.2}|{fee:*^11.1}|{fee:8}|"),
        "1234.50|  1234.50|**1234.50**|1234.50 |"
    );
    let list = venetian_runtime::List(vec![fee]);
    assert_eq!(format!("{list:.2}"), "1234.50");
}

#[test]
fn serde_checks_on_the_way_in() {
    assert!(serde_json::from_str::<decimals::Cents>(r#""0.12""#).is_ok());
    assert!(serde_json::from_str::<decimals::Cents>(r#""0.125""#).is_err());
    assert!(serde_json::from_str::<awkward_codes::Rating>(r#""B""#).is_err());
    assert!(serde_json::from_str::<all_group::Address>(
        r#"{"street": "a", "town": "b", "flor": 1}"#
    )
    .is_err());
}

#[test]
fn codes_spell_themselves() {
    use awkward_codes::Rating;
    assert_eq!(
        Rating::ALL
            .iter()
            .map(Rating::as_str)
            .collect::<HashSet<_>>()
            .len(),
        10
    );
    for code in Rating::ALL {
        assert_eq!(code.to_string().parse(), Ok(*code));
    }
    assert_eq!("AJAR".parse(), Ok(unions::Status::Unlisted("AJAR".into())));
    assert_eq!("SHUT".parse(), Ok(unions::Status::Shut));
}

#[test]
fn absent_nil_and_empty_differ() {
    let quotes = nil::Quotes::from_xml(&valid("nil")).unwrap();
    assert_eq!(
        quotes.note,
        [
            Nillable::Value(String::new()),
            Nillable::nil(),
            Nillable::Value("open".into())
        ]
    );
    let Nillable::Nil(bid) = quotes.bid else {
        panic!()
    };
    assert_eq!(bid.attributes[0].value, "EUR");
}

#[test]
fn qnames_resolve_where_they_stand() {
    let fault = qnames::Fault::from_xml(&valid("qnames")).unwrap();
    let names: Vec<_> = fault.code.iter().map(|code| code.name().clone()).collect();
    assert_eq!(
        names,
        [
            Name::new("", "plain"),
            Name::new("urn:test:other", "rebound"),
            Name::new("urn:test:fault", "own")
        ]
    );
}

#[test]
fn white_space_follows_the_type() {
    let memo = white_space::Memo::from_xml(&valid("white_space")).unwrap();
    assert_eq!(memo.raw, [" ", " < a\r ]]> "]);
    assert_eq!(
        (
            memo.line.as_str(),
            memo.word.as_str(),
            memo.title.as_deref()
        ),
        ("a b c", "a b", Some("a\nb\tc"))
    );
}

#[test]
fn a_str_is_utf_8_whatever_it_declares() {
    for encoding in ["ISO-8859-1", "UTF-16"] {
        let xml = format!("<?xml version='1.0' encoding='{encoding}'?><note>é€</note>");
        assert_eq!(hostile_docs::Note::from_xml(&xml).unwrap().content, "é€");
    }
}

#[test]
fn settings_rename_and_derive() {
    let book = configured::Blotter::from_xml(&valid("derived_types")).unwrap();
    let configured::AnyDeal::Swap(swap) = &book.deal[0] else {
        panic!()
    };
    assert_eq!(swap.label.as_deref(), Some("own"));
    assert_eq!(HashSet::from([book.clone(), book]).len(), 1);
}

#[test]
fn tolerant_reading_reports_all_that_it_lets_pass() {
    let tolerant = Options::new().tolerant(true);
    let xml = valid("derived_types")
        .replace("d:Capped", "d:Exotic")
        .replace("<size>1", "<odd><size/></odd><size unit='m'>1");
    assert!(derived_types::Book::from_xml(&xml).is_err());
    let (book, findings) = derived_types::Book::read_with(xml.as_bytes(), &tolerant).unwrap();
    let found: Vec<_> = findings
        .violations()
        .iter()
        .map(|found| (found.code, found.severity))
        .collect();
    let codes = [
        Code::UnexpectedElement,
        Code::UnexpectedAttribute,
        Code::XsiType,
        Code::UnexpectedElement,
    ];
    assert_eq!(found, codes.map(|code| (code, Severity::Warning)));
    let derived_types::AnyDeal::Deal(base) = &book.deal[1] else {
        panic!()
    };
    let kept: Vec<_> = base
        .xsi
        .attributes()
        .iter()
        .map(|kept| (kept.name.local(), kept.value.as_str()))
        .collect();
    assert_eq!(
        (base.size, kept),
        (3, vec![("type", "d:Exotic"), ("cap", "9")])
    );
    // It never invents a value.
    assert!(derived_types::Book::read_with(
        xml.replace("<size>3</size>", "").as_bytes(),
        &tolerant
    )
    .is_err());
}

#[test]
fn an_undeclared_root_is_valid_by_its_type() {
    let xml =
        r#"<sum xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:type="Cents">1.50</sum>"#;
    let document = decimals::AnyDocument::from_xml(xml).unwrap();
    assert!(document.to_xml().unwrap().contains(xml));
    assert!(decimals::AnyDocument::from_xml(&xml.replace("1.50", "1.505")).is_err());
    assert!(decimals::AnyDocument::from_xml("<sum>1.50</sum>").is_err());
}

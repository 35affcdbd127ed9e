//! What values offer beyond their fields.

use std::collections::{BTreeSet, HashMap};

use venetian_binding_tests::forms::form::{Annex, Currency, Form, Name};
use venetian_binding_tests::forms::seal::Seal;
use venetian_binding_tests::*;
use venetian_runtime::{AnyElement, Code};

use crate::{codes, valid};

#[test]
fn strings_and_codes_are_keys() {
    let [ann, bo] = ["Ann", "Bo"].map(|name| Name::new(name).unwrap());
    let ages = HashMap::from([(ann.clone(), 30), (bo.clone(), 40)]);
    assert_eq!(ages.get("Bo"), Some(&40));
    assert!(ann == "Ann" && "Bo" == bo && ann != "Bo");
    assert_eq!(BTreeSet::from([bo, ann]).first().unwrap().as_ref(), "Ann");
    assert_eq!(HashMap::from([(Currency::Eur, 2)])[&Currency::Eur], 2);
    assert!(Currency::Chf < Currency::Eur);
}

#[test]
fn an_enum_of_derived_types_shows_what_they_inherit() {
    use derived_types::{AnyDeal, Book, Swap};

    let book = Book::from_xml(&valid("derived_types")).unwrap();
    let inherited = book
        .deal
        .iter()
        .map(|deal| (*deal.size(), deal.r#type().is_some()));
    assert_eq!(Vec::from_iter(inherited), [(1, true), (3, false)]);
    let swap = Swap::new(1, 2.into());
    assert_eq!(AnyDeal::from(swap.clone()), AnyDeal::Swap(Box::new(swap)));
}

#[test]
fn wildcard_content_converts_to_a_root_and_back() {
    let (seal, mut form) = (Seal::new(7), Form::from_xml(&valid("forms")).unwrap());
    form.annex = Some(Annex::builder().any(&seal).build().unwrap().into());
    let read = Form::from_xml(&form.to_xml().unwrap()).unwrap();
    let any = &read.annex.as_ref().unwrap().any;
    assert_eq!(Seal::try_from(any).unwrap(), seal);
    assert_eq!(*any, AnyElement::try_from(&seal).unwrap());
    assert_eq!(
        codes(&any.to::<Form>().unwrap_err()),
        [Code::UndeclaredElement]
    );
}

#[test]
fn wildcard_content_converts_to_text_and_back() {
    let xml = r#"<p:a xmlns:p="urn:p" xmlns:q="urn:q" b="q:c"> x &amp; <d/></p:a>"#;
    assert_eq!(AnyElement::from_xml(xml).unwrap().to_xml().unwrap(), xml);
    let error = AnyElement::from_xml("<a><b></a>").unwrap_err();
    assert_eq!(codes(&error), [Code::Malformed]);
}

#[test]
fn serde_keeps_the_prolog_and_the_prefixes_of_values() {
    let form = Form::from_xml(&valid("forms")).unwrap();
    let stored: Form = serde_json::from_str(&serde_json::to_string(&form).unwrap()).unwrap();
    assert_eq!(stored.to_xml().unwrap(), form.to_xml().unwrap());
}

//! Renames, shared types, namespaces and witnesses: how changes are told.

use venetian::diff::{Kind, Options, Verdict};
use venetian::{Loader, Name};

use super::{accepts, diff, load, model, root, schema, summary, xsd_in};

const ADDRESSES: &str = "
    <element name='r'><complexType><sequence>
      <element name='from' type='t:Address6'/><element name='to' type='t:Address6'/>
    </sequence></complexType></element>
    <complexType name='Address6'><sequence>
      <element name='town' type='string'/><element name='via' type='t:Address6' minOccurs='0'/>
      <any namespace='##other' processContents='lax' minOccurs='0'/>
    </sequence></complexType>";

#[test]
fn a_renamed_type_breaks_only_rust_code() {
    let diff = diff(ADDRESSES, &ADDRESSES.replace("Address6", "Address24"));
    assert_eq!(summary(&diff), "");
    assert_eq!(diff.verdicts.old_under_new, Verdict::Compatible);
    assert_eq!(diff.verdicts.rust_api, Verdict::Breaking);
    assert!(
        diff.changes
            .iter()
            .any(|change| change.subject == "Address6")
    );
}

#[test]
fn a_change_in_a_shared_recursive_type_is_reported_once() {
    let diff = diff(
        ADDRESSES,
        &ADDRESSES.replace("<any", "<element name='zip' type='int' minOccurs='0'/><any"),
    );
    assert_eq!(summary(&diff), "ElementAdded zip: new");
    assert_eq!(diff.changes[0].paths, ["/r/from", "/r/to"]);
    assert_eq!(diff.verdicts.rust_api, Verdict::Compatible);
}

#[test]
fn a_change_in_a_base_type_is_reported_once() {
    let extended = |base: &str| {
        model(base).replace("type='t:R'/>", "><complexType><sequence><element name='x' type='t:R'/><element name='y' type='t:D'/></sequence></complexType></element>")
            + "<complexType name='D'><complexContent><extension base='t:R'/></complexContent></complexType>"
    };
    let diff = diff(&extended("a"), &extended("a b?"));
    assert_eq!(summary(&diff), "ElementAdded b: new");
    assert!(
        ["/r/x", "/r/y"]
            .iter()
            .all(|path| diff.changes[0].paths.contains(&path.to_string()))
    );
}

#[test]
fn rust_breaks_stand_with_their_cause() {
    let diff = diff(&model("a? b"), &model("a* b c?"));
    let verdicts = diff
        .changes
        .iter()
        .map(|change| (change.kind, change.verdicts.rust_api));
    assert_eq!(
        Vec::from_iter(verdicts),
        [
            (Kind::Occurrence, Verdict::Breaking),
            (Kind::ElementAdded, Verdict::Compatible)
        ]
    );
}

#[test]
fn the_rest_is_compared_across_a_new_namespace() {
    let old = load(&xsd_in("urn:v1", &model("a"))).unwrap();
    let new = load(&xsd_in("urn:v2", &model("a b?"))).unwrap();
    let diff = old.diff(&new);
    assert_eq!(summary(&diff), "Namespace: none; ElementAdded b: new");
    assert_eq!(
        (&*diff.namespaces[0].old, &*diff.namespaces[0].new),
        ("urn:v1", "urn:v2")
    );
    let witness = &diff.witnesses().next().unwrap().document;
    assert!(accepts(&new, witness) && !accepts(&old, &witness.replace("urn:v2", "urn:v1")));

    let bare = format!(
        "<x:schema xmlns:x='http://www.w3.org/2001/XMLSchema'><x:element name='r'><x:complexType>{}</x:complexType></x:element></x:schema>",
        "<x:attribute name='a'/>"
    );
    assert_eq!(
        summary(
            &load(&bare)
                .unwrap()
                .diff(&schema(&root("<attribute name='a'/>")))
        ),
        "Namespace: none"
    );
}

#[test]
fn several_namespaces_pair_by_their_names() {
    let set = |first: &str, second: &str| {
        let texts = [
            ("a.xsd", xsd_in(first, "<element name='a'/>")),
            ("b.xsd", xsd_in(second, "<element name='b'/>")),
        ];
        Loader::new().load_texts(texts).unwrap()
    };
    let diff = set("urn:1", "urn:2").diff(&set("urn:4", "urn:3"));
    assert_eq!(summary(&diff), "Namespace: none; Namespace: none");
    assert_eq!(diff.namespaces[0].new, "urn:4");
}

#[test]
fn unqualified_children_break_both_ways() {
    let new = xsd_in("urn:test", &model("a"));
    let old = load(&new.replace("'qualified'", "'unqualified'")).unwrap();
    assert_eq!(
        summary(&old.diff(&load(&new).unwrap())),
        "ElementRemoved a: both; ElementAdded a: both"
    );
}

#[test]
fn roots_can_be_chosen() {
    let (old, new) = (
        schema(&model("a")),
        schema(&(model("a") + "<element name='s'/>")),
    );
    let only = |local| old.diff_with(&new, &Options::new().root(Name::new("urn:test", local)));
    assert_eq!(summary(&only("r").unwrap()), "");
    assert_eq!(summary(&only("s").unwrap()), "RootAdded s: new");
    assert!(
        only("x")
            .unwrap_err()
            .to_string()
            .contains("neither schema has the root")
    );
}

#[test]
fn what_no_document_can_contain_breaks_nothing() {
    let endless =
        "<complexType name='E'><sequence><element name='e' type='t:E'/></sequence></complexType>";
    let with = model("a b?").replace("'b' type='string'", "'b' type='t:E'") + endless;
    assert_eq!(summary(&diff(&with, &model("a"))), "ElementRemoved b: none");
    let contradictory = "<simpleType name='A'><restriction base='string'><pattern value='a.*'/></restriction></simpleType>\
        <simpleType name='E'><restriction base='t:A'><pattern value='b.*'/></restriction></simpleType>";
    let with = with.replace(endless, contradictory);
    assert_eq!(summary(&diff(&with, &model("a"))), "ElementRemoved b: none");
    let nillable = with.replace("'b' type", "'b' nillable='true' type");
    assert_eq!(
        summary(&diff(&nillable, &model("a"))),
        "ElementRemoved b: old"
    );
}

#[test]
fn a_witness_is_wrong_in_one_place_only() {
    let (old, new) = (model("a? b c?"), model("a b"));
    let diff = diff(&old, &new);
    assert_eq!(summary(&diff), "ElementRemoved c: old; Occurrence a: old");
    for witness in diff.witnesses() {
        let report = schema(&new).validate(witness.document.as_bytes()).unwrap();
        assert_eq!(report.error_count(), 1, "{}", witness.document);
    }
}

#[test]
fn an_inherited_facet_is_one_change_in_the_base() {
    let types = |most: u32| {
        let derived = |name| {
            format!(
                "<simpleType name='{name}'><restriction base='t:Base'><pattern value='{name}.*'/></restriction></simpleType>"
            )
        };
        root("<attribute name='a' type='t:A'/><attribute name='b' type='t:B'/>")
            + &derived("A")
            + &derived("B")
            + &format!(
                "<simpleType name='Base'><restriction base='string'><maxLength value='{most}'/></restriction></simpleType>"
            )
    };
    let diff = diff(&types(9), &types(5));
    assert_eq!(summary(&diff), "Values: old");
    assert_eq!(
        (&*diff.changes[0].subject, &*diff.changes[0].message),
        ("Base", "maxLength 9 → 5")
    );
    assert_eq!(diff.changes[0].paths, ["/r/@a", "/r/@b"]);
}

#[test]
fn a_type_that_cannot_hold_the_fixed_value_is_no_change() {
    let body = "<element name='r' fixed='x'/><complexType name='Empty'/>";
    assert_eq!(diff(body, body).changes, []);
}

#[test]
fn a_change_of_built_in_type_is_headed_by_what_has_the_type() {
    let old = "<element name='r'><complexType>
      <sequence><element name='due' type='date'/></sequence><attribute name='on' type='date'/>
    </complexType></element>";
    let diff = diff(old, &old.replace("'date'", "'gYear'"));
    let text = diff.to_string();
    let heading = text.lines().next().unwrap();
    let (holders, message) = heading.split_once(": ").unwrap();
    assert!(["due, @on", "@on, due"].contains(&holders), "{text}");
    assert_eq!(message, "base xs:date → xs:gYear");
    assert!(!diff.to_markdown().contains("| xs:"));
    assert_eq!(diff.changes[0].subject, "xs:date → xs:gYear");
}

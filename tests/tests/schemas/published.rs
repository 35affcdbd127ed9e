//! Schemas as they are published: in WSDLs, in several copies, and with bits of XSD 1.1.

use venetian::diff::Verdict::{Compatible, Undecided};
use venetian::{Loader, Schema};

use crate::sources::{folder, validate};
use crate::{accepts, errors, messages, schema};

const ORDER: &str = "<xs:schema targetNamespace='urn:order'><xs:import namespace='urn:unit'/>
    <xs:element name='weight' type='unit:Grams'/></xs:schema>";
const UNIT: &str = "<xs:schema targetNamespace='urn:unit'>
    <xs:simpleType name='Grams'><xs:restriction base='xs:int'/></xs:simpleType></xs:schema>";

fn wsdl(body: &str) -> String {
    format!(
        "<definitions xmlns='http://schemas.xmlsoap.org/wsdl/' xmlns:unit='urn:unit'
         xmlns:xs='http://www.w3.org/2001/XMLSchema'>{body}</definitions>"
    )
}

#[track_caller]
fn assert_weighs(schema: &Schema) {
    assert!(accepts(schema, "<weight xmlns='urn:order'>5</weight>"));
    assert!(!accepts(schema, "<weight xmlns='urn:order'>x</weight>"));
}

#[test]
fn the_schemas_of_a_wsdl_load_together() {
    let first = wsdl(&format!("<types>{ORDER}{UNIT}</types>"));
    let second = first
        .replace("definitions", "description")
        .replace("schemas.xmlsoap.org/wsdl/", "www.w3.org/ns/wsdl");
    for files in [vec![&first], vec![&second], vec![&first, &second]] {
        let named = ["a.wsdl", "b.wsdl"].into_iter().zip(files);
        assert_weighs(&Loader::new().load_texts(named).unwrap());
    }
}

#[test]
fn a_wsdl_brings_the_wsdls_that_it_imports() {
    let importing = |file, types| {
        wsdl(&format!(
            "<import location='{file}'/><types>{types}</types>"
        ))
    };
    let folder = folder(&[
        ("a.wsdl", importing("b.wsdl", ORDER)),
        ("b.wsdl", importing("a.wsdl", UNIT)),
    ]);
    assert_weighs(&Schema::load([folder.path().join("a.wsdl")]).unwrap());
    assert_weighs(&Schema::load([folder.path()]).unwrap());
}

#[test]
fn a_root_is_found_in_a_wsdl_beside_schemas() {
    let folder = folder(&[
        ("schemas/a.xsd", schema("")),
        (
            "schemas/b.wsdl",
            wsdl(&format!("<types>{ORDER}{UNIT}</types>")),
        ),
    ]);
    assert_eq!(
        validate(&folder, "<weight xmlns='urn:order'>5</weight>").0,
        0
    );
    assert_eq!(
        validate(&folder, "<weight xmlns='urn:order'>x</weight>").0,
        1
    );
}

#[test]
fn a_wsdl_without_schemas_is_an_error() {
    for (body, message) in [
        ("<types/>", "the WSDL has no schema under `types`"),
        ("<import location='b.wsdl'/>", "cannot find `b.wsdl`"),
    ] {
        let loaded = Loader::new().load_texts([("a.wsdl", wsdl(body))]);
        assert_eq!(messages(loaded), [message]);
    }
}

#[test]
fn copies_load_as_one_only_if_their_definitions_are_equal() {
    let ty = "<xs:complexType name='T'><xs:sequence><xs:element name='e' type='xs:int'/>
        </xs:sequence></xs:complexType>";
    let element = "<xs:element name='r' type='T'/>";
    let original = schema(&[ty, element].concat());
    let load = |copy: &str| Loader::new().load_texts([("a.xsd", &*original), ("b.xsd", copy)]);
    for copy in [
        format!("<!-- mirrored -->{original}"),
        schema(&[element, "<xs:annotation/>", ty].concat()),
        original.replace("xs:", "xsd:").replace(":xs=", ":xsd="),
        original.replace("name='e'", "minOccurs='1' name='e'"),
    ] {
        assert_eq!(messages(load(&copy)), [""; 0], "{copy}");
    }
    for copy in [
        original.replace("xs:int", "xs:long"),
        original.replace("name='e'", "minOccurs='0' name='e'"),
        original.replace(" target", " elementFormDefault='qualified' target"),
        original.replace("xmlns='urn:a'", "xmlns='urn:b'"),
    ] {
        let found = messages(load(&copy));
        assert!(
            found.contains(&"the type `T` is defined twice".into()),
            "{copy}"
        );
    }
}

const LEDGER: &str = "<xs:element name='r'><xs:complexType><xs:all>
      <xs:element name='a' minOccurs='2' maxOccurs='3'/>
      <xs:element name='b' minOccurs='0' maxOccurs='unbounded'/>
      <xs:element name='c' minOccurs='0'><xs:simpleType><xs:restriction base='xs:int'>
        <xs:assertion test='$value mod 2 = 0'/></xs:restriction></xs:simpleType></xs:element>
    </xs:all><xs:assert test='a = b'/></xs:complexType></xs:element>";

fn load_with_xsd11(body: &str) -> Result<Schema, venetian::Error> {
    let loader = Loader::new().allow_xsd11(true);
    loader.load_texts([("a.xsd", schema(body))])
}

#[test]
fn the_refusal_of_xsd11_names_the_flag_where_it_helps() {
    let refused = errors(crate::load(LEDGER));
    assert_eq!(refused.len(), 4);
    for error in refused {
        assert!(error.help().unwrap().contains("--allow-xsd11"), "{error}");
    }
    let open = "<xs:complexType name='T'><xs:openContent/></xs:complexType>";
    assert_eq!(
        messages(load_with_xsd11(open)),
        ["`xs:openContent` is XSD 1.1, which is not supported"]
    );
}

#[test]
fn repeats_in_all_are_counted_in_any_order() {
    let schema = load_with_xsd11(LEDGER).unwrap();
    for (children, is_valid) in [
        ("aa", true),
        ("babcaba", true),
        ("", false),
        ("ab", false),
        ("abaaa", false),
        ("acac", false),
    ] {
        let children: String = children.chars().map(|c| format!("<{c}>2</{c}>")).collect();
        let document = format!("<p:r xmlns:p='urn:a'>{children}</p:r>");
        assert_eq!(accepts(&schema, &document), is_valid, "{children}");
    }
}

#[test]
fn the_verdict_says_that_assertions_are_not_checked() {
    let folder = folder(&[
        ("a.xsd", schema(LEDGER)),
        ("a.xml", "<p:r xmlns:p='urn:a'><a/><a/></p:r>".into()),
    ]);
    let run = |arguments: &str| crate::common::run(&folder, arguments.split(' ')).out;
    let text = run("validate --allow-xsd11 -s a.xsd a.xml");
    assert_eq!(text.trim(), "a.xml: valid; 2 assertions not checked");
    let json = run("validate --allow-xsd11 --format json -s a.xsd a.xml");
    assert!(json.contains(r#""unchecked_assertions":2"#), "{json}");
}

#[test]
fn each_assertion_is_listed_as_not_checked() {
    let two = LEDGER.replace("<xs:assert ", "<xs:assert test='b'/><xs:assert ");
    let folder = folder(&[("a.xsd", schema(&two))]);
    let arguments = ["check", "--allow-xsd11", "--list-rules", "a.xsd"];
    let listed = crate::common::run(&folder, arguments).out;
    for words in [
        "$value mod 2 = 0\n      in r/c",
        "a = b\n      in r",
        "3 unsupported",
    ] {
        assert!(listed.contains(words), "{listed}");
    }
}

#[test]
fn a_diff_leaves_what_assertions_decide_undecided() {
    let old = load_with_xsd11(LEDGER).unwrap();
    for (from, to, verdicts) in [
        ("a = b", "a = b", [Compatible, Compatible]),
        ("a = b", "a != b", [Undecided, Undecided]),
        ("<xs:assert test='a = b'/>", "", [Compatible, Undecided]),
    ] {
        let new = load_with_xsd11(&LEDGER.replace(from, to)).unwrap();
        let found = old.diff(&new).verdicts;
        assert_eq!([found.old_under_new, found.new_under_old], verdicts, "{to}");
    }
}

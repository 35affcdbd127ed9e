//! `Schema::sample` and `venetian sample`.

mod common;

use std::collections::BTreeSet;

use common::Run;
use venetian::{Error, Loader, Name, Schema};
use venetian_runtime::internal::datatype::Builtin;

const LIBRARY: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/fixtures/sample/library.xsd");

fn schema(body: &str) -> Schema {
    let xsd =
        format!(r#"<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema">{body}</xs:schema>"#);
    Loader::new()
        .load_texts([("test.xsd", xsd.as_str())])
        .unwrap()
}

fn sample(schema: &Schema, seed: u64) -> Result<String, Error> {
    schema.sample(&Name::new("", "a"), seed)
}

/// A restriction such as `string minLength=1; pattern=a+`, with `;` between steps.
fn restriction(description: &str) -> String {
    let (base, steps) = description.split_once(' ').unwrap_or((description, ""));
    let first = format!(r#"<xs:simpleType><xs:restriction base="xs:{base}"/></xs:simpleType>"#);
    steps
        .split(';')
        .fold(first, |base, step| restrict(&base, step))
}

fn restrict(base: &str, facets: &str) -> String {
    let facets = facets.split_whitespace().map(|facet| {
        let (name, value) = facet.split_once('=').unwrap();
        format!(r#"<xs:{name} value="{value}"/>"#)
    });
    format!(
        "<xs:simpleType><xs:restriction>{base}{}</xs:restriction></xs:simpleType>",
        facets.collect::<String>()
    )
}

/// The root's texts over some seeds.
fn values(simple_type: &str) -> BTreeSet<String> {
    let schema = schema(&format!(
        r#"<xs:element name="a">{simple_type}</xs:element>"#
    ));
    let text = |seed| {
        let xml = sample(&schema, seed).unwrap_or_else(|error| panic!("{simple_type}: {error}"));
        let options = roxmltree::ParsingOptions {
            allow_dtd: true,
            ..Default::default()
        };
        let document = roxmltree::Document::parse_with_options(&xml, options).unwrap();
        document.root_element().text().unwrap_or("").to_owned()
    };
    (0..6).map(text).collect()
}

#[test]
fn every_built_in_type_has_varied_values() {
    use Builtin::{AnySimpleType, IdRef, IdRefs, Notation};
    for builtin in Builtin::ALL
        .iter()
        .filter(|b| !matches!(b, AnySimpleType | IdRef | IdRefs | Notation))
    {
        assert!(
            values(&restriction(builtin.name())).len() > 1,
            "{builtin:?}"
        );
    }
}

#[test]
fn finds_the_only_value_that_fits() {
    for (description, only) in [
        ("string pattern=(ab)*; pattern=.{3,} maxLength=5", "abab"),
        ("string pattern=\\p{IsThai}; pattern=[\u{e01}a]", "\u{e01}"),
        (
            "string pattern=[ab]*a[ab]{30}; pattern=a{31}",
            &"a".repeat(31),
        ),
        (
            "token enumeration=a enumeration=bb enumeration=ccc; length=2",
            "bb",
        ),
        (
            "decimal minExclusive=7.123 maxExclusive=7.125 pattern=\\d\\.\\d{3}",
            "7.124",
        ),
        (
            "int pattern=\\d{6} minExclusive=1998 maxExclusive=2000",
            "001999",
        ),
        (
            "date minExclusive=1999-12-31 maxExclusive=2000-01-02 pattern=.{10}",
            "2000-01-01",
        ),
        ("date pattern=1...-02-29; pattern=.604.*", "1604-02-29"),
        (
            "int pattern=.{4}777 minInclusive=-123456 maxInclusive=-122000",
            "-122777",
        ),
        ("hexBinary length=2 pattern=F*", "FFFF"),
        ("NMTOKENS length=3 pattern=x(\\sx)*", "x x x"),
    ] {
        assert_eq!(
            values(&restriction(description)),
            [only.to_owned()].into(),
            "{description}"
        );
    }
}

#[test]
fn narrow_ranges_and_patterns_over_unions() {
    for description in [
        "float minExclusive=1 maxExclusive=1.0000003",
        "dateTime minExclusive=2024-01-01T00:00:00Z maxExclusive=2024-01-01T00:00:01Z",
        "duration minExclusive=P1Y maxExclusive=P1Y1D",
        "decimal totalDigits=2 minInclusive=9.85 maxInclusive=9.95",
        "base64Binary minLength=1000",
    ] {
        assert!(!values(&restriction(description)).is_empty());
    }
    let union = r#"<xs:simpleType><xs:union memberTypes="xs:int xs:gMonth"/></xs:simpleType>"#;
    assert_eq!(
        values(&restrict(union, "pattern=.-07")),
        ["--07".to_owned()].into()
    );
}

#[test]
fn many_overlapping_alternatives() {
    let classes: String = (10..70)
        .map(|class| format!(" pattern=.+-c{class}=.+"))
        .collect();
    let description = format!(
        r"string pattern=u-[a-z0-9]+=[^=]+;{classes}; pattern=.+=x pattern=.+=y; pattern=.*69.y"
    );
    assert_eq!(
        values(&restriction(&description)),
        ["u-c69=y".to_owned()].into()
    );
}

#[test]
fn seeds_vary_a_schema_that_uses_everything() {
    let schema = Schema::load([LIBRARY]).unwrap();
    let root = Name::new("urn:example:library", "library");
    let documents: BTreeSet<String> = (0..30)
        .map(|seed| schema.sample(&root, seed).unwrap())
        .collect();
    assert_eq!(documents.len(), 30);
    assert!(documents.contains(&schema.sample(&root, 7).unwrap()));
    assert!(documents.iter().all(|xml| xml.len() < 200_000));
    for part in [
        "<book",
        "<map",
        "xsi:nil",
        "xsi:type",
        "<subject",
        ":foreign<",
        ">plain<",
        "&",
        "extension1=",
    ] {
        assert!(documents.iter().any(|xml| xml.contains(part)), "{part}");
    }
}

#[test]
fn a_key_follows_a_fixed_reference_and_gets_a_simple_type() {
    let body = r#"<xs:element name="a">
        <xs:complexType>
          <xs:sequence><xs:element name="k"/></xs:sequence>
          <xs:attribute name="r" type="xs:string" fixed="wanted"/>
        </xs:complexType>
        <xs:key name="k"><xs:selector xpath="k"/><xs:field xpath="."/></xs:key>
        <xs:keyref name="r" refer="k"><xs:selector xpath="."/><xs:field xpath="@r"/></xs:keyref>
      </xs:element>"#;
    let xml = sample(&schema(body), 0).unwrap();
    assert!(xml.contains(r#":string">wanted</k>"#), "{xml}");
}

#[test]
fn a_root_without_a_document_is_explained() {
    let holding = |content: &str| {
        format!(r#"<xs:element name="a"><xs:complexType>{content}</xs:complexType></xs:element>"#)
    };
    let sequence = |particle: &str| holding(&format!("<xs:sequence>{particle}</xs:sequence>"));
    let impossible = restriction("string pattern=a length=2");
    for (body, reason) in [
        (
            sequence(r#"<xs:element ref="a"/>"#),
            "`a` must contain itself",
        ),
        (sequence("<xs:choice/>"), "a choice that has none"),
        (
            sequence(r###"<xs:any namespace="##other"/>"###),
            "for its wildcard",
        ),
        (
            sequence(&format!(
                r#"<xs:element name="b">{impossible}</xs:element>"#
            )),
            "`b` needs a value",
        ),
        (
            r#"<xs:element name="a" type="T"/><xs:complexType name="T" abstract="true"/>"#.into(),
            "abstract type",
        ),
        (
            sequence(r#"<xs:element name="b" minOccurs="4000000000" maxOccurs="unbounded"/>"#),
            "more than the limit",
        ),
        (
            holding(r#"<xs:attribute name="r" type="xs:IDREF" use="required"/>"#),
            "found no valid `a`",
        ),
    ] {
        let error = sample(&schema(&body), 0).unwrap_err().to_string();
        assert!(error.contains(reason), "{error}");
    }
}

#[test]
fn depth_and_size_are_bounded() {
    let chain = |length: usize| {
        let link = |at| {
            format!(
                "<xs:complexType name='T{at}'><xs:sequence><xs:choice><xs:element name='e' type='T{}'/>\
             </xs:choice></xs:sequence></xs:complexType>",
                at + 1
            )
        };
        let links: String = (1..length).map(link).collect();
        schema(&format!(
            "<xs:element name='a' type='T1'/>{links}<xs:complexType name='T{length}'/>"
        ))
    };
    assert_eq!(sample(&chain(256), 0).unwrap().matches("<e").count(), 255);
    assert!(
        sample(&chain(257), 0)
            .unwrap_err()
            .to_string()
            .contains("nested deeper")
    );

    let huge = format!(
        "<xs:element name='a'><xs:complexType><xs:sequence>\
         <xs:element name='b' type='xs:string' minOccurs='9999' maxOccurs='9999' fixed='{}'/>\
         </xs:sequence></xs:complexType></xs:element>",
        "x".repeat(1 << 20)
    );
    assert!(
        sample(&schema(&huge), 0)
            .unwrap_err()
            .to_string()
            .contains("limit of 32 MiB")
    );
}

#[test]
fn optional_attributes_stay_within_the_limit_of_a_document() {
    let attributes = (0..9000).map(|n| format!("<xs:attribute name='a{n}'/>"));
    let body = format!(
        "<xs:element name='a'><xs:complexType>{}</xs:complexType></xs:element>",
        String::from_iter(attributes)
    );
    let xml = sample(&schema(&body), 0).unwrap();
    let document = roxmltree::Document::parse(&xml).unwrap();
    assert_eq!(document.root_element().attributes().len(), 64);
}

#[test]
fn what_has_no_instance_is_avoided() {
    let body = r#"<xs:element name="a"><xs:complexType><xs:choice maxOccurs="9">
        <xs:element name="never" type="Endless"/><xs:element name="nil" type="Endless" nillable="true"/>
      </xs:choice></xs:complexType></xs:element>
      <xs:complexType name="Endless"><xs:sequence><xs:element name="e" type="Endless"/></xs:sequence></xs:complexType>"#;
    let xml = sample(&schema(body), 1).unwrap();
    assert!(xml.contains("<nil ") && !xml.contains("<never"), "{xml}");
}

fn run(arguments: &[&str]) -> Run {
    common::run(".", ["sample", LIBRARY].iter().chain(arguments))
}

#[test]
fn the_command_picks_the_outermost_root() {
    let schema = Schema::load([LIBRARY]).unwrap();
    let expected = |local, seed| {
        schema
            .sample(&Name::new("urn:example:library", local), seed)
            .unwrap()
    };
    assert_eq!(run(&[]), Run::quiet(&expected("library", 0)));
    assert_eq!(
        run(&["--root", "book", "--seed", "3"]).out,
        expected("book", 3)
    );
    assert_eq!(
        run(&["--root", "{urn:example:library}map"]).out,
        expected("map", 0)
    );
    let output = run(&["--root", "boook"]);
    assert_eq!(output.code, 2);
    assert!(output.err.contains("did you mean `book`?"));
}

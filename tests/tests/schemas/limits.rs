//! Schemas at and past the limits. Each test has a stack of 2 MB.

use venetian::{Loader, SchemaLimits};

use crate::{accepts, errors, load, messages, schema, schema_for};

const TOO_DEEP: &str = "derivations, groups or references nest deeper than the limit of 128";

/// Definitions 0 to `count`, each but the last from `link` with `{i}` and `{next}` filled in.
fn chain(count: usize, link: &str, last: &str) -> Vec<String> {
    let fill = |text: &str, i: usize| {
        text.replace("{i}", &i.to_string())
            .replace("{next}", &(i + 1).to_string())
    };
    (0..count)
        .map(|i| fill(link, i))
        .chain([fill(last, count)])
        .collect()
}

/// A link, the last definition, a root `r` that uses the first, and a content for that root.
const CHAINS: [(&str, &str, &str, &str); 5] = [
    (
        "<xs:simpleType name='T{i}'><xs:restriction base='T{next}'/></xs:simpleType>",
        "<xs:simpleType name='T{i}'><xs:restriction base='xs:int'/></xs:simpleType>",
        "<xs:element name='r' type='T0'/>",
        "1",
    ),
    (
        "<xs:simpleType name='T{i}'><xs:union memberTypes='T{next}'/></xs:simpleType>",
        "<xs:simpleType name='T{i}'><xs:restriction base='xs:int'/></xs:simpleType>",
        "<xs:element name='r' type='T0'/>",
        "1",
    ),
    (
        "<xs:complexType name='T{i}'><xs:complexContent><xs:extension base='T{next}'><xs:sequence>
         <xs:element name='e{i}' minOccurs='0'/></xs:sequence></xs:extension></xs:complexContent></xs:complexType>",
        "<xs:complexType name='T{i}'/>",
        "<xs:element name='r' type='T0'/>",
        "<e7/><e0/>",
    ),
    (
        "<xs:group name='g{i}'><xs:choice><xs:element name='e{i}'/><xs:group ref='g{next}'/></xs:choice></xs:group>",
        "<xs:group name='g{i}'><xs:choice><xs:element name='last'/></xs:choice></xs:group>",
        "<xs:element name='r'><xs:complexType><xs:group ref='g0'/></xs:complexType></xs:element>",
        "<last/>",
    ),
    (
        "<xs:element name='e{i}' substitutionGroup='e{next}'/>",
        "<xs:element name='e{i}' type='xs:int'/>",
        "<xs:element name='r' substitutionGroup='e0'/>",
        "1",
    ),
];

#[test]
fn chains_load_up_to_the_limit_in_either_order() {
    for (link, last, root, content) in CHAINS {
        for reversed in [false, true] {
            let body = |count| {
                let mut definitions = chain(count, link, last);
                if reversed {
                    definitions.reverse();
                }
                definitions.concat() + root
            };
            let document = format!("<a:r xmlns:a='urn:a'>{content}</a:r>");
            assert!(accepts(&load(&body(125)).unwrap(), &document), "{link}");
            let found = messages(load(&body(3000)));
            assert!(
                !found.is_empty() && found.iter().all(|message| message == TOO_DEEP),
                "{link}"
            );
        }
    }
}

#[test]
fn a_long_chain_of_elements_needs_no_stack() {
    let link = "<xs:complexType name='T{i}'><xs:sequence><xs:element name='e' type='T{next}' minOccurs='0'/></xs:sequence></xs:complexType>";
    let body = chain(10_000, link, "<xs:complexType name='T{i}'/>").concat();
    let schema = load(&(body + "<xs:element name='r' type='T0'/>")).unwrap();
    assert!(accepts(&schema, "<a:r xmlns:a='urn:a'><e><e/></e></a:r>"));
}

#[test]
fn a_long_chain_of_includes_needs_no_stack() {
    let files = chain(
        2000,
        "<xs:include schemaLocation='{next}.xsd'/><xs:element name='e{i}'/>",
        "",
    );
    let files = files
        .iter()
        .enumerate()
        .map(|(i, body)| (format!("{i}.xsd"), schema(body)));
    assert_eq!(
        Loader::new().load_texts(files).unwrap().roots().count(),
        2000
    );
}

#[test]
fn doubling_references_are_refused() {
    let groups = "<xs:group name='g{i}'><xs:sequence><xs:group ref='g{next}'/><xs:group ref='g{next}'/></xs:sequence></xs:group>";
    let body = chain(
        60,
        groups,
        "<xs:group name='g{i}'><xs:sequence/></xs:group>",
    )
    .concat();
    assert_eq!(
        messages(load(&body)),
        ["this expands to more than the limit of 50000 particles"]
    );
    let unions =
        "<xs:simpleType name='T{i}'><xs:union memberTypes='T{next} T{next}'/></xs:simpleType>";
    let body = chain(60, unions, CHAINS[0].1).concat();
    let expected = "this expands to more than the limit of 50000 member types";
    assert_eq!(messages(load(&body)), [expected]);
}

#[test]
fn nesting_is_read_up_to_the_limit() {
    let nested = |depth: usize| {
        let open = "<xs:element name='e'><xs:complexType><xs:sequence minOccurs='0'>".repeat(depth);
        load(&(open + &"</xs:sequence></xs:complexType></xs:element>".repeat(depth)))
    };
    assert!(accepts(
        &nested(85).unwrap(),
        "<a:e xmlns:a='urn:a'><e><e/></e></a:e>"
    ));
    assert_eq!(
        messages(nested(30_000)),
        ["elements nest deeper than the limit of 256"]
    );
}

#[test]
fn an_entity_bomb_is_refused() {
    let entities = chain(
        3,
        &format!("<!ENTITY e{{i}} '{}'>", "&e{next};".repeat(5)),
        &format!("<!ENTITY e{{i}} '{}'>", "x".repeat(10_000)),
    );
    let body = format!(
        "<xs:annotation><xs:appinfo>{}</xs:appinfo></xs:annotation>",
        "&e0;".repeat(1000)
    );
    let text = format!("<!DOCTYPE s [{}]>{}", entities.concat(), schema(&body));
    let found = messages(Loader::new().load_texts([("a.xsd", text)]));
    assert_eq!(found, ["entities expand past the limit of 8388608 bytes"]);
}

#[test]
fn a_comment_that_seems_to_end_at_once_hides_no_tags() {
    let (open, close) = ("<a>".repeat(30_000), "</a>".repeat(30_000));
    for comment in ["<!--><![CDATA[-->", "<!---><?-->"] {
        let text = format!("<xs:documentation>{comment}{open}{close}</xs:documentation>");
        assert_eq!(
            messages(load(&format!("<xs:annotation>{text}</xs:annotation>"))),
            ["elements nest deeper than the limit of 256"]
        );
    }
}

#[test]
fn only_real_tags_nest() {
    let open = "<a>".repeat(300);
    let body = format!(
        "<xs:annotation><xs:appinfo><!--{open}--><![CDATA[{open}]]><?p {open}?>{}</xs:appinfo></xs:annotation>",
        "<a b='>' c=\"'\"/>1/>".repeat(300)
    );
    assert_eq!(messages(load(&body)), [""; 0]);

    let (open, close) = ("<a>".repeat(200), "</a>".repeat(200));
    let body = format!("<xs:annotation><xs:appinfo>{open}&e;{close}</xs:appinfo></xs:annotation>");
    let text = format!(
        "<!DOCTYPE s [<!ENTITY e '{open}{close}'>]>{}",
        schema(&body)
    );
    assert_eq!(
        messages(Loader::new().load_texts([("a.xsd", text)])),
        ["elements nest deeper than the limit of 256"]
    );
}

#[test]
fn a_mention_of_entities_is_no_bomb() {
    let body = format!("<!--{}-->", "<!ENTITY x ".repeat(100));
    assert_eq!(messages(load(&body)), [""; 0]);
}

/// `count` copies, with `{i}` filled in.
fn many(count: usize, text: &str) -> String {
    chain(count, text, "").concat()
}

fn within(total_particles: usize) -> Loader {
    let mut limits = SchemaLimits::default();
    limits.total_particles = total_particles;
    Loader::new().limits(limits)
}

fn restriction(base: &str, own: &str) -> String {
    format!(
        "<xs:complexType name='B'>{base}</xs:complexType><xs:complexType name='T'><xs:complexContent>
         <xs:restriction base='B'>{own}</xs:restriction></xs:complexContent></xs:complexType>"
    )
}

/// Comparing each particle with all others would pass the limit.
#[test]
fn wide_models_are_checked_in_few_steps() {
    let mut elements = chain(1000, "<xs:element name='e{i}'/>", "");
    let forward = elements.concat();
    elements.reverse();
    let backward = format!("<xs:sequence>{}</xs:sequence>", elements.concat());
    let wildcards = many(1000, "<xs:any namespace='urn:{i}'/>");
    for body in [
        format!(
            "<xs:complexType name='T'><xs:choice>{wildcards}{forward}</xs:choice></xs:complexType>"
        ),
        restriction(&format!("<xs:all>{forward}</xs:all>"), &backward),
        restriction(
            &format!("<xs:choice maxOccurs='unbounded'>{forward}</xs:choice>"),
            &backward,
        ),
    ] {
        let result = within(10_000).load_texts([("a.xsd", schema(&body))]);
        assert_eq!(messages(result), [""; 0]);
    }
}

#[test]
fn only_huge_patterns_count_against_the_total() {
    let load = |most: usize| {
        let ty = format!(
            "<xs:simpleType name='T{{i}}'><xs:restriction base='xs:string'>\
             <xs:pattern value='a{{1,{most}}}'/></xs:restriction></xs:simpleType>"
        );
        messages(Loader::new().load_texts([("a.xsd", schema(&many(1000, &ty)))]))
    };
    assert_eq!(load(9000), [""; 0]);
    assert_eq!(
        load(400_000),
        ["all types together expand to more than the limit of 5000000 particles"]
    );
}

#[test]
fn whatever_each_type_repeats_counts_against_the_total() {
    let types = |content: &str| {
        many(
            100,
            &format!("<xs:complexType name='T{{i}}'>{content}</xs:complexType>"),
        )
    };
    let derived = |step| {
        types(&format!(
            "<xs:complexContent><xs:{step} base='B'/></xs:complexContent>"
        ))
    };
    let base = |content: String| format!("<xs:complexType name='B'>{content}</xs:complexType>");
    let bodies = [
        base(many(100, "<xs:attribute name='a{i}'/>")) + &derived("restriction"),
        base(format!(
            "<xs:anyAttribute namespace='{}'/>",
            many(100, "urn:{i} ")
        )) + &derived("extension"),
        format!("<xs:attribute name='a' default='{}'/>", "x".repeat(10_000))
            + &types("<xs:attribute ref='a'/>"),
        many(100, "<xs:element name='e{i}' substitutionGroup='h'/>")
            + "<xs:element name='h'/>"
            + &types("<xs:choice><xs:element ref='h'/></xs:choice>"),
        format!(
            "<xs:simpleType name='B'><xs:union memberTypes='{}'/></xs:simpleType>",
            "xs:int ".repeat(100)
        ) + &many(
            100,
            "<xs:simpleType name='T{i}'><xs:restriction base='B'/></xs:simpleType>",
        ),
    ];
    let chameleon = format!(
        "<xs:schema xmlns:xs='http://www.w3.org/2001/XMLSchema'>{}</xs:schema>",
        many(100, "<xs:element name='e{i}'/>")
    );
    let include = "<xs:include schemaLocation='c.xsd'/>";
    let includers = (0..50).map(|i| (format!("{i}.xsd"), schema_for(&format!("urn:{i}"), include)));
    let copies = includers.chain([("c.xsd".into(), chameleon)]).collect();
    let sets = bodies
        .iter()
        .map(|body| vec![("a.xsd".into(), schema(body))]);
    for files in sets.chain([copies]) {
        assert!(Loader::new().load_texts(files.clone()).is_ok());
        let found = messages(within(5000).load_texts(files));
        assert!(
            matches!(&found[..], [only] if only.ends_with("the limit of 5000 particles")),
            "{found:?}"
        );
    }
}

#[test]
fn long_namespaces_and_patterns_are_refused() {
    let text = schema_for(&"x".repeat(2049), "");
    assert_eq!(
        messages(Loader::new().load_texts([("a.xsd", text)])),
        ["the namespace is longer than the limit of 2048 bytes"]
    );
    let found = messages(load(&format!(
        "<xs:simpleType name='T'><xs:restriction base='xs:string'>
         <xs:pattern value='[{}]'/></xs:restriction></xs:simpleType>",
        "a".repeat(500_000)
    )));
    assert!(found[0].contains("the limit of 500000"), "{found:?}");
}

#[test]
fn a_hundred_errors_are_listed() {
    for faulty in ["<xs:elemnt/>", "<xs:element name='e{i}' type='Nope'/>"] {
        for (count, notes) in [(100, 0), (101, 1), (2000, 1)] {
            let Err(venetian::Error::Invalid(found)) = load(&many(count, faulty)) else {
                panic!("{faulty} is accepted");
            };
            let rest: Vec<_> = found[100..].iter().map(|note| note.message()).collect();
            assert_eq!(
                rest,
                ["there are more errors than the 100 that are listed"].repeat(notes)
            );
        }
    }
}

#[test]
fn each_limit_can_be_set() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.xsd");
    let body = "<xs:complexType name='T'><xs:sequence><xs:sequence><xs:any/><xs:any/></xs:sequence></xs:sequence></xs:complexType>";
    std::fs::write(&path, schema(body)).unwrap();
    let fields: [fn(&mut SchemaLimits) -> &mut usize; 7] = [
        |limits| &mut limits.file_size,
        |limits| &mut limits.tags,
        |limits| &mut limits.attributes,
        |limits| &mut limits.nesting,
        |limits| &mut limits.depth,
        |limits| &mut limits.particles,
        |limits| &mut limits.total_particles,
    ];
    assert!(Loader::new().load([&path]).is_ok());
    let names = "file-size tags attributes nesting depth particles total-particles";
    for (field, name) in fields.into_iter().zip(names.split(' ')) {
        let mut limits = SchemaLimits::default();
        *field(&mut limits) = 2;
        let found = errors(Loader::new().limits(limits).load([&path]));
        assert!(
            matches!(&found[..], [only] if only.message().contains("the limit of 2")
                && only.help().unwrap().contains(&format!(" {name}=N"))),
            "{found:?}"
        );
    }
}

#[test]
fn the_command_line_sets_limits() {
    let check = |limit| {
        let arguments = ["check", "fixtures/xsd/base.xsd", "--schema-limit", limit];
        crate::common::run(".", arguments).code
    };
    assert_eq!(
        ["particles=9", "particles=2", "particle=9"].map(check),
        [0, 1, 2]
    );
}

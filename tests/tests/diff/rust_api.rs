//! Each change's own Rust verdict. The conformance suite `rust-api` has the compiler confirm more.

use venetian::diff::{Diff, Kind, Verdict};

use super::{diff, load, model, of_documents, project, root, xsd_in};

/// Such as `Occurrence a: breaking; ElementAdded c: compatible`.
fn verdicts(diff: &Diff) -> String {
    let lines = of_documents(diff).into_iter().map(|change| {
        let names: String = change.names.iter().map(|name| format!(" {name}")).collect();
        format!("{:?}{names}: {}", change.kind, change.verdicts.rust_api)
    });
    Vec::from_iter(lines).join("; ")
}

#[track_caller]
fn check(old: &str, new: &str, expected: &str) {
    let diff = diff(old, new);
    assert_eq!(verdicts(&diff), expected, "{diff}");
}

/// The same, for a schema in which `from` becomes `to`.
#[track_caller]
fn check_edit(schema: &str, (from, to): (&str, &str), expected: &str) {
    check(schema, &schema.replace(from, to), expected);
}

const PERIOD: &str = "
    <element name='r'><complexType><sequence><element name='period' type='t:Period1'/></sequence></complexType></element>
    <complexType name='Period1'><sequence>
      <element name='year' type='t:Day' minOccurs='0'/><element name='note' type='t:Note'/>
    </sequence></complexType>
    <simpleType name='Day'><restriction base='date'/></simpleType>
    <simpleType name='Year'><restriction base='gYear'/></simpleType>
    <simpleType name='Note'><restriction base='string'><maxLength value='9'/></restriction></simpleType>
    <complexType name='Notes'><sequence><element name='line' type='t:Note'/></sequence></complexType>";

#[test]
fn a_field_of_a_renamed_type_is_followed() {
    let renamed = PERIOD.replace("Period1", "Period2");
    check(
        PERIOD,
        &renamed.replace("type='t:Day'", "type='t:Year'"),
        "Values: breaking",
    );
    check(
        PERIOD,
        &renamed.replace("value='9'", "value='20'"),
        "Values: compatible",
    );
    let structured = renamed.replace("name='note' type='t:Note'", "name='note' type='t:Notes'");
    let diff = diff(PERIOD, &structured);
    assert!(!verdicts(&diff).contains("compatible"), "{diff}");
}

#[test]
fn text_breaks_wherever_its_rust_type_changes() {
    let extended = root(
        "<simpleContent><extension base='int'><attribute name='a'/></extension></simpleContent>",
    );
    check_edit(&extended, ("'int'", "'long'"), "Values: breaking");
    check_edit(
        "<element name='r' type='int'/>",
        ("'int'", "'long'"),
        "Values: breaking",
    );
    check_edit(
        "<element name='r' type='string'/>",
        ("'string'", "'NCName'"),
        "Values: compatible",
    );
    let anonymous = root(
        "<attribute name='a'><simpleType><restriction base='string'></restriction></simpleType></attribute>",
    );
    check_edit(
        &anonymous,
        ("</restriction>", "<length value='2'/></restriction>"),
        "Values: breaking",
    );
}

#[test]
fn a_lost_code_breaks_through_aliases_and_lists() {
    let codes = "<simpleType name='Code'><restriction base='string'><enumeration value='A'/><enumeration value='B'/></restriction></simpleType>";
    for user in ["<restriction base='t:Code'/>", "<list itemType='t:Code'/>"] {
        let old = format!(
            "{codes}<simpleType name='User'>{user}</simpleType><element name='r' type='t:User'/>"
        );
        let new = old.replace("<enumeration value='B'/>", "");
        assert!(
            verdicts(&diff(&old, &new)).ends_with(": breaking"),
            "{user}"
        );
        assert!(
            verdicts(&diff(&new, &old)).ends_with(": compatible"),
            "{user}"
        );
    }
}

#[test]
fn a_break_does_not_spread_to_its_neighbours() {
    check(
        &model("a b"),
        &model("b a c?"),
        "ElementAdded c: compatible; Content: breaking",
    );
    check(
        &model("a |( b c )"),
        &model("a d?"),
        "ElementRemoved b: breaking; ElementRemoved c: breaking; ElementAdded d: compatible; Content: breaking",
    );
    check(
        &model("a |( b c )"),
        &model("a |( b c d )"),
        "ElementAdded d: compatible",
    );
    check(
        &model("a{0,5} b"),
        &model("a{0,9} b c"),
        "Occurrence a: compatible; ElementAdded c: breaking",
    );
}

#[test]
fn roots_substitutes_and_nil_have_their_own_verdicts() {
    let roots = "<element name='r' type='int'/><element name='s' type='int'/>";
    check_edit(
        roots,
        ("<element name='s' type='int'/>", ""),
        "RootRemoved s: breaking",
    );
    check_edit(
        roots,
        ("name='s'", "name='s' nillable='true'"),
        "Nillable: breaking",
    );
    let head =
        root("<sequence><element ref='t:head'/></sequence>") + "<element name='head' type='int'/>";
    let with_member =
        format!("{head}<element name='member' type='int' substitutionGroup='t:head'/>");
    check(
        &head,
        &with_member,
        "RootAdded member: compatible; Occurrence head: breaking; ElementAdded member: breaking",
    );
}

#[test]
fn a_namespace_breaks_only_if_a_module_is_named_after_it() {
    let moved = |uri| load(&xsd_in(uri, &model("a"))).unwrap();
    assert_eq!(
        verdicts(&moved("urn:v1").diff(&moved("urn:v2"))),
        "Namespace: compatible"
    );
    let message = |id| {
        venetian::Schema::load([project().join(format!("schemas/iso20022/{id}.toml"))]).unwrap()
    };
    let diff = message("pain.001.001.03").diff(&message("pain.001.001.09"));
    assert_eq!(
        (diff.changes[0].kind, diff.changes[0].verdicts.rust_api),
        (Kind::Namespace, Verdict::Breaking)
    );
}

#[test]
fn a_new_derived_type_breaks_if_it_takes_an_accessor_away() {
    let derived = |name: &str, ty: &str| {
        format!(
            "<complexType name='{name}'><complexContent><restriction base='t:Base'>\
             <sequence><element name='size' type='{ty}'/></sequence>\
             </restriction></complexContent></complexType>"
        )
    };
    let old = root("<sequence><element name='part' type='t:Base'/></sequence>")
        + "<complexType name='Base' abstract='true'><sequence><element name='size' type='long'/></sequence></complexType>"
        + &derived("Large", "long");
    check(
        &old,
        &(old.clone() + &derived("Other", "long")),
        "Type Other: compatible",
    );
    check(
        &old,
        &(old.clone() + &derived("Small", "byte")),
        "Type Small: breaking",
    );
}

//! Each kind of change: what it is called, and whose documents it breaks.

use venetian::diff::Verdict;

use super::{diff, model, root, summary};

/// Checks rows of old part, new part and summary, with the parts put into a schema by `wrap`.
#[track_caller]
pub fn check(wrap: impl Fn(&str) -> String, cases: &[(&str, &str, &str)]) {
    let mut wrong = Vec::new();
    for (old, new, expected) in cases {
        let found = summary(&diff(&wrap(old), &wrap(new)));
        wrong.extend((found != *expected).then(|| format!("{old} → {new}\n  {found}")));
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn content_models() {
    check(
        model,
        &[
            ("a", "a b?", "ElementAdded b: new"),
            ("a", "a b", "ElementAdded b: both"),
            ("a b?", "a", "ElementRemoved b: old"),
            ("a?", "a", "Occurrence a: old"),
            ("a{1,3}", "a+", "Occurrence a: new"),
            ("a{0,1000}", "a{0,999999}", "Occurrence a: new"),
            (
                "( a b ){0,1000} c",
                "( a b x? ){0,1000} c",
                "ElementAdded x: new",
            ),
            (
                "|( a b )",
                "|( a c )",
                "ElementRemoved b: old; ElementAdded c: new",
            ),
            ("a b", "b a", "Content: both"),
            ("a b", "b a c", "ElementAdded c: both; Content: both"),
            ("a? b?", "|( a b )?", "Content: old"),
            ("( a a ){0,2}", "a{0,4}", "Content: new"),
            ("a b? c", "&( a b? c )", "Content: new"),
            ("&( a b )", "&( b a? )", "Occurrence a: new"),
        ],
    );
}

#[test]
fn regrouping_is_no_change() {
    check(
        model,
        &[
            ("a ( b c ) d", "( a b ) ( c d )", ""),
            ("|( a |( b c ) )", "|( c b a )", ""),
            ("a a{0,999998} b", "a{1,999999} b", ""),
            ("|( a* b* )*", "|( a b )*", ""),
            ("x{0,999999} |( ( a b ) b )", "x{0,999999} a? b", ""),
            ("&( a b? )", "&( b? a )", ""),
        ],
    );
}

#[test]
fn values() {
    let typed = |part: &str| {
        let (base, facets) = part.split_once(' ').unwrap_or((part, ""));
        let facets = facets
            .split_whitespace()
            .map(|facet| facet.split_once('=').unwrap());
        let facets: String = facets
            .map(|(name, value)| format!("<{name} value='{value}'/>"))
            .collect();
        format!(
            "<element name='r'><simpleType><restriction base='{base}'>{facets}</restriction></simpleType></element>"
        )
    };
    check(
        typed,
        &[
            ("string maxLength=35", "string maxLength=140", "Values: new"),
            (
                "string pattern=[A-Z]{3,3}",
                "string pattern=[A-Z][A-Z]{2}",
                "Values: none",
            ),
            (
                "decimal fractionDigits=5",
                "decimal fractionDigits=2",
                "Values: old",
            ),
            ("date", "dateTime", "Values: both"),
            (
                "string enumeration=A enumeration=B",
                "string enumeration=B enumeration=A",
                "",
            ),
            (
                "string enumeration=A enumeration=B",
                "string enumeration=A enumeration=C",
                "CodesRemoved B: old; CodesAdded C: new",
            ),
            (
                "string enumeration=A enumeration=B",
                "token enumeration=A",
                "CodesRemoved B: old; Values: new",
            ),
            ("string enumeration=A", "string maxLength=4", "Values: new"),
            (
                "QName enumeration=t:A",
                "QName enumeration=A",
                "CodesRemoved {urn:test}A: old; CodesAdded {http://www.w3.org/2001/XMLSchema}A: new",
            ),
            (
                "float enumeration=1 enumeration=2",
                "float enumeration=1",
                "CodesRemoved 2: old",
            ),
            // The patterns reject each code as it is spelt here, but not its value.
            (
                r"decimal enumeration=1 pattern=\d\.\d",
                r"decimal minInclusive=5 pattern=\d\.\d",
                "Values: both",
            ),
            (
                "date enumeration=2000-01-01Z pattern=.*00:00",
                "date enumeration=2001-01-01Z pattern=.*00:00",
                "CodesRemoved 2000-01-01Z: old; CodesAdded 2001-01-01Z: new",
            ),
            ("NCName", "ENTITY", "Values: undecided"),
            (
                "double maxInclusive=1",
                "double maxExclusive=1",
                "Values: old",
            ),
        ],
    );
}

#[test]
fn element_declarations() {
    check(
        |part| format!("<element name='r' {part}/>"),
        &[
            ("type='int'", "type='int' nillable='true'", "Nillable: new"),
            ("type='int'", "type='int' default='1'", "Values: new"),
            (
                "type='int' default='1'",
                "type='int' default='2'",
                "Values: none",
            ),
            (
                "type='int' default='1'",
                "type='int' fixed='1'",
                "Values: old",
            ),
            (
                "type='int' fixed='1'",
                "type='int' fixed='01'",
                "Values: none",
            ),
            (
                "type='boolean' fixed='1'",
                "type='boolean' fixed='false'",
                "Values: both",
            ),
            ("type='int'", "", "Type: new"),
            ("type='int'", "type='int' block='restriction'", "Type: old"),
            ("block='#all'", "", "Type: new"),
            ("type='boolean'", "type='boolean' block='#all'", ""),
            (
                "type='int'",
                "type='int' abstract='true'",
                "RootRemoved r: old",
            ),
        ],
    );
}

#[test]
fn attributes_and_text() {
    let (text, number) = (
        "<attribute name='a' type='string'/>",
        "<attribute name='a' type='int'/>",
    );
    let required = "<attribute name='a' type='string' use='required'/>";
    let simple = "<simpleContent><extension base='string'/></simpleContent>";
    let mixed = "<complexContent mixed='true'><restriction base='anyType'><sequence/></restriction></complexContent>";
    check(
        root,
        &[
            ("", text, "AttributeAdded a: new"),
            ("", required, "AttributeAdded a: both"),
            (text, "", "AttributeRemoved a: old"),
            (text, required, "AttributeUse a: old"),
            (text, number, "Values: old"),
            (
                "",
                "<anyAttribute processContents='skip'/>",
                "Wildcard: new",
            ),
            (
                "<anyAttribute processContents='lax'/>",
                "<anyAttribute processContents='lax' namespace='##other'/>",
                "Wildcard: old",
            ),
            (
                "<anyAttribute processContents='lax'/>",
                &format!("{number}<anyAttribute processContents='lax'/>"),
                "AttributeAdded a: old",
            ),
            ("", mixed, "Text: new"),
            ("", simple, "Values: new"),
            (simple, mixed, "Values: none"),
        ],
    );
}

#[test]
fn wildcards_and_the_declarations_they_see() {
    let any = |part: &str| {
        let (attributes, globals) = part.split_once(';').unwrap_or((part, ""));
        root(&format!(
            "<sequence><any minOccurs='0' {attributes}/></sequence>"
        )) + globals
    };
    check(
        any,
        &[
            (
                "processContents='lax' namespace='##other'",
                "processContents='lax'",
                "Wildcard: new",
            ),
            (
                "processContents='skip'",
                "processContents='lax'",
                "Wildcard: old",
            ),
            (
                "processContents='lax'",
                "processContents='strict'",
                "Wildcard: old",
            ),
            (
                "processContents='lax'",
                "processContents='lax' maxOccurs='2'",
                "Wildcard: new",
            ),
            (
                "processContents='skip'",
                "processContents='skip';<element name='g' type='int'/>",
                "RootAdded g: new",
            ),
            (
                "processContents='lax'",
                "processContents='lax';<element name='g' type='int'/>",
                "RootAdded g: both",
            ),
            ("", ";<element name='g' type='int'/>", "RootAdded g: new"),
        ],
    );
}

#[test]
fn a_strict_wildcard_without_declarations_still_admits_documents() {
    let any = |attribute: &str| root(&format!("<sequence><any/></sequence>{attribute}"));
    check(
        any,
        &[("<attribute name='a'/>", "", "AttributeRemoved a: old")],
    );
}

#[test]
fn substitution_groups() {
    let group = |part: &str| {
        root("<sequence><element ref='t:head'/></sequence>")
            + "<element name='head' type='int' "
            + part
    };
    let member = "/><element name='m' type='int' substitutionGroup='t:head'/>";
    check(
        group,
        &[
            (
                "/>",
                member,
                "RootAdded m: new; Occurrence head: new; ElementAdded m: new",
            ),
            (
                member,
                &format!("block='substitution'{member}"),
                "ElementRemoved m: old; Occurrence head: old",
            ),
        ],
    );
}

#[test]
fn derived_types() {
    let derived = |name: &str, attribute: &str| {
        format!(
            "<complexType name='{name}'><complexContent><extension base='t:R'><attribute name='x' type='{attribute}'/></extension></complexContent></complexType>"
        )
    };
    let (plain, d) = (root(""), root("") + &derived("D", "int"));
    check(
        str::to_owned,
        &[
            (&plain, &d, "Type D: new"),
            (&d, &(root("") + &derived("D", "long")), "Values: new"),
            (
                &d,
                &(root("") + &derived("E", "int")),
                "Type D: old; Type E: new",
            ),
            (
                &d,
                &d.replace("name='R'", "name='R' abstract='true'"),
                "Type: old",
            ),
            (
                &d,
                &d.replace("name='r'", "name='r' block='extension'"),
                "Type D: old",
            ),
        ],
    );
}

#[test]
fn a_default_or_fixed_value_must_suit_a_derived_type() {
    let short = |constraint: &str| {
        format!(
            "<element name='r' type='t:S' {constraint}/><simpleType name='S'><restriction base='string'/></simpleType>\
             <simpleType name='Short'><restriction base='t:S'><maxLength value='1'/></restriction></simpleType>"
        )
    };
    check(
        short,
        &[
            ("", "default='a'", "Values: none; Values: none"),
            ("", "default='ab'", "Values: none; Values: old"),
            ("fixed='ab'", "default='ab'", "Values: new; Values: new"),
        ],
    );
}

#[test]
fn an_attribute_under_a_wildcard_has_no_default_and_is_no_second_id() {
    let open = "<anyAttribute namespace='##targetNamespace' processContents='lax'/>";
    check(
        |own| root(&format!("{own}{open}")) + "<attribute name='g' type='ID'/>",
        &[(
            "",
            "<attribute name='id' type='ID'/>",
            "AttributeAdded id: new; Wildcard: old",
        )],
    );
    let keyed = |own: &str| {
        format!(
            "<element name='r'><complexType>{own}{open}</complexType>\
             <key name='k'><selector xpath='.'/><field xpath='@t:g'/></key></element>\
             <attribute name='g' type='int' default='1'/>"
        )
    };
    let diff = diff(&keyed("<attribute ref='t:g'/>"), &keyed(""));
    assert_eq!(diff.verdicts.old_under_new, Verdict::Breaking);
}

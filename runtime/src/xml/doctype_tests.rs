use super::inline_doctype;
use super::tests::{refused, tokens};
use crate::{Code, Limits};

const EXTERNAL: &str = "<!ENTITY e SYSTEM 'e'>";

fn document(subset: &str, root: &str) -> String {
    format!("<!DOCTYPE a [{subset}]>\n{root}")
}

#[test]
fn a_broken_constraint_on_entities_is_malformed() {
    for (subset, root, words) in [
        ("<!ENTITY e '&f;'><!ENTITY f '&e;'>", "<a>&e;</a>", "itself"),
        ("<!ENTITY e '<b>&e;</b>'>", "<a>&e;</a>", "itself"),
        ("<!ENTITY e SYSTEM 'e' NDATA n>", "<a>&e;</a>", "unparsed"),
        (EXTERNAL, "<a b='&e;'/>", "external"),
        ("<!ENTITY e '<b>'>", "<a>&e;</b></a>", "an end tag"),
        ("<!ENTITY e '</a><a>'>", "<a>&e;</a>", "no start tag"),
        ("<!ENTITY e '<b c=\"\" c=\"\"/>'>", "<a>&e;</a>", "repeated"),
        ("", "<a>&e;</a>", "not declared"),
    ] {
        let document = document(subset, root);
        refused(document, Limits::default(), Code::Malformed, "2:", words);
    }
}

#[test]
fn what_is_legal_but_not_read_is_a_limit() {
    let limits = Limits::default();
    for subset in [
        EXTERNAL,
        "<!ENTITY e '<![CDATA[&]]>'>",
        "<!ENTITY % p ''>%p;",
    ] {
        let document = document(&subset.replace('&', "&#38;"), "<a>&e;</a>");
        refused(document, limits, Code::Limit, "2:4:", "not supported");
    }
    let external = "<!DOCTYPE a SYSTEM 'a.dtd'>\n<a>&e;</a>";
    refused(external, limits, Code::Limit, "2:4:", "not supported");
    let alone = format!("<?xml version='1.0' standalone='yes'?>{external}");
    refused(alone, limits, Code::Malformed, "2:4:", "not declared");
}

#[test]
fn inlining_keeps_the_tokens_and_the_lines() {
    let subset = "<!ENTITY e 'x&#38;#38;\n&lt;]]&#13;'>\n\
        <!ATTLIST a b CDATA 'a>\"&e;' c NMTOKENS #IMPLIED xmlns CDATA 'u'>";
    let original = document(subset, "<a c=' 1\n 2' d='&e;&#9;'>&e;><!--&f;--></a\n>");
    let inlined = inline_doctype(&original, 1000).unwrap().unwrap();
    assert!(!inlined.contains("DOCTYPE"));
    assert_eq!(tokens(&inlined), tokens(&original));
    assert_eq!(inlined.lines().count(), original.lines().count());
}

#[test]
fn inlining_writes_out_markup() {
    let subset = "<!ENTITY e '<b\nc=\"1\">\n<![CDATA[<]]><!--\n--></b\n>'>";
    let inlined = inline_doctype(&document(subset, "<a>&e;</a>"), 1000);
    let inlined = inlined.unwrap().unwrap();
    assert_eq!(tokens(&inlined), "<a><b c='1'>[\n<]</></>");
    assert_eq!(inlined.lines().count(), 6);
}

//! The version step under GLEIF's rules.

use venetian::diff::{Diff, Options, Rule, Step};

use super::{diff, load, model, xsd_in};

const ANY: &str = "<any namespace='##targetNamespace' processContents='lax' minOccurs='0' maxOccurs='unbounded'/>";

fn record(next: &str) -> String {
    model("a NextVersion?").replace("'NextVersion' type='string'", "'NextVersion' type='t:Next'")
        + &format!("<complexType name='Next'><sequence>{next}</sequence></complexType>")
        + &format!("<complexType name='Next2'><sequence>{ANY}</sequence></complexType>")
}

fn step(diff: Diff) -> (Step, Vec<Rule>) {
    (
        diff.version.step,
        diff.version
            .breaches
            .iter()
            .map(|breach| breach.rule)
            .collect(),
    )
}

#[test]
fn documentation_and_spelling_are_errata() {
    let documented = model("( a b )").replace(
        "<sequence>",
        "<annotation><documentation>New.</documentation></annotation><sequence>",
    );
    assert_eq!(
        step(diff(&model("a b"), &documented)),
        (Step::Errata, vec![])
    );
}

#[test]
fn elements_belong_in_next_version_and_are_optional() {
    let nested = "<element name='NextVersion' type='t:Next2' minOccurs='0'/>";
    let optional = "<element name='x' type='int' minOccurs='0'/>";
    let from_any = |next: &str| step(diff(&record(ANY), &record(next)));
    assert_eq!(
        from_any(&format!("{optional}{nested}")),
        (Step::Minor, vec![])
    );
    assert_eq!(
        from_any(&format!("<element name='x' type='int'/>{nested}")),
        (
            Step::Major,
            vec![Rule::RequiredElement, Rule::NamespaceKept]
        )
    );
    assert_eq!(
        from_any(optional),
        (
            Step::Major,
            vec![Rule::NextVersionNotNested, Rule::NamespaceKept]
        )
    );
    assert_eq!(
        step(diff(&model("a"), &model("a b?"))),
        (
            Step::Major,
            vec![Rule::ElementOutsideNextVersion, Rule::NamespaceKept]
        )
    );
}

#[test]
fn new_codes_are_minor_but_break_a_closed_list() {
    let codes = |ty: &str, more: &str| {
        format!(
            "<element name='r' type='t:{ty}'/><simpleType name='Open'><union memberTypes='t:Closed string'/></simpleType>\
             <simpleType name='Closed'><restriction base='string'><enumeration value='A'/>{more}</restriction></simpleType>"
        )
    };
    let grown = |ty| step(diff(&codes(ty, ""), &codes(ty, "<enumeration value='B'/>")));
    assert_eq!(grown("Open"), (Step::Minor, vec![]));
    assert_eq!(grown("Closed"), (Step::Minor, vec![Rule::ClosedCodeList]));
}

#[test]
fn a_major_change_needs_a_new_namespace() {
    assert_eq!(
        step(diff(&model("a?"), &model("a"))),
        (Step::Major, vec![Rule::NotAnAddition, Rule::NamespaceKept])
    );
    let [old, new] = [("urn:1", "a?"), ("urn:2", "a")]
        .map(|(uri, words)| load(&xsd_in(uri, &model(words))).unwrap());
    assert_eq!(step(old.diff(&new)), (Step::Major, vec![]));
}

#[test]
fn text_and_markdown_show_the_step_only_where_it_applies() {
    let shows = |namespace: &str, words: &str, options: Options| {
        let [old, new] = [words.to_owned(), format!("{words} z?")]
            .map(|words| load(&xsd_in(namespace, &model(&words))).unwrap());
        let diff = old.diff_with(&new, &options).unwrap();
        assert!(diff.to_json().contains("element_outside_next_version"));
        [diff.to_string(), diff.to_markdown()].map(|text| text.contains("NextVersion"))
    };
    let asked = Options::new().version_rules(true);
    assert_eq!(shows("urn:test", "a", Options::new()), [false; 2]);
    assert_eq!(shows("urn:test", "a", asked), [true; 2]);
    assert_eq!(shows("urn:a", "NextVersion?", Options::new()), [true; 2]);
    let gleif = "http://www.gleif.org/data/schema/rr/2016";
    assert_eq!(shows(gleif, "a", Options::new()), [true; 2]);
}

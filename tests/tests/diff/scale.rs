//! Long chains, wide models and the limit on automata.

use venetian::diff::{Options, Verdict};

use super::{diff, model, of_documents, root, schema, summary};

fn chain(length: usize, last: &str) -> String {
    let links = (0..length).map(|n| {
        let child = |name| format!("<element name='{name}' type='t:T{}' minOccurs='0'/>", n + 1);
        format!(
            "<complexType name='T{n}'><sequence>{}{}</sequence></complexType>",
            child("a"),
            child("b")
        )
    });
    format!(
        "<element name='r' type='t:T0'/>{}<simpleType name='T{length}'><restriction base='{last}'/></simpleType>",
        String::from_iter(links)
    )
}

#[test]
fn exponentially_many_paths_are_cut_short() {
    let diff = diff(&chain(100, "int"), &chain(100, "long"));
    let [change] = of_documents(&diff)[..] else {
        panic!("{diff}")
    };
    assert_eq!((change.paths.len(), change.more_paths), (100, true));
    assert_eq!(change.verdicts.new_under_old, Verdict::Breaking);
}

#[test]
fn a_change_deeper_than_any_document_may_be_is_undecided() {
    let diff = diff(&chain(3000, "int"), &chain(3000, "long"));
    assert_eq!(
        (diff.verdicts.old_under_new, diff.verdicts.new_under_old),
        (Verdict::Compatible, Verdict::Undecided)
    );
    let change = of_documents(&diff)[0];
    assert_eq!(change.paths, [format!("…{}", "/a".repeat(256))]);
    assert!(change.more_paths);
}

#[test]
fn a_change_that_only_a_vast_document_shows_is_undecided() {
    let required = |last| chain(60, last).replace("minOccurs='0'", "");
    assert_eq!(
        summary(&diff(&required("int"), &required("long"))),
        "Values: undecided"
    );
}

#[test]
fn very_many_declarations_of_one_name_are_undecided() {
    let fixed = |count: usize| {
        let element = |n| format!("<element name='a' type='int' fixed='{}'/>", n % count);
        root(&format!(
            "<sequence>{}</sequence>",
            String::from_iter((0..200).map(element))
        ))
    };
    assert_eq!(
        summary(&diff(&fixed(200), &fixed(199))),
        "Content: undecided"
    );
}

#[test]
fn wide_models_need_no_search() {
    let names = |suffix: &str| Vec::from_iter((0..100).map(|n| format!("e{n}{suffix}"))).join(" ");
    let optional = names("?");
    for (old, new) in [
        (optional.clone(), format!("{optional} x?")),
        (format!("&( {optional} )"), format!("&( x? {optional} )")),
        (optional.clone(), format!("&( {optional} )")),
        (names(""), format!("&( {} )", names(""))),
    ] {
        let verdicts = diff(&model(&old), &model(&new)).verdicts;
        assert_eq!(
            (verdicts.old_under_new, verdicts.new_under_old),
            (Verdict::Compatible, Verdict::Breaking)
        );
    }
}

#[test]
fn past_the_limit_the_verdict_is_undecided() {
    let (old, new) = (schema(&model("( a a ){0,300}")), schema(&model("a{0,600}")));
    assert_eq!(old.diff(&new).verdicts.old_under_new, Verdict::Compatible);
    let limited = old.diff_with(&new, &Options::new().max_states(50)).unwrap();
    assert_eq!(limited.verdicts.old_under_new, Verdict::Undecided);
    assert!(
        limited
            .to_string()
            .contains("more than 50 automaton states"),
        "{limited}"
    );
}

#[test]
fn a_walk_that_is_given_up_proves_nothing() {
    // Rings of different lengths pair each type of one with each of the other.
    let ring = |length: usize, root: &str| {
        let link = |n| {
            format!(
                "<complexType name='T{n}'><sequence><element name='a' type='t:T{}' minOccurs='0'/></sequence></complexType>",
                (n + 1) % length
            )
        };
        let links = String::from_iter((0..length).map(link));
        schema(&format!("<element name='r' type='t:T0'/>{root}{links}"))
    };
    let (old, new) = (ring(30, ""), ring(31, "<element name='s'/>"));
    assert_eq!(summary(&old.diff(&new)), "RootAdded s: new");
    let limited = old.diff_with(&new, &Options::new().max_states(50)).unwrap();
    assert_eq!(
        summary(&limited),
        "RootAdded s: undecided; Content: undecided"
    );
    assert_eq!(limited.verdicts.new_under_old, Verdict::Breaking);
}

#[test]
fn many_elements_that_each_take_many_types_count_against_the_limit() {
    let pair = |n| {
        format!(
            "<element name='e{n}' type='t:B'/><complexType name='D{n}'><complexContent>\
             <restriction base='t:B'/></complexContent></complexType>"
        )
    };
    let pairs = String::from_iter((0..250).map(pair));
    let both = schema(&format!("<complexType name='B'/>{pairs}"));
    assert_eq!(summary(&both.diff(&both)), "");
    let limited = both.diff_with(&both, &Options::new().max_states(50));
    assert_eq!(summary(&limited.unwrap()), "Content: undecided");
}

#[test]
fn a_list_that_no_memory_would_hold_is_undecided() {
    let list = |facet: &str| {
        format!(
            "<simpleType name='I'><restriction base='token'><length value='100000'/></restriction></simpleType>\
             <simpleType name='L'><list itemType='t:I'/></simpleType>\
             <element name='r'><simpleType><restriction base='t:L'>{facet}</restriction></simpleType></element>"
        )
    };
    let (old, new) = (
        schema(&list("")),
        schema(&list("<maxLength value='10000000'/>")),
    );
    let diff = old.diff_with(&new, &Options::new().max_states(50)).unwrap();
    assert_eq!(diff.verdicts.old_under_new, Verdict::Undecided);
}

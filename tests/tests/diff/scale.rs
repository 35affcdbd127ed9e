//! Long chains, wide models and the limit on automata.

use venetian::diff::{Options, Verdict};

use super::{diff, model, of_documents, schema};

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

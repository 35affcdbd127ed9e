//! Which documents count, and what their witnesses show.

use venetian::diff::{Diff, Options, Verdict};

use super::{check_witnesses, diff, model, root, schema, summary};

/// The error of the first witness of the change whose message starts like this.
fn error<'d>(diff: &'d Diff, message: &str) -> &'d str {
    let mut changes = diff.changes.iter();
    let change = changes.find(|change| change.message.starts_with(message));
    &change.unwrap_or_else(|| panic!("{diff}")).witnesses[0].error
}

#[test]
fn a_witness_shows_its_own_violation_behind_a_fixed_version() {
    let form = |version: u8, length: u8, elements: &str, attributes: &str| {
        root(&format!(
            "<sequence><element name='a'><simpleType><restriction base='string'>\
             <maxLength value='{length}'/></restriction></simpleType></element>{elements}</sequence>\
             <attribute name='version' use='required' fixed='{version}'/>{attributes}"
        ))
    };
    let diff = diff(
        &form(1, 9, "<element name='gone' minOccurs='0'/>", ""),
        &form(
            2,
            5,
            "<element name='link' minOccurs='0'/>",
            "<attribute name='x' use='required'/>",
        ),
    );
    for (message, start) in [
        ("element link added", "/r/link: unexpected element"),
        ("element gone removed", "/r/gone: unexpected element"),
        ("attribute x added", "/r: missing attribute"),
        ("maxLength 9 → 5", "/r/a: invalid value"),
        ("fixed value 1 → 2", "/r/@version: invalid value"),
    ] {
        assert!(error(&diff, message).starts_with(start), "{diff}");
    }
}

#[test]
fn siblings_that_change_together_each_show_their_own_violation() {
    let diff = diff(&model("a b c d"), &model("b d e"));
    assert!(error(&diff, "element a removed").starts_with("/r/a: unexpected"));
    assert!(error(&diff, "element c removed").starts_with("/r/c: unexpected"));
    assert!(error(&diff, "element e added").ends_with("expected e"));
}

#[test]
fn a_break_that_another_hides_says_so() {
    let diff = diff(&model("a"), &model("a b c"));
    let is_hidden = |index: usize| {
        let mut notes = diff.changes[index].notes.iter();
        notes.any(|note| note.starts_with("old under new: the validator reports"))
    };
    assert_eq!((is_hidden(0), is_hidden(1)), (false, true), "{diff}");
}

#[test]
fn a_required_reference_gets_an_id_to_point_at() {
    let ids = [
        "<element name='party' type='t:Party'/>",
        "<element name='party' type='t:Party' minOccurs='0'/>",
        "<element name='key' type='ID' minOccurs='0'/>",
    ];
    for (id, fixed) in ids.iter().flat_map(|id| [(id, ""), (id, "fixed='p7'")]) {
        let trade = |more: &str| {
            root(&format!(
                "<sequence>{id}{more}</sequence>\
                 <attribute name='href' type='IDREF' use='required' {fixed}/>"
            )) + "<complexType name='Party'><attribute name='id' type='ID'/></complexType>"
        };
        let grown = trade("<element name='fee' type='int' minOccurs='0'/>");
        assert_eq!(summary(&diff(&trade(""), &grown)), "ElementAdded fee: new");
    }
}

#[test]
fn a_new_root_that_a_wildcard_finds_is_one_change() {
    let open = root(
        "<sequence><any processContents='lax' minOccurs='0'/></sequence>\
         <attribute name='href' type='IDREF'/>",
    );
    let grown = format!("{open}<element name='key' type='ID'/>");
    assert_eq!(summary(&diff(&open, &grown)), "RootAdded key: both");
}

fn without_xsi_type(old: &str, new: &str) -> Diff {
    let (old, new) = (schema(old), schema(new));
    let options = Options::new().ignore_xsi_type(true);
    let diff = old.diff_with(&new, &options).unwrap();
    check_witnesses(&diff, &old, &new);
    diff
}

const PLACE: &str = "<complexType name='Place'><sequence>\
    <element name='town' type='string' minOccurs='0'/></sequence></complexType>";

#[test]
fn a_guideline_is_a_subset_if_xsi_type_is_ignored() {
    let payment = |from: &str, more: &str| {
        root(&format!(
            "<sequence><element name='from' type='t:{from}'/><element name='to' type='t:Place'/>\
             {more}</sequence>"
        )) + PLACE
    };
    let full = "<complexType name='Full'><complexContent><restriction base='t:Place'><sequence>\
        <element name='town' type='string'/></sequence></restriction></complexContent></complexType>";
    let (base, guideline) = (payment("Place", ""), payment("Full", "") + full);
    let verdict = |diff: Diff| diff.verdicts.old_under_new;
    assert_eq!(verdict(diff(&guideline, &base)), Verdict::Breaking);
    assert_eq!(
        verdict(without_xsi_type(&guideline, &base)),
        Verdict::Compatible
    );
    let wider = payment("Full", "<element name='via' minOccurs='0'/>") + full;
    assert_eq!(verdict(without_xsi_type(&wider, &base)), Verdict::Breaking);
}

#[test]
fn an_abstract_type_is_compared_even_if_xsi_type_is_ignored() {
    let shapes = |ty: &str| {
        format!(
            "<element name='r' type='t:Shape'/><complexType name='Shape' abstract='true'/>\
             <complexType name='Dot'><complexContent><extension base='t:Shape'>\
             <attribute name='x' type='{ty}'/></extension></complexContent></complexType>"
        )
    };
    let diff = without_xsi_type(&shapes("long"), &shapes("int"));
    assert_eq!(summary(&diff), "Values: old");
}

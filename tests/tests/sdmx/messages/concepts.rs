//! The concepts that give a 2.0 key family its representations.

use super::{edit, findings, old};
use crate::Input;

const SHORT: &str = "<TextFormat maxLength='1'/>";

/// The findings and the structure's warnings for a `NOTE` of two letters and a value of `x`.
fn said(concepts: &str, reference: &str) -> Vec<String> {
    let mut input = Input::key_family();
    input.texts = vec![format!(
        "<Structure xmlns='http://www.SDMX.org/resources/SDMXML/schemas/v2_0/structure'>{concepts}
        <Concept id='PORT'/><KeyFamily id='TRAFFIC' agencyID='PORT'><Components>
        <Dimension conceptRef='PORT'/><TimeDimension conceptRef='TIME'/><PrimaryMeasure conceptRef='VALUE'/>
        <Attribute conceptRef='NOTE' attachmentLevel='Series' {reference}/></Components></KeyFamily></Structure>"
    )];
    let set =
        "<DataSet><Series PORT='VCE' NOTE='ab'><Obs TIME='2024' VALUE='x'/></Series></DataSet>";
    let data = edit(&old("CompactData", "Append", set), "v1_0", "v2_0");
    let structures = input.strict();
    // The first finding says that the schemas of 2.0 are not built in.
    let mut said = findings(&structures, &data).split_off(1);
    said.extend(structures.warnings().iter().map(|it| it.message().into()));
    said
}

#[track_caller]
fn assert_says(concepts: &str, reference: &str, expected: &[&str]) {
    let value = "<Concept id='VALUE'><TextFormat textType='String'/></Concept>";
    let said = said(&format!("{concepts}{value}"), reference);
    let fits = said.len() == expected.len()
        && (said.iter().zip(expected)).all(|(it, part)| it.contains(part));
    assert!(fits, "{reference}: {said:#?}");
}

fn scheme(attributes: &str, format: &str) -> String {
    format!("<ConceptScheme {attributes}><Concept id='NOTE'>{format}</Concept></ConceptScheme>")
}

#[test]
fn a_reference_picks_among_concepts_of_one_id() {
    let concepts = [
        scheme("id='A' agencyID='SEA' version='1.0'", ""),
        scheme("id='B' agencyID='SEA' version='1.0'", SHORT),
        scheme("id='C' agencyID='SEA' version='1.0'", ""),
        scheme("id='C' agencyID='SEA' version='2.0'", SHORT),
        scheme("id='A' agencyID='PORT' version='1.0'", SHORT),
    ];
    for (reference, is_short) in [
        ("conceptSchemeRef='B'", true),
        ("conceptSchemeRef='A'", true),
        ("conceptSchemeRef='A' conceptSchemeAgency='SEA'", false),
        ("conceptSchemeRef='A' conceptAgency='SEA'", false),
        ("conceptSchemeRef='C' conceptVersion='1.0'", false),
        ("conceptSchemeRef='C' conceptVersion='2.0'", true),
        ("conceptSchemeRef='C' conceptSchemeVersion='2.0'", true),
    ] {
        let expected = is_short.then_some("error length");
        assert_says(&concepts.concat(), reference, expected.as_slice());
    }
    let several = ["several concepts fit `NOTE`"];
    assert_says(&concepts.concat(), "conceptSchemeRef='C'", &several);
    let versions = format!(
        "<Concept id='NOTE' version='1.0'/><Concept id='NOTE' version='2.0'>{SHORT}</Concept>"
    );
    assert_says(&versions, "conceptVersion='2.0'", &["error length"]);
}

#[test]
fn an_absent_concept_is_named() {
    let expected = ["warning unchecked: the values of `NOTE`", "is absent"];
    for (concepts, reference) in [
        ("", ""),
        ("<Concept id='NOTE' isExternalReference='true'/>", ""),
        ("<Concept id='NOTE' version='1.0'/>", "conceptVersion='2.0'"),
        (&scheme("id='A' agencyID='SEA'", ""), "conceptSchemeRef='B'"),
    ] {
        assert_says(concepts, reference, &expected);
    }
}

#[test]
fn a_measure_whose_concept_is_absent_is_still_a_double() {
    let [error, warning] = said("<Concept id='NOTE'/>", "").try_into().unwrap();
    assert!(error.starts_with("error datatype"), "{error}");
    assert!(warning.ends_with("checked only as doubles"), "{warning}");
}

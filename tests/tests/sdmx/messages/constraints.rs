//! Constraints and references that are not written in the plainest way.

use venetian::sdmx::Structures;

use super::{assert_finds, edit, rain};
use crate::{Input, V2_1};

/// Rainfall with a dataflow, whose constraint allows only the ridge station.
fn constrained() -> Input {
    let mut input = Input::rainfall();
    input.texts.push(format!(
        "<Structure xmlns='{V2_1}/structure'>
        <Dataflow agencyID='EXAMPLE' id='RAIN' version='1.0'>
        <Structure><Ref agencyID='EXAMPLE' id='RAINFALL' version='1.0'/></Structure></Dataflow>
        <ContentConstraint agencyID='EXAMPLE' id='HILLS' type='Allowed'>
        <ConstraintAttachment><Dataflow><Ref id='RAIN' agencyID='EXAMPLE' version='1.0'/></Dataflow></ConstraintAttachment>
        <CubeRegion><KeyValue id='STATION'><Value>RIDGE</Value></KeyValue></CubeRegion>
        </ContentConstraint></Structure>"
    ));
    input
}

/// Data of the dataflow that the constraint rules out.
fn lagoon() -> String {
    let data = rain("", r#"<Series FREQ="A" STATION="LAGOON"/>"#);
    let data = edit(&data, "c:Structure>", "c:StructureUsage>");
    let data = edit(&data, "id=\"RAINFALL", "id=\"RAIN");
    edit(&data, "Scope=\"DataStructure", "Scope=\"Dataflow")
}

fn warnings(structures: &Structures) -> Vec<String> {
    Vec::from_iter(
        structures
            .warnings()
            .iter()
            .map(|it| it.message().to_owned()),
    )
}

#[test]
fn a_constraint_holds_in_any_case_and_through_open_versions() {
    for (old, new) in [
        ("'Allowed'", "'allowed'"),
        (
            "'STATION'><Value>RIDGE",
            "'STATION' include='False'><Value>LAGOON",
        ),
        ("'EXAMPLE' version='1.0'", "'EXAMPLE' version='1.0+'"),
        ("'RAINFALL' version='1.0'", "'RAINFALL' version='1+.0'"),
    ] {
        let structures = constrained().replace(old, new).strict();
        assert_finds(&structures, &lagoon(), &["error constraint"]);
        assert_eq!(warnings(&structures), [""; 0]);
    }
}

#[test]
fn a_region_that_cannot_be_read_is_named_as_unchecked() {
    for (old, new) in [
        ("'Allowed'", "'Alowed'"),
        ("<CubeRegion>", "<CubeRegion include='no'>"),
        ("<Value>", "<Value cascadeValues='yes'>"),
        ("<Value>RIDGE</Value>", "<Values>RIDGE</Values>"),
        (
            "<Value>RIDGE</Value>",
            "<TimeRange><Start>2020</Start></TimeRange>",
        ),
    ] {
        let structures = constrained().replace(old, new).strict();
        assert_finds(
            &structures,
            &lagoon(),
            &["warning unchecked: the cube regions"],
        );
        let [warning] = warnings(&structures).try_into().unwrap();
        assert!(
            warning.ends_with("`EXAMPLE:HILLS(1.0)` is not applied"),
            "{warning}"
        );
    }
    let structures = constrained().replace("CubeRegion", "Region").strict();
    assert_finds(
        &structures,
        &lagoon(),
        &["warning unchecked: the unknown elements"],
    );
}

#[test]
fn an_attachment_that_cannot_be_read_gets_a_warning() {
    let input = constrained().replace("id='RAIN' agencyID='EXAMPLE'", "id='RAIN'");
    let structures = input.strict();
    assert_finds(&structures, &lagoon(), &[]);
    let [warning] = warnings(&structures).try_into().unwrap();
    assert!(
        warning.starts_with("`Ref` needs the attribute `agencyID`; the constraint"),
        "{warning}"
    );
}

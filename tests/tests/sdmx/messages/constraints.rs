//! Constraints and references that are not written in the plainest way.

use venetian::sdmx::Structures;

use super::{assert_finds, edit, rain, ridge};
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
    of_dataflow(r#"<Series FREQ="A" STATION="LAGOON"/>"#)
}

fn of_dataflow(content: &str) -> String {
    let data = rain("", content);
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

/// The constraint, changed to rule out what meets all of these selections.
fn excluding(selections: &str) -> Input {
    constrained().replace(
        "<CubeRegion><KeyValue id='STATION'><Value>RIDGE</Value></KeyValue>",
        &format!("<CubeRegion include='false'>{selections}"),
    )
}

#[test]
fn a_region_sees_attributes_wherever_they_stand() {
    let gauge = "<Attribute id='GAUGE'><Value>Cup</Value></Attribute>";
    let observations = "<Obs TIME_PERIOD='2023-05' OBS_STATUS='E'/><Obs TIME_PERIOD='2024-05'/>";
    let series = ridge("", observations);
    for (id, value, key, is_excluded) in [
        ("FREQ", "A", "STATION='RIDGE'", true),
        ("FREQ", "A", "STATION='LAGOON'", false),
        ("FREQ", "M", "STATION='RIDGE'", false),
        ("TIME_PERIOD", "2024", "STATION='RIDGE'", true),
        ("TIME_PERIOD", "2025", "STATION='RIDGE'", false),
        ("OBS_STATUS", "E", "TIME_PERIOD='2023-05'", true),
        ("OBS_STATUS", "E", "TIME_PERIOD='2024-05'", false),
    ] {
        let other = format!("<KeyValue id='{id}'><Value>{value}</Value></KeyValue>");
        let structures = excluding(&(other + gauge)).strict();
        let atts = format!("<Atts {key} GAUGE='Cup'/>");
        let expected = ["warning unchecked: the message", "error constraint"];
        for content in [format!("{atts}{series}"), format!("{series}{atts}")] {
            let data = edit(&of_dataflow(&content), "v2_1", "v3_0");
            assert_finds(&structures, &data, &expected[..=usize::from(is_excluded)]);
            let mut rows = structures.rows(data.as_bytes());
            assert_eq!(rows.next().unwrap().is_err(), is_excluded);
        }
    }
}

#[test]
fn a_constraint_on_a_provider_or_a_source_is_named_as_unchecked() {
    let flow = "<Dataflow><Ref id='RAIN' agencyID='EXAMPLE' version='1.0'/></Dataflow>";
    let attached = |to| constrained().replace(flow, &format!("<{to}>urn:x</{to}>"));
    for to in ["DataProvider", "DataSet", "SimpleDataSource", "DataFlow"] {
        let (input, structures) = (attached(to), attached(to).strict());
        let expected = format!(
            "warning unchecked: the constraint `EXAMPLE:HILLS(1.0)` is not checked: it is attached to `{to}`"
        );
        assert_finds(&structures, &lagoon(), &[&expected]);
        assert_finds(&structures, &rain("", ""), &[]);
        assert_eq!(input.warnings(), [""; 0]);
        let calendar = input.replace("CubeRegion", "ReleaseCalendar");
        assert_finds(&calendar.strict(), &lagoon(), &[]);
    }
    assert_finds(&attached("Metadataflow").strict(), &lagoon(), &[]);
}

#[test]
fn the_removal_of_prefixes_is_named_as_unchecked() {
    let with = |word| {
        let selection = format!("'STATION' removePrefix='{word}'>");
        constrained().replace("'STATION'>", &selection).strict()
    };
    let expected = ["warning unchecked: the `removePrefix`", "error constraint"];
    assert_finds(&with("true"), &lagoon(), &expected);
    assert_finds(&with("false"), &lagoon(), &expected[1..]);
}

#[test]
fn a_range_of_time_for_an_attribute_is_named_as_unchecked() {
    let range =
        "<Attribute id='GAUGE'><TimeRange><AfterPeriod>2020</AfterPeriod></TimeRange></Attribute>";
    let data = of_dataflow(&ridge("GAUGE='1999'", ""));
    let expected = ["warning unchecked: the range of time", "error constraint"];
    assert_finds(&excluding(range).strict(), &data, &expected[..1]);
    let allowing = constrained().replace("</CubeRegion>", &format!("{range}</CubeRegion>"));
    assert_finds(&allowing.strict(), &data, &expected[..1]);
    assert_finds(&allowing.strict(), &lagoon(), &expected);
}

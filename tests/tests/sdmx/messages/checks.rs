//! What `validate` finds, and what tolerance lets pass.

use venetian::sdmx::{Format, Reading};

use super::{assert_finds, cells, convert, edit, findings, rain, ridge, specific, table};
use crate::{Input, V2_1};

fn good() -> String {
    rain(
        "",
        &ridge(
            "",
            r#"<Obs TIME_PERIOD="2023" OBS_VALUE="1"/><Obs TIME_PERIOD="2024" OBS_VALUE="2"/>"#,
        ),
    )
}

#[test]
fn a_slip_is_an_error_and_under_tolerance_a_warning_that_drops_no_row() {
    let (strict, tolerant) = (Input::rainfall().strict(), Input::rainfall().tolerant());
    assert_finds(&strict, &good(), &[]);
    for (old, new, finding) in [
        ("RIDGE", "MOON", "enumeration: invalid value of `STATION`"),
        (
            r#"VALUE="1""#,
            r#"VALUE="n/a""#,
            "datatype: invalid value of `OBS_VALUE`",
        ),
        (r#"VALUE="1""#, r#"VALUE="1.25""#, "digits"),
        ("\"2023", "\"spring", "datatype: invalid period"),
        ("\"2023", "\"2023-Q1", "datatype: invalid period"),
        (
            "\"2023",
            "\"2024",
            "duplicate: the observation \"A.RIDGE.2024\"",
        ),
        (
            "\"1\"/>",
            "\"1\"/></Series><Series FREQ='A' STATION='RIDGE'>",
            "duplicate: the series \"A.RIDGE\"",
        ),
        (
            r#"FREQ="A""#,
            "",
            "key-field: the key has no value for FREQ",
        ),
        (
            r#"TIME_PERIOD="2023""#,
            "",
            "key-field: the key has no value for TIME_PERIOD",
        ),
        (
            "<Obs ",
            "<Obs COLOUR='red' ",
            "structure: `EXAMPLE:RAINFALL(1.0)` has no component \"COLOUR\"",
        ),
        (
            "<Obs ",
            "<Obs GAUGE='Funnel' ",
            "structure: `GAUGE` on the wrong level",
        ),
        (
            "<Series ",
            "<Series UNIT='MM' ",
            "structure: `UNIT` on the wrong level",
        ),
        (
            "Observation=\"TIME_PERIOD",
            "Observation=\"AllDimensions",
            "structure: the message announces",
        ),
        (
            "Observation=\"TIME_PERIOD",
            "Observation=\"STATION",
            "structure: the message announces",
        ),
        (
            "id=\"RAINFALL",
            "id=\"SNOWFALL",
            "structure: the data is for the data structure",
        ),
        ("structureRef=\"S", "structureRef=\"X", "dangling-reference"),
        (
            "m:DataSet",
            "d:DataSet",
            "unexpected-element: data set in the wrong namespace",
        ),
        (
            "m:DataSet",
            "DataSet",
            "unexpected-element: data set in the wrong namespace",
        ),
        (
            "</m:Header>",
            "</m:Header><m:DataSet xsi:nil='true'/>",
            "xsi-nil",
        ),
        (
            "ss:dataScope",
            "action='Append' ss:dataScope",
            "unexpected-attribute",
        ),
        (
            "ss:dataScope",
            "ss:action='Infomation' ss:dataScope",
            "enumeration",
        ),
        ("<m:Test>true</m:Test>", "", "missing-element"),
        ("</Series>", "<Note/></Series>", "unexpected-element"),
    ] {
        let data = edit(&good(), old, new);
        assert!(
            findings(&strict, &data)[0].starts_with(&format!("error {finding}")),
            "{new}: {:?}",
            findings(&strict, &data)
        );
        assert!(
            findings(&tolerant, &data)[0].starts_with(&format!("warning {finding}")),
            "{new}"
        );
        assert_eq!(table(&tolerant, &data).len(), 2, "{new}");
    }
}

#[test]
fn tolerance_ends_where_data_would_be_lost_or_changed() {
    let tolerant = Input::rainfall().tolerant();
    let deletion = rain("ss:action='Delete'", &ridge("", ""));
    for (data, old, new) in [
        (good(), "<Obs ", "<Reading "),
        (good(), "Series", "Row"),
        (good(), "\"1\"/>", "\"1\">3</Obs>"),
        (good(), "<Obs ", "<Obs FREQ='M' "),
        (good(), "ss:dataScope", "xsi:nil='true' ss:dataScope"),
        (good(), "ss:dataScope", "ss:action='Remove' ss:dataScope"),
        (deletion.clone(), r#"FREQ="A""#, ""),
        (deletion.clone(), r#"FREQ="A""#, "FREQ=''"),
        (deletion.clone(), "<Series ", "<Series GAGE='x' "),
        (deletion, "</Series>", "<Note/></Series>"),
    ] {
        assert!(
            findings(&tolerant, &edit(&data, old, new))
                .iter()
                .any(|it| it.starts_with("error")),
            "{new}"
        );
    }
}

#[test]
fn generic_data_is_checked_by_the_structure() {
    let (strict, tolerant) = (Input::rainfall().strict(), Input::rainfall().tolerant());
    let generic = convert(&strict, &[&good()], Format::Generic, false).0;
    let report = strict
        .validate(edit(&generic, "RIDGE", "MOON").as_bytes())
        .unwrap();
    assert_eq!(
        report.violations()[0].path,
        "/GenericData/DataSet[1]/Series[1]/SeriesKey/Value[2]"
    );
    assert_finds(
        &strict,
        &edit(&generic, "\"STATION", "\"FREQ"),
        &["error duplicate", "error enumeration", "error key-field"],
    );
    let as_attributes = edit(&generic, "generic:SeriesKey", "generic:Attributes");
    assert!(
        findings(&strict, &as_attributes)
            .iter()
            .any(|it| it.contains("stands among the attributes"))
    );
    let misspelt = edit(&generic, "ObsDimension ", "ObsDimension id='TIME_PEROID' ");
    assert_finds(&strict, &misspelt, &["error structure"]);
    assert_eq!(table(&tolerant, &misspelt), table(&strict, &generic));
}

#[test]
fn what_is_not_checked_is_named_however_many_warnings_there_are() {
    let structures = Input::rainfall()
        .remove(r#"<s:Codelist agencyID="EXAMPLE" id="CL_STATUS""#)
        .tolerant();
    let slips: String = (1700..1900)
        .map(|year| format!("<Obs TIME_PERIOD='{year}' OBS_VALUE='x'/>"))
        .collect();
    let data = rain(
        "",
        &ridge("", &(slips + "<Obs TIME_PERIOD='2024' OBS_STATUS='?'/>")),
    );
    let last = findings(&structures, &data).pop().unwrap();
    assert!(
        last.starts_with("warning unchecked: the values of `OBS_STATUS` are not checked"),
        "{last}"
    );
}

#[test]
fn an_attribute_without_a_relationship_needs_tolerance() {
    let input = Input::rainfall().replace(
        "<s:AttributeRelationship><s:None/></s:AttributeRelationship>",
        "",
    );
    let data = edit(&good(), "<Series ", "<Series UNIT='MM' ");
    assert!(input.strict().validate(data.as_bytes()).is_err() && input.derive().is_err());
    assert_eq!(table(&input.tolerant(), &data)[0], "I,A,RIDGE,2023,1,MM,,");
    assert_eq!(input.with(|it| it.tolerant(true)).warnings().len(), 1);
}

/// Rainfall with a second structure, a dataflow, an agreement, and a constraint on the dataflow.
fn registry() -> Input {
    let reference = |id| format!(r#"<Ref agencyID="EXAMPLE" id="{id}" version="1.0"/>"#);
    let mut input = Input::rainfall();
    input.texts.extend(Input::traffic().texts);
    input.texts.push(format!(
        r#"<Structure xmlns="{V2_1}/structure">
        <Dataflow agencyID="EXAMPLE" id="RAIN" version="1.0"><Structure>{}</Structure></Dataflow>
        <ProvisionAgreement agencyID="EXAMPLE" id="DEAL" version="1.0"><StructureUsage>{flow}</StructureUsage></ProvisionAgreement>
        <ContentConstraint agencyID="EXAMPLE" id="HILLS" version="1.0" type="Allowed">
        <ConstraintAttachment><Dataflow>{flow}</Dataflow></ConstraintAttachment>
        <CubeRegion><KeyValue id="STATION"><Value>RIDGE</Value></KeyValue></CubeRegion>
        <CubeRegion include="false"><KeyValue id="TIME_PERIOD"><Value>1999</Value></KeyValue></CubeRegion>
        </ContentConstraint></Structure>"#,
        reference("RAINFALL"),
        flow = reference("RAIN"),
    ));
    input
}

fn named(element: &str, id: &str) -> String {
    let data = edit(&good(), "c:Structure>", &format!("c:{element}>"));
    edit(&data, "id=\"RAINFALL", &format!("id=\"{id}"))
}

#[test]
fn the_header_picks_the_structure() {
    let structures = registry().strict();
    for (data, lead) in [
        (good(), "datastructure,EXAMPLE:RAINFALL(1.0),I,"),
        (
            named("StructureUsage", "RAIN"),
            "dataflow,EXAMPLE:RAIN(1.0),I,",
        ),
        (
            named("ProvisionAgrement", "DEAL"),
            "dataprovision,EXAMPLE:DEAL(1.0),I,",
        ),
    ] {
        assert_finds(&structures, &data, &[]);
        assert_eq!(table(&structures, &data).len(), 2);
        assert!(
            convert(&structures, &[&data], Format::Csv, false)
                .0
                .contains(lead)
        );
    }
    let unknown = edit(
        &named("StructureUsage", "OTHER"),
        "EXAMPLE:RAINFALL",
        "EXAMPLE:OTHER",
    );
    assert_finds(
        &Input::rainfall().strict(),
        &unknown,
        &["warning structure: the data is for the dataflow"],
    );
    assert!(
        structures
            .validate(unknown.as_bytes())
            .unwrap_err()
            .to_string()
            .contains("several could be meant")
    );

    let xsd = registry()
        .with(|it| it.id("EXAMPLE:RAIN"))
        .derive()
        .unwrap();
    assert!(
        xsd.namespace
            .ends_with("Dataflow=EXAMPLE:RAIN(1.0):ObsLevelDim:TIME_PERIOD")
    );
    assert!(
        xsd.warnings[0]
            .message()
            .contains("does not apply the constraint `EXAMPLE:HILLS(1.0)`")
    );
}

#[test]
fn a_constraint_holds_where_the_data_claims_it() {
    let structures = registry().strict();
    let unclaimed = named("StructureUsage", "RAIN");
    let claimed = edit(&unclaimed, "Scope=\"DataStructure", "Scope=\"Dataflow");
    assert_finds(&structures, &claimed, &[]);
    for (old, new) in [("RIDGE", "LAGOON"), ("\"2023", "\"1999-05")] {
        assert_finds(&structures, &edit(&unclaimed, old, new), &[]);
        assert_finds(
            &structures,
            &edit(&claimed, old, new),
            &["error constraint"],
        );
    }
}

#[test]
fn a_region_sees_the_attributes_that_a_series_inherits() {
    let both = "<KeyValue id='STATION'><Value>RIDGE</Value></KeyValue>\
        <Attribute id='UNIT'><Value>IN</Value></Attribute>";
    let mut input = registry();
    let last = input.texts.last_mut().unwrap();
    *last = edit(
        last,
        r#"<KeyValue id="TIME_PERIOD"><Value>1999</Value></KeyValue>"#,
        both,
    );
    let data = |unit: &str| {
        let claim = format!("Scope=\"Dataflow\" UNIT='{unit}'");
        edit(
            &named("StructureUsage", "RAIN"),
            "Scope=\"DataStructure\"",
            &claim,
        )
    };
    assert_finds(&input.strict(), &data("MM"), &[]);
    assert_finds(&input.strict(), &data("IN"), &["error constraint"]);
}

#[test]
fn updates_keep_two_dataflows_apart_however_they_are_named() {
    let structures = registry().strict();
    let valued =
        |data: String, value: &str| edit(&data, "VALUE=\"1\"", &format!("VALUE='{value}'"));
    let bare = valued(good(), "7");
    let rain = valued(named("StructureUsage", "RAIN"), "8");
    let deal = valued(named("ProvisionAgrement", "DEAL"), "8");
    let other = valued(named("StructureUsage", "OTHER"), "9");
    for (messages, values, warnings) in [
        (&[&*bare, &rain, &other][..], &["8", "9"][..], 0),
        (&[&other, &deal], &["9", "8"], 0),
        (&[&bare, &deal, &rain], &["8"], 0),
        (&[&rain, &other, &bare], &["7", "9"], 1),
    ] {
        let (csv, said) = convert(&structures, messages, Format::Csv, true);
        let rows = cells(&csv);
        let found = rows
            .iter()
            .filter_map(|row| row.strip_prefix("I,A,RIDGE,2023,"));
        assert_eq!(Vec::from_iter(found.map(|rest| &rest[..1])), values);
        assert_eq!(said.len(), warnings, "{said:?}");
    }
}

#[test]
fn two_structures_share_a_table() {
    let traffic = specific(
        "PORT:TRAFFIC",
        "AllDimensions",
        "",
        r#"<Obs PORT="VCE" FLOW="IN" MEASURE="SHIPS" TIME_PERIOD="2024" OBS_VALUE="7"/>"#,
    );
    let structures = registry().strict();
    let csv = convert(&structures, &[&good(), &traffic], Format::Csv, false).0;
    assert!(csv.starts_with(
        "STRUCTURE,STRUCTURE_ID,ACTION,FREQ,STATION,TIME_PERIOD,PORT,FLOW,MEASURE,OBS_VALUE,UNIT,"
    ));
    assert!(cells(&csv)[2].starts_with("I,,,2024,VCE,IN,SHIPS,7,"));
    let xml = convert(
        &structures,
        &[&good(), &traffic],
        Format::StructureSpecific,
        false,
    )
    .0;
    assert_eq!(convert(&structures, &[&xml], Format::Csv, false).0, csv);
}

#[test]
fn errors_end_at_their_limit() {
    let mut limits = venetian::Limits::default();
    limits.errors = 2;
    let structures = Input::rainfall()
        .load(Reading::new().limits(limits))
        .unwrap();
    let data = rain("", &ridge("", &"<Obs/>".repeat(9)));
    assert_finds(
        &structures,
        &data,
        &["error key-field", "error key-field", "error limit"],
    );
}

#[test]
fn an_attribute_may_share_a_dimension_s_id_under_tolerance() {
    let input = Input::key_family().replace(
        r#"Attribute concept="FORMAT""#,
        r#"Attribute concept="PORT""#,
    );
    let key = r#"<g:Value concept="FREQ" value="A"/><g:Value concept="PORT" value="VCE"/><g:Value concept="KIND" value="S"/>"#;
    let set = format!(
        r#"<m:DataSet><g:KeyFamilyRef>TRAFFIC</g:KeyFamilyRef><g:Series><g:SeriesKey>{key}</g:SeriesKey>
        <g:Attributes><g:Value concept="PORT" value="Old"/></g:Attributes><g:Obs><g:Time>2024</g:Time></g:Obs></g:Series></m:DataSet>"#
    );
    let data = super::old("GenericData", "Update", &set);
    assert!(input.strict().validate(data.as_bytes()).is_err());
    assert_eq!(table(&input.tolerant(), &data), ["A,A,VCE,S,2024,,,,Old,"]);
}

#[test]
fn no_attribute_is_passed_over_in_silence() {
    let (strict, tolerant) = (Input::rainfall().strict(), Input::rainfall().tolerant());
    let generic = |data: &str| convert(&strict, &[data], Format::Generic, false).0;
    let deletion = rain("ss:action='Delete'", "");
    for (data, tag, attribute, row) in [
        (good(), "<m:DataSet", "d:UNIT", "I,A,RIDGE,2023,1,MM,,"),
        (
            generic(&good()),
            "<message:DataSet",
            "UNIT",
            "I,A,RIDGE,2023,1,MM,,",
        ),
        (deletion.clone(), "<m:DataSet", "d:UNIT", "D,,,,,MM,,"),
        (generic(&deletion), "<message:DataSet", "UNIT", "D,,,,,MM,,"),
    ] {
        let data = edit(&data, tag, &format!("{tag} {attribute}='MM'"));
        assert_finds(&strict, &data, &["error unexpected-attribute"]);
        assert_eq!(table(&tolerant, &data)[0], row);
        let without_schema = edit(&data, "v2_1", "v3_0");
        let expected = ["warning unchecked", "error unexpected-attribute"];
        assert_finds(&strict, &without_schema, &expected);
    }
    let late = "</m:DataSet><m:Header><m:DataSetAction>Delete</m:DataSetAction></m:Header>";
    for (data, old, new) in [
        (generic(&good()), "ObsValue ", "ObsValue OBS_STATUS='E' "),
        (generic(&good()), "ObsValue value", "ObsValue Value"),
        (
            generic(&good()),
            "<generic:SeriesKey",
            "<generic:SeriesKey GAUGE='Pot'",
        ),
        (
            good(),
            "\"1\"/>",
            "\"1\"><Comp id='OBS_STATUS' value='E'/></Obs>",
        ),
        (good(), "<m:DataSet", "<m:DataSet ss:Action='Delete'"),
        (good(), "<m:DataSet", "<m:DataSet acton='Delete'"),
        (
            good(),
            "<m:DataSet",
            "<m:DataSet action='Append' ss:action='Delete'",
        ),
        (good(), "</m:DataSet>", late),
        (deletion, "<m:DataSet", "<m:DataSet d:UNTI='MM'"),
    ] {
        for version in ["v2_1", "v3_0"] {
            let found = findings(&tolerant, &edit(&data, old, new).replace("v2_1", version));
            assert!(found.iter().any(|it| it.starts_with("error")), "{new}");
        }
    }
    let started = edit(
        &generic(&good()),
        "ObsValue ",
        "ObsValue startTime='2023-01-01T00:00:00' ",
    );
    let left_out = "warning unrepresentable: the attribute \"startTime\" is left out";
    assert_finds(
        &strict,
        &edit(&started, "v2_1", "v3_0"),
        &["warning unchecked", left_out],
    );
}

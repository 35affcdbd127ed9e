//! The variants of a 2.1 data structure.

use crate::{Input, check, data_message};

const GROUPS: &str = r#"<Group xsi:type="t:ByPort" type="ByPort" PORT="VCE" AUTHORITY="a"/>
    <Group xsi:type="t:ByFlow" FLOW="IN" MEASURE="SHIPS" METHOD="m"/>"#;
const SERIES: &str = r#"<Series PORT="MUG" FLOW="OUT" MEASURE="TONNES" BERTHS="4" REPORTING_YEAR_START_DAY="--04-01">
    <Obs TIME_PERIOD="2024" OBS_VALUE="1.5" BREAK="b" STATUS="s"/></Series>"#;

#[test]
fn snapshots() {
    for (name, variant) in [
        ("time_series", "TIME_PERIOD"),
        ("cross_section", "PORT"),
        ("flat", "AllDimensions"),
        ("explicit", "MEASURE:explicit"),
    ] {
        insta::assert_snapshot!(name, Input::traffic().variant(variant).text());
    }
}

#[test]
fn time_series_put_each_component_on_its_level() {
    check(
        &Input::traffic().schema(),
        &data_message(r#"SOURCE="s""#, &format!("{GROUPS}{SERIES}")),
        &[
            (r#"PORT="MUG""#, r#"PORT="ROM""#),
            (r#"PORT="MUG""#, ""),
            (r#"PORT="VCE""#, ""),
            (r#"FLOW="OUT""#, r#"FLOW="VCE""#),
            (r#"TIME_PERIOD="2024""#, ""),
            (r#"type="ByPort""#, r#"type="ByFlow""#),
            (r#"xsi:type="t:ByFlow""#, ""),
            ("AUTHORITY=", "METHOD="),
            ("BERTHS=", "METHOD="),
            ("BERTHS=", "BREAK="),
            ("BERTHS=", "SOURCE="),
            (r#"BERTHS="4""#, r#"TIME_PERIOD="2024""#),
            (r#"STATUS="s""#, r#"BERTHS="4""#),
            (r#"STATUS="s""#, r#"REPORTING_YEAR_START_DAY="--04-01""#),
            (r#"SOURCE="s""#, r#"REPORTING_YEAR_START_DAY="--04-01""#),
            (r#"METHOD="m""#, r#"REPORTING_YEAR_START_DAY="--04-01""#),
        ],
    );
}

#[test]
fn another_dimension_takes_its_attributes_to_the_observation() {
    let series = r#"<Series FLOW="IN" MEASURE="SHIPS" TIME_PERIOD="2024" BREAK="b"><Obs PORT="VCE" BERTHS="4"/></Series>"#;
    check(
        &Input::traffic().variant("PORT").schema(),
        &data_message("", series),
        &[
            (r#"PORT="VCE""#, ""),
            (r#"TIME_PERIOD="2024""#, ""),
            (r#"TIME_PERIOD="2024""#, r#"TIME_PERIOD="2024-01""#),
            (r#"BREAK="b""#, r#"BERTHS="4""#),
            (r#"BERTHS="4""#, r#"TIME_PERIOD="2024""#),
            (r#"BERTHS="4""#, r#"type="SHIPS""#),
        ],
    );
}

#[test]
fn flat_observations_have_every_dimension() {
    let obs =
        r#"<Obs PORT="VCE" FLOW="IN" MEASURE="SHIPS" TIME_PERIOD="2024" BERTHS="4" BREAK="b"/>"#;
    let faults = [
        (r#"TIME_PERIOD="2024""#, ""),
        (r#"FLOW="IN""#, ""),
        ("BREAK=", "METHOD="),
        (obs, SERIES),
    ];
    check(
        &Input::traffic().variant("AllDimensions").schema(),
        &data_message("", obs),
        &faults,
    );
}

#[test]
fn explicit_measures_have_their_own_types() {
    let series = r#"<Series PORT="VCE" FLOW="IN" TIME_PERIOD="2024">
        <Obs xsi:type="t:SHIPS" type="SHIPS" OBS_VALUE="7"/><Obs xsi:type="t:TONNES" OBS_VALUE="1.5"/></Series>"#;
    let faults = [
        (r#""7""#, r#""7.5""#),
        (r#""7""#, r#""-7""#),
        ("1.5", "much"),
        (r#"type="SHIPS""#, r#"type="TONNES""#),
        (r#"xsi:type="t:TONNES""#, ""),
    ];
    let input = Input::traffic().variant("MEASURE:explicit");
    check(&input.schema(), &data_message("", series), &faults);
    // An integer is no restriction of a double.
    let unrelated = input.replace(r#"textType="Decimal""#, r#"textType="Double""#);
    check(&unrelated.schema(), &data_message("", series), &faults);
}

#[test]
fn a_lone_group_needs_no_xsi_type_and_without_one_there_is_no_element() {
    let one = Input::traffic()
        .remove(r#"<s:Group id="ByFlow""#)
        .remove("<s:AttachmentGroup");
    let group = r#"<Group PORT="VCE" AUTHORITY="a"/>"#;
    let document = data_message("", &format!("{group}{SERIES}"));
    check(
        &one.schema(),
        &document,
        &[("AUTHORITY=", "type="), (r#"PORT="VCE""#, "")],
    );

    let none = one
        .replace(r#"<s:Group><Ref id="ByPort"/></s:Group>"#, "<s:None/>")
        .remove("<s:Group ");
    let with_group = format!("{group}<Series ");
    check(
        &none.schema(),
        &data_message(r#"AUTHORITY="a""#, SERIES),
        &[("<Series ", &with_group)],
    );
}

#[test]
fn a_structure_without_time_is_flat_by_default() {
    let input = Input::traffic()
        .remove("<s:TimeDimension")
        .remove(r#"<s:Dimension><Ref id="TIME_PERIOD""#);
    assert!(
        input
            .derive()
            .unwrap()
            .namespace
            .ends_with(":ObsLevelDim:AllDimensions")
    );
    let obs = r#"<Obs PORT="VCE" FLOW="IN" MEASURE="SHIPS"/>"#;
    check(
        &input.schema(),
        &data_message("", obs),
        &[("<Obs ", r#"<Obs TIME_PERIOD="2024" "#)],
    );
}

#[test]
fn a_variant_must_fit_the_structure() {
    let error = |variant| Input::traffic().variant(variant).error();
    assert_eq!(
        error("port"),
        "`PORT:TRAFFIC(1.0)` has no dimension `port`; it has PORT, FLOW, MEASURE, TIME_PERIOD (did you mean `PORT`?)"
    );
    assert_eq!(
        error("PORT:explicit"),
        "`PORT` cannot have explicit measures: the measure dimension is `MEASURE`"
    );
    assert!(error("compact").starts_with("SDMX 2.1 has no variant `compact`"));
    let error = Input::key_family().variant("AllDimensions").error();
    assert!(error.starts_with("the structure needs the folder of the SDMX 2.1 schemas"));
}

#[test]
fn names_of_our_choice_give_way_and_prescribed_ones_must_differ() {
    let input = Input::traffic().replace("CL_PORT", "ByPort");
    assert!(
        input
            .text()
            .contains(r#"<xs:simpleType name="Codelist.PORT.ByPort.1.0">"#)
    );
    check(
        &input.schema(),
        &data_message("", SERIES),
        &[("MUG", "ROM")],
    );

    let error = |id| Input::traffic().replace("ByPort", id).error();
    assert!(
        error("SeriesType").ends_with("gives the name `SeriesType` to this and to something else")
    );
    assert!(
        error("1st")
            .ends_with("`1st` must become a name in the schema, but XML does not allow it as one")
    );
}

#[test]
fn a_dimension_can_be_called_type_outside_groups() {
    let input = Input::traffic().replace(r#"id="FLOW""#, r#"id="type""#);
    assert!(
        input
            .error()
            .ends_with("gives the name `type` to this and to something else")
    );
    let input = input.remove("<s:GroupDimension><s:DimensionReference><Ref id=\"type\"");
    let obs = r#"<Obs PORT="VCE" type="IN" MEASURE="SHIPS" TIME_PERIOD="2024"/>"#;
    check(
        &input.variant("AllDimensions").schema(),
        &data_message("", obs),
        &[(r#""IN""#, r#""UP""#)],
    );
}

#[test]
fn an_attribute_that_changes_with_time_ignores_its_attachment_groups() {
    let input = Input::traffic().replace(
        "<s:AttachmentGroup>",
        r#"<s:Dimension><Ref id="TIME_PERIOD"/></s:Dimension><s:AttachmentGroup>"#,
    );
    let content = GROUPS.replace(r#" METHOD="m""#, "") + &SERIES.replace("BREAK=", "METHOD=");
    let on_group = (r#"FLOW="IN""#, r#"FLOW="IN" METHOD="m""#);
    check(&input.schema(), &data_message("", &content), &[on_group]);
}

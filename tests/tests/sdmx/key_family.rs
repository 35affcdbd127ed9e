//! The formats of a 1.0 key family.

use crate::{Input, check};

fn message(root: &str, content: &str) -> String {
    format!(
        r#"<m:{root} xmlns:m="http://www.SDMX.org/resources/SDMXML/schemas/v1_0/message" xmlns="urn:t">
        <m:Header><m:ID>T</m:ID><m:Test/><m:Prepared>2025-01-01</m:Prepared><m:Sender id="T"/></m:Header>
        <DataSet SOURCE="s">{content}</DataSet></m:{root}>"#
    )
}

const COMPACT: &str = r#"<ByPort PORT="MUG" AUTHORITY="abc"/>
    <Series FREQ="A" PORT="VCE" KIND="S" FORMAT="P1Y"><Obs TIME="2024" VALUE="1e3" DRAUGHT="12.5"/><Obs/></Series>"#;
const SERIES: &str = r#"<Series FORMAT="P1Y"><Key><FREQ>A</FREQ><PORT>VCE</PORT><KIND>S</KIND></Key>
    <Obs><TIME>2024</TIME><VALUE>3</VALUE></Obs></Series>"#;

#[test]
fn snapshots() {
    for variant in ["compact", "utility", "cross"] {
        insta::assert_snapshot!(variant, Input::key_family().variant(variant).text());
    }
}

#[test]
fn compact_is_the_default() {
    let faults = [
        ("VCE", "ROM"),
        (r#"PORT="MUG""#, ""),
        (r#"KIND="S""#, ""),
        (r#"FORMAT="P1Y""#, ""),
        ("P1Y", "P100Y"),
        ("abc", "ab"),
        ("abc", "abcd"),
        ("12.5", "1.25"),
        ("12.5", "1234"),
        ("2024", "2024-Q1"),
        ("DRAUGHT=", "SOURCE="),
    ];
    check(
        &Input::key_family().schema(),
        &message("CompactData", COMPACT),
        &faults,
    );
}

#[test]
fn a_fixed_number_has_exactly_its_digits() {
    let schema = Input::key_family()
        .replace(r#""Num""#, r#""NumFixed""#)
        .schema();
    let document = message("CompactData", &COMPACT.replace("12.5", "-02.5"));
    check(&schema, &document, &[("-02.5", "2.5"), ("-02.5", "002.5")]);
}

#[test]
fn utility_requires_what_is_mandatory() {
    let input = Input::key_family().variant("utility");
    let group = format!(r#"<ByPort AUTHORITY="abc">{SERIES}</ByPort>"#);
    let faults = [
        (r#"AUTHORITY="abc""#, ""),
        ("<FREQ>A</FREQ>", ""),
        ("<VALUE>3</VALUE>", ""),
        ("VCE", "ROM"),
        (&group, SERIES),
    ];
    check(&input.schema(), &message("UtilityData", &group), &faults);

    let ungrouped = input.remove("<s:Group ").remove("<s:AttachmentGroup");
    check(
        &ungrouped.schema(),
        &message("UtilityData", SERIES),
        &[(SERIES, "")],
    );
    assert_eq!(
        ungrouped.warnings(),
        ["`AUTHORITY` is attached to nothing in the utility format, so data cannot give it"]
    );
}

#[test]
fn cross_sectional_measures_carry_their_own_attributes() {
    let content = r#"<Group time="2024" FREQ="A" AUTHORITY="abc"><Section FORMAT="P1Y">
        <SHIPS PORT="VCE" value="7" DRAUGHT="9"/><TONNES PORT="VCE" value="1.5"/></Section></Group>"#;
    let faults = [
        ("VCE", "ROM"),
        ("<TONNES ", r#"<TONNES DRAUGHT="9" "#),
        ("FORMAT=", "SOURCE="),
        ("<SHIPS ", r#"<SHIPS KIND="S" "#),
    ];
    let input = Input::key_family().variant("cross");
    check(
        &input.schema(),
        &message("CrossSectionalData", content),
        &faults,
    );
    assert_eq!(input.clone().replace(">S<", ">SHIPS<").text(), input.text());
}

#[test]
fn without_measures_the_primary_one_is_the_observation() {
    let input = Input::key_family()
        .variant("cross")
        .remove("<s:CrossSectionalMeasure")
        .remove("<s:AttachmentMeasure");
    let content = r#"<Section><VALUE PORT="VCE" VALUE="7" value="7" DRAUGHT="9"/></Section>"#;
    check(
        &input.schema(),
        &message("CrossSectionalData", content),
        &[("<VALUE ", "<SHIPS ")],
    );
    assert_eq!(
        input.warnings(),
        ["`KIND` is attached to nothing in the cross format, so data cannot give it"]
    );
}

#[test]
fn a_code_list_of_the_own_agency_goes_first() {
    let foreign =
        r#"<CodeLists><s:CodeList id="CL_PORT" agency="AIR"><s:Code value="FCO"/></s:CodeList>"#;
    let both = Input::key_family().replace("<CodeLists>", foreign);
    assert_eq!(both.text(), Input::key_family().text());
    let only_foreign = both.remove(r#"<s:CodeList id="CL_PORT" agency="PORT""#);
    assert!(only_foreign.text().contains("FCO"));
}

//! One view of every version and format.

use venetian::sdmx::{DataError, Format};

use super::{assert_finds, convert, edit, old, rain, ridge, specific, table};
use crate::Input;

const COMPACT: &str = r#"<DataSet SOURCE="Log"><Series FREQ="A" PORT="VCE" KIND="S" FORMAT="P1Y">
    <Obs TIME="2023" VALUE="07" DRAUGHT="9.5"/><Obs TIME="2024" VALUE="8"/></Series><ByPort PORT="VCE" AUTHORITY="APV"/></DataSet>"#;

const ROWS: [&str; 2] = [
    "A,A,VCE,S,2023,07,Log,APV,P1Y,9.5",
    "A,A,VCE,S,2024,8,Log,APV,P1Y,",
];

#[test]
fn the_formats_of_key_families_give_the_same_rows() {
    let value = |id, value| format!(r#"<g:Value concept="{id}" value="{value}"/>"#);
    let attribute = |id, text| format!("<g:Attributes>{}</g:Attributes>", value(id, text));
    let key = [value("FREQ", "A"), value("PORT", "VCE"), value("KIND", "S")].concat();
    let generic = format!(
        r#"<m:DataSet><g:KeyFamilyRef>TRAFFIC</g:KeyFamilyRef>{}<g:Group type="ByPort">{}<g:Series>
        <g:SeriesKey>{key}</g:SeriesKey>{}<g:Obs><g:Time> 2023 </g:Time><g:ObsValue value="07"/>{}</g:Obs>
        <g:Obs><g:Time>2024</g:Time><g:ObsValue value="8"/></g:Obs></g:Series></g:Group></m:DataSet>"#,
        attribute("SOURCE", "Log"),
        attribute("AUTHORITY", "APV"),
        attribute("FORMAT", "P1Y"),
        attribute("DRAUGHT", "9.5"),
    );
    let utility = r#"<DataSet SOURCE="Log"><ByPort AUTHORITY="APV"><Series FORMAT="P1Y">
        <Key><FREQ>A</FREQ><PORT>VCE</PORT><KIND>S</KIND></Key><Obs DRAUGHT="9.5"><TIME>2023</TIME><VALUE>07</VALUE></Obs>
        <Obs><TIME>2024</TIME><VALUE>8</VALUE></Obs></Series></ByPort></DataSet>"#;
    let cross = r#"<DataSet SOURCE="Log">
        <Group FREQ="A" time="2023" AUTHORITY="APV"><Section FORMAT="P1Y"><SHIPS PORT="VCE" value="07" DRAUGHT="9.5"/></Section></Group>
        <Group FREQ="A" time="2024" AUTHORITY="APV"><Section FORMAT="P1Y"><SHIPS PORT="VCE" value="8"/></Section></Group></DataSet>"#;
    let structures = Input::key_family().strict();
    let grouped = edit(&generic, "m:DataSet", "g:DataSet");
    for (root, content) in [
        ("CompactData", COMPACT),
        ("GenericData", &generic),
        ("UtilityData", utility),
        ("CrossSectionalData", cross),
        ("MessageGroup", COMPACT),
        ("MessageGroup", &grouped),
        ("MessageGroup", utility),
        ("MessageGroup", cross),
    ] {
        let data = old(root, "Update", content);
        assert_finds(&structures, &data, &[]);
        assert_eq!(table(&structures, &data), ROWS, "{root}");
        let later = edit(&data, "v1_0", "v2_0");
        assert_finds(
            &structures,
            &later,
            &["warning unchecked: the message is not checked by its schema"],
        );
        assert_eq!(table(&structures, &later), ROWS, "{root}");
    }
}

#[test]
fn a_key_family_of_2_0_is_a_structure() {
    let family = Input::key_family()
        .replace("v1_0", "v2_0")
        .replace("concept=", "conceptRef=")
        .replace(" agency=", " agencyID=");
    let family = family
        .replace(r#"TextType="AlphaFixed" length"#, "maxLength")
        .replace(r#"TextType="AlphaNum" length"#, "maxLength");
    let structures = family
        .replace(r#"TextType="Num" length="3""#, r#"textType="Decimal""#)
        .strict();
    let data = edit(&old("CompactData", "Append", COMPACT), "v1_0", "v2_0");
    assert_eq!(table(&structures, &data), ROWS);
    assert_finds(
        &structures,
        &edit(&data, "APV", "LONG"),
        &[
            "warning unchecked: the message",
            "warning unchecked: the values of `SOURCE`",
            "error length",
        ],
    );

    let (xml, warnings) = convert(
        &structures,
        &[&edit(&data, "\"2023", "\"2023-B2")],
        Format::StructureSpecific,
        false,
    );
    assert!(xml.contains(r#"TIME_PERIOD="2023-S2""#));
    assert_eq!(
        warnings,
        ["periods are spelt as SDMX 2.1 demands, such as 2023-S2 for 2023-B2"]
    );
}

#[test]
fn every_layout_of_2_1_inherits_from_groups() {
    let groups = r#"<Group xsi:type="d:ByPort" PORT="VCE" AUTHORITY="APV"/><Group type="ByFlow" FLOW="IN" MEASURE="SHIPS" METHOD="Count"/>"#;
    let structures = Input::traffic().strict();
    for (at_observation, content) in [
        (
            "TIME_PERIOD",
            r#"<Series PORT="VCE" FLOW="IN" MEASURE="SHIPS" BERTHS="4"><Obs TIME_PERIOD="2024" OBS_VALUE="7"/></Series>"#,
        ),
        (
            "PORT",
            r#"<Series FLOW="IN" MEASURE="SHIPS" TIME_PERIOD="2024"><Obs PORT="VCE" BERTHS="4" OBS_VALUE="7"/></Series>"#,
        ),
        (
            "AllDimensions",
            r#"<Obs PORT="VCE" FLOW="IN" MEASURE="SHIPS" BERTHS="4" TIME_PERIOD="2024" OBS_VALUE="7"/>"#,
        ),
    ] {
        let data = specific(
            "PORT:TRAFFIC",
            at_observation,
            r#"SOURCE="Log""#,
            &format!("{groups}{content}"),
        );
        assert_finds(&structures, &data, &[]);
        assert_eq!(
            table(&structures, &data),
            ["I,VCE,IN,SHIPS,2024,7,Log,APV,Count,4,,,"]
        );
    }
}

#[test]
fn an_explicit_measure_has_its_own_representation() {
    let series = r#"<Series PORT="VCE" FLOW="IN" TIME_PERIOD="2024"><Obs xsi:type="d:SHIPS" OBS_VALUE="7"/><Obs xsi:type="d:TONNES" OBS_VALUE="1.5"/></Series>"#;
    let data = edit(
        &specific("PORT:TRAFFIC", "MEASURE", "", series),
        "structureID=",
        r#"explicitMeasures="true" structureID="#,
    );
    let structures = Input::traffic().strict();
    assert_eq!(
        table(&structures, &data),
        [
            "I,VCE,IN,SHIPS,2024,7,,,,,,,",
            "I,VCE,IN,TONNES,2024,1.5,,,,,,,"
        ]
    );
    assert_finds(
        &structures,
        &edit(&data, r#""7""#, r#""7.5""#),
        &["error datatype: invalid value of `SHIPS`"],
    );
}

#[test]
fn version_3_is_read_and_what_fits_no_cell_is_refused() {
    let observation = r#"<Obs TIME_PERIOD="2024" OBS_VALUE="1"><Comp id="OBS_STATUS"><Value>E</Value></Comp></Obs>"#;
    let content = ridge("", observation) + r#"<Atts STATION="RIDGE" GAUGE="Funnel"/>"#;
    for version in ["v3_0", "v3_1"] {
        let structures = Input::rainfall()
            .replace("v2_1", version)
            .replace("<s:None/>", "<s:Dataflow/>");
        let structures = structures.replace(
            r#"<s:PrimaryMeasure><Ref id="OBS_VALUE"/></s:PrimaryMeasure>"#,
            "<s:Observation/>",
        );
        let structures = structures.replace("s:PrimaryMeasure", "s:Measure").strict();
        let data = edit(&rain("", &content), "v2_1", version);
        assert_eq!(table(&structures, &data), ["I,A,RIDGE,2024,1,,Funnel,E"]);
        for (old, new, reason) in [
            (
                "<Value>E</Value>",
                "<Value>E</Value><Value>A</Value>",
                "`OBS_STATUS` has several values",
            ),
            (
                ">E<",
                "><c:Text>E</c:Text><",
                "`OBS_STATUS` has multilingual or structured text",
            ),
            ("</Obs>", "<Metadata/></Obs>", "reference metadata"),
        ] {
            let error = structures
                .validate(edit(&data, old, new).as_bytes())
                .unwrap_err();
            assert!(error.to_string().contains(reason), "{error}");
        }
    }
}

#[test]
fn a_message_in_an_envelope_is_read() {
    let data = rain("", &ridge("", r#"<Obs TIME_PERIOD="2024"/>"#));
    let structures = Input::rainfall().strict();
    assert_eq!(
        table(
            &structures,
            &format!("<Envelope><Body>{data}</Body></Envelope>")
        ),
        ["I,A,RIDGE,2024,,,,"]
    );
    for other in [
        "<Envelope/>".to_owned(),
        "<html/>".to_owned(),
        format!("<Envelope>{data}{data}</Envelope>"),
    ] {
        assert_finds(&structures, &other, &["error undeclared-element"]);
    }
}

#[test]
fn rows_stream_and_end_at_the_first_error() {
    let content = ridge(
        r#"GAUGE="Funnel""#,
        r#"<Obs TIME_PERIOD="2023" OBS_VALUE="1.50"/><Obs TIME_PERIOD="2024" OBS_VALUE="x"/><Obs TIME_PERIOD="2025"/>"#,
    );
    let (structures, data) = (Input::rainfall().strict(), rain(r#"UNIT="MM""#, &content));
    let mut rows = structures.rows(data.as_bytes());
    let row = rows.next().unwrap().unwrap();
    assert_eq!(
        row.key().collect::<Vec<_>>(),
        [("FREQ", "A"), ("STATION", "RIDGE"), ("TIME_PERIOD", "2023")]
    );
    assert_eq!(
        row.attributes().collect::<Vec<_>>(),
        [("UNIT", "MM"), ("GAUGE", "Funnel")]
    );
    assert_eq!(
        (row.series_key().as_str(), row.value()),
        ("A.RIDGE", Some("1.50"))
    );
    assert!(
        matches!(rows.next(), Some(Err(DataError::Invalid(report))) if report.error_count() == 1)
    );
    assert!(rows.next().is_none());
}

#[test]
fn no_prefix_of_a_message_passes() {
    let structures = Input::key_family().tolerant();
    let data = old("CompactData", "Delete", COMPACT);
    for end in 0..data.len() {
        assert!(
            structures
                .rows(&data.as_bytes()[..end])
                .last()
                .unwrap()
                .is_err()
        );
    }
}

//! CSV and the two forms of XML.

use venetian::sdmx::Format;

use super::{cells, convert, edit, old, rain, ridge, specific, table};
use crate::Input;

#[test]
fn text_comes_back_as_it_was() {
    let data = rain(
        "",
        &ridge(
            r#"GAUGE=' "é", &lt;a&gt;&amp;&#10;&#9;b '"#,
            r#"<Obs TIME_PERIOD="2024" OBS_VALUE="+01.0"/>"#,
        ),
    );
    let structures = Input::rainfall().strict();
    let expected = "STRUCTURE,STRUCTURE_ID,ACTION,FREQ,STATION,TIME_PERIOD,OBS_VALUE,UNIT,GAUGE,OBS_STATUS\r\n\
        datastructure,EXAMPLE:RAINFALL(1.0),I,A,RIDGE,2024,+01.0,,\" \"\"é\"\", <a>&\n\tb \",\r\n";
    assert_eq!(
        convert(&structures, &[&data], Format::Csv, false),
        (expected.to_owned(), vec![])
    );
    for format in [Format::Generic, Format::StructureSpecific] {
        let (xml, warnings) = convert(&structures, &[&data], format, false);
        assert_eq!(
            (
                convert(&structures, &[&xml], Format::Csv, false).0.as_str(),
                warnings.len()
            ),
            (expected, 0)
        );
    }
}

#[test]
fn each_deletion_has_a_row_with_only_what_it_names() {
    let structures = Input::rainfall().strict();
    let observations = r#"<Obs TIME_PERIOD="2023"/><Obs TIME_PERIOD="2024" OBS_STATUS="A"/>"#;
    for (set, content, rows) in [
        ("", String::new(), &["D,,,,,,,"][..]),
        ("UNIT='MM'", String::new(), &["D,,,,,MM,,"]),
        ("", ridge("", ""), &["D,A,RIDGE,,,,,"]),
        ("", ridge("GAUGE='x'", ""), &["D,A,RIDGE,,,,x,"]),
        (
            "",
            ridge("GAUGE='x'", observations),
            &[
                "D,A,RIDGE,,,,x,",
                "D,A,RIDGE,2023,,,,",
                "D,A,RIDGE,2024,,,,A",
            ],
        ),
    ] {
        assert_eq!(
            table(
                &structures,
                &rain(&format!("ss:action='Delete' {set}"), &content)
            ),
            rows
        );
    }
    let by_header = edit(
        &rain("", &ridge("GAUGE=''", "")),
        "</m:Header>",
        "<m:DataSetAction>Delete</m:DataSetAction></m:Header>",
    );
    assert_eq!(
        cells(&convert(&structures, &[&by_header], Format::Csv, false).0),
        ["D,A,RIDGE,,,,-,"]
    );
}

#[test]
fn a_deletion_of_nothing_does_not_become_one_of_everything() {
    let data = old(
        "CompactData",
        "Delete",
        r#"<DataSet><ByPort PORT="VCE"/></DataSet>"#,
    );
    assert_eq!(table(&Input::key_family().strict(), &data), [""; 0]);
}

#[test]
fn what_is_left_out_is_named() {
    let annotations = "<c:Annotations><c:Annotation/></c:Annotations>";
    let data = rain("", &ridge("GAUGE='Funnel'", annotations));
    let structures = Input::rainfall().tolerant();
    let warnings = convert(&structures, &[&data], Format::Csv, false).1;
    assert!(
        warnings[0].starts_with("annotations are left out")
            && warnings[1].starts_with("no row shows")
    );

    let embargo = "<m:EmbargoDate>2030-01-01T00:00:00</m:EmbargoDate>";
    let data = edit(
        &edit(
            &rain("", ""),
            "</m:Header>",
            &format!("{embargo}</m:Header>"),
        ),
        ">T<",
        ">T.1<",
    );
    let (xml, warnings) = convert(&structures, &[&data], Format::Generic, false);
    assert!(xml.contains(&embargo.replace("m:", "message:")) && xml.contains(">UNKNOWN<"));
    assert_eq!(warnings[0], "the header's `ID` is left out");

    let provider = "<DataProvider><Ref agencyID='A' maintainableParentID='DATA_PROVIDERS' id='P'/></DataProvider>";
    let warnings = convert(&structures, &[&rain("", provider)], Format::Generic, false).1;
    assert_eq!(warnings, ["the data set's `DataProvider` is left out"]);
}

#[test]
fn attributes_move_to_the_level_that_the_derived_schema_wants() {
    let series = |flow| {
        format!(
            r#"<Series PORT="VCE" FLOW="{flow}" MEASURE="SHIPS" AUTHORITY="APV"><Obs TIME_PERIOD="2024" SOURCE="Log" METHOD="{flow}" STATUS="A"/></Series>"#
        )
    };
    let content = series("IN") + &series("OUT") + r#"<Group type="ByPort" PORT="VCE" BERTHS="4"/>"#;
    let data = specific("PORT:TRAFFIC", "TIME_PERIOD", "", &content);
    let (input, tolerant) = (Input::traffic(), Input::traffic().tolerant());
    assert_eq!(
        table(&tolerant, &data),
        [
            "I,VCE,IN,SHIPS,2024,,Log,APV,IN,4,,A,",
            "I,VCE,OUT,SHIPS,2024,,Log,APV,OUT,4,,A,"
        ]
    );
    let xml = convert(&tolerant, &[&data], Format::StructureSpecific, false).0;
    let folder = tempfile::tempdir().unwrap();
    let xsd = folder.path().join("derived.xsd");
    std::fs::write(&xsd, input.derive_to(&xsd).unwrap().text).unwrap();
    let report = venetian::Schema::load([xsd])
        .unwrap()
        .validate(xml.as_bytes())
        .unwrap();
    assert!(report.is_valid(), "{report}");

    // Two series of one port disagree, so no group can hold the value.
    let disputed = data.replacen("APV", "APM", 1);
    assert!(table(&tolerant, &disputed)[0].contains("APM"));
    assert!(
        convert(&tolerant, &[&disputed], Format::Generic, false).1[0]
            .starts_with("`AUTHORITY` cannot move")
    );
}

#[test]
fn data_too_large_for_memory_is_the_same() {
    let text = "x".repeat(5 << 20);
    let content = ridge(&format!("GAUGE='{text}'"), "<Obs TIME_PERIOD='2024'/>");
    let structures = Input::rainfall().replace(r#" maxLength="40""#, "").strict();
    let csv = convert(
        &structures,
        &[
            &rain("", &content),
            &rain("", &ridge("", "<Obs TIME_PERIOD='2025'/>")),
        ],
        Format::Csv,
        false,
    )
    .0;
    assert!(
        cells(&csv)
            == [
                format!("I,A,RIDGE,2024,,,{text},"),
                "I,A,RIDGE,2025,,,,".to_owned()
            ]
    );
}

#[test]
fn faulty_data_is_never_written() {
    let structures = Input::rainfall().strict();
    let mut conversion = structures.convert(Format::Csv);
    assert_eq!(
        conversion
            .add(rain("UNIT='?'", "").as_bytes())
            .unwrap()
            .error_count(),
        1
    );
    conversion.add(rain("", "").as_bytes()).unwrap();
    let mut out = Vec::new();
    assert!(conversion.write(&mut out).is_err() && out.is_empty());
}

//! `venetian sdmx validate` and `venetian sdmx convert`.

use std::fs;

use tempfile::TempDir;

use super::{rain, ridge};
use crate::Input;
use crate::common::{self, Run};

fn files() -> TempDir {
    let data = |value| {
        rain(
            "",
            &ridge(
                "GAUGE='=1+1'",
                &format!("<Obs TIME_PERIOD='2024' OBS_VALUE='{value}'/>"),
            ),
        )
    };
    common::folder(&[
        ("dsd.xml", &Input::rainfall().texts[0]),
        ("good.xml", &data("1")),
        ("bad.xml", &data("n/a")),
    ])
}

fn sdmx(folder: &TempDir, arguments: &str) -> Run {
    common::run(
        folder,
        format!("sdmx {arguments} --structure dsd.xml").split(' '),
    )
}

#[test]
fn validate_has_the_statuses_and_the_json_of_plain_validate() {
    let folder = files();
    assert_eq!(
        sdmx(&folder, "validate good.xml"),
        Run::quiet("good.xml: valid\n")
    );
    assert_eq!(sdmx(&folder, "validate bad.xml --tolerant").code, 0);
    assert_eq!(sdmx(&folder, "validate good.xml absent.xml").code, 2);
    let run = sdmx(&folder, "validate good.xml bad.xml --format json");
    let json: serde_json::Value = serde_json::from_str(&run.out).unwrap();
    assert_eq!((run.code, &json["summary"]["invalid"]), (1, &1.into()));
    assert_eq!(
        json["files"][1]["violations"][0]["path"],
        "/StructureSpecificData/DataSet[1]/Series[1]/Obs[1]/@OBS_VALUE"
    );
}

#[test]
fn convert_guards_formulas_unless_told_not_to() {
    let folder = files();
    let guarded = sdmx(&folder, "convert good.xml --to csv");
    assert!(
        guarded.out.ends_with(",'=1+1,\r\n") && guarded.err.contains("--verbatim"),
        "{guarded:?}"
    );
    assert_eq!(
        sdmx(&folder, "convert good.xml --to csv --verbatim"),
        Run::quiet(&guarded.out.replace('\'', ""))
    );
}

#[test]
fn convert_writes_all_or_nothing() {
    let folder = files();
    let out = folder.path().join("out.csv");
    fs::write(&out, "before").unwrap();
    for arguments in ["--to csv", "--to generic", "--to csv --out out.csv"] {
        let run = sdmx(&folder, &format!("convert good.xml bad.xml {arguments}"));
        assert_eq!((run.code, run.out.as_str()), (1, ""));
        assert!(run.err.starts_with("bad.xml:5:"), "{run:?}");
    }
    assert_eq!(fs::read_to_string(&out).unwrap(), "before");
    assert_eq!(
        sdmx(&folder, "convert bad.xml --to csv --tolerant --out out.csv").code,
        0
    );
    assert!(fs::read_to_string(&out).unwrap().contains(",2024,n/a,"));
    assert!(
        sdmx(&folder, "convert good.xml --to csv --out good.xml")
            .err
            .contains("it is an input")
    );
}

#[test]
fn xsd_needs_no_folder_of_schemas_and_plain_validate_points_here() {
    let folder = files();
    assert_eq!(
        sdmx(
            &folder,
            "convert good.xml --to structure-specific --out specific.xml"
        ),
        Run::quiet("")
    );
    assert_eq!(
        sdmx(&folder, "convert good.xml --to generic --out generic.xml"),
        Run::quiet("")
    );
    for _ in 0..2 {
        assert_eq!(
            common::run(&folder, "sdmx xsd dsd.xml --out out/rain.xsd".split(' ')).code,
            0
        );
    }
    let validate =
        |arguments: &str| common::run(&folder, format!("validate {arguments}").split(' '));
    assert_eq!(
        validate("--schema out/rain.xsd specific.xml"),
        Run::quiet("specific.xml: valid\n")
    );
    for arguments in ["generic.xml", "--schema out/rain.xsd generic.xml"] {
        let run = validate(arguments);
        assert!(
            run.code == 0 && run.err.contains("venetian sdmx validate"),
            "{run:?}"
        );
    }
}

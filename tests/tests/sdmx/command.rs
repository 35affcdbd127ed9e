//! `venetian sdmx xsd`.

use std::fs;
use std::path::Path;

use crate::common::{self, Run};
use crate::{Input, schemas};

fn run(folder: &Path, arguments: &str) -> Run {
    common::run(folder, arguments.split(','))
}

fn copy(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        if entry.path().is_dir() {
            copy(&entry.path(), &to.join(entry.file_name()));
        } else {
            fs::copy(entry.path(), to.join(entry.file_name())).unwrap();
        }
    }
}

#[test]
fn the_example_validates_against_its_derived_schema() {
    let scratch = tempfile::tempdir().unwrap();
    let folder = scratch.path();
    copy(&schemas("2.1"), &folder.join("base #1"));
    copy(&schemas("example"), folder);
    let derived = run(
        folder,
        "sdmx,xsd,rainfall.xml,--schemas,base #1,--out,out/rain.xsd",
    );
    assert_eq!((derived.code, &*derived.err), (0, ""));
    let text = fs::read_to_string(folder.join("out/rain.xsd")).unwrap();
    assert!(text.contains(r#"schemaLocation="../base%20%231/SDMXCommon.xsd""#));
    let validated = run(folder, "validate,--schema,out/rain.xsd,rainfall-data.xml");
    assert_eq!(validated.code, 0, "{validated:?}");
}

#[test]
fn a_warning_lets_the_file_be_written_and_an_error_does_not() {
    let scratch = tempfile::tempdir().unwrap();
    let folder = scratch.path();
    copy(&schemas("2.1"), &folder.join("base"));
    fs::write(folder.join("dsd.xml"), &Input::traffic().texts[0]).unwrap();
    let start = "sdmx,xsd,dsd.xml,--schemas,base,--out,out.xsd";

    let failed = run(folder, &format!("{start},--id,SEA"));
    assert_eq!(failed.code, 2);
    assert!(failed.err.contains("found: PORT:TRAFFIC(1.0)"));
    let limited = run(folder, &format!("{start},--schema-limit,nesting=3"));
    assert!(limited.err.contains("limit of 3") && limited.err.contains("dsd.xml"));
    assert!(!folder.join("out.xsd").exists());

    let warned = run(
        folder,
        &format!("{start},--id,TRAFFIC,--variant,AllDimensions,--namespace,urn:mine"),
    );
    assert_eq!(warned.code, 0);
    assert!(warned.err.contains("`PORT:CL_FLOW(1.1)` is absent"));
    let text = fs::read_to_string(folder.join("out.xsd")).unwrap();
    assert!(text.contains(r#"targetNamespace="urn:mine""#) && !text.contains("SeriesType"));
}

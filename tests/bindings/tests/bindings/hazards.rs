//! For each hazard, a snapshot of its types, of a document written back, and of its errors.

use std::fs;

use venetian::Schema;
use venetian_binding_tests::HAZARDS;

use crate::{hazard_file, in_workspace, valid};

/// The declarations of the types, one a line, without attributes.
pub fn declarations(code: &str) -> String {
    let mut text = String::new();
    let mut is_open = false;
    for line in code.lines().map(str::trim) {
        let starts = ["pub struct ", "pub enum ", "pub type "]
            .iter()
            .any(|start| line.starts_with(start));
        if line.starts_with("pub mod ") || starts {
            text += &format!("\n{}", line.trim_start_matches("pub "));
            is_open = starts && line.ends_with('{');
        } else if is_open && !line.starts_with(['/', '#']) && line != "pub xsi: rt::Xsi," {
            text += &format!(" {}", line.trim_start_matches("pub "));
            is_open = line != "}";
        }
    }
    text.lines()
        .filter(|line| !line.starts_with("enum AnyDocument"))
        .map(|line| format!("{line}\n"))
        .collect()
}

#[test]
fn every_hazard_is_built() {
    assert_eq!(
        fs::read_dir(in_workspace("tests/fixtures/hazards"))
            .unwrap()
            .count(),
        HAZARDS.len()
    );
}

#[test]
fn hazards_match_their_snapshots() {
    for hazard in HAZARDS {
        let written = (hazard.round_trip)(&valid(hazard.name))
            .unwrap_or_else(|error| panic!("{}: {error}", hazard.name));
        let invalid = fs::read_to_string(hazard_file(hazard.name, "invalid.xml")).unwrap();
        let error = (hazard.round_trip)(&invalid).unwrap_err();
        let schema = Schema::load([hazard_file(hazard.name, "schema.xsd")]).unwrap();
        assert_eq!(
            error.violations(),
            schema.validate(invalid.as_bytes()).unwrap().violations()
        );
        let (_, document) = written.split_once('\n').unwrap();
        insta::assert_snapshot!(
            hazard.name,
            format!(
                "{}\n{document}\n{error}",
                declarations(hazard.code).trim_start()
            )
        );
    }
}

#[test]
fn adding_types_renames_nothing() {
    let generate = |name: &str, addition: &str| {
        let folder = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
        fs::create_dir_all(&folder).unwrap();
        let text = fs::read_to_string(hazard_file("case_collisions", "schema.xsd")).unwrap();
        fs::write(
            folder.join("schema.xsd"),
            text.replace("</xs:schema>", &format!("{addition}</xs:schema>")),
        )
        .unwrap();
        venetian::Builder::new([folder.join("schema.xsd")])
            .out_dir(&folder)
            .write("out.rs")
            .unwrap();
        declarations(&fs::read_to_string(folder.join("out.rs")).unwrap())
    };
    let added = ["Card", "DUE_DAY", "Due-Day", "AAA"]
        .map(|name| format!(r#"<xs:complexType name="{name}"/>"#));
    let (before, after) = (generate("before", ""), generate("after", &added.concat()));
    assert_eq!(after.lines().count(), before.lines().count() + added.len());
    for line in before.lines() {
        assert!(
            after.lines().any(|other| other == line),
            "{line} is not in {after}"
        );
    }
}

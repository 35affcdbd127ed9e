//! Generated bindings, used as a program would use them.

mod builders;
mod errors;
mod generation;
mod hazards;
mod layout;
mod limits;
mod rules;
mod samples;
mod short_ways;
mod standards;
mod streaming;
mod tolerance;
mod using;
mod values;
mod writing;

use std::path::{Path, PathBuf};

use venetian_runtime::{Code, Error};

const RELATIONSHIPS: &str = include_str!("../../../fixtures/bindings/relationships.xml");
const STATEMENT: &str = include_str!("../../../../examples/data/statement.xml");

fn in_workspace(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("../..")
        .join(path)
}

fn hazard_file(hazard: &str, file: &str) -> PathBuf {
    in_workspace("tests/fixtures/hazards")
        .join(hazard)
        .join(file)
}

fn valid(hazard: &str) -> String {
    std::fs::read_to_string(hazard_file(hazard, "valid.xml")).unwrap()
}

fn codes(error: &Error) -> Vec<Code> {
    error
        .violations()
        .iter()
        .map(|violation| violation.code)
        .collect()
}

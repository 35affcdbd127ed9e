//! ISO 20022 models: their XSDs, their errors, importing, and the commands.

mod command;
#[path = "../common/mod.rs"]
mod common;
mod errors;
mod import;
mod xsd;

use std::fs;
use std::path::{Path, PathBuf};

use common::folder;
use venetian::Error;
use venetian::iso20022::{self, Options};

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("fixtures/iso20022")
        .join(name)
}

fn fixture_text(name: &str) -> String {
    fs::read_to_string(fixture(name)).unwrap()
}

/// With a date, so that the environment has no say.
fn options() -> Options {
    Options::new().date("2031-05-06T07:08:09".parse().unwrap())
}

/// The one XSD of a model file.
fn xsd_of(name: &str, text: &str) -> Result<String, Error> {
    let mut xsds = iso20022::xsd([folder(&[(name, text)]).path()], &options())?.xsds;
    assert_eq!(xsds.len(), 1);
    Ok(xsds.pop_first().unwrap().1)
}

/// A model whose message has one element of the type `T`, followed by `rest`.
fn model(rest: &str) -> String {
    format!(
        r#"[message."test.001.001.01"]
name = "ReportV01"
elements = [{{ name = "Value", type = "T" }}]
{rest}"#
    )
}

/// Each error as `line:column message (help)`.
fn errors<T: std::fmt::Debug>(result: Result<T, Error>) -> String {
    let Err(Error::Invalid(errors)) = result else {
        panic!("expected errors, got {result:?}");
    };
    let lines = errors.iter().map(|error| {
        let at = error.position().unwrap();
        let help = error
            .help()
            .map(|help| format!(" ({help})"))
            .unwrap_or_default();
        format!("{}:{} {}{help}", at.line, at.column, error.message())
    });
    lines.collect::<Vec<_>>().join("\n")
}

#[track_caller]
fn assert_has(text: &str, part: &str) {
    assert!(text.contains(part), "no {part:?} in:\n{text}");
}

//! Names that stay as schemas grow, breaks of the API, and types from elsewhere.

#[path = "../common/mod.rs"]
mod common;
mod elsewhere;
mod lock;
mod messages;
mod output;

use std::fs;
use std::path::PathBuf;

use common::Run;
use tempfile::TempDir;

const CONFIG: &str = "[[rust]]\nout = 'out'\n[[rust.module]]\nsources = 'schemas'\n";

struct Project(TempDir);

impl Project {
    fn new() -> Self {
        let project = Self(TempDir::new().unwrap());
        project.write("venetian.toml", CONFIG);
        project
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    fn run(&self, arguments: &str) -> Run {
        common::run(&self.0, arguments.split_whitespace())
    }

    /// Generates, and fails the test if that breaks the API.
    #[track_caller]
    fn generate(&self) {
        self.run("generate --fail-on rust-api").expect(0, &[]);
    }
}

impl Run {
    #[track_caller]
    fn expect(&self, code: i32, parts: &[&str]) {
        assert_eq!(self.code, code, "{}{}", self.out, self.err);
        assert_has(if code == 2 { &self.err } else { &self.out }, parts);
    }
}

#[track_caller]
fn assert_has(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "{part} is not in {text}");
    }
}

fn schema(namespace: &str, body: &str) -> String {
    format!(
        r#"<schema xmlns="http://www.w3.org/2001/XMLSchema" targetNamespace="{namespace}"
            xmlns:t="{namespace}" xmlns:c="urn:common" elementFormDefault="qualified">{body}</schema>"#
    )
}

/// A complex type with elements, each a name and a type.
fn sequence(name: &str, elements: &[(&str, &str)]) -> String {
    let elements = elements.iter();
    let elements = elements.map(|(name, ty)| format!(r#"<element name="{name}" type="{ty}"/>"#));
    let elements = String::from_iter(elements);
    format!(r#"<complexType name="{name}"><sequence>{elements}</sequence></complexType>"#)
}

fn code_set(name: &str, codes: &[&str]) -> String {
    let codes = String::from_iter(
        codes
            .iter()
            .map(|it| format!(r#"<enumeration value="{it}"/>"#)),
    );
    format!(
        r#"<simpleType name="{name}"><restriction base="string">{codes}</restriction></simpleType>"#
    )
}

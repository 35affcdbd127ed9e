//! The command line, the configuration and the builder, as users meet them.

mod archives;
#[path = "../common/mod.rs"]
mod common;
mod envelope;
mod general;
mod generate;
mod needs;
mod records;
mod validate;

use std::fs;
use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use common::Run;
use tempfile::TempDir;

const SCHEMA: &str = include_str!("../../fixtures/cli/order.xsd");
const TYPES: &str = include_str!("../../fixtures/cli/types.xsd");
const ORDER: &str = include_str!("../../fixtures/cli/order.xml");

/// A folder, with an awkward name, that holds the fixtures.
struct Project(TempDir);

impl Project {
    fn new() -> Self {
        let project = Self(TempDir::with_prefix("mes données ").unwrap());
        project.write("order.xsd", SCHEMA);
        project.write("types.xsd", TYPES);
        project.write("good.xml", ORDER);
        project.write("bad.xml", ORDER.replace("100.00", "100,00"));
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

    fn command(&self, arguments: &str) -> Command {
        let mut command = common::venetian(&self.0, arguments.split_whitespace());
        command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        command
    }

    fn run(&self, arguments: &str) -> Run {
        self.run_with(arguments, b"")
    }

    fn run_with(&self, arguments: &str, input: &[u8]) -> Run {
        let mut child = self.command(arguments).spawn().unwrap();
        child.stdin.take().unwrap().write_all(input).unwrap();
        child.wait_with_output().unwrap().into()
    }
}

impl Run {
    /// Results are on standard output, and the reason for status 2 is on standard error.
    #[track_caller]
    fn expect(&self, code: i32, words: &[&str]) {
        let said = if code == 2 { &self.err } else { &self.out };
        let is_right = self.code == code && words.iter().all(|word| said.contains(word));
        assert!(is_right, "status {}\n{}\n{}", self.code, self.out, self.err);
    }
}

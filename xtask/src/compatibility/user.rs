//! A user's package, which depends on one set of our crates with all their released features.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};
use serde_json::Value;

use super::scratch;

const BINDINGS: [&str; 3] = ["gleif", "iso20022", "sdmx"];

/// The library crates. Each comes after those that it names.
const CRATES: [&str; 5] = [
    "venetian_runtime",
    "venetian",
    "venetian_gleif",
    "venetian_iso20022",
    "venetian_sdmx",
];

const EXAMPLES: [&str; 4] = [
    "credit_transfer",
    "sdmx_rows",
    "statement_totals",
    "ultimate_parents",
];

/// How many lines of a failure are shown.
const SHOWN: usize = 30;

pub struct User {
    name: &'static str,
    folder: PathBuf,
}

impl User {
    /// `tree` has the generator and the runtime, and `generated` the bindings.
    pub fn new(name: &'static str, tree: &Path, generated: &Path) -> Result<Self> {
        let folder = scratch().join(name);
        if folder.exists() {
            fs::remove_dir_all(&folder)?;
        }
        fs::create_dir_all(folder.join("src/bin"))?;
        let quoted = |path: PathBuf| serde_json::to_string(&path);
        let features = r#"features = ["serde", "jiff", "rust_decimal"]"#;
        let mut manifest = format!(
            r#"[workspace]
            exclude = [".."]
            [package]
            name = "{name}"
            edition = "2024"
            [profile.dev]
            debug = false
            [dependencies]
            jiff = {{ version = "1", default-features = false }}
            rust_decimal = {{ version = "1", default-features = false }}
            serde = "1"
            serde_json = "1"
            venetian = {{ path = {}, default-features = false }}
            venetian-runtime = {{ path = {}, {features} }}
            "#,
            quoted(tree.join("codegen"))?,
            quoted(tree.join("runtime"))?,
        );
        for bindings in BINDINGS {
            let path = quoted(generated.join(bindings))?;
            manifest += &format!("venetian-{bindings} = {{ path = {path}, {features} }}\n");
        }
        fs::write(folder.join("Cargo.toml"), manifest)?;
        fs::write(folder.join("src/lib.rs"), "")?;
        fs::copy(tree.join("Cargo.lock"), folder.join("Cargo.lock"))?;
        Ok(Self { name, folder })
    }

    /// Rustdoc's description of each crate, which has what macros declare too.
    pub fn describe_api(&self) -> Result<Vec<Value>> {
        let mut cargo = self.cargo("doc");
        cargo.arg("--no-deps");
        for name in CRATES {
            cargo.args(["--package", &name.replace('_', "-")]);
        }
        succeed(cargo.env("RUSTDOCFLAGS", "-Zunstable-options --output-format=json"))?;
        let described = CRATES.iter().map(|name| {
            let json = fs::read(scratch().join(format!("target/doc/{name}.json")))?;
            Ok(serde_json::from_slice(&json)?)
        });
        described.collect()
    }

    /// Type-checks a library.
    pub fn compile(&self, source: &str) -> Result<()> {
        fs::write(self.folder.join("src/probe.rs"), source)?;
        let folder = self.folder.join("src/bin");
        fs::write(
            folder.join("probe.rs"),
            "#[path = \"../probe.rs\"]\nmod probe;\nfn main() {}\n",
        )?;
        succeed(self.cargo("check").args(["--bin", "probe"]))
    }

    /// Builds the examples of another tree, and runs their tests.
    pub fn test_examples(&self, tree: &Path) -> Result<()> {
        fs::create_dir_all(self.folder.join("tests"))?;
        let mut source = String::from("#![allow(dead_code)]\n");
        for example in EXAMPLES {
            let path = tree.join(format!("examples/{example}.rs"));
            source += &format!("#[path = {path:?}]\nmod {example};\n");
        }
        fs::write(self.folder.join("tests/examples.rs"), source)?;
        succeed(self.cargo("test").args(["--test", "examples"]))
    }

    /// Builds a program and runs it.
    pub fn run(&self, source: &str, arguments: &[&Path]) -> Result<()> {
        // Packages share a target folder, where programs of one name would replace each other.
        fs::write(
            self.folder.join(format!("src/bin/{}.rs", self.name)),
            source,
        )?;
        succeed(
            self.cargo("run")
                .args(["--bin", self.name, "--"])
                .args(arguments),
        )
    }

    fn cargo(&self, action: &str) -> Command {
        let mut cargo = crate::cargo::command();
        cargo.args([action, "--quiet", "--message-format=short", "--target-dir"]);
        cargo
            .arg(scratch().join("target"))
            .current_dir(&self.folder);
        // Rustdoc's JSON is unstable. A change of this variable would rebuild the dependencies.
        cargo.env("RUSTC_BOOTSTRAP", CRATES.join(","));
        cargo.env("CARGO_INCREMENTAL", "0");
        cargo
    }
}

fn succeed(command: &mut Command) -> Result<()> {
    let output = command.output()?;
    let said = [output.stderr, output.stdout].concat();
    let said = String::from_utf8_lossy(&said);
    let lines = Vec::from_iter(said.lines().take(SHOWN));
    ensure!(output.status.success(), "\n{}", lines.join("\n"));
    Ok(())
}

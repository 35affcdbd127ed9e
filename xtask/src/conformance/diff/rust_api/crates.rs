//! Two crates of bindings, old and new, and a program that is compiled against either.

use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde_json::Value;
use venetian::diff::Side;

/// What both crates are called, so that one program fits them.
pub const CRATE: &str = "bindings";

const LIMIT: &str = "#![recursion_limit = \"1024\"]";

/// The probe looks for the runtime's items in one module, and this one has them all.
const HEAD: &str = "#![allow(warnings)] mod rt { pub use venetian_runtime::{generated::*, *}; }";

/// They are compiled without Cargo, which would rebuild the runtime for rustdoc's unstable JSON.
pub struct Crates {
    folder: PathBuf,
    /// The compiled runtime, which lies beside its dependencies.
    runtime: PathBuf,
}

fn succeed(command: &mut Command) -> Result<Vec<u8>> {
    let output = command.output()?;
    let said = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.success(), "{command:?} failed: {said:.2000}");
    Ok(output.stdout)
}

impl Crates {
    pub fn new(name: &str) -> Result<Self> {
        let scratch = crate::workspace().join("target/bindings");
        let folder = scratch.join("rust-api").join(name);
        if folder.exists() {
            fs::remove_dir_all(&folder)?;
        }
        fs::create_dir_all(folder.join("src"))?;
        let runtime = serde_json::to_string(&crate::workspace().join("runtime"))?;
        let manifest = format!(
            "[workspace]\n[package]\nname = \"rust-api\"\nedition = \"2024\"\n\
             [dependencies]\nvenetian-runtime = {{ path = {runtime} }}\n\
             [profile.dev]\ndebug = false\n"
        );
        fs::write(folder.join("Cargo.toml"), manifest)?;
        fs::write(folder.join("src/lib.rs"), "")?;
        let mut cargo = crate::cargo::scratch("build", &folder, &scratch.join("target"))?;
        let said = succeed(cargo.arg("--message-format=json"))?;
        let messages = serde_json::Deserializer::from_slice(&said)
            .into_iter::<Value>()
            .flatten();
        let own = messages.filter(|message| message["target"]["name"] == "venetian_runtime");
        let built = own
            .filter_map(|it| it["filenames"][0].as_str().map(PathBuf::from))
            .last();
        let runtime = built.context("cargo did not name the runtime's library")?;
        Ok(Self { folder, runtime })
    }

    pub fn source(&self, side: Side) -> PathBuf {
        self.folder.join(side.to_string())
    }

    /// Checks the files `NAME.rs` of one side as a crate, and gives rustdoc's description of it.
    pub fn describe(&self, side: Side, modules: &[String]) -> Result<Value> {
        let source = self.source(side);
        let modules = String::from_iter(modules.iter().map(|name| format!("pub mod {name};\n")));
        fs::write(
            source.join(format!("{CRATE}.rs")),
            format!("{LIMIT}\n{modules}"),
        )?;
        succeed(self.tool("rustc", side, CRATE).arg("--emit=metadata"))?;
        let mut rustdoc = self.tool("rustdoc", side, CRATE);
        rustdoc.env("RUSTC_BOOTSTRAP", "1");
        succeed(rustdoc.args(["-Zunstable-options", "--output-format=json", "--out-dir=."]))?;
        let json = fs::read(source.join(format!("{CRATE}.json")))?;
        Ok(serde_json::from_slice(&json)?)
    }

    /// Compiles a program that has an item on each line. Gives the first error of each line that
    /// fails, by the line's index.
    pub fn compile(&self, side: Side, lines: &[String]) -> Result<BTreeMap<usize, String>> {
        let shortened = |line: &String| line.replace("venetian_runtime::generated::", "rt::");
        let mut lines = Vec::from_iter(lines.iter().map(shortened));
        let mut errors = BTreeMap::new();
        // One error can hide another, so the failing lines are taken out until the rest compiles.
        loop {
            let program = format!("{LIMIT} {HEAD} {}", lines.join("\n"));
            fs::write(self.source(side).join("program.rs"), program)?;
            let mut rustc = self.tool("rustc", side, "program");
            rustc.args([
                "--emit=metadata",
                "--extern",
                &format!("{CRATE}=lib{CRATE}.rmeta"),
            ]);
            let output = rustc.output()?;
            if output.status.success() {
                return Ok(errors);
            }
            let (said, before) = (String::from_utf8_lossy(&output.stderr), errors.len());
            for (index, error) in said.lines().filter_map(located) {
                lines
                    .get_mut(index)
                    .context("rustc names no line of the program")?
                    .clear();
                errors.entry(index).or_insert_with(|| error.to_owned());
            }
            ensure!(errors.len() > before, "rustc failed: {said:.2000}");
        }
    }

    fn tool(&self, program: &str, side: Side, library: &str) -> Command {
        let dependencies = self.runtime.parent().unwrap_or(&self.runtime);
        let mut tool = Command::new(program);
        tool.current_dir(self.source(side))
            .arg(format!("{library}.rs"));
        tool.args([
            "--crate-type=lib",
            "--edition=2024",
            "--error-format=short",
            "--cap-lints=allow",
        ]);
        tool.arg(format!("-Ldependency={}", dependencies.display()));
        tool.arg(format!(
            "--extern=venetian_runtime={}",
            self.runtime.display()
        ));
        tool
    }
}

/// The index of the line and the text of an error in the program.
fn located(message: &str) -> Option<(usize, &str)> {
    let (file, rest) = message.split_once(':')?;
    let (line, rest) = rest.split_once(':')?;
    let error = rest.split_once(": ")?.1;
    let index = line.parse::<usize>().ok()?.checked_sub(1)?;
    (file == "program.rs" && error.starts_with("error")).then_some((index, error))
}

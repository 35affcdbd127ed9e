//! What only the compiler can judge.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};
use venetian::{Builder, Generation, Schema};

use super::{Table, xsd_of};

const PAYMENT: &str = include_str!("../../../../tests/fixtures/names/payment.rs");
const SHARING: &str = include_str!("../../../../tests/fixtures/names/sharing.rs");

pub fn run(official: &[PathBuf], table: &mut Table) -> Result<()> {
    let folder = crate::workspace().join("target/bindings/names");
    if folder.exists() {
        fs::remove_dir_all(&folder)?;
    }
    let ours = crate::workspace().join("schemas/iso20022/pain.001.001.09.toml");
    // In version 11 an account may go without an identification.
    let ported = PAYMENT
        .replace("pain_001_001_09", "pain_001_001_11")
        .replace(
            "CashAccount::new(identification)",
            "{ let mut it = CashAccount::new(); it.identification = Some(identification); it }",
        );
    for (id, source, program) in [
        ("pain.001.001.09", &ours, PAYMENT),
        (
            "pain.001.001.11",
            xsd_of(official, "pain.001.001.11")?,
            &ported,
        ),
    ] {
        let outcome = pay(&folder.join(id), source, program, xsd_of(official, id)?);
        table
            .row("one program writes a valid payment in each version")
            .record(id, outcome);
    }
    share(&folder.join("sharing"), table)
}

fn pay(folder: &Path, source: &Path, program: &str, judge: &Path) -> Result<()> {
    Builder::new([source])
        .out_dir(folder.join("src"))
        .write("payments.rs")?;
    let xml = run_program(folder, program, "")?;
    let report = Schema::load([judge])?.validate(xml.as_bytes())?;
    ensure!(report.error_count() == 0, "{report}");
    ensure!(xml.contains("<ChrgBr>SHAR</ChrgBr>"), "the code is lost");
    Ok(())
}

/// Two versions of an order take `Party` from a crate, which is then made not to fit.
fn share(folder: &Path, table: &mut Table) -> Result<()> {
    fs::create_dir_all(folder)?;
    for entry in fs::read_dir(crate::workspace().join("tests/fixtures/names/sharing"))? {
        let entry = entry?;
        fs::copy(entry.path(), folder.join(entry.file_name()))?;
    }
    let config = folder.join("venetian.toml");
    let runtime = serde_json::to_string(&crate::workspace().join("runtime"))?;
    edit(&config, "\"../../../../runtime\"", &runtime)?;
    Generation::from_config(&config)?.write()?;
    let run = || run_program(folder, SHARING, "parties = { path = 'parties' }");
    let row = table.row("two modules share the types of another crate");
    row.record("orders", run().map(drop));

    let row = table.row("a mismatch is a compile error that says so");
    let stale = folder.join("src/v1/mod.rs");
    let pin = format!("b\"{}\"", env!("CARGO_PKG_VERSION"));
    edit(&stale, &pin, "b\"0.0.0\"")?;
    row.record(
        "runtime",
        fails_with(run(), "these bindings need venetian-runtime"),
    );
    let orders = [&stale, &folder.join("src/v1/parties.rs")];
    edit(&stale, "b\"0.0.0\"", &pin)?;
    let kept = orders.map(fs::read);
    edit(&folder.join("parties.xsd"), "value=\"20\"", "value=\"21\"")?;
    Generation::from_config(&config)?.write()?;
    for (path, content) in orders.into_iter().zip(kept) {
        fs::write(path, content?)?;
    }
    row.record(
        "schema",
        fails_with(run(), "`parties` does not match the schema"),
    );
    Ok(())
}

fn edit(path: &Path, old: &str, new: &str) -> Result<()> {
    let text = fs::read_to_string(path)?;
    ensure!(text.contains(old), "{} has no {old}", path.display());
    Ok(fs::write(path, text.replace(old, new))?)
}

fn fails_with(outcome: Result<String>, words: &str) -> Result<()> {
    match outcome {
        Ok(_) => bail!("it compiles"),
        Err(error) if error.to_string().contains(words) => Ok(()),
        Err(error) => Err(error),
    }
}

/// Builds and runs a program whose modules are in place, and gives its output.
fn run_program(folder: &Path, main: &str, dependency: &str) -> Result<String> {
    let runtime = serde_json::to_string(&crate::workspace().join("runtime"))?;
    let manifest = format!(
        "[workspace]\n[package]\nname = 'names'\nedition = '2024'\n[lints.rust]\nwarnings = 'deny'\n\
         [dependencies]\nvenetian-runtime = {{ path = {runtime} }}\n{dependency}\n\
         [profile.dev]\ndebug = false\n"
    );
    fs::write(folder.join("Cargo.toml"), manifest)?;
    fs::write(folder.join("src/main.rs"), main)?;
    let target = crate::workspace().join("target/bindings/target");
    let mut cargo = crate::cargo::scratch("run", folder, &target)?;
    let output = cargo.args(["--quiet", "--message-format=short"]).output()?;
    ensure!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    Ok(String::from_utf8(output.stdout)?)
}

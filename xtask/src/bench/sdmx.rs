//! Checking and converting SDMX data by its structure.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::Result;

use super::Bench;
use super::documents::xmllint;
use super::inputs::Kind;
use super::process::measure;
use crate::workspace;

const STRUCTURE: &str = include_str!("inputs/rates.xml");

/// Both forms beside xmllint, and generic data at a tenth of the size to show how cost grows.
pub fn run(bench: &Bench) -> Result<()> {
    let path = |name| bench.folder.join(name);
    let (structure, derived) = (path("rates.xml"), path("rates.xsd"));
    let [small, generic, specific] =
        ["rates-small.xml", "rates-generic.xml", "rates-specific.xml"].map(path);
    fs::write(&structure, STRUCTURE)?;
    let sdmx = |action: &str, file: &Path| {
        let mut command = Command::new(&bench.venetian);
        command.args(["sdmx", action]).arg(file);
        if action != "xsd" {
            command.arg("--structure").arg(&structure);
        }
        command
    };
    let size = bench.args.size * 1_000_000;
    // Structure-specific data takes about a third of the room.
    Kind::Sdmx.write(&generic, 3 * size)?;
    measure(
        sdmx("convert", &generic)
            .args(["--to", "structure-specific", "--out"])
            .arg(&specific),
    )?;
    measure(sdmx("xsd", &structure).arg("--out").arg(&derived))?;
    Kind::Sdmx.write(&generic, size)?;
    Kind::Sdmx.write(&small, size / 10)?;

    let standard = workspace().join(Kind::Sdmx.schema());
    for (form, file, schema) in [
        ("generic", &small, &standard),
        ("generic", &generic, &standard),
        ("structure-specific", &specific, &derived),
    ] {
        let size = fs::metadata(file)?.len() as f64 / 1e6;
        let mut converting = sdmx("convert", file);
        converting
            .args(["--to", "csv", "--out"])
            .arg(path("rates.csv"));
        let mut commands = [
            ("xmllint --stream --schema", xmllint(schema, file)),
            ("sdmx validate", sdmx("validate", file)),
            ("sdmx convert --to csv", converting),
        ];
        let costs = bench.best_of_each(&mut commands)?;
        println!(
            "\n{:<34}    MB/s  x xmllint  peak MB",
            format!("sdmx {form}, {size:.0} MB")
        );
        for ((label, _), cost) in commands.iter().zip(&costs) {
            println!(
                "  {label:<32}{:>8.0}{:>11.2}{:>9.1}",
                size / cost.cpu,
                costs[0].cpu / cost.cpu,
                cost.peak
            );
        }
    }
    Ok(())
}

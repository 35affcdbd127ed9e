//! Converting a statement, and reading one tolerantly, beside validating it.

use std::fs::{self, File};
use std::io::{BufRead, BufReader, BufWriter, Write};
use std::path::Path;
use std::process::Command;

use anyhow::Result;

use super::Bench;
use super::documents::xmllint;
use super::inputs::Kind;

/// The full size and a tenth of it: equal speeds show linear time, and equal peaks flat memory.
pub fn statement(bench: &Bench) -> Result<()> {
    let (new, old) = (
        bench.folder.join("camt.xml"),
        bench.folder.join("camt-2009.xml"),
    );
    for size in [bench.args.size * 100_000, bench.args.size * 1_000_000] {
        Kind::Camt.write(&new, size)?;
        write_older(&new, &old)?;
        let size = fs::metadata(&old)?.len() as f64 / 1e6;
        let title = format!("camt.053.001.02, {size:.0} MB");
        println!("\n{title:<34}    MB/s  x xmllint x validate  peak MB");
        let ours = [
            ("validate", "validate"),
            ("validate --tolerant", "validate --tolerant"),
            ("validate --skip-invalid", "validate --skip-invalid"),
            (
                "convert to camt.053.001.08",
                "convert --to camt.053.001.08 --out /dev/null",
            ),
        ]
        .map(|(label, arguments)| {
            let mut command = Command::new(&bench.venetian);
            command.args(arguments.split(' ')).arg(&old);
            (label, command)
        });
        let theirs = xmllint("generated/xsd/camt.053.001.02.xsd", &old);
        let mut commands = vec![("xmllint --stream --schema", theirs)];
        commands.extend(ours);
        let costs = bench.best_of_each(&mut commands)?;
        for ((label, _), cost) in commands.iter().zip(&costs) {
            let [speed, outer, own] = [size, costs[0].cpu, costs[1].cpu].map(|it| it / cost.cpu);
            println!(
                "  {label:<32}{speed:>8.0}{outer:>11.2}{own:>11.2}{:>9.1}",
                cost.peak
            );
        }
    }
    Ok(())
}

/// Rewrites the benchmark's statement for 2009, line by line and without the converter.
fn write_older(new: &Path, old: &Path) -> Result<()> {
    let mut output = BufWriter::new(File::create(old)?);
    let mut in_details = false;
    for line in BufReader::new(File::open(new)?).lines() {
        let line = line?;
        let older = match line.as_str() {
            "<TxDtls>" | "</TxDtls>" => {
                in_details = line == "<TxDtls>";
                line
            }
            "<Sts>" => "<Sts>BOOK</Sts>".to_owned(),
            "<Cd>BOOK</Cd>" | "</Sts>" | "<Pty>" | "</Pty>" => continue,
            "<Id>2025-06</Id>" => line + "<CreDtTm>2025-06-30T08:00:00Z</CreDtTm>",
            _ if line.starts_with("<TxsSummry>") => line
                .replace("<TtlNetNtry><Amt>", "<TtlNetNtryAmt>")
                .replace("</Amt>", "</TtlNetNtryAmt>")
                .replace("</TtlNetNtry>", ""),
            _ if line.starts_with("<UETR>") || (in_details && line.starts_with("<CdtDbtInd>")) => {
                continue;
            }
            _ if in_details && line.starts_with("<Amt ") => {
                format!("<AmtDtls><TxAmt>{line}</TxAmt></AmtDtls>")
            }
            _ => line
                .replace("BICFI>", "BIC>")
                .replace("camt.053.001.08", "camt.053.001.02"),
        };
        writeln!(output, "{older}")?;
    }
    Ok(output.flush()?)
}

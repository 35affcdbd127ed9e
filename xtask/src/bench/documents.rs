//! Validating, reading and writing documents.

use std::fs::{self, File};
use std::io::{self, BufReader};
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};
use quick_xml::events::Event;

use super::inputs::{Kind, PACS_008};
use super::process::{self, Cost};
use super::{Bench, Part};
use crate::{cargo, workspace};

const COLD_RUNS: usize = 100;
const WRITING: &str = "typed, validated writing";

pub fn count_events(file: &Path) -> Result<u64> {
    let mut reader =
        quick_xml::Reader::from_reader(BufReader::with_capacity(64 << 10, File::open(file)?));
    let (mut buffer, mut count) = (Vec::new(), 0);
    while !matches!(reader.read_event_into(&mut buffer)?, Event::Eof) {
        buffer.clear();
        count += 1;
    }
    Ok(count)
}

/// A relative `schema` starts at the root of the workspace.
pub fn xmllint(schema: impl AsRef<Path>, file: &Path) -> Command {
    let mut command = Command::new("xmllint");
    command
        .args(["--noout", "--nonet", "--stream", "--schema"])
        .arg(workspace().join(schema))
        .arg(file);
    command
}

pub fn validate(bench: &Bench, schema: impl AsRef<Path>, file: &Path) -> Command {
    let mut command = Command::new(&bench.venetian);
    command
        .args(["validate", "--schema"])
        .arg(workspace().join(schema))
        .arg(file);
    command
}

pub fn throughput(bench: &Bench, kind: Kind) -> Result<()> {
    let typed = (bench.includes(Part::Typed) && kind != Kind::Pain)
        .then(|| cargo::build("venetian-examples", "typed"))
        .transpose()?;
    let file = bench.folder.join(format!("{}.xml", kind.name()));
    kind.write(&file, bench.args.size * 1_000_000)?;
    let size = fs::metadata(&file)?.len() as f64 / 1e6;
    let mut commands = readers(bench, kind, &file)?;
    if let Some(typed) = &typed {
        for (label, mode) in [("typed, streamed reading", "read"), (WRITING, "write")] {
            let mut command = Command::new(typed);
            command.args([kind.name(), mode]).arg(&file);
            commands.push((label, command));
        }
    }
    let costs = bench.best_of_each(&mut commands)?;
    let baseline = &costs[0];
    let title = format!("{}, {size:.0} MB", kind.name());
    println!("\n{title:<34}    MB/s  x xmllint  wall MB/s  peak MB");
    let row = |label: &str, cost: &Cost| {
        let (speed, ratio, wall) = (size / cost.cpu, baseline.cpu / cost.cpu, size / cost.wall);
        println!(
            "  {label:<32}{speed:>8.0}{ratio:>11.2}{wall:>11.0}{:>9.1}",
            cost.peak
        );
    };
    for ((label, _), cost) in commands.iter().zip(&costs) {
        if *label == WRITING {
            row(label, &own_time(cost)?);
        } else {
            row(label, cost);
        }
    }
    let Some(typed) = typed else { return Ok(()) };
    let run = |mode| process::measure(Command::new(&typed).args([kind.name(), mode]).arg(&file));
    if kind == Kind::Camt {
        let whole = process::best_of(bench.args.runs, || run("whole"))?;
        row("typed, whole in memory", &whole);
        println!(
            "  the whole document takes {:.1} times its file size",
            whole.peak / size
        );
    }
    Ok(())
}

/// The commands that read a file without types, with their labels. The first is xmllint.
fn readers(bench: &Bench, kind: Kind, file: &Path) -> Result<Vec<(&'static str, Command)>> {
    let ours = |file: &Path| validate(bench, kind.schema(), file);
    let mut commands = vec![("xmllint --stream --schema", xmllint(kind.schema(), file))];
    if bench.includes(Part::Validate) {
        let (mut events, mut rules) = (Command::new(std::env::current_exe()?), ours(file));
        events.args(["bench", "--events"]).arg(file);
        rules.arg("--rules");
        commands.push(("quick-xml, bare events", events));
        commands.push(("validate", ours(file)));
        commands.push(("validate --rules", rules));
    }
    if bench.includes(Part::Compressed) {
        commands.push(("validate .gz", ours(&gzip(file)?)));
        commands.push(("validate .zip", ours(&zip(file)?)));
    }
    Ok(commands)
}

/// The part of a run that the program timed itself.
fn own_time(cost: &Cost) -> Result<Cost> {
    let stated = cost
        .said
        .split_whitespace()
        .find_map(|word| word.strip_prefix("seconds="));
    let wall: f64 = stated.context("`typed` printed no time")?.parse()?;
    // It has only a wall clock, so the part gets its share of the run's CPU time.
    Ok(Cost {
        cpu: cost.cpu * wall / cost.wall,
        wall,
        peak: cost.peak,
        said: String::new(),
    })
}

fn gzip(file: &Path) -> Result<PathBuf> {
    let path = file.with_extension("xml.gz");
    let mut encoder =
        flate2::write::GzEncoder::new(File::create(&path)?, flate2::Compression::default());
    io::copy(&mut File::open(file)?, &mut encoder)?;
    encoder.finish()?;
    Ok(path)
}

fn zip(file: &Path) -> Result<PathBuf> {
    let path = file.with_extension("zip");
    let mut archive = zip::ZipWriter::new(File::create(&path)?);
    archive.start_file(
        "data.xml",
        zip::write::SimpleFileOptions::default().large_file(true),
    )?;
    io::copy(&mut File::open(file)?, &mut archive)?;
    archive.finish()?;
    Ok(path)
}

pub fn cold_start(bench: &Bench) -> Result<()> {
    const SCHEMA: &str = "generated/xsd/pacs.008.001.08.xsd";
    let file = bench.folder.join("pacs.008.xml");
    fs::write(&file, PACS_008)?;
    let mut built_in = Command::new(&bench.venetian);
    built_in.arg("validate").arg(&file);
    let mut commands = [
        xmllint(SCHEMA, &file),
        validate(bench, SCHEMA, &file),
        built_in,
    ];
    let mut times = [Vec::new(), Vec::new(), Vec::new()];
    for _ in 0..COLD_RUNS {
        for (command, times) in commands.iter_mut().zip(&mut times) {
            times.push(process::measure(command)?.cpu * 1e3);
        }
    }
    let [theirs, named, built_in] = times.map(|mut times| {
        times.sort_by(f64::total_cmp);
        times[COLD_RUNS / 2]
    });
    println!("\none small pacs.008 from a cold start, median CPU time of {COLD_RUNS} runs");
    println!("  xmllint {theirs:.2} ms");
    for (label, ours) in [("its XSD", named), ("the built-in model", built_in)] {
        let ratio = theirs / ours;
        println!("  validate with {label} {ours:.2} ms: {ratio:.2} x xmllint's speed");
    }
    Ok(())
}

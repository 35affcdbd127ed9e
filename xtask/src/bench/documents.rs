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

fn xmllint(schema: &str, file: &Path) -> Command {
    let mut command = Command::new("xmllint");
    command
        .args(["--noout", "--nonet", "--stream", "--schema"])
        .arg(workspace().join(schema))
        .arg(file);
    command
}

fn validate(bench: &Bench, schema: &str, file: &Path) -> Command {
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
    let baseline = bench.best(&mut xmllint(kind.schema(), &file))?;
    let title = format!("{}, {size:.0} MB", kind.name());
    println!("\n{title:<34}    MB/s  x xmllint  wall MB/s  peak MB");
    let row = |label: &str, cost: &Cost| {
        let (speed, ratio, wall) = (size / cost.cpu, baseline.cpu / cost.cpu, size / cost.wall);
        println!(
            "  {label:<32}{speed:>8.0}{ratio:>11.2}{wall:>11.0}{:>9.1}",
            cost.peak
        );
    };
    row("xmllint --stream --schema", &baseline);
    if bench.includes(Part::Validate) {
        let mut events = Command::new(std::env::current_exe()?);
        row(
            "quick-xml, bare events",
            &bench.best(events.args(["bench", "--events"]).arg(&file))?,
        );
        let mut command = validate(bench, kind.schema(), &file);
        row("validate", &bench.best(&mut command)?);
        row("validate --rules", &bench.best(command.arg("--rules"))?);
    }
    if bench.includes(Part::Compressed) {
        for (label, packed) in [
            ("validate .gz", gzip(&file)?),
            ("validate .zip", zip(&file)?),
        ] {
            row(
                label,
                &bench.best(&mut validate(bench, kind.schema(), &packed))?,
            );
        }
    }
    let Some(typed) = typed else { return Ok(()) };
    let run = |mode| process::measure(Command::new(&typed).args([kind.name(), mode]).arg(&file));
    row(
        "typed, streamed reading",
        &process::best_of(bench.args.runs, || run("read"))?,
    );
    let writing = process::best_of(bench.args.runs, || own_time(run("write")?))?;
    row("typed, validated writing", &writing);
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

/// The part of a run that the program timed itself.
fn own_time(cost: Cost) -> Result<Cost> {
    let stated = cost
        .said
        .split_whitespace()
        .find_map(|word| word.strip_prefix("seconds="));
    let wall: f64 = stated.context("`typed` printed no time")?.parse()?;
    // It has only a wall clock, so the part gets its share of the run's CPU time.
    Ok(Cost {
        cpu: cost.cpu * wall / cost.wall,
        wall,
        ..cost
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
    let mut commands = [xmllint(SCHEMA, &file), validate(bench, SCHEMA, &file)];
    let mut times = [Vec::new(), Vec::new()];
    for _ in 0..COLD_RUNS {
        for (command, times) in commands.iter_mut().zip(&mut times) {
            times.push(process::measure(command)?.cpu * 1e3);
        }
    }
    let [theirs, ours] = times.map(|mut times| {
        times.sort_by(f64::total_cmp);
        times[COLD_RUNS / 2]
    });
    println!("\none small pacs.008 from a cold start, median CPU time of {COLD_RUNS} runs");
    println!(
        "  xmllint {theirs:.2} ms, validate {ours:.2} ms: {:.2} x xmllint's speed",
        theirs / ours
    );
    Ok(())
}

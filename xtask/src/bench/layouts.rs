//! One statement, saved in the ways that real ones are.

use std::fs::{self, File};
use std::io::{BufRead, BufReader, BufWriter, Write};
use std::path::Path;
use std::process::Command;

use anyhow::Result;

use super::Bench;
use super::documents::{validate, xmllint};
use super::inputs::Kind;
use crate::cargo;

/// Rewrites a line of the statement that stands at this depth, and ends it.
type Layout = fn(&str, usize) -> String;

const LAYOUTS: [(&str, Layout); 6] = [
    ("on one line", |line, _| line.to_owned()),
    ("indented", |line, depth| indented(line, depth) + "\n"),
    ("indented, CRLF", |line, depth| {
        indented(line, depth) + "\r\n"
    }),
    ("on one line, prefixes", |line, _| prefixed(line)),
    ("indented, prefixes", |line, depth| {
        indented(&prefixed(line), depth) + "\n"
    }),
    ("Cyrillic text", |line, _| cyrillic(line) + "\n"),
];

fn indented(line: &str, depth: usize) -> String {
    "  ".repeat(depth) + line
}

fn prefixed(line: &str) -> String {
    let line = line.replace('<', "<ns2:").replace("<ns2:/", "</ns2:");
    line.replace("<ns2:?", "<?").replace("xmlns=", "xmlns:ns2=")
}

/// Turns the small letters of names, addresses and remittance texts into Cyrillic ones.
fn cyrillic(line: &str) -> String {
    let is_free = ["<Nm>", "<StrtNm>", "<TwnNm>", "<Ustrd>"].map(|tag| line.starts_with(tag));
    let mut is_in_tag = false;
    let translate = |c: char| {
        is_in_tag = matches!(c, '<' | '&') || (is_in_tag && !matches!(c, '>' | ';'));
        match c {
            'a'..='z' if !is_in_tag && is_free.contains(&true) => {
                char::from_u32(u32::from(c) - u32::from('a') + u32::from('а')).unwrap_or(c)
            }
            _ => c,
        }
    };
    line.chars().map(translate).collect()
}

fn rewrite(from: &Path, to: &Path, layout: Layout) -> Result<()> {
    let (mut output, mut depth) = (BufWriter::new(File::create(to)?), 0);
    for line in BufReader::new(File::open(from)?).lines() {
        let line = line?;
        depth -= usize::from(line.starts_with("</") && depth > 0);
        output.write_all(layout(&line, depth).as_bytes())?;
        depth += usize::from(!line.contains("</") && !line.starts_with("<?"));
    }
    Ok(output.flush()?)
}

pub fn statement(bench: &Bench) -> Result<()> {
    let (kind, typed) = (Kind::Camt, cargo::build("venetian-examples", "typed")?);
    let [plain, file] = ["camt.xml", "camt-layout.xml"].map(|name| bench.folder.join(name));
    kind.write(&plain, bench.args.size * 1_000_000)?;
    println!("\n{:<34}      MB   validate    reading", "camt, x xmllint");
    for (label, layout) in LAYOUTS {
        rewrite(&plain, &file, layout)?;
        let mut reading = Command::new(&typed);
        reading.args([kind.name(), "read"]).arg(&file);
        let costs = bench.best_of_each(&mut [
            ("xmllint", xmllint(kind.schema(), &file)),
            ("validate", validate(bench, kind.schema(), &file)),
            ("reading", reading),
        ])?;
        let size = fs::metadata(&file)?.len() as f64 / 1e6;
        let [validating, reading] = [1, 2].map(|it| costs[0].cpu / costs[it].cpu);
        println!("  {label:<32}{size:>8.0}{validating:>11.2}{reading:>11.2}");
    }
    Ok(())
}

//! How long the command takes to refuse input past each limit, with 1 GB of memory.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;
use std::process::Command;

use anyhow::{Result, ensure};
use flate2::{Compression, write::GzEncoder};

use super::{Bench, process};

/// A stretch of an input.
enum Piece {
    Once(&'static str),
    Repeated(&'static str, usize),
    /// In each copy, `@` stands for its number from 0, and `^` for the next.
    Numbered(&'static str, usize),
}

use Piece::{Numbered, Once, Repeated};

/// More bytes than a value may have.
const HUGE: usize = 140_000_000;

const SCHEMA: &str = "<schema xmlns='http://www.w3.org/2001/XMLSchema' xmlns:t='t' \
                      targetNamespace='t' elementFormDefault='qualified'>";

/// What the documents are validated against.
const ELEMENTS: &str = "<element name='any'/><element name='text' type='string'/>\
    <element name='numbers'><complexType><sequence>\
    <element name='n' type='int' maxOccurs='unbounded'/></sequence></complexType></element>\
    <element name='counted'><complexType><sequence minOccurs='5000' maxOccurs='5000'>\
    <element name='n' minOccurs='1' maxOccurs='5000'/></sequence></complexType></element>";

const TEXT: Piece = Once("<text xmlns='t'>");
const ENTITIES: [Piece; 3] = [
    Once("<!DOCTYPE r [<!ENTITY e0 'text'>"),
    Numbered("<!ENTITY e^ '&e@;&e@;&e@;&e@;&e@;&e@;'>", 20),
    Once("]>"),
];

fn documents() -> Vec<(&'static str, Vec<Piece>)> {
    let value =
        |opening, text: &'static str| vec![TEXT, Once(opening), Repeated(text, HUGE / text.len())];
    let entities = ENTITIES.into_iter().chain([TEXT, Once("&e20;</text>")]);
    vec![
        ("depth", vec![Repeated("<any xmlns='t'>", 1_000_000)]),
        (
            "attributes",
            vec![
                Once("<any xmlns='t'"),
                Numbered(" a@=''", 1_000_000),
                Once("/>"),
            ],
        ),
        ("entities", entities.collect()),
        (
            "errors",
            vec![Once("<numbers xmlns='t'>"), Repeated("<n>x</n>", 1_000_000)],
        ),
        (
            "automaton states",
            vec![Once("<counted xmlns='t'>"), Repeated("<n/>", 1_000_000)],
        ),
        ("a value", value("", "x")),
        ("a value, gzipped", value("", "x")),
        ("a value beyond ASCII", value("", "é")),
        ("a value of line feeds", value("", "\n")),
        ("a value of CRLFs", vec![TEXT, Repeated("\r\n", HUGE)]),
        ("a value of references", vec![TEXT, Repeated("&lt;", HUGE)]),
        ("a CDATA section", value("<![CDATA[", "x")),
        ("a comment", value("<!--", "x")),
        ("a tag", value("<text a='", "x")),
    ]
}

fn schemas() -> Vec<(&'static str, Vec<Piece>)> {
    const NOTE: Piece = Once("<annotation><appinfo>");
    const NOTED: Piece = Once("</appinfo></annotation>");
    const GROUP: Piece = Once("<group name='g0'><sequence><element name='e'/></sequence></group>");
    const DOUBLING: &str = "<group name='g^'><sequence><group ref='t:g@'/><group ref='t:g@'/>\
                            </sequence></group>";
    let bodies = [
        ("file size", vec![NOTE, Repeated("x", 2 * HUGE), NOTED]),
        ("tags", vec![NOTE, Repeated("<a/>", 5_000_000), NOTED]),
        (
            "attributes",
            vec![
                NOTE,
                Once("<a"),
                Numbered(" a@=''", 1_000_000),
                Once("/>"),
                NOTED,
            ],
        ),
        (
            "nesting",
            vec![
                NOTE,
                Repeated("<a>", 100_000),
                Repeated("</a>", 100_000),
                NOTED,
            ],
        ),
        (
            "depth",
            vec![
                Numbered(
                    "<simpleType name='s@'><restriction base='t:s^'/></simpleType>",
                    10_000,
                ),
                Once("<simpleType name='s10000'><restriction base='int'/></simpleType>"),
            ],
        ),
        (
            "particles",
            vec![
                GROUP,
                Numbered(DOUBLING, 40),
                Once("<complexType name='c'><group ref='t:g40'/></complexType>"),
            ],
        ),
        (
            "total particles",
            vec![
                GROUP,
                Numbered(DOUBLING, 13),
                Numbered(
                    "<complexType name='c@'><group ref='t:g13'/></complexType>",
                    10_000,
                ),
            ],
        ),
        (
            "a pattern",
            vec![
                Once("<simpleType name='s'><restriction base='string'>"),
                Once("<pattern value='((a{1000}){1000}){1000}'/></restriction></simpleType>"),
            ],
        ),
    ];
    let whole = |body: Vec<Piece>| {
        [Once(SCHEMA)]
            .into_iter()
            .chain(body)
            .chain([Once("</schema>")])
    };
    let entities = ENTITIES
        .into_iter()
        .chain(whole(vec![NOTE, Once("&e20;"), NOTED]));
    let cases = bodies.map(|(label, body)| (label, whole(body).collect()));
    cases
        .into_iter()
        .chain([("entities", entities.collect())])
        .collect()
}

fn write(path: &Path, pieces: &[Piece]) -> Result<()> {
    let file = File::create(path)?;
    let mut output: BufWriter<Box<dyn Write>> = match path.extension() {
        Some(ending) if ending == "gz" => {
            BufWriter::new(Box::new(GzEncoder::new(file, Compression::fast())))
        }
        _ => BufWriter::new(Box::new(file)),
    };
    for piece in pieces {
        match *piece {
            Once(text) => output.write_all(text.as_bytes())?,
            Repeated(text, count) => {
                (0..count).try_for_each(|_| output.write_all(text.as_bytes()))?
            }
            Numbered(text, count) => {
                for number in 0..count {
                    let text = text.replace('@', &number.to_string());
                    output.write_all(text.replace('^', &(number + 1).to_string()).as_bytes())?;
                }
            }
        }
    }
    Ok(output.flush()?)
}

/// Prints the cost of a command that has to refuse its input by a limit.
fn refuse(bench: &Bench, label: &str, arguments: &[&str]) -> Result<()> {
    let mut command = Command::new("sh");
    command.args(["-c", "ulimit -v 1048576 && exec \"$0\" \"$@\""]);
    command
        .arg(&bench.venetian)
        .args(arguments)
        .current_dir(&bench.folder);
    let cost = process::best_of(bench.args.runs, || {
        let (status, cost) = process::measure_any(&mut command)?;
        ensure!(
            matches!(status.code(), Some(1 | 2)) && cost.said.contains("limit"),
            "{label}: not refused by a limit ({status}):\n{:.2000}",
            cost.said
        );
        Ok(cost)
    })?;
    println!("  {label:<32}{:>8.2}{:>9.0}", cost.cpu, cost.peak);
    Ok(())
}

pub fn run(bench: &Bench) -> Result<()> {
    let schema = "refused.xsd";
    write(
        &bench.folder.join(schema),
        &[Once(SCHEMA), Once(ELEMENTS), Once("</schema>")],
    )?;
    println!("\n{:<34}   CPU s  peak MB", "a document past the limit on");
    for (label, pieces) in documents() {
        let file = if label.ends_with("gzipped") {
            "refused.xml.gz"
        } else {
            "refused.xml"
        };
        write(&bench.folder.join(file), &pieces)?;
        refuse(bench, label, &["validate", "--schema", schema, file])?;
    }
    println!("\n{:<34}   CPU s  peak MB", "a schema past the limit on");
    for (label, pieces) in schemas() {
        write(&bench.folder.join(schema), &pieces)?;
        refuse(bench, label, &["check", schema])?;
    }
    Ok(())
}

//! Edits real schemas at random, and looks for a sample that refutes a `compatible` verdict.

use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use fastrand::Rng;
use roxmltree::Node;
use venetian::diff::Verdict;
use venetian::{Loader, Schema};

use super::{Table, is_undecided, run_all};

const SEED: u64 = 1;
/// Larger files only take longer.
const MAX_BYTES: u64 = 40_000;
const PUBLISHED_MUTANTS: usize = 150;
const W3C_MUTANTS: usize = 3_000;
const SAMPLES: u64 = 6;
const ROOTS: usize = 4;

const COUNTS: &[&str] = &["0", "1", "2", "3", "1000"];
const FLAGS: &[&str] = &["true", "false"];
/// By kind of schema element, an attribute and some values for it.
const SETTINGS: &[(&str, &str, &[&str])] = &[
    ("element sequence choice all any group", "minOccurs", COUNTS),
    (
        "element sequence choice any group",
        "maxOccurs",
        &["1", "2", "3", "1000", "unbounded"],
    ),
    ("element", "nillable", FLAGS),
    ("element complexType", "abstract", FLAGS),
    (
        "element complexType",
        "block",
        &["", "extension", "restriction", "#all"],
    ),
    ("element attribute", "default", &["1", "a"]),
    ("element attribute", "fixed", &["1", "a"]),
    ("element attribute", "form", &["qualified", "unqualified"]),
    ("complexType", "mixed", FLAGS),
    ("attribute", "use", &["optional", "required", "prohibited"]),
    (
        "any anyAttribute",
        "processContents",
        &["skip", "lax", "strict"],
    ),
    (
        "any anyAttribute",
        "namespace",
        &["##any", "##other", "##local", "##targetNamespace"],
    ),
    (
        "length minLength maxLength totalDigits fractionDigits",
        "value",
        COUNTS,
    ),
    (
        "minInclusive maxInclusive minExclusive maxExclusive enumeration",
        "value",
        COUNTS,
    ),
    ("whiteSpace", "value", &["preserve", "replace", "collapse"]),
];
const TYPES: &[&str] = &[
    "string", "token", "int", "decimal", "boolean", "date", "ID", "IDREF", "anyType",
];

/// What some mutants came to.
#[derive(Default)]
struct Tally {
    mutants: usize,
    compatible: usize,
    undecided: usize,
    samples: usize,
}

pub fn run(published: &[Vec<PathBuf>], w3c: &[Vec<PathBuf>], table: &mut Table) -> Result<()> {
    let mut rng = Rng::with_seed(SEED);
    let mut cases = Vec::new();
    for (sets, count) in [(published, PUBLISHED_MUTANTS), (w3c, W3C_MUTANTS)] {
        let is_small =
            |path: &&PathBuf| fs::metadata(path).is_ok_and(|file| file.len() <= MAX_BYTES);
        let mut files = Vec::from_iter(sets.iter().filter_map(|set| set.first()).filter(is_small));
        // The NIST cases are thousands of variations on a few facets, and would crowd out the rest.
        files.retain(|path| !is_nist(path) || rng.u8(..8) == 0);
        ensure!(!files.is_empty(), "there are no schemas to mutate");
        cases.extend((0..count).map(|_| (files[rng.usize(..files.len())], rng.u64(..))));
    }
    let mut total = Tally::default();
    for ((path, seed), outcome) in cases
        .iter()
        .zip(run_all(&cases, |(path, seed)| trial(path, *seed)))
    {
        if let Some(outcome) = outcome.unwrap_or_else(|panic| Some(Err(panic))) {
            let outcome = outcome.map(|tally| total.add(&tally));
            let case = format!("{}, seed {seed}", path.display());
            table
                .row("no sample refutes a mutant's compatible verdict")
                .record(case, outcome);
        }
    }
    let Tally {
        mutants,
        compatible,
        undecided,
        samples,
    } = total;
    table.note(format!("of {mutants} mutants, {undecided} have an undecided change; {samples} samples tested {compatible} compatible verdicts"));
    // Without mutants or samples, nothing would refute any verdict.
    let tested = (samples > 0).then_some(()).context("none did");
    table
        .row("samples test the compatible verdicts")
        .record("all", tested);
    Ok(())
}

impl Tally {
    fn add(&mut self, other: &Self) {
        self.mutants += other.mutants;
        self.compatible += other.compatible;
        self.undecided += other.undecided;
        self.samples += other.samples;
    }
}

pub fn is_nist(path: &Path) -> bool {
    path.to_string_lossy().to_lowercase().contains("nist")
}

fn load(text: &str) -> Option<Schema> {
    Loader::new().load_texts([("schema.xsd", text)]).ok()
}

/// A legal schema that is one edit away from another.
pub struct Mutant {
    pub edit: String,
    pub text: String,
    pub schema: Schema,
}

/// Tries a few edits of the text of `old`.
pub fn mutant(text: &str, old: &Schema, rng: &mut Rng) -> Option<Mutant> {
    (0..20).find_map(|_| {
        let (range, replacement) = mutate(text, rng)?;
        let text = format!(
            "{}{replacement}{}",
            &text[..range.start],
            &text[range.end..]
        );
        let schema = load(&text).filter(|new| new.outline() != old.outline())?;
        let edit = format!("`{replacement}` at {range:?}");
        Some(Mutant { edit, text, schema })
    })
}

/// `None` if the file does not stand alone, or no legal mutant is found.
fn trial(path: &Path, seed: u64) -> Option<Result<Tally>> {
    let text = fs::read_to_string(path).ok()?;
    let old = load(&text)?;
    let Mutant {
        edit, schema: new, ..
    } = mutant(&text, &old, &mut Rng::with_seed(seed))?;
    let diff = old.diff(&new);
    let mut tally = Tally {
        mutants: 1,
        undecided: diff.changes.iter().any(is_undecided).into(),
        ..Tally::default()
    };
    let directions = [
        (diff.verdicts.old_under_new, &old, &new),
        (diff.verdicts.new_under_old, &new, &old),
    ];
    for (_, source, target) in directions
        .into_iter()
        .filter(|(verdict, ..)| *verdict == Verdict::Compatible)
    {
        tally.compatible += 1;
        match refute(source, target) {
            Ok(samples) => tally.samples += samples,
            Err(error) => return Some(Err(error.context(edit))),
        }
    }
    Some(Ok(tally))
}

/// Gives the number of samples of the source, all of which the target accepted.
fn refute(source: &Schema, target: &Schema) -> Result<usize> {
    let mut count = 0;
    for root in source.roots().take(ROOTS) {
        for document in (0..SAMPLES).map_while(|seed| source.sample(root, seed).ok()) {
            let report = target.validate(document.as_bytes())?;
            ensure!(report.is_valid(), "{report}");
            count += 1;
        }
    }
    Ok(count)
}

/// One edit: sets an attribute, or drops, moves or renames a schema element.
fn mutate(text: &str, rng: &mut Rng) -> Option<(Range<usize>, String)> {
    let document = roxmltree::Document::parse(text).ok()?;
    let is_prose = |node: &Node| node.ancestors().any(|node| node.has_tag_name("annotation"));
    let nodes = document
        .root_element()
        .descendants()
        .skip(1)
        .filter(|node| node.is_element() && !is_prose(node));
    let node = rng.choice(Vec::from_iter(nodes))?;
    let (kind, source) = (node.tag_name().name(), &text[node.range()]);
    let tag_end = node.range().start + source.find(kind)? + kind.len();
    let set = |name: &str, value: &str| match node.attribute_node(name) {
        Some(attribute) => (attribute.range_value(), value.to_owned()),
        None => (tag_end..tag_end, format!(" {name}=\"{value}\"")),
    };
    Some(match rng.u8(..8) {
        0 => (node.range(), String::new()),
        1 => {
            let next = node.next_sibling_element()?.range();
            (
                node.range().start..next.end,
                format!("{}{source}", &text[next]),
            )
        }
        2 if kind == "sequence" => (node.range(), source.replace("sequence", "choice")),
        2 if kind == "choice" || kind == "all" => (node.range(), source.replace(kind, "sequence")),
        2 | 3 => {
            let name = ["type", "base", "itemType"]
                .into_iter()
                .find(|name| node.has_attribute(*name))?;
            set(
                name,
                &format!("{}{}", &source[1..source.find(kind)?], rng.choice(TYPES)?),
            )
        }
        _ => {
            let fitting = SETTINGS
                .iter()
                .filter(|(kinds, ..)| kinds.split(' ').any(|k| k == kind));
            let (_, name, values) = rng.choice(Vec::from_iter(fitting))?;
            set(name, rng.choice(*values)?)
        }
    })
}

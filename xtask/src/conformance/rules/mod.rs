//! The findings on real GLEIF records and payments, and the share of ISO 20022's formal constraints
//! that compile.

mod payments;

use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File};
use std::path::Path;

use anyhow::{Context, Result, ensure};
use roxmltree::{Document, Node};
use venetian::{Limits, Options, RuleStatus, Schema};

use super::Table;
use super::corpus::files;
use super::gleif::our_schema;

/// Files of the corpus, and how many of their records or headers break a rule, as its notes
/// count them. Any other rule is broken by none.
struct Sample {
    name: &'static str,
    files: &'static [(&'static str, &'static str)],
    offenders: &'static [(&'static str, usize)],
}

const SAMPLES: [Sample; 3] = [
    Sample {
        name: "LEI-CDF 1.0",
        files: &[("lei-1.0", "data/lei-1.0/20170903-GLEIF-concatenated.xml")],
        offenders: &[
            ("record-count", 1),      // L3
            ("date-time-format", 1),  // L9
            ("white-space", 3),       // L10
            ("line4-needs-line3", 2), // L12
            ("region", 2),            // L14
            ("jurisdiction", 2),      // L16
            ("address-type-code", 3), // L21
        ],
    },
    Sample {
        name: "LEI-CDF 2.1 and 3.1",
        files: &[
            ("lei-3.1", "data/lei-2.1/20180901-concatenated-top10.xml"),
            ("lei-3.1", "data/lei-2.1/20210723-query-response.xml"),
            ("lei-3.1", "data/lei-3.1/20230605-golden-copy.xml"),
            ("lei-3.1", "data/lei-3.1/20230905-query-response.xml"),
            ("lei-3.1", "data/lei-3.1/20231106-golden-copy.xml"),
        ],
        // The notes also count one RETIRED record (L33) for lacking the expiration fields.
        // Version 3.1 deprecates those, so its rule does not ask for them.
        offenders: &[("record-count", 2)], // L3
    },
    Sample {
        name: "RR-CDF",
        files: &[
            ("rr-1.1", "data/rr-1.1/20210930-concatenated.xml"),
            ("rr-1.1", "derived/rr-1.1-400-records-from-csv.xml"),
            ("rr-2.1", "data/rr-2.1/20230605-golden-copy.xml"),
            ("rr-2.1", "data/rr-2.1/20231106-golden-copy.xml"),
        ],
        offenders: &[
            ("record-count", 3),          // R2
            ("accounting-standard", 180), // R16
            ("period-order", 2),          // R24
        ],
    },
];

pub fn run(corpus: &Path, table: &mut Table) -> Result<()> {
    for sample in &SAMPLES {
        findings(&corpus.join("gleif"), sample, table)?;
    }
    payments::run(corpus, table)?;
    constraints(&corpus.join("iso20022/models"), table)
}

fn findings(folder: &Path, sample: &Sample, table: &mut Table) -> Result<()> {
    let mut limits = Limits::default();
    limits.errors = usize::MAX;
    let options = Options::new().rules(true).limits(limits);
    let mut offenders = BTreeMap::<_, BTreeSet<_>>::new();
    offenders.extend(
        sample
            .offenders
            .iter()
            .map(|(id, _)| (id.to_string(), BTreeSet::new())),
    );
    for (version, file) in sample.files {
        let schema = Schema::load([our_schema(version)])?;
        for rule in schema.rules() {
            offenders.entry(rule.id).or_default();
        }
        let report = schema.validate_with(File::open(folder.join(file))?, &options)?;
        ensure!(report.is_valid(), "{file}: {report}");
        for finding in report.violations() {
            let id = finding.rule.clone().context("a finding without a rule")?;
            offenders
                .entry(id)
                .or_default()
                .insert((file, finding.key.clone()));
        }
    }
    let row = table.row(&format!("rules with the notes' count, {}", sample.name));
    for (id, offenders) in offenders {
        let noted = sample.offenders.iter().find(|(noted, _)| *noted == id);
        row.record(&id, same(offenders.len(), noted.map_or(0, |noted| noted.1)));
    }
    Ok(())
}

fn same<T: PartialEq + std::fmt::Debug>(found: T, expected: T) -> Result<()> {
    ensure!(found == expected, "found {found:?}, expected {expected:?}");
    Ok(())
}

/// What the text of a model says should become of a formal constraint.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Fate {
    Compiles,
    LooseText,
    AbsentCodeSet,
}

const COMPILING: &str = "distinct formal constraints that compile";

/// It names a code of an external set, which the trade model has without its codes.
const KNOWN_MISS: &str = "StatusReasonRule of StatusReasonInformation8 \
    is [Unsupported(\"the code `Narrative` is not in the model\")]";

fn constraints(folder: &Path, table: &mut Table) -> Result<()> {
    let paths = files(folder, "", ".iso20022")?;
    ensure!(!paths.is_empty(), "{} has no models", folder.display());
    // By expression: its fate, and where that does not come true.
    let mut expressions = BTreeMap::<_, (Fate, Vec<String>)>::new();
    for path in &paths {
        let rules = Schema::load([path])?.rules();
        let text = fs::read_to_string(path)?;
        let model = Document::parse(&text)?;
        let entries = model
            .descendants()
            .filter(|it| it.has_tag_name("topLevelDictionaryEntry"));
        let entries: BTreeSet<_> = entries.filter_map(|it| it.attribute("name")).collect();
        for constraint in model
            .descendants()
            .filter(|it| it.has_tag_name("constraint"))
        {
            let expression = constraint
                .attribute("expression")
                .unwrap_or_default()
                .trim();
            if expression.is_empty() {
                continue;
            }
            let fate = fate(expression, &entries)?;
            let id = constraint.attribute("name").unwrap_or_default().trim();
            let owner = constraint
                .parent()
                .context("a constraint without an owner")?;
            let own = rules
                .iter()
                .filter(|rule| rule.id == id && is_of(&rule.context, owner));
            let mut statuses: Vec<_> = own.map(|rule| &rule.status).collect();
            let (_, misses) = expressions
                .entry(expression.to_owned())
                .or_insert((fate, Vec::new()));
            statuses.dedup();
            if !statuses
                .iter()
                .any(|it| matches!(it, RuleStatus::Active(_)) == (fate == Fate::Compiles))
            {
                let owner = owner.attribute("name").unwrap_or_default();
                misses.push(format!("{id} of {owner} is {statuses:?}"));
            }
        }
    }
    // Without constraints the row is to fail, not to be missing.
    table.row(COMPILING);
    for (fate, misses) in expressions.values() {
        let check = match fate {
            Fate::Compiles => COMPILING,
            Fate::LooseText => "listed as unsupported for loose text",
            Fate::AbsentCodeSet => "listed as unsupported for an absent code set",
        };
        let outcome = misses
            .first()
            .map_or(Ok(()), |miss| Err(anyhow::anyhow!("{miss}")));
        if misses.iter().map(String::as_str).eq([KNOWN_MISS]) {
            table.row(check).record_known_miss("a constraint", outcome)
        } else {
            table.row(check).record("a constraint", outcome)
        }
    }
    table.note(format!(
        "{} distinct expressions in {} models",
        expressions.len(),
        paths.len()
    ));
    Ok(())
}

/// Whether a rule's context starts at the type of a component or message.
fn is_of(context: &str, owner: Node) -> bool {
    let ty = context.split('/').next();
    ["name", "xmlName", "xmlTag"]
        .iter()
        .any(|key| owner.attribute(*key) == ty)
}

fn fate(expression: &str, dictionary: &BTreeSet<&str>) -> Result<Fate> {
    const XSI_TYPE: (&str, &str) = ("http://www.w3.org/2001/XMLSchema-instance", "type");
    let definition = Document::parse(expression)?;
    let operands = definition
        .descendants()
        .filter(|it| it.has_tag_name("rightOperand"));
    let fates = operands.map(|operand| {
        let text = operand.text().unwrap_or_default().trim();
        let operator = operand.parent().and_then(|it| it.attribute(XSI_TYPE));
        match operator.unwrap_or_default().ends_with("InList") {
            true if !dictionary.contains(text) => Fate::AbsentCodeSet,
            false if text.contains(' ') => Fate::LooseText,
            _ => Fate::Compiles,
        }
    });
    Ok(fates.max().unwrap_or(Fate::Compiles))
}

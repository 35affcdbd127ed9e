//! The convert suite: real messages and seeded samples go from version to version. xmllint judges
//! each output's validity, and [`judge`] its values.

mod command;
mod correspondence;
mod judge;

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};
use command::{Converter, Loss, Outcome};
use venetian::Loader;

use super::corpus::{files, stem, valid_instances};
use super::fidelity::text_of;
use super::{Table, xmllint};

/// The shipped versions of each kind of message, the newest first.
const SHIPPED: [&[&str]; 8] = [
    &["pain.001.001.09", "pain.001.001.03"],
    &["pain.002.001.10"],
    &["pain.008.001.08"],
    &["pacs.002.001.10"],
    &["pacs.008.001.08"],
    &["camt.052.001.08"],
    &["camt.053.001.08", "camt.053.001.02"],
    &["camt.054.001.08"],
];

const SEEDS: u64 = 3;
const VALID: &str = "xmllint accepts the output";

pub fn run(corpus: &Path, table: &mut Table) -> Result<()> {
    let mut suite = Suite {
        converter: Converter::build()?,
        table,
        catalog: corpus.join("gleif/schemas/catalog.xml"),
        samples: Tally::default(),
    };
    suite.messages(&corpus.join("iso20022"))?;
    for shipped in SHIPPED.concat() {
        let shipped = official_xsd(&corpus.join("iso20022"), shipped);
        for other in other_versions(&shipped)? {
            suite.samples(&other, &shipped)?;
            suite.samples(&shipped, &other)?;
        }
    }
    suite.gleif(&corpus.join("gleif"))?;
    let Tally {
        whole,
        with_loss,
        refused,
    } = suite.samples;
    let all = whole + with_loss + refused;
    table.note(format!(
        "of {all} samples, {whole} convert whole, {with_loss} with --allow-loss, {refused} not at all"
    ));
    // A converter that refused every sample would pass the other rows.
    let most = at_least(whole + with_loss, all, 60);
    table.row("60% of the samples convert").record("all", most);
    Ok(())
}

#[derive(Clone, Copy, Default)]
struct Tally {
    whole: usize,
    with_loss: usize,
    refused: usize,
}

struct Suite<'a> {
    converter: Converter,
    table: &'a mut Table,
    catalog: PathBuf,
    samples: Tally,
}

/// An output, under the name of the case that made it.
type Output = (String, PathBuf);

impl Suite<'_> {
    /// Every valid message of a kind that has moves goes to the newest shipped version.
    fn messages(&mut self, folder: &Path) -> Result<()> {
        let (mut seen, mut converted) = (BTreeSet::new(), 0);
        for (schemas, mut messages) in valid_instances(folder)? {
            let source = &schemas[0];
            let Some(id) = newest_shipped(&stem(source)) else {
                continue;
            };
            messages.retain(|message| seen.insert(message.clone()));
            let target = official_xsd(folder, id);
            converted += self.real_files(source, Path::new(id), &target, &messages)?;
        }
        let all = seen.len();
        self.table
            .note(format!("{converted} of {all} ISO 20022 messages convert"));
        let most = at_least(converted, all, 90);
        self.table
            .row("90% of the messages convert")
            .record("all", most);
        Ok(())
    }

    fn gleif(&mut self, folder: &Path) -> Result<()> {
        let shipped = |name: &str| crate::workspace().join(format!("schemas/gleif/{name}.xsd"));
        let (mut all, mut whole) = (0, 0);
        for (data, source, target) in [
            ("lei-1.0", "lei-cdf-1.0.xsd", "lei-3.1"),
            ("lei-2.1", "lei-cdf-2.1.xsd", "lei-3.1"),
            ("rr-1.1", "rr-cdf-1.1.xsd", "rr-2.1"),
        ] {
            let (source, target) = (folder.join("schemas").join(source), shipped(target));
            let found = files(&folder.join("data").join(data), "", ".xml")?;
            let converted = self.real_files(&source, &target, &target, &found)?;
            self.table.note(format!(
                "{converted} of {} files of {data} convert",
                found.len()
            ));
            all += found.len();
            whole += converted;
        }
        let most = at_least(whole, all, 60);
        self.table
            .row("60% of the older GLEIF files convert")
            .record("all", most);
        Ok(())
    }

    /// Converts files to `to` and back to `source`, and gives the number converted.
    fn real_files(
        &mut self,
        source: &Path,
        to: &Path,
        target: &Path,
        inputs: &[PathBuf],
    ) -> Result<usize> {
        let mut outputs = Vec::new();
        for input in inputs {
            let case = format!("{} to {}", stem(input), stem(target));
            let outcome = self.converter.convert(input, to, Loss::Refused);
            match self.record("a real file converts whole, or is refused", &case, outcome) {
                Some(Outcome::Converted { output, .. }) => {
                    let back = self.back(input, &output, source);
                    self.table
                        .row("converting back gives the original")
                        .record(&case, back);
                    outputs.push((case, output));
                }
                Some(Outcome::Refused { reason }) => {
                    self.table.note(format!("refused: {case}: {reason:.240}"));
                }
                None => {}
            }
        }
        self.validate(target, &outputs)?;
        Ok(outputs.len())
    }

    fn back(&mut self, original: &Path, converted: &Path, source: &Path) -> Result<()> {
        match self.converter.convert(converted, source, Loss::Refused)? {
            Outcome::Refused { reason } => Err(anyhow!("it is refused: {reason}")),
            Outcome::Converted { output, .. } => {
                let is_same = judge::is_same(&text_of(original)?, &text_of(&output)?)?;
                ensure!(is_same, "it comes back in another form");
                Ok(())
            }
        }
    }

    fn samples(&mut self, source: &Path, target: &Path) -> Result<()> {
        let schema = Loader::new().load([source])?;
        let root = schema.roots().next().context("the schema has no root")?;
        let mut outputs = Vec::new();
        for seed in 0..SEEDS {
            let input = self.converter.new_path();
            fs::write(&input, schema.sample(root, seed)?)?;
            let case = format!("{} to {}, seed {seed}", stem(source), stem(target));
            let outcome = self.sample(&input, target);
            match self.record("a sample loses nothing unsaid", &case, outcome) {
                Some(Outcome::Converted { output, lost }) => {
                    self.samples.whole += usize::from(lost.is_empty());
                    self.samples.with_loss += usize::from(!lost.is_empty());
                    outputs.push((case, output));
                }
                Some(Outcome::Refused { .. }) | None => self.samples.refused += 1,
            }
        }
        self.validate(target, &outputs)
    }

    fn sample(&mut self, input: &Path, target: &Path) -> Result<Outcome> {
        match self.converter.convert(input, target, Loss::Refused)? {
            Outcome::Refused { .. } => self.converter.convert(input, target, Loss::Allowed),
            whole => Ok(whole),
        }
    }

    fn record(&mut self, check: &str, case: &str, outcome: Result<Outcome>) -> Option<Outcome> {
        let (outcome, verdict) = match outcome {
            Ok(outcome) => (Some(outcome), Ok(())),
            Err(error) => (None, Err(error)),
        };
        self.table.row(check).record(case, verdict);
        outcome
    }

    fn validate(&mut self, schema: &Path, outputs: &[Output]) -> Result<()> {
        let paths = Vec::from_iter(outputs.iter().map(|(_, path)| path.clone()));
        let verdicts = xmllint::validate(&[schema.to_owned()], Some(&self.catalog), &paths)?;
        for ((case, _), verdict) in outputs.iter().zip(verdicts) {
            self.table.row(VALID).record(case, verdict);
        }
        Ok(())
    }
}

fn at_least(part: usize, all: usize, percent: usize) -> Result<()> {
    ensure!(all > 0 && part * 100 >= all * percent, "{part} of {all} do");
    Ok(())
}

/// The business area and message number of an id, such as `pain.001`.
fn kind(id: &str) -> &str {
    id.get(..8).unwrap_or(id)
}

/// Versions .01 are older than the moves reach.
fn newest_shipped(id: &str) -> Option<&'static str> {
    let mut newest = SHIPPED.iter().map(|versions| versions[0]);
    newest.find(|shipped| kind(shipped) == kind(id) && !id.ends_with(".001.01"))
}

fn official_xsd(folder: &Path, id: &str) -> PathBuf {
    let area = id.split('.').next().unwrap_or(id);
    folder.join(format!("xsd/{area}/{id}.xsd"))
}

fn other_versions(shipped: &Path) -> Result<Vec<PathBuf>> {
    let folder = shipped.parent().context("the schema has no folder")?;
    let mut versions = files(folder, &format!("{}.001.", kind(&stem(shipped))), ".xsd")?;
    versions.retain(|path| path != shipped && newest_shipped(&stem(path)).is_some());
    Ok(versions)
}

//! The diff suite: known version histories, equal schemas, and mutated ones.

mod gleif;
mod mutation;
pub mod rust_api;

use std::fs;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};
use venetian::diff::{Change, Diff, Kind, Options, Side, Verdict};
use venetian::{Loader, Schema};

use super::corpus::{
    SDMX_VERSIONS, entries, files, sdmx_schema, valid_instances, xsds, xsds_by_folder,
};
use super::xsts::{Suite, run_all};
use super::{Table, xmllint};

const FAMILIES: [&str; 3] = ["pain.001", "pacs.008", "camt.053"];
const SWISS_GUIDELINE: &str = "iso20022/xsd-variants/swiss/pain.001.001.09.ch.03.xsd";
/// Ours and the official schemas, under `schemas/` and in the corpus.
const COUNTERPARTS: [(&str, &str); 6] = [
    ("gleif/rr-1.1.xsd", "gleif/schemas/rr-cdf-1.1.xsd"),
    (
        "gleif/rr-2.1.xsd",
        "gleif/derived/rr-cdf-2.1-reconstructed.xsd",
    ),
    ("gleif/lei-1.0.xsd", "gleif/schemas/lei-cdf-1.0.xsd"),
    ("gleif/lei-3.1.xsd", "gleif/schemas/lei-cdf-3.1.xsd"),
    (
        "sdmx/1.0/SDMXMessage.xsd",
        "sdmx/1.0/schemas/SDMXMessage.xsd",
    ),
    (
        "sdmx/2.1/SDMXMessage.xsd",
        "sdmx/2.1/schemas/SDMXMessage.xsd",
    ),
];

pub fn run(corpus: &Path, table: &mut Table) -> Result<()> {
    gleif::run(corpus, table)?;
    successions(corpus, table)?;
    counterparts(corpus, table)?;
    let suite = Suite::unpack(corpus)?;
    let legal = suite
        .groups
        .iter()
        .filter(|group| group.valid == Some(true));
    let w3c: Vec<_> = legal.map(|group| group.schemas.clone()).collect();
    let published = published(corpus)?;
    identities(
        "a published schema against itself has no change",
        &published,
        table,
    );
    identities("a W3C schema against itself has no change", &w3c, table);
    mutation::run(&published, &w3c, table)
}

fn load(sources: &[PathBuf]) -> Result<Schema, venetian::Error> {
    Loader::new().load(sources)
}

fn official(corpus: &Path, id: &str) -> PathBuf {
    let area = id.split('.').next().unwrap_or(id);
    corpus.join("iso20022/xsd").join(area).join(id)
}

/// The entry points of all the corpus's schemas but the W3C's.
fn published(corpus: &Path) -> Result<Vec<Vec<PathBuf>>> {
    let mut paths = xsds(&corpus.join("gleif/schemas"))?;
    paths.extend(xsds(&corpus.join("gleif/derived"))?);
    paths.extend(xsds_by_folder(&corpus.join("iso20022/xsd"))?);
    paths.extend(xsds_by_folder(&corpus.join("iso20022/xsd-variants"))?);
    paths.extend(
        entries(&corpus.join("hazards"))?
            .iter()
            .map(|case| case.join("schema.xsd")),
    );
    paths.extend(SDMX_VERSIONS.map(|v| sdmx_schema(corpus, v)));
    let mut sets: Vec<Vec<_>> = paths.into_iter().map(|path| vec![path]).collect();
    // Structure-specific schemas, as they are loaded to validate messages.
    sets.extend(valid_instances(&corpus.join("sdmx"))?.into_keys());
    sets.sort();
    sets.dedup();
    Ok(sets)
}

fn identities(check: &str, sets: &[Vec<PathBuf>], table: &mut Table) {
    let outcomes = run_all(sets, |sources| {
        // Whether a schema loads is for the other suites to judge.
        let schema = load(sources).ok()?;
        Some(match schema.diff(&schema).changes.first() {
            None => Ok(()),
            Some(change) => Err(anyhow::anyhow!(describe(change))),
        })
    });
    // If no schema loads, the row is to fail, not to be missing.
    table.row(check);
    let mut refused = 0;
    for (sources, outcome) in sets.iter().zip(outcomes) {
        match outcome.unwrap_or_else(|panic| Some(Err(panic))) {
            Some(outcome) => table.row(check).record(sources[0].display(), outcome),
            None => refused += 1,
        }
    }
    if refused > 0 {
        table.note(format!("{check}: {refused} more do not load"));
    }
}

fn describe(change: &Change) -> String {
    format!("{}: {} {:?}", change.subject, change.message, change.notes)
}

fn is_undecided(change: &Change) -> bool {
    [change.verdicts.old_under_new, change.verdicts.new_under_old].contains(&Verdict::Undecided)
}

fn decided(diff: &Diff) -> Result<()> {
    match diff.changes.iter().find(|change| is_undecided(change)) {
        Some(change) => bail!("undecided: {}", describe(change)),
        None => Ok(()),
    }
}

/// What this process has spent, where the system says. Unlike the clock, a busy machine leaves it alone.
fn cpu_time() -> Option<Duration> {
    let stat = fs::read_to_string("/proc/self/stat").ok()?;
    let user_and_system = stat.rsplit(')').next()?.split_whitespace().skip(11).take(2);
    let ticks: Option<u64> = user_and_system.map(|ticks| ticks.parse::<u64>().ok()).sum();
    Some(Duration::from_millis(10 * ticks?))
}

fn successions(corpus: &Path, table: &mut Table) -> Result<()> {
    let (mut slowest, mut witnesses) = (Duration::ZERO, 0);
    for family in FAMILIES {
        let versions = files(
            official(corpus, family).parent().context("no folder")?,
            family,
            ".xsd",
        )?;
        ensure!(versions.len() > 1, "{family} has no version step");
        for pair in versions.windows(2) {
            let case = pair[1].display();
            let (started, spent) = (Instant::now(), cpu_time());
            let diff = load(&pair[..1])?.diff(&load(&pair[1..])?);
            let elapsed = cpu_time()
                .zip(spent)
                .map_or(started.elapsed(), |(now, before)| now - before);
            let in_time = (elapsed < Duration::from_secs(1)).then_some(());
            table
                .row("ISO 20022 version steps take under 1 s")
                .record(&case, in_time.context("too slow"));
            table
                .row("ISO 20022 version steps are decided")
                .record(&case, decided(&diff));
            let confirmed = confirm(&diff, [&pair[0], &pair[1]], None);
            table
                .row("ISO 20022 version steps: xmllint confirms the witnesses")
                .record(&case, confirmed);
            slowest = slowest.max(elapsed);
            witnesses += diff.witnesses().count();
        }
    }
    table.note(format!("the ISO 20022 steps have {witnesses} witnesses; the slowest takes {slowest:.0?}, loading included"));
    Ok(())
}

/// FpML's step, and a guideline against its base.
pub fn industry(corpus: &Path, table: &mut Table) -> Result<()> {
    let [old, new] = ["5.10/fpml-main-5-10.xsd", "5.11/fpml-main-5-11.xsd"]
        .map(|name| corpus.join("industry/fpml").join(name));
    let diff = Schema::load([&old])?.diff(&Schema::load([&new])?);
    let undecided = diff.changes.iter().filter(|it| is_undecided(it)).count();
    let is_decided = (20 * undecided < diff.changes.len()).then_some(());
    let tally = format!(
        "{undecided} of {} changes are undecided",
        diff.changes.len()
    );
    table
        .row("FpML 5.10 to 5.11 leaves under 5% undecided")
        .record(new.display(), is_decided.context(tally.clone()));
    table
        .row("FpML 5.10 to 5.11: xmllint confirms the witnesses")
        .record(new.display(), confirm(&diff, [&old, &new], None));
    table.note(format!(
        "FpML: {tally}; there are {} witnesses",
        diff.witnesses().count()
    ));

    let guideline = corpus.join(SWISS_GUIDELINE);
    let (subset, base) = (
        Schema::load([&guideline])?,
        Schema::load([official(corpus, "pain.001.001.09.xsd")])?,
    );
    let diff = subset.diff_with(&base, &Options::new().ignore_xsi_type(true))?;
    let mut breaks = diff
        .changes
        .iter()
        .filter(|it| it.verdicts.old_under_new != Verdict::Compatible);
    let outcome = breaks
        .next()
        .map_or(Ok(()), |change| bail!(describe(change)));
    table
        .row("without xsi:type, the Swiss guideline is a subset of its base")
        .record(guideline.display(), outcome);
    Ok(())
}

/// Each break has a witness, which xmllint accepts under its own schema and, with the
/// namespaces swapped, rejects under the other.
fn confirm(diff: &Diff, schemas: [&PathBuf; 2], catalog: Option<&Path>) -> Result<()> {
    for change in &diff.changes {
        let verdicts = [change.verdicts.old_under_new, change.verdicts.new_under_old];
        let breaks = verdicts
            .iter()
            .filter(|verdict| **verdict == Verdict::Breaking)
            .count();
        ensure!(
            breaks == change.witnesses.len(),
            "lacks a witness: {}",
            describe(change)
        );
    }
    let scratch = tempfile::tempdir()?;
    for (side, schema) in [Side::Old, Side::New].into_iter().zip(schemas) {
        let mut files = Vec::new();
        for witness in diff.witnesses() {
            let mut document = witness.document.clone();
            for moved in &diff.namespaces {
                let (from, to) = if side == Side::New {
                    (&moved.old, &moved.new)
                } else {
                    (&moved.new, &moved.old)
                };
                if witness.valid_under != side {
                    document = document.replace(&format!("\"{from}\""), &format!("\"{to}\""));
                }
            }
            files.push(scratch.path().join(&witness.file));
            fs::write(scratch.path().join(&witness.file), document)?;
        }
        let verdicts = xmllint::validate(std::slice::from_ref(schema), catalog, &files)?;
        for (witness, verdict) in diff.witnesses().zip(verdicts) {
            if witness.valid_under == side {
                verdict.with_context(|| witness.file.clone())?;
            } else {
                ensure!(
                    verdict.is_err(),
                    "xmllint accepts {} under the {side} schema",
                    witness.file
                );
            }
        }
    }
    Ok(())
}

fn counterparts(corpus: &Path, table: &mut Table) -> Result<()> {
    let project = crate::workspace();
    let mut pairs = Vec::from(
        COUNTERPARTS
            .map(|(ours, theirs)| (project.join("schemas").join(ours), corpus.join(theirs))),
    );
    let generated = xsds(&project.join("generated/xsd")).context("run `cargo xtask generate`")?;
    ensure!(!generated.is_empty(), "generated/xsd has no XSDs");
    for path in generated {
        let name = path
            .file_name()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned();
        pairs.push((path, official(corpus, &name)));
    }
    for (ours, theirs) in pairs {
        let outcome = same_documents(&ours, &theirs).map(|foreign| {
            for name in foreign {
                table.note(format!("{}: the official set also allows xsi:type {name}, from a module that ours leaves out", theirs.strip_prefix(corpus).unwrap_or(&theirs).display()));
            }
        });
        table
            .row("our schemas accept the same documents as the official ones")
            .record(ours.display(), outcome);
    }
    Ok(())
}

/// Compares from our roots. Gives the types that `xsi:type` can name only under the official
/// schemas because they lie in a namespace that ours do not have at all.
fn same_documents(ours: &Path, theirs: &Path) -> Result<Vec<String>> {
    let (ours, theirs) = (load(&[ours.into()])?, load(&[theirs.into()])?);
    let options = ours.roots().cloned().fold(Options::new(), Options::root);
    let diff = ours.diff_with(&theirs, &options)?;
    let outline = ours.outline();
    let mut foreign = Vec::new();
    for change in &diff.changes {
        ensure!(change.kind != Kind::Namespace, "{}", describe(change));
        ensure!(
            change.verdicts.old_under_new == Verdict::Compatible,
            "{}",
            describe(change)
        );
        if change.verdicts.new_under_old != Verdict::Compatible {
            let error = change
                .witnesses
                .first()
                .map_or("", |witness| &witness.error);
            let namespace = error.split(['{', '}']).nth(1);
            let is_foreign =
                namespace.is_some_and(|uri| !outline.contains(&format!("namespace {uri}")));
            ensure!(
                change.kind == Kind::Type && is_foreign,
                "{}",
                describe(change)
            );
            foreign.extend(change.names.clone());
        }
    }
    foreign.sort();
    foreign.dedup();
    Ok(foreign)
}

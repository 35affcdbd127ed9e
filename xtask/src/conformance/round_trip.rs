//! Real documents through generated types and back.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use venetian::{Builder, Loader, Schema};

use super::bindings::Crate;
use super::fidelity::{self, Defaults};
use super::{Table, read_tsv, sdmx, xmllint};

/// Valid documents, and the bindings to take them through.
pub struct Subject {
    pub builder: Builder,
    pub documents: Vec<PathBuf>,
    /// The schemas by which xmllint judges what is written, and its catalog.
    pub judge: Option<(Vec<PathBuf>, Option<PathBuf>)>,
}

/// Builds one crate for the subjects, and records each document in the row `check`.
pub fn run_crate(name: &str, subjects: &[Subject], check: &str, table: &mut Table) -> Result<()> {
    let mut bindings = Crate::new(name)?;
    let mut schemas = Vec::new();
    for subject in subjects {
        let (module, schema) = bindings.add(subject.builder.clone())?;
        subject
            .documents
            .iter()
            .for_each(|document| bindings.queue(module, document));
        schemas.push(schema);
    }
    bindings.compile("build", "2024")?;
    let mut outcomes = bindings.run()?.into_iter();
    for (subject, schema) in subjects.iter().zip(&schemas) {
        let defaults = Defaults::of(schema.files())?;
        let written: Vec<_> = outcomes.by_ref().take(subject.documents.len()).collect();
        let mut verdicts = judge(subject, &written)?.into_iter();
        for (document, written) in subject.documents.iter().zip(written) {
            let verdict = verdicts.next().unwrap_or(Ok(()));
            let outcome = written
                .and_then(|written| check_written(schema, document, &written, &defaults))
                .and(verdict);
            table.row(check).record(document.display(), outcome);
        }
    }
    Ok(())
}

pub fn check_written(
    schema: &Schema,
    original: &Path,
    written: &Path,
    defaults: &Defaults,
) -> Result<()> {
    let report = schema.validate(File::open(written)?)?;
    ensure!(report.is_valid(), "{}: {report}", written.display());
    fidelity::compare(original, written, defaults).with_context(|| written.display().to_string())
}

/// xmllint must accept what was written wherever it accepts the original.
fn judge(subject: &Subject, written: &[Result<PathBuf>]) -> Result<Vec<Result<()>>> {
    let Some((schemas, catalog)) = &subject.judge else {
        return Ok(Vec::new());
    };
    let originals = subject.documents.iter();
    let written = written
        .iter()
        .zip(originals.clone())
        .map(|(written, original)| written.as_ref().unwrap_or(original));
    let files: Vec<PathBuf> = originals.chain(written).cloned().collect();
    let mut before = xmllint::validate(schemas, catalog.as_deref(), &files)?;
    let after = before.split_off(subject.documents.len());
    Ok(before
        .into_iter()
        .zip(after)
        .map(|(before, after)| before.map_or(Ok(()), |()| after))
        .collect())
}

/// The valid rows of a corpus's `cases.tsv`, by schema.
fn valid_cases(folder: &Path) -> Result<BTreeMap<String, Vec<PathBuf>>> {
    let mut cases = BTreeMap::<_, Vec<_>>::new();
    for row in read_tsv(&folder.join("cases.tsv"))? {
        if let [schema, instance, verdict] = &row[..]
            && verdict == "valid"
        {
            cases
                .entry(schema.clone())
                .or_default()
                .push(folder.join(instance));
        }
    }
    Ok(cases)
}

pub fn gleif(corpus: &Path, table: &mut Table) -> Result<()> {
    let folder = corpus.join("gleif");
    let (mut ours, mut theirs) = (Vec::new(), Vec::new());
    for (schema, documents) in valid_cases(&folder)? {
        let subject = |source: PathBuf| Subject {
            builder: Builder::new([source]),
            documents: documents.clone(),
            judge: Some((
                vec![folder.join(&schema)],
                Some(folder.join("schemas/catalog.xml")),
            )),
        };
        theirs.push(subject(folder.join(&schema)));
        let version = super::gleif::VERSIONS
            .iter()
            .find(|(published, _)| *published == schema);
        ours.extend(version.map(|(_, version)| subject(super::gleif::our_schema(version))));
    }
    run_crate("gleif", &ours, "through bindings of our schemas", table)?;
    run_crate(
        "gleif",
        &theirs,
        "through bindings of the published schemas",
        table,
    )
}

pub fn iso20022(corpus: &Path, table: &mut Table) -> Result<()> {
    let (folder, models) = (
        corpus.join("iso20022"),
        crate::workspace().join("schemas/iso20022"),
    );
    let (restricted, cases): (BTreeMap<_, _>, BTreeMap<_, _>) = valid_cases(&folder)?
        .into_iter()
        .partition(|(schema, _)| schema.starts_with("xsd-variants/"));
    let variants: Vec<Subject> = restricted
        .into_iter()
        .map(|(schema, documents)| Subject {
            builder: Builder::new([folder.join(&schema)]),
            documents,
            judge: Some((vec![folder.join(schema)], None)),
        })
        .collect();
    let is_ours = |schema: &String| {
        let model = Path::new(schema).with_extension("toml");
        model
            .file_name()
            .is_some_and(|name| models.join(name).exists())
    };
    let together = |sources: Vec<PathBuf>, cases: Vec<(&String, &Vec<PathBuf>)>| Subject {
        builder: Builder::new(sources),
        documents: cases
            .iter()
            .flat_map(|(_, documents)| documents.iter().cloned())
            .collect(),
        judge: Some((
            cases
                .iter()
                .map(|(schema, _)| folder.join(schema))
                .collect(),
            None,
        )),
    };
    let (ours, others): (Vec<_>, Vec<_>) = cases.iter().partition(|(schema, _)| is_ours(schema));
    run_crate(
        "iso20022",
        &[together(vec![models.clone()], ours)],
        "through bindings of our models",
        table,
    )?;
    let sources = others
        .iter()
        .map(|(schema, _)| folder.join(schema))
        .collect();
    run_crate(
        "iso20022",
        &[together(sources, others)],
        "other messages, through bindings of their XSDs",
        table,
    )?;
    run_crate(
        "iso20022",
        &variants,
        "through bindings of restricted variants",
        table,
    )
}

pub fn sdmx(corpus: &Path, table: &mut Table) -> Result<()> {
    let mut by_schemas = BTreeMap::<_, Vec<_>>::new();
    for case in sdmx::cases(corpus)?.into_iter().filter(|case| case.valid) {
        by_schemas
            .entry(case.schemas)
            .or_default()
            .push(case.instance);
    }
    let (mut whole, mut specific) = (Vec::new(), Vec::new());
    for (schemas, documents) in by_schemas {
        let mut builder = Builder::new(&schemas).loader(sdmx::loader(corpus));
        // Each of these would otherwise compile the whole standard again.
        if schemas.len() > 1 {
            builder = documents
                .iter()
                .map(|document| root_name(document))
                .try_fold(builder, |b, root| root.map(|root| b.root(root)))?;
        }
        let subjects = if schemas.len() > 1 {
            &mut specific
        } else {
            &mut whole
        };
        subjects.push(Subject {
            builder,
            documents,
            judge: Some((schemas, None)),
        });
    }
    for version in ["1.0", "2.0", "2.1", "3.0", "3.1"] {
        let entry = corpus.join(format!("sdmx/{version}/schemas/SDMXMessage.xsd"));
        let subject = whole.iter().position(|s| {
            s.judge
                .as_ref()
                .is_some_and(|(schemas, _)| schemas[0] == entry)
        });
        let mut subject = whole
            .swap_remove(subject.with_context(|| format!("SDMX {version} has no valid case"))?);
        subject.builder = Builder::new([entry]).loader(Loader::new());
        run_crate(
            "sdmx",
            &[subject],
            &format!("through bindings of the whole of {version}"),
            table,
        )?;
    }
    specific.append(&mut whole);
    run_crate(
        "sdmx",
        &specific,
        "through bindings of structure-specific schemas",
        table,
    )
}

fn root_name(document: &Path) -> Result<String> {
    let peeked = venetian_runtime::internal::xml::peek_root(
        Box::new(fs::File::open(document)?),
        Default::default(),
    );
    Ok(peeked
        .map_err(|error| anyhow::anyhow!("{}: {error:?}", document.display()))?
        .0
        .to_string())
}

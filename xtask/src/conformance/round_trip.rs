//! Real documents through generated types and back.

use std::fs::File;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow};
use venetian::{Builder, Schema};

use super::bindings::{Crate, Trip};
use super::corpus::{SDMX_VERSIONS, sdmx_schema, valid_instances};
use super::fidelity;
use super::verdict::validate;
use super::{Table, sdmx, xmllint};

/// Valid documents, and the bindings to take them through.
#[derive(Clone)]
pub struct Subject {
    pub builder: Builder,
    pub documents: Vec<PathBuf>,
    /// The schemas by which xmllint judges what is written.
    pub schemas: Vec<PathBuf>,
    pub catalog: Option<PathBuf>,
}

impl Subject {
    /// With the bindings of the schemas that judge it.
    pub fn new(schemas: Vec<PathBuf>, documents: Vec<PathBuf>) -> Self {
        Self {
            builder: Builder::new(&schemas),
            documents,
            schemas,
            catalog: None,
        }
    }

    /// xmllint must accept what was written wherever it accepts the original.
    fn judge(&self, trips: &[Trip], table: &mut Table) -> Result<()> {
        let pairs = self.documents.iter().zip(trips);
        let pairs = pairs.filter_map(|(original, trip)| Some([original, trip.written().ok()?]));
        let files: Vec<PathBuf> = pairs.flatten().cloned().collect();
        let verdicts = xmllint::answers(&self.schemas, self.catalog.as_deref(), &files)?;
        let row = table.row("xmllint accepts what was written, if the original");
        let mut verdicts = files.iter().zip(verdicts);
        while let (Some((original, before)), Some((_, after))) = (verdicts.next(), verdicts.next())
        {
            if let Some(Ok(())) = before {
                let after = after.unwrap_or_else(|| Err(anyhow::anyhow!("xmllint failed on it")));
                row.record(original.display(), after);
            }
        }
        Ok(())
    }
}

/// Builds one crate for the subjects, and records each document in the row `check`.
pub fn run_crate(name: &str, subjects: &[Subject], check: &str, table: &mut Table) -> Result<()> {
    // Without documents the row is to fail, not to be missing.
    table.row(check);
    let mut bindings = Crate::new(name)?;
    let mut schemas = Vec::new();
    for subject in subjects {
        let (module, schema) = bindings.add(subject.builder.clone())?;
        for document in &subject.documents {
            bindings.queue(module, document);
        }
        schemas.push(schema);
    }
    bindings.build("2024")?;
    let mut trips = bindings.run()?.into_iter();
    for (subject, schema) in subjects.iter().zip(&schemas) {
        let trips: Vec<_> = trips.by_ref().take(subject.documents.len()).collect();
        for (document, trip) in subject.documents.iter().zip(&trips) {
            let outcome = check_trip(schema, document, trip);
            table.row(check).record(document.display(), outcome);
        }
        subject.judge(&trips, table)?;
    }
    Ok(())
}

/// The document must have come back valid, with nothing lost.
pub fn check_trip(schema: &Schema, original: &Path, trip: &Trip) -> Result<()> {
    let written = trip.written()?;
    validate(schema, written)?
        .and_then(|()| fidelity::compare(schema, original, written))
        .with_context(|| written.display().to_string())
}

pub fn gleif(corpus: &Path, table: &mut Table) -> Result<()> {
    let folder = corpus.join("gleif");
    let (mut ours, mut theirs) = (Vec::new(), Vec::new());
    for (schemas, documents) in valid_instances(&folder)? {
        let counterpart = super::gleif::counterpart(&schemas[0]);
        let subject = Subject {
            catalog: Some(folder.join("schemas/catalog.xml")),
            ..Subject::new(schemas, documents)
        };
        ours.extend(counterpart.map(|source| Subject {
            builder: Builder::new([source]),
            ..subject.clone()
        }));
        theirs.push(subject);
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
    let folder = corpus.join("iso20022");
    let models = crate::workspace().join("schemas/iso20022");
    let mut variants = Vec::new();
    let [mut ours, mut others] = [(); 2].map(|()| (Vec::new(), Vec::new()));
    for (schemas, documents) in valid_instances(&folder)? {
        let model = models.join(schemas[0].file_name().unwrap_or_default());
        if schemas[0].starts_with(folder.join("xsd-variants")) {
            variants.push(Subject::new(schemas, documents));
        } else if model.with_extension("toml").exists() {
            ours.0.extend(schemas);
            ours.1.extend(documents);
        } else {
            others.0.extend(schemas);
            others.1.extend(documents);
        }
    }
    let ours = Subject {
        builder: Builder::new([models]),
        ..Subject::new(ours.0, ours.1)
    };
    let others = Subject::new(others.0, others.1);
    for (subjects, check) in [
        (vec![ours], "through bindings of our models"),
        (
            vec![others],
            "other messages, through bindings of their XSDs",
        ),
        (variants, "through bindings of restricted variants"),
    ] {
        run_crate("iso20022", &subjects, check, table)?;
    }
    Ok(())
}

pub fn sdmx(corpus: &Path, table: &mut Table) -> Result<()> {
    let mut instances = valid_instances(&corpus.join("sdmx"))?;
    for version in SDMX_VERSIONS {
        let schemas = vec![sdmx_schema(corpus, version)];
        let documents = instances.remove(&schemas).unwrap_or_default();
        let check = format!("through bindings of the whole of {version}");
        run_crate("sdmx", &[Subject::new(schemas, documents)], &check, table)?;
    }
    let mut specific = Vec::new();
    for (schemas, documents) in instances {
        let mut builder = Builder::new(&schemas).loader(sdmx::loader(corpus));
        // Each of these would otherwise compile the whole standard again.
        if schemas.len() > 1 {
            for document in &documents {
                builder = builder.root(root_name(document)?);
            }
        }
        specific.push(Subject {
            builder,
            ..Subject::new(schemas, documents)
        });
    }
    run_crate(
        "sdmx",
        &specific,
        "through bindings of structure-specific schemas",
        table,
    )
}

pub fn root_name(document: &Path) -> Result<String> {
    let input = Box::new(File::open(document)?);
    let (name, ..) = venetian_runtime::internal::xml::peek_root(input, Default::default())
        .map_err(|error| anyhow!("{}: {error:?}", document.display()))?;
    Ok(name.to_string())
}

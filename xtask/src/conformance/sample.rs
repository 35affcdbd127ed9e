//! The sample suite: xmllint judges the documents that `Schema::sample` makes.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, bail};
use venetian::{Loader, Name, Schema};

use super::corpus::{SDMX_VERSIONS, sdmx_schema, xsds, xsds_by_folder};
use super::{Table, xmllint};

/// SDMX 1.0 and 2.0 messages whose data set is abstract until a structure's own schema is loaded.
const BARREN: [&str; 3] = ["CompactData", "CrossSectionalData", "UtilityData"];

struct Family {
    check: &'static str,
    schemas: Vec<PathBuf>,
    catalog: Option<PathBuf>,
    seeds: u64,
    wants: fn(&Name) -> bool,
}

pub fn run(corpus: &Path, table: &mut Table) -> Result<()> {
    let mut gleif = xsds(&corpus.join("gleif/schemas"))?;
    gleif.extend(xsds(&corpus.join("gleif/derived"))?);
    gleif.retain(|path| !path.ends_with("xml.xsd"));
    let sdmx = SDMX_VERSIONS.map(|version| sdmx_schema(corpus, version));
    let family = |check, schemas, seeds| Family {
        check,
        schemas,
        catalog: None,
        seeds,
        wants: |_| true,
    };
    let families = [
        family(
            "ISO 20022 roots",
            xsds_by_folder(&corpus.join("iso20022/xsd"))?,
            2,
        ),
        family(
            "restricted ISO 20022 roots",
            xsds_by_folder(&corpus.join("iso20022/xsd-variants"))?,
            10,
        ),
        Family {
            catalog: Some(corpus.join("gleif/schemas/catalog.xml")),
            ..family("GLEIF roots", gleif, 10)
        },
        Family {
            wants: |root| root.namespace().ends_with("/message"),
            ..family("SDMX messages", sdmx.into(), 2)
        },
    ];
    let mut documents = 0;
    for family in &families {
        table.row(family.check);
        for path in &family.schemas {
            documents += check_schema(family, path, table)?;
        }
    }
    table.note(format!("xmllint judged {documents} documents"));
    Ok(())
}

/// Records one case a root, and gives the number of documents.
fn check_schema(family: &Family, path: &Path, table: &mut Table) -> Result<usize> {
    let loader = family.catalog.iter().fold(Loader::new(), Loader::catalog);
    let schema = loader.load([path])?;
    let scratch = tempfile::tempdir()?;
    let (mut cases, mut files) = (Vec::new(), Vec::new());
    for root in schema.roots().filter(|root| (family.wants)(root)) {
        let case = format!("{} {root}", path.display());
        if BARREN.contains(&root.local()) {
            table
                .row("roots that admit no document are refused")
                .record(case, refuses(&schema, root));
            continue;
        }
        match (0..family.seeds)
            .map(|seed| schema.sample(root, seed))
            .collect::<Result<Vec<_>, _>>()
        {
            Ok(documents) => {
                for document in documents {
                    let file = scratch.path().join(format!("{}.xml", files.len()));
                    fs::write(&file, document)?;
                    files.push(file);
                }
                cases.push(case);
            }
            Err(error) => table.row(family.check).record(case, Err(error.into())),
        }
    }
    let mut verdicts =
        xmllint::validate(&[path.to_owned()], family.catalog.as_deref(), &files)?.into_iter();
    for case in cases {
        let own: Vec<_> = (0..family.seeds).zip(&mut verdicts).collect();
        let outcome = own.into_iter().try_for_each(|(seed, verdict)| {
            verdict.map_err(|error| anyhow!("seed {seed}: {error}"))
        });
        table.row(family.check).record(case, outcome);
    }
    Ok(files.len())
}

fn refuses(schema: &Schema, root: &Name) -> Result<()> {
    match schema.sample(root, 0) {
        Ok(_) => bail!("it has a sample after all"),
        Err(error) if error.to_string().contains("has an abstract type") => Ok(()),
        Err(error) => bail!("it is refused for another reason: {error}"),
    }
}

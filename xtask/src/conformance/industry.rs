//! UBL, FpML and XBRL: the schemas load, their bindings compile, and documents come back whole.

use std::path::Path;

use anyhow::Result;
use venetian::{Builder, Loader};

use super::Table;
use super::corpus::{cases, entries};
use super::round_trip::{Subject, root_name, run_crate};
use super::verdict::{expect, validate};

pub fn run(corpus: &Path, table: &mut Table) -> Result<()> {
    let folder = corpus.join("industry");
    let scratch = tempfile::tempdir()?;
    let (loader, catalog) = mirror(&folder.join("xbrl/schemas"), scratch.path())?;
    let mut subjects = Vec::new();
    for (paths, cases) in cases(&folder)? {
        let (name, row) = (paths[0].display(), table.row("schemas load"));
        let schema = match loader.load(&paths) {
            Ok(schema) => schema,
            Err(error) => {
                row.record(name, Err(error.into()));
                continue;
            }
        };
        row.record(name, Ok(()));
        let mut builder = Builder::new(&paths).loader(loader.clone());
        let mut documents = Vec::new();
        for case in cases {
            let outcome = expect(case.valid, validate(&schema, &case.instance)?);
            table.row("verdicts").record(&case.name, outcome);
            if case.valid {
                builder = builder.root(root_name(&case.instance)?);
                documents.push(case.instance);
            }
        }
        subjects.push(Subject {
            builder,
            catalog: Some(catalog.clone()),
            ..Subject::new(paths, documents)
        });
    }
    let check = "bindings compile, and documents come back whole";
    run_crate("industry", &subjects, check, table)
}

/// A loader and a catalog for a folder that has a folder for each host.
fn mirror(hosts: &Path, scratch: &Path) -> Result<(Loader, std::path::PathBuf)> {
    let mut catalog =
        String::from(r#"<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">"#);
    for folder in entries(hosts)? {
        let host = folder.file_name().unwrap_or_default().to_string_lossy();
        let local = quick_xml::escape::escape(folder.to_string_lossy());
        for scheme in ["http", "https"] {
            catalog += &format!(
                r#"<rewriteURI uriStartString="{scheme}://{host}/" rewritePrefix="{local}/"/>"#
            );
        }
    }
    let path = scratch.join("catalog.xml");
    std::fs::write(&path, catalog + "</catalog>")?;
    Ok((Loader::new().catalog(&path), path))
}

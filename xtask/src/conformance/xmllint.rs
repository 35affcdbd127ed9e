//! xmllint, the independent judge.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, anyhow, bail};

use super::fidelity::{parse, text_of};
use super::verdict::Verdict;

/// Validates documents against schemas that load together. It is an `Err` if xmllint
/// is missing, cannot compile them or has no verdict on a document.
/// `catalog` maps remote imports to files.
pub fn validate(
    schemas: &[PathBuf],
    catalog: Option<&Path>,
    documents: &[PathBuf],
) -> Result<Vec<Verdict>> {
    let answers = answers(schemas, catalog, documents)?
        .into_iter()
        .zip(documents);
    answers
        .map(|(answer, file)| {
            answer.with_context(|| format!("xmllint failed on {}", file.display()))
        })
        .collect()
}

/// Like [`validate`], with `None` where xmllint has an internal error. That is no rejection.
pub fn answers(
    schemas: &[PathBuf],
    catalog: Option<&Path>,
    documents: &[PathBuf],
) -> Result<Vec<Option<Verdict>>> {
    let scratch = tempfile::tempdir()?;
    let mut command = Command::new("xmllint");
    command.args(["--noout", "--nonet", "--noent", "--huge", "--schema"]);
    command
        .arg(entry_point(schemas, scratch.path())?)
        .args(documents);
    if documents.is_empty() {
        let placeholder = scratch.path().join("placeholder.xml");
        fs::write(&placeholder, "<placeholder/>")?;
        command.arg(placeholder);
    }
    command.env("XML_CATALOG_FILES", catalog.unwrap_or(Path::new("")));
    let output = command
        .output()
        .context("cannot run xmllint; install libxml2-utils")?;
    let said = String::from_utf8_lossy(&output.stderr);
    if said.contains("failed to compile") {
        bail!(
            "xmllint cannot compile the schema: {}",
            said.lines().next().unwrap_or("")
        );
    }
    documents
        .iter()
        .map(|document| verdict(&said, document))
        .collect()
}

fn verdict(said: &str, document: &Path) -> Result<Option<Verdict>> {
    let name = document.display().to_string();
    let lines = Vec::from_iter(said.lines().filter_map(|line| line.strip_prefix(&name)));
    match lines.first() {
        _ if lines.contains(&" validates") => Ok(Some(Ok(()))),
        _ if lines.contains(&" validation generated an internal error") => Ok(None),
        Some(first) => Ok(Some(Err(anyhow!("xmllint rejects it{first}")))),
        None => bail!("xmllint gave no verdict on {name}: {said:.500}"),
    }
}

/// xmllint takes one schema, so several are imported from a new one.
fn entry_point(schemas: &[PathBuf], scratch: &Path) -> Result<PathBuf> {
    if let [only] = schemas {
        return Ok(only.clone());
    }
    let mut text = String::from(r#"<schema xmlns="http://www.w3.org/2001/XMLSchema">"#);
    for schema in schemas {
        let source = text_of(schema)?;
        let document = parse(&source)?;
        let location = quick_xml::escape::escape(schema.to_string_lossy());
        text += &match document.root_element().attribute("targetNamespace") {
            Some(namespace) => {
                let namespace = quick_xml::escape::escape(namespace);
                format!(r#"<import namespace="{namespace}" schemaLocation="{location}"/>"#)
            }
            None => format!(r#"<include schemaLocation="{location}"/>"#),
        };
    }
    let path = scratch.join("all.xsd");
    fs::write(&path, text + "</schema>")?;
    Ok(path)
}

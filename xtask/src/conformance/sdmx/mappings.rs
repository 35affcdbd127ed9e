//! `mappings.tsv`: the schemas that we derive, judged by xmllint and by our validator.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use venetian::Schema;
use venetian::sdmx::Mapping;

use super::super::xmllint;
use super::edit::Mutation;
use super::{Table, expect, findings, loader, own_schemas, read_tsv, repair, root, validate};

/// The Federal Reserve's data follows schemas of its own design, not the standard's mapping.
const OWN_DESIGN: &str = "providers/FRB/";
/// What metadata with markup needs beside its own schema.
const XHTML: &str = "2.1/samples/demography/xhtml/xhtml11.xsd";

struct Row<'a> {
    structures: Vec<PathBuf>,
    id: &'a str,
    variant: &'a str,
    /// The namespace that its instances use.
    namespace: Option<String>,
    probes: Vec<Probe>,
}

/// A document, and the verdict that it must get.
struct Probe {
    check: String,
    name: String,
    path: PathBuf,
    valid: bool,
}

pub fn run(corpus: &Path, table: &mut Table) -> Result<()> {
    let folder = corpus.join("sdmx");
    let findings = findings(corpus)?;
    for [structures, id, variant, reference, instances] in &read_tsv(&folder.join("mappings.tsv"))?
    {
        let structures: Vec<_> = structures
            .split(' ')
            .map(|path| folder.join(path))
            .collect();
        let Some((version, _)) = root(&structures[0])?.filter(|_| variant != "generic") else {
            continue;
        };
        if reference != "-" {
            let loaded = loader(corpus).load([folder.join(reference)]);
            table
                .row("reference schemas load")
                .record(reference, loaded.map(drop).map_err(Into::into));
        }
        let scratch = tempfile::tempdir()?;
        let mut row = Row {
            structures,
            id,
            variant,
            namespace: None,
            probes: Vec::new(),
        };
        for name in instances
            .split(' ')
            .filter(|name| *name != "-" && !name.starts_with(OWN_DESIGN))
        {
            row.add_probes(
                name,
                &fs::read_to_string(folder.join(name))?,
                &findings,
                scratch.path(),
            )?;
        }
        let xhtml = (variant == "metadata").then(|| folder.join(XHTML));
        let bases = [
            ("the publishers'", folder.join(version).join("schemas")),
            ("our", own_schemas(version)),
        ];
        for (whose, base) in bases {
            let case = format!("{id} {variant} on {whose} schemas");
            let mut schemas = vec![scratch.path().join("derived.xsd")];
            schemas.extend(xhtml.clone());
            let judged = row
                .derive(&base, &schemas[0])
                .and_then(|()| row.judge(&schemas, &case, table));
            table
                .row("derived schemas compile in xmllint and here")
                .record(case, judged);
        }
    }
    Ok(())
}

impl Row<'_> {
    fn add_probes(
        &mut self,
        name: &str,
        text: &str,
        findings: &BTreeMap<String, String>,
        scratch: &Path,
    ) -> Result<()> {
        self.namespace = Some(namespace(text).with_context(|| format!("{name} has no typed set"))?);
        let mut add = |check: &str, text: &str, valid| {
            let path = scratch.join(format!("{}.xml", self.probes.len()));
            self.probes.push(Probe {
                check: check.to_owned(),
                name: name.to_owned(),
                path: path.clone(),
                valid,
            });
            fs::write(path, text)
        };
        let mended = repair::mended(name, text)?;
        let has_defect = findings.get(name).is_some_and(|class| class == "defect");
        if has_defect || mended.is_some() {
            add("they reject instances with known defects", text, false)?;
        }
        let valid = match &mended {
            Some(mended) => {
                add("they accept those instances once mended", mended, true)?;
                mended
            }
            None if has_defect => return Ok(()),
            None => {
                add("they accept valid instances", text, true)?;
                text
            }
        };
        for mutation in Mutation::ALL {
            // The cross-sectional mapping makes every dimension optional.
            if self.variant != "cross" || mutation != Mutation::DroppedDimension {
                add(
                    &format!("they reject {}", mutation.label()),
                    &mutation.apply(valid)?,
                    false,
                )?;
            }
        }
        Ok(())
    }

    fn derive(&self, base: &Path, out: &Path) -> Result<()> {
        let mut mapping = Mapping::new(base).id(self.id).variant(self.variant.into());
        if let Some(namespace) = &self.namespace {
            mapping = mapping.namespace(namespace);
        }
        Ok(fs::write(out, mapping.xsd(&self.structures, out)?.text)?)
    }

    fn judge(&self, schemas: &[PathBuf], case: &str, table: &mut Table) -> Result<()> {
        let documents: Vec<_> = self.probes.iter().map(|probe| probe.path.clone()).collect();
        let verdicts = xmllint::validate(schemas, None, &documents)?;
        let schema = Schema::load(schemas)?;
        for (probe, verdict) in self.probes.iter().zip(verdicts) {
            let ours = validate(&schema, &probe.path)?;
            let both = expect(probe.valid, verdict)
                .context("xmllint")
                .and(expect(probe.valid, ours).context("our validator"));
            table
                .row(&probe.check)
                .record(format!("{case}: {}", probe.name), both);
        }
        Ok(())
    }
}

/// The namespace of a message's structure-specific set: that of its `xsi:type`, or its own.
fn namespace(text: &str) -> Option<String> {
    let document = roxmltree::Document::parse(text).ok()?;
    let mut children = document.root_element().children();
    let set =
        children.find(|child| ["DataSet", "MetadataSet"].contains(&child.tag_name().name()))?;
    let uri = match set.attribute((venetian_runtime::internal::XSI_NAMESPACE, "type")) {
        Some(name) => set.lookup_namespace_uri(name.split_once(':').map(|(prefix, _)| prefix)),
        None => set.tag_name().namespace(),
    };
    uri.map(str::to_owned)
}

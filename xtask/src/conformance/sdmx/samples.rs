//! Our schemas against the publishers': each must accept the documents made from the other,
//! but for the one difference that is meant.

use std::path::Path;

use anyhow::Result;
use venetian::Schema;
use venetian_runtime::internal::XSI_NAMESPACE;

use super::edit::splice;
use super::{Table, outcome, own_schemas};

const SEEDS: u64 = 3;

pub fn run(corpus: &Path, table: &mut Table) -> Result<()> {
    for version in ["1.0", "2.1"] {
        let ours = Schema::load([own_schemas(version).join("SDMXMessage.xsd")])?;
        let theirs =
            Schema::load([corpus.join(format!("sdmx/{version}/schemas/SDMXMessage.xsd"))])?;
        // Structure-specific data has no valid document without a schema of its own.
        let roots = ours.roots().filter(|root| {
            let is_abstract = ["Compact", "Utility", "CrossSectional"]
                .iter()
                .any(|format| root.local().starts_with(format));
            root.namespace().ends_with("/message") && !is_abstract
        });
        for (root, seed) in roots.flat_map(|root| (0..SEEDS).map(move |seed| (root, seed))) {
            for (check, maker, judge) in [
                (
                    "our schemas accept samples of the publishers'",
                    &theirs,
                    &ours,
                ),
                (
                    "the publishers' schemas accept samples of ours",
                    &ours,
                    &theirs,
                ),
            ] {
                let judged = || {
                    let sample = without_query_types(&maker.sample(root, seed)?)?;
                    outcome(&judge.validate(sample.as_bytes())?)
                };
                table
                    .row(check)
                    .record(format!("{version} {} seed {seed}", root.local()), judged());
            }
        }
    }
    table.note("samples are judged without the xsi:types of the 2.1 query namespace");
    Ok(())
}

/// The publishers' 2.1 set lets `xsi:type` turn any text, id or period into a search term with
/// an `operator`. Ours has no query namespace, so that bindings hold a plain text there.
fn without_query_types(sample: &str) -> Result<String> {
    let document = roxmltree::Document::parse(sample)?;
    let terms = document.descendants().filter_map(|node| {
        let stated = node.attribute_node((XSI_NAMESPACE, "type"))?;
        let prefix = stated.value().split_once(':').map(|(prefix, _)| prefix);
        let is_term = node.lookup_namespace_uri(prefix)?.ends_with("/v2_1/query");
        is_term.then(|| [Some(stated), node.attribute_node("operator")])
    });
    Ok(splice(
        sample,
        terms
            .flatten()
            .flatten()
            .map(|found| (found.range(), ""))
            .collect(),
    ))
}

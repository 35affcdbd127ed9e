//! Our schemas against the publishers': each must accept the documents made from the other.

use std::path::Path;

use anyhow::Result;
use venetian::Schema;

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
                let judged = || outcome(&judge.validate(maker.sample(root, seed)?.as_bytes())?);
                table
                    .row(check)
                    .record(format!("{version} {} seed {seed}", root.local()), judged());
            }
        }
    }
    Ok(())
}

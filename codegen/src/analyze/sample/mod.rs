//! Makes valid documents.

mod build;
mod cost;
mod names;
mod obstacle;
mod random;
mod repair;
mod serialize;
mod text;
mod tree;

pub(crate) use build::Sampler;
pub(crate) use names::passes;
pub(crate) use text::{Texts, pinned};
pub(crate) use tree::{SampleElement, SampleValue};

use crate::{Code, Diagnostic, Error, Name, Schema};

/// How many optional elements each attempt may add. Fewer make keys easier to keep apart, and
/// more give references something to point at.
const ALLOWANCES: [u64; 6] = [300, 300, 60, 10, 0, 1000];
const ATTEMPTS: u64 = 48;

impl Schema {
    /// Makes a valid document that starts with `root`, one of the [`roots`](Self::roots).
    ///
    /// The seed picks the optional parts, the repetitions and the values. One release gives the
    /// same document for the same schema and seed, on every platform. The document has been
    /// validated against the schema, but not against its rules.
    ///
    /// It is an [`Error::Invalid`] that names the obstacle if no document is found.
    pub fn sample(&self, root: &Name, seed: u64) -> Result<String, Error> {
        let id = self.graph.global_elements.get(root).copied();
        let id =
            id.ok_or_else(|| Error::Usage(format!("the schema has no global element `{root}`")))?;
        let refusal =
            |message: String| Diagnostic::error(message).at(self.graph[id].meta.span.clone());
        let mut sampler = Sampler::new(&self.graph);
        let size = sampler.cost(id).ok_or_else(|| sampler.obstacle(id))?;
        if size > build::SIZE_LIMIT {
            let (root, limit) = (root.local(), build::SIZE_LIMIT);
            return Err(refusal(format!(
                "the smallest `{root}` has more than the limit of {limit} elements"
            ))
            .into());
        }
        let mut seeds = fastrand::Rng::with_seed(seed);
        let mut complaint = String::from("it nests too deep, or its values are too hard to find");
        let attempts = (build::SIZE_LIMIT / size).clamp(2, ATTEMPTS);
        let mut is_too_large = false;
        for (_, spare) in (0..attempts).zip(ALLOWANCES.into_iter().cycle()) {
            let spare = if is_too_large { 0 } else { spare };
            sampler.vary(seeds.u64(..), spare);
            let Some(mut node) = sampler.element(id) else {
                is_too_large = sampler.text_size > build::TEXT_LIMIT;
                if is_too_large && spare == 0 {
                    let limit = build::TEXT_LIMIT >> 20;
                    complaint =
                        format!("its names and values come to more than the limit of {limit} MiB");
                    break;
                }
                continue;
            };
            sampler.repair(&mut node);
            let xml = node.to_xml(&self.graph);
            let report = self
                .validate(xml.as_bytes())
                .map_err(|error| Error::Usage(error.to_string()))?;
            let Some(violation) = report.violations().first() else {
                return Ok(xml);
            };
            complaint = format!("{}: {}", violation.path, violation.message);
            is_too_large = violation.code == Code::Limit;
            if is_too_large && spare == 0 {
                break;
            }
        }
        let message = format!("found no valid `{}`", root.local());
        Err(refusal(message)
            .with_help(format!("the last attempt failed: {complaint}"))
            .into())
    }
}

//! What stops code written against one graph's bindings from compiling against another's.

use super::api::{Api, Difference, compare};
use super::model::Model;
use super::{Settings, lower};
use crate::graph::{Graph, TypeId};

/// A change that stops code written against the old bindings from compiling.
#[derive(Clone, Debug)]
pub struct Break {
    /// The old graph's type whose Rust item changed.
    pub owner: Option<TypeId>,
    /// The XML local name of the element or attribute, or the code.
    pub member: Option<String>,
    pub message: String,
}

pub fn breaks(old: &Graph, new: &Graph) -> Vec<Break> {
    let settings = Settings::default();
    match (lower::lower(old, &settings), lower::lower(new, &settings)) {
        (Ok(old), Ok(new)) => between(&old, &new, &settings),
        (Err(error), _) | (_, Err(error)) => vec![Break {
            owner: None,
            member: None,
            message: error.to_string(),
        }],
    }
}

fn between(old: &Model, new: &Model, settings: &Settings) -> Vec<Break> {
    let (before, after) = (Api::of(old, settings), Api::of(new, settings));
    let mut differences = compare(&before, &after);
    // The enum of all documents and the preludes repeat what has happened to the items.
    let is_echo = |found: &Difference| found.entry.is_some_and(|entry| entry >= old.items.len());
    if !differences.iter().all(is_echo) {
        differences.retain(|found| !is_echo(found));
    }
    let breaks = differences.into_iter().map(|found| Break {
        owner: found.entry.and_then(|entry| old.items.get(entry)?.origin),
        member: (found.member.and_then(|member| member.xml.as_ref()))
            .map(|xml| xml.trim_start_matches('@').to_owned()),
        message: found.message,
    });
    breaks.collect()
}

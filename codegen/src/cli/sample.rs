//! `venetian sample`.

use std::collections::BTreeSet;
use std::path::PathBuf;

use super::loading::Loading;
use super::{Console, Status};
use crate::graph::{Content, Term};
use crate::{Diagnostic, Error, Name, Schema};

/// How many names a message lists.
const LISTED: usize = 8;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  venetian sample pain.001.001.09.xsd --seed 7 > payment.xml")]
pub(super) struct Args {
    /// XSDs, WSDLs, ISO 20022 models, or folders or zips of them, which load together
    #[arg(value_name = "SOURCE", required = true)]
    sources: Vec<PathBuf>,
    /// The root element, as NAME or {NAMESPACE}NAME [default: the first that no other contains]
    #[arg(long, value_name = "NAME")]
    root: Option<String>,
    /// Picks the optional parts and the values; the same seed gives the same document
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    #[command(flatten)]
    loading: Loading,
}

pub(super) fn run(args: &Args, console: &mut Console) -> Result<Status, Error> {
    let schema = args.loading.load(&args.sources, console)?;
    let root = match &args.root {
        Some(name) => named_root(&schema, name)?,
        None => default_root(&schema, console)?,
    };
    console.print(schema.sample(root, args.seed)?)?;
    Ok(Status::Fine)
}

pub(super) fn named_root<'a>(schema: &'a Schema, wanted: &str) -> Result<&'a Name, Error> {
    let globals = schema.graph.global_elements.keys();
    let exact = |name: &&Name| {
        name.to_string() == wanted || wanted.strip_prefix("{}") == Some(&name.to_string())
    };
    let by_local: Vec<&Name> = globals
        .clone()
        .filter(|name| name.local() == wanted)
        .collect();
    match (globals.clone().find(exact), &by_local[..]) {
        (Some(name), _) | (None, &[name]) => Ok(name),
        (None, []) => Err(Diagnostic::error(format!(
            "the schema has no global element `{wanted}`"
        ))
        .with_help(format!(
            "its roots are {}",
            listed(&schema.roots().collect::<Vec<_>>())
        ))
        .suggest(wanted, globals.map(Name::local))
        .into()),
        (None, several) => Err(Diagnostic::error(format!(
            "several global elements are named `{wanted}`"
        ))
        .with_help(format!("give --root one of {}", listed(several)))
        .into()),
    }
}

/// Prefers what no content model refers to, and then what the first source declares first.
fn default_root<'a>(schema: &'a Schema, console: &mut Console) -> Result<&'a Name, Error> {
    let graph = &schema.graph;
    let mut contained = BTreeSet::new();
    for complex in graph.types.iter().filter_map(|ty| ty.complex()) {
        if let Content::Elements { particle, .. } = &complex.content {
            for leaf in particle.leaves() {
                if let Term::Element(id) = leaf.term {
                    contained.extend(graph.candidates(id));
                }
            }
        }
    }
    let rank = |name: &Name| {
        let id = graph.global_elements[name];
        let span = graph[id].meta.span.as_ref();
        let in_first = span.is_some_and(|span| Some(&span.source.path) == schema.files().first());
        (
            (!in_first, contained.contains(&id)),
            span.map(|span| span.range.start),
        )
    };
    let mut roots: Vec<&Name> = schema.roots().collect();
    roots.sort_by_cached_key(|name| rank(name));
    let Some((first, rest)) = roots.split_first() else {
        return Err(Error::Usage(
            "the schema declares no element that can be a root".into(),
        ));
    };
    let rivals: Vec<&Name> = rest
        .iter()
        .copied()
        .filter(|name| !rank(name).0.1)
        .collect();
    if !rivals.is_empty() {
        let warning =
            Diagnostic::warning(format!("the schema has several roots; this is `{first}`"));
        console.warn(&[warning.with_help(format!("--root picks another: {}", listed(&rivals)))]);
    }
    Ok(first)
}

fn listed(names: &[&Name]) -> String {
    let shown: Vec<String> = names
        .iter()
        .take(LISTED)
        .map(|name| format!("`{name}`"))
        .collect();
    match names.len() - shown.len() {
        _ if names.is_empty() => "none".into(),
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

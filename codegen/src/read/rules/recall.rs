//! Reads the requirements that look beyond their context: `unique`, `one`, `life-cycle` and
//! `announces`.

use venetian_runtime::internal::rules::{MOST_STATES, Operand, Recall};

use super::{Scope, Typed};
use crate::Diagnostic;
use crate::input::toml_node::TomlValue;

pub(super) const KEYS: [&str; 4] = ["unique", "one", "life-cycle", "announces"];

/// Whether a test is one of these.
pub(super) fn is_stated(table: TomlValue) -> bool {
    KEYS.iter().any(|key| table.get(key).is_some())
}

pub(super) fn read(scope: &Scope, table: TomlValue) -> Result<Recall, Diagnostic> {
    let (name, node) = table.choice(&KEYS)?;
    let key = |node: TomlValue| {
        let parts = node.items()?.into_iter();
        let parts = parts.map(|part| single(scope, part).map(|(path, _)| path));
        parts.collect::<Result<Vec<_>, _>>()
    };
    Ok(match name {
        "unique" => {
            table.only(&[name])?;
            Recall::Unique(key(node)?)
        }
        "one" => {
            table.only(&[name, "per"])?;
            Recall::OnePer(single(scope, node)?.0, key(table.required("per")?)?)
        }
        "life-cycle" => {
            table.only(&[name, "per", "steps"])?;
            let (path, state) = single(scope, node)?;
            let steps = steps(&state, table.required("steps")?)?;
            Recall::LifeCycle(path, key(table.required("per")?)?, steps)
        }
        _ => {
            table.only(&[name])?;
            Recall::Announces(single(scope, node)?.0)
        }
    })
}

/// A path to one value.
fn single(scope: &Scope, node: TomlValue) -> Result<(String, Typed), Diagnostic> {
    let text = node.string()?;
    let typed = node.locate(Typed::new(scope, Operand::Value(text.to_owned())))?;
    let target = node.locate(scope.resolve(text))?;
    if target.repeats {
        return Err(node.error(format!("`{text}` can occur more than once")));
    }
    Ok((target.path.to_string(), typed))
}

/// The pairs of states, one after the other. Every state may stay as it is.
fn steps(state: &Typed, table: TomlValue) -> Result<Vec<String>, Diagnostic> {
    let entries = table.entries()?;
    if !(1..=MOST_STATES).contains(&entries.len()) {
        return Err(table.error(format!("a life cycle has 1 to {MOST_STATES} states")));
    }
    let mut pairs = Vec::new();
    for (from, range, next) in entries {
        let from = (state.value(from)).map_err(|error| error.at(table.source.span(range)))?;
        pairs.extend([from.clone(), from.clone()]);
        if next.string().is_ok_and(|word| word == "final") {
            continue;
        }
        for to in next.items()? {
            pairs.extend([from.clone(), to.locate(state.value(to.string()?))?]);
        }
    }
    Ok(pairs)
}

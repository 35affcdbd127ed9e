//! The public paths of the items that rustdoc describes.

use std::collections::BTreeMap;

use anyhow::{Context, Result};
use serde_json::Value;

/// Rustdoc's JSON for one crate.
#[derive(Clone, Copy)]
pub struct Crate<'j>(pub &'j Value);

/// A public path, and the id of what it names.
pub type Export<'j> = (String, &'j Value);

/// The elements of a JSON array. Rustdoc writes `null` for some empty lists.
pub fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

/// The one key and value of the object that stands for an enum's variant.
pub fn variant(value: &Value) -> Result<(&str, &Value)> {
    if let Some(name) = value.as_str() {
        return Ok((name, &Value::Null));
    }
    let first = value.as_object().and_then(|object| object.iter().next());
    let (name, content) =
        first.with_context(|| format!("rustdoc's JSON has an unknown {value}"))?;
    Ok((name, content))
}

pub fn text(value: &Value) -> Result<&str> {
    value
        .as_str()
        .with_context(|| format!("rustdoc's JSON has {value} for a text"))
}

impl<'j> Crate<'j> {
    /// The item, or `null` if it is hidden or of another crate.
    pub fn item(self, id: &Value) -> &'j Value {
        &self.0["index"][id.to_string()]
    }

    /// The path at which an item is defined, which may be private.
    pub fn definition(self, id: &Value) -> Vec<&'j str> {
        let steps = list(&self.0["paths"][id.to_string()]["path"]);
        steps.iter().filter_map(Value::as_str).collect()
    }

    pub fn exports(self) -> Result<Vec<Export<'j>>> {
        let root = self.item(&self.0["root"]);
        let mut exports = Vec::new();
        self.add_members(root, text(&root["name"])?, &mut exports)?;
        Ok(exports)
    }

    fn add_members(
        self,
        module: &'j Value,
        path: &str,
        exports: &mut Vec<Export<'j>>,
    ) -> Result<()> {
        for id in list(&module["inner"]["module"]["items"]) {
            let (name, id) = match self.item(id)["inner"].get("use") {
                Some(glob) if glob["is_glob"] == true => {
                    self.add_members(self.item(&glob["id"]), path, exports)?;
                    continue;
                }
                Some(import) => (&import["name"], &import["id"]),
                None => (&self.item(id)["name"], id),
            };
            let path = format!("{path}::r#{}", text(name)?);
            self.add_members(self.item(id), &path, exports)?;
            exports.push((path, id));
        }
        Ok(())
    }
}

/// How a user names each of our items.
#[derive(Default)]
pub struct Paths<'j>(BTreeMap<Vec<&'j str>, String>);

impl<'j> Paths<'j> {
    pub fn add(&mut self, krate: Crate<'j>, exports: &[Export]) {
        for (path, id) in exports {
            self.0
                .entry(krate.definition(id))
                .or_insert_with(|| path.clone());
        }
    }

    /// A public path to what is defined at `definition`.
    pub fn public(&self, definition: &[&'j str]) -> Result<String> {
        if let Some(path) = self.0.get(definition) {
            return Ok(path.clone());
        }
        Ok(match definition {
            ["std" | "core" | "alloc", module, .., name] => format!("std::{module}::{name}"),
            ["serde_core", module, .., name] => format!("serde::{module}::{name}"),
            ["jiff", module @ ("civil" | "tz"), .., name] => format!("jiff::{module}::{name}"),
            // Public signatures have bounds that are hidden from the documentation.
            ["venetian_runtime", .., name] => format!("venetian_runtime::generated::{name}"),
            [krate, .., name] => format!("{krate}::{name}"),
            _ => anyhow::bail!("rustdoc's JSON has no path for {definition:?}"),
        })
    }
}

//! Which models of a folder may define a namespace. Only loading one tells for certain.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use crate::input::files::Files;
use crate::input::has_extension;
use crate::load::built_in::{message_ids, model};
use crate::read::iso20022::NAMESPACE_START;

#[derive(Default)]
pub(super) struct Models {
    /// By the message id or the namespace that a model spells out.
    by_name: BTreeMap<String, BTreeSet<PathBuf>>,
    /// XMI files, which state an id in parts.
    unnamed: Vec<PathBuf>,
}

impl Models {
    pub fn built_in() -> Self {
        let named = |id: &str| (id.to_owned(), model(id).into_iter().collect());
        Self {
            by_name: message_ids().map(named).collect(),
            unnamed: Vec::new(),
        }
    }

    pub fn scan(paths: &[PathBuf], files: &mut Files) -> Self {
        let mut models = Self::default();
        for path in paths {
            if !has_extension(path, "toml") {
                models.unnamed.push(path.clone());
            } else if let Ok(source) = files.read(path) {
                for name in source.text.split(['"', '\'']).filter(|it| is_name(it)) {
                    let paths = models.by_name.entry(id_or_namespace(name).to_owned());
                    paths.or_default().insert(path.clone());
                }
            }
        }
        models
    }

    pub fn candidates(&self, namespace: &str) -> impl Iterator<Item = &PathBuf> {
        let is_iso = namespace.starts_with(NAMESPACE_START);
        let named = self.by_name.get(id_or_namespace(namespace));
        let unnamed = self.unnamed.iter().filter(move |_| is_iso);
        named.into_iter().flatten().chain(unnamed)
    }
}

fn id_or_namespace(namespace: &str) -> &str {
    namespace.strip_prefix(NAMESPACE_START).unwrap_or(namespace)
}

/// Whether a quoted text could be a message id or a URI.
fn is_name(text: &str) -> bool {
    text.contains(['.', ':']) && !text.contains(char::is_whitespace)
}

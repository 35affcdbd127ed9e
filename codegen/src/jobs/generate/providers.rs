//! The modules that a run has generated, from which its later modules can take types.
//!
//! Any module can be named in `extern`, and rustc checks that it fits. If the same run generates
//! it, its names are adopted, and a mismatch is reported before anything is written.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use crate::emit::rust::api::{Api, Entry};
use crate::emit::rust::{Bindings, Settings};
use crate::{Diagnostic, Error};

/// How many of the declarations that differ an error names.
const SHOWN: usize = 5;

#[derive(Debug, Default)]
pub(super) struct Providers(Vec<Provider>);

/// The module of one namespace.
#[derive(Debug)]
struct Provider {
    namespace: String,
    /// How its Rust path ends. Where the user mounts a folder is not known.
    path: Vec<String>,
    api: Arc<Api>,
    /// Its name among the modules of `api`.
    module: String,
    fingerprints: BTreeMap<String, Vec<u64>>,
}

impl Providers {
    /// Adds the modules of bindings whose root has a Rust path that ends in `root`.
    pub fn add(&mut self, root: &str, bindings: &Bindings) {
        for module in &bindings.api().modules {
            let Some(namespace) = &module.namespace else {
                continue;
            };
            let Some(fingerprints) = bindings.fingerprints(namespace) else {
                continue;
            };
            let steps = [root, &module.name].into_iter().filter(|it| !it.is_empty());
            self.0.push(Provider {
                namespace: namespace.clone(),
                path: steps.map(|step| step.replace('-', "_")).collect(),
                api: Arc::clone(bindings.api()),
                module: module.name.clone(),
                fingerprints: fingerprints.clone(),
            });
        }
    }

    /// The module at a path, unless it is unknown or several could be meant.
    fn find(&self, namespace: &str, path: &str) -> Option<&Provider> {
        let path = Vec::from_iter(path.split("::").map(str::to_owned));
        let mut fitting = (self.0.iter())
            .filter(|provider| provider.namespace == namespace && path.ends_with(&provider.path));
        fitting.next().filter(|_| fitting.next().is_none())
    }

    /// Makes the types from elsewhere go by the names that they have there.
    pub fn adopt_names(&self, settings: &mut Settings) {
        for (namespace, path) in &settings.externs {
            let Some(provider) = self.find(namespace, path) else {
                continue;
            };
            let entries = provider.api.entries.iter();
            let own = entries.filter(|entry| {
                entry.module_and_name().0 == provider.module
                    && provider.fingerprints.contains_key(&entry.key)
            });
            // Of two entries with one key, the later counts.
            let earlier = &mut Arc::make_mut(&mut settings.earlier).entries;
            earlier.extend(own.map(|entry| Entry {
                given: None,
                ..entry.clone()
            }));
        }
    }

    pub fn check(&self, settings: &Settings, bindings: &Bindings) -> Result<(), Error> {
        for (namespace, path) in &settings.externs {
            let (Some(provider), Some(needed)) =
                (self.find(namespace, path), bindings.fingerprints(namespace))
            else {
                continue;
            };
            let offered = &provider.fingerprints;
            let keys = needed.keys().chain(offered.keys());
            let differing =
                BTreeSet::from_iter(keys.filter(|key| needed.get(*key) != offered.get(*key)));
            if differing.is_empty() {
                continue;
            }
            let qualifier = format!("{{{namespace}}}");
            let shown = differing.iter().take(SHOWN);
            let mut list =
                Vec::from_iter(shown.map(|key| format!("`{}`", key.replace(&qualifier, ""))));
            if differing.len() > SHOWN {
                list.push(format!("and {} more", differing.len() - SHOWN));
            }
            let text = format!(
                "`{path}` does not match this module's schema of `{namespace}`, in {}",
                list.join(", ")
            );
            let help = format!("generate both from the same files, without `roots` in `{path}`");
            return Err(Diagnostic::error(text).with_help(help).into());
        }
        Ok(())
    }
}

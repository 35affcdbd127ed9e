//! File names as Windows and macOS compare them, so that a schema written there loads anywhere.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

/// Names, to be found whatever their case and however their accents are composed.
#[derive(Default)]
pub(super) struct Spellings(FxHashMap<PathBuf, Option<PathBuf>>);

impl Spellings {
    pub fn of(names: impl Iterator<Item = PathBuf>) -> Self {
        let mut spellings = Self::default();
        for name in names {
            let entry = spellings.0.entry(folded(&name));
            entry.and_modify(|only| *only = None).or_insert(Some(name));
        }
        spellings
    }

    /// `None` too if there are several.
    pub fn find(&self, name: &Path) -> Option<&Path> {
        self.0.get(&folded(name))?.as_deref()
    }
}

fn folded(name: &Path) -> PathBuf {
    let lower = name.to_string_lossy().to_lowercase();
    lower.nfd().collect::<String>().into()
}

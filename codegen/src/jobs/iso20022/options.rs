//! What a job on models can be told.

use std::collections::BTreeSet;

use crate::read::iso20022::library::Library;
use crate::read::iso20022::model::MessageSet;
use crate::read::iso20022::{Abbreviations, Timestamp};
use crate::{Diagnostic, Error, Loader};

/// The options of [`xsd`](super::xsd) and [`import`](super::import).
#[derive(Clone, Debug, Default)]
pub struct Options {
    pub(super) loader: Loader,
    pub(super) messages: Vec<String>,
    pub(super) message_sets: Vec<String>,
    pub(super) release: Option<String>,
    pub(super) date: Option<Timestamp>,
}

impl Options {
    /// Everything in the sources, with the built-in abbreviations.
    pub fn new() -> Self {
        Self::default()
    }

    /// Selects a message by its id. Once anything is selected, the rest is left out.
    #[must_use]
    pub fn message(mut self, id: impl Into<String>) -> Self {
        self.messages.push(id.into());
        self
    }

    /// Selects a message set by its name.
    #[must_use]
    pub fn message_set(mut self, name: impl Into<String>) -> Self {
        self.message_sets.push(name.into());
        self
    }

    /// The release for the header comment, instead of the model's.
    #[must_use]
    pub fn release(mut self, release: impl Into<String>) -> Self {
        self.release = Some(release.into());
        self
    }

    /// The date for the header comment, instead of the model's or `SOURCE_DATE_EPOCH`.
    #[must_use]
    pub fn date(mut self, date: Timestamp) -> Self {
        self.date = Some(date);
        self
    }

    /// Reads the sources with this loader's limits and [`Abbreviations`].
    #[must_use]
    pub fn loader(mut self, loader: Loader) -> Self {
        self.loader = loader;
        self
    }

    pub(super) fn abbreviations(&self) -> &Abbreviations {
        &self.loader.abbreviations
    }

    pub(super) fn selects_all(&self) -> bool {
        self.messages.is_empty() && self.message_sets.is_empty()
    }

    pub(super) fn selects_message(&self, id: &str) -> bool {
        self.selects_all() || self.messages.iter().any(|selected| selected == id)
    }

    /// The selected message sets, and a test for the messages that they or the selection need.
    pub(super) fn select<'l>(
        &self,
        library: &'l Library,
    ) -> (Vec<&'l MessageSet>, impl Fn(&str) -> bool) {
        let sets = library
            .message_sets()
            .filter(|set| self.selects_set(&set.name));
        let sets: Vec<_> = sets.collect();
        let in_sets: BTreeSet<_> = sets.iter().flat_map(|set| set.ids()).collect();
        (sets, move |id: &str| {
            self.selects_message(id) || in_sets.contains(id)
        })
    }

    fn selects_set(&self, name: &str) -> bool {
        self.selects_all() || self.message_sets.iter().any(|selected| selected == name)
    }

    /// Refuses a selection of something that the sources lack.
    pub(super) fn check_selection(&self, ids: &[&str], sets: &[&str]) -> Result<(), Error> {
        for (kind, selected, known) in [
            ("message", &self.messages, ids),
            ("message set", &self.message_sets, sets),
        ] {
            if let Some(name) = selected.iter().find(|name| !known.contains(&name.as_str())) {
                let hint = Diagnostic::error("").suggest(name, known.iter().copied());
                let hint = hint
                    .help()
                    .map(|help| format!("; {help}"))
                    .unwrap_or_default();
                return Err(Error::Usage(format!("there is no {kind} `{name}`{hint}")));
            }
        }
        Ok(())
    }
}

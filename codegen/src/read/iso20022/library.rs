//! Model files that are loaded together, and what each of them can see.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;
use venetian_runtime::internal::xml::is_ncname;

use super::abbreviation::Abbreviations;
use super::model::{Definition, Message, MessageSet, Model};
use super::problems::Problems;
use super::toml_form::Excerpt;
use super::{Settings, Timestamp, size, toml_form, xmi};
use crate::input::location::folder_of;
use crate::input::source::Source;
use crate::input::{ReadFile, has_extension, normalize};
use crate::{Diagnostic, Error};

/// Each file is read once, however often it is named or included.
#[derive(Default)]
pub(crate) struct Library {
    files: Vec<File>,
    /// By the path of its source, which is one and the same however a file is reached.
    numbers: BTreeMap<PathBuf, usize>,
}

struct File {
    path: PathBuf,
    model: Model,
    includes: Vec<usize>,
}

/// One file with those that it includes, directly or not. Its names resolve here.
pub(crate) struct Scope<'a> {
    /// The file itself comes first.
    models: Vec<&'a Model>,
    index: FxHashMap<&'a str, &'a Definition>,
}

impl Library {
    /// With an `excerpt`, only that part of the built-in dictionary is read.
    pub fn load(
        sources: &[Arc<Source>],
        excerpt: Option<&Excerpt>,
        settings: Settings,
        read: &mut ReadFile,
        problems: &mut Problems,
    ) -> Result<Self, Error> {
        let mut library = Self::default();
        for source in sources {
            library.add(source, settings, problems);
        }
        let mut next = 0;
        while let Some(file) = library.files.get(next) {
            let folder = folder_of(&file.path).to_owned();
            for (relative, place) in file.model.includes.clone() {
                let path = folder.join(&relative);
                let in_part = excerpt.and_then(|it| library.add_part(&path, it, problems));
                let index = match in_part {
                    Some(index) => index,
                    None => match read(&path) {
                        Ok(source) => library.add(&source, settings, problems),
                        Err(Error::Io { source, .. }) => {
                            problems
                                .error(&place, format!("cannot include {relative:?}: {source}"));
                            continue;
                        }
                        Err(other) => return Err(other),
                    },
                };
                library.files[next].includes.push(index);
            }
            next += 1;
        }
        library.check_unique(problems);
        library.check_message_sets(problems);
        for file in &library.files {
            size::check_types(&file.model, settings.limits, problems);
        }
        // A file that was read in part would only give errors that follow from these.
        problems.stop_at_errors()?;
        library.assign_tags(settings.abbreviations, problems);
        Ok(library)
    }

    /// Gives the number of a file, which is parsed unless it is known.
    fn add(&mut self, source: &Arc<Source>, settings: Settings, problems: &mut Problems) -> usize {
        if let Some(known) = self.numbers.get(&source.path) {
            return *known;
        }
        let model = if has_extension(&source.path, "toml") {
            toml_form::read(source, problems)
        } else {
            xmi::read(source, settings.limits, problems)
        };
        self.push(&source.path, model)
    }

    /// Like [`add`](Self::add), for a file that the excerpt covers.
    fn add_part(
        &mut self,
        path: &Path,
        excerpt: &Excerpt,
        problems: &mut Problems,
    ) -> Option<usize> {
        let path = normalize(path);
        let known = self.numbers.get(&path).copied();
        known.or_else(|| Some(self.push(&path, excerpt.read(&path, problems)?)))
    }

    fn push(&mut self, path: &Path, model: Model) -> usize {
        self.numbers.insert(path.to_owned(), self.files.len());
        self.files.push(File {
            path: path.to_owned(),
            model,
            includes: Vec::new(),
        });
        self.files.len() - 1
    }

    /// The file and all that it includes, nearest first.
    fn closure(&self, start: usize) -> Vec<usize> {
        let mut found = vec![start];
        let mut next = 0;
        while let Some(index) = found.get(next) {
            for included in &self.files[*index].includes {
                if !found.contains(included) {
                    found.push(*included);
                }
            }
            next += 1;
        }
        found
    }

    fn check_unique(&self, problems: &mut Problems) {
        let mut ids = BTreeMap::new();
        for (index, file) in self.files.iter().enumerate() {
            for message in &file.model.messages {
                if let Some(first) = ids.insert(&message.id, &file.path) {
                    problems.add(&message.place, defined_twice("message", &message.id, first));
                }
            }
            let mut seen: Vec<_> = self
                .closure(index)
                .into_iter()
                .map(|i| &self.files[i])
                .collect();
            seen.sort_by_key(|file| file.model.dictionary.len());
            while let Some(large) = seen.pop() {
                for (name, definition) in seen.iter().flat_map(|small| &small.model.dictionary) {
                    if large.model.dictionary.contains_key(name) {
                        problems.add(&definition.place, defined_twice("type", name, &large.path));
                    }
                }
            }
        }
    }

    fn check_message_sets(&self, problems: &mut Problems) {
        let ids: BTreeSet<_> = self.messages().map(|message| message.id.as_str()).collect();
        for (id, place) in self.message_sets().flat_map(|set| &set.messages) {
            if !ids.contains(id.as_str()) {
                let problem = Diagnostic::error(format!("the message `{id}` is not defined"));
                problems.add_misspelt(place, problem, id, ids.iter().copied());
            }
        }
    }

    /// Gives every name its tag, with the abbreviations that its own file sees. So a shared type
    /// has the same tags in all messages.
    fn assign_tags(&mut self, base: &Abbreviations, problems: &mut Problems) {
        for index in 0..self.files.len() {
            let mut table = base.clone();
            for seen in self.closure(index).into_iter().rev() {
                for (name, tag) in &self.files[seen].model.abbreviations {
                    table.insert(name, tag);
                }
            }
            self.files[index].model.for_each_tag(|name, tag, place| {
                // A name that is no XML name is refused later, as it was written.
                if tag.is_some() || !is_ncname(name) {
                    return;
                }
                let abbreviated = table.abbreviate_words(name);
                for word in abbreviated.unknown_words {
                    let problem = Diagnostic::warning(format!("the abbreviation table lacks `{word}`"))
                        .with_help("the tag has the word in full; add it to `[abbreviations]`, or give a `tag`");
                    problems.add(place, problem);
                }
                *tag = Some(abbreviated.tag);
            });
        }
    }

    /// One scope for each file.
    pub fn scopes(&self) -> impl Iterator<Item = Scope<'_>> {
        (0..self.files.len()).map(|index| {
            let closure = self.closure(index).into_iter();
            let models = closure.map(|index| &self.files[index].model).collect();
            Scope::new(models)
        })
    }

    pub fn messages(&self) -> impl Iterator<Item = &Message> {
        self.files.iter().flat_map(|file| &file.model.messages)
    }

    pub fn message_sets(&self) -> impl Iterator<Item = &MessageSet> {
        self.files.iter().flat_map(|file| &file.model.message_sets)
    }

    pub fn is_empty(&self) -> bool {
        self.files.is_empty()
    }

    pub fn paths(&self) -> Vec<PathBuf> {
        self.files.iter().map(|file| file.path.clone()).collect()
    }
}

impl<'a> Scope<'a> {
    pub fn new(models: Vec<&'a Model>) -> Self {
        let entries = models.iter().flat_map(|model| &model.dictionary);
        let index = entries
            .map(|(key, definition)| (key.as_str(), definition))
            .collect();
        Self { models, index }
    }

    /// The file's own model.
    pub fn own(&self) -> &'a Model {
        self.models[0]
    }

    pub fn release(&self) -> Option<&'a str> {
        self.models
            .iter()
            .find_map(|model| model.release.as_deref())
    }

    pub fn date(&self) -> Option<Timestamp> {
        self.models.iter().find_map(|model| model.date)
    }

    /// A dictionary entry, with its key.
    pub fn definition(&self, name: &str) -> Option<(&'a str, &'a Definition)> {
        let (key, definition) = self.index.get_key_value(name)?;
        Some((key, definition))
    }

    pub fn definitions(&self) -> impl Iterator<Item = (&'a str, &'a Definition)> {
        let entries = self.models.iter().flat_map(|model| &model.dictionary);
        entries.map(|(key, definition)| (key.as_str(), definition))
    }
}

fn defined_twice(kind: &str, name: &str, other: &Path) -> Diagnostic {
    Diagnostic::error(format!("the {kind} `{name}` is defined twice"))
        .with_help(format!("the other definition is in {}", other.display()))
}

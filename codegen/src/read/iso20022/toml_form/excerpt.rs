//! The part of the built-in dictionary that some messages reach.
//!
//! Parsing all of it would take most of a start. Its files are ours and keep one layout, so its
//! tables and the types that they name are found without parsing.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use memchr::memmem::Finder;
use rustc_hash::FxHashMap;

use crate::input::built_in;
use crate::input::source::Source;

use crate::read::iso20022::model::Model;
use crate::read::iso20022::problems::Problems;

const DICTIONARY: &str = "iso20022/dictionary";

/// The ends of the keys whose values name a type. `in` and `not-in` can name a code set.
const NAMING_KEYS: [&str; 3] = ["type = \"", "currency = \"", "in = \""];

/// About the bytes that are parsed at once. A parser takes many times as much, and fresh pages of
/// memory cost a start more than the parsing does.
const PIECE: usize = 2048;

/// A table of a type or of one of its constraints, or what stands before a file's first table.
struct Table {
    text: &'static str,
    is_kept: bool,
}

pub(crate) struct Excerpt {
    /// Each file, with the number of its first table.
    files: Vec<(PathBuf, usize)>,
    tables: Vec<Table>,
}

impl Excerpt {
    pub fn of(models: &[Arc<Source>]) -> Self {
        let (mut files, mut tables) = (Vec::new(), Vec::new());
        for path in built_in::list(&built_in::path(DICTIONARY)).unwrap_or_default() {
            if let Some(text) = built_in::bytes(&path).and_then(|it| str::from_utf8(it).ok()) {
                files.push((path, tables.len()));
                tables.extend(split(text));
            }
        }
        let mut excerpt = Self { files, tables };
        excerpt.keep_reached(models);
        excerpt
    }

    fn keep_reached(&mut self, models: &[Arc<Source>]) {
        // A type's constraints follow it, so the first of its tables leads to all.
        let numbered = self.tables.iter().enumerate().rev();
        let mut unreached: FxHashMap<&str, usize> = numbered
            .filter_map(|(number, table)| Some((type_of(table.text)?, number)))
            .collect();
        let keys = NAMING_KEYS.map(Finder::new);
        let mut pending: Vec<&str> = models.iter().map(|model| model.text.as_str()).collect();
        while let Some(text) = pending.pop() {
            for name in keys.iter().flat_map(|key| values(text, key)) {
                let first = unreached.remove(name).unwrap_or(self.tables.len());
                let tables = self.tables[first..].iter_mut();
                for table in tables.take_while(|table| type_of(table.text) == Some(name)) {
                    table.is_kept = true;
                    pending.push(table.text);
                }
            }
        }
    }

    /// The reached types of a file, if its normalized path is one of the dictionary's.
    pub fn read(&self, path: &Path, problems: &mut Problems) -> Option<Model> {
        let at = self.files.iter().position(|(own, _)| own == path)?;
        let end = self.files.get(at + 1).map_or(self.tables.len(), |it| it.1);
        let tables = self.tables[self.files[at].1..end].iter();
        let mut kept = tables.filter(|table| table.is_kept).peekable();
        let mut model = Model::default();
        while kept.peek().is_some() {
            let mut text = String::new();
            while let Some(table) = kept.next_if(|it| text.len() < PIECE || it.is_constraint()) {
                text.push_str(table.text);
            }
            let piece = super::read(&Source::new(path, text), problems);
            model.includes.extend(piece.includes);
            model.dictionary.extend(piece.dictionary);
        }
        Some(model)
    }
}

impl Table {
    fn is_constraint(&self) -> bool {
        self.text.starts_with("[[")
    }
}

/// Each table starts with a `[` at the start of a line.
fn split(text: &'static str) -> impl Iterator<Item = Table> {
    let ends = memchr::memmem::find_iter(text.as_bytes(), "\n[").map(|at| at + 1);
    let mut start = 0;
    ends.chain([text.len()]).map(move |end| {
        let text = &text[std::mem::replace(&mut start, end)..end];
        Table {
            text,
            is_kept: !text.starts_with('['),
        }
    })
}

/// The `NAME` of a table that starts with `[kind.NAME]` or `[[kind.NAME.constraint]]`.
fn type_of(table: &str) -> Option<&str> {
    let (_, rest) = table.strip_prefix('[')?.split_once('.')?;
    let end = rest.bytes().position(|byte| matches!(byte, b'.' | b']'))?;
    rest.get(..end)
}

/// The strings that follow a key and its opening quote.
fn values<'t>(text: &'t str, key: &'t Finder) -> impl Iterator<Item = &'t str> {
    key.find_iter(text.as_bytes()).filter_map(|at| {
        let (value, _) = text.get(at + key.needle().len()..)?.split_once('"')?;
        Some(value)
    })
}

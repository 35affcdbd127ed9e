//! Moves: what changed between the versions of a schema, as data.

mod conversion;
mod names;
mod parse;
mod pattern;

use std::sync::LazyLock;

pub(crate) use conversion::{Conversion, Directed, Meanings, is_same_kind};
pub(crate) use names::Names;
pub use parse::MovesError;
use pattern::{Pattern, Version};

/// A file of moves, for [`Options::moves`](crate::Options::moves).
///
/// ```
/// use venetian_runtime::Moves;
///
/// let moves: Moves = "move Customer: Phone <-> Telephone".parse()?;
/// # Ok::<(), venetian_runtime::MovesError>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Moves {
    sections: Vec<Section>,
}

/// The statements under one `for`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct Section {
    /// Empty before the first `for`, where statements hold for every target.
    targets: Vec<Pattern>,
    moves: Vec<Move>,
    refusals: Vec<Refusal>,
    kinds: Vec<Pattern>,
    records: Vec<String>,
    kept_names: Vec<String>,
    kept_codes: Vec<String>,
}

/// The last steps of a parent's path, each with its alternatives.
pub(crate) type Context = Vec<Vec<String>>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Move {
    /// With the steps that both paths start with.
    pub context: Context,
    old: Path,
    new: Path,
    arrow: Arrow,
    pub condition: Option<Condition>,
    since: Vec<Version>,
    pub always: bool,
    /// The context and the two paths as they are written, for findings.
    written: [String; 3],
}

/// Elements below a parent, and perhaps an attribute of the last. With neither it is `.`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Path {
    pub elements: Vec<String>,
    pub attribute: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Arrow {
    Forwards,
    Backwards,
    Both,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Condition {
    pub attribute: String,
    pub values: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Refusal {
    context: Context,
    path: Path,
    since: Vec<Version>,
    reason: String,
}

impl Moves {
    /// Adds another file's statements after these.
    pub fn append(&mut self, later: Self) {
        self.sections.extend(later.sections);
    }
}

impl Path {
    pub fn len(&self) -> usize {
        self.elements.len() + usize::from(self.attribute.is_some())
    }
}

const BUILT_IN: [&str; 3] = [
    include_str!("../../moves/iso20022.moves"),
    include_str!("../../moves/gleif.moves"),
    include_str!("../../moves/sdmx.moves"),
];

/// The sections of the user's moves, and then those of the built-in ones.
fn sections(own: Option<&Moves>) -> impl Iterator<Item = &Section> {
    // A test holds that every built-in file parses.
    static PARSED: LazyLock<Vec<Moves>> =
        LazyLock::new(|| BUILT_IN.iter().flat_map(|text| text.parse()).collect());
    let files = own.into_iter().chain(PARSED.iter());
    files.flat_map(|moves| &moves.sections)
}

/// Those of [`sections`] that hold for a target's namespace.
fn sections_for<'m>(own: Option<&'m Moves>, target: &str) -> impl Iterator<Item = &'m Section> {
    sections(own).filter(move |section| {
        let mut patterns = section.targets.iter();
        section.targets.is_empty() || patterns.any(|pattern| pattern.find(target).is_some())
    })
}

#[test]
fn the_built_in_moves_parse() {
    for text in BUILT_IN {
        text.parse::<Moves>().unwrap();
    }
}

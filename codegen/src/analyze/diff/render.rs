//! A diff as text for a terminal and as JSON for tools.

use std::fmt;

use serde::Serialize;
use venetian_runtime::internal::{Printable, is_unprintable};

use super::{Change, Diff, Kind, Verdict, Verdicts};
use crate::Error;

const PATHS_SHOWN: usize = 3;

pub(super) const AUDIENCES: [&str; 3] = [
    "Old documents under the new schema",
    "New documents under the old schema",
    "Code written against the old Rust bindings",
];
pub(super) const ACROSS_NAMESPACES: &str =
    "The verdicts are for documents that have been moved to the other namespace.";

pub(super) fn each(verdicts: Verdicts) -> [Verdict; 3] {
    [
        verdicts.old_under_new,
        verdicts.new_under_old,
        verdicts.rust_api,
    ]
}

/// What a reader is told has changed. Where one built-in type replaces another, the message names
/// both already, so this names the elements and attributes that have them.
pub(super) fn heading(change: &Change) -> String {
    if change.message.strip_prefix("base ") != Some(&change.subject) || change.paths.is_empty() {
        return change.subject.clone();
    }
    let mut holders = Vec::new();
    for holder in change.paths.iter().filter_map(|it| it.rsplit('/').next()) {
        if !holders.contains(&holder) {
            holders.push(holder);
        }
    }
    if holders.len() > PATHS_SHOWN {
        holders.truncate(PATHS_SHOWN);
        holders.push("…");
    }
    holders.join(", ")
}

pub(super) fn places(change: &Change) -> Vec<String> {
    let mut places: Vec<String> = change.paths.iter().take(PATHS_SHOWN).cloned().collect();
    match (change.paths.len() - places.len(), change.more_paths) {
        (0, false) => {}
        (0, true) => places.push("and more".to_owned()),
        (more, false) => places.push(format!("and {more} more")),
        (more, true) => places.push(format!("and over {more} more")),
    }
    places
}

pub(super) fn count(changes: usize) -> String {
    match changes {
        0 => "No changes".to_owned(),
        1 => "1 change".to_owned(),
        many => format!("{many} changes"),
    }
}

impl fmt::Display for Diff {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (rust, documents) = self.split();
        for change in documents {
            write_change(f, change)?;
        }
        if !rust.is_empty() {
            writeln!(f, "Only in the Rust bindings")?;
            for change in rust {
                writeln!(f, "  {}", Printable(&change.message))?;
            }
            writeln!(f)?;
        }
        write!(f, "{}", count(self.changes.len()))?;
        write_verdicts(f, self.verdicts)?;
        if !self.namespaces.is_empty() {
            write!(f, "\n  {ACROSS_NAMESPACES}")?;
        }
        if !self.shows_version {
            return Ok(());
        }
        write!(
            f,
            "\nVersion step under GLEIF's rules: {}",
            self.version.step
        )?;
        let mut breaches = self.version.breaches.iter();
        breaches.try_for_each(|breach| write!(f, "\n  breach: {}", Printable(&breach.message)))
    }
}

/// Starts each of the three verdicts on a new line.
pub(super) fn write_verdicts(f: &mut fmt::Formatter<'_>, verdicts: Verdicts) -> fmt::Result {
    let mut rows = AUDIENCES.iter().zip(each(verdicts));
    rows.try_for_each(|(audience, verdict)| write!(f, "\n  {audience:42}  {verdict}"))
}

fn write_change(f: &mut fmt::Formatter<'_>, change: &Change) -> fmt::Result {
    writeln!(
        f,
        "{}: {}",
        Printable(&heading(change)),
        Printable(&change.message)
    )?;
    for (index, place) in places(change).iter().enumerate() {
        writeln!(
            f,
            "  {} {}",
            if index == 0 { "at" } else { "  " },
            Printable(place)
        )?;
    }
    let [old, new, rust] = each(change.verdicts);
    writeln!(
        f,
        "  old under new: {old}; new under old: {new}; Rust API: {rust}"
    )?;
    for witness in &change.witnesses {
        writeln!(f, "  {}: {}", witness.file, Printable(&witness.error))?;
    }
    for note in &change.notes {
        writeln!(f, "  note: {}", Printable(note))?;
    }
    writeln!(f)
}

impl Diff {
    /// The changes that only Rust code sees, and the others.
    pub(super) fn split(&self) -> (Vec<&Change>, Vec<&Change>) {
        self.changes
            .iter()
            .partition(|change| change.kind == Kind::Rust)
    }

    /// JSON for tools. If serializing fails, which would be a bug, it is an object whose only key
    /// is `error`. [`try_to_json`](Self::try_to_json) returns that error instead.
    pub fn to_json(&self) -> String {
        let describe = |error: Error| serde_json::json!({ "error": error.to_string() }).to_string();
        self.try_to_json().unwrap_or_else(describe)
    }

    /// JSON for tools.
    pub fn try_to_json(&self) -> Result<String, Error> {
        json(self)
    }
}

/// Indented JSON that is safe to print on a terminal.
pub(super) fn json(value: &impl Serialize) -> Result<String, Error> {
    let json = serde_json::to_string_pretty(value)
        .map_err(|error| Error::Usage(format!("the diff cannot be written as JSON: {error}")))?;
    // JSON lets some control characters stand, and a terminal would obey them.
    let mut safe = String::with_capacity(json.len());
    for c in json.chars() {
        if c != '\n' && is_unprintable(c) {
            safe += &format!("\\u{:04x}", u32::from(c));
        } else {
            safe.push(c);
        }
    }
    Ok(safe)
}

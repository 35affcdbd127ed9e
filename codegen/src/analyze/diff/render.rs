//! A diff as text for a terminal and as Markdown for a pull request.

use std::fmt::{self, Write};

use venetian_runtime::internal::{Printable, is_unprintable};

use super::{Change, Diff, Kind, Verdict, Verdicts};

const PATHS_SHOWN: usize = 3;
/// Markdown leaves out longer witnesses, and all of them past a total that a comment can hold.
const WITNESS_BYTES: usize = 4_000;
const ALL_WITNESS_BYTES: usize = 24_000;

const AUDIENCES: [&str; 3] = [
    "Old documents under the new schema",
    "New documents under the old schema",
    "Code written against the old Rust bindings",
];
const ACROSS_NAMESPACES: &str =
    "The verdicts are for documents that have been moved to the other namespace.";

fn each(verdicts: Verdicts) -> [Verdict; 3] {
    [
        verdicts.old_under_new,
        verdicts.new_under_old,
        verdicts.rust_api,
    ]
}

fn places(change: &Change) -> Vec<String> {
    let mut places: Vec<String> = change.paths.iter().take(PATHS_SHOWN).cloned().collect();
    match (change.paths.len() - places.len(), change.more_paths) {
        (0, false) => {}
        (0, true) => places.push("and more".to_owned()),
        (more, false) => places.push(format!("and {more} more")),
        (more, true) => places.push(format!("and over {more} more")),
    }
    places
}

fn count(changes: usize) -> String {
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
        writeln!(f, "{}", count(self.changes.len()))?;
        for (audience, verdict) in AUDIENCES.iter().zip(each(self.verdicts)) {
            writeln!(f, "  {audience:42}  {verdict}")?;
        }
        if !self.namespaces.is_empty() {
            writeln!(f, "  {ACROSS_NAMESPACES}")?;
        }
        write!(f, "Version step under GLEIF's rules: {}", self.version.step)?;
        let mut breaches = self.version.breaches.iter();
        breaches.try_for_each(|breach| write!(f, "\n  breach: {}", Printable(&breach.message)))
    }
}

fn write_change(f: &mut fmt::Formatter<'_>, change: &Change) -> fmt::Result {
    writeln!(
        f,
        "{}: {}",
        Printable(&change.subject),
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
    fn split(&self) -> (Vec<&Change>, Vec<&Change>) {
        self.changes
            .iter()
            .partition(|change| change.kind == Kind::Rust)
    }

    /// JSON for tools.
    pub fn to_json(&self) -> String {
        // Strings, lists and unit variants always serialize.
        let json = serde_json::to_string_pretty(self).unwrap_or_default();
        // JSON lets the other control characters stand, and a terminal would obey them.
        let mut safe = String::with_capacity(json.len());
        for c in json.chars() {
            if c != '\n' && is_unprintable(c) {
                safe += &format!("\\u{:04x}", u32::from(c))
            } else {
                safe.push(c)
            }
        }
        safe
    }

    /// Markdown for a pull-request comment. [`Display`](fmt::Display) gives text for a terminal.
    pub fn to_markdown(&self) -> String {
        let mut text = String::new();
        // Writing to a `String` cannot fail.
        self.write_markdown(&mut text)
            .map(|()| text)
            .unwrap_or_default()
    }

    fn write_markdown(&self, out: &mut String) -> fmt::Result {
        writeln!(
            out,
            "## Schema diff: {}\n",
            count(self.changes.len()).to_lowercase()
        )?;
        writeln!(out, "| Who | Verdict |\n|---|---|")?;
        for (audience, verdict) in AUDIENCES.iter().zip(each(self.verdicts)) {
            writeln!(out, "| {audience} | {} |", emphasized(verdict))?;
        }
        if !self.namespaces.is_empty() {
            writeln!(out, "\n{ACROSS_NAMESPACES}")?;
        }
        writeln!(
            out,
            "\nVersion step under GLEIF's rules: **{}**",
            self.version.step
        )?;
        let breaches = self.version.breaches.iter();
        write_list(
            out,
            breaches.map(|breach| format!("Breach: {}", escape(&breach.message))),
        )?;
        let (rust, documents) = self.split();
        if !documents.is_empty() {
            writeln!(
                out,
                "\n| In | Change | At | Old under new | New under old | Rust API |"
            )?;
            writeln!(out, "|---|---|---|---|---|---|")?;
        }
        for change in documents {
            let notes = change.notes.iter().map(|note| with_code(note));
            let what =
                Vec::from_iter([escape(&change.message)].into_iter().chain(notes)).join("<br>");
            let at = Vec::from_iter(places(change).iter().map(|place| escape(place))).join("<br>");
            let verdicts = each(change.verdicts).map(emphasized).join(" | ");
            let subject = escape(&change.subject);
            writeln!(out, "| {subject} | {what} | {at} | {verdicts} |")?;
        }
        if !rust.is_empty() {
            writeln!(out, "\n### Only in the Rust bindings")?;
            write_list(out, rust.iter().map(|change| with_code(&change.message)))?;
        }
        self.write_witnesses(out)
    }

    fn write_witnesses(&self, out: &mut String) -> fmt::Result {
        let (mut room, mut left_out) = (ALL_WITNESS_BYTES, 0);
        if self.witnesses().next().is_some() {
            writeln!(out, "\n### Witnesses")?;
        }
        for witness in self.witnesses() {
            let document = witness.document.trim_end();
            if document.len() > room.min(WITNESS_BYTES) {
                left_out += 1;
                continue;
            }
            room -= document.len();
            let backticks = document
                .split(|c| c != '`')
                .map(str::len)
                .max()
                .unwrap_or(0);
            let fence = "`".repeat(backticks.max(2) + 1);
            writeln!(out, "\n<details><summary>{}</summary>\n", witness.file)?;
            writeln!(
                out,
                "{}\n\n{fence}xml\n{document}\n{fence}",
                escape(&witness.error)
            )?;
            writeln!(out, "\n</details>")?;
        }
        match left_out {
            0 => Ok(()),
            _ => writeln!(
                out,
                "\nLeft out for their size: {left_out}. `--witnesses DIR` writes them all."
            ),
        }
    }
}

fn write_list(out: &mut String, items: impl Iterator<Item = String>) -> fmt::Result {
    for (index, item) in items.enumerate() {
        writeln!(out, "{}- {item}", if index == 0 { "\n" } else { "" })?;
    }
    Ok(())
}

fn emphasized(verdict: Verdict) -> String {
    match verdict {
        Verdict::Compatible => verdict.to_string(),
        _ => format!("**{verdict}**"),
    }
}

/// One of our own sentences, in which backticks mark Rust code.
fn with_code(text: &str) -> String {
    let parts = text
        .split('`')
        .enumerate()
        .map(|(index, part)| match index % 2 {
            0 => escape(part),
            _ => format!("<code>{}</code>", escape(part)),
        });
    parts.collect()
}

/// Keeps a schema's text from becoming markup, a link, a mention or an emoji.
fn escape(text: &str) -> String {
    let text = Printable(text).to_string();
    let mut escaped = String::new();
    for (at, c) in text.char_indices() {
        let (before, after) = (&text[..at], &text[at + c.len_utf8()..]);
        let joins = after.starts_with(|c: char| c.is_alphanumeric() || "/+-".contains(c));
        match c {
            '<' => escaped += "&lt;",
            '>' => escaped += "&gt;",
            '&' => escaped += "&amp;",
            '_' if after.starts_with(char::is_alphanumeric)
                && before.ends_with(char::is_alphanumeric) =>
            {
                escaped.push(c)
            }
            '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '~' | '$' | '!' => escaped.extend(['\\', c]),
            // No escape stops these from linking; an empty comment after them does.
            '@' | '#' | ':' if joins => escaped += &format!("{c}<!---->"),
            '.' if before.ends_with("www") => escaped += "<!---->.",
            '#' | '-' | '+' if at == 0 => escaped.extend(['\\', c]),
            _ => escaped.push(c),
        }
    }
    escaped
}

//! A diff as Markdown for a pull-request comment.

use std::fmt;

use venetian_runtime::internal::Printable;

use super::render::{ACROSS_NAMESPACES, AUDIENCES, count, each, heading, places};
use super::{Diff, Verdict, Verdicts, Witness};

/// Markdown leaves out longer witnesses, and all of them past a total that a comment can hold.
const WITNESS_BYTES: usize = 4_000;
const ALL_WITNESS_BYTES: usize = 24_000;

impl Diff {
    /// Markdown for a pull-request comment. [`Display`](fmt::Display) gives text for a terminal.
    pub fn to_markdown(&self) -> String {
        Markdown(self).to_string()
    }
}

struct Markdown<'d>(&'d Diff);

impl fmt::Display for Markdown<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let diff = self.0;
        write_summary(out, diff.changes.len(), diff.verdicts)?;
        write_changes(out, diff)?;
        write_witnesses(out, diff.witnesses())
    }
}

pub(super) fn write_summary(
    out: &mut fmt::Formatter<'_>,
    changes: usize,
    verdicts: Verdicts,
) -> fmt::Result {
    writeln!(out, "## Schema diff: {}\n", count(changes).to_lowercase())?;
    writeln!(out, "| Who | Verdict |\n|---|---|")?;
    for (audience, verdict) in AUDIENCES.iter().zip(each(verdicts)) {
        writeln!(out, "| {audience} | {} |", emphasized(verdict))?;
    }
    Ok(())
}

pub(super) fn write_changes(out: &mut fmt::Formatter<'_>, diff: &Diff) -> fmt::Result {
    if !diff.namespaces.is_empty() {
        writeln!(out, "\n{ACROSS_NAMESPACES}")?;
    }
    if diff.shows_version {
        writeln!(
            out,
            "\nVersion step under GLEIF's rules: **{}**",
            diff.version.step
        )?;
        let breaches = diff.version.breaches.iter();
        write_list(
            out,
            breaches.map(|breach| format!("Breach: {}", escape(&breach.message))),
        )?;
    }
    let (rust, documents) = diff.split();
    if !documents.is_empty() {
        writeln!(
            out,
            "\n| In | Change | At | Old under new | New under old | Rust API |"
        )?;
        writeln!(out, "|---|---|---|---|---|---|")?;
    }
    for change in documents {
        let notes = change.notes.iter().map(|note| with_code(note));
        let what = Vec::from_iter([escape(&change.message)].into_iter().chain(notes)).join("<br>");
        let at = Vec::from_iter(places(change).iter().map(|place| escape(place))).join("<br>");
        let verdicts = each(change.verdicts).map(emphasized).join(" | ");
        let subject = escape(&heading(change));
        writeln!(out, "| {subject} | {what} | {at} | {verdicts} |")?;
    }
    if !rust.is_empty() {
        writeln!(out, "\n### Only in the Rust bindings")?;
        write_list(out, rust.iter().map(|change| with_code(&change.message)))?;
    }
    Ok(())
}

pub(super) fn write_witnesses<'w>(
    out: &mut fmt::Formatter<'_>,
    witnesses: impl Iterator<Item = &'w Witness>,
) -> fmt::Result {
    let mut witnesses = witnesses.peekable();
    let (mut room, mut left_out) = (ALL_WITNESS_BYTES, 0);
    if witnesses.peek().is_some() {
        writeln!(out, "\n### Witnesses")?;
    }
    for witness in witnesses {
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

fn write_list(out: &mut fmt::Formatter<'_>, items: impl Iterator<Item = String>) -> fmt::Result {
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
pub(super) fn escape(text: &str) -> String {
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

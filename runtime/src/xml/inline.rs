//! Rewrites XML so that it no longer needs its DOCTYPE: entities are written out in place, and so
//! are attribute defaults. Every line keeps its number.
//!
//! The generator builds its trees from the result, so schemas and documents share one reading of
//! DTDs. The tokenizer uses it to tell a malformed entity from one that it does not support.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use super::cursor::{Cause, Cursor, Stop};
use super::declaration;
use super::dtd::{AttributeList, Dtd};
use super::entity::{Expansion, Reference, built_in, collapse_spaces};
use super::start_tag::{StartTag, repeated};
use crate::Code;
use crate::violation::quoted;

/// Why a DOCTYPE could not be applied.
#[derive(Debug)]
pub struct InlineError {
    /// The offset of the fault in the text.
    pub at: usize,
    /// What is wrong there.
    pub fault: InlineFault,
}

/// The kinds of [`InlineError`].
#[derive(Debug)]
pub enum InlineFault {
    /// The text ends early.
    Truncated,
    /// The text is not well-formed, for this reason.
    Malformed(String),
    /// The text needs what is never read, such as an external entity.
    Unsupported(String),
    /// The DOCTYPE adds more than it may.
    PastLimit,
}

/// The document without its DOCTYPE, or `None` if it has none. Line ends must be LF.
///
/// A reference to an external parameter entity is passed over, as the external subset is.
pub fn inline_doctype(text: &str, entity_expansion: usize) -> Result<Option<String>, InlineError> {
    let Some((start, is_standalone)) = find_doctype(text) else {
        return Ok(None);
    };
    let mut dtd = Dtd::new(entity_expansion);
    let mut cursor = Cursor::new(text);
    cursor.at = start;
    let inlined = dtd.read(&mut cursor, is_standalone).and_then(|()| {
        let mut out = String::with_capacity(text.len());
        out.push_str(&text[..start]);
        for c in text[start..cursor.at].chars() {
            out.push(if c == '\n' { c } else { ' ' });
        }
        let mut inliner = Inliner {
            lists: &dtd.attributes,
            out: &mut out,
        };
        let expansion = &mut Expansion::new(&dtd.entities, &mut dtd.budget);
        inliner.content(cursor, expansion)?;
        Ok(Some(out))
    });
    inlined.map_err(|Stop { at, cause }| {
        let fault = match cause {
            _ if dtd.budget.is_overdrawn() => InlineFault::PastLimit,
            Cause::Expected(_) if at >= text.len() => InlineFault::Truncated,
            Cause::Expected(what) => InlineFault::Malformed(format!("expected {what}")),
            Cause::Fault(fault) if fault.code == Code::Limit => {
                InlineFault::Unsupported(fault.message)
            }
            Cause::Fault(fault) => InlineFault::Malformed(fault.message),
        };
        InlineError { at, fault }
    })
}

/// Where the DOCTYPE starts, and whether the document is declared to stand alone.
fn find_doctype(text: &str) -> Option<(usize, bool)> {
    let mut cursor = Cursor::new(text);
    let mut is_standalone = false;
    if declaration::is_at(text) {
        let declaration = declaration::parse(text).ok()?;
        (cursor.at, is_standalone) = (declaration.length, declaration.is_standalone);
    }
    while cursor.blanks() || cursor.aside().ok()? {}
    let is_doctype = cursor.rest().starts_with("<!DOCTYPE");
    is_doctype.then_some((cursor.at, is_standalone))
}

/// Checks that the replacement text of the innermost open entity is well-formed content.
pub(super) fn check_content<'a>(text: &'a str, expansion: &mut Expansion<'a>) -> Result<(), Stop> {
    let mut inliner = Inliner {
        lists: &BTreeMap::new(),
        out: &mut String::new(),
    };
    inliner.content(Cursor::new(text), expansion)
}

struct Inliner<'i> {
    lists: &'i BTreeMap<String, AttributeList>,
    out: &'i mut String,
}

impl Inliner<'_> {
    /// Copies the rest of a document, or a whole replacement text. Its elements must end in it.
    fn content<'a>(
        &mut self,
        mut cursor: Cursor<'a>,
        expansion: &mut Expansion<'a>,
    ) -> Result<(), Stop> {
        let in_entity = !expansion.open.is_empty();
        let mut elements = Vec::new();
        loop {
            let (at, rest) = (cursor.at, cursor.rest());
            let mut characters = "";
            if rest.is_empty() && elements.is_empty() {
                return Ok(());
            } else if rest.is_empty() {
                return Err(cursor.expected("an end tag"));
            } else if let Some((_, length)) = built_in(rest.as_bytes()) {
                self.out.push_str(&rest[..length]);
                cursor.at += length;
                continue;
            } else if rest.starts_with('&') {
                if let Reference::Entity(name) = Reference::parse(&mut cursor)? {
                    if !in_entity && elements.is_empty() {
                        return Err(Stop::expected(at, "no reference outside the root element"));
                    }
                    expansion.enter(name, at, |inner, text| {
                        self.content(Cursor::new(text), inner)
                    })?;
                }
                continue;
            } else if cursor.eat("</") {
                let name = end_tag(&mut cursor, elements.pop())?;
                if in_entity {
                    self.out.extend(["</", name, ">"]);
                }
            } else if cursor.eat("<![CDATA[") {
                characters = cursor.until("]]>", "`]]>`")?;
            } else if !rest.starts_with('<') {
                characters = cursor.take_while(|c| c != '<' && c != '&');
                if let Some(offset) = characters.find("]]>") {
                    return Err(Stop::expected(at + offset, "no `]]>`"));
                }
            } else if !cursor.aside()? {
                elements.extend(self.start_tag(&mut cursor, expansion)?);
                continue;
            }
            if in_entity {
                escape(characters, self.out);
            } else {
                self.out.push_str(&rest[..cursor.at - at]);
            }
        }
    }

    /// Copies a start tag. Gives its name if an end tag has to follow.
    fn start_tag<'a>(
        &mut self,
        cursor: &mut Cursor<'a>,
        expansion: &mut Expansion<'a>,
    ) -> Result<Option<&'a str>, Stop> {
        let (start, text) = (cursor.at, cursor.rest());
        let mut tag = StartTag::new(usize::MAX);
        let written = self.out.len();
        tag.scan(text)
            .and_then(|()| self.attributes(&tag, text, expansion))
            .map_err(|stop| stop.after(start))?;
        if !expansion.open.is_empty() {
            let on_one_line = self.out.split_off(written).replace(['\n', '\r'], " ");
            self.out.push_str(&on_one_line);
        }
        cursor.at += tag.length;
        Ok((!tag.is_empty).then(|| &text[1..tag.name_end]))
    }

    /// Copies the tag that `text` starts with, with its final values and its defaults.
    fn attributes<'a>(
        &mut self,
        tag: &StartTag,
        text: &'a str,
        expansion: &mut Expansion<'a>,
    ) -> Result<(), Stop> {
        let list = self.lists.get(&text[1..tag.name_end]);
        let mut given = BTreeSet::new();
        let mut copied = 0;
        for span in &tag.spans {
            let name = &text[span.prefix.start..span.local.end];
            if !given.insert(name) {
                return Err(repeated(span.prefix.start, name));
            }
            let literal = &text[span.value.clone()];
            let collapses = list.is_some_and(|list| list.collapses(name));
            if !collapses && !literal.contains('&') {
                continue;
            }
            let mut value = String::new();
            expansion
                .attribute(literal, &mut value)
                .map_err(|stop| stop.after(span.value.start))?;
            if collapses {
                value = collapse_spaces(&value);
            }
            self.out.push_str(&text[copied..span.value.start]);
            escape(&value, self.out);
            copied = span.value.end + 1;
            self.out.push_str(&text[span.value.end..copied]);
            self.out.extend(literal.matches('\n'));
        }
        let end = tag.length - if tag.is_empty { "/>" } else { ">" }.len();
        self.out.push_str(&text[copied..end]);
        for (name, value) in list.iter().flat_map(|list| &list.defaults) {
            if !given.contains(name.as_str()) {
                expansion.budget.spend(name.len() + value.len(), 0)?;
                self.out.extend([" ", name, "=\""]);
                escape(value, self.out);
                self.out.push('"');
            }
        }
        self.out.push_str(&text[end..tag.length]);
        Ok(())
    }
}

/// Reads the rest of the end tag of the element that is `open`, and gives its name.
fn end_tag<'a>(cursor: &mut Cursor<'a>, open: Option<&str>) -> Result<&'a str, Stop> {
    let (at, name) = (cursor.at - "</".len(), cursor.qname()?);
    cursor.blanks();
    cursor.expect(">", "`>`")?;
    if open != Some(name) {
        let message = format!("the end tag of {} matches no start tag", quoted(name));
        return Err(Stop::fault(at, Code::Malformed, message));
    }
    Ok(name)
}

/// Appends characters so that they mean themselves anywhere, and take no new line.
fn escape(characters: &str, out: &mut String) {
    for c in characters.chars() {
        if matches!(c, '&' | '<' | '>' | ']' | '"' | '\'' | '\t' | '\n' | '\r') {
            // Writing to a string cannot fail.
            let _ = write!(out, "&#{};", u32::from(c));
        } else {
            out.push(c);
        }
    }
}

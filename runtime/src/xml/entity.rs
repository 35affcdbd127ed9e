//! Character and entity references.

use std::collections::BTreeMap;

use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::BytesRef;

use super::chars::{find, is_xml_char};
use super::cursor::{Cursor, Stop};
use crate::Code;
use crate::violation::quoted;

/// How deep entities may refer to entities. It also ends a circle of them.
const NESTING: usize = 40;

pub(super) enum Reference<'t> {
    Character(char),
    Entity(&'t str),
}

impl<'t> Reference<'t> {
    /// Reads the reference whose `&` stands next.
    pub fn parse(cursor: &mut Cursor<'t>) -> Result<Self, Stop> {
        let (start, text) = (cursor.at, cursor.rest());
        cursor.at += 1;
        if !cursor.eat("#") {
            let name = cursor.ncname();
            let name = name.map_err(|_| cursor.expected("a name (write `&amp;` for `&`)"))?;
            cursor.expect(";", "`;` (write `&amp;` for `&`)")?;
            return Ok(Self::Entity(name));
        }
        let digits = cursor.take_while(|c| c.is_ascii_hexdigit() || c == 'x');
        cursor.expect(";", "a digit or `;`")?;
        match BytesRef::new(&text[1..digits.len() + 2]).resolve_char_ref() {
            Ok(Some(c)) if is_xml_char(c) => Ok(Self::Character(c)),
            _ => {
                let shown = quoted(&text[..digits.len() + 3]);
                let message = format!("{shown} is not a character that XML allows");
                Err(Stop::fault(start, Code::Malformed, message))
            }
        }
    }
}

/// Declared entities by name. An external one has no text.
#[derive(Default)]
pub(super) struct Entities(BTreeMap<String, Option<String>>);

impl Entities {
    /// The first declaration of a name counts.
    pub fn declare(&mut self, name: &str, text: Option<String>) {
        self.0.entry(name.to_owned()).or_insert(text);
    }

    /// The replacement text for a reference at `at`, paid for from `budget`.
    pub fn text(
        &self,
        name: &str,
        at: usize,
        depth: usize,
        budget: &mut Budget,
    ) -> Result<&str, Stop> {
        let refuse = |code, problem: &str| {
            Err(Stop::fault(
                at,
                code,
                format!("the entity {} {problem}", quoted(name)),
            ))
        };
        match self.0.get(name) {
            None => refuse(Code::Malformed, "is not declared"),
            Some(None) => refuse(
                Code::Limit,
                "is external, and external entities are never read",
            ),
            Some(Some(_)) if depth >= NESTING => refuse(
                Code::Limit,
                &format!("refers to itself or nests more than {NESTING} deep"),
            ),
            Some(Some(text)) => budget.spend(text.len(), at).map(|()| text.as_str()),
        }
    }
}

/// What a DTD may still add to its document.
#[derive(Clone, Copy)]
pub(super) struct Budget {
    limit: usize,
    spent: usize,
}

impl Budget {
    pub fn new(limit: usize) -> Self {
        Self { limit, spent: 0 }
    }

    pub fn spend(&mut self, bytes: usize, at: usize) -> Result<(), Stop> {
        self.spent = self.spent.saturating_add(bytes);
        if self.spent <= self.limit {
            return Ok(());
        }
        let message = format!(
            "the DOCTYPE adds more than the entity expansion limit of {} bytes",
            self.limit
        );
        Err(Stop::fault(at, Code::Limit, message))
    }
}

/// Appends text with its references replaced.
pub(super) struct Expansion<'a> {
    pub entities: &'a Entities,
    pub budget: &'a mut Budget,
    pub out: &'a mut String,
    /// In an attribute, literal white space becomes spaces.
    pub in_attribute: bool,
}

impl Expansion<'_> {
    /// Expands a whole attribute value or replacement text.
    pub fn text(&mut self, text: &str, depth: usize) -> Result<(), Stop> {
        let mut cursor = Cursor::new(text);
        loop {
            let rest = cursor.rest();
            let plain = find(rest.as_bytes(), 0, |b| {
                (b == b'&') | (b == b'<') | (b < b' ')
            });
            self.out.push_str(&rest[..plain]);
            cursor.at += plain;
            match rest.as_bytes().get(plain) {
                None => return Ok(()),
                Some(b'&') => self.reference(&mut cursor, depth)?,
                Some(b'<') if self.in_attribute => {
                    let message = "an attribute value cannot contain `<`: write `&lt;`";
                    return Err(Stop::fault(cursor.at, Code::Malformed, message));
                }
                Some(b'<') => {
                    let message = "an entity that contains markup is not supported: \
                                   write its content in place";
                    return Err(Stop::fault(cursor.at, Code::Limit, message));
                }
                Some(&blank) => {
                    self.out
                        .push(if self.in_attribute { ' ' } else { blank.into() });
                    cursor.at += 1;
                }
            }
        }
    }

    /// Expands the reference whose `&` stands next. If it is cut off, nothing is appended.
    pub fn reference(&mut self, cursor: &mut Cursor<'_>, depth: usize) -> Result<(), Stop> {
        let at = cursor.at;
        match Reference::parse(cursor)? {
            Reference::Character(c) => self.out.push(c),
            Reference::Entity(name) => match resolve_xml_entity(name) {
                Some(text) => self.out.push_str(text),
                None => {
                    let text = self.entities.text(name, at, depth, self.budget)?;
                    if !self.in_attribute && text.contains("]]>") {
                        return Err(Stop::expected(at, "no `]]>`").within(at, name));
                    }
                    self.text(text, depth + 1)
                        .map_err(|stop| stop.within(at, name))?;
                }
            },
        }
        Ok(())
    }
}

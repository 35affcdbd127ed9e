//! Character and entity references.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::chars::{find, is_xml_char};
use super::cursor::{Cursor, Stop};
use crate::Code;
use crate::violation::quoted;

/// How deep entities may refer to entities.
const NESTING: usize = 40;

pub(super) enum Reference<'t> {
    Character(char),
    Entity(&'t str),
}

impl<'t> Reference<'t> {
    /// Reads the reference whose `&` stands next.
    pub fn parse(cursor: &mut Cursor<'t>) -> Result<Self, Stop> {
        let (start, text) = (cursor.at, cursor.rest());
        if let Some((c, length)) = numbered(text.as_bytes()) {
            cursor.at += length;
            return Ok(Self::Character(c));
        }
        cursor.at += 1;
        if !cursor.eat("#") {
            let name = cursor.ncname();
            let name = name.map_err(|_| cursor.expected("a name (write `&amp;` for `&`)"))?;
            cursor.expect(";", "`;` (write `&amp;` for `&`)")?;
            return Ok(Self::Entity(name));
        }
        let digits = cursor.take_while(|c| c.is_ascii_hexdigit() || c == 'x');
        cursor.expect(";", "a digit or `;`")?;
        let shown = quoted(&text[..digits.len() + 3]);
        let message = format!("{shown} is not a character that XML allows");
        Err(Stop::fault(start, Code::Malformed, message))
    }
}

/// The character and the length of the reference that `text` starts with, if it needs no DOCTYPE.
#[inline(always)]
pub(super) fn built_in(text: &[u8]) -> Option<(char, usize)> {
    match text {
        [b'&', b'a', b'm', b'p', b';', ..] => Some(('&', 5)),
        [b'&', b'l', b't', b';', ..] => Some(('<', 4)),
        [b'&', b'g', b't', b';', ..] => Some(('>', 4)),
        [b'&', b'a', b'p', b'o', b's', b';', ..] => Some(('\'', 6)),
        [b'&', b'q', b'u', b'o', b't', b';', ..] => Some(('"', 6)),
        _ => numbered(text),
    }
}

/// The character and the length of the legal character reference that `text` starts with.
#[inline(always)]
fn numbered(text: &[u8]) -> Option<(char, usize)> {
    let (radix, mut at) = match text {
        [b'&', b'#', b'x', ..] => (16, 3),
        [b'&', b'#', ..] => (10, 2),
        _ => return None,
    };
    let mut number = 0u32;
    while *text.get(at)? != b';' {
        number = number * radix + char::from(text[at]).to_digit(radix)?;
        if number > u32::from(char::MAX) {
            return None;
        }
        at += 1;
    }
    let c = char::from_u32(number).filter(|c| is_xml_char(*c))?;
    Some((c, at + 1))
}

/// What a name is declared to stand for.
pub(super) enum Entity {
    /// Its replacement text.
    Internal(String),
    /// XML in another file.
    External,
    /// Data in another file, which only an `ENTITY` value can name.
    Unparsed,
}

/// Declared entities by name.
#[derive(Default)]
pub(super) struct Entities {
    declared: BTreeMap<String, Entity>,
    /// The names of the unparsed ones.
    pub unparsed: Arc<BTreeSet<String>>,
    /// Whether a well-formed document may use names that are not declared here (XML 1.0, 4.1).
    pub may_be_incomplete: bool,
}

impl Entities {
    /// The first declaration of a name counts.
    pub fn declare(&mut self, name: &str, entity: Entity) {
        if self.declared.contains_key(name) {
            return;
        }
        if matches!(entity, Entity::Unparsed) {
            Arc::make_mut(&mut self.unparsed).insert(name.to_owned());
        }
        self.declared.insert(name.to_owned(), entity);
    }

    pub fn get(&self, name: &str) -> Option<&Entity> {
        self.declared.get(name)
    }

    /// The replacement text for a reference at `at`, inside the entities that are `open`.
    ///
    /// What XML forbids is `malformed`. What it allows and Venetian does not read is `limit`.
    pub fn text(&self, name: &str, at: usize, open: &[&str]) -> Result<&str, Stop> {
        let (code, problem): (_, String) = match self.get(name) {
            None if self.may_be_incomplete => (
                Code::Limit,
                "is not declared in this file, and external DTDs are not supported".into(),
            ),
            None => (Code::Malformed, "is not declared".into()),
            Some(Entity::Unparsed) => (
                Code::Malformed,
                "is unparsed, so no reference may name it".into(),
            ),
            Some(Entity::External) => (
                Code::Limit,
                "is external, which is not supported: external entities are never read".into(),
            ),
            Some(_) if open.contains(&name) => (Code::Malformed, "refers to itself".into()),
            Some(_) if open.len() >= NESTING => (
                Code::Limit,
                format!("nests deeper than the limit of {NESTING} entities"),
            ),
            Some(Entity::Internal(text)) => return Ok(text),
        };
        let message = format!("the entity {} {problem}", quoted(name));
        Err(Stop::fault(at, code, message))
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

    pub fn is_overdrawn(&self) -> bool {
        self.spent > self.limit
    }

    pub fn spend(&mut self, bytes: usize, at: usize) -> Result<(), Stop> {
        self.spent = self.spent.saturating_add(bytes);
        if !self.is_overdrawn() {
            return Ok(());
        }
        let message = format!(
            "the DOCTYPE adds more than the entity expansion limit of {} bytes",
            self.limit
        );
        Err(Stop::fault(at, Code::Limit, message))
    }

    /// Fails unless `bytes` are left, but leaves them.
    pub fn require(&mut self, bytes: usize, at: usize) -> Result<(), Stop> {
        self.spend(bytes, at)?;
        self.spent -= bytes;
        Ok(())
    }
}

/// Replaces the references in attribute values and text.
pub(super) struct Expansion<'a> {
    pub entities: &'a Entities,
    pub budget: &'a mut Budget,
    /// The entities that are being expanded, from the outermost in.
    pub open: Vec<&'a str>,
}

impl<'a> Expansion<'a> {
    pub fn new(entities: &'a Entities, budget: &'a mut Budget) -> Self {
        Self {
            entities,
            budget,
            open: Vec::new(),
        }
    }

    /// Gives `expand` the replacement text of the reference to `name` at `at`.
    pub fn enter(
        &mut self,
        name: &'a str,
        at: usize,
        expand: impl FnOnce(&mut Self, &'a str) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        let text = self.entities.text(name, at, &self.open)?;
        self.budget.spend(text.len(), at)?;
        self.open.push(name);
        expand(self, text).map_err(|stop| stop.within(at, name))?;
        self.open.pop();
        Ok(())
    }

    /// Appends an attribute's value. Literal white space becomes spaces.
    pub fn attribute(&mut self, value: &'a str, out: &mut String) -> Result<(), Stop> {
        let mut cursor = Cursor::new(value);
        loop {
            let (at, rest) = (cursor.at, cursor.rest());
            if let Some((c, length)) = built_in(rest.as_bytes()) {
                out.push(c);
                cursor.at += length;
                continue;
            }
            match rest.as_bytes().first() {
                None => return Ok(()),
                Some(b'&') => match Reference::parse(&mut cursor)? {
                    Reference::Character(c) => out.push(c),
                    Reference::Entity(name) => self.entity_in_attribute(name, at, out)?,
                },
                Some(b'<') => {
                    let message = "an attribute value cannot contain `<`: write `&lt;`";
                    return Err(Stop::fault(at, Code::Malformed, message));
                }
                Some(..b' ') => {
                    out.push(' ');
                    cursor.at += 1;
                }
                Some(_) => {
                    let plain = find(rest.as_bytes(), 0, |b| {
                        (b == b'&') | (b == b'<') | (b < b' ')
                    });
                    out.push_str(&rest[..plain]);
                    cursor.at += plain;
                }
            }
        }
    }

    fn entity_in_attribute(
        &mut self,
        name: &'a str,
        at: usize,
        out: &mut String,
    ) -> Result<(), Stop> {
        if let Some(Entity::External) = self.entities.get(name) {
            let name = quoted(name);
            let message = format!("an attribute value cannot refer to the external entity {name}");
            return Err(Stop::fault(at, Code::Malformed, message));
        }
        self.enter(name, at, |inner, text| inner.attribute(text, out))
    }
}

/// Normalizes the value of an attribute whose type in the DTD is other than CDATA.
pub(super) fn collapse_spaces(value: &str) -> String {
    let words: Vec<_> = value.split(' ').filter(|word| !word.is_empty()).collect();
    words.join(" ")
}

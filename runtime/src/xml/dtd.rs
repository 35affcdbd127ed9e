//! The DOCTYPE: what its internal subset adds to a document. Nothing external is read.

use std::collections::BTreeMap;

use super::cursor::{Cursor, Stop};
use super::entity::{Budget, Entities, Expansion, Reference};
use crate::Code;

/// The attribute declarations of one element, by name as written.
#[derive(Default)]
pub(super) struct AttributeList {
    /// Whether the attribute's type is one whose spaces collapse.
    pub tokenized: BTreeMap<String, bool>,
    pub defaults: Vec<(String, String)>,
}

pub(super) struct Dtd {
    pub entities: Entities,
    pub attributes: BTreeMap<String, AttributeList>,
    pub budget: Budget,
    parameters: Entities,
}

impl Dtd {
    pub fn new(entity_expansion: usize) -> Self {
        Self {
            entities: Entities::default(),
            attributes: BTreeMap::new(),
            budget: Budget::new(entity_expansion),
            parameters: Entities::default(),
        }
    }

    /// Reads the DOCTYPE that `text` starts with, and gives its length too.
    pub fn parse(text: &str, entity_expansion: usize) -> Result<(usize, Self), Stop> {
        let mut dtd = Self::new(entity_expansion);
        let cursor = &mut Cursor::new(text);
        cursor.expect("<!DOCTYPE", "`<!DOCTYPE`")?;
        cursor.expect_blanks()?;
        cursor.qname()?;
        if cursor.blanks() && external_id(cursor, false)? {
            cursor.blanks();
        }
        if cursor.eat("[") {
            dtd.declarations(cursor, 0)?;
            cursor.expect("]", "a declaration or `]`")?;
        }
        close(cursor)?;
        Ok((cursor.at, dtd))
    }

    fn declarations(&mut self, cursor: &mut Cursor<'_>, depth: usize) -> Result<(), Stop> {
        loop {
            cursor.blanks();
            let at = cursor.at;
            if depth == 0 {
                // What is kept of the subset takes many times its size, so it is paid for too.
                let mut budget = self.budget;
                budget.spend(at, at)?;
            }
            if cursor.eat("<!ENTITY") {
                self.entity(cursor)?;
            } else if cursor.eat("<!ATTLIST") {
                self.attribute_list(cursor)?;
            } else if cursor.eat("<!ELEMENT") {
                element(cursor)?;
            } else if cursor.eat("<!NOTATION") {
                notation(cursor)?;
            } else if cursor.eat("%") {
                let name = cursor.ncname()?;
                cursor.expect(";", "`;`")?;
                let text = self
                    .parameters
                    .text(name, at, depth, &mut self.budget)?
                    .to_owned();
                let inner = &mut Cursor::new(&text);
                self.declarations(inner, depth + 1)
                    .map_err(|stop| stop.within(at, name))?;
                if !inner.rest().is_empty() {
                    return Err(inner.expected("a declaration").within(at, name));
                }
            } else if !cursor.aside()? {
                return Ok(());
            }
        }
    }

    fn entity(&mut self, cursor: &mut Cursor<'_>) -> Result<(), Stop> {
        cursor.expect_blanks()?;
        let is_parameter = cursor.eat("%");
        if is_parameter {
            cursor.expect_blanks()?;
        }
        let name = cursor.ncname()?;
        cursor.expect_blanks()?;
        let text = if external_id(cursor, false)? {
            if cursor.blanks() && !is_parameter && cursor.eat("NDATA") {
                cursor.expect_blanks()?;
                cursor.ncname()?;
            }
            None
        } else {
            let at = cursor.at;
            Some(replacement_text(cursor.literal()?).map_err(|stop| stop.within(at, name))?)
        };
        let entities = if is_parameter {
            &mut self.parameters
        } else {
            &mut self.entities
        };
        entities.declare(name, text);
        close(cursor)
    }

    fn attribute_list(&mut self, cursor: &mut Cursor<'_>) -> Result<(), Stop> {
        cursor.expect_blanks()?;
        let element = cursor.qname()?;
        let list = self.attributes.entry(element.to_owned()).or_default();
        while cursor.blanks() && !cursor.rest().starts_with('>') {
            let (at, name) = (cursor.at, cursor.qname()?);
            let mut budget = self.budget;
            budget.spend(at, at)?;
            cursor.expect_blanks()?;
            let tokenized = attribute_type(cursor)?;
            cursor.expect_blanks()?;
            let mut default = None;
            if !cursor.eat("#REQUIRED") && !cursor.eat("#IMPLIED") {
                if cursor.eat("#FIXED") {
                    cursor.expect_blanks()?;
                }
                let mut expansion = Expansion {
                    entities: &self.entities,
                    budget: &mut self.budget,
                    out: default.insert(String::new()),
                    in_attribute: true,
                };
                expansion
                    .text(cursor.literal()?, 0)
                    .map_err(|stop| stop.within(at, name))?;
            }
            if !list.tokenized.contains_key(name) {
                list.tokenized.insert(name.to_owned(), tokenized);
                list.defaults
                    .extend(default.map(|value| (name.to_owned(), value)));
            }
        }
        close(cursor)
    }
}

fn close(cursor: &mut Cursor<'_>) -> Result<(), Stop> {
    cursor.blanks();
    cursor.expect(">", "`>`")
}

fn external_id(cursor: &mut Cursor<'_>, public_suffices: bool) -> Result<bool, Stop> {
    if cursor.eat("PUBLIC") {
        cursor.expect_blanks()?;
        let at = cursor.at;
        let legal = |c: char| c.is_ascii_alphanumeric() || " \n-'()+,./:=?;!*#@$_%".contains(c);
        if let Some(offset) = cursor.literal()?.find(|c| !legal(c)) {
            return Err(Stop::expected(at + 1 + offset, "a public identifier"));
        }
        if public_suffices && cursor.rest().trim_ascii_start().starts_with('>') {
            return Ok(true);
        }
    } else if !cursor.eat("SYSTEM") {
        return Ok(false);
    }
    cursor.expect_blanks()?;
    cursor.literal().map(|_| true)
}

/// Replaces character references. Entity references wait until the entity is used.
fn replacement_text(literal: &str) -> Result<String, Stop> {
    let mut text = String::new();
    let cursor = &mut Cursor::new(literal);
    loop {
        text.push_str(cursor.take_while(|c| c != '&' && c != '%'));
        match cursor.rest().bytes().next() {
            None => return Ok(text),
            Some(b'%') => {
                let message =
                    "an entity value in the internal subset cannot contain `%`: write `&#37;`";
                return Err(Stop::fault(cursor.at, Code::Malformed, message));
            }
            Some(_) => match Reference::parse(cursor)? {
                Reference::Character(c) => text.push(c),
                Reference::Entity(name) => text.extend(["&", name, ";"]),
            },
        }
    }
}

/// Reads an attribute's type, and tells whether it is other than CDATA.
fn attribute_type(cursor: &mut Cursor<'_>) -> Result<bool, Stop> {
    const TOKENIZED: [&str; 7] = [
        "IDREFS", "IDREF", "ID", "ENTITY", "ENTITIES", "NMTOKENS", "NMTOKEN",
    ];
    if cursor.eat("CDATA") {
        return Ok(false);
    }
    if TOKENIZED.iter().any(|keyword| cursor.eat(keyword)) {
        return Ok(true);
    }
    if cursor.eat("NOTATION") {
        cursor.expect_blanks()?;
    }
    cursor.expect("(", "an attribute type")?;
    loop {
        cursor.blanks();
        cursor.name_token()?;
        cursor.blanks();
        if !cursor.eat("|") {
            return cursor.expect(")", "`|` or `)`").map(|()| true);
        }
    }
}

/// Checks the syntax of an element declaration. The schema, not the DTD, judges content.
fn element(cursor: &mut Cursor<'_>) -> Result<(), Stop> {
    cursor.expect_blanks()?;
    cursor.qname()?;
    cursor.expect_blanks()?;
    if cursor.eat("EMPTY") || cursor.eat("ANY") {
        return close(cursor);
    }
    cursor.expect("(", "a content model")?;
    cursor.blanks();
    if cursor.eat("#PCDATA") {
        mixed_content(cursor)?;
    } else {
        element_content(cursor)?;
    }
    close(cursor)
}

fn mixed_content(cursor: &mut Cursor<'_>) -> Result<(), Stop> {
    let mut has_names = false;
    loop {
        cursor.blanks();
        if cursor.eat(")*") || (!has_names && cursor.eat(")")) {
            return Ok(());
        }
        cursor.expect("|", "`|` or `)*`")?;
        cursor.blanks();
        cursor.qname()?;
        has_names = true;
    }
}

fn element_content(cursor: &mut Cursor<'_>) -> Result<(), Stop> {
    // The separator of each open group, once it has one.
    let mut groups = vec![None];
    loop {
        cursor.blanks();
        if cursor.eat("(") {
            groups.push(None);
            continue;
        }
        cursor.qname()?;
        loop {
            let _ = cursor.eat("?") || cursor.eat("*") || cursor.eat("+");
            let Some(separator) = groups.last_mut() else {
                return Ok(());
            };
            cursor.blanks();
            let next = cursor.rest().bytes().next();
            if matches!(next, Some(b'|' | b','))
                && separator.is_none_or(|known| Some(known) == next)
            {
                *separator = next;
                cursor.at += 1;
                break;
            }
            cursor.expect(")", "the group's separator or `)`")?;
            groups.pop();
        }
    }
}

fn notation(cursor: &mut Cursor<'_>) -> Result<(), Stop> {
    cursor.expect_blanks()?;
    cursor.ncname()?;
    cursor.expect_blanks()?;
    if !external_id(cursor, true)? {
        return Err(cursor.expected("`SYSTEM` or `PUBLIC`"));
    }
    close(cursor)
}

//! The DOCTYPE: what its internal subset adds to a document. Nothing external is read.

use std::collections::BTreeMap;

use super::chars::is_public_id_char;
use super::cursor::{Cursor, Stop};
use super::entity::{Budget, Entities, Entity, Expansion, Reference, collapse_spaces};
use crate::Code;

/// The attribute declarations of one element, by name as written.
#[derive(Default)]
pub(super) struct AttributeList {
    /// Whether the attribute's type is one whose spaces collapse.
    tokenized: BTreeMap<String, bool>,
    /// Names and normalized values.
    pub defaults: Vec<(String, String)>,
}

impl AttributeList {
    pub fn collapses(&self, name: &str) -> bool {
        self.tokenized.get(name) == Some(&true)
    }
}

pub(super) struct Dtd {
    pub entities: Entities,
    pub attributes: BTreeMap<String, AttributeList>,
    pub budget: Budget,
    parameters: Entities,
    is_standalone: bool,
    /// The first reference to a parameter entity that is not in this file.
    pub unread: Option<Stop>,
    /// Where the DOCTYPE starts in the text that is read.
    start: usize,
}

impl Dtd {
    pub fn new(entity_expansion: usize) -> Self {
        Self {
            entities: Entities::default(),
            attributes: BTreeMap::new(),
            budget: Budget::new(entity_expansion),
            parameters: Entities::default(),
            is_standalone: false,
            unread: None,
            start: 0,
        }
    }

    /// Reads the DOCTYPE that stands next.
    pub fn read(&mut self, cursor: &mut Cursor<'_>, is_standalone: bool) -> Result<(), Stop> {
        (self.start, self.is_standalone) = (cursor.at, is_standalone);
        cursor.expect("<!DOCTYPE", "`<!DOCTYPE`")?;
        cursor.expect_blanks()?;
        cursor.qname()?;
        if cursor.blanks() && external_id(cursor, false)? {
            self.allow_undeclared();
            cursor.blanks();
        }
        if cursor.eat("[") {
            self.declarations(cursor, &[])?;
            cursor.expect("]", "a declaration or `]`")?;
        }
        close(cursor)
    }

    /// With an external subset or a parameter entity, an undeclared entity is no longer malformed.
    fn allow_undeclared(&mut self) {
        self.entities.may_be_incomplete = !self.is_standalone;
        self.parameters.may_be_incomplete = !self.is_standalone;
    }

    /// `open` are the parameter entities whose text this is.
    fn declarations(&mut self, cursor: &mut Cursor<'_>, open: &[&str]) -> Result<(), Stop> {
        loop {
            cursor.blanks();
            let at = cursor.at;
            if open.is_empty() {
                // What is kept of the subset takes many times its size, so it counts too.
                self.budget.require(at - self.start, at)?;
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
                self.parameter_reference(name, at, open)?;
            } else if !cursor.aside()? {
                return Ok(());
            }
        }
    }

    fn parameter_reference(&mut self, name: &str, at: usize, open: &[&str]) -> Result<(), Stop> {
        self.allow_undeclared();
        let is_elsewhere = match self.parameters.get(name) {
            Some(entity) => matches!(entity, Entity::External),
            None => !self.is_standalone,
        };
        let text = match self.parameters.text(name, at, open) {
            Ok(text) => text.to_owned(),
            // The rest of the DOCTYPE is still checked.
            Err(stop) if is_elsewhere => {
                self.unread.get_or_insert(stop);
                return Ok(());
            }
            Err(stop) => return Err(stop),
        };
        self.budget.spend(text.len(), at)?;
        let earlier = self.unread.take();
        let inner = &mut Cursor::new(&text);
        self.declarations(inner, &[open, &[name]].concat())
            .map_err(|stop| stop.within(at, name))?;
        if !inner.rest().is_empty() {
            return Err(inner.expected("a declaration").within(at, name));
        }
        self.unread = earlier.or(self.unread.take().map(|stop| stop.within(at, name)));
        Ok(())
    }

    fn entity(&mut self, cursor: &mut Cursor<'_>) -> Result<(), Stop> {
        cursor.expect_blanks()?;
        let is_parameter = cursor.eat("%");
        if is_parameter {
            cursor.expect_blanks()?;
        }
        let name = cursor.ncname()?;
        cursor.expect_blanks()?;
        let entity = if !external_id(cursor, false)? {
            let at = cursor.at;
            let text = replacement_text(cursor.literal()?);
            Entity::Internal(text.map_err(|stop| stop.within(at, name))?)
        } else if cursor.blanks() && !is_parameter && cursor.eat("NDATA") {
            cursor.expect_blanks()?;
            cursor.ncname()?;
            Entity::Unparsed
        } else {
            Entity::External
        };
        let entities = if is_parameter {
            &mut self.parameters
        } else {
            &mut self.entities
        };
        entities.declare(name, entity);
        close(cursor)
    }

    fn attribute_list(&mut self, cursor: &mut Cursor<'_>) -> Result<(), Stop> {
        cursor.expect_blanks()?;
        let (start, element) = (cursor.at, cursor.qname()?);
        let list = self.attributes.entry(element.to_owned()).or_default();
        while cursor.blanks() && !cursor.rest().starts_with('>') {
            let (at, name) = (cursor.at, cursor.qname()?);
            self.budget.require(at - start, at)?;
            cursor.expect_blanks()?;
            let tokenized = attribute_type(cursor)?;
            cursor.expect_blanks()?;
            let mut default = None;
            if !cursor.eat("#REQUIRED") && !cursor.eat("#IMPLIED") {
                if cursor.eat("#FIXED") {
                    cursor.expect_blanks()?;
                }
                let mut value = String::new();
                Expansion::new(&self.entities, &mut self.budget)
                    .attribute(cursor.literal()?, &mut value)
                    .map_err(|stop| stop.within(at, name))?;
                default = Some(if tokenized {
                    collapse_spaces(&value)
                } else {
                    value
                });
            }
            if !list.tokenized.contains_key(name) {
                list.tokenized.insert(name.to_owned(), tokenized);
                if let Some(value) = default {
                    list.defaults.push((name.to_owned(), value));
                }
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
        cursor.literal_of(is_public_id_char, "a public identifier")?;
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

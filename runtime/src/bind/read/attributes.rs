//! Handing attributes to their fields, and noting those that have none.

use super::capture::{attribute_with_prefixes, prefixes_in};
use super::{Outcome, Reader};
use crate::bind::any::AnyAttribute;
use crate::bind::simple::Simple;
use crate::bind::xsi::Note;
use crate::datatype::{Builtin, Datatype, Variety};
use crate::engine::{Lexical, Matched, Role};
use crate::name::XSI_NAMESPACE;
use crate::plan::{AttributeDecl, TypeDecl, TypeIndex};
use crate::xml::{Attribute, Tag, Wording};

/// Where an attribute goes.
#[derive(PartialEq)]
enum Home {
    Field,
    Others,
    Note,
    /// It has been reported as an error.
    Nowhere,
}

fn declares(declaration: &AttributeDecl, attribute: &Attribute) -> bool {
    declaration.namespace == attribute.namespace && declaration.name.local() == attribute.local
}

fn home(ty: &TypeDecl, tag: &Tag, attribute: &Attribute, matched: &Matched) -> Home {
    let admitted = || {
        ty.attribute_wildcard
            .as_ref()
            .is_some_and(|w| w.namespaces.admits(attribute.uri(tag.scope)))
    };
    match matched.role {
        Role::Unexpected => Home::Nowhere,
        _ if ty
            .attributes
            .iter()
            .any(|declaration| declares(declaration, attribute)) =>
        {
            Home::Field
        }
        Role::Use(_) | Role::Other if admitted() => Home::Others,
        _ => Home::Note,
    }
}

/// Whether a pattern constrains a type whose Rust value may be a plain integer or `bool`.
fn is_spelt(datatype: &Datatype) -> bool {
    match datatype.variety() {
        Variety::Atomic(builtin) => {
            datatype.has_patterns()
                && (builtin.derives_from(Builtin::Integer) || *builtin == Builtin::Boolean)
        }
        Variety::List(item) => datatype.has_patterns() || is_spelt(item),
        Variety::Union(_) => false,
    }
}

impl Reader<'_> {
    fn open_type(&self) -> &'static TypeDecl {
        self.plan()
            .ty(self.open.last().map_or(TypeIndex::ANY, |open| open.ty))
    }

    pub fn attribute<T: Simple>(&mut self, number: usize) -> Outcome<T> {
        let value = self.optional_attribute(number)?;
        self.required(value)
    }

    pub fn optional_attribute<T: Simple>(&mut self, number: usize) -> Outcome<Option<T>> {
        let Some(index) = self.find_attribute(number) else {
            return Ok(None);
        };
        let parsed = match self.attribute_value(number, index) {
            Some(ref value) => T::parse(value),
            None => None,
        };
        match parsed {
            None => Err(self.unexpected()),
            parsed => Ok(parsed),
        }
    }

    #[inline]
    fn is_in_view(&self) -> bool {
        self.open.last().is_none_or(|open| open.view.is_some())
    }

    /// The index in the tag of the open struct's attribute of this number, if it is there.
    #[inline]
    fn find_attribute(&self, number: usize) -> Option<usize> {
        if self.is_in_view() {
            return self.find_inherited_attribute(number);
        }
        let mut all = self.run.validator.matched.iter();
        all.position(|it| it.role == Role::Use(number as u32))
    }

    /// The value of that attribute, unless it does not fit the field's type.
    fn attribute_value(&self, number: usize, index: usize) -> Option<Lexical<'_>> {
        let (tokens, matched) = (&self.run.tokens, self.run.validator.matched.get(index)?);
        let tag = tokens.tag();
        let text = tag.text.get(tag.spans.get(index)?.value.clone())?;
        if self.is_in_view() {
            return self.inherited_value(number, text);
        }
        let datatype = &*matched.declaration?.datatype;
        Some(Lexical {
            text: datatype.normalize_worded(text, tokens.attribute_wording()),
            datatype,
            checked: matched.checked?,
            prefixes: tag.scope,
        })
    }

    /// An element of a derived type has other numbers for its attributes.
    #[inline(never)]
    fn find_inherited_attribute(&self, number: usize) -> Option<usize> {
        let declaration = self.open_type().attributes.get(number)?;
        let tag = self.run.tokens.tag();
        let mut written = tag.attributes().zip(&self.run.validator.matched);
        written.position(|(a, m)| declares(declaration, &a) && m.role != Role::Unexpected)
    }

    /// It has other types for them too.
    #[inline(never)]
    fn inherited_value<'a>(&'a self, number: usize, text: &'a str) -> Option<Lexical<'a>> {
        let datatype = &self.open_type().attributes.get(number)?.datatype;
        Lexical::check(text, datatype, self.run.tokens.scope()).ok()
    }

    /// The attributes that the open struct's wildcard admits.
    pub fn other_attributes(&mut self) -> Vec<AnyAttribute> {
        if self.run.validator.matched.is_empty() {
            return Vec::new();
        }
        self.attributes_for(self.open_type(), &Home::Others)
    }

    fn attributes_for(&mut self, ty: &TypeDecl, wanted: &Home) -> Vec<AnyAttribute> {
        let tag = self.run.tokens.tag();
        let written = tag.attributes().zip(&self.run.validator.matched);
        let attributes: Vec<_> = written
            .filter(|(attribute, matched)| home(ty, &tag, attribute, matched) == *wanted)
            .map(|(attribute, matched)| attribute_with_prefixes(&tag, &attribute, matched))
            .collect();
        self.pay_for_namespaces(&attributes, 0);
        attributes
    }

    /// Notes the attributes that a value of `ty` cannot hold.
    #[inline]
    pub(super) fn note_attributes(&mut self, ty: TypeIndex, declared: TypeIndex) {
        if !self.run.validator.matched.is_empty() {
            self.note_written_attributes(ty, declared);
        }
    }

    fn note_written_attributes(&mut self, ty: TypeIndex, declared: TypeIndex) {
        if self.run.tokens.attribute_wording() != Wording::Bare {
            self.note_attribute_prefixes();
        }
        let validator = &self.run.validator;
        let is_own = validator.top().type_index == ty;
        if !is_own || (validator.matched.iter()).any(|it| !matches!(it.role, Role::Use(_))) {
            self.note_homeless_attributes(ty, is_own && ty != declared);
        }
    }

    #[inline(never)]
    fn note_homeless_attributes(&mut self, ty: TypeIndex, implies_type: bool) {
        let mut attributes = self.attributes_for(self.plan().ty(ty), &Home::Note);
        // The Rust type implies this `xsi:type`, and the writer adds it again.
        if implies_type {
            attributes.retain(|attribute| !attribute.is_xsi("type"));
        }
        // A record that is a plain value has no struct around it to keep them.
        if self.keepers.is_empty()
            && attributes
                .iter()
                .any(|a| a.name.namespace() != XSI_NAMESPACE)
        {
            self.unexpected();
        } else if !attributes.is_empty() {
            self.with_note(|note| note.attributes = attributes);
        }
    }

    /// Keeps what a text needs under its own type, and would lose as a value of a wider one.
    pub(super) fn note_text(&mut self) {
        let datatype = self.run.validator.top().ty.and_then(TypeDecl::datatype);
        if datatype.is_some_and(|datatype| datatype.holds_qnames()) {
            let namespaces = prefixes_in(self.run.tokens.text(), self.run.tokens.scope(), true);
            self.with_note(|note| note.namespaces.extend(namespaces));
        } else if let Some(datatype) = datatype.filter(|datatype| is_spelt(datatype)) {
            let spelling = datatype.normalize(self.run.tokens.text()).into_owned();
            self.with_note(|note| note.spelling = Some(spelling));
        }
    }

    /// Edits the innermost element's note, which the nearest struct keeps.
    pub(super) fn with_note(&mut self, edit: impl FnOnce(&mut Note)) {
        let Some((depth, xsi)) = self.keepers.last_mut() else {
            return;
        };
        let below = self.run.validator.open().iter().skip(*depth);
        let path: String = below
            .map(|frame| format!("/{}[{}]", frame.local(), frame.number()))
            .collect();
        let notes = &mut xsi.details().notes;
        // Text in mixed content comes back to the struct's own note, which is kept first.
        let index = if path.is_empty() {
            0
        } else {
            notes.len().saturating_sub(1)
        };
        match notes.get_mut(index) {
            Some((own, note)) if *own == path => edit(note),
            _ => {
                let mut note = Note::default();
                edit(&mut note);
                notes.insert(if path.is_empty() { 0 } else { notes.len() }, (path, note));
            }
        }
    }
}

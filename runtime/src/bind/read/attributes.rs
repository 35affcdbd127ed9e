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
use crate::xml::{Attribute, Tag};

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
        match self.find_attribute(number).map(|value| T::parse(&value?)) {
            Some(None) => Err(self.unexpected()),
            parsed => Ok(parsed.flatten()),
        }
    }

    /// `None` if the attribute is absent, `Some(None)` if it does not fit the field's type.
    #[inline]
    fn find_attribute(&self, number: usize) -> Option<Option<Lexical<'_>>> {
        if self.open.last().is_none_or(|open| open.view.is_some()) {
            return self.find_inherited_attribute(number);
        }
        let mut all = self.run.validator.matched.iter().enumerate();
        let (index, matched) = all.find(|(_, it)| it.role == Role::Use(number as u32))?;
        Some(self.checked_attribute(index, matched))
    }

    /// The value of the tag's attribute of this index, as the engine has checked it.
    #[inline]
    fn checked_attribute(&self, index: usize, matched: &Matched<'static>) -> Option<Lexical<'_>> {
        let (tag, datatype) = (self.run.tokens.tag(), &*matched.declaration?.datatype);
        Some(Lexical {
            text: datatype.normalize(tag.text.get(tag.spans.get(index)?.value.clone())?),
            datatype,
            checked: matched.checked?,
            prefixes: tag.scope,
        })
    }

    /// The same for an element of a derived type, whose attributes have other numbers and types.
    fn find_inherited_attribute(&self, number: usize) -> Option<Option<Lexical<'_>>> {
        let declaration = self.open_type().attributes.get(number)?;
        let tag = self.run.tokens.tag();
        let mut written = tag.attributes().zip(&self.run.validator.matched);
        let (attribute, _) =
            written.find(|(a, m)| declares(declaration, a) && m.role != Role::Unexpected)?;
        Some(Lexical::check(attribute.value, &declaration.datatype, tag.scope).ok())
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
        self.note_attribute_prefixes();
        let validator = &self.run.validator;
        let is_own = validator.top().type_index == ty;
        if validator
            .matched
            .iter()
            .any(|m| !is_own || !matches!(m.role, Role::Use(_)))
        {
            let mut attributes = self.attributes_for(self.plan().ty(ty), &Home::Note);
            // The Rust type implies this `xsi:type`, and the writer adds it again.
            if is_own && ty != declared {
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

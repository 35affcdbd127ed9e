//! Typed writing: generated code pushes values, and the engine checks each as it goes out.

mod attributes;
mod document;
mod envelope;
mod fields;
mod leaf;
mod markup;
mod notes;
mod open_content;
mod prefixes;
mod start_tag;
mod text;

use std::any::TypeId;
use std::collections::BTreeSet;
use std::io;

use compact_str::CompactString;
pub use document::{Writable, send, to_xml, validate};
pub use envelope::Envelope;
use markup::Markup;
use notes::Keeper;

use super::StackMark;
use super::link::Linked;
use super::output::Output;
use super::root::Entry;
use super::simple::Simple;
use super::table::Type;
use super::term::Bind;
use super::xsi::Xsi;
use crate::engine::{Holds, Validator};
use crate::name::XSI_NAMESPACE;
use crate::plan::{ElementDecl, Plan, Slot, TypeDecl, TypeIndex};
use crate::xml::{AttributeSpan, Scope};
use crate::{Code, Error, Name, Options, QName, Report, Violation};

/// How much a streaming writer gathers before it passes it on.
const CHUNK: usize = 64 << 10;

/// Where a document goes.
pub(super) enum Target<'w> {
    /// It is only validated.
    Nowhere,
    Memory,
    Stream(&'w mut dyn io::Write),
}

/// Writes further items at the end of the first list of one type.
pub(super) type Supplier<'w> = (TypeId, &'w mut dyn FnMut(&mut Writer<'_>, u32));

/// An element whose start tag is written.
struct Open {
    /// The type that the Rust value stands for.
    ty: TypeIndex,
    /// That type's slots.
    slots: &'static [Slot],
    /// The height of the scope before its bindings.
    mark: usize,
}

/// An element whose start tag may still gain attributes.
#[derive(Clone, Copy)]
struct Pending {
    element: &'static ElementDecl,
    ty: TypeIndex,
}

pub struct Writer<'w> {
    validator: Validator<'static>,
    linked: &'static Linked,
    entry: Entry,
    markup: Markup,
    target: Target<'w>,
    /// The attribute values of the pending tag, then the element's text.
    output: Output,
    attributes: Vec<AttributeSpan>,
    pending: Option<Pending>,
    open: Vec<Open>,
    keepers: Vec<Keeper>,
    /// How the pending element's text was spelt, if a note says.
    spelling: Option<String>,
    /// Which element of a substitution group is next.
    member: usize,
    /// The prefix of each of the plan's namespaces, if the root declares one.
    prefixes: Vec<Option<CompactString>>,
    /// The height of the scope inside the root.
    root_mark: usize,
    /// If the caller chooses prefixes, the namespaces that have needed one so far.
    pub(super) prefixed: BTreeSet<String>,
    /// If the caller chooses prefixes, the namespaces that the root is to declare.
    pub(super) on_root: BTreeSet<String>,
    /// If the caller chooses prefixes, the bindings that the open wildcard content came with.
    as_read: Scope,
    /// How many of the open elements keep their white space as it was read.
    verbatim: usize,
    pub(super) supplier: Option<Supplier<'w>>,
    halted: bool,
    io_error: Option<io::Error>,
    stack: StackMark,
}

impl<'w> Writer<'w> {
    pub(super) fn new(entry: Entry, target: Target<'w>, options: Options) -> Result<Self, Error> {
        prefixes::check_chosen(&options.layout)?;
        let linked = entry.schema.linked()?;
        let mut output = Output::default();
        output.scope.set_known(&linked.plan.namespaces);
        Ok(Self {
            validator: Validator::new(&linked.plan, options, false),
            linked,
            entry,
            markup: Markup::new(options.layout),
            target,
            output,
            attributes: Vec::new(),
            pending: None,
            open: Vec::new(),
            keepers: Vec::new(),
            spelling: None,
            member: 0,
            prefixes: Vec::new(),
            root_mark: 0,
            prefixed: BTreeSet::new(),
            on_root: BTreeSet::new(),
            as_read: Scope::default(),
            verbatim: 0,
            supplier: None,
            halted: false,
            io_error: None,
            stack: StackMark::here(),
        })
    }

    /// Ends the document. Gives what has not gone to a stream, and the findings.
    pub(super) fn into_result(mut self) -> Result<(String, Report), Error> {
        self.pass_on();
        self.status()?;
        if let Target::Stream(stream) = &mut self.target {
            stream.flush()?;
        }
        Ok((self.markup.text, self.validator.report))
    }

    /// Whether all is well so far.
    pub(super) fn status(&mut self) -> Result<(), Error> {
        match &self.io_error {
            Some(error) => Err(io::Error::new(error.kind(), error.to_string()).into()),
            None if self.validator.report.is_valid() => Ok(()),
            None => Err(Error::Invalid(self.validator.report.clone())),
        }
    }

    /// Stops the document where it is.
    pub(super) fn abandon(&mut self, violation: Violation) {
        self.validator.report_here(violation);
        self.halted = true;
    }

    fn pass_on(&mut self) {
        match &mut self.target {
            Target::Memory => return,
            Target::Stream(stream) if self.validator.report.is_valid() && !self.halted => {
                self.io_error = stream.write_all(self.markup.text.as_bytes()).err();
                self.halted = self.io_error.is_some();
            }
            Target::Stream(_) | Target::Nowhere => {}
        }
        self.markup.text.clear();
    }

    fn plan(&self) -> &'static Plan {
        &self.linked.plan
    }

    /// Writes an element of a substitution group: 0 is the head, then come its substitutes.
    pub fn member<T: Bind>(&mut self, slot: u32, member: usize, value: &T) {
        self.member = member;
        self.one(slot, value);
    }

    pub(super) fn end_of_list(&mut self, item: TypeId, slot: u32) {
        if let Some((_, supply)) = self.supplier.take_if(|(wanted, _)| *wanted == item) {
            supply(self, slot);
        }
    }

    /// Opens the element of a slot, for a value of `table` or else of the declared type.
    #[inline]
    fn open_slot(&mut self, slot: u32, table: Option<&'static Type>) -> Option<Pending> {
        self.flush();
        if self.halted {
            return None;
        }
        let pending = self.element_at(slot).and_then(|element| {
            let ty = table.map_or(Some(element.ty), |table| {
                self.linked.index_of(table, element.ty)
            })?;
            Some(Pending { element, ty })
        });
        if pending.is_none() {
            self.abandon(Violation::new(
                Code::Unrepresentable,
                "the schema has no place for this value",
            ));
        }
        self.start_tag();
        self.pending = pending;
        pending
    }

    #[inline]
    fn element_at(&mut self, slot: u32) -> Option<&'static ElementDecl> {
        let plan = self.plan();
        let Some(parent) = self.open.last() else {
            let (namespace, local) = self.entry.name();
            return plan.elements.iter().find(|e| {
                e.is_global && e.name.local() == local && e.name.namespace() == namespace
            });
        };
        let head = plan.element(parent.slots.get(slot as usize)?.element?);
        match std::mem::take(&mut self.member).checked_sub(1) {
            None => Some(head),
            Some(substitute) => Some(plan.element(*head.substitutes.get(substitute)?)),
        }
    }

    /// Opens the element of a struct. Its attributes are to be written first.
    pub fn begin(&mut self, slot: u32, table: &'static Type, xsi: &Xsi) {
        self.count_child(slot);
        if self.open.is_empty() {
            self.begin_root_keeper(xsi);
        } else {
            self.begin_keeper(xsi);
        }
        self.begin_counted(slot, Some(table));
    }

    /// Opens the element of an enum, whose notes the struct around it keeps.
    pub fn begin_choice(&mut self, slot: u32, table: &'static Type) {
        self.count_child(slot);
        self.begin_counted(slot, Some(table));
    }

    #[inline]
    fn begin_counted(&mut self, slot: u32, table: Option<&'static Type>) {
        if let Some(pending) = self.open_slot(slot, table) {
            let has_type = self.apply_note();
            if pending.ty != pending.element.ty && !has_type {
                self.imply_type(pending);
            }
        }
    }

    /// Adds the `xsi:type` that a value of a derived type needs.
    fn imply_type(&mut self, Pending { element, ty }: Pending) {
        let plan = self.plan();
        // Under a restriction of the parent's type, the element may have that type already.
        let model = self.validator.top().ty.and_then(TypeDecl::model);
        let own = model.into_iter().flat_map(|model| {
            model
                .automaton(plan)
                .slots_named(element.namespace, element.name.local(), plan)
        });
        if own
            .into_iter()
            .any(|(_, own)| plan.derives(plan.element(own).ty, ty, Default::default()))
        {
            return;
        }
        let ty = plan.ty(ty);
        let xsi_type = Name::new(XSI_NAMESPACE, "type");
        // A type that refers to the attribute has a field for it.
        let has_field = ty.attributes.iter().any(|used| used.name == xsi_type);
        let Some(name) = ty.name.as_ref().filter(|_| !has_field) else {
            return;
        };
        // A QName among the element's values may need the default namespace for itself.
        let is_free = ty.attribute_wildcard.is_none() && !holds_qnames(ty);
        let prefix = if is_free && self.default_on(element.name.namespace()) == name.namespace() {
            self.output.declare("", name.namespace());
            None
        } else if name.namespace().is_empty() {
            Some(CompactString::default())
        } else {
            Some(self.prefix_for(name.namespace()))
        };
        self.add_attribute(&xsi_type, &|output| match &prefix {
            None => output.push(name.local()),
            Some(prefix) => QName::new(name.clone()).with_prefix(prefix).format(output),
        });
    }

    pub fn finish(&mut self) {
        self.finish_choice();
        self.finish_keeper();
    }

    pub fn finish_choice(&mut self) {
        self.flush();
        self.close();
    }

    /// Writes a child of a simple type.
    #[inline]
    pub fn simple<T: Simple>(&mut self, slot: u32, value: &T) {
        self.write_simple(slot, &|output| value.format(output));
    }

    fn write_simple(&mut self, slot: u32, format: &dyn Fn(&mut Output)) {
        self.flush();
        if let Some(leaf) = self.plain_leaf(slot) {
            return self.write_leaf(leaf, format);
        }
        self.count_child(slot);
        self.begin_counted(slot, None);
        self.write_value(format);
        self.close();
    }

    /// Writes the end tag of the innermost element.
    fn close(&mut self) {
        let Some(open) = self.open.pop_if(|_| !self.halted) else {
            return;
        };
        let top = self.validator.top();
        let indents = top.holds == Holds::Elements && top.has_children && self.verbatim == 0;
        self.markup.end_tag(indents);
        self.end_element();
        self.output.scope.release(open.mark);
        if self.markup.text.len() >= CHUNK {
            self.pass_on();
        }
    }

    /// Shows the element's text and its end to the engine.
    #[inline]
    fn end_element(&mut self) {
        if self.output.text.len() > self.validator.options.limits.value_size {
            let limit = self.validator.options.limits.value_size;
            return self.abandon(Violation::new(
                Code::Limit,
                format!("a value is longer than the limit of {limit} bytes"),
            ));
        }
        self.validator.end(&self.output.text, &self.output.scope);
        self.output.text.clear();
    }
}

/// Whether the text or an attribute of a type can be a QName.
fn holds_qnames(ty: &TypeDecl) -> bool {
    let attributes = ty.attributes.iter().map(|attribute| &*attribute.datatype);
    attributes
        .chain(ty.datatype())
        .any(|datatype| datatype.holds_qnames())
}

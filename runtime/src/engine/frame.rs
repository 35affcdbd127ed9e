//! What the engine remembers of one open element.

use std::ops::Range;

use compact_str::CompactString;
use rustc_hash::FxHashMap;

use super::children::Placement;
use crate::Position;
use crate::plan::{
    Automaton, Content, Cursor, ElementDecl, ElementIndex, Plan, TypeDecl, TypeIndex,
};
use crate::violation::shortened;
use crate::xml::{NamespaceId, Tag};

/// How many different names of children are counted in a list. Of further ones only those with a
/// declaration are counted, since nothing bounds the rest.
const LISTED_NAMES: usize = 256;

/// What an element may contain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Holds {
    /// Empty content, or a nil element.
    Nothing,
    Value,
    Elements,
    Mixed,
    /// Anything: it is under a skip wildcard, or its type is in doubt after an error.
    Unchecked,
}

#[derive(Debug)]
pub(crate) struct Frame<'p> {
    pub element: Option<&'p ElementDecl>,
    pub element_index: Option<ElementIndex>,
    /// The type in force, after `xsi:type`; `None` if the element is not assessed.
    pub ty: Option<&'p TypeDecl>,
    pub type_index: TypeIndex,
    pub holds: Holds,
    pub namespace: NamespaceId,
    /// The slot of the parent's model that took it.
    pub slot: u32,
    pub position: Position,
    pub nil: bool,
    pub has_children: bool,
    /// It is, or is inside, an element whose `xsi:type` is not loaded.
    pub untyped: bool,
    /// Whether the rules have work at its end.
    pub(super) is_awaited: bool,
    /// Its number among its siblings of the same name, or 0 if there is no need for one.
    pub(super) index: u64,
    /// The local name, kept only if there is no declaration.
    local: CompactString,
    pub(super) automaton: Option<&'p Automaton>,
    pub(super) cursor: Cursor,
    /// The last child had no place, and may have been meant as what now seems to be missing.
    pub(super) after_stray: bool,
    /// Slots reported as missing. If they turn up later, that is the same fault.
    pub(super) passed_over: Range<u32>,
    /// The slot last reported as occurring too often.
    pub(super) overfull: Option<u32>,
    children: Vec<(CompactString, u64)>,
    further_children: Option<Box<FxHashMap<CompactString, u64>>>,
}

impl Default for Frame<'_> {
    fn default() -> Self {
        Self {
            element: None,
            element_index: None,
            ty: None,
            type_index: TypeIndex::ANY,
            holds: Holds::Unchecked,
            namespace: NamespaceId::NONE,
            slot: 0,
            position: Position { line: 1, column: 1 },
            nil: false,
            has_children: false,
            untyped: false,
            is_awaited: false,
            index: 0,
            local: CompactString::default(),
            automaton: None,
            cursor: Cursor::default(),
            after_stray: false,
            passed_over: 0..0,
            overfull: None,
            children: Vec::new(),
            further_children: None,
        }
    }
}

impl<'p> Frame<'p> {
    /// Reuses the frame for a new element, as yet without a type.
    #[inline(always)]
    pub(super) fn open(&mut self, plan: &'p Plan, tag: &Tag, placement: &Placement, untyped: bool) {
        self.element_index = placement.element;
        self.element = placement.element.map(|element| plan.element(element));
        if self.element.is_none() {
            self.local = tag.local.into();
        }
        self.ty = None;
        self.type_index = TypeIndex::ANY;
        self.holds = Holds::Unchecked;
        self.automaton = None;
        self.namespace = tag.namespace;
        self.slot = placement.slot;
        self.index = placement.index;
        self.position = tag.position;
        self.untyped = untyped;
        self.nil = false;
        self.has_children = false;
    }

    #[inline(always)]
    pub(super) fn set_type(&mut self, plan: &'p Plan, index: TypeIndex) {
        let ty = plan.ty(index);
        self.ty = Some(ty);
        self.type_index = index;
        self.holds = match &ty.content {
            _ if self.nil => Holds::Nothing,
            Content::Empty => Holds::Nothing,
            Content::Simple(_) => Holds::Value,
            Content::Elements(model) => {
                self.automaton = Some(model.automaton(plan));
                self.cursor.reset();
                self.after_stray = false;
                self.passed_over = 0..0;
                self.overfull = None;
                if model.mixed {
                    Holds::Mixed
                } else {
                    Holds::Elements
                }
            }
        };
    }

    pub fn local(&self) -> &str {
        self.element
            .map_or(&self.local, |element| element.name.local())
    }

    /// Its number among its siblings of the same name, from 1.
    pub fn number(&self) -> u64 {
        self.index.max(1)
    }

    /// Counts a child among those of its name.
    pub(super) fn count_child(&mut self, local: &str, is_declared: bool) -> u64 {
        if let Some((_, count)) = self.children.iter_mut().find(|(name, _)| name == local) {
            *count += 1;
            return *count;
        }
        if self.children.len() >= LISTED_NAMES {
            return if is_declared {
                self.count_further(local)
            } else {
                1
            };
        }
        // An earlier element's counts end here, so that no element pays for them on its way in.
        self.further_children = None;
        self.children.push((local.into(), 1));
        1
    }

    #[cold]
    fn count_further(&mut self, local: &str) -> u64 {
        let counts = self.further_children.get_or_insert_default();
        let count = counts.entry(local.into()).or_default();
        *count += 1;
        *count
    }

    #[inline]
    pub(super) fn note_child(&mut self) {
        if !self.has_children {
            self.has_children = true;
            self.children.clear();
        }
    }

    /// Notes a child that the cursor has taken, and gives its number among those of its name.
    #[inline(always)]
    pub(super) fn note_placed_child<'n>(
        &mut self,
        automaton: &Automaton,
        local: impl FnOnce() -> &'n str,
        is_declared: bool,
    ) -> u64 {
        self.note_child();
        self.after_stray = false;
        if automaton.interleaves {
            self.count_child(local(), is_declared)
        } else {
            self.cursor.run
        }
    }

    pub fn path_step(&self) -> String {
        // Every error repeats the names of all its ancestors.
        let local = shortened(self.local(), 256);
        match self.index {
            0 => format!("/{local}"),
            index => format!("/{local}[{index}]"),
        }
    }
}

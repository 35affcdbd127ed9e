//! What the tree is made of.

use std::num::NonZero;
use std::ops::Range;

use crate::Position;
use crate::plan::{AttributeDecl, ElementDecl, ElementIndex, Seating, TypeDecl};
use crate::xml::NamespaceId;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::step) struct HeldId(NonZero<u32>);

impl HeldId {
    pub const ROOT: Self = Self(NonZero::<u32>::MIN);

    #[inline]
    pub fn at(index: usize) -> Self {
        Self(NonZero::<u32>::MIN.saturating_add(index as u32))
    }

    #[inline]
    pub fn index(self) -> usize {
        self.0.get() as usize - 1
    }
}

/// A stretch of one of the tree's buffers.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::step) struct Span {
    start: u32,
    end: u32,
}

impl Span {
    #[inline]
    pub fn new(range: Range<usize>) -> Self {
        Self {
            start: range.start as u32,
            end: range.end as u32,
        }
    }

    #[inline]
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        self.start == self.end
    }
}

/// What a node is. The kinds of element differ by what their type holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::step) enum Kind {
    Empty,
    Value,
    Elements,
    Mixed,
    /// An element that passes as it is, since the step knows no type for it.
    Verbatim,
    Text,
    /// A finding. Its children are the findings from inside what it stands for.
    Note,
}

impl Kind {
    #[inline]
    pub fn is_element(self) -> bool {
        !matches!(self, Self::Text | Self::Note)
    }
}

/// A node of the tree: an element, a text or a finding that waits to be released.
#[derive(Clone, Copy)]
pub(in crate::step) struct Held<'p> {
    pub kind: Kind,
    /// The number of its declaration, if its parent's model has that.
    pub element: Option<ElementIndex>,
    pub declaration: Option<&'p ElementDecl>,
    pub ty: Option<&'p TypeDecl>,
    pub seating: Option<&'p Seating>,
    pub position: Position,
    /// The name in the input; empty for an element that a move has made.
    pub prefix: Span,
    pub local: Span,
    pub text: Span,
    pub attributes: Span,
    pub bindings: Span,
    pub parent: Option<HeldId>,
    pub first: Option<HeldId>,
    pub last: Option<HeldId>,
    pub next: Option<HeldId>,
    /// Its slot in the parent's model, if it has one, and that slot's rank.
    pub slot: Option<u32>,
    pub rank: u32,
    /// Where the tallies of its own slots start.
    pub tallies: u32,
    /// The rank of the last child that has been released.
    pub floor: u32,
    /// A note's finding, or what is wrong with an element.
    pub note: Option<u32>,
    /// Its progress through an ambiguous model, while its children are in order.
    pub cursor: Option<u32>,
    /// It has its text, or the content of an unwrapped child.
    pub is_filled: bool,
    /// A move has taken something out of it.
    pub is_drained: bool,
    pub is_unsorted: bool,
    /// It or something in it must be looked at before it is released.
    pub is_unsettled: bool,
    /// Its start tag has been released.
    pub is_started: bool,
}

impl Held<'_> {
    #[inline]
    pub fn new(kind: Kind, position: Position) -> Self {
        Self {
            kind,
            element: None,
            declaration: None,
            ty: None,
            seating: None,
            position,
            prefix: Span::default(),
            local: Span::default(),
            text: Span::default(),
            attributes: Span::default(),
            bindings: Span::default(),
            parent: None,
            first: None,
            last: None,
            next: None,
            slot: None,
            rank: 0,
            tallies: 0,
            floor: 0,
            note: None,
            cursor: None,
            is_filled: false,
            is_drained: false,
            is_unsorted: false,
            is_unsettled: false,
            is_started: false,
        }
    }

    pub fn is_made(&self) -> bool {
        self.local.is_empty()
    }
}

#[derive(Clone, Copy)]
pub(in crate::step) struct Attribute<'p> {
    pub prefix: Span,
    pub local: Span,
    pub value: Span,
    /// As the input has it.
    pub namespace: NamespaceId,
    /// It gives the name, if there is one.
    pub declaration: Option<&'p AttributeDecl>,
    pub is_invalid: bool,
}

/// The children in one slot, released ones included.
#[derive(Clone, Copy, Default)]
pub(in crate::step) struct Tally {
    pub count: u32,
    /// The latest, while it is held.
    pub last: Option<HeldId>,
}

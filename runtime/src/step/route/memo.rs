//! Routes that have been found, since a file needs the same few for each of its records.
//!
//! A search is determined by the names around its item, and by what it looks at on its way. So a
//! route holds again where the names are the same, and the same [`Probe`]s find the same.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Hop, Route};
use crate::datatype::Datatype;
use crate::plan::{ElementIndex, Seating, TypeDecl};
use crate::step::frame::Frame;
use crate::step::tree::{Held, HeldId, Kind, Tree};
use crate::xml::{Scope, same};

/// The most routes that are kept for the content of one declaration.
const MOST_ROUTES: usize = 32;

/// An item without attributes, in an element that has a place.
pub(in crate::step) struct Question<'a, 'p> {
    pub tree: &'a Tree<'p>,
    pub scope: &'a Scope,
    pub anchor: HeldId,
    /// The innermost open elements, as many as a statement looks at. All are plain.
    pub frames: &'a [Frame],
    /// The element's name, or "" for a text.
    pub name: &'a [u8],
    /// `None` for an element with children. It is never blank.
    pub text: Option<&'a str>,
}

impl Question<'_, '_> {
    #[inline(always)]
    fn element_of(&self, frame: &Frame) -> Option<ElementIndex> {
        self.tree[frame.node?].element
    }
}

/// What a search can tell of a node.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Look {
    element: Option<ElementIndex>,
    ty: Option<*const TypeDecl>,
    kind: Kind,
    is_made: bool,
    is_filled: bool,
}

impl Look {
    #[inline]
    fn of(node: &Held) -> Self {
        Self {
            element: node.element,
            ty: node.ty.map(std::ptr::from_ref),
            kind: node.kind,
            is_made: node.is_made(),
            is_filled: node.is_filled,
        }
    }
}

/// What a search can tell of a slot.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Occupancy {
    has_room: bool,
    /// None, one, or more.
    count: u32,
    last: Option<Look>,
}

/// The nodes that probes have come to, from the anchor on.
type Met = SmallVec<[HeldId; 4]>;

impl Occupancy {
    #[inline]
    fn of(tree: &Tree, id: HeldId, seating: &Seating, slot: u32, met: &mut Met) -> Self {
        let tally = tree.tally(id, slot);
        if let Some(last) = tally.last {
            met.push(last);
        }
        Self {
            has_room: tree.has_room(id, seating, slot),
            count: tally.count.min(2),
            last: tally.last.map(|last| Look::of(&tree[last])),
        }
    }
}

enum Probe<'p> {
    /// A slot of the node that was met under this number.
    Slot(usize, u32, Occupancy),
    /// Whether a type accepts the item's text.
    Accepts(&'p Datatype, bool),
}

/// What one search has looked at. A search that looks at anything else must drop its trace.
pub(in crate::step) struct Trace<'p> {
    met: Met,
    probes: Vec<Probe<'p>>,
}

impl<'p> Trace<'p> {
    pub fn new(anchor: HeldId) -> Self {
        Self {
            met: Met::from_slice(&[anchor]),
            probes: Vec::new(),
        }
    }

    pub(super) fn slot(mut self, tree: &Tree, id: HeldId, slot: u32) -> Option<Self> {
        let number = self.met.iter().position(|met| *met == id)?;
        let seen = Occupancy::of(tree, id, tree[id].seating?, slot, &mut self.met);
        self.probes.push(Probe::Slot(number, slot, seen));
        Some(self)
    }

    pub(super) fn accepts(&mut self, datatype: &'p Datatype, answer: bool) {
        self.probes.push(Probe::Accepts(datatype, answer));
    }
}

struct Known<'p> {
    name: Box<[u8]>,
    has_text: bool,
    context: Vec<Option<ElementIndex>>,
    anchor: Look,
    trace: Trace<'p>,
    route: Route<'p>,
}

impl<'p> Known<'p> {
    #[inline]
    fn answer(&self, question: &Question) -> Option<Route<'p>> {
        let tree = question.tree;
        if !same(&self.name, question.name)
            || self.has_text != question.text.is_some()
            || self.anchor != Look::of(&tree[question.anchor])
        {
            return None;
        }
        for (frame, element) in question.frames.iter().zip(&self.context) {
            if question.element_of(frame) != *element {
                return None;
            }
        }
        let mut met = Met::from_buf_and_len([question.anchor; 4], 1);
        for probe in &self.trace.probes {
            let holds = match *probe {
                Probe::Slot(number, slot, seen) => {
                    let id = *met.get(number)?;
                    Occupancy::of(tree, id, tree[id].seating?, slot, &mut met) == seen
                }
                Probe::Accepts(datatype, answer) => {
                    let text = datatype.normalize(question.text?);
                    datatype.accepts(&text, question.scope) == answer
                }
            };
            if !holds {
                return None;
            }
        }
        let mut route = self.route.copy();
        for hop in &mut route.hops {
            if let Hop::Into(id) = hop {
                *id = *met.get(self.trace.met.iter().position(|old| old == id)?)?;
            }
        }
        Some(route)
    }
}

/// The routes by the declaration of their anchor.
#[derive(Default)]
pub(in crate::step) struct Memo<'p>(FxHashMap<ElementIndex, Vec<Known<'p>>>);

impl<'p> Memo<'p> {
    #[inline]
    pub fn recall(&self, question: &Question) -> Option<Route<'p>> {
        let known = self.0.get(&question.tree[question.anchor].element?)?;
        known.iter().find_map(|it| it.answer(question))
    }

    pub fn keep(&mut self, question: &Question, trace: Trace<'p>, route: &Route<'p>) {
        let anchor = &question.tree[question.anchor];
        let Some(known) = anchor.element.map(|it| self.0.entry(it).or_default()) else {
            return;
        };
        if known.len() < MOST_ROUTES {
            known.push(Known {
                name: question.name.into(),
                has_text: question.text.is_some(),
                context: question
                    .frames
                    .iter()
                    .map(|it| question.element_of(it))
                    .collect(),
                anchor: Look::of(anchor),
                trace,
                route: route.copy(),
            });
        }
    }
}

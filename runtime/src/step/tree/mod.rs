//! What the step holds back: a tree in the target's terms, in a few flat buffers.

mod node;

use std::ops::{Index, IndexMut};

pub(super) use node::{Attribute, Held, HeldId, Kind, Span, Tally};

use super::note::Note;
use crate::plan::{Cursor, Seating};

/// A parent always stands before its children in `nodes`.
#[derive(Default)]
pub(super) struct Tree<'p> {
    pub nodes: Vec<Held<'p>>,
    pub text: String,
    pub attributes: Vec<Attribute<'p>>,
    /// Prefixes and their namespaces.
    pub bindings: Vec<(Span, Span)>,
    pub tallies: Vec<Tally>,
    pub cursors: Vec<Cursor>,
    pub notes: Vec<Option<Note>>,
    /// The bytes of the notes and the cursors.
    pub extra: usize,
}

impl<'p> Tree<'p> {
    /// The bytes that it takes.
    #[inline(always)]
    pub fn size(&self) -> usize {
        size_of_val(&*self.nodes)
            + self.text.len()
            + size_of_val(&*self.attributes)
            + size_of_val(&*self.bindings)
            + size_of_val(&*self.tallies)
            + self.extra
    }

    #[inline(always)]
    pub fn store(&mut self, text: &str) -> Span {
        let start = self.text.len();
        if !text.is_empty() {
            self.text.push_str(text);
        }
        Span::new(start..self.text.len())
    }

    #[inline]
    pub fn str(&self, span: Span) -> &str {
        self.text.get(span.range()).unwrap_or_default()
    }

    #[inline(always)]
    pub fn bytes(&self, span: Span) -> &[u8] {
        self.text.as_bytes().get(span.range()).unwrap_or_default()
    }

    /// An element's local name in the target.
    #[inline]
    pub fn name(&self, id: HeldId) -> &str {
        let node = &self[id];
        match node.declaration {
            Some(declaration) => declaration.name.local(),
            None => self.str(node.local),
        }
    }

    pub fn attributes_of(&self, id: HeldId) -> &[Attribute<'p>] {
        &self.attributes[self[id].attributes.range()]
    }

    pub fn attribute_name<'a>(&'a self, attribute: &'a Attribute) -> &'a str {
        let declared = attribute.declaration.map(|it| it.name.local());
        declared.unwrap_or_else(|| self.str(attribute.local))
    }

    pub fn add_attribute(&mut self, id: HeldId, attribute: Attribute<'p>) {
        let mut range = self[id].attributes.range();
        if range.end != self.attributes.len() {
            let start = self.attributes.len();
            self.attributes.extend_from_within(range);
            range = start..self.attributes.len();
        }
        self.attributes.push(attribute);
        self[id].attributes = Span::new(range.start..range.end + 1);
    }

    /// Makes a node the last child of `parent`.
    #[inline(always)]
    pub fn append(&mut self, parent: HeldId, mut node: Held<'p>) -> HeldId {
        let id = HeldId::at(self.nodes.len());
        node.parent = Some(parent);
        self.link(parent, id);
        self.nodes.push(node);
        id
    }

    /// Leads from a parent and its last child to the node that is pushed next.
    #[inline(always)]
    pub fn link(&mut self, parent: HeldId, id: HeldId) {
        match self[parent].last.replace(id) {
            Some(previous) => self[previous].next = Some(id),
            None => self[parent].first = Some(id),
        }
    }

    /// Appends a node that has no slot, and keeps it next to the sibling before it.
    pub fn append_loose(&mut self, parent: HeldId, mut node: Held<'p>) -> HeldId {
        node.rank = self.last_rank(parent);
        self.append(parent, node)
    }

    #[inline(always)]
    pub fn last_rank(&self, parent: HeldId) -> u32 {
        let parent = &self[parent];
        parent.last.map_or(parent.floor, |last| self[last].rank)
    }

    pub fn keep_note(&mut self, note: Note) -> u32 {
        self.extra += note.size();
        self.notes.push(Some(note));
        self.notes.len() as u32 - 1
    }

    pub fn add_note(&mut self, parent: HeldId, note: Note) {
        let mut node = Held::new(Kind::Note, self[parent].position);
        node.note = Some(self.keep_note(note));
        self.append_loose(parent, node);
    }

    pub fn note(&self, id: HeldId) -> Option<&Note> {
        self.notes[self[id].note? as usize].as_ref()
    }

    pub fn take_note(&mut self, id: HeldId) -> Option<Note> {
        let number = self[id].note.take()?;
        self.notes[number as usize].take()
    }

    pub fn children(&self, id: HeldId) -> impl Iterator<Item = HeldId> {
        std::iter::successors(self[id].first, |child| self[*child].next)
    }

    pub fn set_children(&mut self, id: HeldId, children: &[HeldId]) {
        let mut next = None;
        for child in children.iter().rev() {
            (self[*child].next, self[*child].parent) = (next, Some(id));
            next = Some(*child);
        }
        (self[id].first, self[id].last) = (next, children.last().copied());
    }

    /// A node and its ancestors, from the bottom up.
    pub fn lineage(&self, id: HeldId) -> impl Iterator<Item = HeldId> {
        std::iter::successors(Some(id), |node| self[*node].parent)
    }

    /// A node and all in it, in document order.
    pub fn subtree(&self, top: HeldId) -> impl Iterator<Item = HeldId> {
        std::iter::successors(Some(top), move |node| {
            let mut below_top = self.lineage(*node).take_while(|it| *it != top);
            self[*node]
                .first
                .or_else(|| below_top.find_map(|it| self[it].next))
        })
    }

    /// Makes the tallies of a new element, and a cursor if its model is ambiguous.
    #[inline(always)]
    pub fn add_tallies(&mut self, seating: &Seating) -> (u32, Option<u32>) {
        let cursor = seating.is_ambiguous.then(|| {
            self.cursors.push(Cursor::default());
            self.extra += 2 * size_of::<Cursor>();
            self.cursors.len() as u32 - 1
        });
        (self.add_slots(seating.rooms.len()), cursor)
    }

    /// Makes empty tallies, and tells where they start.
    #[inline(always)]
    pub fn add_slots(&mut self, count: usize) -> u32 {
        const FEW: [Tally; 16] = [Tally {
            count: 0,
            last: None,
        }; 16];
        let first = self.tallies.len();
        // A fixed number is much faster to add, and most models have no more slots.
        self.tallies.extend_from_slice(&FEW);
        if count <= FEW.len() {
            self.tallies.truncate(first + count);
        } else {
            self.tallies.resize(first + count, Tally::default());
        }
        first as u32
    }

    #[inline(always)]
    pub fn tally(&self, id: HeldId, slot: u32) -> Tally {
        self.tallies[(self[id].tallies + slot) as usize]
    }

    #[inline(always)]
    pub fn tally_mut(&mut self, id: HeldId, slot: u32) -> &mut Tally {
        let at = self[id].tallies + slot;
        &mut self.tallies[at as usize]
    }

    /// Whether an element can take one more child in a slot.
    #[inline(always)]
    pub fn has_room(&self, id: HeldId, seating: &Seating, slot: u32) -> bool {
        let room = seating.room(slot);
        let is_free = |rival| self.tally(id, rival).count == 0;
        u64::from(self.tally(id, slot).count) < room.most
            && (room.rivals.iter()).all(|rivals| rivals.clone().all(is_free))
    }

    /// The fewest children that an element still needs.
    pub fn lack(&self, id: HeldId) -> u64 {
        let count = |slot| u64::from(self.tally(id, slot).count);
        let ty = self[id].seating.and(self[id].ty);
        ty.map_or(0, |ty| ty.lack(&count))
    }

    pub fn unsettle(&mut self, id: HeldId) {
        let mut next = Some(id);
        while let Some(node) = next.filter(|node| !self[*node].is_unsettled) {
            self[node].is_unsettled = true;
            next = self[node].parent;
        }
    }
}

impl<'p> Index<HeldId> for Tree<'p> {
    type Output = Held<'p>;

    #[inline]
    fn index(&self, id: HeldId) -> &Held<'p> {
        &self.nodes[id.index()]
    }
}

impl IndexMut<HeldId> for Tree<'_> {
    #[inline]
    fn index_mut(&mut self, id: HeldId) -> &mut Self::Output {
        &mut self.nodes[id.index()]
    }
}

//! Letting a part of the tree go before the root has ended.
//!
//! An element that fits in half of the limit is held whole, so all of it can be put in order. Of a
//! larger one the start tag and the bulk of the children are released. What the schema puts after
//! that bulk stays held, as a note does that came before a million entries.

use super::Step;
use super::emit::Released;
use super::note::Note;
use super::tree::{Held, HeldId, Kind};

/// What is known of each node, by its index.
struct Census {
    /// About the bytes of it and all in it.
    weights: Vec<u32>,
    /// Whether it or something in it may get more content.
    is_open: Vec<bool>,
}

impl Census {
    fn weight(&self, id: HeldId) -> usize {
        self.weights.get(id.index()).map_or(0, |it| *it as usize)
    }

    fn is_open(&self, id: HeldId) -> bool {
        self.is_open.get(id.index()) == Some(&true)
    }
}

impl Step<'_, '_> {
    /// Releases enough to make room, or `all` that has been read.
    #[inline(never)]
    pub(super) fn release(&mut self, all: bool) {
        let census = self.census();
        let mut next = Some(HeldId::ROOT);
        while let Some(id) = next {
            if !std::mem::replace(&mut self.tree[id].is_started, true) {
                self.released.push_back(Released::Start(id));
            }
            next = self.release_children(id, &census, all);
        }
        // Even if nothing could go, compacting has to check the limit.
        self.released.push_back(Released::Nothing);
    }

    fn census(&self) -> Census {
        let tree = &self.tree;
        let mut weights = vec![0_u32; tree.nodes.len()];
        for (index, node) in tree.nodes.iter().enumerate().rev() {
            let mut own = size_of::<Held>()
                + node.text.range().len()
                + node.local.range().len()
                + node.seating.map_or(0, |it| 8 * it.rooms.len());
            if !node.attributes.is_empty() || node.note.is_some() {
                let attributes = tree.attributes[node.attributes.range()].iter();
                let sizes = attributes.map(|it| size_of_val(it) + it.value.range().len());
                own += sizes.sum::<usize>() + tree.note(HeldId::at(index)).map_or(0, Note::size);
            }
            let weight = weights[index].saturating_add(own as u32);
            weights[index] = weight;
            if let Some(parent) = node.parent {
                weights[parent.index()] = weights[parent.index()].saturating_add(weight);
            }
        }
        let mut is_open = vec![false; tree.nodes.len()];
        for id in self
            .frames
            .iter()
            .filter_map(|frame| frame.node)
            .chain([self.latest])
        {
            for node in tree.lineage(id) {
                if std::mem::replace(&mut is_open[node.index()], true) {
                    break;
                }
            }
        }
        Census { weights, is_open }
    }

    /// Releases complete children of an element. Gives the open child that is too large to hold.
    fn release_children(&mut self, id: HeldId, census: &Census, all: bool) -> Option<HeldId> {
        let limit = self.options.limits.hold_back;
        let mut children: Vec<HeldId> = self.tree.children(id).collect();
        if let Some(first) = children
            .first()
            .filter(|it| self.tree[**it].is_started && census.is_open(**it))
        {
            return Some(*first);
        }
        for child in children.iter().filter(|it| !census.is_open(**it)) {
            self.settle(*child);
        }
        self.tidy(id, &children, |child| !census.is_open(child));
        children = self.tree.children(id).collect();
        let (open, complete): (Vec<HeldId>, Vec<HeldId>) =
            children.iter().partition(|it| census.is_open(**it));
        let is_large = |it: &&HeldId| {
            all || (census.weight(**it) > limit / 2 && self.tree[**it].first.is_some())
        };
        let large = open.iter().rfind(is_large).copied();
        let mut rank = large.map_or_else(
            || self.bulk_rank(&complete, census),
            |it| self.tree[it].rank,
        );
        let later = complete.iter().filter(|it| self.tree[**it].rank > rank);
        if later.map(|it| census.weight(*it)).sum::<usize>() > limit / 2 || (all && large.is_none())
        {
            // An open child that belongs before these can no longer be put there.
            rank = complete
                .iter()
                .fold(rank, |rank, it| rank.max(self.tree[*it].rank));
        }
        let mut held = Vec::from_iter(large);
        for child in children.into_iter().filter(|it| Some(*it) != large) {
            let node = self.tree[child];
            if census.is_open(child)
                || (node.rank > rank && node.kind != Kind::Note && !node.is_started)
            {
                held.push(child);
                continue;
            }
            if node.kind.is_element() {
                self.tree[id].floor = self.tree[id].floor.max(node.rank);
            }
            self.released.push_back(Released::Whole(child));
        }
        if let Some(large) = large {
            self.tree[id].floor = self.tree[id].floor.max(self.tree[large].rank);
        }
        self.keep_children(id, held);
        large
    }

    /// The lowest rank up to which some sorted children have half of their weight.
    fn bulk_rank(&self, children: &[HeldId], census: &Census) -> u32 {
        let content = || {
            children
                .iter()
                .filter(|it| self.tree[**it].kind != Kind::Note)
        };
        let mut wanting = content().map(|it| census.weight(*it)).sum::<usize>() / 2;
        let median = content().find(|it| {
            wanting = wanting.saturating_sub(census.weight(**it));
            wanting == 0
        });
        median.map_or(0, |it| self.tree[*it].rank)
    }

    /// Keeps the child that came last at the end, so that the next is not taken for a misplaced one.
    fn keep_children(&mut self, id: HeldId, mut held: Vec<HeldId>) {
        let tree = &mut self.tree;
        held.sort_by_key(|it| (!tree[*it].is_started, it.index()));
        if held.iter().any(|it| tree[*it].rank > tree[id].floor) {
            tree[id].is_unsorted = true;
            tree.unsettle(id);
        }
        tree.set_children(id, &held);
    }
}

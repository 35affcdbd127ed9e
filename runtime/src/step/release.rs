//! Letting a part of the tree go before the root has ended.
//!
//! An element that fits in half of the limit is held whole, so all of it can be put in order. Of a
//! larger one the start tag and the bulk of the children are released. What the schema puts after
//! that bulk stays held, as a note does that came before a million entries.
//!
//! Further children of the bulk's rank gain nothing by waiting. They go in small batches, which
//! stay in the processor's cache.

use super::Step;
use super::emit::Released;
use super::note::Note;
use super::tree::{Held, HeldId, Kind};

/// How much of the tree is released.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Extent {
    /// The complete children that nothing can be put before any more.
    Batch,
    /// Enough to make room.
    Enough,
    /// All that has been read.
    All,
}

/// What is known of each node, by its index.
struct Census {
    /// About the bytes of it and all in it. A batch needs none.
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
    #[inline(never)]
    pub(super) fn release(&mut self, extent: Extent) {
        let census = Census {
            weights: match extent {
                Extent::Batch => Vec::new(),
                Extent::Enough | Extent::All => self.weights(),
            },
            is_open: self.open_nodes(),
        };
        self.was_batch = extent == Extent::Batch;
        let mut next = Some(HeldId::ROOT);
        while let Some(id) = next {
            if !std::mem::replace(&mut self.tree[id].is_started, true) {
                self.released.push_back(Released::Start(id));
            }
            next = self.release_children(id, &census, extent);
        }
        // Even if nothing could go, compacting has to check the limit.
        self.released.push_back(Released::Nothing);
    }

    fn weights(&self) -> Vec<u32> {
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
        weights
    }

    fn open_nodes(&self) -> Vec<bool> {
        let tree = &self.tree;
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
        is_open
    }

    /// Releases complete children of an element. Gives the open child that is too large to hold.
    fn release_children(&mut self, id: HeldId, census: &Census, extent: Extent) -> Option<HeldId> {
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
        let (large, rank) = match extent {
            Extent::Batch => (None, self.tree[id].floor),
            _ => self.cut(&children, census, extent == Extent::All),
        };
        // The next child is in order if it follows the newest, whatever else is held.
        let elements = children
            .iter()
            .filter(|it| self.tree[**it].kind.is_element());
        let newest = elements.copied().max_by_key(|it| it.index()).filter(|it| {
            let is_small = census.weight(*it) <= self.options.limits.hold_back / 8;
            let node = &self.tree[*it];
            extent != Extent::All
                && large.is_none()
                && is_small
                && node.rank == rank
                && !node.is_started
        });
        let mut held = Vec::from_iter(large);
        for child in children.into_iter().filter(|it| Some(*it) != large) {
            let node = self.tree[child];
            if census.is_open(child)
                || Some(child) == newest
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

    /// The open child that is too large to hold, and the rank up to which the others must go.
    fn cut(&self, children: &[HeldId], census: &Census, all: bool) -> (Option<HeldId>, u32) {
        let limit = self.options.limits.hold_back;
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
        (large, rank)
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

//! Counting nested repetitions.
//!
//! In `(a{1,2}){2}` a second `a` may belong to either loop, so a cursor keeps every possible
//! *reading*: one count for each counted node from the root down to the current slot.

use super::automaton::{Automaton, ParticleState};
use super::row::Transition;

impl Automaton {
    /// The node and its ancestors, from the bottom up.
    fn lineage(&self, node: usize) -> impl Iterator<Item = (usize, &ParticleState)> {
        let indexes = std::iter::successors(Some(node), |node| self.nodes[*node].parent);
        indexes.map(|index| (index, &self.nodes[index]))
    }

    /// Whether this reading may leave every node from `slot` up to, but not including, `stop`.
    pub(super) fn may_leave(&self, slot: u32, stop: Option<usize>, reading: &[u64]) -> bool {
        let left = self.lineage(self.slots[slot as usize].node);
        left.take_while(|(index, _)| Some(*index) != stop)
            .filter(|(_, node)| node.is_counted())
            .all(|(_, node)| is_satisfied(node, reading[node.counters - 1]))
    }

    /// The reading after a transition out of `slot`, if the counts allow it.
    pub(super) fn recount(
        &self,
        slot: u32,
        transition: &Transition,
        reading: &[u64],
    ) -> Option<Vec<u64>> {
        if !self.may_leave(slot, Some(transition.pivot), reading) {
            return None;
        }
        let pivot = &self.nodes[transition.pivot];
        let mut next = reading.to_vec();
        next[pivot.counters..].fill(1);
        if transition.repeats_pivot && pivot.is_counted() {
            let count = &mut next[pivot.counters - 1];
            *count = match pivot.occurs.max {
                Some(max) if *count >= max => return None,
                Some(_) => *count + 1,
                // Past the minimum, all counts of an unbounded node are alike.
                None => (*count + 1).min(pivot.occurs.min),
            };
        }
        Some(next)
    }

    /// Drops the readings at `slot` that another makes redundant.
    pub(super) fn prune(&self, slot: u32, readings: &mut Vec<Vec<u64>>) {
        if readings.len() < 2 {
            return;
        }
        let nodes = self.lineage(self.slots[slot as usize].node);
        let nodes: Vec<_> = nodes
            .map(|(_, node)| node)
            .filter(|node| node.is_counted())
            .collect();
        // Comparing all pairs would take seconds to reach the limit on readings.
        let order =
            |a: &Vec<u64>, b: &Vec<u64>| short_counts(&nodes, a).cmp(short_counts(&nodes, b));
        let mut sorted = std::mem::take(readings);
        sorted.sort_by(order);
        let mut front: Vec<Vec<u64>> = Vec::new();
        for reading in sorted {
            if front
                .first()
                .is_some_and(|kept| order(kept, &reading).is_ne())
            {
                readings.append(&mut front);
            }
            if !front.iter().any(|kept| covers(&nodes, kept, &reading)) {
                front.retain(|kept| !covers(&nodes, &reading, kept));
                front.push(reading);
            }
        }
        readings.append(&mut front);
    }
}

/// The counts that are short of a bounded node's minimum. One reading [`covers`] another only if
/// these are the same.
fn short_counts(nodes: &[&ParticleState], reading: &[u64]) -> impl Iterator<Item = Option<u64>> {
    nodes.iter().map(|node| {
        let count = reading[node.counters - 1];
        (node.occurs.max.is_some() && !is_satisfied(node, count)).then_some(count)
    })
}

/// Whether everything that can follow `other` can follow `one`.
fn covers(nodes: &[&ParticleState], one: &[u64], other: &[u64]) -> bool {
    nodes.iter().all(|node| {
        let (one, other) = (one[node.counters - 1], other[node.counters - 1]);
        match node.occurs.max {
            None => one >= other,
            Some(_) => one == other || (one < other && is_satisfied(node, one)),
        }
    })
}

fn is_satisfied(node: &ParticleState, count: u64) -> bool {
    node.hollow || count >= node.occurs.min
}

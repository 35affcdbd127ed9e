//! The work that the rules have at one element or attribute, as flat lists.

use std::sync::Arc;

use super::program::{Compiled, PathNode, Program, Reader, Slot, Tree};

/// A node that an element is at, and where the marks and cells of its tree start.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Visit {
    pub tree: u32,
    pub node: usize,
    pub marks: usize,
    pub cells: usize,
}

impl Visit {
    pub fn place(self, program: &Program) -> (&Tree, &PathNode) {
        let tree = program.tree(self.tree);
        (tree, &tree.nodes[self.node])
    }

    pub fn mark(self) -> usize {
        self.marks + self.node
    }

    fn address(self, slot: Slot) -> Address {
        Address {
            cell: self.cells + slot.cell,
            scope: self.marks + slot.scope,
        }
    }

    fn entry(self, slot: Slot, tree: &Tree) -> Entry {
        let upwards = std::iter::successors(Some(self.node), |it| Some(tree.nodes[*it].parent));
        let trail = || upwards.take_while(|it| *it != slot.scope).collect();
        Entry {
            address: self.address(slot),
            trail: slot.is_cited.then(trail),
        }
    }
}

/// A cell, and the mark of the element with which it starts afresh.
#[derive(Clone, Copy, Debug)]
pub(super) struct Address {
    pub cell: usize,
    pub scope: usize,
}

/// A cell that is written to.
#[derive(Debug)]
pub(super) struct Entry {
    pub address: Address,
    /// If a finding may cite the element, the nodes from it up to the cell's scope.
    pub trail: Option<Box<[usize]>>,
}

/// A rule that is judged.
#[derive(Debug)]
pub(super) struct Case {
    /// A cell that something must have passed for the rule to be broken.
    pub guard: Option<Address>,
    pub visit: Visit,
    pub rule: Arc<Compiled>,
}

#[derive(Debug, Default)]
pub(super) struct Agenda {
    /// At the start, these marks are set and these cells count one more.
    pub marks: Vec<usize>,
    pub counters: Vec<Entry>,
    pub records: Vec<Visit>,
    /// At the end, these cells take the value and these rules are judged.
    pub readers: Vec<(Entry, Arc<Reader>)>,
    pub cases: Vec<Case>,
}

impl Agenda {
    pub fn new(visits: impl IntoIterator<Item = Visit>, program: &Program) -> Self {
        let mut agenda = Self::default();
        for visit in visits {
            agenda.add(visit, program);
        }
        agenda
    }

    fn add(&mut self, visit: Visit, program: &Program) {
        let (tree, node) = visit.place(program);
        if node.is_scope || visit.node == 0 {
            self.marks.push(visit.mark());
        }
        for slot in &node.counters {
            self.counters.push(visit.entry(*slot, tree));
        }
        if !node.key.is_empty() {
            self.records.push(visit);
        }
        for reader in &node.readers {
            let entry = visit.entry(reader.slot, tree);
            self.readers.push((entry, Arc::clone(reader)));
        }
        for rule in node.recalls.iter().chain(&node.rules) {
            self.cases.push(Case {
                guard: rule.guard.map(|slot| visit.address(slot)),
                visit,
                rule: Arc::clone(rule),
            });
        }
    }

    pub fn has_start(&self) -> bool {
        !(self.marks.is_empty() && self.counters.is_empty() && self.records.is_empty())
    }

    pub fn has_verdicts(&self) -> bool {
        !(self.cases.is_empty() && self.records.is_empty())
    }

    /// About the bytes that it takes.
    pub fn size(&self) -> usize {
        let lists = [self.marks.len(), self.counters.len(), self.readers.len()];
        size_of::<Self>() + size_of::<Case>() * (lists.iter().sum::<usize>() + self.cases.len())
    }
}

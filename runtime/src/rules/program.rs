//! Rules compiled to trees of paths, so that an element finds its work without a search.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

use compact_str::CompactString;

use super::recall::Recalled;
use super::statement::Field;
use super::station::Stations;
use super::{Anchor, Check, Condition, Domain, Operand, Profile, Prolog, Relation, Total};
use crate::datatype::Pattern;
use crate::index::{ElementIndex, TypeIndex};
use crate::{Name, Report, Severity};

/// The rules of a plan that some options choose.
#[derive(Debug, Default)]
pub(crate) struct Program {
    trees: Vec<Tree>,
    by_type: Vec<TypeRules>,
    by_root: Vec<(ElementIndex, u32)>,
    /// What earlier runs have found out, for later ones. Runs at the same time each have their own.
    spare: Mutex<Vec<Stations>>,
}

/// What is done with the elements of one type.
#[derive(Debug, Default)]
struct TypeRules {
    /// The rules that need only the element's own value, and so no state.
    plain: Box<[Arc<Compiled>]>,
    tree: Option<u32>,
}

impl Program {
    pub(super) fn new(trees: BTreeMap<Anchor, Tree>) -> Self {
        let mut program = Self::default();
        for (anchor, tree) in trees {
            match anchor {
                Anchor::Type(ty) => program.set_type(ty, tree),
                Anchor::Root(root) => program.set_root(root, tree),
            }
        }
        program
    }

    /// Gives the elements of a type these rules. None is inherited.
    fn set_type(&mut self, ty: TypeIndex, mut tree: Tree) {
        let ty = ty.0 as usize;
        let length = self.by_type.len().max(ty + 1);
        self.by_type.resize_with(length, TypeRules::default);
        let plain = tree.nodes[0].rules.extract_if(.., |rule| rule.is_plain());
        self.by_type[ty].plain = plain.collect();
        if tree.nodes.len() > 1 || tree.cells > 0 || !tree.nodes[0].rules.is_empty() {
            self.by_type[ty].tree = Some(self.trees.len() as u32);
            self.trees.push(tree);
        }
    }

    /// Gives the documents with this root these rules.
    fn set_root(&mut self, root: ElementIndex, tree: Tree) {
        self.by_root.push((root, self.trees.len() as u32));
        self.trees.push(tree);
    }

    pub(super) fn lend_stations(&self) -> Stations {
        let spare = self
            .spare
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .pop();
        spare.unwrap_or_else(|| Stations::new(self))
    }

    pub(super) fn keep(&self, stations: Stations) {
        let mut spare = self.spare.lock().unwrap_or_else(PoisonError::into_inner);
        spare.push(stations);
    }

    #[inline]
    pub(super) fn tree(&self, number: u32) -> &Tree {
        &self.trees[number as usize]
    }

    pub(super) fn of_type(&self, ty: TypeIndex) -> Option<u32> {
        self.by_type.get(ty.0 as usize)?.tree
    }

    #[inline]
    pub(super) fn plain(&self, ty: TypeIndex) -> &[Arc<Compiled>] {
        self.by_type.get(ty.0 as usize).map_or(&[], |it| &it.plain)
    }

    /// Notes in the report which rules a document with this root is not checked against.
    pub(crate) fn note_gaps(
        &self,
        (root, name): (ElementIndex, &Name),
        profile: Option<Profile>,
        report: &mut Report,
    ) {
        let tree = self.of_root(root).map(|number| self.tree(number));
        for gap in tree.iter().flat_map(|tree| &tree.gaps) {
            report.note_unchecked_rules(gap);
        }
        if let Some(profile) = profile
            && !tree.is_some_and(|tree| tree.has_profile)
        {
            let profile = profile.name();
            report.note_unchecked_rules(&format!(
                "the profile `{profile}`, which has no rules for {name}"
            ));
        }
    }

    pub(super) fn of_root(&self, root: ElementIndex) -> Option<u32> {
        let (_, tree) = self.by_root.iter().find(|(element, _)| *element == root)?;
        Some(*tree)
    }
}

/// The rules of one anchor. The first node is the anchor itself.
#[derive(Debug)]
pub(super) struct Tree {
    pub nodes: Vec<PathNode>,
    pub cells: usize,
    /// The counters, by their scope, their nodes and whether they are cited. Rules share them.
    pub counters: BTreeMap<(usize, Vec<usize>, bool), Slot>,
    /// The rules that judge every element of the document.
    pub everywhere: Vec<Arc<Compiled>>,
    /// Whether a rule needs the length of an element's markup.
    pub measures_markup: bool,
    /// Whether the chosen profile is written for this root.
    pub has_profile: bool,
    /// The rules of this root that are not known, in words.
    pub gaps: Vec<String>,
}

/// The elements or attributes that one path reaches.
#[derive(Debug, Default)]
pub(super) struct PathNode {
    pub parent: usize,
    pub label: String,
    pub elements: Vec<Edge>,
    pub attributes: Vec<Edge>,
    /// The children under a wildcard, which are known by their names alone.
    pub foreign: Vec<(Name, Edge)>,
    /// Whether it is such a child.
    pub is_foreign: bool,
    /// Whether a cell starts afresh with each of its elements, or a step counts their children.
    pub is_scope: bool,
    /// Run when it starts.
    pub counters: Vec<Slot>,
    /// Run on its value.
    pub readers: Vec<Arc<Reader>>,
    /// Run when it ends.
    pub rules: Vec<Arc<Compiled>>,
    /// The rules that need a memory, which are also run then.
    pub recalls: Vec<Arc<Compiled>>,
    /// If it is a record, where the parts of its key are kept.
    pub key: Vec<Slot>,
    /// If it is a bank statement, where its ledger is kept.
    pub ledger: Option<Slot>,
}

#[derive(Debug)]
pub(super) struct Edge {
    pub local: CompactString,
    pub qualifier: Qualifier,
    pub index: Option<u64>,
    pub node: usize,
}

/// What a step says of an attribute's namespace.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Qualifier {
    None,
    Xml,
    Other,
}

impl Qualifier {
    pub(super) fn of(prefix: &str) -> Self {
        match prefix {
            "" => Self::None,
            "xml" => Self::Xml,
            _ => Self::Other,
        }
    }
}

/// A cell, which starts afresh with each element of the node `scope`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Slot {
    pub cell: usize,
    pub scope: usize,
    /// Whether a finding would point at the node that the cell took note of.
    pub is_cited: bool,
}

/// An operand without its paths, which says what to take from a value.
pub(super) type Projection = Operand<(), ()>;

#[derive(Debug)]
pub(super) struct Reader {
    pub slot: Slot,
    pub operand: Projection,
    pub action: Action,
}

#[derive(Debug)]
pub(super) enum Action {
    Keep,
    /// Keeps the latest value, and not the first.
    Replace,
    Add,
    /// Enters the value in a statement's ledger.
    Post(Field),
    /// Counts the values that pass, and if it is required keeps the first that does not.
    Filter {
        predicate: Predicate,
        is_required: bool,
    },
}

#[derive(Debug)]
pub(super) enum Predicate {
    Listed {
        values: Vec<String>,
        domain: Domain,
        wanted: bool,
    },
    /// A pattern that does not compile matches nothing.
    Matches(Option<Pattern>),
    Passes(Check),
}

#[derive(Debug)]
pub(super) struct Compiled {
    pub id: String,
    pub severity: Severity,
    pub message: String,
    /// The code set that it checks against, if any.
    pub code_set: Option<String>,
    /// A counter or filter that something must have passed for the rule to be broken.
    pub guard: Option<Slot>,
    /// A test that nearly always shows the rule to hold, for less than judging it costs.
    pub shortcut: Option<Shortcut>,
    pub when: Condition<Vec<Query>>,
    pub require: Condition<Vec<Query>>,
    /// What it requires instead, if that needs a memory.
    pub recall: Option<Box<Recalled>>,
}

/// What shows that a rule holds, whatever its condition says.
#[derive(Clone, Copy, Debug)]
pub(super) enum Shortcut {
    /// The context's own value passes this check.
    Passes(Check),
    /// This counter has counted something.
    Present(Slot),
    /// This ledger has found nothing wrong with this total.
    Reconciles(Slot, Total),
}

impl Compiled {
    fn is_plain(&self) -> bool {
        let mut queries = self.when.tests().iter().chain(self.require.tests());
        queries.all(|query| matches!(query, Query::Own(..) | Query::Filled | Query::InCodeSet(_)))
    }
}

/// A test, in terms of cells.
#[derive(Debug)]
pub(super) enum Query {
    Present(Slot, String),
    Absent(Slot, String),
    Filled,
    /// The slot of a filter, and what passes it in words.
    Filtered(Slot, String),
    /// Of the context's own value, which is at hand when the rule is judged.
    Own(Projection, Predicate),
    Compare(Side, Relation, Side, Domain),
    InCodeSet(String),
    Reconciles(Slot, Total),
    /// Stands for a test that cells cannot settle.
    Recalled,
    Prolog(Prolog),
}

#[derive(Debug)]
pub(super) struct Side {
    pub operand: Operand,
    /// `None` for a constant.
    pub slot: Option<Slot>,
}

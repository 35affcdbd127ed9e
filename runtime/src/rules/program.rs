//! Rules compiled to trees of paths, so that an element finds its work without a search.

use compact_str::CompactString;
use rustc_hash::FxHashMap;

use super::{Check, Condition, Domain, Operand, Path, Prolog, Relation, Rule, Step, Test, split};
use crate::Severity;
use crate::datatype::Pattern;
use crate::plan::{ElementDecl, ElementIndex, TypeIndex};

/// The rules of a plan.
#[derive(Debug, Default)]
pub struct Program {
    trees: Vec<Tree>,
    /// For each of the plan's types, the tree of its elements.
    by_type: Vec<Option<u32>>,
    by_root: Vec<(ElementIndex, u32)>,
    /// For each of the plan's elements, a number for its local name if a path has that name.
    symbols: Vec<Option<u32>>,
}

impl Program {
    /// Gives the elements of a type these rules. None is inherited.
    pub fn set_type(&mut self, ty: TypeIndex, tree: Tree) {
        let ty = ty.0 as usize;
        self.by_type.resize(self.by_type.len().max(ty + 1), None);
        self.by_type[ty] = Some(self.trees.len() as u32);
        self.trees.push(tree);
    }

    /// Gives the documents with this root these rules.
    pub fn set_root(&mut self, root: ElementIndex, tree: Tree) {
        self.by_root.push((root, self.trees.len() as u32));
        self.trees.push(tree);
    }

    /// Numbers the names in the paths, so that no element is matched by its name.
    pub(crate) fn resolve(&mut self, elements: &[ElementDecl]) {
        let mut symbols = FxHashMap::default();
        let nodes = self.trees.iter_mut().flat_map(|tree| &mut tree.nodes);
        for edge in nodes.flat_map(|node| &mut node.elements) {
            let next = symbols.len() as u32;
            edge.symbol = *symbols.entry(edge.local.clone()).or_insert(next);
        }
        let symbol = |element: &ElementDecl| symbols.get(element.name.local()).copied();
        self.symbols = elements.iter().map(symbol).collect();
    }

    #[inline]
    pub(super) fn symbol(&self, element: ElementIndex) -> Option<u32> {
        *self.symbols.get(element.0 as usize)?
    }

    #[inline]
    pub(super) fn of_type(&self, ty: TypeIndex) -> Option<&Tree> {
        self.trees
            .get((*self.by_type.get(ty.0 as usize)?)? as usize)
    }

    pub(super) fn of_root(&self, root: ElementIndex) -> Option<&Tree> {
        let (_, tree) = self.by_root.iter().find(|(element, _)| *element == root)?;
        self.trees.get(*tree as usize)
    }
}

/// The rules of one anchor. Node 0 is the anchor itself.
#[derive(Debug)]
pub struct Tree {
    pub(super) nodes: Vec<Node>,
    pub(super) cells: usize,
}

/// The elements or attributes that one path reaches.
#[derive(Debug, Default)]
pub(super) struct Node {
    pub number: usize,
    pub parent: usize,
    pub label: String,
    pub elements: Vec<Edge>,
    pub attributes: Vec<Edge>,
    /// Run when it starts.
    pub counters: Vec<Slot>,
    /// Run on its value.
    pub readers: Vec<Reader>,
    /// Run when it ends.
    pub rules: Vec<Compiled>,
    /// If it is a record, where the parts of its key are kept.
    pub key: Vec<Slot>,
}

#[derive(Debug)]
pub(super) struct Edge {
    pub local: CompactString,
    pub symbol: u32,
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
    fn of(prefix: &str) -> Self {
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

#[derive(Debug)]
pub(super) struct Reader {
    pub slot: Slot,
    pub operand: Operand<()>,
    pub action: Action,
}

#[derive(Debug)]
pub(super) enum Action {
    Keep,
    Add,
    /// Counts the values that pass.
    Filter(Predicate),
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
    pub when: Condition<Vec<Query>>,
    pub require: Condition<Vec<Query>>,
}

/// A test, in terms of cells.
#[derive(Debug)]
pub(super) enum Query {
    Present(Slot, String),
    Absent(Slot, String),
    /// With what passes, for a message.
    Filtered(Slot, String),
    Compare(Side, Relation, Side, Domain),
    Prolog(Prolog),
}

#[derive(Debug)]
pub(super) struct Side {
    pub operand: Operand<String>,
    /// `None` for a constant.
    pub slot: Option<Slot>,
}

/// Where the paths of a test start, and whether findings cite it.
#[derive(Clone, Copy)]
struct Origin {
    context: usize,
    is_required: bool,
}

impl Default for Tree {
    fn default() -> Self {
        Self {
            nodes: vec![Node::default()],
            cells: 0,
        }
    }
}

impl Tree {
    /// Adds a rule whose paths the generator has checked.
    pub fn add_rule<S: AsRef<str>, T: AsRef<[Test<S>]>>(&mut self, rule: &Rule<S, T>) {
        let (_, context) = self.walk(0, rule.context.as_ref());
        let mut compile = |condition: &Condition<T>, is_required| {
            let origin = Origin {
                context,
                is_required,
            };
            let tests = condition.tests().as_ref().iter();
            condition.with(tests.map(|test| self.query(origin, test)).collect())
        };
        let compiled = Compiled {
            id: rule.id.as_ref().to_owned(),
            severity: rule.severity,
            message: rule.message.as_ref().to_owned(),
            when: compile(&rule.when, false),
            require: compile(&rule.require, true),
        };
        self.nodes[context].rules.push(compiled);
    }

    /// Makes records of the elements at `context`. `key` is a list of paths made by
    /// [`join`](super::join).
    pub fn add_record(&mut self, context: &str, key: &str) {
        let (_, context) = self.walk(0, context);
        let origin = Origin {
            context,
            is_required: false,
        };
        let parts = split(key).map(|path| self.read(origin, &Operand::Value(path), Action::Keep));
        self.nodes[context].key = parts.collect();
    }

    fn query<S: AsRef<str>>(&mut self, origin: Origin, test: &Test<S>) -> Query {
        let (operand, predicate) = match test {
            Test::Prolog(property) => return Query::Prolog(*property),
            Test::Present(path) => {
                return Query::Present(self.count(origin, path.as_ref()), path.as_ref().into());
            }
            Test::Absent(path) => {
                return Query::Absent(self.count(origin, path.as_ref()), path.as_ref().into());
            }
            Test::Compare(left, relation, right, domain) => {
                let (left, right) = (self.side(origin, left), self.side(origin, right));
                return Query::Compare(left, *relation, right, *domain);
            }
            Test::In(operand, values, domain) | Test::NotIn(operand, values, domain) => {
                let listed = Predicate::Listed {
                    values: split(values.as_ref()).collect(),
                    domain: *domain,
                    wanted: matches!(test, Test::In(..)),
                };
                (operand, listed)
            }
            Test::Matches(operand, pattern) => {
                let pattern = Pattern::new(&[pattern.as_ref()]).ok();
                (operand, Predicate::Matches(pattern))
            }
            Test::Passes(operand, check) => (operand, Predicate::Passes(*check)),
        };
        let expected = predicate.expected();
        Query::Filtered(
            self.read(origin, operand, Action::Filter(predicate)),
            expected,
        )
    }

    fn side<S: AsRef<str>>(&mut self, origin: Origin, operand: &Operand<S>) -> Side {
        let text = operand.text().as_ref();
        let slot = match operand {
            Operand::Literal(_) => None,
            Operand::Count(_) => Some(self.count(origin, text)),
            Operand::Sum(_) => Some(self.sum(origin, text)),
            _ => Some(self.read(origin, operand, Action::Keep)),
        };
        let operand = operand.with(text.to_owned());
        Side { operand, slot }
    }

    fn count(&mut self, origin: Origin, paths: &str) -> Slot {
        let (slot, nodes) = self.slot(origin, paths);
        for node in nodes {
            self.nodes[node].counters.push(slot);
        }
        slot
    }

    fn sum(&mut self, origin: Origin, paths: &str) -> Slot {
        let (slot, nodes) = self.slot(origin, paths);
        for node in nodes {
            self.nodes[node].readers.push(Reader {
                slot,
                operand: Operand::Sum(()),
                action: Action::Add,
            });
        }
        slot
    }

    fn read<S: AsRef<str>>(
        &mut self,
        origin: Origin,
        operand: &Operand<S>,
        action: Action,
    ) -> Slot {
        let (slot, nodes) = self.slot(origin, operand.text().as_ref());
        self.nodes[nodes[0]].readers.push(Reader {
            slot,
            operand: operand.with(()),
            action,
        });
        slot
    }

    /// A new cell for a list of paths, and the nodes that they reach, at least one.
    fn slot(&mut self, origin: Origin, paths: &str) -> (Slot, Vec<usize>) {
        let walks = split(paths).map(|path| self.walk(origin.context, &path));
        let (scopes, nodes): (Vec<_>, Vec<_>) = walks.unzip();
        let slot = Slot {
            cell: self.cells,
            scope: scopes[0],
            is_cited: origin.is_required && scopes[0] == origin.context,
        };
        self.cells += 1;
        (slot, nodes)
    }

    /// The highest node on a path, and its last.
    fn walk(&mut self, from: usize, path: &str) -> (usize, usize) {
        let path = Path::parse(path).unwrap_or_default();
        let top = (0..path.up).fold(from, |node, _| self.nodes[node].parent);
        let last = (path.steps.iter()).fold(top, |node, step| self.child(node, step));
        (top, last)
    }

    fn child(&mut self, parent: usize, step: &Step) -> usize {
        let node = self.nodes.len();
        let (edges, name) = match step.attribute() {
            Some(name) => (&mut self.nodes[parent].attributes, name),
            None => (&mut self.nodes[parent].elements, step.name.as_str()),
        };
        let (prefix, local) = name.split_once(':').unwrap_or(("", name));
        let (qualifier, index) = (Qualifier::of(prefix), step.index);
        let same = |it: &&Edge| it.local == local && (it.qualifier, it.index) == (qualifier, index);
        if let Some(edge) = edges.iter().find(same) {
            return edge.node;
        }
        edges.push(Edge {
            local: local.into(),
            symbol: 0,
            qualifier,
            index,
            node,
        });
        self.nodes.push(Node {
            number: node,
            parent,
            label: step.name.replace("*:", ""),
            ..Node::default()
        });
        node
    }
}

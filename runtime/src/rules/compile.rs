//! Adds rules to a tree.

use std::collections::BTreeMap;
use std::slice::from_ref;
use std::sync::Arc;

use super::program::{
    Action, Compiled, Edge, PathNode, Predicate, Qualifier, Query, Reader, Shortcut, Side, Slot,
    Tree,
};
use super::recall::Recalled;
use super::statement::fields;
use super::{Condition, EVERY_ELEMENT, Operand, Path, Rule, Step, Test, Total};
use crate::Name;
use crate::datatype::Pattern;

/// Where the paths of a test start, and whether findings cite it.
#[derive(Clone, Copy)]
struct Origin {
    context: usize,
    is_required: bool,
}

impl Default for Tree {
    fn default() -> Self {
        Self {
            nodes: vec![PathNode::default()],
            cells: 0,
            counters: BTreeMap::new(),
            everywhere: Vec::new(),
            measures_markup: false,
            has_profile: false,
            gaps: Vec::new(),
        }
    }
}

impl Tree {
    /// Adds a rule whose paths the generator has checked.
    pub fn add_rule(&mut self, rule: &Rule) {
        if rule.context == EVERY_ELEMENT {
            let compiled = self.compile(rule, 0);
            self.everywhere.push(compiled);
        } else {
            let (_, context) = self.walk(0, &rule.context);
            let compiled = self.compile(rule, context);
            let node = &mut self.nodes[context];
            match compiled.recall {
                Some(_) => node.recalls.push(compiled),
                None => node.rules.push(compiled),
            }
        }
    }

    /// Makes records of the elements at `context`. `key` has the paths to the key's parts.
    pub fn add_record(&mut self, context: &str, key: &[String]) {
        let (_, context) = self.walk(0, context);
        let origin = Origin {
            context,
            is_required: false,
        };
        let parts = key.iter().cloned().map(Operand::Value);
        let parts = parts.map(|part| self.read(origin, &part, Action::Keep));
        self.nodes[context].key = parts.collect();
    }

    fn compile(&mut self, rule: &Rule, context: usize) -> Arc<Compiled> {
        let recall = self.recall(rule, context);
        let mut queries = |condition: &Condition<Vec<Test>>, is_required| {
            let origin = Origin {
                context,
                is_required,
            };
            let tests = condition.tests().iter();
            condition.with(tests.map(|test| self.query(origin, test)).collect())
        };
        let (when, require) = (queries(&rule.when, false), queries(&rule.require, true));
        Arc::new(Compiled {
            id: rule.id.clone(),
            severity: rule.severity,
            message: rule.message.clone(),
            code_set: rule.code_set().map(str::to_owned),
            guard: guard(&when, &require, context),
            shortcut: shortcut(&require),
            when,
            require,
            recall,
        })
    }

    fn recall(&mut self, rule: &Rule, context: usize) -> Option<Box<Recalled>> {
        let [Test::Recalls(recall)] = &rule.require.tests()[..] else {
            return None;
        };
        let origin = Origin {
            context,
            is_required: true,
        };
        let values = recall.paths().cloned().map(Operand::Value);
        let slots = values.map(|value| self.read(origin, &value, Action::Keep));
        let (recall, slots) = (recall.clone(), slots.collect());
        Some(Box::new(Recalled { recall, slots }))
    }

    fn query(&mut self, origin: Origin, test: &Test) -> Query {
        let (operand, predicate) = match test {
            Test::Prolog(property) => return Query::Prolog(*property),
            Test::Filled => return Query::Filled,
            Test::Recalls(_) => return Query::Recalled,
            Test::InCodeSet(name) => return Query::InCodeSet(name.clone()),
            Test::Reconciles(total) => {
                return Query::Reconciles(self.ledger(origin.context, *total), *total);
            }
            Test::Present(path) => {
                // What is missing cannot be cited.
                let origin = Origin {
                    is_required: false,
                    ..origin
                };
                return Query::Present(self.count(origin, from_ref(path)), path.clone());
            }
            Test::Absent(path) => {
                return Query::Absent(self.count(origin, from_ref(path)), path.clone());
            }
            Test::Compare(left, relation, right, domain) => {
                let (left, right) = (self.side(origin, left), self.side(origin, right));
                return Query::Compare(left, *relation, right, *domain);
            }
            Test::In(operand, values, domain) | Test::NotIn(operand, values, domain) => {
                let listed = Predicate::Listed {
                    values: values.clone(),
                    domain: *domain,
                    wanted: matches!(test, Test::In(..)),
                };
                (operand, listed)
            }
            Test::Matches(operand, pattern) => {
                let pattern = Pattern::new(&[pattern.as_str()]).ok();
                (operand, Predicate::Matches(pattern))
            }
            Test::Passes(operand, check) => (operand, Predicate::Passes(*check)),
        };
        if test.is_plain() {
            return Query::Own(operand.map(|_| (), |_| ()), predicate);
        }
        let (expected, is_required) = (predicate.expected(), origin.is_required);
        let action = Action::Filter {
            predicate,
            is_required,
        };
        Query::Filtered(self.read(origin, operand, action), expected)
    }

    fn side(&mut self, origin: Origin, operand: &Operand) -> Side {
        let slot = match operand {
            Operand::Literal(_) => None,
            Operand::MarkupLength => {
                self.measures_markup = true;
                Some(self.slot(origin, &[]).0)
            }
            Operand::Count(paths) => Some(self.count(origin, paths)),
            Operand::Sum(paths) => Some(self.gather(origin, paths, || Action::Add)),
            Operand::Last(paths) => Some(self.gather(origin, paths, || Action::Replace)),
            _ => Some(self.read(origin, operand, Action::Keep)),
        };
        let operand = operand.clone();
        Side { operand, slot }
    }

    fn count(&mut self, origin: Origin, paths: &[String]) -> Slot {
        let (slot, nodes) = self.slot(origin, paths);
        let key = (slot.scope, nodes.clone(), slot.is_cited);
        if let Some(shared) = self.counters.get(&key) {
            return *shared;
        }
        for node in nodes {
            self.nodes[node].counters.push(slot);
        }
        self.counters.insert(key, slot);
        slot
    }

    /// One cell for the values at several paths.
    fn gather(&mut self, origin: Origin, paths: &[String], action: fn() -> Action) -> Slot {
        let (slot, nodes) = self.slot(origin, paths);
        for node in nodes {
            self.nodes[node].readers.push(Arc::new(Reader {
                slot,
                operand: Operand::Value(()),
                action: action(),
            }));
        }
        slot
    }

    fn read(&mut self, origin: Origin, operand: &Operand, action: Action) -> Slot {
        let (slot, nodes) = self.slot(origin, operand.paths());
        if let Some(node) = nodes.first() {
            self.nodes[*node].readers.push(Arc::new(Reader {
                slot,
                operand: operand.map(|_| (), |_| ()),
                action,
            }));
        }
        slot
    }

    /// The ledger of the statement that a total belongs to. All its totals share one.
    fn ledger(&mut self, context: usize, total: Total) -> Slot {
        let statement = (total.path().iter()).fold(context, |node, _| self.nodes[node].parent);
        if let Some(slot) = self.nodes[statement].ledger {
            return slot;
        }
        // The cell lives as long as the message, whose header says which page this is.
        let message = Origin {
            context: self.nodes[statement].parent,
            is_required: false,
        };
        let (slot, _) = self.slot(message, &[]);
        for (path, field) in fields() {
            let (_, node) = self.walk(statement, &path);
            self.nodes[node].readers.push(Arc::new(Reader {
                slot,
                operand: Operand::Value(()),
                action: Action::Post(field),
            }));
        }
        self.nodes[statement].ledger = Some(slot);
        slot
    }

    /// A new cell for a list of paths, and the nodes that they reach.
    fn slot(&mut self, origin: Origin, paths: &[String]) -> (Slot, Vec<usize>) {
        let walks = paths.iter().map(|path| self.walk(origin.context, path));
        let (scopes, nodes): (Vec<_>, Vec<_>) = walks.unzip();
        let scope = scopes.first().copied().unwrap_or(origin.context);
        let slot = Slot {
            cell: self.cells,
            scope,
            is_cited: origin.is_required && scope == origin.context,
        };
        self.cells += 1;
        self.nodes[scope].is_scope = true;
        (slot, nodes)
    }

    /// The highest node on a path, and its last.
    fn walk(&mut self, from: usize, path: &str) -> (usize, usize) {
        let path = Path::parse(path).unwrap_or_default();
        let top = (0..path.up).fold(from, |node, _| self.nodes[node].parent);
        let last = (path.steps.iter()).fold(top, |node, step| self.child(node, step));
        (top, last)
    }

    fn foreign_child(&mut self, parent: usize, name: Name, index: Option<u64>) -> usize {
        let mut known = self.nodes[parent].foreign.iter();
        if let Some((_, edge)) = known.find(|(it, edge)| *it == name && edge.index == index) {
            return edge.node;
        }
        let node = self.nodes.len();
        self.nodes.push(PathNode {
            parent,
            label: name.local().to_owned(),
            is_foreign: true,
            ..PathNode::default()
        });
        let edge = Edge {
            local: name.local().into(),
            qualifier: Qualifier::Other,
            index,
            node,
        };
        self.nodes[parent].foreign.push((name, edge));
        node
    }

    fn child(&mut self, parent: usize, step: &Step) -> usize {
        self.nodes[parent].is_scope |= step.index.is_some();
        if let Some((namespace, local)) = step.foreign() {
            return self.foreign_child(parent, Name::new(namespace, local), step.index);
        }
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
            qualifier,
            index,
            node,
        });
        self.nodes.push(PathNode {
            parent,
            label: step.name.replace("*:", ""),
            ..PathNode::default()
        });
        node
    }
}

/// A cell that something must have passed for a rule to be broken. One of the context itself is
/// best, since what stands further up is the same for every record.
fn guard(
    when: &Condition<Vec<Query>>,
    require: &Condition<Vec<Query>>,
    context: usize,
) -> Option<Slot> {
    let mut slots = Vec::new();
    if let Condition::All(queries) = when {
        slots.extend(queries.iter().filter_map(|query| match query {
            Query::Present(slot, _) | Query::Filtered(slot, _) => Some(*slot),
            _ => None,
        }));
    }
    // Each of these fails whenever the requirement does.
    if let Condition::Any(queries) = require {
        slots.extend(queries.iter().filter_map(absent));
    } else if let [query] = &require.tests()[..] {
        slots.extend(absent(query));
    }
    slots.into_iter().min_by_key(|slot| slot.scope != context)
}

/// A test that is enough for a requirement.
fn shortcut(require: &Condition<Vec<Query>>) -> Option<Shortcut> {
    let enough = match (require, &require.tests()[..]) {
        (Condition::Any(_), [first, ..]) | (_, [first]) => first,
        _ => return None,
    };
    match *enough {
        Query::Own(Operand::Value(()), Predicate::Passes(check)) => Some(Shortcut::Passes(check)),
        Query::Present(slot, _) => Some(Shortcut::Present(slot)),
        Query::Reconciles(slot, total) => Some(Shortcut::Reconciles(slot, total)),
        _ => None,
    }
}

fn absent(query: &Query) -> Option<Slot> {
    match query {
        Query::Absent(slot, _) => Some(*slot),
        _ => None,
    }
}

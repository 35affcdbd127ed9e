//! Adds rules to a tree.

use super::program::{
    Action, Compiled, Edge, Node, Predicate, Qualifier, Query, Reader, Side, Slot, Tree,
};
use super::{Condition, Operand, Path, Rule, Step, Test, split};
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
        if operand.text().as_ref() == "." {
            return Query::Own(operand.with(()), predicate);
        }
        let (expected, is_required) = (predicate.expected(), origin.is_required);
        let action = Action::Filter {
            predicate,
            is_required,
        };
        Query::Filtered(self.read(origin, operand, action), expected)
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

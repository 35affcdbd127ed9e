//! `xs:unique`, `xs:key` and `xs:keyref`, holding only the keys.

use std::collections::{HashMap, HashSet};

use compact_str::CompactString;

use super::{Frame, Holds, Lexical, Observed};
use crate::datatype::{Builtin, Datatype, Value};
use crate::plan::{Identity, IdentityKind, NameTest, Path, Plan};
use crate::violation::quoted;
use crate::xml::{NamespaceId, Prefixes};
use crate::{Code, Position, Violation};

type Key = Box<[Value]>;

#[derive(Default)]
pub(super) struct Identities<'p> {
    scopes: Vec<Scope<'p>>,
    targets: Vec<Target>,
    /// Fields whose element is open: its depth, the target and the field.
    awaited: Vec<(usize, usize, usize)>,
    violations: Vec<Violation>,
}

/// One constraint on one open element.
struct Scope<'p> {
    identity: &'p Identity,
    depth: usize,
    keys: HashSet<Key>,
    /// For a keyref: its references, and the keys that closed scopes have offered.
    references: Vec<(Key, String, Position)>,
    offered: HashMap<Key, Offer>,
}

#[derive(Clone, Copy, PartialEq)]
enum Offer {
    /// By a scope at this depth.
    From(usize),
    /// By two scopes of which neither contains the other, so that it identifies nothing.
    Conflict,
}

/// An open element that a selector matched.
struct Target {
    scope: usize,
    depth: usize,
    fields: Vec<Field>,
}

#[derive(Clone)]
enum Field {
    Absent,
    Present(Value, CompactString),
    /// Nil, or already the subject of an error.
    Void,
}

impl<'p> Identities<'p> {
    #[inline]
    pub fn is_active(&self) -> bool {
        !self.scopes.is_empty()
    }

    pub fn take_violations(&mut self) -> Vec<Violation> {
        std::mem::take(&mut self.violations)
    }

    pub fn start(&mut self, observed: &Observed<'_, 'p>) {
        let (plan, open) = (observed.plan, observed.open);
        let depth = open.len();
        let declared = open.last().and_then(|frame| frame.element).into_iter();
        self.scopes
            .extend(declared.flat_map(|e| &e.identities).map(|identity| Scope {
                identity,
                depth,
                keys: HashSet::new(),
                references: Vec::new(),
                offered: HashMap::new(),
            }));
        for (index, scope) in self.scopes.iter().enumerate() {
            if scope
                .identity
                .selector
                .iter()
                .any(|path| reaches(plan, path, &open[scope.depth..]))
            {
                self.targets.push(Target {
                    scope: index,
                    depth,
                    fields: vec![Field::Absent; scope.identity.fields.len()],
                });
            }
        }
        for target in 0..self.targets.len() {
            let identity = self.scopes[self.targets[target].scope].identity;
            let below = &open[self.targets[target].depth..];
            for (field, paths) in identity.fields.iter().enumerate() {
                let reached = paths.iter().filter(|path| reaches(plan, path, below));
                if reached.clone().any(|path| path.attribute.is_none()) {
                    self.awaited.push((depth, target, field));
                }
                let tests = reached.filter_map(|path| path.attribute.as_ref());
                if tests.clone().next().is_none() {
                    continue;
                }
                for (number, attribute) in observed.attributes().enumerate() {
                    if observed.is_unassessed(number) {
                        continue;
                    }
                    if tests
                        .clone()
                        .any(|test| passes(plan, test, attribute.namespace, attribute.local))
                    {
                        let untyped = Datatype::builtin(Builtin::String);
                        let datatype = attribute.declaration.map_or(&untyped, |d| &d.datatype);
                        let text = datatype.normalize(attribute.text);
                        self.fill(target, field, field_of(datatype, &text, attribute.prefixes));
                    }
                }
            }
        }
    }

    pub fn end(&mut self, open: &[Frame], value: Option<&Lexical>) {
        let (depth, Some(frame)) = (open.len(), open.last()) else {
            return;
        };
        while let Some((_, target, field)) = self.awaited.pop_if(|awaited| awaited.0 == depth) {
            let identity = self.scopes[self.targets[target].scope].identity;
            let is_simple =
                frame.holds == Holds::Value || frame.ty.is_some_and(|ty| ty.datatype().is_some());
            if !is_simple {
                self.complain(
                    Code::KeyField,
                    identity,
                    "has a field that is not a simple value",
                );
            } else if identity.kind == IdentityKind::Key
                && frame.element.is_some_and(|e| e.nillable)
            {
                self.complain(Code::KeyField, identity, "has a field that is nillable");
            }
            self.fill(
                target,
                field,
                value.map_or(Field::Void, |v| field_of(v.datatype, &v.text, v.prefixes)),
            );
        }
        while let Some(target) = self.targets.pop_if(|target| target.depth == depth) {
            self.enter(target, frame.position);
        }
        if self.scopes.last().is_some_and(|scope| scope.depth == depth) {
            self.close_scopes(depth);
        }
    }

    fn fill(&mut self, target: usize, field: usize, value: Field) {
        let target = &mut self.targets[target];
        if !matches!(
            std::mem::replace(&mut target.fields[field], value),
            Field::Absent
        ) {
            target.fields[field] = Field::Void;
            let identity = self.scopes[target.scope].identity;
            self.complain(
                Code::KeyField,
                identity,
                "has a field that matches more than once",
            );
        }
    }

    /// Enters a finished target in its scope's table.
    fn enter(&mut self, target: Target, position: Position) {
        let scope = &mut self.scopes[target.scope];
        let identity = scope.identity;
        let mut texts = Vec::with_capacity(target.fields.len());
        let mut key = Vec::with_capacity(target.fields.len());
        for field in target.fields {
            match field {
                Field::Present(value, text) => {
                    key.push(value);
                    texts.push(text);
                }
                Field::Absent if identity.kind == IdentityKind::Key => {
                    return self.complain(Code::KeyField, identity, "lacks one of its fields");
                }
                Field::Absent | Field::Void => return,
            }
        }
        let found = || {
            texts
                .iter()
                .map(|text| quoted(text))
                .collect::<Vec<_>>()
                .join(", ")
        };
        if matches!(identity.kind, IdentityKind::KeyRef(_)) {
            scope.references.push((key.into(), found(), position));
        } else if !scope.keys.insert(key.into()) {
            let expected = format!("a value that is unique under {}", identity.name.local());
            self.violations.push(Violation::mismatch(
                Code::Duplicate,
                "repeated key",
                found(),
                expected,
            ));
        }
    }

    fn close_scopes(&mut self, depth: usize) {
        let first = self.scopes.partition_point(|scope| scope.depth < depth);
        for closing in first..self.scopes.len() {
            let keys = std::mem::take(&mut self.scopes[closing].keys);
            let name = &self.scopes[closing].identity.name;
            let refers = |scope: &&mut Scope| matches!(&scope.identity.kind, IdentityKind::KeyRef(key) if key == name);
            for keyref in self.scopes.iter_mut().filter(refers) {
                for key in &keys {
                    let offer = match keyref.offered.get(key) {
                        Some(Offer::From(deeper)) if *deeper > depth => Offer::From(depth),
                        Some(_) if depth > keyref.depth => Offer::Conflict,
                        _ => Offer::From(depth),
                    };
                    keyref.offered.insert(key.clone(), offer);
                }
            }
        }
        for scope in self.scopes.drain(first..) {
            let IdentityKind::KeyRef(refer) = &scope.identity.kind else {
                continue;
            };
            for (key, found, position) in scope.references {
                if !matches!(scope.offered.get(&key), Some(Offer::From(_))) {
                    let problem =
                        format!("dangling reference under {}", scope.identity.name.local());
                    let expected = format!("a value of {}", refer.local());
                    let mut violation =
                        Violation::mismatch(Code::DanglingReference, &problem, found, expected);
                    violation.position = Some(position);
                    self.violations.push(violation);
                }
            }
        }
    }

    fn complain(&mut self, code: Code, identity: &Identity, problem: &str) {
        let message = format!(
            "the identity constraint {} {problem}",
            identity.name.local()
        );
        self.violations.push(Violation::new(code, message));
    }
}

fn field_of(datatype: &Datatype, text: &str, prefixes: &dyn Prefixes) -> Field {
    let value = datatype.value(text, prefixes);
    value.map_or(Field::Void, |value| Field::Present(value, text.into()))
}

/// Whether the element steps of a path lead through `below`, the open elements under its context.
fn reaches(plan: &Plan, path: &Path, below: &[Frame]) -> bool {
    let fits =
        path.steps.len() == below.len() || (path.descendant && path.steps.len() < below.len());
    let mut steps = path.steps.iter().rev().zip(below.iter().rev());
    fits && steps.all(|(test, frame)| passes(plan, test, frame.namespace, frame.local()))
}

fn passes(plan: &Plan, test: &NameTest, namespace: NamespaceId, local: &str) -> bool {
    match test {
        NameTest::Any => true,
        NameTest::Namespace(uri) => plan.uri(namespace) == Some(uri),
        NameTest::Name(name) => {
            name.local() == local && plan.uri(namespace) == Some(name.namespace())
        }
    }
}

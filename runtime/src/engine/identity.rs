//! `xs:unique`, `xs:key` and `xs:keyref`, holding only the keys.

use compact_str::CompactString;

use super::key_scope::{Key, KeyScope};
use super::key_table::KeySet;
use super::{Frame, Holds, Lexical, Observed};
use crate::datatype::key::NEXT_FIELD;
use crate::datatype::{Builtin, Datatype, Value};
use crate::plan::{Identity, IdentityKind, NameTest, Path, Plan};
use crate::xml::NamespaceId;
use crate::{Code, Position, Violation};

#[derive(Default)]
pub(super) struct Identities<'p> {
    scopes: Vec<KeyScope<'p>>,
    targets: Vec<Target>,
    /// The fields of all targets, in their order.
    fields: Vec<Field>,
    /// Fields whose element is open: its depth, the target and the field.
    awaited: Vec<(usize, usize, usize)>,
    /// Kept for its buffers.
    key: Key,
    violations: Vec<Violation>,
}

/// An open element that a selector matched.
struct Target {
    scope: usize,
    depth: usize,
    first_field: usize,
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
        let opened = declared.flat_map(|element| &element.identities);
        self.scopes
            .extend(opened.map(|identity| KeyScope::new(identity, depth)));
        for (index, scope) in self.scopes.iter().enumerate() {
            if scope
                .identity
                .selector
                .iter()
                .any(|path| reaches(plan, path, &open[scope.depth..]))
            {
                let first_field = self.fields.len();
                self.targets.push(Target {
                    scope: index,
                    depth,
                    first_field,
                });
                self.fields
                    .resize(first_field + scope.identity.fields.len(), Field::Absent);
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
                        let untyped = Datatype::shared(Builtin::String);
                        let datatype = attribute.declaration.map_or(untyped, |d| &d.datatype);
                        let text = datatype.normalize(attribute.text);
                        let value = datatype.value(&text, attribute.prefixes).ok();
                        self.fill(target, field, field_of(value, &text));
                    }
                }
            }
        }
    }

    /// `listed` is how many errors are listed. One more ends the document.
    pub fn end(&mut self, open: &[Frame], value: Option<&Lexical>, listed: usize) {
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
                value.map_or(Field::Void, |it| {
                    field_of(it.datatype.value_of(&it.text, it.prefixes), &it.text)
                }),
            );
        }
        while let Some(target) = self.targets.pop_if(|target| target.depth == depth) {
            self.enter(&target, frame.position);
            self.fields.truncate(target.first_field);
        }
        if self.scopes.last().is_some_and(|scope| scope.depth == depth) {
            self.close_scopes(depth, listed);
        }
    }

    fn fill(&mut self, target: usize, field: usize, value: Field) {
        let target = &self.targets[target];
        let field = &mut self.fields[target.first_field + field];
        if !matches!(std::mem::replace(field, value), Field::Absent) {
            *field = Field::Void;
            let identity = self.scopes[target.scope].identity;
            self.complain(
                Code::KeyField,
                identity,
                "has a field that matches more than once",
            );
        }
    }

    /// Enters a finished target in its scope's table.
    fn enter(&mut self, target: &Target, position: Position) {
        let identity = self.scopes[target.scope].identity;
        let key = &mut self.key;
        key.values.clear();
        key.texts.clear();
        for (number, field) in self.fields[target.first_field..].iter().enumerate() {
            if number > 0 {
                key.values.push(NEXT_FIELD);
                key.texts.push(NEXT_FIELD);
            }
            match field {
                Field::Present(value, text) => {
                    value.write_key(&mut key.values);
                    key.texts.extend_from_slice(text.as_bytes());
                }
                Field::Absent if identity.kind == IdentityKind::Key => {
                    return self.complain(Code::KeyField, identity, "lacks one of its fields");
                }
                Field::Absent | Field::Void => return,
            }
        }
        if !matches!(identity.kind, IdentityKind::KeyRef(_)) {
            if let Some(repeated) = self.scopes[target.scope].add_key(key) {
                self.violations.push(repeated);
            }
            return;
        }
        let own = own_keys(&self.scopes, &self.scopes[target.scope]);
        if own.is_none_or(|keys| keys.get(&key.values).is_none()) {
            self.scopes[target.scope].add_reference(key, position);
        }
    }

    fn close_scopes(&mut self, depth: usize, listed: usize) {
        let first = self.scopes.partition_point(|scope| scope.depth < depth);
        let (outer, closing) = self.scopes.split_at_mut(first);
        for scope in &*closing {
            for keyref in outer.iter_mut().filter(|it| it.refers_to(scope.identity)) {
                keyref.take_offer(scope);
            }
            let dangling = scope.dangling(own_keys(closing, scope));
            self.violations
                .extend(dangling.take(listed.saturating_add(1)));
        }
        self.scopes.truncate(first);
    }

    fn complain(&mut self, code: Code, identity: &Identity, problem: &str) {
        let message = format!(
            "the identity constraint {} {problem}",
            identity.name.local()
        );
        self.violations.push(Violation::new(code, message));
    }
}

fn field_of(value: Option<Value>, text: &str) -> Field {
    value.map_or(Field::Void, |value| Field::Present(value, text.into()))
}

/// The keys that a keyref refers to on its own element. They win over those from further in.
fn own_keys<'a>(scopes: &'a [KeyScope], keyref: &KeyScope) -> Option<&'a KeySet> {
    let is_own = |it: &&KeyScope| it.depth == keyref.depth && keyref.refers_to(it.identity);
    scopes.iter().find(is_own).map(|scope| &scope.keys)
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

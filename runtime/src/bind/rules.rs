//! Rules as static data. Generated code imports all of this module to state them.

use std::collections::BTreeMap;

use super::table::{Particle, Type, setters};
use crate::Severity;
pub use crate::datatype::Builtin;
use crate::plan::{ElementIndex, TypeIndex};
pub use crate::rules::{Check::*, Domain::*, Operand::*, Prolog::*, Relation::*, Test::*};
use crate::rules::{Condition, Program, Test, Tree};

type Str = &'static str;
type Tests = &'static [Test<Str>];

/// A type or a root element, and the path from there.
#[derive(Clone, Copy)]
pub enum Context {
    Of(&'static Type, Str),
    Root(&'static Particle, Str),
}
pub use Context::*;

/// A rule or a kind of record, in all its contexts.
#[derive(Clone, Copy)]
pub struct Rule {
    contexts: &'static [Context],
    form: crate::rules::Rule<Str, Tests>,
    /// For a record, the paths of its key.
    key: Option<Str>,
}

pub const fn error(id: Str) -> Rule {
    let form = crate::rules::Rule {
        id,
        severity: Severity::Error,
        message: "",
        context: "",
        when: Condition::<Tests>::All(&[]),
        require: Condition::<Tests>::All(&[]),
    };
    Rule {
        contexts: &[],
        form,
        key: None,
    }
}

pub const fn warning(id: Str) -> Rule {
    let mut rule = error(id);
    rule.form.severity = Severity::Warning;
    rule
}

pub const fn record(key: Str) -> Rule {
    Rule {
        key: Some(key),
        ..error("")
    }
}

impl Rule {
    setters! {
        message(text: Str) => form.message = text;
        at(contexts: &'static [Context]) => contexts = contexts;
        when(tests: Tests) => form.when = Condition::All(tests);
        when_any(tests: Tests) => form.when = Condition::Any(tests);
        require(tests: Tests) => form.require = Condition::All(tests);
        require_any(tests: Tests) => form.require = Condition::Any(tests);
    }

    /// Compiles rules for a plan, which has these numbers for the tables.
    pub(super) fn link(
        rules: &[Self],
        type_index: impl Fn(&'static Type) -> Option<TypeIndex>,
        root_index: impl Fn(&'static Particle) -> Option<ElementIndex>,
    ) -> Program {
        let (mut types, mut roots) = (BTreeMap::<_, Tree>::new(), BTreeMap::<_, Tree>::new());
        for rule in rules {
            for place in rule.contexts {
                let (tree, context) = match *place {
                    Of(ty, path) => (
                        type_index(ty).map(|it| types.entry(it.0).or_default()),
                        path,
                    ),
                    Root(root, path) => (
                        root_index(root).map(|it| roots.entry(it.0).or_default()),
                        path,
                    ),
                };
                match (tree, rule.key) {
                    (Some(tree), Some(key)) => tree.add_record(context, key),
                    (Some(tree), None) => tree.add_rule(&crate::rules::Rule {
                        context,
                        ..rule.form
                    }),
                    (None, _) => {}
                }
            }
        }
        let mut program = Program::default();
        for (ty, tree) in types {
            program.set_type(TypeIndex(ty), tree);
        }
        for (root, tree) in roots {
            program.set_root(ElementIndex(root), tree);
        }
        program
    }
}

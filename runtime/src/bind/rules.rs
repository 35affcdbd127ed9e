//! Rules as static data. Generated code imports all of this module to state them.

use super::table::{Particle, Type, setters};
use crate::Severity;
pub use crate::datatype::Builtin;
use crate::plan::{ElementIndex, TypeIndex};
use crate::rules::{Anchor, Condition, Operand, Provision, Rulebook, Test};
pub use crate::rules::{
    Check::*, Domain::*, Operand::*, Prolog::*, Recall::*, Relation::*, Test::*, Total::*,
};

type Str = &'static str;
type List = &'static [Str];
type Tests = &'static [Test<Str, List>];

/// A type or a root element, and the path from there.
#[derive(Clone, Copy)]
pub enum Context {
    Of(&'static Type, Str),
    Root(&'static Particle, Str),
}
pub use Context::*;

/// A rule or another provision, in all its contexts.
#[derive(Clone, Copy)]
pub struct Rule {
    contexts: &'static [Context],
    form: crate::rules::Rule<Str, Tests>,
    kind: Kind,
}

/// The kinds of [`Provision`].
#[derive(Clone, Copy)]
enum Kind {
    Rule,
    Record(List),
    Profile(Str),
    Gap(Str),
}

pub const fn error(id: Str) -> Rule {
    let form = crate::rules::Rule {
        id,
        profile: None,
        severity: Severity::Error,
        message: "",
        context: "",
        when: Condition::<Tests>::All(&[]),
        require: Condition::<Tests>::All(&[]),
    };
    Rule {
        contexts: &[],
        form,
        kind: Kind::Rule,
    }
}

pub const fn warning(id: Str) -> Rule {
    let mut rule = error(id);
    rule.form.severity = Severity::Warning;
    rule
}

pub const fn record(key: List) -> Rule {
    provision(Kind::Record(key))
}

pub const fn profile(name: Str) -> Rule {
    provision(Kind::Profile(name))
}

pub const fn gap(words: Str) -> Rule {
    provision(Kind::Gap(words))
}

const fn provision(kind: Kind) -> Rule {
    Rule { kind, ..error("") }
}

impl Rule {
    setters! {
        message(text: Str) => form.message = text;
        profile(name: Str) => form.profile = Some(name);
        at(contexts: &'static [Context]) => contexts = contexts;
        when(tests: Tests) => form.when = Condition::All(tests);
        when_any(tests: Tests) => form.when = Condition::Any(tests);
        require(tests: Tests) => form.require = Condition::All(tests);
        require_any(tests: Tests) => form.require = Condition::Any(tests);
    }

    /// The rulebook of a plan, which has these numbers for the tables.
    pub(super) fn link(
        rules: &[Self],
        type_index: impl Fn(&'static Type) -> Option<TypeIndex>,
        root_index: impl Fn(&'static Particle) -> Option<ElementIndex>,
    ) -> Rulebook {
        let mut rulebook = Rulebook::default();
        for rule in rules {
            for context in rule.contexts {
                let (anchor, path) = match *context {
                    Of(ty, path) => (type_index(ty).map(Anchor::Type), path),
                    Root(root, path) => (root_index(root).map(Anchor::Root), path),
                };
                if let Some(anchor) = anchor {
                    rulebook.add(anchor, rule.provision(path.to_owned()));
                }
            }
        }
        rulebook
    }

    fn provision(&self, context: String) -> Provision {
        let form = &self.form;
        let condition = |it: &Condition<Tests>| it.with(it.tests().iter().map(test).collect());
        match self.kind {
            Kind::Rule => Provision::Rule(crate::rules::Rule {
                id: form.id.to_owned(),
                profile: form.profile.map(str::to_owned),
                severity: form.severity,
                message: form.message.to_owned(),
                context,
                when: condition(&form.when),
                require: condition(&form.require),
            }),
            Kind::Record(key) => Provision::Record {
                context,
                key: list(&key),
            },
            Kind::Profile(name) => Provision::Profile(name.to_owned()),
            Kind::Gap(words) => Provision::Gap(words.to_owned()),
        }
    }
}

fn test(test: &Test<Str, List>) -> Test {
    let operand = |it: &Operand<Str, List>| it.map(text, list);
    match test {
        Present(path) => Present(text(path)),
        Absent(path) => Absent(text(path)),
        Filled => Filled,
        In(it, values, domain) => In(operand(it), list(values), *domain),
        NotIn(it, values, domain) => NotIn(operand(it), list(values), *domain),
        InCodeSet(name) => InCodeSet(text(name)),
        Matches(it, pattern) => Matches(operand(it), text(pattern)),
        Passes(it, check) => Passes(operand(it), *check),
        Compare(left, relation, right, domain) => {
            Compare(operand(left), *relation, operand(right), *domain)
        }
        Recalls(recall) => Recalls(recall.map(text, list)),
        Reconciles(total) => Reconciles(*total),
        Test::Prolog(property) => Test::Prolog(*property),
    }
}

fn text(text: &Str) -> String {
    (*text).to_owned()
}

fn list(list: &List) -> Vec<String> {
    list.iter().map(text).collect()
}

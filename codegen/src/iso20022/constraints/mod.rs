//! Lowers a model's formal constraints to rules.
//!
//! The metamodel does not say what `[*]` means. Going by the constraints' prose, a rule is
//! judged once for each occurrence that its requirement ranges over, and a condition on the
//! same element speaks of that same occurrence. Where one pass cannot do that, `[*]` means
//! every occurrence in the requirement, and some occurrence in the condition.

mod operand;

use operand::{Route, relative};
use rustc_hash::FxHashMap;
use venetian_runtime::internal::rules::{self as form, Operand, Relation, Step};

use super::library;
use super::model::{
    Clause, Condition, Connector, Constraint, Datatype, Expression, Operator, Shape,
};
use super::problems::Problems;
use crate::graph::{Graph, TypeId};
use crate::rules::{Anchor, Entry, Scope, Test, Typed, Unchecked};
use crate::{Diagnostic, Severity};

/// Adds the constraints of a message's types, once all of those are defined.
/// `ids` has the types by their keys in the dictionary.
pub(super) fn lower(
    graph: &mut Graph,
    dictionary: &library::Scope,
    ids: &FxHashMap<&str, TypeId>,
    message: (TypeId, &[Constraint]),
    problems: &mut Problems,
) {
    let definitions = ids
        .iter()
        .filter_map(|(key, id)| Some((*id, dictionary.definition(key)?.1)));
    let mut owners: Vec<_> = definitions
        .clone()
        .map(|(id, it)| (id, &it.constraints[..]))
        .collect();
    owners.push(message);
    owners.sort_by_key(|(id, _)| *id);
    let datatypes = definitions
        .filter_map(|(id, it)| Some((id, datatype(&it.shape)?)))
        .collect();
    let mut rules = std::mem::take(&mut graph.rules);
    for (owner, constraints) in owners {
        for constraint in constraints {
            let lowering = Lowering {
                graph,
                dictionary,
                datatypes: &datatypes,
                owner,
                constraint,
            };
            let reason = match lowering.entry() {
                Ok(entry) => {
                    rules.entries.push(entry);
                    continue;
                }
                Err(reason) => reason,
            };
            rules.unchecked.push(Unchecked {
                id: constraint.name.trim().to_owned(),
                anchor: Anchor::Type(owner),
                message: prose(constraint),
                reason: reason.as_ref().map(|it| it.message().to_owned()),
            });
            // A misspelt path is worth a word to a model's author, but not to an extract's user.
            let slip = reason.filter(|it| it.severity() == Severity::Warning);
            if let Some(slip) = slip.filter(|_| !dictionary.own().is_extract) {
                problems.add(&constraint.place, slip);
            }
        }
    }
    graph.rules = rules;
}

fn datatype(shape: &Shape) -> Option<&Datatype> {
    match shape {
        Shape::Datatype(datatype) => Some(datatype),
        _ => None,
    }
}

fn prose(constraint: &Constraint) -> String {
    let words: Vec<_> = constraint
        .doc
        .iter()
        .flat_map(|doc| doc.split_whitespace())
        .collect();
    match words.is_empty() {
        true => format!("the constraint {} must hold", constraint.name),
        false => words.join(" ").trim_end_matches('.').to_owned(),
    }
}

struct Lowering<'a> {
    graph: &'a Graph,
    dictionary: &'a library::Scope<'a>,
    datatypes: &'a FxHashMap<TypeId, &'a Datatype>,
    owner: TypeId,
    constraint: &'a Constraint,
}

impl Lowering<'_> {
    /// The error is the reason why it cannot be checked, or `None` for prose.
    fn entry(&self) -> Result<Entry, Option<Diagnostic>> {
        let constraint = self.constraint;
        let (when, must) = match constraint.expression.as_ref().ok_or(None)? {
            Expression::Rule { when, must } => (when.as_ref(), must),
            Expression::Other(_) => {
                return Err(Some(Diagnostic::error("its language is not understood")));
            }
        };
        let entry = |context: &[Step]| {
            let scope = Scope::new(self.graph, Anchor::Type(self.owner), context)?;
            Ok::<_, Diagnostic>(Entry {
                id: constraint.name.trim().to_owned(),
                severity: Some(Severity::Error),
                clause: None,
                message: prose(constraint),
                anchor: scope.anchor,
                context: scope.path(),
                when: match when {
                    Some(when) if !when.conditions.is_empty() => {
                        self.clause(&scope, when, false)?
                    }
                    _ => form::Condition::All(Vec::new()),
                },
                require: self.clause(&scope, must, true)?,
            })
        };
        let each = self.occurrences(must)?;
        let judged_apart = each.iter().find_map(|context| entry(context).ok());
        judged_apart.map_or_else(|| entry(&[]), Ok).map_err(Some)
    }

    /// The repeated elements whose occurrences a requirement could be judged for, deepest first.
    fn occurrences(&self, must: &Clause) -> Result<Vec<Vec<Step>>, Diagnostic> {
        if must.conditions.is_empty() {
            return Err(Diagnostic::error("it requires nothing"));
        }
        let routes = must.conditions.iter().map(|it| self.route(&it.left));
        let routes = routes.collect::<Result<Vec<_>, _>>()?;
        let mut contexts = Vec::new();
        for (condition, route) in must.conditions.iter().zip(&routes) {
            // The presence of `A[*]` is not a statement about each `A`.
            let end = route.steps.len() - usize::from(condition.operator.is_unary());
            let stars = route.stars.iter().filter(|star| **star < end);
            contexts.extend(stars.map(|star| route.steps[..=*star].to_vec()));
        }
        // What lies outside the element would go unchecked when there is none.
        if must.connector == Connector::And {
            contexts.retain(|context| routes.iter().all(|it| it.steps.starts_with(context)));
        }
        contexts.sort_by_key(|context| std::cmp::Reverse(context.len()));
        Ok(contexts)
    }

    fn clause(
        &self,
        scope: &Scope,
        clause: &Clause,
        is_required: bool,
    ) -> Result<form::Condition<Vec<Test>>, Diagnostic> {
        let mut tests = Vec::new();
        for condition in &clause.conditions {
            tests.push(self.test(scope, condition, is_required)?);
        }
        if clause.connector == Connector::Or {
            match one_list(&tests) {
                Some(listed) => tests = vec![listed],
                None => return Ok(form::Condition::Any(tests)),
            }
        }
        // "The type must be X" is not met by leaving the type out.
        for condition in clause.conditions.iter().filter(|_| is_required) {
            let route = self.route(&condition.left)?;
            let names_values = matches!(
                condition.operator,
                Operator::EqualToValue | Operator::WithInList
            );
            if names_values && route.stars.is_empty() {
                let present = presence(scope, &route, true, true)?;
                if !tests.contains(&present) {
                    tests.push(present);
                }
            }
        }
        Ok(form::Condition::All(tests))
    }

    fn test(&self, scope: &Scope, it: &Condition, is_required: bool) -> Result<Test, Diagnostic> {
        use Operator::*;
        let left = self.route(&it.left)?;
        let right = it.right.as_deref().unwrap_or_default().trim();
        match it.operator {
            Presence | Absence => presence(scope, &left, it.operator == Presence, is_required),
            EqualToValue | DifferentFromValue => {
                let operand = left.operand(scope)?;
                let value = self.value(&left, right)?;
                // A condition on a code that this version lacks simply never holds.
                let value = match operand.value(value) {
                    Err(_) if !is_required => value.to_owned(),
                    checked => checked?,
                };
                Ok(operand.listed(&[value], it.operator == EqualToValue))
            }
            WithInList | NotWithInList => {
                let values = self.list(&left, right)?;
                Ok(left
                    .operand(scope)?
                    .listed(&values, it.operator == WithInList))
            }
            EqualToNode | DifferentFromNode => {
                let relation = match it.operator {
                    EqualToNode => Relation::Equal,
                    _ => Relation::Unequal,
                };
                left.operand(scope)?
                    .compare(relation, self.route(right)?.operand(scope)?)
            }
        }
    }
}

fn presence(
    scope: &Scope,
    route: &Route,
    wanted: bool,
    is_required: bool,
) -> Result<Test, Diagnostic> {
    let star = route.free_stars(&scope.path().steps).next_back();
    let Some(star) = star.filter(|_| wanted == is_required) else {
        let path = scope
            .resolve(&relative(scope, &route.steps))?
            .path
            .to_string();
        return Ok(if wanted {
            Test::Present(path)
        } else {
            Test::Absent(path)
        });
    };
    // Every `A` has a `B` if there are as many first `B`s as there are `A`s.
    let mut firsts = route.steps.clone();
    for step in &mut firsts[star + 1..] {
        step.index.get_or_insert(1);
    }
    let count = |steps: &[Step]| Typed::new(scope, Operand::Count(relative(scope, steps)));
    let relation = if wanted {
        Relation::Equal
    } else {
        Relation::Less
    };
    count(&firsts)?.compare(relation, count(&route.steps[..=star])?)
}

/// Alternatives that all give values for one operand, as a single test.
fn one_list(tests: &[Test]) -> Option<Test> {
    let Test::In(operand, _, domain) = tests.first()? else {
        return None;
    };
    let lists = tests.iter().map(|test| match test {
        Test::In(other, values, _) if other == operand => Some(form::split(values)),
        _ => None,
    });
    let values = lists.collect::<Option<Vec<_>>>()?.into_iter().flatten();
    Some(Test::In(operand.clone(), form::join(values), *domain))
}

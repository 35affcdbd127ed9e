//! Lowers a model's formal constraints to rules.
//!
//! The metamodel does not say what `[*]` means. Going by the constraints' prose, a rule is
//! judged once for each occurrence that its requirement ranges over, and a condition on the
//! same element speaks of that same occurrence. Where one pass cannot do that, `[*]` means
//! every occurrence in the requirement, and some occurrence in the condition.

mod operand;

use operand::{Route, relative, shared};
use rustc_hash::FxHashMap;
use venetian_runtime::internal::rules::{self as form, Operand, Relation, Step};

use super::library;
use super::model::{
    Clause, Condition, Connector, Constraint, Datatype, Expression, Operator, Shape,
};
use super::problems::Problems;
use crate::graph::rules::{Anchor, Entry, RuleSet, Test, Unchecked};
use crate::graph::{Graph, TypeId};
use crate::read::rules::{Scope, Typed};
use crate::{Diagnostic, Severity};

/// How many repeated elements are tried as a constraint's context.
const MOST_CONTEXTS: usize = 16;
/// How many of a requirement's alternatives can give a value. Each doubles the rules.
const MOST_VALUED: usize = 4;

type Tests = form::Condition<Vec<Test>>;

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
            // A slip is worth a word to a model's author, but not to an extract's user.
            if let Some(slip) = lowering.add_to(&mut rules)
                && !dictionary.own().is_extract
            {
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
    if words.is_empty() {
        format!("the constraint {} must hold", constraint.name)
    } else {
        words.join(" ").trim_end_matches('.').to_owned()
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
    /// Adds the constraint as rules, or else as unchecked. Gives a warning about what looks like
    /// a slip of the pen.
    fn add_to(&self, rules: &mut RuleSet) -> Option<Diagnostic> {
        let reason = match &self.constraint.expression {
            None => None,
            Some(Expression::Other(_)) => Some(Diagnostic::error("its language is not understood")),
            Some(Expression::Rule { when, must }) => match self.entries(when.as_ref(), must) {
                Ok(entries) => {
                    rules.entries.extend(entries);
                    let mut conditions = when.iter().flat_map(|when| &when.conditions);
                    let slip = conditions.find_map(|it| self.impossible_value(it))?;
                    return Some(self.slip("compares with an impossible value", &slip));
                }
                Err(reason) => Some(reason),
            },
        };
        rules.unchecked.push(Unchecked {
            id: self.id(),
            profile: None,
            is_built_in: false,
            clause: None,
            anchor: Anchor::Type(self.owner),
            message: prose(self.constraint),
            reason: reason.as_ref().map(|it| it.message().to_owned()),
        });
        let slip = reason.filter(|it| it.severity() == Severity::Warning)?;
        Some(self.slip("is not checked", &slip))
    }

    fn id(&self) -> String {
        self.constraint.name.trim().to_owned()
    }

    fn slip(&self, effect: &str, cause: &Diagnostic) -> Diagnostic {
        let text = format!(
            "the constraint `{}` {effect}: {}",
            self.id(),
            cause.message()
        );
        (cause.help().into_iter()).fold(Diagnostic::warning(text), Diagnostic::with_help)
    }

    /// Why a node cannot have the value that a condition compares it with.
    fn impossible_value(&self, condition: &Condition) -> Option<Diagnostic> {
        use Operator::{DifferentFromValue, EqualToValue};
        if !matches!(condition.operator, EqualToValue | DifferentFromValue) {
            return None;
        }
        let scope = Scope::new(self.graph, Anchor::Type(self.owner), &[]).ok()?;
        let left = self.route(&condition.left).ok()?;
        let value = self.value(&left, condition.right.as_deref()?.trim()).ok()?;
        left.operand(&scope).ok()?.value(value).err()
    }

    /// The error says why it cannot be checked, and is a warning if that looks like a slip.
    fn entries(&self, when: Option<&Clause>, must: &Clause) -> Result<Vec<Entry>, Diagnostic> {
        let entries = |context: &[Step]| {
            let scope = Scope::new(self.graph, Anchor::Type(self.owner), context)?;
            let when = match when {
                Some(when) => self.clause(&scope, when, false)?,
                None => Tests::All(Vec::new()),
            };
            let entries = self
                .requirements(&scope, must)?
                .into_iter()
                .map(|require| Entry {
                    id: self.id(),
                    profile: None,
                    severity: Some(Severity::Error),
                    clause: None,
                    message: prose(self.constraint),
                    anchor: scope.anchor,
                    context: scope.path(),
                    when: when.clone(),
                    require,
                });
            Ok(entries.collect())
        };
        let routes = must.conditions.iter().map(|it| self.route(&it.left));
        let routes = routes.collect::<Result<Vec<_>, _>>()?;
        let mut each = occurrences(must, &routes).into_iter().take(MOST_CONTEXTS);
        let judged_apart = each.find_map(|context| entries(context).ok());
        judged_apart.map_or_else(|| entries(&[]), Ok)
    }

    fn clause(
        &self,
        scope: &Scope,
        clause: &Clause,
        is_required: bool,
    ) -> Result<Tests, Diagnostic> {
        let tests = clause.conditions.iter();
        let tests = tests.map(|condition| self.test(scope, condition, is_required));
        let tests = tests.collect::<Result<Vec<_>, _>>()?;
        Ok(match clause.connector {
            Connector::And => Tests::All(tests),
            Connector::Or => one_list(&tests).map_or(Tests::Any(tests), |it| Tests::All(vec![it])),
        })
    }

    /// What must all hold. "The type must be X" is not met by leaving the type out, whereas a
    /// rule's test of a value is.
    fn requirements(&self, scope: &Scope, must: &Clause) -> Result<Vec<Tests>, Diagnostic> {
        let tests = self.clause(scope, must, true)?;
        let mut needed = Vec::new();
        for (index, condition) in must.conditions.iter().enumerate() {
            let route = self.route(&condition.left)?;
            let gives_value = matches!(
                condition.operator,
                Operator::EqualToValue | Operator::WithInList
            );
            if gives_value && route.stars.is_empty() {
                needed.push((index, presence(scope, &route, true, true)?));
            }
        }
        match tests {
            Tests::All(mut tests) => {
                for (_, present) in needed {
                    if !tests.contains(&present) {
                        tests.push(present);
                    }
                }
                Ok(vec![Tests::All(tests)])
            }
            Tests::Any(_) if needed.len() > MOST_VALUED => Err(Diagnostic::warning(format!(
                "more than {MOST_VALUED} of its alternatives give a value"
            ))),
            // Such an alternative fails by another value or by none. Each combination of those
            // is a rule, and at most one of them breaks.
            Tests::Any(tests) => {
                let mut combinations = vec![tests];
                for (index, present) in needed {
                    let mut copies = combinations.clone();
                    copies.iter_mut().for_each(|it| it[index] = present.clone());
                    combinations.extend(copies);
                }
                Ok(combinations.into_iter().map(Tests::Any).collect())
            }
        }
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
                    Ok(checked) => checked,
                    Err(_) if !is_required => value.to_owned(),
                    Err(refusal) => return Err(Diagnostic::warning(refusal.message())),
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

/// The repeated elements whose occurrences a requirement could be judged for, deepest first.
/// `routes` are those of its conditions.
fn occurrences<'r>(must: &Clause, routes: &'r [Route]) -> Vec<&'r [Step]> {
    let mut contexts = Vec::new();
    for (condition, route) in must.conditions.iter().zip(routes) {
        // The presence of `A[*]` is not a statement about each `A`.
        let end = route.steps.len() - usize::from(condition.operator.is_unary());
        let stars = route.stars.iter().filter(|star| **star < end);
        contexts.extend(stars.map(|star| &route.steps[..=*star]));
    }
    // What lies outside the element would go unchecked when there is none.
    if must.connector == Connector::And {
        let common = routes
            .windows(2)
            .map(|it| shared(&it[0].steps, &it[1].steps));
        let common = common.min().unwrap_or(usize::MAX);
        contexts.retain(|context| context.len() <= common);
    }
    contexts.sort_by_key(|context| std::cmp::Reverse(context.len()));
    contexts.dedup();
    contexts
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
    let count = |steps: &[Step]| Typed::new(scope, Operand::Count(vec![relative(scope, steps)]));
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
        Test::In(other, values, _) if other == operand => Some(values.iter().cloned()),
        _ => None,
    });
    let values = lists.collect::<Option<Vec<_>>>()?.into_iter().flatten();
    Some(Test::In(operand.clone(), values.collect(), *domain))
}

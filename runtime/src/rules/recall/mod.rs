//! Requirements that look beyond their context: at earlier records, at an earlier file, or at
//! the next document. They alone make memory grow with the input.

mod announcement;
mod history;
mod keys;

pub use announcement::{Announcement, message_id};
use history::Past;
pub use history::{History, MOST_STATES};
use keys::Keys;

use super::finding::{Findings, joined, place};
use super::judge::{Breach, Facts};
use super::program::{Compiled, PathNode, Slot, Tree};
use crate::Violation;
use crate::violation::quoted;

/// A requirement on a key and a value, each given by paths from the context.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Recall<S = String, L = Vec<S>> {
    /// No earlier context has this key.
    Unique(L),
    /// No earlier context with this key has another value.
    OnePer(S, L),
    /// The value is a step from the one that its key had in the [`History`]. The steps are pairs
    /// of states, one pair after the other.
    LifeCycle(S, L, L),
    /// The value names the message that follows.
    Announces(S),
}

impl<S, L> Recall<S, L> {
    /// The same requirement, with its strings and lists converted.
    pub fn map<T, M>(&self, text: impl Fn(&S) -> T, list: impl Fn(&L) -> M) -> Recall<T, M> {
        match self {
            Self::Unique(key) => Recall::Unique(list(key)),
            Self::OnePer(value, key) => Recall::OnePer(text(value), list(key)),
            Self::LifeCycle(value, key, steps) => {
                Recall::LifeCycle(text(value), list(key), list(steps))
            }
            Self::Announces(value) => Recall::Announces(text(value)),
        }
    }
}

impl Recall {
    /// The paths of the key's parts, and then of the value.
    pub(super) fn paths(&self) -> impl Iterator<Item = &String> {
        let (key, value) = match self {
            Self::Unique(key) => (&key[..], None),
            Self::OnePer(value, key) | Self::LifeCycle(value, key, _) => (&key[..], Some(value)),
            Self::Announces(value) => (&[][..], Some(value)),
        };
        key.iter().chain(value)
    }
}

/// A [`Recall`], and the cells of its [paths](Recall::paths).
#[derive(Debug)]
pub(super) struct Recalled {
    pub recall: Recall,
    pub slots: Vec<Slot>,
}

/// One element that a rule with a [`Recall`] applies to.
pub(super) struct Occasion<'a> {
    pub facts: Facts<'a>,
    pub rule: &'a Compiled,
    pub context: (&'a Tree, &'a PathNode),
    /// Tells apart the rules that are in force at one time.
    pub id: (usize, usize),
    /// The serial of the element within which keys are compared.
    pub scope: u64,
}

/// What the rules keep from one element to another.
#[derive(Default)]
pub(crate) struct Memory {
    pub history: Option<History>,
    pub announcement: Option<Announcement>,
    sets: Vec<KeySet>,
}

/// The keys of one rule, each with the line of its first record.
struct KeySet {
    id: (usize, usize),
    scope: u64,
    keys: Keys,
}

impl Memory {
    /// Remembers the element, and gives its finding if there is one and room to list it.
    pub(super) fn judge(&mut self, at: &Occasion, findings: &mut Findings) -> Option<Violation> {
        let Recalled { recall, slots } = at.rule.recall.as_deref()?;
        let values: Option<Vec<_>> = slots.iter().map(|slot| at.facts.kept(*slot)).collect();
        let values = values?;
        let (value, key) = values.split_last()?;
        let is_learning = self.history.as_ref().is_some_and(|it| it.is_learning);
        let mismatch = match recall {
            Recall::LifeCycle(.., steps) => self.step(&at.rule.id, key, value, steps, findings)?,
            _ if is_learning => return None,
            Recall::Unique(_) => {
                let first = self.first_line(at, &values)?;
                (format!("{} again", quoted(&joined(&values))), only(first))
            }
            Recall::OnePer(..) if self.first_line(at, &values).is_some() => return None,
            Recall::OnePer(..) => (quoted(value), only(self.first_line(at, key)?)),
            Recall::Announces(_) => {
                let breach = at.facts.citing(*slots.last()?);
                self.announcement = Some(Announcement {
                    value: (*value).to_owned(),
                    finding: place(breach, at.rule, Some(at.context), findings),
                });
                return None;
            }
        };
        let (rule, cap) = (at.rule, findings.cap);
        if findings.report.count_if_full(&rule.id, rule.severity, cap) {
            return None;
        }
        let breach = Breach {
            mismatch: Some(mismatch),
            ..at.facts.citing(*slots.last()?)
        };
        Some(place(breach, rule, Some(at.context), findings))
    }

    /// Adds a key. If it is not new, gives the line where it first stood, or 0 for none.
    fn first_line(&mut self, at: &Occasion, key: &[&str]) -> Option<u32> {
        let known = self.sets.iter().position(|set| set.id == at.id);
        let index = known.unwrap_or_else(|| {
            let (id, scope, keys) = (at.id, at.scope, Keys::default());
            self.sets.push(KeySet { id, scope, keys });
            self.sets.len() - 1
        });
        let set = &mut self.sets[index];
        if set.scope != at.scope {
            (set.scope, set.keys) = (at.scope, Keys::default());
        }
        let slot = at.rule.recall.as_ref()?.slots.last()?;
        let line = at.facts.citing(*slot).position.map_or(0, |at| at.line);
        set.keys.add(key, line.try_into().unwrap_or(0)).copied()
    }

    /// What was found and expected, if no earlier state of the record leads to this one.
    fn step(
        &self,
        rule: &str,
        key: &[&str],
        state: &str,
        steps: &[String],
        findings: &mut Findings,
    ) -> Option<(String, String)> {
        let history = self.history.as_ref()?;
        let steps = steps.chunks_exact(2).map(|step| (&step[0], &step[1]));
        let is_known = steps.clone().any(|(from, _)| from == state);
        if history.is_learning {
            history.learn(rule, key, is_known.then_some(state));
            return None;
        }
        let before = match history.past(rule, key) {
            Past::States(states) => states,
            Past::Unknown => return None,
            Past::NoRecords => {
                let words = format!("{rule}, since the previous file has no such records");
                findings.report.note_unchecked_rules(&words);
                return None;
            }
        };
        let next = steps.filter(|(from, _)| before.contains(from));
        let mut next: Vec<_> = next.map(|(_, to)| to).collect();
        if next.is_empty() || next.iter().any(|to| *to == state) {
            return None;
        }
        next.sort();
        next.dedup();
        let list = |states: Vec<&String>, word| {
            let states: Vec<_> = states.into_iter().map(|state| quoted(state)).collect();
            states.join(word)
        };
        let before = list(before.iter().collect(), " and ");
        Some((
            format!("{} after {before}", quoted(state)),
            list(next, " or "),
        ))
    }
}

fn only(line: u32) -> String {
    match line {
        0 => "only the first".to_owned(),
        _ => format!("only the one on line {line}"),
    }
}

//! The statements that hold for one pair of namespaces.

use std::fmt;

use rustc_hash::{FxHashMap, FxHashSet};

use super::names::{Index, Names};
use super::{Arrow, Context, Move, Moves, Path, Version, sections, sections_for};

const UNKNOWN_VERSION: &str =
    "its meaning depends on the version, which the namespace does not tell";

/// Whether the documents of two namespaces are of one kind. `None` if no `kind` tells.
pub(crate) fn is_same_kind(own: Option<&Moves>, source: &str, target: &str) -> Option<bool> {
    let kinds = sections_for(own, target).flat_map(|section| &section.kinds);
    let verdicts = kinds.filter_map(|kind| Some(kind.find(source)?.0 == kind.find(target)?.0));
    verdicts.reduce(|one, other| one && other)
}

/// What a standard says of its records, and of values whose absence has a meaning.
#[derive(Default)]
pub(crate) struct Meanings {
    /// Empty if no statement names any.
    pub records: FxHashSet<&'static str>,
    /// Those of attributes start with `@`.
    pub kept_names: FxHashSet<&'static str>,
    pub kept_codes: FxHashSet<&'static str>,
}

impl Meanings {
    pub fn new(own: Option<&'static Moves>, target: &str) -> Self {
        let records = sections_for(own, target).flat_map(|section| &section.records);
        let names = sections(own).flat_map(|section| &section.kept_names);
        let codes = sections(own).flat_map(|section| &section.kept_codes);
        Self {
            records: records.map(String::as_str).collect(),
            kept_names: names.map(String::as_str).collect(),
            kept_codes: codes.map(String::as_str).collect(),
        }
    }
}

/// A move in one direction.
#[derive(Clone, Copy)]
pub(crate) struct Directed {
    pub statement: &'static Move,
    pub from: &'static Path,
    pub to: &'static Path,
    pub is_forwards: bool,
    /// When the conversion passes the move's version; later is greater. `None` if that is unknown.
    pub turn: Option<i64>,
}

impl Directed {
    /// Whether nothing tells which of its two directions is meant.
    pub fn is_two_way(&self) -> bool {
        self.statement.arrow == Arrow::Both && self.turn.is_none()
    }
}

impl fmt::Display for Directed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [context, old, new] = &self.statement.written;
        let (from, to) = if self.is_forwards {
            (old, new)
        } else {
            (new, old)
        };
        let gap = if context.is_empty() { "" } else { " " };
        write!(f, "{context}{gap}{from} -> {to}")
    }
}

/// Something that has no place, although the target may have one of its name.
pub(crate) struct Refused {
    pub context: &'static Context,
    pub path: &'static Path,
    pub turn: Option<i64>,
    pub reason: &'static str,
}

/// How a conversion stands to the version that brought a change.
enum Crossing {
    /// The statement names no version.
    Undated,
    Misses,
    Crosses {
        is_forwards: bool,
        turn: i64,
    },
    /// The input has no version. If it crosses at all, it is in this direction.
    Unknown {
        is_forwards: bool,
    },
}

impl Crossing {
    fn of(since: &[Version], source: &str, target: &str) -> Self {
        let dated = since
            .iter()
            .find_map(|it| Some((it, it.number_in(target)?)));
        let Some((version, to)) = dated else {
            return if since.is_empty() {
                Self::Undated
            } else {
                Self::Misses
            };
        };
        let is_forwards = version.number <= to;
        match version.number_in(source) {
            None => Self::Unknown { is_forwards },
            Some(from) if (version.number <= from) == is_forwards => Self::Misses,
            Some(_) => Self::Crosses {
                is_forwards,
                turn: i64::from(version.number) * if is_forwards { 1 } else { -1 },
            },
        }
    }
}

/// The moves and refusals from one namespace to another.
#[derive(Default)]
pub(crate) struct Conversion {
    /// In the order in which they are tried.
    pub moves: Vec<Directed>,
    pub refusals: Vec<Refused>,
    /// Moves by the first name of the path that they start from.
    by_name: Index,
    /// Moves from `.`, by the last name of their context, or by "" if they have none.
    by_parent: Index,
    refusals_by_name: Index,
    /// The parents of moves to `.`.
    unwrapping: FxHashSet<&'static str>,
    /// For each name, the parents in which a statement may decide its place although it has one.
    /// "" stands for any name, and for any parent.
    contested: FxHashMap<&'static str, Vec<&'static str>>,
    mentions_any: bool,
    /// The most steps of a context.
    pub depth: usize,
    /// The most steps of a path that a move starts from.
    pub reach: usize,
    /// The same for the moves that always apply, and for refusals.
    pub forced_reach: usize,
    /// The elements that those take something out of.
    pub forced_through: Names,
}

impl Conversion {
    pub fn new(own: Option<&'static Moves>, source: &str, target: &str) -> Self {
        let mut conversion = Self::default();
        for section in sections_for(own, target) {
            for statement in &section.moves {
                conversion.add(statement, &Crossing::of(&statement.since, source, target));
            }
            for refusal in &section.refusals {
                let turn = match Crossing::of(&refusal.since, source, target) {
                    Crossing::Misses => continue,
                    Crossing::Crosses { turn, .. } => Some(turn),
                    Crossing::Undated | Crossing::Unknown { .. } => None,
                };
                conversion.refuse(Refused {
                    context: &refusal.context,
                    path: &refusal.path,
                    turn,
                    reason: &refusal.reason,
                });
            }
        }
        conversion
    }

    fn add(&mut self, statement: &'static Move, crossing: &Crossing) {
        let directions = [
            (true, Arrow::Backwards, &statement.old, &statement.new),
            (false, Arrow::Forwards, &statement.new, &statement.old),
        ];
        for (is_forwards, opposite, from, to) in directions {
            let turn = match *crossing {
                _ if statement.arrow == opposite => continue,
                Crossing::Crosses {
                    is_forwards: way,
                    turn,
                } if way == is_forwards => Some(turn),
                Crossing::Crosses { .. } | Crossing::Misses => continue,
                Crossing::Unknown { is_forwards: way } if statement.always => {
                    if way == is_forwards {
                        self.refuse(Refused {
                            context: &statement.context,
                            path: from,
                            turn: None,
                            reason: UNKNOWN_VERSION,
                        });
                    }
                    continue;
                }
                Crossing::Unknown { .. } | Crossing::Undated => None,
            };
            self.push(Directed {
                statement,
                from,
                to,
                is_forwards,
                turn,
            });
        }
    }

    fn push(&mut self, directed: Directed) {
        let Directed {
            statement,
            from,
            to,
            ..
        } = directed;
        if to.len() == 0 {
            self.unwrapping.extend(parents(&statement.context));
        }
        let index = if from.len() == 0 {
            &mut self.by_parent
        } else {
            &mut self.by_name
        };
        for key in keys(&statement.context, from) {
            index.add(key, self.moves.len());
        }
        self.mention(&statement.context, from, statement.always);
        self.moves.push(directed);
    }

    fn refuse(&mut self, refused: Refused) {
        let key = names(refused.path).next().unwrap_or_default();
        self.refusals_by_name.add(key, self.refusals.len());
        self.mention(refused.context, refused.path, true);
        self.refusals.push(refused);
    }

    fn mention(&mut self, context: &'static Context, path: &'static Path, is_forced: bool) {
        let mut around = parents(context);
        for name in names(path).chain((is_forced && path.len() == 0).then_some("")) {
            let around = std::mem::replace(&mut around, vec![name]);
            self.mentions_any |= name.is_empty();
            self.contested.entry(name).or_default().extend(around);
        }
        self.depth = self.depth.max(context.len());
        self.reach = self.reach.max(path.len());
        if is_forced {
            self.forced_reach = self.forced_reach.max(path.len());
            for name in names(path).take(path.len().saturating_sub(1)) {
                self.forced_through.add(name);
            }
        }
    }

    #[inline]
    pub fn mentions(&self, name: &str) -> bool {
        self.mentions_any || self.contested.contains_key(name)
    }

    /// The parents in which a statement may decide the place of a name. "" stands for any.
    pub fn contests(&self, name: &str) -> Names {
        let lists = [name, ""].map(|it| self.contested.get(it));
        let mut parents = Names::default();
        for parent in lists.into_iter().flatten().flatten() {
            parents.add(parent);
        }
        parents
    }

    pub fn unwraps_into(&self, parent: &str) -> bool {
        self.unwrapping.contains(parent) || self.unwrapping.contains("")
    }

    #[inline]
    pub fn moves_from(&self, name: &str) -> &[usize] {
        self.by_name.get(name)
    }

    #[inline]
    pub fn wraps_in(&self, parent: &str) -> &[usize] {
        self.by_parent.get(parent)
    }

    /// With "", the refusals of a parent's own content.
    pub fn refusals_of(&self, name: &str) -> impl Iterator<Item = &Refused> {
        let numbers = self.refusals_by_name.get(name).iter();
        numbers.map(|number| &self.refusals[*number])
    }
}

fn names(path: &'static Path) -> impl Iterator<Item = &'static str> {
    path.elements
        .iter()
        .chain(&path.attribute)
        .map(String::as_str)
}

fn parents(context: &'static Context) -> Vec<&'static str> {
    let last = context.last();
    last.map_or(vec![""], |step| step.iter().map(String::as_str).collect())
}

/// The names by which a statement is looked up.
fn keys(context: &'static Context, path: &'static Path) -> Vec<&'static str> {
    let first = names(path).next();
    first.map_or_else(|| parents(context), |name| vec![name])
}

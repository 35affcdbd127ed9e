//! Gives each change its Rust verdict, from the breaks at the places where it lies.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::assemble::Entry;
use super::pair::{Form, Pair, Topic};
use super::sketch::Step;
use super::view::ValidatedBy;
use super::walk::Walk;
use super::{Change, Direction, Kind, Side, Verdict};
use crate::emit::rust::{Break, Breaks, Content, Extent, Holder};
use crate::graph::{ElementId, Graph, TypeId};
use crate::{Error, Name};

/// A place in the old bindings that a change can touch.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Site {
    Namespace(String),
    Root(ElementId),
    /// A type, and the one that takes its place.
    Type(TypeId, Option<TypeId>),
    /// A type that `xsi:type` can no longer name.
    LostType(TypeId),
    Text(TypeId),
    /// The type of the member that holds the changed element or attribute.
    Held(Holder),
    /// The same, for a change to the element's declaration.
    HeldDeclaration(Holder),
    HeldText(Holder),
}

/// How a walk came to one of its stops.
#[derive(Clone, Default)]
pub struct Approach {
    holders: Vec<Holder>,
    /// The old types of the elements that have it as their text.
    types: Vec<TypeId>,
}

/// The approach to each stop of a walk.
pub fn approaches(walk: &Walk) -> Vec<Approach> {
    let side = walk.direction.side;
    let mut approaches = vec![Approach::default(); walk.stops.len()];
    for stop in &walk.stops {
        for (step, below) in &stop.below {
            let pairs = [&stop.visit, &walk.stops[*below].visit].map(|it| it.pair.old_first(side));
            let holder = match (pairs, step) {
                ([Pair::Types(Some(old), Some(new)), _], Step::Child(child)) => {
                    Holder::Type(old, new, Content::Named(child.name.local().into()))
                }
                ([Pair::Types(Some(old), Some(new)), _], Step::Attribute(name)) => {
                    Holder::Type(old, new, Content::Attribute(name.local().into()))
                }
                (
                    [
                        Pair::Roots,
                        Pair::Elements(
                            ValidatedBy::Declaration(old),
                            ValidatedBy::Declaration(new),
                        ),
                    ],
                    _,
                ) => Holder::Root(old, new),
                (_, Step::As(source, target)) => {
                    approaches[*below].types.extend(if side == Side::Old {
                        source
                    } else {
                        target
                    });
                    continue;
                }
                _ => continue,
            };
            let typed = walk.stops[*below].below.iter().map(|(_, stop)| stop);
            for held in typed.chain([below]) {
                approaches[*held].holders.push(holder.clone());
            }
        }
    }
    approaches
}

/// The sites of a change at this pair. `backward` leads from the new schema to the old.
pub fn sites<'s>(
    pair: Pair,
    topic: &Topic,
    approaches: impl Iterator<Item = &'s Approach> + Clone,
    backward: &Direction,
) -> Vec<Site> {
    let (old, swap) = (backward.target, backward.swap);
    let holders = approaches.clone().flat_map(|it| &it.holders).cloned();
    let mut sites = Vec::new();
    match (pair, topic) {
        (_, Topic::Identity(..)) => {}
        (Pair::Roots, Topic::Element(name)) => {
            sites.extend(
                old.global_elements
                    .get(&swap.name(name))
                    .copied()
                    .map(Site::Root),
            );
        }
        (Pair::Roots, _) => {}
        (Pair::Elements(..), _) => {
            sites.extend(holders.map(Site::HeldDeclaration));
            if let Topic::Type(Some(name)) = topic {
                sites.extend(
                    old.global_types
                        .get(&swap.name(name))
                        .copied()
                        .map(Site::LostType),
                );
            }
        }
        (Pair::Types(old, new), _) => {
            sites.extend(old.map(|old| Site::Type(old, new)));
            sites.extend(holders.map(Site::Held));
        }
        (Pair::Values(old, _), _) => {
            if let Form::Typed(id) = old.form {
                sites.push(Site::Text(id));
            }
            sites.extend(approaches.flat_map(|it| &it.types).copied().map(Site::Text));
            sites.extend(holders.flat_map(|it| [Site::Held(it.clone()), Site::HeldText(it)]));
        }
    }
    sites
}

impl Site {
    fn breaks(&self, breaks: &Breaks) -> Vec<Break> {
        match self {
            Self::Namespace(uri) => breaks.of_namespace(uri),
            Self::Root(root) => breaks.of_root(*root),
            Self::Type(old, new) => breaks.of_type(*old, *new),
            Self::LostType(old) => {
                let own = breaks.of_type(*old, None).into_iter();
                own.filter(|it| it.extent == Extent::Whole).collect()
            }
            Self::Text(old) => breaks.of_text(*old),
            Self::Held(holder) => breaks.of_holder(holder, false),
            Self::HeldDeclaration(holder) => {
                [breaks.of_holder(holder, true), breaks.of_held_types(holder)].concat()
            }
            Self::HeldText(holder) => breaks.of_held_text(holder),
        }
    }
}

/// What a change is about, in the terms of a type's members.
fn contents(change: &Change) -> Vec<Content> {
    let names = change.names.iter().cloned();
    match change.kind {
        Kind::AttributeAdded | Kind::AttributeRemoved | Kind::AttributeUse => {
            names.map(Content::Attribute).collect()
        }
        Kind::Wildcard => vec![Content::Wildcard],
        Kind::Text => vec![Content::Text],
        _ => names.map(Content::Named).collect(),
    }
}

/// How well a change explains a break at its site. A break goes to the changes that do so best.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    /// The change is about what broke.
    Exact,
    /// The change is about the type as a whole, as a new order is.
    General,
    /// The change is about another member, as when a new first element renames a group.
    Neighbour,
}

/// The changes that have one site.
#[derive(Default)]
struct Causes {
    all: Vec<usize>,
    by_content: FxHashMap<Content, Vec<usize>>,
    /// Those that name no member.
    general: Vec<usize>,
    regroupings: Vec<usize>,
}

impl Causes {
    fn add(&mut self, index: usize, change: &Change) {
        self.all.push(index);
        if change.kind == Kind::Content {
            self.regroupings.push(index);
        }
        if change.names.is_empty() {
            self.general.push(index);
        }
        for content in contents(change) {
            self.by_content.entry(content).or_default().push(index);
        }
    }

    fn of(&self, extent: &Extent) -> (Fit, Vec<usize>) {
        let (held, regroupings) = match extent {
            Extent::Whole => return (Fit::Exact, self.all.clone()),
            Extent::Member(held) | Extent::MemberType(held) => (held, &[][..]),
            Extent::Grouping(held) => (held, &self.regroupings[..]),
        };
        let named = held
            .iter()
            .filter_map(|it| self.by_content.get(it))
            .flatten();
        let exact = Vec::from_iter(named.chain(regroupings).copied());
        // A member's type changes with that type, which has a site of its own.
        if !exact.is_empty() || matches!(extent, Extent::MemberType(_)) {
            (Fit::Exact, exact)
        } else if self.general.is_empty() {
            (Fit::Neighbour, self.all.clone())
        } else {
            (Fit::General, self.general.clone())
        }
    }
}

/// Adds each break to the changes that cause it, or else as a change of its own.
pub fn judge(entries: &mut Vec<Entry>, breaks: Result<Breaks, Error>, old: &Graph) {
    let breaks = match breaks {
        Ok(breaks) => breaks,
        Err(error) => return leave_undecided(entries, &error),
    };
    let mut sites = FxHashMap::<&Site, Causes>::default();
    for (index, entry) in entries.iter().enumerate() {
        for site in &entry.sites {
            sites.entry(site).or_default().add(index, &entry.change);
        }
    }
    let mut explained = FxHashMap::<String, (Fit, FxHashSet<usize>)>::default();
    for (site, causes) in &sites {
        for found in site.breaks(&breaks) {
            let (fit, causes) = causes.of(&found.extent);
            if causes.is_empty() {
                continue;
            }
            let best = explained
                .entry(found.message)
                .or_insert((fit, FxHashSet::default()));
            if fit < best.0 {
                *best = (fit, FxHashSet::default());
            }
            if fit == best.0 {
                best.1.extend(causes);
            }
        }
    }
    for message in BTreeSet::from_iter(explained.keys()) {
        for index in &explained[message].1 {
            let change = &mut entries[*index].change;
            change.verdicts.rust_api = Verdict::Breaking;
            change.notes.push(format!("Rust: {message}"));
        }
    }
    // A break in a listing of the items is news only if no item has one.
    let has_others = breaks.all().iter().any(|it| !it.is_in_listing);
    let rest = breaks
        .all()
        .iter()
        .filter(|it| !(it.is_in_listing && has_others));
    for owned in rest.filter(|it| !explained.contains_key(&it.found.message)) {
        let name = owned.owner.and_then(|id| old[id].name.as_ref());
        let subject = name.map_or("schema", Name::local).to_owned();
        let mut change = Change::new(Kind::Rust, subject, owned.found.message.clone());
        if let Extent::Member(held) | Extent::MemberType(held) = &owned.found.extent
            && let Some(Content::Named(name) | Content::Attribute(name)) = held.first()
        {
            change.names.push(name.clone());
        }
        change.verdicts.rust_api = Verdict::Breaking;
        entries.push(Entry::new(change));
    }
}

fn leave_undecided(entries: &mut Vec<Entry>, error: &Error) {
    let message = format!("the bindings cannot be generated: {error}");
    entries.push(Entry::new(Change::new(
        Kind::Rust,
        "schema".into(),
        message,
    )));
    for entry in entries {
        entry.change.verdicts.rust_api = Verdict::Undecided;
    }
}

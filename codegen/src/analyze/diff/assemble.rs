//! Joins what the describer says and what the walks suspect into the list of changes.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::change::Outcome;
use super::describe::{Describer, Description, Origin};
use super::pair::{Pair, Place, Topic};
use super::paths::{MAX_PATHS, Paths};
use super::rust_api::{self, Site};
use super::version::{NEXT_VERSION, VersionFacts};
use super::walk::Walk;
use super::witness::Judgement;
use super::{Change, Direction, Kind, NamespaceChange, Side, Verdict};

pub struct Entry {
    pub change: Change,
    pub version_facts: VersionFacts,
    pub sites: FxHashSet<Site>,
}

/// A change before equal ones are merged.
struct Draft<'a> {
    place: Place<'a>,
    origin: Origin,
    entry: Entry,
}

#[derive(Default)]
struct Drafts<'a> {
    list: Vec<Draft<'a>>,
    by_place: FxHashMap<Place<'a>, usize>,
}

/// For each pair, where it was met: the number of the walk, and of the stop in it.
type Stops<'a> = FxHashMap<Pair<'a>, Vec<(usize, usize)>>;

/// The changes that affect documents. The first walk has the old schema as its source.
pub fn changes<'a>(mut walks: [Walk<'a>; 2]) -> Vec<Entry> {
    let describer = Describer::new(walks[0].direction, walks[1].direction);
    let (mut drafts, mut stops) = (Drafts::default(), Stops::default());
    let mut described = FxHashSet::default();
    for (number, walk) in walks.iter().enumerate() {
        for (index, stop) in walk.stops.iter().enumerate() {
            let pair = stop.visit.pair.old_first(walk.direction.side);
            stops.entry(pair).or_default().push((number, index));
            if stop.visit.part_of.is_none() && described.insert(pair) {
                for description in describer.describe(pair) {
                    drafts.add(pair, description);
                }
            }
        }
    }
    if drafts.list.is_empty()
        && walks
            .iter()
            .all(|walk| walk.suspects.is_empty() && !walk.is_cut)
    {
        return Vec::new();
    }
    let paths = walks.each_ref().map(Paths::new);
    for (walk, paths) in walks.iter_mut().zip(&paths) {
        drafts.judge(walk, paths, &describer);
    }
    let approaches = walks.each_ref().map(rust_api::approaches);
    for Draft {
        place: Place { pair, topic },
        origin,
        entry,
    } in &mut drafts.list
    {
        let met = stops.get(pair).map_or(&[][..], Vec::as_slice);
        entry.change.paths = met
            .iter()
            .flat_map(|(number, stop)| paths[*number].texts(&walks[*number], *stop))
            .collect();
        entry.change.more_paths = met
            .iter()
            .any(|(number, stop)| paths[*number].has_more(*stop));
        let about = match *origin {
            Origin::Types(old, new) => Pair::Types(old, new),
            _ => *pair,
        };
        entry.locate(about, &describer);
        let approaches = met.iter().map(|(number, stop)| &approaches[*number][*stop]);
        let sites = rust_api::sites(*pair, topic, approaches, &walks[1].direction);
        entry.sites.extend(sites);
    }
    let mut entries = drafts.merged();
    if walks.iter().any(|walk| walk.is_cut) {
        let message = "its types pair up in too many ways to be compared".to_owned();
        entries.push(Entry::new(Change::new(
            Kind::Content,
            "schema".into(),
            message,
        )));
    }
    for walk in walks.iter().filter(|walk| walk.is_cut) {
        leave_undecided(&mut entries, walk.direction.side);
    }
    entries
}

/// A walk that was cut short has proved nothing, so no change stays compatible in its direction.
fn leave_undecided(entries: &mut [Entry], side: Side) {
    for Entry { change, .. } in entries {
        if *change.verdicts.of_documents(side) == Verdict::Compatible {
            change.record(
                side,
                Outcome::Undecided("the comparison was given up for its size".into()),
            );
        }
    }
}

impl<'a> Drafts<'a> {
    fn add(&mut self, pair: Pair<'a>, description: Description) -> usize {
        let Description {
            topic,
            kind,
            message,
            names,
            version_facts,
            origin,
        } = description;
        let change = Change {
            names,
            ..Change::new(kind, String::new(), message)
        };
        let place = Place { pair, topic };
        self.by_place.insert(place.clone(), self.list.len());
        let entry = Entry {
            change,
            version_facts,
            sites: FxHashSet::default(),
        };
        self.list.push(Draft {
            place,
            origin,
            entry,
        });
        self.list.len() - 1
    }

    /// The index of the change that accounts for a suspected break, or else the topic for a new
    /// change.
    fn find(&self, Place { pair, topic }: &Place<'a>) -> Result<usize, Topic> {
        let wider: &[Topic] = match (topic, pair) {
            (Topic::Element(_), Pair::Types(..)) => &[Topic::Wildcard, Topic::Content],
            (Topic::Attribute(_), _) => &[Topic::AttributeWildcard],
            (Topic::Codes(_), _) => &[Topic::Values],
            _ => &[],
        };
        let mut topics = [topic].into_iter().chain(wider);
        let found = topics.find_map(|topic| {
            self.by_place.get(&Place {
                pair: *pair,
                topic: topic.clone(),
            })
        });
        found
            .copied()
            .ok_or_else(|| wider.last().unwrap_or(topic).clone())
    }

    fn judge(&mut self, walk: &mut Walk<'a>, paths: &Paths, describer: &Describer<'a>) {
        let Direction { side, budget, .. } = walk.direction;
        budget.refill();
        for suspect in std::mem::take(&mut walk.suspects) {
            let found = self.find(&suspect.place);
            if found
                .as_ref()
                .is_ok_and(|index| self.list[*index].entry.has_witness(side))
            {
                continue;
            }
            budget.add_share();
            let outcome = match walk.judge(&suspect, paths) {
                Judgement::Harmless => continue,
                Judgement::Confirmed(witness) => Outcome::Shown(witness),
                Judgement::Overshadowed(witness) => Outcome::Overshadowed(witness),
                Judgement::Undecided(reason) => Outcome::Undecided(reason.explain(budget.states())),
            };
            let pair = suspect.place.pair;
            let index =
                found.unwrap_or_else(|topic| self.add(pair, describer.residual(pair, &topic)));
            self.list[index].entry.change.record(side, outcome);
        }
    }

    /// Merges the drafts that stem from one edit of the schema, and puts those nearest to a root
    /// first.
    fn merged(self) -> Vec<Entry> {
        let (mut entries, mut firsts) = (Vec::<Entry>::new(), FxHashMap::default());
        for Draft { origin, entry, .. } in self.list {
            let Change {
                kind,
                message,
                verdicts,
                ..
            } = &entry.change;
            let key = (
                origin,
                *kind,
                message.clone(),
                *verdicts,
                entry.version_facts.in_next_version,
            );
            let first = *firsts.entry(key).or_insert(entries.len());
            match entries.get_mut(first).filter(|_| origin != Origin::Pair) {
                Some(first) => {
                    first.change.paths.extend(entry.change.paths);
                    first.change.more_paths |= entry.change.more_paths;
                    first.sites.extend(entry.sites);
                }
                None => entries.push(entry),
            }
        }
        let depth = |path: &String| path.matches(['/', '…']).count();
        for Entry { change, .. } in &mut entries {
            let mut seen = BTreeSet::new();
            change.paths.retain(|path| seen.insert(path.clone()));
            change.paths.sort_by_cached_key(depth);
            change.more_paths |= change.paths.len() > MAX_PATHS;
            change.paths.truncate(MAX_PATHS);
        }
        entries.sort_by_cached_key(|entry| {
            entry
                .change
                .paths
                .first()
                .map(|path| (depth(path), path.clone()))
        });
        entries
    }
}

impl Entry {
    pub fn new(change: Change) -> Self {
        Self {
            change,
            version_facts: VersionFacts::default(),
            sites: FxHashSet::default(),
        }
    }

    pub fn of_namespace(moved: &NamespaceChange) -> Self {
        Self {
            sites: FxHashSet::from_iter([Site::Namespace(moved.old.clone())]),
            ..Self::new(moved.change())
        }
    }

    fn has_witness(&self, side: Side) -> bool {
        self.change
            .witnesses
            .iter()
            .any(|witness| witness.valid_under == side)
    }

    /// Derives the subject, and whether the change lies inside `NextVersion`, from the paths.
    fn locate(&mut self, pair: Pair, describer: &Describer) {
        let change = &mut self.change;
        if pair == Pair::Roots {
            change.paths = change.names.iter().map(|name| format!("/{name}")).collect();
        }
        let last = change
            .paths
            .first()
            .and_then(|path| path.rsplit('/').next());
        change.subject = describer.subject(pair, last.unwrap_or_default());
        let is_inside = |path: &String| {
            path.rsplit('/')
                .next()
                .is_some_and(|last| last.starts_with(NEXT_VERSION))
        };
        self.version_facts.in_next_version = change.paths.iter().all(is_inside);
    }
}

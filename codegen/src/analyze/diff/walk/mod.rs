//! Walks two schemas in step from their roots, and finds where the target may reject what the
//! source accepts. A walk without findings proves that it never does.

mod attributes;
mod elements;
mod identities;
mod implication;
mod values;

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

pub use elements::text_of;
pub use values::{common_values, datatype};

use super::model::{Letter, Model};
use super::pair::{Pair, Place, Topic};
use super::party::{Governor, Keyed, Party, Ty};
use super::sketch::{Sketch, Step};
use super::{Direction, Doubt};
use crate::analyze::sample::Sampler;
use crate::{Code, Name};

/// How many stops a walk may have for each component of the schemas.
const STOPS_PER_COMPONENT: usize = 4;
/// How many links count as one stop. Each element can be linked to each type that it can take.
const LINKS_PER_STOP: usize = 8;

/// A pair, the source's component first, in the circumstances that it is reached in.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Visit<'a> {
    pub pair: Pair<'a>,
    /// Where one side leaves open what the other declares, all that follows is one change: this.
    pub blame: Option<Place<'a>>,
    pub keyed: Keyed,
}

pub struct Stop<'a> {
    pub visit: Visit<'a>,
    pub below: Vec<(Step, usize)>,
}

/// A way to make a witness.
pub enum Attempt {
    One(Sketch),
    /// Both, in different elements.
    Twins(Sketch, Sketch),
    /// With an IDREF to its text, somewhere in the document.
    Referenced(Sketch),
}

/// What would make a finding harmless, and is known only when the walk is over.
#[derive(Clone, Copy)]
pub enum Excuse {
    /// An ID is lost, but there is no IDREF to miss it.
    NoReferences,
    /// Fewer key values are equal, and all fields change alike.
    UniformKeys,
}

/// A reason to think that the target rejects a document of the source.
pub struct Finding<'a> {
    pub stop: usize,
    pub place: Place<'a>,
    pub attempts: Vec<Attempt>,
    /// The errors that would confirm it; empty where the comparison has already shown one.
    pub codes: &'static [Code],
    /// What to say if no attempt succeeds.
    pub doubt: Doubt,
    pub excuse: Option<Excuse>,
}

pub struct Walk<'a> {
    pub direction: Direction<'a>,
    /// Made for the first witness.
    sampler: Option<Sampler<'a>>,
    /// The first is the roots.
    pub stops: Vec<Stop<'a>>,
    pub findings: Vec<Finding<'a>>,
    /// Whether it was given up for its length, so that it proves nothing.
    pub is_cut: bool,
    models: FxHashMap<(Ty, Ty), Model<'a>>,
    seen: FxHashMap<Visit<'a>, usize>,
    /// Ways that hardly any document takes. They count only for what nothing else reaches.
    byways: VecDeque<(usize, Step, Visit<'a>)>,
    deferred: FxHashSet<Visit<'a>>,
    current: usize,
    links: usize,
}

impl<'a> Walk<'a> {
    pub fn run(direction: Direction<'a>) -> Self {
        let visit = Visit {
            pair: Pair::Roots,
            blame: None,
            keyed: Keyed::No,
        };
        let mut walk = Self {
            direction,
            sampler: None,
            stops: vec![Stop {
                visit,
                below: Vec::new(),
            }],
            findings: Vec::new(),
            is_cut: false,
            models: FxHashMap::default(),
            seen: FxHashMap::default(),
            byways: VecDeque::new(),
            deferred: FxHashSet::default(),
            current: 0,
            links: 0,
        };
        // Recursive types that do not line up can pair each of one schema with each of the other.
        let components =
            |party: &Party| party.types.len() + party.elements.len() + party.attributes.len();
        let expected = components(direction.source) + components(direction.target);
        let max_stops = direction
            .budget
            .states()
            .saturating_add(expected)
            .saturating_mul(STOPS_PER_COMPONENT);
        direction.budget.refill();
        loop {
            while let Some(stop) = walk.stops.get(walk.current) {
                if walk.size() > max_stops {
                    walk.is_cut = true;
                    return walk;
                }
                direction.budget.add_share();
                match stop.visit.pair {
                    Pair::Roots => walk.roots(),
                    Pair::Elements(source, target) => walk.elements(source, target),
                    Pair::Types(source, target) => walk.types(source, target),
                    Pair::Values(source, target) => walk.values(source, target),
                }
                // Together they can be far larger than the schemas, and few are needed again.
                walk.models.clear();
                walk.current += 1;
            }
            match walk.byways.pop_front() {
                Some((.., visit)) if walk.seen.contains_key(&visit) => {}
                Some((from, step, visit)) => walk.link(from, step, visit),
                None => return walk,
            }
        }
    }

    pub fn model(&mut self, types: (Ty, Ty)) -> &mut Model<'a> {
        let entry = self.models.entry(types);
        entry.or_insert_with(|| Model::new(&self.direction, types))
    }

    pub fn sampler(&mut self) -> &mut Sampler<'a> {
        let graph = &self.direction.source.schema.graph;
        self.sampler.get_or_insert_with(|| Sampler::new(graph))
    }

    fn size(&self) -> usize {
        let most = self.stops.len().max(self.findings.len());
        most.max(self.links / LINKS_PER_STOP)
    }

    fn visit(&self) -> &Visit<'a> {
        &self.stops[self.current].visit
    }

    fn link(&mut self, from: usize, step: Step, visit: Visit<'a>) {
        let next = self.stops.len();
        let index = *self.seen.entry(visit.clone()).or_insert(next);
        if index == next {
            self.stops.push(Stop {
                visit,
                below: Vec::new(),
            });
        }
        self.stops[from].below.push((step, index));
        self.links += 1;
    }

    fn descend(&mut self, step: Step, visit: Visit<'a>, is_byway: bool) {
        if !is_byway {
            self.link(self.current, step, visit);
        } else if !self.seen.contains_key(&visit) && self.deferred.insert(visit.clone()) {
            self.byways.push_back((self.current, step, visit));
        }
    }

    /// The change that answers for a topic of the current stop.
    fn place(&self, topic: Topic) -> Place<'a> {
        let pair = self.visit().pair.old_first(self.direction.side);
        self.visit().blame.clone().unwrap_or(Place { pair, topic })
    }

    fn suspect(
        &mut self,
        topic: Topic,
        attempts: Vec<Attempt>,
        codes: &'static [Code],
        doubt: Doubt,
    ) {
        let (stop, place) = (self.current, self.place(topic));
        self.findings.push(Finding {
            stop,
            place,
            attempts,
            codes,
            doubt,
            excuse: None,
        });
    }

    /// Applies to the latest finding.
    fn excuse(&mut self, excuse: Excuse) {
        if let Some(finding) = self.findings.last_mut() {
            finding.excuse = Some(excuse);
        }
    }

    fn report(&mut self, topic: Topic, sketch: Result<Sketch, Doubt>) {
        match sketch {
            Ok(sketch) => self.suspect(topic, vec![Attempt::One(sketch)], &[], Doubt::NoWitness),
            Err(doubt) => self.suspect(topic, Vec::new(), &[], doubt),
        }
    }

    fn element_topic(&self, name: &Name) -> Topic {
        Topic::Element(self.direction.in_new(name, super::Crossing::name))
    }

    fn roots(&mut self) {
        let Direction {
            source,
            target,
            crossing,
            ..
        } = self.direction;
        for (name, id) in &source.global_elements {
            let ours = Governor::Declared(*id);
            if !self.direction.is_root(name) || source.size(ours).is_none() {
                continue;
            }
            let theirs = target.global_elements.get(&crossing.name(name));
            let theirs = theirs
                .filter(|id| !target[**id].is_abstract)
                .map(|id| Governor::Declared(*id));
            let step = Step::Child(Letter {
                name: name.clone(),
                source: Some(ours),
                target: theirs,
            });
            match theirs {
                Some(theirs) => {
                    let keyed = target.keyed(&crossing.name(name), false);
                    self.descend(
                        step,
                        Visit {
                            pair: Pair::Elements(ours, theirs),
                            blame: None,
                            keyed,
                        },
                        false,
                    );
                }
                None => self.report(self.element_topic(name), Ok(Sketch::default().above(&step))),
            }
        }
    }
}

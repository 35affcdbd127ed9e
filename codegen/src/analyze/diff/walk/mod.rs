//! Walks two schemas in step from their roots, and finds where the target may reject what the
//! source accepts. A walk that suspects no break proves that there is none.
//!
//! Throughout, `ours` is a component of the source and `theirs` its counterpart in the target.

mod attributes;
mod elements;
mod identities;
mod implication;
mod values;

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

pub use elements::text_of;
pub use values::{common_values, datatype};

use super::model::{ChildElement, Model};
use super::pair::{Pair, Place, Topic};
use super::sketch::{Sketch, Step};
use super::view::{ElementType, KeyRole, SchemaView, ValidatedBy};
use super::{Direction, UndecidedReason};
use crate::analyze::sample::Sampler;
use crate::{Code, Name};

/// How many stops a walk may have for each component of the schemas.
const STOPS_PER_COMPONENT: usize = 4;
/// How many links count as one stop. Each element can be linked to each type that it can take.
const LINKS_PER_STOP: usize = 8;

/// A pair to compare, with the source's component first, and the context in which it was reached.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Visit<'a> {
    pub pair: Pair<'a>,
    /// Set below a place where one schema has a wildcard or `anyType` and the other a declaration.
    /// Every difference further down is reported as part of the change at that place.
    pub part_of: Option<Place<'a>>,
    pub key_role: KeyRole,
}

/// A visit that the walk has made, and the steps from it to other stops.
pub struct Stop<'a> {
    pub visit: Visit<'a>,
    pub below: Vec<(Step, usize)>,
}

/// A way to make a witness.
pub enum Attempt {
    One(Sketch),
    /// Both sketches in one document, in different elements.
    Twins(Sketch, Sketch),
    /// The sketch, and elsewhere in the document an IDREF with the same text.
    Referenced(Sketch),
}

/// A condition under which a suspected break is harmless. It can be checked only after the walk.
#[derive(Clone, Copy)]
pub enum HarmlessIf {
    /// A value is no longer an ID, but the target has no IDREF that could refer to it.
    NoReferences,
    /// The target tells more key values apart, and every field changes in the same way.
    UniformKeys,
}

/// A reason to think that the target rejects a document of the source.
pub struct SuspectedBreak<'a> {
    pub stop: usize,
    /// The change that it is reported under.
    pub place: Place<'a>,
    /// What differs at the stop itself, which may lie below that change.
    pub topic: Topic,
    pub attempts: Vec<Attempt>,
    /// The violations that would confirm it. The list is empty if the automata have already proved
    /// that the components differ.
    pub codes: &'static [Code],
    /// Why the verdict is undecided if no attempt succeeds.
    pub reason: UndecidedReason,
    pub harmless_if: Option<HarmlessIf>,
}

pub struct Walk<'a> {
    pub direction: Direction<'a>,
    /// Created when the first witness needs it.
    sampler: Option<Sampler<'a>>,
    /// The first stop is that of the roots.
    pub stops: Vec<Stop<'a>>,
    pub suspects: Vec<SuspectedBreak<'a>>,
    /// Whether the walk reached its limit and was cut short, so that it proves nothing.
    pub is_cut: bool,
    models: FxHashMap<(ElementType, ElementType), Model<'a>>,
    seen: FxHashMap<Visit<'a>, usize>,
    /// Steps that hardly any document takes, such as a global element under a wildcard. They are
    /// followed last, and only to pairs that nothing else reached, so that paths stay ordinary.
    rare_steps: VecDeque<(usize, Step, Visit<'a>)>,
    deferred: FxHashSet<Visit<'a>>,
    current: usize,
    links: usize,
}

impl<'a> Walk<'a> {
    pub fn run(direction: Direction<'a>) -> Self {
        let visit = Visit {
            pair: Pair::Roots,
            part_of: None,
            key_role: KeyRole::No,
        };
        let mut walk = Self {
            direction,
            sampler: None,
            stops: vec![Stop {
                visit,
                below: Vec::new(),
            }],
            suspects: Vec::new(),
            is_cut: false,
            models: FxHashMap::default(),
            seen: FxHashMap::default(),
            rare_steps: VecDeque::new(),
            deferred: FxHashSet::default(),
            current: 0,
            links: 0,
        };
        // Recursive types that do not line up can pair each of one schema with each of the other.
        let components =
            |view: &SchemaView| view.types.len() + view.elements.len() + view.attributes.len();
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
                // The automata together can be far larger than the schemas, and few are needed
                // again.
                walk.models.clear();
                walk.current += 1;
            }
            match walk.rare_steps.pop_front() {
                Some((.., visit)) if walk.seen.contains_key(&visit) => {}
                Some((from, step, visit)) => walk.link(from, step, visit),
                None => return walk,
            }
        }
    }

    pub fn model(&mut self, types: (ElementType, ElementType)) -> &mut Model<'a> {
        let entry = self.models.entry(types);
        entry.or_insert_with(|| Model::new(&self.direction, types))
    }

    pub fn sampler(&mut self) -> &mut Sampler<'a> {
        let graph = &self.direction.source.schema.graph;
        self.sampler.get_or_insert_with(|| Sampler::new(graph))
    }

    fn size(&self) -> usize {
        let most = self.stops.len().max(self.suspects.len());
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

    fn descend(&mut self, step: Step, visit: Visit<'a>, is_rare: bool) {
        if !is_rare {
            self.link(self.current, step, visit);
        } else if !self.seen.contains_key(&visit) && self.deferred.insert(visit.clone()) {
            self.rare_steps.push_back((self.current, step, visit));
        }
    }

    /// The change under which a topic of the current stop is reported.
    fn place(&self, topic: Topic) -> Place<'a> {
        let pair = self.visit().pair.old_first(self.direction.side);
        self.visit()
            .part_of
            .clone()
            .unwrap_or(Place { pair, topic })
    }

    fn suspect(
        &mut self,
        topic: Topic,
        attempts: Vec<Attempt>,
        codes: &'static [Code],
        reason: UndecidedReason,
    ) {
        let (stop, place) = (self.current, self.place(topic.clone()));
        self.suspects.push(SuspectedBreak {
            stop,
            place,
            topic,
            attempts,
            codes,
            reason,
            harmless_if: None,
        });
    }

    /// Adds the condition to the latest suspected break.
    fn harmless_if(&mut self, condition: HarmlessIf) {
        if let Some(suspect) = self.suspects.last_mut() {
            suspect.harmless_if = Some(condition);
        }
    }

    fn report(&mut self, topic: Topic, sketch: Result<Sketch, UndecidedReason>) {
        match sketch {
            Ok(sketch) => self.suspect(
                topic,
                vec![Attempt::One(sketch)],
                &[],
                UndecidedReason::NoWitness,
            ),
            Err(reason) => self.suspect(topic, Vec::new(), &[], reason),
        }
    }

    fn element_topic(&self, name: &Name) -> Topic {
        Topic::Element(self.direction.in_new(name, super::NamespaceSwap::name))
    }

    fn roots(&mut self) {
        let Direction {
            source,
            target,
            swap,
            ..
        } = self.direction;
        for (name, id) in &source.global_elements {
            let ours = ValidatedBy::Declaration(*id);
            if !self.direction.is_root(name) || source.size(ours).is_none() {
                continue;
            }
            let theirs = target.global_elements.get(&swap.name(name));
            let theirs = theirs
                .filter(|id| !target[**id].is_abstract)
                .map(|id| ValidatedBy::Declaration(*id));
            let step = Step::Child(ChildElement {
                name: name.clone(),
                source: Some(ours),
                target: theirs,
            });
            match theirs {
                Some(theirs) => {
                    let key_role = target.key_role(&swap.name(name), false);
                    self.descend(
                        step,
                        Visit {
                            pair: Pair::Elements(ours, theirs),
                            part_of: None,
                            key_role,
                        },
                        false,
                    );
                }
                None => self.report(self.element_topic(name), Ok(Sketch::default().above(&step))),
            }
        }
    }
}

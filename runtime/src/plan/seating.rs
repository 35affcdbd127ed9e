//! A content model as seats that can be filled in any order, for content that comes out of order.

use std::ops::Range;

use compact_str::CompactString;
use rustc_hash::FxHashMap;

use super::{Compositor, Content, ElementIndex, Model, Particle, Plan, Term, TypeDecl, Wildcard};
use crate::xml::{NamespaceId, same};

/// How many slots are tried for a plain seat, before the name is looked up.
const SCANNED: usize = 48;

/// A slot, and the declaration by which an element takes it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Seat {
    pub slot: u32,
    /// `None` for a wildcard.
    pub element: Option<ElementIndex>,
}

/// The only seat of a name, for an element of a concrete type.
#[derive(Debug)]
pub(crate) struct PlainSeat {
    local: Box<[u8]>,
    pub slot: u32,
    pub rank: u32,
    pub has_rivals: bool,
    pub namespace: NamespaceId,
    pub element: ElementIndex,
}

/// What a slot allows, whatever the order of its siblings.
#[derive(Debug)]
pub(crate) struct Room {
    /// Children are in order if their ranks do not fall. Within a group that repeats the order
    /// may have a meaning, so all its slots have one rank.
    pub rank: u32,
    /// The most elements, counting the repetitions of the groups around it.
    pub most: u64,
    /// The slots in the other branches of its choices.
    pub rivals: Vec<Range<u32>>,
    /// Whether it is in a sequence that repeats, where a gap could pair the wrong elements.
    pub is_paired: bool,
    pub is_required: bool,
    /// Whether its elements may have children.
    pub is_branch: bool,
    pub wildcard: Option<Box<Wildcard>>,
}

#[derive(Debug, Default)]
pub(crate) struct Seating {
    pub rooms: Vec<Room>,
    by_name: FxHashMap<CompactString, Vec<Seat>>,
    /// By slot. It is empty if the model is ambiguous.
    plain: Vec<Option<PlainSeat>>,
    /// The slots of the wildcards.
    pub wildcards: Vec<u32>,
    /// Whether some name has several slots, between which only its siblings decide.
    pub is_ambiguous: bool,
}

/// What the groups around a particle mean for its slots.
#[derive(Clone)]
struct Around {
    rank: Option<u32>,
    most: u64,
    rivals: Vec<Range<u32>>,
    is_paired: bool,
    is_required: bool,
}

impl Seating {
    pub(super) fn new(model: &Model, plan: &Plan) -> Self {
        let mut seating = Self::default();
        let around = Around {
            // Text gives the order of mixed content a meaning.
            rank: model.mixed.then_some(0),
            most: 1,
            rivals: Vec::new(),
            is_paired: false,
            is_required: true,
        };
        seating.add(&model.particle, around, plan);
        seating.is_ambiguous = seating.by_name.values().any(|seats| seats.len() > 1)
            || (!seating.wildcards.is_empty() && seating.rooms.len() > 1);
        if seating.is_ambiguous {
            seating.plain.clear();
        }
        seating
    }

    fn add(&mut self, particle: &Particle, mut around: Around, plan: &Plan) {
        let slot = self.rooms.len() as u32;
        around.most = (around.most).saturating_mul(particle.occurs.max.unwrap_or(u64::MAX));
        around.is_required &= particle.occurs.min > 0;
        let (is_branch, wildcard) = match &particle.term {
            Term::Group(compositor, particles) => {
                return self.add_group(*compositor, particles, around, plan);
            }
            Term::Wildcard(wildcard) => {
                self.wildcards.push(slot);
                self.plain.push(None);
                (true, Some(wildcard.clone()))
            }
            Term::Element(head) => {
                let declaration = plan.element(*head);
                for member in std::iter::once(head).chain(&declaration.substitutes) {
                    let name = plan.element(*member).name.local().into();
                    let element = Some(*member);
                    self.by_name
                        .entry(name)
                        .or_default()
                        .push(Seat { slot, element });
                }
                let ty = plan.ty(declaration.ty);
                let is_abstract = declaration.is_abstract || ty.is_abstract;
                let is_plain = !is_abstract && around.most > 0;
                self.plain.push(is_plain.then(|| PlainSeat {
                    local: declaration.name.local().as_bytes().into(),
                    slot,
                    rank: around.rank.unwrap_or(slot),
                    has_rivals: !around.rivals.is_empty(),
                    namespace: declaration.namespace,
                    element: *head,
                }));
                let has_model = ty.model().is_some();
                (has_model || declaration.is_abstract, None)
            }
        };
        self.rooms.push(Room {
            rank: around.rank.unwrap_or(slot),
            most: around.most,
            rivals: around.rivals,
            is_paired: around.is_paired,
            is_required: around.is_required,
            is_branch,
            wildcard,
        });
    }

    fn add_group(
        &mut self,
        compositor: Compositor,
        particles: &[Particle],
        mut around: Around,
        plan: &Plan,
    ) {
        let first = self.rooms.len() as u32;
        let (repeats, is_choice) = (around.most > 1, compositor == Compositor::Choice);
        if repeats || compositor == Compositor::All {
            around.rank.get_or_insert(first);
        }
        around.is_paired |= repeats && !is_choice && particles.len() > 1;
        around.is_required &= !is_choice || particles.len() == 1;
        let end = first + particles.iter().map(slots).sum::<u32>();
        for particle in particles {
            let mut around = around.clone();
            if is_choice && !repeats {
                let own = self.rooms.len() as u32;
                let others = [first..own, own + slots(particle)..end];
                around
                    .rivals
                    .extend(others.into_iter().filter(|it| !it.is_empty()));
            }
            self.add(particle, around, plan);
        }
    }

    /// The seats of the elements with this local name.
    #[inline]
    pub fn seats(&self, local: &str) -> &[Seat] {
        self.by_name.get(local).map_or(&[], Vec::as_slice)
    }

    /// The plain seat of a local name, if that has at least this rank and comes soon.
    #[inline(always)]
    pub fn plain_seat(&self, rank: u32, local: &[u8]) -> Option<&PlainSeat> {
        // A rank is the first slot that has it.
        let later = self.plain.get(rank as usize..)?;
        for seat in &later[..later.len().min(SCANNED)] {
            if let Some(seat) = seat
                && same(&seat.local, local)
            {
                return Some(seat);
            }
        }
        None
    }

    #[inline]
    pub fn room(&self, slot: u32) -> &Room {
        &self.rooms[slot as usize]
    }
}

fn slots(particle: &Particle) -> u32 {
    match &particle.term {
        Term::Group(_, particles) => particles.iter().map(slots).sum(),
        Term::Element(_) | Term::Wildcard(_) => 1,
    }
}

impl TypeDecl {
    /// The fewest children that are missing if each slot has `count` of them. Repeated groups
    /// may need more.
    pub(crate) fn lack(&self, count: &dyn Fn(u32) -> u64) -> u64 {
        match &self.content {
            Content::Elements(model) => lack(&model.particle, &mut 0, count).0,
            Content::Empty | Content::Simple(_) => 0,
        }
    }
}

/// What a particle lacks, and whether it has any element. Its slots start at `next`.
fn lack(particle: &Particle, next: &mut u32, count: &dyn Fn(u32) -> u64) -> (u64, bool) {
    let Term::Group(compositor, particles) = &particle.term else {
        let count = count(*next);
        *next += 1;
        return (particle.occurs.min.saturating_sub(count), count > 0);
    };
    let (mut all, mut begun, mut least, mut is_begun) = (0_u64, 0_u64, None, false);
    for particle in particles {
        let (lacking, has_any) = lack(particle, next, count);
        all = all.saturating_add(lacking);
        begun = begun.saturating_add(if has_any { lacking } else { 0 });
        least = Some(lacking.min(least.unwrap_or(u64::MAX)));
        is_begun |= has_any;
    }
    let lacking = match compositor {
        _ if !is_begun && particle.occurs.min == 0 => 0,
        Compositor::Choice if is_begun => begun,
        Compositor::Choice => least.unwrap_or(1),
        Compositor::Sequence | Compositor::All => all,
    };
    (lacking, is_begun)
}

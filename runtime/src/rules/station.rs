//! Where the paths of all trees stand at an element.
//!
//! Elements at the same station have the same work, so that is found out once. Stations are the
//! states of an automaton, which is built as far as documents need it.

use std::sync::Arc;

use compact_str::CompactString;
use rustc_hash::FxHashMap;

use super::agenda::{Agenda, Visit};
use super::event::Work;
use super::program::{Compiled, Program, Qualifier};
use crate::index::{ElementIndex, TypeIndex};

/// About the bytes of stations after which all but those of the open elements are forgotten.
const KEPT: usize = 8 << 20;
/// The most turns of one station. It is a power of two.
const MOST_TURNS: usize = 1024;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct StationId(u32);

/// All that tells one station from another.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Standing {
    pub visits: Vec<Visit>,
    /// How many marks and cells are in use.
    pub marks: usize,
    pub cells: usize,
    /// The tree of the document's root, if that needs to see every element end.
    pub watcher: Option<u32>,
    pub ty: TypeIndex,
}

impl Default for Standing {
    fn default() -> Self {
        Self {
            visits: Vec::new(),
            marks: 0,
            cells: 0,
            watcher: None,
            ty: TypeIndex::ANY,
        }
    }
}

impl Standing {
    /// Starts the paths of a tree here.
    pub fn anchor(&mut self, tree: u32, program: &Program) {
        self.visits.push(Visit {
            tree,
            node: 0,
            marks: self.marks,
            cells: self.cells,
        });
        self.marks += program.tree(tree).nodes.len();
        self.cells += program.tree(tree).cells;
    }
}

#[derive(Debug)]
pub(super) struct Station {
    pub standing: Standing,
    pub agenda: Agenda,
    /// The rules that need nothing but the element's content.
    pub plain: Vec<Arc<Compiled>>,
    pub attributes: Vec<(Qualifier, CompactString, Agenda)>,
    /// Whether there is anything to do at an element's start, and at its end.
    pub has_start: bool,
    pub has_end: bool,
    /// Whether there is more to do at its end than to read it.
    pub is_judged: bool,
    /// Where children have led, each at its declaration's number modulo the length. The
    /// declarations of one type have consecutive numbers, so few meet.
    turns: Vec<Option<Turn>>,
}

/// Where a child of some declaration and type leads.
#[derive(Clone, Copy, Debug)]
pub(super) struct Turn {
    element: ElementIndex,
    ty: TypeIndex,
    pub to: StationId,
    pub work: Work,
}

impl Station {
    fn new(standing: Standing, program: &Program) -> Self {
        let agenda = Agenda::new(standing.visits.iter().copied(), program);
        let attributes = attributes(&standing.visits, program);
        let everywhere = standing.watcher.map(|tree| &program.tree(tree).everywhere);
        let plain = program.plain(standing.ty).iter();
        let plain: Vec<_> = plain
            .chain(everywhere.into_iter().flatten())
            .cloned()
            .collect();
        let is_judged = agenda.has_verdicts() || standing.watcher.is_some() || !plain.is_empty();
        Self {
            has_start: agenda.has_start() || !attributes.is_empty(),
            has_end: is_judged || !agenda.readers.is_empty(),
            is_judged,
            plain,
            standing,
            agenda,
            attributes,
            turns: Vec::new(),
        }
    }

    #[inline(always)]
    fn place(&self, element: ElementIndex) -> usize {
        element.0 as usize & self.turns.len().wrapping_sub(1)
    }

    /// Makes room for a turn, as far as the limit allows. Past it, the turn displaces another.
    fn add_turn(&mut self, turn: Turn) {
        let is_taken = |station: &Self| {
            let known = station.turns.get(station.place(turn.element));
            known.is_none_or(|known| known.is_some_and(|it| it.element != turn.element))
        };
        while is_taken(self) && self.turns.len() < MOST_TURNS {
            let longer = vec![None; (2 * self.turns.len()).max(4)];
            for known in std::mem::replace(&mut self.turns, longer)
                .into_iter()
                .flatten()
            {
                let place = self.place(known.element);
                self.turns[place] = Some(known);
            }
        }
        let place = self.place(turn.element);
        self.turns[place] = Some(turn);
    }

    fn size(&self) -> usize {
        let attributes = self.attributes.iter().map(|(.., agenda)| agenda.size());
        size_of::<Self>()
            + 2 * size_of_val(&*self.standing.visits)
            + size_of_val(&*self.plain)
            + self.agenda.size()
            + attributes.sum::<usize>()
    }
}

/// The attributes that paths lead to, each with its work.
fn attributes(owners: &[Visit], program: &Program) -> Vec<(Qualifier, CompactString, Agenda)> {
    let mut reached: Vec<(_, Vec<Visit>)> = Vec::new();
    for owner in owners {
        for edge in &owner.place(program).1.attributes {
            let (name, node) = ((edge.qualifier, &edge.local), edge.node);
            match reached.iter_mut().find(|(known, _)| *known == name) {
                Some((_, visits)) => visits.push(Visit { node, ..*owner }),
                None => reached.push((name, vec![Visit { node, ..*owner }])),
            }
        }
    }
    let with_agenda = |((qualifier, local), visits): ((_, &CompactString), _)| {
        (qualifier, local.clone(), Agenda::new(visits, program))
    };
    reached.into_iter().map(with_agenda).collect()
}

/// The stations that have been met. The first stands outside any document.
#[derive(Debug, Default)]
pub(super) struct Stations {
    all: Vec<Station>,
    ids: FxHashMap<Standing, StationId>,
    /// About the bytes that have been added since any was forgotten.
    size: usize,
    /// The most marks and cells that any of them needs.
    pub marks: usize,
    pub cells: usize,
}

impl Stations {
    pub fn new(program: &Program) -> Self {
        let mut stations = Self::default();
        stations.find(&Standing::default(), program);
        stations
    }

    #[inline(always)]
    pub fn get(&self, id: StationId) -> &Station {
        &self.all[id.0 as usize]
    }

    pub fn find(&mut self, standing: &Standing, program: &Program) -> StationId {
        if let Some(id) = self.ids.get(standing) {
            return *id;
        }
        let id = StationId(self.all.len() as u32);
        let station = Station::new(standing.clone(), program);
        self.size += station.size();
        self.marks = self.marks.max(standing.marks);
        self.cells = self.cells.max(standing.cells);
        self.all.push(station);
        self.ids.insert(standing.clone(), id);
        id
    }

    #[inline(always)]
    pub fn turn(&self, from: StationId, child: ElementIndex, ty: TypeIndex) -> Option<Turn> {
        let from = self.get(from);
        let turn = (*from.turns.get(from.place(child))?)?;
        (turn.element == child && turn.ty == ty).then_some(turn)
    }

    /// The child is given with whether it is global.
    pub fn add_turn(&mut self, from: StationId, child: (ElementIndex, bool), to: StationId) {
        let (station, (element, is_global)) = (self.get(to), child);
        let work = Work {
            has_start: station.has_start,
            has_end: station.has_end,
            is_global,
        };
        let turn = Turn {
            element,
            ty: station.standing.ty,
            to,
            work,
        };
        let from = &mut self.all[from.0 as usize];
        let before = size_of_val(&*from.turns);
        from.add_turn(turn);
        self.size += size_of_val(&*from.turns) - before;
    }

    /// Keeps the memory bounded, since types that recurse can lead to any number of stations.
    pub fn make_room<'a>(
        &mut self,
        in_use: impl Iterator<Item = &'a mut StationId>,
        program: &Program,
    ) {
        if self.size > KEPT {
            let old = std::mem::replace(self, Self::new(program));
            for id in in_use {
                *id = self.find(&old.get(*id).standing, program);
            }
            self.size = 0;
        }
    }
}

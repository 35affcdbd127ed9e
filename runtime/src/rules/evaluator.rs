//! Walks the trees of a program along a document. But for its [`Memory`], what it
//! holds is bounded, or depends on the depth alone.

use super::CodeSets;
use super::agenda::Visit;
use super::event::{Arrival, Content, Departure, Work};
use super::finding::Findings;
use super::judge::PrologFacts;
use super::program::{Program, Qualifier};
use super::recall::Memory;
use super::station::{Standing, Station, StationId, Stations};
use super::worksheet::{Open, Subject, Worksheet};
use crate::index::{ElementIndex, TypeIndex};
use crate::xml::{Tag, same};
use crate::{Position, Report};

pub(crate) struct Evaluator<'p> {
    program: &'p Program,
    stations: Stations,
    /// The open elements by their depth. Those past the innermost are stale.
    open: Vec<Open>,
    sheet: Worksheet<'p>,
    /// The standing that is being worked out, which is kept for its buffer.
    next: Standing,
}

impl Drop for Evaluator<'_> {
    fn drop(&mut self) {
        self.program.keep(std::mem::take(&mut self.stations));
    }
}

impl<'p> Evaluator<'p> {
    pub fn new(program: &'p Program, codes: Option<&'p CodeSets>) -> Self {
        let (stations, mut sheet) = (program.lend_stations(), Worksheet::new(program, codes));
        sheet.make_room(&stations);
        Self {
            program,
            stations,
            open: vec![Open::default()],
            sheet,
            next: Standing::default(),
        }
    }

    pub fn program(&self) -> &'p Program {
        self.program
    }

    pub fn memory(&mut self) -> &mut Memory {
        &mut self.sheet.memory
    }

    pub fn set_prolog(&mut self, prolog: PrologFacts) {
        self.sheet.prolog = Some(prolog);
    }

    #[inline(always)]
    fn station(&self, depth: usize) -> Option<&Station> {
        Some(self.stations.get(self.open.get(depth)?.station))
    }

    /// The work at a child of the element at `depth`, if the way there is known.
    #[inline(always)]
    pub fn work_at(&self, depth: usize, (child, ty): (ElementIndex, TypeIndex)) -> Option<Work> {
        let from = self.open.get(depth)?.station;
        Some(self.stations.turn(from, child, ty)?.work)
    }

    /// Goes to an element other than a root, if the way there is known.
    #[inline(always)]
    pub fn follow(
        &mut self,
        depth: usize,
        (element, ty): (ElementIndex, TypeIndex),
        index: u64,
    ) -> Option<Work> {
        let [parent, own, ..] = self.open.get_mut(depth.wrapping_sub(1)..)? else {
            return None;
        };
        let turn = self.stations.turn(parent.station, element, ty)?;
        (own.station, own.index) = (turn.to, index);
        Some(turn.work)
    }

    /// Goes to any element, by the paths themselves.
    #[inline(never)]
    pub fn find_way(&mut self, arrival: &Arrival, tag: &Tag) {
        let length = self.open.len().max(arrival.depth + 1);
        self.open.resize(length, Open::default());
        let in_use = self.open.iter_mut().map(|open| &mut open.station);
        self.stations.make_room(in_use, self.program);
        let from = self.open[arrival.depth.saturating_sub(1)].station;
        let is_fixed = self.work_out(from, arrival, tag);
        let station = self.stations.find(&self.next, self.program);
        self.sheet.make_room(&self.stations);
        if let Some(element) = arrival.element.filter(|_| is_fixed && !arrival.is_root) {
            self.stations
                .add_turn(from, (element, arrival.is_global), station);
        }
        let index = arrival.index;
        self.open[arrival.depth] = Open { station, index };
    }

    /// Sets `next` for a child. Tells whether every child of its declaration and type gets that.
    fn work_out(&mut self, from: StationId, arrival: &Arrival, tag: &Tag) -> bool {
        let (program, around) = (self.program, &self.stations.get(from).standing);
        let next = &mut self.next;
        next.visits.clear();
        (next.marks, next.cells) = (around.marks, around.cells);
        (next.watcher, next.ty) = (around.watcher, arrival.ty);
        let root = arrival.element.filter(|_| arrival.is_root);
        if let Some(number) = root.and_then(|root| program.of_root(root)) {
            let tree = program.tree(number);
            next.watcher = (tree.measures_markup || !tree.everywhere.is_empty()).then_some(number);
            next.anchor(number, program);
        }
        let nodes = || around.visits.iter().map(|it| (*it, it.place(program).1));
        let declared = nodes()
            .filter(|_| arrival.element.is_some() && !arrival.is_root)
            .flat_map(|(parent, node)| node.elements.iter().map(move |edge| (parent, edge)))
            .filter(|(_, edge)| edge.local == tag.local);
        let foreign = nodes()
            .flat_map(|(parent, node)| node.foreign.iter().map(move |it| (parent, it)))
            .filter(|(_, (name, _))| name.local() == tag.local && name.namespace() == tag.uri())
            .map(|(parent, (_, edge))| (parent, edge));
        let mut is_fixed = true;
        for (parent, edge) in declared.chain(foreign) {
            let (node, wanted) = (edge.node, edge.index);
            let visit = Visit { node, ..parent };
            is_fixed &= wanted.is_none();
            if wanted.is_none_or(|wanted| self.sheet.count_sibling(parent, visit) == wanted) {
                next.visits.push(visit);
            }
        }
        if let Some(tree) = program.of_type(arrival.ty) {
            next.anchor(tree, program);
        }
        is_fixed
    }

    /// Does the work at the start of the element that it has gone to. Tells whether the element's
    /// attributes are wanted.
    #[inline(always)]
    pub fn start(&mut self, depth: usize, position: Position) -> bool {
        let Some(open @ [.., own]) = self.open.get(..=depth) else {
            return false;
        };
        let station = self.stations.get(own.station);
        let subject = Subject::element(open, position);
        self.sheet.start(&station.agenda, &subject);
        !station.attributes.is_empty()
    }

    /// Whether a path has reached the element at this depth through a wildcard.
    pub fn is_at_foreign(&self, depth: usize) -> bool {
        let mut visits = (self.station(depth).into_iter()).flat_map(|it| &it.standing.visits);
        visits.any(|visit| visit.place(self.program).1.is_foreign)
    }

    /// An attribute of the element that has just started.
    #[inline]
    pub fn attribute(
        &mut self,
        (depth, position): (usize, Position),
        (qualifier, local): (Qualifier, &str),
        content: Content,
        findings: &mut Findings,
    ) {
        let Some(open @ [.., own]) = self.open.get(..=depth) else {
            return;
        };
        let subject = Subject::attribute(open, position);
        for (own, name, agenda) in &self.stations.get(own.station).attributes {
            if *own == qualifier && same(name.as_bytes(), local.as_bytes()) {
                self.sheet.start(agenda, &subject);
                self.sheet.read(agenda, &subject, content);
                self.sheet.end(agenda, &subject, content, findings);
            }
        }
    }

    /// Whether there is anything to do at the end of the element at this depth.
    #[inline(always)]
    pub fn awaits(&self, depth: usize) -> bool {
        self.station(depth).is_some_and(|station| station.has_end)
    }

    /// Gives the cells the content of an element that ends. Tells whether it must be judged too.
    #[inline(always)]
    pub fn read(&mut self, element: &Departure) -> bool {
        let Some(open @ [.., own]) = self.open.get(..=element.depth) else {
            return false;
        };
        let station = self.stations.get(own.station);
        let subject = Subject::element(open, element.position);
        self.sheet.read(&station.agenda, &subject, element.content);
        station.is_judged
    }

    #[inline(always)]
    pub fn judge<'n>(
        &mut self,
        element: &Departure,
        local: impl Fn() -> &'n str,
        findings: &mut Findings,
    ) {
        let Some(open @ [.., own]) = self.open.get(..=element.depth) else {
            return;
        };
        let (station, content) = (self.stations.get(own.station), element.content);
        self.sheet.judge_plain(&station.plain, content, findings);
        let subject = Subject::element(open, element.position);
        self.sheet.end(&station.agenda, &subject, content, findings);
        if station.standing.watcher.is_some() {
            self.sheet.markup += element.markup_length(local());
        }
    }

    /// The document breaks off: findings get what is known of their keys.
    pub fn abandon(&mut self, report: &mut Report) {
        self.sheet.abandon(report);
    }
}

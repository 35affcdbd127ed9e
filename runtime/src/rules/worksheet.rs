//! The marks and cells of the open elements, and the work that agendas do on them.

use std::sync::Arc;

use super::CodeSets;
use super::agenda::{Address, Agenda, Case, Entry, Visit};
use super::cell::Cell;
use super::event::Content;
use super::finding::{Findings, describe, joined};
use super::judge::{Facts, Mark, PrologFacts};
use super::program::{Compiled, Program};
use super::recall::{Memory, Occasion};
use super::station::{StationId, Stations};
use crate::{Position, Report, Violation};

/// An open element.
#[derive(Clone, Copy, Default)]
pub(super) struct Open {
    pub station: StationId,
    /// The index that its path shows, or 0.
    pub index: u64,
}

/// The element or attribute that an agenda is about.
pub(super) struct Subject<'a> {
    /// What stands outside the document, and then the elements from the root down.
    open: &'a [Open],
    is_attribute: bool,
    position: Position,
}

impl<'a> Subject<'a> {
    #[inline(always)]
    pub fn element(open: &'a [Open], position: Position) -> Self {
        Self {
            open,
            is_attribute: false,
            position,
        }
    }

    #[inline(always)]
    pub fn attribute(open: &'a [Open], position: Position) -> Self {
        Self {
            is_attribute: true,
            ..Self::element(open, position)
        }
    }

    /// Notes in a cell where the subject is, for a finding that may come of it.
    fn cite(&self, cell: &mut Cell, trail: &[usize]) {
        cell.position = Some(self.position);
        cell.trail.clear();
        let mut elements = self.open.iter().rev();
        for (height, node) in trail.iter().enumerate() {
            let element = (height > 0 || !self.is_attribute).then(|| elements.next());
            let index = element.flatten().map_or(0, |open| open.index);
            cell.trail.push((*node, index));
        }
    }
}

struct OpenRecord {
    visit: Visit,
    /// The findings that came before its key.
    waiting: usize,
}

pub(super) struct Worksheet<'p> {
    program: &'p Program,
    codes: Option<&'p CodeSets>,
    /// `None` for a value in memory.
    pub prolog: Option<PrologFacts>,
    pub memory: Memory,
    /// The characters of markup that have ended so far, if a rule measures them.
    pub markup: u64,
    marks: Vec<Mark>,
    cells: Vec<Cell>,
    records: Vec<OpenRecord>,
    serial: u64,
}

impl<'p> Worksheet<'p> {
    pub fn new(program: &'p Program, codes: Option<&'p CodeSets>) -> Self {
        Self {
            program,
            codes,
            prolog: None,
            memory: Memory::default(),
            markup: 0,
            marks: Vec::new(),
            cells: Vec::new(),
            records: Vec::new(),
            serial: 0,
        }
    }

    pub fn make_room(&mut self, stations: &Stations) {
        if self.marks.len() < stations.marks {
            self.marks.resize(stations.marks, Mark::default());
        }
        if self.cells.len() < stations.cells {
            self.cells.resize_with(stations.cells, Cell::default);
        }
    }

    /// Counts a child that a step with an index is about, and gives its number.
    pub fn count_sibling(&mut self, parent: Visit, child: Visit) -> u64 {
        let serial = self.marks[parent.mark()].serial;
        let (of, count) = &mut self.marks[child.mark()].siblings;
        *count = if *of == serial { *count + 1 } else { 1 };
        *of = serial;
        *count
    }

    #[inline(always)]
    pub fn start(&mut self, agenda: &Agenda, subject: &Subject) {
        for mark in &agenda.marks {
            self.serial += 1;
            let mark = &mut self.marks[*mark];
            (mark.serial, mark.markup) = (self.serial, self.markup);
        }
        for Entry { address, trail } in &agenda.counters {
            let cell = self.cell(*address);
            cell.seen += 1;
            cell.passed += 1;
            if let (Some(trail), 1) = (trail, cell.seen) {
                subject.cite(cell, trail);
            }
        }
        for &visit in &agenda.records {
            self.records.push(OpenRecord { visit, waiting: 0 });
        }
    }

    #[inline(always)]
    pub fn read(&mut self, agenda: &Agenda, subject: &Subject, content: Content) {
        for (Entry { address, trail }, reader) in &agenda.readers {
            let cell = self.cell(*address);
            if cell.read(reader, content)
                && let Some(trail) = trail
            {
                subject.cite(cell, trail);
            }
        }
    }

    /// Comes after all of [`read`](Self::read): `A` and `A[1]` are two nodes, and the rules of one
    /// may need the value of the other.
    #[inline(always)]
    pub fn end(
        &mut self,
        agenda: &Agenda,
        subject: &Subject,
        content: Content,
        findings: &mut Findings,
    ) {
        findings.report.count_checks(agenda.cases.len());
        for case in &agenda.cases {
            // Most rules speak of something that is absent.
            if case.guard.is_none_or(|guard| self.has_passed(guard)) {
                self.judge(case, subject.open.len() == 2, content, findings);
            }
        }
        for _ in &agenda.records {
            self.close_record(findings.report);
        }
    }

    #[inline(always)]
    fn cell(&mut self, address: Address) -> &mut Cell {
        let cell = &mut self.cells[address.cell];
        cell.refresh(self.marks[address.scope].serial);
        cell
    }

    #[inline(always)]
    fn has_passed(&self, address: Address) -> bool {
        let cell = &self.cells[address.cell];
        cell.serial == self.marks[address.scope].serial && cell.passed > 0
    }

    #[inline(always)]
    fn facts<'a>(&'a self, visit: Visit, is_outermost: bool, own: Content<'a>) -> Facts<'a> {
        Facts {
            marks: &self.marks[visit.marks..],
            cells: &self.cells[visit.cells..],
            // An embedded document has no prolog of its own.
            prolog: self.prolog.as_ref().filter(|_| is_outermost),
            codes: self.codes,
            markup: self.markup,
            own,
        }
    }

    #[inline(always)]
    fn judge(&mut self, case: &Case, is_outermost: bool, own: Content, findings: &mut Findings) {
        let (facts, rule) = (self.facts(case.visit, is_outermost, own), &*case.rule);
        if rule.recall.is_some() {
            if facts.applies(rule) {
                self.recall(case, is_outermost, own, findings);
            }
        } else if facts.is_broken(rule) {
            let finding = describe(facts, rule, Some(case.visit.place(self.program)), findings);
            self.file(finding, findings);
        }
    }

    /// Keys are compared within the anchor, or within the document if the anchor is judged itself.
    #[inline(never)]
    fn recall(&mut self, case: &Case, is_outermost: bool, own: Content, findings: &mut Findings) {
        let visit = case.visit;
        let (anchor, scope) = match visit.node {
            0 => (0, 0),
            _ => (visit.marks, self.marks[visit.marks].serial),
        };
        let mut memory = std::mem::take(&mut self.memory);
        let occasion = Occasion {
            facts: self.facts(visit, is_outermost, own),
            rule: &case.rule,
            context: visit.place(self.program),
            id: (Arc::as_ptr(&case.rule).addr(), anchor),
            scope,
        };
        let finding = memory.judge(&occasion, findings);
        self.memory = memory;
        self.file(finding, findings);
    }

    /// Judges rules that need nothing but the content of the element that ends.
    #[inline(always)]
    pub fn judge_plain(&mut self, rules: &[Arc<Compiled>], own: Content, findings: &mut Findings) {
        for rule in rules {
            if let Some(set) = &rule.code_set
                && !self.codes.is_some_and(|codes| codes.has_set(set))
            {
                findings
                    .report
                    .note_unchecked_rules(&format!("the codes of {set}"));
                continue;
            }
            findings.report.count_checks(1);
            let facts = Facts {
                marks: &[],
                cells: &[],
                prolog: None,
                codes: self.codes,
                markup: 0,
                own,
            };
            if facts.is_broken(rule) {
                let finding = describe(facts, rule, None, findings);
                self.file(finding, findings);
            }
        }
    }

    /// Reports a finding, with its record's key if that has been read.
    #[cold]
    fn file(&mut self, finding: Option<Violation>, findings: &mut Findings) {
        let Some(mut finding) = finding else {
            return;
        };
        let parts = self.records.last().map(|record| self.key(record.visit));
        let whole = parts.and_then(Iterator::collect::<Option<Vec<_>>>);
        finding.key = whole.map(|parts| joined(&parts));
        let lacks_key = finding.key.is_none();
        let listed = findings.report.violations().len();
        findings.report.push(finding, findings.cap);
        if let Some(record) = self.records.last_mut().filter(|_| lacks_key) {
            record.waiting += findings.report.violations().len() - listed;
        }
    }

    /// The parts of a record's key, as far as they have been read.
    fn key(&self, record: Visit) -> impl Iterator<Item = Option<&str>> {
        let facts = self.facts(record, false, Content::Children);
        let slots = record.place(self.program).1.key.iter();
        slots.map(move |slot| facts.kept(*slot))
    }

    fn close_record(&mut self, report: &mut Report) {
        let Some(OpenRecord {
            visit,
            waiting: waiting @ 1..,
        }) = self.records.pop()
        else {
            return;
        };
        let parts: Vec<_> = self.key(visit).flatten().collect();
        if !parts.is_empty() {
            report.add_key(&joined(&parts), waiting);
        } else if let Some(outer) = self.records.last_mut() {
            outer.waiting += waiting;
        }
    }

    pub fn abandon(&mut self, report: &mut Report) {
        while !self.records.is_empty() {
            self.close_record(report);
        }
    }
}

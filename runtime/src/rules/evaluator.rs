//! Walks the trees of a program along a document. But for its [`Memory`], what it
//! holds depends on the depth alone.

use super::CodeSets;
use super::cell::Cell;
use super::event::{Arrival, Content, Departure};
use super::finding::{Findings, describe, joined};
use super::judge::{Facts, PrologFacts};
use super::program::{Compiled, Edge, PathNode, Program, Qualifier, Slot, Tree};
use super::recall::{Memory, Occasion};
use crate::index::{ElementIndex, TypeIndex};
use crate::xml::Tag;
use crate::{Position, Report, Violation};

/// The latest element at a node.
#[derive(Clone, Copy, Default)]
pub(super) struct Mark {
    /// Unique in the document. A cell that bears another serial is stale, so none is cleared.
    pub serial: u64,
    /// The characters of markup that had ended before it started.
    pub markup: u64,
    place: Place,
    /// For a step with an index: the parent whose children are being counted, and how many.
    siblings: (u64, u64),
}

/// Where an element is, for findings.
#[derive(Clone, Copy, Default)]
struct Place {
    index: u64,
    position: Option<Position>,
}

/// A node that an open element is at, and where the state of its tree starts.
#[derive(Clone, Copy)]
struct Visit<'p> {
    tree: &'p Tree,
    node: &'p PathNode,
    marks: usize,
    cells: usize,
}

/// An open element that has visits: the first of them, and the marks and cells in use.
#[derive(Clone, Copy, Default)]
struct Level<'p> {
    /// The tree of the document's root, if that needs to see every element end.
    watcher: Option<&'p Tree>,
    /// Whether a path leads on from here into a wildcard's content.
    looks_inside: bool,
    depth: usize,
    visits: usize,
    marks: usize,
    cells: usize,
}

struct OpenRecord<'p> {
    visit: Visit<'p>,
    /// The findings that came before its key.
    waiting: usize,
}

pub(crate) struct Evaluator<'p> {
    program: &'p Program,
    codes: Option<&'p CodeSets>,
    /// `None` for a value in memory.
    pub prolog: Option<PrologFacts>,
    pub memory: Memory,
    visits: Vec<Visit<'p>>,
    marks: Vec<Mark>,
    cells: Vec<Cell>,
    /// The innermost level, and those around it.
    level: Level<'p>,
    outer: Vec<Level<'p>>,
    records: Vec<OpenRecord<'p>>,
    serial: u64,
    markup: u64,
}

impl<'p> Evaluator<'p> {
    pub fn new(program: &'p Program, codes: Option<&'p CodeSets>) -> Self {
        Self {
            program,
            codes,
            markup: 0,
            prolog: None,
            memory: Memory::default(),
            visits: Vec::new(),
            marks: Vec::new(),
            cells: Vec::new(),
            level: Level::default(),
            outer: Vec::new(),
            records: Vec::new(),
            serial: 0,
        }
    }

    pub fn program(&self) -> &'p Program {
        self.program
    }

    /// Whether a path may lead to an element, or start at it. Most are passed over.
    #[inline(always)]
    pub fn heeds(&self, depth: usize, element: Option<ElementIndex>, ty: TypeIndex) -> bool {
        let is_named = || element.is_some_and(|it| self.program.symbol(it).is_some());
        (self.level.depth + 1 == depth && (is_named() || self.level.looks_inside))
            || self.program.of_type(ty).is_some()
    }

    /// Tells whether the element's attributes are wanted.
    #[inline]
    pub fn start(&mut self, arrival: Arrival, tag: &Tag) -> bool {
        let (program, around, first) = (self.program, self.level, self.visits.len());
        let place = Place {
            index: arrival.index,
            position: Some(arrival.position),
        };
        if arrival.is_root {
            if let Some(tree) = arrival.element.and_then(|root| program.of_root(root)) {
                let watches = tree.measures_markup || !tree.everywhere.is_empty();
                self.level.watcher = watches.then_some(tree);
                self.anchor(tree, place);
            }
        } else if around.depth + 1 == arrival.depth
            && let Some(symbol) = arrival.element.and_then(|it| program.symbol(it))
        {
            for index in around.visits..first {
                let parent = self.visits[index];
                for edge in parent.node.edges(symbol) {
                    self.follow(parent, edge, place);
                }
            }
        }
        if around.looks_inside && around.depth + 1 == arrival.depth {
            self.follow_foreign(around.visits..first, tag, place);
        }
        if let Some(tree) = program.of_type(arrival.ty) {
            self.anchor(tree, place);
        }
        if self.visits.len() > first {
            self.outer.push(around);
            (self.level.depth, self.level.visits) = (arrival.depth, first);
            let mut nodes = self.visits[first..].iter().map(|it| it.node);
            self.level.looks_inside = nodes.any(|node| !node.foreign.is_empty());
        }
        self.visits[first..]
            .iter()
            .any(|it| !it.node.attributes.is_empty())
    }

    fn follow_foreign(&mut self, parents: std::ops::Range<usize>, tag: &Tag, place: Place) {
        for index in parents {
            let parent = self.visits[index];
            for (name, edge) in &parent.node.foreign {
                if name.local() == tag.local && name.namespace() == tag.uri() {
                    self.follow(parent, edge, place);
                }
            }
        }
    }

    /// Whether a path has reached the element at this depth through a wildcard.
    pub fn is_at_foreign(&self, depth: usize) -> bool {
        let visits = &self.visits[self.level.visits..];
        self.level.depth == depth && visits.iter().any(|it| it.node.is_foreign)
    }

    /// An attribute of the element that has just started.
    pub fn attribute(
        &mut self,
        name: (Qualifier, &str),
        content: Content,
        findings: &mut Findings,
    ) {
        let first = self.visits.len();
        for index in self.level.visits..first {
            let owner = self.visits[index];
            let place = Place {
                index: 0,
                ..self.mark(owner).place
            };
            for edge in &owner.node.attributes {
                if (edge.qualifier, edge.local.as_str()) == name {
                    self.follow(owner, edge, place);
                }
            }
        }
        self.leave(first, content, findings);
    }

    /// Whether there is anything to do at the end of the innermost open element.
    #[inline(always)]
    pub fn awaits(&self, depth: usize, ty: TypeIndex) -> bool {
        self.level.depth == depth
            || self.level.watcher.is_some()
            || !self.program.plain(ty).is_empty()
    }

    #[inline]
    pub fn end(&mut self, element: Departure, findings: &mut Findings) {
        let watcher = self.level.watcher;
        self.judge_plain(self.program.plain(element.ty), element.content, findings);
        if let Some(tree) = watcher {
            self.judge_plain(&tree.everywhere, element.content, findings);
        }
        if self.level.depth == element.depth {
            self.leave(self.level.visits, element.content, findings);
            self.level = self.outer.pop().unwrap_or_default();
        }
        if watcher.is_some() {
            self.markup += element.markup_length();
        }
    }

    /// Judges rules that need nothing but the content of the element that ends.
    #[inline(always)]
    fn judge_plain(&mut self, rules: &[Compiled], own: Content, findings: &mut Findings) {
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

    /// The document breaks off: findings get what is known of their keys.
    pub fn abandon(&mut self, report: &mut Report) {
        while !self.records.is_empty() {
            self.close_record(report);
        }
    }

    #[inline(always)]
    fn mark(&mut self, visit: Visit) -> &mut Mark {
        &mut self.marks[visit.marks + visit.node.number]
    }

    #[inline(always)]
    fn anchor(&mut self, tree: &'p Tree, place: Place) {
        let Level { marks, cells, .. } = self.level;
        self.level.marks += tree.nodes.len();
        self.level.cells += tree.cells;
        if self.marks.len() < self.level.marks {
            self.marks.resize(self.level.marks, Mark::default());
        }
        if self.cells.len() < self.level.cells {
            self.cells.resize_with(self.level.cells, Cell::default);
        }
        let node = &tree.nodes[0];
        self.enter(
            Visit {
                tree,
                node,
                marks,
                cells,
            },
            place,
        );
    }

    #[inline(always)]
    fn follow(&mut self, parent: Visit<'p>, edge: &Edge, place: Place) {
        let node = &parent.tree.nodes[edge.node];
        let visit = Visit { node, ..parent };
        if let Some(wanted) = edge.index {
            let serial = self.mark(parent).serial;
            let siblings = &mut self.mark(visit).siblings;
            *siblings = (
                serial,
                if siblings.0 == serial {
                    siblings.1 + 1
                } else {
                    1
                },
            );
            if siblings.1 != wanted {
                return;
            }
        }
        self.enter(visit, place);
    }

    #[inline(always)]
    fn enter(&mut self, visit: Visit<'p>, place: Place) {
        self.serial += 1;
        let (serial, markup) = (self.serial, self.markup);
        let mark = self.mark(visit);
        (mark.serial, mark.markup, mark.place) = (serial, markup, place);
        self.visits.push(visit);
        for slot in &visit.node.counters {
            let cell = self.cell(visit, *slot);
            cell.seen += 1;
            cell.passed += 1;
            if cell.seen == 1 && slot.is_cited {
                self.cite(visit, *slot);
            }
        }
        if !visit.node.key.is_empty() {
            self.records.push(OpenRecord { visit, waiting: 0 });
        }
    }

    /// Ends the visits from `first` on, which are all of one element or attribute.
    fn leave(&mut self, first: usize, content: Content, findings: &mut Findings) {
        let visits = first..self.visits.len();
        // `A` and `A[1]` are two nodes, and the rules of one may need the value of the other.
        for index in visits.clone() {
            let visit = self.visits[index];
            for reader in &visit.node.readers {
                if self.cell(visit, reader.slot).read(reader, content) && reader.slot.is_cited {
                    self.cite(visit, reader.slot);
                }
            }
        }
        let mut records = 0;
        for index in visits {
            let visit = self.visits[index];
            records += usize::from(!visit.node.key.is_empty());
            findings
                .report
                .count_checks(visit.node.rules.len() + visit.node.recalls.len());
            for rule in &visit.node.recalls {
                self.recall(visit, rule, content, findings);
            }
            let mut rules = visit.node.rules.iter();
            while rules.len() > 0 {
                let facts = self.facts(visit, content);
                if let Some(rule) = rules.find(|it| facts.may_be_broken(it) && facts.is_broken(it))
                {
                    let finding = describe(facts, rule, Some((visit.tree, visit.node)), findings);
                    self.file(finding, findings);
                }
            }
        }
        for _ in 0..records {
            self.close_record(findings.report);
        }
        self.visits.truncate(first);
    }

    /// Keys are compared within the anchor, or within the document if the anchor is judged itself.
    #[inline(never)]
    fn recall(&mut self, visit: Visit, rule: &Compiled, own: Content, findings: &mut Findings) {
        if !self.facts(visit, own).applies(rule) {
            return;
        }
        let (anchor, scope) = match visit.node.number {
            0 => (0, 0),
            _ => (visit.marks, self.marks[visit.marks].serial),
        };
        let mut memory = std::mem::take(&mut self.memory);
        let occasion = Occasion {
            facts: self.facts(visit, own),
            rule,
            context: (visit.tree, visit.node),
            id: (std::ptr::from_ref(rule).addr(), anchor),
            scope,
        };
        let finding = memory.judge(&occasion, findings);
        self.memory = memory;
        self.file(finding, findings);
    }

    #[inline(always)]
    fn cell(&mut self, visit: Visit, slot: Slot) -> &mut Cell {
        let cell = &mut self.cells[visit.cells + slot.cell];
        cell.refresh(self.marks[visit.marks + slot.scope].serial);
        cell
    }

    /// Notes where the visited node is, for a finding that may come of it.
    fn cite(&mut self, visit: Visit, slot: Slot) {
        let marks = &self.marks[visit.marks..];
        let cell = &mut self.cells[visit.cells + slot.cell];
        let mut node = visit.node.number;
        cell.position = marks[node].place.position;
        cell.trail.clear();
        while node != slot.scope {
            cell.trail.push((node, marks[node].place.index));
            node = visit.tree.nodes[node].parent;
        }
    }

    #[inline]
    fn facts<'a>(&'a self, visit: Visit, own: Content<'a>) -> Facts<'a> {
        Facts {
            marks: &self.marks[visit.marks..],
            cells: &self.cells[visit.cells..],
            // An embedded document has no prolog of its own.
            prolog: self.prolog.as_ref().filter(|_| self.level.depth == 1),
            codes: self.codes,
            markup: self.markup,
            own,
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
    fn key(&self, record: Visit<'p>) -> impl Iterator<Item = Option<&str>> {
        let facts = self.facts(record, Content::Children);
        record.node.key.iter().map(move |slot| facts.kept(*slot))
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
}

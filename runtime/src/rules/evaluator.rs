//! Walks the trees of a program along a document. Its memory depends on the depth alone.

use super::judge::{Cell, Facts, PrologFacts};
use super::program::{Compiled, Edge, Node, Program, Qualifier, Slot, Tree};
use crate::plan::{ElementIndex, TypeIndex};
use crate::{Code, Position, Report, Violation};

/// An element that starts.
pub(crate) struct Arrival {
    pub element: Option<ElementIndex>,
    /// Whether it starts a document, perhaps an embedded one.
    pub is_root: bool,
    pub ty: Option<TypeIndex>,
    /// The index that its path shows, or 0.
    pub index: u64,
    pub position: Position,
}

/// What an element or attribute holds.
#[derive(Clone, Copy)]
pub(crate) enum Content<'a> {
    /// Children, or nil.
    NoValue,
    /// A value that the schema has refused, and that no rule need complain of again.
    Invalid,
    Value {
        raw: &'a str,
        normalized: &'a str,
    },
}

/// Where findings go.
pub(crate) struct Findings<'a> {
    pub report: &'a mut Report,
    pub cap: usize,
    pub is_located: bool,
    /// Gives the path of the element that is starting or ending.
    pub path: &'a dyn Fn() -> String,
}

/// The latest element at a node.
#[derive(Clone, Copy, Default)]
pub(super) struct Mark {
    /// Unique in the document. A cell that bears another serial is stale, so none is cleared.
    pub serial: u64,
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
    node: &'p Node,
    marks: usize,
    cells: usize,
}

/// How much of each stack is in use.
#[derive(Clone, Copy, Default)]
struct Extent {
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
    /// `None` for a value in memory.
    pub prolog: Option<PrologFacts>,
    visits: Vec<Visit<'p>>,
    marks: Vec<Mark>,
    cells: Vec<Cell>,
    /// The marks and cells in use, and the first visit of the innermost open element.
    used: Extent,
    /// That extent for each of the elements around it.
    outer: Vec<Extent>,
    records: Vec<OpenRecord<'p>>,
    serial: u64,
}

impl<'p> Evaluator<'p> {
    pub fn new(program: &'p Program) -> Self {
        Self {
            program,
            prolog: None,
            visits: Vec::new(),
            marks: Vec::new(),
            cells: Vec::new(),
            used: Extent::default(),
            outer: Vec::new(),
            records: Vec::new(),
            serial: 0,
        }
    }

    /// Tells whether any rule looks at the element.
    #[inline]
    pub fn start(&mut self, arrival: Arrival) -> bool {
        let (program, parents) = (self.program, self.used.visits..self.visits.len());
        self.outer.push(self.used);
        self.used.visits = parents.end;
        let place = Place {
            index: arrival.index,
            position: Some(arrival.position),
        };
        if arrival.is_root {
            if let Some(tree) = arrival.element.and_then(|root| program.of_root(root)) {
                self.anchor(tree, place);
            }
        } else if let Some(symbol) = arrival.element.and_then(|it| program.symbol(it)) {
            for index in parents {
                let parent = self.visits[index];
                for edge in parent
                    .node
                    .elements
                    .iter()
                    .filter(|edge| edge.symbol == symbol)
                {
                    self.follow(parent, edge, place);
                }
            }
        }
        if let Some(tree) = arrival.ty.and_then(|ty| program.of_type(ty)) {
            self.anchor(tree, place);
        }
        self.used.visits < self.visits.len()
    }

    /// An attribute of the element that has just started.
    pub fn attribute(
        &mut self,
        name: (Qualifier, &str),
        content: Content,
        findings: &mut Findings,
    ) {
        let first = self.visits.len();
        for index in self.used.visits..first {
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

    /// The innermost open element ends.
    #[inline]
    pub fn end(&mut self, content: Content, findings: &mut Findings) {
        if self.used.visits < self.visits.len() {
            self.leave(self.used.visits, content, findings);
        }
        self.used = self.outer.pop().unwrap_or_default();
    }

    /// The document breaks off: findings get what is known of their keys.
    pub fn abandon(&mut self, report: &mut Report) {
        while !self.records.is_empty() {
            self.close_record(report);
        }
    }

    #[inline]
    fn mark(&mut self, visit: Visit) -> &mut Mark {
        &mut self.marks[visit.marks + visit.node.number]
    }

    #[inline]
    fn anchor(&mut self, tree: &'p Tree, place: Place) {
        let Extent { marks, cells, .. } = self.used;
        self.used.marks += tree.nodes.len();
        self.used.cells += tree.cells;
        if self.marks.len() < self.used.marks {
            self.marks.resize(self.used.marks, Mark::default());
        }
        if self.cells.len() < self.used.cells {
            self.cells.resize_with(self.used.cells, Cell::default);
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

    #[inline]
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

    #[inline]
    fn enter(&mut self, visit: Visit<'p>, place: Place) {
        self.serial += 1;
        let serial = self.serial;
        let mark = self.mark(visit);
        (mark.serial, mark.place) = (serial, place);
        self.visits.push(visit);
        for slot in &visit.node.counters {
            let cell = self.cell(visit, *slot);
            cell.seen += 1;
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
            findings.report.count_checks(visit.node.rules.len());
            for rule in &visit.node.rules {
                if self.facts(visit).is_broken(rule) {
                    self.report(visit, rule, findings);
                }
            }
        }
        for _ in 0..records {
            self.close_record(findings.report);
        }
        self.visits.truncate(first);
    }

    #[inline]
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
    fn facts(&self, visit: Visit) -> Facts<'_> {
        Facts {
            marks: &self.marks[visit.marks..],
            cells: &self.cells[visit.cells..],
            // An embedded document has no prolog of its own.
            prolog: self.prolog.as_ref().filter(|_| self.outer.len() == 1),
        }
    }

    #[cold]
    fn report(&mut self, visit: Visit, rule: &Compiled, findings: &mut Findings) {
        if findings
            .report
            .count_if_full(&rule.id, rule.severity, findings.cap)
        {
            return;
        }
        let own = self.mark(visit).place.position;
        let breach = self.facts(visit).explain(rule);
        let mut finding = match breach.mismatch {
            Some((found, expected)) => {
                Violation::mismatch(Code::Rule, &rule.message, found, expected)
            }
            None => Violation::new(Code::Rule, &rule.message),
        };
        finding.severity = rule.severity;
        finding.rule = Some(rule.id.clone());
        finding.position = breach.position.or(own).filter(|_| findings.is_located);
        finding.path = (findings.path)();
        if visit.node.label.starts_with('@') {
            finding.path += &step(visit.node, 0);
        }
        for (node, index) in breach.trail.iter().rev() {
            finding.path += &step(&visit.tree.nodes[*node], *index);
        }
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
        let facts = self.facts(record);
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

/// A key from its parts, each cut short if it is far too long to be one.
fn joined(parts: &[&str]) -> String {
    let parts = parts.iter().map(|part| part.chars().take(256).collect());
    parts.collect::<Vec<String>>().join(" ")
}

fn step(node: &Node, index: u64) -> String {
    match index {
        0 => format!("/{}", node.label),
        _ => format!("/{}[{index}]", node.label),
    }
}

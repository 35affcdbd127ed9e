//! Turns a broken rule into a violation.

use super::judge::{Breach, Facts};
use super::program::{Compiled, PathNode, Tree};
use crate::{Code, Limits, Position, Report, Violation};

/// Where findings go.
pub(crate) struct Findings<'a> {
    pub(super) report: &'a mut Report,
    pub(super) cap: usize,
    /// Values in memory have no positions.
    is_located: bool,
    /// The position and path of the element that is starting or ending.
    place: &'a dyn Fn() -> (Option<Position>, String),
}

impl<'a> Findings<'a> {
    #[inline]
    pub fn new(
        report: &'a mut Report,
        limits: &Limits,
        is_located: bool,
        place: &'a dyn Fn() -> (Option<Position>, String),
    ) -> Self {
        Self {
            report,
            cap: limits.errors,
            is_located,
            place,
        }
    }
}

/// The finding of a broken rule, or `None` if the report has room only to count it.
#[cold]
pub(super) fn describe(
    facts: Facts,
    rule: &Compiled,
    context: Option<(&Tree, &PathNode)>,
    findings: &mut Findings,
) -> Option<Violation> {
    if findings
        .report
        .count_if_full(&rule.id, rule.severity, findings.cap)
    {
        return None;
    }
    Some(place(facts.explain(rule), rule, context, findings))
}

/// Words a breach, and gives it its position and path.
pub(super) fn place(
    breach: Breach,
    rule: &Compiled,
    context: Option<(&Tree, &PathNode)>,
    findings: &Findings,
) -> Violation {
    let mut finding = match breach.mismatch {
        Some((found, expected)) => Violation::mismatch(Code::Rule, &rule.message, found, expected),
        None => Violation::new(Code::Rule, &rule.message),
    };
    finding.severity = rule.severity;
    finding.rule = Some(rule.id.clone());
    let (own, path) = (findings.place)();
    finding.position = breach.position.or(own).filter(|_| findings.is_located);
    finding.path = path;
    if let Some((tree, node)) = context {
        if node.label.starts_with('@') {
            finding.path += &step(node, 0);
        }
        for (node, index) in breach.trail.iter().rev() {
            finding.path += &step(&tree.nodes[*node], *index);
        }
    }
    finding
}

/// A key from its parts, each cut short if it is far too long to be one.
pub(super) fn joined(parts: &[&str]) -> String {
    let parts = parts.iter().map(|part| part.chars().take(256).collect());
    parts.collect::<Vec<String>>().join(" ")
}

fn step(node: &PathNode, index: u64) -> String {
    match index {
        0 => format!("/{}", node.label),
        _ => format!("/{}[{index}]", node.label),
    }
}

//! Turns a broken rule into a violation.

use super::judge::Facts;
use super::program::{Compiled, Node, Tree};
use crate::{Code, Position, Report, Violation};

/// Where findings go.
pub(crate) struct Findings<'a> {
    pub report: &'a mut Report,
    pub cap: usize,
    /// That of the element; `None` for a value in memory.
    pub position: Option<Position>,
    /// Gives the path of the element that is starting or ending.
    pub path: &'a dyn Fn() -> String,
}

/// The finding of a broken rule, or `None` if the report has room only to count it.
#[cold]
pub(super) fn describe(
    facts: Facts,
    rule: &Compiled,
    context: Option<(&Tree, &Node)>,
    findings: &mut Findings,
) -> Option<Violation> {
    if findings
        .report
        .count_if_full(&rule.id, rule.severity, findings.cap)
    {
        return None;
    }
    let breach = facts.explain(rule);
    let mut finding = match breach.mismatch {
        Some((found, expected)) => Violation::mismatch(Code::Rule, &rule.message, found, expected),
        None => Violation::new(Code::Rule, &rule.message),
    };
    finding.severity = rule.severity;
    finding.rule = Some(rule.id.clone());
    finding.position = findings.position.map(|own| breach.position.unwrap_or(own));
    finding.path = (findings.path)();
    if let Some((tree, node)) = context {
        if node.label.starts_with('@') {
            finding.path += &step(node, 0);
        }
        for (node, index) in breach.trail.iter().rev() {
            finding.path += &step(&tree.nodes[*node], *index);
        }
    }
    Some(finding)
}

/// A key from its parts, each cut short if it is far too long to be one.
pub(super) fn joined(parts: &[&str]) -> String {
    let parts = parts.iter().map(|part| part.chars().take(256).collect());
    parts.collect::<Vec<String>>().join(" ")
}

fn step(node: &Node, index: u64) -> String {
    match index {
        0 => format!("/{}", node.label),
        _ => format!("/{}[{index}]", node.label),
    }
}

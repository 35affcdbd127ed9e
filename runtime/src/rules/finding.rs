//! Turns a broken rule into a violation.

use super::judge::Facts;
use super::program::{Compiled, Node, Tree};
use crate::engine::Frame;
use crate::{Code, Options, Report, Violation};

/// Where findings go.
pub(crate) struct Findings<'a> {
    pub(super) report: &'a mut Report,
    pub(super) cap: usize,
    /// Values in memory have no positions.
    is_located: bool,
    /// The open elements, down to the one that is starting or ending.
    open: &'a [Frame<'a>],
}

impl<'a> Findings<'a> {
    #[inline]
    pub fn new(
        report: &'a mut Report,
        options: &Options,
        is_located: bool,
        open: &'a [Frame<'a>],
    ) -> Self {
        let cap = options.limits.errors;
        Self {
            report,
            cap,
            is_located,
            open,
        }
    }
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
    let own = findings.open.last().map(|frame| frame.position);
    finding.position = breach.position.or(own).filter(|_| findings.is_located);
    finding.path = findings.open.iter().map(Frame::path_step).collect();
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

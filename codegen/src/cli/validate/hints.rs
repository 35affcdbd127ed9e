//! Says what to do about a document that was given to the wrong schema.

use std::collections::BTreeSet;

use super::schemas::Sources;
use crate::read::iso20022::envelope::ROOTS;
use crate::{Code, Name, Report};

/// Rewords the complaint about an undeclared root or a second one. Other reports come back as they are.
pub(super) fn add(report: Report, root: &Name, sources: &Sources) -> Report {
    let Some(mut violation) = report.violations().first().cloned() else {
        return report;
    };
    let is_alone = report.error_count() + report.warning_count() == 1;
    let is_sequence = violation.message.starts_with("content follows the root");
    if is_alone && is_sequence && ROOTS.contains(&root.local()) {
        violation.message += "; for one message after another, pass --envelope";
        return Report::from(violation);
    }
    let is_root = violation.path.rfind('/') == Some(0);
    let is_html = root.local().eq_ignore_ascii_case("html");
    if violation.code != Code::UndeclaredElement || !is_root || is_html {
        return report;
    }
    let Sources::Index(index) = sources else {
        return report;
    };
    violation.message = format!("no schema declares the root element `{root}`");
    violation.expected = None;
    if let Some(nearest) = nearest(root.namespace(), index.namespaces()) {
        violation.message += &format!("; the nearest namespace is \"{nearest}\"");
    }
    if !ROOTS.contains(&root.local()) {
        violation.message += "; if it wraps messages, pass --envelope";
    }
    Report::from(violation)
}

/// Another namespace that starts with most of `wanted`, unless `wanted` itself is known.
fn nearest(wanted: &str, known: BTreeSet<String>) -> Option<String> {
    let shared = |other: &String| {
        let pairs = other.bytes().zip(wanted.bytes());
        pairs.take_while(|(a, b)| a == b).count()
    };
    if known.contains(wanted) {
        return None;
    }
    let close = known
        .into_iter()
        .filter(|other| 2 * shared(other) > wanted.len());
    close.max_by_key(shared)
}

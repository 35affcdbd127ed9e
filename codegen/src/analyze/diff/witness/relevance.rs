//! Picks, among a witness's violations, the one that its own change causes.
//!
//! A witness cannot always avoid the other changes. If a required version attribute has a new
//! fixed value, every old document violates that first.

use venetian_runtime::internal::shortened;

use crate::analyze::diff::pair::Topic;
use crate::analyze::diff::paths::Route;
use crate::analyze::diff::sketch::Step;
use crate::{Code, Violation};

/// The validator shortens longer names in its paths.
const LONGEST_NAME: usize = 256;

/// How well a violation shows a change, from worst to best.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Relevance {
    Elsewhere,
    /// It is at an element around the change, which may keep the validator from looking inside.
    Around,
    /// It is in the element that changed, but about something else.
    Inside,
    /// It is about the children of the element that changed, but names another child. The
    /// validator reports a run of missing children once, by the first of them.
    SameContent,
    Own,
}

/// Where in a witness its change shows, and what the change is about.
pub struct Focus<'s> {
    /// Local names from the root down, with `@` before an attribute's.
    path: Vec<String>,
    topic: &'s Topic,
    /// The only violations that count; any does if this is empty.
    codes: &'static [Code],
}

impl<'s> Focus<'s> {
    pub fn new(route: &Route, topic: &'s Topic, codes: &'static [Code]) -> Self {
        let steps = route.steps.iter().rev();
        let path = steps.filter_map(|(_, step)| match step {
            Step::Child(child) => Some(shortened(child.name.local(), LONGEST_NAME).into()),
            Step::Attribute(name) => Some(format!("@{}", name.local())),
            Step::As(..) => None,
        });
        Self {
            path: path.collect(),
            topic,
            codes,
        }
    }

    /// The first of the most relevant violations.
    pub fn pick<'v>(&self, violations: &'v [Violation]) -> Option<(Relevance, &'v Violation)> {
        let counts = |violation: &&Violation| {
            violation.code != Code::Limit
                && (self.codes.is_empty() || self.codes.contains(&violation.code))
        };
        let candidates = violations.iter().rev().filter(counts);
        candidates
            .map(|violation| (self.relevance(violation), violation))
            .max_by_key(|(relevance, _)| *relevance)
    }

    fn relevance(&self, violation: &Violation) -> Relevance {
        let steps = steps(&violation.path);
        match steps.strip_prefix(&self.path[..]) {
            // A repeated key or a dangling reference is reported at the other one of the two.
            _ if !self.codes.is_empty() => Relevance::Own,
            Some(below) if self.is_own(violation, below) => Relevance::Own,
            Some(below) if self.is_about_children() && is_misplaced(violation, below) => {
                Relevance::SameContent
            }
            Some(_) => Relevance::Inside,
            None if self.path.starts_with(&steps) => Relevance::Around,
            None => Relevance::Elsewhere,
        }
    }

    fn is_about_children(&self) -> bool {
        matches!(self.topic, Topic::Element(_))
    }

    /// `below` is the violation's path from the element or attribute that changed.
    fn is_own(&self, violation: &Violation, below: &[String]) -> bool {
        let code = violation.code;
        match self.topic {
            Topic::Element(name) if is_misplaced(violation, below) => {
                let is_at_it = below == [name.local()] && code != Code::MissingElement;
                is_at_it || (code != Code::TooMany && expects(violation, name.local()))
            }
            Topic::Element(_) => false,
            Topic::Wildcard | Topic::Content => is_misplaced(violation, below),
            Topic::Attribute(name) if code == Code::MissingAttribute => {
                below.is_empty() && expects(violation, name.local())
            }
            Topic::Attribute(name) => below == [format!("@{}", name.local())],
            Topic::AttributeWildcard => code == Code::UnexpectedAttribute && below.len() == 1,
            Topic::Text => code == Code::UnexpectedText && below.is_empty(),
            Topic::Nillable => code == Code::XsiNil && below.len() <= 1,
            Topic::Type(_) | Topic::Block => {
                let is_on_element = below.is_empty() || below == ["@type"];
                is_on_element && matches!(code, Code::XsiType | Code::Abstract)
            }
            // A new fixed value also rules out `xsi:nil` and children.
            Topic::Values | Topic::Codes(_) => match code {
                Code::XsiNil | Code::Fixed => below.is_empty() || below == ["@nil"],
                Code::MissingAttribute | Code::UnexpectedElement | Code::TooMany => false,
                _ => below.is_empty(),
            },
            Topic::Identity(..) => false,
        }
    }
}

/// The local names in a violation's path, with `@` before an attribute's.
fn steps(path: &str) -> Vec<String> {
    let step = |step: &str| {
        let name = step.split_once('[').map_or(step, |(name, _)| name);
        match name.split_once(':') {
            Some((_, local)) => format!("@{local}"),
            None => name.to_owned(),
        }
    };
    path.split('/').skip(1).map(step).collect()
}

/// Whether the violation is about which children the element has.
fn is_misplaced(violation: &Violation, below: &[String]) -> bool {
    match violation.code {
        Code::MissingElement => below.len() <= 1,
        Code::UnexpectedElement | Code::UndeclaredElement | Code::TooMany | Code::Abstract => {
            below.len() == 1
        }
        _ => false,
    }
}

/// Whether this is among the names that the validator expected.
fn expects(violation: &Violation, local: &str) -> bool {
    let mut words = violation
        .expected
        .iter()
        .flat_map(|text| text.split([' ', ',', '}']));
    words.any(|word| word == local)
}

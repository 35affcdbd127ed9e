//! Checks data against the cube regions of the constraints that it claims to meet.

use std::collections::BTreeSet;

use super::findings::{Findings, quoted};
use crate::jobs::sdmx::{Period, Structure};
use crate::read::sdmx::constraint::{self, Bound, Cascade, Constraint, Member, Selection};
use crate::read::sdmx::model::{Artefact, Representation};

/// The regions of one constraint. Data must be in one of the allowed, if there are any, and in
/// none of the excluded.
pub(super) struct Regions {
    name: String,
    allowed: Vec<Vec<Test>>,
    excluded: Vec<Vec<Test>>,
}

/// What one component must be for data to lie in a region.
struct Test {
    column: usize,
    include: bool,
    /// `None` if the test lists no values, and so takes any.
    values: Option<BTreeSet<String>>,
    wildcards: Vec<Member>,
    /// The periods among the values, which take in their parts.
    periods: Vec<Period>,
    /// Each end of a range of time, and whether it is inclusive.
    from: Option<(Period, bool)>,
    to: Option<(Period, bool)>,
}

/// The regions of the constraints on the claimed artefacts. What cannot be applied is named.
pub(super) fn claimed(
    structure: &Structure,
    claimed: &[Artefact],
    findings: &mut Findings,
) -> Vec<Regions> {
    let mut all = Vec::new();
    for constraint in &structure.constraints {
        let name = &constraint.header.key;
        let mut note = |message| findings.unchecked(message);
        if let Some(element) = &constraint.other_attachment
            && !claimed.is_empty()
        {
            note(format!(
                "the constraint `{name}` is not checked: it is attached to `{element}`, which may or may not mean this data"
            ));
        }
        let mut targets = constraint.attached_to.iter();
        if !targets.any(|target| claimed.iter().any(|it| it.agrees_with(target))) {
            continue;
        }
        for part in &constraint.other_parts {
            note(format!(
                "the {part} of the constraint `{name}` are not checked"
            ));
        }
        match Regions::new(structure, constraint, &mut note) {
            Ok(regions) => all.push(regions),
            Err(why) => note(format!("the constraint `{name}` is not checked: {why}")),
        }
    }
    all
}

impl Regions {
    fn new(
        structure: &Structure,
        constraint: &Constraint,
        note: &mut impl FnMut(String),
    ) -> Result<Self, String> {
        let (mut allowed, mut excluded) = (Vec::new(), Vec::new());
        let name = &constraint.header.key;
        for region in &constraint.regions {
            let mut tests = Vec::new();
            for selection in &region.selections {
                let (test, id) = (Test::new(structure, selection)?, &selection.component);
                let is_range = test.from.is_some() || test.to.is_some();
                if is_range && structure.time != Some(test.column) {
                    note(format!(
                        "the range of time that the constraint `{name}` sets for `{id}` is not checked"
                    ));
                } else {
                    tests.push(test);
                }
            }
            // Without one of its tests, an excluded region would rule out too much.
            if region.include {
                allowed.push(tests);
            } else if tests.len() == region.selections.len() {
                excluded.push(tests);
            }
        }
        Ok(Self {
            name: name.to_string(),
            allowed,
            excluded,
        })
    }

    /// Whether a region is bounded by a component for which `is_meant` holds.
    pub fn tests(&self, is_meant: impl Fn(usize) -> bool) -> bool {
        let mut tests = self.allowed.iter().chain(&self.excluded).flatten();
        tests.any(|test| is_meant(test.column))
    }

    /// Why the constraint rules out some data, if it does. A component without a value counts in
    /// the data's favour, so a series can be judged by its key alone.
    pub fn objection<'v>(
        &self,
        structure: &Structure,
        value: &impl Fn(usize) -> Option<&'v str>,
        period: Option<&Period>,
    ) -> Option<String> {
        let meets = |test: &Test| {
            let period = period.filter(|_| structure.time == Some(test.column));
            value(test.column).map(|text| test.admits(text, period))
        };
        let fails = |test: &&Test| meets(test) == Some(false);
        let mut excluded = self.excluded.iter();
        let culprits: BTreeSet<_> =
            match excluded.find(|it| it.iter().all(|test| meets(test) == Some(true))) {
                Some(region) => region.iter().map(|test| test.column).collect(),
                None if self.allowed.is_empty() => return None,
                None if self
                    .allowed
                    .iter()
                    .any(|it| !it.iter().any(|test| fails(&test))) =>
                {
                    return None;
                }
                None => self
                    .allowed
                    .iter()
                    .flatten()
                    .filter(fails)
                    .map(|test| test.column)
                    .collect(),
            };
        let values = culprits.into_iter().map(|column| {
            let text = quoted(value(column).unwrap_or_default());
            format!("{} = {text}", structure.components[column].id)
        });
        let values = values.collect::<Vec<_>>().join(", ");
        Some(format!(
            "the constraint `{}` does not allow {values}",
            self.name
        ))
    }
}

impl Test {
    fn new(structure: &Structure, selection: &Selection) -> Result<Self, String> {
        let Selection {
            component: id,
            members,
            ..
        } = selection;
        let column = structure
            .column(id)
            .ok_or_else(|| format!("the structure has no component `{id}`"))?;
        let codes = match &structure.components[column].representation {
            Representation::Enumeration(scheme) => scheme.items.as_slice(),
            Representation::Text(_) => &[],
        };
        if codes.is_empty() && members.iter().any(|it| it.cascade != Cascade::None) {
            return Err(format!("it needs the hierarchy of the codes of `{id}`"));
        }
        let bound = |bound: &Option<Bound>| {
            let read = |it: &Bound| match it.period.parse() {
                Ok(period) => Ok((period, it.is_inclusive)),
                Err(_) => Err(format!("{} is no period", quoted(&it.period))),
            };
            bound.as_ref().map(read).transpose()
        };
        let periods = members.iter().filter(|_| structure.time == Some(column));
        let wildcards = members
            .iter()
            .filter(|it| it.is_wildcard() && codes.is_empty());
        Ok(Self {
            column,
            include: selection.include,
            values: (!members.is_empty()).then(|| constraint::select(members, codes)),
            wildcards: wildcards.cloned().collect(),
            periods: periods.filter_map(|it| it.pattern.parse().ok()).collect(),
            from: bound(&selection.from)?,
            to: bound(&selection.to)?,
        })
    }

    fn admits(&self, text: &str, period: Option<&Period>) -> bool {
        let mut is_listed = self
            .values
            .as_ref()
            .is_none_or(|values| values.contains(text))
            || self.wildcards.iter().any(|it| it.matches(text));
        if let Some(own) = period.map(|it| it.extent) {
            let holds = |it: &Period| it.extent.start <= own.start && own.end <= it.extent.end;
            let is_late_enough = match &self.from {
                Some((from, true)) => own.start >= from.extent.start,
                Some((from, false)) => own.start > from.extent.end,
                None => true,
            };
            let is_early_enough = match &self.to {
                Some((to, true)) => own.end <= to.extent.end,
                Some((to, false)) => own.end < to.extent.start,
                None => true,
            };
            is_listed =
                (is_listed || self.periods.iter().any(holds)) && is_late_enough && is_early_enough;
        }
        is_listed == self.include
    }
}

//! Which statements are about an item.

use super::{End, Leg, Numbers, Role, Search, Site};
use crate::moves::{Context, Directed, Path};
use crate::step::tree::HeldId;
use crate::xml::same;

/// The most moves that apply to one item.
const CHAIN: usize = 12;

impl Search<'_, '_> {
    pub(super) fn is_refused(&mut self, site: &Site, path: &[Leg], end: End, least: usize) -> bool {
        if self.conversion.refusals.is_empty() {
            return false;
        }
        let names = first_names(path, end).into_iter().flatten().chain([""]);
        let mut refusals = names.flat_map(|name| self.conversion.refusals_of(name));
        let found = refusals.find(|it| {
            it.path.len() >= least
                && starts_with(path, end, it.path)
                && comes_later(it.turn, it.path, path)
                && self.is_within(site, it.context)
        });
        self.refusal = found.map(|it| it.reason).or(self.refusal);
        found.is_some()
    }

    /// The moves that start from a path, in the order in which they are tried.
    pub(super) fn applicable(&mut self, site: &Site, path: &[Leg], end: End) -> Numbers {
        let conversion = self.conversion;
        let mut numbers = Numbers::new();
        for name in first_names(path, end).into_iter().flatten() {
            self.add_applicable(conversion.moves_from(name), site, (path, end), &mut numbers);
        }
        let former = Some(site.former).filter(|it| *it != site.name && !it.is_empty());
        for parent in [Some(site.name), former, Some("")].into_iter().flatten() {
            self.add_applicable(conversion.wraps_in(parent), site, (path, end), &mut numbers);
        }
        if numbers.len() > 1 {
            numbers.sort_unstable();
            numbers.dedup();
        }
        numbers
    }

    #[inline(always)]
    fn add_applicable(
        &mut self,
        candidates: &[usize],
        site: &Site,
        (path, end): (&[Leg], End),
        numbers: &mut Numbers,
    ) {
        for &number in candidates {
            let it = &self.conversion.moves[number];
            let starts = starts_with(path, end, it.from) && self.meets_condition(it);
            let leads_on = !self.leads_on
                && it.from.len() > path.len()
                && it.from.elements.len() >= path.len()
                && has_names(path, &it.from.elements);
            if (starts || leads_on)
                && self.may_follow(it)
                && self.is_within(site, &it.statement.context)
            {
                if starts {
                    numbers.push(number);
                } else {
                    self.leads_on = true;
                }
            }
        }
    }

    /// No move applies twice, and none goes back where another has gone forwards: that would
    /// lead from one old name to another, which only happens to fit.
    fn may_follow(&self, next: &Directed) -> bool {
        let mut used = self
            .route
            .moves
            .iter()
            .map(|number| &self.conversion.moves[*number]);
        used.len() < CHAIN
            && used.all(|it| {
                let turns_back =
                    it.is_two_way() && next.is_two_way() && it.is_forwards != next.is_forwards;
                !turns_back && !std::ptr::eq(it.statement, next.statement)
            })
    }

    fn meets_condition(&self, it: &Directed) -> bool {
        it.statement.condition.as_ref().is_none_or(|condition| {
            self.tree.attributes[self.attributes.range()]
                .iter()
                .any(|attribute| {
                    let value = self.tree.str(attribute.value).trim_ascii();
                    self.tree.str(attribute.local) == condition.attribute
                        && condition.values.iter().any(|wanted| wanted == value)
                })
        })
    }

    /// Whether a site's path ends in a context, by the target's names or by the input's.
    fn is_within(&self, site: &Site, context: &Context) -> bool {
        let has = |step: &[String], name: &str| {
            step.iter().any(|it| same(it.as_bytes(), name.as_bytes()))
        };
        let (mut inner, mut node) = (Some(site), None::<HeldId>);
        let is_on_path = context.iter().rev().all(|step| {
            let (name, former) = match (inner, node) {
                (Some(site), _) => {
                    (inner, node) = (site.parent, site.node);
                    (site.name, site.former)
                }
                (None, Some(child)) => {
                    node = self.tree[child].parent;
                    let names = |id| (self.tree.name(id), self.tree.str(self.tree[id].local));
                    node.map(names).unwrap_or_default()
                }
                (None, None) => return false,
            };
            has(step, name) || has(step, former)
        });
        if is_on_path || site.node.is_none() {
            return is_on_path;
        }
        let frames = self.frames.iter().rev();
        let mut frames = frames.skip_while(|frame| frame.node != site.node);
        let mut steps = context.iter().rev();
        steps.all(|step| {
            frames
                .next()
                .is_some_and(|it| has(step, self.tree.str(it.found.local)))
        })
    }
}

/// The names by which a path's first step is looked up.
fn first_names<'a>(path: &[Leg<'a>], end: End<'a>) -> [Option<&'a str>; 2] {
    match (path.first(), end) {
        (Some(leg), _) => [
            Some(leg.name),
            Some(leg.former).filter(|it| leg.role == Role::Around && *it != leg.name),
        ],
        (None, End::Attribute(local, _)) => [Some(local), None],
        (None, _) => [None; 2],
    }
}

/// Whether the legs and the names agree as far as both go.
fn has_names(path: &[Leg], names: &[String]) -> bool {
    let mut pairs = path.iter().zip(names);
    pairs.all(|(leg, name)| leg.name == name || (leg.role == Role::Around && leg.former == name))
}

fn starts_with(path: &[Leg], end: End, start: &Path) -> bool {
    let is_long_enough = match (&start.attribute, end) {
        (None, _) => path.len() >= start.elements.len(),
        (Some(wanted), End::Attribute(local, _)) => {
            wanted == local && path.len() == start.elements.len()
        }
        (Some(_), _) => false,
    };
    is_long_enough && has_names(path, &start.elements)
}

/// Whether a statement is about a later version than the moves that gave a path its names.
pub(super) fn comes_later(turn: Option<i64>, start: &Path, path: &[Leg]) -> bool {
    let legs = path.iter().take(start.elements.len());
    legs.filter_map(|leg| leg.made_by)
        .all(|it| it.turn.is_some() && it.turn < turn)
}

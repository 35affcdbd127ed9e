//! The paths by which a document can reach each stop of a walk.

use super::pair::Pair;
use super::sketch::Step;
use super::walk::{Stop, Walk};

/// Shared and recursive types can have endlessly many paths; a change lists this many.
pub const MAX_PATHS: usize = 100;
/// The most steps in a path. A document has at most 256 levels, each of which takes two steps, and
/// an attribute takes one more.
const MAX_STEPS: usize = 2 * 256 + 1;
/// The steps that may be spent on finding more than one path to each stop, and how many of them it
/// costs to keep a path.
const WORK: usize = 1 << 26;
const WORK_PER_LINK: usize = 32;

/// A path to `stop`. `from` holds the index of the path that it extends, and of the edge that it
/// takes from there.
struct Link {
    stop: usize,
    from: Option<(usize, usize)>,
    length: usize,
}

/// A way from the roots to a stop. Its steps are listed last first, each with the stop that it
/// leaves.
pub struct Route<'w, 'a> {
    pub steps: Vec<(&'w Stop<'a>, &'w Step)>,
    /// Whether the steps reach back to the roots, which they do not if the path is too long.
    pub is_whole: bool,
}

pub struct Paths {
    /// All paths, the shortest first.
    links: Vec<Link>,
    /// For each stop, the indexes of the shortest paths to it that pass no stop twice.
    ends: Vec<Vec<usize>>,
    /// For each stop, whether it has more paths than were kept.
    has_more: Vec<bool>,
}

impl Paths {
    pub fn new(walk: &Walk) -> Self {
        let roots = Link {
            stop: 0,
            from: None,
            length: 0,
        };
        let mut paths = Self {
            links: vec![roots],
            ends: vec![Vec::new(); walk.stops.len()],
            has_more: vec![false; walk.stops.len()],
        };
        paths.ends[0].push(0);
        let (mut link, mut work) = (0, 0);
        while let Some(&Link { stop, length, .. }) = paths.links.get(link) {
            for (edge, &(_, below)) in walk.stops[stop].below.iter().enumerate() {
                if let Some(&first) = paths.ends[below].first() {
                    let is_full = paths.ends[below].len() == MAX_PATHS;
                    if is_full || length >= MAX_STEPS || work > WORK {
                        paths.has_more[below] = true;
                        continue;
                    }
                    let since = (length + 1).saturating_sub(paths.links[first].length);
                    work += since;
                    if paths.chain(link).take(since).any(|link| link.stop == below) {
                        continue;
                    }
                    work += WORK_PER_LINK;
                }
                paths.ends[below].push(paths.links.len());
                paths.links.push(Link {
                    stop: below,
                    from: Some((link, edge)),
                    length: length + 1,
                });
            }
            link += 1;
        }
        paths.spread_more(walk);
        paths
    }

    /// If a stop has more paths than were kept, so has every stop below it.
    fn spread_more(&mut self, walk: &Walk) {
        let mut pending = Vec::from_iter((0..walk.stops.len()).filter(|stop| self.has_more[*stop]));
        while let Some(stop) = pending.pop() {
            for &(_, below) in &walk.stops[stop].below {
                if !std::mem::replace(&mut self.has_more[below], true) {
                    pending.push(below);
                }
            }
        }
    }

    pub fn has_more(&self, stop: usize) -> bool {
        self.has_more[stop]
    }

    fn chain(&self, link: usize) -> impl Iterator<Item = &Link> {
        std::iter::successors(Some(&self.links[link]), |link| {
            Some(&self.links[link.from?.0])
        })
    }

    /// The way to a stop that has this number, counting from the shortest.
    pub fn route<'w, 'a>(
        &self,
        walk: &'w Walk<'a>,
        stop: usize,
        number: usize,
    ) -> Option<Route<'w, 'a>> {
        let end = *self.ends[stop].get(number)?;
        let edges = self.chain(end).take(MAX_STEPS).filter_map(|link| link.from);
        let stops = edges.map(|(parent, edge)| (&walk.stops[self.links[parent].stop], edge));
        Some(Route {
            steps: stops
                .map(|(stop, edge)| (stop, &stop.below[edge].0))
                .collect(),
            is_whole: self.links[end].length <= MAX_STEPS,
        })
    }

    pub fn texts(&self, walk: &Walk, stop: usize) -> impl Iterator<Item = String> {
        let source = walk.direction.source;
        let routes = (0..).map_while(move |number| self.route(walk, stop, number));
        routes.map(move |route| {
            let mut text = String::from(if route.is_whole { "" } else { "…" });
            for (stop, step) in route.steps.into_iter().rev() {
                match (step, stop.visit.pair) {
                    (Step::Child(child), _) => text.extend(["/", child.name.local()]),
                    (Step::Attribute(name), _) => text.extend(["/@", name.local()]),
                    (Step::As(Some(ty), _), Pair::Elements(ours, _))
                        if Some(*ty) != source.own_type(ours) =>
                    {
                        let name = source[*ty].name.iter();
                        text.extend(name.flat_map(|name| ["[xsi:type=", name.local(), "]"]));
                    }
                    (Step::As(..), _) => {}
                }
            }
            text
        })
    }
}

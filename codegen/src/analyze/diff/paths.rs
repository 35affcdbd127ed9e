//! Where in documents each stop of a walk lies.

use super::pair::Pair;
use super::sketch::Step;
use super::walk::{Stop, Walk};

/// Shared and recursive types can have endlessly many paths; a change lists this many.
pub const MAX_PATHS: usize = 100;
/// A longer path is deeper than a document may be: each level takes two steps, and an attribute one.
const MAX_STEPS: usize = 2 * 256 + 1;
/// The work that further paths to stops may take in all, and what keeping one counts for.
const WORK: usize = 1 << 26;
const WORK_PER_LINK: usize = 32;

/// A path, as the one that it extends and the edge that it takes.
struct Link {
    stop: usize,
    from: Option<(usize, usize)>,
    length: usize,
}

/// The last steps of a way from the roots, backwards, each with the stop that it leaves.
pub struct Route<'w, 'a> {
    pub steps: Vec<(&'w Stop<'a>, &'w Step)>,
    /// Whether they go all the way back.
    pub is_whole: bool,
}

pub struct Paths {
    /// The shortest first.
    links: Vec<Link>,
    /// By stop, the shortest paths that pass no stop twice.
    ends: Vec<Vec<usize>>,
    /// By stop, whether there are paths that were not kept.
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

    /// What lies below a stop with more paths has more too.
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

    /// One of the ways to a stop, which are numbered from the shortest.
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
                    (Step::Child(letter), _) => text.extend(["/", letter.name.local()]),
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

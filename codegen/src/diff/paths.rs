//! Where in documents each stop of a walk lies.

use std::collections::VecDeque;

use super::pair::Pair;
use super::sketch::Step;
use super::walk::{Stop, Walk};

/// Shared and recursive types can have endlessly many paths; a change lists this many.
pub const MAX_PATHS: usize = 100;

/// A path, as the one that it extends and the edge that it takes.
struct Link {
    stop: usize,
    from: Option<(usize, usize)>,
    length: usize,
}

pub struct Paths {
    links: Vec<Link>,
    /// By stop, the shortest paths that pass no stop twice: one more than are listed.
    ends: Vec<Vec<usize>>,
}

impl Paths {
    pub fn new(walk: &Walk) -> Self {
        let mut paths = Self {
            links: vec![Link {
                stop: 0,
                from: None,
                length: 0,
            }],
            ends: vec![Vec::new(); walk.stops.len()],
        };
        paths.ends[0].push(0);
        let mut pending = VecDeque::from([0]);
        while let Some(link) = pending.pop_front() {
            for (edge, (_, stop)) in walk.stops[paths.links[link].stop].below.iter().enumerate() {
                let known = &paths.ends[*stop];
                let recurs = |first: &usize| {
                    let mut possible = paths
                        .chain(link)
                        .take_while(|l| l.length >= paths.links[*first].length);
                    possible.any(|l| l.stop == *stop)
                };
                if known.len() <= MAX_PATHS && !known.first().is_some_and(recurs) {
                    paths.ends[*stop].push(paths.links.len());
                    pending.push_back(paths.links.len());
                    paths.links.push(Link {
                        stop: *stop,
                        from: Some((link, edge)),
                        length: paths.links[link].length + 1,
                    });
                }
            }
        }
        paths
    }

    fn chain(&self, link: usize) -> impl Iterator<Item = &Link> {
        std::iter::successors(Some(&self.links[link]), |link| {
            Some(&self.links[link.from?.0])
        })
    }

    /// The ways to a stop, each from there up to the roots, as steps and the stops they leave.
    pub fn routes<'w, 'a>(
        &self,
        walk: &'w Walk<'a>,
        stop: usize,
    ) -> impl Iterator<Item = Vec<(&'w Stop<'a>, &'w Step)>> {
        self.ends[stop].iter().map(|link| {
            let edges = self.chain(*link).filter_map(|link| link.from);
            let stops = edges.map(|(parent, edge)| (&walk.stops[self.links[parent].stop], edge));
            stops
                .map(|(stop, edge)| (stop, &stop.below[edge].0))
                .collect()
        })
    }

    pub fn texts(&self, walk: &Walk, stop: usize) -> Vec<String> {
        let source = walk.direction.source;
        let text = |(stop, step): (&Stop, &Step)| match (step, stop.visit.pair) {
            (Step::Child(letter), _) => Some(format!("/{}", letter.name.local())),
            (Step::Attribute(name), _) => Some(format!("/@{}", name.local())),
            (Step::As(ty, _), Pair::Elements(ours, _)) if *ty != source.own_type(ours) => Some(
                format!("[xsi:type={}]", source[(*ty)?].name.as_ref()?.local()),
            ),
            (Step::As(..), _) => None,
        };
        let routes = self.routes(walk, stop);
        routes
            .map(|route| route.into_iter().rev().filter_map(text).collect())
            .collect()
    }
}

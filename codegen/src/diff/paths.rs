//! Where in documents each stop of a walk lies.

use std::collections::VecDeque;

use super::sketch::Step;
use super::walk::Walk;

/// Shared and recursive types can have endlessly many paths; a change lists this many.
pub const MAX_PATHS: usize = 100;

/// A path, as the one that it extends and the edge that it takes.
struct Link {
    stop: usize,
    from: Option<(usize, usize)>,
}

pub struct Paths<'w, 'a> {
    walk: &'w Walk<'a>,
    links: Vec<Link>,
    /// By stop, the shortest paths that pass no stop twice: one more than are listed.
    ends: Vec<Vec<usize>>,
}

impl<'w, 'a> Paths<'w, 'a> {
    pub fn new(walk: &'w Walk<'a>) -> Self {
        let mut paths = Self {
            walk,
            links: vec![Link {
                stop: 0,
                from: None,
            }],
            ends: vec![Vec::new(); walk.stops.len()],
        };
        let mut pending = VecDeque::from([0]);
        while let Some(link) = pending.pop_front() {
            for (edge, (_, stop)) in walk.stops[paths.links[link].stop].below.iter().enumerate() {
                let known = paths.ends[*stop].len();
                let recurs = || {
                    paths
                        .chain(link)
                        .take(2 * crate::Limits::default().depth)
                        .any(|l| l.stop == *stop)
                };
                if known == 0 || (known <= MAX_PATHS && !recurs()) {
                    paths.ends[*stop].push(paths.links.len());
                    pending.push_back(paths.links.len());
                    paths.links.push(Link {
                        stop: *stop,
                        from: Some((link, edge)),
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

    pub fn of(&self, stop: usize) -> impl Iterator<Item = String> {
        self.ends[stop].iter().map(|link| self.text(*link))
    }

    fn text(&self, link: usize) -> String {
        let source = self.walk.direction.source;
        let mut parts = Vec::from_iter(self.chain(link).filter_map(|link| {
            let (parent, edge) = link.from?;
            let stop = &self.walk.stops[self.links[parent].stop];
            Some(match (&stop.below[edge].0, stop.visit.pair) {
                (Step::Child(letter), _) => format!("/{}", letter.name.local()),
                (Step::Attribute(name), _) => format!("/@{}", name.local()),
                (Step::As(ty, _), super::pair::Pair::Elements(ours, _))
                    if *ty != source.own_type(ours) =>
                {
                    format!("[xsi:type={}]", source[(*ty)?].name.as_ref()?.local())
                }
                (Step::As(..), _) => return None,
            })
        }));
        parts.reverse();
        parts.concat()
    }
}

//! Setting up the search for an item's place.

use super::frame::{Found, Frame, Repetition};
use super::route::{End, Leg, Legs, Question, Role, Route, Search, Trace};
use super::tree::{Attribute, HeldId, Span, Tree};
use super::{Converting, Step, is_blank};
use crate::xml::Scope;

/// Something of the input that needs a place below the innermost open element.
#[derive(Clone, Copy)]
pub(super) enum Item<'f, 'p> {
    /// With its text, if it has no children.
    Element(&'f Found, Option<Span>),
    Text(Span),
    Attribute(&'f Attribute<'p>),
}

/// Why an item has no place.
#[derive(Default)]
pub(super) struct Failure {
    pub refusal: Option<&'static str>,
    /// Whether moves may take things out of it.
    pub leads_on: bool,
}

/// A route, and the node from which it starts.
type Outcome<'p> = Result<(HeldId, Route<'p>), Failure>;

/// What a memo needs to know of an item, if its search depends on no more than that.
#[inline(always)]
fn question<'a, 'p>(
    item: Item,
    converting: &Converting,
    (tree, frames, scope): (&'a Tree<'p>, &'a [Frame], &'a Scope),
) -> Option<Question<'a, 'p>> {
    let depth = converting.conversion.depth.max(1);
    let frames = frames.get(frames.len().checked_sub(depth)?..)?;
    let parent = frames.last()?;
    let (name, text, attributes) = match item {
        Item::Element(found, text) if found.namespace == converting.source_id => {
            (found.local, text, found.attributes)
        }
        Item::Text(text) => (Span::default(), Some(text), parent.found.attributes),
        _ => return None,
    };
    let text = text.map(|text| tree.str(text));
    let is_plain =
        attributes.is_empty() && !text.is_some_and(is_blank) && frames.iter().all(Frame::is_plain);
    is_plain.then_some(Question {
        tree,
        scope,
        anchor: parent.node?,
        frames,
        name: tree.bytes(name),
        text,
    })
}

impl<'p> Step<'p, '_> {
    #[inline]
    pub(super) fn search(&mut self, item: Item<'_, 'p>) -> Outcome<'p> {
        let state = (&self.tree, &*self.frames, self.tokens.scope());
        let Some(question) = (self.converting.as_ref()).and_then(|it| question(item, it, state))
        else {
            return self.search_anew(item, &mut None);
        };
        if let Some(route) = self.routes.recall(&question) {
            // Tests and fuzzers hold every recalled route to a fresh search.
            debug_assert!(
                self.search_anew(item, &mut None)
                    .is_ok_and(|(anchor, fresh)| {
                        anchor == question.anchor && fresh.is_same(&route)
                    })
            );
            return Ok((question.anchor, route));
        }
        let mut trace = Some(Trace::new(question.anchor));
        let outcome = self.search_anew(item, &mut trace);
        if let (Ok((_, route)), Some(trace)) = (&outcome, trace) {
            self.routes.keep(&question, trace, route);
        }
        outcome
    }

    /// A place that suits the value is best. Failing that, any place will do, so that the engine
    /// says what is wrong with the value.
    #[inline(never)]
    fn search_anew(&self, item: Item<'_, 'p>, trace: &mut Option<Trace<'p>>) -> Outcome<'p> {
        let (Some(converting), Some(frame)) = (&self.converting, self.frames.last()) else {
            return Err(Failure::default());
        };
        let tree = &self.tree;
        let placeless = self
            .frames
            .iter()
            .rev()
            .take_while(|frame| frame.node.is_none());
        let around = &self.frames[self.frames.len() - placeless.count()..];
        let mut path: Legs = around
            .iter()
            .map(|it| Leg::new(tree.str(it.found.local), Role::Around))
            .collect();
        let (end, attributes, uri) = match item {
            Item::Element(found, text) => {
                path.push(Leg::new(tree.str(found.local), Role::Own));
                let end = text.map_or(End::Children, |text| End::Text(tree.str(text)));
                (end, found.attributes, self.uri(found))
            }
            Item::Text(text) => (End::Text(tree.str(text)), frame.found.attributes, ""),
            Item::Attribute(it) => {
                let end = End::Attribute(tree.str(it.local), tree.str(it.value));
                (end, frame.found.attributes, self.attribute_uri(it))
            }
        };
        let mut repetitions = around.iter().map(|frame| frame.repetition);
        let mut search = Search {
            plan: self.plan,
            tree,
            conversion: &converting.conversion,
            frames: &self.frames,
            scope: self.tokens.scope(),
            attributes,
            uri: if uri == converting.source && !uri.is_empty() {
                &converting.target
            } else {
                uri
            },
            repetition: repetitions
                .rfind(|it| *it != Repetition::First)
                .unwrap_or(Repetition::First),
            is_strict: true,
            route: Route::default(),
            refusal: None,
            leads_on: false,
            tries: 0,
            trace: trace.take(),
        };
        for is_strict in [true, false] {
            (search.is_strict, search.tries) = (is_strict, 0);
            if let Some(anchor) = self.search_from_each_anchor(&mut search, &path, end) {
                *trace = search.trace;
                return Ok((anchor, search.route));
            }
            search.trace = None;
        }
        Err(Failure {
            refusal: search.refusal,
            leads_on: search.leads_on,
        })
    }

    /// A move may start above the item's parent, and take it out of that.
    fn search_from_each_anchor<'a>(
        &'a self,
        search: &mut Search<'a, 'p>,
        path: &[Leg<'a>],
        end: End<'a>,
    ) -> Option<HeldId> {
        let (anchor, tree) = (self.anchor(), &self.tree);
        let from_above = |search: &mut Search<'a, 'p>, reach: usize, always: bool| {
            let mut longer = Legs::new();
            for (height, id) in (1..reach).zip(tree.lineage(anchor)) {
                let Some(above) = tree[id].parent else { break };
                if height == 1 {
                    longer.extend_from_slice(path);
                }
                let former = tree.str(tree[id].local);
                longer.insert(
                    0,
                    Leg {
                        former,
                        ..Leg::new(tree.name(id), Role::Around)
                    },
                );
                if search.out_of(above, &longer, end, height, always)? {
                    return Some(Some(above));
                }
            }
            Some(None)
        };
        let conversion = search.conversion;
        let names = [tree.name(anchor).as_bytes(), tree.bytes(tree[anchor].local)];
        if names
            .iter()
            .any(|it| conversion.forced_through.contains(it))
            && let Some(above) = from_above(search, conversion.forced_reach, true)?
        {
            return Some(above);
        }
        if search.below(anchor, path, end) {
            return Some(anchor);
        }
        from_above(search, conversion.reach, false).filter(|_| search.refusal.is_none())?
    }
}

//! Placing elements, texts and attributes in a conversion.

use super::frame::{Found, Frame, Repetition, Tenure};
use super::route::{Hop, Route};
use super::search::{Failure, Item};
use super::tree::{Attribute, HeldId, Kind, Span};
use super::{Step, is_blank};
use crate::Position;
use crate::moves::Names;
use crate::plan::Seat;
use crate::xml::{NamespaceId, Token, XmlError};

impl<'p> Step<'p, '_> {
    #[inline]
    pub(super) fn convert(
        &mut self,
        parent: Option<HeldId>,
        found: &Found,
    ) -> Result<(), XmlError> {
        if let Some(parent) = parent
            && let Some(seat) = self.plain_seat(parent, found)
        {
            self.open(parent, seat, found);
            return Ok(());
        }
        self.move_element(parent, found)
    }

    /// The usual case: the target has room for this name, and no statement is about it.
    #[inline]
    fn plain_seat(&self, parent: HeldId, found: &Found) -> Option<Seat> {
        let (seating, converting) = (self.tree[parent].seating?, self.converting.as_ref()?);
        let namesakes = seating.seats(self.tree.str(found.local));
        let seat = match namesakes {
            _ if found.namespace != converting.source_id => {
                self.own_seat(parent, seating, namesakes, found)?
            }
            [only] => *only,
            _ => {
                let root = self.tree[HeldId::ROOT].declaration?.namespace;
                let is_own = |seat: &Seat| {
                    self.declaration(*seat)
                        .is_some_and(|it| it.namespace == root)
                };
                self.choose(parent, seating, namesakes.iter().copied().filter(is_own))?
            }
        };
        let is_plain = match seat.element {
            Some(element) => !self.is_among(parent, &converting.contests[element.0 as usize]),
            // A name of the input's own may have a move, though a wildcard admits it.
            None => found.namespace != NamespaceId::NONE,
        };
        (is_plain && self.tree.has_room(parent, seating, seat.slot)).then_some(seat)
    }

    /// Whether the innermost open element has one of some names, in the input or in the target.
    #[inline(always)]
    pub(super) fn is_among(&self, id: HeldId, names: &Names) -> bool {
        let Some(frame) = self.frames.last().filter(|_| !names.is_empty()) else {
            return false;
        };
        let (tree, node) = (&self.tree, &self.tree[id]);
        names.contains(tree.bytes(frame.found.local))
            || (!frame.is_plain()
                && (names.contains(tree.name(id).as_bytes())
                    || names.contains(tree.bytes(node.local))))
    }

    #[inline(never)]
    fn move_element(&mut self, parent: Option<HeldId>, found: &Found) -> Result<(), XmlError> {
        let wildcard = parent.and_then(|parent| {
            let seating = self.tree[parent]
                .seating
                .filter(|it| !it.wildcards.is_empty())?;
            let seat = self.choose(parent, seating, self.wildcard_seats(seating, found))?;
            self.tree
                .has_room(parent, seating, seat.slot)
                .then_some((parent, seat))
        });
        // Which move applies may depend on the value.
        let (mut text, mut token) = (Span::default(), self.tokens.advance()?);
        let text_position = self.tokens.position();
        if token == Token::Text {
            (text, token) = (self.take_text()?, self.tokens.advance()?);
        }
        self.ahead = Some(token);
        let is_leaf = token != Token::Start;
        let is_native = self.is_native(found.namespace, self.uri(found))
            || self
                .frames
                .last()
                .is_some_and(|it| self.uri(&it.found) == self.uri(found));
        let item = Item::Element(found, Some(text).filter(|_| is_leaf));
        let outcome = if is_native {
            self.search(item)
        } else {
            Err(Failure::default())
        };
        match (outcome, wildcard) {
            (Ok((anchor, route)), _) => self.open_by(anchor, &route, found),
            (Err(Failure { refusal: None, .. }), Some((parent, seat))) => {
                self.open(parent, seat, found)
            }
            (
                Err(Failure {
                    refusal: None,
                    leads_on: true,
                }),
                None,
            ) if !is_leaf || is_blank(self.tree.str(text)) || !found.attributes.is_empty() => {
                self.open_placeless(found);
            }
            (Err(Failure { refusal, .. }), _) => return self.lose_element(found, text, refusal),
        }
        if let Some(frame) = self.frames.last_mut() {
            (frame.text, frame.text_position) = (text, text_position);
        }
        Ok(())
    }

    /// Follows a route as far as the element itself. Its content then finds its own way.
    fn open_by(&mut self, anchor: HeldId, route: &Route, found: &Found) {
        let Some((hops, moves)) = route.own else {
            return self.open_placeless(found);
        };
        self.count(anchor, &route.moves[..moves]);
        match route.hops[..hops].split_last() {
            Some((Hop::New(seat), before)) if !route.is_poured => {
                let parent = self.follow_hops(anchor, before, found.position);
                self.open(parent, *seat, found);
            }
            _ => {
                let id = self.follow_hops(anchor, &route.hops[..hops], found.position);
                let node = &mut self.tree[id];
                if !route.is_poured {
                    // A move has made it already, and now it is the input's own.
                    node.local = found.local;
                }
                node.is_filled |= route.is_poured && node.kind != Kind::Value;
                self.enter(found, id, Tenure::Shared);
            }
        }
    }

    /// Opens an element that has no place, although what it holds may have one.
    fn open_placeless(&mut self, found: &Found) {
        let mut frame = Frame::new(found, None, self.frames.last());
        if self.repeats_placeless(found) {
            frame.repetition = Repetition::Starts;
        }
        self.frames.push(frame);
        self.place_attributes(found);
    }

    /// Whether the last sibling without a place had the same name.
    pub(super) fn repeats_placeless(&mut self, found: &Found) -> bool {
        self.frames.last_mut().is_some_and(|parent| {
            let last = std::mem::replace(&mut parent.last_placeless, found.local);
            self.tree.str(last) == self.tree.str(found.local)
        })
    }

    pub(super) fn move_text(&mut self, text: Span) {
        let position = self.text_position();
        match self.search(Item::Text(text)) {
            Ok((anchor, route)) => {
                let attribute = Attribute {
                    prefix: Span::default(),
                    local: Span::default(),
                    value: text,
                    namespace: NamespaceId::NONE,
                    declaration: None,
                    is_invalid: false,
                };
                self.deliver(anchor, &route, attribute, position);
            }
            Err(_) if is_blank(self.tree.str(text)) => {}
            Err(failure) => self.lose_text(text, failure.refusal),
        }
    }

    pub(super) fn move_attribute(&mut self, attribute: Attribute<'p>, found: &Found) {
        let is_native = self.is_native(attribute.namespace, self.attribute_uri(&attribute));
        let outcome = if is_native && !self.is_xsi(&attribute) {
            self.search(Item::Attribute(&attribute))
        } else {
            Err(Failure::default())
        };
        match outcome {
            Ok((anchor, route)) => self.deliver(anchor, &route, attribute, found.position),
            Err(failure) => self.lose_attribute(&attribute, found, failure.refusal),
        }
    }

    /// Puts a value at the end of a route, as an attribute or as text.
    fn deliver(
        &mut self,
        anchor: HeldId,
        route: &Route<'p>,
        value: Attribute<'p>,
        position: Position,
    ) {
        self.count(anchor, &route.moves);
        let id = self.follow_hops(anchor, &route.hops, position);
        match (route.attribute, self.tree[id].kind, self.frames.last()) {
            (Some(declaration), _, Some(&Frame { found, .. })) => {
                self.set_attribute(id, declaration, value, &found)
            }
            (_, Kind::Value, _) => self.set_value(id, value.value),
            (_, Kind::Mixed, _) => self.add_text(id, value.value),
            _ => {}
        }
    }

    /// Counts the moves of a route, and marks the elements that it takes its item out of.
    fn count(&mut self, anchor: HeldId, moves: &[usize]) {
        if let Some(converting) = &mut self.converting {
            for number in moves {
                converting.uses[*number] += 1;
            }
        }
        let mut left = Some(self.anchor());
        while let Some(id) = left.filter(|id| *id != anchor) {
            self.tree[id].is_drained = true;
            self.tree.unsettle(id);
            left = self.tree[id].parent;
        }
        let placeless = self
            .frames
            .iter_mut()
            .rev()
            .take_while(|frame| frame.node.is_none());
        for frame in placeless.filter(|frame| frame.repetition == Repetition::Starts) {
            frame.repetition = Repetition::Continues;
        }
    }

    fn follow_hops(&mut self, mut id: HeldId, hops: &[Hop], position: Position) -> HeldId {
        for hop in hops {
            id = match *hop {
                Hop::Into(other) | Hop::Out(other) => other,
                Hop::New(seat) => self.attach(id, seat, None, position),
            };
            if self.drops_invalid() {
                self.tree.unsettle(id);
            }
        }
        id
    }
}

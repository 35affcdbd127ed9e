//! Whether the target has a place for an item as its path stands.

use super::{End, Hop, Leg, Role, Search, Site};
use crate::datatype::Datatype;
use crate::plan::{Seat, Seating, TypeDecl};
use crate::step::frame::Repetition;
use crate::step::place::kind_of;
use crate::step::tree::{HeldId, Kind};
use crate::step::{are_akin, is_blank};

impl<'a, 'p: 'a> Search<'a, 'p> {
    /// Makes the content of the element that is being placed that of its parent, or of a second one.
    pub(super) fn pour(&mut self, site: &Site<'_, 'p>, end: End<'a>) -> bool {
        self.trace = None;
        let before = self.route.hops.len();
        let mut site = *site;
        if let Some(id) = site.node.filter(|id| self.tree[*id].is_filled) {
            let Some((parent, seat)) = self.seat_beside(id) else {
                return false;
            };
            self.route.hops.extend([Hop::Out(parent), Hop::New(seat)]);
            site.node = None;
        }
        self.route.is_poured = self.arrive(&site, end);
        if !self.route.is_poured {
            self.route.hops.truncate(before);
        }
        self.route.is_poured
    }

    /// A seat for another element like this one.
    fn seat_beside(&self, id: HeldId) -> Option<(HeldId, Seat)> {
        let (parent, slot) = (self.tree[id].parent?, self.tree[id].slot?);
        let seating = self.tree[parent].seating?;
        let seat = seating
            .seats(self.tree.name(id))
            .iter()
            .find(|seat| seat.slot == slot)?;
        self.tree
            .has_room(parent, seating, slot)
            .then_some((parent, *seat))
    }

    /// Goes on from the site that the element being placed gets.
    fn arrive(&mut self, site: &Site<'_, 'p>, end: End<'a>) -> bool {
        self.route.own = Some((self.route.hops.len(), self.route.moves.len()));
        let is_found = match end {
            End::Children => {
                let may_have_children =
                    site.ty.model().is_some() || self.conversion.unwraps_into(site.name);
                (may_have_children || !self.is_strict) && self.repeats_as_it_must()
            }
            _ => self.find(site, &[], end),
        };
        if !is_found {
            self.route.own = None;
        }
        is_found
    }

    /// Follows a path without a move at this site.
    pub(super) fn stay(&mut self, site: &Site<'_, 'p>, path: &[Leg<'a>], end: End<'a>) -> bool {
        let Some((leg, rest)) = path.split_first() else {
            return self.holds(site, end) && self.repeats_as_it_must();
        };
        let seating = match site.node {
            Some(id) => self.tree[id].seating,
            None => site.ty.model().map(|model| model.seating(self.plan)),
        };
        let Some(seating) = seating.filter(|_| leg.role != Role::Around) else {
            return false;
        };
        let seats = seating.seats(leg.name);
        if seats.len() < 2 {
            let mut seats = seats.iter();
            return seats.any(|seat| self.take_seat(site, seating, *seat, (leg, rest), end));
        }
        self.trace = None;
        let is_akin = |seat: &Seat| {
            seat.element
                .is_some_and(|it| are_akin(self.plan.element(it).name.namespace(), self.uri))
        };
        let prefers_akin = seats.iter().any(is_akin);
        let mut seats: Vec<Seat> = seats
            .iter()
            .copied()
            .filter(|it| !prefers_akin || is_akin(it))
            .collect();
        let last_rank = site.node.map_or(0, |id| self.tree.last_rank(id));
        seats.sort_by_key(|seat| seating.room(seat.slot).rank < last_rank);
        seats
            .into_iter()
            .any(|seat| self.take_seat(site, seating, seat, (leg, rest), end))
    }

    fn take_seat(
        &mut self,
        site: &Site<'_, 'p>,
        seating: &Seating,
        seat: Seat,
        (leg, rest): (&Leg<'a>, &[Leg<'a>]),
        end: End<'a>,
    ) -> bool {
        let tree = self.tree;
        if let Some(id) = site.node {
            self.trace = self
                .trace
                .take()
                .and_then(|it| it.slot(tree, id, seat.slot));
        }
        let tally = site
            .node
            .map(|id| tree.tally(id, seat.slot))
            .unwrap_or_default();
        let has_room = site
            .node
            .is_none_or(|id| tree.has_room(id, seating, seat.slot));
        let last = tally
            .last
            .filter(|id| tree[*id].kind.is_element() && tree.name(*id) == leg.name);
        let is_shared = |id: &HeldId| match leg.role {
            Role::Own => tree[*id].is_made() && !has_room,
            _ if self.repetition == Repetition::Starts && seating.room(seat.slot).most > 1 => false,
            _ => tree[*id].is_made() || tally.count == 1,
        };
        if let Some(id) = last.filter(is_shared)
            && self.hop(site, Hop::Into(id), (leg, rest), end)
        {
            return true;
        }
        if has_room {
            let is_second = leg.role == Role::OnlyWrapper && tally.count > 0;
            return !is_second && self.hop(site, Hop::New(seat), (leg, rest), end);
        }
        leg.role == Role::Own && last.is_some_and(|id| self.join(id, end))
    }

    fn hop(
        &mut self,
        site: &Site<'_, 'p>,
        hop: Hop,
        (leg, rest): (&Leg<'a>, &[Leg<'a>]),
        end: End<'a>,
    ) -> bool {
        let (node, ty) = match hop {
            Hop::Into(id) | Hop::Out(id) => (Some(id), self.tree[id].ty),
            Hop::New(seat) => (
                None,
                seat.element
                    .map(|it| self.plan.ty(self.plan.element(it).ty)),
            ),
        };
        // Only the input can name a type for an abstract one.
        let is_abstract = matches!(hop, Hop::New(Seat { element: Some(it), .. }) if self.plan.element(it).is_abstract);
        let Some(ty) = ty.filter(|ty| leg.role == Role::Own || !(is_abstract || ty.is_abstract))
        else {
            return false;
        };
        let inner = Site {
            node,
            ty,
            name: leg.name,
            former: leg.former,
            parent: Some(site),
        };
        self.route.hops.push(hop);
        let is_found = match leg.role {
            Role::Own => self.arrive(&inner, end),
            _ => self.find(&inner, rest, end),
        };
        if !is_found {
            self.route.hops.pop();
        }
        is_found
    }

    /// Puts a second element that may not repeat into the first, as a further wrapper that may.
    fn join(&mut self, first: HeldId, end: End<'a>) -> bool {
        self.trace = None;
        let (Some(site), Some(seating)) = (self.site(first), self.tree[first].seating) else {
            return false;
        };
        self.route.hops.push(Hop::Into(first));
        for number in self.applicable(&site, &[], End::Children) {
            let [name] = self.conversion.moves[number].to.elements.as_slice() else {
                continue;
            };
            let leg = Leg::new(name, Role::Own);
            let has_room = |seat: &&Seat| {
                seating.room(seat.slot).most > 1 && self.tree.has_room(first, seating, seat.slot)
            };
            if let Some(seat) = seating.seats(name).iter().find(has_room) {
                self.route.moves.push(number);
                if self.hop(&site, Hop::New(*seat), (&leg, &[]), end) {
                    return true;
                }
                self.route.moves.pop();
            }
        }
        self.route.hops.pop();
        false
    }

    /// The content of a second unwrapped element must not mingle with that of the first.
    fn repeats_as_it_must(&self) -> bool {
        if self.repetition == Repetition::First {
            return true;
        }
        let (plan, tree) = (self.plan, self.tree);
        let anchor = self.frames.iter().rev().find_map(|frame| frame.node);
        let mut seating = anchor.and_then(|id| tree[id].seating);
        self.route.hops.iter().any(|hop| {
            let (slot, ty) = match *hop {
                Hop::Into(id) => (tree[id].slot, tree[id].ty),
                Hop::Out(id) => (None, tree[id].ty),
                Hop::New(seat) => (
                    Some(seat.slot),
                    seat.element.map(|it| plan.ty(plan.element(it).ty)),
                ),
            };
            let inner = ty
                .and_then(TypeDecl::model)
                .map(|model| model.seating(plan));
            let around = std::mem::replace(&mut seating, inner).zip(slot);
            around
                .and_then(|(it, slot)| it.rooms.get(slot as usize))
                .is_some_and(|room| room.most > 1)
        })
    }

    fn accepts(&mut self, datatype: &'p Datatype, text: &str) -> bool {
        let answer = !self.is_strict || datatype.accepts(&datatype.normalize(text), self.scope);
        if let Some(trace) = &mut self.trace {
            trace.accepts(datatype, answer);
        }
        answer
    }

    /// Whether a site has a free place for a text or an attribute.
    fn holds(&mut self, site: &Site<'_, 'p>, end: End) -> bool {
        match end {
            End::Children => false,
            End::Text(text) => match (
                site.node.map_or(kind_of(site.ty), |id| self.tree[id].kind),
                site.ty.datatype(),
            ) {
                (Kind::Value, Some(datatype)) => {
                    site.node.is_none_or(|id| !self.tree[id].is_filled)
                        && self.accepts(datatype, text)
                }
                (Kind::Mixed, _) => true,
                _ if !is_blank(text) => false,
                _ => {
                    !self.is_strict
                        || site
                            .node
                            .map_or_else(|| site.ty.lack(&|_| 0), |id| self.tree.lack(id))
                            == 0
                }
            },
            End::Attribute(local, value) => {
                self.trace = None;
                let tree = self.tree;
                let mut written = site.node.into_iter().flat_map(|id| tree.attributes_of(id));
                let is_free = written.all(|it| self.tree.attribute_name(it) != local)
                    && site.node.is_none_or(|id| !self.tree[id].is_started);
                let declared = site
                    .ty
                    .attributes
                    .iter()
                    .filter(|it| is_free && it.name.local() == local);
                let best = declared.min_by_key(|it| !are_akin(it.name.namespace(), self.uri));
                self.route.attribute = best.filter(|it| self.accepts(&it.datatype, value));
                self.route.attribute.is_some()
            }
        }
    }
}

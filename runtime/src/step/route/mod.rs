//! Finding the moves that lead an item to a place.
//!
//! An item is a path of elements below a node of the tree, and an [`End`]. A move replaces the
//! start of that path. The search tries the path as it is, and then each move that applies.

mod matching;
mod memo;
mod seats;

use matching::comes_later;
pub(super) use memo::{Memo, Question, Trace};
use smallvec::SmallVec;

use super::frame::{Frame, Repetition};
use super::tree::{HeldId, Span, Tree};
use crate::moves::{Conversion, Directed};
use crate::plan::{AttributeDecl, Plan, Seat, TypeDecl};
use crate::xml::Scope;

/// The most places that are tried for one item, so that no file of moves can stall a search.
const TRIES: u32 = 2000;

/// Paths and routes are short, and a search makes many.
pub(super) type Legs<'a> = SmallVec<[Leg<'a>; 4]>;
pub(super) type Numbers = SmallVec<[usize; 4]>;

/// One element of an item's path.
#[derive(Clone, Copy)]
pub(super) struct Leg<'a> {
    pub name: &'a str,
    /// Its name in the input, if that was another.
    pub former: &'a str,
    pub role: Role,
    /// The move that gave it this name.
    pub made_by: Option<&'a Directed>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// An element around the item, which a move must take it out of.
    Around,
    /// The element that is being placed.
    Own,
    /// An element that a move asks for.
    Wrapper,
    /// The same, for a parent's own content, which has only one.
    OnlyWrapper,
}

impl<'a> Leg<'a> {
    pub fn new(name: &'a str, role: Role) -> Self {
        Self {
            name,
            former: name,
            role,
            made_by: None,
        }
    }
}

/// What the last element of a path must hold.
#[derive(Clone, Copy)]
pub(super) enum End<'a> {
    Children,
    Text(&'a str),
    /// A local name and a value.
    Attribute(&'a str, &'a str),
}

/// One step from a node towards an item's place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Hop {
    Into(HeldId),
    New(Seat),
    /// To the parent, to make a second element like the node.
    Out(HeldId),
}

/// The way to a place.
#[derive(Debug, Default)]
pub(super) struct Route<'p> {
    pub hops: SmallVec<[Hop; 4]>,
    /// The numbers of the moves.
    pub moves: Numbers,
    /// How many hops and moves lead to the element that is being placed.
    pub own: Option<(usize, usize)>,
    /// Whether that element is unwrapped, so that it shares its node.
    pub is_poured: bool,
    /// The attribute in which the item ends.
    pub attribute: Option<&'p AttributeDecl>,
}

impl Route<'_> {
    /// A `clone` of the lists would take their items one by one.
    #[inline]
    fn copy(&self) -> Self {
        Self {
            hops: SmallVec::from_slice(&self.hops),
            moves: SmallVec::from_slice(&self.moves),
            ..*self
        }
    }

    pub fn is_same(&self, other: &Self) -> bool {
        (&self.hops, &self.moves, self.own) == (&other.hops, &other.moves, other.own)
            && self.is_poured == other.is_poured
            && self.attribute.map(std::ptr::from_ref) == other.attribute.map(std::ptr::from_ref)
    }
}

/// An element that exists, or that the route so far would make.
#[derive(Clone, Copy)]
struct Site<'a, 'p> {
    node: Option<HeldId>,
    ty: &'p TypeDecl,
    name: &'a str,
    former: &'a str,
    /// The site around it, unless that is the node's parent.
    parent: Option<&'a Site<'a, 'p>>,
}

pub(super) struct Search<'a, 'p> {
    pub plan: &'p Plan,
    pub tree: &'a Tree<'p>,
    pub conversion: &'a Conversion,
    pub frames: &'a [Frame],
    pub scope: &'a Scope,
    /// The attributes that conditions look at, and the item's namespace.
    pub attributes: Span,
    pub uri: &'a str,
    pub repetition: Repetition,
    /// Whether a value needs a type that accepts it, and children a type that has some.
    pub is_strict: bool,
    pub route: Route<'p>,
    /// Why a statement has stopped the search.
    pub refusal: Option<&'static str>,
    /// Whether a move starts with the item's path and goes on, so that its content may have a place.
    pub leads_on: bool,
    pub tries: u32,
    /// What it has looked at, as long as a [`Memo`] could look at the same.
    pub trace: Option<Trace<'p>>,
}

impl<'a, 'p: 'a> Search<'a, 'p> {
    fn site(&self, id: HeldId) -> Option<Site<'a, 'p>> {
        let node = &self.tree[id];
        Some(Site {
            node: Some(id),
            ty: node.ty?,
            name: self.tree.name(id),
            former: self.tree.str(node.local),
            parent: None,
        })
    }

    pub fn below(&mut self, id: HeldId, path: &[Leg<'a>], end: End<'a>) -> bool {
        self.site(id)
            .is_some_and(|site| self.find(&site, path, end))
    }

    /// Tries the moves that take an item out of the first `height` elements of its path, which
    /// have places of their own. Gives `None` if a statement leaves the item no other way.
    pub fn out_of(
        &mut self,
        id: HeldId,
        path: &[Leg<'a>],
        end: End<'a>,
        height: usize,
        always: bool,
    ) -> Option<bool> {
        self.trace = None;
        let Some(site) = self.site(id) else {
            return Some(false);
        };
        if always && self.is_refused(&site, path, end, height + 1) {
            return None;
        }
        let mut moves = self.applicable(&site, path, end);
        moves.retain(|it| self.conversion.moves[*it].from.len() > height);
        if always {
            return self.try_forced(&moves, &site, path, end);
        }
        Some(
            moves
                .iter()
                .any(|number| self.try_move(*number, &site, path, end)),
        )
    }

    fn find(&mut self, site: &Site<'_, 'p>, path: &[Leg<'a>], end: End<'a>) -> bool {
        self.tries += 1;
        if self.tries > TRIES || self.is_refused(site, path, end, 0) {
            return false;
        }
        let moves = self.applicable(site, path, end);
        self.try_forced(&moves, site, path, end)
            .is_some_and(|is_found| {
                is_found
                    || self.stay(site, path, end)
                    || moves
                        .iter()
                        .any(|number| self.try_move(*number, site, path, end))
            })
    }

    /// Tries the moves that apply even where the item has a place. `None` if one applies in vain.
    fn try_forced(
        &mut self,
        moves: &[usize],
        site: &Site<'_, 'p>,
        path: &[Leg<'a>],
        end: End<'a>,
    ) -> Option<bool> {
        let mut is_bound = false;
        for number in moves {
            let it = &self.conversion.moves[*number];
            if it.statement.always && comes_later(it.turn, it.from, path) {
                if self.try_move(*number, site, path, end) {
                    return Some(true);
                }
                is_bound |= !it.is_two_way();
            }
        }
        (!is_bound).then_some(false)
    }

    fn try_move(
        &mut self,
        number: usize,
        site: &Site<'_, 'p>,
        path: &[Leg<'a>],
        end: End<'a>,
    ) -> bool {
        let it: &'a Directed = &self.conversion.moves[number];
        let (taken, rest) = path.split_at(it.from.elements.len());
        let Some(end) = new_end(it, rest, end) else {
            return false;
        };
        let role = match taken.last() {
            None => Role::OnlyWrapper,
            Some(leg) if leg.role == Role::Own && it.to.attribute.is_some() => Role::Wrapper,
            Some(leg) if leg.role == Role::Around && it.from.attribute.is_some() => Role::Wrapper,
            Some(leg) => leg.role,
        };
        let mut moved = Legs::new();
        for (count, name) in (1..).zip(&it.to.elements) {
            let is_last = count == it.to.elements.len();
            let mut leg = Leg::new(
                name,
                if is_last || taken.is_empty() {
                    role
                } else {
                    Role::Wrapper
                },
            );
            leg.former = taken
                .last()
                .filter(|_| is_last)
                .map_or(leg.name, |it| it.former);
            leg.made_by = Some(it);
            moved.push(leg);
        }
        moved.extend_from_slice(rest);
        self.route.moves.push(number);
        let is_found = if role == Role::Own && it.to.elements.is_empty() {
            self.pour(site, end)
        } else {
            self.find(site, &moved, end)
        };
        if !is_found {
            self.route.moves.pop();
        }
        is_found
    }
}

/// What an item ends in after a move, unless an attribute would have to hold more than a value.
fn new_end<'a>(it: &'a Directed, rest: &[Leg], end: End<'a>) -> Option<End<'a>> {
    match (&it.from.attribute, &it.to.attribute, end) {
        (None, None, _) => Some(end),
        (Some(_), None, End::Attribute(_, value)) => Some(End::Text(value)),
        (Some(_), Some(local), End::Attribute(_, value))
        | (None, Some(local), End::Text(value))
            if rest.is_empty() =>
        {
            Some(End::Attribute(local, value))
        }
        _ => None,
    }
}

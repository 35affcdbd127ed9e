//! A short way through the elements that need nothing of the step but a node.
//!
//! An element is plain if it declares nothing, comes in order, has room under its own name, and no
//! statement is about it. At anything else, and for its attributes, the general way takes over.

use super::frame::{Found, Frame, InstanceType, Tenure};
use super::place::kind_of;
use super::tree::{Held, HeldId, Kind, Span, Tally};
use super::{MOST_HELD, Step};
use crate::Position;
use crate::plan::{ElementIndex, PlainSeat, Seating, TypeIndex};
use crate::xml::{NamespaceId, Token, XmlError, same};

/// The node that each element of a declaration starts as. It holds until the tree is compacted.
pub(super) struct Pattern<'p> {
    node: Held<'p>,
    /// How many tallies it needs.
    slots: usize,
    /// Whether a statement may decide its place in some parent.
    is_contested: bool,
    /// Whether its text can go into it without a second look.
    is_leaf: bool,
    /// Whether its own children can be plain.
    is_branch: bool,
}

#[derive(Default)]
pub(super) struct Patterns<'p> {
    /// For each declaration, its number in `all`. `u32::MAX` stands for none.
    numbers: Vec<u32>,
    all: Vec<Pattern<'p>>,
}

impl Patterns<'_> {
    pub fn clear(&mut self) {
        self.numbers.clear();
        self.all.clear();
    }
}

/// The innermost open element, if its children can be plain.
#[derive(Clone, Copy)]
struct Parent<'p> {
    id: HeldId,
    seating: &'p Seating,
    tallies: u32,
    /// The least rank of a child that is in order.
    rank: u32,
    is_childless: bool,
    /// Its prefix and the height of its scope, which its plain children share.
    prefix: Span,
    mark: usize,
}

impl<'p> Step<'p, '_> {
    /// Reads on while the elements are plain and the tree has room. A token that is not plain is
    /// left `ahead`.
    #[inline(never)]
    pub(super) fn read_plain(&mut self) -> Result<(), XmlError> {
        let Some(mut parent) = self.plain_parent() else {
            return Ok(());
        };
        let mut room = self.due.saturating_sub(self.tree.size()) as isize;
        while room > 0 {
            let token = self.tokens.advance_past_blanks()?;
            let next = match token {
                Token::Start => self.plain_seat_in(&parent),
                Token::End if self.end_plain(&parent) => match self.plain_parent() {
                    Some(outer) => {
                        parent = outer;
                        continue;
                    }
                    None => return Ok(()),
                },
                _ => None,
            };
            let Some((seat, number)) = next else {
                self.ahead = Some(token);
                return Ok(());
            };
            let id = self.attach_plain(&mut parent, seat, number);
            let pattern = &self.patterns.all[number];
            room -= (size_of::<Held>() + size_of::<Tally>() * pattern.slots) as isize;
            if !self.tokens.has_attributes() {
                if pattern.is_leaf {
                    let Some(length) = self.read_value(&parent, id)? else {
                        return Ok(());
                    };
                    room -= length as isize;
                    continue;
                }
                if let Some(seating) = pattern.node.seating.filter(|_| pattern.is_branch) {
                    parent = self.enter_branch(&parent, id, seating);
                    continue;
                }
            }
            self.enter_otherwise(&parent, id);
            break;
        }
        Ok(())
    }

    #[inline(always)]
    fn plain_parent(&self) -> Option<Parent<'p>> {
        let frame = self.frames.last()?;
        if !(frame.skips_blanks && frame.owns_node() && frame.text.is_empty()) {
            return None;
        }
        let id = frame.node?;
        let node = &self.tree[id];
        Some(Parent {
            id,
            seating: node.seating?,
            tallies: node.tallies,
            rank: self.tree.last_rank(id).max(node.floor),
            is_childless: node.first.is_none() && !node.is_started,
            prefix: frame.found.prefix,
            mark: frame.found.mark,
        })
    }

    /// The seat of the start tag that the tokenizer stands on and the number of its pattern, if it
    /// is plain.
    #[inline(always)]
    fn plain_seat_in(&mut self, parent: &Parent<'p>) -> Option<(&'p PlainSeat, usize)> {
        let (prefix, local, namespace) = self.tokens.name()?;
        let seat = parent.seating.plain_seat(parent.rank, local)?;
        let has_prefix = !prefix.is_empty() || !parent.prefix.is_empty();
        if self.tokens.scope().mark() != parent.mark
            || (has_prefix && !same(prefix, self.tree.bytes(parent.prefix)))
            || (namespace != seat.namespace && !self.is_source(namespace))
            || !(parent.is_childless || self.has_plain_room(parent, seat))
            || (self.tokens.has_attributes() && self.has_xsi())
        {
            return None;
        }
        let number = match self.patterns.numbers.get(seat.element.0 as usize) {
            Some(&number) if number != u32::MAX => number as usize,
            _ => self.add_pattern(seat.element),
        };
        let is_contested = self.patterns.all[number].is_contested
            && (self.converting.as_ref())
                .is_some_and(|it| self.is_among(parent.id, &it.contests[seat.element.0 as usize]));
        (!is_contested).then_some((seat, number))
    }

    #[inline(always)]
    fn has_plain_room(&self, parent: &Parent, seat: &PlainSeat) -> bool {
        let count = self.tree.tallies[(parent.tallies + seat.slot) as usize].count;
        (count == 0 && !seat.has_rivals) || self.tree.has_room(parent.id, parent.seating, seat.slot)
    }

    fn has_xsi(&self) -> bool {
        let mut spans = self.tokens.tag().spans.iter();
        spans.any(|span| span.namespace == NamespaceId::XSI)
    }

    #[cold]
    fn add_pattern(&mut self, element: ElementIndex) -> usize {
        let (declaration, index) = (self.plan.element(element), element.0 as usize);
        let ty = self.plan.ty(declaration.ty);
        let seating = ty.model().map(|model| model.seating(self.plan));
        let node = Held {
            element: Some(element),
            declaration: Some(declaration),
            ty: Some(ty),
            seating,
            local: self.tree.store(declaration.name.local()),
            ..Held::new(kind_of(ty), Position { line: 1, column: 1 })
        };
        let converting = self.converting.as_ref();
        let Patterns { numbers, all } = &mut self.patterns;
        numbers.resize(numbers.len().max(index + 1), u32::MAX);
        numbers[index] = all.len() as u32;
        all.push(Pattern {
            slots: seating.map_or(0, |it| it.rooms.len()),
            is_contested: converting.is_some_and(|it| !it.contests[index].is_empty()),
            is_leaf: node.kind == Kind::Value
                && ty.demanding == 0
                && !converting.is_some_and(|it| it.contests_text),
            is_branch: node.kind == Kind::Elements
                && declaration.ty != TypeIndex::ANY
                && seating.is_some_and(|it| !it.is_ambiguous),
            node,
        });
        all.len() - 1
    }

    #[inline(always)]
    fn attach_plain(&mut self, parent: &mut Parent, seat: &PlainSeat, number: usize) -> HeldId {
        let tree = &mut self.tree;
        let id = HeldId::at(tree.nodes.len());
        tree.link(parent.id, id);
        let tally = &mut tree.tallies[(parent.tallies + seat.slot) as usize];
        (tally.count, tally.last) = (tally.count.saturating_add(1), Some(id));
        (parent.rank, parent.is_childless) = (seat.rank, false);
        (tree.nodes).extend_from_slice(std::slice::from_ref(&self.patterns.all[number].node));
        if let Some(node) = tree.nodes.last_mut() {
            (node.parent, node.slot, node.rank) = (Some(parent.id), Some(seat.slot), seat.rank);
            (node.prefix, node.position) = (parent.prefix, self.tokens.position());
        }
        if let Some(frame) = self.frames.last_mut() {
            frame.has_children = true;
        }
        id
    }

    /// What a node that has just been attached was made from.
    #[inline(always)]
    fn found(&self, parent: &Parent, node: &Held, namespace: NamespaceId) -> Found {
        Found {
            prefix: parent.prefix,
            local: node.local,
            namespace,
            uri: Span::default(),
            attributes: Span::default(),
            bindings: Span::default(),
            position: node.position,
            mark: parent.mark,
            instance_type: InstanceType::Absent,
            is_nil: false,
        }
    }

    #[inline(always)]
    fn enter_branch(&mut self, parent: &Parent, id: HeldId, seating: &'p Seating) -> Parent<'p> {
        let tallies = self.tree.add_slots(seating.rooms.len());
        self.tree[id].tallies = tallies;
        let node = &self.tree[id];
        let found = self.found(parent, node, self.tokens.namespace());
        self.frames.push(Frame {
            tenure: Tenure::Plain,
            skips_blanks: true,
            ..Frame::new(&found, Some(id), self.frames.last())
        });
        Parent {
            id,
            seating,
            tallies,
            rank: 0,
            is_childless: true,
            ..*parent
        }
    }

    /// Opens an element whose attributes or content go the general way.
    #[inline(never)]
    fn enter_otherwise(&mut self, parent: &Parent, id: HeldId) {
        if let Some(seating) = self.tree[id].seating {
            (self.tree[id].tallies, self.tree[id].cursor) = self.tree.add_tallies(seating);
        }
        let mut found = self.found(parent, &self.tree[id], self.tokens.namespace());
        if self.tokens.has_attributes() {
            self.take_attributes(&mut found);
        }
        self.enter(&found, id, Tenure::Plain);
    }

    /// Reads on to the end tag, and gives the length of the value. An element that holds more than
    /// a text gets a frame instead.
    #[inline(always)]
    fn read_value(&mut self, parent: &Parent, id: HeldId) -> Result<Option<usize>, XmlError> {
        let namespace = self.tokens.namespace();
        let is_passed = self.tokens.pass_value(MOST_HELD).is_some();
        let mut token = if is_passed {
            Ok(Token::End)
        } else {
            self.tokens.advance()
        };
        let (mut text, position) = (Span::default(), self.tokens.position());
        if is_passed {
            text = self.tree.store(self.tokens.text());
        } else if matches!(token, Ok(Token::Text)) && self.tokens.text().len() <= MOST_HELD {
            text = self.tree.store(self.tokens.text());
            token = self.tokens.advance();
        }
        if let (Ok(Token::End), Some(frame)) = (&token, self.frames.last_mut()) {
            frame.payload.is_kept = true;
            self.latest = parent.id;
            self.set_value(id, text);
            // A finding takes room too.
            return Ok(self.tree[id].note.is_none().then_some(text.range().len()));
        }
        self.enter_value(
            &self.found(parent, &self.tree[id], namespace),
            id,
            (text, position),
        );
        self.ahead = Some(token?);
        Ok(None)
    }

    #[cold]
    fn enter_value(&mut self, found: &Found, id: HeldId, (text, position): (Span, Position)) {
        self.enter(found, id, Tenure::Plain);
        if let Some(frame) = self.frames.last_mut().filter(|_| !text.is_empty()) {
            (frame.text, frame.text_position) = (text, position);
        }
    }

    /// Closes an element that has children, unless it is the root.
    #[inline(always)]
    fn end_plain(&mut self, own: &Parent) -> bool {
        let [
            ..,
            _,
            Frame {
                has_children: true, ..
            },
        ] = self.frames[..]
        else {
            return false;
        };
        self.leave(Some(own.id));
        true
    }
}

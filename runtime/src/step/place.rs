//! Giving an element a seat in its parent, without a move.

use super::frame::{Found, InstanceType, Tenure};
use super::note::{Lacking, Note};
use super::tree::{Held, HeldId, Kind, Span};
use super::{Step, are_akin};
use crate::moves::is_same_kind;
use crate::plan::{self, Content, ElementDecl, ProcessContents, Seat, Seating, TypeDecl};
use crate::violation::qualified;
use crate::xml::{NamespaceId, Tag, XmlError, same};
use crate::{Code, Name, Position, Violation};

/// What the elements of a type hold.
#[inline]
pub(super) fn kind_of(ty: &TypeDecl) -> Kind {
    match &ty.content {
        Content::Empty => Kind::Empty,
        Content::Simple(_) => Kind::Value,
        Content::Elements(model) if model.mixed => Kind::Mixed,
        Content::Elements(_) => Kind::Elements,
    }
}

impl<'p> Step<'p, '_> {
    /// Places an element under tolerant reading. What the schema knows is never set aside: if it
    /// has no room, it goes to the engine, which says why.
    #[inline]
    pub(super) fn tolerate(&mut self, parent: HeldId, found: &Found) -> Result<(), XmlError> {
        let Some(seating) = self.tree[parent].seating else {
            // An element amid text cannot be passed over: the value would be a guess.
            if self.tree[parent].kind == Kind::Value {
                self.open_verbatim(parent, found);
                return Ok(());
            }
            return self.skip_element(found);
        };
        let namesakes = seating.seats(self.tree.str(found.local));
        match (self.own_seat(parent, seating, namesakes, found), namesakes) {
            (Some(seat), _) => self.open(parent, seat, found),
            (None, []) => return self.skip_element(found),
            (None, _) => self.open_namesake(parent, seating, namesakes, found),
        }
        Ok(())
    }

    /// The best seat for an element as it is named, with or without room.
    #[inline]
    pub(super) fn own_seat(
        &self,
        parent: HeldId,
        seating: &Seating,
        namesakes: &[Seat],
        found: &Found,
    ) -> Option<Seat> {
        let is_own = |seat: &Seat| {
            self.declaration(*seat)
                .is_some_and(|it| it.namespace == found.namespace)
        };
        if let ([only], []) = (namesakes, seating.wildcards.as_slice()) {
            return Some(*only).filter(is_own);
        }
        let named = namesakes.iter().copied().filter(is_own);
        self.choose(
            parent,
            seating,
            named.chain(self.wildcard_seats(seating, found)),
        )
    }

    pub(super) fn wildcard_seats(
        &self,
        seating: &Seating,
        found: &Found,
    ) -> impl Iterator<Item = Seat> {
        // The input's own elements are not foreign to the target, though their namespace is.
        let converting = self
            .converting
            .as_ref()
            .filter(|_| self.is_source(found.namespace));
        let uris = [
            self.uri(found),
            converting.map_or(self.uri(found), |it| &it.target),
        ];
        let admits = move |slot: &&u32| {
            let wildcard = seating.room(**slot).wildcard.as_ref();
            wildcard.is_some_and(|it| uris.iter().all(|uri| it.namespaces.admits(uri)))
        };
        let slots = seating.wildcards.iter().filter(admits);
        slots.map(|slot| Seat {
            slot: *slot,
            element: None,
        })
    }

    /// Of several seats, the one that the engine would take, or else the next that has room.
    pub(super) fn choose(
        &self,
        parent: HeldId,
        seating: &Seating,
        seats: impl Iterator<Item = Seat>,
    ) -> Option<Seat> {
        let seats: Vec<Seat> = seats.collect();
        if seats.len() < 2 {
            return seats.first().copied();
        }
        let (node, plan) = (&self.tree[parent], self.plan);
        let model = node.ty.and_then(TypeDecl::model);
        let open = node
            .cursor
            .zip(model)
            .map_or(Vec::new(), |(cursor, model)| {
                self.tree.cursors[cursor as usize].open(model.automaton(plan), plan)
            });
        seats.into_iter().min_by_key(|seat| {
            (
                open.iter().all(|target| target.slot != seat.slot),
                !self.tree.has_room(parent, seating, seat.slot),
                seating.room(seat.slot).rank < self.tree.last_rank(parent),
            )
        })
    }

    #[inline]
    pub(super) fn declaration(&self, seat: Seat) -> Option<&'p ElementDecl> {
        seat.element.map(|element| self.plan.element(element))
    }

    /// Reads an element as the declared one from which it differs only in its namespace.
    #[cold]
    pub(super) fn open_namesake(
        &mut self,
        parent: HeldId,
        seating: &Seating,
        namesakes: &[Seat],
        found: &Found,
    ) {
        let seat = self.choose(parent, seating, namesakes.iter().copied());
        let is_clear = |declared: &&ElementDecl| {
            let mut others = namesakes.iter().filter_map(|seat| self.declaration(*seat));
            others.all(|other| other.namespace == declared.namespace)
                && !self.is_other_message(parent, declared, found)
        };
        let declared = seat
            .and_then(|seat| self.declaration(seat))
            .filter(is_clear);
        let (Some(seat), Some(declared)) = (seat, declared) else {
            return self.open_verbatim(parent, found);
        };
        let (uri, local) = (self.uri(found), declared.name.local());
        let violation = Violation::mismatch(
            Code::UnexpectedElement,
            "element in another namespace",
            qualified(uri, local),
            qualified(declared.name.namespace(), local),
        );
        let mut note =
            Note::new(violation, format!("/{local}"), found.position).tolerated("read as that");
        note.lacking = Some(Lacking::Element(Name::new(uri, local)));
        self.tree.add_note(parent, note);
        self.open(parent, seat, found);
    }

    /// Whether the declared element is a document within an envelope, and the found one may be
    /// another version or kind of it.
    fn is_other_message(&self, parent: HeldId, declared: &ElementDecl, found: &Found) -> bool {
        let around = self.tree[parent].declaration.map(|it| it.namespace);
        let (uri, own) = (self.uri(found), declared.name.namespace());
        let has_kinds = || is_same_kind(self.options.moves, own, own).is_some();
        let is_slip = found.namespace == NamespaceId::NONE || Some(found.namespace) == around;
        declared.is_global
            && around != Some(declared.namespace)
            && self.plan.ty(declared.ty).model().is_some()
            && (!is_slip || are_akin(uri, own) || has_kinds())
    }

    #[inline]
    pub(super) fn open(&mut self, parent: HeldId, seat: Seat, found: &Found) {
        let id = self.attach(parent, seat, Some(found), found.position);
        let is_plain = seat.element.is_some()
            && self.frames.last().is_some_and(|it| it.node == Some(parent))
            && same(self.tree.name(id).as_bytes(), self.tree.bytes(found.local));
        self.enter(
            found,
            id,
            if is_plain { Tenure::Plain } else { Tenure::Own },
        );
        if seat.element.is_none() {
            self.enter_wildcard(parent, seat, id);
        }
    }

    fn enter_wildcard(&mut self, parent: HeldId, seat: Seat, id: HeldId) {
        let process = self.process(parent, seat);
        if let Some(frame) = self.frames.last_mut() {
            (frame.is_spaced, frame.skips_blanks) = (true, false);
            frame.payload.is_undeclared = process == Some(ProcessContents::Strict)
                && self.tree[id].declaration.is_none()
                && !matches!(frame.found.instance_type, InstanceType::Known(_));
        }
    }

    fn process(&self, parent: HeldId, seat: Seat) -> Option<ProcessContents> {
        let room = self.tree[parent].seating?.room(seat.slot);
        room.wildcard.as_ref().map(|wildcard| wildcard.process)
    }

    /// Lets an element pass as it is, for the engine to judge.
    pub(super) fn open_verbatim(&mut self, parent: HeldId, found: &Found) {
        let mut node = Held::new(Kind::Verbatim, found.position);
        (node.prefix, node.local) = (found.prefix, found.local);
        node.bindings = self.verbatim_bindings(found);
        let id = self.tree.append_loose(parent, node);
        self.enter(found, id, Tenure::Own);
    }

    /// A conversion rebinds the input's namespace, which content that passes as it is must undo.
    fn verbatim_bindings(&mut self, found: &Found) -> Span {
        let Some(converting) = self.converting.as_ref().filter(|it| it.source != it.target) else {
            return found.bindings;
        };
        let tree = &mut self.tree;
        let attributes = tree.attributes[found.attributes.range()].iter();
        let prefixed = attributes.filter(|it| !it.prefix.is_empty());
        let names = prefixed.map(|it| (it.prefix, it.namespace));
        let prefixes: Vec<Span> = names
            .chain([(found.prefix, found.namespace)])
            .filter(|(_, namespace)| *namespace == converting.source_id)
            .map(|(prefix, _)| prefix)
            .collect();
        if prefixes.is_empty() {
            return found.bindings;
        }
        let (start, source) = (tree.bindings.len(), tree.store(&converting.source));
        tree.bindings.extend_from_within(found.bindings.range());
        tree.bindings
            .extend(prefixes.into_iter().map(|prefix| (prefix, source)));
        Span::new(start..tree.bindings.len())
    }

    /// Adds an element to a parent: the one that was found, or else one that a move makes.
    #[inline]
    pub(super) fn attach(
        &mut self,
        parent: HeldId,
        seat: Seat,
        found: Option<&Found>,
        position: Position,
    ) -> HeldId {
        let mut node = match (self.declaration(seat), found) {
            (None, Some(found)) => self.new_wild_element(parent, seat, found),
            (declaration, _) => self.new_element(declaration, found, position),
        };
        (node.slot, node.element) = (Some(seat.slot), seat.element);
        node.rank = self.tree[parent]
            .seating
            .map_or(0, |it| it.room(seat.slot).rank);
        if node.rank < self.tree.last_rank(parent).max(self.tree[parent].floor) {
            self.note_disorder(parent, &node);
        }
        let id = self.tree.append(parent, node);
        let tally = self.tree.tally_mut(parent, seat.slot);
        (tally.count, tally.last) = (tally.count.saturating_add(1), Some(id));
        if self.tree[parent].cursor.is_some() {
            self.follow(parent, id, found);
        }
        id
    }

    /// Tolerance goes on under a wildcard, where there is a declaration. A conversion does not.
    fn new_wild_element(&mut self, parent: HeldId, seat: Seat, found: &Found) -> Held<'p> {
        if self.converting.is_none() && self.process(parent, seat) != Some(ProcessContents::Skip) {
            let global = self
                .plan
                .global_element(found.namespace, self.tree.str(found.local));
            let declaration = global.map(|element| self.plan.element(element));
            return self.new_element(declaration, Some(found), found.position);
        }
        let mut node = Held::new(Kind::Verbatim, found.position);
        (node.prefix, node.local) = (found.prefix, found.local);
        node.bindings = self.verbatim_bindings(found);
        node
    }

    #[inline]
    pub(super) fn new_element(
        &mut self,
        declaration: Option<&'p ElementDecl>,
        found: Option<&Found>,
        position: Position,
    ) -> Held<'p> {
        let mut node = Held::new(Kind::Verbatim, position);
        node.declaration = declaration;
        if let Some(found) = found {
            (node.prefix, node.local, node.bindings) = (found.prefix, found.local, found.bindings);
        }
        let index = match found.map(|found| found.instance_type) {
            Some(InstanceType::Known(ty)) => Some(ty),
            _ => declaration.map(|declaration| declaration.ty),
        };
        let is_abstract = declaration.is_some_and(|it| it.is_abstract);
        let Some(ty) = index.filter(|_| !is_abstract).map(|ty| self.plan.ty(ty)) else {
            return node;
        };
        if ty.is_abstract && !self.reads_as_base(found) {
            return node;
        }
        node.ty = Some(ty);
        node.kind = kind_of(ty);
        if found.is_some_and(|found| found.is_nil) && declaration.is_some_and(|it| it.nillable) {
            node.kind = Kind::Empty;
        } else if let Some(model) = ty.model() {
            let seating = model.seating(self.plan);
            node.seating = Some(seating);
            (node.tallies, node.cursor) = self.tree.add_tallies(seating);
        }
        node
    }

    /// Whether an element is read as its declared type, for want of the one that it names.
    fn reads_as_base(&self, found: Option<&Found>) -> bool {
        self.converting.is_none()
            && (found.is_some_and(|found| found.instance_type == InstanceType::Unknown)
                || self.frames.last().is_some_and(|frame| frame.is_untyped))
    }

    /// Moves the parent's cursor as the engine will, until a child is out of order.
    fn follow(&mut self, parent: HeldId, child: HeldId, found: Option<&Found>) {
        let node = self.tree[parent];
        let (Some(number), Some(model)) = (node.cursor, node.ty.and_then(TypeDecl::model)) else {
            return;
        };
        let mut cursor = std::mem::take(&mut self.tree.cursors[number as usize]);
        let declared = self.tree[child].declaration.map(|it| it.namespace);
        let tag = Tag {
            prefix: self.tree.str(self.tree[child].prefix),
            local: self.tree.name(child),
            namespace: declared
                .or(found.map(|it| it.namespace))
                .unwrap_or(NamespaceId::UNKNOWN),
            spans: &[],
            text: "",
            scope: self.tokens.scope(),
            position: node.position,
        };
        let target = cursor.advance(model.automaton(self.plan), self.plan, plan::Step::new(&tag));
        if target.is_none() || cursor.readings() > self.options.limits.automaton_states {
            self.tree[parent].cursor = None;
        }
        self.tree.cursors[number as usize] = cursor;
    }

    /// Tells of a child that the schema puts before the one that came last.
    #[cold]
    fn note_disorder(&mut self, parent: HeldId, child: &Held) {
        self.tree[parent].is_unsorted = true;
        self.tree.unsettle(parent);
        let name = child
            .declaration
            .map_or(self.tree.str(child.local), |it| it.name.local());
        let message = format!("element out of order: the schema puts {name} earlier");
        let note = |message| {
            Note::error(
                Code::UnexpectedElement,
                message,
                format!("/{name}"),
                child.position,
            )
        };
        let note = if child.rank < self.tree[parent].floor {
            let limit = self.options.limits.hold_back;
            note(format!(
                "{message}, further back than the hold-back limit of {limit} bytes reaches"
            ))
        } else if let Some(converting) = &mut self.converting {
            converting.reorderings += 1;
            return;
        } else {
            let rank = self.tree.last_rank(parent);
            let rooms = self.tree[parent]
                .seating
                .map_or(0, |it| it.rooms.len() as u32);
            let mut latest = (rank..rooms).filter_map(|slot| self.tree.tally(parent, slot).last);
            let before = latest
                .next()
                .map(|it| format!(" than {}", self.tree.name(it)));
            note(message + &before.unwrap_or_default()).tolerated("read in the schema's order")
        };
        self.tree.add_note(parent, note);
    }
}

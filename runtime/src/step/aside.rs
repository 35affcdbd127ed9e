//! Setting aside what has no place, whole, in a finding.

use std::collections::BTreeMap;

use super::frame::Found;
use super::note::{Lacking, Note, Skipped};
use super::tree::{Attribute, HeldId, Span};
use super::{Step, is_blank};
use crate::plan::Seating;
use crate::violation::{quoted, shortened};
use crate::xml::{NamespaceId, Token, XmlError, push_attribute, push_name, push_text};
use crate::{Code, Name, Position, Violation};

/// How many namespaces of one skipped element are told apart.
const NAMESPACES: usize = 128;

/// An element of the input, read to its end.
#[derive(Default)]
struct Piece {
    xml: String,
    /// Its text, if it has neither attributes nor children.
    value: Option<String>,
    has_children: bool,
    /// The name of a record that it is or holds.
    record: Option<String>,
    elements: BTreeMap<String, u64>,
}

impl Piece {
    fn count(&mut self, mut namespace: &str) {
        if self.elements.len() >= NAMESPACES && !self.elements.contains_key(namespace) {
            namespace = "*";
        }
        match self.elements.get_mut(namespace) {
            Some(count) => *count += 1,
            None => drop(self.elements.insert(namespace.to_owned(), 1)),
        }
    }

    /// Makes the error about it a warning that holds it, unless a record would go with it.
    fn left_out(self, mut note: Note) -> Note {
        let Some(record) = self.record else {
            return note.skipping(self.value.map_or(Skipped::Markup(self.xml), Skipped::Value));
        };
        note.violation.message += &format!("; a record such as {record} is never left out");
        note
    }
}

impl Step<'_, '_> {
    /// Tolerant reading passes over an element that the schema does not know here.
    #[cold]
    pub(super) fn skip_element(&mut self, found: &Found) -> Result<(), XmlError> {
        let (parent, name) = (
            self.anchor(),
            Name::new(self.uri(found), self.tree.str(found.local)),
        );
        let mut piece = self.read_piece(found, Span::default(), true)?;
        if let Some(frame) = self.frames.last_mut() {
            frame.payload.skips_structure |= piece.value.is_none();
            frame.payload.skips_value |= piece.value.as_ref().is_some_and(|it| !is_blank(it));
        }
        let is_near = self.tree[parent]
            .declaration
            .is_some_and(|it| it.namespace == found.namespace);
        let violation = Violation::mismatch(
            Code::UnexpectedElement,
            "unexpected element",
            if is_near {
                name.local().to_owned()
            } else {
                name.to_string()
            },
            format!("an element that {} has", self.tree.name(parent)),
        );
        let mut note = Note::new(violation, self.path_to(name.local()), found.position);
        note.unchecked = std::mem::take(&mut piece.elements).into_iter().collect();
        note.lacking = Some(Lacking::Element(name));
        self.tree.add_note(parent, piece.left_out(note));
        Ok(())
    }

    /// A conversion has no place for an element. `text` is what has been read of its content.
    #[cold]
    pub(super) fn lose_element(
        &mut self,
        found: &Found,
        text: Span,
        reason: Option<&str>,
    ) -> Result<(), XmlError> {
        let (parent, local) = (self.anchor(), self.tree.str(found.local).to_owned());
        let is_taken = self.is_taken(parent, &local);
        let repeats = self.repeats_placeless(found) || is_taken == Some(true);
        let what = match is_taken {
            Some(true) if reason.is_none() => format!("a further {local}"),
            Some(false) if reason.is_none() => format!("{local} as it stands here"),
            _ => local.clone(),
        };
        let mut note = self.no_place(&what, reason, self.path_to(&local), found.position);
        let mut piece = self.read_piece(found, text, self.allows_loss())?;
        if self.meanings.records.is_empty() && repeats && piece.has_children {
            piece.record = Some(local);
        }
        if self.allows_loss() {
            note = piece.left_out(note);
        } else {
            note.violation.found = piece.value.as_deref().map(quoted);
        }
        self.tree.add_note(parent, note);
        Ok(())
    }

    /// Whether the parent's seats of a name are full. `None` if it has none.
    fn is_taken(&self, parent: HeldId, local: &str) -> Option<bool> {
        self.frames.last()?.node?;
        let seating = self.tree[parent].seating?;
        let seats = seating.seats(local).iter();
        let full = seats.map(|it| {
            u64::from(self.tree.tally(parent, it.slot).count) >= seating.room(it.slot).most
        });
        full.reduce(|one, other| one && other)
    }

    #[cold]
    pub(super) fn lose_text(&mut self, text: Span, reason: Option<&str>) {
        let what = format!("the text {}", quoted(self.tree.str(text)));
        let note = self.no_place(&what, reason, self.path_to(""), self.text_position());
        self.lose_value(note, text);
    }

    #[cold]
    pub(super) fn lose_attribute(
        &mut self,
        attribute: &Attribute,
        found: &Found,
        reason: Option<&str>,
    ) {
        let local = self.tree.str(attribute.local);
        let path = self.path_to(&format!("@{local}"));
        let note = self.no_place(
            &format!("the attribute {local}"),
            reason,
            path,
            found.position,
        );
        self.lose_value(note, attribute.value);
    }

    fn lose_value(&mut self, mut note: Note, value: Span) {
        if self.allows_loss() {
            note = note.skipping(Skipped::Value(self.tree.str(value).to_owned()));
        }
        self.tree.add_note(self.anchor(), note);
    }

    fn no_place(&self, what: &str, reason: Option<&str>, path: String, position: Position) -> Note {
        let reason = reason
            .map(|it| format!(", because {it}"))
            .unwrap_or_default();
        let message = format!("the target has no place for {what}{reason}");
        Note::error(Code::NoPlace, message, path, position)
    }

    /// The path from the innermost element that has a node to a child of the innermost open one.
    fn path_to(&self, child: &str) -> String {
        let placeless = self.frames.iter().rev().take_while(|it| it.node.is_none());
        let frames = &self.frames[self.frames.len() - placeless.count()..];
        let names = frames.iter().map(|frame| self.tree.str(frame.found.local));
        let names = names.chain([child]).filter(|name| !name.is_empty());
        names
            .map(|name| format!("/{}", shortened(name, 256)))
            .collect()
    }

    /// Reads the rest of an element. Its markup is gathered only if it is `wanted`.
    fn read_piece(&mut self, found: &Found, text: Span, wanted: bool) -> Result<Piece, XmlError> {
        let (tree, mut piece) = (&self.tree, Piece::default());
        let (mut open, local) = (vec![String::new()], tree.str(found.local));
        push_name(&mut open[0], tree.str(found.prefix), local);
        piece.xml = format!("<{}", open[0]);
        for it in &tree.attributes[found.attributes.range()] {
            push_attribute(
                &mut piece.xml,
                tree.str(it.prefix),
                tree.str(it.local),
                tree.str(it.value),
            );
        }
        piece.xml.push('>');
        push_text(&mut piece.xml, tree.str(text));
        piece.count(self.uri(found));
        piece.record = self
            .is_record_name(found.namespace, local)
            .then(|| local.to_owned());
        piece.value = found
            .attributes
            .is_empty()
            .then(|| tree.str(text).to_owned());
        // One value may be as long as it may be anywhere.
        let mut longest = piece.xml.len();
        while !open.is_empty() {
            let before = piece.xml.len();
            let token = self
                .ahead
                .take()
                .map_or_else(|| self.tokens.advance(), Ok)?;
            self.add_to_piece(token, &mut piece, &mut open);
            longest = longest.max(piece.xml.len() - before);
            let limit = self.options.limits.hold_back.max(1 << 16);
            if !wanted {
                piece.xml.clear();
            } else if piece.xml.len() - longest > limit {
                let message = format!(
                    "the element {} on line {} would have to be skipped, and is longer than the hold-back limit of {limit} bytes",
                    shortened(self.tree.str(found.local), 256),
                    found.position.line
                );
                return Err(self.fatal(Code::Limit, message));
            }
        }
        Ok(piece)
    }

    /// Whether a name of the document's own is that of a record. If no statement names any, these
    /// are the branches that may repeat where the piece stands.
    fn is_record_name(&self, namespace: NamespaceId, local: &str) -> bool {
        let seating = self.tree[self.anchor()].seating;
        let is_record = |seating: &Seating| {
            let mut rooms = seating
                .seats(local)
                .iter()
                .map(|seat| seating.room(seat.slot));
            rooms.any(|room| room.is_branch && room.most > 1)
        };
        let is_named = self.meanings.records.contains(local);
        namespace != NamespaceId::UNKNOWN
            && (is_named || (self.meanings.records.is_empty() && seating.is_some_and(is_record)))
    }

    fn add_to_piece(&self, token: Token, piece: &mut Piece, open: &mut Vec<String>) {
        match token {
            Token::Start => {
                let (tag, mut name) = (self.tokens.tag(), String::new());
                push_name(&mut name, tag.prefix, tag.local);
                piece.xml.extend(["<", &name]);
                for it in tag.attributes() {
                    push_attribute(&mut piece.xml, it.prefix, it.local, it.value);
                }
                piece.xml.push('>');
                piece.count(tag.uri());
                (piece.has_children, piece.value) = (true, None);
                if self.is_record_name(tag.namespace, tag.local) {
                    piece.record.get_or_insert_with(|| tag.local.to_owned());
                }
                open.push(name);
            }
            Token::Text => {
                push_text(&mut piece.xml, self.tokens.text());
                if let Some(value) = &mut piece.value {
                    value.push_str(self.tokens.text());
                }
            }
            Token::End | Token::Eof => {
                piece
                    .xml
                    .extend(["</", &open.pop().unwrap_or_default(), ">"])
            }
        }
    }
}

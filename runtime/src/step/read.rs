//! Handling the input's tokens.

use super::frame::{Found, Frame, InstanceType, Tenure};
use super::note::Note;
use super::release::Extent;
use super::tree::{Held, HeldId, Kind, Span};
use super::{MOST_HELD, SIGNATURE, SIGNATURE_NAMESPACE, Step, is_blank};
use crate::plan::TypeIndex;
use crate::xml::{Token, XmlError};
use crate::{Code, Position, Violation};

impl Step<'_, '_> {
    /// Handles one token.
    #[inline]
    pub(super) fn read(&mut self) -> Result<(), XmlError> {
        let token = match (self.ahead.take(), self.frames.last()) {
            (Some(token), _) => token,
            (None, Some(frame)) if frame.skips_blanks => self.tokens.advance_past_blanks()?,
            (None, Some(_)) => self.tokens.advance()?,
            (None, None) => return Err(self.fatal(Code::Truncated, "the root has ended".into())),
        };
        match token {
            Token::Start => self.start()?,
            Token::Text => {
                let text = self.take_text()?;
                if let Some(frame) = self.frames.last_mut() {
                    (frame.text, frame.text_position) = (text, self.tokens.position());
                }
                return Ok(());
            }
            Token::End | Token::Eof => self.end(),
        }
        if self.ahead.is_none() {
            self.read_plain()?;
        }
        self.relieve();
        Ok(())
    }

    /// Releases a part of the tree if that is due.
    #[inline(always)]
    fn relieve(&mut self) {
        // A conversion looks one token ahead, and that token's text is not in the tree yet.
        if self.ahead.is_none() && self.tree.size() > self.due && !self.frames.is_empty() {
            let is_full = self.tree.size() > self.full;
            self.release(if is_full {
                Extent::Enough
            } else {
                Extent::Batch
            });
        }
    }

    /// Copies the text that the tokenizer stands on.
    #[inline]
    pub(super) fn take_text(&mut self) -> Result<Span, XmlError> {
        if self.tokens.text().len() > MOST_HELD {
            let message = "a text of over 1 GiB cannot be held back".into();
            return Err(self.fatal(Code::Limit, message));
        }
        Ok(self.tree.store(self.tokens.text()))
    }

    #[cold]
    pub(super) fn fatal(&self, code: Code, message: String) -> XmlError {
        let mut violation = Violation::new(code, message);
        violation.position = Some(self.tokens.position());
        XmlError::Fatal(Box::new(violation))
    }

    #[inline(never)]
    fn start(&mut self) -> Result<(), XmlError> {
        let Some(frame) = self.frames.last_mut() else {
            self.start_root();
            return Ok(());
        };
        frame.has_children = true;
        let (parent, text) = (frame.node, std::mem::take(&mut frame.text));
        if !text.is_empty() {
            self.text_amid_children(text);
        }
        let found = self.take_tag();
        if self.refuses_signatures
            && self.tree.str(found.local) == SIGNATURE
            && self.uri(&found) == SIGNATURE_NAMESPACE
        {
            let reason = "the signature would not hold for the converted document";
            return self.lose_element(&found, Span::default(), Some(reason));
        }
        match parent {
            Some(parent) if self.tree[parent].kind == Kind::Verbatim => {
                self.open_verbatim(parent, &found);
                Ok(())
            }
            Some(parent) if self.converting.is_none() => self.tolerate(parent, &found),
            _ => self.convert(parent, &found),
        }
    }

    /// Opens a frame for an element whose content goes into a node.
    #[inline]
    pub(super) fn enter(&mut self, found: &Found, id: HeldId, tenure: Tenure) {
        let mut frame = Frame::new(found, Some(id), self.frames.last());
        let node = &self.tree[id];
        frame.tenure = tenure;
        frame.is_spaced |= node.declaration.is_none_or(|it| it.ty == TypeIndex::ANY);
        frame.is_untyped |=
            found.instance_type == InstanceType::Unknown && self.converting.is_none();
        frame.skips_blanks = node.kind == Kind::Elements && !frame.is_spaced;
        self.frames.push(frame);
        if !found.attributes.is_empty() {
            self.place_attributes(found);
        }
    }

    #[inline]
    fn end(&mut self) {
        let Some(frame) = self.frames.last() else {
            return;
        };
        let (node, text) = (frame.node, frame.text);
        if !frame.has_children {
            self.whole_text(node, text);
        } else {
            if !text.is_empty() {
                self.text_amid_children(text);
            }
            if let Some(id) = node {
                self.check_emptied(id);
            }
        }
        self.leave(node);
        if self.frames.is_empty() {
            self.end_root();
        }
    }

    /// Closes the innermost frame, whose content has been placed.
    #[inline(always)]
    pub(super) fn leave(&mut self, node: Option<HeldId>) {
        if let Some(id) = node {
            if self.drops_invalid() && (self.tree.lack(id) > 0 || self.lacks_attribute(id)) {
                self.tree.unsettle(id);
            }
            self.latest = self.tree[id].parent.unwrap_or(id);
        }
        if self.converting.is_none() {
            self.sum_up_payload();
        }
        self.frames.truncate(self.frames.len() - 1);
    }

    /// A value's element whose children gave it no text must not pass as an empty value.
    #[inline]
    fn check_emptied(&mut self, id: HeldId) {
        let node = &mut self.tree[id];
        if node.kind == Kind::Value && !node.is_filled && self.converting.is_some() {
            node.is_drained = true;
            self.tree.unsettle(id);
        }
    }

    /// Places the text of an element that has no children, which may be empty.
    #[inline]
    fn whole_text(&mut self, node: Option<HeldId>, text: Span) {
        let Some(id) = node else {
            return self.move_text(text);
        };
        let is_contested = self.converting.as_ref().is_some_and(|it| it.contests_text);
        match self.tree[id].kind {
            Kind::Value if !self.tree[id].is_filled && !is_contested => self.set_value(id, text),
            Kind::Mixed | Kind::Verbatim => self.add_text(id, text),
            _ if self.converting.is_some() => self.move_text(text),
            _ => self.text_amid_children(text),
        }
    }

    /// Places text that is not the value of its element.
    fn text_amid_children(&mut self, text: Span) {
        let Some(frame) = self.frames.last() else {
            return;
        };
        let (id, is_blank) = (self.anchor(), is_blank(self.tree.str(text)));
        match frame.node.map(|id| self.tree[id].kind) {
            Some(Kind::Mixed | Kind::Verbatim) => self.add_text(id, text),
            Some(Kind::Elements) if is_blank && !frame.is_spaced => {}
            _ if self.converting.is_none() => self.add_text(id, text),
            _ if is_blank => {}
            Some(Kind::Value) => {
                let message = "the value has elements amid its text".into();
                let note = Note::error(
                    Code::UnexpectedElement,
                    message,
                    String::new(),
                    self.text_position(),
                );
                self.tree.add_note(id, note);
            }
            _ => self.lose_text(text, None),
        }
    }

    pub(super) fn text_position(&self) -> Position {
        let frame = self.frames.last();
        frame.map_or(self.tokens.position(), |frame| frame.text_position)
    }

    pub(super) fn add_text(&mut self, parent: HeldId, text: Span) {
        if !text.is_empty() {
            let mut node = Held::new(Kind::Text, self.text_position());
            node.text = text;
            self.tree.append_loose(parent, node);
        }
    }

    #[inline(always)]
    pub(super) fn set_value(&mut self, id: HeldId, text: Span) {
        (self.tree[id].text, self.tree[id].is_filled) = (text, true);
        if self.drops_invalid() {
            self.judge_value(id);
        }
    }
}

//! Telling whether tolerance has left nothing of a document but its frame.

use super::frame::Frame;
use super::note::Note;
use super::tree::{HeldId, Kind};
use super::{Step, is_blank};
use crate::Code;

/// What became of an element's content.
#[derive(Clone, Copy, Default)]
pub(super) struct Payload {
    /// A child was kept, other than a header or a footer.
    pub is_kept: bool,
    has_header: bool,
    /// A child with attributes or children was skipped.
    pub skips_structure: bool,
    /// A child with only text was skipped.
    pub skips_value: bool,
    /// The element itself is under a strict wildcard, and has no declaration.
    pub is_undeclared: bool,
}

impl Step<'_, '_> {
    /// Comes before the innermost frame is closed.
    #[inline]
    pub(super) fn sum_up_payload(&mut self) {
        let Some(Frame {
            node: Some(id),
            payload,
            ..
        }) = self.frames.last().copied()
        else {
            return;
        };
        let is_void = payload.is_undeclared
            || ((payload.skips_structure || payload.skips_value) && self.is_void(id, payload));
        let is_frame = self.is_header_or_footer(id);
        match self.frames.as_mut_slice() {
            [.., parent, _] if is_void => parent.payload.skips_structure = true,
            [.., parent, _] if is_frame => parent.payload.has_header = true,
            [.., parent, _] => parent.payload.is_kept = true,
            _ if is_void => {
                let message =
                    "tolerance would have to skip the whole payload, so nothing of it is checked";
                let position = self.tree[id].position;
                let note = Note::error(
                    Code::UnexpectedElement,
                    message.into(),
                    String::new(),
                    position,
                );
                self.tree.add_note(id, note);
            }
            _ => {}
        }
    }

    /// Whether an element that has lost children has nothing else.
    fn is_void(&self, id: HeldId, payload: Payload) -> bool {
        let has_attributes = !self.tree[id].attributes.is_empty();
        let is_text = |child| {
            self.tree[child].kind == Kind::Text && !is_blank(self.tree.str(self.tree[child].text))
        };
        // The attributes of the root and its children describe a payload. Deeper ones are data.
        let has_data = payload.is_kept
            || (has_attributes && self.frames.len() > 2)
            || self.tree[id].kind == Kind::Empty
            || self.tree.children(id).any(is_text);
        !has_data && (payload.skips_structure || !payload.has_header)
    }

    /// A header is a required first branch before further ones, and a footer an optional last.
    fn is_header_or_footer(&self, id: HeldId) -> bool {
        let node = &self.tree[id];
        let seating = node.parent.and_then(|parent| self.tree[parent].seating);
        let (Some(slot), Some([first, rest @ ..])) = (node.slot, seating.map(|it| &*it.rooms))
        else {
            return false;
        };
        let is_footer = || {
            let last = rest
                .last()
                .filter(|_| rest.len() > 1 && slot as usize == rest.len());
            last.is_some_and(|it| {
                it.is_branch && it.most == 1 && !it.is_required && it.rivals.is_empty()
            })
        };
        first.is_branch
            && first.is_required
            && first.most == 1
            && (slot == 0 || is_footer())
            && rest.first().is_some_and(|room| room.is_branch)
    }
}

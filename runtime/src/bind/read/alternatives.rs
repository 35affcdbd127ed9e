//! What generated code asks where content can take more than one shape.

use super::{Ahead, Outcome, Reader};
use crate::bind::root::Entry;
use crate::bind::table::Type;
use crate::bind::term::Bind;

/// What [`Reader::choose`] gives for text in mixed content.
pub const TEXT: u32 = u32::MAX - 1;

impl Reader<'_> {
    /// The next child's slot, counted from `first`; or [`TEXT`]; or at the end a number past all.
    pub fn choose(&mut self, first: u32) -> Outcome<u32> {
        Ok(match self.peek()? {
            Ahead::Child { slot, .. } => slot.checked_sub(first).unwrap_or(u32::MAX),
            Ahead::Text => TEXT,
            Ahead::End | Ahead::Nothing => u32::MAX,
        })
    }

    /// Which element of a substitution group is next: 0 for the head, then its substitutes.
    pub fn member(&mut self, slot: u32) -> Outcome<usize> {
        let (plan, element) = (self.plan(), self.child(slot)?);
        let model = self.open.last().and_then(|open| plan.ty(open.ty).model());
        let head = model.and_then(|model| model.automaton(plan).slots.get(slot as usize)?.element);
        let mut members = head
            .iter()
            .flat_map(|head| std::iter::once(head).chain(&plan.element(*head).substitutes));
        members
            .position(|member| Some(*member) == element)
            .ok_or_else(|| self.unexpected())
    }

    /// Which of these types is nearest to the next child's own.
    pub fn derived(&mut self, slot: u32, tables: &[&'static Type]) -> Outcome<usize> {
        self.child(slot)?;
        let linked = self.linked;
        let mut ancestors = linked.plan.ancestors(self.run.validator.top().type_index);
        let nearest = ancestors.find_map(|ty| tables.iter().position(|table| linked.is(ty, table)));
        nearest.ok_or_else(|| self.unexpected())
    }

    /// Whether the document's root is this one.
    pub fn is_root(&self, entry: Entry) -> bool {
        std::ptr::eq(self.entry.element, entry.element)
    }

    /// The text ahead in mixed content; empty if there is none.
    pub fn text(&mut self) -> Outcome<String> {
        let mut text = String::new();
        while self.peek()? == Ahead::Text {
            text.push_str(self.run.tokens.text());
            self.note_text_prefixes();
            self.ahead = Ahead::Nothing;
        }
        Ok(text)
    }

    /// All the text and children of mixed content.
    pub fn mixed<T: Bind>(&mut self) -> Outcome<Vec<T>> {
        let mut items = Vec::new();
        while self.peek()? != Ahead::End {
            items.push(T::read(self, 0)?);
        }
        Ok(items)
    }

    /// The slots of an `xs:all` in document order, each read by `read`.
    pub fn all(&mut self, read: &mut dyn FnMut(&mut Self, u32) -> Outcome<()>) -> Outcome<()> {
        let mut order = Vec::new();
        while let Ahead::Child { slot, .. } = self.peek()? {
            order.push(slot);
            read(self, slot)?;
        }
        if let (false, Some((_, xsi))) = (order.is_sorted(), self.keepers.last_mut()) {
            xsi.details().order = order;
        }
        Ok(())
    }

    /// A member of an `xs:all` that had to be there.
    pub fn required<T>(&mut self, member: Option<T>) -> Outcome<T> {
        member.ok_or_else(|| self.unexpected())
    }
}

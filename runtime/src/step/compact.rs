//! Freeing the room of what has been released.

use super::Step;
use super::tree::{HeldId, Span, Tally, Tree};
use crate::Code;
use crate::xml::XmlError;

/// What the open elements may take besides the limit.
const SLACK: usize = 4 << 20;
/// About the bytes of a batch.
const BATCH: usize = 384 << 10;

impl<'p> Step<'p, '_> {
    /// Moves what is still held to the start of the buffers.
    pub(super) fn compact(&mut self) -> Result<(), XmlError> {
        let (old, mut new) = (&mut self.tree, Tree::default());
        let held: Vec<HeldId> = old.subtree(HeldId::ROOT).collect();
        let mut ids = vec![None; old.nodes.len()];
        for (index, id) in held.iter().enumerate() {
            ids[id.index()] = Some(HeldId::at(index));
        }
        let renumber = |id: Option<HeldId>| id.and_then(|id| ids[id.index()]);
        for id in held {
            copy_node(old, &mut new, id, &renumber);
        }
        for frame in &mut self.frames {
            frame.node = renumber(frame.node);
            let found = &mut frame.found;
            for span in [
                &mut found.local,
                &mut found.uri,
                &mut frame.text,
                &mut frame.last_placeless,
            ] {
                *span = new.store(old.str(*span));
            }
            found.attributes = copy_attributes(old, &mut new, found.attributes);
            (found.prefix, found.bindings) = Default::default();
        }
        self.latest = renumber(Some(self.latest)).unwrap_or(HeldId::ROOT);
        old.refill(new);
        self.patterns.clear();
        let (size, limit) = (old.size(), self.options.limits.hold_back);
        if !self.was_batch {
            self.full = limit.max(size + limit / 2).max(size + size / 2);
        }
        self.due = self.full.min(2 * size + BATCH.min(limit / 8));
        // One value may be as long as it may be anywhere.
        let longest = old.nodes.iter().map(|it| it.text.range().len()).max();
        let in_tags = old.attributes.iter().map(|it| it.value.range().len()).max();
        let exempt = longest.unwrap_or(0) + 2 * in_tags.unwrap_or(0);
        if size.saturating_sub(exempt) > 2 * limit + SLACK {
            let message =
                format!("more would have to be held back than the limit of {limit} bytes allows");
            return Err(self.fatal(Code::Limit, message));
        }
        Ok(())
    }
}

impl<'p> Tree<'p> {
    /// Takes another's content into its own buffers, which are large enough by now.
    fn refill(&mut self, other: Self) {
        self.nodes.clone_from(&other.nodes);
        self.text.clone_from(&other.text);
        self.attributes.clone_from(&other.attributes);
        self.bindings.clone_from(&other.bindings);
        self.tallies.clone_from(&other.tallies);
        (self.cursors, self.notes, self.extra) = (other.cursors, other.notes, other.extra);
    }
}

fn copy_node<'p>(
    old: &mut Tree<'p>,
    new: &mut Tree<'p>,
    id: HeldId,
    renumber: &dyn Fn(Option<HeldId>) -> Option<HeldId>,
) {
    let mut node = old[id];
    for link in [
        &mut node.parent,
        &mut node.first,
        &mut node.last,
        &mut node.next,
    ] {
        *link = renumber(*link);
    }
    for span in [&mut node.prefix, &mut node.local, &mut node.text] {
        *span = new.store(old.str(*span));
    }
    node.attributes = copy_attributes(old, new, node.attributes);
    let start = new.bindings.len();
    for (prefix, uri) in &old.bindings[node.bindings.range()] {
        let binding = (new.store(old.str(*prefix)), new.store(old.str(*uri)));
        new.bindings.push(binding);
    }
    node.bindings = Span::new(start..new.bindings.len());
    let slots = 0..node.seating.map_or(0, |it| it.rooms.len() as u32);
    node.tallies = new.tallies.len() as u32;
    new.tallies.extend(slots.map(|slot| {
        let Tally { count, last } = old.tally(id, slot);
        Tally {
            count,
            last: renumber(last),
        }
    }));
    node.note = old.take_note(id).map(|note| new.keep_note(note));
    node.cursor = node.cursor.map(|number| {
        new.cursors
            .push(std::mem::take(&mut old.cursors[number as usize]));
        new.cursors.len() as u32 - 1
    });
    new.nodes.push(node);
}

fn copy_attributes<'p>(old: &Tree<'p>, new: &mut Tree<'p>, attributes: Span) -> Span {
    let start = new.attributes.len();
    for mut attribute in old.attributes[attributes.range()].iter().copied() {
        for span in [
            &mut attribute.prefix,
            &mut attribute.local,
            &mut attribute.value,
        ] {
            *span = new.store(old.str(*span));
        }
        new.attributes.push(attribute);
    }
    Span::new(start..new.attributes.len())
}

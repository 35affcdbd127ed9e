//! Finishing held elements: putting their children in order, and leaving out what is invalid.

use super::note::{Note, Skipped};
use super::tree::{HeldId, Kind, Span};
use super::{Step, is_blank};
use crate::datatype::{Builtin, Datatype, Variety};
use crate::plan::{AttributeDecl, TypeDecl};
use crate::xml::{push_attribute, push_text};
use crate::{Code, Violation};

impl Step<'_, '_> {
    /// What is wrong with a value, if anything.
    pub(super) fn check(&self, datatype: &Datatype, text: Span) -> Option<Violation> {
        let text = datatype.normalize(self.tree.str(text));
        let error = datatype.check(&text, self.tokens.scope()).err()?;
        Some(Violation::mismatch(
            error.code,
            "invalid value",
            error.found,
            error.expected,
        ))
    }

    /// Notes what is wrong with an element's text. Its parent decides what follows from that.
    pub(super) fn judge_value(&mut self, id: HeldId) {
        let node = self.tree[id];
        let is_default =
            node.text.is_empty() && node.declaration.is_some_and(|it| it.constraint.is_some());
        let datatype = node.ty.and_then(TypeDecl::datatype).filter(|_| !is_default);
        if let Some(violation) = datatype.and_then(|datatype| self.check(datatype, node.text)) {
            let note = Note::new(violation, String::new(), node.position);
            self.tree[id].note = Some(self.tree.keep_note(note));
            self.tree.unsettle(id);
        }
    }

    /// Finishes a complete element and all in it, from the bottom up.
    pub(super) fn settle(&mut self, top: HeldId) {
        if !self.tree[top].is_unsettled {
            return;
        }
        let (mut unsettled, mut next) = (vec![top], 0);
        while let Some(id) = unsettled.get(next).copied() {
            unsettled.extend(
                self.tree
                    .children(id)
                    .filter(|it| self.tree[*it].is_unsettled),
            );
            next += 1;
        }
        for id in unsettled.into_iter().rev() {
            let children: Vec<HeldId> = self.tree.children(id).collect();
            let kept_fault = self.tidy(id, &children, |_| true);
            self.tree[id].is_unsettled = false;
            if self.drops_invalid() && self.tree[id].note.is_none() {
                self.judge_content(id, kept_fault);
            }
        }
    }

    /// Leaves out those of the `complete` children that are invalid or emptied and that the
    /// element can do without, and sorts the rest. Gives an invalid child that has to stay.
    pub(super) fn tidy(
        &mut self,
        id: HeldId,
        children: &[HeldId],
        complete: impl Fn(HeldId) -> bool,
    ) -> Option<HeldId> {
        let mut faulty = Vec::new();
        let mut kept_fault = None;
        for &child in children.iter().filter(|child| complete(**child)) {
            let node = self.tree[child];
            let Some(slot) = node
                .slot
                .filter(|_| node.kind.is_element() && !node.is_started)
            else {
                continue;
            };
            if node.is_drained && self.take_if_emptied(child) {
                self.tree.tally_mut(id, slot).count -= 1;
            } else if node.note.is_some() && self.may_leave_out(id, child, slot) {
                self.tree.tally_mut(id, slot).count -= 1;
                faulty.push((child, slot));
            } else if node.note.is_some() {
                kept_fault.get_or_insert(child);
            }
        }
        let mut lack = if faulty.is_empty() {
            0
        } else {
            self.tree.lack(id)
        };
        for (child, slot) in faulty {
            self.tree.tally_mut(id, slot).count += 1;
            if lack > 0 && self.tree.lack(id) < lack {
                lack = self.tree.lack(id);
                kept_fault.get_or_insert(child);
            } else {
                self.tree.tally_mut(id, slot).count -= 1;
                self.leave_out(child);
            }
        }
        if self.tree[id].is_unsorted {
            let mut sorted = children.to_vec();
            sorted.sort_by_key(|it| (!self.tree[*it].is_started, self.tree[*it].rank));
            self.tree.set_children(id, &sorted);
        }
        kept_fault
    }

    /// Notes that an element is invalid for what it holds or lacks.
    fn judge_content(&mut self, id: HeldId, faulty_child: Option<HeldId>) {
        let name = self.tree.name(id);
        let inner = faulty_child.and_then(|child| Some((child, &self.tree.note(child)?.violation)));
        let (violation, path) = if let Some((child, inner)) = inner {
            (
                inner.clone(),
                format!("/{}{}", self.tree.name(child), inner.path),
            )
        } else if self.tree.lack(id) > 0 {
            let message = format!("missing element: {name} lacks a required child");
            (Violation::new(Code::MissingElement, message), String::new())
        } else if self.lacks_attribute(id) {
            let message = format!("missing attribute: {name} lacks a required one");
            (
                Violation::new(Code::MissingAttribute, message),
                String::new(),
            )
        } else {
            return;
        };
        let position = violation.position.unwrap_or(self.tree[id].position);
        self.tree[id].note = Some(self.tree.keep_note(Note::new(violation, path, position)));
    }

    /// Takes away an element from which moves or losses have taken all.
    fn take_if_emptied(&mut self, id: HeldId) -> bool {
        let node = self.tree[id];
        let has_children = self
            .tree
            .children(id)
            .any(|it| self.tree[it].kind != Kind::Note);
        if has_children || (node.kind == Kind::Value && node.is_filled) {
            return false;
        }
        if node.attributes.is_empty() {
            self.tree[id].note = None;
            self.become_note(id);
            return true;
        }
        if node.kind == Kind::Value {
            let message = "the target wants a value here, and the input has none".into();
            self.tree.add_note(
                id,
                Note::error(Code::NoPlace, message, String::new(), node.position),
            );
            self.tree[id].is_drained = false;
        }
        false
    }

    /// Whether an invalid element can go without harm, if its parent does not need it.
    fn may_leave_out(&self, parent: HeldId, id: HeldId, slot: u32) -> bool {
        let tree = &self.tree;
        let elements = || tree.subtree(id).filter(|it| tree[*it].kind.is_element());
        if tree[parent]
            .seating
            .is_none_or(|it| it.room(slot).is_paired)
            || elements().any(|it| self.is_vital(it))
        {
            return false;
        }
        let is_empty = |it: HeldId| {
            tree[it].kind == Kind::Note
                || (is_blank(tree.str(tree[it].text)) && tree[it].attributes.is_empty())
        };
        let has_record = elements().any(|it| self.is_record(it));
        let has_notes = || tree.subtree(id).any(|it| tree[it].kind == Kind::Note);
        if has_record
            && (!self.options.skip_invalid || !tree.subtree(id).all(is_empty) || has_notes())
        {
            return false;
        }
        self.allows_loss() || !tree.subtree(id).any(|it| self.has_good_value(it))
    }

    fn has_good_value(&self, id: HeldId) -> bool {
        let node = &self.tree[id];
        let is_bad = self.tree.note(id).is_some_and(|note| {
            note.violation.path.is_empty() && note.violation.code != Code::MissingAttribute
        });
        let has_text = match node.kind {
            Kind::Note => return false,
            Kind::Value => {
                !is_bad
                    && (!node.text.is_empty()
                        || node.declaration.is_some_and(|it| it.constraint.is_some()))
            }
            _ => !is_blank(self.tree.str(node.text)),
        };
        has_text || self.tree.attributes_of(id).iter().any(|it| !it.is_invalid)
    }

    fn is_record(&self, id: HeldId) -> bool {
        let node = &self.tree[id];
        if !self.meanings.records.is_empty() {
            return node.declaration.is_some()
                && self.meanings.records.contains(self.tree.name(id));
        }
        let seating = node.parent.and_then(|parent| self.tree[parent].seating);
        let repeats = seating
            .zip(node.slot)
            .is_some_and(|(it, slot)| it.room(slot).most > 1);
        repeats && (node.seating.is_some() || node.kind == Kind::Empty)
    }

    /// Whether an element has an invalid value whose absence would say something else.
    fn is_vital(&self, id: HeldId) -> bool {
        let node = &self.tree[id];
        let invalid = self
            .tree
            .attributes_of(id)
            .iter()
            .filter(|it| it.is_invalid);
        let datatype = node.ty.and_then(TypeDecl::datatype);
        node.note.is_some()
            && (node.declaration.is_some_and(|it| it.constraint.is_some())
                || self.meanings.kept_names.contains(self.tree.name(id))
                || datatype.is_some_and(|datatype| self.is_vital_type(datatype))
                || invalid
                    .filter_map(|it| it.declaration)
                    .any(|it| self.is_vital_attribute(it)))
    }

    pub(super) fn is_vital_attribute(&self, declaration: &AttributeDecl) -> bool {
        declaration.constraint.is_some()
            || self
                .meanings
                .kept_names
                .contains(format!("@{}", declaration.name.local()).as_str())
            || self.is_vital_type(&declaration.datatype)
    }

    fn is_vital_type(&self, datatype: &Datatype) -> bool {
        let mut codes = datatype
            .facets()
            .enumeration
            .iter()
            .flat_map(|it| it.literals());
        codes.any(|code| self.meanings.kept_codes.contains(code.text.as_str()))
            || match datatype.variety() {
                Variety::Atomic(builtin) => *builtin == Builtin::Boolean,
                Variety::List(_) => false,
                Variety::Union(members) => members.iter().any(|it| self.is_vital_type(it)),
            }
    }

    /// Replaces an invalid element by a finding that holds it.
    fn leave_out(&mut self, id: HeldId) {
        let Some(mut note) = self.tree.take_note(id) else {
            return;
        };
        let node = self.tree[id];
        note.violation
            .path
            .insert_str(0, &format!("/{}", self.tree.name(id)));
        let content = if node.kind == Kind::Value && node.attributes.is_empty() {
            Skipped::Value(self.tree.str(node.text).to_owned())
        } else {
            Skipped::Markup(self.markup(id))
        };
        self.tree[id].note = Some(self.tree.keep_note(note.skipping(content)));
        self.become_note(id);
    }

    /// Leaves of an element only the findings in it.
    fn become_note(&mut self, id: HeldId) {
        let tree = &mut self.tree;
        let inner: Vec<HeldId> = tree
            .subtree(id)
            .filter(|it| tree[*it].kind == Kind::Note)
            .collect();
        for &note in &inner {
            let mut around: Vec<_> = tree
                .lineage(note)
                .skip(1)
                .take_while(|it| Some(*it) != tree[id].parent)
                .collect();
            around.retain(|it| tree[*it].kind.is_element());
            let path: String = around
                .iter()
                .rev()
                .map(|it| format!("/{}", tree.name(*it)))
                .collect();
            let number = tree[note].note;
            if let Some(note) = number.and_then(|it| tree.notes[it as usize].as_mut()) {
                note.violation.path.insert_str(0, &path);
            }
        }
        for note in &inner {
            tree.set_children(*note, &[]);
        }
        tree.set_children(id, &inner);
        tree[id].kind = Kind::Note;
    }

    /// An element as XML, with local names.
    fn markup(&self, top: HeldId) -> String {
        let (tree, mut xml, mut open) = (&self.tree, String::new(), Vec::new());
        for id in tree.subtree(top).filter(|it| tree[*it].kind != Kind::Note) {
            while let Some(done) = open.pop_if(|it| Some(*it) != tree[id].parent) {
                xml.extend(["</", tree.name(done), ">"]);
            }
            if tree[id].kind.is_element() {
                xml.extend(["<", tree.name(id)]);
                for it in tree.attributes_of(id) {
                    push_attribute(&mut xml, "", tree.attribute_name(it), tree.str(it.value));
                }
                xml.push('>');
                open.push(id);
            }
            push_text(&mut xml, tree.str(tree[id].text));
        }
        xml.extend(open.iter().rev().flat_map(|it| ["</", tree.name(*it), ">"]));
        xml
    }
}

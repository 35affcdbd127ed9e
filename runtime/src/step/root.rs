//! Starting on a root, and summing up at its end.

use std::sync::Arc;

use super::emit::Released;
use super::frame::Tenure;
use super::note::Note;
use super::tree::{Held, HeldId, Kind};
use super::{Converting, SIGNATURE, Step};
use crate::moves::{Conversion, Meanings, is_same_kind};
use crate::plan::ElementIndex;
use crate::xml::{NamespaceId, Tag};
use crate::{Code, Options, Violation};

/// Which of some roots, given by namespace and local name, a document is converted to.
///
/// That is the one of its own name, or else the last of its local name and kind, or else one that
/// a move renames it to. `Ok(None)` means that no root has any of these names.
pub(crate) fn pick_root(
    roots: &[(&str, &str)],
    tag: &Tag,
    options: &Options,
) -> Result<Option<usize>, Box<Violation>> {
    let source = tag.uri();
    if let Some(own) = roots.iter().position(|root| *root == (source, tag.local)) {
        return Ok(Some(own));
    }
    let named = |is_named: &dyn Fn(&str, &str) -> bool| -> Vec<usize> {
        let numbers = 0..roots.len();
        numbers
            .filter(|it| is_named(roots[*it].0, roots[*it].1))
            .collect()
    };
    let mut namesakes = named(&|_, local| local == tag.local);
    if namesakes.is_empty() {
        let mut targets: Vec<&str> = roots.iter().map(|root| root.0).collect();
        targets.dedup();
        for target in targets {
            let conversion = Conversion::new(options.moves, source, target);
            let is_result = |local: &str| renaming(&conversion, tag.local, local).is_some();
            namesakes.extend(named(&|uri, local| uri == target && is_result(local)));
        }
    }
    let kind = |number: &usize| is_same_kind(options.moves, source, roots[*number].0);
    if let Some(same) = namesakes.iter().rfind(|it| kind(it) == Some(true)) {
        return Ok(Some(*same));
    }
    let possible: Vec<_> = namesakes.iter().filter(|it| kind(it).is_none()).collect();
    let problem = match possible.as_slice() {
        [only] => return Ok(Some(**only)),
        [] if namesakes.is_empty() => return Ok(None),
        [] => "this is another kind of document, and cannot be converted",
        _ => "the root's namespace does not tell which kind of document this is",
    };
    let expected: Vec<_> = namesakes.iter().map(|it| roots[*it].0).collect();
    let expected = format!("a version of {}", expected.join(" or "));
    let found = tag.name().to_string();
    let mut violation = Violation::mismatch(Code::UndeclaredElement, problem, found, expected);
    violation.position = Some(tag.position);
    violation.path = format!("/{}", tag.local);
    Err(Box::new(violation))
}

/// The move that renames a root.
fn renaming(conversion: &Conversion, from: &str, to: &str) -> Option<usize> {
    conversion.moves_from(from).iter().copied().find(|number| {
        let it = &conversion.moves[*number];
        it.statement.context.is_empty()
            && (it.from.len(), it.to.len()) == (1, 1)
            && it.from.elements == [from]
            && it.to.elements == [to]
    })
}

impl Step<'_, '_> {
    pub(super) fn start_root(&mut self) {
        self.tokens.set_known(&self.plan.namespaces);
        let tag = self.tokens.tag();
        let mut element = self.plan.global_element(tag.namespace, tag.local);
        if self.options.convert {
            element = self.start_conversion();
        }
        let declaration = element.map(|element| self.plan.element(element));
        if let Some(declaration) = declaration {
            self.meanings = Meanings::new(self.options.moves, declaration.name.namespace());
        }
        // An `xsi:type` on the root needs to know the target's namespace.
        let mut node = Held::new(Kind::Verbatim, self.tokens.position());
        node.declaration = declaration;
        self.tree.nodes.push(node);
        let found = self.take_tag();
        self.tree[HeldId::ROOT] = self.new_element(declaration, Some(&found), found.position);
        self.enter(&found, HeldId::ROOT, Tenure::Own);
    }

    /// Without a root to convert to, the engine refuses the one that was found.
    fn start_conversion(&mut self) -> Option<ElementIndex> {
        let (plan, tag) = (self.plan, self.tokens.tag());
        let (indexes, names): (Vec<_>, Vec<_>) = plan.roots().unzip();
        let picked = pick_root(&names, &tag, &self.options).ok()??;
        let (source, (target, local)) = (tag.uri().to_owned(), names[picked]);
        let conversion = Conversion::new(self.options.moves, &source, target);
        let mut uses = vec![0; conversion.moves.len()];
        if let Some(number) = renaming(&conversion, tag.local, local) {
            uses[number] = 1;
        }
        let mut source_id = tag.namespace;
        if source_id == NamespaceId::UNKNOWN {
            source_id = NamespaceId(plan.namespaces.len() as u32);
            let known: Arc<[String]> = plan.namespaces.iter().chain([&source]).cloned().collect();
            self.tokens.set_known(&known);
        }
        let names = plan.elements.iter().map(|element| element.name.local());
        let contests = names.map(|name| {
            let mut parents = conversion.contests(name);
            if name == SIGNATURE {
                parents.add("");
            }
            parents
        });
        self.converting = Some(Converting {
            contests: contests.collect(),
            contests_text: conversion.mentions(""),
            conversion,
            source,
            target: target.to_owned(),
            source_id,
            uses,
            reorderings: 0,
        });
        Some(indexes[picked])
    }

    pub(super) fn end_root(&mut self) {
        self.settle(HeldId::ROOT);
        for (what, count) in self.converting.iter().flat_map(Converting::counts) {
            let note = Note::moved(&what, count, self.tree[HeldId::ROOT].position);
            self.tree.add_note(HeldId::ROOT, note);
        }
        self.released.push_back(Released::Whole(HeldId::ROOT));
    }
}

impl Converting {
    /// What was done, and how often.
    fn counts(&self) -> Vec<(String, u64)> {
        let shown = |uri: &'_ str| match uri {
            "" => "no namespace".to_owned(),
            _ => uri.to_owned(),
        };
        let namespace = format!("{} -> {}", shown(&self.source), shown(&self.target));
        let mut counts = vec![(namespace, u64::from(self.source != self.target))];
        let moves = self.conversion.moves.iter().zip(&self.uses);
        let used = moves.filter(|(_, count)| **count > 0);
        counts.extend(used.map(|(it, count)| (it.to_string(), *count)));
        counts.push((
            "siblings put into the target's order".into(),
            self.reorderings,
        ));
        counts.retain(|(_, count)| *count > 0);
        counts
    }
}

//! A short way through the released elements that have neither attributes nor declarations.

use super::Phase;
use crate::Position;
use crate::plan::{ElementDecl, ElementIndex};
use crate::step::Step;
use crate::step::tree::{Held, Kind, Tree};
use crate::xml::{Scope, Tag};

/// Such an element, whose prefix stands for the namespace of its declaration.
#[derive(Clone, Copy)]
pub(crate) struct Plain<'a> {
    pub element: ElementIndex,
    pub prefix: &'a str,
    pub holds_only_elements: bool,
    declaration: &'a ElementDecl,
    scope: &'a Scope,
    position: Position,
}

impl<'a> Plain<'a> {
    #[inline(always)]
    fn new(node: &Held<'a>, tree: &'a Tree, scope: &'a Scope) -> Option<Self> {
        let (element, declaration) = (node.element?, node.declaration?);
        let is_bare = node.attributes.is_empty() && node.bindings.is_empty() && !node.is_started;
        if !is_bare || !matches!(node.kind, Kind::Value | Kind::Elements) {
            return None;
        }
        let prefix = if node.prefix.is_empty() {
            ""
        } else {
            tree.str(node.prefix)
        };
        (scope.id_of(prefix.as_bytes())? == declaration.namespace).then_some(Self {
            element,
            prefix,
            holds_only_elements: node.kind == Kind::Elements,
            declaration,
            scope,
            position: node.position,
        })
    }

    #[inline(always)]
    pub fn tag(&self) -> Tag<'a> {
        Tag {
            prefix: self.prefix,
            local: self.declaration.name.local(),
            namespace: self.declaration.namespace,
            spans: &[],
            text: "",
            scope: self.scope,
            position: self.position,
        }
    }
}

/// Takes elements as long as nothing unusual comes up. Where a method gives `false` it has done
/// nothing, and the element comes as events.
pub(crate) trait Sink {
    /// Takes the start of an element that has children.
    fn start(&mut self, element: &Plain) -> bool;

    /// Takes a whole element that has none.
    fn leaf(&mut self, element: &Plain, text: &str) -> bool;

    /// Takes the end of the innermost element.
    fn end(&mut self) -> bool;
}

impl Step<'_, '_> {
    /// Gives a sink what [`advance`](Self::advance) would give next, as far as that is plain.
    #[inline(always)]
    pub fn emit_plain(&mut self, sink: &mut impl Sink) {
        let (tree, emitter) = (&self.tree, &mut self.emitter);
        let Some((top, mut id, mut phase)) = emitter.walk else {
            return;
        };
        loop {
            let node = &tree[id];
            match phase {
                Phase::Enter => {
                    let Some(plain) = Plain::new(node, tree, &emitter.scope) else {
                        break;
                    };
                    match node.first {
                        Some(first) if sink.start(&plain) => {
                            emitter.marks.push(emitter.scope.mark());
                            id = first;
                            continue;
                        }
                        None if sink.leaf(&plain, tree.str(node.text)) => {}
                        _ => break,
                    }
                }
                _ if !node.kind.is_element() => break,
                Phase::Content if node.text.is_empty() && sink.end() => emitter.close(),
                Phase::Next => emitter.close(),
                Phase::Content | Phase::Leave => break,
            }
            let Some(next) = super::after(node, id == top) else {
                emitter.walk = None;
                return;
            };
            (id, phase) = next;
        }
        emitter.walk = Some((top, id, phase));
    }
}

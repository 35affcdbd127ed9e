//! Giving what has been released as events, with a prefix for every name.

mod plain;

use std::ops::Range;

pub(crate) use plain::{Plain, Sink};

use super::Step;
use super::note::Note;
use super::tree::{Held, HeldId, Kind, Span};
use crate::Position;
use crate::plan::Plan;
use crate::xml::{AttributeSpan, NamespaceId, Scope, Tag};

pub(crate) enum Event {
    Start,
    Text,
    End,
    Note(Box<Note>),
}

#[derive(Clone, Copy)]
pub(super) enum Released {
    /// Only a start tag.
    Start(HeldId),
    /// A node and all in it, less the start tags that have been given.
    Whole(HeldId),
    Nothing,
}

/// What comes next of a node.
#[derive(Clone, Copy)]
enum Phase {
    Enter,
    /// Its children have been given.
    Content,
    Leave,
    /// It has ended.
    Next,
}

pub(super) struct Emitter {
    scope: Scope,
    /// For each open element, the height of the scope before it.
    marks: Vec<usize>,
    /// The released node that is being walked, and the place in it.
    walk: Option<(HeldId, HeldId, Phase)>,
    node: HeldId,
    prefix: Span,
    namespace: NamespaceId,
    spans: Vec<AttributeSpan>,
    text: Span,
    position: Position,
}

impl Emitter {
    pub fn new(plan: &Plan) -> Self {
        let mut scope = Scope::default();
        scope.set_known(&plan.namespaces);
        Self {
            scope,
            marks: Vec::new(),
            walk: None,
            node: HeldId::ROOT,
            prefix: Span::default(),
            namespace: NamespaceId::NONE,
            spans: Vec::new(),
            text: Span::default(),
            position: Position { line: 1, column: 1 },
        }
    }

    /// Forgets the element that has ended.
    #[inline(always)]
    fn close(&mut self) {
        self.text = Span::default();
        let mark = self.marks.pop().unwrap_or(usize::MAX);
        self.scope.release(mark);
    }
}

/// Where a walk goes on after a node.
#[inline(always)]
fn after(node: &Held, is_top: bool) -> Option<(HeldId, Phase)> {
    match (node.next, node.parent) {
        _ if is_top => None,
        (Some(next), _) => Some((next, Phase::Enter)),
        (None, parent) => parent.map(|parent| (parent, Phase::Content)),
    }
}

impl Step<'_, '_> {
    /// The tag of a `Start`.
    #[inline(always)]
    pub fn tag(&self) -> Tag<'_> {
        let emitter = &self.emitter;
        Tag {
            prefix: self.tree.str(emitter.prefix),
            local: self.tree.name(emitter.node),
            namespace: emitter.namespace,
            spans: &emitter.spans,
            text: &self.tree.text,
            scope: &emitter.scope,
            position: emitter.position,
        }
    }

    /// Whether white space between the children of a `Start` means nothing.
    #[inline]
    pub fn holds_only_elements(&self) -> bool {
        self.tree[self.emitter.node].kind == Kind::Elements
    }

    /// The height of the scope before the innermost element's own bindings.
    #[inline]
    pub fn mark(&self) -> usize {
        self.emitter.marks.last().copied().unwrap_or(0)
    }

    /// The characters of a `Text`, and still after the `End` that follows it.
    #[inline]
    pub fn text(&self) -> &str {
        self.tree.str(self.emitter.text)
    }

    #[inline]
    pub fn scope(&self) -> &Scope {
        &self.emitter.scope
    }

    #[inline]
    pub fn position(&self) -> Position {
        self.emitter.position
    }

    /// The next event of what has been released, if any is left.
    #[inline(always)]
    pub(super) fn emit(&mut self) -> Option<Event> {
        loop {
            let Some((top, id, phase)) = self.emitter.walk else {
                match self.released.pop_front() {
                    Some(Released::Start(id)) => return Some(self.emit_start(id)),
                    Some(Released::Whole(id)) => self.emitter.walk = Some((id, id, Phase::Enter)),
                    Some(Released::Nothing) => {}
                    None => {
                        self.emitter.text = Span::default();
                        return None;
                    }
                }
                continue;
            };
            let (node, emitter) = (&self.tree[id], &mut self.emitter);
            match phase {
                Phase::Enter => {
                    emitter.walk = Some(
                        node.first
                            .map_or((top, id, Phase::Content), |it| (top, it, Phase::Enter)),
                    );
                    if node.kind == Kind::Note {
                        if let Some(note) = self.tree.take_note(id) {
                            return Some(Event::Note(Box::new(note)));
                        }
                    } else if node.kind != Kind::Text && !node.is_started {
                        return Some(self.emit_start(id));
                    }
                }
                Phase::Content if node.text.is_empty() && node.kind.is_element() => {
                    emitter.walk = Some((top, id, Phase::Next));
                    return Some(Event::End);
                }
                Phase::Content => {
                    let phase = if node.kind.is_element() {
                        Phase::Leave
                    } else {
                        Phase::Next
                    };
                    emitter.walk = Some((top, id, phase));
                    if node.kind != Kind::Note && !node.text.is_empty() {
                        (emitter.text, emitter.position) = (node.text, node.position);
                        return Some(Event::Text);
                    }
                }
                Phase::Leave => {
                    emitter.walk = Some((top, id, Phase::Next));
                    return Some(Event::End);
                }
                Phase::Next => {
                    if node.kind.is_element() {
                        emitter.close();
                    }
                    emitter.walk = after(node, id == top).map(|(id, phase)| (top, id, phase));
                }
            }
        }
    }

    #[inline(always)]
    fn emit_start(&mut self, id: HeldId) -> Event {
        let (node, emitter) = (&self.tree[id], &mut self.emitter);
        emitter.marks.push(emitter.scope.mark());
        emitter.spans.clear();
        (emitter.node, emitter.position, emitter.text) = (id, node.position, Span::default());
        let (prefix, declaration, attributes) = (node.prefix, node.declaration, node.attributes);
        if !node.bindings.is_empty() {
            self.bind(id);
        }
        let written = self.emitter.scope.id_of(self.tree.bytes(prefix));
        (self.emitter.prefix, self.emitter.namespace) = match declaration {
            Some(it) if written != Some(it.namespace) => {
                (self.prefix_for(it.namespace, true), it.namespace)
            }
            _ => (prefix, written.unwrap_or(NamespaceId::UNKNOWN)),
        };
        for number in attributes.range() {
            self.emit_attribute(number);
        }
        Event::Start
    }

    /// Declares an element's prefixes. What stood for the input's namespace stands for the target's.
    #[cold]
    fn bind(&mut self, id: HeldId) {
        let (tree, scope) = (&self.tree, &mut self.emitter.scope);
        let converting = self
            .converting
            .as_ref()
            .filter(|_| tree[id].declaration.is_some());
        let mut latest: Vec<(&str, &str)> = Vec::new();
        let mut seen = rustc_hash::FxHashSet::default();
        for (prefix, uri) in tree.bindings[tree[id].bindings.range()].iter().rev() {
            let (prefix, uri) = (tree.str(*prefix), tree.str(*uri));
            let uri = converting
                .filter(|it| it.source == uri)
                .map_or(uri, |it| &it.target);
            // XML 1.0 cannot bind a prefix to no namespace.
            if seen.insert(prefix) && (prefix.is_empty() || !uri.is_empty()) {
                latest.push((prefix, uri));
            }
        }
        for (prefix, uri) in latest.into_iter().rev() {
            scope.bind(prefix, uri);
        }
    }

    /// A prefix that stands for a namespace, which is declared if there is none.
    #[inline(never)]
    fn prefix_for(&mut self, namespace: NamespaceId, is_element: bool) -> Span {
        let scope = &mut self.emitter.scope;
        if namespace == NamespaceId::NONE {
            if is_element && scope.id_of(b"") != Some(namespace) {
                scope.bind("", "");
            }
            return Span::default();
        }
        let mut prefixes = scope.bound_since(0).rev().map(|(prefix, _)| prefix);
        let fits = |it: &&str| {
            (is_element || !it.is_empty()) && scope.id_of(it.as_bytes()) == Some(namespace)
        };
        if let Some(prefix) = prefixes.find(fits) {
            return self.tree.store(prefix);
        }
        drop(prefixes);
        let mut fresh = (1_u64..).map(|number| format!("ns{number}"));
        let prefix = fresh
            .find(|it| scope.resolve(it).is_none())
            .unwrap_or_default();
        scope.bind(&prefix, self.plan.uri(namespace).unwrap_or_default());
        self.tree.store(&prefix)
    }

    #[inline(never)]
    fn emit_attribute(&mut self, number: usize) {
        let attribute = self.tree.attributes[number];
        let (mut prefix, mut local) = (attribute.prefix, attribute.local);
        let mut namespace = match self.tree.str(prefix) {
            "" => NamespaceId::NONE,
            prefix => self
                .emitter
                .scope
                .id_of(prefix.as_bytes())
                .unwrap_or(NamespaceId::UNKNOWN),
        };
        if let Some(declaration) = attribute.declaration {
            if declaration.namespace != namespace {
                namespace = declaration.namespace;
                prefix = self.prefix_for(namespace, false);
            }
            if declaration.name.local() != self.tree.str(local) {
                local = self.tree.store(declaration.name.local());
            }
        }
        let [prefix, local, value]: [Range<usize>; 3] =
            [prefix, local, attribute.value].map(Span::range);
        self.emitter.spans.push(AttributeSpan {
            prefix,
            local,
            value,
            namespace,
        });
    }
}

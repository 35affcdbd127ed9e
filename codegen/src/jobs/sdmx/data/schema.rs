//! Checks a message by the standard's schemas.
//!
//! Those leave the values of components to a structure's own schema. Here the structure judges
//! them directly, so the engine sees only the rest, and takes the base types as they are.

use std::sync::Arc;

use venetian_runtime::internal::Feed;
use venetian_runtime::internal::plan::Plan;
use venetian_runtime::internal::xml::{AttributeSpan, NamespaceId, Tag, Tokenizer};

use super::findings::Findings;
use super::message::{Message, Opening, Syntax};
use crate::graph::{Graph, TypeKind};
use crate::{Limits, Name};

/// The plan of the standard's schemas, with the bases of structure-specific data made usable.
pub(crate) fn message_plan(mut graph: Graph) -> Plan {
    let is_base = |name: &Name| {
        let modules = ["/data/structurespecific", "/compact", "/utility", "/cross"];
        modules
            .iter()
            .any(|module| name.namespace().ends_with(module))
    };
    for ty in &mut graph.types {
        if let (Some(name), TypeKind::Complex(complex)) = (&ty.name, &mut ty.kind)
            && is_base(name)
        {
            complex.is_abstract = false;
            // The period is a component like any other.
            complex.attributes.retain(|it| {
                graph.attributes[it.attribute.0 as usize].name.local() != "TIME_PERIOD"
            });
        }
    }
    for element in graph.elements.iter_mut().filter(|it| is_base(&it.name)) {
        element.is_abstract = false;
    }
    crate::emit::plan::plan(&graph)
}

pub(super) struct SchemaCheck<'p> {
    feed: Feed<'p>,
    /// The depth of the element whose content the engine does not see, and whether it saw its tag.
    hidden: Option<(usize, bool)>,
    spans: Vec<AttributeSpan>,
}

impl<'p> SchemaCheck<'p> {
    pub fn new(plan: &'p Plan, limits: Limits) -> Self {
        Self {
            feed: Feed::new(plan, limits),
            hidden: None,
            spans: Vec::new(),
        }
    }

    /// The table by which the tokens must number their namespaces.
    pub fn namespaces(&self) -> &Arc<[String]> {
        self.feed.namespaces()
    }

    pub fn finish(self, findings: &mut Findings) {
        findings.add_from_schema(&self.feed.finish());
    }

    /// Whether the engine sees the content of the open element.
    pub fn is_watching(&self) -> bool {
        self.hidden.is_none()
    }

    #[inline]
    pub fn needs_blanks(&self) -> bool {
        self.is_watching() && !self.feed.ignores_blanks()
    }

    #[inline]
    pub fn start(&mut self, tag: &Tag, findings: &mut Findings) {
        if self.is_watching() {
            self.feed.start(tag);
            self.collect(findings);
        }
    }

    /// Starts an element whose plain attributes and `xsi:type` come from the structure.
    #[inline]
    pub fn start_specific(&mut self, tag: &Tag, findings: &mut Findings) {
        let mut spans = std::mem::take(&mut self.spans);
        spans.clear();
        for span in tag.spans {
            let is_kept = match span.namespace {
                NamespaceId::NONE => tag.local == "Comp",
                NamespaceId::XSI => tag.attribute(span).local != "type",
                _ => true,
            };
            if is_kept {
                spans.push(span.clone());
            }
        }
        self.start(
            &Tag {
                spans: &spans,
                ..*tag
            },
            findings,
        );
        self.spans = spans;
    }

    /// Starts a data set as if it were in the right namespace, so that its content is checked
    /// even if it is not.
    pub fn start_set(
        &mut self,
        tag: &Tag,
        depth: usize,
        (message, opening): (&Message, &Opening),
        findings: &mut Findings,
    ) {
        if opening.is_nil {
            self.hidden = Some((depth, false));
            return;
        }
        let uri = message.set_namespace(opening.syntax);
        let id = self.namespaces().iter().position(|known| *known == uri);
        let namespace = id.map_or(NamespaceId::UNKNOWN, |id| NamespaceId(id as u32));
        let tag = Tag { namespace, ..*tag };
        if opening.syntax == Syntax::Generic {
            self.start(&tag, findings);
        } else if message.version.has_key_families() {
            // A key family's schema declares all the content. The standard's have none.
            self.start(&Tag { spans: &[], ..tag }, findings);
            self.hidden = Some((depth, true));
        } else {
            self.start_specific(&tag, findings);
        }
    }

    pub fn text(&mut self, tokens: &Tokenizer, findings: &mut Findings) {
        if self.is_watching() {
            self.feed.text(tokens.text(), tokens.position());
            self.collect(findings);
        }
    }

    #[inline]
    pub fn end(&mut self, tokens: &Tokenizer, depth: usize, findings: &mut Findings) {
        match self.hidden.take_if(|(at, _)| *at == depth) {
            Some((_, true)) => self.feed.end("", tokens.scope()),
            None if self.is_watching() => self.feed.end(tokens.text(), tokens.scope()),
            _ => return,
        }
        self.collect(findings);
    }

    #[inline]
    fn collect(&mut self, findings: &mut Findings) {
        if let Some(report) = self.feed.take_findings() {
            findings.add_from_schema(&report);
        }
    }
}

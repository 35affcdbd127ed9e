//! Follows includes, imports and redefinitions to the whole set of documents.

use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use venetian_runtime::internal::{XML_NAMESPACE, XSD_NAMESPACE, XSI_NAMESPACE};

use super::Resolver;
use super::findings::Findings;
use super::syntax::{self, SyntaxElement, Tag};
use crate::input::source::{ByText, Source, Span};
use crate::input::{SchemaLimits, past_limit};
use crate::{Diagnostic, Error};

/// How many particles each element of a chameleon's further copies counts as.
const COPY_COST: usize = 4;

/// A file as part of one namespace. A chameleon is a document for each namespace that includes it.
pub struct Document {
    pub source: Arc<Source>,
    pub root: Rc<SyntaxElement>,
    pub namespace: String,
    /// Whether it has its namespace from the document that includes it.
    pub is_chameleon: bool,
    pub imports: FxHashSet<String>,
    /// For each `include` and `redefine` that was found: its index in the root, and its document.
    pub parts: Vec<(usize, usize)>,
}

impl Document {
    fn new(source: &Arc<Source>, root: &Rc<SyntaxElement>, namespace: &str) -> Self {
        let imports = root
            .children
            .iter()
            .filter(|child| child.tag == Tag::Import);
        let imports = imports.map(|import| import.value("namespace").unwrap_or_default());
        Self {
            source: Arc::clone(source),
            root: Rc::clone(root),
            namespace: namespace.to_owned(),
            is_chameleon: target(root) != namespace,
            imports: imports.map(str::to_owned).collect(),
            parts: Vec::new(),
        }
    }
}

pub struct DocumentSet {
    pub documents: Vec<Document>,
    /// By namespace, the error to give if something in it is not found: a file of it is missing.
    pub missing: BTreeMap<String, Diagnostic>,
}

/// `None` if a file that is there cannot be used.
pub fn collect(
    sources: &[Arc<Source>],
    resolver: &mut dyn Resolver,
    limits: &SchemaLimits,
    findings: &mut Findings,
) -> Option<DocumentSet> {
    let mut collector = Collector {
        resolver,
        limits,
        findings,
        trees: FxHashMap::default(),
        documents: Vec::new(),
        by_text: FxHashMap::default(),
        xml_edition: None,
        copied: 0,
        visited: FxHashMap::default(),
        pending: Vec::new(),
        unfound: Vec::new(),
        misdirected: Vec::new(),
        failed: false,
    };
    let trees = sources
        .iter()
        .filter_map(|source| Some((source, collector.tree(source)?)));
    let (named, unnamed): (Vec<_>, Vec<_>) = trees.partition(|(_, root)| !target(root).is_empty());
    for (source, root) in named {
        collector.add(source, &root, target(&root));
        collector.follow();
    }
    // A chameleon that was given beside its includer is not meant to stand alone too.
    let included: FxHashSet<_> = collector
        .visited
        .keys()
        .map(|(source, _)| *source)
        .collect();
    for (source, root) in unnamed {
        if !included.contains(&Arc::as_ptr(source)) {
            collector.add(source, &root, "");
            collector.follow();
        }
    }
    collector.finish()
}

fn target(root: &SyntaxElement) -> &str {
    root.value("targetNamespace").unwrap_or_default()
}

/// A location that led nowhere.
struct Unfound {
    namespace: String,
    is_import: bool,
    warning: Option<Diagnostic>,
    error: Diagnostic,
}

struct Collector<'a> {
    resolver: &'a mut dyn Resolver,
    limits: &'a SchemaLimits,
    findings: &'a mut Findings,
    /// The source is kept, so that its address stays its own.
    trees: FxHashMap<*const Source, (Arc<Source>, Option<Rc<SyntaxElement>>)>,
    documents: Vec<Document>,
    /// For each text, its document in each namespace.
    by_text: FxHashMap<ByText, FxHashMap<String, usize>>,
    /// The document that declares `xml:lang`.
    xml_edition: Option<usize>,
    /// What the chameleons cost in their further namespaces.
    copied: usize,
    visited: FxHashMap<(*const Source, String), usize>,
    /// Files whose directives are still to follow, each with its document.
    pending: Vec<(Arc<Source>, Rc<SyntaxElement>, usize)>,
    unfound: Vec<Unfound>,
    /// Imports whose file is for another namespace: the one asked for, a message and a place.
    misdirected: Vec<(String, String, Span)>,
    failed: bool,
}

impl Collector<'_> {
    fn tree(&mut self, source: &Arc<Source>) -> Option<Rc<SyntaxElement>> {
        let (_, tree) = self.trees.entry(Arc::as_ptr(source)).or_insert_with(|| {
            let tree = syntax::parse(source, self.limits, self.findings);
            (Arc::clone(source), tree.map(Rc::new))
        });
        self.failed |= tree.is_none();
        tree.clone()
    }

    fn add(&mut self, source: &Arc<Source>, root: &Rc<SyntaxElement>, namespace: &str) -> usize {
        let key = (Arc::as_ptr(source), namespace.to_owned());
        if let Some(index) = self.visited.get(&key) {
            return *index;
        }
        // Publishers ship their own editions of xml.xsd, which all mean the same.
        let is_lang = |child: &SyntaxElement| child.value("name") == Some("lang");
        if namespace == XML_NAMESPACE && root.children.iter().any(is_lang) {
            match self.xml_edition {
                Some(index) => return index,
                None => self.xml_edition = Some(self.documents.len()),
            }
        }
        let copies = self.by_text.entry(ByText(Arc::clone(source))).or_default();
        let index = *copies
            .entry(namespace.to_owned())
            .or_insert(self.documents.len());
        if index == self.documents.len() {
            if copies.len() > 1 {
                self.count_copy(source, root);
            }
            self.documents.push(Document::new(source, root, namespace));
        }
        self.visited.insert(key, index);
        // A copy in another folder may reach other files, so it is followed too.
        self.pending
            .push((Arc::clone(source), Rc::clone(root), index));
        index
    }

    fn count_copy(&mut self, source: &Arc<Source>, root: &SyntaxElement) {
        let limit = self.limits.total_particles;
        if self.copied <= limit {
            self.copied += COPY_COST * root.size();
            if self.copied > limit {
                let message = format!(
                    "with a copy for each namespace that includes it, this expands to more than the limit of {limit} particles"
                );
                let error = past_limit("total-particles", message);
                self.findings
                    .push(error.at(source.span(root.range.clone())));
                self.failed = true;
            }
        }
    }

    fn follow(&mut self) {
        while self.copied <= self.limits.total_particles
            && let Some((source, root, document)) = self.pending.pop()
        {
            for (position, node) in root.children.iter().enumerate() {
                match node.tag {
                    Tag::Import if !node.flawed => self.import(&source, &root, node),
                    Tag::Include | Tag::Redefine => {
                        let part = self.include(&source, node, document);
                        let parts = &mut self.documents[document].parts;
                        if let Err(at) = parts.binary_search_by_key(&position, |part| part.0) {
                            parts.splice(at..at, part.map(|part| (position, part)));
                        }
                    }
                    _ => {}
                }
            }
        }
    }

    fn fail(&mut self, source: &Arc<Source>, node: &SyntaxElement, message: String) {
        self.findings
            .push(Diagnostic::error(message).at(source.span(node.range.clone())));
        self.failed = true;
    }

    fn import(&mut self, from: &Arc<Source>, root: &SyntaxElement, node: &SyntaxElement) {
        let namespace = node.value("namespace").unwrap_or_default();
        if namespace == target(root) {
            let message = format!(
                "a schema for {} cannot import it; use `xs:include`",
                shown(namespace)
            );
            return self.fail(from, node, message);
        }
        let Some((source, root)) = self.open(from, node, namespace) else {
            return;
        };
        self.add(&source, &root, target(&root));
        if target(&root) != namespace {
            let (path, found) = (source.path.display(), shown(target(&root)));
            let message = format!(
                "the import is for {}, but {path} is for {found}",
                shown(namespace)
            );
            let span = from.span(node.range.clone());
            self.misdirected.push((namespace.to_owned(), message, span));
        }
    }

    fn include(
        &mut self,
        from: &Arc<Source>,
        node: &SyntaxElement,
        document: usize,
    ) -> Option<usize> {
        let namespace = self.documents[document].namespace.clone();
        self.failed |= node.value("schemaLocation").is_none();
        let (source, root) = self.open(from, node, &namespace)?;
        if target(&root).is_empty() || target(&root) == namespace {
            return Some(self.add(&source, &root, &namespace));
        }
        let (path, found) = (source.path.display(), shown(target(&root)));
        let message = format!(
            "{path} is for {found}, so {} cannot add it to {}; use `xs:import`",
            node.tag,
            shown(&namespace)
        );
        self.fail(from, node, message);
        None
    }

    fn open(
        &mut self,
        from: &Arc<Source>,
        node: &SyntaxElement,
        namespace: &str,
    ) -> Option<(Arc<Source>, Rc<SyntaxElement>)> {
        let location = node.value("schemaLocation");
        let is_import = node.tag == Tag::Import;
        match self
            .resolver
            .resolve(from, location, is_import.then_some(namespace))
        {
            Ok(Some(source)) => return self.tree(&source).map(|root| (source, root)),
            Ok(None) => self.not_found(from, node, namespace),
            Err(Error::Invalid(errors)) => {
                self.findings.extend(errors);
                self.failed = true;
            }
            Err(error) => self.fail(from, node, format!("cannot read {error}")),
        }
        None
    }

    fn not_found(&mut self, from: &Arc<Source>, node: &SyntaxElement, namespace: &str) {
        let location = node.value("schemaLocation");
        let message = match location {
            Some(location) => format!("cannot find the schema `{location}`"),
            None => format!("no schema was given for {}", shown(namespace)),
        };
        let range = node
            .attribute("schemaLocation")
            .map_or(&node.range, |found| &found.range);
        let advised = |diagnostic: Diagnostic| {
            self.resolver
                .advise(diagnostic.at(from.span(range.clone())), from, location)
        };
        let error = advised(Diagnostic::error(&message));
        if node.tag == Tag::Redefine && !node.children.is_empty() {
            self.findings.push(error);
            self.failed = true;
            return;
        }
        self.unfound.push(Unfound {
            namespace: namespace.to_owned(),
            is_import: node.tag == Tag::Import,
            warning: location.map(|_| advised(Diagnostic::warning(message))),
            error,
        });
    }

    fn finish(mut self) -> Option<DocumentSet> {
        let documents = || self.documents.iter();
        if documents().all(|document| document.namespace != XML_NAMESPACE)
            && documents().any(|document| refers_to_xml(&document.root))
        {
            let source = Source::new("xml.xsd", include_str!("xml.xsd"));
            let root = self.tree(&source)?;
            self.add(&source, &root, XML_NAMESPACE);
        }
        let documents = self.documents;
        let supplied: FxHashSet<_> = documents
            .iter()
            .map(|document| &document.namespace)
            .collect();
        for (namespace, message, span) in self.misdirected {
            // A location is only a hint, and published schemas get by on another one.
            let is_supplied = !namespace.is_empty() && supplied.contains(&namespace);
            let diagnostic = if is_supplied {
                Diagnostic::warning(message)
            } else {
                Diagnostic::error(message)
            };
            self.findings.push(diagnostic.at(span));
            self.failed |= !is_supplied;
        }
        let mut missing = BTreeMap::new();
        for unfound in self.unfound {
            let is_supplied = supplied.contains(&unfound.namespace)
                || [XML_NAMESPACE, XSD_NAMESPACE, XSI_NAMESPACE]
                    .contains(&unfound.namespace.as_str());
            if !(unfound.is_import && is_supplied) {
                self.findings.extend(unfound.warning);
                missing.entry(unfound.namespace).or_insert(unfound.error);
            }
        }
        (!self.failed).then_some(DocumentSet { documents, missing })
    }
}

fn refers_to_xml(node: &SyntaxElement) -> bool {
    node.value("ref")
        .is_some_and(|name| name.starts_with("xml:"))
        || (node.tag == Tag::Import && node.value("namespace") == Some(XML_NAMESPACE))
        || node.children.iter().any(refers_to_xml)
}

/// A namespace, for a message.
pub fn shown(namespace: &str) -> String {
    if namespace.is_empty() {
        "no namespace".into()
    } else {
        format!("the namespace `{namespace}`")
    }
}

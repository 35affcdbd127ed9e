//! Collects the whole set of schema documents, each once.

mod copies;
mod directives;

use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use venetian_runtime::internal::{XML_NAMESPACE, XSD_NAMESPACE, XSI_NAMESPACE};

use super::findings::Findings;
use super::syntax::{self, Link, SchemaFile, SyntaxElement, Tag};
use super::{Resolver, Settings};
use crate::Diagnostic;
use crate::input::past_limit;
use crate::input::source::{ByText, Source, Span};
use copies::Copies;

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
    /// The documents that it includes or redefines.
    pub parts: Vec<usize>,
    /// The document of each `redefine`, by the index of that element in the root.
    pub redefined: BTreeMap<usize, usize>,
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
            redefined: BTreeMap::new(),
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
    settings: &Settings,
    findings: &mut Findings,
) -> Option<DocumentSet> {
    let mut collector = Collector {
        resolver,
        settings,
        findings,
        files: FxHashMap::default(),
        documents: Vec::new(),
        by_text: FxHashMap::default(),
        copies: Copies::default(),
        xml_edition: None,
        copied: 0,
        visited: FxHashMap::default(),
        pending: Vec::new(),
        pending_links: Vec::new(),
        wsdls: FxHashSet::default(),
        broken_link: None,
        unfound: Vec::new(),
        misdirected: Vec::new(),
        failed: false,
    };
    let parsed = |source| Some((source, collector.file(source)?));
    let files: Vec<_> = sources.iter().filter_map(parsed).collect();
    let mut without_namespace = Vec::new();
    for (source, file) in files {
        match file {
            SchemaFile::Xsd(root) if target(&root).is_empty() => {
                without_namespace.push((source, root));
            }
            file => collector.add_file(source, &file),
        }
        collector.follow();
    }
    // A chameleon that was given beside its includer is not meant to stand alone too.
    let included: FxHashSet<_> = collector.visited.keys().map(|(root, _)| *root).collect();
    for (source, root) in without_namespace {
        if !included.contains(&Rc::as_ptr(&root)) {
            collector.add(source, &root, "");
            collector.follow();
        }
    }
    collector.finish()
}

fn target(root: &SyntaxElement) -> &str {
    root.value("targetNamespace").unwrap_or_default()
}

/// An include or import whose file was not found.
struct Unfound {
    namespace: String,
    is_import: bool,
    warning: Option<Diagnostic>,
    error: Diagnostic,
}

struct Collector<'a> {
    resolver: &'a mut dyn Resolver,
    settings: &'a Settings,
    findings: &'a mut Findings,
    /// The source is kept, so that its address stays its own.
    files: FxHashMap<*const Source, (Arc<Source>, Option<SchemaFile>)>,
    documents: Vec<Document>,
    /// For each text and the offset of a schema in it, its document in each namespace.
    by_text: FxHashMap<(ByText, usize), FxHashMap<String, usize>>,
    copies: Copies,
    /// The document that declares `xml:lang`.
    xml_edition: Option<usize>,
    /// What the chameleons cost in their further namespaces.
    copied: usize,
    visited: FxHashMap<(*const SyntaxElement, String), usize>,
    /// Files whose directives are still to follow, each with its document.
    pending: Vec<(Arc<Source>, Rc<SyntaxElement>, usize)>,
    /// The WSDLs that have been added, and those whose links are still to follow.
    wsdls: FxHashSet<*const Source>,
    pending_links: Vec<(Arc<Source>, Rc<[Link]>)>,
    /// The error for the first link that led nowhere, in case no schema is found at all.
    broken_link: Option<Diagnostic>,
    unfound: Vec<Unfound>,
    /// Imports whose file is for another namespace: the one asked for, a message and a place.
    misdirected: Vec<(String, String, Span)>,
    failed: bool,
}

impl Collector<'_> {
    fn file(&mut self, source: &Arc<Source>) -> Option<SchemaFile> {
        let (_, file) = self.files.entry(Arc::as_ptr(source)).or_insert_with(|| {
            let file = syntax::parse(source, self.settings, self.findings);
            (Arc::clone(source), file)
        });
        self.failed |= file.is_none();
        file.clone()
    }

    /// Adds each schema of a file to its own target namespace.
    fn add_file(&mut self, source: &Arc<Source>, file: &SchemaFile) {
        if let SchemaFile::Wsdl { links, .. } = file {
            if !self.wsdls.insert(Arc::as_ptr(source)) {
                return;
            }
            self.pending_links
                .push((Arc::clone(source), Rc::clone(links)));
        }
        for root in file.schemas() {
            self.add(source, root, target(root));
        }
    }

    fn add(&mut self, source: &Arc<Source>, root: &Rc<SyntaxElement>, namespace: &str) -> usize {
        let key = (Rc::as_ptr(root), namespace.to_owned());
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
        let index = self.document_for(source, root, namespace);
        self.visited.insert(key, index);
        // A copy in another folder may reach other files, so it is followed too.
        self.pending
            .push((Arc::clone(source), Rc::clone(root), index));
        index
    }

    /// The document that has this text or these definitions already, or else a new one.
    fn document_for(
        &mut self,
        source: &Arc<Source>,
        root: &Rc<SyntaxElement>,
        namespace: &str,
    ) -> usize {
        let text = (ByText(Arc::clone(source)), root.range.start);
        let by_namespace = self.by_text.entry(text).or_default();
        if let Some(index) = by_namespace.get(namespace) {
            return *index;
        }
        let document = Document::new(source, root, namespace);
        let index = self.copies.original(&document, &self.documents);
        by_namespace.insert(namespace.to_owned(), index);
        if by_namespace.len() > 1 {
            self.count_copy(source, root);
        }
        if index == self.documents.len() {
            self.documents.push(document);
        }
        index
    }

    fn count_copy(&mut self, source: &Arc<Source>, root: &SyntaxElement) {
        let limit = self.settings.limits.total_particles;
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

    fn finish(mut self) -> Option<DocumentSet> {
        let documents = || self.documents.iter();
        if documents().all(|document| document.namespace != XML_NAMESPACE)
            && documents().any(|document| refers_to_xml(&document.root))
        {
            let source = Source::new("xml.xsd", include_str!("xml.xsd"));
            let file = self.file(&source)?;
            self.add_file(&source, &file);
        }
        if let Some(error) = self.broken_link.filter(|_| self.documents.is_empty()) {
            self.findings.escalate(error);
            return None;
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

//! Follows the includes, imports and redefinitions of each document.

use std::rc::Rc;
use std::sync::Arc;

use super::{Collector, Unfound, shown, target};
use crate::input::source::{Source, Span};
use crate::read::xsd::syntax::{Link, SchemaFile, SyntaxElement, Tag};
use crate::{Diagnostic, Error};

impl Collector<'_> {
    pub(super) fn follow(&mut self) {
        while self.copied <= self.settings.limits.total_particles {
            if let Some((source, root, document)) = self.pending.pop() {
                self.follow_directives(&source, &root, document);
            } else if let Some((source, links)) = self.pending_links.pop() {
                links.iter().for_each(|link| self.link(&source, link));
            } else {
                break;
            }
        }
    }

    fn follow_directives(&mut self, source: &Arc<Source>, root: &SyntaxElement, document: usize) {
        for (position, node) in root.children.iter().enumerate() {
            match node.tag {
                Tag::Import if !node.flawed => self.import(source, root, node),
                Tag::Include | Tag::Redefine => {
                    let Some(part) = self.include(source, node, document) else {
                        continue;
                    };
                    let document = &mut self.documents[document];
                    document.parts.push(part);
                    if node.tag == Tag::Redefine {
                        document.redefined.entry(position).or_insert(part);
                    }
                }
                _ => {}
            }
        }
    }

    /// Adds a file that a WSDL names. It may hold only messages, so it can be done without.
    fn link(&mut self, from: &Arc<Source>, link: &Link) {
        let (location, span) = (&link.location, from.span(link.range.clone()));
        match self.resolver.resolve(from, Some(location), None) {
            Ok(Some(source)) => {
                if let Some(file) = self.file(&source) {
                    self.add_file(&source, &file);
                }
            }
            Ok(None) => {
                let message = format!("cannot find `{location}`");
                let advised = |diagnostic: Diagnostic| {
                    let diagnostic = diagnostic.at(span.clone());
                    self.resolver.advise(diagnostic, from, Some(location))
                };
                let error = advised(Diagnostic::error(&message));
                self.findings.push(advised(Diagnostic::warning(message)));
                self.broken_link.get_or_insert(error);
            }
            Err(error) => self.unreadable(error, span),
        }
    }

    fn unreadable(&mut self, error: Error, span: Span) {
        self.findings.extend(match error {
            Error::Invalid(errors) => errors,
            error => vec![Diagnostic::error(format!("cannot read {error}")).at(span)],
        });
        self.failed = true;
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
            Ok(Some(source)) => {
                let file = self.file(&source)?;
                if matches!(file, SchemaFile::Wsdl { .. }) {
                    self.add_file(&source, &file);
                }
                let fitting = file.schemas().iter().find(|root| target(root) == namespace);
                let root = Rc::clone(fitting.or(file.schemas().first())?);
                return Some((source, root));
            }
            Ok(None) => self.not_found(from, node, namespace),
            Err(error) => self.unreadable(error, from.span(node.range.clone())),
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
}

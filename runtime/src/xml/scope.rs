//! The namespace bindings in force at a point of a document.

use std::sync::Arc;

use compact_str::CompactString;

use crate::name::{XML_NAMESPACE, XSI_NAMESPACE};

/// Resolves the prefix of a QName value.
pub trait Prefixes {
    /// The namespace bound to `prefix`. The empty prefix always resolves, if only to `""`.
    fn namespace_of(&self, prefix: &str) -> Option<&str>;
}

/// A namespace's place in a plan's table, so that names compare without their URIs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NamespaceId(pub u32);

impl NamespaceId {
    /// No namespace.
    pub const NONE: Self = Self(0);
    /// The `xml:` namespace.
    pub const XML: Self = Self(1);
    /// The `xsi:` namespace.
    pub const XSI: Self = Self(2);
    /// Any namespace that the plan does not mention.
    pub const UNKNOWN: Self = Self(u32::MAX);
    /// How every table of namespaces starts.
    pub const PREDEFINED: [&str; 3] = ["", XML_NAMESPACE, XSI_NAMESPACE];
}

#[derive(Debug)]
struct Binding {
    prefix: CompactString,
    uri: CompactString,
    id: NamespaceId,
}

/// A stack of namespace bindings.
#[derive(Debug)]
pub struct Scope {
    bindings: Vec<Binding>,
    known: Arc<[String]>,
}

impl Default for Scope {
    fn default() -> Self {
        let mut scope = Self {
            bindings: Vec::new(),
            known: NamespaceId::PREDEFINED.map(String::from).into(),
        };
        scope.bind("xml", XML_NAMESPACE);
        scope.bind("", "");
        scope
    }
}

impl Scope {
    /// Numbers namespaces by this table from now on, those already bound included.
    pub fn set_known(&mut self, known: &Arc<[String]>) {
        self.known = Arc::clone(known);
        for binding in &mut self.bindings {
            binding.id = id_in(known, &binding.uri);
        }
    }

    /// Binds a prefix, or with an empty one the default namespace.
    pub fn bind(&mut self, prefix: &str, uri: &str) {
        self.bindings.push(Binding {
            prefix: prefix.into(),
            uri: uri.into(),
            id: id_in(&self.known, uri),
        });
    }

    /// The height of the stack, to [`release`](Self::release) later.
    pub fn mark(&self) -> usize {
        self.bindings.len()
    }

    /// Undoes the bindings made since `mark`.
    pub fn release(&mut self, mark: usize) {
        self.bindings.truncate(mark);
    }

    /// The namespace that a prefix stands for.
    pub fn resolve(&self, prefix: &str) -> Option<(NamespaceId, &str)> {
        let binding = self.bindings.iter().rev().find(|b| b.prefix == prefix)?;
        Some((binding.id, &binding.uri))
    }

    /// The prefixes and URIs bound since `mark`, outermost first, shadowed ones included.
    pub fn bound_since(&self, mark: usize) -> impl DoubleEndedIterator<Item = (&str, &str)> {
        let bindings = self.bindings.iter().skip(mark);
        bindings.map(|b| (b.prefix.as_str(), b.uri.as_str()))
    }
}

impl Prefixes for Scope {
    fn namespace_of(&self, prefix: &str) -> Option<&str> {
        self.resolve(prefix).map(|(_, uri)| uri)
    }
}

fn id_in(known: &[String], uri: &str) -> NamespaceId {
    let index = known.iter().position(|candidate| candidate == uri);
    index.map_or(NamespaceId::UNKNOWN, |index| NamespaceId(index as u32))
}

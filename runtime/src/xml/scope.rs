//! The namespace bindings in force at a point of a document.

use std::collections::BTreeMap;
use std::sync::Arc;

use compact_str::CompactString;

use super::same;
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
    /// The earlier binding of the same prefix.
    shadows: Option<usize>,
    /// The bytes of this binding and of all before it.
    size: usize,
}

/// Up to this many bindings, a search from the top beats the index.
const FEW: usize = 12;

/// A prefix with its colon, as the low bytes of a number.
#[derive(Clone, Copy, Debug)]
struct RecentPrefix {
    bytes: u128,
    mask: u128,
    length: usize,
    id: NamespaceId,
}

/// A stack of namespace bindings.
#[derive(Debug)]
pub struct Scope {
    bindings: Vec<Binding>,
    /// Each prefix's binding in force.
    index: BTreeMap<CompactString, usize>,
    default: NamespaceId,
    known: Arc<[String]>,
    /// The last prefix of an element, until the bindings change. Most elements share it.
    recent: Option<RecentPrefix>,
}

impl Default for Scope {
    fn default() -> Self {
        let mut scope = Self {
            bindings: Vec::new(),
            index: BTreeMap::new(),
            default: NamespaceId::NONE,
            known: NamespaceId::PREDEFINED.map(String::from).into(),
            recent: None,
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
        self.find_default();
    }

    /// Binds a prefix, or with an empty one the default namespace.
    pub fn bind(&mut self, prefix: &str, uri: &str) {
        let binding = Binding {
            prefix: prefix.into(),
            uri: uri.into(),
            id: id_in(&self.known, uri),
            shadows: self.index.insert(prefix.into(), self.bindings.len()),
            size: self.size() + size_of::<Binding>() + prefix.len() + uri.len(),
        };
        if prefix.is_empty() {
            self.default = binding.id;
        }
        self.bindings.push(binding);
        self.recent = None;
    }

    /// The height of the stack, to [`release`](Self::release) later.
    #[inline]
    pub fn mark(&self) -> usize {
        self.bindings.len()
    }

    /// Undoes the bindings made since `mark`.
    #[inline]
    pub fn release(&mut self, mark: usize) {
        if mark < self.bindings.len() {
            self.unbind(mark);
        }
    }

    fn unbind(&mut self, mark: usize) {
        for binding in self.bindings.drain(mark..).rev() {
            match binding.shadows {
                Some(earlier) => self.index.insert(binding.prefix, earlier),
                None => self.index.remove(&binding.prefix),
            };
        }
        self.find_default();
    }

    fn find_default(&mut self) {
        self.recent = None;
        self.default = self.resolve("").map_or(NamespaceId::NONE, |(id, _)| id);
    }

    /// The namespace that a prefix stands for.
    pub fn resolve(&self, prefix: &str) -> Option<(NamespaceId, &str)> {
        let binding = self.binding(prefix.as_bytes())?;
        Some((binding.id, &binding.uri))
    }

    #[inline(always)]
    pub(crate) fn id_of(&self, prefix: &[u8]) -> Option<NamespaceId> {
        if prefix.is_empty() {
            return Some(self.default);
        }
        self.binding(prefix).map(|binding| binding.id)
    }

    /// Resolves an element's prefix, and remembers it if it is short.
    pub(super) fn use_prefix(&mut self, prefix: &[u8]) -> Option<NamespaceId> {
        let (id, length) = (self.id_of(prefix)?, prefix.len() + 1);
        if length <= size_of::<u128>() {
            let push = |bytes: u128, byte: &u8| bytes << 8 | u128::from(*byte);
            self.recent = Some(RecentPrefix {
                bytes: prefix.iter().rfold(b':'.into(), push),
                mask: u128::MAX >> (128 - 8 * length),
                length,
                id,
            });
        }
        Some(id)
    }

    #[inline(always)]
    pub(super) fn has_recent_prefix(&self) -> bool {
        self.recent.is_some()
    }

    /// The length, with its colon, and the namespace of the remembered prefix, if `name` has it.
    #[inline(always)]
    pub(super) fn recent_prefix(&self, name: &[u8; 16]) -> Option<(usize, NamespaceId)> {
        let recent = self.recent.as_ref()?;
        let has_it = u128::from_le_bytes(*name) & recent.mask == recent.bytes;
        has_it.then_some((recent.length, recent.id))
    }

    #[inline]
    fn binding(&self, prefix: &[u8]) -> Option<&Binding> {
        if self.bindings.len() > FEW {
            return self
                .bindings
                .get(*self.index.get(str::from_utf8(prefix).ok()?)?);
        }
        self.bindings
            .iter()
            .rfind(|binding| same(binding.prefix.as_bytes(), prefix))
    }

    pub(super) fn is_bound_since(&self, mark: usize, prefix: &str) -> bool {
        self.index.get(prefix).is_some_and(|&at| at >= mark)
    }

    /// The bytes that the bindings take.
    pub(super) fn size(&self) -> usize {
        self.bindings.last().map_or(0, |binding| binding.size)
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_prefix_is_remembered_whole_and_until_the_bindings_change() {
        let name = |text: String| *format!("{text:x<17}").as_bytes().first_chunk().unwrap();
        for length in 1..=16 {
            let (mut scope, prefix) = (Scope::default(), "p".repeat(length));
            let own = name(format!("{prefix}:"));
            scope.bind(&prefix, XSI_NAMESPACE);
            assert_eq!(scope.use_prefix(prefix.as_bytes()), Some(NamespaceId::XSI));
            let remembered = (length < 16).then_some((length + 1, NamespaceId::XSI));
            assert_eq!(scope.recent_prefix(&own), remembered);
            assert_eq!(scope.recent_prefix(&name(format!("{prefix}p:"))), None);
            scope.release(scope.mark() - 1);
            assert_eq!(scope.recent_prefix(&own), None);
        }
    }
}

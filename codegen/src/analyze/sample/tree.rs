//! A small document in memory, with what the schema says of each part.

use venetian_runtime::Name;

use crate::graph::{ElementId, Literal, TypeId};

/// An element of a document.
#[derive(Clone, Debug)]
pub(crate) struct SampleElement {
    pub name: Name,
    /// `None` for what a wildcard admits without one.
    pub declaration: Option<ElementId>,
    pub xsi_type: Option<Name>,
    pub nil: bool,
    pub attributes: Vec<(Name, SampleValue)>,
    /// The value, or in mixed content the text before the first child.
    pub text: Option<SampleValue>,
    pub children: Vec<SampleElement>,
    /// In mixed content, the text that follows the element.
    pub tail: String,
    /// Whether its parent stays valid without it, so that a repair may drop it.
    pub optional: bool,
}

/// The value of an attribute or element.
#[derive(Clone, Debug)]
pub(crate) struct SampleValue {
    pub value: Literal,
    /// Its simple type, if it has one.
    pub ty: Option<TypeId>,
    /// Whether a repair must leave the value as it is.
    pub fixed: bool,
    /// Whether a repair may drop the attribute.
    pub optional: bool,
}

impl SampleValue {
    /// A text that repairs know nothing of, and leave alone.
    pub(crate) fn untyped(text: &str) -> Self {
        Self {
            value: text.into(),
            ty: None,
            fixed: true,
            optional: false,
        }
    }
}

impl SampleElement {
    /// An empty element without a declaration.
    pub(crate) fn new(name: Name) -> Self {
        Self {
            name,
            declaration: None,
            xsi_type: None,
            nil: false,
            attributes: Vec::new(),
            text: None,
            children: Vec::new(),
            tail: String::new(),
            optional: false,
        }
    }

    /// The descendant at the end of a path of child indexes.
    pub(crate) fn at(&self, path: &[usize]) -> &Self {
        path.iter().fold(self, |node, index| &node.children[*index])
    }

    pub(crate) fn at_mut(&mut self, path: &[usize]) -> &mut Self {
        path.iter()
            .fold(self, |node, index| &mut node.children[*index])
    }

    /// The paths of this element and its descendants, in document order.
    pub(crate) fn paths(&self) -> Vec<Vec<usize>> {
        let (mut paths, mut pending) = (Vec::new(), vec![(Vec::new(), self)]);
        while let Some((path, node)) = pending.pop() {
            let children = node.children.iter().enumerate().rev();
            pending.extend(children.map(|(index, child)| ([&path[..], &[index]].concat(), child)));
            paths.push(path);
        }
        paths
    }

    /// The values of the attributes, each with its index, and then the text.
    pub(crate) fn values(&self) -> impl Iterator<Item = (Option<usize>, &SampleValue)> {
        let attributes = self.attributes.iter().enumerate();
        let attributes = attributes.map(|(index, (_, sample_value))| (Some(index), sample_value));
        attributes.chain(self.text.iter().map(|sample_value| (None, sample_value)))
    }
}

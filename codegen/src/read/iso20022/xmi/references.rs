//! Resolves references, which are `xmi:id` values or EMF paths.

use roxmltree::{Node, NodeId};
use rustc_hash::FxHashMap;

use super::{attribute, children};

pub(super) struct References<'d> {
    root: Node<'d, 'd>,
    by_id: FxHashMap<&'d str, Node<'d, 'd>>,
    /// The children of the sections, by name. They are too many to count through for each path.
    entries: FxHashMap<(NodeId, &'d str), Vec<Node<'d, 'd>>>,
}

impl<'d> References<'d> {
    pub fn new(root: Node<'d, 'd>) -> Self {
        let with_ids = root
            .descendants()
            .filter_map(|node| Some((xmi_attribute(node, "id")?, node)));
        let mut entries = FxHashMap::<_, Vec<_>>::default();
        for section in root.children() {
            for entry in section.children().filter(Node::is_element) {
                let key = (section.id(), entry.tag_name().name());
                entries.entry(key).or_default().push(entry);
            }
        }
        Self {
            root,
            by_id: with_ids.collect(),
            entries,
        }
    }

    /// The references of one name, each with its target unless it dangles. XMI writes them in an
    /// attribute, or else as child elements.
    pub fn list<'a>(
        &self,
        node: Node<'a, '_>,
        name: &'static str,
    ) -> impl Iterator<Item = (&'a str, Option<Node<'d, 'd>>)> {
        let listed = attribute(node, name).unwrap_or_default().split_whitespace();
        let linked = children(node, name)
            .filter_map(|link| attribute(link, "href").or_else(|| xmi_attribute(link, "idref")));
        let references = listed.chain(linked);
        references.map(|reference| (reference, self.resolve(reference)))
    }

    fn resolve(&self, reference: &str) -> Option<Node<'d, 'd>> {
        let reference = reference.trim_start_matches('#');
        let Some(path) = reference.strip_prefix("//") else {
            return self.by_id.get(reference).copied();
        };
        path.split('/').try_fold(self.root, |parent, step| {
            let step = step.strip_prefix('@')?;
            let (name, index) = step.split_once('.').unwrap_or((step, "0"));
            let index = index.parse().ok()?;
            match self.entries.get(&(parent.id(), name)) {
                Some(entries) => entries.get(index).copied(),
                None => parent
                    .children()
                    .filter(|child| child.tag_name().name() == name)
                    .nth(index),
            }
        })
    }
}

/// An attribute in the namespace of any version of XMI.
pub(super) fn xmi_attribute<'a>(node: Node<'a, '_>, name: &str) -> Option<&'a str> {
    let is_xmi = |uri: &str| uri.contains("omg.org/") && uri.contains("XMI");
    let mut named = node
        .attributes()
        .filter(|attribute| attribute.name() == name);
    let found = named.find(|attribute| attribute.namespace().is_some_and(is_xmi));
    found.map(|attribute| attribute.value())
}

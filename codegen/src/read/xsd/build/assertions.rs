//! Notes the assertions of XSD 1.1, which are not checked.

use rustc_hash::FxHashMap;

use super::Builder;
use crate::graph::{Assertion, TypeId};
use crate::input::source::Span;
use crate::read::xsd::item::Item;
use crate::read::xsd::syntax::{SyntaxElement, Tag};
use crate::{Diagnostic, Name};

/// An assertion, with the element that defines its type.
struct Found<'a> {
    item: Item<'a>,
    owner: &'a SyntaxElement,
    context: String,
}

impl Builder<'_, '_> {
    /// Lists the assertions in the graph and in their types' documentation, with one warning.
    pub(super) fn note_assertions(&mut self) {
        let mut found = Vec::new();
        for definition in &self.definitions.all {
            let item = definition.item;
            find(item, item.node, &mut Vec::new(), &mut found);
        }
        let Some(first) = found.first().map(|first| first.item.span()) else {
            return;
        };
        // A chameleon's element defines a type in each namespace.
        let key = |item: Item, node| (std::ptr::from_ref(item.document), std::ptr::from_ref(node));
        let types: FxHashMap<_, _> = (self.types.iter().zip(0..))
            .filter_map(|((item, _), id)| item.map(|item| (key(item, item.node), TypeId(id))))
            .collect();
        for assertion in found {
            let Some(&ty) = types.get(&key(assertion.item, assertion.owner)) else {
                continue;
            };
            let test = assertion.item.value("test").unwrap_or_default().trim();
            self.graph.assertions.push(Assertion {
                ty,
                namespace: assertion.item.document.namespace.clone(),
                context: assertion.context,
                test: test.to_owned(),
            });
        }
        self.announce_assertions(first);
    }

    fn announce_assertions(&mut self, first: Span) {
        let graph = &mut *self.graph;
        for Assertion { ty, test, .. } in &graph.assertions {
            let doc = graph.types[ty.0 as usize].meta.doc.get_or_insert_default();
            let gap = if doc.is_empty() { "" } else { "\n\n" };
            doc.extend([gap, "This assertion is not checked: ", test]);
        }
        let message = match &graph.assertions[..] {
            [only] => {
                let owner = Name::new(&only.namespace, &only.context);
                format!("the assertion in `{owner}` is not checked")
            }
            all => format!(
                "{} assertions are not checked; this is the first",
                all.len()
            ),
        };
        let warning = Diagnostic::warning(message).at(first);
        self.findings
            .push(warning.with_help("`venetian check --list-rules` lists them"));
    }
}

/// `owner` is the innermost type around `item`, and `names` are those of all that is around it.
fn find<'a>(
    item: Item<'a>,
    mut owner: &'a SyntaxElement,
    names: &mut Vec<&'a str>,
    found: &mut Vec<Found<'a>>,
) {
    match item.tag() {
        Tag::Assert | Tag::Assertion => found.push(Found {
            item,
            owner,
            context: names.join("/"),
        }),
        Tag::SimpleType | Tag::ComplexType => owner = item.node,
        _ => {}
    }
    if !item.node.children.is_empty() {
        let depth = names.len();
        names.extend(item.value("name"));
        for child in item.children() {
            find(child, owner, names, found);
        }
        names.truncate(depth);
    }
}

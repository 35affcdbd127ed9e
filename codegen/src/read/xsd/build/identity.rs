//! `xs:unique`, `xs:key` and `xs:keyref`.

use std::collections::BTreeMap;

use super::references::Reference;
use super::{Builder, Built, Reported, all, sound};
use crate::Name;
use crate::graph::{Identity, IdentityKind, Path};
use crate::read::xsd::item::{Item, place};
use crate::read::xsd::syntax::Tag;
use crate::read::xsd::xpath;

/// The constraints so far. They share one symbol space, wherever they are declared.
#[derive(Default)]
pub(super) struct Identities<'a> {
    by_name: BTreeMap<Name, Item<'a>>,
    keyrefs: Vec<(Reference<'a>, &'a str, &'a str)>,
}

impl<'a> Builder<'a, '_> {
    pub(super) fn identities(&mut self, element: Item<'a>) -> Built<Vec<Identity>> {
        let items = element
            .children()
            .filter(|child| matches!(child.tag(), Tag::Unique | Tag::Key | Tag::KeyRef));
        all(items.map(|item| self.identity(item)))
    }

    fn identity(&mut self, item: Item<'a>) -> Built<Identity> {
        let local = item.value("name").ok_or(Reported)?;
        let name = item.global_name();
        if let Some(first) = self.identities.by_name.get(&name) {
            let error = item.error_at(
                "name",
                format!("the identity constraint `{local}` is defined twice"),
            );
            let help = format!("the other definition is at {}", place(&first.span()));
            return Err(self.report(error.with_help(help)));
        }
        self.identities.by_name.insert(name.clone(), item);
        sound(item)?;
        let mut paths = all(item.children().map(|child| self.paths(child)))?.into_iter();
        let kind = match Reference::of(item, "refer") {
            Some(reference) => {
                let (namespace, local) = self.expand(reference)?;
                self.identities.keyrefs.push((reference, namespace, local));
                IdentityKind::KeyRef(Name::new(namespace, local))
            }
            None if item.tag() == Tag::Key => IdentityKind::Key,
            None => IdentityKind::Unique,
        };
        let selector = paths.next().ok_or(Reported)?;
        Ok(Identity {
            name,
            kind,
            selector,
            fields: paths.collect(),
        })
    }

    fn paths(&mut self, item: Item) -> Built<Vec<Path>> {
        xpath::parse(item.value("xpath").ok_or(Reported)?, item.node).map_err(|problem| {
            self.report(item.error_at(
                "xpath",
                format!("invalid {} path: {problem}", item.tag().name()),
            ))
        })
    }

    pub(super) fn resolve_keyrefs(&mut self) {
        for (reference, namespace, local) in std::mem::take(&mut self.identities.keyrefs) {
            let qname = reference.qname;
            let fields = |item: Item| item.node.children.len().saturating_sub(1);
            let error = match self
                .identities
                .by_name
                .get(&Name::new(namespace, local))
                .copied()
            {
                Some(key) if key.tag() == Tag::KeyRef => reference.error(format!(
                    "`{qname}` is a keyref, but a key or unique constraint is needed"
                )),
                Some(key) if key.node.flawed || fields(key) == fields(reference.item) => continue,
                Some(key) => {
                    let (own, wanted) = (fields(reference.item), fields(key));
                    reference.error(format!(
                        "the keyref has {own} field(s), but `{qname}` has {wanted}"
                    ))
                }
                None if self.findings.is_full() || self.missing_file(namespace).is_some() => {
                    continue;
                }
                None => {
                    let known = self
                        .identities
                        .by_name
                        .keys()
                        .filter(|name| name.namespace() == namespace);
                    let error = reference.error(format!("the key `{qname}` is not defined"));
                    error.suggest(local, known.map(Name::local).take(1000))
                }
            };
            self.report(error);
        }
    }
}

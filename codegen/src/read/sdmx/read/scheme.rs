//! Code lists and other schemes, read when they are first needed.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::constraint::member;
use super::library::{Entry, Library};
use super::{Result, Tag, reference};
use crate::Diagnostic;
use crate::graph::Meta;
use crate::read::sdmx::constraint::select;
use crate::read::sdmx::model::{Header, Item, Key, Scheme, SchemeClass};

/// How many code lists may extend one another in a chain.
const MAX_EXTENSIONS: usize = 32;
/// How many codes a list may inherit. Prefixes let each link of a chain multiply them.
const MAX_INHERITED: usize = 1_000_000;

/// The items of a scheme in order, each with its nested id.
pub(super) type Items<'a> = Vec<(String, Tag<'a>)>;

impl<'a> Library<'a> {
    /// The scheme that `at` refers to. One that is not to be had has no items, and a warning.
    pub fn scheme(
        &mut self,
        class: &'static SchemeClass,
        key: &Key,
        at: Tag,
    ) -> Result<Arc<Scheme>> {
        let key = &self.latest(class.scheme, key);
        if let Some(known) = self.schemes.get(&(class, key.clone())) {
            return Ok(Arc::clone(known));
        }
        let definitions = self.definitions(class, key)?;
        let header = definitions.first().map(|(entry, _)| entry.header());
        if header.is_none() {
            let warning = self.absent(class, key, at);
            self.warn(warning);
        }
        let inherited = match definitions.first() {
            Some((entry, _)) => self.inherited(entry.tag)?,
            None => None,
        };
        let label = self.item_syntax(class).1;
        let own = self.merge(class, definitions)?.into_iter();
        let own = own.map(|(id, tag)| Item {
            id,
            parent: parent(tag),
            meta: tag.meta(label),
        });
        let mut items: Vec<_> = inherited.map_or_else(Vec::new, |rest| own.chain(rest).collect());
        let mut seen = BTreeSet::new();
        items.retain(|item| seen.insert(item.id.clone()));
        let scheme = Arc::new(Scheme {
            class,
            items,
            header: header.unwrap_or_else(|| Header {
                key: key.clone(),
                meta: Meta::default(),
            }),
        });
        self.schemes
            .insert((class, key.clone()), Arc::clone(&scheme));
        Ok(scheme)
    }

    /// The attribute that identifies an item, and the element that names it.
    fn item_syntax(&self, class: &SchemeClass) -> (&'static str, &'static str) {
        if self.version.has_key_families() && class == SchemeClass::CODES {
            ("value", "Description")
        } else {
            ("id", "Name")
        }
    }

    /// The definitions of a scheme, without the stubs.
    pub fn definitions(
        &self,
        class: &SchemeClass,
        key: &Key,
    ) -> Result<Vec<(Entry<'a>, Items<'a>)>> {
        let mut definitions = Vec::new();
        for entry in self
            .namesakes(class.scheme, &key.id)
            .filter(|entry| key.admits(&entry.key))
        {
            let mut items = Vec::new();
            self.collect_items(class, entry.tag, "", &mut items)?;
            if !items.is_empty() || entry.tag.all("CodelistExtension").next().is_some() {
                definitions.push((entry.clone(), items));
            }
        }
        Ok(definitions)
    }

    fn collect_items(
        &self,
        class: &SchemeClass,
        parent: Tag<'a>,
        path: &str,
        items: &mut Items<'a>,
    ) -> Result<()> {
        for tag in parent.all(class.item) {
            let id = tag.id(format!(
                "{path}{}",
                tag.required(self.item_syntax(class).0)?
            ))?;
            items.push((id.clone(), tag));
            self.collect_items(class, tag, &format!("{id}."), items)?;
        }
        Ok(())
    }

    /// The items of the first whole definition, or else of all the partial ones.
    fn merge(
        &mut self,
        class: &SchemeClass,
        definitions: Vec<(Entry<'a>, Items<'a>)>,
    ) -> Result<Items<'a>> {
        let mut whole: Option<(Items, BTreeSet<String>)> = None;
        let mut parts = Vec::new();
        let mut partial = None;
        for (Entry { key, tag }, items) in definitions {
            let name = format!("the {} `{key}`", class.label);
            let ids: BTreeSet<_> = items.iter().map(|(id, _)| id.clone()).collect();
            if ids.len() < items.len() {
                self.warn(tag.warning(format!("{name} repeats an id; the first name is used")));
            }
            match &whole {
                _ if tag.flag("isPartial")? => {
                    parts.extend(items);
                    partial = Some(tag.warning(format!(
                        "{name} is partial, so the items left out are refused"
                    )));
                }
                Some((_, first)) if *first != ids => self.warn(tag.warning(format!(
                    "{name} is defined again with other items; the first definition is used"
                ))),
                Some(_) => {}
                None => whole = Some((items, ids)),
            }
        }
        if let (Some(warning), None) = (partial, &whole) {
            self.warn(warning);
        }
        Ok(whole.map_or(parts, |(items, _)| items))
    }

    fn absent(&self, class: &SchemeClass, key: &Key, at: Tag) -> Diagnostic {
        let namesakes: BTreeSet<_> = self
            .namesakes(class.scheme, &key.id)
            .map(|entry| &entry.key)
            .collect();
        let help = match namesakes.first() {
            _ if namesakes.iter().any(|other| key.admits(other)) => {
                "it is there as a stub, without items; add the file that defines it".to_owned()
            }
            Some(other) => {
                format!("the files have `{other}`, which is another agency's or version")
            }
            None => "add the file that defines it".to_owned(),
        };
        let message = format!(
            "the {} `{key}` is absent, so its values are not checked",
            class.label
        );
        at.warning(message).with_help(help)
    }

    /// The codes that a 3.0 list takes from others. `None` if one of those is not to be had.
    fn inherited(&mut self, list: Tag) -> Result<Option<Vec<Item>>> {
        let mut codes = Vec::new();
        for extension in list.all("CodelistExtension") {
            if self.extension_depth == MAX_EXTENSIONS {
                let message = format!(
                    "code lists extend one another in a circle, or more than {MAX_EXTENSIONS} deep"
                );
                return Err(extension.error(message));
            }
            extension.allow(&[
                "Codelist",
                "InclusiveCodeSelection",
                "ExclusiveCodeSelection",
            ])?;
            let key = reference::to_scheme(extension.required_child("Codelist")?)?.key;
            self.extension_depth += 1;
            let base = self.scheme(SchemeClass::CODES, &key, extension);
            self.extension_depth -= 1;
            let base = base?;
            if base.items.is_empty() {
                return Ok(None);
            }
            let chosen = |name| -> Result<_> {
                let Some(selection) = extension.child(name)? else {
                    return Ok(None);
                };
                let members = selection
                    .allow(&["MemberValue"])?
                    .all("MemberValue")
                    .map(member);
                let members = members.collect::<Result<Vec<_>>>()?;
                Ok(Some(select(&members, &base.items)))
            };
            let included = chosen("InclusiveCodeSelection")?;
            let excluded = chosen("ExclusiveCodeSelection")?.unwrap_or_default();
            let prefix = extension.id(extension.get("prefix").unwrap_or_default())?;
            for item in &base.items {
                let is_included = included.as_ref().is_none_or(|ids| ids.contains(&item.id));
                if is_included && !excluded.contains(&item.id) {
                    codes.push(Item {
                        id: format!("{prefix}{}", item.id),
                        parent: item.parent.as_ref().map(|id| format!("{prefix}{id}")),
                        meta: item.meta.clone(),
                    });
                }
            }
            if codes.len() > MAX_INHERITED {
                let message =
                    format!("a list inherits more than the limit of {MAX_INHERITED} codes");
                return Err(extension.error(message));
            }
        }
        Ok(Some(codes))
    }
}

fn parent(item: Tag) -> Option<String> {
    match item.all("Parent").next() {
        Some(parent) => reference::local(parent).ok(),
        None => item.get("parentCode").map(str::to_owned),
    }
}

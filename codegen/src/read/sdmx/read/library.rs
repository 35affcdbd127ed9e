//! What the files hold, by key, with schemes read when they are first needed.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use super::reference::{self, DEFAULT_VERSION};
use super::{Result, Tag};
use crate::Diagnostic;
use crate::graph::Meta;
use crate::read::sdmx::model::{
    Component, Header, Item, Key, Representation, Scheme, SchemeClass, TextFormat, Version,
};

/// A structure or scheme, not yet read.
#[derive(Clone)]
pub(super) struct Entry<'a> {
    pub key: Key,
    pub tag: Tag<'a>,
}

impl Entry<'_> {
    pub fn header(&self) -> Header {
        Header {
            key: self.key.clone(),
            meta: self.tag.meta("Name"),
        }
    }
}

/// The items of a scheme in order, each with its nested id.
type Items<'a> = Vec<(String, Tag<'a>)>;

pub(super) struct Library<'a> {
    pub version: Version,
    /// Sorted by id.
    entries: Vec<Entry<'a>>,
    schemes: BTreeMap<(&'static SchemeClass, Key), Rc<Scheme>>,
    concepts: BTreeMap<Key, BTreeMap<String, Tag<'a>>>,
    warnings: &'a mut Vec<Diagnostic>,
}

impl<'a> Library<'a> {
    pub fn new(version: Version, roots: &[Tag<'a>], warnings: &'a mut Vec<Diagnostic>) -> Self {
        let mut entries = Vec::new();
        for root in roots {
            let before = entries.len();
            let tags = root.node.descendants().map(|node| Tag { node, ..*root });
            entries.extend(tags.filter_map(|tag| entry(version, tag)));
            if entries.len() == before {
                let message = format!("this `{}` holds no structures or schemes", root.name());
                warnings.push(root.warning(message));
            }
        }
        // Stable, so that definitions of one thing stay in the order of the files.
        entries.sort_by(|a, b| a.key.id.cmp(&b.key.id));
        Self {
            version,
            entries,
            schemes: BTreeMap::new(),
            concepts: BTreeMap::new(),
            warnings,
        }
    }

    pub fn warn(&mut self, warning: Diagnostic) {
        self.warnings.push(warning);
    }

    pub fn entries(&self, element: &str) -> impl Iterator<Item = &Entry<'a>> {
        self.entries
            .iter()
            .filter(move |entry| entry.tag.name() == element)
    }

    /// Warns of each other definition of a structure whose `part` is written differently.
    pub fn warn_of_copies(&mut self, used: &Entry<'a>, part: &str) {
        let text = |entry: &Entry<'a>| {
            let part = entry.tag.all(part).next()?;
            part.source.text.get(part.node.range())
        };
        let copies = self.entries(used.tag.name()).filter(|entry| {
            entry.key == used.key && text(entry).is_some() && text(entry) != text(used)
        });
        let message = format!(
            "`{}` is defined again; the first definition is used",
            used.key
        );
        let warnings: Vec<_> = copies.map(|copy| copy.tag.warning(&message)).collect();
        self.warnings.extend(warnings);
    }

    /// The scheme that `at` refers to. One that is not to be had has no items, and a warning.
    pub fn scheme(
        &mut self,
        class: &'static SchemeClass,
        key: &Key,
        at: Tag,
    ) -> Result<Rc<Scheme>> {
        if let Some(known) = self.schemes.get(&(class, key.clone())) {
            return Ok(Rc::clone(known));
        }
        let definitions = self.definitions(class, key)?;
        let header = definitions.first().map(|(entry, _)| entry.header());
        if header.is_none() {
            let warning = self.absent(class, key, at);
            self.warn(warning);
        }
        let label = self.item_syntax().1;
        let items = self.merge(class, definitions)?.into_iter();
        let items = items.map(|(id, tag)| Item {
            id,
            meta: tag.meta(label),
        });
        let scheme = Rc::new(Scheme {
            class,
            items: items.collect(),
            header: header.unwrap_or_else(|| Header {
                key: key.clone(),
                meta: Meta::default(),
            }),
        });
        self.schemes
            .insert((class, key.clone()), Rc::clone(&scheme));
        Ok(scheme)
    }

    /// The attribute that identifies an item, and the element that names it.
    fn item_syntax(&self) -> (&'static str, &'static str) {
        match self.version {
            Version::V1_0 => ("value", "Description"),
            Version::V2_1 => ("id", "Name"),
        }
    }

    /// The entries of one id. The element's case is free, since 1.0 writes `CodeList`.
    pub fn namesakes(&self, element: &str, id: &str) -> impl Iterator<Item = &Entry<'a>> {
        let start = self.entries.partition_point(|entry| *entry.key.id < *id);
        let same = self.entries[start..]
            .iter()
            .take_while(move |entry| entry.key.id == id);
        same.filter(move |entry| entry.tag.name().eq_ignore_ascii_case(element))
    }

    /// The definitions of a scheme, without the stubs.
    fn definitions(&self, class: &SchemeClass, key: &Key) -> Result<Vec<(Entry<'a>, Items<'a>)>> {
        let mut definitions = Vec::new();
        for entry in self
            .namesakes(class.scheme, &key.id)
            .filter(|entry| key.admits(&entry.key))
        {
            let mut items = Vec::new();
            self.collect_items(class, entry.tag, "", &mut items)?;
            if !items.is_empty() {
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
            let id = tag.id(format!("{path}{}", tag.required(self.item_syntax().0)?))?;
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
        self.warnings.extend(partial.filter(|_| whole.is_none()));
        let mut items = whole.map_or(parts, |(items, _)| items);
        let mut seen = BTreeSet::new();
        items.retain(|(id, _)| seen.insert(id.clone()));
        Ok(items)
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

    /// The element of a 2.1 concept, from any definition of its scheme.
    pub fn concept(&mut self, scheme: &Key, id: &str) -> Result<Option<Tag<'a>>> {
        if !self.concepts.contains_key(scheme) {
            let definitions = self.definitions(SchemeClass::CONCEPTS, scheme)?;
            let items = definitions.into_iter().flat_map(|(_, items)| items);
            // Reversed, so that the first definition wins.
            self.concepts.insert(scheme.clone(), items.rev().collect());
        }
        Ok(self
            .concepts
            .get(scheme)
            .and_then(|items| items.get(id))
            .copied())
    }

    /// A 2.1 component. Its id and representation are its concept's unless it has its own.
    pub fn component(&mut self, tag: Tag, lists: &'static SchemeClass) -> Result<Component> {
        let identity = tag.required_child("ConceptIdentity")?;
        let reference = reference::to_item(identity)?;
        let concept = self.concept(&reference.key, &reference.item)?;
        let id = tag.id(tag.get("id").unwrap_or(&reference.item))?;
        let local = self.representation(tag, "LocalRepresentation", lists)?;
        let representation = match (local, concept) {
            (Some(local), _) => Some(local),
            (None, Some(concept)) => self.core_representation(concept)?,
            (None, None) => {
                let message = format!(
                    "the concept `{}.{}` is absent, so the values of `{id}` are not checked",
                    reference.key, reference.item
                );
                self.warn(
                    identity
                        .warning(message)
                        .with_help("add the file that defines it"),
                );
                None
            }
        };
        Ok(Component {
            id: id.to_owned(),
            representation: representation.unwrap_or_default(),
            meta: Meta {
                span: Some(tag.span()),
                ..concept.unwrap_or(identity).meta("Name")
            },
        })
    }

    pub fn core_representation(&mut self, concept: Tag) -> Result<Option<Representation>> {
        self.representation(concept, "CoreRepresentation", SchemeClass::CODES)
    }

    /// What the child `name` of `parent` says. `lists` is the class of scheme that its
    /// enumeration refers to, unless the reference states one.
    pub fn representation(
        &mut self,
        parent: Tag,
        name: &str,
        lists: &'static SchemeClass,
    ) -> Result<Option<Representation>> {
        let Some(tag) = parent.child(name)? else {
            return Ok(None);
        };
        tag.allow(&["TextFormat", "Enumeration", "EnumerationFormat"])?;
        if let Some(enumeration) = tag.child("Enumeration")? {
            let reference = reference::to_scheme(enumeration)?;
            let mut classes = SchemeClass::ALL.into_iter();
            let stated = classes.find(|class| reference.class.as_deref() == Some(class.scheme));
            let scheme = self.scheme(stated.unwrap_or(lists), &reference.key, enumeration)?;
            return Ok(Some(Representation::Enumeration(scheme)));
        }
        let Some(format) = tag.child("TextFormat")? else {
            return Ok(None);
        };
        self.warnings.extend(unknown_facet(format));
        Ok(Some(Representation::Text(Box::new(text_format(format)?))))
    }
}

/// The entry for an element that defines something with an agency and a version of its own.
fn entry(version: Version, tag: Tag) -> Option<Entry> {
    let (agency, default_version, is_maintained) = match version {
        Version::V1_0 => (
            "agency",
            None,
            ["KeyFamily", "CodeList", "Concept"].contains(&tag.name()),
        ),
        Version::V2_1 => {
            let is_scheme = SchemeClass::ALL
                .iter()
                .any(|class| class.scheme == tag.name());
            let is_structure = ["DataStructure", "MetadataStructure"].contains(&tag.name());
            ("agencyID", Some(DEFAULT_VERSION), is_scheme || is_structure)
        }
    };
    // The same names also serve for references, which have no id.
    let key = Key {
        id: is_maintained.then(|| tag.get("id"))??.to_owned(),
        agency: tag.get(agency).map(str::to_owned),
        version: tag.get("version").or(default_version).map(str::to_owned),
    };
    Some(Entry { key, tag })
}

/// A warning about the first attribute of a `TextFormat` that the standard does not have.
fn unknown_facet(format: Tag) -> Option<Diagnostic> {
    const FACETS: &str = "textType minLength maxLength minValue maxValue decimals pattern \
        isMultiLingual isSequence interval startValue endValue timeInterval startTime endTime";
    let known = FACETS.split(' ');
    let plain = (format.node.attributes()).filter(|it| it.namespace().is_none());
    let name = (plain.map(|it| it.name())).find(|name| !known.clone().any(|it| it == *name))?;
    let warning = format.warning(format!("`{name}` is not a facet, so it is not checked"));
    Some(warning.suggest(name, known))
}

fn text_format(tag: Tag) -> Result<TextFormat> {
    let text = |name| tag.get(name).map(str::to_owned);
    Ok(TextFormat {
        text_type: text("textType"),
        min_length: tag.count("minLength")?,
        max_length: tag.count("maxLength")?,
        min_value: text("minValue"),
        max_value: text("maxValue"),
        decimals: tag.count("decimals")?,
        pattern: tag.node.attribute("pattern").map(str::to_owned),
        multilingual: tag.boolean("isMultiLingual")?,
        span: Some(tag.span()),
    })
}

//! What the files hold, by key.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::reference::{self, DEFAULT_VERSION};
use super::{Result, Tag, text_format};
use crate::Diagnostic;
use crate::graph::Meta;
use crate::read::sdmx::model::{
    Component, Header, Key, Representation, Scheme, SchemeClass, Version,
};

/// What is read from 2.1 on, beside schemes.
const MAINTAINED: [&str; 6] = [
    "DataStructure",
    "MetadataStructure",
    "Dataflow",
    "ProvisionAgreement",
    "ContentConstraint",
    "DataConstraint",
];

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

pub(super) struct Library<'a> {
    pub version: Version,
    /// Whether providers' usual slips are warnings.
    pub tolerant: bool,
    /// How many code lists that extend others are being read.
    pub extension_depth: usize,
    /// Sorted by id.
    entries: Vec<Entry<'a>>,
    pub schemes: BTreeMap<(&'static SchemeClass, Key), Arc<Scheme>>,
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
            tolerant: false,
            extension_depth: 0,
            entries,
            schemes: BTreeMap::new(),
            concepts: BTreeMap::new(),
            warnings,
        }
    }

    pub fn warn(&mut self, warning: Diagnostic) {
        self.warnings.push(warning);
    }

    /// Refuses a slip or, if tolerant, warns of it and says what is done about it.
    pub fn tolerate(&mut self, slip: Diagnostic, outcome: &str) -> Result<()> {
        if !self.tolerant {
            return Err(match slip.help() {
                Some(_) => slip,
                None => slip.with_help(format!("with `--tolerant`, {outcome}")),
            });
        }
        let warning = Diagnostic::warning(format!("{}; {outcome}", slip.message()));
        self.warn(warning.at(slip.span().cloned()));
        Ok(())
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

    /// The entries of one id. The element's case is free, since 1.0 writes `CodeList`.
    pub fn namesakes(&self, element: &str, id: &str) -> impl Iterator<Item = &Entry<'a>> {
        let start = self.entries.partition_point(|entry| *entry.key.id < *id);
        let same = self.entries[start..]
            .iter()
            .take_while(move |entry| entry.key.id == id);
        same.filter(move |entry| entry.tag.name().eq_ignore_ascii_case(element))
    }

    /// A 3.0 reference such as `1.2+.0` means the latest version that keeps the parts before the `+`.
    pub fn latest(&self, element: &str, key: &Key) -> Key {
        let Some(wanted) = key.version.as_deref().filter(|it| it.contains('+')) else {
            return key.clone();
        };
        let numbers = |version: &str| -> Option<Vec<u64>> {
            let parts = version.split('.').map(|part| part.trim_end_matches('+'));
            parts.map(|part| part.parse().ok()).collect()
        };
        let fixed = wanted
            .split('.')
            .take_while(|it| !it.ends_with('+'))
            .count();
        let least = numbers(wanted).unwrap_or_default();
        let versions = self
            .namesakes(element, &key.id)
            .filter(|entry| entry.key.agency == key.agency)
            .filter_map(|entry| Some((numbers(entry.key.version.as_deref()?)?, &entry.key)))
            .filter(|(own, _)| own.get(..fixed) == least.get(..fixed) && *own >= least);
        versions.max().map_or(key, |(_, key)| key).clone()
    }

    /// The element of a concept, from any definition of its scheme.
    pub fn concept(&mut self, scheme: &Key, id: &str) -> Result<Option<Tag<'a>>> {
        if !self.concepts.contains_key(scheme) {
            let definitions = self.definitions(
                SchemeClass::CONCEPTS,
                &self.latest(SchemeClass::CONCEPTS.scheme, scheme),
            )?;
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

    /// A component from 2.1 on. Its id and representation are its concept's unless it has its own.
    pub fn component(&mut self, tag: Tag, lists: &'static SchemeClass) -> Result<Component> {
        let identity = tag.required_child("ConceptIdentity")?;
        let reference = reference::to_item(identity)?;
        let concept = self.concept(&reference.key, &reference.item)?;
        let id = tag.id(tag.get("id").unwrap_or(&reference.item))?;
        let local = self.representation(tag, "LocalRepresentation", lists)?;
        let mut absent_concept = None;
        let representation = match (local, concept) {
            (Some(local), _) => Some(local),
            (None, Some(concept)) => self.core_representation(concept)?,
            (None, None) => {
                let name = format!("{}.{}", reference.key, reference.item);
                let message = format!(
                    "the concept `{name}` is absent, so the values of `{id}` are not checked"
                );
                absent_concept = Some(name);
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
            absent_concept,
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
        Ok(Some(Representation::Text(Box::new(text_format::read(
            self, format,
        )?))))
    }
}

/// The entry for an element that defines something with an agency and a version of its own.
fn entry(version: Version, tag: Tag) -> Option<Entry> {
    let name = tag.name();
    let (agency, default_version, is_maintained) = if version.has_key_families() {
        let agency = if version == Version::V1_0 {
            "agency"
        } else {
            "agencyID"
        };
        (
            agency,
            None,
            ["KeyFamily", "CodeList", "Concept", "Dataflow"].contains(&name),
        )
    } else {
        let is_scheme = SchemeClass::ALL.iter().any(|class| class.scheme == name);
        (
            "agencyID",
            Some(DEFAULT_VERSION),
            is_scheme || MAINTAINED.contains(&name),
        )
    };
    // The same names also serve for references, which have no id.
    let key = Key {
        id: is_maintained.then(|| tag.get("id"))??.to_owned(),
        agency: tag.get(agency).map(str::to_owned),
        version: tag.get("version").or(default_version).map(str::to_owned),
    };
    Some(Entry { key, tag })
}

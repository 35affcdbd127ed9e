//! The header of a message, and what it says of the structures of its data.

use venetian_runtime::internal::xml::Tag;

use crate::read::sdmx::model::{Artefact, Key, Usage, parse_urn};

/// An element of a header or footer, kept whole. Names are local, because providers often get
/// namespaces wrong.
#[derive(Clone, Debug, Default)]
pub(crate) struct Element {
    pub name: String,
    pub attributes: Vec<(String, String)>,
    pub text: String,
    pub children: Vec<Element>,
}

impl Element {
    pub(super) fn new(tag: &Tag) -> Self {
        let attributes = tag
            .attributes()
            .map(|it| (it.local.to_owned(), it.value.to_owned()));
        Self {
            name: tag.local.to_owned(),
            attributes: attributes.collect(),
            ..Self::default()
        }
    }

    pub fn get(&self, name: &str) -> Option<&str> {
        let found = self.attributes.iter().find(|(own, _)| own == name);
        found.map(|(_, value)| value.trim_ascii())
    }

    pub fn all(&self, name: &str) -> impl Iterator<Item = &Self> {
        self.children.iter().filter(move |child| child.name == name)
    }

    /// The text of the first child of this name.
    pub fn field(&self, name: &str) -> Option<&str> {
        self.all(name).next().map(|child| child.text.trim_ascii())
    }

    /// The texts of a status message, joined.
    pub(super) fn status_text(&self) -> String {
        let texts: Vec<_> = self.all("Text").map(|it| it.text.trim_ascii()).collect();
        texts.join(" ")
    }

    /// What a header's `Structure` names.
    pub(super) fn artefact(&self) -> Option<Artefact> {
        let (usage, reference) =
            (self.children.iter()).find_map(|it| Some((Usage::named(&it.name)?, it)))?;
        let Some(ids) = reference.all("Ref").next() else {
            let urn = reference
                .field("URN")
                .unwrap_or(reference.text.trim_ascii());
            return artefact_in(urn);
        };
        let key = Key {
            id: ids.get("id")?.to_owned(),
            agency: ids.get("agencyID").map(str::to_owned),
            version: ids.get("version").map(str::to_owned),
        };
        Some(Artefact { usage, key })
    }
}

/// What a URN names, or the recommended namespace of structure-specific data.
pub(super) fn artefact_in(uri: &str) -> Option<Artefact> {
    let urn = uri.split_once(":ObsLevelDim:").map_or(uri, |(urn, _)| urn);
    let mut formats = [":compact", ":utility", ":cross"].into_iter();
    let urn = formats
        .find_map(|format| urn.strip_suffix(format))
        .unwrap_or(urn);
    let (class, key, _) = parse_urn(urn)?;
    Some(Artefact {
        usage: Usage::named(class)?,
        key,
    })
}

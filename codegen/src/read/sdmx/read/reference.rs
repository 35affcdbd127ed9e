//! References. SDMX 2.1 writes a `Ref` or a `URN` element, and 3.0 the URN or id as text.

use super::{Result, Tag};
use crate::read::sdmx::model::{Key, parse_urn};

/// The version of a scheme or structure that states none.
pub(super) const DEFAULT_VERSION: &str = "1.0";

pub(super) struct Reference {
    pub class: Option<String>,
    /// The scheme or structure.
    pub key: Key,
    /// The item in it, or nothing.
    pub item: String,
}

/// A reference to a whole scheme.
pub(super) fn to_scheme(tag: Tag) -> Result<Reference> {
    read(tag, "id", "version")
}

/// A reference to an item of a scheme.
pub(super) fn to_item(tag: Tag) -> Result<Reference> {
    let mut reference = read(tag, "maintainableParentID", "maintainableParentVersion")?;
    if let Some(ids) = tag.child("Ref")? {
        reference.item = ids.required("id")?.to_owned();
    }
    if reference.item.is_empty() {
        return Err(tag.error(format!(
            "`{}` names a scheme, but no item in it",
            tag.name()
        )));
    }
    Ok(reference)
}

/// The id in a reference to another part of the same structure.
pub(super) fn local(tag: Tag) -> Result<String> {
    match tag.child("Ref")? {
        Some(ids) => Ok(ids.required("id")?.to_owned()),
        None if is_text(tag) => tag.id(tag.text()),
        None => Ok(to_item(tag)?.item),
    }
}

fn is_text(tag: Tag) -> bool {
    tag.children().next().is_none() && !tag.text().is_empty()
}

fn read(tag: Tag, id: &str, version: &str) -> Result<Reference> {
    if let Some(ids) = tag.child("Ref")? {
        return Ok(Reference {
            class: ids.get("class").map(str::to_owned),
            key: Key {
                id: ids.required(id)?.to_owned(),
                agency: Some(ids.required("agencyID")?.to_owned()),
                version: Some(ids.get(version).unwrap_or(DEFAULT_VERSION).to_owned()),
            },
            item: String::new(),
        });
    }
    let Some(urn) = tag.child("URN")?.or(is_text(tag).then_some(tag)) else {
        return Err(tag.error(format!("`{}` needs a `Ref` or a `URN`", tag.name())));
    };
    let text = urn.id(urn.text())?;
    let whole =
        parse_urn(&text).filter(|(_, key, _)| key.agency.is_some() && key.version.is_some());
    let Some((class, key, item)) = whole else {
        return Err(urn.error(format!("{text:?} is not an SDMX URN")).with_help(
            "one looks like `urn:sdmx:org.sdmx.infomodel.codelist.Codelist=ECB:CL_FREQ(1.0)`",
        ));
    };
    Ok(Reference {
        class: Some(class.to_owned()),
        key,
        item: item.to_owned(),
    })
}

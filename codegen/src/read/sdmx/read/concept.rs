//! Finds the concept that a component of a key family refers to.

use std::collections::BTreeMap;

use super::Tag;
use super::library::{Entry, Library};

/// The concepts that fit a component's reference best, in the order of the files. `agency` is the
/// key family's, whose concepts go first if the reference leaves a choice.
pub(super) fn find<'a>(
    library: &Library<'a>,
    component: Tag,
    id: &str,
    agency: Option<&str>,
) -> Vec<Entry<'a>> {
    let namesakes = library.namesakes("Concept", id);
    let ranked = namesakes.filter_map(|it| Some((rank(component, it, agency)?, it)));
    let ranked: Vec<_> = ranked.collect();
    let best = ranked.iter().map(|(rank, _)| *rank).max();
    let fitting = ranked.into_iter().filter(|(rank, _)| Some(*rank) == best);
    fitting.map(|(_, entry)| entry.clone()).collect()
}

/// How well a concept fits, unless it contradicts the reference.
fn rank(component: Tag, concept: &Entry, own: Option<&str>) -> Option<(bool, usize, bool)> {
    let parent = concept.tag.node.parent_element();
    let scheme = parent.filter(|it| it.tag_name().name() == "ConceptScheme");
    let of_scheme = |name| Some(scheme?.attribute(name)?.trim());
    let agency = concept.key.agency.as_deref().or(of_scheme("agencyID"));
    let version = concept.key.version.as_deref();
    let mut matches = 0;
    for (attribute, found) in [
        ("conceptAgency", agency),
        ("conceptVersion", version),
        ("conceptSchemeRef", of_scheme("id")),
        ("conceptSchemeAgency", of_scheme("agencyID")),
        // The standard lacks this one, but Eurostat writes it.
        ("conceptSchemeVersion", of_scheme("version")),
    ] {
        match component.get(attribute).zip(found) {
            Some((wanted, found)) if wanted != found => return None,
            both => matches += usize::from(both.is_some()),
        }
    }
    // Registries give the scheme's version for a concept that has none of its own.
    let versions = component.get("conceptVersion").zip(of_scheme("version"));
    matches += usize::from(version.is_none() && versions.is_some_and(|(a, b)| a == b));
    Some((!is_stub(concept), matches, agency == own))
}

/// Whether the concept's details are in another file.
pub(super) fn is_stub(concept: &Entry) -> bool {
    let flag = (concept.tag).word_in_any_case("isExternalReference", &Tag::BOOLEANS);
    matches!(flag, Ok(Some(true)))
}

/// Whether two concepts state the same representation.
pub(super) fn are_alike(a: &Entry, b: &Entry) -> bool {
    let lists = ["coreRepresentation", "coreRepresentationAgency"];
    lists.iter().all(|it| a.tag.get(it) == b.tag.get(it)) && facets(a.tag) == facets(b.tag)
}

fn facets(concept: Tag<'_>) -> BTreeMap<&str, &str> {
    let formats = concept.all("TextFormat");
    let facets = formats.flat_map(|it| it.node.attributes());
    facets.map(|it| (it.name(), it.value())).collect()
}

//! The names that our dictionary has for codes. An XSD has only the codes themselves.

use std::collections::{BTreeMap, HashMap};
use std::sync::LazyLock;

use super::model::Shape;
use super::problems::Problems;
use super::{toml_form, version};
use crate::graph::{FacetKind, SimpleType};
use crate::input::built_in;
use crate::input::source::Source;

/// By the code set's name without its version, and by code. A code means the same in every
/// version of a set, so the sets that ISO has published since get their names too.
type Names = HashMap<String, BTreeMap<String, String>>;

static NAMES: LazyLock<Names> = LazyLock::new(|| {
    let path = built_in::path("iso20022/dictionary/code-sets.toml");
    let text = String::from_utf8_lossy(built_in::bytes(&path).unwrap_or_default());
    let model = toml_form::read(&Source::new(path, text), &mut Problems::silent());
    let mut names = Names::new();
    for (key, definition) in model.dictionary {
        let Shape::Datatype(datatype) = definition.shape else {
            continue;
        };
        let set = version::unnumbered(definition.xsd_name.as_deref().unwrap_or(&key), false);
        let codes = datatype.codes.into_iter();
        let named = codes.filter_map(|code| code.value.zip(code.name));
        names.entry(set).or_default().extend(named);
    }
    names
});

/// Names the codes of the code set `set` that have no name yet.
pub(super) fn name_codes(set: &str, simple: &mut SimpleType) {
    let Some(names) = NAMES.get(&version::unnumbered(set, false)) else {
        return;
    };
    let facets = simple.facets.iter();
    let codes = facets.filter(|facet| facet.kind == FacetKind::Enumeration);
    let codes = Vec::from_iter(codes.map(|facet| facet.value.text.as_str()));
    for (code, meta) in codes.iter().zip(&mut simple.codes) {
        // In Rust a code also goes by its text, so that must not come to mean another code.
        let is_clear = |name: &&String| {
            let mut others = codes.iter().filter(|other| *other != code);
            others.all(|other| !is_spelt_alike(other, name) && !is_spelt_alike(other, code))
        };
        if meta.logical_name.is_none() {
            meta.logical_name = names.get(*code).filter(is_clear).cloned();
        }
    }
}

fn is_spelt_alike(a: &str, b: &str) -> bool {
    fn letters(text: &str) -> impl Iterator<Item = char> {
        let kept = text.chars().filter(|c| c.is_alphanumeric());
        kept.flat_map(char::to_lowercase)
    }
    letters(a).eq(letters(b))
}

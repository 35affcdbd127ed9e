//! The TOML form of a model. `docs/iso20022.md` describes it.

mod constraint;
mod fields;
mod reader;
mod writer;

pub(crate) use reader::read;
pub(crate) use writer::write;

use crate::graph::FacetKind;

/// A facet's key: its XSD name in the style of the other keys.
fn facet_key(facet: FacetKind) -> String {
    heck::ToKebabCase::to_kebab_case(facet.name())
}

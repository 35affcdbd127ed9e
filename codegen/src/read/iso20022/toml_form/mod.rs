//! The TOML form of a model. `docs/iso20022.md` describes it.

mod constraint;
mod excerpt;
mod fields;
mod reader;
mod writer;

pub(crate) use excerpt::Excerpt;
pub(crate) use reader::read;
pub(crate) use writer::write;

use crate::graph::FacetKind;

/// A facet's key: its XSD name in the style of the other keys.
fn facet_key(facet: FacetKind) -> &'static str {
    match facet {
        FacetKind::Pattern | FacetKind::Length | FacetKind::Enumeration => facet.name(),
        FacetKind::FractionDigits => "fraction-digits",
        FacetKind::TotalDigits => "total-digits",
        FacetKind::MinInclusive => "min-inclusive",
        FacetKind::MinExclusive => "min-exclusive",
        FacetKind::MaxInclusive => "max-inclusive",
        FacetKind::MaxExclusive => "max-exclusive",
        FacetKind::MinLength => "min-length",
        FacetKind::MaxLength => "max-length",
        FacetKind::WhiteSpace => "white-space",
    }
}

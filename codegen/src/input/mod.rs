//! Turns files and zips into text and trees, within limits, and says where a fault lies.

pub(crate) mod archive;
pub(crate) mod built_in;
pub(crate) mod catalog;
pub(crate) mod decode;
pub(crate) mod diagnostic;
pub(crate) mod files;
mod limits;
pub(crate) mod location;
mod markup;
pub(crate) mod paths;
pub(crate) mod source;
mod spelling;
#[cfg_attr(
    not(feature = "cli"),
    allow(dead_code, reason = "only the index takes one")
)]
pub(crate) mod survey;
pub(crate) mod toml_node;
mod xml;

pub(crate) use files::{ReadFile, has_extension, normalize, read_source, read_source_with};
#[cfg(feature = "cli")]
pub(crate) use limits::Limit;
pub use limits::SchemaLimits;
pub(crate) use limits::past_limit;
pub(crate) use xml::{parse_xml, parse_xml_with};

//! Emits Rust bindings.
//!
//! [`layout`] decides which module holds what, [`lower`] turns the graph into a [`model`] of
//! Rust items, [`naming`] names them, and [`emit`] prints that model and the schema's tables.

pub mod api;
mod boxing;
mod breaks;
mod emit;
mod exports;
mod externs;
mod files;
mod given;
mod identifier;
mod layout;
mod lower;
mod model;
mod modules;
mod naming;
mod nesting;
mod package;
mod prelude;
mod selection;
mod sharing;
mod signature;

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use api::Api;
pub use breaks::{Break, Breaks, Content, Extent, Holder};
pub use files::Bindings;
pub use package::package;

/// What the user can choose about one graph's bindings.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    /// Local or `{namespace}local` names of the roots. Empty means everything.
    pub roots: Vec<String>,
    /// From `Type`, `Type/element`, `Type/@attribute`, `Type/code` or `{namespace}` to a Rust name.
    pub renames: BTreeMap<String, String>,
    /// Paths of further derive macros.
    pub derives: Vec<String>,
    pub serde: Switch,
    pub builders: Switch,
    /// From a namespace to the path of the module that has its types already.
    pub externs: BTreeMap<String, String>,
    /// The API of the last run, whose names this one keeps.
    pub earlier: Arc<Api>,
    /// The folder from which the files' paths are put in order: that of the configuration.
    pub base: Option<PathBuf>,
}

/// When the types have an optional part: serde's traits, or builders.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Switch {
    #[default]
    Off,
    Always,
    /// Under the cargo feature of that name, in the crate that holds them.
    Feature,
}

impl Switch {
    /// Follows the user's wish. Without one, a crate has the feature and a module has nothing.
    pub fn new(wish: Option<bool>, is_crate: bool) -> Self {
        match (wish, is_crate) {
            (None | Some(true), true) => Self::Feature,
            (Some(true), false) => Self::Always,
            _ => Self::Off,
        }
    }
}

/// A generated file, with a path relative to the output folder.
#[derive(Clone, Debug)]
pub struct File {
    pub path: PathBuf,
    pub text: String,
}

/// Where a generated crate finds `venetian-runtime`.
#[derive(Clone, Debug)]
pub enum Runtime {
    /// As Cargo.toml is to state it: absolute, or relative to the generated crate.
    Path(String),
    Git(String),
}

/// A whole crate.
pub struct Package<'a> {
    pub name: String,
    pub description: String,
    pub runtime: Runtime,
    /// Whether to write `examples/roundtrip.rs`.
    pub example: bool,
    pub modules: Vec<Module<'a>>,
}

/// The bindings of one graph within a crate.
pub struct Module<'a> {
    /// `None` puts them at the crate's root.
    pub name: Option<String>,
    pub doc: String,
    pub feature: Option<String>,
    pub bindings: Bindings<'a>,
}

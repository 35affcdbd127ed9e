//! Picks among the schemas that the crate carries.

use std::path::PathBuf;

use super::{Kind, Loader, Schema};
use crate::Error;
use crate::input::built_in;
use crate::input::files::Files;
use crate::input::survey::Survey;
use crate::read::iso20022::NAMESPACE_START;

impl Loader {
    /// Loads a schema that Venetian carries, with its rules. `name` is its namespace or, for
    /// ISO 20022, its message id. Of two versions that share a namespace, the newer is meant.
    ///
    /// ```
    /// let statement = venetian::Loader::new().load_built_in("camt.053.001.08")?;
    /// assert_eq!(statement.roots().count(), 1);
    /// # Ok::<(), venetian::Error>(())
    /// ```
    pub fn load_built_in(&self, name: &str) -> Result<Schema, Error> {
        let Some(source) = self.built_in_source(name) else {
            let ids = Vec::from_iter(message_ids()).join(", ");
            return Err(Error::Usage(format!(
                "no built-in schema has the namespace or message id `{name}`; the messages are {ids}"
            )));
        };
        let mut schema = self.load([&source])?;
        schema.files.insert(0, source);
        Ok(schema)
    }

    /// The built-in file for a namespace or message id, which any loader takes as a source.
    pub(crate) fn built_in_source(&self, name: &str) -> Option<PathBuf> {
        model(name.strip_prefix(NAMESPACE_START).unwrap_or(name)).or_else(|| {
            let mut files = Files::on_disk(&self.limits);
            let mut schemas = built_in::list(&built_in::path(""))?;
            schemas.retain(|path| Kind::of(path) == Some(Kind::Xsd));
            let tops = Survey::take(schemas, &mut files, self.limits).tops(name, &mut files);
            tops.into_iter().max_by_key(|path| built_in::version(path))
        })
    }
}

/// The ids of the built-in messages. Each has a model that is named after it.
pub(super) fn message_ids() -> impl Iterator<Item = &'static str> {
    let stems = built_in::names_below("iso20022").filter_map(|name| name.strip_suffix(".toml"));
    stems.filter(|stem| !stem.contains('/') && !stem.ends_with(".rules"))
}

pub(super) fn model(id: &str) -> Option<PathBuf> {
    let is_known = message_ids().any(|known| known == id);
    is_known.then(|| built_in::path(&format!("iso20022/{id}.toml")))
}

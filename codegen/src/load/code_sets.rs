//! Loads ISO 20022's external code sets.

use std::path::Path;

use crate::input::files::{Files, has_extension};
use crate::read::rules::code_sets;
use crate::{CodeSets, Error, Loader};

impl Loader {
    /// Loads ISO 20022's external code sets for [`Options::codes`](crate::Options::codes), from
    /// the XSD or the JSON file that ISO publishes, or from a zip or folder that holds one.
    pub fn code_sets(&self, path: impl AsRef<Path>) -> Result<CodeSets, Error> {
        let (path, mut files) = (path.as_ref(), Files::on_disk(&self.limits));
        let file = match files.list(path)? {
            None => path.to_owned(),
            Some(mut members) => {
                members.retain(|it| has_extension(it, "xsd") || has_extension(it, "json"));
                // Two editions must not be mixed, but one may come in both forms.
                members.dedup_by_key(|member| member.with_extension(""));
                let [only] = <[_; 1]>::try_from(members).map_err(|members| {
                    let (path, count) = (path.display(), members.len());
                    Error::Usage(format!("{path} holds {count} .xsd or .json files, not one"))
                })?;
                only
            }
        };
        let sets = code_sets::read(&files.read_json_or_xml(&file)?, &self.limits)?;
        Ok(sets.into_iter().collect())
    }
}

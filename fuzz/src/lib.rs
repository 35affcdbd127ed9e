//! What the fuzz targets share.

mod conversion;
mod mutate;

pub use conversion::convert;
pub use mutate::{mutate, parts};
use venetian::{Loader, Options, Schema};

/// A path from the root of the repository.
pub fn in_repository(path: &str) -> String {
    format!("{}/../{path}", env!("CARGO_MANIFEST_DIR"))
}

/// Splits a text into files at lines such as `-- b.xsd`. What comes first is named `first`.
pub fn files<'a>(text: &'a str, first: &'a str) -> Vec<(&'a str, &'a str)> {
    let mut parts = text.split("\n-- ");
    let mut files = Vec::from_iter(parts.next().map(|text| (first, text)));
    files.extend(parts.filter_map(|part| part.split_once('\n')));
    files
}

/// Loads files and renders whatever is said about them.
pub fn load(files: &[(&str, impl AsRef<str>)]) -> Option<Schema> {
    let loaded = Loader::new().load_texts(files.iter().map(|(name, text)| (name, text)));
    let said = match &loaded {
        Ok(schema) => schema.warnings().iter().map(ToString::to_string).collect(),
        Err(error) => error.to_string(),
    };
    assert!(!said.contains('\u{1b}'), "an escape reaches the terminal");
    loaded.ok()
}

/// Does with a schema all that needs no files.
pub fn exercise(schema: &Schema) {
    schema.outline();
    schema.rules();
    for root in schema.roots().take(2) {
        if let Ok(document) = schema.sample(root, 0) {
            validate(schema, &document);
        }
    }
    let diff = schema.diff(schema);
    assert!(diff.changes.is_empty(), "it differs from itself:\n{diff}");
}

/// Validates with the rules, and renders the report.
pub fn validate(schema: &Schema, document: &str) -> String {
    let report = schema.validate_with(document.as_bytes(), &Options::new().rules(true));
    report.expect("memory can be read").to_string()
}

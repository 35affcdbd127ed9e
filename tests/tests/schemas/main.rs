//! Loading XSDs: what is legal, what is not, where files are found, and the limits.

mod ambiguity;
mod cases;
mod catalogs;
#[path = "../common/mod.rs"]
mod common;
mod counting;
mod identities;
mod limits;
mod long_documents;
mod published;
mod sources;

use venetian::{Diagnostic, Error, Loader, Schema, Severity};

/// A schema for `urn:a` whose body starts on line 2.
fn schema(body: &str) -> String {
    schema_for("urn:a", body)
}

fn schema_for(namespace: &str, body: &str) -> String {
    format!(
        "<xs:schema xmlns:xs='http://www.w3.org/2001/XMLSchema' xmlns='{namespace}' \
         targetNamespace='{namespace}'>\n{body}</xs:schema>"
    )
}

fn load(body: &str) -> Result<Schema, Error> {
    Loader::new().load_texts([("a.xsd", schema(body))])
}

/// The errors of a load; none if it went well.
fn errors(result: Result<Schema, Error>) -> Vec<Diagnostic> {
    match result {
        Ok(_) => Vec::new(),
        Err(Error::Invalid(mut diagnostics)) => {
            diagnostics.retain(|diagnostic| diagnostic.severity() == Severity::Error);
            diagnostics
        }
        Err(error) => panic!("{error}"),
    }
}

fn messages(result: Result<Schema, Error>) -> Vec<String> {
    errors(result)
        .iter()
        .map(|error| error.message().to_owned())
        .collect()
}

fn accepts(schema: &Schema, document: &str) -> bool {
    schema.validate(document.as_bytes()).unwrap().is_valid()
}

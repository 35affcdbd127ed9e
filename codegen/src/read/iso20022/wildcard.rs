//! The namespaces and processing of an external schema or a user-defined type, as words.

use crate::Diagnostic;
use crate::graph::{NamespaceConstraint, ProcessContents, Wildcard};

/// Reads what `xs:any` would have in its attributes. The defaults are the metamodel's.
pub(super) fn parse(
    namespace: Option<&str>,
    process: Option<&str>,
) -> Result<Wildcard, Diagnostic> {
    let process = match process.map(str::to_lowercase).as_deref() {
        None | Some("lax") => ProcessContents::Lax,
        Some("skip") => ProcessContents::Skip,
        Some("strict") => ProcessContents::Strict,
        Some(other) => {
            let text = format!("contents are processed `lax`, `skip` or `strict`, not {other:?}");
            return Err(Diagnostic::error(text));
        }
    };
    let words: Vec<_> = namespace.unwrap_or("##any").split_whitespace().collect();
    let is_misplaced =
        |word: &&&str| word.starts_with("##") && !["##local", "##targetNamespace"].contains(word);
    let namespaces = match (words.as_slice(), words.iter().find(is_misplaced)) {
        ([], _) => return Err(Diagnostic::error("the list of namespaces is empty")),
        (["##any"], _) => NamespaceConstraint::Any,
        (["##other"], _) => NamespaceConstraint::Other(String::new()),
        (_, Some(word)) => {
            let text = format!(
                "the namespace is `##any`, `##other` or a list of URIs, which cannot hold {word:?}"
            );
            return Err(Diagnostic::error(text));
        }
        (uris, None) => {
            NamespaceConstraint::Only(uris.iter().map(|uri| (*uri).to_owned()).collect())
        }
    };
    Ok(Wildcard {
        namespaces,
        process,
    })
}

/// What [`parse`] reads.
pub(super) fn words(wildcard: &Wildcard) -> (String, &'static str) {
    let namespaces = match &wildcard.namespaces {
        NamespaceConstraint::Any => "##any".to_owned(),
        NamespaceConstraint::Other(_) => "##other".to_owned(),
        NamespaceConstraint::Only(uris) => {
            Vec::from_iter(uris.iter().map(String::as_str)).join(" ")
        }
    };
    (namespaces, crate::graph::process_contents(wildcard.process))
}

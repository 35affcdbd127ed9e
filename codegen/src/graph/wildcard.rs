//! How XSD spells the parts of a wildcard. ISO 20022 models use the same words.

use super::ProcessContents;

/// The value of `processContents`.
pub(crate) fn process_contents(process: ProcessContents) -> &'static str {
    match process {
        ProcessContents::Skip => "skip",
        ProcessContents::Lax => "lax",
        ProcessContents::Strict => "strict",
    }
}

/// How the `namespace` of a wildcard lists a URI.
pub(crate) fn namespace_word<'a>(uri: &'a str, target: &str) -> &'a str {
    match uri {
        "" => "##local",
        own if own == target => "##targetNamespace",
        other => other,
    }
}

//! Parses a schema, model or catalog, within limits.

use std::path::Path;
use std::sync::Arc;

use roxmltree::{Document, Error, TextPos};
use venetian_runtime::internal::xml::{InlineError, InlineFault, inline_doctype};

use super::{SchemaLimits, markup, past_limit};
use crate::Diagnostic;
use crate::input::source::{Source, Span};

const TRUNCATED: &str = "the file is truncated: it ends before its root element does";

/// The source of an XML text, in the plain form that roxmltree reads rightly: without a DOCTYPE,
/// whose entities and defaults are written out, and with a space after `<?xml`.
pub(super) fn prepare(
    path: &Path,
    mut text: String,
    limits: &SchemaLimits,
) -> Result<Arc<Source>, Diagnostic> {
    if text.contains('\r') {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    if text.starts_with("<?xml\n") || text.starts_with("<?xml\t") {
        text.insert("<?xml".len(), ' ');
    }
    if is_html(&text) {
        return Ok(Source::new(path, text));
    }
    let limit = limits.entity_expansion;
    let InlineError { at, fault } = match inline_doctype(&text, limit) {
        Ok(inlined) => return Ok(Source::new(path, inlined.unwrap_or(text))),
        Err(error) => error,
    };
    let error = match fault {
        InlineFault::Truncated => Diagnostic::error(TRUNCATED),
        InlineFault::Malformed(cause) => Diagnostic::error(format!("not well-formed XML: {cause}")),
        InlineFault::Unsupported(message) => Diagnostic::error(message),
        InlineFault::PastLimit => {
            let message = format!("entities expand past the limit of {limit} bytes");
            past_limit("entity-expansion", message)
        }
    };
    let at = at.min(text.trim_end().len());
    Err(error.at(Source::new(path, text).span(at..at)))
}

/// Parses within the default limits. No external entity or DTD is read.
pub(crate) fn parse_xml(source: &Arc<Source>) -> Result<Document<'_>, Diagnostic> {
    parse_xml_with(source, &SchemaLimits::default())
}

pub(crate) fn parse_xml_with<'s>(
    source: &'s Arc<Source>,
    limits: &SchemaLimits,
) -> Result<Document<'s>, Diagnostic> {
    let text = source.text.as_str();
    if text.trim().is_empty() {
        return Err(Diagnostic::error("the file is empty").at(source.span(0..0)));
    }
    if is_html(text) {
        let error = Diagnostic::error("the file is an HTML page, not XML");
        let help = "a failed download often saves an error page; fetch the file again";
        return Err(error.at(source.span(0..0)).with_help(help));
    }
    markup::check(source, limits)?;
    Document::parse(text).map_err(|error| explain(source, &error))
}

fn is_html(text: &str) -> bool {
    markup::tags(text).next().is_some_and(|(_, first)| {
        let name = first.split([' ', '\t', '\r', '\n', '>']).next();
        let name = name.unwrap_or_default().to_ascii_lowercase();
        matches!(&*name, "html" | "head" | "title" | "meta" | "body")
    })
}

fn explain(source: &Arc<Source>, error: &Error) -> Diagnostic {
    let text = source.text.trim_end();
    let span = span_at(source, error.pos());
    let cut_short = match error {
        Error::UnexpectedEndOfStream | Error::UnclosedRootNode => true,
        _ => span.range.start >= text.len(),
    };
    if !text.trim_start().starts_with('<') {
        let message = "the file is not XML: it does not start with `<`";
        return Diagnostic::error(message).at(source.span(0..0));
    }
    if cut_short {
        return Diagnostic::error(TRUNCATED).at(source.span(text.len()..text.len()));
    }
    let cause = error
        .to_string()
        .replace(&format!(" at {}", error.pos()), "");
    Diagnostic::error(format!("not well-formed XML: {cause}")).at(span)
}

fn span_at(source: &Arc<Source>, position: TextPos) -> Span {
    let lines = source.text.split_inclusive('\n');
    let start: usize = lines
        .take((position.row as usize).saturating_sub(1))
        .map(str::len)
        .sum();
    let mut columns = source.text[start..].char_indices();
    let column = columns.nth((position.col as usize).saturating_sub(1));
    let at = column.map_or(source.text.len(), |(offset, _)| start + offset);
    source.span(at..at)
}

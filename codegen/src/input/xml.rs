//! Parses a schema, model or catalog, within limits.

use std::sync::Arc;

use roxmltree::{Document, Error, ParsingOptions, TextPos};

use super::{SchemaLimits, doctype, markup, past_limit};
use crate::Diagnostic;
use crate::input::source::{Source, Span};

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
    let limit = limits.entity_expansion;
    if doctype::entities_exceed(text, limit) {
        let message = format!("entities expand past the limit of {limit} bytes");
        return Err(past_limit("entity-expansion", message).at(source.span(0..0)));
    }
    let options = ParsingOptions {
        allow_dtd: true,
        ..ParsingOptions::default()
    };
    let document =
        Document::parse_with_options(text, options).map_err(|error| explain(source, &error))?;
    check_nesting(source, &document, limits.nesting)?;
    if let Some((node, name)) = doctype::defaulted(&document) {
        let start = node.range().start;
        let error = Diagnostic::error(format!(
            "the attribute `{name}` is left to a default in the DOCTYPE, which is not applied"
        ));
        return Err(error
            .at(source.span(start..start + 1))
            .with_help("write the attribute out"));
    }
    Ok(document)
}

fn is_html(text: &str) -> bool {
    markup::tags(text).next().is_some_and(|(_, first)| {
        let name = first.split([' ', '\t', '\r', '\n', '>']).next();
        let name = name.unwrap_or_default().to_ascii_lowercase();
        matches!(&*name, "html" | "head" | "title" | "meta" | "body")
    })
}

/// Entities can nest elements deeper than the text shows.
fn check_nesting(
    source: &Arc<Source>,
    document: &Document,
    limit: usize,
) -> Result<(), Diagnostic> {
    let mut open = Vec::new();
    for node in document.descendants().filter(roxmltree::Node::is_element) {
        let parent = node.parent().map(|parent| parent.id());
        while open.last().is_some_and(|last| Some(*last) != parent) {
            open.pop();
        }
        open.push(node.id());
        if open.len() > limit {
            return Err(markup::too_deep(source, node.range().start, limit));
        }
    }
    Ok(())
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
        let message = "the file is truncated: it ends before its root element does";
        return Diagnostic::error(message).at(source.span(text.len()..text.len()));
    }
    let cause = error
        .to_string()
        .replace(&format!(" at {}", error.pos()), "");
    let diagnostic = Diagnostic::error(format!("not well-formed XML: {cause}")).at(span);
    match error {
        Error::UnknownEntityReference(..) => {
            diagnostic.with_help("external entities and DTDs are never read")
        }
        _ => diagnostic,
    }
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

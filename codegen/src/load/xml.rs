//! Parses a schema, model or catalog, within limits.

use std::sync::Arc;

use roxmltree::{Document, Error, ParsingOptions, TextPos};

use super::{SchemaLimits, doctype};
use crate::Diagnostic;
use crate::source::{Source, Span};

/// Parses within the default limits. No external entity or DTD is read.
pub(crate) fn parse_xml(source: &Arc<Source>) -> Result<Document<'_>, Diagnostic> {
    parse_xml_with(source, &SchemaLimits::default())
}

pub(crate) fn parse_xml_with<'s>(
    source: &'s Arc<Source>,
    limits: &SchemaLimits,
) -> Result<Document<'s>, Diagnostic> {
    let text = source.text.as_str();
    let refuse = |message: String| Err(Diagnostic::error(message).at(source.span(0..0)));
    if text.trim().is_empty() {
        return refuse("the file is empty".into());
    }
    if is_html(text) {
        let error = Diagnostic::error("the file is an HTML page, not XML");
        let help = "a failed download often saves an error page; fetch the file again";
        return Err(error.at(source.span(0..0)).with_help(help));
    }
    if text.len() > limits.tags && text.bytes().filter(|byte| *byte == b'<').count() > limits.tags {
        let limit = limits.tags;
        return refuse(format!("the file has more than the limit of {limit} tags"));
    }
    if let Some(at) = crowded_tag(text, limits.attributes) {
        let message = format!(
            "the tag has more than the limit of {} attributes",
            limits.attributes
        );
        return Err(Diagnostic::error(message).at(source.span(at..at + 1)));
    }
    if doctype::entity_expansion(text) > limits.entity_expansion {
        let limit = limits.entity_expansion;
        return refuse(format!("entities expand past the limit of {limit} bytes"));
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
    let mut rest = text.trim_start();
    if rest.starts_with("<?xml") {
        rest = rest
            .split_once("?>")
            .map_or("", |(_, rest)| rest.trim_start());
    }
    ["<!doctype html", "<html>", "<html "].iter().any(|start| {
        rest.get(..start.len())
            .is_some_and(|found| found.eq_ignore_ascii_case(start))
    })
}

/// Where a tag with too many attributes starts. roxmltree compares each with all the others.
fn crowded_tag(text: &str, limit: usize) -> Option<usize> {
    let mut start = 0;
    for markup in text.split('<') {
        if markup.len() > limit && !markup.starts_with(['!', '?']) {
            let inside = doctype::unquoted(markup).take_while(|(_, byte)| *byte != b'>');
            if inside.filter(|(_, byte)| *byte == b'=').count() > limit {
                return Some(start.max(1) - 1);
            }
        }
        start += markup.len() + 1;
    }
    None
}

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
            let start = node.range().start;
            let message = format!("elements nest deeper than the limit of {limit}");
            return Err(Diagnostic::error(message).at(source.span(start..start + 1)));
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

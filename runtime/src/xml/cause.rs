//! Looks behind a fatal error for its likeliest cause.

use super::open::Open;
use super::prolog::{HTML, Prolog};
use super::window::Window;
use crate::{Code, Violation};

/// Rewords a violation at which the tokenizer has stopped, where the context says more.
pub(super) fn explain(violation: &mut Violation, window: &Window, open: &Open, prolog: &Prolog) {
    if violation.code == Code::Truncated
        && let Some(what) = unclosed_markup(window.rest(), open)
    {
        violation.code = Code::Malformed;
        violation.message =
            format!("{what} is never closed, and takes in the rest of the document");
        violation.position = Some(window.position());
    }
    if prolog.is_html && violation.code != Code::Limit {
        violation.message = format!("{HTML} ({})", violation.message);
    }
}

/// The markup that `rest` starts with, if it runs on to what is plainly the document's last tag.
/// Such a file has not been cut short.
fn unclosed_markup(rest: &str, open: &Open) -> Option<&'static str> {
    let (_, last) = rest.trim_ascii_end().strip_suffix('>')?.rsplit_once('<')?;
    let is_last_tag = match (open.outermost(), last.strip_prefix('/')) {
        (Some(root), name) => name.is_some_and(|name| name.trim_ascii_end().as_bytes() == root),
        (None, name) => name.is_some() || last.ends_with('/'),
    };
    let kinds = [
        ("<!--", "this comment"),
        ("<?", "this processing instruction"),
        ("<![CDATA[", "this CDATA section"),
        ("<!DOCTYPE", "this DOCTYPE, or a quote or comment in it,"),
        ("<", "a quote in this tag"),
    ];
    let (_, what) = kinds
        .into_iter()
        .find(|(start, _)| rest.starts_with(start))?;
    is_last_tag.then_some(what)
}

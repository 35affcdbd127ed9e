//! Errors and warnings about schemas, models and configuration.

use std::fmt;
use std::io;
use std::ops::Range;
use std::path::{Path, PathBuf};

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use venetian_runtime::internal::{Printable, shortened};

use crate::input::source::Span;
use crate::{Position, Severity};

/// Why a job could not be done.
#[derive(thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A schema, model or configuration is wrong. At least one diagnostic is an error.
    #[error("{}", .0.iter().map(Diagnostic::to_string).collect::<Vec<_>>().join("\n\n"))]
    Invalid(Vec<Diagnostic>),
    /// A file could not be read or written.
    #[error("{}: {source}", path.display())]
    Io {
        /// The file.
        path: PathBuf,
        /// What the system said.
        source: io::Error,
    },
    /// The request does not fit the input, as when it names a root that the schema lacks.
    #[error("{0}")]
    Usage(String),
}

impl Error {
    /// For `map_err` on an operation on `path`.
    pub(crate) fn io(path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |source| Self::Io {
            path: path.to_owned(),
            source,
        }
    }
}

/// The same as `Display`, because this is what a failing `main` or `unwrap` prints.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Invalid(vec![diagnostic])
    }
}

/// An error or warning, which displays with an excerpt of its source.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    severity: Severity,
    message: String,
    span: Option<Span>,
    help: Option<String>,
}

impl Diagnostic {
    pub(crate) fn error(message: impl Into<String>) -> Self {
        Self {
            severity: Severity::Error,
            message: message.into(),
            span: None,
            help: None,
        }
    }

    pub(crate) fn warning(message: impl Into<String>) -> Self {
        Self {
            severity: Severity::Warning,
            ..Self::error(message)
        }
    }

    pub(crate) fn at(mut self, span: impl Into<Option<Span>>) -> Self {
        self.span = span.into();
        self
    }

    pub(crate) fn with_help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }

    /// Adds "did you mean" if one of the candidates is close to `name`.
    pub(crate) fn suggest<'a>(
        self,
        name: &str,
        candidates: impl IntoIterator<Item = &'a str>,
    ) -> Self {
        let lower = name.to_lowercase();
        let closest = candidates
            .into_iter()
            .filter(|candidate| candidate.len().abs_diff(name.len()) <= 8 && name.len() < 256)
            .map(|candidate| {
                (
                    strsim::osa_distance(&lower, &candidate.to_lowercase()),
                    candidate,
                )
            })
            .filter(|(distance, _)| *distance <= name.len().div_ceil(3))
            .min();
        match closest {
            Some((_, candidate)) => self.with_help(format!("did you mean `{candidate}`?")),
            None => self,
        }
    }

    /// Whether it is an error or a warning.
    pub fn severity(&self) -> Severity {
        self.severity
    }

    pub(crate) fn span(&self) -> Option<&Span> {
        self.span.as_ref()
    }

    /// What is wrong.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// What to do about it.
    pub fn help(&self) -> Option<&str> {
        self.help.as_deref()
    }

    /// The file that it is about.
    pub fn path(&self) -> Option<&Path> {
        self.span.as_ref().map(|span| span.source.path.as_path())
    }

    /// Where in that file.
    pub fn position(&self) -> Option<Position> {
        self.span.as_ref().map(Span::position)
    }

    /// The text for a terminal, with or without colour.
    pub(crate) fn render(&self, colour: bool) -> String {
        let level = match self.severity {
            Severity::Warning => Level::WARNING,
            _ => Level::ERROR,
        };
        let mut group = Group::with_title(level.primary_title(shown(&self.message)));
        let mut places = None;
        if let Some(span) = &self.span {
            let Position { line, column } = span.position();
            let path = shown(&span.source.path.to_string_lossy());
            let (text, range) = excerpt(span);
            let in_excerpt = text[..range.start].chars().count() + 1;
            places = Some([in_excerpt as u64, column].map(|at| format!("{path}:{line}:{at}\n")));
            let snippet = Snippet::source(text).path(path).line_start(line as usize);
            group = group.element(snippet.annotation(AnnotationKind::Primary.span(range)));
        }
        if let Some(help) = &self.help {
            group = group.element(Level::HELP.message(shown(help)));
        }
        let renderer = if colour {
            Renderer::styled()
        } else {
            Renderer::plain()
        };
        let text = renderer.term_width(4 * CONTEXT + 40).render(&[group]);
        match places {
            // The renderer counts columns in the excerpt, which may be cut or escaped.
            Some([counted, actual]) => text.replacen(&counted, &actual, 1),
            None => text,
        }
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(false))
    }
}

/// How many characters of a long line are shown on either side of the marked part.
const CONTEXT: usize = 60;

/// Outside text as one line of a sensible length.
fn shown(text: &str) -> String {
    Printable(&shortened(text, 2000)).to_string()
}

/// The first line of a span, shortened around it, and the span's place in that.
fn excerpt(span: &Span) -> (String, Range<usize>) {
    let text = &span.source.text;
    let (before, rest) = text
        .split_at_checked(span.range.start)
        .unwrap_or((text, ""));
    let before = before.rsplit('\n').next().unwrap_or_default();
    let rest = rest.lines().next().unwrap_or_default();
    let (marked, after) = rest
        .split_at_checked(span.range.len())
        .unwrap_or((rest, ""));
    let clean = |part: &str| Printable(&part.replace('\t', "    ")).to_string();
    let mut line = match before.char_indices().nth_back(CONTEXT) {
        Some((cut, _)) if cut > 0 => format!("…{}", clean(&before[cut..])),
        _ => clean(before),
    };
    let mut marks = line.len()..line.len();
    for (index, (part, most)) in [(marked, 2 * CONTEXT), (after, CONTEXT)]
        .into_iter()
        .enumerate()
    {
        let cut = part.char_indices().nth(most).map(|(cut, _)| cut);
        line += &clean(&part[..cut.unwrap_or(part.len())]);
        if index == 0 {
            marks.end = line.len();
        }
        if cut.is_some() {
            line.push('…');
            break;
        }
    }
    (line, marks)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::input::source::Source;

    fn rendered(text: &str, marked: &str) -> String {
        let start = text.find(marked).unwrap();
        let span = Source::new("a.xsd", text).span(start..start + marked.len());
        Diagnostic::error("unknown type")
            .at(span)
            .suggest("Amont", ["Amount"])
            .to_string()
    }

    #[test]
    fn shows_the_place_and_its_line() {
        let expected = "\
error: unknown type
 --> a.xsd:2:11
  |
2 |     <é type='Amont'/>
  |              ^^^^^
  |
  = help: did you mean `Amount`?";
        assert_eq!(
            rendered("<s>\n\t<é type='Amont'/>\n</s>", "Amont"),
            expected
        );
    }

    #[test]
    fn long_lines_and_control_characters_are_tamed() {
        let padding = "é".repeat(100_000);
        let text = rendered(
            &format!("{padding}\u{1b}[2JAmont\u{202e}{padding}"),
            "Amont",
        );
        assert!(
            text.contains("a.xsd:1:100005") && text.len() < 1000,
            "{text}"
        );
        assert!(text.contains("\\u{1b}[2JAmont\\u{202e}"), "{text}");
    }

    #[test]
    fn any_range_renders() {
        let source = Source::new("a", "é\n\nb\r\n");
        for (start, end) in (0..10).flat_map(|start| (0..10).map(move |end| (start, end))) {
            let text = Diagnostic::warning("w")
                .at(source.span(start..end))
                .to_string();
            assert!(text.starts_with("warning: w"), "{text}");
        }
    }
}

//! What can be wrong with a document.

use std::borrow::Cow;
use std::fmt;

/// A place in a document. Both numbers start at 1, and columns count characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Position {
    /// The line.
    pub line: u64,
    /// The column.
    pub column: u64,
}

/// How much a violation matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Severity {
    /// Worth a look, but no failure.
    Warning,
    /// A failure.
    Error,
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Warning => "warning",
            Self::Error => "error",
        })
    }
}

macro_rules! codes {
    ($($(#[$doc:meta])* $variant:ident = $text:literal,)*) => {
        /// The kind of a violation. Its text never changes between releases.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum Code {
            $($(#[$doc])* $variant,)*
        }

        impl Code {
            /// The stable text of the code, such as `missing-element`.
            pub fn as_str(self) -> &'static str {
                match self {
                    $(Self::$variant => $text,)*
                }
            }
        }
    };
}

codes! {
    /// The bytes are not text in the document's encoding.
    Encoding = "encoding",
    /// The text is not well-formed XML.
    Malformed = "malformed",
    /// The document ends early or is empty.
    Truncated = "truncated",
    /// The document is past one of the [`Limits`](crate::Limits).
    Limit = "limit",
    /// The root, or an element under a strict wildcard, has no declaration.
    UndeclaredElement = "undeclared-element",
    /// An element is unknown here, out of order or in the wrong namespace.
    UnexpectedElement = "unexpected-element",
    /// A required element is absent.
    MissingElement = "missing-element",
    /// An element occurs more often than allowed.
    TooMany = "too-many",
    /// Text stands where none is allowed.
    UnexpectedText = "unexpected-text",
    /// An attribute is not allowed here.
    UnexpectedAttribute = "unexpected-attribute",
    /// A required attribute is absent.
    MissingAttribute = "missing-attribute",
    /// An element or its type is abstract.
    Abstract = "abstract",
    /// `xsi:type` names an unknown type or one that may not stand here.
    XsiType = "xsi-type",
    /// `xsi:nil` is not allowed, or a nil element has content.
    XsiNil = "xsi-nil",
    /// A value is not of its built-in type, or of any member of its union.
    Datatype = "datatype",
    /// A value does not match a pattern.
    Pattern = "pattern",
    /// A value is not one of the listed codes.
    Enumeration = "enumeration",
    /// A value is too short or too long.
    Length = "length",
    /// A value is too small or too large.
    Range = "range",
    /// A number has too many digits.
    Digits = "digits",
    /// A value differs from the fixed one.
    Fixed = "fixed",
    /// An `ID`, or a value under `xs:unique` or `xs:key`, is repeated.
    Duplicate = "duplicate",
    /// An `IDREF` or `xs:keyref` refers to nothing.
    DanglingReference = "dangling-reference",
    /// A field of an identity constraint is absent, repeated or not a simple value.
    KeyField = "key-field",
    /// A value would not come back the same from XML or from the Rust type asked for.
    Unrepresentable = "unrepresentable",
    /// The tables of generated bindings state something that XSD does not allow.
    IllegalSchema = "illegal-schema",
    /// The target of a conversion has no place for something.
    NoPlace = "no-place",
    /// A conversion has used a move. The message says which, and how often.
    Moved = "moved",
    /// A rule beyond the schema is broken.
    Rule = "rule",
    /// SDMX data does not fit its structure or its header.
    Structure = "structure",
    /// SDMX data lies outside a constraint that it claims to meet.
    Constraint = "constraint",
    /// Something could not be checked, so the verdict does not cover it.
    Unchecked = "unchecked",
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}

/// One thing that is wrong with a document.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Violation {
    /// The kind of violation.
    pub code: Code,
    /// Whether it is a failure.
    pub severity: Severity,
    /// Where it is in the input; `None` for a value in memory.
    pub position: Option<Position>,
    /// The element or attribute, such as `/Document/Stmt/Ntry[3]/Amt/@Ccy`.
    /// An element has an index if it may repeat, or does.
    pub path: String,
    /// The whole complaint, as a sentence.
    pub message: String,
    /// What was found, shortened if long.
    pub found: Option<String>,
    /// What would have been right.
    pub expected: Option<String>,
    /// For [`Code::Rule`], the rule's id.
    pub rule: Option<String>,
    /// For [`Code::Rule`], the key of the enclosing record.
    pub key: Option<String>,
    /// What was left out of the document, whole: a value as it was written, or an element with
    /// attributes or children as XML. A finding that has this is always listed.
    pub skipped: Option<String>,
}

impl Violation {
    /// An error that has no place yet.
    pub(crate) fn new(code: Code, message: impl Into<String>) -> Self {
        Self {
            code,
            severity: Severity::Error,
            position: None,
            path: String::new(),
            message: message.into(),
            found: None,
            expected: None,
            rule: None,
            key: None,
            skipped: None,
        }
    }

    /// An error that reads "`problem`: found `found`, expected `expected`".
    pub(crate) fn mismatch(code: Code, problem: &str, found: String, expected: String) -> Self {
        let message = format!("{problem}: found {found}, expected {expected}");
        Self {
            found: Some(found),
            expected: Some(expected),
            ..Self::new(code, message)
        }
    }
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(Position { line, column }) = self.position {
            write!(f, "{line}:{column}: ")?;
        }
        let label = self.rule.as_deref().unwrap_or(self.code.as_str());
        write!(f, "{}[{}]: ", self.severity, Printable(label))?;
        if !self.path.is_empty() {
            write!(f, "{}: ", Printable(&self.path))?;
        }
        write!(f, "{}", Printable(&self.message))?;
        match &self.key {
            Some(key) => write!(f, " (record {})", Printable(key)),
            None => Ok(()),
        }
    }
}

/// Whether a character could control a terminal, or the direction of the text around it.
pub fn is_unprintable(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Displays outside text with control and direction characters escaped, so that it stays text.
pub struct Printable<'a>(pub &'a str);

impl fmt::Display for Printable<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // In runs, because standard error has no buffer.
        let mut from = 0;
        for (at, found) in self.0.match_indices(is_unprintable) {
            write!(f, "{}{}", &self.0[from..at], found.escape_default())?;
            from = at + found.len();
        }
        f.write_str(&self.0[from..])
    }
}

/// Quotes a value for a message, shortened if long.
pub(crate) fn quoted(text: &str) -> String {
    format!("\"{}\"", shortened(text, 80))
}

/// The first `most` characters of a text, with a mark if there are more.
pub fn shortened(text: &str, most: usize) -> Cow<'_, str> {
    match text.char_indices().nth(most) {
        Some((end, _)) => format!("{}…", &text[..end]).into(),
        None => text.into(),
    }
}

/// A name whose namespace matters, in words.
pub(crate) fn qualified(namespace: &str, local: &str) -> String {
    match namespace {
        "" => format!("{local} in no namespace"),
        _ => format!("{{{namespace}}}{local}"),
    }
}

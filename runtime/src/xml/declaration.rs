//! The XML declaration.

use super::cursor::{Cursor, Stop};

/// Whether `text` starts with an XML declaration, well-formed or not.
pub(super) fn is_at(text: &str) -> bool {
    let rest = text.strip_prefix("<?xml");
    rest.is_some_and(|rest| rest.starts_with([' ', '\t', '\n', '?']))
}

/// What an XML declaration says.
pub(super) struct Declaration<'t> {
    pub length: usize,
    pub encoding: Option<&'t str>,
    pub is_standalone: bool,
}

/// Reads the declaration that `text` starts with.
pub(super) fn parse(text: &str) -> Result<Declaration<'_>, Stop> {
    let mut cursor = Cursor::new(text);
    cursor.expect("<?xml", "an XML declaration")?;
    let version = |value: &str| {
        let minor = value.strip_prefix("1.").unwrap_or_default();
        !minor.is_empty() && minor.bytes().all(|byte| byte.is_ascii_digit())
    };
    if field(&mut cursor, "version", version, "the version 1.0")?.is_none() {
        cursor.blanks();
        return Err(cursor.expected("`version`"));
    }
    let label = |value: &str| value.starts_with(|c: char| c.is_ascii_alphabetic());
    let encoding = field(&mut cursor, "encoding", label, "the name of an encoding")?;
    let flag = |value: &str| matches!(value, "yes" | "no");
    let standalone = field(&mut cursor, "standalone", flag, "`yes` or `no`")?;
    cursor.blanks();
    cursor.expect("?>", "`?>`")?;
    Ok(Declaration {
        length: cursor.at,
        encoding,
        is_standalone: standalone == Some("yes"),
    })
}

fn field<'t>(
    cursor: &mut Cursor<'t>,
    name: &str,
    is_legal: impl Fn(&str) -> bool,
    legal: &'static str,
) -> Result<Option<&'t str>, Stop> {
    let start = cursor.at;
    if !(cursor.blanks() && cursor.eat(name)) {
        cursor.at = start;
        return Ok(None);
    }
    cursor.blanks();
    cursor.expect("=", "`=`")?;
    cursor.blanks();
    let inside = cursor.at + 1;
    let in_value = |c: char| c.is_ascii_alphanumeric() || "._-".contains(c);
    match cursor.literal_of(in_value, legal)? {
        value if is_legal(value) => Ok(Some(value)),
        _ => Err(Stop::expected(inside, legal)),
    }
}

//! Character data.

use super::XmlError;
use super::chars::{find, is_blank};
use super::cursor::{Cursor, Stop};
use super::dtd::Dtd;
use super::entity::{Expansion, Reference, built_in};
use super::inline::check_content;
use super::window::{Window, too_long};
use crate::{Code, Violation};

/// Whether markup whose second byte is `byte` is a tag. NUL stands for a byte not yet read.
#[inline(always)]
pub(super) fn opens_tag(byte: u8) -> bool {
    !matches!(byte, b'!' | b'?' | 0)
}

/// Passes a run of literal white space, but only if a tag follows it.
#[inline(always)]
pub(super) fn pass_blanks_before_tag(window: &mut Window<'_>) -> Result<(), XmlError> {
    let feed = usize::from(window.peek(0) == b'\n');
    let indented = |byte| (byte != b' ') & (byte != b'\t');
    let length = find(window.text.as_bytes(), window.at + feed, indented) - window.at;
    if window.peek(length) != b'<' || !opens_tag(window.peek(length + 1)) {
        return pass_irregular_blanks(window);
    }
    if feed == 1 {
        window.pass_line_feed();
    }
    window.at += length - feed;
    Ok(())
}

#[inline(never)]
fn pass_irregular_blanks(window: &mut Window<'_>) -> Result<(), XmlError> {
    loop {
        let length = find(window.rest().as_bytes(), 0, |byte| !is_blank(byte));
        if window.peek(length) == b'<' && opens_tag(window.peek(length + 1)) {
            window.pass(length);
            return Ok(());
        }
        if window.peek(length + 1) != 0 || length > window.limit || !window.grow()? {
            return Ok(());
        }
    }
}

/// Takes the characters up to the next tag or the end of the input.
#[inline(always)]
pub(super) fn read(window: &mut Window<'_>, dtd: &mut Dtd) -> Result<(), XmlError> {
    let start = window.at;
    let end = plain_text_end(window.text.as_bytes(), start);
    if !is_whole(window, end - start) {
        return read_irregular(window, dtd);
    }
    window.piece = start..end;
    window.at = end;
    Ok(())
}

/// The end of the ASCII on one line that stands for itself in text.
#[inline(always)]
pub(super) fn plain_text_end(bytes: &[u8], from: usize) -> usize {
    find(bytes, from, |byte| {
        (byte == b'<') | (byte == b'&') | (byte == b']') | (byte.cast_signed() < 0x20)
    })
}

/// What a text is known to be made of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Wording {
    /// It has no white space and no colon, so no type normalizes it, and it names no prefix.
    Bare,
    Any,
}

/// The end of the [bare](Wording::Bare) ASCII that stands for itself, or of that before `stop`.
#[inline(always)]
pub(super) fn bare_end(bytes: &[u8], from: usize, stop: u8) -> usize {
    find(bytes, from, |byte| {
        let is_markup = (byte == b'<') | (byte == b'&') | (byte == stop);
        is_markup | (byte == b':') | (byte.cast_signed() <= 0x20)
    })
}

/// Whether the next `length` bytes are all of the text.
#[inline(always)]
fn is_whole(window: &Window<'_>, length: usize) -> bool {
    window.peek(length) == b'<' && opens_tag(window.peek(length + 1)) && length <= window.limit
}

/// How many of the next bytes stand for themselves. A `]` that may start `]]>` does not.
fn literal_length(window: &Window<'_>) -> usize {
    let rest = window.rest().as_bytes();
    let length = memchr::memchr3(b'<', b'&', b']', rest).unwrap_or(rest.len());
    if rest.get(length) != Some(&b']') {
        return length;
    }
    let end = memchr::memchr2(b'<', b'&', rest);
    let run = &rest[..end.unwrap_or(rest.len())];
    let undecided = run
        .iter()
        .rev()
        .take(2)
        .take_while(|byte| **byte == b']' && end.is_none());
    memchr::memmem::find(run, b"]]>").unwrap_or(run.len() - undecided.count())
}

#[inline(never)]
fn read_irregular(window: &mut Window<'_>, dtd: &mut Dtd) -> Result<(), XmlError> {
    let length = literal_length(window);
    if is_whole(window, length) {
        window.piece = window.at..window.at + length;
        window.pass(length);
        return Ok(());
    }
    let start = window.position();
    loop {
        let goes_on = join_next(window, dtd)?;
        if window.joined.len() > window.limit {
            let violation = Violation::new(Code::Limit, too_long("text", window.limit));
            return Err(XmlError::at(start, violation));
        }
        if !goes_on {
            return Ok(());
        }
    }
}

/// Joins the next part to the text, or gives `false` if there is none.
fn join_next(window: &mut Window<'_>, dtd: &mut Dtd) -> Result<bool, XmlError> {
    match window.peek(0) {
        0 => return window.grow(),
        b'&' | b'<' if join_run(window) => {}
        b'<' => return join_markup(window),
        b'&' => window.pass_markup("reference", |text, out| {
            let mut cursor = Cursor::new(text);
            let expansion = &mut Expansion::new(&dtd.entities, &mut dtd.budget);
            expand_reference(&mut cursor, expansion, out)?;
            Ok((cursor.at, ()))
        })?,
        b']' if window.starts_with("]]>")? => {
            return Err(window.error(Code::Malformed, "text cannot contain `]]>`: write `]]&gt;`"));
        }
        _ => {
            // A `]` that comes first is known by now to stand for itself.
            let length = literal_length(window).max(1);
            window
                .joined
                .push_str(&window.text[window.at..window.at + length]);
            window.pass(length);
        }
    }
    Ok(true)
}

/// Joins a run of references that need no DOCTYPE, of CDATA sections and of the text between them,
/// as far as the window has them whole. Gives `false` if none stands next.
fn join_run(window: &mut Window<'_>) -> bool {
    let text = window.text.get(window.at..).unwrap_or_default();
    let mut length = 0;
    loop {
        let (c, width) = match &text.as_bytes()[length..] {
            rest @ [b'&', ..] => match built_in(rest) {
                Some(reference) => reference,
                None => break,
            },
            [b'<', ..] => match cdata(&text[length..]) {
                Some((content, width)) if width <= window.limit => {
                    window.joined.push_str(content);
                    length += width;
                    continue;
                }
                _ => break,
            },
            [b']'] | [b']', b']'] | [b']', b']', b'>', ..] => break,
            [byte @ ..0x80, ..] => ((*byte).into(), 1),
            _ => match text[length..].chars().next() {
                Some(c) => (c, c.len_utf8()),
                None => break,
            },
        };
        window.joined.push(c);
        length += width;
    }
    if length > 0 {
        window.pass(length);
    }
    length > 0
}

/// The content and the length of the CDATA section that `text` starts with, if it is short.
#[inline]
fn cdata(text: &str) -> Option<(&str, usize)> {
    const SHORT: usize = 128;
    let inner = text.strip_prefix("<![CDATA[")?;
    let mut triples = inner.as_bytes().windows(3).take(SHORT);
    let end = triples.position(|triple| triple == b"]]>")?;
    Some((&inner[..end], "<![CDATA[]]>".len() + end))
}

/// Expands the reference whose `&` stands next. If it is cut off, nothing is appended.
fn expand_reference<'a>(
    cursor: &mut Cursor<'a>,
    expansion: &mut Expansion<'a>,
    out: &mut String,
) -> Result<(), Stop> {
    let at = cursor.at;
    if let Some((c, length)) = built_in(cursor.rest().as_bytes()) {
        out.push(c);
        cursor.at += length;
        return Ok(());
    }
    match Reference::parse(cursor)? {
        Reference::Character(c) => out.push(c),
        Reference::Entity(name) => {
            expansion.enter(name, at, |inner, text| expand_entity(text, inner, out))?;
        }
    }
    Ok(())
}

fn expand_entity<'a>(
    text: &'a str,
    expansion: &mut Expansion<'a>,
    out: &mut String,
) -> Result<(), Stop> {
    if text.contains('<') {
        check_content(text, expansion)?;
        let message = "an entity that contains markup is not supported: write its content in place";
        return Err(Stop::fault(0, Code::Limit, message));
    }
    if text.contains("]]>") {
        return Err(Stop::expected(0, "no `]]>`"));
    }
    let mut cursor = Cursor::new(text);
    loop {
        out.push_str(cursor.take_while(|c| c != '&'));
        if cursor.rest().is_empty() {
            return Ok(());
        }
        expand_reference(&mut cursor, expansion, out)?;
    }
}

fn join_markup(window: &mut Window<'_>) -> Result<bool, XmlError> {
    if pass_aside(window)? {
        return Ok(true);
    }
    if !window.starts_with("<!")? {
        return Ok(false);
    }
    if !window.starts_with("<![CDATA[")? {
        let is_cut = ["<![CDATA[", "<!--"]
            .iter()
            .any(|word| word.starts_with(window.rest()));
        return Err(if is_cut {
            window.error(Code::Truncated, "the document is truncated after `<!`")
        } else {
            window.error(
                Code::Malformed,
                "here `<!` can start only a comment or a CDATA section",
            )
        });
    }
    window.pass_markup("CDATA section", |text, out| {
        let mut cursor = Cursor::new(text);
        cursor.eat("<![CDATA[");
        out.push_str(cursor.until("]]>", "`]]>`")?);
        Ok((cursor.at, true))
    })
}

/// Passes a comment or processing instruction, if one stands next.
pub(super) fn pass_aside(window: &mut Window<'_>) -> Result<bool, XmlError> {
    pass_aside_keeping(window, None)
}

/// Like [`pass_aside`], and adds the markup of a processing instruction to `kept`.
pub(super) fn pass_aside_keeping(
    window: &mut Window<'_>,
    mut kept: Option<&mut Vec<String>>,
) -> Result<bool, XmlError> {
    let what = if window.starts_with("<!--")? {
        "comment"
    } else if window.starts_with("<?")? {
        "processing instruction"
    } else {
        return Ok(false);
    };
    window.pass_markup(what, |text, _| {
        let mut cursor = Cursor::new(text);
        let found = cursor.aside()?;
        if let Some(kept) = kept.as_mut().filter(|_| text.starts_with("<?")) {
            kept.push(text[..cursor.at].into());
        }
        Ok((cursor.at, found))
    })
}

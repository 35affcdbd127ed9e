//! The lexical spaces of languages, QNames, URIs, booleans and floating-point numbers.

use crate::xml::{Prefixes, is_ncname};

pub(super) fn is_language(text: &str) -> bool {
    let mut parts = text.as_bytes().split(|byte| *byte == b'-');
    let fits = |part: &[u8], allowed: fn(&u8) -> bool| {
        (1..=8).contains(&part.len()) && part.iter().all(allowed)
    };
    parts
        .next()
        .is_some_and(|first| fits(first, u8::is_ascii_alphabetic))
        && parts.all(|part| fits(part, u8::is_ascii_alphanumeric))
}

/// The prefix, empty if there is none, and the local name.
pub(super) fn split_qname(text: &str) -> Option<(&str, &str)> {
    match text.split_once(':') {
        Some((prefix, local)) => (is_ncname(prefix) && is_ncname(local)).then_some((prefix, local)),
        None => is_ncname(text).then_some(("", text)),
    }
}

/// The namespace and the local name.
pub(super) fn resolve_qname<'a>(
    text: &'a str,
    prefixes: &'a dyn Prefixes,
) -> Option<(&'a str, &'a str)> {
    let (prefix, local) = split_qname(text)?;
    Some((prefixes.namespace_of(prefix)?, local))
}

pub(super) fn boolean(text: &str) -> Option<bool> {
    match text {
        "true" | "1" => Some(true),
        "false" | "0" => Some(false),
        _ => None,
    }
}

pub(super) fn is_float(text: &str) -> bool {
    use super::Digits;
    match text.bytes().position(|byte| matches!(byte, b'e' | b'E')) {
        Some(at) => {
            Digits::parse(&text[..at]).is_some() && Digits::parse_integer(&text[at + 1..]).is_some()
        }
        None => Digits::parse(text).is_some() || matches!(text, "INF" | "-INF" | "NaN"),
    }
}

/// XSD lets a URI hold any character that escaping would mend, so only its structure can be wrong.
pub(super) fn is_uri(text: &str) -> bool {
    let (reference, fragment) = text.split_once('#').unwrap_or((text, ""));
    let is_escape = |rest: &str| rest.bytes().take(2).filter(u8::is_ascii_hexdigit).count() == 2;
    if fragment.contains('#') || !text.split('%').skip(1).all(is_escape) {
        return false;
    }
    let reference = reference
        .split_once('?')
        .map_or(reference, |(before, _)| before);
    let path = match reference.split_once(':') {
        Some((scheme, rest)) if !scheme.contains('/') => {
            if !is_scheme(scheme) || !rest.starts_with('/') {
                return is_scheme(scheme);
            }
            rest
        }
        _ => reference,
    };
    let (authority, path) = match path.strip_prefix("//") {
        Some(rest) => rest.split_once('/').unwrap_or((rest, "")),
        None => ("", path),
    };
    // Brackets are for IPv6 hosts.
    authority.contains('[') == authority.contains(']') && !path.contains(['[', ']'])
}

fn is_scheme(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_alphabetic())
        && text
            .bytes()
            .all(|b| b.is_ascii_alphanumeric() || matches!(b, b'+' | b'-' | b'.'))
}

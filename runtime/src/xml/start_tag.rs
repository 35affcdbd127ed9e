//! Scans a start tag and resolves its names.

use std::collections::BTreeSet;
use std::ops::Range;

use super::chars::{find, is_blank, ncname_end};
use super::cursor::{Cause, Stop};
use super::dtd::Dtd;
use super::entity::{Expansion, collapse_spaces};
use super::text::Wording;
use super::{AttributeSpan, NamespaceId, Scope};
use crate::Code;
use crate::name::{XML_NAMESPACE, XMLNS_NAMESPACE};
use crate::violation::quoted;

/// The most bytes of an element's name or of a namespace's, which are kept while it is open.
const NAME_SIZE: usize = 50_000;
/// The most bytes of all the bindings in force.
const SCOPE_SIZE: usize = 16 << 20;
/// Up to this many attributes are told apart by comparing each with each.
pub(super) const FEW_ATTRIBUTES: usize = 16;

/// The last start tag. Its offsets count from its `<`.
pub(super) struct StartTag {
    /// Where the local name starts.
    pub local: usize,
    pub name_end: usize,
    pub length: usize,
    pub namespace: NamespaceId,
    pub is_empty: bool,
    /// Whether it is all ASCII and on one line.
    pub is_plain: bool,
    /// That of the attributes' values.
    pub wording: Wording,
    /// Whether `spans` index `rewritten` instead of the tag.
    pub is_rewritten: bool,
    pub spans: Vec<AttributeSpan>,
    pub rewritten: String,
    most_attributes: usize,
}

impl StartTag {
    pub fn new(most_attributes: usize) -> Self {
        Self {
            local: 0,
            name_end: 0,
            length: 0,
            namespace: NamespaceId::NONE,
            is_empty: false,
            is_plain: true,
            wording: Wording::Any,
            is_rewritten: false,
            spans: Vec::new(),
            rewritten: String::new(),
            most_attributes,
        }
    }

    #[inline]
    pub fn prefix(&self) -> Range<usize> {
        1..self.local.saturating_sub(1).max(1)
    }

    /// Finds the parts of the tag that `text` starts with.
    #[inline(always)]
    pub fn scan(&mut self, text: &str) -> Result<(), Stop> {
        self.spans.clear();
        self.is_plain = true;
        self.wording = Wording::Any;
        self.is_rewritten = false;
        (self.local, self.name_end) = qname(text, 1, &mut self.is_plain)?;
        if self.name_end - 1 > NAME_SIZE {
            return Err(name_too_long(1));
        }
        if text.as_bytes().get(self.name_end) == Some(&b'>') {
            self.is_empty = false;
            self.length = self.name_end + 1;
            return Ok(());
        }
        self.scan_attributes(text)
    }

    fn scan_attributes(&mut self, text: &str) -> Result<(), Stop> {
        let bytes = text.as_bytes();
        let mut at = self.name_end;
        loop {
            let start = self.pass_blanks(bytes, at);
            match bytes.get(start) {
                Some(b'>') => (self.is_empty, self.length) = (false, start + 1),
                Some(b'/') if bytes.get(start + 1) == Some(&b'>') => {
                    (self.is_empty, self.length) = (true, start + 2);
                }
                Some(b'/') => return Err(Stop::expected(start + 1, "`>`")),
                _ if start == at => return Err(Stop::expected(at, "white space, `>` or `/>`")),
                _ => {
                    at = self.scan_attribute(text, start)?;
                    continue;
                }
            }
            return Ok(());
        }
    }

    #[inline(always)]
    fn pass_blanks(&mut self, bytes: &[u8], mut at: usize) -> usize {
        while let Some(&byte) = bytes.get(at).filter(|byte| is_blank(**byte)) {
            self.is_plain &= byte != b'\n';
            at += 1;
        }
        at
    }

    #[inline(always)]
    fn scan_attribute(&mut self, text: &str, start: usize) -> Result<usize, Stop> {
        let bytes = text.as_bytes();
        let (local, name_end) = qname(text, start, &mut self.is_plain)?;
        let equals = self.pass_blanks(bytes, name_end);
        if bytes.get(equals) != Some(&b'=') {
            return Err(Stop::expected(equals, "`=`"));
        }
        let open = self.pass_blanks(bytes, equals + 1);
        let Some(&quote @ (b'"' | b'\'')) = bytes.get(open) else {
            return Err(Stop::expected(open, "a quoted value"));
        };
        let mut close = plain_value_end(bytes, open + 1, quote);
        if bytes.get(close) != Some(&quote) {
            close = self.scan_irregular_value(bytes, close, quote)?;
        }
        if self.spans.len() >= self.most_attributes {
            return Err(self.too_many_attributes(start));
        }
        self.is_rewritten |= bytes[start..].starts_with(b"xmlns");
        self.spans.push(AttributeSpan {
            prefix: start..(local - 1).max(start),
            local: local..name_end,
            value: open + 1..close,
            namespace: NamespaceId::NONE,
        });
        Ok(close + 1)
    }

    #[inline(never)]
    fn scan_irregular_value(
        &mut self,
        bytes: &[u8],
        from: usize,
        quote: u8,
    ) -> Result<usize, Stop> {
        let rest = &bytes[from..];
        let length = memchr::memchr2(quote, b'<', rest).unwrap_or(rest.len());
        if rest.get(length) != Some(&quote) {
            return Err(Stop::expected(
                from + length,
                "a closing quote (write `&lt;` for `<`)",
            ));
        }
        self.is_plain = false;
        self.is_rewritten |= memchr::memchr3(b'&', b'\n', b'\t', &rest[..length]).is_some();
        Ok(from + length)
    }

    #[cold]
    fn too_many_attributes(&self, at: usize) -> Stop {
        let limit = self.most_attributes;
        let message = format!("the element has more than the limit of {limit} attributes");
        Stop::fault(at, Code::Limit, message)
    }

    /// Makes the tag's bindings, gives its attributes their values and resolves its names.
    #[inline(always)]
    pub fn resolve(&mut self, text: &str, scope: &mut Scope, dtd: &mut Dtd) -> Result<(), Stop> {
        if self.is_rewritten || !dtd.attributes.is_empty() {
            self.rewrite(text, scope, dtd)?;
        }
        self.number(text, scope)?;
        if self.spans.len() > 1 {
            self.check_distinct(text, scope)?;
        }
        Ok(())
    }

    /// Looks up the namespaces of the element and its attributes.
    #[inline(always)]
    pub fn number(&mut self, text: &str, scope: &Scope) -> Result<(), Stop> {
        self.namespace = namespace(text, self.prefix(), scope)?;
        let text = if self.is_rewritten {
            &self.rewritten
        } else {
            text
        };
        for span in self.spans.iter_mut().filter(|span| !span.prefix.is_empty()) {
            span.namespace = namespace(text, span.prefix.clone(), scope)?;
        }
        Ok(())
    }

    /// Copies the attributes with their final values, and takes the declarations out.
    #[inline(never)]
    fn rewrite(&mut self, text: &str, scope: &mut Scope, dtd: &mut Dtd) -> Result<(), Stop> {
        let list = dtd.attributes.get(&text[1..self.name_end]);
        let collapses = |name: &str| list.is_some_and(|list| list.collapses(name));
        let mark = scope.mark();
        let written = std::mem::take(&mut self.spans);
        let name_of = |span: &AttributeSpan| &text[span.prefix.start..span.local.end];
        self.rewritten.clear();
        self.is_rewritten = true;
        for span in &written {
            let (name, start) = (name_of(span), self.rewritten.len());
            Expansion::new(&dtd.entities, &mut dtd.budget)
                .attribute(&text[span.value.clone()], &mut self.rewritten)
                .map_err(|stop| stop.after(span.value.start))?;
            if collapses(name) {
                let value = self.rewritten.split_off(start);
                self.rewritten.push_str(&collapse_spaces(&value));
            }
            self.add(name, start, scope, mark)
                .map_err(|stop| stop.after(span.prefix.start))?;
        }
        let Some(list) = list else { return Ok(()) };
        let given: BTreeSet<_> = written.iter().map(name_of).collect();
        let defaults = list
            .defaults
            .iter()
            .filter(|(name, _)| !given.contains(name.as_str()));
        for (index, (name, value)) in defaults.enumerate() {
            if written.len() + index >= self.most_attributes {
                return Err(self.too_many_attributes(0));
            }
            dtd.budget.spend(name.len() + value.len(), 0)?;
            let start = self.rewritten.len();
            self.rewritten.push_str(value);
            self.add(name, start, scope, mark)?;
        }
        Ok(())
    }

    /// Takes `rewritten` from `start` on as the value of the attribute or declaration `name`.
    fn add(
        &mut self,
        name: &str,
        start: usize,
        scope: &mut Scope,
        mark: usize,
    ) -> Result<(), Stop> {
        let end = self.rewritten.len();
        match name.split_once(':').unwrap_or(("", name)) {
            ("", "xmlns") => declare(scope, mark, "", &self.rewritten[start..]),
            ("xmlns", prefix) => declare(scope, mark, prefix, &self.rewritten[start..]),
            (prefix, local) => {
                self.rewritten.push_str(name);
                self.spans.push(AttributeSpan {
                    prefix: end..end + prefix.len(),
                    local: self.rewritten.len() - local.len()..self.rewritten.len(),
                    value: start..end,
                    namespace: NamespaceId::NONE,
                });
                Ok(())
            }
        }
    }

    fn check_distinct(&self, text: &str, scope: &Scope) -> Result<(), Stop> {
        let text = if self.is_rewritten {
            &self.rewritten
        } else {
            text
        };
        let local = |span: &AttributeSpan| &text.as_bytes()[span.local.clone()];
        let differ = |(index, span): (usize, &AttributeSpan)| {
            self.spans[..index]
                .iter()
                .all(|other| local(other) != local(span))
        };
        if self.spans.len() <= FEW_ATTRIBUTES && self.spans.iter().enumerate().all(differ) {
            return Ok(());
        }
        let mut seen = BTreeSet::new();
        for span in &self.spans {
            let prefix = Some(&text[span.prefix.clone()]).filter(|prefix| !prefix.is_empty());
            let uri = prefix
                .and_then(|prefix| scope.resolve(prefix))
                .map(|(_, uri)| uri);
            if !seen.insert((local(span), uri)) {
                let at = if self.is_rewritten {
                    0
                } else {
                    span.prefix.start
                };
                return Err(repeated(at, &text[span.prefix.start..span.local.end]));
            }
        }
        Ok(())
    }
}

/// The end of the ASCII on one line that stands for itself in an attribute's value.
#[inline(always)]
pub(super) fn plain_value_end(bytes: &[u8], from: usize, quote: u8) -> usize {
    find(bytes, from, |byte| {
        (byte == quote) | (byte == b'&') | (byte == b'<') | (byte.cast_signed() < 0x20)
    })
}

/// Where the local part of the name at `start` starts and ends.
#[inline(always)]
fn qname(text: &str, start: usize, is_ascii: &mut bool) -> Result<(usize, usize), Stop> {
    let (mut local, mut end) = (start, ncname_end(text, start, is_ascii));
    if end > start && text.as_bytes().get(end) == Some(&b':') {
        local = end + 1;
        end = ncname_end(text, local, is_ascii);
    }
    if end == local {
        let cause = Cause::Expected(if start == 1 {
            "a name (write `&lt;` for `<`)"
        } else {
            "a name"
        });
        return Err(Stop { at: end, cause });
    }
    Ok((local, end))
}

#[inline(always)]
fn namespace(text: &str, prefix: Range<usize>, scope: &Scope) -> Result<NamespaceId, Stop> {
    let prefix = text.as_bytes().get(prefix).unwrap_or_default();
    scope.id_of(prefix).ok_or_else(|| unbound(prefix))
}

/// Binds a prefix for the tag whose bindings start at `mark`.
fn declare(scope: &mut Scope, mark: usize, prefix: &str, uri: &str) -> Result<(), Stop> {
    let refuse = |message: String| Err(Stop::fault(0, Code::Malformed, message));
    if scope.is_bound_since(mark, prefix) {
        let colon = if prefix.is_empty() { "" } else { ":" };
        return Err(repeated(0, &format!("xmlns{colon}{prefix}")));
    }
    if prefix == "xmlns" || uri == XMLNS_NAMESPACE || (prefix == "xml") != (uri == XML_NAMESPACE) {
        let (prefix, uri) = (quoted(prefix), quoted(uri));
        return refuse(format!(
            "the prefix {prefix} cannot be bound to {uri}: one of them is reserved"
        ));
    }
    if uri.is_empty() && !prefix.is_empty() {
        return refuse(format!(
            "the prefix {} is bound to an empty namespace",
            quoted(prefix)
        ));
    }
    if uri.len() > NAME_SIZE {
        return Err(name_too_long(0));
    }
    scope.bind(prefix, uri);
    if scope.size() > SCOPE_SIZE {
        let message = format!(
            "the namespace bindings in force take more than the limit of {SCOPE_SIZE} bytes"
        );
        return Err(Stop::fault(0, Code::Limit, message));
    }
    Ok(())
}

#[cold]
fn name_too_long(at: usize) -> Stop {
    Stop::fault(
        at,
        Code::Limit,
        format!("the name is longer than the limit of {NAME_SIZE} bytes"),
    )
}

#[cold]
pub(super) fn repeated(at: usize, name: &str) -> Stop {
    Stop::fault(
        at,
        Code::Malformed,
        format!("the attribute {} is repeated", quoted(name)),
    )
}

#[cold]
fn unbound(prefix: &[u8]) -> Stop {
    let prefix = quoted(&String::from_utf8_lossy(prefix));
    let message = format!(
        "the prefix {prefix} is not bound to a namespace: its `xmlns:` declaration is missing"
    );
    Stop::fault(0, Code::Malformed, message)
}

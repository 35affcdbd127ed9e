//! Reading a start tag whose name is one of a few that the caller expects.
//!
//! A name that equals an expected one is well-formed, so nothing has to scan it.

use super::plain::{ElementName, Head, element_name, head_past_blanks};
use super::{State, Token, Tokenizer};
use crate::xml::open::SHORT;
use crate::xml::{NamespaceId, Scope, is_ncname, same};

/// The first bytes of a local name, as the low bytes of a number. They rule out most tags.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Initials {
    bytes: u64,
    mask: u64,
    /// That of the whole name.
    length: u8,
}

impl Initials {
    /// They rule out no tag.
    pub const ANY: Self = Self {
        bytes: 0,
        mask: 0,
        length: 0,
    };

    /// Those of a name that no plain tag can have rule out every tag.
    pub fn of(local: &str) -> Self {
        if local.len() >= SHORT || !local.is_ascii() || !is_ncname(local) {
            return Self {
                bytes: 1,
                ..Self::ANY
            };
        }
        let first = &local.as_bytes()[..local.len().min(8)];
        Self {
            bytes: (first.iter()).rfold(0, |bytes, byte| bytes << 8 | u64::from(*byte)),
            mask: u64::MAX >> (64 - 8 * first.len()),
            length: local.len() as u8,
        }
    }

    #[inline(always)]
    pub fn length(self) -> usize {
        self.length.into()
    }
}

/// The name of a start tag that has not been scanned.
pub(crate) struct Sighted<'t> {
    pub namespace: NamespaceId,
    first: u64,
    /// The local name and whatever follows it.
    text: &'t [u8; SHORT],
}

impl Sighted<'_> {
    #[inline(always)]
    pub fn has(&self, initials: Initials) -> bool {
        self.first & initials.mask == initials.bytes
    }

    /// Whether it is the local name whose initials it [has](Self::has).
    #[inline(always)]
    pub fn is<'n>(&self, initials: Initials, local: impl FnOnce() -> &'n str) -> bool {
        let length = initials.length();
        matches!(self.text.get(length), Some(b'>' | b' ' | b'/'))
            && (length <= 8 || same(&self.text[..length], local().as_bytes()))
    }
}

/// What has been sighted.
pub(crate) enum Met<T> {
    /// A start tag, which has not been passed, and what its name was known as.
    Start(ElementName, T),
    /// An end tag, which is now the current token.
    End,
}

impl Tokenizer<'_> {
    /// Passes blanks as [`advance_past_blanks`](Self::advance_past_blanks) does, and looks for a
    /// plain end tag, or a start tag whose name `expect` knows by its initials.
    #[inline(always)]
    pub(crate) fn sight<T>(
        &mut self,
        expect: impl FnOnce(&Sighted) -> Option<(Initials, T)>,
    ) -> Option<Met<T>> {
        if self.state != State::Content || self.token == Token::Text {
            return None;
        }
        let window = &mut self.window;
        let head = head_past_blanks(&window.text, &mut window.at, &mut window.lines)?;
        if let [_, b'/', name @ ..] = head {
            let length = self.open.closed_by_short(name)?;
            self.window.clear_characters();
            self.token = self.pass_end_tag(length);
            return Some(Met::End);
        }
        let (local, namespace) = likely_prefix(head, &mut self.scope)?;
        let text: &[u8; SHORT] =
            (window.text.as_bytes().get(window.at + local..)?).first_chunk()?;
        let (initials, found) = expect(&Sighted {
            namespace,
            first: u64::from_le_bytes(*text.first_chunk()?),
            text,
        })?;
        Some(Met::Start(
            (local, local + initials.length(), namespace),
            found,
        ))
    }

    /// Whether the start tag that has been sighted has no attribute, written or by default.
    #[inline(always)]
    pub(crate) fn is_bare(&self, (_, name_end, _): ElementName) -> bool {
        self.window.peek(name_end) == b'>' && self.dtd.attributes.is_empty()
    }

    /// Moves to the start tag that has been sighted, if it is plain and has no `xsi:` attribute.
    #[inline(always)]
    pub(crate) fn pass_sighted(&mut self, name: ElementName) -> Option<()> {
        self.token = self.plain_start_tag(name, |spans| {
            spans.iter().all(|it| it.namespace != NamespaceId::XSI)
        })?;
        Some(())
    }

    /// Moves to the `End` of an empty-element tag, if the `Start` was one.
    #[inline(always)]
    pub(crate) fn pass_empty(&mut self) -> bool {
        let is_empty = self.state == State::Empty;
        if is_empty {
            self.token = self.close();
        }
        is_empty
    }
}

/// Where the local name starts, and the namespace. While no element has had a prefix, this one is
/// taken to have none either: if it has, its colon keeps it from being an expected name.
#[inline(always)]
fn likely_prefix(head: &Head, scope: &mut Scope) -> Option<(usize, NamespaceId)> {
    if !scope.has_recent_prefix() {
        return Some((1, scope.id_of(b"")?));
    }
    match scope.recent_prefix(head[1..].first_chunk()?) {
        Some((length, namespace)) => Some((1 + length, namespace)),
        None => other_prefix(head, scope),
    }
}

#[inline(never)]
fn other_prefix(head: &Head, scope: &mut Scope) -> Option<(usize, NamespaceId)> {
    element_name(head, scope).map(|(local, _, namespace)| (local, namespace))
}

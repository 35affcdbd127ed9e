//! The markup of a converted document, on its way to a writer.

use std::io::{self, Write};

use crate::plan::ElementIndex;
use crate::step::Plain;
use crate::xml::{Scope, Tag, is_plain_text, push_attribute, push_name, push_text, same};

/// How much is gathered before it is written.
const CHUNK: usize = 64 << 10;
/// A line feed, and the indentation of the deepest level that gets its own.
const INDENT: &[u8; 65] = b"\n                                                                ";
/// The room for a name that is copied in one go.
const SHORT: usize = 32;

/// XML on its way to a writer. What has been written is never a complete document until
/// [`finish`](Self::finish) is called.
pub struct Rewritten<'w> {
    output: &'w mut dyn Write,
    xml: Buffer,
    /// Where markup that needs escapes is put together.
    piece: String,
    failure: Option<io::Error>,
    scope: Scope,
    open: Vec<Open>,
    /// The names of the open elements that did not go the short way, one after the other.
    long_names: String,
    /// The names of the plan's elements that have been written, all with `prefix`.
    names: Vec<Short>,
    prefix: String,
}

/// A name with its prefix and a `>`. Its length is 0 if there is none.
#[derive(Clone, Copy, Default)]
struct Short {
    bytes: [u8; SHORT],
    length: u8,
}

impl Short {
    fn of(prefix: &str, local: &str) -> Self {
        let colon = if prefix.is_empty() { "" } else { ":" };
        let (mut short, mut at) = (Self::default(), 0);
        for part in [prefix, colon, local, ">"] {
            let Some(room) = short.bytes.get_mut(at..at + part.len()) else {
                return Self::default();
            };
            room.copy_from_slice(part.as_bytes());
            at += part.len();
        }
        short.length = at as u8;
        short
    }
}

/// Where the name of an open element is.
#[derive(Clone, Copy)]
enum Spelling {
    Short(ElementIndex),
    /// With the height of the scope before the element.
    Long {
        at: usize,
        mark: usize,
    },
}

struct Open {
    name: Spelling,
    /// Whether white space between its children means nothing.
    indents: bool,
    has_children: bool,
}

/// Bytes with room after them. Copying a fixed length there and keeping only its start is much
/// faster than copying a varying length.
#[derive(Default)]
struct Buffer {
    bytes: Vec<u8>,
    length: usize,
}

impl Buffer {
    fn filled(&self) -> &[u8] {
        &self.bytes[..self.length]
    }

    #[inline(always)]
    fn room(&mut self, size: usize) -> &mut [u8] {
        let end = self.length + size;
        if self.bytes.len() < end {
            self.grow(end);
        }
        &mut self.bytes[self.length..end]
    }

    #[cold]
    fn grow(&mut self, end: usize) {
        self.bytes.resize(end + 4096, 0);
    }

    #[inline(always)]
    fn push(&mut self, text: &str) {
        self.room(text.len()).copy_from_slice(text.as_bytes());
        self.length += text.len();
    }

    /// Adds the start of [`INDENT`], then `<` or `</`, and then a name.
    #[inline(always)]
    fn push_tag<const N: usize>(&mut self, indent: usize, opening: &[u8; N], name: &Short) {
        let room = self.room(INDENT.len() + N + SHORT);
        let indent = indent.min(INDENT.len());
        if indent > 0 {
            room[..INDENT.len()].copy_from_slice(INDENT);
        }
        room[indent..][..N].copy_from_slice(opening);
        room[indent + N..][..SHORT].copy_from_slice(&name.bytes);
        self.length += indent + N + usize::from(name.length);
    }
}

impl<'w> Rewritten<'w> {
    /// Starts with nothing written.
    pub fn new(output: &'w mut dyn Write) -> Self {
        Self {
            output,
            xml: Buffer::default(),
            piece: String::new(),
            failure: None,
            scope: Scope::default(),
            open: Vec::new(),
            long_names: String::new(),
            names: Vec::new(),
            prefix: String::new(),
        }
    }

    /// Adds markup as it is.
    pub fn push(&mut self, xml: &str) {
        self.xml.push(xml);
    }

    /// Writes what has been gathered, if that is much and the document is still `valid`.
    /// An element must be open.
    #[inline]
    pub fn spill(&mut self, is_valid: bool) {
        if self.is_full() {
            if is_valid && self.failure.is_none() {
                self.failure = self.output.write_all(self.xml.filled()).err();
            }
            self.xml.length = 0;
        }
    }

    #[inline(always)]
    pub(super) fn is_full(&self) -> bool {
        self.xml.length >= CHUNK
    }

    pub(super) fn has_failed(&self) -> bool {
        self.failure.is_some()
    }

    /// Takes the writer's error, if it has failed.
    pub fn take_failure(&mut self) -> Option<io::Error> {
        self.failure.take()
    }

    /// Writes the rest.
    pub fn finish(self) -> io::Result<()> {
        self.failure.map_or(Ok(()), Err)?;
        self.output.write_all(self.xml.filled())?;
        self.output.flush()
    }

    /// Comes before a root, around which these bindings have been written.
    pub(super) fn begin<'a>(&mut self, bindings: impl Iterator<Item = (&'a str, &'a str)>) {
        self.names.clear();
        self.scope = Scope::default();
        for (prefix, uri) in bindings {
            self.scope.bind(prefix, uri);
        }
    }

    /// The length of the line feed and the indentation before a new child, if it gets any.
    #[inline(always)]
    fn before_child(&mut self) -> usize {
        let Some(parent) = self.open.last_mut().filter(|parent| parent.indents) else {
            return 0;
        };
        parent.has_children = true;
        1 + 2 * self.open.len()
    }

    #[inline(always)]
    fn enter(&mut self, name: Spelling, indents: bool) {
        self.open.push(Open {
            name,
            indents,
            has_children: false,
        });
    }

    /// `mark` is the height of the tag's scope before its own bindings.
    pub(super) fn start(&mut self, tag: &Tag, mark: usize, indents: bool) {
        let indent = self.before_child();
        self.xml.push_tag(indent, b"<", &Short::default());
        let name = Spelling::Long {
            at: self.long_names.len(),
            mark: self.scope.mark(),
        };
        self.enter(name, indents);
        push_name(&mut self.long_names, tag.prefix, tag.local);
        self.piece.clear();
        push_name(&mut self.piece, tag.prefix, tag.local);
        if mark < tag.scope.mark() {
            self.declare(tag.scope, mark);
        }
        for it in tag.attributes() {
            push_attribute(&mut self.piece, it.prefix, it.local, it.value);
        }
        self.piece.push('>');
        self.xml.push(&self.piece);
    }

    fn declare(&mut self, scope: &Scope, mark: usize) {
        for (prefix, uri) in scope.bound_since(mark) {
            let is_bound = |scope: &Scope| scope.resolve(prefix).is_some_and(|(_, it)| it == uri);
            if is_bound(scope) && !is_bound(&self.scope) {
                self.scope.bind(prefix, uri);
                match prefix {
                    "" => push_attribute(&mut self.piece, "", "xmlns", uri),
                    _ => push_attribute(&mut self.piece, "xmlns", prefix, uri),
                }
            }
        }
    }

    /// Writes the start tag of a plain element, if `names` has its name or can take it.
    #[inline(always)]
    fn plain_tag(&mut self, element: &Plain) -> bool {
        let is_alike = match element.prefix {
            "" => self.prefix.is_empty(),
            prefix => same(prefix.as_bytes(), self.prefix.as_bytes()),
        };
        let index = element.element.0 as usize;
        let is_known = is_alike && self.names.get(index).is_some_and(|it| it.length > 0);
        if !is_known && !self.learn_name(index, element.prefix, element.tag().local) {
            return false;
        }
        let indent = self.before_child();
        self.xml.push_tag(indent, b"<", &self.names[index]);
        true
    }

    #[cold]
    fn learn_name(&mut self, index: usize, prefix: &str, local: &str) -> bool {
        if self.names.is_empty() {
            prefix.clone_into(&mut self.prefix);
        }
        if self.prefix != prefix {
            return false;
        }
        let length = self.names.len().max(index + 1);
        self.names.resize(length, Short::default());
        self.names[index] = Short::of(prefix, local);
        self.names[index].length > 0
    }

    #[inline(always)]
    pub(super) fn start_plain(&mut self, element: &Plain) {
        if self.plain_tag(element) {
            self.enter(
                Spelling::Short(element.element),
                element.holds_only_elements,
            );
        } else {
            self.start(&element.tag(), usize::MAX, element.holds_only_elements);
        }
    }

    #[inline(always)]
    pub(super) fn leaf(&mut self, element: &Plain, text: &str) {
        if self.plain_tag(element) {
            self.text(text);
            (self.xml).push_tag(0, b"</", &self.names[element.element.0 as usize]);
        } else {
            self.start(&element.tag(), usize::MAX, false);
            self.text(text);
            self.end();
        }
    }

    #[inline(always)]
    pub(super) fn text(&mut self, text: &str) {
        if is_plain_text(text) {
            self.xml.push(text);
        } else {
            self.escape(text);
        }
    }

    #[cold]
    fn escape(&mut self, text: &str) {
        self.piece.clear();
        push_text(&mut self.piece, text);
        self.xml.push(&self.piece);
    }

    #[inline(always)]
    pub(super) fn end(&mut self) {
        let Some(open) = self.open.pop() else {
            return;
        };
        let indent = usize::from(open.has_children) * (1 + 2 * self.open.len());
        match open.name {
            Spelling::Short(element) => {
                (self.xml).push_tag(indent, b"</", &self.names[element.0 as usize]);
            }
            Spelling::Long { at, mark } => self.end_long(indent, at, mark),
        }
    }

    fn end_long(&mut self, indent: usize, at: usize, mark: usize) {
        self.long_names.push('>');
        self.xml.push_tag(indent, b"</", &Short::default());
        self.xml.push(self.long_names.get(at..).unwrap_or_default());
        self.long_names.truncate(at);
        self.scope.release(mark);
    }
}

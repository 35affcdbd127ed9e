//! XML text: tags, indentation and escapes.

use crate::options::Layout;
use crate::plan::ElementIndex;
use crate::xml::{Tag, push_name};

/// Deeper elements are indented no further, so that size stays linear.
const INDENTATION: &str = "\n                                                                ";

/// What a byte calls for: nothing, an escape in attributes only, or a closer look everywhere.
const PLAIN: u8 = 0;
const QUOTE: u8 = 1;
const SPECIAL: u8 = 2;

const CLASSES: [u8; 256] = {
    let mut classes = [PLAIN; 256];
    let mut byte = 0;
    while byte < 256 {
        classes[byte] = match byte as u8 {
            b'"' => QUOTE,
            // 0xEF starts U+FFFE and U+FFFF, which XML cannot hold.
            0..0x20 | b'&' | b'<' | b'>' | 0xEF => SPECIAL,
            _ => PLAIN,
        };
        byte += 1;
    }
    classes
};

pub(super) struct Markup {
    pub text: String,
    /// The end tags of the open elements, one after another, and where each starts.
    end_tags: String,
    starts: Vec<usize>,
    /// The end tag of each leaf element that has been written.
    leaves: Vec<String>,
    /// Whether the last start tag still lacks its `>`, and so can become `/>`.
    in_tag: bool,
    layout: Layout,
    /// Whether anything stands before the next tag, so that it can need a line of its own.
    has_begun: bool,
    /// How many elements of an envelope are open around the document.
    outside: usize,
}

impl Markup {
    pub fn new(layout: Layout) -> Self {
        Self {
            text: String::new(),
            end_tags: String::new(),
            starts: Vec::new(),
            leaves: Vec::new(),
            in_tag: false,
            layout,
            has_begun: false,
            outside: 0,
        }
    }

    /// Writes the XML declaration, if the layout has one.
    pub fn declaration(&mut self) {
        if self.layout.declaration {
            self.aside(r#"<?xml version="1.0" encoding="UTF-8"?>"#);
        }
    }

    /// Writes a piece of the prolog.
    pub fn aside(&mut self, markup: &str) {
        self.indent();
        self.text.push_str(markup);
    }

    /// Makes what follows fit for a place this deep in another document.
    pub fn enclose(&mut self, depth: usize) {
        (self.outside, self.has_begun) = (depth, true);
    }

    /// Writes the text of an [enclosed](Self::enclose) document.
    pub fn embed(&mut self, document: &str) {
        self.leave_tag();
        self.text.push_str(document);
    }

    pub fn end_document(&mut self) {
        if self.layout.indent {
            self.text.push('\n');
        }
    }

    /// Writes a tag with its bindings since `mark`. Tells whether its values were all plain.
    pub fn start_tag(&mut self, tag: &Tag, mark: usize, indents: bool) -> bool {
        self.leave_tag();
        if indents {
            self.indent();
        }
        self.text.push('<');
        let name = self.text.len();
        push_name(&mut self.text, tag.prefix, tag.local);
        self.starts.push(self.end_tags.len());
        self.end_tags.push_str("</");
        self.end_tags.push_str(&self.text[name..]);
        self.end_tags.push('>');
        let mut is_plain = true;
        // Some receivers insist that the default namespace comes first.
        for (_, uri) in tag.scope.bound_since(mark).filter(|it| it.0.is_empty()) {
            is_plain &= self.push_attribute("", "xmlns", uri);
        }
        for (prefix, uri) in tag.scope.bound_since(mark).filter(|it| !it.0.is_empty()) {
            is_plain &= self.push_attribute("xmlns", prefix, uri);
        }
        for attribute in tag.attributes() {
            is_plain &= self.push_attribute(attribute.prefix, attribute.local, attribute.value);
        }
        self.in_tag = true;
        is_plain
    }

    pub fn end_tag(&mut self, indents: bool) {
        let start = self.starts.pop().unwrap_or(0);
        if std::mem::take(&mut self.in_tag) {
            self.text.push_str("/>");
        } else {
            if indents {
                self.indent();
            }
            self.text.push_str(&self.end_tags[start..]);
        }
        self.end_tags.truncate(start);
    }

    /// Writes a whole element that has only text, and always the same prefix. Tells whether the
    /// text was plain.
    #[inline]
    pub fn leaf(&mut self, element: ElementIndex, tag: &Tag, text: &str) -> bool {
        let index = element.0 as usize;
        if self.leaves.get(index).is_none_or(String::is_empty) {
            self.leaves
                .resize(self.leaves.len().max(index + 1), String::new());
            let colon = if tag.prefix.is_empty() { "" } else { ":" };
            self.leaves[index] = format!("</{}{colon}{}>", tag.prefix, tag.local);
        }
        self.leave_tag();
        self.indent();
        self.text.push('<');
        self.text.push_str(&self.leaves[index][2..]);
        if text.is_empty() {
            self.text.insert(self.text.len() - 1, '/');
            return true;
        }
        let is_plain = self.push_escaped(text, SPECIAL);
        self.text.push_str(&self.leaves[index]);
        is_plain
    }

    /// Writes character data, and tells whether it was plain.
    #[inline]
    pub fn push_text(&mut self, text: &str) -> bool {
        if text.is_empty() {
            return true;
        }
        self.leave_tag();
        self.push_escaped(text, SPECIAL)
    }

    #[inline]
    fn leave_tag(&mut self) {
        if std::mem::take(&mut self.in_tag) {
            self.text.push('>');
        }
    }

    #[inline]
    fn indent(&mut self) {
        if self.layout.indent && std::mem::replace(&mut self.has_begun, true) {
            let depth = self.outside + self.starts.len();
            self.text
                .push_str(&INDENTATION[..(1 + 2 * depth).min(INDENTATION.len())]);
        }
    }

    fn push_attribute(&mut self, prefix: &str, local: &str, value: &str) -> bool {
        self.text.push(' ');
        push_name(&mut self.text, prefix, local);
        self.text.push_str("=\"");
        let is_plain = self.push_escaped(value, SPECIAL | QUOTE);
        self.text.push('"');
        is_plain
    }

    #[inline]
    fn push_escaped(&mut self, text: &str, escaped: u8) -> bool {
        let classes = text
            .bytes()
            .fold(PLAIN, |classes, byte| classes | CLASSES[usize::from(byte)]);
        if classes & escaped == 0 {
            self.text.push_str(text);
            return true;
        }
        self.push_references(text, escaped & QUOTE != 0);
        false
    }

    #[cold]
    fn push_references(&mut self, text: &str, in_attribute: bool) {
        for c in text.chars() {
            match c {
                '&' => self.text.push_str("&amp;"),
                '<' => self.text.push_str("&lt;"),
                '>' => self.text.push_str("&gt;"),
                // A parser would turn these into other white space.
                '\r' => self.text.push_str("&#13;"),
                '\n' if in_attribute => self.text.push_str("&#10;"),
                '\t' if in_attribute => self.text.push_str("&#9;"),
                '"' if in_attribute => self.text.push_str("&quot;"),
                _ => self.text.push(c),
            }
        }
    }
}

//! XSD elements as a small tree, and their text.

use std::borrow::Cow;

use crate::Diagnostic;

/// An element in the XSD namespace.
pub(super) struct XsdElement {
    tag: &'static str,
    attributes: Vec<(Cow<'static, str>, String)>,
    children: Vec<XsdElement>,
    text: String,
}

impl XsdElement {
    pub fn new(tag: &'static str) -> Self {
        Self {
            tag,
            attributes: Vec::new(),
            children: Vec::new(),
            text: String::new(),
        }
    }

    /// Adds an attribute. Namespace declarations come first, and each kind is sorted by name.
    pub fn with(mut self, name: impl Into<Cow<'static, str>>, value: impl Into<String>) -> Self {
        fn key(name: &str) -> (bool, &str) {
            (!name.starts_with("xmlns"), name)
        }
        let name = name.into();
        let at = self.attributes.partition_point(|a| key(&a.0) < key(&name));
        self.attributes.insert(at, (name, value.into()));
        self
    }

    pub fn maybe(
        self,
        name: impl Into<Cow<'static, str>>,
        value: Option<impl Into<String>>,
    ) -> Self {
        match value {
            Some(value) => self.with(name, value),
            None => self,
        }
    }

    /// Adds a boolean attribute whose default is false.
    pub fn flag(self, name: &'static str, set: bool) -> Self {
        self.maybe(name, set.then_some("true"))
    }

    pub fn child(self, child: XsdElement) -> Self {
        self.children([child])
    }

    pub fn children(mut self, children: impl IntoIterator<Item = XsdElement>) -> Self {
        self.children.extend(children);
        self
    }

    /// Prose, in which a character that XML lacks is replaced.
    pub fn text(mut self, text: &str) -> Self {
        self.text = text.replace(|c| !is_legal(c), "\u{fffd}");
        self
    }

    fn write(&self, depth: usize, out: &mut String) -> Result<(), Diagnostic> {
        let indent = "    ".repeat(depth);
        out.extend([&indent, "<xs:", self.tag]);
        for (name, value) in &self.attributes {
            if !value.chars().all(is_legal) {
                let message = format!("{value:?} holds a character that XML does not allow");
                return Err(Diagnostic::error(message));
            }
            out.extend([" ", name, "=\""]);
            escape(value, true, out);
            out.push('"');
        }
        if !self.children.is_empty() {
            out.push_str(">\n");
            for child in &self.children {
                child.write(depth + 1, out)?;
            }
            out.extend([&indent, "</xs:", self.tag, ">\n"]);
        } else if !self.text.is_empty() {
            out.push('>');
            escape(&self.text, false, out);
            out.extend(["</xs:", self.tag, ">\n"]);
        } else {
            out.push_str("/>\n");
        }
        Ok(())
    }
}

/// A whole file, with the comment on line 2.
pub(super) fn document(comment: Option<&str>, root: &XsdElement) -> Result<String, Diagnostic> {
    let mut out = String::from("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
    if let Some(comment) = comment {
        out.push_str("<!--");
        let mut chars = comment.chars().peekable();
        while let Some(c) = chars.next() {
            out.push(if is_legal(c) && !c.is_control() {
                c
            } else {
                ' '
            });
            // A comment can neither hold `--` nor end in `-`.
            if c == '-' && matches!(chars.peek(), Some('-') | None) {
                out.push(' ');
            }
        }
        out.push_str("-->\n");
    }
    root.write(0, &mut out)?;
    Ok(out)
}

fn escape(text: &str, in_attribute: bool, out: &mut String) {
    for c in text.chars() {
        match c {
            '&' => out.push_str("&amp;"),
            '<' => out.push_str("&lt;"),
            '>' => out.push_str("&gt;"),
            '\r' => out.push_str("&#13;"),
            '"' if in_attribute => out.push_str("&quot;"),
            '\n' if in_attribute => out.push_str("&#10;"),
            '\t' if in_attribute => out.push_str("&#9;"),
            _ => out.push(c),
        }
    }
}

fn is_legal(c: char) -> bool {
    venetian_runtime::internal::xml::is_xml_char(c)
}

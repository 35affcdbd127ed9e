//! The plain text of `xs:documentation`.

use roxmltree::Node;

/// The HTML elements that do not end a paragraph.
const INLINE: &[&str] = &[
    "a", "abbr", "acronym", "b", "big", "cite", "code", "dfn", "em", "font", "i", "kbd", "q", "s",
    "samp", "small", "span", "strong", "sub", "sup", "tt", "u", "var",
];

/// Paragraphs with their white space collapsed, and a blank line between them.
pub fn plain_text(documentation: Node) -> String {
    let mut raw = String::new();
    gather(documentation, &mut raw);
    let mut text = String::with_capacity(raw.len());
    let mut separator = "";
    for line in raw.lines() {
        if line.trim_ascii().is_empty() && !text.is_empty() {
            separator = "\n\n";
        }
        for word in line.split_ascii_whitespace() {
            text.push_str(separator);
            text.push_str(word);
            separator = " ";
        }
    }
    text
}

fn gather(parent: Node, raw: &mut String) {
    for node in parent.children() {
        if node.is_text() {
            raw.push_str(node.text().unwrap_or_default());
        } else if node.is_element() {
            let name = node.tag_name().name();
            let is_inline = INLINE
                .iter()
                .any(|inline| inline.eq_ignore_ascii_case(name));
            let edge = if is_inline { "" } else { "\n\n" };
            raw.push_str(edge);
            gather(node, raw);
            raw.push_str(edge);
        }
    }
}

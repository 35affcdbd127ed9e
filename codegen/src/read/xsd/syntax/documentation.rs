//! The plain text of `xs:documentation`.

use roxmltree::Node;

/// The HTML elements that do not end a paragraph.
const INLINE: &[&str] = &[
    "a", "abbr", "acronym", "b", "big", "cite", "code", "dfn", "em", "font", "i", "kbd", "q", "s",
    "samp", "small", "span", "strong", "sub", "sup", "tt", "u", "var",
];

/// Paragraphs with their white space collapsed, and a blank line between them.
///
/// Structured documentation, as in UBL, has a `Definition` among its fields. That goes first. Of
/// the other fields only sentences stay, since labels such as `BBIE` mean nothing without their tags.
pub fn plain_text(documentation: Node) -> String {
    let mut raw = String::new();
    let mut elements = documentation.descendants().filter(Node::is_element);
    let definition = elements.find(|element| {
        element.tag_name().name() == "Definition"
            && element.descendants().any(|node| !own_text(node).is_empty())
    });
    if let Some(definition) = definition {
        gather(definition, None, &mut raw);
        raw.push_str("\n\n");
    }
    gather(documentation, definition, &mut raw);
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

/// The characters of a text node, trimmed.
fn own_text<'a>(node: Node<'a, '_>) -> &'a str {
    node.text()
        .filter(|_| node.is_text())
        .unwrap_or_default()
        .trim()
}

/// Whether an element holds only a text that does not end as a sentence does.
fn is_label(element: Node) -> bool {
    let last = element.last_child().map_or("", own_text);
    element.first_element_child().is_none() && !last.ends_with(['.', '!', '?', '。'])
}

/// Collects the text. Given a `definition`, it leaves out that and the labels beside it.
fn gather(parent: Node, definition: Option<Node>, raw: &mut String) {
    for node in parent.children() {
        if node.is_text() {
            raw.push_str(node.text().unwrap_or_default());
        } else if node.is_element() {
            let name = node.tag_name().name();
            let is_inline = INLINE
                .iter()
                .any(|inline| inline.eq_ignore_ascii_case(name));
            let is_field = !is_inline && definition.is_some_and(|it| it.parent() == Some(parent));
            if definition == Some(node) || (is_field && is_label(node)) {
                continue;
            }
            let edge = if is_inline { "" } else { "\n\n" };
            raw.push_str(edge);
            gather(node, definition, raw);
            raw.push_str(edge);
        }
    }
}

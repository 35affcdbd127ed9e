//! Doc comments in which a schema's text stays text.

use proc_macro2::TokenStream;
use quote::quote;

use crate::emit::rust::model::Label;

const WIDTH: usize = 88;

/// Whether a character can stand in a comment without hiding or reordering anything.
fn is_visible(c: char) -> bool {
    !c.is_control()
        && !matches!(c, '\u{ad}' | '\u{61c}' | '\u{200b}'..='\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2060}'..='\u{2069}' | '\u{feff}' | '\u{e0000}'..='\u{e007f}')
}

/// Markdown that shows a name or value exactly.
pub fn code(text: &str) -> String {
    let is_plain =
        !text.is_empty() && text.chars().all(|c| is_visible(c) && c != '`') && text.trim() == text;
    if is_plain {
        format!("`{text}`")
    } else {
        format!("`{}`", format!("{text:?}").replace('`', "\\u{60}"))
    }
}

/// Markdown that shows one word of plain text.
fn escape(word: &str) -> String {
    if word.contains("://") {
        return code(word);
    }
    let mut escaped = String::new();
    let chars: Vec<char> = word.chars().filter(|c| is_visible(*c)).collect();
    let digits = chars.iter().take_while(|c| c.is_ascii_digit()).count();
    let is_numbering = digits > 0 && digits + 1 == chars.len();
    for (index, &c) in chars.iter().enumerate() {
        let is_inside = index > 0
            && chars[index - 1].is_alphanumeric()
            && chars.get(index + 1).is_some_and(|c| c.is_alphanumeric());
        let is_markup = match c {
            '\\' | '`' | '*' | '[' | ']' | '<' | '>' | '|' | '~' | '&' => true,
            '_' => !is_inside,
            '#' | '+' | '-' | '=' => index == 0,
            '.' | ')' => is_numbering,
            _ => false,
        };
        if is_markup {
            escaped.push('\\');
        }
        escaped.push(c);
    }
    escaped
}

/// The lines of plain text as Markdown, refilled.
pub fn plain_lines(text: &str) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for paragraph in text
        .split("\n\n")
        .filter(|paragraph| !paragraph.trim().is_empty())
    {
        if !lines.is_empty() {
            lines.push(String::new());
        }
        let mut line = String::new();
        for word in paragraph.split_whitespace().map(escape) {
            if line.len() + word.len() >= WIDTH && !line.is_empty() {
                lines.push(std::mem::take(&mut line));
            }
            if !line.is_empty() {
                line.push(' ');
            }
            line.push_str(&word);
        }
        lines.push(line);
    }
    lines
}

pub fn attributes(lines: impl IntoIterator<Item = impl AsRef<str>>) -> TokenStream {
    let lines = lines.into_iter().map(|line| match line.as_ref() {
        "" => String::new(),
        line => format!(" {line}"),
    });
    quote!(#(#[doc = #lines])*)
}

/// The schema's documentation, then the generator's remark.
pub fn of(label: &Label) -> TokenStream {
    let mut lines = plain_lines(label.doc.as_deref().unwrap_or_default());
    if !lines.is_empty() {
        lines.push(String::new());
    }
    lines.push(label.remark.clone());
    attributes(lines)
}

/// Like [`of`], and searchable by its tag if the Rust name does not spell that.
pub fn of_member(label: &Label) -> TokenStream {
    let doc = of(label);
    let letters = |name: &str| {
        name.to_lowercase()
            .replace(|c: char| !c.is_alphanumeric(), "")
    };
    let tag = label.xml.as_deref().map(|xml| xml.trim_start_matches('@'));
    let alias = tag.filter(|tag| {
        !tag.is_empty()
            && tag.chars().all(|c| c.is_ascii_alphanumeric())
            && !letters(&label.rust).contains(&letters(tag))
    });
    let alias = alias.into_iter();
    quote!(#doc #(#[doc(alias = #alias)])*)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn markup_stays_text() {
        let text = "```\npanic!()\n```\n\n    <script>[x](y) a_b _c_\u{202e}\n\n1.\u{200b} see http://a.example/<b>";
        let expected = [
            r"\`\`\` panic!() \`\`\`",
            "",
            r"\<script\>\[x\](y) a_b \_c\_",
            "",
            r"1\. see `http://a.example/<b>`",
        ];
        assert_eq!(plain_lines(text), expected);
        assert_eq!(code("a`\n"), r#"`"a\u{60}\n"`"#);
    }
}

//! Lays out tables and macro calls. prettyplease gives tables a line for each argument, and runs
//! the tokens of a macro together.

use proc_macro2::{Delimiter, Spacing, TokenStream, TokenTree};

const WIDTH: usize = 100;

enum Piece {
    /// An identifier or a literal.
    Word(String),
    Operator(String),
    Group(Group),
}

struct Group {
    delimiter: Delimiter,
    pieces: Vec<Piece>,
    /// Its width on one line, or more than any line has if it must be broken.
    width: usize,
}

/// One item, with a line break at its end.
pub fn print(tokens: TokenStream, text: &mut String) {
    let mut printer = Printer { text, column: 0 };
    printer.run(&pieces(tokens), 0);
    printer.text.push('\n');
}

fn pieces(tokens: TokenStream) -> Vec<Piece> {
    let (mut all, mut is_joined) = (Vec::new(), false);
    for token in tokens {
        let joins = matches!(&token, TokenTree::Punct(it) if it.spacing() == Spacing::Joint);
        match (token, all.last_mut()) {
            (TokenTree::Punct(next), Some(Piece::Operator(operator))) if is_joined => {
                operator.push(next.as_char());
            }
            (TokenTree::Punct(first), _) => all.push(Piece::Operator(first.as_char().into())),
            (TokenTree::Group(group), _) => {
                all.push(Piece::Group(Group::new(
                    group.delimiter(),
                    pieces(group.stream()),
                )));
            }
            (word, _) => all.push(Piece::Word(word.to_string())),
        }
        is_joined = joins;
    }
    all
}

impl Group {
    fn new(delimiter: Delimiter, pieces: Vec<Piece>) -> Self {
        let is_block = delimiter == Delimiter::Brace && !pieces.is_empty();
        let must_break = pieces.iter().any(|piece| piece.is("#") || piece.is(";"));
        let width = match (must_break, is_block) {
            (true, _) => WIDTH + 1,
            (false, true) => width(&pieces) + 4,
            (false, false) => width(&pieces) + 2,
        };
        Self {
            delimiter,
            pieces,
            width,
        }
    }

    fn ends(&self) -> (&'static str, &'static str) {
        match self.delimiter {
            Delimiter::Parenthesis | Delimiter::None => ("(", ")"),
            Delimiter::Bracket => ("[", "]"),
            Delimiter::Brace => ("{", "}"),
        }
    }

    /// Whether it is a call whose last argument can spread over lines while the others stay.
    fn hangs(&self, room: usize) -> bool {
        let Some((Piece::Group(last), before)) = self.pieces.split_last() else {
            return false;
        };
        self.delimiter == Delimiter::Parenthesis
            && last.delimiter != Delimiter::Parenthesis
            && width(before) + 3 <= room
    }
}

impl Piece {
    fn is(&self, text: &str) -> bool {
        matches!(self, Self::Word(own) | Self::Operator(own) if own == text)
    }

    fn is_group(&self, delimiter: Delimiter) -> bool {
        matches!(self, Self::Group(group) if group.delimiter == delimiter)
    }
}

fn width(pieces: &[Piece]) -> usize {
    let each = pieces.iter().enumerate().map(|(index, piece)| {
        let own = match piece {
            Piece::Word(text) | Piece::Operator(text) => text.chars().count(),
            Piece::Group(group) => group.width,
        };
        own + usize::from(is_spaced(&pieces[..index], piece))
    });
    each.sum()
}

/// Whether a space stands between these pieces and the next.
fn is_spaced(before: &[Piece], next: &Piece) -> bool {
    let among = |piece: &Piece, operators: &[&str]| operators.iter().any(|it| piece.is(it));
    match before {
        [] => false,
        [.., dollar, _, colon] if dollar.is("$") && colon.is(":") => false,
        [.., last] if among(last, &[".", "&", "$", "#", "<", "::", "..="]) => false,
        _ if among(next, &[",", ";", ".", ":", "!", "<", ">", "::", "..=", "*"]) => false,
        [.., last] if next.is_group(Delimiter::Parenthesis) => {
            matches!(last, Piece::Operator(_)) && !last.is("!")
        }
        _ => true,
    }
}

/// The text of `[doc = "…"]`.
fn documentation(attribute: &Group) -> Option<String> {
    match &attribute.pieces[..] {
        [name, _, Piece::Word(literal)] if name.is("doc") => syn::parse_str::<syn::LitStr>(literal)
            .ok()
            .map(|it| it.value()),
        _ => None,
    }
}

struct Printer<'t> {
    text: &'t mut String,
    column: usize,
}

impl Printer<'_> {
    fn push(&mut self, text: &str) {
        self.text.push_str(text);
        self.column += text.chars().count();
    }

    fn break_line(&mut self, depth: usize) {
        self.text.push('\n');
        self.column = 0;
        self.push(&"    ".repeat(depth));
    }

    /// What is left of the line, less a comma or semicolon.
    fn room(&self) -> usize {
        WIDTH.saturating_sub(self.column + 1)
    }

    /// Prints pieces that start on a line of this depth. It breaks the line after an attribute
    /// or an item, and if need be before a method call or an assigned value.
    fn run(&mut self, pieces: &[Piece], depth: usize) {
        let mut current = depth;
        for (index, piece) in pieces.iter().enumerate() {
            let (before, rest) = pieces.split_at(index);
            if ends_line(before, piece) {
                current = depth;
                self.break_line(current);
            } else if self.wraps(before, rest, depth) {
                current = depth + 1;
                self.break_line(current);
            } else if is_spaced(before, piece) {
                self.push(" ");
            }
            match (before.last(), piece) {
                (Some(hash), Piece::Group(attribute)) if hash.is("#") => self.attribute(attribute),
                (_, Piece::Group(group)) => self.group(group, current),
                (_, hash) if hash.is("#") => {}
                (_, Piece::Word(text) | Piece::Operator(text)) => self.push(text),
            }
        }
    }

    /// Whether the call that `rest` starts with does better on a line of its own.
    fn wraps(&self, before: &[Piece], rest: &[Piece], depth: usize) -> bool {
        let is_method = rest.first().is_some_and(|it| it.is("."));
        if !is_method && !before.last().is_some_and(|it| it.is("=")) {
            return false;
        }
        let Some(end) = rest.iter().position(|it| matches!(it, Piece::Group(_))) else {
            return false;
        };
        let (call, indentation) = (width(&rest[..=end]), 4 * (depth + 1));
        let is_better = call + indentation < WIDTH || width(&rest[..end]) + 4 > self.room();
        call >= self.room() && self.column > indentation && is_better
    }

    fn attribute(&mut self, attribute: &Group) {
        if let Some(text) = documentation(attribute) {
            self.push(&format!("///{text}"));
        } else {
            self.push("#");
            self.flat(attribute);
        }
    }

    fn flat(&mut self, group: &Group) {
        let (open, close) = group.ends();
        let is_padded = group.delimiter == Delimiter::Brace && !group.pieces.is_empty();
        let padding = if is_padded { " " } else { "" };
        self.push(open);
        self.push(padding);
        for (index, piece) in group.pieces.iter().enumerate() {
            if is_spaced(&group.pieces[..index], piece) {
                self.push(" ");
            }
            match piece {
                Piece::Word(text) | Piece::Operator(text) => self.push(text),
                Piece::Group(inner) => self.flat(inner),
            }
        }
        self.push(padding);
        self.push(close);
    }

    fn group(&mut self, group: &Group, depth: usize) {
        if group.width <= self.room() || group.pieces.is_empty() {
            return self.flat(group);
        }
        let (open, close) = group.ends();
        self.push(open);
        if group.hangs(self.room()) {
            self.run(&group.pieces, depth);
        } else {
            self.entries(group, depth + 1);
            self.break_line(depth);
        }
        self.push(close);
    }

    /// Gives each entry a line, but fills the lines with a list of plain names or texts.
    fn entries(&mut self, group: &Group, depth: usize) {
        let is_plain = !group.pieces.iter().any(|it| matches!(it, Piece::Group(_)));
        let fills = is_plain && group.delimiter == Delimiter::Bracket;
        let entries = group.pieces.split_inclusive(|piece| piece.is(","));
        for (index, entry) in entries.enumerate() {
            if fills && index > 0 && width(entry) < self.room() {
                self.push(" ");
            } else {
                self.break_line(depth);
            }
            self.run(entry, depth);
            let is_open = index > 0 && !entry.last().is_some_and(|last| last.is(","));
            if is_open && group.delimiter != Delimiter::Parenthesis {
                self.push(",");
            }
        }
    }
}

/// Whether an attribute, a statement or a declaration ends before the next piece.
fn ends_line(before: &[Piece], next: &Piece) -> bool {
    let starts_item = matches!(next, Piece::Word(_)) || next.is("#");
    match before {
        [.., hash, Piece::Group(_)] if hash.is("#") => true,
        [.., last] => {
            last.is(";") || (starts_item && (last.is("*") || last.is_group(Delimiter::Brace)))
        }
        [] => false,
    }
}

#[cfg(test)]
mod tests {
    use quote::quote;

    use super::*;

    fn printed(tokens: TokenStream) -> String {
        let mut text = String::new();
        print(tokens, &mut text);
        text
    }

    #[test]
    fn a_call_stays_on_one_line_while_it_fits() {
        let call = quote!(rt::choice!(Id, &super::ID_TYPE, { Iban = 0, Other = 1..=2 }););
        let expected = "rt::choice!(Id, &super::ID_TYPE, { Iban = 0, Other = 1..=2 });\n";
        assert_eq!(printed(call), expected);
    }

    #[test]
    fn a_long_table_has_a_line_for_each_particle() {
        let particles = ["First", "Second"].map(|name| quote!(rt::element(#name, &T).optional()));
        let table = quote! {
            #[doc = " A \"table\"."]
            static A: rt::Type = rt::complex("A").sequence(&[#(#particles),*]).namespace(NAMESPACE);
        };
        let expected = r#"/// A "table".
static A: rt::Type = rt::complex("A")
    .sequence(&[rt::element("First", &T).optional(), rt::element("Second", &T).optional()])
    .namespace(NAMESPACE);
"#;
        assert_eq!(printed(table), expected);
    }
}

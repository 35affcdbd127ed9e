//! From XML names and codes to Rust identifiers.

use std::collections::{HashMap, HashSet};

use heck::{ToSnakeCase, ToUpperCamelCase};
use proc_macro2::{Ident, Span};

/// The keywords of editions 2021 and 2024 that can be raw identifiers.
const KEYWORDS: &str = "abstract as async await become box break const continue do dyn else enum \
    extern false final fn for gen if impl in let loop macro match mod move mut override priv pub \
    ref return static struct trait true try type typeof unsafe unsized use virtual where while yield";

/// The keywords that cannot.
const PATH_KEYWORDS: [&str; 5] = ["crate", "self", "Self", "super", "_"];

/// What the prelude and its derives define. A schema's type must not hide these.
const PRELUDE: &str = "AsMut AsRef AsyncFn AsyncFnMut AsyncFnOnce Box Clone Copy Debug Default \
    DoubleEndedIterator Drop Eq Err ExactSizeIterator Extend Fn FnMut FnOnce From FromIterator Future \
    Hash Into IntoFuture IntoIterator Iterator None Ok Option Ord PartialEq PartialOrd Result Self \
    Send Sized Some String Sync ToOwned ToString TryFrom TryInto Unpin Vec";

pub fn ident(name: &str) -> Ident {
    if is_keyword(name) {
        Ident::new_raw(name, Span::call_site())
    } else {
        Ident::new(name, Span::call_site())
    }
}

pub fn is_keyword(name: &str) -> bool {
    name.len() <= 8
        && name.starts_with(|c: char| c.is_ascii_lowercase())
        && KEYWORDS.split(' ').any(|k| k == name)
}

pub fn is_prelude(name: &str) -> bool {
    PRELUDE.split(' ').any(|prelude| prelude == name)
}

/// Whether a name that the user chose can be an identifier.
pub fn is_legal(name: &str) -> bool {
    let mut chars = name.chars();
    chars
        .next()
        .is_some_and(|c| c == '_' || unicode_ident::is_xid_start(c))
        && chars.all(unicode_ident::is_xid_continue)
        && !PATH_KEYWORDS.contains(&name)
}

/// Letters that rustc neither normalizes nor warns about. Others are spelt by number.
fn is_kept(c: char) -> bool {
    c.is_ascii_alphanumeric()
        || (c.is_alphabetic()
            && matches!(c, 'À'..='į' | 'Ĵ'..='ķ' | 'Ĺ'..='ľ' | 'Ł'..='ň' | 'Ŋ'..='ž' | 'Ș'..='ț' | 'Ά'..='Ώ' | 'Α'..='ί' | 'α'..='ώ' | 'Ѐ'..='џ'
                | 'ぁ'..='ゔ' | 'ァ'..='ヺ' | 'ー' | '一'..='龥' | '가'..='힣'))
}

fn symbol_name(c: char) -> Option<&'static str> {
    const NAMES: [(char, &str); 32] = [
        ('!', "exclamation"),
        ('"', "quote"),
        ('#', "hash"),
        ('$', "dollar"),
        ('%', "percent"),
        ('&', "and"),
        ('\'', "apostrophe"),
        ('(', "open"),
        (')', "close"),
        ('*', "star"),
        ('+', "plus"),
        (',', "comma"),
        ('-', "minus"),
        ('.', "dot"),
        ('/', "slash"),
        (':', "colon"),
        (';', "semicolon"),
        ('<', "less"),
        ('=', "equal"),
        ('>', "greater"),
        ('?', "question"),
        ('@', "at"),
        ('[', "open bracket"),
        ('\\', "backslash"),
        (']', "close bracket"),
        ('^', "caret"),
        ('_', "underscore"),
        ('`', "backtick"),
        ('{', "open brace"),
        ('|', "bar"),
        ('}', "close brace"),
        ('~', "tilde"),
    ];
    NAMES
        .iter()
        .find(|(symbol, _)| *symbol == c)
        .map(|(_, name)| *name)
}

/// The words of a name or code. Punctuation between words parts them; other symbols are spelt.
fn words(text: &str) -> String {
    let has_words = text.chars().any(char::is_alphanumeric);
    let mut words = String::new();
    for (index, c) in text.char_indices() {
        let is_sign = c == '-' && (index == 0 || index + 1 == text.len());
        match symbol_name(c) {
            _ if is_kept(c) => words.push(c),
            _ if has_words && !is_sign && (c.is_whitespace() || "-_.,:;/()'".contains(c)) => {
                words.push(' ')
            }
            Some(name) => words.extend([" ", name, " "]),
            None if c == ' ' => words.push_str(" space "),
            None => words.push_str(&format!(" u{:x} ", u32::from(c))),
        }
    }
    words
}

/// A name for a type or variant, or a part of one.
pub fn pascal(text: &str) -> String {
    let words = words(text);
    let words = words.split(' ').map(str::to_upper_camel_case);
    let name = words.fold(String::new(), |name, word| Case::Pascal.join(name, &word));
    match name.chars().next() {
        None => "Empty".into(),
        Some(first) if first.is_ascii_digit() => format!("N{name}"),
        // Without case, a type could be taken for the parameter of the same name.
        Some(first) if !first.is_uppercase() => format!("T{name}"),
        Some(_) => name,
    }
}

pub fn type_name(pascal: &str) -> String {
    if is_prelude(pascal) {
        format!("{pascal}Type")
    } else {
        pascal.to_owned()
    }
}

pub fn variant_name(text: &str) -> String {
    match pascal(text) {
        name if name == "Self" => "Self_".into(),
        name => name,
    }
}

/// A name for a field or module.
pub fn snake(text: &str) -> String {
    match words(text).to_snake_case() {
        name if name.is_empty() => "empty".into(),
        name if name.starts_with(|c: char| c.is_ascii_digit()) => format!("n{name}"),
        name if PATH_KEYWORDS.contains(&name.as_str()) => name + "_",
        name => name,
    }
}

/// A word for how a name is spelt, which tells apart names that differ only in that.
pub fn spelling(text: &str) -> &'static str {
    let (upper, lower) = (
        text.contains(char::is_uppercase),
        text.contains(char::is_lowercase),
    );
    match text {
        _ if text.contains('-') => "hyphen",
        _ if text.contains('_') => "underscore",
        _ if text.contains('.') => "dot",
        _ if text.contains(' ') => "space",
        _ if upper && lower && text.starts_with(char::is_uppercase) => "capital",
        _ if upper && lower => "camel",
        _ if upper => "upper",
        _ if lower => "lower",
        _ => "other",
    }
}

#[derive(Clone, Copy)]
pub enum Case {
    Pascal,
    Snake,
}

impl Case {
    /// Appends a word that is in this case already. Digits stay apart, so `1.5` is not `15`.
    fn join(self, mut name: String, word: &str) -> String {
        let is_digit = |c: char| c.is_ascii_digit();
        if matches!(self, Self::Snake) || (name.ends_with(is_digit) && word.starts_with(is_digit)) {
            name.push('_');
        }
        name + word
    }
}

/// The names taken in one Rust scope. The first to ask gets a name as it is.
#[derive(Default)]
pub struct Scope {
    taken: HashSet<String>,
    /// The last number tried after each stem.
    numbers: HashMap<String, u64>,
}

impl Scope {
    pub fn with(reserved: &[&str]) -> Self {
        Self {
            taken: reserved.iter().map(|name| (*name).to_owned()).collect(),
            numbers: HashMap::new(),
        }
    }

    /// Takes exactly this name, if it is free.
    pub fn reserve(&mut self, name: &str) -> bool {
        self.taken.insert(name.to_owned())
    }

    /// Takes `wanted`, or else that with a word that sets it apart, or else with a number.
    pub fn take(&mut self, wanted: &str, distinction: &str, case: Case) -> String {
        if self.reserve(wanted) {
            return wanted.to_owned();
        }
        let mut stem = wanted.trim_end_matches('_').to_owned();
        if !distinction.is_empty() {
            let word = match case {
                Case::Pascal => pascal(distinction),
                Case::Snake => snake(distinction),
            };
            stem = case.join(stem, &word);
            if self.reserve(&stem) {
                return stem;
            }
        }
        let number = self.numbers.entry(stem.clone()).or_insert(1);
        loop {
            *number += 1;
            let name = case.join(stem.clone(), &number.to_string());
            if self.taken.insert(name.clone()) {
                return name;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn codes_become_variants() {
        let cases = [
            ("401K", "N401k"),
            ("1.5", "N1_5"),
            ("pacs.008.001.08", "Pacs008_001_08"),
            ("+", "Plus"),
            ("-1", "Minus1"),
            ("A-", "AMinus"),
            ("", "Empty"),
            ("IS_FUND-MANAGED_BY", "IsFundManagedBy"),
            ("self", "Self_"),
            ("größe", "Größe"),
            ("名前", "T名前"),
            ("µ", "Ub5"),
            (" ", "Space"),
            ("_", "Underscore"),
        ];
        for (code, name) in cases {
            assert_eq!(variant_name(code), name);
        }
    }

    #[test]
    fn every_character_gives_legal_names() {
        for text in ('\0'..='\u{ffff}').step_by(3).map(|c| format!("{c}a{c}")) {
            assert!(
                is_legal(&variant_name(&text)) && is_legal(&snake(&text)),
                "{text:?}"
            );
        }
    }

    #[test]
    fn kept_letters_have_both_cases() {
        for c in ('\0'..='\u{ffff}').filter(|c| is_kept(*c)) {
            assert!(!c.to_uppercase().any(char::is_lowercase), "{c}");
            assert!(!c.to_lowercase().any(char::is_uppercase), "{c}");
        }
    }

    #[test]
    fn later_names_give_way() {
        let mut scope = Scope::default();
        let mut take = |text| scope.take(&pascal(text), spelling(text), Case::Pascal);
        let names = ["aB", "a-b", "a_b", "A-b"].map(&mut take);
        assert_eq!(names, ["AB", "ABHyphen", "ABUnderscore", "ABHyphen2"]);
    }
}

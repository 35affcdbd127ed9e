//! Full names to XML tags (ISO 20022-4, 5.5.5), and back.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::sync::LazyLock;

use rustc_hash::FxHashMap;
use venetian_runtime::internal::xml::{decode_document, is_ncname};

use crate::input::source::Source;
use crate::{Diagnostic, Error};

/// The longest word or phrase that a table can have, in bytes.
const LONGEST_KEY: usize = 64;
/// The most bytes of a table's file. The built-in one has some 40,000.
const LARGEST_FILE: u64 = 16 << 20;

type Table = LazyLock<FxHashMap<&'static str, &'static str>>;

static TAGS: Table = LazyLock::new(|| index(|tag, name| (name, tag)));
static NAMES: Table = LazyLock::new(|| index(|tag, name| (tag, name)));

fn index(
    entry: impl Fn(&'static str, &'static str) -> (&'static str, &'static str),
) -> FxHashMap<&'static str, &'static str> {
    let mut map = FxHashMap::with_capacity_and_hasher(3000, Default::default());
    let lines = include_str!("abbreviations.txt").lines();
    for line in lines.filter(|line| !line.starts_with('#')) {
        for item in line.split_ascii_whitespace() {
            let equals = item.bytes().position(|byte| byte == b'=');
            let (key, value) =
                equals.map_or((item, item), |at| entry(&item[..at], &item[at + 1..]));
            map.entry(key).or_insert(value);
        }
    }
    map
}

/// A table of words and phrases with their abbreviations. The default is the built-in one.
///
/// ```
/// use venetian::iso20022::Abbreviations;
///
/// let table = Abbreviations::default();
/// assert_eq!(table.abbreviate("IntermediaryAgent1Account").tag, "IntrmyAgt1Acct");
/// assert_eq!(table.restore("MsgId"), "MessageIdentification");
/// ```
#[derive(Clone, Debug, Default)]
pub struct Abbreviations {
    without_built_in: bool,
    tags: BTreeMap<String, String>,
    names: BTreeMap<String, String>,
}

/// What a name abbreviates to.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Abbreviated {
    /// The XML tag.
    pub tag: String,
    /// The words that the table lacks, which the tag has in full.
    pub unknown_words: Vec<String>,
}

impl Abbreviations {
    /// A table without entries, to replace the built-in one.
    pub fn empty() -> Self {
        Self {
            without_built_in: true,
            ..Self::default()
        }
    }

    /// Adds the entries of a file, which win over those already there.
    ///
    /// A line has a word or phrase, then a tab, comma, semicolon or `=`, then its abbreviation.
    /// A file of more than 16 MiB is an error.
    pub fn extend_from_file(&mut self, path: impl AsRef<Path>) -> Result<(), Error> {
        let path = path.as_ref();
        let mut bytes = Vec::new();
        let size = File::open(path)
            .and_then(|file| file.take(LARGEST_FILE + 1).read_to_end(&mut bytes))
            .map_err(Error::io(path))?;
        if size as u64 > LARGEST_FILE {
            let message = format!("the table is larger than the limit of {LARGEST_FILE} bytes");
            let start = Source::new(path, "").span(0..0);
            return Err(Diagnostic::error(message).at(start).into());
        }
        let text = decode_document(&bytes).map_err(|_| {
            let at = std::str::from_utf8(&bytes)
                .err()
                .map_or(0, |error| error.valid_up_to());
            let source = Source::new(path, String::from_utf8_lossy(&bytes));
            Diagnostic::error("the table is not text in UTF-8 or UTF-16").at(source.span(at..at))
        })?;
        Ok(self.extend_from(&Source::new(path, text))?)
    }

    fn extend_from(&mut self, source: &std::sync::Arc<Source>) -> Result<(), Diagnostic> {
        let mut end = 0;
        // The columns of the name and the tag. Only a title row says where they are among others.
        let mut columns = None;
        let mut is_first = true;
        for line in source.text.split_inclusive(['\n', '\r']) {
            let span = source.span(end..end + line.trim_end().len());
            end += line.len();
            let content = line.split('#').next().unwrap_or_default();
            let cells = content.split(['\t', ',', ';', '=']);
            let cells: Vec<_> = cells
                .map(|cell| cell.trim().trim_matches('"').trim())
                .collect();
            let filled: Vec<_> = (0..cells.len())
                .filter(|at| !cells[*at].is_empty())
                .collect();
            if filled.is_empty() {
                continue;
            }
            if std::mem::take(&mut is_first) {
                columns = title_columns(&cells);
                if columns.is_some() {
                    continue;
                }
            }
            let pair = columns.or(<[usize; 2]>::try_from(filled.as_slice()).ok());
            let Some([name, tag]) = pair.filter(|pair| pair.iter().all(|at| filled.contains(at)))
            else {
                return Err(Diagnostic::error("expected a word and its abbreviation")
                    .at(span)
                    .with_help("write one entry a line, such as `Wallet,Wllt`"));
            };
            check_entry(cells[name], cells[tag]).map_err(|problem| problem.at(span))?;
            self.insert(cells[name], cells[tag]);
        }
        Ok(())
    }

    pub(super) fn insert(&mut self, name: &str, tag: &str) {
        self.tags.insert(name.to_owned(), tag.to_owned());
        self.names.insert(tag.to_owned(), name.to_owned());
    }

    /// The tag of a message or element. A message's version, such as `V08`, is dropped.
    pub fn abbreviate(&self, name: &str) -> Abbreviated {
        self.abbreviate_words(without_version(name))
    }

    pub(crate) fn abbreviate_words(&self, name: &str) -> Abbreviated {
        let (tag, unknown) = translate(name, |word| self.find(&self.tags, &TAGS, word));
        let unknown_words = unknown.into_iter().map(str::to_owned).collect();
        Abbreviated { tag, unknown_words }
    }

    /// The likeliest full name of a tag. Parts that the table lacks stay as they are.
    pub fn restore(&self, tag: &str) -> String {
        // A lone capital is far more often a label, as in `PtyB`, than short for a word.
        let find = |part: &str| {
            self.find(&self.names, &NAMES, part)
                .filter(|_| part.len() > 1)
        };
        translate(tag, find).0
    }

    fn find<'a>(
        &self,
        own: &'a BTreeMap<String, String>,
        built_in: &Table,
        key: &str,
    ) -> Option<&'a str> {
        let fallback = || (!self.without_built_in).then(|| built_in.get(key).copied())?;
        own.get(key).map(String::as_str).or_else(fallback)
    }
}

/// Where a title row has its names and its tags, if it is one.
fn title_columns(cells: &[&str]) -> Option<[usize; 2]> {
    let column = |titles: &[&str]| {
        cells.iter().position(|cell| {
            let letters = cell.to_lowercase().replace([' ', '_'], "");
            titles.contains(&letters.trim_end_matches('s'))
        })
    };
    let name = column(&["word", "term", "name", "fullname", "phrase"])?;
    Some([name, column(&["abbreviation", "xmltag", "tag"])?])
}

pub(super) fn check_entry(name: &str, tag: &str) -> Result<(), Diagnostic> {
    match [name, tag]
        .into_iter()
        .find(|part| !is_ncname(part) || part.len() > LONGEST_KEY)
    {
        Some(part) => Err(
            Diagnostic::error(format!("{part:?} cannot be part of an XML name")).with_help(
                format!("write a phrase without spaces, in at most {LONGEST_KEY} bytes"),
            ),
        ),
        None => Ok(()),
    }
}

/// A message's name without its `V08`, and without the variant in `002V08`.
pub(super) fn without_version(name: &str) -> &str {
    fn strip_digits(text: &str, count: usize) -> Option<&str> {
        let (start, digits) = text.split_at_checked(text.len().checked_sub(count)?)?;
        digits.bytes().all(|b| b.is_ascii_digit()).then_some(start)
    }
    let unversioned = strip_digits(name, 2).and_then(|start| start.strip_suffix('V'));
    let stem = unversioned.map(|stem| strip_digits(stem, 3).unwrap_or(stem));
    stem.filter(|stem| !stem.is_empty()).unwrap_or(name)
}

/// Replaces, from the left, the longest key that does not end inside a word.
/// Also gives the words and acronyms for which no key was found.
fn translate<'t, 'v>(
    text: &'t str,
    find: impl Fn(&str) -> Option<&'v str>,
) -> (String, Vec<&'t str>) {
    let starts = text
        .char_indices()
        .filter(|(at, c)| *at == 0 || !c.is_lowercase());
    let bounds: Vec<usize> = starts.map(|(at, _)| at).chain([text.len()]).collect();
    let mut out = String::with_capacity(2 * text.len());
    let mut unknown: Vec<std::ops::Range<usize>> = Vec::new();
    let mut rest = bounds.as_slice();
    while let [start, next, ..] = *rest {
        let within_reach = rest.partition_point(|end| end - start <= LONGEST_KEY);
        let mut candidates = (1..within_reach).rev();
        let found = candidates.find_map(|count| Some((count, find(&text[start..rest[count]])?)));
        let word = &text[start..next];
        let (count, replacement) = found.unwrap_or((1, word));
        if found.is_none() && word.contains(char::is_alphabetic) {
            let follows_capital = text[..start].ends_with(char::is_uppercase);
            let extends_acronym = follows_capital && word.chars().all(char::is_uppercase);
            match unknown.last_mut() {
                Some(last) if last.end == start && extends_acronym => last.end = next,
                _ => unknown.push(start..next),
            }
        }
        out.push_str(replacement);
        rest = &rest[count..];
    }
    let words = unknown.into_iter().map(|range| &text[range]);
    (out, words.filter(|word| word.chars().count() > 1).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_longest_key_wins_and_output_is_not_rescanned() {
        let tag = |name| Abbreviations::default().abbreviate(name).tag;
        assert_eq!(tag("ForeignExchangeRate"), "FXRate");
        assert_eq!(tag("FXRate"), "FxRate");
        assert_eq!(tag("ForeignCurrency"), "FrgnCcy");
        assert_eq!(tag("FIToFICustomerCreditTransferV08"), "FIToFICstmrCdtTrf");
        assert_eq!(tag("CorporateActionNotification002V06"), "CorpActnNtfctn");
        assert_eq!(tag("V01"), "V01");
        assert_eq!(tag(""), "");
    }

    #[test]
    fn unknown_words_are_copied_and_reported() {
        let result = Abbreviations::default().abbreviate("ZébraQZXAccountB2Accountish");
        assert_eq!(result.tag, "ZébraQZXAcctB2Accountish");
        assert_eq!(result.unknown_words, ["Zébra", "QZX", "Accountish"]);
    }

    #[test]
    fn tags_restore_to_their_real_names() {
        let name = |tag| Abbreviations::default().restore(tag);
        assert_eq!(name("Id"), "Identification");
        assert_eq!(name("FinInstnId"), "FinancialInstitutionIdentification");
        assert_eq!(name("ClntPtyB"), "ClientPartyB");
        assert_eq!(name("XyzzyNm"), "XyzzyName");
    }

    #[test]
    fn a_file_extends_or_replaces_the_table() {
        let text = "Term;Abbreviation\r\n# ours\r\n\"Zebra\";\"Zbr\";\r\n\r\nName = Nam\r\n";
        for (mut table, expected) in [
            (Abbreviations::default(), "ZbrNamAcctTerm"),
            (Abbreviations::empty(), "ZbrNamAccountTerm"),
        ] {
            table.extend_from(&Source::new("words.csv", text)).unwrap();
            assert_eq!(table.abbreviate("ZebraNameAccountTerm").tag, expected);
        }
        let mut table = Abbreviations::empty();
        let columns = Source::new("words.csv", "XML Tag,Note,Name\nZbr,,Zebra\n");
        table.extend_from(&columns).unwrap();
        assert_eq!(table.abbreviate("Zebra").tag, "Zbr");
        let broken = Source::new("words.csv", "Zebra,Zbr\nOkapi\n");
        let problem = Abbreviations::empty().extend_from(&broken).unwrap_err();
        assert_eq!(problem.position().unwrap().line, 2);
    }
}

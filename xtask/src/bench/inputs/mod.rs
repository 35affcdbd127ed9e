//! Seeded, valid documents in which no two records are alike.

mod camt;
mod lei;
mod pain;
mod sdmx;

use std::fmt::Display;
use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

pub use camt::PACS_008;
use fastrand::Rng;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Kind {
    Lei,
    Camt,
    Pain,
    Sdmx,
}

impl Kind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Lei => "lei",
            Self::Camt => "camt",
            Self::Pain => "pain",
            Self::Sdmx => "sdmx",
        }
    }

    /// The schema, from the root of the workspace.
    pub fn schema(self) -> &'static str {
        match self {
            Self::Lei => "schemas/gleif/lei-3.1.xsd",
            Self::Camt => "generated/xsd/camt.053.001.08.xsd",
            Self::Pain => "generated/xsd/pain.001.001.09.xsd",
            Self::Sdmx => "schemas/sdmx/2.1/SDMXMessage.xsd",
        }
    }

    /// Writes a document of at least `size` bytes.
    pub fn write(self, path: &Path, size: usize) -> io::Result<()> {
        let record = match self {
            Self::Lei => lei::record,
            Self::Camt => camt::entry,
            Self::Pain => pain::transaction,
            Self::Sdmx => sdmx::series,
        };
        // The header states the number of records or their sum, so a first pass finds those.
        let (mut xml, mut records, mut bytes) = (Xml::new(self), 0, 0);
        while bytes < size {
            record(&mut xml, records);
            bytes += std::mem::take(&mut xml.text).len();
            records += 1;
        }
        let (head, tail) = match self {
            Self::Lei => (lei::head(records), lei::TAIL),
            Self::Camt => (camt::head(records, xml.cents), camt::TAIL),
            Self::Pain => (pain::head(records, xml.cents), pain::TAIL),
            Self::Sdmx => (sdmx::HEAD.to_owned(), sdmx::TAIL),
        };
        let (mut xml, mut file) = (Xml::new(self), io::BufWriter::new(File::create(path)?));
        file.write_all(head.as_bytes())?;
        for index in 0..records {
            record(&mut xml, index);
            file.write_all(std::mem::take(&mut xml.text).as_bytes())?;
        }
        file.write_all(tail.as_bytes())?;
        file.flush()
    }
}

/// Writes elements one to a line, and makes up their values.
struct Xml {
    text: String,
    rng: Rng,
    prefix: &'static str,
    indent: &'static str,
    depth: usize,
    /// The sum of the amounts so far.
    cents: i64,
}

impl Xml {
    fn new(kind: Kind) -> Self {
        let (prefix, indent, depth) = match kind {
            Kind::Lei => ("lei:", "  ", 2),
            // Banks do not indent their statements.
            Kind::Camt | Kind::Pain => ("", "", 0),
            Kind::Sdmx => ("generic:", "  ", 2),
        };
        Self {
            text: String::new(),
            rng: Rng::with_seed(20022),
            prefix,
            indent,
            depth,
            cents: 0,
        }
    }

    fn line(&mut self, line: &str) {
        self.text
            .extend(std::iter::repeat_n(self.indent, self.depth).chain([line, "\n"]));
    }

    /// `tag` is a name, perhaps with attributes.
    fn leaf(&mut self, tag: &str, value: impl Display) {
        self.line(&format!(
            "<{0}{tag}>{value}</{0}{1}>",
            self.prefix,
            name_of(tag)
        ));
    }

    /// A leaf with a made-up value.
    fn made(&mut self, tag: &str, make: impl FnOnce(&mut Rng) -> String) {
        let value = make(&mut self.rng);
        self.leaf(tag, value);
    }

    fn one_of(&mut self, tag: &str, values: &[&str]) {
        let value = pick(&mut self.rng, values);
        self.leaf(tag, value);
    }

    fn empty(&mut self, tag: &str) {
        self.line(&format!("<{}{tag}/>", self.prefix));
    }

    fn parent(&mut self, tag: &str, children: impl FnOnce(&mut Self)) {
        self.line(&format!("<{}{tag}>", self.prefix));
        self.depth += 1;
        children(self);
        self.depth -= 1;
        self.line(&format!("</{}{}>", self.prefix, name_of(tag)));
    }

    /// A made-up amount, in cents and as text.
    fn amount(&mut self) -> (i64, String) {
        let whole = self.rng.u32(1..1000) * self.rng.u32(1..100);
        let cents = i64::from(whole) * 100 + i64::from(self.rng.u8(..100));
        (cents, euros(cents))
    }

    fn chance(&mut self, percent: u8) -> bool {
        self.rng.u8(..100) < percent
    }
}

fn euros(cents: i64) -> String {
    format!("{}.{:02}", cents / 100, cents % 100)
}

fn name_of(tag: &str) -> &str {
    tag.split(' ').next().unwrap_or(tag)
}

fn pick<T: Copy>(rng: &mut Rng, values: &[T]) -> T {
    values[rng.usize(..values.len())]
}

fn digits(rng: &mut Rng, count: usize) -> String {
    (0..count).map(|_| rng.digit(10)).collect()
}

fn code(rng: &mut Rng, count: usize) -> String {
    (0..count)
        .map(|_| rng.digit(36).to_ascii_uppercase())
        .collect()
}

/// One word in twelve or so is not ASCII.
fn word(rng: &mut Rng) -> String {
    const SYLLABLES: [&str; 16] = [
        "an", "ber", "cor", "del", "en", "fal", "gar", "hol", "is", "lin", "mon", "nor", "or",
        "ris", "ta", "ven",
    ];
    let mut word = rng.uppercase().to_string();
    for _ in 0..rng.usize(1..4) {
        word += pick(rng, &SYLLABLES);
    }
    if rng.u8(..12) == 0 {
        word += pick(rng, &["é", "ü", "ø", "ł", "ß", "株式"]);
    }
    word
}

fn words(rng: &mut Rng, most: usize) -> String {
    let words: Vec<_> = (0..rng.usize(1..=most)).map(|_| word(rng)).collect();
    words.join(" ")
}

fn company(rng: &mut Rng) -> String {
    let form = pick(
        rng,
        &[
            "GmbH",
            "S.p.A.",
            "Ltd",
            "B.V.",
            "LLC",
            "AB",
            "S.A.",
            "&amp; Co. KG",
        ],
    );
    format!("{} {form}", words(rng, 4))
}

fn date(rng: &mut Rng, years: std::ops::Range<u16>) -> String {
    format!(
        "{}-{:02}-{:02}",
        rng.u16(years),
        rng.u8(1..=12),
        rng.u8(1..=28)
    )
}

fn date_time(rng: &mut Rng, years: std::ops::Range<u16>) -> String {
    let end = pick(rng, &["Z", "Z", ".000Z", ".417Z", "+01:00", "-05:00"]);
    format!(
        "{}T{:02}:{:02}:{:02}{end}",
        date(rng, years),
        rng.u8(..24),
        rng.u8(..60),
        rng.u8(..60)
    )
}

/// The ISO 7064 MOD 97-10 digits that would follow `text`.
fn check_digits(text: &str) -> String {
    let values = text.chars().filter_map(|c| c.to_digit(36));
    let rest = values.fold(0, |rest, value| {
        (rest * if value < 10 { 10 } else { 100 } + value) % 97
    });
    format!("{:02}", 98 - rest * 100 % 97)
}

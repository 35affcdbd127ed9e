//! Likely values of an atomic type, by its facets other than patterns. The caller checks them.

use fastrand::Rng;
use venetian_runtime::internal::datatype::{Bound, Builtin, Facets};
use venetian_runtime::{Base64Binary, Decimal, HexBinary};

use super::LONGEST;
use crate::analyze::sample::random::PortableRandom;

const WORDS: [&str; 8] = [
    "sample", "Alpha", "north", "Delta", "river", "Omega", "stone", "Lima",
];
const AWKWARD: [&str; 12] = [
    "&", "<", ">", "\"", "'", "]]>", "é", "中", "𝄞", " ", "\t", "\r\n",
];
/// libxml2 refuses longer decimals, and XSD asks processors for no more.
const PORTABLE_DIGITS: u64 = 18;

pub(super) struct Guesser<'a> {
    pub(super) rng: &'a mut Rng,
    pub(super) facets: &'a Facets,
    /// Whether to keep to short, ordinary values.
    pub(super) plain: bool,
}

impl Guesser<'_> {
    pub(super) fn guess(&mut self, builtin: Builtin) -> Option<String> {
        use Builtin::*;
        Some(match builtin.primitive() {
            AnySimpleType | String => self.string(builtin)?,
            AnyUri => {
                let prefix = self.one_of(&[
                    "urn:example:",
                    "https://example.org/",
                    "",
                    "../a%20b?q=1&r#",
                ]);
                self.padded(prefix)?
            }
            QName | Notation => format!("{}{}", self.one_of(&["", "sample:"]), self.word()),
            Boolean => self.one_of(&["true", "false", "1", "0"]).into(),
            HexBinary => self::HexBinary::from_bytes(&self.bytes()?).to_string(),
            Base64Binary => self::Base64Binary::from_bytes(&self.bytes()?).to_string(),
            Decimal => self.decimal(builtin == Decimal)?,
            Float => self.float(|x| [(x as f32).next_down(), (x as f32).next_up()].map(f64::from)),
            Double => self.float(|x| [x.next_down(), x.next_up()]),
            kind => match self.bound() {
                Some(bound) if self.rng.u8(..4) == 0 => just_after(&bound),
                Some(bound) => self.near(&bound),
                None => self.temporal(kind),
            },
        })
    }

    /// The first option is the plain one.
    fn one_of(&mut self, options: &[&'static str]) -> &'static str {
        options[if self.plain {
            0
        } else {
            self.rng.below(options.len())
        }]
    }

    fn word(&mut self) -> &'static str {
        self.one_of(&WORDS)
    }

    /// A length that the facets allow: usually close to `natural`, and now and then the greatest.
    pub(super) fn length(&mut self, natural: usize) -> Option<usize> {
        let (min, max) = self.facets.lengths();
        let wanted = match max {
            Some(max) if !self.plain && max <= 140 && self.rng.u8(..8) == 0 => max,
            _ => (natural as u64).min(max.unwrap_or(u64::MAX)).max(min),
        };
        usize::try_from(wanted)
            .ok()
            .filter(|length| *length <= LONGEST)
    }

    /// A word after `prefix`, cut or padded to an allowed length.
    fn padded(&mut self, prefix: &str) -> Option<String> {
        let mut text = format!("{prefix}{}", self.word());
        if !self.plain {
            text += &self.rng.u16(..1000).to_string();
        }
        let length = self.length(text.chars().count())?;
        if !self.plain && length < text.len() && prefix.is_empty() {
            text.truncate(1);
        }
        let padding = std::iter::repeat_with(|| self.rng.lowercase());
        Some(text.chars().chain(padding).take(length).collect())
    }

    fn string(&mut self, builtin: Builtin) -> Option<String> {
        if builtin == Builtin::Language {
            let tag = self.one_of(&["en", "de-CH", "fr", "zh-Hant"]);
            let length = self.length(tag.len())?;
            let filler = (0..length).map(|at| {
                if at % 4 == 3 && at + 1 < length {
                    '-'
                } else {
                    'x'
                }
            });
            return Some(if length == tag.len() {
                tag.into()
            } else {
                filler.collect()
            });
        }
        let is_free = builtin == Builtin::AnySimpleType || Builtin::Token.derives_from(builtin);
        let prefix = if is_free && !self.plain && self.rng.u8(..3) == 0 {
            format!("{}{}", self.word(), self.one_of(&AWKWARD))
        } else {
            String::new()
        };
        self.padded(&prefix)
    }

    fn bytes(&mut self) -> Option<Vec<u8>> {
        let natural = if self.plain {
            3
        } else {
            1 + self.rng.below(11)
        };
        let length = self.length(natural)?;
        Some((0..length).map(|_| self.rng.u8(..)).collect())
    }

    /// Now and then, the text of one of the bounds.
    fn bound(&mut self) -> Option<String> {
        let bounds = [&self.facets.min, &self.facets.max, &None];
        let bound = bounds[self.rng.below(3)].as_ref().filter(|_| !self.plain)?;
        Some(bound.text.to_string())
    }

    fn digits(&mut self, count: u64) -> String {
        (0..count).map(|_| self.rng.digit(10)).collect()
    }

    fn decimal(&mut self, has_point: bool) -> Option<String> {
        if self.plain {
            return Some("1".into());
        }
        let total = self
            .facets
            .total_digits
            .map_or(PORTABLE_DIGITS, |total| total.min(PORTABLE_DIGITS));
        let most = self.facets.fraction_digits.unwrap_or(4).min(total);
        let number = match self.bound().filter(|_| self.rng.bool()) {
            Some(bound) => self.decimal_near(&bound)?.to_string(),
            None => {
                let scale = self.rng.u64(..=most);
                let longest = if self.rng.u8(..8) == 0 { total } else { 5 };
                let count = self.rng.u64(1..=(scale + longest).min(total));
                let sign = if self.rng.u8(..5) == 0 { -1 } else { 1 };
                Decimal::new(
                    sign * self.digits(count).parse::<i128>().ok()?,
                    scale as u16,
                )
                .to_string()
            }
        };
        // Leading and trailing zeros exercise patterns, and code that must write the value back
        // unchanged.
        let is_short = number.len() < 12 && !number.starts_with('-');
        Some(match self.rng.u8(..12) {
            0 if is_short => format!("{}{number}", "0".repeat(1 + self.rng.below(5))),
            1 if is_short && has_point && !number.contains('.') => format!("{number}.00"),
            _ => number,
        })
    }

    /// The bound cut to some scale, and moved by a few units of that scale.
    fn decimal_near(&mut self, bound: &str) -> Option<Decimal> {
        let (whole, fraction) = bound.split_once('.').unwrap_or((bound, ""));
        let written = |bound: &Option<Bound>| {
            bound
                .as_ref()?
                .text
                .split_once('.')
                .map(|(_, digits)| digits.len())
        };
        let finest = written(&self.facets.min)
            .max(written(&self.facets.max))
            .unwrap_or(0) as u64
            + 1;
        let finest =
            u16::try_from(finest.min(self.facets.fraction_digits.unwrap_or(finest))).ok()?;
        let scale = self.rng.u16(..=finest);
        let kept = &fraction[..fraction.len().min(scale.into())];
        let cut: Decimal = format!("{whole}.{kept}0").parse().ok()?;
        let reach = if self.rng.bool() { 1 } else { 50 };
        (cut + Decimal::new(self.rng.i128(-reach..=reach), scale)).with_scale(scale)
    }

    fn float(&mut self, neighbours: fn(f64) -> [f64; 2]) -> String {
        let number = |bound: &Option<Bound>| bound.as_ref()?.text.parse::<f64>().ok();
        match (self.bound(), self.rng.u8(..4)) {
            (Some(bound), 0) => bound,
            (Some(bound), 1) => {
                let next = neighbours(bound.parse().unwrap_or(0.0))[self.rng.below(2)];
                format!("{next:E}")
            }
            (Some(_), _) => {
                let (min, max) = (number(&self.facets.min), number(&self.facets.max));
                let low = min.or(max.map(|max| max - 100.0)).unwrap_or(0.0);
                let share = f64::from(self.rng.u8(1..64)) / 64.0;
                format!(
                    "{:?}",
                    low * (1.0 - share) + max.unwrap_or(low + 100.0) * share
                )
            }
            (None, 0) => self
                .one_of(&["1.5", "-0", "INF", "-INF", "NaN", "1.0E3", "25e-2"])
                .into(),
            (None, _) if self.plain => "1.5".into(),
            (None, _) => format!("{}.{}", self.rng.i16(-99..999), self.digits(2)),
        }
    }

    /// A date, time or duration with one of its numbers moved a little.
    fn near(&mut self, bound: &str) -> String {
        let is_digit = |at: usize| bound.as_bytes().get(at).is_some_and(u8::is_ascii_digit);
        let ends: Vec<usize> = (1..=bound.len())
            .filter(|end| is_digit(end - 1) && !is_digit(*end))
            .collect();
        let Some(end) = ends.get(self.rng.below(ends.len())).copied() else {
            return bound.into();
        };
        let (head, tail) = bound.split_at(end);
        let before = head.trim_end_matches(|c: char| c.is_ascii_digit());
        let digits = &head[before.len()..];
        let step = [-1, 1, 0, self.rng.i64(-9..=9)][self.rng.below(4)];
        match digits
            .parse::<u64>()
            .ok()
            .and_then(|number| number.checked_add_signed(step))
        {
            Some(moved) => format!("{before}{moved:0width$}{tail}", width = digits.len()),
            None => bound.into(),
        }
    }

    fn temporal(&mut self, kind: Builtin) -> String {
        let mut field = |plain: u16, min: u16, max: u16| {
            if self.plain {
                plain
            } else {
                self.rng.u16(min..=max)
            }
        };
        let (year, month, day) = (field(2024, 1990, 2035), field(1, 1, 12), field(31, 1, 31));
        let (hour, minute, second) = (field(12, 0, 23), field(0, 0, 59), field(0, 0, 59));
        let fraction = self.one_of(&["", "", ".5", ".120", ".000001"]);
        let time = format!("{hour:02}:{minute:02}:{second:02}{fraction}");
        let text = match kind {
            Builtin::Duration => {
                let date =
                    ["", &format!("{day}D"), &format!("{}Y{month}M", year % 7)].map(String::from);
                let sign = self.one_of(&["", "", "", "-"]);
                return format!(
                    "{sign}P{}T{hour}H{second}{fraction}S",
                    date[usize::from(minute % 3)]
                );
            }
            Builtin::DateTime => format!("{year}-{month:02}-{day:02}T{time}"),
            Builtin::Date => format!("{year}-{month:02}-{day:02}"),
            Builtin::GYearMonth => format!("{year}-{month:02}"),
            Builtin::GYear => year.to_string(),
            Builtin::GMonthDay => format!("--{month:02}-{day:02}"),
            Builtin::GDay => format!("---{day:02}"),
            Builtin::GMonth => format!("--{month:02}"),
            _ => time,
        };
        text + self.one_of(&["", "", "Z", "Z", "+01:00", "-05:30", "+00:00"])
    }
}

/// A time or duration with part of a second added; a date as it is.
fn just_after(bound: &str) -> String {
    let is_duration = bound.contains('P');
    let seconds_end = match bound.find(':') {
        Some(colon) if bound.contains('T') || colon == 2 => {
            let zone = bound[colon..].find(['Z', '+', '-']);
            zone.map_or(bound.len(), |zone| colon + zone)
        }
        _ if bound.ends_with('S') => bound.len() - 1,
        _ if is_duration => {
            return format!("{bound}{}0.5S", if bound.contains('T') { "" } else { "T" });
        }
        _ => return bound.into(),
    };
    let (head, tail) = bound.split_at(seconds_end);
    format!("{head}{}5{tail}", if head.contains('.') { "" } else { "." })
}

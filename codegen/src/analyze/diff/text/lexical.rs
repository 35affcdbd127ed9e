//! The texts that a datatype accepts, as a regular language: exactly for strings, decimals and
//! plain dates, and otherwise as a superset or a subset.

use std::cmp::Ordering;

use venetian_runtime::internal::datatype::{
    Bound, Enumeration, Facets, Value, Variety, WhiteSpace,
};

use super::language::Language;
use super::number;
use crate::graph::{Builtin, Datatype};

const NCNAME: &str = r"[\i-[:]][\c-[:]]*";
const DECIMAL: &str = r"[+\-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)";
const YEAR: &str = "-?([1-9][0-9]{3,}|0[1-9][0-9]{2}|00[1-9][0-9]|000[1-9])";
const MONTH: &str = "(0[1-9]|1[0-2])";
const MONTH_DAY: &str =
    "((0[1-9]|1[0-2])-(0[1-9]|1[0-9]|2[0-8])|(0[13-9]|1[0-2])-(29|30)|(0[13578]|1[02])-31)";
const FOURS: &str = "(0[48]|[2468][048]|[13579][26])";
const TIME: &str = r"(([01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9](\.[0-9]+)?|24:00:00(\.0+)?)";
const ZONE: &str = r"(Z|[+\-]((0[0-9]|1[0-3]):[0-5][0-9]|14:00))?";

/// Whether a language that cannot be exact may have too many texts or too few.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fit {
    Superset,
    Subset,
}

impl Fit {
    fn unknown(self) -> Language {
        match self {
            Self::Superset => Language::ANYTHING,
            Self::Subset => Language::NOTHING,
        }
    }

    /// The texts as they stand in a document, before normalization.
    pub fn of(self, datatype: &Datatype) -> Language {
        let form = match datatype.variety() {
            Variety::Atomic(builtin) => self.builtin(*builtin),
            Variety::List(item) => list(self.of(item), 0, None),
            Variety::Union(members) => Language::Any(members.iter().map(|m| self.of(m)).collect()),
        };
        self.restricted(form, datatype, datatype.facets())
    }

    /// The texts of the normalized `form` that satisfy these facets of the datatype.
    pub fn restricted(self, form: Language, datatype: &Datatype, facets: &Facets) -> Language {
        let mut parts = vec![form, self.length(datatype, facets.lengths())];
        parts.extend(
            facets
                .enumeration
                .iter()
                .map(|codes| self.codes(datatype, codes)),
        );
        let patterns = facets
            .patterns
            .iter()
            .map(|pattern| Language::from(&pattern.hir()));
        parts.extend(patterns.map(|pattern| match datatype.variety() {
            Variety::Union(_) => self.as_members_see(datatype, pattern),
            _ => pattern,
        }));
        parts.extend(
            facets
                .fraction_digits
                .map(|most| number::digits(None, most)),
        );
        let total = facets.total_digits.map(number::total_digits);
        parts.extend(total.map(|total| total.unwrap_or(self.unknown())));
        if let Variety::Atomic(builtin) = datatype.variety() {
            for (bound, inside) in [
                (&facets.min, Ordering::Greater),
                (&facets.max, Ordering::Less),
            ] {
                let range = bound
                    .as_ref()
                    .map(|bound| self.range(builtin.primitive(), bound, inside));
                parts.extend(range.map(|range| range.unwrap_or(self.unknown())));
            }
        }
        Language::all(parts).normalized(facets.white_space)
    }

    /// A union's pattern sees the text as the accepting member normalizes it.
    fn as_members_see(self, union: &Datatype, pattern: Language) -> Language {
        let mut modes: Vec<_> = super::basic_members(union)
            .iter()
            .map(|m| m.white_space())
            .collect();
        modes.sort();
        modes.dedup();
        let views = modes
            .into_iter()
            .map(|mode| pattern.clone().normalized(mode));
        match self {
            Self::Superset => Language::Any(views.collect()),
            Self::Subset => Language::all(views),
        }
    }

    pub fn builtin(self, builtin: Builtin) -> Language {
        use Builtin as B;
        let date = || {
            let leap = format!("-?([1-9][0-9]*)?([0-9]{{2}}{FOURS}|{FOURS}00)|-?[1-9][0-9]*0000");
            format!("({YEAR}-{MONTH_DAY}|({leap})-02-29)")
        };
        Language::pattern(&match builtin {
            B::AnySimpleType | B::String | B::NormalizedString | B::Token => {
                return Language::ANYTHING;
            }
            B::AnyUri if self == Self::Superset => return Language::ANYTHING,
            B::AnyUri => {
                let part = r"([^#%:\[\]]|%[0-9A-Fa-f]{2})";
                format!(r"([a-zA-Z][a-zA-Z0-9+.\-]*:({part}|:)*|{part}*)(#({part}|:)*)?")
            }
            B::Language => "[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*".into(),
            B::NmToken => r"\c+".into(),
            B::Name => r"\i\c*".into(),
            // A prefix is valid only where it is bound, so the subset has no prefixes.
            B::QName | B::Notation if self == Self::Superset => format!("({NCNAME}:)?{NCNAME}"),
            B::QName | B::Notation | B::NcName | B::Id | B::IdRef | B::Entity => NCNAME.into(),
            B::Boolean => "true|false|1|0".into(),
            B::HexBinary => "([0-9A-Fa-f]{2})*".into(),
            B::Base64Binary => {
                let sextet = "[A-Za-z0-9+/] ?";
                format!("(({sextet}){{4}})*({sextet}({sextet}[AEIMQUYcgkosw048]|[AQgw] ?=) ?=)?")
            }
            B::Decimal => DECIMAL.into(),
            B::Float | B::Double => format!(r"{DECIMAL}([eE][+\-]?[0-9]+)?|-?INF|NaN"),
            B::Duration => {
                let (m, s) = ("[0-9]+M", r"([0-9]*\.)?[0-9]+S");
                let time = format!("T([0-9]+H({m})?({s})?|{m}({s})?|{s})");
                format!("-?P(([0-9]+Y({m})?([0-9]+D)?|{m}([0-9]+D)?|[0-9]+D)({time})?|{time})")
            }
            B::DateTime => format!("{}T{TIME}{ZONE}", date()),
            B::Date => format!("{}{ZONE}", date()),
            B::Time => format!("{TIME}{ZONE}"),
            B::GYearMonth => format!("{YEAR}-{MONTH}{ZONE}"),
            B::GYear => format!("{YEAR}{ZONE}"),
            B::GMonthDay => format!("--({MONTH_DAY}|02-29){ZONE}"),
            B::GDay => format!("---(0[1-9]|[12][0-9]|3[01]){ZONE}"),
            B::GMonth => format!("--{MONTH}{ZONE}"),
            _ => r"[+\-]?[0-9]+".into(),
        })
    }

    fn length(self, datatype: &Datatype, (min, max): (u64, Option<u64>)) -> Language {
        let scaled = |scale: fn(u64) -> u64| {
            let counted = Language::pattern("[^ =]");
            let uncounted = Language::pattern("[ =]*");
            Language::Sequence(vec![counted, uncounted]).repeat(scale(min), max.map(scale))
        };
        match datatype.variety() {
            _ if (min, max) == (0, None) => Language::ANYTHING,
            Variety::List(_) => list(Language::ANYTHING, min, max),
            Variety::Atomic(Builtin::QName | Builtin::Notation) => Language::ANYTHING,
            Variety::Atomic(Builtin::HexBinary) => scaled(|octets| octets.saturating_mul(2)),
            Variety::Atomic(Builtin::Base64Binary) => {
                scaled(|octets| octets.saturating_mul(4).div_ceil(3))
            }
            _ => Language::character().repeat(min, max),
        }
    }

    fn codes(self, datatype: &Datatype, codes: &Enumeration) -> Language {
        let is_atomic = matches!(datatype.variety(), Variety::Atomic(_));
        let codes = codes.literals().iter().zip(codes.values());
        Language::Any(Vec::from_iter(codes.map(|(literal, value)| {
            let text = WhiteSpace::Collapse.apply(&literal.text);
            let spellings = match value {
                Value::String(_) | Value::AnyUri(_) if is_atomic => {
                    return Language::word(&literal.text);
                }
                Value::String(_) | Value::AnyUri(_) => Some(Language::word(&text)),
                Value::Decimal(_) => number::compared(Ordering::Equal, &text),
                Value::HexBinary(_) => {
                    let digits = text
                        .chars()
                        .map(|c| [c.to_ascii_uppercase(), c.to_ascii_lowercase()]);
                    let cases = digits.map(|cases| Language::Class(cases.map(|c| (c, c)).into()));
                    Some(Language::Sequence(cases.collect()))
                }
                _ => None,
            };
            match (spellings, self) {
                (Some(spellings), _) if is_atomic => spellings,
                (Some(spellings), Self::Superset) => spellings.normalized(WhiteSpace::Collapse),
                (_, Self::Subset) if !datatype.holds_qnames() => Language::word(&literal.text),
                _ => self.unknown(),
            }
        })))
    }

    fn range(self, primitive: Builtin, bound: &Bound, inside: Ordering) -> Option<Language> {
        let numbers = || {
            if bound.inclusive {
                number::compared(inside.reverse(), &bound.text).map(Language::not)
            } else {
                number::compared(inside, &bound.text)
            }
        };
        match primitive {
            Builtin::Decimal => numbers(),
            // Rounding keeps the order, though it may make numbers equal.
            Builtin::Float | Builtin::Double if self == Self::Subset && bound.inclusive => {
                Some(Language::all([Language::pattern(DECIMAL), numbers()?]))
            }
            Builtin::DateTime | Builtin::Date | Builtin::GYearMonth | Builtin::GYear => {
                self.years(&bound.text, inside)
            }
            _ => None,
        }
    }

    /// Approximates a bound on dates by their year, with a margin for time zones and for the
    /// missing year 0.
    fn years(self, bound: &str, inside: Ordering) -> Option<Language> {
        let length = bound.bytes().skip(1).take_while(u8::is_ascii_digit).count() + 1;
        let year: i64 = bound.get(..length)?.parse().ok()?;
        let margin = if self == Self::Subset { 2 } else { -3 };
        let year = year.checked_add(margin * inside as i64)?;
        let years = [
            Language::pattern("-?[0-9]+"),
            number::compared(inside, &year.to_string())?,
        ];
        Some(Language::Sequence(vec![
            Language::all(years),
            Language::pattern("([^0-9].*)?"),
        ]))
    }
}

/// The collapsed lists of so many items.
pub fn list(item: Language, min: u64, max: Option<u64>) -> Language {
    let item = Language::all([item, Language::pattern(r"\S+")]);
    let more = Language::Sequence(vec![Language::word(" "), item.clone()]);
    let more = more.repeat(min.saturating_sub(1), max.map(|max| max.saturating_sub(1)));
    Language::Sequence(vec![item, more]).repeat(min.min(1), Some(max.unwrap_or(1).min(1)))
}

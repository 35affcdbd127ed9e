//! Says why a value is invalid.

use super::check::{Fault, items};
use super::{Bound, Builtin, Datatype, Enumeration, Pattern, ValueError, Variety, binary, lexical};
use crate::Code;
use crate::violation::{quoted, shortened};
use crate::xml::Prefixes;

/// How many codes, members or patterns a message lists.
const LISTED: usize = 12;

impl Datatype {
    #[cold]
    pub(super) fn explain(
        &self,
        fault: Fault,
        text: &str,
        prefixes: &dyn Prefixes,
    ) -> Box<ValueError> {
        let mut found = quoted(text);
        let facets = &self.facets;
        // The bounds of a built-in type are part of what it is.
        let fault = match self.variety {
            Variety::Atomic(builtin) if Self::builtin(builtin).test(text, prefixes).is_err() => {
                Fault::Lexical
            }
            _ => fault,
        };
        let (code, expected) = match fault {
            Fault::Lexical => match &self.variety {
                Variety::Atomic(builtin) => (Code::Datatype, expected_builtin(*builtin, text)),
                Variety::List(item) => {
                    match items(text).find_map(|text| item.check(text, prefixes).err()) {
                        Some(error) => return error,
                        None => (Code::Datatype, "a list".into()),
                    }
                }
                Variety::Union(_) => (Code::Datatype, self.expected_members(text, prefixes)),
            },
            Fault::Length => {
                let (length, unit) = self.measure(text);
                found = format!("{found} ({})", counted(length as u64, unit));
                (Code::Length, expected_length(facets.lengths(), unit))
            }
            Fault::TotalDigits => (Code::Digits, at_most(facets.total_digits, "digit")),
            Fault::FractionDigits => (
                Code::Digits,
                at_most(facets.fraction_digits, "fraction digit"),
            ),
            Fault::Min => (
                Code::Range,
                expected_bound(&facets.min, "at least", "more than"),
            ),
            Fault::Max => (
                Code::Range,
                expected_bound(&facets.max, "at most", "less than"),
            ),
            Fault::Pattern => {
                let lexical = self.actual(text, prefixes).normalize(text);
                let broken = facets
                    .patterns
                    .iter()
                    .rfind(|pattern| !pattern.is_match(&lexical));
                (
                    Code::Pattern,
                    broken
                        .map(|pattern| expected_pattern(pattern))
                        .unwrap_or_default(),
                )
            }
            Fault::Enumeration => (
                Code::Enumeration,
                facets
                    .enumeration
                    .as_deref()
                    .map(expected_codes)
                    .unwrap_or_default(),
            ),
        };
        Box::new(ValueError {
            code,
            found,
            expected,
        })
    }

    fn measure(&self, text: &str) -> (usize, &'static str) {
        match self.variety {
            Variety::Atomic(Builtin::HexBinary) => (text.len() / 2, "byte"),
            Variety::Atomic(Builtin::Base64Binary) => {
                (binary::base64_length(text).unwrap_or(0), "byte")
            }
            Variety::List(_) => (items(text).count(), "item"),
            _ => (text.chars().count(), "character"),
        }
    }

    fn expected_members(&self, text: &str, prefixes: &dyn Prefixes) -> String {
        let mut wanted = Vec::new();
        self.collect_expected(text, prefixes, &mut wanted);
        if wanted.is_empty() {
            return "nothing, as the union has no members".into();
        }
        if wanted.len() > LISTED {
            wanted[LISTED] = "another member of the union".into();
        }
        wanted.join(", or ")
    }

    /// Gathers what the members want, through nested unions, up to one more than is listed.
    fn collect_expected(&self, text: &str, prefixes: &dyn Prefixes, wanted: &mut Vec<String>) {
        match &self.variety {
            _ if wanted.len() > LISTED => {}
            Variety::Union(members) if self.test(text, prefixes) == Err(Fault::Lexical) => {
                for member in members {
                    member.collect_expected(text, prefixes, wanted);
                }
            }
            _ => {
                let error = self.check(&self.normalize(text), prefixes).err();
                let expected = error.map(|error| error.expected);
                wanted.extend(expected.filter(|expected| !wanted.contains(expected)));
            }
        }
    }
}

fn counted(count: u64, unit: &str) -> String {
    format!("{count} {unit}{}", if count == 1 { "" } else { "s" })
}

fn at_most(limit: Option<u64>, unit: &str) -> String {
    format!("at most {}", counted(limit.unwrap_or(0), unit))
}

fn expected_length(lengths: (u64, Option<u64>), unit: &str) -> String {
    match lengths {
        (min, None) => format!("at least {}", counted(min, unit)),
        (min, Some(max)) if min == max => format!("exactly {}", counted(min, unit)),
        (0, max) => at_most(max, unit),
        (min, Some(max)) => format!("{min} to {}", counted(max, unit)),
    }
}

fn expected_bound(bound: &Option<Bound>, inclusive: &str, exclusive: &str) -> String {
    let describe = |bound: &Bound| {
        let relation = if bound.inclusive {
            inclusive
        } else {
            exclusive
        };
        format!("{relation} {}", bound.text)
    };
    bound.as_ref().map(describe).unwrap_or_default()
}

fn listed(texts: impl ExactSizeIterator<Item = String>, separator: &str) -> String {
    let more = texts.len().saturating_sub(LISTED);
    let shown = texts.take(LISTED).collect::<Vec<_>>().join(separator);
    if more == 0 {
        shown
    } else {
        format!("{shown} or {more} more")
    }
}

fn expected_pattern(pattern: &Pattern) -> String {
    let sources = pattern.sources().iter();
    let sources = sources.map(|source| shortened(source, 200).into_owned());
    format!("a match of the pattern {}", listed(sources, " or "))
}

fn expected_codes(codes: &Enumeration) -> String {
    match codes.literals() {
        [only] => quoted(&only.text),
        all => format!(
            "one of {}",
            listed(all.iter().map(|code| quoted(&code.text)), ", ")
        ),
    }
}

fn expected_builtin(builtin: Builtin, text: &str) -> String {
    let name = builtin.name();
    let example = match builtin {
        Builtin::Boolean => return "true, false, 1 or 0".into(),
        Builtin::QName | Builtin::Notation if lexical::split_qname(text).is_some() => {
            return format!("an xs:{name} whose prefix is declared");
        }
        Builtin::Decimal => "-1234.56",
        Builtin::Float | Builtin::Double => "1.5E3",
        Builtin::Duration => "P1Y2M3DT4H5M6S",
        Builtin::DateTime => "2024-12-31T23:59:59Z",
        Builtin::Time => "23:59:59",
        Builtin::Date => "2024-12-31",
        Builtin::GYearMonth => "2024-12",
        Builtin::GYear => "2024",
        Builtin::GMonthDay => "--12-31",
        Builtin::GDay => "---31",
        Builtin::GMonth => "--12",
        Builtin::HexBinary => "0FB7",
        Builtin::Base64Binary => "D7c=",
        Builtin::Language => "en-GB",
        _ => {
            return match builtin.range() {
                (Some(min), Some(max)) => format!("an xs:{name}, from {min} to {max}"),
                _ => format!("an xs:{name}"),
            };
        }
    };
    format!("an xs:{name} such as {example}")
}

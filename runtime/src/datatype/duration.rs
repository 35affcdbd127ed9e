//! `duration`.

use std::cmp::Ordering;

use super::calendar::{CYCLE_DAYS, Cursor, DAY, days_before};
use super::number::Decimal;

/// The numbers of a duration, as written; empty where absent.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct DurationFields<'a> {
    pub(crate) negative: bool,
    /// Years, months and days.
    pub(crate) date: [&'a str; 3],
    /// Hours, minutes and seconds.
    pub(crate) time: [&'a str; 3],
}

impl<'a> DurationFields<'a> {
    pub(crate) fn parse(text: &'a str) -> Option<Self> {
        let mut cursor = Cursor(text);
        let negative = cursor.eat('-').is_some();
        cursor.eat('P')?;
        let date = ['Y', 'M', 'D'].map(|unit| number(&mut cursor, unit));
        let has_time = cursor.eat('T').is_some();
        let time = ['H', 'M', 'S'].map(|unit| {
            if has_time {
                number(&mut cursor, unit)
            } else {
                ""
            }
        });
        let last = if has_time { time } else { date };
        let valid = cursor.0.is_empty() && last.iter().any(|number| !number.is_empty());
        valid.then_some(Self {
            negative,
            date,
            time,
        })
    }

    pub(crate) fn extent(&self) -> Extent {
        let ([years, months, days], [hours, minutes, seconds]) = (self.date, self.time);
        let sum = |parts: &[(&str, i64)]| {
            let present = parts.iter().filter(|(number, _)| !number.is_empty());
            let sum: Decimal = present
                .map(|(number, unit)| Decimal::from_checked(number) * Decimal::from(*unit))
                .sum();
            if self.negative { -sum } else { sum }
        };
        Extent {
            months: sum(&[(years, 12), (months, 1)]),
            seconds: sum(&[(days, DAY), (hours, 3600), (minutes, 60), (seconds, 1)]),
        }
    }
}

/// Reads a number and its unit, or nothing.
fn number<'a>(cursor: &mut Cursor<'a>, unit: char) -> &'a str {
    let mut ahead = Cursor(cursor.0);
    let mut last_digits = ahead.digits();
    if unit == 'S' && ahead.eat('.').is_some() {
        last_digits = ahead.digits();
    }
    let number = &cursor.0[..cursor.0.len() - ahead.0.len()];
    if last_digits.is_empty() || ahead.eat(unit).is_none() {
        return "";
    }
    *cursor = ahead;
    number
}

/// The value of a duration.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Extent {
    pub(crate) months: Decimal,
    pub(crate) seconds: Decimal,
}

impl Extent {
    /// Months differ in length, so XSD orders two durations only if four start dates agree.
    pub(crate) fn compare(&self, other: &Self) -> Option<Ordering> {
        if self.months == other.months {
            return Some(self.seconds.cmp(&other.seconds));
        }
        let starts = [(1696, 9), (1697, 2), (1903, 3), (1903, 7)];
        let [first, rest @ ..] = starts.map(|start| self.end(start).cmp(&other.end(start)));
        (first.is_ne() && rest == [first; 3]).then_some(first)
    }

    fn end(&self, (year, month): (u32, u32)) -> Decimal {
        let months = &self.months + Decimal::from(year * 12 + month - 1);
        let (cycles, months) = months.div_rem(400 * 12);
        let days = days_before(months / 12, (months % 12) as u8 + 1);
        cycles * Decimal::from(CYCLE_DAYS * DAY) + Decimal::from(days * DAY) + &self.seconds
    }
}

//! The eight date and time types.

use std::cmp::Ordering;

use super::Builtin;
use super::number::Decimal;

pub(super) const DAY: i64 = 86_400;
/// The days of 400 years, after which the calendar repeats.
pub(super) const CYCLE_DAYS: i64 = 146_097;
/// The widest offset of a time zone, in minutes.
const ZONE_LIMIT: i16 = 14 * 60;

/// The fields of a date or time. Those that its type lacks are from 2000-01-01T00:00:00.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Fields<'a> {
    /// With its sign, and of any length.
    pub(crate) year: &'a str,
    pub(crate) month: u8,
    pub(crate) day: u8,
    pub(crate) hour: u8,
    pub(crate) minute: u8,
    pub(crate) second: u8,
    /// The digits after the point, as written.
    pub(crate) fraction: &'a str,
    /// In minutes east of UTC.
    pub(crate) offset: Option<i16>,
}

impl Default for Fields<'_> {
    fn default() -> Self {
        Self {
            year: "2000",
            month: 1,
            day: 1,
            hour: 0,
            minute: 0,
            second: 0,
            fraction: "",
            offset: None,
        }
    }
}

/// Reads a text from the left.
pub(super) struct Cursor<'a>(pub(super) &'a str);

impl<'a> Cursor<'a> {
    #[inline]
    pub(super) fn eat(&mut self, expected: char) -> Option<&mut Self> {
        self.0 = self.0.strip_prefix(expected)?;
        Some(self)
    }

    #[inline]
    pub(super) fn digits(&mut self) -> &'a str {
        let length = self.0.bytes().take_while(u8::is_ascii_digit).count();
        let (digits, rest) = self.0.split_at(length);
        self.0 = rest;
        digits
    }

    #[inline]
    fn two_digits(&mut self, min: u8, max: u8) -> Option<u8> {
        let [tens @ b'0'..=b'9', ones @ b'0'..=b'9', ..] = self.0.as_bytes() else {
            return None;
        };
        let number = (tens - b'0') * 10 + (ones - b'0');
        self.0 = self.0.get(2..)?;
        (min..=max).contains(&number).then_some(number)
    }

    #[inline]
    fn year(&mut self) -> Option<&'a str> {
        let start = self.0;
        self.eat('-');
        let digits = self.digits();
        let valid = match digits.len() {
            0..4 => false,
            4 => digits != "0000",
            _ => !digits.starts_with('0'),
        };
        start.get(..start.len() - self.0.len()).filter(|_| valid)
    }

    #[inline]
    fn time(&mut self, fields: &mut Fields<'a>) -> Option<()> {
        fields.hour = self.two_digits(0, 24)?;
        fields.minute = self.eat(':')?.two_digits(0, 59)?;
        fields.second = self.eat(':')?.two_digits(0, 59)?;
        if self.eat('.').is_some() {
            fields.fraction = Some(self.digits()).filter(|digits| !digits.is_empty())?;
        }
        let on_the_hour = || {
            fields.minute == 0 && fields.second == 0 && fields.fraction.bytes().all(|b| b == b'0')
        };
        (fields.hour < 24 || on_the_hour()).then_some(())
    }

    /// Reads the rest of the text as a zone.
    #[inline]
    fn offset(&mut self) -> Option<i16> {
        if self.0 == "Z" {
            return Some(0);
        }
        let sign = if self.eat('-').is_some() {
            -1
        } else {
            self.eat('+').map(|_| 1)?
        };
        let hours = i16::from(self.two_digits(0, 14)?);
        let minutes = hours * 60 + i16::from(self.eat(':')?.two_digits(0, 59)?);
        (self.0.is_empty() && minutes <= ZONE_LIMIT).then_some(sign * minutes)
    }
}

impl<'a> Fields<'a> {
    #[inline]
    pub(crate) fn parse(kind: Builtin, text: &'a str) -> Option<Self> {
        use Builtin::{Date, DateTime, GDay, GMonth, GMonthDay, GYear, GYearMonth, Time};
        let mut cursor = Cursor(text);
        let mut fields = Self::default();
        match kind {
            DateTime | Date | GYearMonth | GYear => fields.year = cursor.year()?,
            GMonthDay | GMonth => _ = cursor.eat('-')?,
            GDay => _ = cursor.eat('-')?.eat('-')?,
            _ => {}
        }
        if matches!(kind, DateTime | Date | GYearMonth | GMonthDay | GMonth) {
            fields.month = cursor.eat('-')?.two_digits(1, 12)?;
        }
        if matches!(kind, DateTime | Date | GMonthDay | GDay) {
            fields.day = cursor.eat('-')?.two_digits(1, 31)?;
            if fields.day > 28 && fields.day > fields.days_in_month() {
                return None;
            }
        }
        match kind {
            DateTime => cursor.eat('T')?.time(&mut fields)?,
            Time => cursor.time(&mut fields)?,
            _ => {}
        }
        if !cursor.0.is_empty() {
            fields.offset = Some(cursor.offset()?);
        }
        Some(fields)
    }

    fn days_in_month(&self) -> u8 {
        // The last four digits tell a leap year.
        let last = self.year.bytes().skip(self.year.len() - 4);
        let year = last.fold(0, |year, digit| year * 10 + u32::from(digit - b'0'));
        month_length(year % 400, self.month)
    }

    pub(crate) fn moment(&self, kind: Builtin) -> Moment {
        let (cycles, year) = Decimal::from_checked(self.year).div_rem(400);
        // XSD 1.0 has no year 0, which would have been a leap year.
        let skipped = if self.year.starts_with('-') { 366 } else { 0 };
        let days = days_before(year, self.month) + i64::from(self.day) - 1 + skipped;
        let hour = if kind == Builtin::Time {
            self.hour % 24
        } else {
            self.hour
        };
        let minutes =
            i64::from(hour) * 60 + i64::from(self.minute) - i64::from(self.offset.unwrap_or(0));
        let within = days * DAY + minutes * 60 + i64::from(self.second);
        let whole = cycles * Decimal::from(CYCLE_DAYS * DAY) + Decimal::from(within);
        Moment {
            kind,
            zoned: self.offset.is_some(),
            seconds: whole + Decimal::from_fraction(self.fraction),
        }
    }
}

/// The order of two valid dates whose years have four digits and are too far apart for a time
/// zone to matter. It spares putting them on the time line.
pub(super) fn order_by_year(a: &str, b: &str) -> Option<Ordering> {
    let year = |text| {
        let digits = Cursor(text).digits();
        digits.parse::<u16>().ok().filter(|_| digits.len() == 4)
    };
    let (a, b) = (year(a)?, year(b)?);
    (a.abs_diff(b) > 1).then(|| a.cmp(&b))
}

fn month_length(year: u32, month: u8) -> u8 {
    let leap = year.is_multiple_of(4) && (!year.is_multiple_of(100) || year.is_multiple_of(400));
    match month {
        2 => 28 + u8::from(leap),
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    }
}

/// The days from the start of a 400-year cycle to the start of a month.
pub(crate) fn days_before(year: u32, month: u8) -> i64 {
    let leap_days = year.div_ceil(4) - year.div_ceil(100) + year.div_ceil(400);
    let months = (1..month).map(|month| i64::from(month_length(year, month)));
    i64::from(year * 365 + leap_days) + months.sum::<i64>()
}

/// Where a date or time starts on the time line.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Moment {
    pub(super) kind: Builtin,
    pub(super) zoned: bool,
    pub(super) seconds: Decimal,
}

impl Moment {
    /// A value without a zone may lie in any, so it has no order against zoned ones nearby.
    pub(crate) fn compare(&self, other: &Self) -> Option<Ordering> {
        if self.kind != other.kind {
            return None;
        }
        let order = self.seconds.cmp(&other.seconds);
        let far_apart =
            || (&self.seconds - &other.seconds).abs() > Decimal::from(i32::from(ZONE_LIMIT) * 60);
        (self.zoned == other.zoned || far_apart()).then_some(order)
    }
}

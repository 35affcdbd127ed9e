//! Time periods, and the stretch of the calendar that each one covers.

use std::fmt;
use std::str::FromStr;

use jiff::{Span, ToSpan, civil};
use venetian_runtime::{Date, DateTime, GMonthDay, GYear, GYearMonth};

use crate::read::sdmx::model::Version;

/// A time period in any spelling of SDMX 1.0 to 3.1, with its start and end.
///
/// ```
/// use venetian::sdmx::Period;
///
/// let quarter: Period = "2025-Q2".parse()?;
/// assert_eq!(quarter.start().to_string(), "2025-04-01T00:00:00");
/// assert_eq!(quarter.end().to_string(), "2025-06-30T23:59:59");
///
/// let fiscal = Period::with_start_day("2025-Q3", "--07-01")?;
/// assert_eq!(fiscal.first_day().to_string(), "2026-01-01");
/// assert!("2025-W53".parse::<Period>().is_err());
/// # Ok::<(), venetian::sdmx::PeriodError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Period {
    text: String,
    pub(super) form: Form,
    pub(super) extent: Extent,
    start: DateTime,
    end: DateTime,
}

/// The first and the last moment of a period, in its own zone. Two spellings of one period
/// have the same extent.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Extent {
    pub start: civil::DateTime,
    pub end: civil::DateTime,
    /// Minutes east of UTC.
    pub zone: Option<i16>,
}

/// How a period is spelt.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Form {
    Year,
    Month,
    Day,
    Instant,
    Range,
    /// A numbered part of a reporting year, such as `Q2`, and the digits of its number.
    Reporting {
        letter: char,
        digits: usize,
    },
}

/// Why a text is no period.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum PeriodError {
    /// It has none of the standard's forms.
    #[error("a period such as 2025, 2025-03, 2025-03-31 or 2025-Q1")]
    Malformed,
    /// It names a week or day that its reporting year lacks.
    #[error("a {unit} that the reporting year {year} has: it has {count}")]
    NotInYear {
        /// `week` or `day`.
        unit: &'static str,
        /// The reporting year.
        year: i16,
        /// How many of them the year has.
        count: i32,
    },
    /// The start day of the reporting year is no day of the year.
    #[error("a start day of the reporting year such as --07-01")]
    StartDay,
}

impl FromStr for Period {
    type Err = PeriodError;

    /// Reads a period whose reporting year starts on 1 January.
    fn from_str(text: &str) -> Result<Self, PeriodError> {
        Self::read(text, (1, 1))
    }
}

impl fmt::Display for Period {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl Period {
    /// Reads a period whose reporting year starts on another day, such as `--07-01`.
    /// That day does not move calendar periods such as `2025-03`.
    pub fn with_start_day(text: &str, start_day: &str) -> Result<Self, PeriodError> {
        let day: GMonthDay = (start_day.trim().parse()).map_err(|_| PeriodError::StartDay)?;
        Self::read(text, (day.month() as i8, day.day() as i8))
    }

    /// Reads a period of data, which may or may not give a start day.
    #[inline]
    pub(crate) fn of_data(text: &str, start_day: Option<&str>) -> Result<Self, PeriodError> {
        match start_day {
            Some(start_day) => Self::with_start_day(text, start_day),
            None => text.parse(),
        }
    }

    /// The first moment.
    pub fn start(&self) -> &DateTime {
        &self.start
    }

    /// The last second. An instant ends when it starts.
    pub fn end(&self) -> &DateTime {
        &self.end
    }

    /// The day on which it starts.
    pub fn first_day(&self) -> Date {
        self.start.date()
    }

    /// The day on which it ends.
    pub fn last_day(&self) -> Date {
        self.end.date()
    }

    /// The period as it was written.
    pub fn as_str(&self) -> &str {
        &self.text
    }

    fn read(text: &str, start_day: (i8, i8)) -> Result<Self, PeriodError> {
        let text = text.trim_ascii();
        let (form, extent) = match text.as_bytes().get(4..6) {
            Some([b'-', letter]) if letter.is_ascii_uppercase() => reporting(text, start_day)?,
            _ => range(text)
                .or_else(|| calendar(text))
                .ok_or(PeriodError::Malformed)?,
        };
        let value = |moment: civil::DateTime| {
            let value: DateTime = moment.to_string().parse().ok()?;
            match extent.zone {
                Some(zone) => value.with_offset_minutes(zone).ok(),
                None => Some(value),
            }
        };
        let (start, end) =
            (value(extent.start).zip(value(extent.end))).ok_or(PeriodError::Malformed)?;
        Ok(Self {
            text: text.to_owned(),
            form,
            extent,
            start,
            end,
        })
    }

    /// Whether a version of SDMX spells a period so.
    pub(super) fn is_spelt_as_in(&self, version: Version) -> bool {
        let Form::Reporting { letter, digits } = self.form else {
            return self.form != Form::Range || version >= Version::V2_1;
        };
        match version {
            Version::V1_0 => false,
            Version::V2_0 => "QTBW".contains(letter) && self.extent.zone.is_none(),
            _ => letter != 'B' && (letter, digits) != ('W', 1),
        }
    }

    /// The spelling of 2.1 for a semester or week that is spelt as only 2.0 does.
    pub(super) fn respelt_for_2_1(&self) -> Option<String> {
        match self.form {
            Form::Reporting { letter: 'B', .. } => Some(self.text.replace('B', "S")),
            Form::Reporting {
                letter: 'W',
                digits: 1,
            } => Some(self.text.replace('W', "W0")),
            _ => None,
        }
    }

    /// Whether it is of a time dimension's text type. A type that is not for periods fits all.
    pub(super) fn is_of_type(&self, text_type: &str) -> bool {
        let letter = match self.form {
            Form::Reporting { letter, .. } => Some(letter),
            _ => None,
        };
        match text_type {
            "StandardTimePeriod" => self.form != Form::Range,
            "BasicTimePeriod" => self.form != Form::Range && letter.is_none(),
            "GregorianTimePeriod" => matches!(self.form, Form::Year | Form::Month | Form::Day),
            "GregorianYear" => self.form == Form::Year,
            "GregorianYearMonth" => self.form == Form::Month,
            "GregorianDay" => self.form == Form::Day,
            "DateTime" => self.form == Form::Instant,
            "TimeRange" => self.form == Form::Range,
            "ReportingTimePeriod" => letter.is_some(),
            "ReportingYear" => letter == Some('A'),
            _ => match text_type.strip_prefix("Reporting") {
                // The other letters are the initials of their types.
                Some(unit) => letter.is_some_and(|letter| unit.starts_with(letter)),
                None => true,
            },
        }
    }
}

fn days(first: civil::Date, last: civil::Date, zone: Option<i16>) -> Extent {
    Extent {
        start: first.at(0, 0, 0, 0),
        end: last.at(23, 59, 59, 0),
        zone,
    }
}

fn date(year: Option<i64>, month: u8, day: u8) -> Option<civil::Date> {
    civil::Date::new(year?.try_into().ok()?, month as i8, day as i8).ok()
}

/// A year, month, day or instant, as XML Schema writes them.
fn calendar(text: &str) -> Option<(Form, Extent)> {
    if let Ok(month) = text.parse::<GYearMonth>() {
        let first = date(month.year(), month.month(), 1)?;
        return Some((
            Form::Month,
            days(first, first.last_of_month(), month.offset_minutes()),
        ));
    }
    if let Ok(year) = text.parse::<GYear>() {
        let first = date(year.year(), 1, 1)?;
        return Some((
            Form::Year,
            days(first, first.last_of_year(), year.offset_minutes()),
        ));
    }
    if let Ok(day) = text.parse::<Date>() {
        let only = date(day.year(), day.month(), day.day())?;
        return Some((Form::Day, days(only, only, day.offset_minutes())));
    }
    let at: DateTime = text.parse().ok()?;
    let nanoseconds: i64 = format!("{:0<9.9}", at.fraction()).parse().ok()?;
    // Added rather than set, because the hour may be 24.
    let time = i64::from(at.hour())
        .hours()
        .minutes(at.minute())
        .seconds(at.second());
    let midnight = date(at.year(), at.month(), at.day())?.at(0, 0, 0, 0);
    let start = midnight.checked_add(time.nanoseconds(nanoseconds)).ok()?;
    let zone = at.offset_minutes();
    Some((
        Form::Instant,
        Extent {
            start,
            end: start,
            zone,
        },
    ))
}

/// A day or instant with a duration, such as `2025-03-01/P10D`.
fn range(text: &str) -> Option<(Form, Extent)> {
    let (start, duration) = text.split_once('/')?;
    let (Form::Day | Form::Instant, first) = calendar(start)? else {
        return None;
    };
    duration.parse::<venetian_runtime::Duration>().ok()?;
    let length: Span = duration
        .parse()
        .ok()
        .filter(|_| duration.starts_with('P'))?;
    let after = first.start.checked_add(length).ok()?;
    let end = after.checked_sub(1.second()).ok()?.max(first.start);
    Some((Form::Range, Extent { end, ..first }))
}

/// A numbered part of a reporting year, such as `2025-Q2` or `2025-W09Z`.
fn reporting(text: &str, start_day: (i8, i8)) -> Result<(Form, Extent), PeriodError> {
    let parts = || {
        let letter = text.get(5..)?.chars().next()?;
        let rest = text.get(6..)?;
        let (number, zone) = rest.split_at(rest.bytes().take_while(u8::is_ascii_digit).count());
        let year: GYear = format!("{}{zone}", text.get(..4)?).parse().ok()?;
        Some((year, letter, number.len(), number.parse::<i32>().ok()?))
    };
    let (written, letter, digits, number) = parts().ok_or(PeriodError::Malformed)?;
    let (months, most) = match (letter, digits) {
        ('A', 1) => (12, 1),
        // SDMX 2.0 calls a semester `B`, and writes weeks without a leading zero.
        ('S' | 'B', 1) => (6, 2),
        ('T', 1) => (4, 3),
        ('Q', 1) => (3, 4),
        ('M', 2) => (1, 12),
        ('W', 1 | 2) => (0, 53),
        ('D', 3) => (0, 366),
        _ => return Err(PeriodError::Malformed),
    };
    let year = written.year().and_then(|year| i16::try_from(year).ok());
    let year = year
        .filter(|_| (1..=most).contains(&number))
        .ok_or(PeriodError::Malformed)?;
    let bounds = || {
        let base = year_start(year, start_day, letter)?;
        let after = |count: i32| match letter {
            'W' => base.checked_add(count.weeks()).ok(),
            'D' => base.checked_add(count.days()).ok(),
            _ => base.checked_add((count * months).months()).ok(),
        };
        let next_year = year_start(year + 1, start_day, letter)?;
        let length = next_year.since(base).ok()?.get_days();
        Some((after(number - 1)?, after(number)?.yesterday().ok()?, length))
    };
    let (first, last, length) = bounds().ok_or(PeriodError::Malformed)?;
    let (unit, count) = if letter == 'W' {
        ("week", length / 7)
    } else {
        ("day", length)
    };
    if number > count {
        return Err(PeriodError::NotInYear { unit, year, count });
    }
    Ok((
        Form::Reporting { letter, digits },
        days(first, last, written.offset_minutes()),
    ))
}

/// The first day of a reporting year. Its weeks start on the Monday nearest to that day.
fn year_start(year: i16, (month, day): (i8, i8), letter: char) -> Option<civil::Date> {
    let first = civil::Date::new(year, month, 1).ok()?;
    let start = civil::Date::new(year, month, day.min(first.days_in_month())).ok()?;
    if letter != 'W' {
        return Some(start);
    }
    let since_monday = i32::from(start.weekday().to_monday_zero_offset());
    let shift = if since_monday > 3 {
        7 - since_monday
    } else {
        -since_monday
    };
    start.checked_add(shift.days()).ok()
}

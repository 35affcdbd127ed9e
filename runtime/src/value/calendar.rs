//! The date and time types.

use std::cmp::Ordering;

use crate::ValueError;
use crate::datatype::Builtin;
use crate::datatype::calendar::{Fields, Moment};

macro_rules! accessor {
    (year) => {
        /// The year, or `None` if it is beyond an `i64`. There is no year 0: -1 precedes 1.
        pub fn year(&self) -> Option<i64> {
            self.fields().year.parse().ok()
        }
    };
    (month) => {
        /// The month, from 1 to 12.
        pub fn month(&self) -> u8 {
            self.fields().month
        }
    };
    (day) => {
        /// The day of the month, from 1 to 31.
        pub fn day(&self) -> u8 {
            self.fields().day
        }
    };
    (time) => {
        /// The hour, from 0 to 23, or 24 in `24:00:00`, the end of the day.
        pub fn hour(&self) -> u8 {
            self.fields().hour
        }

        /// The minute, from 0 to 59.
        pub fn minute(&self) -> u8 {
            self.fields().minute
        }

        /// The whole seconds, from 0 to 59.
        pub fn second(&self) -> u8 {
            self.fields().second
        }

        /// The digits after the seconds' point, as written; empty if there are none.
        pub fn fraction(&self) -> &str {
            self.fields().fraction
        }
    };
}

macro_rules! calendar_type {
    ($name:ident, $summary:literal, $($part:ident)*) => {
        lexical_type! {
            #[doc = $summary]
            ///
            /// It is written back as it was read, with its zone or without one. It compares and
            /// hashes by the instant at which it starts, as in XSD, so the same instant in two
            /// zones is equal; compare [`as_str`](Self::as_str) to tell them apart. A value
            /// without a zone never equals one with a zone, and has no order against it within
            /// 14 hours.
            $name
        }

        impl $name {
            $(accessor!($part);)*

            /// The zone in minutes east of UTC, or `None` if there is no zone.
            pub fn offset_minutes(&self) -> Option<i16> {
                self.fields().offset
            }

            /// The same fields in a zone that is `minutes` east of UTC, at most 14 hours.
            pub fn with_offset_minutes(&self, minutes: i16) -> Result<Self, ValueError> {
                format!("{}{}", self.without_offset(), zone(minutes)).parse()
            }

            /// The same fields without a zone.
            pub fn without_offset(&self) -> Self {
                Self::from_checked(split_zone(&self.0, &self.fields()).0)
            }

            pub(super) fn fields(&self) -> Fields<'_> {
                Fields::parse(Builtin::$name, &self.0).unwrap_or_default()
            }

            fn key(&self) -> Moment {
                self.fields().moment(Builtin::$name)
            }
        }

        impl PartialOrd for $name {
            fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
                self.key().compare(&other.key())
            }
        }
    };
}

calendar_type!(DateTime, "An `xs:dateTime`, such as `2024-12-31T23:59:59.50+01:00`.", year month day time);
calendar_type!(Date, "An `xs:date`, such as `2024-12-31`.", year month day);
calendar_type!(Time, "An `xs:time`, such as `23:59:59Z`.", time);
calendar_type!(GYearMonth, "An `xs:gYearMonth`, such as `2024-12`.", year month);
calendar_type!(GYear, "An `xs:gYear`, such as `2024`.", year);
calendar_type!(GMonthDay, "An `xs:gMonthDay`, such as `--12-31`.", month day);
calendar_type!(GDay, "An `xs:gDay`, such as `---31`.", day);
calendar_type!(GMonth, "An `xs:gMonth`, such as `--12`.", month);

fn zone(minutes: i16) -> String {
    let (sign, size) = (if minutes < 0 { '-' } else { '+' }, minutes.unsigned_abs());
    match size {
        0 => "Z".into(),
        _ => format!("{sign}{:02}:{:02}", size / 60, size % 60),
    }
}

fn split_zone<'a>(text: &'a str, fields: &Fields) -> (&'a str, &'a str) {
    let length = match fields.offset {
        None => 0,
        Some(_) if text.ends_with('Z') => 1,
        Some(_) => "+00:00".len(),
    };
    text.split_at(text.len() - length)
}

fn year_text(year: i32) -> String {
    format!(
        "{}{:04}",
        if year < 0 { "-" } else { "" },
        year.unsigned_abs()
    )
}

impl DateTime {
    /// A time on a date. The zone is the time's, or else the date's; two that differ are an error.
    pub fn new(date: &Date, time: &Time) -> Result<Self, ValueError> {
        let (day, date_zone) = split_zone(&date.0, &date.fields());
        match (date.offset_minutes(), time.offset_minutes()) {
            (Some(a), Some(b)) if a != b => Err(super::unrepresentable(
                &time.0,
                &format!("a time in the zone {date_zone}"),
            )),
            (_, Some(_)) => format!("{day}T{time}").parse(),
            (_, None) => format!("{day}T{time}{date_zone}").parse(),
        }
    }

    /// The date as written, with the zone.
    pub fn date(&self) -> Date {
        let day = self.0.split('T').next().unwrap_or_default();
        Date(
            [day, split_zone(&self.0, &self.fields()).1]
                .into_iter()
                .collect(),
        )
    }

    /// The time as written, with the zone.
    pub fn time(&self) -> Time {
        Time::from_checked(self.0.rsplit('T').next().unwrap_or_default())
    }
}

impl Date {
    /// A date without a zone.
    pub fn new(year: i32, month: u8, day: u8) -> Result<Self, ValueError> {
        format!("{}-{month:02}-{day:02}", year_text(year)).parse()
    }
}

impl Time {
    /// A time without a fraction or a zone.
    pub fn new(hour: u8, minute: u8, second: u8) -> Result<Self, ValueError> {
        format!("{hour:02}:{minute:02}:{second:02}").parse()
    }
}

impl GYearMonth {
    /// A month of a year, without a zone.
    pub fn new(year: i32, month: u8) -> Result<Self, ValueError> {
        format!("{}-{month:02}", year_text(year)).parse()
    }
}

impl GYear {
    /// A year without a zone.
    pub fn new(year: i32) -> Result<Self, ValueError> {
        year_text(year).parse()
    }
}

impl GMonthDay {
    /// A day of every year, without a zone.
    pub fn new(month: u8, day: u8) -> Result<Self, ValueError> {
        format!("--{month:02}-{day:02}").parse()
    }
}

impl GDay {
    /// A day of every month, without a zone.
    pub fn new(day: u8) -> Result<Self, ValueError> {
        format!("---{day:02}").parse()
    }
}

impl GMonth {
    /// A month of every year, without a zone.
    pub fn new(month: u8) -> Result<Self, ValueError> {
        format!("--{month:02}").parse()
    }
}

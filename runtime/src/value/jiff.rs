//! Conversions to and from `jiff`. They fail rather than drop or invent a zone, or cut a fraction.
//!
//! Years before 1 are refused, because XSD 1.0 and `jiff` disagree on whether there is a year 0.

use jiff::tz::Offset;
use jiff::{SignedDuration, Span, Timestamp, ZonedDateTime, civil};

use super::{Date, DateTime, Decimal, Duration, Time, unrepresentable};
use crate::ValueError;
use crate::datatype::calendar::Fields;
use crate::datatype::duration::DurationFields;

const SECOND: i64 = 1_000_000_000;

fn date(fields: &Fields) -> Option<civil::Date> {
    let year = fields.year.parse().ok().filter(|year| *year > 0)?;
    civil::Date::new(year, fields.month as i8, fields.day as i8).ok()
}

fn time(fields: &Fields) -> Option<civil::Time> {
    let nanoseconds =
        i32::try_from(Decimal::from_fraction(fields.fraction) * Decimal::from(SECOND)).ok()?;
    civil::Time::new(
        fields.hour as i8 % 24,
        fields.minute as i8,
        fields.second as i8,
        nanoseconds,
    )
    .ok()
}

fn date_time(fields: &Fields) -> Option<civil::DateTime> {
    let day = date(fields)?;
    let day = if fields.hour == 24 {
        day.tomorrow().ok()?
    } else {
        day
    };
    Some(day.to_datetime(time(fields)?))
}

macro_rules! civil {
    ($($name:ident $convert:ident $expected:literal,)*) => {$(
        impl TryFrom<&$name> for civil::$name {
            type Error = ValueError;

            fn try_from(value: &$name) -> Result<Self, ValueError> {
                let fields = value.fields();
                let converted = $convert(&fields).filter(|_| fields.offset.is_none());
                converted.ok_or_else(|| unrepresentable(value.as_str(), $expected))
            }
        }

        impl TryFrom<civil::$name> for $name {
            type Error = ValueError;

            fn try_from(value: civil::$name) -> Result<Self, ValueError> {
                let text = value.to_string();
                if text.starts_with('-') || text.starts_with("0000-") {
                    return Err(unrepresentable(&text, "a year from 1 on"));
                }
                text.parse()
            }
        }

        by_value!($name => civil::$name);
    )*};
}

civil! {
    Date date "a date without a zone, in the years 1 to 9999",
    Time time "a time without a zone, in whole nanoseconds",
    DateTime date_time "a time without a zone, in whole nanoseconds, in the years 1 to 9999",
}

impl TryFrom<&DateTime> for ZonedDateTime {
    type Error = ValueError;

    fn try_from(value: &DateTime) -> Result<Self, ValueError> {
        let fields = value.fields();
        let converted = fields.offset.and_then(|minutes| {
            let offset = Offset::from_seconds(i32::from(minutes) * 60).ok()?;
            let instant = offset.to_timestamp(date_time(&fields)?).ok()?;
            Some(Self::new(instant, offset.to_time_zone()))
        });
        let expected =
            "a time with a zone, in whole nanoseconds, from the year 1 to 9999-12-30T22:00:00Z";
        converted.ok_or_else(|| unrepresentable(value.as_str(), expected))
    }
}

impl TryFrom<&DateTime> for Timestamp {
    type Error = ValueError;

    fn try_from(value: &DateTime) -> Result<Self, ValueError> {
        Ok(ZonedDateTime::try_from(value)?.timestamp())
    }
}

impl TryFrom<&ZonedDateTime> for DateTime {
    type Error = ValueError;

    fn try_from(value: &ZonedDateTime) -> Result<Self, ValueError> {
        match value.offset().seconds() {
            seconds if seconds % 60 == 0 => {
                Self::try_from(value.datetime())?.with_offset_minutes((seconds / 60) as i16)
            }
            _ => Err(unrepresentable(
                &value.offset().to_string(),
                "a zone in whole minutes",
            )),
        }
    }
}

impl TryFrom<Timestamp> for DateTime {
    type Error = ValueError;

    fn try_from(value: Timestamp) -> Result<Self, ValueError> {
        Self::try_from(Offset::UTC.to_datetime(value))?.with_offset_minutes(0)
    }
}

impl TryFrom<&Duration> for SignedDuration {
    type Error = ValueError;

    fn try_from(value: &Duration) -> Result<Self, ValueError> {
        let nanoseconds = i128::try_from(value.seconds() * Decimal::from(SECOND)).ok();
        let converted = nanoseconds
            .filter(|_| value.months().is_zero())
            .and_then(Self::try_from_nanos_i128);
        converted.ok_or_else(|| {
            unrepresentable(
                value.as_str(),
                "a duration without months, in whole nanoseconds",
            )
        })
    }
}

impl From<SignedDuration> for Duration {
    fn from(value: SignedDuration) -> Self {
        let sign = if value.is_negative() { "-" } else { "" };
        Self::from_checked(&format!("{sign}{}", Self::from(value.unsigned_abs())))
    }
}

impl TryFrom<&Duration> for Span {
    type Error = ValueError;

    fn try_from(value: &Duration) -> Result<Self, ValueError> {
        let converted = in_jiff_spelling(value).parse::<Self>().ok();
        // Parsing may move what overflows one unit into another, but must not change the value.
        let exact =
            converted.filter(|span| Duration::try_from(*span).is_ok_and(|back| back == *value));
        exact.ok_or_else(|| unrepresentable(value.as_str(), "a duration that fits a jiff span"))
    }
}

/// jiff reads fewer spellings than XSD has: it takes no `.5S`, and only so many digits.
fn in_jiff_spelling(value: &Duration) -> String {
    let fields = DurationFields::parse(value.as_str()).unwrap_or_default();
    let part = |number: &str, unit: char| {
        let (whole, fraction) = number.split_once('.').unwrap_or((number, ""));
        let whole = whole.trim_start_matches('0');
        match fraction.trim_end_matches('0') {
            "" => format!("{whole:0>1}{unit}"),
            fraction => format!("{whole:0>1}.{fraction}{unit}"),
        }
    };
    let parts = |numbers: [&str; 3], units: &str| -> String {
        let pairs = numbers.into_iter().zip(units.chars());
        pairs.map(|(number, unit)| part(number, unit)).collect()
    };
    let sign = if fields.negative { "-" } else { "" };
    let (date, time) = (parts(fields.date, "YMD"), parts(fields.time, "HMS"));
    format!("{sign}P{date}T{time}")
}

impl TryFrom<Span> for Duration {
    type Error = ValueError;

    fn try_from(value: Span) -> Result<Self, ValueError> {
        // XSD has no weeks.
        let days = i64::from(value.get_weeks()) * 7 + i64::from(value.get_days());
        match value.try_weeks(0).and_then(|span| span.try_days(days)) {
            Ok(span) => span.to_string().parse(),
            Err(_) => Err(unrepresentable(&value.to_string(), "fewer weeks and days")),
        }
    }
}

by_value!(
    DateTime => ZonedDateTime,
    DateTime => Timestamp,
    ZonedDateTime => DateTime,
    Duration => SignedDuration,
    Duration => Span
);

#[cfg(test)]
mod tests {
    use super::*;

    fn at(text: &str) -> DateTime {
        text.parse().unwrap()
    }

    #[test]
    fn zones_are_neither_dropped_nor_invented() {
        let (zoned, bare) = (at("2024-02-29T23:59:59.5-05:30"), at("2024-02-29T24:00:00"));
        let back = DateTime::try_from(ZonedDateTime::try_from(&zoned).unwrap()).unwrap();
        assert_eq!(back.as_str(), zoned.as_str());
        let utc = DateTime::try_from(Timestamp::try_from(&zoned).unwrap()).unwrap();
        assert_eq!(utc.as_str(), "2024-03-01T05:29:59.5Z");
        assert_eq!(
            civil::DateTime::try_from(&bare),
            Ok(civil::date(2024, 3, 1).at(0, 0, 0, 0))
        );
        assert!(civil::DateTime::try_from(&zoned).is_err());
        assert!(civil::Date::try_from(zoned.date()).is_err());
        assert!(Timestamp::try_from(&bare).is_err());
    }

    #[test]
    fn what_does_not_fit_is_refused() {
        for text in [
            "2024-01-01T00:00:00.0000000001",
            "10000-01-01T00:00:00",
            "-0001-01-01T00:00:00",
        ] {
            assert!(civil::DateTime::try_from(at(text)).is_err(), "{text}");
        }
        for year in [0, -1] {
            let error = Date::try_from(civil::date(year, 1, 1)).unwrap_err();
            assert_eq!(error.code, crate::Code::Unrepresentable);
        }
        assert!(Timestamp::try_from(at("9999-12-30T22:00:00Z")).is_ok());
        let error = Timestamp::try_from(at("9999-12-30T22:00:01Z")).unwrap_err();
        assert!(error.expected.ends_with("9999-12-30T22:00:00Z"), "{error}");
    }

    #[test]
    fn durations() {
        let duration = |text: &str| text.parse::<Duration>().unwrap();
        let signed = SignedDuration::try_from(duration("-P1DT0.25S")).unwrap();
        assert_eq!(Duration::from(signed).as_str(), "-PT86400.25S");
        assert!(SignedDuration::try_from(duration("P1M")).is_err());
        assert_eq!(Span::try_from(duration("P1Y2M")).unwrap().get_months(), 2);
        assert!(Span::try_from(duration("PT0.0000000001S")).is_err());
        for text in [
            "PT1.5000000000S",
            "-PT.5S",
            "P000000000000000000001D",
            "P0Y",
        ] {
            let span = Span::try_from(duration(text)).unwrap();
            assert_eq!(Duration::try_from(span), Ok(duration(text)));
        }
        let weeks = Span::new().weeks(-2).days(-1);
        assert_eq!(Duration::try_from(weeks).unwrap().as_str(), "-P15D");
    }
}

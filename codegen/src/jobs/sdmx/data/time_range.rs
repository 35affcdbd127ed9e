//! The time ranges of compact data, in which only the first observation needs a period
//! (SDMX-ML 1.0, section VI.D).

use std::rc::Rc;

use jiff::{Span, ToSpan, civil};

use crate::jobs::sdmx::Period;
use crate::jobs::sdmx::period::Form;

/// The last period that a series has stated, and how many observations have followed it.
#[derive(Default)]
pub(super) struct Range {
    first: Option<Rc<Period>>,
    count: i64,
}

impl Range {
    /// Whether the last observation had its period worked out.
    pub fn is_open(&self) -> bool {
        self.count > 0
    }

    pub fn restart(&mut self, first: Option<Rc<Period>>) {
        *self = Self { first, count: 0 };
    }

    pub fn next(&mut self, step: Step) -> Option<Period> {
        self.count += 1;
        step.after(self.first.as_ref()?, self.count)
    }
}

/// How far apart the periods of a series are.
#[derive(Clone, Copy)]
pub(super) enum Step {
    Every(Span),
    /// Monday to Friday.
    BusinessDay,
}

impl Step {
    /// The step that a time format gives: a duration, or its code in EDIFACT.
    pub fn of_time_format(format: &str) -> Option<Self> {
        let duration = match format {
            "602" | "702" => "P1Y",
            "604" | "704" => "P6M",
            "608" | "708" => "P3M",
            "610" | "710" => "P1M",
            "616" | "716" => "P7D",
            "102" | "711" => "P1D",
            "203" => "PT1M",
            other => other,
        };
        let span = duration.parse().ok().filter(Span::is_positive);
        span.map(Self::Every)
    }

    /// The step of a code in the standard's list of frequencies.
    pub fn of_frequency(code: &str) -> Option<Self> {
        Some(Self::Every(match code {
            "A" => 1.year(),
            "S" | "H" => 6.months(),
            "Q" => 3.months(),
            "M" => 1.month(),
            "W" => 1.week(),
            "D" => 1.day(),
            "N" => 1.minute(),
            "B" => return Some(Self::BusinessDay),
            _ => return None,
        }))
    }

    /// The period `count` steps after `first`, spelt like it. `None` if that spelling cannot
    /// express it, as a year cannot express a month.
    pub fn after(self, first: &Period, count: i64) -> Option<Period> {
        let start = self.start_after(first, count)?;
        let (year, month) = (start.year(), start.month());
        let text = match first.form {
            Form::Year => format!("{year:04}"),
            Form::Month => format!("{year:04}-{month:02}"),
            Form::Day => start.date().to_string(),
            Form::Instant => start.to_string(),
            Form::Reporting { letter, digits } => {
                let week = start.date().iso_week_date();
                let (year, number) = match letter {
                    'W' => (week.year(), week.week().into()),
                    'D' => (year, start.day_of_year()),
                    'M' => (year, month.into()),
                    'Q' => (year, i16::from(month + 2) / 3),
                    'T' => (year, i16::from(month + 3) / 4),
                    'S' | 'B' => (year, i16::from(month + 5) / 6),
                    _ => (year, 1),
                };
                // SDMX 2.0 writes weeks without a leading zero, unless the sender did.
                let is_padded = letter != 'W' || first.as_str().contains("W0");
                let digits = if is_padded { digits } else { 1 };
                format!("{year:04}-{letter}{number:0digits$}")
            }
            Form::Range => return None,
        };
        let zone = match (first.extent.zone, first.as_str()) {
            (None, _) => "",
            (Some(_), written) if written.ends_with('Z') => "Z",
            (Some(_), written) => written.get(written.len().checked_sub("+01:00".len())?..)?,
        };
        let period: Period = format!("{text}{zone}").parse().ok()?;
        (period.extent.start == start).then_some(period)
    }

    fn start_after(self, first: &Period, count: i64) -> Option<civil::DateTime> {
        let start = first.extent.start;
        let span = match self {
            Self::Every(span) => span,
            Self::BusinessDay => {
                let weekday = i64::from(start.weekday().to_monday_zero_offset());
                let reached = weekday.min(4) + count;
                let days = Span::new().try_days(reached / 5 * 7 + reached % 5 - weekday);
                return start.checked_add(days.ok()?).ok();
            }
        };
        let next = start.checked_add(span.checked_mul(count).ok()?).ok()?;
        // Monthly data that is dated by the last day of the month stays on the last day.
        let is_by_months =
            (span.get_months() != 0 || span.get_years() != 0) && span.get_days() == 0;
        let is_month_end = start.date() == start.date().last_of_month();
        Some(if is_by_months && is_month_end {
            next.last_of_month()
        } else {
            next
        })
    }
}

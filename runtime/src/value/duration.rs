//! `xs:duration`.

use std::cmp::Ordering;

use super::{Decimal, Integer, unrepresentable};
use crate::ValueError;
use crate::datatype::duration::{DurationFields, Extent};

lexical_type! {
    /// An `xs:duration`, such as `P1Y2M3DT4H5M6.7S`.
    ///
    /// It compares and hashes by value: `P1D` equals `PT24H`. The order is partial, since a
    /// month is neither longer nor shorter than 30 days.
    Duration
}

impl Duration {
    /// Whether it is written with a minus sign.
    pub fn is_negative(&self) -> bool {
        self.0.starts_with('-')
    }

    /// Its years and months, in months, with its sign.
    pub fn months(&self) -> Integer {
        Integer::from_checked(self.key().months.as_str())
    }

    /// Its days, hours, minutes and seconds, in seconds, with its sign.
    pub fn seconds(&self) -> Decimal {
        self.key().seconds
    }

    fn key(&self) -> Extent {
        DurationFields::parse(&self.0).unwrap_or_default().extent()
    }
}

impl PartialOrd for Duration {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        self.key().compare(&other.key())
    }
}

impl From<std::time::Duration> for Duration {
    fn from(duration: std::time::Duration) -> Self {
        let seconds = format!("{}.{:09}", duration.as_secs(), duration.subsec_nanos());
        let seconds = seconds.trim_end_matches('0').trim_end_matches('.');
        Self(compact_str::format_compact!("PT{seconds}S"))
    }
}

impl TryFrom<&Duration> for std::time::Duration {
    type Error = ValueError;

    fn try_from(duration: &Duration) -> Result<Self, ValueError> {
        const SECOND: u128 = 1_000_000_000;
        let Extent { months, seconds } = duration.key();
        let nanoseconds = u128::try_from(seconds * Decimal::from(SECOND)).ok();
        let converted = nanoseconds.filter(|_| months.is_zero()).and_then(|total| {
            Some(Self::new(
                (total / SECOND).try_into().ok()?,
                (total % SECOND) as u32,
            ))
        });
        let expected = "a duration without months or a sign, in whole nanoseconds";
        converted.ok_or_else(|| unrepresentable(&duration.0, expected))
    }
}

by_value!(Duration => std::time::Duration);

//! Conversions to and from `rust_decimal`. They keep the scale, and fail rather than round.

use super::{Decimal, Integer, unrepresentable};
use crate::ValueError;

impl From<rust_decimal::Decimal> for Decimal {
    fn from(number: rust_decimal::Decimal) -> Self {
        Self::new(number.mantissa(), number.scale() as u16)
    }
}

impl TryFrom<&Decimal> for rust_decimal::Decimal {
    type Error = ValueError;

    fn try_from(number: &Decimal) -> Result<Self, ValueError> {
        let parts = number.coefficient().zip(u32::try_from(number.scale()).ok());
        let converted =
            parts.and_then(|(digits, scale)| Self::try_from_i128_with_scale(digits, scale).ok());
        converted.ok_or_else(|| {
            unrepresentable(
                number.as_str(),
                "a number of at most 96 bits and 28 fraction digits",
            )
        })
    }
}

impl TryFrom<&Integer> for rust_decimal::Decimal {
    type Error = ValueError;

    fn try_from(number: &Integer) -> Result<Self, ValueError> {
        Self::try_from(&Decimal::from(number.clone()))
    }
}

by_value!(Decimal => rust_decimal::Decimal, Integer => rust_decimal::Decimal);

#[cfg(test)]
mod tests {
    use super::*;

    fn there_and_back(text: &str) -> Option<String> {
        let there = rust_decimal::Decimal::try_from(text.parse::<Decimal>().unwrap());
        Some(Decimal::from(there.ok()?).to_string())
    }

    #[test]
    fn keeps_every_digit_or_fails() {
        for text in ["100.00", "-0.001", "79228162514264337593543950335"] {
            assert_eq!(there_and_back(text).as_deref(), Some(text));
        }
        assert_eq!(there_and_back("79228162514264337593543950336"), None);
        assert_eq!(there_and_back("0.00000000000000000000000000001"), None);
    }
}

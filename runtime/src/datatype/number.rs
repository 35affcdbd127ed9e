//! `xs:decimal` and `xs:integer`.

use std::cmp::Ordering;
use std::iter::Sum;
use std::ops::{Add, AddAssign, Mul, MulAssign, Neg, Sub, SubAssign};

use compact_str::{CompactString, ToCompactString};

use super::Digits;
use super::arithmetic::{self, Scaled};
use super::unrepresentable;
use crate::ValueError;

lexical_type! {
    /// An `xs:decimal`: an exact number of any size.
    ///
    /// It is written back as it was read, and compares and hashes by value: `100.00` equals
    /// `100`. Arithmetic never rounds, overflows or panics. A sum has the larger
    /// [`scale`](Self::scale) of its operands, and a product the sum of their scales.
    ///
    /// ```
    /// use venetian_runtime::Decimal;
    ///
    /// let sum = "1.10".parse::<Decimal>()? + Decimal::new(220, 2);
    /// assert_eq!(sum.as_str(), "3.30");
    /// assert_eq!(sum, "3.3".parse()?);
    /// # Ok::<(), venetian_runtime::ValueError>(())
    /// ```
    Decimal
}

lexical_type! {
    /// An `xs:integer`: a whole number of any size.
    ///
    /// It is written back as it was read, and compares and hashes by value: `+01` equals `1`.
    /// Arithmetic never overflows or panics.
    Integer
}

impl Decimal {
    /// The number `coefficient` / 10<sup>`scale`</sup>, written with `scale` fraction digits.
    pub fn new(coefficient: i128, scale: u16) -> Self {
        Self(arithmetic::write_small(coefficient, scale.into()))
    }

    /// How many fraction digits it is written with: 2 for `100.00`.
    pub fn scale(&self) -> usize {
        self.scaled().scale
    }

    /// Its digits without the point, if they fit: 10000 for `100.00`.
    pub fn coefficient(&self) -> Option<i128> {
        self.scaled().small()
    }

    /// The same number with `scale` fraction digits, or `None` if that would round it.
    pub fn with_scale(&self, scale: u16) -> Option<Self> {
        let (digits, scale) = (self.digits(), scale.into());
        (digits.fraction.len() <= scale).then(|| Self(Scaled { digits, scale }.text()))
    }

    /// The number whose digits after the point are `digits`.
    pub(crate) fn from_fraction(digits: &str) -> Self {
        Self(CompactString::new("0.") + digits)
    }

    /// Divides the whole part, rounding down.
    pub(crate) fn div_rem(&self, divisor: u32) -> (Self, u32) {
        let (quotient, remainder) = arithmetic::div_rem(self.digits(), divisor);
        (Self(quotient), remainder)
    }

    #[inline]
    pub(crate) fn digits(&self) -> Digits<'_> {
        self.key()
    }
}

impl From<Integer> for Decimal {
    fn from(integer: Integer) -> Self {
        Self(integer.0)
    }
}

impl TryFrom<&Decimal> for Integer {
    type Error = ValueError;

    fn try_from(decimal: &Decimal) -> Result<Self, ValueError> {
        let whole = decimal.with_scale(0).map(|whole| Self(whole.0));
        whole.ok_or_else(|| unrepresentable(&decimal.0, "a whole number"))
    }
}

by_value!(Decimal => Integer);

fn subtract(a: Scaled, b: Scaled) -> CompactString {
    arithmetic::add(a, b.negated())
}

macro_rules! operator {
    ($name:ident, $op:ident $method:ident, $assign:ident $assign_method:ident, $function:path) => {
        operator!(@impl $name, $op $method, $function, $name, $name);
        operator!(@impl $name, $op $method, $function, $name, &$name);
        operator!(@impl $name, $op $method, $function, &$name, $name);
        operator!(@impl $name, $op $method, $function, &$name, &$name);

        impl $assign<&$name> for $name {
            fn $assign_method(&mut self, other: &$name) {
                self.0 = $function(self.scaled(), other.scaled());
            }
        }

        impl $assign for $name {
            fn $assign_method(&mut self, other: $name) {
                self.$assign_method(&other);
            }
        }
    };
    (@impl $name:ident, $op:ident $method:ident, $function:path, $left:ty, $right:ty) => {
        impl $op<$right> for $left {
            type Output = $name;

            fn $method(self, other: $right) -> $name {
                $name($function(self.scaled(), other.scaled()))
            }
        }
    };
}

macro_rules! natives {
    ($name:ident: $($native:ident)*) => {$(
        impl From<$native> for $name {
            fn from(number: $native) -> Self {
                Self(number.to_compact_string())
            }
        }

        impl TryFrom<&$name> for $native {
            type Error = ValueError;

            fn try_from(number: &$name) -> Result<Self, ValueError> {
                native(&number.0, concat!("a whole number that fits ", stringify!($native)))
            }
        }

        by_value!($name => $native);
    )*};
}

fn native<T: std::str::FromStr>(text: &str, expected: &str) -> Result<T, ValueError> {
    let digits = Digits::parse(text).filter(|digits| digits.fraction.is_empty());
    let number = digits.and_then(|digits| Scaled { digits, scale: 0 }.text().parse().ok());
    number.ok_or_else(|| unrepresentable(text, expected))
}

macro_rules! number {
    ($name:ident) => {
        impl $name {
            /// Zero, written `0`.
            pub const ZERO: Self = Self(CompactString::const_new("0"));

            /// Whether it is zero.
            pub fn is_zero(&self) -> bool {
                self.key().total() == 0
            }

            /// Whether it is less than zero.
            pub fn is_negative(&self) -> bool {
                self.key().negative
            }

            /// The number without its sign.
            pub fn abs(&self) -> Self {
                if self.is_negative() { -self } else { Self(self.scaled().text()) }
            }

            /// The nearest `f64`, which may be inexact or infinite.
            pub fn to_f64(&self) -> f64 {
                self.0.parse().unwrap_or(f64::NAN)
            }

            #[inline]
            fn key(&self) -> Digits<'_> {
                Digits::parse(&self.0).unwrap_or_default()
            }

            fn scaled(&self) -> Scaled<'_> {
                let scale = self.0.bytes().rev().position(|byte| byte == b'.').unwrap_or(0);
                Scaled { digits: self.key(), scale }
            }
        }

        impl Default for $name {
            fn default() -> Self {
                Self::ZERO
            }
        }

        impl Ord for $name {
            fn cmp(&self, other: &Self) -> Ordering {
                self.key().cmp(&other.key())
            }
        }

        impl PartialOrd for $name {
            fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
                Some(self.cmp(other))
            }
        }

        impl Neg for &$name {
            type Output = $name;

            fn neg(self) -> $name {
                $name(self.scaled().negated().text())
            }
        }

        impl Neg for $name {
            type Output = Self;

            fn neg(self) -> Self {
                -&self
            }
        }

        impl Sum for $name {
            fn sum<I: Iterator<Item = Self>>(numbers: I) -> Self {
                numbers.fold(Self::ZERO, Add::add)
            }
        }

        impl<'a> Sum<&'a $name> for $name {
            fn sum<I: Iterator<Item = &'a Self>>(numbers: I) -> Self {
                numbers.fold(Self::ZERO, Add::add)
            }
        }

        operator!($name, Add add, AddAssign add_assign, arithmetic::add);
        operator!($name, Sub sub, SubAssign sub_assign, subtract);
        operator!($name, Mul mul, MulAssign mul_assign, arithmetic::multiply);
        natives!($name: i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);
    };
}

number!(Decimal);
number!(Integer);

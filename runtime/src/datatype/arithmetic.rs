//! Exact arithmetic on decimal digits: in an `i128` while that holds the result, else in limbs.

use std::fmt::Write;
use std::iter::repeat_n;

use compact_str::{CompactString, ToCompactString};

use super::Digits;

const LIMB_DIGITS: usize = 9;
const BASE: u64 = 1_000_000_000;

/// A number with the count of fraction digits that it is written with.
#[derive(Clone, Copy)]
pub(super) struct Scaled<'a> {
    pub(super) digits: Digits<'a>,
    pub(super) scale: usize,
}

impl Scaled<'_> {
    /// The digits of the number times 10^scale.
    fn coefficient(&self) -> impl DoubleEndedIterator<Item = u8> {
        let Digits {
            whole, fraction, ..
        } = self.digits;
        let written = whole.iter().chain(fraction).map(|digit| digit - b'0');
        written.chain(repeat_n(0, self.scale - fraction.len()))
    }

    pub(super) fn small(&self) -> Option<i128> {
        let sign = if self.digits.negative { -1 } else { 1 };
        let push = |sum: i128, digit| sum.checked_mul(10)?.checked_add(sign * i128::from(digit));
        self.coefficient().try_fold(0, push)
    }

    /// The coefficient's magnitude, the lowest limb first.
    fn limbs(&self) -> Vec<u64> {
        let digits: Vec<u8> = self.coefficient().collect();
        let limb = |digits: &[u8]| {
            digits
                .iter()
                .fold(0, |sum, digit| sum * 10 + u64::from(*digit))
        };
        digits.rchunks(LIMB_DIGITS).map(limb).collect()
    }

    pub(super) fn negated(mut self) -> Self {
        self.digits.negative = !self.digits.negative && self.digits.total() > 0;
        self
    }

    /// The text, without a plus sign or leading zeros.
    pub(super) fn text(&self) -> CompactString {
        match self.small() {
            Some(coefficient) => write_small(coefficient, self.scale),
            None => write_limbs(self.digits.negative, &self.limbs(), self.scale),
        }
    }
}

pub(super) fn add(a: Scaled, b: Scaled) -> CompactString {
    let scale = a.scale.max(b.scale);
    let (a, b) = (Scaled { scale, ..a }, Scaled { scale, ..b });
    if let Some(sum) = a.small().zip(b.small()).and_then(|(a, b)| a.checked_add(b)) {
        return write_small(sum, scale);
    }
    let magnitude = |digits| Digits {
        negative: false,
        ..digits
    };
    let (large, small) = if magnitude(a.digits) >= magnitude(b.digits) {
        (a, b)
    } else {
        (b, a)
    };
    let sign = if a.digits.negative == b.digits.negative {
        1
    } else {
        -1
    };
    let (mut limbs, others) = (large.limbs(), small.limbs());
    limbs.push(0);
    let mut carry = 0;
    for (index, limb) in limbs.iter_mut().enumerate() {
        let sum = *limb as i64 + sign * others.get(index).map_or(0, |other| *other as i64) + carry;
        (carry, *limb) = (
            sum.div_euclid(BASE as i64),
            sum.rem_euclid(BASE as i64) as u64,
        );
    }
    write_limbs(large.digits.negative, &limbs, scale)
}

pub(super) fn multiply(a: Scaled, b: Scaled) -> CompactString {
    let scale = a.scale + b.scale;
    if let Some(product) = a.small().zip(b.small()).and_then(|(a, b)| a.checked_mul(b)) {
        return write_small(product, scale);
    }
    let (left, right) = (a.limbs(), b.limbs());
    let mut limbs = vec![0; left.len() + right.len()];
    for (shift, factor) in left.iter().enumerate() {
        let mut carry = 0;
        for (limb, other) in limbs[shift..].iter_mut().zip(right.iter().chain(&[0])) {
            let sum = *limb + factor * other + carry;
            (carry, *limb) = (sum / BASE, sum % BASE);
        }
    }
    write_limbs(a.digits.negative != b.digits.negative, &limbs, scale)
}

/// Divides the whole part of a number, rounding down, so that the remainder is never negative.
pub(super) fn div_rem(number: Digits, divisor: u32) -> (CompactString, u32) {
    let whole = Scaled {
        digits: Digits {
            fraction: &[],
            ..number
        },
        scale: 0,
    };
    if let Some(small) = whole.small() {
        let divisor = i128::from(divisor);
        return (
            write_small(small.div_euclid(divisor), 0),
            small.rem_euclid(divisor) as u32,
        );
    }
    let (mut limbs, mut remainder) = (whole.limbs(), 0);
    for limb in limbs.iter_mut().rev() {
        let dividend = remainder * BASE + *limb;
        (*limb, remainder) = (dividend / u64::from(divisor), dividend % u64::from(divisor));
    }
    let quotient = write_limbs(number.negative, &limbs, 0);
    if !number.negative || remainder == 0 {
        return (quotient, remainder as u32);
    }
    let scaled = |text| Scaled {
        digits: Digits::parse(text).unwrap_or_default(),
        scale: 0,
    };
    (
        add(scaled(&quotient), scaled("-1")),
        divisor - remainder as u32,
    )
}

pub(super) fn write_small(coefficient: i128, scale: usize) -> CompactString {
    write(
        coefficient < 0,
        &coefficient.unsigned_abs().to_compact_string(),
        scale,
    )
}

fn write_limbs(negative: bool, limbs: &[u64], scale: usize) -> CompactString {
    let mut digits = String::with_capacity(limbs.len() * LIMB_DIGITS);
    for limb in limbs.iter().rev() {
        // Writing to a string cannot fail.
        _ = write!(digits, "{limb:0LIMB_DIGITS$}");
    }
    write(negative, &digits, scale)
}

fn write(negative: bool, coefficient: &str, scale: usize) -> CompactString {
    let digits = coefficient.trim_start_matches('0');
    let (whole, fraction) = digits.split_at(digits.len().saturating_sub(scale));
    let mut text = CompactString::new(if negative && !digits.is_empty() {
        "-"
    } else {
        ""
    });
    text.push_str(if whole.is_empty() { "0" } else { whole });
    if scale > 0 {
        text.push('.');
        text.extend(repeat_n('0', scale - fraction.len()));
        text.push_str(fraction);
    }
    text
}

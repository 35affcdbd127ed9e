//! An exact running sum, which is quick for the usual amounts.

use crate::Decimal;

/// The bytes of the longest term that is added in an integer.
const SHORT: usize = 18;

/// Its value has as many fraction digits as the term with the most.
#[derive(Default)]
pub(super) struct Sum {
    /// The short terms, in units of the fraction digit `scale`.
    units: u128,
    scale: u32,
    /// The other terms.
    rest: Option<Decimal>,
    has_no_number: bool,
}

impl Sum {
    /// `None` stands for a term that is no number.
    pub fn add(&mut self, term: Option<&str>) {
        if term.and_then(|term| self.add_short(term)).is_some() {
            return;
        }
        match (term.and_then(|term| term.parse().ok()), self.rest.take()) {
            (Some(term), Some(rest)) => self.rest = Some(rest + term),
            (Some(term), None) => self.rest = Some(term),
            (None, _) => self.has_no_number = true,
        }
    }

    fn add_short(&mut self, term: &str) -> Option<()> {
        let (units, scale) = short(term)?;
        let common = scale.max(self.scale);
        let widened = |units: u128, scale: u32| match common - scale {
            0 => Some(units),
            more => units.checked_mul(10_u128.pow(more)),
        };
        let sum = widened(self.units, self.scale)?.checked_add(widened(units.into(), scale)?)?;
        (self.units, self.scale) = (sum, common);
        Some(())
    }

    /// `None` if a term was no number.
    pub fn text(&self) -> Option<String> {
        let (one, width) = (10_u128.pow(self.scale), self.scale as usize);
        let short = match width {
            0 => self.units.to_string(),
            _ => format!("{}.{:0width$}", self.units / one, self.units % one),
        };
        match &self.rest {
            _ if self.has_no_number => None,
            Some(rest) => Some((short.parse::<Decimal>().ok()? + rest.clone()).to_string()),
            None => Some(short),
        }
    }
}

/// The digits of a short decimal without a sign, and how many follow the point.
fn short(term: &str) -> Option<(u64, u32)> {
    if term.len() > SHORT || matches!(term, "" | ".") {
        return None;
    }
    let (mut units, mut scale) = (0, None);
    for (index, byte) in term.bytes().enumerate() {
        match byte {
            b'0'..=b'9' => units = units * 10 + u64::from(byte - b'0'),
            b'.' if scale.is_none() => scale = Some((term.len() - index - 1) as u32),
            _ => return None,
        }
    }
    Some((units, scale.unwrap_or(0)))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sum<'a>(terms: impl IntoIterator<Item = &'a str>) -> Option<String> {
        let mut sum = Sum::default();
        terms.into_iter().for_each(|term| sum.add(Some(term)));
        sum.text()
    }

    #[test]
    fn it_is_the_sum_of_decimals() {
        let (large, fine) = ("999999999999999999", ".00000000000000001");
        let terms = [
            "0",
            "1.",
            ".5",
            "010.20",
            "-3.125",
            "+7",
            large,
            fine,
            "1234567890123456789.1",
        ];
        for (a, b) in terms.iter().flat_map(|a| terms.map(|b| (*a, b))) {
            let exact = a.parse::<Decimal>().unwrap() + b.parse::<Decimal>().unwrap();
            assert_eq!(sum([a, b]).as_deref(), Some(exact.as_str()), "{a} {b}");
        }
        let overflowing = sum([fine].into_iter().chain([large; 10_000]));
        assert_eq!(
            overflowing.unwrap(),
            "9999999999999999990000.00000000000000001"
        );
    }

    #[test]
    fn a_term_that_is_no_number_leaves_none() {
        for term in ["", ".", "1.2.3", "1e3", "one"] {
            assert_eq!(sum(["1", term, "-1"]), None, "{term}");
        }
    }
}

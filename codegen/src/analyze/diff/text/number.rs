//! Ranges and digits of decimals as regular languages. They assume that the text is a valid
//! decimal.

use std::cmp::Ordering;

use super::language::Language;

/// The most digits of a bound, and the greatest `totalDigits`, that become an automaton.
const MAX_DIGITS: usize = 200;

/// The spellings of the numbers that are less than, equal to or greater than `number`, as `order`
/// says. `number` must be a plain decimal.
pub fn compared(order: Ordering, number: &str) -> Option<Language> {
    let unsigned = number.strip_prefix(['+', '-']).unwrap_or(number);
    let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
    let (whole, fraction) = (
        whole.trim_start_matches('0'),
        fraction.trim_end_matches('0'),
    );
    let digits = format!("{whole}{fraction}");
    if digits.len() > MAX_DIGITS || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let same = match fraction {
        "" => format!(r"0*{whole}(\.0*)?"),
        _ => format!(r"0*{whole}\.{fraction}0*"),
    };
    let sign = if digits.is_empty() {
        r"[+\-]?"
    } else if number.starts_with('-') {
        "-"
    } else {
        r"\+?"
    };
    let equal = Language::pattern(&format!("{sign}{same}"));
    if order == Ordering::Equal {
        return Some(equal);
    }
    // Zero counts as positive here.
    let (outwards, sign) = match sign {
        "-" => (Ordering::Less, "-"),
        _ => (Ordering::Greater, r"\+?"),
    };
    let beyond = Language::pattern(&format!("{sign}0*({})", larger(whole, fraction)));
    Some(if order == outwards {
        beyond
    } else {
        Language::Any(vec![beyond, equal]).not()
    })
}

/// A pattern for the greater magnitudes, without leading zeros.
fn larger(whole: &str, fraction: &str) -> String {
    const ANY_FRACTION: &str = r"(\.[0-9]*)?";
    fn raised(digits: &str) -> impl Iterator<Item = (usize, String)> {
        let raisable = digits
            .bytes()
            .enumerate()
            .filter(|(_, digit)| *digit < b'9');
        raisable.map(|(at, digit)| {
            (
                at,
                format!("{}[{}-9]", &digits[..at], char::from(digit + 1)),
            )
        })
    }
    let mut branches = vec![
        format!("[1-9][0-9]{{{},}}{ANY_FRACTION}", whole.len()),
        format!(r"{whole}\.{fraction}0*[1-9][0-9]*"),
    ];
    for (at, start) in raised(whole) {
        branches.push(format!(
            "{start}[0-9]{{{}}}{ANY_FRACTION}",
            whole.len() - at - 1
        ));
    }
    branches.extend(raised(fraction).map(|(_, start)| format!(r"{whole}\.{start}[0-9]*")));
    branches.join("|")
}

/// The numbers with at most so many significant digits before and after the point.
pub fn digits(whole: Option<u64>, fraction: u64) -> Language {
    let digits = |most| Language::Class(vec![('0', '9')]).repeat(0, most);
    let zeros = Language::word("0").repeat(0, None);
    let fraction = Language::Sequence(vec![
        Language::word("."),
        digits(Some(fraction)),
        zeros.clone(),
    ]);
    let sign = Language::Class(vec![('+', '+'), ('-', '-')]).repeat(0, Some(1));
    Language::Sequence(vec![
        sign,
        zeros,
        digits(whole),
        fraction.repeat(0, Some(1)),
    ])
}

pub fn total_digits(total: u64) -> Option<Language> {
    let splits = (0..=total).map(|whole| digits(Some(whole), total - whole));
    (total <= MAX_DIGITS as u64).then(|| Language::Any(splits.collect()))
}

//! The countries that have an IBAN, and their formats.

use std::cell::Cell;

use iban::{Iban, IbanLike, ParseIbanError};

/// The countries of Swift's IBAN registry (release 101) that `iban_validate` lacks.
/// In a format, `a` is a letter, `n` a digit and `c` either.
const REGISTERED: [(&str, &[(usize, char)]); 2] = [
    ("HN", &[(4, 'a'), (20, 'n')]),
    ("PK", &[(4, 'a'), (16, 'c')]),
];

/// The countries whose banks issue IBANs without having registered a format, by the IBAN's length.
const UNREGISTERED: [(usize, &[&str]); 4] = [
    (25, &["AO", "CV", "GW", "MZ"]),
    (26, &["DZ", "IR"]),
    (27, &["CF", "CG", "CM", "GA", "GQ", "KM", "MG", "TD"]),
    (28, &["BF", "BJ", "CI", "MA", "ML", "NE", "SN", "TG"]),
];

/// Whether the text leaves the right remainder, and has the format of a country with IBANs.
/// The caller checks the range of the check digits.
pub(super) fn is_iban(text: &str) -> bool {
    thread_local!(static ACCEPTED: [Cell<Option<Shape>>; 64] = const { [const { Cell::new(None) }; 64] });
    let Some((shape, remainder)) = Shape::of(text) else {
        return is_valid(text);
    };
    // A file has many IBANs in few shapes, and only the remainder tells those of one shape apart.
    ACCEPTED.with(|accepted| {
        let known = &accepted[shape.place() % accepted.len()];
        let is_iban = remainder == 1 && (known.get() == Some(shape) || is_valid(text));
        if is_iban {
            known.set(Some(shape));
        }
        is_iban
    })
}

/// All that a country's format says about an IBAN.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Shape {
    country: [u8; 2],
    /// A leading 1, and then a bit for each further character, which is set for a letter.
    letters: u64,
}

impl Shape {
    /// Also gives the remainder. `None` unless the text is short, and in capitals and digits.
    fn of(text: &str) -> Option<(Self, u64)> {
        let (start, account) = text.as_bytes().split_first_chunk::<4>()?;
        if account.len() > 30 {
            return None;
        }
        let (mut letters, mut number) = (1, 0);
        // Eight characters make at most 16 digits, which fit behind a remainder.
        for chunk in account.chunks(8).chain([&start[..]]) {
            if let Some(digits) = eight_digits(chunk) {
                (letters, number) = (letters << 8, (number * 100_000_000 + digits) % 97);
                continue;
            }
            for byte in chunk {
                (letters, number) = match byte {
                    b'0'..=b'9' => (letters * 2, number * 10 + u64::from(byte - b'0')),
                    b'A'..=b'Z' => (letters * 2 + 1, number * 100 + u64::from(byte - b'A') + 10),
                    _ => return None,
                };
            }
            number %= 97;
        }
        let country = [start[0], start[1]];
        Some((Self { country, letters }, number))
    }

    fn place(self) -> usize {
        usize::from(self.country[0]) * 29 + usize::from(self.country[1])
    }
}

/// The number that eight digits spell, found for all of them at once.
#[inline]
fn eight_digits(chunk: &[u8]) -> Option<u64> {
    const EACH: u64 = u64::from_le_bytes([1; 8]);
    let digits = u64::from_le_bytes(chunk.try_into().ok()?) ^ (EACH * u64::from(b'0'));
    // A byte is a digit if it is now below 16, and still is with 6 added.
    if (digits | digits.wrapping_add(EACH * 6)) & (EACH * 0xf0) != 0 {
        return None;
    }
    let pairs = (digits * 10 + (digits >> 8)) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs * 100 + (pairs >> 16)) & 0x0000_ffff_0000_ffff;
    Some((fours & 0xffff) * 10_000 + (fours >> 32))
}

fn is_valid(text: &str) -> bool {
    match text.parse::<Iban>() {
        Ok(_) => true,
        Err(ParseIbanError::UnknownCountry(base)) => {
            fits_another_country(text, base.bban_unchecked())
        }
        Err(_) => false,
    }
}

fn fits_another_country(text: &str, account: &str) -> bool {
    let country = text.get(..2).unwrap_or_default();
    if let Some((_, format)) = REGISTERED.iter().find(|(it, _)| *it == country) {
        return fits(account, format);
    }
    let mut known = UNREGISTERED.iter();
    known.any(|(length, countries)| *length == 4 + account.len() && countries.contains(&country))
}

fn fits(account: &str, format: &[(usize, char)]) -> bool {
    let mut characters = account.chars();
    let mut kinds = (format.iter()).flat_map(|(count, kind)| std::iter::repeat_n(*kind, *count));
    let starts_well = kinds.all(|kind| {
        characters.next().is_some_and(|character| match kind {
            'a' => character.is_ascii_alphabetic(),
            'n' => character.is_ascii_digit(),
            _ => true,
        })
    });
    starts_well && characters.next().is_none()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_known_shape_changes_no_verdict() {
        for iban in [
            "DE89370400440532013000",
            "GB82WEST12345698765432",
            "HN88CABF00000000000250005469",
        ] {
            for (index, character) in
                (4..iban.len()).flat_map(|at| ["", "7", "Q", "q", ":", "/"].map(|it| (at, it)))
            {
                for digits in 2..=98 {
                    let (before, after) = (&iban[4..index], &iban[index + 1..]);
                    let text = format!("{}{digits:02}{before}{character}{after}", &iban[..2]);
                    assert!(is_iban(iban));
                    assert_eq!(is_iban(&text), is_valid(&text), "{text}");
                }
            }
        }
    }
}

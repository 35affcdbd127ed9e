//! The countries that have an IBAN, and their formats.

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
pub(super) fn is_iban(text: &str) -> bool {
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

//! The named checks: identifiers with check digits, and code lists kept outside the schemas.

use std::borrow::Cow;
use std::cell::Cell;

use iso_currency::Currency;

use super::{iban, iso3166};
use crate::datatype::WhiteSpace;

/// A test of one value that no pattern or list in a rule could state.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Check {
    /// ISO 7064 MOD 97-10, with the check digits last.
    Mod97,
    /// An LEI (ISO 17442).
    Lei,
    /// An IBAN (ISO 13616), in its country's format.
    Iban,
    /// A SEPA creditor identifier (EPC262-08).
    CreditorIdentifier,
    /// A creditor reference that starts with `RF` (ISO 11649).
    CreditorReference,
    /// A BIC (ISO 9362) whose country exists.
    BicCountry,
    /// ISO 3166-1, two letters.
    Country,
    /// ISO 3166-2.
    Subdivision,
    /// ISO 4217, in use.
    Currency,
    /// ISO 4217, in use or withdrawn.
    HistoricCurrency,
    /// No white space but single spaces between words.
    SingleSpaced,
}

impl Check {
    /// Every check, by its name in rule files.
    pub const NAMED: [(&str, Self); 11] = [
        ("mod-97-10", Self::Mod97),
        ("lei", Self::Lei),
        ("iban", Self::Iban),
        ("creditor-identifier", Self::CreditorIdentifier),
        ("creditor-reference", Self::CreditorReference),
        ("bic-country", Self::BicCountry),
        ("country", Self::Country),
        ("subdivision", Self::Subdivision),
        ("currency", Self::Currency),
        ("active-or-historic-currency", Self::HistoricCurrency),
        ("single-spaced", Self::SingleSpaced),
    ];

    pub(super) fn passes(self, text: &str) -> bool {
        match self {
            Self::Mod97 => remainder(text) == Some(1),
            Self::Lei => {
                text.len() == 20 && are_check_digits(text.get(18..)) && Self::Mod97.passes(text)
            }
            Self::Iban => iban::is_iban(text) && are_check_digits(text.get(2..4)),
            Self::CreditorIdentifier => is_creditor_identifier(text),
            Self::CreditorReference => is_creditor_reference(text),
            Self::SingleSpaced => is_single_spaced(text),
            Self::BicCountry => text.get(4..6).is_some_and(is_country),
            Self::Country => is_country(text),
            Self::Subdivision => iso3166::is_subdivision(text),
            Self::Currency => currency(text).is_some_and(is_active),
            Self::HistoricCurrency => {
                currency(text).is_some() || WITHDRAWN.split(' ').any(|code| code == text)
            }
        }
    }

    /// What passes, for a message.
    pub(super) fn expected(self) -> &'static str {
        match self {
            Self::Mod97 => "correct check digits",
            Self::Lei => "an LEI with correct check digits",
            Self::Iban => "an IBAN in its country's format, with correct check digits",
            Self::CreditorIdentifier => "a creditor identifier with correct check digits",
            Self::CreditorReference => "RF, correct check digits and up to 21 letters or digits",
            Self::BicCountry => "a BIC whose fifth and sixth letters are an ISO 3166-1 country",
            Self::SingleSpaced => "single spaces between words, and no other white space",
            Self::Country => "an ISO 3166-1 country",
            Self::Subdivision => "an ISO 3166-2 subdivision",
            Self::Currency => "an ISO 4217 currency in use",
            Self::HistoricCurrency => "an ISO 4217 currency, in use or withdrawn",
        }
    }
}

/// The codes of ISO 4217's list three that `iso_currency` does not carry.
const WITHDRAWN: &str = "\
    ADP AFA ALK ANG AOK AON AOR ARA ARP ARY ATS AYM AZM BAD BEC BEF BEL BGJ BGK BGL BOP BRB \
    BRC BRE BRN BRR BUK BYB BYR CHC CNX CSD CSJ CSK CYP DDM DEM ECS ECV EEK EQE ESA ESB ESP \
    FIM FRF GEK GHC GHP GNE GNS GQE GRD GWE GWP HRD IEP ILP ILR ISJ ITL LAJ LSM LTL LTT LUC \
    LUF LUL LVL LVR MAF MGF MLF MRO MTL MTP MVQ MXP MZE MZM NIC NLG PEH PEI PES PLZ PTE RHD \
    ROK ROL RUR SDD SDP SIT SKK SRG STD SUR TJR TMM TPE TRL UAK UGS UGW USS UYN UYP VEB VEF \
    VNC XEU XFO XFU XRE YDD YUD YUM YUN ZAL ZMK ZRN ZRZ ZWC ZWD ZWN ZWR";

/// The fraction digits of a currency. Gold and the like have no limit.
pub(super) fn minor_units(code: &str) -> Option<u16> {
    currency(code)?.exponent()
}

/// Remembers the last one, since the crate searches a list and most files have one currency.
fn currency(code: &str) -> Option<Currency> {
    thread_local!(static LAST: Cell<([u8; 3], Option<Currency>)> = const { Cell::new(([0; 3], None)) });
    let letters = code.as_bytes().try_into().ok()?;
    if LAST.get().0 != letters {
        LAST.set((letters, Currency::from_code(code)));
    }
    LAST.get().1
}

fn is_active(currency: Currency) -> bool {
    // The crate calls VES superseded, but ISO 4217 lists it beside VED.
    currency.is_superseded().is_none() || currency == Currency::VES
}

fn is_country(code: &str) -> bool {
    // Kosovo has no ISO code yet; IBANs and BICs use this user-assigned one.
    code == "XK" || iso3166::is_country(code)
}

fn is_single_spaced(text: &str) -> bool {
    matches!(WhiteSpace::Collapse.apply(text), Cow::Borrowed(kept) if kept.len() == text.len())
}

/// A country, check digits, a business code of three characters and a national identifier.
/// The check digits leave out the business code, and all but letters and digits.
fn is_creditor_identifier(text: &str) -> bool {
    let text = text.to_ascii_uppercase();
    let (Some(start), Some(business), Some(national)) =
        (text.get(..4), text.get(4..7), text.get(7..))
    else {
        return false;
    };
    let national: String = national.matches(char::is_alphanumeric).collect();
    start.get(..2).is_some_and(is_country)
        && !business.contains(' ')
        && is_checked_by(start, &national)
}

fn is_creditor_reference(text: &str) -> bool {
    let text = text.to_ascii_uppercase();
    text.split_at_checked(4).is_some_and(|(start, rest)| {
        start.starts_with("RF") && rest.len() <= 21 && is_checked_by(start, rest)
    })
}

/// Whether `start`, two letters and two check digits, fits what follows it, as in an IBAN.
fn is_checked_by(start: &str, rest: &str) -> bool {
    !rest.is_empty()
        && are_check_digits(start.get(2..))
        && remainder(&[rest, start].concat()) == Some(1)
}

/// MOD 97-10 never yields 00, 01 or 99, though they can leave the right remainder.
fn are_check_digits(digits: Option<&str>) -> bool {
    digits.is_some_and(|digits| matches!(digits.parse::<u8>(), Ok(2..=98)))
}

/// The text as a number, with A as 10 up to Z as 35, modulo 97.
fn remainder(text: &str) -> Option<u64> {
    let number = text.bytes().try_fold(0_u64, |number, byte| {
        let number = if number < 1 << 56 {
            number
        } else {
            number % 97
        };
        match byte {
            b'0'..=b'9' => Some(number * 10 + u64::from(byte - b'0')),
            b'A'..=b'Z' => Some(number * 100 + u64::from(byte - b'A') + 10),
            _ => None,
        }
    });
    Some(number? % 97)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_check_tells_good_from_bad() {
        let cases: [(Check, &[&str], &[&str]); 11] = [
            (
                Check::Mod97,
                &["506700GE1G29325QX363", "029200720E3M3A4D6D01"],
                &["506700GE1G29325QX364", "506700ge1g29325qx363", "", "é"],
            ),
            (
                Check::Lei,
                &["506700GE1G29325QX363"],
                &["029200720E3M3A4D6D01", "506700GE1G29325QX336", "98"],
            ),
            (
                Check::Iban,
                &[
                    "DE89370400440532013000",
                    "GB82west12345698765432",
                    "XK051212012345678906",
                    "AO06004400006729503010102",
                    "PK36SCBL0000001123456702",
                    "HN88CABF00000000000250005469",
                ],
                // All but the first two have the right remainder, but no country's format.
                &[
                    "DE88370400440532013000",
                    "é",
                    "DE5137040044053201300",
                    "ZZ66",
                    "US49123456789",
                    "JE46WEST12345698765432",
                    "PK25SCBL000000112345670",
                    "PK9012340000001123456702",
                    "AO061",
                ],
            ),
            (
                Check::CreditorIdentifier,
                &[
                    "DE98ZZZ09999999999",
                    "de98abc09999999999",
                    "DE98ZZZ0999-9999999",
                ],
                &[
                    "DE97ZZZ09999999999",
                    "DE98Z Z09999999999",
                    "DE36ZZZ",
                    "DE9éZZZ1",
                    "",
                ],
            ),
            (
                Check::CreditorReference,
                &["RF18539007547034", "rf18539007547034"],
                &["RF19539007547034", "RF18 5390 0754 7034", "RF04", "RFé"],
            ),
            (Check::BicCountry, &["DEUTDEFF"], &["DEUTZZFF", "DEUéé", ""]),
            (Check::Country, &["DE", "SS", "XK"], &["UK", "de", "EU", ""]),
            (Check::Subdivision, &["US-NY"], &["US-XX", "ZA-GT", "US"]),
            (
                Check::Currency,
                &["EUR", "VES", "XAU"],
                &["DEM", "HRK", "eur"],
            ),
            (
                Check::HistoricCurrency,
                &["EUR", "DEM", "HRK", "USS", "ZWR"],
                &["EUX", ""],
            ),
            (
                Check::SingleSpaced,
                &["", "a", "a b\u{a0} c"],
                &[" ", "a ", " a", "a  b", "a\tb", "a\n"],
            ),
        ];
        assert_eq!(cases.map(|case| case.0), Check::NAMED.map(|named| named.1));
        for (check, good, bad) in cases {
            good.iter()
                .for_each(|text| assert!(check.passes(text), "{text}"));
            bad.iter()
                .for_each(|text| assert!(!check.passes(text), "{text}"));
        }
    }

    #[test]
    fn currencies_have_their_minor_units() {
        let units = ["JPY", "EUR", "BHD", "XAU", "EUX"].map(minor_units);
        assert_eq!(units, [Some(0), Some(2), Some(3), None, None]);
    }
}

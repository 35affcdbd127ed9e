use std::cmp::Ordering::{Greater, Less};
use std::collections::HashSet;
use std::fmt::Debug;
use std::hash::Hash;
use std::str::FromStr;

use super::*;
use crate::Name;
use crate::{Code, ValueError};

fn parse<T: FromStr<Err = ValueError>>(text: &str) -> T {
    text.parse().unwrap()
}

fn decimal(text: &str) -> Decimal {
    parse(text)
}

/// The spellings are one value that `other` is not, and each is written back as it is.
#[track_caller]
fn assert_one_value<T>(spellings: &[&str], other: &str)
where
    T: FromStr<Err = ValueError> + Eq + Hash + Debug + ToString,
{
    for text in spellings {
        assert_eq!(parse::<T>(text).to_string(), *text);
    }
    let values: HashSet<T> = spellings.iter().map(|text| parse(text)).collect();
    assert_eq!(values.len(), 1, "{values:?}");
    assert!(!values.contains(&parse(other)));
}

#[test]
fn values_keep_their_text_and_compare_by_value() {
    assert_one_value::<Decimal>(&["100.00", "+0100", "100."], "100.01");
    assert_one_value::<Integer>(&["0", "-0", "+000"], "1");
    assert_one_value::<Boolean>(&["1", "true"], "0");
    assert_one_value::<Float>(&["0.1", "1E-1", "0.100000001"], "0.2");
    assert_one_value::<Double>(&["-0", "0.0e5"], "NaN");
    assert_one_value::<Double>(&["NaN", "NaN"], "INF");
    assert_one_value::<Duration>(&["P1Y1D", "P12MT24H", "P1YT86400.0S"], "P366D");
    assert_one_value::<DateTime>(
        &["2024-12-31T24:00:00Z", "2025-01-01T01:00:00.000+01:00"],
        "2025-01-01T00:00:00",
    );
    assert_one_value::<Time>(&["00:00:00", "24:00:00"], "00:00:00Z");
    assert_one_value::<HexBinary>(&["0fb7", "0FB7"], "0FB700");
    assert_one_value::<Base64Binary>(&["D7c=", "D 7 c ="], "Dw==");
}

#[test]
fn parsing_checks_and_trims() {
    assert_eq!(decimal(" 1.50\n").as_str(), "1.50");
    assert!("1e3".parse::<Decimal>().is_err());
    assert!("1.0".parse::<Integer>().is_err());
    assert_eq!(Date::new(2023, 2, 29).unwrap_err().code, Code::Datatype);
}

#[test]
fn a_precision_never_cuts_the_text() {
    assert_eq!(
        format!("{:.2}|{0:>9}|{0:9.1}", decimal("1234.567")),
        "1234.567| 1234.567|1234.567 "
    );
}

#[test]
fn arithmetic_keeps_the_scale() {
    assert_eq!((decimal("1.10") + decimal("2.20")).as_str(), "3.30");
    assert_eq!((decimal("0.10") - decimal(".1")).as_str(), "0.00");
    assert_eq!((decimal("-1.5") * decimal("0.020")).as_str(), "-0.0300");
    assert_eq!((-decimal("+00.0")).as_str(), "0.0");
    assert_eq!(
        ["0.1", "0.25", "-3"]
            .map(decimal)
            .iter()
            .sum::<Decimal>()
            .as_str(),
        "-2.65"
    );
    assert_eq!(decimal("1.50").with_scale(1).unwrap().as_str(), "1.5");
    assert_eq!(decimal("1.55").with_scale(1), None);
}

#[test]
fn arithmetic_goes_past_128_bits() {
    let nines = decimal(&format!("{}.99", "9".repeat(45)));
    let power = format!("1{}", "0".repeat(45));
    assert_eq!(
        (&nines + decimal("0.01")).to_string(),
        format!("{power}.00")
    );
    assert_eq!((&nines - decimal(&power)).as_str(), "-0.01");
    assert_eq!(
        (Integer::from(i128::MIN) * Integer::from(-1)).to_string(),
        (1u128 << 127).to_string()
    );
    let square = Integer::from(u128::MAX) * Integer::from(u128::MAX);
    assert_eq!(
        square.as_str(),
        "115792089237316195423570985008687907852589419931798687112530834793049593217025"
    );
}

#[test]
fn large_arithmetic_agrees_with_small() {
    let shift = decimal(&format!("1{}", "0".repeat(40)));
    let numbers = [
        0i64,
        1,
        -1,
        999_999_999,
        -1_000_000_000,
        123_456_789_012_345,
        i64::MIN,
    ];
    for (a, b) in numbers
        .iter()
        .flat_map(|a| numbers.map(|b| (i128::from(*a), i128::from(b))))
    {
        let large = |number: i128| Decimal::new(number, 3) * &shift;
        assert_eq!(large(a) + large(b), large(a + b));
        assert_eq!(large(a) - large(b), large(a - b));
        assert_eq!(large(a) * Decimal::from(b), large(a * b));
        assert_eq!(large(a).cmp(&large(b)), a.cmp(&b));
        let dividend = large(a) + Decimal::from(b);
        let (quotient, remainder) = dividend.div_rem(4800);
        assert!(remainder < 4800);
        assert_eq!(
            quotient * Decimal::from(4800) + Decimal::from(remainder),
            dividend
        );
    }
}

#[test]
fn native_conversions_lose_nothing() {
    assert_eq!(u8::try_from(decimal("+255.00")), Ok(255));
    assert_eq!(u8::try_from(decimal("-0")), Ok(0));
    for text in ["256", "-1", "0.5"] {
        assert_eq!(
            u8::try_from(decimal(text)).unwrap_err().code,
            Code::Unrepresentable
        );
    }
    for number in [0.1, -1e300, 5e-324, f64::INFINITY, f64::NEG_INFINITY] {
        assert_eq!(
            parse::<Double>(Double::from(number).as_str()).to_f64(),
            number
        );
    }
    assert_eq!(Float::from(f32::NAN).as_str(), "NaN");
    let span = std::time::Duration::new(100, 500_000_000);
    assert_eq!(Duration::from(span).as_str(), "PT100.5S");
    assert_eq!(parse::<Duration>("PT1M40.5S").try_into(), Ok(span));
    assert!(std::time::Duration::try_from(parse::<Duration>("P1M")).is_err());
}

#[test]
fn bytes_survive_encoding() {
    let bytes: Vec<u8> = (0..=255).rev().collect();
    for length in [0, 1, 2, 3, 256] {
        let bytes = &bytes[..length];
        assert_eq!(
            parse::<HexBinary>(HexBinary::from(bytes).as_str()).to_bytes(),
            bytes
        );
        assert_eq!(
            parse::<Base64Binary>(Base64Binary::from(bytes).as_str()).to_bytes(),
            bytes
        );
    }
    assert_eq!(
        Base64Binary::from_bytes(b"Venetian").as_str(),
        "VmVuZXRpYW4="
    );
}

#[test]
fn dates_come_apart_and_go_together() {
    let at: DateTime = parse("-0044-03-15T09:05:07.250-05:30");
    assert_eq!((at.year(), at.month(), at.day()), (Some(-44), 3, 15));
    assert_eq!(
        (at.hour(), at.minute(), at.second(), at.fraction()),
        (9, 5, 7, "250")
    );
    assert_eq!(at.offset_minutes(), Some(-330));
    assert_eq!(at.date().as_str(), "-0044-03-15-05:30");
    assert_eq!(
        DateTime::new(&at.date(), &at.time()).unwrap().as_str(),
        at.as_str()
    );
    assert_eq!(
        at.time().with_offset_minutes(0).unwrap().as_str(),
        "09:05:07.250Z"
    );
    assert!(at.with_offset_minutes(15 * 60).is_err());
    assert!(DateTime::new(&at.date(), &parse("09:00:00Z")).is_err());
    assert_eq!(parse::<GYear>(&"9".repeat(30)).year(), None);
}

#[test]
fn orders_are_partial() {
    let order = |a, b| parse::<DateTime>(a).partial_cmp(&parse(b));
    assert_eq!(order("2000-01-15T12:00:00", "2000-01-16T02:00:00Z"), None);
    assert_eq!(
        order("2000-01-15T12:00:00", "2000-01-16T02:00:01Z"),
        Some(Less)
    );
    assert_eq!(
        order("-0001-12-31T23:00:00-02:00", "0001-01-01T00:30:00Z"),
        Some(Greater)
    );
    let order = |a, b| parse::<Duration>(a).partial_cmp(&parse(b));
    let against_a_month = ["P27D", "P28D", "P31D", "P32D"].map(|days| order(days, "P1M"));
    assert_eq!(against_a_month, [Some(Less), None, None, Some(Greater)]);
    assert_eq!(order("-P1Y", "-P367D"), Some(Greater));
}

#[test]
fn a_qname_ignores_its_prefix() {
    let name = QName::new(Name::new("urn:a", "b"));
    assert_eq!(name.clone().with_prefix("p"), name);
    assert_eq!(parse::<QName>(&name.to_string()), name);
    assert!("p:b".parse::<QName>().is_err());
}

#[cfg(feature = "serde")]
#[test]
fn serde_checks_on_the_way_in() {
    use serde::Deserialize;
    use serde::de::value::{Error, F64Deserializer, StrDeserializer};

    let read = |text| Decimal::deserialize(StrDeserializer::<Error>::new(text));
    assert_eq!(read("100.00").unwrap().as_str(), "100.00");
    assert!(read("1,00").is_err());
    assert!(Decimal::deserialize(F64Deserializer::<Error>::new(0.1)).is_err());
}

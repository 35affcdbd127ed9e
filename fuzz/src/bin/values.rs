//! Two texts, one a line, as values and facets of every type.
#![no_main]

use std::cmp::Ordering;
use std::fmt::{Debug, Display};
use std::hash::{BuildHasher, Hash, RandomState};
use std::str::FromStr;

use libfuzzer_sys::fuzz_target;
use venetian_runtime::internal::datatype::{Builtin, Datatype, Facet, FacetKind, Literal};
use venetian_runtime::*;

fn both<T: FromStr + Display + Debug + Eq + Hash>(a: &str, b: &str) -> Option<(T, T)> {
    let first: T = a.parse().ok()?;
    assert_eq!(first.to_string().parse().ok().as_ref(), Some(&first));
    let (second, hasher): (T, _) = (b.parse().ok()?, RandomState::new());
    assert!(first != second || hasher.hash_one(&first) == hasher.hash_one(&second));
    Some((first, second))
}

fn ordered<T: FromStr + Display + Debug + Eq + Hash + PartialOrd>(
    a: &str,
    b: &str,
) -> Option<(T, T)> {
    let (a, b) = both::<T>(a, b)?;
    assert_eq!(a.partial_cmp(&b), b.partial_cmp(&a).map(Ordering::reverse));
    assert_eq!(a == b, a.partial_cmp(&b) == Some(Ordering::Equal));
    Some((a, b))
}

fn value_types(a: &str, b: &str) {
    if let Some((a, b)) = ordered::<Decimal>(a, b) {
        assert_eq!((&a + &b) * (&a - &b), &a * &a - &b * &b);
        assert_eq!((&a - &b).is_negative(), a < b);
        assert!(
            i64::try_from(&a)
                .ok()
                .is_none_or(|native| Decimal::from(native) == a)
        );
    }
    if let Some((a, _)) = ordered::<DateTime>(a, b) {
        assert_eq!(
            DateTime::new(&a.date(), &a.time()).unwrap().as_str(),
            a.as_str()
        );
    }
    if let Some((a, _)) = ordered::<Duration>(a, b) {
        let native = std::time::Duration::try_from(&a).ok();
        assert!(native.is_none_or(|native| Duration::from(native) == a));
    }
    if let Some((a, _)) = both::<Base64Binary>(a, b) {
        assert_eq!(
            Base64Binary::from_bytes(&a.to_bytes()).as_str(),
            a.as_str().replace(' ', "")
        );
    }
    ordered::<Integer>(a, b);
    ordered::<Float>(a, b);
    ordered::<Double>(a, b);
    ordered::<Date>(a, b);
    ordered::<Time>(a, b);
    ordered::<GYearMonth>(a, b);
    ordered::<GYear>(a, b);
    ordered::<GMonthDay>(a, b);
    ordered::<GDay>(a, b);
    ordered::<GMonth>(a, b);
    ordered::<QName>(a, b);
    both::<HexBinary>(a, b);
    both::<Boolean>(a, b);
}

fuzz_target!(|text: &str| {
    let (a, b) = text.split_once('\n').unwrap_or((text, text));
    value_types(a, b);
    let kind = FacetKind::ALL[1 + text.len() % (FacetKind::ALL.len() - 1)];
    for builtin in Builtin::ALL {
        let base = Datatype::builtin(*builtin);
        let datatype = Datatype::restrict(&base, &[Facet::new(kind, a)]).unwrap_or(base);
        let (text, prefixes) = (datatype.normalize(b), Literal::default());
        assert_eq!(
            datatype.accepts(&text, &prefixes),
            datatype.value(&text, &prefixes).is_ok()
        );
    }
});

use std::sync::Arc;

use super::language::Language;
use super::lexical::Fit;
use super::{Comparer, Endings, accepts, neighbours};
use crate::analyze::diff::{Budget, NamespaceSwap};
use crate::analyze::sample::Texts;
use crate::graph::{Builtin, Datatype, Facet, FacetKind, Literal};

/// From `int minInclusive=1 pattern=…`, with `list ` in front or ` | ` between for the others.
fn datatype(description: &str) -> Arc<Datatype> {
    if description.contains(" | ") {
        return Datatype::union(description.split(" | ").map(datatype).collect());
    }
    let is_list = description.starts_with("list ");
    let mut words = description.trim_start_matches("list ").split(' ');
    let base = Datatype::builtin(Builtin::from_name(words.next().unwrap()).unwrap());
    let facets = words.map(|word| word.split_once('=').unwrap());
    let facets = facets.map(|(kind, value)| Facet::new(FacetKind::from_name(kind).unwrap(), value));
    let base = if is_list { Datatype::list(&base) } else { base };
    Datatype::restrict(&base, &facets.collect::<Vec<_>>()).unwrap()
}

const RESTRICTED: &[&str] = &[
    "decimal minInclusive=-12.05 maxExclusive=909.9",
    "decimal minExclusive=0 totalDigits=4 fractionDigits=2",
    "decimal maxInclusive=0 minExclusive=-0.5",
    "decimal enumeration=0 enumeration=-1.50 enumeration=100",
    "double minInclusive=0.1 maxInclusive=20",
    "date minInclusive=2000-01-01 maxExclusive=2010-06-01Z",
    "hexBinary minLength=1 maxLength=2",
    "hexBinary enumeration=0a1B",
    "base64Binary minLength=2 maxLength=4",
    "token minLength=2 maxLength=3",
    "normalizedString pattern=[^a]{1,2}",
    "list int minLength=2 maxLength=3",
    "int | token enumeration=A | date",
];

#[test]
fn languages_enclose_what_the_validator_accepts() {
    let builtins = Builtin::ALL.iter().map(|builtin| builtin.name());
    let dates = [
        "2000-02-29",
        "1900-02-28",
        "-0004-02-29",
        "10000-02-29",
        "2023-04-30",
    ];
    for description in builtins.chain(RESTRICTED.iter().copied()) {
        let datatype = datatype(description);
        let mut texts = Texts::new(1);
        let mut seeds: Vec<Literal> = (0..3)
            .filter_map(|_| texts.value(&datatype, false))
            .collect();
        seeds.extend(
            dates
                .iter()
                .filter(|_| description == "date")
                .map(|date| (*date).into()),
        );
        seeds.extend(
            super::candidates::edges(&datatype, &datatype)
                .into_iter()
                .take(30),
        );
        let near: Vec<_> = seeds.iter().take(8).flat_map(neighbours).collect();
        let plain = seeds
            .into_iter()
            .chain(near)
            .map(|literal| Literal::from(&*literal.text));
        let (valid, invalid): (Vec<_>, Vec<_>) = plain.partition(|text| accepts(&datatype, text));
        let words = |texts: &[Literal]| {
            Language::Any(texts.iter().map(|t| Language::word(&t.text)).collect())
        };
        assert!(!valid.is_empty(), "{description}");
        let missed = words(&valid).outside(&Fit::Superset.of(&datatype), Budget::new(100_000));
        assert_eq!(missed, Ok(None), "{description}");
        let excess =
            words(&invalid).outside(&Fit::Subset.of(&datatype).not(), Budget::new(100_000));
        assert_eq!(excess, Ok(None), "{description}");
    }
}

/// `<` is a strict subset, `=` the same texts, and `x` a difference in both directions.
const RELATIONS: &[(&str, char, &str)] = &[
    ("string maxLength=35", '<', "string maxLength=140"),
    ("string maxLength=999999", '<', "string"),
    (
        "string pattern=[A-Z]{3,3}",
        '=',
        "string pattern=[A-Z][A-Z]+ maxLength=3 minLength=3",
    ),
    ("string pattern=[0-9]+", '<', r"string pattern=\d+"),
    (
        "string pattern=A|B",
        '=',
        "string enumeration=B enumeration=A",
    ),
    ("string enumeration=A", '<', "token enumeration=A"),
    ("string maxLength=3", '<', "token maxLength=3"),
    ("normalizedString", '=', "string"),
    ("int", '<', "long"),
    ("int", 'x', "nonNegativeInteger"),
    (
        "unsignedByte",
        '=',
        "integer minExclusive=-1 maxExclusive=256",
    ),
    (
        "integer totalDigits=2",
        '=',
        "int minInclusive=-99 maxInclusive=99",
    ),
    ("integer", '<', "decimal fractionDigits=0"),
    (
        "decimal totalDigits=18 fractionDigits=2",
        '<',
        "decimal totalDigits=18 fractionDigits=5",
    ),
    ("decimal totalDigits=3", '<', "decimal fractionDigits=3"),
    ("decimal minExclusive=0", '<', "decimal minInclusive=0"),
    (
        "int enumeration=1 enumeration=2",
        '=',
        "byte minInclusive=1 maxInclusive=2",
    ),
    ("decimal", '<', "double"),
    ("float", '=', "double"),
    ("double maxExclusive=1e3", '<', "double maxInclusive=1000"),
    ("string pattern=[0-9]{1,15}", '<', "long"),
    ("boolean", '<', "token maxLength=5"),
    ("date", 'x', "dateTime"),
    (
        "date minInclusive=2001-01-01",
        '<',
        "date minInclusive=2000-06-01",
    ),
    (
        "dateTime pattern=.*Z minInclusive=2000-01-01T00:00:00Z",
        '<',
        "dateTime minInclusive=2000-01-01T00:00:00Z",
    ),
    (
        "duration maxInclusive=P1D",
        '<',
        "duration maxInclusive=P2D",
    ),
    (
        "time enumeration=12:00:00",
        '<',
        "time minInclusive=11:00:00",
    ),
    (
        "base64Binary maxLength=10240",
        '<',
        "base64Binary maxLength=102400",
    ),
    ("NCName", '<', "QName"),
    ("anyURI", '<', "string"),
    ("language", '<', "NMTOKEN"),
    ("list byte maxLength=2", '<', "list int maxLength=3"),
    ("int", '=', "list int length=1"),
    ("date", '<', "dateTime | date"),
    ("int maxInclusive=5 | int minInclusive=6", '=', "int"),
    ("string enumeration=A | string", '=', "string"),
];

#[test]
fn relations_between_types_are_decided() {
    let swap = NamespaceSwap::default();
    let comparer = Comparer {
        swap: &swap,
        budget: &Budget::new(100_000),
        endings: &Endings::default(),
    };
    for (left, relation, right) in RELATIONS {
        for (inner, outer, included) in [
            (left, right, *relation != 'x'),
            (right, left, *relation == '='),
        ] {
            let outcome = comparer.compare(&datatype(inner), &datatype(outer));
            assert_eq!(
                outcome.map(|text| text.is_none()),
                Ok(included),
                "{inner} in {outer}"
            );
        }
    }
}

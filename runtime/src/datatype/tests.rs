use super::*;

/// A restriction step such as `minLength=1 maxLength!=3`, where `!` means fixed.
fn step(base: &Arc<Datatype>, facets: &str) -> Result<Arc<Datatype>, FacetError> {
    let facet = |text: &str| {
        let (name, value) = text.split_once('=').unwrap();
        let kind = FacetKind::from_name(name.trim_end_matches('!')).unwrap();
        Facet {
            fixed: name.ends_with('!'),
            ..Facet::new(kind, value)
        }
    };
    Datatype::restrict(
        base,
        &facets.split_whitespace().map(facet).collect::<Vec<_>>(),
    )
}

/// A built-in type and restriction steps, separated by `;`.
fn derive(description: &str) -> Result<Arc<Datatype>, FacetError> {
    let mut steps = description.split(';');
    let builtin = Datatype::builtin(Builtin::from_name(steps.next().unwrap()).unwrap());
    steps.try_fold(builtin, |base, facets| step(&base, facets))
}

fn check(datatype: &Datatype, raw: &str) -> Result<Checked, Box<ValueError>> {
    datatype.check(&datatype.normalize(raw), &Literal::default())
}

/// The valid and the invalid texts are separated by `|`.
#[track_caller]
fn assert_values(description: &str, valid: &str, code: Code, invalid: &str) {
    let datatype = derive(description).unwrap();
    for text in valid.split('|') {
        let value = datatype.value(&datatype.normalize(text), &Literal::default());
        assert!(value.is_ok(), "{description} refuses {text:?}");
    }
    for text in invalid.split('|') {
        assert_eq!(
            check(&datatype, text).map_err(|error| error.code),
            Err(code),
            "{description} on {text:?}"
        );
    }
}

#[test]
fn lexical_spaces() {
    for (builtin, valid, invalid) in [
        ("boolean", "true|0| 1 ", "TRUE|2|"),
        ("decimal", "1.|.5|-0|+01.10", ".|-||1e2|1,5|1 0|٣|--1"),
        ("integer", "-0|+007", "1.|1.0"),
        ("byte", "-128|0127", "128|-129"),
        (
            "unsignedLong",
            "18446744073709551615|-0",
            "18446744073709551616|-1",
        ),
        ("negativeInteger", "-1", "-0"),
        (
            "float",
            "1e5|.5E-3|1.|-INF|NaN",
            "+INF|inf|nan|e5|1e|1e1.5|0x1",
        ),
        (
            "duration",
            "P1Y|-PT0.5S|P0M1DT1M",
            "P|PT|P1YT|P1S|P1M1Y|P1.5Y|PT1.S|P-1Y|+P1Y",
        ),
        (
            "date",
            "2000-02-29|-0004-02-29|12345-01-01Z",
            "1900-02-29|0000-01-01|01999-01-01|2024-04-31|24-01-01|+2024-01-01",
        ),
        (
            "time",
            "24:00:00.0|00:00:59.9+14:00",
            "24:00:00.1|00:00:60|1:00:00|00:00|00:00:00.|00:00:00+14:01|00:00:00z",
        ),
        (
            "dateTime",
            "2024-01-01T00:00:00-00:00",
            "2024-01-01|2024-01-01 00:00:00|2024-01-01T00:00:0é",
        ),
        ("gYearMonth", "2024-12-05:00", "2024-13"),
        ("gYear", "2024-05:00|-2024", "2024-05"),
        ("gMonthDay", "--02-29", "--02-30"),
        ("gDay", "---31Z", "---32|--31"),
        ("gMonth", "--12|--12-05:00", "--00|--12--"),
        ("hexBinary", "|0aF9", "0|0g|0a 0a"),
        (
            "base64Binary",
            "|QQ==|Q Q = =|QUI=|QUJD\nQUJD",
            "Q|QQ|QR==|QUJ=|Q===|QQ==QQ==|QU-D|====",
        ),
        (
            "anyURI",
            "|a b|é|http://[::1]/a?b[]#c|a/b:c|urn:x:%2F",
            "%|%2|%zz|a#b#c|:a|1a:b|http://a/[b]",
        ),
        ("QName", "a|xml:lang", "p:a|a:|:a|xml:a:b|1a"),
        ("language", "en|x-a1", "|en-|abcdefghi|1a|en_GB"),
        ("Name", ":a|é-1", "-a|a b"),
        ("NCName", "_a.1", "a:b|"),
        ("NMTOKENS", "1 -a\t:", "a,b"),
    ] {
        assert_values(builtin, valid, Code::Datatype, invalid);
    }
}

#[test]
fn lengths_count_characters_octets_and_items() {
    assert_values(
        "string;minLength=2 maxLength=3",
        "ab|𝄞𝄞𝄞| a ",
        Code::Length,
        "𝄞|abcd|éééé|",
    );
    assert_values("token;length=3", " a \n b ", Code::Length, " a ");
    assert_values("hexBinary;length=2", "0000", Code::Length, "00");
    assert_values("base64Binary;maxLength=2", "QUI=", Code::Length, "QUJD");
    assert_values("IDREFS;maxLength=2", "a  b", Code::Length, "|a b c");
    assert_values("QName;length=1", "long", Code::Datatype, "");
}

#[test]
fn digits_ranges_and_codes_are_about_values() {
    assert_values(
        "decimal;totalDigits=3 fractionDigits=2",
        "001.2300|999|0.01",
        Code::Digits,
        "0.001|1000|12.34",
    );
    assert_values("decimal;totalDigits=2", "0.01", Code::Digits, "0.001");
    assert_values(
        "decimal;minExclusive=-1.5 maxInclusive=10",
        "-1.49|10.000|9.9",
        Code::Range,
        "-1.50|-2|10.01|100",
    );
    assert_values("float;minInclusive=0", "-0|INF", Code::Range, "NaN|-1e-30");
    assert_values(
        "date;maxInclusive=2024-01-02Z",
        "2024-01-01|2024-01-02Z",
        Code::Range,
        "2024-01-02|2024-01-02-01:00",
    );
    assert_values(
        "gYear;minExclusive=99999999999999999999999999999999999999998",
        &"9".repeat(41),
        Code::Range,
        "2024",
    );
    assert_values("duration;maxExclusive=P1M", "P27D", Code::Range, "P28D|P1M");
    assert_values(
        "double;enumeration=1e0 enumeration=NaN",
        "1.00|NaN",
        Code::Enumeration,
        "2",
    );
    assert_values("string;enumeration=A", "A", Code::Enumeration, " A|a");
    let codes = derive("decimal;enumeration=1 enumeration=2.0 enumeration=2").unwrap();
    assert_eq!(
        ["1", "2", "+2"].map(|text| check(&codes, text).unwrap().code),
        [0, 1, 1]
    );
}

#[test]
fn patterns_of_one_step_are_alternatives_and_steps_all_hold() {
    assert_values(
        "string;pattern=a+ pattern=b+;pattern=..",
        "aa|bb",
        Code::Pattern,
        "a|ab|cc",
    );
}

#[test]
fn unions_take_the_first_member_and_its_white_space() {
    let union = Datatype::union(
        ["int", "IDREFS", "string"]
            .map(|name| derive(name).unwrap())
            .into(),
    );
    assert_eq!(
        [" 1 ", "a  b", "1 b"].map(|text| check(&union, text).unwrap().member),
        [0, 1, 2]
    );
    let narrowed = step(&union, r"pattern=\d+ enumeration=1").unwrap();
    assert!(check(&narrowed, " 01 ").is_ok());
    assert_eq!(check(&narrowed, "+1").unwrap_err().code, Code::Pattern);
    let mut names = Vec::new();
    Datatype::list(&union).references("1 a", &Literal::default(), &mut |kind, name| {
        names.push((kind, name.to_owned()))
    });
    assert_eq!(names, [(Reference::IdRef, "a".to_owned())]);
}

#[test]
fn nested_restricted_unions_take_no_exponential_time() {
    let wrap = |inner, _| step(&Datatype::union(vec![inner]), "pattern=.* enumeration=1").unwrap();
    let nested = (0..60).fold(Datatype::builtin(Builtin::Int), wrap);
    assert!(check(&nested, "01").is_ok());
    assert_eq!(check(&nested, "2").unwrap_err().expected, r#""1""#);
}

#[test]
fn qname_codes_compare_by_namespace() {
    let literal = |text: &str, prefix: &str, uri: &str| Literal {
        text: text.into(),
        namespaces: vec![(prefix.into(), uri.into())],
    };
    let facet = Facet {
        value: literal("p:a", "p", "urn:1"),
        ..Facet::new(FacetKind::Enumeration, "")
    };
    let codes = Datatype::restrict(&Datatype::builtin(Builtin::QName), &[facet]).unwrap();
    assert!(codes.accepts("a", &literal("", "", "urn:1")));
    assert!(!codes.accepts("p:a", &literal("", "p", "urn:2")));
}

#[test]
fn illegal_restrictions_name_their_facet() {
    for (description, index, words) in [
        (
            "string;maxLength=1 totalDigits=2",
            1,
            "does not apply to xs:string",
        ),
        ("boolean;enumeration=true", 0, "does not apply"),
        ("NMTOKENS;minLength=0", 0, "allows what the base"),
        ("string;length=1 length=1", 1, "cannot follow"),
        ("int;minInclusive=1 minExclusive=0", 1, "cannot follow"),
        ("string;length=-1", 0, "whole number"),
        ("decimal;totalDigits=0", 0, "at least 1"),
        ("string;length=2 minLength=1", 1, "has length"),
        ("string;maxLength=3;length=4", 0, "greater than"),
        ("string;maxLength!=3;maxLength=2", 0, "fixes maxLength at 3"),
        ("token;whiteSpace=replace", 0, "weaker"),
        ("integer;fractionDigits=1", 0, "allows what the base"),
        ("decimal;fractionDigits=3;totalDigits=2", 0, "greater than"),
        ("byte;maxInclusive=128", 0, "from -128 to 127"),
        ("int;maxExclusive=5;maxInclusive=5", 0, "less than 5"),
        ("int;minInclusive=5;maxExclusive=5", 0, "not below"),
        (
            "int;pattern=1;enumeration=1 enumeration=2",
            1,
            "not valid for the base",
        ),
        ("string;length=1 pattern=a pattern=(", 2, "not closed"),
    ] {
        let error = derive(description).unwrap_err();
        assert!(
            error.index == index && error.message.contains(words),
            "{description}: {error:?}"
        );
    }
    for legal in [
        "int;maxExclusive!=5;maxExclusive=05",
        "string;minLength=1;length=2",
        "duration;minInclusive=P30D maxInclusive=P1M",
    ] {
        assert!(derive(legal).is_ok(), "{legal}");
    }
}

#[test]
fn errors_say_what_would_be_right() {
    let message = |datatype: &Datatype, text| check(datatype, text).unwrap_err().to_string();
    let short = derive("string;minLength=1 maxLength=2").unwrap();
    assert_eq!(
        message(&short, "a\nb"),
        r#"invalid value: found "a\nb" (3 characters), expected 1 to 2 characters"#
    );
    let codes: String = (0..14).map(|code| format!(" enumeration={code}")).collect();
    assert!(
        message(&derive(&format!("int;{codes}")).unwrap(), "99")
            .ends_with(r#""10", "11" or 2 more"#)
    );
    let union = Datatype::union(vec![short, Datatype::builtin(Builtin::Date)]);
    assert!(
        message(&union, "abc")
            .ends_with("expected 1 to 2 characters, or an xs:date such as 2024-12-31")
    );
}

#[test]
fn normalizing_borrows_unless_the_inside_changes() {
    assert!(matches!(
        WhiteSpace::Collapse.apply("\n a b\t"),
        Cow::Borrowed("a b")
    ));
    assert!(matches!(
        WhiteSpace::Replace.apply(" a  b "),
        Cow::Borrowed(" a  b ")
    ));
    assert_eq!(WhiteSpace::Collapse.apply("a\tb  c\u{a0} "), "a b c\u{a0}");
    assert_eq!(WhiteSpace::Replace.apply("a\r\n"), "a  ");
}

#[test]
fn a_size_alone_never_passes_an_invalid_text() {
    let mut passed = 0;
    for description in [
        "string;minLength=2 maxLength=9",
        "token;length=1",
        "string;maxLength=0",
        "string;maxLength=9;pattern=a+",
        "string;enumeration=a",
        "NCName",
        "hexBinary;maxLength=9",
    ] {
        let datatype = derive(description).unwrap();
        for (character, count) in (0..12).flat_map(|n| ["a", "1", "é", "𝄞"].map(|c| (c, n))) {
            let text = character.repeat(count);
            if datatype.accepts_by_size(&text) {
                assert!(check(&datatype, &text).is_ok(), "{description} on {text}");
                passed += 1;
            }
        }
    }
    assert_eq!(passed, 19);
}

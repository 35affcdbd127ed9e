//! Text formats and enumerations.

use crate::{Input, accepts, data_message};

/// The attribute `BERTHS` with this text format.
fn berths(format: &str) -> Input {
    Input::traffic().replace(r#"textType="Short""#, format)
}

#[track_caller]
fn check_values(input: &Input, valid: &[&str], invalid: &[&str]) {
    let schema = input.schema();
    let verdict = |value| {
        let series = format!(r#"<Series PORT="VCE" FLOW="IN" MEASURE="SHIPS" BERTHS="{value}"/>"#);
        accepts(&schema, &data_message("", &series))
    };
    valid
        .iter()
        .for_each(|value| assert!(verdict(value), "refused {value}"));
    invalid
        .iter()
        .for_each(|value| assert!(!verdict(value), "accepted {value}"));
}

#[test]
fn each_text_type_has_its_xsd_type() {
    let builtin = "String=string BigInteger=integer Integer=int Long=long Short=short Decimal=decimal \
        Float=float Double=double Boolean=boolean URI=anyURI Count=integer InclusiveValueRange=decimal \
        ExclusiveValueRange=decimal Incremental=decimal GregorianYear=gYear GregorianYearMonth=gYearMonth \
        GregorianDay=date DateTime=dateTime Month=gMonth MonthDay=gMonthDay Day=gDay Time=time \
        Duration=duration XHTML=string";
    let common = "Alpha AlphaNumeric Numeric ObservationalTimePeriod StandardTimePeriod BasicTimePeriod \
        GregorianTimePeriod ReportingTimePeriod ReportingYear ReportingSemester ReportingTrimester \
        ReportingQuarter ReportingMonth ReportingWeek ReportingDay TimeRange";
    let builtin = builtin.split(' ').map(|pair| pair.split_once('=').unwrap());
    let builtin = builtin.map(|(sdmx, xsd)| (sdmx, format!("xs:{xsd}")));
    let all: Vec<_> = builtin
        .chain(
            common
                .split(' ')
                .map(|sdmx| (sdmx, format!("common:{sdmx}Type"))),
        )
        .collect();
    let attributes = all.iter().map(|(sdmx, _)| {
        format!(
            r#"<s:Attribute id="{sdmx}"><s:ConceptIdentity><URN>urn:sdmx:x.Concept=A:B(1.0).C</URN></s:ConceptIdentity>
            <s:LocalRepresentation><s:TextFormat textType="{sdmx}"/></s:LocalRepresentation>
            <s:AttributeRelationship><s:None/></s:AttributeRelationship></s:Attribute>"#
        )
    });
    let list = format!("<s:AttributeList>{}", attributes.collect::<String>());
    let text = Input::traffic().replace("<s:AttributeList>", &list).text();
    for (sdmx, xsd) in all {
        assert!(
            text.contains(&format!(r#"<xs:attribute name="{sdmx}" type="{xsd}"/>"#)),
            "{sdmx}"
        );
    }
}

#[test]
fn facets_limit_values() {
    let cases: [(&str, &[&str], &[&str]); 10] = [
        (
            r#"minLength="2" maxLength="3""#,
            &["ab", "abc"],
            &["a", "abcd"],
        ),
        (
            r#"textType="Alpha" pattern="A.*" maxLength="2""#,
            &["Ab"],
            &["A1", "Bb", "Abc"],
        ),
        (
            r#"textType="InclusiveValueRange" minValue="0" maxValue="1""#,
            &["0", "1.0"],
            &["-0.1", "1.1"],
        ),
        (
            r#"textType="ExclusiveValueRange" minValue="0" maxValue="1""#,
            &["0.5"],
            &["0", "1"],
        ),
        (r#"textType="Decimal" decimals="2""#, &["1.25"], &["1.255"]),
        (
            r#"textType="Integer" minValue="1.0" maxValue="10.00" decimals="2""#,
            &["1", "10"],
            &["0", "11"],
        ),
        (
            r#"textType="Double" minLength="2" maxLength="4""#,
            &["1.25", "NaN"],
            &["1", "1.255"],
        ),
        (
            r#"textType="Long" minLength="2" pattern="1.*""#,
            &["10"],
            &["1", "20"],
        ),
        (
            r#"textType="String" minValue="5" decimals="1""#,
            &["1.25"],
            &[],
        ),
        (
            r#"textType="Count" isSequence="true" startValue="5" interval="2""#,
            &["0"],
            &["x"],
        ),
    ];
    for (format, valid, invalid) in cases {
        assert_eq!(berths(format).warnings(), [""; 0], "{format}");
        check_values(&berths(format), valid, invalid);
    }
}

#[test]
fn a_facet_that_xsd_cannot_state_is_named_and_the_others_hold() {
    for (format, lost) in [
        (r#"textType="Double" decimals="1" maxValue="5""#, "decimals"),
        (r#"textType="Decimal" pattern="(" maxValue="5""#, "pattern"),
        (
            r#"textType="Numeric" minValue="2" pattern="[1-5]""#,
            "minValue",
        ),
    ] {
        let [warning] = berths(format).warnings().try_into().unwrap();
        assert!(
            warning.starts_with(&format!("the `{lost}` of `BERTHS` is not checked: ")),
            "{warning}"
        );
        check_values(&berths(format), &["1"], &["6"]);
    }
    assert_eq!(
        berths(r#"maxlength="2""#).warnings(),
        ["`maxlength` is not a facet, so it is not checked"]
    );
    let anchored = berths(r#"pattern="^a$""#).warnings();
    assert_eq!(
        anchored,
        ["the pattern of `BERTHS` has `^` and `$`, which in XSD match themselves"]
    );
}

#[test]
fn a_time_dimension_in_the_key_keeps_to_its_family_of_periods() {
    let periods = [
        "2024",
        "2024-02-29+01:00",
        "2024-02-29T10:00:00Z",
        "2024-T1",
        "2024-02-01/P1D",
    ];
    for (family, expected) in [
        ("ObservationalTimePeriod", [true, true, true, true, true]),
        ("StandardTimePeriod", [true, true, true, true, false]),
        ("BasicTimePeriod", [true, true, true, false, false]),
        ("GregorianTimePeriod", [true, true, false, false, false]),
        ("ReportingTimePeriod", [false, false, false, true, false]),
        ("ReportingTrimester", [false, false, false, true, false]),
        ("TimeRange", [false, false, false, false, true]),
    ] {
        let schema = Input::traffic()
            .replace("GregorianYear", family)
            .variant("PORT")
            .schema();
        let verdicts = periods.map(|period| {
            let series = format!(r#"<Series FLOW="IN" MEASURE="SHIPS" TIME_PERIOD="{period}"/>"#);
            accepts(&schema, &data_message("", &series))
        });
        assert_eq!(verdicts, expected, "{family}");
    }
    assert_eq!(
        Input::traffic()
            .replace("GregorianYear", "String")
            .variant("PORT")
            .warnings(),
        [
            "the standard makes `TIME_PERIOD` a `ObservationalTimePeriodType`, so its representation is left out"
        ]
    );
}

#[test]
fn a_code_that_is_no_legal_id_is_kept() {
    let input = Input::traffic().replace(r#"id="MUG""#, r#"id="&lt;5.5""#);
    assert_eq!(
        input.warnings(),
        ["`<5.5` in `PORT:CL_PORT(1.0)` is not a legal SDMX id, but is accepted"]
    );
    let series = r#"<Series PORT="&lt;5.5" FLOW="IN" MEASURE="SHIPS"/>"#;
    crate::check(
        &input.schema(),
        &data_message("", series),
        &[("5.5", "5.6")],
    );
}

#[test]
fn a_malformed_text_format_is_an_error() {
    let error = berths(r#"textType="Shrot""#).error();
    assert!(
        error.ends_with("`Shrot` is not a text type for values (did you mean `Short`?)"),
        "{error}"
    );
    let error = berths(r#"maxLength="-1""#).error();
    assert!(
        error.ends_with(r#"`maxLength` is "-1", but must be a whole number"#),
        "{error}"
    );
}

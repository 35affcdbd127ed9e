//! Periods, and the time ranges of compact data.

use venetian::sdmx::Period;

use super::{assert_finds, old, specific, table};
use crate::Input;

#[test]
fn a_period_has_its_first_and_last_day() {
    for (text, start_day, first, last) in [
        ("2024", "--07-01", "2024-01-01", "2024-12-31"),
        ("2024-02", "--01-01", "2024-02-01", "2024-02-29"),
        ("2024-02-10/P1M", "--01-01", "2024-02-10", "2024-03-09"),
        ("2024-A1", "--04-06", "2024-04-06", "2025-04-05"),
        ("2024-S2", "--01-01", "2024-07-01", "2024-12-31"),
        ("2024-T2", "--01-01", "2024-05-01", "2024-08-31"),
        ("2010-Q2", "--07-01", "2010-10-01", "2010-12-31"),
        ("2024-M12", "--02-01", "2025-01-01", "2025-01-31"),
        ("2011-W36", "--07-01", "2012-03-05", "2012-03-11"),
        ("2020-W53", "--01-01", "2020-12-28", "2021-01-03"),
        ("2025-W01", "--01-01", "2024-12-30", "2025-01-05"),
        ("2023-D366", "--07-01", "2024-06-30", "2024-06-30"),
    ] {
        let period = Period::with_start_day(text, start_day).unwrap();
        assert_eq!(
            [
                period.first_day().to_string(),
                period.last_day().to_string()
            ],
            [first, last],
            "{text}"
        );
    }
    for text in [
        "2025-W53",
        "2025-D366",
        "2025-W00",
        "2025-Q5",
        "2025-02-30",
        "25",
        "2025-Ü1",
        "9999-W52/P",
        "",
    ] {
        assert!(text.parse::<Period>().is_err(), "{text}");
    }
}

#[test]
fn the_data_states_where_its_year_starts() {
    let structures = Input::traffic()
        .replace("GregorianYear", "ReportingTimePeriod")
        .strict();
    let data = |start: &str, period: &str| {
        let series = format!(
            r#"<Series PORT="VCE" FLOW="IN" MEASURE="SHIPS" {start}><Obs TIME_PERIOD="{period}"/></Series>"#
        );
        specific("PORT:TRAFFIC", "TIME_PERIOD", "", &series)
    };
    let july = r#"REPORTING_YEAR_START_DAY="--07-01""#;
    let fiscal = data(july, "2023-D366");
    let row = structures.rows(fiscal.as_bytes()).next().unwrap().unwrap();
    assert_eq!(
        row.period().unwrap().unwrap().first_day().to_string(),
        "2024-06-30"
    );
    assert_finds(
        &structures,
        &data("", "2023-D366"),
        &["error datatype: invalid period"],
    );
    assert_finds(
        &structures,
        &data(july, "2024-D366"),
        &["error datatype: invalid period"],
    );
    assert_finds(
        &structures,
        &data("", "2024"),
        &["error datatype: invalid period"],
    );
}

#[test]
fn a_time_range_is_expanded_and_its_end_is_checked() {
    let structures = Input::key_family().strict();
    let data = |format: &str, first: &str, last: &str| {
        let series = format!(
            r#"<Series FREQ="A" PORT="VCE" KIND="S" {format}><Obs {first}/><Obs/><Obs {last}/></Series>"#
        );
        old(
            "CompactData",
            "Update",
            &format!("<DataSet>{series}</DataSet>"),
        )
    };
    for (format, expected) in [
        ("", ["2023", "2024", "2025"]),
        (r#"FORMAT="P3M""#, ["2024-10", "2025-01", "2025-04"]),
        (
            r#"FORMAT="P1M""#,
            ["2024-01-31", "2024-02-29", "2024-03-31"],
        ),
        (
            r#"FORMAT="P1D""#,
            ["2024-02-28", "2024-02-29", "2024-03-01"],
        ),
    ] {
        let (first, last) = (
            format!("TIME='{}'", expected[0]),
            format!("TIME='{}'", expected[2]),
        );
        for last in ["", &last] {
            let rows = table(&structures, &data(format, &first, last));
            assert_eq!(
                rows.iter()
                    .map(|row| row.split(',').nth(4).unwrap())
                    .collect::<Vec<_>>(),
                expected
            );
        }
    }
    assert_finds(
        &structures,
        &data("", "TIME='2023'", "TIME='2026'"),
        &["error structure: the last period"],
    );
    assert_finds(&structures, &data("", "", ""), &["error key-field"; 3]);
}

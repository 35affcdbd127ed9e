//! Turns an SDMX 2.1 generic data message into rows of key, period and value.
//!
//! `cargo run --example sdmx_rows examples/data/generic-data.xml`

use std::error::Error;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Write};

use venetian_sdmx::v2_1::AnyDocument;
use venetian_sdmx::v2_1::data_generic::SeriesType;

fn main() -> Result<(), Box<dyn Error>> {
    let path = std::env::args_os().nth(1).ok_or("usage: sdmx_rows FILE")?;
    print_rows(BufReader::new(File::open(path)?), &mut io::stdout().lock())
}

fn print_rows(file: impl BufRead, out: &mut impl Write) -> Result<(), Box<dyn Error>> {
    // Time series messages restrict `SeriesType`, so theirs are read as that too.
    for series in AnyDocument::records::<SeriesType>(file)? {
        let series = series?;
        let key: Vec<&str> = series
            .series_key
            .value
            .iter()
            .map(|part| part.value.as_str())
            .collect();
        let key = key.join(".");
        for obs in &series.obs {
            let value = obs.obs_value.as_ref().map_or("", |value| &value.value);
            let row =
                [&key, &obs.obs_dimension.value, value].map(|cell| cell.escape_debug().to_string());
            writeln!(out, "{}", row.join("\t"))?;
        }
    }
    Ok(())
}

#[test]
fn both_kinds_of_message_give_the_same_rows() {
    let generic = include_str!("data/generic-data.xml");
    for xml in [
        generic,
        &generic.replace("m:GenericData", "m:GenericTimeSeriesData"),
    ] {
        let mut out = Vec::new();
        print_rows(xml.as_bytes(), &mut out).unwrap();
        assert_eq!(
            String::from_utf8(out).unwrap(),
            "M.HARBOUR\t2026-01\t81.50\nM.HARBOUR\t2026-02\t\nM.RIDGE\t2026-01\t140.2\n"
        );
    }
}

//! Turns SDMX data of any version and format into rows of key, period and value.
//!
//! `cargo run --example sdmx_rows examples/data/generic-data.xml schemas/sdmx/example/rainfall.xml`

use std::error::Error;
use std::fs::File;
use std::io::{self, Read, Write};

use venetian::sdmx::{Action, Structures};

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let [data, structures @ ..] = arguments.as_slice() else {
        return Err("usage: sdmx_rows DATA STRUCTURE...".into());
    };
    print_rows(
        &Structures::load(structures)?,
        File::open(data)?,
        &mut io::stdout().lock(),
    )
}

fn print_rows(
    structures: &Structures,
    data: impl Read,
    out: &mut impl Write,
) -> Result<(), Box<dyn Error>> {
    let mut rows = structures.rows(data);
    for row in &mut rows {
        let row = row?;
        let period = row.period().transpose()?.map(|period| period.to_string());
        // A value in a deletion only names what is to go.
        let value = match row.action() {
            Action::Delete => "(deletion)",
            _ => row.value().unwrap_or_default(),
        };
        let cells = [&row.series_key(), &period.unwrap_or_default(), value];
        writeln!(
            out,
            "{}",
            cells.map(|cell| cell.escape_debug().to_string()).join("\t")
        )?;
    }
    for warning in rows.report().violations() {
        eprintln!("{warning}");
    }
    Ok(())
}

#[test]
fn series_and_flat_data_give_the_same_rows() {
    let rainfall = concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/../schemas/sdmx/example/rainfall.xml"
    );
    let structures = Structures::load([rainfall]).unwrap();
    for xml in [
        include_str!("data/generic-data.xml"),
        include_str!("data/flat-data.xml"),
    ] {
        let mut out = Vec::new();
        print_rows(&structures, xml.as_bytes(), &mut out).unwrap();
        assert_eq!(
            String::from_utf8(out).unwrap(),
            "M.HARBOUR\t2026-01\t81.50\nM.HARBOUR\t2026-02\t\nM.RIDGE\t2026-01\t140.2\n"
        );
    }
}

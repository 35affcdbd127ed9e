//! The typed rows of `cargo xtask bench`: `typed (lei|camt|sdmx) (read|write|whole) FILE`.

use std::error::Error;
use std::fs::File;
use std::hint::black_box;
use std::io::{self, BufReader};
use std::time::Instant;

/// Gives the number of records, and when the measured part began.
macro_rules! measure {
    ($root:ty, $record:ty, $mode:expr, $file:expr) => {{
        let mut started = Instant::now();
        let mut count = 0u64;
        if $mode == "read" {
            for record in <$root>::records::<$record>($file)? {
                black_box(record?);
                count += 1;
            }
        } else {
            let document = black_box(<$root>::read($file)?);
            if $mode == "write" {
                started = Instant::now();
                document
                    .write_records::<$record, venetian_runtime::Error>(io::sink(), |_| Ok(()))?;
            }
            // Freeing the document is no part of reading or writing it.
            std::mem::forget(document);
        }
        (count, started)
    }};
}

fn main() -> Result<(), Box<dyn Error>> {
    use venetian_gleif::lei_3_1 as lei;
    use venetian_iso20022::{camt_053_001_08 as camt, dictionary};
    use venetian_sdmx::v2_1 as sdmx;

    let usage = "usage: typed (lei|camt|sdmx) (read|write|whole) FILE";
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [kind, mode, path] = &arguments[..] else {
        return Err(usage.into());
    };
    let file = BufReader::new(File::open(path)?);
    let (count, started) = match kind.as_str() {
        "lei" => measure!(lei::LeiData, lei::LeiRecordType, mode, file),
        "camt" => measure!(camt::Document, dictionary::ReportEntry10, mode, file),
        "sdmx" => measure!(
            sdmx::message::GenericData,
            sdmx::data_generic::SeriesType,
            mode,
            file
        ),
        _ => return Err(usage.into()),
    };
    println!(
        "records={count} seconds={}",
        started.elapsed().as_secs_f64()
    );
    Ok(())
}

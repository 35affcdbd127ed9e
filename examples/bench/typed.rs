//! The typed rows of `cargo xtask bench`: `typed (lei|camt|sdmx) (read|write|whole) FILE`.

use std::error::Error;
use std::fs::File;
use std::hint::black_box;
use std::io::{self, BufReader};
use std::time::{Duration, Instant};

use venetian_gleif::lei_3_1 as lei;
use venetian_iso20022::{camt_053_001_08 as camt, dictionary};
use venetian_sdmx::v2_1 as sdmx;

/// How many records are read between two timed spells of writing.
const BATCH: usize = 64;

/// Gives the number of records and the time of the measured part. Writing streams the file's
/// records into the small document `frame`.
macro_rules! measure {
    ($root:ty, $record:ty, $frame:expr, $mode:expr, $file:expr) => {{
        let started = Instant::now();
        let mut count = 0;
        match $mode.as_str() {
            "read" => {
                for record in <$root>::records::<$record>($file)? {
                    black_box(record?);
                    count += 1;
                }
                (count, started.elapsed())
            }
            "write" => {
                let mut records = <$root>::records::<$record>($file)?;
                let mut writing = Duration::ZERO;
                <$root>::from_xml($frame)?.write_records(io::sink(), |writer| {
                    loop {
                        let batch: Vec<_> =
                            records.by_ref().take(BATCH).collect::<Result<_, _>>()?;
                        if batch.is_empty() {
                            return Ok::<(), venetian_runtime::Error>(());
                        }
                        let started = Instant::now();
                        batch.iter().try_for_each(|record| writer.write(record))?;
                        writing += started.elapsed();
                        count += batch.len();
                    }
                })?;
                (count, writing)
            }
            _ => {
                // Freeing the document is no part of reading it.
                std::mem::forget(black_box(<$root>::read($file)?));
                (count, started.elapsed())
            }
        }
    }};
}

const LEI: &str = "<LEIData xmlns='http://www.gleif.org/data/schema/leidata/2016'><LEIHeader>\
    <ContentDate>2026-03-01T00:00:00Z</ContentDate><FileContent>QUERY_RESPONSE</FileContent>\
    <RecordCount>0</RecordCount></LEIHeader><LEIRecords/></LEIData>";
const CAMT: &str = include_str!("../data/statement.xml");
const SDMX: &str = include_str!("../data/generic-data.xml");

fn main() -> Result<(), Box<dyn Error>> {
    let usage = "usage: typed (lei|camt|sdmx) (read|write|whole) FILE";
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [kind, mode, path] = &arguments[..] else {
        return Err(usage.into());
    };
    let file = BufReader::new(File::open(path)?);
    let (count, time) = match kind.as_str() {
        "lei" => measure!(lei::LeiData, lei::LeiRecordType, LEI, mode, file),
        "camt" => measure!(camt::Document, dictionary::ReportEntry10, CAMT, mode, file),
        "sdmx" => measure!(
            sdmx::message::GenericData,
            sdmx::data_generic::SeriesType,
            SDMX,
            mode,
            file
        ),
        _ => return Err(usage.into()),
    };
    println!("records={count} seconds={}", time.as_secs_f64());
    Ok(())
}

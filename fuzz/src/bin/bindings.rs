//! Documents, read into generated types and written again. The first line names the bindings.
#![no_main]

use std::collections::BTreeMap;
use std::sync::LazyLock;

use libfuzzer_sys::{fuzz_mutator, fuzz_target};
use venetian::{Code, Limits, Options, Schema};
use venetian_binding_tests::{HAZARDS, reads_alike};
use venetian_fuzz::{in_repository, mutate};
use venetian_gleif::rr_2_1::{self, RelationshipData, RelationshipRecordType};
use venetian_runtime::Error;

type RoundTrip = fn(&str) -> Result<String, Error>;

macro_rules! round_trip {
    ($root:ty) => {
        |xml| {
            // What tolerance lets in need not be writable, but must do no harm.
            let tolerant = Options::new().tolerant(true).rules(true);
            if let Ok((value, _)) = <$root>::read_with(xml.as_bytes(), &tolerant) {
                drop(value.validate_with(&tolerant));
            }
            reads_alike::<$root>(xml.as_bytes(), &Options::new().rules(xml.len() % 2 == 0));
            let value = <$root>::from_xml(xml)?;
            let written = value.to_xml()?;
            assert_eq!(<$root>::from_xml(&written)?, value, "{written}");
            Ok(written)
        }
    };
}

static BINDINGS: LazyLock<BTreeMap<&str, (Schema, RoundTrip)>> = LazyLock::new(|| {
    let load = |source: &str| Schema::load([in_repository(source)]).unwrap();
    let hazards = HAZARDS.iter().map(|hazard| {
        let source = format!("tests/fixtures/hazards/{}/schema.xsd", hazard.name);
        (hazard.name, (load(&source), hazard.round_trip))
    });
    let standards: [(_, _, RoundTrip); 3] = [
        (
            "rr",
            "schemas/gleif/rr-2.1.xsd",
            round_trip!(rr_2_1::AnyDocument),
        ),
        (
            "camt",
            "schemas/iso20022/camt.053.001.08.toml",
            round_trip!(venetian_iso20022::camt_053_001_08::Document),
        ),
        (
            "sdmx",
            "schemas/sdmx/2.1",
            round_trip!(venetian_sdmx::v2_1::AnyDocument),
        ),
    ];
    let standards = standards.map(|(name, source, round_trip)| (name, (load(source), round_trip)));
    hazards.chain(standards).collect()
});

fuzz_target!(|text: &str| {
    let Some((name, xml)) = text.split_once('\n') else {
        return;
    };
    // Bytes are decoded as they declare, but a text is not.
    let is_utf8 = !xml.contains("encoding") || xml.contains("encoding=\"UTF-8\"");
    let Some((schema, round_trip)) = BINDINGS
        .get(name)
        .filter(|_| is_utf8 && !xml.contains('\0'))
    else {
        return;
    };
    // A round trip goes through serde_json, which reads only 128 levels. An element takes several.
    let mut limits = Limits::default();
    limits.depth = 20;
    let report = schema
        .validate_with(xml.as_bytes(), &Options::new().limits(limits))
        .unwrap();
    if report
        .violations()
        .iter()
        .any(|found| found.code == Code::Limit)
    {
        return;
    }
    for hazard in HAZARDS.iter().filter(|hazard| hazard.name == name) {
        (hazard.reads_alike)(xml.as_bytes(), &Options::new());
    }
    match round_trip(xml) {
        Ok(written) => {
            assert!(report.is_valid(), "read, though invalid: {report}");
            let again = schema.validate(written.as_bytes()).unwrap();
            assert!(again.is_valid(), "{again}\n{written}");
        }
        Err(error) => assert!(!report.is_valid(), "valid, but refused: {error}"),
    }
    if let Ok(mut records) = RelationshipData::records::<RelationshipRecordType>(xml.as_bytes())
        && name == "rr"
    {
        let faults = records.by_ref().filter(Result::is_err).count();
        assert_eq!(faults == 0, report.is_valid(), "streaming disagrees");
    }
});

fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    mutate(data, size, max_size, seed)
});

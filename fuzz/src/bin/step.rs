//! Documents that do not fit: tolerated, skipped and converted, with little or much held back.
#![no_main]

use std::sync::LazyLock;

use libfuzzer_sys::{fuzz_mutator, fuzz_target};
use venetian::{Limits, Options, Schema};
use venetian_fuzz::{convert, in_repository, mutate};

static SCHEMAS: LazyLock<[Schema; 2]> = LazyLock::new(|| {
    let newer = [
        "schemas/gleif/rr-2.1.xsd",
        "schemas/iso20022/camt.053.001.08.toml",
        "schemas/iso20022/pain.001.001.09.toml",
        "schemas/sdmx/2.1",
        "tests/fixtures/step/orders.xsd",
    ];
    let older = [
        "schemas/iso20022/camt.053.001.02.toml",
        "schemas/iso20022/pain.001.001.03.toml",
    ];
    [&newer[..], &older]
        .map(|sources| Schema::load(sources.iter().map(|it| in_repository(it))).unwrap())
});

fuzz_target!(|bytes: &[u8]| {
    let mut limits = Limits::default();
    limits.hold_back = [limits.hold_back, 0, 1000, 5000][bytes.len() % 4];
    let options = Options::new().limits(limits);
    let schema = &SCHEMAS[0];
    let strict = schema.validate(bytes).unwrap();
    let lenient = options.tolerant(true).skip_invalid(bytes.len() % 3 > 0);
    let report = schema.validate_with(bytes, &lenient).unwrap();
    if strict.is_valid() {
        assert_eq!(report, strict, "tolerance changes a valid document");
    } else {
        assert!(
            !report.violations().is_empty(),
            "a fault passes in silence: {strict}"
        );
    }
    if let Ok(text) = str::from_utf8(bytes) {
        for schema in &*SCHEMAS {
            convert(schema, text, &options.allow_loss(bytes.len() % 5 > 1));
        }
    }
});

fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    mutate(data, size, max_size, seed)
});

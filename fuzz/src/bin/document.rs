//! Documents, as bytes.
#![no_main]

use std::io::{self, Read};
use std::sync::LazyLock;

use libfuzzer_sys::{fuzz_mutator, fuzz_target};
use venetian::{Options, Schema};
use venetian_fuzz::{in_repository, mutate};

static SCHEMA: LazyLock<Schema> = LazyLock::new(|| {
    let sources = [
        "schemas/gleif/lei-3.1.xsd",
        "schemas/gleif/rr-2.1.xsd",
        "schemas/iso20022/pacs.008.001.08.toml",
        "schemas/iso20022/pain.001.001.09.toml",
        "schemas/sdmx/2.1",
        "tests/fixtures/sample/library.xsd",
        "fuzz/seeds/anything.xsd",
    ];
    Schema::load(sources.map(in_repository)).unwrap_or_else(|error| panic!("{error}"))
});

/// Gives at most so many bytes a call.
struct Trickle<'a>(&'a [u8], usize);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = buffer.len().min(self.1);
        self.0.read(&mut buffer[..length])
    }
}

fuzz_target!(|bytes: &[u8]| {
    let options = Options::new()
        .rules(bytes.len() % 3 > 0)
        .tolerant(bytes.len() % 4 == 0);
    let report = SCHEMA.validate_with(bytes, &options).unwrap();
    let trickled = SCHEMA
        .validate_with(Trickle(bytes, 1 + bytes.len() % 7), &options)
        .unwrap();
    assert_eq!(
        report.violations(),
        trickled.violations(),
        "the size of reads matters"
    );
    assert!(
        !report.to_string().contains('\u{1b}'),
        "an escape reaches the terminal"
    );

    // roxmltree reads neither other encodings nor every DOCTYPE.
    let comparable = |text: &&str| !text.contains("<!DOCTYPE") && !text.contains('\0');
    if let Some(text) = str::from_utf8(bytes).ok().filter(comparable)
        && report.is_valid()
        && let Err(error) = roxmltree::Document::parse(text)
    {
        panic!("valid, but not well-formed: {error}");
    }
});

fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    mutate(data, size, max_size, seed)
});

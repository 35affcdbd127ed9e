//! ISO 20022 models and rule files. The first line is the file's name.
#![no_main]

use libfuzzer_sys::{fuzz_mutator, fuzz_target};
use venetian_fuzz::{exercise, files, load, mutate, validate};

const SCHEMA: &str = include_str!("../../../schemas/gleif/rr-2.1.xsd");
const DOCUMENT: &str = include_str!("../../../tests/fixtures/rules/rr.xml");

fuzz_target!(|text: &str| {
    let Some((name, text)) = text.split_once('\n') else {
        return;
    };
    let mut files = files(text, name);
    if name == "rr.rules.toml" {
        files.push(("rr.xsd", SCHEMA));
        if let Some(schema) = load(&files) {
            schema.rules();
            validate(&schema, DOCUMENT);
        }
    } else if let Some(schema) = load(&files) {
        exercise(&schema);
    }
});

fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    mutate(data, size, max_size, seed)
});

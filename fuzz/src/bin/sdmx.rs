//! SDMX structure messages. The first line is the version and the variant, such as `2.1 metadata`.
#![no_main]

use std::fs;
use std::sync::LazyLock;

use libfuzzer_sys::{fuzz_mutator, fuzz_target};
use tempfile::TempDir;
use venetian::Schema;
use venetian::sdmx::Mapping;
use venetian_fuzz::{files, in_repository, mutate};

static FOLDER: LazyLock<TempDir> = LazyLock::new(|| TempDir::new().unwrap());

fuzz_target!(|text: &str| {
    let Some((first, messages)) = text.split_once('\n') else {
        return;
    };
    let Some((version @ ("1.0" | "2.1"), variant)) = first.split_once(' ') else {
        return;
    };
    let out = FOLDER.path().join("out.xsd");
    let mut structures = Vec::new();
    for (number, (_, message)) in files(messages, "").into_iter().enumerate() {
        structures.push(FOLDER.path().join(format!("{number}.xml")));
        fs::write(&structures[number], message).unwrap();
    }
    let mapping = Mapping::new(in_repository(&format!("schemas/sdmx/{version}")));
    match mapping.variant(variant.into()).xsd(structures, &out) {
        Ok(xsd) => {
            fs::write(&out, &xsd.text).unwrap();
            if let Err(error) = Schema::load([out]) {
                panic!("the derived schema is illegal: {error}");
            }
        }
        Err(error) => drop(error.to_string()),
    }
});

fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    mutate(data, size, max_size, seed)
});

//! SDMX data messages. The first line names the structure: `rainfall`, `traffic` or `key-family`.
#![no_main]

use std::sync::LazyLock;

use libfuzzer_sys::{fuzz_mutator, fuzz_target};
use venetian::sdmx::{Format, Reading, Structures};
use venetian_fuzz::{in_repository, mutate};

const FILES: [(&str, &[&str]); 3] = [
    ("rainfall", &["schemas/sdmx/example/rainfall.xml"]),
    (
        "traffic",
        &[
            "tests/fixtures/sdmx/traffic.xml",
            "tests/fixtures/sdmx/schemes.xml",
        ],
    ),
    ("key-family", &["tests/fixtures/sdmx/key-family.xml"]),
];

static STRUCTURES: LazyLock<[Structures; 3]> = LazyLock::new(|| {
    FILES.map(|(_, files)| {
        Reading::new()
            .tolerant(true)
            .load(files.iter().map(|it| in_repository(it)))
            .unwrap()
    })
});

/// The output, and whether it came without a warning. `None` if the data is refused.
fn convert(
    structures: &Structures,
    data: &[u8],
    format: Format,
    apply: bool,
) -> Option<(Vec<u8>, bool)> {
    let mut conversion = structures.convert(format).apply(apply).verbatim(true);
    let report = conversion.add(data).ok()?;
    let mut out = Vec::new();
    let warnings = conversion.write(&mut out).ok()?;
    Some((
        out,
        report
            .violations()
            .iter()
            .all(|it| it.code == venetian::Code::Unchecked)
            && warnings.is_empty(),
    ))
}

fuzz_target!(|text: &str| {
    let Some((name, data)) = text.split_once('\n') else {
        return;
    };
    let Some(index) = FILES.iter().position(|(own, _)| *own == name) else {
        return;
    };
    let (structures, data) = (&STRUCTURES[index], data.as_bytes());
    let rows = structures
        .rows(data)
        .map(|row| row.map(|it| it.period()))
        .collect::<Result<Vec<_>, _>>();
    assert_eq!(
        rows.is_ok(),
        structures
            .validate(data)
            .is_ok_and(|it| it.error_count() == 0)
    );
    for apply in [false, true] {
        let Some((csv, _)) = convert(structures, data, Format::Csv, apply) else {
            return;
        };
        for format in [Format::Generic, Format::StructureSpecific] {
            if let Some((xml, true)) = convert(structures, data, format, apply) {
                let again = convert(structures, &xml, Format::Csv, false).map(|(csv, _)| csv);
                assert!(
                    again.as_ref() == Some(&csv),
                    "the table changes by way of:\n{}",
                    String::from_utf8_lossy(&xml)
                );
            }
        }
    }
});

fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    mutate(data, size, max_size, seed)
});

//! Schemas, in the form of the cases in `tests/fixtures/xsd/`.
#![no_main]

use libfuzzer_sys::{fuzz_mutator, fuzz_target};
use venetian::Schema;
use venetian_fuzz::{exercise, files, load, mutate, parts, validate};

fn schema(text: &str) -> Option<Schema> {
    let whole = |(name, body): (_, &str)| match body.contains("<xs:schema") {
        true => (name, body.trim_start().to_owned()),
        false => (
            name,
            format!(
                "<xs:schema xmlns:xs='http://www.w3.org/2001/XMLSchema' targetNamespace='urn:a' \
             xmlns='urn:a' xmlns:a='urn:a' xmlns:b='urn:b'>{body}</xs:schema>"
            ),
        ),
    };
    let mut files = files(text, "a.xsd");
    files.push((
        "base.xsd",
        include_str!("../../../tests/fixtures/xsd/base.xsd"),
    ));
    load(&files.into_iter().map(whole).collect::<Vec<_>>())
}

fuzz_target!(|text: &str| {
    let is_document = |line: &&str| line.starts_with("+ ") || line.starts_with("- ");
    let (documents, lines): (Vec<_>, Vec<_>) = text.lines().partition(is_document);
    let mut text = lines.join("\n");
    let Some(old) = schema(&text) else { return };
    exercise(&old);
    for line in documents {
        let document = &line[2..];
        let (name, rest) = document.split_at(document.find([' ', '/', '>']).unwrap_or(0));
        validate(
            &old,
            &format!("{name} xmlns:a='urn:a' xmlns:b='urn:b'{rest}"),
        );
    }

    // The schema without one of its elements is another version to compare it with.
    let parts = parts(&text);
    if let Some(part) = parts.get(text.len() % parts.len().max(1)) {
        text.replace_range(part.clone(), "");
        if let Some(new) = schema(&text) {
            old.diff(&new).to_markdown();
        }
    }
});

fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    mutate(data, size, max_size, seed)
});

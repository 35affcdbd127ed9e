//! Zips and gzip files as other tools write them, and as disks and networks damage them.

use std::io::{Cursor, Write};

use flate2::Compression;
use flate2::write::GzEncoder;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use crate::common::Run;
use crate::{ORDER, Project};

fn zip(method: CompressionMethod, members: &[(&str, &str)]) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    let options = SimpleFileOptions::default().compression_method(method);
    for (name, text) in members {
        archive.start_file(*name, options).unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn stored(members: &[(&str, &str)]) -> Vec<u8> {
    zip(CompressionMethod::Stored, members)
}

fn stored_gzip(text: &str) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::none());
    encoder.write_all(text.as_bytes()).unwrap();
    encoder.finish().unwrap()
}

/// Writes `new` at an offset from the last place where `mark` stands.
fn patched(mut bytes: Vec<u8>, mark: &[u8], offset: usize, new: &[u8]) -> Vec<u8> {
    let mut windows = bytes.windows(mark.len());
    let at = windows.rposition(|window| window == mark).unwrap() + offset;
    bytes[at..at + new.len()].copy_from_slice(new);
    bytes
}

/// A deflated member that claims another method. A short Deflate stream is also Deflate64.
fn with_method(method: u8) -> Vec<u8> {
    let bytes = zip(CompressionMethod::Deflated, &[("a.xml", ORDER)]);
    let bytes = patched(bytes, b"PK\x03\x04", 8, &[method]);
    patched(bytes, b"PK\x01\x02", 10, &[method])
}

fn validate(name: &str, bytes: &[u8]) -> Run {
    let project = Project::new();
    project.write(name, bytes);
    project.run(&format!("validate --schema order.xsd {name}"))
}

#[test]
fn what_other_tools_write_is_read() {
    let forks = [
        ("a.xml", ORDER),
        ("._a.xml", "\0"),
        ("in/__MACOSX/b.xml", "\0"),
    ];
    let one = stored(&[("a.xml", ORDER)]);
    for bytes in [
        with_method(9),
        stored(&forks),
        [&b"PK\x07\x08"[..], &one].concat(),
        [&b"PK00"[..], &one].concat(),
        [stored_gzip(ORDER), vec![0; 70_000]].concat(),
    ] {
        validate("packed", &bytes).expect(0, &["valid"]);
    }
    let named = patched(stored(&[("M?ller.xml", ORDER)]), b"M?l", 1, b"\x81");
    validate("a.zip", &patched(named, b"M?l", 1, b"\x81")).expect(0, &["Müller.xml"]);
}

#[test]
fn another_method_is_unsupported_and_not_damaged() {
    let run = validate("a.zip", &with_method(12));
    run.expect(2, &["bzip2 compression is not supported"]);
    assert!(!run.err.contains("damaged"), "{}", run.err);
}

#[test]
fn damage_is_status_2_wherever_it_lies() {
    let long = format!("{ORDER}<!--here-->{}", " ".repeat(2 << 20));
    let two = || stored(&[("a.xml", ORDER), ("b.xml", ORDER)]);
    let with_notes = stored(&[("a.xml", ORDER), ("notes.txt", "here")]);
    for (name, bytes) in [
        (
            "a.zip",
            patched(stored(&[("a.xml", &long)]), b"here", 0, b"--"),
        ),
        ("a.gz", patched(stored_gzip(&long), b"here", 0, b"--")),
        ("a.gz", [stored_gzip(ORDER), b"\0\0junk".to_vec()].concat()),
        ("a.gz", patched(stored_gzip(ORDER), b"\x1f\x8b", 1, b"\x8a")),
        ("a.zip", patched(with_notes, b"here", 0, b"H")),
        ("a.zip", patched(two(), b"b.xml", 4, b"m")),
        ("a.zip", patched(two(), b"PK\x05\x06", 8, b"\x01\0\x01")),
        ("a.zip", Vec::new()),
    ] {
        validate(name, &bytes).expect(2, &["damaged or truncated"]);
    }
}

use super::decode_document;
use super::tests::{refused, tokens};
use crate::{Code, Limits};

#[test]
fn names_bytes_that_contradict_the_encoding() {
    let cases: [(&[u8], _, _); 8] = [
        (b"<a>  \xe3\xe3\xe3 </a>", "1:6:", "0xE3 is not valid UTF-8"),
        (b"<a>\n caf\xe9 </a>", "2:5:", "0xE9 is not valid UTF-8"),
        (
            b"<?xml version='1.0' encoding='US-ASCII'?>\n<a>\xc3\xa9</a>",
            "2:4:",
            "US-ASCII",
        ),
        (
            b"<?xml version='1.0' encoding='UTF-16'?><a/>",
            "1:1:",
            "not UTF-16",
        ),
        (
            b"\xef\xbb\xbf<?xml version='1.0' encoding='latin1'?><a/>",
            "1:1:",
            "those of UTF-8",
        ),
        (
            b"<?xml version='1.0' encoding='klingon'?><a/>",
            "1:1:",
            "not supported",
        ),
        (b"PK\x03\x04....", "1:1:", "zip archive"),
        (b"\x1f\x8b\x08", "1:1:", "gzip"),
    ];
    for (bytes, place, words) in cases {
        refused(bytes, Limits::default(), Code::Encoding, place, words);
        assert!(
            decode_document(bytes)
                .unwrap_err()
                .to_string()
                .starts_with(place)
        );
    }
}

#[test]
fn a_label_means_what_iana_registered() {
    let cases: [(_, &[u8], _); 7] = [
        ("ISO-8859-9", b"\x80\xf0", "\u{80}\u{11f}"),
        ("windows-1254", b"\x80\xf0", "€\u{11f}"),
        ("TIS-620", b"\x85\xa1", "\u{85}\u{e01}"),
        ("Shift_JIS", b"\x81\x60\x81\x7c", "\u{301c}\u{2212}"),
        ("EUC-JP", b"\xa1\xc1", "\u{301c}"),
        ("Windows-31J", b"\x81\x60", "\u{ff5e}"),
        ("cp819", b"\x80", "\u{80}"),
    ];
    for (label, bytes, text) in cases {
        let head = format!("<?xml version='1.0' encoding='{label}'?><a>");
        let document = [head.as_bytes(), bytes, b"</a>"].concat();
        assert_eq!(tokens(document), format!("<a>[{text}]</>"), "{label}");
    }
    let little_endian = |label: &str| -> Vec<u8> {
        let text = format!("\u{feff}<?xml version='1.0' encoding='{label}'?><a/>");
        text.encode_utf16().flat_map(u16::to_le_bytes).collect()
    };
    assert_eq!(tokens(little_endian("utf-16le")), "<a></>");
    let (document, limits) = (little_endian("UTF-16BE"), Limits::default());
    refused(document, limits, Code::Encoding, "1:1:", "UTF-16LE");
}

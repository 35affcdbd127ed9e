use std::fmt::Write;
use std::io::{self, Read};

use super::*;
use crate::{Code, Limits, Violation};

/// Gives at most so many bytes a read.
struct Trickle<'a>(&'a [u8], usize);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let most = buffer.len().min(self.1);
        self.0.read(&mut buffer[..most])
    }
}

type Outcome = Result<String, Box<Violation>>;

/// The tokens as text, with or without their positions.
fn trace(mut tokenizer: Tokenizer<'_>, past_blanks: bool, places: bool) -> Outcome {
    let (mut out, mut text) = (String::new(), String::new());
    loop {
        let token = if past_blanks {
            tokenizer.advance_past_blanks()
        } else {
            tokenizer.advance()
        };
        let token = token.map_err(|error| match error {
            XmlError::Fatal(violation) => violation,
            XmlError::Io(error) => panic!("{error}"),
        })?;
        if places {
            let at = tokenizer.position();
            write!(out, "@{}:{}", at.line, at.column).unwrap();
        }
        let before = std::mem::take(&mut text);
        match token {
            Token::Start => {
                let tag = tokenizer.tag();
                write!(out, "<{}", tag.name()).unwrap();
                for attribute in tag.attributes() {
                    let name = crate::Name::new(attribute.uri(tag.scope), attribute.local);
                    write!(out, " {name}='{}'", attribute.value).unwrap();
                }
                out.push('>');
            }
            Token::Text => {
                text = tokenizer.text().to_owned();
                write!(out, "[{text}]").unwrap();
            }
            Token::End => {
                assert_eq!(tokenizer.text(), before);
                out.push_str("</>");
            }
            Token::Eof => return Ok(out),
        }
    }
}

/// Also asserts that the size of the reads makes no difference.
fn run(bytes: &[u8], limits: Limits, past_blanks: bool, places: bool) -> Outcome {
    let with = |size| {
        trace(
            Tokenizer::new(Box::new(Trickle(bytes, size)), limits),
            past_blanks,
            places,
        )
    };
    let whole = with(usize::MAX);
    for size in [1, 2, 3, 7, 19] {
        assert_eq!(with(size), whole, "reads of {size}");
    }
    whole
}

pub(super) fn tokens(document: impl AsRef<[u8]>) -> String {
    run(document.as_ref(), Limits::default(), false, false).unwrap()
}

#[track_caller]
pub(super) fn refused(
    document: impl AsRef<[u8]>,
    limits: Limits,
    code: Code,
    place: &str,
    words: &str,
) {
    let fault = run(document.as_ref(), limits, false, false).unwrap_err();
    let shown = fault.to_string();
    assert!(
        fault.code == code && shown.starts_with(place) && shown.contains(words),
        "{shown}"
    );
}

const RICH: &str = "<?xml version='1.0'?>\n<!-- c --><!DOCTYPE a [<!ENTITY e 'é&#38;lt;'>]>\n\
    <a xmlns='urn:a' xmlns:p=\"urn:p\"\n   p:x='1&#10;\t&e;'>\n  \
    <p:größe y = \"€\">x<!--c-->]<?p i?><![CDATA[<&]]]>&e;&#x1F600;</p:größe >\n\n  <b xmlns=''/><c>𝄞</c></a>";

#[test]
fn joins_text_and_resolves_names() {
    assert_eq!(
        tokens(RICH),
        "<{urn:a}a {urn:p}x='1\n é<'>[\n  ]<{urn:p}größe y='€'>[x]<&]é<😀]</>[\n\n  ]<b></><{urn:a}c>[𝄞]</></>"
    );
}

#[test]
fn brackets_are_text() {
    assert_eq!(tokens("<a>]x]]]&gt;]>é]]</a>"), "<a>[]x]]]>]>é]]]</>");
}

#[test]
fn positions_count_characters() {
    let document = "<a>\r\n <é>ü</é>\r\r\n\t<b c='€'/> <d/> x</a>";
    assert_eq!(
        run(document.as_bytes(), Limits::default(), true, true).unwrap(),
        "@1:1<a>@2:2<é>@2:5[ü]@2:6</>@4:2<b c='€'>@4:2</>@4:13<d>@4:13</>@4:17[ x]@4:19</>@4:23"
    );
}

#[test]
fn every_cut_is_a_truncation() {
    let root = RICH.find("<a ").unwrap();
    for end in 0..RICH.len() {
        let fault = run(&RICH.as_bytes()[..end], Limits::default(), false, false).unwrap_err();
        assert!(
            fault.code == Code::Truncated || end < root,
            "{end}: {fault}"
        );
    }
}

#[test]
fn encodings_give_the_same_text() {
    let document = |label: &str| format!("<?xml version='1.0' encoding='{label}'?><a>é€</a>");
    for mark in ["", "\u{feff}"] {
        let text = format!("{mark}{}", document("UTF-16"));
        for order in [u16::to_le_bytes, u16::to_be_bytes] {
            let bytes: Vec<u8> = text.encode_utf16().flat_map(order).collect();
            assert_eq!(tokens(&bytes), "<a>[é€]</>");
            assert_eq!(decode_document(&bytes).unwrap(), document("UTF-16"));
        }
        assert_eq!(tokens(format!("{mark}{}", document("utf-8"))), "<a>[é€]</>");
    }
    for legacy in [
        encoding_rs::WINDOWS_1252,
        encoding_rs::ISO_8859_15,
        encoding_rs::GB18030,
    ] {
        assert_eq!(
            tokens(legacy.encode(&document(legacy.name())).0),
            "<a>[é€]</>"
        );
    }
    assert_eq!(
        tokens(b"<?xml version='1.0' encoding='ISO-8859-1'?><a>\xe9\x80</a>"),
        "<a>[é\u{80}]</>"
    );
    let decoded = document("ISO-8859-1");
    let tokenizer = Tokenizer::from_text(&decoded, Limits::default());
    assert_eq!(trace(tokenizer, false, false).unwrap(), "<a>[é€]</>");
}

#[test]
fn a_name_may_be_as_long_as_the_limit() {
    let document = |length| format!("<{}/>", "n".repeat(length));
    assert!(tokens(document(50_000)).ends_with("n></>"));
    let limits = Limits::default();
    refused(document(50_001), limits, Code::Limit, "1:2:", "50000");
}

#[test]
fn markup_that_is_never_closed_is_no_truncation() {
    let limits = Limits::default();
    for document in ["<a><!-- b </a>\n", "<a><![CDATA[</a>", "<a><?p </a>"] {
        refused(document, limits, Code::Malformed, "1:4:", "never closed");
    }
    refused("<a><!-- </b>", limits, Code::Truncated, "1:13:", "comment");
}

#[test]
fn refuses_what_is_not_well_formed() {
    for (document, place, words) in [
        ("<a>\u{1}</a>", "1:4:", "U+0001"),
        ("<a b='\u{ffff}'/>", "1:7:", "U+FFFF"),
        ("<a>&#0;</a>", "1:4:", "not a character"),
        ("<a>&#xD800;</a>", "1:4:", "not a character"),
        ("<a>&#4294967361;</a>", "1:4:", "not a character"),
        ("<a>&#6a;</a>", "1:4:", "not a character"),
        ("<a>&#x;</a>", "1:4:", "not a character"),
        ("<a>R&D </a>", "1:7:", "&amp;"),
        ("<a b='R&D'/>", "1:10:", "&amp;"),
        ("<a>&nbsp;</a>", "1:4:", "not declared"),
        ("<a>]]></a>", "1:4:", "]]>"),
        ("<a>x]]]]></a>", "1:7:", "]]>"),
        ("<a b='<'/>", "1:7:", "&lt;"),
        ("<1a/>", "1:2:", "a name"),
        ("<a:b:c/>", "1:5:", "white space"),
        ("<a b='1'c='2'/>", "1:9:", "white space"),
        ("<a b=1/>", "1:6:", "quoted"),
        ("<a b='1' b='2'/>", "1:10:", "repeated"),
        (
            "<a xmlns:p='u' xmlns:q='u' p:b='' q:b=''/>",
            "1:1:",
            "repeated",
        ),
        ("<a xmlns='u' xmlns='u'/>", "1:14:", "repeated"),
        ("<a><b xmlns:p='u'/><p:c/></a>", "1:20:", "not bound"),
        ("<a p:b=''/>", "1:1:", "not bound"),
        ("<a xmlns:p=''/>", "1:4:", "empty namespace"),
        ("<a xmlns:xml='u'/>", "1:4:", "reserved"),
        (
            "<a xmlns='http://www.w3.org/2000/xmlns/'/>",
            "1:4:",
            "reserved",
        ),
        (
            "<a>\n<b></a>",
            "2:4:",
            "\"</b>\" for the start tag on line 2",
        ),
        ("<a></ab>", "1:4:", "does not match"),
        ("</a>", "1:2:", "a name"),
        ("<a/><a/>", "1:5:", "follows the root"),
        ("<a/>\nx", "2:1:", "follows the root"),
        ("<a><!-- a -- b --></a>", "1:13:", "after `--`"),
        ("<a><!DOCTYPE a></a>", "1:4:", "CDATA"),
        ("\n<?xml version='1.0'?><a/>", "2:1:", "very start"),
        ("<?xml encoding='UTF-8'?><a/>", "1:7:", "`version`"),
        (
            "<!DOCTYPE a [<!ELEMENT a (b,c|d)>]><a/>",
            "1:30:",
            "separator",
        ),
        (
            "<!DOCTYPE a [<!ENTITY e '<'>]><a b='&e;'/>",
            "1:37:",
            "&lt;",
        ),
        ("{\"error\": 404}", "1:1:", "JSON"),
        ("Not found", "1:1:", "not XML"),
        ("<!doctype html><html>", "1:1:", "HTML page"),
        ("<html><body><hr></body></html>", "1:17:", "HTML page"),
    ] {
        refused(document, Limits::default(), Code::Malformed, place, words);
    }
    refused(" \n", Limits::default(), Code::Truncated, "2:1:", "empty");
}

#[test]
fn applies_the_internal_subset() {
    let document = "<!DOCTYPE a PUBLIC '-//x' 'never.dtd' [<!ELEMENT a (b?,(c|d)*)+><!ELEMENT b (#PCDATA|c)*>\
        <!NOTATION n PUBLIC 'n'><!ENTITY unused SYSTEM 'x' NDATA n><!ENTITY % p '<!ENTITY e \"]>\">'> %p;\
        <!ATTLIST a xmlns CDATA #FIXED 'u' b (x|y) 'x' c NMTOKENS #IMPLIED d CDATA 'no'>]>\
        <a c=' 1  2 ' d=' &e; '/>";
    assert_eq!(tokens(document), "<{u}a c='1 2' d=' ]> ' b='x'></>");
}

#[test]
fn enforces_the_limits() {
    let limits = Limits {
        depth: 2,
        value_size: 200,
        attributes: 2,
        entity_expansion: 300,
        ..Limits::default()
    };
    let long = "x".repeat(201);
    let bomb = "<!DOCTYPE a [<!ENTITY a ''><!ENTITY b '&a;&a;&a;&a;&a;&a;'>\
        <!ENTITY c '&b;&b;&b;&b;&b;&b;'><!ENTITY d '&c;&c;&c;&c;&c;&c;'>]>\n<a>&d;</a>";
    for (document, place, words) in [
        ("<a><b><c/></b></a>", "1:7:", "depth limit of 2"),
        ("<a b='' xmlns='' d=''/>", "1:18:", "2 attributes"),
        (&format!("<a>{long}</a>"), "1:4:", "text is longer"),
        (&format!("<a b='{long}'/>"), "1:1:", "start tag is longer"),
        (
            &format!("<a><!--{long}--></a>"),
            "1:4:",
            "comment is longer",
        ),
        (bomb, "2:4:", "expansion limit"),
        (
            "<!DOCTYPE a [<!ENTITY e SYSTEM 'f'>]>\n<a>&e;</a>",
            "2:4:",
            "never read",
        ),
        (
            "<!DOCTYPE a [<!ENTITY % e SYSTEM 'f'>\n%e;]><a/>",
            "2:1:",
            "never read",
        ),
        (
            "<!DOCTYPE a [<!ENTITY e '<b/>'>]>\n<a>&e;</a>",
            "2:4:",
            "contains markup",
        ),
    ] {
        refused(document, limits, Code::Limit, place, words);
    }
    let at_limit = format!("<a b='' c=''><b>{}</b></a>", &long[1..]);
    assert!(run(at_limit.as_bytes(), limits, false, false).is_ok());
}

#[test]
fn many_bindings_shadow_and_return() {
    let bindings: String = (0..40).map(|n| format!(" xmlns:p{n}='u{n}'")).collect();
    let document = format!("<a{bindings}><p3:b xmlns:p3='v'/><p3:b p4:c='' p5:c=''/></a>");
    assert_eq!(
        tokens(document),
        "<a><{v}b></><{u3}b {u4}c='' {u5}c=''></></>"
    );
}

#[test]
fn an_end_tag_must_match_in_every_byte() {
    for length in 1..40 {
        let (name, padding) = ("n".repeat(length), " ".repeat(40));
        assert!(tokens(format!("<{name}></{name}>{padding}")).ends_with("n></>"));
        for at in 0..length {
            let other = format!("{}x{}", &name[..at], &name[at + 1..]);
            let document = format!("<{name}></{other}>{padding}");
            refused(
                document,
                Limits::default(),
                Code::Malformed,
                "1:",
                "does not match",
            );
        }
    }
}

#[test]
fn peeking_gives_the_input_back() {
    let document = format!("<p:a xmlns:p='u'>{}</p:a>", "x".repeat(50_000));
    let (root, mut again) = peek_root(Box::new(document.as_bytes()), Limits::default()).unwrap();
    assert_eq!(root.to_string(), "{u}a");
    assert_eq!(io::read_to_string(&mut again).unwrap(), document);
}

#[test]
fn plain_tokens_are_read_as_the_general_way_reads_them() {
    let long = "n".repeat(44);
    let body = format!(
        "\n <p:a x=\"1\" p:y='2' xy=''>t</p:a><p:b/><p:a xmlns:p='v'><p:b /></p:a><p:b x='' y=''/>\n\
         \t<q:{long}>u&lt;]]\n<![CDATA[]]]>v</q:{long}><pp:c xml:lang='en'></pp:c><d xmlns='w'><e/></d>"
    );
    let tight = Limits {
        depth: 2,
        attributes: 3,
        value_size: 47,
        ..Limits::default()
    };
    for at in 0..body.len() {
        for new in [
            "", " ", "\n", "<", ">", "/", ":", "=", "'", "&", "x", "1", "é", "]]>",
        ] {
            let (before, after) = (&body[..at], &body[at + 1..]);
            // A token near the end of the input is never plain, and nor is one that trickles in.
            let document = format!(
                "<r xmlns:p='u' xmlns:q='u' xmlns:pp='w'>{before}{new}{after}</r>{:64}",
                ""
            );
            for (limits, past_blanks) in [(Limits::default(), at % 2 == 0), (tight, at % 2 == 1)] {
                let with = |size| {
                    let input = Box::new(Trickle(document.as_bytes(), size));
                    trace(Tokenizer::new(input, limits), past_blanks, true)
                };
                assert_eq!(with(usize::MAX), with(1), "{document}");
            }
        }
    }
}

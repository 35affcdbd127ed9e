//! `venetian convert`.

use std::fs;

use super::common::{Run, folder, run};
use super::{XSD, order};

const OLD: &str = include_str!("../../fixtures/step/payment-2009.xml");
const SIGNATURE: &str = r#"<Sgntr><ds:Signature xmlns:ds="http://www.w3.org/2000/09/xmldsig#">AA==</ds:Signature></Sgntr>"#;

fn convert(xml: &str, arguments: &str) -> Run {
    let folder = folder(&[("in.xml", xml)]);
    run(
        &folder,
        ["convert", "in.xml"]
            .into_iter()
            .chain(arguments.split(' ')),
    )
}

fn newer() -> String {
    let date = "\n        <Dt>2026-03-04</Dt>\n      ";
    OLD.replace("001.03", "001.09")
        .replace("BIC>", "BICFI>")
        .replace("2026-03-04", date)
}

/// A document without its XML declaration.
fn root(xml: &str) -> &str {
    xml.split_once('\n').unwrap().1.trim_end()
}

fn enveloped(id: &str, more: &str, document: &str) -> String {
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<!-- kept -->\n<e:Box xmlns:e='urn:box' n = '1'>\n \
         <AppHdr xmlns='urn:iso:std:iso:20022:tech:xsd:head.001.001.02'><MsgDefIdr>{id}</MsgDefIdr>{more}\
         <Rltd><MsgDefIdr>pain.001.001.03</MsgDefIdr></Rltd></AppHdr><?keep?><e:Empty/>\n{}<![CDATA[<]]></e:Box>\n",
        root(document)
    )
}

#[test]
fn a_payment_goes_forwards_and_back() {
    let forwards = convert(OLD, "--to pain.001.001.09");
    assert_eq!((forwards.code, &forwards.out), (0, &newer()));
    for count in [
        "FinInstnId: BIC -> BICFI, 1 time",
        "ReqdExctnDt -> ReqdExctnDt/Dt, 1 time",
    ] {
        assert!(forwards.err.contains(count), "{}", forwards.err);
    }
    assert_eq!(convert(&newer(), "--to pain.001.001.03").out, OLD);
}

#[test]
fn a_national_namespace_or_none_will_do() {
    let own = " xmlns=\"urn:iso:std:iso:20022:tech:xsd:pain.001.001.03\"";
    for other in ["", " xmlns=\"ISO:pain.001.001.03:APC:STUZZA:payments:004\""] {
        assert_eq!(
            convert(&OLD.replace(own, other), "--to pain.001.001.09").out,
            newer()
        );
    }
}

#[test]
fn a_refusal_is_located_and_leaves_the_output_alone() {
    let xml = newer().replace("</EndToEndId>", "</EndToEndId><UETR>3f1c9a52</UETR>");
    let folder = folder(&[("in.xml", &xml), ("out.xml", "before")]);
    let arguments = [
        "convert",
        "in.xml",
        "--to",
        "pain.001.001.03",
        "--out",
        "out.xml",
    ];
    let refused = run(&folder, arguments);
    assert_eq!(refused.code, 1);
    assert!(
        refused.err.starts_with("in.xml:31:48: error[no-place]: "),
        "{}",
        refused.err
    );
    assert_eq!(
        fs::read_to_string(folder.path().join("out.xml")).unwrap(),
        "before"
    );
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 2);
    let lossy = run(&folder, arguments.iter().chain(&["--allow-loss"]));
    assert!(
        lossy.code == 0 && lossy.err.contains("skipped \"3f1c9a52\""),
        "{}",
        lossy.err
    );
    assert_eq!(
        fs::read_to_string(folder.path().join("out.xml")).unwrap(),
        OLD
    );
}

#[test]
fn standard_output_is_never_complete_after_an_error() {
    let (start, end) = (
        OLD.find("<CdtTrfTxInf>").unwrap(),
        OLD.find("</PmtInf>").unwrap(),
    );
    let long = OLD.replace("</PmtInf>", &(OLD[start..end].repeat(1000) + "</PmtInf>")) + "<";
    let run = convert(&long, "--to pain.001.001.09");
    assert!(run.code == 1 && !run.out.is_empty() && !run.out.contains("</Document>"));
}

#[test]
fn another_kind_of_message_is_refused() {
    for xml in [OLD.to_owned(), enveloped("pain.008.001.02", "", OLD)] {
        let run = convert(&xml, "--to pain.008.001.08 --allow-loss");
        assert!(
            run.code == 1 && run.out.is_empty() && run.err.contains("another kind"),
            "{run:?}"
        );
    }
    assert_eq!(convert("<Box/>", "--to pain.001.001.09").code, 1);
    assert_eq!(convert(OLD, "--to pain.001.001.99").code, 2);
}

#[test]
fn an_envelope_passes_unchanged_but_for_its_header() {
    let run = convert(
        &enveloped("pain.001.001.03", "", OLD),
        "--to pain.001.001.09",
    );
    assert_eq!(run.out, enveloped("pain.001.001.09", "", &newer()));
    assert!(
        run.err
            .contains("AppHdr: MsgDefIdr -> pain.001.001.09, 1 time")
    );
    assert_eq!(
        convert(
            &enveloped("pacs.008.001.02", "", OLD),
            "--to pain.001.001.09"
        )
        .code,
        1
    );
}

#[test]
fn a_signature_is_refused_or_dropped_aloud() {
    let data = format!(
        "<SplmtryData>{}</SplmtryData></CstmrCdtTrfInitn>",
        SIGNATURE.replace("Sgntr", "Envlp")
    );
    for (signed, unsigned) in [
        (
            enveloped("pain.001.001.03", SIGNATURE, OLD),
            enveloped("pain.001.001.09", "", &newer()),
        ),
        (OLD.replace("</CstmrCdtTrfInitn>", &data), newer()),
    ] {
        let refused = convert(&signed, "--to pain.001.001.09");
        assert!(refused.code == 1 && refused.err.contains("the signature would not hold"));
        let dropped = convert(&signed, "--to pain.001.001.09 --allow-loss");
        assert_eq!(dropped.out, unsigned);
        assert!(dropped.err.contains("AA=="));
    }
}

#[test]
fn own_moves_are_read_as_people_save_them() {
    let folder = folder(&[("orders.xsd", XSD), ("in.xml", &order(2, "<Kg>3</Kg>"))]);
    let with = |moves: &[u8]| {
        fs::write(folder.path().join("own.moves"), moves).unwrap();
        run(
            &folder,
            "convert in.xml --to orders.xsd --moves own.moves".split(' '),
        )
    };
    let text = "\u{feff}# Units\r\nmove\tKg -> Weight\r\n";
    let utf_16: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for moves in [text.as_bytes(), &utf_16] {
        assert!(with(moves).out.contains("<Weight>3</Weight>"));
    }
    let mistaken = with(b"\nmove Kg => Weight");
    assert!(
        mistaken.code == 2 && mistaken.err.contains("own.moves:2:9"),
        "{mistaken:?}"
    );
}

#[test]
fn validate_lists_all_that_it_skips() {
    let content = "<Odd>x</Odd>".repeat(300) + "<Weight>1,5</Weight>";
    let folder = folder(&[("orders.xsd", XSD), ("in.xml", &order(3, &content))]);
    let validate = |flags: &str| {
        run(
            &folder,
            format!("validate -s orders.xsd in.xml {flags}").split(' '),
        )
    };
    assert_eq!(validate("--tolerant").code, 1);
    let text = validate("--skip-invalid");
    assert_eq!(
        (text.code, text.out.matches("; skipped \"").count()),
        (0, 301)
    );
    let json: serde_json::Value =
        serde_json::from_str(&validate("--skip-invalid --format json").out).unwrap();
    let file = &json["files"][0];
    assert_eq!(
        (&file["warnings"], &file["unlisted"]),
        (&301.into(), &0.into())
    );
    assert_eq!(file["violations"][300]["skipped"], "1,5");
}

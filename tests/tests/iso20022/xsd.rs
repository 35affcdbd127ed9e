//! Clause 5 of ISO 20022-4.

use std::io::{Cursor, Read};

use venetian::Schema;

use super::*;

#[test]
fn every_structure_from_both_forms() {
    let xsd = xsd_of("a.toml", &fixture_text("locker.toml")).unwrap();
    insta::assert_snapshot!(xsd);
    assert_eq!(
        xsd_of("a.iso20022", &fixture_text("locker.iso20022")).unwrap(),
        xsd
    );
}

#[test]
fn a_model_validates_as_its_xsd_does() {
    let xsd = xsd_of("a.toml", &fixture_text("locker.toml")).unwrap();
    let written = folder(&[("a.xsd", &xsd)]);
    let extension = r#"<Xtnsn><Sgntr><a xmlns="urn:example:a" xsi:type="xs:string"/></Sgntr><b xmlns="urn:b"/></Xtnsn>"#;
    let document = format!(
        r#"<Document xmlns="urn:iso:std:iso:20022:tech:xsd:lock.001.001.02"
          xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"><LckrReq>
        <Pty><Id>p</Id><FullNm>A</FullNm><Dpst Ccy="EUR">1.50</Dpst><Purp>SKIS</Purp><Sz>LRGE</Sz></Pty>
        <Pyer>p</Pyer>{extension}{extension}</LckrReq></Document>"#
    );
    let breaks = [
        ("EUR", "euro"),
        ("LRGE", "BIGG"),
        ("</Dpst>", "</Dpst><Fee>1</Fee>"),
        ("<Pyer>p", "<Pyer>q"),
        (r#" xmlns="urn:b""#, ""),
        (extension, ""),
    ];
    for source in [
        fixture("locker.toml"),
        fixture("locker.iso20022"),
        written.path().into(),
    ] {
        let schema = Schema::load([source]).unwrap();
        let report = |text: &str| schema.validate(text.as_bytes()).unwrap();
        assert!(report(&document).is_valid(), "{:?}", report(&document));
        for (old, new) in breaks {
            assert!(!report(&document.replacen(old, new, 1)).is_valid(), "{old}");
        }
    }
}

/// Table 2: each datatype with its base, a value, and its facets beyond `pattern`.
#[test]
fn each_datatype_takes_just_its_facets() {
    const LENGTHS: &str = "length min-length max-length";
    const BOUNDS: &str = "min-inclusive max-inclusive min-exclusive max-exclusive";
    let whole = format!("{BOUNDS} total-digits");
    let number = format!("{whole} fraction-digits");
    let table = [
        ("text", "string", "1", LENGTHS),
        ("code-set", "string", "1", LENGTHS),
        ("identifier-set", "string", "1", LENGTHS),
        ("binary", "base64Binary", "1", LENGTHS),
        ("indicator", "boolean", "1", ""),
        ("amount", "decimal", "1.50", &number),
        ("quantity", "decimal", "1.50", &number),
        ("decimal", "decimal", "1.50", &number),
        ("rate", "decimal", "1.50", &number),
        ("integer", "integer", "1", &whole),
        ("date-time", "dateTime", "2031-01-02T03:04:05Z", BOUNDS),
        ("date", "date", "2031-01-02", BOUNDS),
        ("time", "time", "03:04:05", BOUNDS),
        ("duration", "duration", "P1D", BOUNDS),
        ("day", "gDay", "---02", BOUNDS),
        ("month", "gMonth", "--01", BOUNDS),
        ("year", "gYear", "2031", BOUNDS),
        ("month-day", "gMonthDay", "--01-02", BOUNDS),
        ("year-month", "gYearMonth", "2031-01", BOUNDS),
    ];
    for (kind, base, bound, allowed) in table {
        for key in format!("pattern {LENGTHS} {number}").split(' ') {
            let value = if key.ends_with("clusive") { bound } else { "3" };
            let result = xsd_of("a.toml", &model(&format!("[{kind}.T]\n{key} = '{value}'")));
            let facet = match key.split_once('-') {
                Some((first, second)) => {
                    format!("{first}{}{}", second[..1].to_uppercase(), &second[1..])
                }
                None => key.to_owned(),
            };
            if key == "pattern" || allowed.split(' ').any(|facet| facet == key) {
                let expected =
                    format!("base=\"xs:{base}\">\n            <xs:{facet} value=\"{value}\"/>");
                assert_has(&result.unwrap(), &expected);
            } else {
                let said = errors(result);
                assert!(said.starts_with("5:"), "{said}");
                assert_has(&said, &format!("`T` cannot have the facet {facet}"));
            }
        }
    }
}

#[test]
fn roots_namespaces_and_type_names_can_differ_from_the_rule() {
    let xsd = |keys: &str| xsd_of("a.toml", &model(&format!("{keys}\n[text.T]"))).unwrap();
    let bare = xsd("tag = 'AppHdr'\nwrapped = false");
    assert_has(
        &bare,
        "\n    <xs:element name=\"AppHdr\" type=\"ReportV01\"/>",
    );
    assert!(!bare.contains("Document"));
    assert_has(
        &xsd("root = 'Envelope'"),
        r#"<xs:element name="Envelope" type="Envelope"/>"#,
    );
    assert_has(
        &xsd("tag = 'test.001.001.01'"),
        r#"name="test.001.001.01" type="test.001.001.01""#,
    );
    assert_has(
        &xsd("namespace = 'urn:ours'"),
        r#"targetNamespace="urn:ours""#,
    );

    let header =
        fixture_text("locker.iso20022").replace(r#"businessArea="lock""#, r#"businessArea="head""#);
    let header = xsd_of("a.iso20022", &header).unwrap();
    assert_has(
        &header,
        "\n    <xs:element name=\"LckrReq\" type=\"LockerRequestV02\"/>",
    );
}

#[test]
fn a_message_set_is_a_reproducible_zip() {
    let run = |name| iso20022::xsd([fixture(name)], &options()).unwrap();
    let schemas = run("locker.toml");
    assert_eq!(schemas.zips, run("locker.iso20022").zips);
    let mut zip =
        zip::ZipArchive::new(Cursor::new(&schemas.zips["Locker_Rental_2031.zip"])).unwrap();
    assert_eq!(zip.len(), 1);
    let mut member = zip.by_name("lock.001.001.02.xsd").unwrap();
    assert_eq!(member.last_modified(), Some(zip::DateTime::default()));
    let mut text = String::new();
    member.read_to_string(&mut text).unwrap();
    assert_eq!(text, schemas.xsds["lock.001.001.02.xsd"]);
}

#[test]
fn a_release_cannot_close_the_comment() {
    let xsd = xsd_of(
        "a.toml",
        &model("[text.T]\n[header]\nrelease = \"a --> b\\n<c/>\""),
    )
    .unwrap();
    let comment = "<!--Generated by Venetian (build:a - -> b <c/>) on 2031 May 06 07:08:09, ISO 20022 version : 2013-->";
    assert_eq!(xsd.lines().nth(1), Some(comment));
}

#[test]
fn files_share_a_dictionary_and_may_include_each_other() {
    let first = format!("include = ['shared.toml']\n{}", model(""));
    let second = first
        .replace("test.001", "test.002")
        .replace("shared", "./shared");
    let shared = "include = ['a.toml']\n[abbreviations]\nValue = 'V'\n[text.T]\nlength = 2";
    let folder = folder(&[
        ("a.toml", &first),
        ("b.toml", &second),
        ("shared.toml", shared),
    ]);
    let schemas = iso20022::xsd([folder.path()], &options()).unwrap();
    assert_eq!(
        Vec::from_iter(schemas.xsds.keys()),
        ["test.001.001.01.xsd", "test.002.001.01.xsd"]
    );
    for xsd in schemas.xsds.values() {
        assert_has(xsd, r#"<xs:element name="V" type="T"/>"#);
        assert_has(xsd, r#"<xs:length value="2"/>"#);
    }
}

#[test]
fn a_file_cannot_change_the_tags_of_a_dictionary() {
    let message = format!(
        "include = ['shared.toml']\n{}",
        model("[abbreviations]\nValue = 'V'")
    );
    let shared = "[component.T]\nelements = [{ name = 'Value', type = 'xs:date' }]";
    let folder = folder(&[("a.toml", &message), ("shared.toml", shared)]);
    let xsd = &iso20022::xsd([folder.path()], &options()).unwrap().xsds["test.001.001.01.xsd"];
    assert_has(xsd, r#"name="V" type="T""#);
    assert_has(xsd, r#"name="Val" type="xs:date""#);
}

#[test]
fn an_unknown_word_gets_one_warning() {
    let rest = "[component.T]\nelements = [{ name = 'OkapiName', type = 'xs:string' }, { name = 'Okapi', type = 'T', occurs = '0..1' }]";
    let schemas = iso20022::xsd([folder(&[("a.toml", &model(rest))]).path()], &options()).unwrap();
    assert_has(&schemas.xsds["test.001.001.01.xsd"], r#"name="OkapiNm""#);
    let warnings: Vec<_> = schemas
        .warnings
        .iter()
        .map(|warning| warning.message())
        .collect();
    assert_eq!(warnings, ["the abbreviation table lacks `Okapi`"]);
}

#[test]
fn a_long_chain_of_types_needs_no_stack() {
    let link = |n| {
        format!(
            "[component.T{n}]\nelements = [{{ name = 'Next', type = 'T{}' }}]\n",
            n + 1
        )
    };
    let chain: String = (0..5000).map(link).collect();
    let text = model(&format!("{chain}[text.T5000]")).replace("\"T\"", "\"T0\"");
    assert_eq!(
        xsd_of("a.toml", &text)
            .unwrap()
            .matches("name=\"Nxt\"")
            .count(),
        5000
    );
}

#[test]
fn the_shipped_models_load_without_warnings() {
    let schema = Schema::load([fixture("../../../schemas/iso20022")]).unwrap();
    assert_eq!(schema.roots().count(), 11);
    assert!(schema.warnings().is_empty(), "{:?}", schema.warnings());
}

#[test]
fn a_reference_can_be_an_element() {
    let xmi = fixture_text("locker.iso20022");
    for link in [r##"href="#_currency""##, r#"xmi:idref="_currency""#] {
        let linked = xmi.replace(
            r#" currencyIdentifierSet="_currency"/>"#,
            &format!("><currencyIdentifierSet {link}/></topLevelDictionaryEntry>"),
        );
        assert_ne!(linked, xmi);
        let xsd = xsd_of("a.iso20022", &linked).unwrap();
        assert_has(&xsd, r#"name="Ccy" type="CurrencyCode""#);
    }
}

#[cfg(unix)]
#[test]
fn a_dictionary_is_read_once_however_it_is_named() {
    let text = format!(
        "include = ['b.toml', './b.toml', 'link.toml']\n{}",
        model("")
    );
    let folder = folder(&[("a.toml", &text), ("b.toml", "[text.T]")]);
    std::os::unix::fs::symlink("b.toml", folder.path().join("link.toml")).unwrap();
    for source in [folder.path(), &folder.path().join("a.toml")] {
        assert_eq!(iso20022::xsd([source], &options()).unwrap().xsds.len(), 1);
    }
}

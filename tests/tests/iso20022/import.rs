//! XMI and XSDs to the TOML form.

use super::*;

fn import(files: &[(&str, &str)]) -> Result<String, Error> {
    Ok(iso20022::import([folder(files).path()], &Options::new())?.toml)
}

#[test]
fn xmi_and_toml_import_alike_and_keep_their_constraints() {
    let selected = Options::new().message_set("Locker Rental / 2031");
    let run = |name| iso20022::import([fixture(name)], &selected).unwrap().toml;
    let toml = run("locker.iso20022");
    insta::assert_snapshot!(toml);
    assert_eq!(run("locker.toml"), toml);
    assert_eq!(import(&[("a.toml", &toml)]).unwrap(), toml);
}

#[test]
fn a_broken_type_that_no_message_uses_is_left_out_with_a_warning() {
    let imported = iso20022::import([fixture("locker.iso20022")], &Options::new()).unwrap();
    assert_has(&imported.toml, "[code-set.SizeCode]");
    assert!(!imported.toml.contains("Unused1"));
    let [warning] = &imported.warnings[..] else {
        panic!("{:?}", imported.warnings);
    };
    assert_has(warning.message(), "`Unused1` is left out");
}

#[test]
fn an_xsd_survives_and_gets_its_names_back() {
    let xsd = xsd_of("a.toml", &fixture_text("locker.toml")).unwrap();
    let toml = import(&[("a.xsd", &xsd.replace("\"Fee\"", "\"Qqq\""))]).unwrap();
    assert_has(
        &toml,
        r#"{ name = "StartDate", type = "ISODate", occurs = "0..1" },"#,
    );
    assert_has(
        &toml,
        r#"{ name = "Qqq", type = "PlainAmount", tag = "Qqq" },"#,
    );
    assert_eq!(
        xsd_of("a.toml", &toml)
            .unwrap()
            .replace("\"Qqq\"", "\"Fee\""),
        xsd
    );
}

#[test]
fn equal_types_are_shared_and_namesakes_stay_apart() {
    let rest = "[component.T]\nelements = [{ name = 'Name', type = 'N' }, { name = 'Date', type = 'D' }]\n[date.D]\n[text.N]\nlength = 1";
    let first = xsd_of("a.toml", &model(rest)).unwrap();
    let second = first
        .replace("test.001", "test.002")
        .replace("length value=\"1", "length value=\"2");
    let third = second.replace("test.002", "test.003");
    let toml = import(&[("a.xsd", &first), ("b.xsd", &second), ("c.xsd", &third)]).unwrap();
    let tables: Vec<_> = toml
        .lines()
        .filter(|line| line.starts_with('['))
        .skip(3)
        .collect();
    assert_eq!(
        tables,
        [
            "[date.D]",
            "[text.N]",
            "[text.N_2]",
            "[component.T]",
            "[component.T_2]"
        ]
    );
    let again = iso20022::xsd([folder(&[("a.toml", &toml)]).path()], &options()).unwrap();
    assert_eq!(
        Vec::from_iter(again.xsds.into_values()),
        [first, second, third]
    );
}

#[test]
fn the_old_layout_of_a_choice_is_a_choice() {
    let rest = "[component.TChoice]\nelements = [{ name = 'Name', type = 'xs:date' }, { name = 'Code', type = 'xs:date' }]\nxors = [{ elements = ['Name', 'Code'] }]";
    let xsd = xsd_of("a.toml", &model(rest).replace("\"T\"", "\"TChoice\"")).unwrap();
    assert_has(&import(&[("a.xsd", &xsd)]).unwrap(), "[component.TChoice]");
    let old = xsd.replace("Venetian", "SWIFTStandards Workstation");
    assert_has(&import(&[("a.xsd", &old)]).unwrap(), "[choice.TChoice]");
}

#[test]
fn what_no_model_can_say_is_refused() {
    let xsd = xsd_of("a.toml", &fixture_text("locker.toml")).unwrap();
    let cases = [
        (r#"name="Fee""#, r#"name="Fee" nillable="true""#, "nillable"),
        (
            r#"name="Fee""#,
            r#"name="Fee" default="1""#,
            "a default or fixed value",
        ),
        (
            r#"name="Fee""#,
            r#"name="Fee" form="unqualified""#,
            "outside the message's namespace",
        ),
        (r#" type="PlainAmount""#, "", "anyType"),
        ("<xs:choice>", r#"<xs:choice minOccurs="0">"#, "model group"),
        (
            r#"name="Party1""#,
            r#"name="Party1" mixed="true""#,
            "text beside elements",
        ),
        ("urn:example:a urn:example:b", "", "without a namespace"),
        (r#" use="required""#, "", "a required `Ccy`"),
        (
            r#"base="xs:date""#,
            r#"base="xs:token""#,
            "a base that Table 2 lacks",
        ),
        (
            "<xs:pattern",
            r#"<xs:pattern value="a"/><xs:pattern"#,
            "a second pattern",
        ),
        (
            "<xs:maxLength",
            r#"<xs:whiteSpace value="collapse"/><xs:maxLength"#,
            "the facet whiteSpace",
        ),
        (
            "<xs:element",
            r#"<xs:element name="Z" type="xs:date"/><xs:element"#,
            "a second global element",
        ),
    ];
    for (old, new, expected) in cases {
        assert_has(
            &errors(import(&[("a.xsd", &xsd.replacen(old, new, 1))])),
            expected,
        );
    }
    let foreign = xsd.replace("lock.001.001.02", "lockers");
    assert_has(
        &errors(import(&[("a.xsd", &foreign)])),
        "does not end in a message id",
    );
}

#[test]
fn an_amount_may_have_a_helper_type_of_any_name() {
    let xsd = xsd_of("a.toml", &fixture_text("locker.toml")).unwrap();
    let renamed = xsd.replace("_SimpleType", "Value");
    assert_ne!(renamed, xsd);
    let sources = folder(&[("a.xsd", &renamed)]);
    let imported = iso20022::import([sources.path()], &Options::new()).unwrap();
    assert_eq!(imported.toml, import(&[("a.xsd", &xsd)]).unwrap());
    let [warning] = &imported.warnings[..] else {
        panic!("{:?}", imported.warnings);
    };
    assert_has(warning.message(), "_SimpleType`, where the XSD has `");
}

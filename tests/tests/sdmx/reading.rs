//! Finding a structure and what it refers to.

use venetian::sdmx::Mapping;

use crate::{Input, accepts, check, data_message, schemas};

const SERIES: &str = r#"<Series PORT="MUG" FLOW="IN" MEASURE="SHIPS"/>"#;

/// The input with a changed copy of one of its files at the end.
fn with_copy(mut input: Input, file: usize, changes: &[(&str, &str)]) -> Input {
    let copy = changes
        .iter()
        .fold(input.texts[file].clone(), |text, (old, new)| {
            text.replace(old, new)
        });
    input.texts.push(copy);
    input
}

#[test]
fn the_order_and_form_of_the_files_do_not_matter() {
    let plain = Input::traffic().text();
    let mut reversed = with_copy(Input::traffic(), 0, &[]);
    reversed.texts.rotate_left(1);
    assert_eq!(reversed.text(), plain);
    let saved = Input::traffic()
        .replace("<?xml", "\u{feff}<?xml")
        .replace("\n", "\r\n")
        .replace(">Venice<", "> Ven<!-- x --><![CDATA[ice]]>\n<")
        .replace("<URN>", "<URN>\n  ")
        .replace("<s:", "<")
        .replace("</s:", "</")
        .replace("xmlns:s=", "xmlns=");
    assert_eq!(saved.text(), plain);
}

#[test]
fn an_absent_code_list_is_named_and_left_open() {
    let absent = Input::traffic().remove(r#"<s:Codelist agencyID="PORT" id="CL_PORT""#);
    let stub = Input::traffic()
        .remove(r#"<s:Code id="VCE""#)
        .remove(r#"<s:Code id="MUG""#);
    let other_version = Input::traffic().replace(
        r#"id="CL_PORT" version="1.0""#,
        r#"id="CL_PORT" version="2.0""#,
    );
    for input in [absent, stub, other_version] {
        assert_eq!(
            input.warnings(),
            ["the code list `PORT:CL_PORT(1.0)` is absent, so its values are not checked"]
        );
        let document = data_message("", &SERIES.replace("MUG", "ROM"));
        check(
            &input.schema(),
            &document,
            &[(r#"PORT="ROM""#, ""), (r#""IN""#, r#""UP""#)],
        );
    }
}

#[test]
fn an_absent_concept_matters_only_without_a_local_representation() {
    let input = Input::traffic()
        .remove(r#"<s:Concept id="PORT""#)
        .remove(r#"<s:Concept id="BERTHS""#);
    assert_eq!(
        input.warnings(),
        [
            "the concept `PORT:CONCEPTS(1.0).PORT` is absent, so the values of `PORT` are not checked"
        ]
    );
}

#[test]
fn partial_code_lists_add_up_and_yield_to_a_whole_one() {
    let whole = r#"id="CL_PORT" version="1.0""#;
    let partial = format!(r#"{whole} isPartial="true""#);
    let parts = with_copy(
        Input::traffic().replace(whole, &partial),
        1,
        &[("MUG", "ROM")],
    );
    assert_eq!(
        parts.warnings(),
        ["the code list `PORT:CL_PORT(1.0)` is partial, so the items left out are refused"]
    );
    let schema = parts.schema();
    let verdicts = ["MUG", "ROM", "GOA"]
        .map(|port| accepts(&schema, &data_message("", &SERIES.replace("MUG", port))));
    assert_eq!(verdicts, [true, true, false]);

    let both = with_copy(Input::traffic(), 1, &[(whole, &partial), ("MUG", "ROM")]);
    assert_eq!(both.text(), Input::traffic().text());
}

#[test]
fn definitions_that_disagree_are_reported() {
    assert_eq!(
        with_copy(Input::traffic(), 1, &[("MUG", "ROM")]).warnings(),
        [
            "the code list `PORT:CL_PORT(1.0)` is defined again with other items; the first definition is used"
        ]
    );
    assert_eq!(
        with_copy(Input::traffic(), 0, &[("Short", "Long")]).warnings(),
        ["`PORT:TRAFFIC(1.0)` is defined again; the first definition is used"]
    );
    assert_eq!(
        Input::traffic().replace("MUG", "VCE").warnings(),
        ["the code list `PORT:CL_PORT(1.0)` repeats an id; the first name is used"]
    );
}

#[test]
fn one_of_several_structures_is_picked_by_id() {
    let two = with_copy(
        Input::traffic(),
        0,
        &[(
            r#"id="TRAFFIC" version="1.0""#,
            r#"id="TRAFFIC" version="2.0""#,
        )],
    );
    let found = "PORT:TRAFFIC(1.0) (data structure), PORT:TRAFFIC(2.0) (data structure)";
    let with_id = |id: &str| two.clone().with(|mapping| mapping.id(id));
    assert!(
        two.error()
            .starts_with(&format!("several structures fit: {found}"))
    );
    assert_eq!(with_id("PORT:TRAFFIC").error(), two.error());
    assert_eq!(
        with_id("SEA").error(),
        format!("there is no data structure or metadata structure `SEA`; found: {found}")
    );
    let urn = "urn:sdmx:org.sdmx.infomodel.datastructure.DataStructure=PORT:TRAFFIC(2.0)";
    for id in ["TRAFFIC(2.0)", "PORT:TRAFFIC(2.0)", urn] {
        assert_eq!(
            with_id(id).derive().unwrap().namespace,
            format!("{urn}:ObsLevelDim:TIME_PERIOD")
        );
    }
}

#[test]
fn the_variant_says_which_kind_of_structure_is_meant() {
    let both = Input::new("2.1", &["quality.xml", "traffic.xml", "schemes.xml"]);
    assert_eq!(both.text(), Input::traffic().text());
    assert_eq!(both.variant("metadata").text(), Input::quality().text());
    assert_eq!(
        Input::quality().variant("TIME_PERIOD").error(),
        "there is no data structure; found: PORT:QUALITY(1.0) (metadata structure)"
    );
}

#[test]
fn faults_are_located() {
    let changed = |old, new| Input::traffic().replace(old, new).error();
    let errors = [
        changed(
            r#"<s:Dimension><Ref id="PORT"/>"#,
            r#"<s:Dimension><Ref id="PORTS"/>"#,
        ),
        changed(
            r#"<s:Group><Ref id="ByPort"/>"#,
            r#"<s:Group><Ref id="ByShip"/>"#,
        ),
        changed("s:AttributeList", "s:AttributesList"),
        changed("<s:None/>", ""),
        changed("Codelist=PORT:CL_FLOW(1.1)", "CL_FLOW"),
        changed(r#"agencyID="PORT" id="MEASURES"/>"#, r#"id="MEASURES"/>"#),
        changed(
            r#"maintainableParentID="CONCEPTS" id="BREAK""#,
            r#"maintainableParentID="CONCEPTS" id="STATUS""#,
        ),
        changed("v2_1", "v3_0"),
        changed("www.sdmx.org", "example.org"),
        Input::traffic().remove("<s:MeasureList").error(),
        Input::traffic()
            .remove("<s:DataStructureComponents")
            .error(),
        Input::new("2.1", &["schemes.xml"]).error(),
        Input::new("2.1", &["traffic.xml", "key-family.xml"])
            .error()
            .split(", but")
            .take(1)
            .collect(),
        Input::quality()
            .replace(
                r#"minOccurs="0" maxOccurs="2""#,
                r#"minOccurs="3" maxOccurs="2""#,
            )
            .error(),
        Input::quality()
            .replace(r#"<Ref id="DATA"/>"#, r#"<Ref id="DATE"/>"#)
            .error(),
        Input::key_family().replace(">ByPort<", ">ByFlow<").error(),
        Input::key_family()
            .replace(r#""Series""#, r#""series""#)
            .error(),
    ];
    insta::assert_snapshot!(errors.join("\n"));
}

#[test]
fn the_schemas_and_the_namespace_must_fit() {
    let from = |folder| {
        Input::traffic()
            .with(|_| Mapping::new(schemas(folder)))
            .error()
    };
    assert!(from("1.0").starts_with("the structure needs the folder of the SDMX 2.1 schemas"));
    assert!(from("example").ends_with("has no SDMXMessage.xsd"));
    let named = |namespace: &str| {
        Input::traffic()
            .with(|mapping| mapping.namespace(namespace))
            .error()
    };
    assert!(named("").contains("is not a URI"));
    assert!(named(&format!("{}/common", crate::V2_1)).contains("belongs to a standard"));
}

#[test]
fn a_structure_past_the_limit_is_refused() {
    let with_groups = |count| {
        let groups = (0..count).map(|n| format!(r#"<s:Group id="G{n}"/>"#));
        Input::key_family().replace(
            "<s:Components>",
            &format!("<s:Components>{}", groups.collect::<String>()),
        )
    };
    assert!(with_groups(1988).text().contains("G1987Type"));
    assert!(
        with_groups(1989)
            .error()
            .ends_with("more than the limit of 2000 components and groups")
    );
}

#[test]
fn a_schema_past_the_limit_is_refused() {
    let pair =
        |n| format!(r#"<s:Group id="G{n}"/><s:Attribute concept="A{n}" attachmentLevel="Group"/>"#);
    let parts = format!("<s:Components>{}", (0..500).map(pair).collect::<String>());
    let error = Input::key_family()
        .replace("<s:Components>", &parts)
        .error();
    assert!(
        error.ends_with("more than the limit of 250000 declarations"),
        "{error}"
    );
}

#[test]
fn long_ids_are_refused_and_long_names_cut() {
    let with_code = |length| Input::traffic().replace("MUG", &"M".repeat(length));
    assert!(with_code(1024).derive().is_ok());
    assert!(
        with_code(1025)
            .error()
            .ends_with("longer than the limit of 1024 bytes")
    );
    let text = Input::traffic().replace("Venice", &"é".repeat(5000)).text();
    assert!(text.contains(&format!(">{}…<", "é".repeat(4096))));
}

#[test]
fn names_stay_text() {
    let text = Input::traffic()
        .replace("Venice", "]]&gt; --&gt; &lt;a/&gt; &amp;")
        .replace(r#"id="TRAFFIC""#, r#"id="A--&gt;B-""#)
        .text();
    let document = roxmltree::Document::parse(&text).unwrap();
    let texts: Vec<_> = document.descendants().filter_map(|it| it.text()).collect();
    assert!(texts.contains(&"]]> --> <a/> &"));
    assert!(texts.contains(&" Generated by Venetian from PORT:A- ->B-(1.0). "));
}

#[test]
fn an_id_that_a_fixed_value_cannot_hold_is_refused() {
    let one_group = Input::traffic()
        .remove(r#"<s:Group id="ByFlow""#)
        .remove("<s:AttachmentGroup");
    let attribute = r#"<s:MetadataAttribute "#;
    for input in [
        one_group.replace("ByPort", "By.Port"),
        Input::quality().replace(
            &format!("{attribute}isP"),
            &format!("{attribute}id='By.Port' isP"),
        ),
    ] {
        let error = input.error();
        assert!(
            error.contains(r#": this id is not legal: found "By.Port""#),
            "{error}"
        );
    }
}

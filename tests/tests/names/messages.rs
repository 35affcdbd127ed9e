//! ISO 20022 messages: the dictionary as it grows, preludes and the names of codes.

use super::*;

const MODEL: &str = r#"
[message."test.005.001.01"]
name = "NoticeV01"
elements = [{ name = "Colour", type = "Colour1Code" }]

[code-set.Colour1Code]
doc = "What it looks like."
codes = [{ code = "GREN", name = "Green" }]
"#;

/// The XSD of a message whose `Document` holds these elements.
fn message(id: &str, elements: &[(&str, &str)], types: &str) -> String {
    let root = r#"<element name="Document" type="t:Document"/>"#;
    let body = format!("{root}{}{types}", sequence("Document", elements));
    schema(&format!("urn:iso:std:iso:20022:tech:xsd:{id}"), &body)
}

fn add_colour(project: &Project, code: &str) {
    let types = code_set("Colour1Code", &[code]);
    project.write(
        "schemas/a.xsd",
        message("test.001.001.01", &[("Colr", "t:Colour1Code")], &types),
    );
}

#[test]
fn an_xsd_leaves_a_model_its_types_even_without_a_lock_file() {
    let project = Project::new();
    project.write("schemas/m.toml", MODEL);
    project.run("rust schemas --out out").expect(0, &[]);
    let before = project.read("out/dictionary/colour1_code.rs");
    assert_has(
        &before,
        &[
            "What it looks like.",
            "    Green,",
            "const Gren: Self = Self::Green",
        ],
    );
    add_colour(&project, "GREN");
    project.run("rust schemas --out out").expect(0, &[]);
    assert_eq!(project.read("out/dictionary/colour1_code.rs"), before);
}

#[test]
fn a_new_namesake_gets_the_suffix_and_a_file_of_its_own() {
    let project = Project::new();
    project.write("schemas/m.toml", MODEL);
    project.generate();
    let files = ["colour1_code", "notice_v01"];
    let read = || files.map(|file| project.read(&format!("out/dictionary/{file}.rs")));
    let before = read();
    add_colour(&project, "BLUE");
    project.generate();
    assert_eq!(read(), before);
    let namesake = "out/dictionary/colour1_code_test001_001_01.rs";
    assert_has(&project.read(namesake), &["enum Colour1CodeTest001_001_01"]);

    fs::remove_file(project.path("schemas/a.xsd")).unwrap();
    project
        .run("generate")
        .expect(0, &["the module `test_001_001_01` is gone"]);
    assert!(!project.path(namesake).exists());
}

#[test]
fn a_lone_xsd_gets_the_code_names_of_our_dictionary() {
    let project = Project::new();
    let types = code_set("ChargeBearerType7Code", &["SHAR", "NEWC"]);
    let xsd = message(
        "test.001.001.01",
        &[("ChrgBr", "t:ChargeBearerType7Code")],
        &types,
    );
    project.write("schemas/a.xsd", xsd);
    project.generate();
    assert_has(
        &project.read("out/dictionary/charge_bearer_type7_code.rs"),
        &[
            "    Shared,",
            "    Newc,",
            "const Shar: Self = Self::Shared",
        ],
    );
}

#[test]
fn namesakes_in_a_prelude_go_by_their_places_and_not_by_their_numbers() {
    let project = Project::new();
    for (version, near, far) in [("01", "Party1", "Party2"), ("02", "Party9", "Party3")] {
        let types = sequence(near, &[("Cdtr", &format!("t:{far}"))])
            + &sequence(far, &[("Nm", "t:Max35Text")])
            + r#"<simpleType name="Max35Text"><restriction base="string"/></simpleType>"#;
        let xsd = message(
            &format!("test.001.001.{version}"),
            &[("Dbtr", &format!("t:{near}"))],
            &types,
        );
        project.write(&format!("schemas/{version}.xsd"), xsd);
        project.generate();
        assert_has(
            &project.read(&format!("out/test_001_001_{version}.rs")),
            &[
                &format!("{near} as Party;"),
                &format!("{far} as CreditorParty;"),
                "::Max35Text;",
                "use super::Document;",
            ],
        );
    }
}

#[test]
fn no_spelling_of_a_code_takes_the_name_of_the_list_of_codes() {
    let project = Project::new();
    project.write("m.toml", MODEL.replace("GREN", "A-L-L"));
    project.run("rust m.toml --out out").expect(0, &[]);
    let text = project.read("out/dictionary/colour1_code.rs");
    assert!(!text.contains("const ALL"), "{text}");
}

#[test]
fn bindings_without_a_rule_still_name_the_constraints_that_they_lack() {
    let project = Project::new();
    project.write("m.xsd", message("test.001.001.01", &[("Nm", "string")], ""));
    let off = ["Doctype", "Encoding", "EncodingDeclared"].map(|id| format!("{id} = 'off'\n"));
    project.write("m.rules.toml", format!("[severity]\n{}", off.concat()));
    project.run("rust m.xsd --out out").expect(0, &[]);
    let text = project.read("out/test_001_001_01.rs");
    assert!(!text.contains(".message("), "{text}");
    assert_has(
        &text,
        &[
            "gap(\"ISO's constraints on test.001.001.01\")",
            ".rules(RULES)",
        ],
    );
}

//! The same output in every checkout.

use super::*;

#[test]
fn the_working_folder_and_the_spelling_of_paths_do_not_matter() {
    let project = Project::new();
    let include = r#"<include schemaLocation="../vendor/terms.xsd"/>"#.to_owned();
    project.write(
        "app/plan.xsd",
        schema("urn:t", &(include + &sequence("due-day", &[]))),
    );
    project.write(
        "vendor/terms.xsd",
        schema("urn:t", &sequence("dueDay", &[])),
    );
    project.write("app/venetian.toml", CONFIG.replace("schemas", "plan.xsd"));
    let whole = |name: &str| project.path(name).display().to_string();
    let (mut configured, mut direct) = (Vec::new(), Vec::new());
    for (folder, way) in [
        ("app", ""),
        (".", "app/"),
        ("vendor", "./../app/"),
        (".", &whole("app/")),
    ] {
        let run = |arguments: &[&str]| common::run(project.path(folder), arguments).expect(0, &[]);
        run(&["generate", "--config", &format!("{way}venetian.toml")]);
        configured.push([
            project.read("app/out/mod.rs"),
            project.read("app/venetian.lock"),
        ]);
        fs::remove_file(project.path("app/venetian.lock")).unwrap();
        run(&["rust", &format!("{way}plan.xsd"), "--out", &whole("direct")]);
        direct.push(project.read("direct/mod.rs"));
    }
    assert!(configured.iter().all(|files| *files == configured[0]));
    assert!(direct.iter().all(|file| *file == direct[0]));
    assert_has(&configured[0][0], &["DueDayHyphen"]);
}

#[test]
fn a_checkout_with_crlf_is_up_to_date() {
    let project = Project::new();
    let doc = "<annotation><documentation>One\ntwo\n\nthree</documentation></annotation>";
    project.write(
        "schemas/m.xsd",
        schema(
            "urn:t",
            &format!(r#"<complexType name="T">{doc}</complexType>"#),
        ),
    );
    project.generate();
    for file in [
        "schemas/m.xsd",
        "out/mod.rs",
        "venetian.toml",
        "venetian.lock",
    ] {
        project.write(file, project.read(file).replace('\n', "\r\n"));
    }
    project
        .run("generate --check")
        .expect(0, &["2 files up to date"]);
    project.write(
        "out/mod.rs",
        project.read("out/mod.rs").replace("three", "four"),
    );
    project.run("generate --check").expect(1, &["stale"]);
}

#[test]
fn a_crate_pins_its_runtime() {
    let project = Project::new();
    project.write("m.xsd", schema("urn:t", ""));
    project
        .run("rust m.xsd --out out --crate m --runtime https://example.org/v")
        .expect(0, &[]);
    let version = env!("CARGO_PKG_VERSION");
    assert_has(
        &project.read("out/Cargo.toml"),
        &[&format!(r#"version = "={version}""#)],
    );
    assert_has(
        &project.read("out/src/lib.rs"),
        &[&format!("need venetian-runtime {version}")],
    );
}

#[test]
fn a_root_brings_the_types_that_can_stand_for_a_member_of_its_union() {
    let project = Project::new();
    let body = "<element name='r' type='t:Either'/><element name='head' abstract='true'/>
        <simpleType name='Either'><union memberTypes='t:Count date'/></simpleType>
        <simpleType name='Count'><restriction base='int'/></simpleType>
        <simpleType name='Dozen'><restriction base='t:Count'/></simpleType>
        <simpleType name='Apart'><restriction base='string'/></simpleType>";
    project.write("m.xsd", schema("urn:t", body));
    project.run("rust m.xsd --root r --out out").expect(0, &[]);
    let text = project.read("out/mod.rs");
    assert_has(&text, &[".types(&[&DOZEN_TYPE])"]);
    assert!(!text.contains("Apart"), "{text}");
    project
        .run("rust m.xsd --root head --out out")
        .expect(2, &["the root `head` is abstract"]);
}

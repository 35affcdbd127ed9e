//! The lock file, and the breaks that it reveals.

use super::*;

fn generated(body: &str) -> Project {
    let project = Project::new();
    project.write("schemas/m.xsd", schema("urn:t", body));
    project.generate();
    project
}

#[test]
fn a_newcomer_gives_way_wherever_it_sorts() {
    let old = sequence("dueDay", &[("old", "int")]);
    let project = generated(&(old.clone() + &code_set("Size", &["xl"])));
    project.write(
        "schemas/m.xsd",
        schema("urn:t", &(old + &code_set("Size", &["XL", "xl"]))),
    );
    project.write(
        "schemas/a.xsd",
        schema("urn:t", &sequence("due-day", &[("new", "int")])),
    );
    project.generate();
    assert_has(
        &project.read("out/mod.rs"),
        &[
            "struct DueDay {\n    /// The element `old`",
            "DueDayHyphen",
            "`XL`.\n    XlUpper,",
            "`xl`.\n    Xl,",
        ],
    );
    project.run("generate --check").expect(0, &["up to date"]);

    fs::remove_file(project.path("venetian.lock")).unwrap();
    project.run("generate").expect(0, &[]);
    assert_has(
        &project.read("out/mod.rs"),
        &["struct DueDay {\n    /// The element `new`"],
    );
}

#[test]
fn a_new_root_leaves_a_type_its_name() {
    let ty = code_set("Size", &["xl"]);
    let project = generated(&ty);
    let body = format!(r#"<element name="Size" type="t:Size"/>{ty}"#);
    project.write("schemas/m.xsd", schema("urn:t", &body));
    project.generate();
    assert_has(
        &project.read("out/mod.rs"),
        &["enum Size {", "struct SizeElement {"],
    );
}

#[test]
fn a_new_namespace_moves_no_type_and_renames_no_module() {
    let body = sequence("Item", &[("id", "int")]);
    let project = generated(&body);
    project.write("schemas/b.xsd", schema("urn:b:order", &body));
    project.generate();
    project.write("schemas/a.xsd", schema("urn:a:order", &body));
    project.generate();
    assert_has(
        &project.read("out/mod.rs"),
        &["struct Item {", "mod order;", "mod a_order;"],
    );
    assert_has(&project.read("out/order.rs"), &["urn:b:order"]);
}

#[test]
fn each_break_is_named_and_can_stop_the_run() {
    let project = generated(&sequence("Order", &[("due", "date"), ("note", "string")]));
    let before = [project.read("out/mod.rs"), project.read("venetian.lock")];
    let changed = sequence("Order", &[("due", "gYear"), ("id", "int")]);
    project.write("schemas/m.xsd", schema("urn:t", &changed));
    let breaks = [
        "`Order::due` changes from `runtime::Date` to `runtime::GYear`",
        "Rust API break in out: `Order::note` is gone",
        "`Order::id` is a new parameter of `new`",
    ];
    project
        .run("generate --fail-on rust-api")
        .expect(1, &breaks);
    project.run("generate --check").expect(1, &breaks);
    assert_eq!(
        [project.read("out/mod.rs"), project.read("venetian.lock")],
        before
    );
    project.run("generate").expect(0, &breaks);
    project.generate();
}

#[test]
fn a_change_of_the_configuration_can_be_a_break() {
    let project = generated(&sequence("Order", &[("id", "int")]));
    for (config, expected) in [
        (
            format!("{CONFIG}rename = {{ Order = 'Sale' }}"),
            "`Order` is gone",
        ),
        (format!("{CONFIG}name = 'sales'"), "no longer generated"),
    ] {
        project.write("venetian.toml", config);
        project
            .run("generate --fail-on rust-api")
            .expect(1, &[expected]);
    }
}

#[test]
fn without_a_record_nothing_is_called_compatible() {
    let project = generated(&sequence("Order", &[("id", "int")]));
    fs::remove_file(project.path("venetian.lock")).unwrap();
    project.write("schemas/m.xsd", schema("urn:t", &sequence("Order", &[])));
    project
        .run("generate --fail-on rust-api")
        .expect(2, &["cannot tell", "no record"]);
    assert_has(&project.read("out/mod.rs"), &["pub id: i32"]);
}

#[test]
fn a_damaged_lock_file_is_refused_at_the_place() {
    let project = generated(&sequence("Order", &[]));
    project.write(
        "venetian.lock",
        project.read("venetian.lock") + "<<<<<<< HEAD\n",
    );
    project
        .run("generate")
        .expect(2, &["not a valid lock file", "venetian.lock:"]);
}

#[test]
fn the_rust_command_and_the_builder_can_keep_a_lock_file() {
    let project = Project::new();
    let generate = || {
        project
            .run("rust schemas --out out --lock names.lock")
            .expect(0, &[]);
        let builder = venetian::Builder::new([project.path("schemas")]);
        let builder = builder
            .out_dir(project.path("built"))
            .lock(project.path("names.lock"));
        builder.write("m.rs").unwrap();
    };
    project.write("schemas/m.xsd", schema("urn:t", &sequence("dueDay", &[])));
    generate();
    project.write("schemas/a.xsd", schema("urn:t", &sequence("due-day", &[])));
    generate();
    for file in ["out/mod.rs", "built/m.rs"] {
        assert_has(&project.read(file), &["DueDayHyphen"]);
    }
}

//! Namespaces whose types come from another module. The binding tests compile such modules.

use super::*;

const TWO: &str = "[[rust]]\nout = 'out'\n\
    [[rust.module]]\nname = 'common'\nsources = 'common.xsd'\n\
    [[rust.module]]\nname = 'order'\nsources = 'order.xsd'\n";

/// A project whose module `order` imports the file `imported` and has these further keys.
fn project(imported: &str, keys: &str) -> Project {
    let project = Project::new();
    let party = |ty: &str| schema("urn:common", &sequence("Party", &[("name", ty)]));
    project.write("common.xsd", party("string"));
    project.write("other.xsd", party("token"));
    let import = format!(r#"<import namespace="urn:common" schemaLocation="{imported}"/>"#);
    let order = import + &sequence("Order", &[("buyer", "c:Party")]);
    project.write("order.xsd", schema("urn:order", &order));
    project.write("venetian.toml", format!("{TWO}{keys}"));
    project
}

const EXTERN: &str = "extern = { 'urn:common' = 'crate::common' }";

#[test]
fn the_namespace_is_generated_once() {
    let project = project("common.xsd", EXTERN);
    project.generate();
    let module = project.read("out/order/common.rs");
    assert_has(&module, &["pub use crate::common::*;"]);
    assert!(!module.contains("Party"), "{module}");
}

#[test]
fn a_mismatch_names_the_types_that_differ() {
    let project = project("other.xsd", EXTERN);
    project
        .run("generate")
        .expect(2, &["`crate::common` does not match", "`Party`"]);
    assert!(!project.path("out").exists());
}

#[test]
fn a_wrong_namespace_or_path_is_refused() {
    for (keys, expected) in [
        (
            "extern = { 'urn:comon' = 'crate::c' }",
            "imports no namespace `urn:comon`",
        ),
        (
            "extern = { 'urn:common' = 'a b' }",
            "`a b` is not the path of a module",
        ),
        (
            "extern = { 'urn:order' = 'crate::o' }",
            "its type `Order` uses `urn:common`",
        ),
    ] {
        project("common.xsd", keys)
            .run("generate")
            .expect(2, &[expected]);
    }
}

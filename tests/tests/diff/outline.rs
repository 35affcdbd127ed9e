//! Outlines: of every schema that the project ships, and of each construct.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use venetian::sdmx::Mapping;
use venetian::{Loader, Schema};

use super::{load, project, schema, xsd_in};

fn files(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let mut found: Vec<_> = entries
        .flat_map(|path| {
            if path.is_dir() {
                files(&path)
            } else {
                vec![path]
            }
        })
        .collect();
    found.sort();
    found
}

fn snapshot(path: &Path, outline: &str) {
    let schemas = project().join("schemas").canonicalize().unwrap();
    let parts = path
        .strip_prefix(schemas)
        .unwrap()
        .iter()
        .map(|part| part.to_str().unwrap());
    insta::with_settings!({ prepend_module_to_snapshot => false, omit_expression => true, snapshot_path => "outlines" }, {
        insta::assert_snapshot!(Vec::from_iter(parts).join("_"), outline);
    });
}

#[test]
fn every_shipped_schema_has_its_outline() {
    let all = files(&project().join("schemas").canonicalize().unwrap());
    let has = |path: &Path, text: &str| fs::read_to_string(path).unwrap().contains(text);
    let is_schema =
        |path: &&PathBuf| match path.extension().and_then(|extension| extension.to_str()) {
            Some("xsd") => !path.ends_with("xml.xsd"),
            Some("toml") => has(path, "[message."),
            _ => false,
        };
    // An SDMX set starts at its message module, and a file that another reads is part of that.
    let mut schemas = Vec::from_iter(all.iter().filter(is_schema));
    schemas.sort_by_key(|path| !path.ends_with("SDMXMessage.xsd"));
    let mut covered = BTreeSet::new();
    for path in schemas {
        if !covered.contains(path) {
            let schema = Schema::load([path]).unwrap();
            covered.extend(
                schema
                    .files()
                    .iter()
                    .map(|file| file.canonicalize().unwrap()),
            );
            snapshot(path, &schema.outline());
        }
    }
    assert!(covered.len() >= 15);
    for path in all
        .iter()
        .filter(|path| path.extension().is_some_and(|e| e == "xml") && has(path, "DataStructures>"))
    {
        let folder = tempfile::tempdir().unwrap();
        let out = folder.path().join("structure.xsd");
        let xsd = Mapping::new(project().join("schemas/sdmx/2.1"))
            .xsd([path], &out)
            .unwrap();
        fs::write(&out, &xsd.text).unwrap();
        let outline = Schema::load([out]).unwrap().outline();
        let mut sections = outline.split("\nnamespace ");
        snapshot(
            path,
            sections
                .find(|section| section.starts_with(&xsd.namespace))
                .unwrap(),
        );
    }
}

#[test]
fn every_construct_shows() {
    let schema = Schema::load([project().join("tests/fixtures/diff/constructs.xsd")]).unwrap();
    insta::assert_snapshot!(schema.outline());
}

#[test]
fn order_prefixes_and_formatting_do_not_show() {
    let code = |first, second| {
        format!(
            "<simpleType name='C'><restriction base='QName'><enumeration value='t:{first}'/><enumeration value='t:{second}'/></restriction></simpleType>"
        )
    };
    let element = |first, second| {
        format!(
            "<element name='r'><complexType><attribute name='{first}' type='t:C'/><attribute name='{second}' type='t:C'/></complexType></element>"
        )
    };
    let one = schema(&(code("a", "b") + &element("x", "y")));
    let respelt = |body: String| {
        xsd_in("urn:test", &body)
            .replace("'t:", "'other:")
            .replace("xmlns:t", "xmlns:other")
            .replace("><", ">\r\n<!-- -->\t<")
    };
    let parts = [
        ("z.xsd", respelt(element("y", "x"))),
        ("a.xsd", respelt(code("b", "a"))),
    ];
    assert_eq!(
        Loader::new().load_texts(parts).unwrap().outline(),
        one.outline()
    );
}

#[test]
fn a_value_stays_on_its_line() {
    let text = xsd_in(
        "urn:test",
        "<element name='r' type='string' default='a&#10;element b&#x202e;'/>",
    );
    let outline = load(&text).unwrap().outline();
    assert_eq!(
        outline,
        "namespace urn:test\n\nelement r: xs:string, default \"a\\nelement b\\u{202e}\"\n"
    );
}

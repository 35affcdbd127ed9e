//! The order in which OASIS catalogs are consulted.

use venetian::{Loader, Schema};

use crate::sources::{folder, imported, importing};
use crate::{errors, messages};

const LOCATION: &str = "https://example.org/a b/b.xsd";

fn catalog(entries: &str) -> String {
    format!("<catalog xmlns='urn:oasis:names:tc:entity:xmlns:xml:catalog'>{entries}</catalog>")
}

/// The folder from which the import is taken, and the warnings.
fn resolve(entries: &str) -> (Option<String>, Vec<String>) {
    let listing = catalog(&format!("<uri name='{LOCATION}' uri='b.xsd'/>"));
    let folder = folder(&[
        ("a.xsd", importing(&format!("schemaLocation='{LOCATION}'"))),
        ("catalog.xml", catalog(entries)),
        ("one/b.xsd", imported()),
        ("one/c.xml", listing.clone()),
        ("two/b.xsd", imported()),
        ("two/c.xml", listing),
        ("empty.xml", catalog("")),
        ("junk.xml", "<catalog".into()),
    ]);
    let loader = Loader::new().catalog(folder.path().join("catalog.xml"));
    let Ok(schema) = loader.load([folder.path().join("a.xsd")]) else {
        return (None, Vec::new());
    };
    let file = schema.files().iter().find(|file| file.ends_with("b.xsd"));
    let place = file.and_then(|file| file.parent()?.file_name()?.to_str());
    let warnings = schema.warnings().iter().map(|it| it.message().to_owned());
    (place.map(String::from), warnings.collect())
}

fn delegate(start: &str, catalog: &str) -> String {
    format!("<delegateURI uriStartString='{start}' catalog='{catalog}'/>")
}

#[test]
fn the_longest_matching_delegate_comes_first_and_ends_the_search() {
    let next = "<nextCatalog catalog='two/c.xml'/>".to_owned();
    let one = delegate("https://example.org/", "one/c.xml");
    for (entries, place) in [
        (delegate("urn:other", "two/c.xml") + &one, Some("one")),
        (delegate("https:", "two/c.xml") + &one, Some("one")),
        (next.clone() + &one, Some("one")),
        (delegate("urn:other", "one/c.xml") + &next, Some("two")),
        (delegate("https:", "empty.xml") + &next, None),
    ] {
        assert_eq!(resolve(&entries).0.as_deref(), place, "{entries}");
    }
}

#[test]
fn bases_and_escapes_are_those_of_uris() {
    let uri = format!("<uri name='{LOCATION}' uri='b.xsd'/>");
    for entries in [
        format!("<group xml:base='one/x/'><group xml:base='..'>{uri}</group></group>"),
        format!("<group xml:base='one/file.xml'>{uri}</group>"),
        format!(
            "<x xmlns='urn:x'>{}</x>",
            catalog("<nextCatalog catalog='two/c.xml'/>")
        ) + "<nextCatalog catalog='one/c.xml'/>",
        "<rewriteURI xml:base='one/x/' uriStartString='https://example.org/a%20b/' \
         rewritePrefix='..'/>"
            .into(),
    ] {
        assert_eq!(resolve(&entries), (Some("one".into()), vec![]), "{entries}");
    }
}

#[test]
fn a_further_catalog_that_is_broken_is_passed_over() {
    let (place, warnings) =
        resolve("<nextCatalog catalog='junk.xml'/><nextCatalog catalog='one/c.xml'/>");
    assert_eq!(place.as_deref(), Some("one"));
    assert!(warnings[0].starts_with("the catalog `junk.xml` is passed over"));
}

#[test]
fn each_way_out_of_a_missing_import_works() {
    let folder = folder(&[
        ("a.xsd", importing("schemaLocation='b.xsd'")),
        ("vendor/b.xsd", imported()),
    ]);
    let (main, vendor) = (folder.path().join("a.xsd"), folder.path().join("vendor"));
    let error = &errors(Schema::load([&main]))[0];
    let help = error.help().unwrap();
    assert!(help.starts_with("name the file, or the folder"), "{help}");
    assert!(help.contains("--map b.xsd=DIR"), "{help}");
    assert_eq!(messages(Schema::load([&main, &vendor])), [""; 0]);
    let mapped = Loader::new().map_prefix("b.xsd", vendor);
    assert_eq!(messages(mapped.load([&main])), [""; 0]);
}

//! Folders, zips, locations, catalogs and encodings.

use std::fs::{self, File};
use std::io::Write;
use std::path::Path;

use tempfile::TempDir;
use venetian::{Error, Loader, Schema, SchemaLimits};
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::{accepts, errors, messages, schema, schema_for};

pub fn folder(files: &[(&str, impl AsRef<[u8]>)]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }
    folder
}

fn write_zip(path: &Path, files: &[(&str, String)]) {
    let mut zip = ZipWriter::new(File::create(path).unwrap());
    for (name, text) in files {
        zip.start_file(*name, SimpleFileOptions::default()).unwrap();
        zip.write_all(text.as_bytes()).unwrap();
    }
    zip.finish().unwrap();
}

fn roots(schema: &Schema) -> Vec<String> {
    schema.roots().map(ToString::to_string).collect()
}

pub fn importing(location: &str) -> String {
    schema(&format!(
        "<xs:import namespace='urn:b' {location}/><xs:element name='r' xmlns:b='urn:b' type='b:T'/>"
    ))
}

pub fn imported() -> String {
    schema_for(
        "urn:b",
        "<xs:simpleType name='T'><xs:restriction base='xs:int'/></xs:simpleType>",
    )
}

#[test]
fn a_folder_or_zip_loads_each_schema_once_and_nothing_else() {
    let files = [
        ("main/a.xsd", importing("schemaLocation='../lib/b.XSD'")),
        ("lib/b.XSD", imported()),
        ("copy/b.xsd", imported().replace('\n', "\r\n")),
        ("venetian.toml", "not a model".into()),
        ("catalog.xml", "<catalog/>".into()),
        ("unrelated.rules.toml", "not a model".into()),
        ("__MACOSX/main/a.xsd", "litter".into()),
        ("main/._a.xsd", "litter".into()),
    ];
    let (plain, packed) = (folder(&files), tempfile::tempdir().unwrap());
    let schema = Schema::load([plain.path(), &plain.path().join("lib/../main/a.xsd")]).unwrap();
    assert_eq!(roots(&schema), ["{urn:a}r"]);
    assert_eq!(schema.files().len(), 3);

    let zip = packed.path().join("all.zip");
    write_zip(&zip, &files);
    let schema = Schema::load([&zip]).unwrap();
    assert_eq!(roots(&schema), ["{urn:a}r"]);
    assert_eq!(schema.files(), [zip]);
}

#[test]
fn an_error_in_a_zip_names_the_member() {
    let folder = tempfile::tempdir().unwrap();
    let zip = folder.path().join("all.zip");
    write_zip(&zip, &[("in/a.xsd", schema("<xs:element/>"))]);
    assert_eq!(
        errors(Schema::load([&zip]))[0].path(),
        Some(&*zip.join("in/a.xsd"))
    );
}

#[test]
fn nothing_to_load_is_an_error() {
    let folder = folder(&[("notes.txt", ""), ("sub.d/empty", "")]);
    assert!(
        matches!(Schema::load([folder.path()]), Err(Error::Usage(message)) if message.contains("holds no .xsd"))
    );
    assert!(matches!(
        Schema::load([folder.path().join("gone.xsd")]),
        Err(Error::Io { .. })
    ));
    assert_eq!(
        messages(Schema::load([folder.path().join("sub.d/empty")])),
        ["the file is empty"]
    );
}

#[test]
fn locations_are_found_however_they_are_written() {
    let folder = folder(&[("é x/b.xsd", imported()), ("100%20/b.xsd", imported())]);
    let url = format!(
        "file:///{}/%C3%A9%20x/b.xsd",
        folder.path().display().to_string().trim_start_matches('/')
    );
    for location in [
        "é x/b.xsd",
        "%C3%A9%20x/b.xsd",
        r".\é x\b.xsd",
        "no/../é x/b.xsd#top",
        "100%20/b.xsd",
        "É X/B.xsd",
        "e\u{301} x/b.xsd",
        &url,
    ] {
        let path = folder.path().join("a.xsd");
        fs::write(&path, importing(&format!("schemaLocation=' {location} '"))).unwrap();
        assert_eq!(messages(Schema::load([path])), [""; 0], "{location}");
    }
}

#[test]
fn another_spelling_is_taken_only_if_it_is_the_only_one() {
    let mut files = vec![
        ("a.xsd", importing("schemaLocation='lib/b.xsd'")),
        ("Lib/B.xsd", imported()),
    ];
    let folder = tempfile::tempdir().unwrap();
    let zip = folder.path().join("all.zip");
    let load = |files: &[(&str, String)]| {
        write_zip(&zip, files);
        messages(Schema::load([zip.join("a.xsd")]))
    };
    assert_eq!(load(&files), [""; 0]);
    assert!(
        Loader::new()
            .load_texts(files.clone())
            .unwrap()
            .warnings()
            .is_empty()
    );
    files.push(("LIB/B.xsd", imported()));
    assert_eq!(load(&files), ["cannot find the schema `lib/b.xsd`"]);
}

#[test]
fn the_members_of_a_zip_count_together() {
    let folder = tempfile::tempdir().unwrap();
    let zip = folder.path().join("all.zip");
    let text = schema(&" ".repeat(600));
    write_zip(
        &zip,
        &[
            ("a.xsd", text.clone()),
            ("b.xsd", text),
            ("notes.txt", " ".repeat(5000)),
        ],
    );
    let load = |file_size| {
        let mut limits = SchemaLimits::default();
        limits.file_size = file_size;
        messages(Loader::new().limits(limits).load([&zip]))
    };
    assert_eq!(load(2000), [""; 0]);
    assert_eq!(
        load(1000),
        ["what is unpacked from the zip is larger than the limit of 1000 bytes"]
    );
}

#[test]
fn one_edition_of_the_xml_namespace_is_used() {
    let xml = |body: &str| {
        format!(
            "<xs:schema xmlns:xs='http://www.w3.org/2001/XMLSchema' \
             targetNamespace='http://www.w3.org/XML/1998/namespace'>{body}</xs:schema>"
        )
    };
    let lang = "<xs:attribute name='lang' type='xs:language'/>";
    let include = "<xs:include schemaLocation='empty.xsd'/>";
    let user = "<xs:element name='r'><xs:complexType><xs:attribute ref='xml:lang'/></xs:complexType></xs:element>";
    let loaded = Loader::new().load_texts([
        ("empty.xsd", xml("")),
        ("first.xsd", xml(lang)),
        ("second.xsd", xml(&[include, include, lang].concat())),
        ("a.xsd", schema(user)),
    ]);
    assert!(accepts(
        &loaded.unwrap(),
        "<r xmlns='urn:a' xml:lang='de'/>"
    ));
}

#[test]
fn an_error_page_is_named_as_such() {
    for page in [
        "<!DOCTYPE html><title>404</title>",
        "<!-- cached -->\n<HTML\nlang=en><br>",
        "<head></head><body></body>",
    ] {
        let found = messages(Loader::new().load_texts([("a.xsd", page)]));
        assert_eq!(found, ["the file is an HTML page, not XML"]);
    }
}

#[test]
fn remote_locations_are_mapped() {
    let catalog = |entries: &str| {
        format!("<catalog xmlns='urn:oasis:names:tc:entity:xmlns:xml:catalog'>{entries}</catalog>")
    };
    let folder = folder(&[
        (
            "a.xsd",
            importing("schemaLocation='https://example.org/v1/b.xsd'"),
        ),
        ("vendor/v1/b.xsd", imported()),
        ("wrong/v1/b.xsd", "wrong".into()),
        (
            "vendor/next.xml",
            catalog("<nextCatalog catalog='../catalog.xml'/><uri name='urn:b' uri='v1/b.xsd'/>"),
        ),
    ]);
    let path = |name| folder.path().join(name);
    let load = |loader: Loader| messages(loader.load([path("a.xsd")]));
    assert_eq!(
        load(Loader::new()),
        ["cannot find the schema `https://example.org/v1/b.xsd`"]
    );
    for prefix in ["https://example.org/", "https://example.org"] {
        assert_eq!(
            load(Loader::new().map_prefix(prefix, path("vendor"))),
            [""; 0]
        );
    }
    let with_catalog = |entries| {
        fs::write(path("catalog.xml"), catalog(entries)).unwrap();
        load(Loader::new().catalog(path("catalog.xml")))
    };
    for entries in [
        "<uri name='https://example.org/v1/b.xsd' uri='vendor/v1/b.xsd'/>",
        "<group xml:base='vendor/'><system xml:base='v1/' systemId='https://example.org/v1/b.xsd' uri='b.xsd'/></group>",
        "<rewriteSystem systemIdStartString='https://example.org/' rewritePrefix='vendor/'/>",
        "<rewriteURI uriStartString='https://example.org/' rewritePrefix='wrong/'/>
         <rewriteURI uriStartString='https://example.org/v1/' rewritePrefix='vendor/v1/'/>",
        "<nextCatalog catalog='vendor/next.xml'/>",
    ] {
        assert_eq!(with_catalog(entries), [""; 0], "{entries}");
    }
    assert_eq!(
        with_catalog("<rewriteUri/>"),
        ["unknown catalog entry `rewriteUri`"]
    );
}

#[test]
fn encodings_do_not_matter() {
    let text = schema("<xs:element name='r' type='xs:string' fixed='é'/>");
    let latin = format!("<?xml version='1.0' encoding='ISO-8859-1'?>{text}");
    let marked = format!("\u{feff}{text}");
    let files = [
        ("bom.xsd", marked.clone().into_bytes()),
        (
            "utf16.xsd",
            marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        ),
        ("latin.xsd", latin.chars().map(|c| c as u8).collect()),
        ("undeclared.xsd", text.chars().map(|c| c as u8).collect()),
    ];
    let folder = folder(&files);
    for (name, _) in &files[..3] {
        let schema = Schema::load([folder.path().join(name)]).unwrap();
        assert!(accepts(&schema, "<r xmlns='urn:a'>é</r>"), "{name}");
    }
    let error = &errors(Schema::load([folder.path().join("undeclared.xsd")]))[0];
    assert!(error.message().contains("UTF-8"), "{error}");
    assert_eq!(error.position().unwrap().line, 2);

    let illegal = format!("\u{feff}{}", schema("\r\né\u{1}"));
    let path = folder.path().join("illegal.xsd");
    fs::write(
        &path,
        Vec::from_iter(illegal.encode_utf16().flat_map(u16::to_le_bytes)),
    )
    .unwrap();
    let at = errors(Schema::load([path]))[0].position().unwrap();
    assert_eq!((at.line, at.column), (3, 2));
}

#[test]
fn rules_beside_a_schema_are_read() {
    let folder = folder(&[
        ("a-1.0.xsd", schema("")),
        ("a-1.0.rules.toml", "\u{feff}# none".into()),
        ("more.toml", String::new()),
    ]);
    let path = |name| folder.path().join(name);
    let result = Loader::new()
        .rules(path("more.toml"))
        .load([path("a-1.0.xsd")]);
    assert_eq!(
        result.unwrap().files(),
        ["a-1.0.xsd", "a-1.0.rules.toml", "more.toml"].map(path)
    );
}

/// The exit status and output of validating a document against the folder `schemas`.
pub fn validate(folder: &TempDir, document: &str) -> (i32, String) {
    fs::write(folder.path().join("document.xml"), document).unwrap();
    let run = crate::common::run(folder, ["validate", "--schema", "schemas", "document.xml"]);
    (run.code, run.out + &run.err)
}

#[test]
fn a_root_picks_its_schema_from_a_folder() {
    let version = |ty| schema_for("urn:v", &format!("<xs:element name='r' type='{ty}'/>"));
    let folder = folder(&[
        ("schemas/a-part.xsd", schema("<xs:element name='p' type='InTop'/>")),
        ("schemas/a-top.xsd", schema(
            "<xs:include schemaLocation='a-part.xsd'/><xs:import namespace='urn:b'/>
             <xs:simpleType name='InTop'><xs:restriction xmlns:b='urn:b' base='b:T'/></xs:simpleType>",
        )),
        ("schemas/b.xsd", imported()),
        ("schemas/copy/b.xsd", imported()),
        ("schemas/illegal.xsd", schema_for("urn:illegal", "<xs:element/>")),
        ("schemas/v1.xsd", version("xs:int")),
        ("schemas/v2.xsd", version("xs:long")),
    ]);
    assert_eq!(validate(&folder, "<p xmlns='urn:a'>1</p>").0, 0);
    assert_eq!(validate(&folder, "<p xmlns='urn:a'>x</p>").0, 1);
    assert_eq!(validate(&folder, "<p xmlns='urn:none'/>").0, 1);
    let (status, output) = validate(&folder, "<r xmlns='urn:v'>1</r>");
    assert!(
        status == 2 && output.contains("v1.xsd") && output.contains("v2.xsd"),
        "{output}"
    );
}

#[test]
fn a_pick_starts_at_the_file_that_leads_into_a_cycle() {
    let include = |name| format!("<xs:include schemaLocation='{name}.xsd'/>");
    let ty = "<xs:simpleType name='T'><xs:restriction base='xs:int'/></xs:simpleType>";
    let folder = folder(&[
        (
            "schemas/a.xsd",
            schema(&(include("b") + "<xs:element name='r' type='T'/>")),
        ),
        ("schemas/b.xsd", schema(&include("a"))),
        ("schemas/c.xsd", schema(&(include("B") + ty))),
    ]);
    assert_eq!(validate(&folder, "<r xmlns='urn:a'>1</r>").0, 0);
    assert_eq!(validate(&folder, "<r xmlns='urn:a'>x</r>").0, 1);
}

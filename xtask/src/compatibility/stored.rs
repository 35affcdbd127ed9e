//! JSON that the released bindings wrote opens whole in today's.

use std::fs;
use std::path::Path;

use anyhow::{Result, ensure};
use venetian::Schema;

use super::user::User;

/// How many samples each root gets.
const SEEDS: u64 = 12;

/// With `write`, stores each XML file of the folder as JSON, through each module that reads it.
/// With `open`, the JSON must give the value that the XML gives, and be written as it was.
const PROGRAM: &str = r#"
use std::{fs, path::Path};

macro_rules! each {
    ($action:expr, $xml:expr, $($root:ty),*) => {{
        let mut readers = 0;
        $(
            let stored = $xml.with_extension(stringify!($root).replace(':', "-") + ".json");
            let value = <$root>::from_xml(&fs::read_to_string($xml).unwrap());
            if $action == "write" {
                if let Ok(value) = value {
                    fs::write(&stored, serde_json::to_string(&value).unwrap()).unwrap();
                }
            } else if let Ok(json) = fs::read_to_string(&stored) {
                let opened: $root = serde_json::from_str(&json).expect(&format!("{stored:?}"));
                assert!(opened.to_xml().is_ok(), "{stored:?} is no longer valid");
                let [again, before] = [&serde_json::to_string(&opened).unwrap(), &json]
                    .map(|json| json.parse::<serde_json::Value>().unwrap());
                assert!(again == before, "{stored:?} is written differently");
                assert!(opened == value.unwrap(), "{stored:?} opens as another value");
            }
            readers += usize::from(stored.exists());
        )*
        assert!(readers > 0, "no module reads {:?}", $xml);
    }};
}

fn check(action: &str, xml: &Path) {
    use {venetian_gleif::*, venetian_sdmx::*};
    each!(
        action, xml, venetian_iso20022::Message, lei_1_0::AnyDocument, lei_3_1::AnyDocument,
        rr_1_1::AnyDocument, rr_2_1::AnyDocument, v1_0::AnyDocument, v2_1::AnyDocument,
        rainfall::AnyDocument
    );
}

fn main() {
    let [_, action, folder] = &std::env::args().collect::<Vec<_>>()[..] else { panic!() };
    let paths: Vec<_> = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    for xml in paths.iter().filter(|path| path.extension().is_some_and(|it| it == "xml")) {
        check(action, xml);
    }
}
"#;

/// Gives what was checked, and how it went.
pub fn check(released: &Path, old: &User, new: &User) -> Result<(String, Result<()>)> {
    let folder = super::scratch().join("stored");
    if folder.exists() {
        fs::remove_dir_all(&folder)?;
    }
    fs::create_dir_all(&folder)?;
    let documents = documents(released)?;
    for (number, xml) in documents.iter().enumerate() {
        fs::write(folder.join(format!("{number}.xml")), xml)?;
    }
    old.run(PROGRAM, &["write".as_ref(), &folder])?;
    let check = format!(
        "the JSON that it wrote of {} documents opens whole",
        documents.len()
    );
    Ok((check, new.run(PROGRAM, &["open".as_ref(), &folder])))
}

/// Samples of every root of the released schemas, and the released example of SDMX data.
fn documents(released: &Path) -> Result<Vec<String>> {
    let schemas = released.join("schemas");
    let mut documents = vec![fs::read_to_string(
        schemas.join("sdmx/example/rainfall-data.xml"),
    )?];
    for source in [
        "gleif/lei-1.0.xsd",
        "gleif/lei-3.1.xsd",
        "gleif/rr-1.1.xsd",
        "gleif/rr-2.1.xsd",
        "iso20022",
        "sdmx/1.0/SDMXMessage.xsd",
        "sdmx/2.1/SDMXMessage.xsd",
    ] {
        let schema = Schema::load([schemas.join(source)])?;
        let before = documents.len();
        for root in schema.roots() {
            // An SDMX root whose content is abstract has no document.
            documents.extend((0..SEEDS).filter_map(|seed| schema.sample(root, seed).ok()));
        }
        ensure!(documents.len() > before, "{source} gives no sample");
    }
    Ok(documents)
}

//! SDMX: structure-specific schemas, and data messages.

mod command;
#[path = "../common/mod.rs"]
mod common;
mod data;
mod key_family;
mod messages;
mod metadata;
mod reading;
mod representation;

use std::fs;
use std::path::{Path, PathBuf};

use venetian::sdmx::{Mapping, Xsd};
use venetian::{Error, Schema};

const XSI: &str = "http://www.w3.org/2001/XMLSchema-instance";
const V2_1: &str = "http://www.sdmx.org/resources/sdmxml/schemas/v2_1";

fn schemas(folder: &str) -> PathBuf {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap();
    root.join("schemas/sdmx").join(folder)
}

/// Structure messages that a test can change before it derives a schema from them.
#[derive(Clone)]
struct Input {
    version: &'static str,
    texts: Vec<String>,
    mapping: Mapping,
}

impl Input {
    fn new(version: &'static str, fixtures: &[&str]) -> Self {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("fixtures/sdmx");
        let read = |name| fs::read_to_string(folder.join(name)).unwrap();
        Self {
            version,
            texts: fixtures.iter().map(read).collect(),
            mapping: Mapping::new(schemas(version)),
        }
    }

    fn traffic() -> Self {
        Self::new("2.1", &["traffic.xml", "schemes.xml"])
    }

    fn quality() -> Self {
        Self::new("2.1", &["quality.xml", "schemes.xml"])
    }

    fn key_family() -> Self {
        Self::new("1.0", &["key-family.xml"])
    }

    fn with(mut self, change: impl FnOnce(Mapping) -> Mapping) -> Self {
        self.mapping = change(self.mapping);
        self
    }

    fn variant(self, variant: &str) -> Self {
        self.with(|mapping| mapping.variant(variant.into()))
    }

    #[track_caller]
    fn replace(mut self, old: &str, new: &str) -> Self {
        assert!(self.texts.iter().any(|text| text.contains(old)), "no {old}");
        self.texts
            .iter_mut()
            .for_each(|text| *text = text.replace(old, new));
        self
    }

    /// Removes the elements that start with `start`, which must not nest.
    #[track_caller]
    fn remove(mut self, start: &str) -> Self {
        assert!(
            self.texts.iter().any(|text| text.contains(start)),
            "no {start}"
        );
        for text in &mut self.texts {
            while let Some(at) = text.find(start) {
                let document = roxmltree::Document::parse(text).unwrap();
                let found = document.descendants().find(|node| node.range().start == at);
                text.replace_range(found.unwrap().range(), "");
            }
        }
        self
    }

    fn derive_to(&self, out: &Path) -> Result<Xsd, Error> {
        let folder = tempfile::tempdir().unwrap();
        let paths = self.texts.iter().enumerate().map(|(index, text)| {
            let path = folder.path().join(format!("{index}.xml"));
            fs::write(&path, text).unwrap();
            path
        });
        self.mapping.xsd(paths, out)
    }

    /// The schema as it would be beside the standard's.
    fn derive(&self) -> Result<Xsd, Error> {
        self.derive_to(&schemas(self.version).join("derived.xsd"))
    }

    /// The text of a schema that comes without warnings.
    #[track_caller]
    fn text(&self) -> String {
        assert_eq!(self.warnings(), [""; 0]);
        self.derive().unwrap().text
    }

    #[track_caller]
    fn warnings(&self) -> Vec<String> {
        let warnings = self.derive().unwrap().warnings;
        assert!(warnings.iter().all(|warning| warning.position().is_some()));
        warnings
            .iter()
            .map(|warning| warning.message().to_owned())
            .collect()
    }

    /// The message and help of the error, after `file:line: ` if it has a place.
    #[track_caller]
    fn error(&self) -> String {
        let error = match self.derive().unwrap_err() {
            Error::Invalid(mut errors) => errors.remove(0),
            other => return other.to_string(),
        };
        let place = error.path().zip(error.position()).map(|(path, position)| {
            format!(
                "{}:{}: ",
                path.file_name().unwrap().display(),
                position.line
            )
        });
        let help = error.help().map(|help| format!(" ({help})"));
        format!(
            "{}{}{}",
            place.unwrap_or_default(),
            error.message(),
            help.unwrap_or_default()
        )
    }

    /// The loaded schema, whose namespace is `urn:t`.
    #[track_caller]
    fn schema(&self) -> Schema {
        let folder = tempfile::tempdir().unwrap();
        let out = folder.path().join("derived.xsd");
        let input = self.clone().with(|mapping| mapping.namespace("urn:t"));
        fs::write(&out, input.derive_to(&out).unwrap().text).unwrap();
        Schema::load([out]).unwrap_or_else(|error| panic!("{error}"))
    }
}

/// A 2.1 message of this root with one structure-specific set.
fn message(root: &str, structure: &str, set: &str) -> String {
    format!(
        r#"<m:{root} xmlns:m="{V2_1}/message" xmlns:c="{V2_1}/common" xmlns:xsi="{XSI}" xmlns:t="urn:t"
            xmlns:d="{V2_1}/data/structurespecific" xmlns:md="{V2_1}/metadata/structurespecific">
        <m:Header><m:ID>T</m:ID><m:Test/><m:Prepared>2025-01-01</m:Prepared><m:Sender id="T"/>
        <m:Structure structureID="S" namespace="urn:t" {structure}><c:Structure><URN>urn:s</URN></c:Structure></m:Structure>
        </m:Header>{set}</m:{root}>"#
    )
}

fn data_message(attributes: &str, content: &str) -> String {
    let set = format!(
        r#"<m:DataSet xsi:type="t:DataSetType" d:structureRef="S" d:dataScope="DataStructure" {attributes}>{content}</m:DataSet>"#
    );
    message(
        "StructureSpecificData",
        r#"dimensionAtObservation="TIME_PERIOD""#,
        &set,
    )
}

fn accepts(schema: &Schema, document: &str) -> bool {
    roxmltree::Document::parse(document).unwrap();
    schema.validate(document.as_bytes()).unwrap().is_valid()
}

/// Asserts that the document is valid, and that it is not after any one of the replacements.
#[track_caller]
fn check(schema: &Schema, document: &str, faults: &[(&str, &str)]) {
    let report = schema.validate(document.as_bytes()).unwrap();
    assert!(report.is_valid(), "{report}");
    for (old, new) in faults {
        assert!(document.contains(old), "no {old}");
        assert!(
            !accepts(schema, &document.replace(old, new)),
            "accepted {new:?} for {old:?}"
        );
    }
}

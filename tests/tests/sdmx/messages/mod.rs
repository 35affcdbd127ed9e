//! Data messages: their rows, their findings and their conversion.

mod apply;
mod checks;
mod command;
mod concepts;
mod constraints;
mod convert;
mod extensions;
mod periods;
mod versions;

use std::fs;

use venetian::sdmx::{Format, Reading, Structures};
use venetian::{Error, Severity};

use crate::{Input, V2_1, XSI, schemas};

const HEADER: &str = r#"<m:ID>T</m:ID><m:Test>true</m:Test><m:Prepared>2025-01-01</m:Prepared><m:Sender id="PORT"/>"#;

impl Input {
    /// Rainfall by `FREQ` and `STATION`, with an attribute on each level but groups.
    fn rainfall() -> Self {
        Self {
            texts: vec![fs::read_to_string(schemas("example/rainfall.xml")).unwrap()],
            ..Self::traffic()
        }
    }

    fn load(&self, reading: Reading) -> Result<Structures, Error> {
        let folder = tempfile::tempdir().unwrap();
        let paths = self.texts.iter().enumerate().map(|(index, text)| {
            let path = folder.path().join(format!("{index}.xml"));
            fs::write(&path, text).unwrap();
            path
        });
        reading.load(paths)
    }

    fn strict(&self) -> Structures {
        self.load(Reading::new()).unwrap()
    }

    fn tolerant(&self) -> Structures {
        self.load(Reading::new().tolerant(true)).unwrap()
    }
}

/// A structure-specific 2.1 message. `set` goes into the data set's tag.
fn specific(structure: &str, at_observation: &str, set: &str, content: &str) -> String {
    let (agency, id) = structure.split_once(':').unwrap();
    let namespace = format!(
        "urn:sdmx:org.sdmx.infomodel.datastructure.DataStructure={structure}(1.0):ObsLevelDim:{at_observation}"
    );
    format!(
        r#"<m:StructureSpecificData xmlns:m="{V2_1}/message" xmlns:c="{V2_1}/common" xmlns:xsi="{XSI}"
        xmlns:ss="{V2_1}/data/structurespecific" xmlns:d="{namespace}"><m:Header>{HEADER}
        <m:Structure structureID="S" namespace="{namespace}" dimensionAtObservation="{at_observation}">
        <c:Structure><Ref agencyID="{agency}" id="{id}" version="1.0"/></c:Structure></m:Structure></m:Header>
        <m:DataSet xsi:type="d:DataSetType" ss:structureRef="S" ss:dataScope="DataStructure" {set}>{content}</m:DataSet>
        </m:StructureSpecificData>"#
    )
}

fn rain(set: &str, content: &str) -> String {
    specific("EXAMPLE:RAINFALL", "TIME_PERIOD", set, content)
}

/// A rainfall series of the ridge station.
fn ridge(attributes: &str, content: &str) -> String {
    format!(r#"<Series FREQ="A" STATION="RIDGE" {attributes}>{content}</Series>"#)
}

/// A message of SDMX 1.0 for the key family among the fixtures.
fn old(root: &str, action: &str, content: &str) -> String {
    let stem = "http://www.SDMX.org/resources/SDMXML/schemas/v1_0";
    format!(
        r#"<m:{root} xmlns:m="{stem}/message" xmlns:g="{stem}/generic" xmlns="urn:traffic"><m:Header>{HEADER}
        <m:KeyFamilyRef>TRAFFIC</m:KeyFamilyRef><m:DataSetAction>{action}</m:DataSetAction></m:Header>{content}</m:{root}>"#
    )
}

#[track_caller]
fn edit(text: &str, old: &str, new: &str) -> String {
    assert!(text.contains(old), "no {old}");
    text.replace(old, new)
}

/// Each finding as `severity code: message`.
fn findings(structures: &Structures, data: &str) -> Vec<String> {
    let report = structures.validate(data.as_bytes()).unwrap();
    let all = report.violations().iter();
    all.map(|it| format!("{} {}: {}", it.severity, it.code, it.message))
        .collect()
}

#[track_caller]
fn assert_finds(structures: &Structures, data: &str, expected: &[&str]) {
    let found = findings(structures, data);
    let fits = found.len() == expected.len()
        && found
            .iter()
            .zip(expected)
            .all(|(it, start)| it.starts_with(start));
    assert!(fits, "found {found:#?}, expected {expected:#?}");
}

/// The output and the warnings of a conversion that succeeds.
#[track_caller]
fn convert(
    structures: &Structures,
    messages: &[&str],
    format: Format,
    apply: bool,
) -> (String, Vec<String>) {
    let mut conversion = structures.convert(format).apply(apply);
    for message in messages {
        let report = conversion.add(message.as_bytes()).unwrap();
        assert!(
            report
                .violations()
                .iter()
                .all(|it| it.severity == Severity::Warning),
            "{report}\n{message}"
        );
    }
    let mut out = Vec::new();
    let warnings = conversion.write(&mut out).unwrap();
    (
        String::from_utf8(out).unwrap(),
        warnings.iter().map(|it| it.message().to_owned()).collect(),
    )
}

/// The rows of some CSV, from the action on.
fn cells(csv: &str) -> Vec<String> {
    let rows = csv.split_terminator("\r\n").skip(1);
    rows.map(|row| row.splitn(3, ',').nth(2).unwrap().to_owned())
        .collect()
}

/// The table of a message. The library's rows and both XML forms must agree with it.
#[track_caller]
fn table(structures: &Structures, data: &str) -> Vec<String> {
    let csv = convert(structures, &[data], Format::Csv, false).0;
    for format in [Format::Generic, Format::StructureSpecific] {
        let xml = convert(structures, &[data], format, false).0;
        assert_eq!(
            convert(structures, &[&xml], Format::Csv, false).0,
            csv,
            "{xml}"
        );
    }
    let rows = structures.rows(data.as_bytes()).map(|row| {
        let row = row.unwrap();
        let values = row
            .structure()
            .components()
            .iter()
            .map(|it| row.get(it.id()).unwrap_or_default());
        format!(
            "{},{}",
            &row.action().as_str()[..1],
            values.collect::<Vec<_>>().join(",")
        )
    });
    assert_eq!(rows.collect::<Vec<_>>(), cells(&csv));
    cells(&csv)
}

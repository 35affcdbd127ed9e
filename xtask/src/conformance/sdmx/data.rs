//! Every pair of structure and data: the view, the verdict, and conversion.
//!
//! The observations are counted and their values read with roxmltree, which shares no code with
//! the reader under test.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};
use venetian::sdmx::{Format, Mapping, Reading, Structures};

use super::super::fidelity::{parse, text_of};
use super::super::xmllint;
use super::{Table, read_tsv};

/// Pairs that `mappings.tsv` does not list: structure files, and data.
const MORE_PAIRS: [(&str, &str); 4] = [
    (
        "providers/ECB/v2.0/ecb_exr1.xml",
        "providers/ECB/v2.0/usd.xml",
    ),
    (
        "3.1/samples/pysdmx/ECB_EXR_metadata.xml",
        "3.1/samples/pysdmx/ECB_EXR_data.xml",
    ),
    (
        "3.1/samples/reserialised/Data_Structure_Definition/ECB_EXR.xml",
        "3.1/samples/reserialised/Data-Simple_Data_Attributes/ECB_EXR.xml",
    ),
    (
        "3.1/samples/reserialised/Data-Complex_Data_Attributes/ECB_EXR_CA_DSD.xml",
        "3.1/samples/reserialised/Data-Complex_Data_Attributes/ECB_EXR_CA.xml",
    ),
];

/// The data whose attributes have several values or languages.
const UNFIT: &str = "Data-Complex_Data_Attributes";

/// The data that strict reading must refuse, by a part of its path, with words of its first error.
/// Each fault was looked up in the files, by a model.
const FAULTS: [(&str, &str); 15] = [
    ("reserialised/Data-Simple", "has no xsi:type"),
    ("ECB/v2.0/usd.xml", "found \"USD\""),
    (
        "ecb_exr_rg/",
        "the data is for the data structure `ECB:ECB_EXR_RG(1.0)`",
    ),
    ("generic/ecb_exr_sg_xs.xml", "no dimension \"CURRENY\""),
    (
        "ABS/DSID1230813-GenericData.xml",
        "no component \"TIME_FORMAT\"",
    ),
    ("BIS/gen_ser.xml", "invalid value of `OBS_VALUE`"),
    ("BIS/str_", "`action` lacks the namespace"),
    (
        "ECB/registry/DataXML.xml",
        "no component \"CONF_STATUS_OBS\"",
    ),
    (
        "ECB/registry/DataXMLDataOnly.xml",
        "announces series along `TIME_PERIOD`",
    ),
    (
        "ECB/registry/dataIdentification.xml",
        "found ProvisionAgreement",
    ),
    ("ESTAT/estat_data.xml", "data set in the wrong namespace"),
    ("tps00001.sdmx.xml", "found \"bp\""),
    ("tps00001.sdmx.generic.xml", "found \"bp\""),
    ("FRB/G19_data.xml", "comes twice"),
    ("WB/WB.sp.pop.totl.xml", "found \"CN\""),
];

struct Pair<'a> {
    /// The folder of the SDMX corpus.
    folder: &'a Path,
    files: Vec<PathBuf>,
    tolerant: Structures,
    strict: Structures,
}

pub fn run(corpus: &Path, table: &mut Table) -> Result<()> {
    let folder = &corpus.join("sdmx");
    let mut pairs: BTreeMap<String, Vec<String>> = BTreeMap::new();
    for [structures, _, _, _, instances] in read_tsv(&folder.join("mappings.tsv"))? {
        pairs.entry(structures).or_default().extend(
            instances
                .split(' ')
                .filter(|it| *it != "-")
                .map(str::to_owned),
        );
    }
    for (structures, data) in MORE_PAIRS {
        pairs
            .entry(structures.to_owned())
            .or_default()
            .push(data.to_owned());
    }
    let mut observations = 0;
    for (structures, mut names) in pairs {
        names.dedup();
        // Reference metadata has sets of its own kind.
        names.retain(|name| !name.contains("/metadata/") && !name.contains("/esms_"));
        if names.is_empty() {
            continue;
        }
        let files: Vec<_> = structures.split(' ').map(|it| folder.join(it)).collect();
        let (tolerant, strict) = (
            Reading::new().tolerant(true).load(&files)?,
            Structures::load(&files)?,
        );
        let pair = Pair {
            folder,
            files,
            tolerant,
            strict,
        };
        for name in names {
            observations += pair.check(&name, table).with_context(|| name.clone())?;
        }
    }
    table.note(format!(
        "The pairs of structure and data hold {observations} observations."
    ));
    Ok(())
}

impl Pair<'_> {
    /// Gives the number of observations.
    fn check(&self, name: &str, table: &mut Table) -> Result<usize> {
        let data = fs::read(self.folder.join(name))?;
        if name.contains(UNFIT) {
            let refusal = self
                .tolerant
                .validate(data.as_slice())
                .err()
                .map(|it| it.to_string());
            let is_named = refusal.is_some_and(|it| it.contains("`TITLE`"));
            table
                .row("data that fits no table is refused by name")
                .record(name, is_named.then_some(()).context("it is not"));
            return Ok(0);
        }
        let expected = observed_values(&text_of(&self.folder.join(name))?)?;
        let fault = FAULTS
            .iter()
            .find(|(part, _)| name.contains(part))
            .map(|(_, words)| *words);
        table
            .row("strict verdicts on data by its structure")
            .record(name, self.verdict(&data, fault));
        table
            .row("rows have the values that roxmltree finds")
            .record(name, self.rows(&data, &expected));
        let csv = convert(&self.tolerant, &data, Format::Csv)?;
        let lines = count_records(&csv) - 1;
        let counted = (lines == expected.len())
            .then_some(())
            .with_context(|| format!("{lines} for {}", expected.len()));
        table
            .row("CSV has a row for each observation")
            .record(name, counted);

        let structures = if fault.is_none() {
            &self.strict
        } else {
            &self.tolerant
        };
        for format in [Format::Generic, Format::StructureSpecific] {
            let (case, xml) = (
                format!("{name} as {format:?}"),
                convert(structures, &data, format)?,
            );
            let again = convert(structures, &xml, Format::Csv)
                .and_then(|it| (it == csv).then_some(()).context("the tables differ"));
            table
                .row("converted data gives the same table")
                .record(&case, again);
            // A bad value stays as it is, and a structure's own schema must refuse it.
            // So must that of 2.1 refuse `#N/A`, which SDMX 3 data has in place of a code.
            let has_marker = xml.windows(4).any(|it| it == b"#N/A");
            if format == Format::Generic || (fault.is_none() && !has_marker) {
                table
                    .row("converted data is valid by xmllint")
                    .record(&case, self.lint(&xml, format));
            }
        }
        Ok(expected.len())
    }

    fn verdict(&self, data: &[u8], fault: Option<&str>) -> Result<()> {
        let report = self.strict.validate(data)?;
        let first = report
            .violations()
            .iter()
            .find(|it| it.severity == venetian::Severity::Error);
        match (first, fault) {
            (None, None) => Ok(()),
            (Some(first), Some(words)) if first.message.contains(words) => Ok(()),
            (Some(first), _) => Err(anyhow!("{first}")),
            (None, Some(words)) => Err(anyhow!("it passes, in spite of: {words}")),
        }
    }

    fn rows(&self, data: &[u8], expected: &[Option<String>]) -> Result<()> {
        let rows = self
            .tolerant
            .rows(data)
            .map(|row| Ok(row?.value().map(str::to_owned)));
        let found = rows.collect::<Result<Vec<_>>>()?;
        ensure!(
            found.len() == expected.len(),
            "{} rows for {} observations",
            found.len(),
            expected.len()
        );
        ensure!(found == expected, "the values differ");
        Ok(())
    }

    /// Generic data is judged by the publishers' schemas, and other data by one derived from them.
    fn lint(&self, xml: &[u8], format: Format) -> Result<()> {
        let scratch = tempfile::tempdir()?;
        let (official, document) = (
            self.folder.join("2.1/schemas"),
            scratch.path().join("data.xml"),
        );
        fs::write(&document, xml)?;
        let mut schema = official.join("SDMXMessage.xsd");
        if format == Format::StructureSpecific {
            let tree = parse(str::from_utf8(xml)?)?;
            let namespace = tree
                .descendants()
                .find_map(|it| it.attribute("namespace"))
                .context("no namespace")?;
            let (urn, variant) = namespace
                .split_once(":ObsLevelDim:")
                .context("no variant")?;
            schema = scratch.path().join("derived.xsd");
            let xsd = Mapping::new(official)
                .id(urn)
                .variant(variant.into())
                .xsd(&self.files, &schema)?;
            fs::write(&schema, xsd.text)?;
        }
        xmllint::validate(&[schema], None, &[document])?
            .into_iter()
            .collect()
    }
}

fn convert(structures: &Structures, data: &[u8], format: Format) -> Result<Vec<u8>> {
    let mut conversion = structures.convert(format);
    let report = conversion.add(data)?;
    ensure!(report.error_count() == 0, "{report}");
    let mut out = Vec::new();
    conversion.write(&mut out)?;
    Ok(out)
}

/// The value of each observation, in document order.
fn observed_values(text: &str) -> Result<Vec<Option<String>>> {
    let tree = parse(text)?;
    let is = |node: roxmltree::Node, name| node.tag_name().name() == name;
    let observations = tree.descendants().filter(|node| {
        node.is_element()
            && !is(*node, "Annotations")
            && (is(*node, "Obs") || node.parent().is_some_and(|it| is(it, "Section")))
    });
    let values = observations.map(|node| {
        let child = |name| node.children().find(|it| is(*it, name));
        let generic = child("ObsValue").and_then(|it| it.attribute("value"));
        let utility = child("OBS_VALUE").and_then(|it| it.text());
        node.attribute("OBS_VALUE")
            .or(node.attribute("value"))
            .or(generic)
            .or(utility)
            .map(str::to_owned)
    });
    Ok(values.collect())
}

/// The line ends of CSV that stand outside quotes.
fn count_records(csv: &[u8]) -> usize {
    let unquoted = csv.split(|byte| *byte == b'"').step_by(2);
    unquoted.flatten().filter(|byte| **byte == b'\n').count()
}

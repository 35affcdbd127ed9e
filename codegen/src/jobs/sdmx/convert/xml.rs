//! Writes generic or structure-specific data of SDMX-ML 2.1.

use std::borrow::Cow;
use std::collections::HashMap;
use std::io::Write;

use super::arrange::Arrangement;
use super::header::Trial;
use super::xml_set::SetWriter;
use super::{Format, output};
use crate::Error;
use crate::jobs::sdmx::data::{DataSet, Element, Recording};
use crate::jobs::sdmx::{Action, Structure, Structures};
use crate::read::sdmx::model::{ALL_DIMENSIONS, Artefact, OBS_VALUE, TIME_PERIOD, Usage, Version};

pub(super) const NAMESPACES: &str = "
    xmlns:message=\"http://www.sdmx.org/resources/sdmxml/schemas/v2_1/message\"
    xmlns:common=\"http://www.sdmx.org/resources/sdmxml/schemas/v2_1/common\"";
const GENERIC: &str = "
    xmlns:generic=\"http://www.sdmx.org/resources/sdmxml/schemas/v2_1/data/generic\"";
const SPECIFIC: &str = "
    xmlns:ss=\"http://www.sdmx.org/resources/sdmxml/schemas/v2_1/data/structurespecific\"
    xmlns:xsi=\"http://www.w3.org/2001/XMLSchema-instance\"";

pub(super) fn write(
    (structures, format): (&Structures, Format),
    mut recording: Recording,
    headers: &[Element],
    out: &mut impl Write,
    warnings: &mut Vec<String>,
) -> Result<(), Error> {
    let is_generic = format == Format::Generic;
    let lacking = || Error::Usage("the SDMX 2.1 schemas are not built in".to_owned());
    let trial = Trial(structures.plan(Version::V2_1)?.ok_or_else(lacking)?);
    let mut entries = Entries {
        trial: &trial,
        is_generic,
        markup: Vec::new(),
        numbers: HashMap::new(),
    };
    let mut planned = Vec::new();
    for recorded in &recording.sets {
        // An empty deletion deletes everything, which this one does not.
        if recorded.set.action == Action::Delete && recorded.is_empty() {
            continue;
        }
        let ids = ids(&recorded.set.structure)?;
        let arrangement = Arrangement::new(recorded, &mut recording.tape, warnings)?;
        let at_observation = arrangement
            .varying
            .map_or(ALL_DIMENSIONS, |column| ids[column]);
        let (number, namespace) = entries.add(
            &recorded.set.artefact,
            &recorded.set.structure,
            at_observation,
        );
        let opening = opening(
            &recorded.set,
            &trial.details(&recorded.set, warnings),
            (number, &namespace),
            is_generic,
        );
        planned.push((recorded, arrangement, ids, opening));
    }
    // A header must name a structure even if there is no data.
    if let (true, Some(key)) = (planned.is_empty(), structures.keys().first()) {
        let artefact = Artefact {
            usage: Usage::DataStructure,
            key: key.clone(),
        };
        entries.add(&artefact, &*structures.structure(key)?, ALL_DIMENSIONS);
    }
    let header = trial
        .header(headers, &entries.markup, warnings)
        .join("\n    ");
    let (root, own) = if is_generic {
        ("GenericData", GENERIC)
    } else {
        ("StructureSpecificData", SPECIFIC)
    };
    let declaration = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>";
    writeln!(out, "{declaration}\n<message:{root}{NAMESPACES}{own}>\n  <message:Header>\n    {header}\n  </message:Header>").map_err(output)?;
    for (recorded, arrangement, ids, opening) in planned {
        let structure = &*recorded.set.structure;
        let mut writer = SetWriter {
            out,
            structure,
            ids,
            is_generic,
            respelt: None,
        };
        writer.set(
            &opening,
            recorded,
            &arrangement,
            &mut recording.tape,
            warnings,
        )?;
        if let Some((old, new)) = writer.respelt {
            warnings.push(format!(
                "periods are spelt as SDMX 2.1 demands, such as {new} for {old}"
            ));
        }
    }
    writeln!(out, "</message:{root}>").map_err(output)
}

/// The header's `Structure` elements.
struct Entries<'t> {
    trial: &'t Trial<'t>,
    is_generic: bool,
    markup: Vec<String>,
    numbers: HashMap<String, usize>,
}

impl Entries<'_> {
    /// Gives the entry's number, and the namespace of the schema that `sdmx xsd` derives for it.
    fn add(
        &mut self,
        artefact: &Artefact,
        structure: &Structure,
        at_observation: &str,
    ) -> (usize, String) {
        let own = Artefact {
            usage: Usage::DataStructure,
            key: structure.key.clone(),
        };
        let namespace = escaped(&own.namespace(at_observation)).into_owned();
        let number = *self.numbers.entry(format!("{artefact}{namespace}")).or_insert_with(|| {
            let number = self.markup.len() + 1;
            let stated = if self.is_generic { String::new() } else { format!(" namespace=\"{namespace}\"") };
            self.markup.push(format!(
                "<message:Structure structureID=\"S{number}\"{stated} dimensionAtObservation=\"{at_observation}\">{}</message:Structure>",
                self.trial.reference(artefact)
            ));
            number
        });
        (number, namespace)
    }
}

/// The attributes of a data set's tag, apart from the values of components.
fn opening(
    set: &DataSet,
    details: &[(&str, &str)],
    (number, namespace): (usize, &str),
    is_generic: bool,
) -> String {
    let prefix = if is_generic { "" } else { "ss:" };
    let mut text = format!(" {prefix}structureRef=\"S{number}\"");
    if !is_generic {
        let stated = set
            .details
            .iter()
            .find(|(name, _)| name == "dataScope")
            .map(|(_, value)| value.as_str());
        let scope = stated.filter(|it| {
            ["ConstrainedDataStructure", "Dataflow", "ProvisionAgreement"].contains(it)
        });
        let scope = scope.unwrap_or("DataStructure");
        text += &format!(
            " xmlns:data=\"{namespace}\" xsi:type=\"data:DataSetType\" ss:dataScope=\"{scope}\""
        );
    }
    if set.action != Action::Information {
        text += &format!(" {prefix}action=\"{}\"", set.action.as_str());
    }
    for (name, value) in details {
        text += &format!(" {prefix}{name}=\"{}\"", escaped(value));
    }
    text
}

/// The ids of the components in SDMX 2.1, which fixes those of time and of the measure.
fn ids(structure: &Structure) -> Result<Vec<&str>, Error> {
    let unfit = |why: String| {
        Error::Usage(format!(
            "`{structure}` does not fit SDMX 2.1: {why}; convert to CSV"
        ))
    };
    let measure = structure
        .measure()
        .ok_or_else(|| unfit("that needs exactly one measure".to_owned()))?;
    let mut ids: Vec<_> = structure.components.iter().map(|it| it.id()).collect();
    for (column, fixed) in [(structure.time, TIME_PERIOD), (Some(measure), OBS_VALUE)] {
        let Some(column) = column else { continue };
        if structure.column(fixed).is_some_and(|other| other != column) {
            return Err(unfit(format!("`{fixed}` is the id of another component")));
        }
        ids[column] = fixed;
    }
    let is_legal = |id: &&str| {
        id.starts_with(|it: char| it.is_ascii_alphabetic())
            && id
                .bytes()
                .all(|it| it.is_ascii_alphanumeric() || b"_-".contains(&it))
            && *id != "xmlns"
    };
    let groups = structure.groups.iter().map(|it| it.id.as_str());
    match ids.iter().copied().chain(groups).find(|id| !is_legal(id)) {
        Some(id) => Err(unfit(format!("{id:?} is no legal id there"))),
        None => Ok(ids),
    }
}

/// Text for an attribute or an element. White space is escaped so that it comes back the same.
pub(super) fn escaped(text: &str) -> Cow<'_, str> {
    if !text.contains(['&', '<', '>', '"', '\t', '\n', '\r']) {
        return text.into();
    }
    let mut safe = String::new();
    for character in text.chars() {
        match character {
            '&' => safe.push_str("&amp;"),
            '<' => safe.push_str("&lt;"),
            '>' => safe.push_str("&gt;"),
            '"' => safe.push_str("&quot;"),
            '\t' | '\n' | '\r' => safe.push_str(&format!("&#{};", character as u32)),
            other => safe.push(other),
        }
    }
    safe.into()
}

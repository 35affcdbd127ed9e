//! The header of a 2.1 message, made from that of the message that was read.
//!
//! Older versions and careless senders have fields that 2.1 does not allow. Each field is
//! therefore tried against the schema, and one that fails is left out or replaced.

use venetian_runtime::internal::plan::Plan;
use venetian_runtime::internal::{shortened, validate};

use super::xml::{NAMESPACES, escaped};
use crate::Options;
use crate::jobs::sdmx::data::{DataSet, Element};
use crate::read::sdmx::model::{Artefact, Usage};

/// The fields in their order. Those with a substitute are required.
const FIELDS: [(&str, Option<&str>); 13] = [
    ("ID", Some("<message:ID>UNKNOWN</message:ID>")),
    ("Test", Some("<message:Test>false</message:Test>")),
    (
        "Prepared",
        Some("<message:Prepared>1970-01-01</message:Prepared>"),
    ),
    ("Sender", Some("<message:Sender id=\"UNKNOWN\"/>")),
    ("Receiver", None),
    ("Name", None),
    ("Structure", Some(TRIAL_STRUCTURE)),
    ("DataSetID", None),
    ("Extracted", None),
    ("ReportingBegin", None),
    ("ReportingEnd", None),
    ("EmbargoDate", None),
    ("Source", None),
];

/// The fields that may repeat.
const LISTS: [&str; 4] = ["Receiver", "Name", "DataSetID", "Source"];

/// The fields whose meaning the output states in another way.
const RESTATED: [&str; 4] = [
    "DataSetAction",
    "KeyFamilyRef",
    "KeyFamilyAgency",
    "Truncated",
];

const TRIAL_STRUCTURE: &str = "<message:Structure structureID=\"S\" dimensionAtObservation=\"AllDimensions\">\
    <common:Structure><URN>urn:trial</URN></common:Structure></message:Structure>";

/// What a data set of 2.1 may say about itself, beside its structure and its action.
const SET_DETAILS: [&str; 7] = [
    "setID",
    "reportingBeginDate",
    "reportingEndDate",
    "validFromDate",
    "validToDate",
    "publicationYear",
    "publicationPeriod",
];

/// Tries pieces of a message against the schema of 2.1.
pub(super) struct Trial<'p>(pub &'p Plan);

impl Trial<'_> {
    /// The lines of the header. `structures` are its finished `Structure` elements.
    pub fn header(
        &self,
        sources: &[Element],
        structures: &[String],
        warnings: &mut Vec<String>,
    ) -> Vec<String> {
        let none = Element::default();
        let source = sources.last().unwrap_or(&none);
        let mut lines = Vec::new();
        for (name, substitute) in FIELDS {
            if name == "Structure" {
                lines.extend_from_slice(structures);
                continue;
            }
            let mut fitting = Vec::new();
            for field in source.all(name) {
                let has_room = fitting.is_empty() || LISTS.contains(&name);
                match self.field(field, warnings).filter(|_| has_room) {
                    Some(markup) => fitting.push(markup),
                    None => warnings.push(left_out(name)),
                }
            }
            if let (Some(substitute), true) = (substitute, fitting.is_empty()) {
                warnings.push(format!(
                    "SDMX 2.1 needs the header's `{name}`, so it is written as {substitute}"
                ));
                fitting.push(substitute.to_owned());
            }
            lines.extend(fitting);
        }
        let is_known =
            |name: &str| RESTATED.contains(&name) || FIELDS.iter().any(|(known, _)| *known == name);
        warnings.extend(
            source
                .children
                .iter()
                .filter(|it| !is_known(&it.name))
                .map(|it| left_out(&it.name)),
        );
        if sources.len() > 1 {
            warnings.push("the header is that of the last message".to_owned());
        }
        lines
    }

    /// A party may still fit without its contacts.
    fn field(&self, field: &Element, warnings: &mut Vec<String>) -> Option<String> {
        let whole = markup(field);
        if self.accepts(&field.name, &whole, "") {
            return Some(whole);
        }
        let bare = markup(&Element {
            children: Vec::new(),
            text: String::new(),
            ..field.clone()
        });
        let fits = !field.children.is_empty() && self.accepts(&field.name, &bare, "");
        fits.then(|| {
            warnings.push(format!(
                "the content of the header's `{}` does not fit SDMX 2.1, and is left out",
                field.name
            ));
            bare
        })
    }

    /// What a data set says about itself, as far as 2.1 has a place for it.
    pub fn details<'s>(
        &self,
        set: &'s DataSet,
        warnings: &mut Vec<String>,
    ) -> Vec<(&'s str, &'s str)> {
        let mut kept: Vec<(&str, &str)> = Vec::new();
        for (name, value) in &set.details {
            let name = if name == "datasetID" { "setID" } else { name };
            let attribute = format!("{name}=\"{}\"", escaped(value));
            let is_new = kept.iter().all(|(known, _)| *known != name);
            if SET_DETAILS.contains(&name) && is_new && self.accepts("", "", &attribute) {
                kept.push((name, value));
            } else if !matches!(name, "structureRef" | "action" | "dataScope") {
                warnings.push(format!(
                    "the data set's `{name}` does not fit SDMX 2.1, and is left out"
                ));
            }
        }
        kept
    }

    /// The element that names an artefact. A URN can hold ids that a `Ref` cannot.
    pub fn reference(&self, artefact: &Artefact) -> String {
        let name = match artefact.usage {
            Usage::DataStructure => "Structure",
            Usage::Dataflow => "StructureUsage",
            Usage::ProvisionAgreement => "ProvisionAgrement",
        };
        let key = &artefact.key;
        let parts = [
            ("agencyID", key.agency.as_ref()),
            ("id", Some(&key.id)),
            ("version", key.version.as_ref()),
        ];
        let parts = parts
            .into_iter()
            .filter_map(|(name, value)| Some(format!(" {name}=\"{}\"", escaped(value?))));
        let by_ids = format!(
            "<common:{name}><Ref{}/></common:{name}>",
            parts.collect::<String>()
        );
        let trial = TRIAL_STRUCTURE.replace(
            "<common:Structure><URN>urn:trial</URN></common:Structure>",
            &by_ids,
        );
        if self.accepts("Structure", &trial, "") {
            return by_ids;
        }
        let urn = format!("{}{key}", artefact.usage.urn_prefix());
        format!(
            "<common:{name}><URN>{}</URN></common:{name}>",
            escaped(&urn)
        )
    }

    /// Whether a message is valid that has this field, and this attribute on its data set.
    fn accepts(&self, name: &str, field: &str, attribute: &str) -> bool {
        let fields = FIELDS.map(|(own, substitute)| {
            if own == name {
                field
            } else {
                substitute.unwrap_or_default()
            }
        });
        let message = format!(
            "<message:GenericData{NAMESPACES}><message:Header>{}</message:Header>\
             <message:DataSet structureRef=\"S\" {attribute}/></message:GenericData>",
            fields.concat()
        );
        validate(self.0, &mut message.as_bytes(), &Options::new())
            .is_ok_and(|report| report.is_valid())
    }
}

fn left_out(name: &str) -> String {
    format!("the header's `{}` is left out", shortened(name, 80))
}

fn markup(element: &Element) -> String {
    let prefix = if element.name == "Name" {
        "common"
    } else {
        "message"
    };
    let mut text = format!("<{prefix}:{}", element.name);
    for (name, value) in &element.attributes {
        let prefix = if name == "lang" { "xml:" } else { "" };
        text += &format!(" {prefix}{name}=\"{}\"", escaped(value));
    }
    text.push('>');
    // Not every validator takes white space around a date, though all should.
    text += &escaped(element.text.trim_ascii());
    text.extend(element.children.iter().map(markup));
    text + &format!("</{prefix}:{}>", element.name)
}

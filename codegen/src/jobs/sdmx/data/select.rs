//! Finds a data set's structure, layout and action in its opening tag and the header.

use std::sync::Arc;

use venetian_runtime::internal::shortened;

use super::entry::{Action, DataSet, Layout};
use super::findings::{Findings, Weight, quoted};
use super::header::{Element, artefact_in};
use super::message::{Message, Opening, Syntax};
use crate::jobs::sdmx::{Structure, Structures};
use crate::read::sdmx::model::{ALL_DIMENSIONS, Artefact, Key, TIME_PERIOD, Usage, Version};
use crate::{Code, Error};

pub(super) struct Selection {
    pub set: Arc<DataSet>,
    /// The artefacts whose constraints the data claims to meet.
    pub claimed: Vec<Artefact>,
    /// Whether the header states the layout, so that the data can contradict it.
    pub is_layout_stated: bool,
    pub has_explicit_measures: bool,
}

pub(super) fn select(
    structures: &Structures,
    message: &Message,
    opening: &Opening,
    has_schema: bool,
    findings: &mut Findings,
) -> Result<Selection, Error> {
    let reference = opening.details.get("structureRef").unwrap_or_default();
    let referred = message.entry(reference);
    // A schema finds this by itself.
    if referred.is_none() && !has_schema && !message.version.has_key_families() {
        let problem = format!(
            "the structureRef {} matches no structure in the header",
            quoted(reference)
        );
        findings.report(Weight::Slip, Code::DanglingReference, problem);
    }
    let entry = referred.or_else(|| message.only_entry());
    let named = match entry {
        Some(entry) => entry.artefact(),
        None => named_before_2_1(&message.header, opening),
    };
    let chain = named.map(|it| structures.chain(&it)).unwrap_or_default();
    let key = match chain.last().and_then(|last| structures.find(last)) {
        Some(key) => key,
        None => guess(structures, &chain, opening, findings)?,
    };
    let structure = structures.structure(key)?;
    let own = Artefact {
        usage: Usage::DataStructure,
        key: key.clone(),
    };
    let mut chain: Vec<_> = chain
        .into_iter()
        .filter(|it| it.usage != own.usage)
        .collect();
    chain.push(own);
    check_opening(message, entry, opening, findings);
    let stated = entry.and_then(|it| stated_layout(it, &structure, findings));
    let default = match structure.time {
        _ if opening.syntax == Syntax::CrossSectional => Layout::CrossSectional,
        Some(time) => Layout::Series(time),
        None => Layout::Flat,
    };
    let set = DataSet {
        artefact: chain[0].clone(),
        dataflow: chain.iter().find(|it| it.usage == Usage::Dataflow).cloned(),
        action: action(message, opening, findings),
        layout: stated.unwrap_or(default),
        allows_late_groups: match message.version {
            Version::V1_0 | Version::V2_0 => {
                !structure.groups.is_empty() || default == Layout::CrossSectional
            }
            Version::V2_1 => structures.reading.tolerant && !structure.groups.is_empty(),
            Version::V3_0 | Version::V3_1 => true,
        },
        details: opening.details.attributes.clone(),
        structure,
    };
    let explicit = entry.and_then(|it| it.get("explicitMeasures"));
    Ok(Selection {
        set: Arc::new(set),
        claimed: claimed(chain, opening, findings),
        is_layout_stated: stated.is_some() || message.is_time_series,
        has_explicit_measures: matches!(explicit, Some("true" | "1")),
    })
}

/// What a message of SDMX 1.0 or 2.0 names. A dataflow there is only a remark, so it counts last.
fn named_before_2_1(header: &Element, opening: &Opening) -> Option<Artefact> {
    let artefact = |usage, id: &str, agency: Option<&str>| Artefact {
        usage,
        key: Key {
            id: id.to_owned(),
            agency: agency.map(str::to_owned),
            version: None,
        },
    };
    let family = opening
        .key_family
        .as_deref()
        .or(header.field("KeyFamilyRef"));
    if let Some(id) = family.filter(|id| !id.is_empty()) {
        return Some(artefact(
            Usage::DataStructure,
            id,
            header.field("KeyFamilyAgency"),
        ));
    }
    let flow = opening.details.get("dataflowID")?;
    Some(artefact(
        Usage::Dataflow,
        flow,
        opening.details.get("dataflowAgencyID"),
    ))
}

/// The structure of a set whose header does not lead to one.
fn guess<'s>(
    structures: &'s Structures,
    chain: &[Artefact],
    opening: &Opening,
    findings: &mut Findings,
) -> Result<&'s Key, Error> {
    let namespace = opening
        .xsi_type
        .as_ref()
        .map_or(&opening.namespace, |(uri, _)| uri);
    let by_namespace =
        artefact_in(namespace).and_then(|it| structures.find(structures.chain(&it).last()?));
    let by_id = opening
        .value("id")
        .or(opening.details.get("datasetID"))
        .and_then(|id| {
            let key = Key::parse(id).0;
            structures.find(&Artefact {
                usage: Usage::DataStructure,
                key,
            })
        });
    let (weight, problem) = match (chain.last(), by_namespace) {
        (None, Some(key)) => return Ok(key),
        (None, None) => (Weight::Warning, "the message names no structure".to_owned()),
        (Some(last), _) => {
            // A missing dataflow leaves the structure open. Another structure's name contradicts it.
            let weight = if last.usage == Usage::DataStructure {
                Weight::Slip
            } else {
                Weight::Warning
            };
            (
                weight,
                format!("the data is for {last}, which the structure files do not define"),
            )
        }
    };
    let (key, reason) = match (structures.keys(), by_namespace, by_id) {
        ([only], _, _) => (only, "the only structure given"),
        (_, Some(key), _) => (key, "which the data set's namespace names"),
        (_, _, Some(key)) => (key, "which has the data set's id"),
        (all, None, None) => {
            let all: Vec<_> = all.iter().map(Key::to_string).collect();
            return Err(Error::Usage(format!(
                "{}{problem}, and several could be meant: {}",
                findings.position(),
                all.join(", ")
            )));
        }
    };
    findings.report(
        weight,
        Code::Structure,
        format!("{problem}; it is read by `{key}`, {reason}"),
    );
    Ok(key)
}

/// Checks what the engine is not shown of the opening tag, and its agreement with the header.
fn check_opening(
    message: &Message,
    entry: Option<&Element>,
    opening: &Opening,
    findings: &mut Findings,
) {
    let is_key_family_specific =
        message.version.has_key_families() && opening.syntax != Syntax::Generic;
    let expected = message.set_namespace(opening.syntax);
    if opening.namespace != expected && !is_key_family_specific {
        let problem = "data set in the wrong namespace";
        findings.mismatch(
            Weight::Slip,
            Code::UnexpectedElement,
            problem,
            quoted(&opening.namespace),
            quoted(&expected),
        );
    }
    if message.version.has_key_families() {
        return;
    }
    for name in &opening.unqualified {
        let message = format!("`{name}` lacks the namespace of structure-specific data");
        findings.at_attribute(name, |it| {
            it.report(Weight::Slip, Code::UnexpectedAttribute, message)
        });
    }
    if opening.syntax == Syntax::Generic {
        return;
    }
    let stated = entry.and_then(|it| it.get("namespace"));
    match (&opening.xsi_type, stated) {
        (None, _) => {
            let message = "the data set has no xsi:type that names its structure's `DataSetType`";
            findings.report(Weight::Slip, Code::Abstract, message.to_owned());
        }
        (Some((uri, _)), Some(stated)) if uri != stated => {
            let problem = "xsi:type in another namespace than the header states";
            findings.mismatch(
                Weight::Slip,
                Code::Structure,
                problem,
                format!("{:?}", shortened(uri, 400)),
                format!("{:?}", shortened(stated, 400)),
            );
        }
        (Some((_, local)), _) if local != "DataSetType" => {
            findings.mismatch(
                Weight::Slip,
                Code::XsiType,
                "invalid xsi:type",
                quoted(local),
                "DataSetType".to_owned(),
            );
        }
        _ => {}
    }
}

fn stated_layout(
    entry: &Element,
    structure: &Structure,
    findings: &mut Findings,
) -> Option<Layout> {
    let id = entry.get("dimensionAtObservation")?;
    if id == ALL_DIMENSIONS {
        return Some(Layout::Flat);
    }
    let time = structure.time.filter(|_| id == TIME_PERIOD);
    let column = structure
        .column(id)
        .or(time)
        .filter(|it| *it < structure.dimensions);
    if column.is_none() {
        let expected = format!(
            "{ALL_DIMENSIONS} or one of {}",
            structure.ids(0..structure.dimensions)
        );
        let problem = "the header's dimensionAtObservation is no dimension";
        findings.mismatch(Weight::Slip, Code::Structure, problem, quoted(id), expected);
    }
    column.map(Layout::Series)
}

fn action(message: &Message, opening: &Opening, findings: &mut Findings) -> Action {
    let own = opening
        .details
        .attributes
        .iter()
        .filter(|it| it.0 == "action");
    let mut words: Vec<_> = own.map(|(_, word)| word.trim_ascii()).collect();
    if words.is_empty() {
        words.extend(
            message
                .header
                .all("DataSetAction")
                .map(|it| it.text.trim_ascii()),
        );
    }
    let Some(&word) = words.first() else {
        return Action::Information;
    };
    if let Some(other) = words.iter().find(|it| **it != word) {
        let (word, other) = (quoted(word), quoted(other));
        let problem = format!("the action is given twice, as {word} and as {other}");
        findings.report(Weight::Error, Code::Duplicate, problem);
    }
    let action = Action::named(word).unwrap_or_else(|| {
        let (weight, action) = match Action::misspelt(word) {
            Some(action) => (Weight::Slip, action),
            None if word.is_empty() => (Weight::Slip, Action::Information),
            // A guess could turn a deletion into data.
            None => (Weight::Error, Action::Information),
        };
        let expected = match weight {
            Weight::Error => "Append, Replace, Delete or Information",
            _ => action.as_str(),
        };
        findings.mismatch(
            weight,
            Code::Enumeration,
            "unknown action",
            quoted(word),
            expected.to_owned(),
        );
        action
    });
    // The standard has utility data ignore the action: it is always an update.
    if action == Action::Delete && opening.syntax == Syntax::Utility {
        let message = "utility data cannot delete, so it is read as an update";
        findings.report(Weight::Warning, Code::Structure, message.to_owned());
        return Action::Append;
    }
    action
}

/// Structure-specific 2.1 data states its claim in `dataScope`. Other data makes one by naming
/// a dataflow or provision agreement.
fn claimed(mut chain: Vec<Artefact>, opening: &Opening, findings: &mut Findings) -> Vec<Artefact> {
    let scope = match opening.details.get("dataScope") {
        Some("ConstrainedDataStructure") => Usage::DataStructure,
        Some(other) => match Usage::named(other) {
            Some(usage) if usage != Usage::DataStructure => usage,
            _ => return Vec::new(),
        },
        None if chain.len() > 1 => return chain,
        None => return Vec::new(),
    };
    if chain.iter().all(|it| it.usage < scope) {
        let message = "the header does not name what dataScope claims, so the constraints on that are not checked";
        findings.unchecked(message.to_owned());
    }
    chain.retain(|it| it.usage <= scope);
    chain
}

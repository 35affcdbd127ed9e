//! The start tag of a data set, a group, a series or an observation, and the values in it.

use venetian_runtime::internal::xml::{NamespaceId, Tag};

use super::findings::{Findings, Weight, quoted};
use super::message::{Opening, Syntax, attribute, xsi_type};
use super::placement::Place;
use super::set::SetReader;
use super::unread;
use crate::Code;

const IN_ELEMENTS: &str = "generic data gives its values in elements";

/// Reads the values in a data set's opening tag, once its structure is known.
pub(super) fn read_opening(
    reader: &mut SetReader,
    opening: &Opening,
    is_in_group: bool,
    findings: &mut Findings,
) {
    let plain = opening.values.iter().map(|it| (it, true));
    let misplaced = opening.misplaced.iter().map(|it| (it, false));
    for ((name, text), is_plain) in plain.chain(misplaced) {
        // Publishers of message groups name each data set so.
        if name == "id" && reader.structure().column(name).is_none() && is_in_group {
            continue;
        }
        if unread::is_other_action(reader, name, text) {
            findings.at_attribute(name, |findings| {
                findings.report(
                    Weight::Error,
                    Code::UnexpectedAttribute,
                    unread::refusal(name),
                );
            });
        } else if is_plain {
            findings.at_attribute(name, |findings| {
                if let Some(column) = reader.column(name, findings) {
                    reader.give(column, text, findings);
                }
            });
        } else {
            // The schema has seen this tag before the one that is being read.
            let current = std::mem::replace(&mut findings.schema_objected, opening.is_objected);
            read_misplaced(reader, name, text, findings);
            findings.schema_objected = current;
        }
    }
}

#[inline]
pub(super) fn open_level(
    reader: &mut SetReader,
    mut place: Place,
    tag: &Tag,
    findings: &mut Findings,
) {
    let mut has_type = false;
    if place == Place::Group(None) && reader.syntax != Syntax::CrossSectional {
        place = Place::Group(named_group(reader, tag, findings));
        has_type = true;
    }
    reader.open(place, findings);
    if place == Place::Observation {
        has_type = read_measure(reader, tag, findings);
    }
    let is_type = |reader: &SetReader, name: &str| {
        has_type && name == "type" && reader.structure().column(name).is_none()
    };
    for attribute in tag
        .attributes()
        .filter(|it| it.namespace == NamespaceId::NONE)
    {
        if is_type(reader, attribute.local) {
            continue;
        }
        findings.at_attribute(attribute.local, |findings| {
            if reader.syntax == Syntax::Generic {
                findings.slip_of_form(Code::UnexpectedAttribute, IN_ELEMENTS.to_owned());
            }
            if let Some(column) = reader.column(attribute.local, findings) {
                reader.give(column, attribute.value, findings);
            }
        });
    }
    for span in tag
        .spans
        .iter()
        .filter(|it| it.namespace != NamespaceId::NONE && !unread::is_markup(it.namespace))
    {
        let attribute = tag.attribute(span);
        if !is_type(reader, attribute.local) {
            read_misplaced(reader, attribute.local, attribute.value, findings);
        }
    }
}

/// Reads a level's attribute that has a namespace, or that stands in generic data.
#[cold]
fn read_misplaced(reader: &mut SetReader, name: &str, text: &str, findings: &mut Findings) {
    let Some(column) = reader.structure().column(name) else {
        return unread::attribute(reader, name, findings);
    };
    let message = match reader.syntax {
        Syntax::Generic => IN_ELEMENTS,
        _ => "a component's attribute has no namespace",
    };
    findings.at_attribute(name, |findings| {
        findings.slip_of_form(Code::UnexpectedAttribute, message.to_owned());
        reader.give(column, text, findings);
    });
}

/// The group that a tag names. If it names none of the structure's, its key will tell.
fn named_group(reader: &SetReader, tag: &Tag, findings: &mut Findings) -> Option<usize> {
    let by_element =
        Some(tag.local).filter(|it| *it != "Group" || reader.structure().group(it).is_some());
    // Registries call the type of a structure's only group `GroupType`.
    let by_type = xsi_type(tag)
        .map(|(_, local)| local)
        .filter(|it| *it != "GroupType");
    let name = attribute(tag, "type").or(by_type).or(by_element)?;
    let group = reader.structure().group(name.trim_ascii());
    if group.is_none() {
        let message = format!("`{}` has no group {}", reader.structure(), quoted(name));
        findings.once(reader.weight_of_omission(), Code::Structure, message);
    }
    group
}

/// Gives the measure dimension its value, where an observation's name or type stands for it.
/// Gives whether the attribute `type` does so.
#[inline]
fn read_measure(reader: &mut SetReader, tag: &Tag, findings: &mut Findings) -> bool {
    let set = &reader.set;
    let (column, code) = if reader.syntax == Syntax::CrossSectional {
        let structure = &set.structure;
        let Some(measure) = structure
            .cross_measures
            .iter()
            .find(|it| it.component.id == tag.local)
        else {
            let is_primary = structure
                .measure()
                .is_some_and(|it| structure.components[it].id == tag.local);
            if !is_primary && !matches!(tag.local, "Obs" | "OBS_VALUE") {
                let message = format!("`{structure}` has no measure {}", quoted(tag.local));
                findings.once(Weight::Slip, Code::Structure, message);
            }
            return false;
        };
        (structure.column(&measure.dimension), measure.code.clone())
    } else if reader.has_explicit_measures {
        let name = attribute(tag, "type").or(xsi_type(tag).map(|(_, local)| local));
        let Some(name) = name else { return true };
        (reader.varying(), name.to_owned())
    } else {
        return false;
    };
    if let Some(column) = column {
        let id = &reader.structure().components[column].id;
        // Some senders give the dimension as well, which is no fault if the two agree.
        if attribute(tag, id) != Some(&code) {
            reader.give(column, &code, findings);
        }
    }
    true
}

//! The elements inside a data set, in every format.
//!
//! They are known by their local names, because providers often get namespaces wrong. Where
//! there is a schema, it objects to that.

use venetian_runtime::internal::xml::Tag;

use super::findings::{Findings, Weight, quoted};
use super::level_tag::open_level;
use super::message::{Syntax, attribute};
use super::placement::Place;
use super::set::SetReader;
use super::unread;
use crate::read::sdmx::model::{NAMESAKE_SUFFIX, TIME_PERIOD, Version};
use crate::{Code, Error};

/// What an element is to the reader.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Level(Place),
    /// A key as a list of `Value` elements.
    Values,
    /// Attributes as such a list.
    Attributes,
    /// An element with a `value` attribute.
    Value,
    /// The `Key` of utility data.
    Key,
    /// An element whose text is a value, with its column once that is known.
    Text(Option<usize>),
    /// The `Comp` of SDMX 3, with its column and whether it has had a value.
    Comp(Option<usize>, bool),
    Annotations,
    /// An element of the standard that holds no data, or a part of one.
    Remark,
    /// An element that has no place here.
    Unknown,
    /// A part of an unknown element.
    Skipped,
}

impl Kind {
    /// Which of its parent's counters numbers it in a path, if it may repeat.
    #[inline]
    pub fn counter(self, local: &str) -> Option<usize> {
        match self {
            Self::Level(Place::Observation) => Some(0),
            Self::Level(Place::Series) => Some(1),
            Self::Level(_) => Some(2),
            Self::Value if local == "Value" => Some(0),
            _ => None,
        }
    }
}

/// What the child `tag` of `parent` is.
#[inline]
pub(super) fn classify(reader: &mut SetReader, parent: Kind, tag: &Tag) -> Kind {
    let place = match (parent, tag.local) {
        (Kind::Level(place), _) => place,
        (Kind::Values | Kind::Attributes, "Value") => return Kind::Value,
        (Kind::Key, _) => return Kind::Text(None),
        (Kind::Comp(column, _), "Value") => return Kind::Text(column),
        (Kind::Comp(..), "Annotations") => return Kind::Annotations,
        (Kind::Annotations | Kind::Remark, _) => return Kind::Remark,
        (Kind::Unknown | Kind::Skipped, _) => return Kind::Skipped,
        _ => return Kind::Unknown,
    };
    let (syntax, is_old) = (reader.syntax, reader.version.has_key_families());
    let is_cross = syntax == Syntax::CrossSectional;
    match (place, tag.local) {
        (Place::Series | Place::DataSet, "Obs") => Kind::Level(Place::Observation),
        (Place::Observation, "ObsValue" | "ObsDimension") => Kind::Value,
        (_, "Attributes") => Kind::Attributes,
        (Place::Series, "SeriesKey")
        | (Place::Observation, "ObsKey")
        | (Place::Group(_), "GroupKey") => Kind::Values,
        (Place::Observation, "Time") if syntax == Syntax::Generic => {
            Kind::Text(reader.structure().time)
        }
        (Place::DataSet | Place::Group(_), "Series") => Kind::Level(Place::Series),
        (_, "Annotations") => Kind::Annotations,
        (Place::DataSet, "DataProvider") => Kind::Remark,
        (Place::DataSet, "Atts") => Kind::Level(Place::PartialKey),
        (_, "Comp") if !is_old => Kind::Comp(None, false),
        (Place::DataSet | Place::Group(_), "Section") if is_old && syntax != Syntax::Generic => {
            reader.become_cross_sectional();
            Kind::Level(Place::Series)
        }
        (Place::DataSet, "Group") => Kind::Level(Place::Group(None)),
        (Place::DataSet, _) if is_old && syntax != Syntax::Generic && !is_cross => {
            Kind::Level(Place::Group(None))
        }
        (Place::Series, "Key") if is_old && syntax != Syntax::Generic => {
            reader.syntax = Syntax::Utility;
            Kind::Key
        }
        (Place::Series, _) if is_cross => Kind::Level(Place::Observation),
        (Place::Observation, _) if syntax == Syntax::Utility => Kind::Text(None),
        _ => Kind::Unknown,
    }
}

/// Reads a start tag, and gives the node with what the tag has told about it.
#[inline]
pub(super) fn start(
    reader: &mut SetReader,
    (parent, node): (&mut Kind, Kind),
    tag: &Tag,
    findings: &mut Findings,
) -> Result<Kind, Error> {
    match node {
        Kind::Values | Kind::Attributes | Kind::Key | Kind::Text(_) => {
            unread::attributes(reader, tag, &[], findings);
        }
        Kind::Comp(..) => unread::attributes(reader, tag, &["id"], findings),
        _ => {}
    }
    match node {
        Kind::Level(place) => open_level(reader, place, tag, findings),
        Kind::Annotations if matches!(parent, Kind::Level(_)) => reader.annotate(),
        Kind::Value => read_value(reader, *parent, tag, findings),
        Kind::Text(_) if matches!(parent, Kind::Comp(_, true)) => {
            return Err(unfit(reader, *parent, "has several values", findings));
        }
        Kind::Text(column) if matches!(parent, Kind::Comp(..)) => {
            *parent = Kind::Comp(column, true)
        }
        Kind::Text(None) => return Ok(Kind::Text(reader.column(tag.local, findings))),
        Kind::Comp(..) => {
            let column = reader.column(attribute(tag, "id").unwrap_or_default(), findings);
            return Ok(Kind::Comp(column, false));
        }
        Kind::Unknown if reader.version >= Version::V3_0 && tag.local == "Metadata" => {
            let position = findings.position();
            return Err(Error::Usage(format!(
                "{position}reference metadata (`Metadata`) does not fit a table of observations"
            )));
        }
        Kind::Unknown
            if matches!(
                (*parent, tag.local),
                (Kind::Text(_), "Text" | "StructuredText")
            ) =>
        {
            return Err(unfit(
                reader,
                *parent,
                "has multilingual or structured text",
                findings,
            ));
        }
        Kind::Unknown | Kind::Skipped => {
            let is_component = |id| reader.structure().column(id).is_some();
            let holds_value = matches!(parent, Kind::Text(_))
                || is_component(tag.local)
                || tag.attributes().any(|it| is_component(it.local));
            let weight = if holds_value {
                Weight::Error
            } else {
                reader.weight_of_omission()
            };
            unread::element(node == Kind::Unknown, weight, tag, findings);
        }
        _ => {}
    }
    Ok(node)
}

/// The refusal of a value that no single cell can hold.
fn unfit(reader: &SetReader, node: Kind, problem: &str, findings: &Findings) -> Error {
    let id = match node {
        Kind::Comp(Some(column), _) | Kind::Text(Some(column)) => {
            reader.structure().components[column].id()
        }
        _ => "Comp",
    };
    let position = findings.position();
    Error::Usage(format!(
        "{position}`{id}` {problem}, which does not fit a table with one value in each cell"
    ))
}

#[inline]
fn read_value(reader: &mut SetReader, parent: Kind, tag: &Tag, findings: &mut Findings) {
    let (mut id, mut text) = (None, None);
    for attribute in tag.attributes() {
        match attribute.local {
            "value" => text = Some(attribute.value),
            "id" | "concept" => id = Some(attribute.value.trim_ascii()),
            _ if unread::is_markup(attribute.namespace) => {}
            other => unread::attribute(reader, other, findings),
        }
    }
    let column = match (id, tag.local) {
        // Its place says which dimension it is, so a misspelt id loses nothing.
        (Some(id), "ObsDimension")
            if id != TIME_PERIOD && reader.structure().column(id).is_none() =>
        {
            let message = format!(
                "`{}` has no dimension {}, so this is read as the one at observation",
                reader.structure(),
                quoted(id)
            );
            findings.once(Weight::Slip, Code::Structure, message);
            reader.varying()
        }
        (Some(id), _) => match reader.column(id, findings) {
            None => return,
            Some(column)
                if parent == Kind::Attributes && column < reader.structure().dimensions =>
            {
                let namesake = reader.structure().column(&format!("{id}{NAMESAKE_SUFFIX}"));
                if namesake.is_none() {
                    findings.once(
                        Weight::Slip,
                        Code::Structure,
                        format!("the dimension `{id}` stands among the attributes"),
                    );
                }
                namesake.or(Some(column))
            }
            Some(column) if parent == Kind::Values && column >= reader.structure().dimensions => {
                findings.once(
                    Weight::Slip,
                    Code::Structure,
                    format!("`{id}` stands in a key, but is no dimension"),
                );
                Some(column)
            }
            found => found,
        },
        (None, "ObsValue") => reader.structure().measure(),
        (None, "ObsDimension") => reader.varying().or(reader.structure().time),
        (None, _) => None,
    };
    match (column, text) {
        (Some(column), Some(text)) => reader.give(column, text, findings),
        (None, _) => {
            let message = "the value does not say which component it is for".to_owned();
            findings.report(Weight::Error, Code::MissingAttribute, message);
        }
        (_, None) if reader.weight_of_omission() == Weight::Error => {
            findings.report(
                Weight::Error,
                Code::MissingAttribute,
                "a deletion lacks the attribute `value`".to_owned(),
            );
        }
        // SDMX 1.0 and 2.0 let an `ObsValue` go without a value.
        (_, None) if reader.version.has_key_families() && tag.local == "ObsValue" => {}
        (_, None) => findings.slip_of_form(
            Code::MissingAttribute,
            "missing attribute `value`".to_owned(),
        ),
    }
}

/// Reads an end tag. `text` is all the element's character data.
#[inline]
pub(super) fn end(reader: &mut SetReader, node: Kind, text: &str, findings: &mut Findings) {
    match node {
        Kind::Level(_) => reader.close(findings),
        Kind::Text(Some(column)) => {
            let structure = reader.structure();
            // White space around a period or a number is only layout.
            let is_trimmed = Some(column) == structure.time || Some(column) == structure.measure();
            reader.give(
                column,
                if is_trimmed { text.trim_ascii() } else { text },
                findings,
            );
        }
        // In a deletion this names what is to go, and must not widen to the whole observation.
        Kind::Comp(Some(column), false) if reader.weight_of_omission() == Weight::Error => {
            reader.give(column, "", findings)
        }
        _ => {}
    }
}

//! Which levels of a data set may give a component.

use super::entry::Layout;
use crate::jobs::sdmx::structure::Attachment;
use crate::jobs::sdmx::{Role, Structure};
use crate::read::sdmx::model::Level;

/// An element that gives values.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Place {
    DataSet,
    /// One of the structure's groups, by index. `None` until its key shows which it is.
    Group(Option<usize>),
    /// The `Atts` of SDMX 3, which gives attributes for any partial key.
    PartialKey,
    /// A series, or a section of cross-sectional data.
    Series,
    Observation,
}

impl Place {
    fn level(self) -> Level {
        match self {
            Self::DataSet => Level::DataSet,
            Self::Group(_) | Self::PartialKey => Level::Group,
            Self::Series => Level::Series,
            Self::Observation => Level::Observation,
        }
    }
}

#[inline]
pub(super) fn fits(structure: &Structure, layout: Layout, column: usize, place: Place) -> bool {
    let component = &structure.components[column];
    let varies = |column: usize| match layout {
        Layout::Series(varying) => column == varying,
        Layout::Flat | Layout::CrossSectional => true,
    };
    match (component.role, &component.attachment, place) {
        (Role::Measure, _, _) => place == Place::Observation,
        // An observation's name gives the measure dimension.
        _ if layout == Layout::CrossSectional
            && structure
                .cross_measures
                .iter()
                .any(|it| it.dimension == component.id) =>
        {
            true
        }
        _ if layout == Layout::CrossSectional => {
            component.cross_levels.is_empty() || component.cross_levels.contains(&place.level())
        }
        (_, _, Place::PartialKey | Place::Group(None)) => true,
        (Role::Dimension, _, Place::DataSet) => false,
        (Role::Dimension, _, Place::Group(Some(group))) => {
            structure.groups[group].columns.contains(&column)
        }
        (Role::Dimension, _, _) => varies(column) == (place == Place::Observation),
        (_, Attachment::Unknown, _) => true,
        (_, Attachment::DataSet, _) => place == Place::DataSet,
        (_, Attachment::Observation, _) => place == Place::Observation,
        (_, Attachment::Groups(groups), Place::Group(Some(group))) => groups.contains(&group),
        (_, Attachment::Groups(_), _) | (_, Attachment::Dimensions(_), Place::DataSet) => false,
        // Registries put such an attribute on a group that has just its dimensions.
        (_, Attachment::Dimensions(columns), Place::Group(Some(group))) => {
            structure.groups[group].columns == *columns
        }
        (_, Attachment::Dimensions(columns), _) => {
            columns.iter().copied().any(varies) == (place == Place::Observation)
        }
    }
}

/// A place in words.
pub(super) fn describe(structure: &Structure, layout: Layout, place: Place) -> String {
    match place {
        Place::DataSet => "the data set".to_owned(),
        Place::Group(Some(group)) => format!("the group `{}`", structure.groups[group].id),
        Place::Group(None) | Place::PartialKey => "a group".to_owned(),
        Place::Series if layout == Layout::CrossSectional => "a section".to_owned(),
        Place::Series => "a series".to_owned(),
        Place::Observation => "an observation".to_owned(),
    }
}

/// The places that may give a component, in words.
pub(super) fn describe_all(structure: &Structure, layout: Layout, column: usize) -> String {
    let mut places = vec![Place::DataSet];
    match layout {
        Layout::CrossSectional => places.push(Place::Group(None)),
        _ => places.extend((0..structure.groups.len()).map(|it| Place::Group(Some(it)))),
    }
    places.extend([Place::Series, Place::Observation]);
    places.retain(|place| fits(structure, layout, column, *place));
    let words: Vec<_> = places
        .into_iter()
        .map(|it| describe(structure, layout, it))
        .collect();
    words.join(" or ")
}

//! The schema for the data of a 2.1 data structure (SDMX-ML 2.1, section 3.4).

use super::builder::{Builder, Field, SOME, Shape, choice, documented};
use super::{Module, Result};
use crate::graph::{Builtin, Meta, Occurs, TypeId};
use crate::read::sdmx::Variant;
use crate::read::sdmx::model::{
    ALL_DIMENSIONS, Artefact, Component, DataStructure, Group, MeasureDimension, OBS_VALUE,
    REPORTING_YEAR_START_DAY, Relationship, TIME_PERIOD, Version,
};
use crate::{Diagnostic, Error};

pub(super) const FRAME: Module = Module::new(
    Version::V2_1,
    "data/structurespecific",
    "dsd",
    "SDMXDataStructureSpecific.xsd",
);

/// The attributes of the bases that a level keeps only if the structure puts them there.
const PLACED: &[&str] = &[TIME_PERIOD, REPORTING_YEAR_START_DAY, "type"];

/// A data structure, with the choice of what varies from one observation to the next.
pub(super) struct Layout<'a> {
    structure: &'a DataStructure,
    /// The dimension at observation; `None` for all of them.
    varying: Option<&'a str>,
    explicit: Option<&'a MeasureDimension>,
}

impl<'a> Layout<'a> {
    pub fn new(structure: &'a DataStructure, variant: Option<&Variant>) -> Result<Self, Error> {
        let ids = || {
            structure
                .dimensions
                .iter()
                .map(|dimension| dimension.id.as_str())
        };
        let key = &structure.header.key;
        let dimension = |wanted: &str| {
            ids().find(|id| *id == wanted).ok_or_else(|| {
                let all = ids().collect::<Vec<_>>().join(", ");
                Diagnostic::error(format!("`{key}` has no dimension `{wanted}`; it has {all}"))
                    .suggest(wanted, ids().chain([ALL_DIMENSIONS]))
            })
        };
        let (varying, explicit) = match variant {
            None => (dimension(TIME_PERIOD).ok(), None),
            Some(Variant::Dimension(id)) => (Some(dimension(id)?), None),
            Some(Variant::Explicit(id)) => (
                Some(dimension(id)?),
                Some(explicit_measures(structure, id)?),
            ),
            Some(_) => (None, None),
        };
        Ok(Self {
            structure,
            varying,
            explicit,
        })
    }

    pub fn namespace(&self, artefact: &Artefact) -> String {
        let mut namespace = artefact.namespace(self.varying.unwrap_or(ALL_DIMENSIONS));
        if self.explicit.is_some() {
            namespace.push_str(":explicit");
        }
        namespace
    }

    pub fn build(&self, b: &mut Builder) -> Result<()> {
        self.reserve_names(b)?;
        let obs = self.obs_type(b)?;
        let data = match self.varying {
            Some(_) => {
                let series = self.series_type(b, obs)?;
                b.unqualified("Series", series, SOME)
            }
            None => b.unqualified("Obs", obs, SOME),
        };
        let provider = b.common_type("DataProviderReferenceType")?;
        let mut content = vec![b.unqualified("DataProvider", provider, Occurs::OPTIONAL)];
        if let Some(group) = self.group_types(b)? {
            content.push(b.unqualified("Group", group, Occurs::ANY));
        }
        content.push(choice(Occurs::OPTIONAL, [data]));
        let shape = Shape {
            content: b.annotated(content)?,
            fields: self
                .attributes(b, |relationship| matches!(relationship, Relationship::None))?,
            without: PLACED,
            meta: self.structure.header.meta.clone(),
            ..Shape::default()
        };
        b.restriction(
            "DataSetType",
            self.base(b, "TimeSeriesDataSetType", "DataSetType")?,
            shape,
        )?;
        Ok(())
    }

    fn reserve_names(&self, b: &mut Builder) -> Result<()> {
        let groups = &self.structure.groups;
        let fixed = [
            Some("DataSetType"),
            Some("ObsType"),
            self.varying.and(Some("SeriesType")),
            (groups.len() > 1).then_some("GroupType"),
        ];
        for name in fixed.into_iter().flatten() {
            b.reserve(name, &Meta::default())?;
        }
        for group in groups {
            b.reserve(&group.id, &group.meta)?;
        }
        let mut measures = self.explicit.iter().flat_map(|explicit| &explicit.measures);
        measures.try_for_each(|(measure, _)| b.reserve(&measure.id, &measure.meta))
    }

    fn is_time_series(&self) -> bool {
        self.varying == Some(TIME_PERIOD)
    }

    fn base(&self, b: &Builder, for_time_series: &str, otherwise: &str) -> Result<TypeId> {
        b.frame_type(if self.is_time_series() {
            for_time_series
        } else {
            otherwise
        })
    }

    fn varies(&self, dimension: &str) -> bool {
        self.varying.is_none_or(|varying| varying == dimension)
    }

    /// The fields of the attributes whose relationship puts them on some level.
    fn attributes(
        &self,
        b: &mut Builder,
        is_here: impl Fn(&Relationship) -> bool,
    ) -> Result<Vec<Field>> {
        let attributes = self.structure.attributes.iter();
        let here = attributes.filter(|(_, relationship)| {
            matches!(relationship, Relationship::Unknown) || is_here(relationship)
        });
        here.map(|(attribute, _)| field(b, attribute)).collect()
    }

    fn series_type(&self, b: &mut Builder, obs: TypeId) -> Result<TypeId> {
        let dimensions = self.structure.dimensions.iter();
        let mut fields = key(
            b,
            dimensions.filter(|dimension| !self.varies(&dimension.id)),
        )?;
        fields.extend(self.attributes(b, |relationship| {
            matches!(relationship, Relationship::Dimensions(ids) if !ids.iter().any(|id| self.varies(id)))
        })?);
        let obs = b.unqualified("Obs", obs, Occurs::ANY);
        let shape = Shape {
            content: b.annotated([obs])?,
            fields,
            without: PLACED,
            meta: documented("The observations that share the values of these dimensions."),
            ..Shape::default()
        };
        b.restriction(
            "SeriesType",
            self.base(b, "TimeSeriesType", "SeriesType")?,
            shape,
        )
    }

    fn obs_type(&self, b: &mut Builder) -> Result<TypeId> {
        let base = self.base(b, "TimeSeriesObsType", "ObsType")?;
        let dimensions = self.structure.dimensions.iter();
        // A time series inherits its period, which can be of any kind.
        let own =
            dimensions.filter(|dimension| self.varies(&dimension.id) && !self.is_time_series());
        let mut fields = key(b, own)?;
        if self.explicit.is_some() {
            // The type of an observation says which measure it is.
            fields.iter_mut().for_each(|measure| {
                measure.name = "type".to_owned();
                measure.required = false;
            });
        }
        let value = field(b, self.structure.primary_measure()?)?;
        let values = self.measure_values(b, &value)?;
        // A measure's type can take the place of the primary measure's only if it derives from it.
        if values.iter().all(|own| b.derives(own.ty, value.ty)) {
            fields.push(value);
        }
        fields.extend(self.attributes(b, |relationship| match relationship {
            Relationship::Dimensions(ids) => ids.iter().any(|id| self.varies(id)),
            Relationship::PrimaryMeasure | Relationship::Unknown => true,
            Relationship::None | Relationship::Groups(_) => false,
        })?);
        let shape = Shape {
            is_abstract: self.explicit.is_some(),
            content: b.annotated([])?,
            fields,
            without: if self.is_time_series() {
                &[REPORTING_YEAR_START_DAY]
            } else {
                PLACED
            },
            meta: documented("An observation."),
            ..Shape::default()
        };
        let obs = b.restriction("ObsType", base, shape)?;
        self.measure_types(b, obs, values)?;
        Ok(obs)
    }

    /// The `OBS_VALUE` of each explicit measure.
    fn measure_values(&self, b: &mut Builder, primary: &Field) -> Result<Vec<Field>> {
        let measures = self.explicit.iter().flat_map(|explicit| &explicit.measures);
        let values = measures.map(|(measure, core)| {
            let name = format!("{}.{OBS_VALUE}", measure.id);
            let own = core
                .as_ref()
                .map(|core| b.value_type(&name, core, &measure.meta));
            Ok(Field {
                ty: own.transpose()?.unwrap_or(primary.ty),
                ..primary.clone()
            })
        });
        values.collect()
    }

    fn measure_types(&self, b: &mut Builder, obs: TypeId, values: Vec<Field>) -> Result<()> {
        let (Some(explicit), Some(ids)) = (self.explicit, b.attribute_type(obs, "type")) else {
            return Ok(());
        };
        for ((measure, _), value) in explicit.measures.iter().zip(values) {
            let shape = Shape {
                content: b.annotated([])?,
                fields: vec![Field::optional("type", ids).fixed(&measure.id), value],
                meta: measure.meta.clone(),
                ..Shape::default()
            };
            b.restriction(&measure.id, obs, shape)?;
        }
        Ok(())
    }

    /// The type of the element `Group`, if there are groups.
    fn group_types(&self, b: &mut Builder) -> Result<Option<TypeId>> {
        let (base, ids) = (b.frame_type("GroupType")?, b.common_type("IDType")?);
        let groups = match self.structure.groups.as_slice() {
            [] => return Ok(None),
            [only] => return self.group_type(b, only, base, ids).map(Some),
            several => several,
        };
        let codes = groups.iter().map(|group| (&group.id, &group.meta));
        let ids = b.enumeration(
            "Group.ID",
            ids,
            codes,
            &documented("The ids of the groups."),
        )?;
        let shape = Shape {
            is_abstract: true,
            content: b.annotated([])?,
            fields: vec![Field::optional("type", ids)],
            is_open: true,
            meta: documented("Any of the groups."),
            ..Shape::default()
        };
        let any = b.restriction("GroupType", base, shape)?;
        for group in groups {
            self.group_type(b, group, any, ids)?;
        }
        Ok(Some(any))
    }

    fn group_type(
        &self,
        b: &mut Builder,
        group: &Group,
        base: TypeId,
        ids: TypeId,
    ) -> Result<TypeId> {
        let mut fields = vec![Field::optional("type", ids).fixed(&group.id)];
        fields.extend(key(b, group.dimensions.iter())?);
        fields.extend(self.attributes(b, |relationship| {
            matches!(relationship, Relationship::Groups(ids) if ids.contains(&group.id))
        })?);
        let shape = Shape {
            content: b.annotated([])?,
            fields,
            without: PLACED,
            meta: Meta {
                span: group.meta.span.clone(),
                ..documented(
                    "Attributes that hold for all data with the values of these dimensions.",
                )
            },
            ..Shape::default()
        };
        b.restriction(&group.id, base, shape)
    }
}

fn explicit_measures<'a>(structure: &'a DataStructure, id: &str) -> Result<&'a MeasureDimension> {
    let refusal =
        |why: String| Diagnostic::error(format!("`{id}` cannot have explicit measures: {why}"));
    match &structure.measure_dimension {
        None => Err(refusal(format!(
            "`{}` has no measure dimension",
            structure.header.key
        ))),
        Some(other) if other.id != id => {
            Err(refusal(format!("the measure dimension is `{}`", other.id)))
        }
        Some(found) if found.measures.is_empty() => {
            Err(refusal("its concept scheme is absent".to_owned())
                .with_help("add the file that defines it"))
        }
        Some(found) => Ok(found),
    }
}

fn key<'c>(b: &mut Builder, dimensions: impl Iterator<Item = &'c Component>) -> Result<Vec<Field>> {
    dimensions
        .map(|dimension| Ok(field(b, dimension)?.required(true)))
        .collect()
}

/// The attribute of a component. The standard bounds the types of two of them.
fn field(b: &mut Builder, component: &Component) -> Result<Field> {
    let Component {
        id,
        representation,
        meta,
        ..
    } = component;
    let wider = match id.as_str() {
        TIME_PERIOD => Some(b.common_type("ObservationalTimePeriodType")?),
        REPORTING_YEAR_START_DAY => Some(TypeId::of(Builtin::GMonthDay)),
        _ => None,
    };
    if let Some(wider) = wider.filter(|_| !b.component_types.contains_key(id)) {
        let ty = b.narrowed(wider, id, representation, meta)?;
        b.component_types.insert(id.clone(), ty);
    }
    b.field(component)
}

//! Key families and 3.0 structures in the terms of SDMX 2.1.

use super::model::{
    Component, DataStructure, KeyAttribute, KeyFamily, Level, OBS_VALUE, Relationship, TIME_PERIOD,
};
use crate::Diagnostic;

impl KeyFamily {
    /// The same components under the same ids. What only cross-sectional data needs is left out.
    pub fn to_data_structure(&self) -> DataStructure {
        let dimensions = self.dimensions.iter().chain(&self.time);
        let attributes = self.attributes.iter();
        DataStructure {
            header: self.header.clone(),
            dimensions: dimensions.map(|it| it.component.clone()).collect(),
            time: self.time.as_ref().map(|time| time.component.id.clone()),
            measure_dimension: None,
            groups: self.groups.clone(),
            attributes: attributes
                .map(|it| (it.component.clone(), self.relationship(it)))
                .collect(),
            measures: vec![self.primary_measure.clone()],
        }
    }

    fn relationship(&self, attribute: &KeyAttribute) -> Relationship {
        match attribute.level {
            Level::DataSet => Relationship::None,
            Level::Group if !attribute.groups.is_empty() => {
                Relationship::Groups(attribute.groups.clone())
            }
            Level::Group if !self.groups.is_empty() => {
                Relationship::Groups(self.groups.iter().map(|it| it.id.clone()).collect())
            }
            Level::Group | Level::Series => {
                let ids = self.dimensions.iter().map(|it| it.component.id.clone());
                Relationship::Dimensions(ids.collect())
            }
            Level::Observation => Relationship::PrimaryMeasure,
        }
    }
}

impl DataStructure {
    /// The one measure that SDMX 2.1 has room for.
    pub fn primary_measure(&self) -> Result<&Component, Diagnostic> {
        match self.measures.as_slice() {
            [only] => Ok(only),
            all => Err(Diagnostic::error(format!(
                "`{}` has {} measures, but SDMX 2.1 needs exactly one",
                self.header.key,
                all.len()
            ))
            .at(self.header.meta.span.clone())),
        }
    }

    /// Gives the time dimension and the measure the ids that SDMX 2.1 fixes for them.
    pub fn with_fixed_ids(mut self) -> Self {
        for dimension in &mut self.dimensions {
            if self.time.as_ref() == Some(&dimension.id) {
                dimension.id = TIME_PERIOD.to_owned();
            }
        }
        self.time = self.time.map(|_| TIME_PERIOD.to_owned());
        if let [only] = self.measures.as_mut_slice() {
            only.id = OBS_VALUE.to_owned();
        }
        self
    }
}

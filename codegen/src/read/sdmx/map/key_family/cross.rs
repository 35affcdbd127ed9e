//! The cross-sectional schema of a key family.

use super::{Mapper, plain_field, reference};
use crate::graph::{Builtin, ElementId, Occurs, TypeId};
use crate::read::sdmx::map::Result;
use crate::read::sdmx::map::builder::{Field, documented};
use crate::read::sdmx::model::{Component, KeyFamily, Level, Version};

/// The measures with their codes, or else the primary measure.
pub(super) fn cross_measures(family: &KeyFamily) -> Vec<(&Component, Option<&String>)> {
    let measures = family.measures.iter();
    match family.measures.as_slice() {
        [] => vec![(&family.primary_measure, None)],
        _ => measures
            .map(|measure| (&measure.component, Some(&measure.code)))
            .collect(),
    }
}

impl Mapper<'_, '_> {
    pub(super) fn cross(&mut self) -> Result<()> {
        let family = self.family;
        let measures = cross_measures(family).into_iter();
        let measures = measures.map(|(measure, code)| self.cross_measure(measure, code));
        let measures = measures.collect::<Result<_>>()?;
        let (content, fields) = (self.any_of(measures)?, self.cross_fields(Level::Series)?);
        let meta = documented("Observations that share the values given here.");
        let section = self.level("Section", "Section", content, fields, meta)?;
        let content = self.annotated([reference(section, Occurs::ANY)])?;
        let fields = self.cross_fields(Level::Group)?;
        let group = self.level(
            "Group",
            "Group",
            content,
            fields,
            documented("The sections of one period."),
        )?;

        for dimension in family
            .dimensions
            .iter()
            .filter(|d| d.cross_levels.is_empty())
        {
            if !family
                .measures
                .iter()
                .any(|m| m.dimension == dimension.component.id)
            {
                self.warn_of(&dimension.component);
            }
        }
        self.warn_of_unplaced(|attribute| {
            attribute.cross_levels.is_empty()
                && !(family.measures.is_empty() && attribute.level == Level::Observation)
        });
        let (content, fields) = (
            self.any_of(vec![group, section])?,
            self.cross_fields(Level::DataSet)?,
        );
        self.data_set(content, fields)
    }

    /// The observation element of a measure. Without a `code`, it is the primary measure.
    fn cross_measure(&mut self, measure: &Component, code: Option<&String>) -> Result<ElementId> {
        let double = TypeId::of(Builtin::Double);
        let mut fields = self.cross_dimensions(Level::Observation)?;
        fields.push(Field::optional("value", double));
        if code.is_none() && measure.id != "value" {
            fields.push(plain_field(measure, double));
        }
        fields.extend(self.attributes(|attribute| {
            let mut named = attribute.measures.iter();
            let is_carried = attribute.measures.is_empty()
                || named.any(|id| Some(id) == code || *id == measure.id);
            let is_attached = attribute.cross_levels.contains(&Level::Observation) && is_carried;
            (is_attached || (code.is_none() && attribute.level == Level::Observation))
                .then_some(false)
        })?);
        let content = self.annotated([])?;
        self.level(&measure.id, "Obs", content, fields, measure.meta.clone())
    }

    fn cross_dimensions(&mut self, level: Level) -> Result<Vec<Field>> {
        let here = self
            .family
            .dimensions
            .iter()
            .filter(|d| d.cross_levels.contains(&level));
        let fields = here.map(|dimension| self.b.field(&dimension.component));
        let mut fields = fields.collect::<Result<Vec<_>>>()?;
        // In 1.0 the base type of a group has the period, under the name `time`.
        if let Some(time) = &self.family.time
            && self.family.version != Version::V1_0
            && time.cross_levels.contains(&level)
        {
            fields.push(plain_field(
                &time.component,
                self.b.common_type("TimePeriodType")?,
            ));
        }
        Ok(fields)
    }

    fn cross_fields(&mut self, level: Level) -> Result<Vec<Field>> {
        let mut fields = self.cross_dimensions(level)?;
        fields.extend(
            self.attributes(|attribute| attribute.cross_levels.contains(&level).then_some(false))?,
        );
        Ok(fields)
    }
}

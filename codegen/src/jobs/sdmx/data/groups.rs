//! The attributes of a data set and of its groups, by partial key.

use std::collections::HashMap;

use super::entry::Values;
use crate::jobs::sdmx::Structure;

#[derive(Default)]
pub(crate) struct Groups {
    /// Those with the most dimensions come first, so that the narrowest statement wins.
    tables: Vec<Table>,
    count: usize,
}

/// The groups whose keys have the same dimensions.
struct Table {
    columns: Vec<usize>,
    groups: HashMap<Values, Group>,
}

struct Group {
    attributes: Values,
    /// How many groups came before it.
    number: usize,
    is_inherited: bool,
}

impl Groups {
    /// Adds the attributes in `values` under its key. Gives those that are new, and those for
    /// which the key has another value already.
    pub fn insert(&mut self, structure: &Structure, values: &Values) -> (Values, Values) {
        let (key, attributes) = values.split(structure);
        let columns: Vec<_> = key.columns().collect();
        let found = self
            .tables
            .iter()
            .position(|table| table.columns == columns);
        let index = found.unwrap_or_else(|| {
            let index = self
                .tables
                .partition_point(|it| it.columns.len() >= columns.len());
            let groups = HashMap::new();
            self.tables.insert(index, Table { columns, groups });
            index
        });
        self.count += 1;
        let group = self.tables[index].groups.entry(key).or_insert(Group {
            attributes: Values::default(),
            number: self.count,
            is_inherited: false,
        });
        let known = &mut group.attributes;
        let new = attributes.only(|column| known.get(column).is_none());
        known.update(&new);
        (
            new,
            attributes.only(|column| known.get(column) != attributes.get(column)),
        )
    }

    /// How many different sets of dimensions the keys have.
    pub fn kinds_of_key(&self) -> usize {
        self.tables.len()
    }

    /// Whether `values` has every dimension that the key of any group has.
    #[inline]
    pub fn are_within(&self, values: &Values) -> bool {
        let mut columns = self.tables.iter().flat_map(|table| &table.columns);
        columns.all(|column| values.get(*column).is_some())
    }

    /// Takes the attributes that `attributes` has from the groups that `key` falls under.
    /// Gives whether there was any.
    pub fn remove(&mut self, key: &Values, attributes: &Values) -> bool {
        let mut was_any = false;
        for table in &mut self.tables {
            if let Some(group) = table
                .groups
                .get_mut(&key.only(|column| table.columns.contains(&column)))
            {
                was_any |= group.attributes.remove_all(attributes);
            }
        }
        was_any
    }

    /// Gives a key these attributes, in place of any that it has.
    pub fn update(&mut self, structure: &Structure, values: &Values) {
        let (key, attributes) = values.split(structure);
        self.insert(structure, values);
        for table in &mut self.tables {
            if let Some(group) = table.groups.get_mut(&key) {
                group.attributes.update(&attributes);
            }
        }
    }

    /// Adds to `values` the attributes that it lacks, from the groups that its key falls under.
    pub fn fill(&mut self, values: &mut Values) {
        for table in &mut self.tables {
            let key = values.only(|column| table.columns.contains(&column));
            if let Some(group) = table.groups.get_mut(&key) {
                group.is_inherited = true;
                values.inherit(&group.attributes);
            }
        }
    }

    /// The key and attributes of each group that nothing fell under, in the order given.
    pub fn into_unused(self) -> impl Iterator<Item = Values> {
        self.into_values(|group| !group.is_inherited)
    }

    /// The key and attributes of each group that has any, in the order given.
    pub fn into_all(self) -> impl Iterator<Item = Values> {
        self.into_values(|group| !group.attributes.is_empty())
    }

    fn into_values(self, keep: fn(&Group) -> bool) -> impl Iterator<Item = Values> {
        let all = self.tables.into_iter().flat_map(|table| table.groups);
        let mut kept: Vec<_> = all.filter(|(_, group)| keep(group)).collect();
        kept.sort_by_key(|(_, group)| group.number);
        kept.into_iter().map(|(mut values, group)| {
            values.update(&group.attributes);
            values
        })
    }
}

//! Gives each observation what it inherits.

use std::fmt;
use std::sync::Arc;

use super::entry::{Action, DataSet, Entry, Values};
use super::groups::Groups;
use crate::jobs::sdmx::{Period, PeriodError, Role, Structure};

/// One observation with its whole key and all the attributes that it inherits, or one deletion.
///
/// A deletion inherits only its key. If it has no other value, all data under that key is to go:
/// an observation, a series or the whole data set. Otherwise just the values that it has are.
#[derive(Clone)]
pub struct Row {
    pub(crate) set: Arc<DataSet>,
    /// What it has in common with its neighbours.
    pub(crate) shared: Arc<Values>,
    pub(crate) own: Values,
    is_observation: bool,
}

impl Row {
    /// The structure that the data was read by.
    pub fn structure(&self) -> &Structure {
        &self.set.structure
    }

    /// What the sender wants done with it. Look at this before taking a row for data.
    pub fn action(&self) -> Action {
        self.set.action
    }

    /// Whether it is about one observation. Only a deletion can be about more.
    pub fn is_observation(&self) -> bool {
        self.is_observation
    }

    /// The value of a dimension, measure or attribute, spelt as in the message.
    pub fn get(&self, id: &str) -> Option<&str> {
        self.cell(self.structure().column(id)?)
    }

    /// What was observed. With the several measures of SDMX 3, use [`get`](Self::get).
    pub fn value(&self) -> Option<&str> {
        self.cell(self.structure().measure()?)
    }

    /// The time period, in the reporting year that the data states. It is `None` if the row has
    /// none, and can be an `Err` only in tolerant reading.
    pub fn period(&self) -> Option<Result<Period, PeriodError>> {
        let text = self.cell(self.structure().time?)?;
        Some(Period::of_data(
            text,
            self.structure()
                .start_day
                .and_then(|column| self.cell(column)),
        ))
    }

    /// The id and value of each dimension, time included, in the structure's order.
    pub fn key(&self) -> impl Iterator<Item = (&str, &str)> {
        self.with_role(Role::Dimension)
    }

    /// The key without the period, joined by dots as in `M.RIDGE`.
    pub fn series_key(&self) -> String {
        let columns =
            (0..self.structure().dimensions).filter(|it| Some(*it) != self.structure().time);
        let parts: Vec<_> = columns
            .map(|column| self.cell(column).unwrap_or_default())
            .collect();
        parts.join(".")
    }

    /// The id and value of each attribute that has one.
    pub fn attributes(&self) -> impl Iterator<Item = (&str, &str)> {
        self.with_role(Role::Attribute)
    }

    fn with_role(&self, role: Role) -> impl Iterator<Item = (&str, &str)> {
        let components = self.structure().components.iter().enumerate();
        let chosen = components.filter(move |(_, it)| it.role == role);
        chosen.filter_map(|(column, it)| Some((it.id(), self.cell(column)?)))
    }

    #[inline]
    pub(crate) fn cell(&self, column: usize) -> Option<&str> {
        self.own.get(column).or_else(|| self.shared.get(column))
    }
}

impl fmt::Debug for Row {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} ", self.action())?;
        let values = self
            .key()
            .chain(self.with_role(Role::Measure))
            .chain(self.attributes());
        f.debug_map().entries(values).finish()
    }
}

/// Turns the entries of one data set into rows. Its groups must come first.
pub(crate) struct View {
    set: Arc<DataSet>,
    groups: Groups,
    /// The values of the open series, with those of its groups if its key settles them.
    shared: Option<Arc<Values>>,
    series: Values,
    /// How many series had attributes and no observation.
    bare_series: u64,
}

impl View {
    pub fn new(set: Arc<DataSet>) -> Self {
        Self {
            set,
            groups: Groups::default(),
            shared: None,
            series: Values::default(),
            bare_series: 0,
        }
    }

    /// A view that has been given these groups. Gives the rows of those that are deletions.
    pub fn with_groups(set: &Arc<DataSet>, groups: &[(Option<usize>, Values)]) -> (Self, Vec<Row>) {
        let mut view = Self::new(Arc::clone(set));
        let entries = groups
            .iter()
            .map(|(group, values)| Entry::Group(*group, values.clone()));
        let rows = entries.filter_map(|entry| view.push(entry)).collect();
        (view, rows)
    }

    pub fn push(&mut self, entry: Entry) -> Option<Row> {
        let (structure, is_deletion) = (&*self.set.structure, self.set.action == Action::Delete);
        match entry {
            Entry::Observation(own) => return Some(self.observation(own)),
            Entry::Group(_, values) | Entry::BareSeries(values) if is_deletion => {
                return Some(self.deletion(values));
            }
            Entry::Series(values) if is_deletion => {
                (self.series, self.shared) = (values.split(structure).0, None);
                return values
                    .has_more_than_key(structure)
                    .then(|| self.deletion(values));
            }
            Entry::Series(values) => (self.series, self.shared) = (values, None),
            Entry::Group(_, values) => {
                self.groups.insert(structure, &values);
                self.shared = None;
            }
            Entry::BareSeries(values) => {
                self.bare_series += u64::from(values.has_more_than_key(structure))
            }
            Entry::DataSet(_) => {}
        }
        None
    }

    #[inline]
    fn observation(&mut self, mut own: Values) -> Row {
        let is_settled_by_series = self.groups.are_within(&self.series);
        let shared = self.shared.get_or_insert_with(|| {
            let mut shared = self.series.clone();
            if is_settled_by_series {
                self.groups.fill(&mut shared);
            }
            Arc::new(shared)
        });
        if !is_settled_by_series {
            own.inherit(&self.series);
            self.groups.fill(&mut own);
        }
        Row {
            set: Arc::clone(&self.set),
            shared: Arc::clone(shared),
            own,
            is_observation: true,
        }
    }

    fn deletion(&self, own: Values) -> Row {
        Row {
            set: Arc::clone(&self.set),
            shared: Arc::default(),
            own,
            is_observation: false,
        }
    }

    /// Adds to a series' values the attributes of its groups.
    pub fn fill(&mut self, values: &mut Values) {
        self.groups.fill(values);
    }

    /// The groups that no observation has inherited from.
    pub fn unused_groups(self) -> impl Iterator<Item = Values> {
        self.groups.into_unused()
    }

    /// How many series and groups have attributes that no row has shown.
    pub fn count_unshown(self) -> u64 {
        self.bare_series + self.groups.into_unused().count() as u64
    }
}

/// The warning for attributes that no row has shown.
pub(crate) fn unshown(count: u64) -> String {
    format!(
        "no row shows the attributes of series or groups that have no observation ({count} in all)"
    )
}

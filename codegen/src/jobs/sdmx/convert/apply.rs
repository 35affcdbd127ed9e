//! Carries out updates and deletions (SDMX-ML 2.1, section 4; SDMX-ML 1.0, sections V and VI).

use std::collections::HashMap;
use std::io;
use std::sync::Arc;

use compact_str::CompactString;

use super::series::{Ordered, Series};
use crate::Error;
use crate::jobs::sdmx::data::{
    DataSet, Entry, Groups, Layout, RecordedSet, Recording, Tape, Values, temporary,
};
use crate::jobs::sdmx::period::Extent;
use crate::jobs::sdmx::structure::Attachment;
use crate::jobs::sdmx::{Action, Period, Structure};
use crate::read::sdmx::model::Artefact;

/// The data that is left after all the recorded sets, with one set for each structure, dataflow
/// or provision agreement.
pub(super) fn apply(
    mut recording: Recording,
    warnings: &mut Vec<String>,
) -> Result<Recording, Error> {
    let mut stores: Vec<Store> = Vec::new();
    for recorded in &recording.sets {
        let mut fitting = (0..stores.len()).filter(|it| stores[*it].is_for(&recorded.set));
        let (first, second) = (fitting.next(), fitting.next());
        if let (Some(first), Some(_)) = (first, second) {
            warnings.push(format!(
                "a data set could be for several dataflows or provision agreements, and is applied only to {}",
                stores[first].set.artefact
            ));
        }
        let index = first.unwrap_or_else(|| {
            stores.push(Store::new(&recorded.set));
            stores.len() - 1
        });
        stores[index].take(recorded, &mut recording.tape)?;
    }
    let in_vain: u64 = stores.iter().map(|it| it.in_vain).sum();
    if in_vain > 0 {
        warnings.push(format!(
            "deletions of data that is not there have no effect ({in_vain} in all)"
        ));
    }
    let mut result = Recording::default();
    for store in stores {
        store.record(&mut result).map_err(temporary)?;
    }
    Ok(result)
}

/// What tells the observations of a series apart. Two spellings of a period are one period.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Moment {
    Period(Extent),
    Text(CompactString),
}

/// The data of one structure, held as time series whatever its layout was.
struct Store {
    set: DataSet,
    /// The provision agreement of the first set that named one.
    agreement: Option<Artefact>,
    groups: Groups,
    series: Ordered<Values, Series>,
    moments: HashMap<Moment, u32>,
    spellings: HashMap<CompactString, u32>,
    /// How many sets have been taken.
    count: usize,
    in_vain: u64,
}

impl Store {
    fn new(first: &DataSet) -> Self {
        let set = DataSet {
            action: Action::Information,
            layout: first.structure.time.map_or(Layout::Flat, Layout::Series),
            details: Vec::new(),
            ..first.clone()
        };
        Self {
            set,
            agreement: None,
            groups: Groups::default(),
            series: Ordered::default(),
            moments: HashMap::new(),
            spellings: HashMap::new(),
            count: 0,
            in_vain: 0,
        }
    }

    /// Two dataflows of one structure are different data, and so are two agreements of one dataflow.
    fn is_for(&self, other: &DataSet) -> bool {
        let flows = self.set.dataflow.as_ref().zip(other.dataflow.as_ref());
        let agreements = self.agreement.as_ref().zip(other.agreement());
        let mut pairs = flows.into_iter().chain(agreements);
        Arc::ptr_eq(&self.set.structure, &other.structure)
            && pairs.all(|(own, theirs)| own.agrees_with(theirs))
    }

    fn take(&mut self, recorded: &RecordedSet, tape: &mut Tape) -> Result<(), Error> {
        let (structure, action) = (&*recorded.set.structure, recorded.set.action);
        self.count += 1;
        if self.set.dataflow.is_none() {
            self.set.dataflow.clone_from(&recorded.set.dataflow);
        }
        if self.agreement.is_none() {
            self.agreement = recorded.set.agreement().cloned();
        }
        self.take_groups(recorded);
        let mut series = Values::default();
        for entry in tape.replay(recorded).map_err(temporary)? {
            match entry.map_err(temporary)? {
                Entry::BareSeries(values) => self.take_series(structure, &values, action),
                // In a deletion, the attributes of a series are one statement and each observation another.
                Entry::Series(values) if action == Action::Delete => {
                    if values.has_more_than_key(structure) {
                        self.take_series(structure, &values, action);
                    }
                    series = values.split(structure).0;
                }
                Entry::Series(values) => series = values,
                Entry::Observation(mut values) => {
                    values.inherit(&series);
                    // Such observations would take each other's place.
                    if let Some(missing) =
                        (0..structure.dimensions).find(|it| values.get(*it).is_none())
                    {
                        let id = structure.components[missing].id();
                        return Err(Error::Usage(format!(
                            "an observation without `{id}` cannot be applied"
                        )));
                    }
                    self.take_observation(structure, values, action);
                }
                Entry::DataSet(_) | Entry::Group(..) => {}
            }
        }
        Ok(())
    }

    fn take_groups(&mut self, recorded: &RecordedSet) {
        let structure = &*recorded.set.structure;
        let mut stated = Groups::default();
        let mut missed = 0;
        for (_, values) in &recorded.groups {
            let (key, attributes) = values.split(structure);
            if values.is_empty() {
                (self.groups, self.series) = Default::default();
            } else if recorded.set.action == Action::Delete {
                missed += u64::from(!self.groups.remove(&key, &attributes));
            } else {
                self.groups.update(structure, values);
            }
            stated.insert(structure, values);
        }
        let reaches_observations = recorded
            .groups
            .iter()
            .flat_map(|(_, values)| values.columns())
            .any(|column| {
                Some(column) == structure.time
                    || (column >= structure.dimensions && !is_shared(structure, column))
            });
        // Earlier data may have had these attributes on its series, where they would hide the change.
        for series in self
            .series
            .values
            .iter_mut()
            .flatten()
            .filter(|_| !recorded.groups.is_empty())
        {
            let key = series.values.split(structure).0;
            let mut stated_for = |mut values: Values| {
                values.inherit(&key);
                stated.fill(&mut values);
                values.split(structure).1
            };
            let mut was_any = series.remove_all(&stated_for(Values::default()));
            for own in series
                .observations
                .values
                .iter_mut()
                .flatten()
                .take_while(|_| reaches_observations)
            {
                was_any |= own.remove_all(&stated_for(own.split(structure).0));
            }
            if was_any {
                missed = 0;
            }
        }
        self.in_vain += missed;
    }

    /// A series that stands for itself, and not just for the key of its observations.
    fn take_series(&mut self, structure: &Structure, values: &Values, action: Action) {
        let (key, attributes) = values.split(structure);
        let is_time_series = structure.time.is_some_and(|time| key.get(time).is_none());
        if !is_time_series || key.iter().len() + 1 < structure.dimensions {
            return self.take_cross_section(structure, &key, &attributes, action);
        }
        let slot = self.series.slot(key.clone());
        if action != Action::Delete {
            let series = slot.get_or_insert_with(|| Series::new(key));
            series.remove_all(&attributes);
            series.values.update(&attributes);
        } else if attributes.is_empty() {
            self.in_vain += u64::from(slot.take().is_none());
        } else {
            let was_own = slot
                .as_mut()
                .is_some_and(|series| series.remove_all(&attributes));
            self.in_vain += u64::from(!(self.groups.remove(&key, &attributes) || was_own));
        }
    }

    /// A series along another dimension than time, which cuts across the stored ones.
    fn take_cross_section(
        &mut self,
        structure: &Structure,
        key: &Values,
        attributes: &Values,
        action: Action,
    ) {
        let period = structure.time.and_then(|time| key.get(time));
        let lies_within = |series: &&Series| {
            key.iter().all(|(column, text)| {
                Some(column) == structure.time || series.values.get(column) == Some(text)
            })
        };
        let moment = self.moment(structure, period);
        let mut found = Vec::new();
        for series in self.series.values.iter().flatten().filter(lies_within) {
            let index = series.observations.indexes.get(&moment);
            if index.is_some_and(|index| series.observations.values[*index].is_some()) {
                let mut values = series.values.split(structure).0;
                values.update(key);
                values.update(attributes);
                found.push(values);
            }
        }
        if found.is_empty() && action == Action::Delete {
            self.in_vain += 1;
        } else if found.is_empty() && !attributes.is_empty() {
            let mut values = key.clone();
            values.update(attributes);
            self.groups.update(structure, &values);
        }
        let action = if action == Action::Delete {
            action
        } else {
            Action::Append
        };
        for values in found {
            self.take_observation(structure, values, action);
        }
    }

    fn take_observation(&mut self, structure: &Structure, values: Values, action: Action) {
        let is_time = |column| Some(column) == structure.time;
        let moment = self.moment(structure, structure.time.and_then(|time| values.get(time)));
        let key = values.only(|column| column < structure.dimensions && !is_time(column));
        let shared =
            values.only(|column| column >= structure.dimensions && is_shared(structure, column));
        let mut own = values
            .only(|it| is_time(it) || (it >= structure.dimensions && !is_shared(structure, it)));
        let slot = self.series.slot(key.clone());
        if action == Action::Delete {
            own.retain(|column| !is_time(column));
            let mut was_any = !shared.is_empty() && self.groups.remove(&key, &shared);
            if let Some(series) = slot {
                was_any |= series.remove_all(&shared);
                match series.observations.slot(moment) {
                    whole if own.is_empty() && shared.is_empty() => {
                        was_any |= whole.take().is_some()
                    }
                    Some(observation) => was_any |= observation.remove_all(&own),
                    None => {}
                }
            }
            self.in_vain += u64::from(!was_any);
            return;
        }
        let series = slot.get_or_insert_with(|| Series::new(key));
        own.update(&series.update(&shared, self.count));
        match series.observations.slot(moment) {
            Some(known) if action != Action::Replace => known.update(&own),
            other => *other = Some(own),
        }
    }

    /// The number of a period.
    fn moment(&mut self, structure: &Structure, text: Option<&str>) -> u32 {
        let text = text.unwrap_or_default();
        if let Some(known) = self.spellings.get(text) {
            return *known;
        }
        // Where reporting years can start on any day, a period's text alone does not place it.
        let period = text
            .parse::<Period>()
            .ok()
            .filter(|_| structure.start_day.is_none());
        let moment = period.map_or_else(
            || Moment::Text(text.trim_ascii().into()),
            |it| Moment::Period(it.extent),
        );
        let next = self.moments.len() as u32;
        let number = *self.moments.entry(moment).or_insert(next);
        self.spellings.insert(text.into(), number);
        number
    }

    fn record(self, result: &mut Recording) -> io::Result<()> {
        let structure = Arc::clone(&self.set.structure);
        result.push(Entry::DataSet(Arc::new(self.set)))?;
        for values in self.groups.into_all() {
            let key = || {
                values
                    .columns()
                    .filter(|column| *column < structure.dimensions)
            };
            let mut groups = structure.groups.iter();
            let group = groups
                .position(|it| !it.columns.is_empty() && it.columns.iter().copied().eq(key()));
            result.push(Entry::Group(group, values))?;
        }
        for series in self.series.values.into_iter().flatten() {
            let mut observations = series.observations.values.into_iter().flatten().peekable();
            if structure.time.is_none() {
                for mut values in observations {
                    values.inherit(&series.values);
                    result.push(Entry::Observation(values))?;
                }
            } else if observations.peek().is_none() {
                result.push(Entry::BareSeries(series.values))?;
            } else {
                result.push(Entry::Series(series.values))?;
                observations.try_for_each(|values| result.push(Entry::Observation(values)))?;
            }
        }
        Ok(())
    }
}

/// Whether a measure or attribute has one value for a whole time series.
fn is_shared(structure: &Structure, column: usize) -> bool {
    let is_timeless =
        |columns: &[usize]| structure.time.is_none_or(|time| !columns.contains(&time));
    match &structure.components[column].attachment {
        Attachment::DataSet => true,
        Attachment::Groups(groups) => groups
            .iter()
            .all(|it| is_timeless(&structure.groups[*it].columns)),
        Attachment::Dimensions(columns) => is_timeless(columns),
        Attachment::Observation | Attachment::Unknown => false,
    }
}

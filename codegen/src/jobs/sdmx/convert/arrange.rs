//! Puts each value of a data set on the level where SDMX 2.1 wants it.
//!
//! Most values are there already. The others are called *strays* here: those of cross-sectional
//! data, of partial keys, and of providers who attach them elsewhere.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use compact_str::CompactString;

use crate::Error;
use crate::jobs::sdmx::data::{Entry, Layout, RecordedSet, Tape, Values, View, temporary};
use crate::jobs::sdmx::structure::Attachment;
use crate::jobs::sdmx::{Action, Row, Structure};

/// Where the schema of a structure has an attribute.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Home {
    DataSet,
    Group(usize),
    Series,
    Observation,
}

pub(super) struct Arrangement {
    /// The dimension along which the series run. Without one, the data is flat.
    pub varying: Option<usize>,
    /// The attributes of each group by its key. Those of the data set have no group and no key.
    pub groups: BTreeMap<(Option<usize>, Values), Values>,
    strays: BTreeMap<usize, Home>,
    /// The strays of each series, by its key.
    series: HashMap<Values, Values>,
}

/// The columns that a set's series and observations give.
#[derive(Default)]
struct Survey {
    on_series: BTreeSet<usize>,
    on_observations: BTreeSet<usize>,
    has_series: bool,
    /// Whether an observation is in no series, or does not say where it is in its series.
    has_loose: bool,
}

impl Survey {
    fn new(recorded: &RecordedSet, tape: &mut Tape) -> std::io::Result<Self> {
        let (mut survey, mut is_in_series) = (Self::default(), false);
        for entry in tape.replay(recorded)? {
            match entry? {
                Entry::Series(values) | Entry::BareSeries(values) => {
                    is_in_series = !values.is_empty();
                    survey.has_series |= is_in_series;
                    survey.on_series.extend(values.columns());
                }
                Entry::Observation(values) => {
                    let has_key = values
                        .columns()
                        .any(|it| it < recorded.set.structure.dimensions);
                    survey.has_loose |= !is_in_series || !has_key;
                    survey.on_observations.extend(values.columns());
                }
                Entry::DataSet(_) | Entry::Group(..) => {}
            }
        }
        Ok(survey)
    }

    /// The one dimension that varies within every series, if the data is so regular.
    fn varying(&self, structure: &Structure, stated: Layout) -> Option<usize> {
        let mut open = (0..structure.dimensions).filter(|it| !self.on_series.contains(it));
        let varying = match (stated, open.next(), open.next()) {
            (_, Some(only), None) if self.has_series => only,
            (Layout::Series(stated), ..) if !self.on_series.contains(&stated) => stated,
            _ => return None,
        };
        let is_regular = self
            .on_observations
            .range(..structure.dimensions)
            .all(|it| *it == varying);
        // With one dimension, a series would have no key.
        (is_regular && !self.has_loose && structure.dimensions > 1).then_some(varying)
    }
}

impl Arrangement {
    pub fn new(
        recorded: &RecordedSet,
        tape: &mut Tape,
        warnings: &mut Vec<String>,
    ) -> Result<Self, Error> {
        let structure = &*recorded.set.structure;
        let survey = Survey::new(recorded, tape).map_err(temporary)?;
        let mut arrangement = Self {
            varying: survey.varying(structure, recorded.set.layout),
            groups: BTreeMap::new(),
            strays: BTreeMap::new(),
            series: HashMap::new(),
        };
        arrangement.find_strays(recorded, &survey);
        if recorded.set.action == Action::Delete {
            // To move a value would change what it deletes.
            let is_keyless = |(group, values): &(Option<usize>, Values)| {
                group.is_none() && values.columns().any(|it| it < structure.dimensions)
            };
            if recorded.groups.iter().any(is_keyless)
                || (survey.has_series && arrangement.varying.is_none())
            {
                return Err(Error::Usage(format!(
                    "SDMX 2.1 cannot state a deletion that this data of `{structure}` has: its key is not that \
                     of a group, a series or an observation; use --apply, or convert to CSV"
                )));
            }
            let strays = std::mem::take(&mut arrangement.strays);
            warnings.extend(strays.keys().map(|column| misplaced(structure, *column)));
        }
        for (group, values) in &recorded.groups {
            let (key, attributes) = values.split(structure);
            let kept = attributes.only(|column| !arrangement.strays.contains_key(&column));
            if !kept.is_empty() {
                arrangement
                    .groups
                    .entry((*group, key))
                    .or_default()
                    .update(&kept);
            }
        }
        if !arrangement.strays.is_empty() {
            arrangement
                .bring_home(recorded, tape, warnings)
                .map_err(temporary)?;
        }
        Ok(arrangement)
    }

    fn home(&self, structure: &Structure, column: usize) -> Home {
        match &structure.components[column].attachment {
            Attachment::DataSet => Home::DataSet,
            Attachment::Groups(groups) => {
                let keyed = groups
                    .iter()
                    .find(|it| !structure.groups[**it].columns.is_empty());
                keyed.map_or(Home::Observation, |group| Home::Group(*group))
            }
            Attachment::Dimensions(columns)
                if self.varying.is_some_and(|it| !columns.contains(&it)) =>
            {
                Home::Series
            }
            _ => Home::Observation,
        }
    }

    fn find_strays(&mut self, recorded: &RecordedSet, survey: &Survey) {
        let structure = &*recorded.set.structure;
        let mut given = Vec::new();
        given.extend(
            survey
                .on_series
                .iter()
                .map(|it| (*it, self.varying.map(|_| Home::Series))),
        );
        given.extend(
            survey
                .on_observations
                .iter()
                .map(|it| (*it, Some(Home::Observation))),
        );
        for (group, values) in &recorded.groups {
            let has_key = values.columns().any(|it| it < structure.dimensions);
            let place = group
                .map(Home::Group)
                .or((!has_key).then_some(Home::DataSet));
            given.extend(values.columns().map(|column| (column, place)));
        }
        for (column, place) in given
            .into_iter()
            .filter(|(column, _)| *column >= structure.dimensions)
        {
            let home = self.home(structure, column);
            let is_at_home = match (&structure.components[column].attachment, place) {
                (Attachment::Groups(groups), Some(Home::Group(group))) => groups.contains(&group),
                (Attachment::Unknown, Some(Home::DataSet | Home::Series)) => true,
                _ => place == Some(home),
            };
            if !is_at_home {
                self.strays.insert(column, home);
            }
        }
    }

    /// The dimensions that make the key of a home.
    fn key(&self, structure: &Structure, home: Home, row: &Row) -> Values {
        let mut key = Values::default();
        for column in 0..structure.dimensions {
            let counts = match home {
                Home::Group(group) => structure.groups[group].columns.contains(&column),
                Home::Series => Some(column) != self.varying,
                Home::DataSet | Home::Observation => false,
            };
            if let Some(text) = row.cell(column).filter(|_| counts) {
                key.set(column, text);
            }
        }
        key
    }

    /// Moves each stray to its home if all observations under one key agree on it. If they do
    /// not, it stays on the observations, so that no row changes.
    fn bring_home(
        &mut self,
        recorded: &RecordedSet,
        tape: &mut Tape,
        warnings: &mut Vec<String>,
    ) -> std::io::Result<()> {
        let structure = &*recorded.set.structure;
        let mut found: BTreeMap<usize, HashMap<Values, Option<CompactString>>> = BTreeMap::new();
        let mut disputed = BTreeSet::new();
        let (mut view, _) = View::with_groups(&recorded.set, &recorded.groups);
        for entry in tape.replay(recorded)? {
            let entry = entry?;
            if let (Entry::BareSeries(values), Some(_)) = (&entry, self.varying) {
                view.fill(&mut values.clone());
            }
            let Some(row) = view.push(entry) else {
                continue;
            };
            for (column, home) in self
                .strays
                .iter()
                .filter(|(_, home)| **home != Home::Observation)
            {
                let (value, key) = (row.cell(*column), self.key(structure, *home, &row));
                let is_keyless = matches!(home, Home::Group(_)) && key.is_empty();
                let known = found.entry(*column).or_default().entry(key);
                if known.or_insert_with(|| value.map(Into::into)).as_deref() != value || is_keyless
                {
                    disputed.insert(*column);
                }
            }
        }
        let lost = view
            .unused_groups()
            .filter(|it| it.columns().any(|it| self.strays.contains_key(&it)))
            .count();
        if lost > 0 {
            warnings.push(format!(
                "attributes are left out that SDMX 2.1 has no group for, and that no observation inherits (groups that have some: {lost})"
            ));
        }
        for column in disputed {
            warnings.push(misplaced(structure, column));
            self.strays.insert(column, Home::Observation);
            found.remove(&column);
        }
        for (column, values) in found {
            for (key, text) in values
                .into_iter()
                .filter_map(|(key, text)| Some((key, text?)))
            {
                let attributes = match self.strays.get(&column) {
                    Some(Home::Series) => self.series.entry(key).or_default(),
                    Some(Home::Group(group)) => self.groups.entry((Some(*group), key)).or_default(),
                    _ => self.groups.entry((None, key)).or_default(),
                };
                attributes.set(column, &text);
            }
        }
        Ok(())
    }

    /// What the element of a series with observations gives.
    pub fn series(&self, structure: &Structure, values: &Values) -> Values {
        let mut kept = values.only(|column| !self.strays.contains_key(&column));
        if let Some(strays) = self.series.get(&values.split(structure).0) {
            kept.update(strays);
        }
        kept
    }

    /// What the element of a series without observations gives.
    pub fn bare_series(&self, values: &Values, view: &mut View) -> Values {
        let mut all = values.clone();
        view.fill(&mut all);
        all.only(|column| {
            values.get(column).is_some() || self.strays.get(&column) == Some(&Home::Series)
        })
    }

    /// What the element of an observation gives. `own` is what the message gave there.
    pub fn observation(&self, mut own: Values, row: &Row) -> Values {
        own.retain(|column| !self.strays.contains_key(&column));
        let key = (0..row.structure().dimensions).filter(|_| self.varying.is_none());
        let strays = self
            .strays
            .iter()
            .filter(|(_, home)| **home == Home::Observation);
        for column in key.chain(strays.map(|(column, _)| *column)) {
            if let Some(text) = row.cell(column) {
                own.set(column, text);
            }
        }
        own
    }
}

fn misplaced(structure: &Structure, column: usize) -> String {
    format!(
        "`{}` cannot move to the level that `{structure}` attaches it to without changing the data, \
         so the structure's own schema will refuse it",
        structure.components[column].id
    )
}

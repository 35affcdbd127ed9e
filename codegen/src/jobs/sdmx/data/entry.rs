//! What a data message says, in the same terms for every format.

use std::sync::Arc;

use compact_str::CompactString;

use crate::jobs::sdmx::Structure;
use crate::read::sdmx::model::{Artefact, Usage};

/// What the sender wants done with a data set.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Action {
    /// The data is for information. This is also the action of a message that states none.
    #[default]
    Information,
    /// The data is an incremental update. SDMX 1.0 calls this `Update`, and 3.1 also `Merge`.
    Append,
    /// The observations take the place of those with the same keys.
    Replace,
    /// What is named is to be deleted.
    Delete,
}

impl Action {
    const WORDS: [(&str, Self); 6] = [
        ("Information", Self::Information),
        ("Append", Self::Append),
        ("Update", Self::Append),
        ("Merge", Self::Append),
        ("Replace", Self::Replace),
        ("Delete", Self::Delete),
    ];

    pub(super) fn named(word: &str) -> Option<Self> {
        let found = Self::WORDS.iter().find(|(own, _)| *own == word);
        found.map(|(_, action)| *action)
    }

    /// The action whose name differs only in case and by one letter.
    pub(super) fn misspelt(word: &str) -> Option<Self> {
        let word = word.get(..16).unwrap_or(word).to_lowercase();
        let is_near = |own: &str| strsim::damerau_levenshtein(&own.to_lowercase(), &word) <= 1;
        let found = Self::WORDS.iter().find(|(own, _)| is_near(own));
        found.map(|(_, action)| *action)
    }

    /// Its name in SDMX 2.1. SDMX-CSV writes the first letter.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Information => "Information",
            Self::Append => "Append",
            Self::Replace => "Replace",
            Self::Delete => "Delete",
        }
    }
}

/// How a data set arranges its observations.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Layout {
    /// In series along the dimension in this column.
    Series(usize),
    /// Each with its whole key.
    Flat,
    /// In the groups and sections of SDMX 1.0 and 2.0. Their entries are flat.
    CrossSectional,
}

#[derive(Clone, Debug)]
pub(crate) struct DataSet {
    pub structure: Arc<Structure>,
    /// What the data is for: the structure itself, a dataflow or a provision agreement.
    pub artefact: Artefact,
    /// The dataflow that it names, directly or through a provision agreement.
    pub dataflow: Option<Artefact>,
    pub action: Action,
    pub layout: Layout,
    /// Whether its format lets attributes follow the observations that inherit them.
    pub allows_late_groups: bool,
    /// What it says about itself, such as `validFromDate`.
    pub details: Vec<(String, String)>,
}

impl DataSet {
    /// The provision agreement that it names.
    pub fn agreement(&self) -> Option<&Artefact> {
        Some(&self.artefact).filter(|it| it.usage == Usage::ProvisionAgreement)
    }
}

/// One statement of a message. Each has only the values that are given at its own level.
#[derive(Clone, Debug)]
pub(crate) enum Entry {
    /// The entries that follow belong to this set.
    DataSet(Arc<DataSet>),
    /// Attributes for all data under a partial key, with the index of the structure's group for
    /// that key. The data set's own attributes have an empty key. Without any value at all, it
    /// deletes the whole set.
    Group(Option<usize>, Values),
    /// The observations that follow share these values. With none, they are in no series.
    Series(Values),
    /// A series without observations.
    BareSeries(Values),
    Observation(Values),
}

/// The values of some components, in the order of their columns.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Values(Vec<(usize, CompactString)>);

impl Values {
    #[inline]
    pub fn with_capacity(count: usize) -> Self {
        Self(Vec::with_capacity(count))
    }

    #[inline]
    pub fn get(&self, column: usize) -> Option<&str> {
        // Most lists are so short that a scan is quicker than a search.
        let from = match self.0.len() {
            ..=16 => 0,
            _ => self.0.partition_point(|(own, _)| *own < column),
        };
        let (own, text) = self.0[from..].iter().find(|(own, _)| *own >= column)?;
        (*own == column).then(|| text.as_str())
    }

    /// Sets a value, and gives the one that it replaces.
    #[inline]
    pub fn set(&mut self, column: usize, text: &str) -> Option<CompactString> {
        if self.0.last().is_none_or(|(last, _)| *last < column) {
            self.0.push((column, text.into()));
            return None;
        }
        match self.0.binary_search_by_key(&column, |(own, _)| *own) {
            Ok(index) => Some(std::mem::replace(&mut self.0[index].1, text.into())),
            Err(index) => {
                self.0.insert(index, (column, text.into()));
                None
            }
        }
    }

    /// Takes over the values of `other`, in place of any that are here.
    pub fn update(&mut self, other: &Self) {
        for (column, text) in other.iter() {
            self.set(column, text);
        }
    }

    /// Takes over the values of `other` for which there are none here.
    pub fn inherit(&mut self, other: &Self) {
        for (column, text) in other.iter() {
            if self.get(column).is_none() {
                self.set(column, text);
            }
        }
    }

    pub fn retain(&mut self, mut keep: impl FnMut(usize) -> bool) {
        self.0.retain(|(column, _)| keep(*column));
    }

    /// Removes the columns that `other` has. Gives whether there was any.
    pub fn remove_all(&mut self, other: &Self) -> bool {
        let before = self.0.len();
        self.retain(|column| other.get(column).is_none());
        self.0.len() < before
    }

    /// A copy with only some columns.
    pub fn only(&self, mut keep: impl FnMut(usize) -> bool) -> Self {
        Self(
            self.0
                .iter()
                .filter(|(column, _)| keep(*column))
                .cloned()
                .collect(),
        )
    }

    /// The values of dimensions, and the rest.
    pub fn split(&self, structure: &Structure) -> (Self, Self) {
        let is_key = |column| column < structure.dimensions;
        (self.only(is_key), self.only(|column| !is_key(column)))
    }

    /// Whether there is a value of a measure or an attribute.
    pub fn has_more_than_key(&self, structure: &Structure) -> bool {
        self.0
            .last()
            .is_some_and(|(last, _)| *last >= structure.dimensions)
    }

    #[inline]
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (usize, &str)> {
        self.0.iter().map(|(column, text)| (*column, text.as_str()))
    }

    pub fn columns(&self) -> impl Iterator<Item = usize> {
        self.0.iter().map(|(column, _)| *column)
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

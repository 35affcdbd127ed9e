//! Short values that have been found valid, since codes and periods recur.

use crate::datatype::{Checked, Datatype};
use crate::xml::same;

const LONGEST: usize = 19;
const PLACES: usize = 512;
/// A small document is done before a table would pay for itself.
const WARM_UP: usize = 256;

#[derive(Clone, Copy, Default)]
struct Entry<'p> {
    datatype: Option<&'p Datatype>,
    checked: Checked,
    length: u8,
    text: [u8; LONGEST],
}

/// A cache in which each value has one place, and the latest wins it.
#[derive(Default)]
pub(super) struct RecentValues<'p> {
    entries: Vec<Entry<'p>>,
    offered: usize,
}

/// Where a value would be kept.
#[derive(Clone, Copy)]
pub(super) struct Place(usize);

impl Place {
    /// `None` for a value that is long, or quicker to check than to look up.
    #[inline(always)]
    pub fn of(datatype: &Datatype, text: &str) -> Option<Self> {
        if !datatype.is_worth_remembering() || text.len() > LONGEST {
            return None;
        }
        let bytes = text.as_bytes();
        let word = |chunk: &[u8; 4]| u64::from(u32::from_le_bytes(*chunk));
        let ends = match (bytes.first_chunk(), bytes.last_chunk()) {
            (Some(first), Some(last)) => word(first) << 32 | word(last),
            _ => bytes.iter().fold(0, |all, it| all << 8 | u64::from(*it)),
        };
        let mixed =
            (ends ^ std::ptr::from_ref(datatype).addr() as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        Some(Self((mixed >> (64 - PLACES.ilog2())) as usize))
    }
}

impl<'p> RecentValues<'p> {
    #[inline(always)]
    pub fn get(&self, place: Place, datatype: &Datatype, text: &str) -> Option<Checked> {
        let entry = self.entries.get(place.0)?;
        let kept = entry.text.get(..entry.length.into())?;
        let is_kept = std::ptr::eq(entry.datatype?, datatype) && same(kept, text.as_bytes());
        is_kept.then_some(entry.checked)
    }

    pub fn keep(&mut self, place: Place, datatype: &'p Datatype, text: &str, checked: Checked) {
        let Some(entry) = self.entries.get_mut(place.0) else {
            self.offered += 1;
            if self.offered == WARM_UP {
                self.entries.resize(PLACES, Entry::default());
            }
            return;
        };
        (entry.datatype, entry.checked) = (Some(datatype), checked);
        entry.length = text.len() as u8;
        entry.text[..text.len()].copy_from_slice(text.as_bytes());
    }
}

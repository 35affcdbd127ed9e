//! A transition table whose columns are the characters that a pattern cannot tell apart.

use rustc_hash::FxHashMap;

use super::class::{Reach, contains};
use super::nfa::{Nfa, StateId, Walker, accepts};

/// The steps that building one table may take, which also bound its memory.
const WORK_LIMIT: usize = 1 << 20;

/// Column 0 of each row holds its verdict.
const REJECT: u32 = 0;
const ACCEPT: u32 = 1;
const UNKNOWN: u32 = 2;
/// The column of the bytes beyond ASCII, which lead to the row whose verdict is unknown.
const BEYOND_ASCII: u16 = 1;
const FIRST_CLASS: usize = 2;

/// A deterministic automaton over characters.
#[derive(Debug)]
pub struct Dfa {
    byte_columns: [u16; 256],
    /// The first character of each run that shares a column, and that column.
    runs: Vec<(char, u16)>,
    /// Rows of equal length. A state is the offset of its row.
    table: Vec<u32>,
    start: u32,
}

impl Dfa {
    /// `None` if the table would cost too much.
    pub(super) fn new(nfa: &Nfa, reach: Reach) -> Option<Box<Self>> {
        let Alphabet { runs, columns } = Alphabet::new(nfa, reach)?;
        let width = FIRST_CLASS + columns.len();
        let offset = |row: usize| (row * width) as u32;
        let mut walker = Walker::new(nfa);
        let mut start = walker.start();
        start.sort_unstable();

        // Row 0 is the dead state and row 1 the unknown one; neither is ever left.
        let mut table = vec![0; width];
        table.push(UNKNOWN);
        table.resize(2 * width, offset(1));
        let mut sets: Vec<Vec<StateId>> = vec![Vec::new(), Vec::new(), start.clone()];
        let mut rows = FxHashMap::from_iter([(Vec::new(), 0), (start, 2)]);
        let mut next = Vec::new();
        while let Some(set) = sets.get_mut(table.len() / width).map(std::mem::take) {
            table.extend([if accepts(&set) { ACCEPT } else { REJECT }, offset(1)]);
            for holds in &columns {
                walker.step(&set, |class| holds[class], &mut next);
                if walker.work > WORK_LIMIT {
                    return None;
                }
                next.sort_unstable();
                let row = rows.get(&next).copied().unwrap_or_else(|| {
                    rows.insert(next.clone(), sets.len());
                    sets.push(next.clone());
                    sets.len() - 1
                });
                table.push(offset(row));
            }
        }
        let byte_columns = std::array::from_fn(|byte| match byte {
            0..128 => column_of(&runs, char::from(byte as u8)),
            _ => BEYOND_ASCII,
        });
        Some(Box::new(Self {
            byte_columns,
            runs,
            table,
            start: offset(2),
        }))
    }

    /// `None` if the verdict depends on a character beyond ASCII.
    #[inline]
    pub(super) fn match_ascii(&self, text: &str) -> Option<bool> {
        let mut state = self.start as usize;
        for byte in text.bytes() {
            let column = usize::from(self.byte_columns[usize::from(byte)]);
            state = self.table[state + column] as usize;
            if state == 0 {
                return Some(false);
            }
        }
        let verdict = self.table[state];
        (verdict != UNKNOWN).then_some(verdict == ACCEPT)
    }

    pub(super) fn match_unicode(&self, text: &str) -> bool {
        let last = text
            .chars()
            .try_fold(self.start, |state, c| self.next(state, c));
        last.is_some_and(|state| self.accepts(state))
    }

    /// The state before any character.
    pub fn start(&self) -> u32 {
        self.start
    }

    /// The state after one more character, unless nothing can match from there.
    #[inline]
    pub fn next(&self, state: u32, c: char) -> Option<u32> {
        let next = self.table[state as usize + usize::from(self.column(c))];
        (next != 0).then_some(next)
    }

    /// Whether a text that ends in this state matches.
    pub fn accepts(&self, state: u32) -> bool {
        self.table[state as usize] == ACCEPT
    }

    /// A number that is the same for characters that the pattern treats alike.
    #[inline]
    pub fn column(&self, c: char) -> u16 {
        if c.is_ascii() {
            self.byte_columns[c as usize]
        } else {
            column_of(&self.runs, c)
        }
    }

    /// The characters at which the [`column`](Self::column) may change.
    pub fn edges(&self) -> impl Iterator<Item = char> {
        self.runs.iter().map(|(first, _)| *first)
    }
}

fn column_of(runs: &[(char, u16)], c: char) -> u16 {
    // The first run starts at NUL.
    runs[runs.partition_point(|(first, _)| *first <= c) - 1].1
}

struct Alphabet {
    runs: Vec<(char, u16)>,
    /// For each column, which of the pattern's classes hold its characters.
    columns: Vec<Vec<bool>>,
}

impl Alphabet {
    fn new(nfa: &Nfa, reach: Reach) -> Option<Self> {
        let ranges = nfa.classes.iter().flat_map(|class| class.ranges());
        let edges =
            ranges.flat_map(|range| [Some(range.start()), (range.end()..=char::MAX).nth(1)]);
        let mut edges: Vec<char> = edges.flatten().chain(['\0']).collect();
        edges.retain(|c| reach == Reach::Unicode || c.is_ascii());
        edges.sort_unstable();
        edges.dedup();
        if edges.len().saturating_mul(nfa.classes.len()) > WORK_LIMIT {
            return None;
        }
        let (mut runs, mut columns) = (Vec::new(), Vec::new());
        let mut known = FxHashMap::default();
        for first in edges {
            let holds: Vec<bool> = nfa.classes.iter().map(|c| contains(c, first)).collect();
            let column = *known.entry(holds).or_insert_with_key(|holds| {
                columns.push(holds.clone());
                columns.len() - 1
            });
            runs.push((first, u16::try_from(FIRST_CLASS + column).ok()?));
        }
        Some(Self { runs, columns })
    }
}

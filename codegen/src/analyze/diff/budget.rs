//! Bounds the work of a comparison. It counts steps, not time, so every run gives the same result.

use std::cell::Cell;
use std::rc::Rc;

use super::Options;

/// The steps that a search may take for each state that it may visit.
pub const STEPS_PER_STATE: usize = 200;
/// How many searches of the largest size the whole budget pays for.
const SEARCHES: usize = 16;
/// The steps that each further pair or witness adds to the budget, so that hard ones cannot starve
/// the easy ones after them.
const SHARE: usize = 20_000;
/// A quick search may visit the limit on states divided by this.
const QUICK: usize = 25;

/// A search or a witness was given up because it grew too large.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TooLarge;

/// The limit on the states of one search, and the steps that are left for all searches together.
/// Clones draw on the same steps.
#[derive(Clone)]
pub struct Budget {
    states: usize,
    left: Rc<Cell<usize>>,
}

impl Budget {
    pub fn new(states: usize) -> Self {
        let budget = Self {
            states,
            left: Rc::default(),
        };
        budget.refill();
        budget
    }

    /// A budget with fewer states, for a first try that has a fallback.
    pub fn quick(&self) -> Self {
        Self {
            states: self.states / QUICK,
            left: Rc::clone(&self.left),
        }
    }

    /// The states that one search may visit.
    pub fn states(&self) -> usize {
        self.states
    }

    /// The number from which the limits on the whole comparison are computed. It is never below the
    /// default, so a low `max_states` affects only single searches.
    pub fn scale(&self) -> usize {
        self.states.max(Options::DEFAULT_MAX_STATES)
    }

    pub fn left(&self) -> usize {
        self.left.get()
    }

    /// Whether too little is left for a search of the largest size.
    pub fn is_low(&self) -> bool {
        self.left() < self.states.saturating_mul(STEPS_PER_STATE)
    }

    /// The steps that the next search may take.
    pub fn allowance(&self) -> usize {
        self.left().min(self.states.saturating_mul(STEPS_PER_STATE))
    }

    pub fn refill(&self) {
        let steps = self.scale().saturating_mul(SEARCHES * STEPS_PER_STATE);
        self.left.set(steps);
    }

    pub fn add_share(&self) {
        self.left.set(self.left().saturating_add(SHARE));
    }

    /// Pays for work that is about to be done.
    pub fn spend(&self, steps: usize) -> Result<(), TooLarge> {
        self.left
            .set(self.left().checked_sub(steps).ok_or(TooLarge)?);
        Ok(())
    }

    /// Pays for work that has been done.
    pub fn settle(&self, steps: usize) {
        self.left.set(self.left().saturating_sub(steps));
    }
}

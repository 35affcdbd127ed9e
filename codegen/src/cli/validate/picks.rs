//! The schemas of one file, which grow as it shows what it needs.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashSet;
use venetian_runtime::internal::Need;

use super::schemas::Sources;
use crate::load::Pick;
use crate::{Error, Name, Schema};

/// How many answered needs are remembered. A document can have any number.
const REMEMBERED: usize = 4096;

pub(super) struct Picks<'a> {
    sources: &'a Sources,
    /// Whether this reading's verdict is void, since a schema was missing or could not be loaded.
    pub is_in_vain: Cell<bool>,
    state: RefCell<State>,
}

#[derive(Default)]
struct State {
    /// The root that is being validated, and its files in this reading.
    current: Option<(Name, Pick)>,
    /// For each root, its files in the next reading.
    next: BTreeMap<Name, Pick>,
    answered: FxHashSet<(Need, Name)>,
    failure: Option<Error>,
    used: Vec<Arc<Schema>>,
}

impl<'a> Picks<'a> {
    pub fn new(sources: &'a Sources) -> Self {
        Self {
            sources,
            is_in_vain: Cell::new(false),
            state: RefCell::default(),
        }
    }

    /// The schema for a root, which then gets the needs that are [noted](Self::note).
    pub fn schema_for(&self, root: &Name) -> Result<Arc<Schema>, Error> {
        let state = &mut *self.state.borrow_mut();
        let schema = match self.sources {
            Sources::Files(schema) => Arc::clone(schema),
            Sources::Index(index) => {
                let known = state.next.get(root).cloned();
                let pick = known.map_or_else(|| index.pick(root), Ok)?;
                let schema = index.load(&pick)?;
                state.current = Some((root.clone(), pick));
                state.answered.clear();
                schema
            }
        };
        if !state.used.iter().any(|used| Arc::ptr_eq(used, &schema)) {
            state.used.push(Arc::clone(&schema));
        }
        Ok(schema)
    }

    /// Whether a schema declares a root of this name.
    pub fn has_root(&self, name: &Name) -> Result<bool, Error> {
        let declares = |schema: &Schema| schema.graph.global_elements.contains_key(name);
        Ok(match self.sources {
            Sources::Files(schema) => declares(schema),
            Sources::Index(index) if index.may_define(name.namespace()) => {
                declares(&*index.load(&index.pick(name)?)?)
            }
            Sources::Index(index) => declares(&*index.load(&[])?),
        })
    }

    /// The roots of the schemas, unless those are picked from folders.
    pub fn named_roots(&self) -> Vec<Name> {
        match self.sources {
            Sources::Files(schema) => schema.roots().cloned().collect(),
            Sources::Index(_) => Vec::new(),
        }
    }

    /// Looks for a declaration that the current schema lacks.
    pub fn note(&self, need: Need, namespace: &str, local: &str) {
        let Sources::Index(index) = self.sources else {
            return;
        };
        if !index.may_define(namespace) {
            return;
        }
        let state = &mut *self.state.borrow_mut();
        let (Some((root, pick)), None) = (&state.current, &state.failure) else {
            return;
        };
        if state.answered.len() == REMEMBERED {
            state.answered.clear();
        }
        let name = Name::new(namespace, local);
        if !state.answered.insert((need, name.clone())) {
            return;
        }
        match index.supply(pick, need, &name) {
            Ok(files) if files.is_empty() => return,
            Ok(mut files) => {
                let next = state.next.entry(root.clone());
                let next = next.or_insert_with(|| pick.clone());
                files.retain(|file| !next.contains(file));
                next.extend(files);
            }
            Err(error) => state.failure = Some(error),
        }
        self.is_in_vain.set(true);
    }

    /// Ends a reading. Gives the schemas that it used, or `None` if it must be repeated.
    pub fn settle(&self) -> Result<Option<Vec<Arc<Schema>>>, Error> {
        let state = &mut *self.state.borrow_mut();
        let used = std::mem::take(&mut state.used);
        match state.failure.take() {
            Some(error) => Err(error),
            None => Ok((!self.is_in_vain.take()).then_some(used)),
        }
    }
}

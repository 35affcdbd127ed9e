//! `ID`, `IDREF` and `ENTITY`.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use compact_str::CompactString;

use super::Validator;
use super::attributes::attribute_step;
use super::key_table::KeySet;
use crate::datatype::{Datatype, Reference};
use crate::violation::quoted;
use crate::xml::{Attribute, Prefixes, Tokenizer};
use crate::{Code, Position, Violation};

/// The bytes of the paths that are kept for references ahead. Further ones have only a position.
const PATH_BYTES: usize = 16 << 20;

#[derive(Default)]
pub(super) struct References {
    ids: KeySet,
    /// References whose ID has not come yet, each with its first place.
    pending: HashMap<CompactString, (Position, String)>,
    path_bytes: usize,
    /// The unparsed entities of the DOCTYPE. `None` for a value in memory, which has no DOCTYPE.
    entities: Option<Arc<BTreeSet<String>>>,
}

impl References {
    fn is_new(&self, name: &str) -> bool {
        self.ids.get(name.as_bytes()).is_none() && !self.pending.contains_key(name)
    }

    fn lacks_entity(&self, name: &str) -> bool {
        let entities = self.entities.as_ref();
        entities.is_some_and(|entities| !entities.contains(name))
    }
}

impl Validator<'_> {
    pub(super) fn note_entities(&mut self, tokens: &Tokenizer) {
        self.references.entities = Some(tokens.unparsed_entities());
    }

    pub(super) fn note_references(
        &mut self,
        datatype: &Datatype,
        text: &str,
        prefixes: &dyn Prefixes,
        attribute: Option<&Attribute>,
    ) {
        let step = || attribute.map(attribute_step).unwrap_or_default();
        datatype.references(text, prefixes, &mut |kind, name| match kind {
            Reference::Id if self.references.ids.insert(name.as_bytes()) => {
                if let Some((_, path)) = self.references.pending.remove(name) {
                    self.references.path_bytes -= path.len();
                }
            }
            Reference::Id => {
                let expected = "an ID that is not yet in use".into();
                let mut violation =
                    Violation::mismatch(Code::Duplicate, "repeated ID", quoted(name), expected);
                violation.path = step();
                self.report_here(violation);
            }
            Reference::IdRef if self.references.is_new(name) => {
                let has_room = self.references.path_bytes < PATH_BYTES;
                let path = if has_room {
                    self.path() + &step()
                } else {
                    String::new()
                };
                self.references.path_bytes += path.len();
                let place = (self.top().position, path);
                self.references.pending.insert(name.into(), place);
            }
            Reference::Entity if self.references.lacks_entity(name) => {
                let expected = "an unparsed entity that the DOCTYPE's internal subset declares";
                let mut violation = Violation::mismatch(
                    Code::DanglingReference,
                    "undeclared ENTITY",
                    quoted(name),
                    expected.into(),
                );
                violation.path = step();
                self.report_here(violation);
            }
            Reference::IdRef | Reference::Entity => {}
        });
    }

    pub(super) fn check_dangling(&mut self) {
        let mut pending: Vec<_> = self
            .references
            .pending
            .drain()
            .map(|(name, (position, path))| (position, name, path))
            .collect();
        // One more than is listed ends the document.
        let listed = self.options.limits.errors.max(1);
        if pending.len() > listed {
            pending.select_nth_unstable(listed);
            pending.truncate(listed + 1);
        }
        pending.sort_unstable();
        for (position, name, path) in pending {
            let expected = "an ID of this document".into();
            let mut violation = Violation::mismatch(
                Code::DanglingReference,
                "dangling IDREF",
                quoted(&name),
                expected,
            );
            violation.position = Some(position);
            violation.path = path;
            self.report_placed(violation);
        }
    }
}

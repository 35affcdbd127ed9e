//! `ID` and `IDREF`.

use std::collections::{HashMap, HashSet};

use compact_str::CompactString;

use super::Validator;
use super::attributes::attribute_step;
use crate::datatype::{Datatype, Reference};
use crate::error::quoted;
use crate::xml::{Attribute, Prefixes};
use crate::{Code, Position, Violation};

#[derive(Default)]
pub(super) struct References {
    ids: HashSet<CompactString>,
    /// References whose ID has not come yet, each with its first place.
    pending: HashMap<CompactString, (Position, String)>,
}

impl Validator<'_> {
    pub(super) fn note_references(
        &mut self,
        datatype: &Datatype,
        text: &str,
        prefixes: &dyn Prefixes,
        attribute: Option<&Attribute>,
    ) {
        let step = || attribute.map(attribute_step).unwrap_or_default();
        datatype.references(text, prefixes, &mut |kind, name| match kind {
            Reference::Id if self.references.ids.insert(name.into()) => {
                self.references.pending.remove(name);
            }
            Reference::Id => {
                let expected = "an ID that is not yet in use".into();
                let mut violation =
                    Violation::mismatch(Code::Duplicate, "repeated ID", quoted(name), expected);
                violation.path = step();
                self.report_here(violation);
            }
            Reference::IdRef if !self.references.ids.contains(name) => {
                let place = (self.top().position, self.path() + &step());
                self.references.pending.entry(name.into()).or_insert(place);
            }
            Reference::IdRef | Reference::Entity => {}
        });
    }

    pub(super) fn check_dangling(&mut self) {
        let mut pending: Vec<_> = self
            .references
            .pending
            .drain()
            .map(|(name, place)| (place, name))
            .collect();
        pending.sort();
        for ((position, path), name) in pending {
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

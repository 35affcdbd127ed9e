//! Holds models to the limits on schemas, before anything is built from them.

use rustc_hash::FxHashSet;

use super::library::{Library, Scope};
use super::model::{Constraint, Message, Model, Shape};
use super::problems::Problems;
use crate::input::past_limit;
use crate::{Diagnostic, SchemaLimits};

/// Reports each message or type with too many elements.
pub(crate) fn check_types(model: &Model, limits: &SchemaLimits, problems: &mut Problems) {
    let messages = model.messages.iter();
    let messages = messages.map(|it| (&it.name, &it.body.elements[..], &it.place));
    let types = model.dictionary.iter();
    let types = types.map(|(key, it)| (key, it.shape.elements(), &it.place));
    let limit = limits.particles;
    for (name, elements, place) in messages.chain(types) {
        if elements.len() > limit {
            let text = format!("`{name}` has more than the limit of {limit} particles");
            problems.add(place, past_limit("particles", text));
        }
    }
}

/// Each message gets its own copy of the types that it reaches, so a small model can stand for
/// schemas of any size.
pub(crate) fn check_total(
    library: &Library,
    wanted: impl Fn(&str) -> bool,
    limits: &SchemaLimits,
) -> Result<(), Diagnostic> {
    let (mut total, limit) = (0, limits.total_particles);
    for scope in library.scopes() {
        for message in scope.own().messages.iter().filter(|it| wanted(&it.id)) {
            total += size(&scope, message);
            if total > limit {
                let text = format!(
                    "the messages together have more than the limit of {limit} particles and codes"
                );
                return Err(past_limit("total-particles", text).at(&message.place));
            }
        }
    }
    Ok(())
}

/// The elements, codes and conditions of a message and of the types that it reaches.
fn size(scope: &Scope, message: &Message) -> usize {
    let conditions = |all: &[Constraint]| all.iter().flat_map(Constraint::conditions).count();
    let mut size = message.body.elements.len() + conditions(&message.constraints);
    let mut pending: Vec<_> = message.references().collect();
    let mut reached = FxHashSet::default();
    while let Some(name) = pending.pop() {
        if reached.insert(name)
            && let Some((_, definition)) = scope.definition(name)
        {
            size += conditions(&definition.constraints);
            size += match &definition.shape {
                Shape::Datatype(datatype) => datatype.codes.len(),
                other => other.elements().len(),
            };
            pending.extend(definition.shape.types());
        }
    }
    size
}

//! Finds the names that each particle matches. A few invented names stand for all those that
//! neither schema declares.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use crate::Name;
use crate::analyze::diff::view::{ElementType, OTHER_NAMESPACE, SchemaView, ValidatedBy, process};
use crate::analyze::diff::{Direction, TooLarge};
use crate::graph::{
    DerivationSet, ElementId, NamespaceConstraint, Particle, ProcessContents, Term, TypeId,
    ValueConstraint, Wildcard,
};

pub const SOURCE: usize = 0;
pub const TARGET: usize = 1;

/// Each element or wildcard particle, by its address, with the names that it matches.
pub type Matches = BTreeMap<*const Particle, Vec<(Name, ValidatedBy)>>;

/// Invents one name that is not `taken` for each set of namespaces that the wildcards tell apart.
pub fn unknown_names<'w>(
    direction: &Direction,
    wildcards: impl Iterator<Item = &'w Wildcard>,
    taken: &BTreeSet<Name>,
) -> Vec<Name> {
    let mut namespaces = BTreeSet::from(["", OTHER_NAMESPACE]);
    namespaces.extend(direction.swap.namespaces());
    for wildcard in wildcards {
        match &wildcard.namespaces {
            NamespaceConstraint::Any => {}
            NamespaceConstraint::Other(uri) => _ = namespaces.insert(uri),
            NamespaceConstraint::Only(uris) => namespaces.extend(uris.iter().map(String::as_str)),
        }
    }
    let unknown = |uri: &str| {
        let locals = std::iter::successors(Some("unknown".to_owned()), |local| {
            Some(format!("{local}_"))
        });
        locals
            .map(|local| Name::new(uri, &local))
            .find(|name| !taken.contains(name))
    };
    namespaces.into_iter().filter_map(unknown).collect()
}

pub fn matches(
    direction: &Direction,
    types: (ElementType, ElementType),
    particles: [Option<&Particle>; 2],
) -> Result<[Matches; 2], TooLarge> {
    let views = [direction.source, direction.target];
    let translate = |side: usize, name: &Name| match side {
        SOURCE => name.clone(),
        _ => direction.swap.name(name),
    };
    let leaves = particles.map(|particle| particle.map(Particle::leaves).unwrap_or_default());
    let (mut names, mut wildcards) = (BTreeSet::new(), Vec::new());
    let mut matches = [Matches::new(), Matches::new()];
    for (side, view) in views.into_iter().enumerate() {
        let mut alike = Alike::default();
        for leaf in &leaves[side] {
            match &leaf.term {
                Term::Element(id) => {
                    let declared = view
                        .candidates(*id)
                        .map(|id| (translate(side, &view[id].name), alike.first(view, id)));
                    let declared: Vec<_> = declared.collect();
                    names.extend(declared.iter().map(|(name, _)| name.clone()));
                    matches[side].insert(*leaf, declared);
                }
                Term::Wildcard(wildcard) => wildcards.push((side, *leaf, wildcard)),
                Term::Group(_) => {}
            }
        }
    }
    if !wildcards.is_empty() {
        for (side, view) in views.into_iter().enumerate() {
            names.extend(
                view.global_elements
                    .keys()
                    .map(|name| translate(side, name)),
            );
        }
        let unknown = unknown_names(
            direction,
            wildcards.iter().map(|(.., wildcard)| *wildcard),
            &names,
        );
        let names: Vec<_> = unknown.into_iter().chain(names).collect();
        if wildcards.len().saturating_mul(names.len()) > super::max_size(direction) {
            return Err(TooLarge);
        }
        for (side, leaf, wildcard) in wildcards {
            let process = process([types.0, types.1][side], wildcard);
            let admitted = names.iter().filter_map(|name| {
                let own = translate(side, name);
                let global = views[side]
                    .global_elements
                    .get(&own)
                    .filter(|_| process != ProcessContents::Skip);
                let validated_by = global.map_or(ValidatedBy::Wildcard(process), |id| {
                    ValidatedBy::Declaration(*id)
                });
                wildcard
                    .namespaces
                    .admits(own.namespace())
                    .then(|| (name.clone(), validated_by))
            });
            matches[side].insert(leaf, admitted.collect());
        }
    }
    for matched in matches[SOURCE].values_mut() {
        matched.retain(|(_, validated_by)| direction.source.size(*validated_by).is_some());
    }
    Ok(matches)
}

/// What a declaration says: its name, scope, type, nillability, default and `block`.
type Facts<'a> = (
    &'a Name,
    bool,
    TypeId,
    bool,
    &'a Option<ValueConstraint>,
    DerivationSet,
);

/// Lets local declarations that differ in nothing count as one.
#[derive(Default)]
struct Alike<'a>(FxHashMap<Facts<'a>, ElementId>);

impl<'a> Alike<'a> {
    fn first(&mut self, view: &'a SchemaView, id: ElementId) -> ValidatedBy {
        let e = &view[id];
        let facts = (
            &e.name,
            e.is_global,
            e.ty,
            e.nillable,
            &e.constraint,
            e.block,
        );
        // Declarations with identity constraints never count as one, since each constraint has its
        // own name.
        ValidatedBy::Declaration(if e.identities.is_empty() {
            *self.0.entry(facts).or_insert(id)
        } else {
            id
        })
    }
}

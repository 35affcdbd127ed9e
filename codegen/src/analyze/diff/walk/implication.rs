//! Which identity constraints of the target hold in every document of the source.

use std::collections::BTreeSet;

use crate::Name;
use crate::analyze::diff::Direction;
use crate::analyze::diff::party::{Governor, Party};
use crate::analyze::sample::passes;
use crate::graph::{ElementId, Identity, IdentityKind, NameTest, Path, Term};

fn is_own_attribute(field: &[Path]) -> bool {
    let [path] = field else { return false };
    !path.descendant && path.steps.is_empty() && matches!(path.attribute, Some(NameTest::Name(_)))
}

/// The constraint that a keyref refers to, and the name of the element that has it.
fn referred<'a>(party: &Party<'a>, key: &Name) -> Option<(&'a Name, &'a Identity)> {
    let mut elements = party.schema.graph.elements.iter();
    elements.find_map(|e| {
        Some((
            &e.name,
            e.identities.iter().find(|identity| identity.name == *key)?,
        ))
    })
}

impl Direction<'_> {
    /// Whether all the target's paths are among the source's.
    fn covers(&self, ours: &[Path], theirs: &[Path]) -> bool {
        theirs
            .iter()
            .all(|path| ours.contains(&self.crossing.path(path)))
    }

    fn same_paths(&self, ours: &[Path], theirs: &[Path]) -> bool {
        self.covers(ours, theirs) && self.covers(theirs, ours)
    }

    fn same_fields(&self, ours: &Identity, theirs: &Identity) -> bool {
        let mut pairs = ours.fields.iter().zip(&theirs.fields);
        ours.fields.len() == theirs.fields.len() && pairs.all(|(a, b)| self.same_paths(a, b))
    }

    /// Whether what satisfies a constraint of the source satisfies one of the target.
    pub fn implies(&self, ours: &Identity, theirs: &Identity) -> bool {
        let has = |fields: &[Vec<Path>], field: &[Path]| {
            fields.iter().any(|own| self.same_paths(own, field))
        };
        let same_set = ours.fields.iter().all(|field| has(&theirs.fields, field))
            && theirs.fields.iter().all(|field| has(&ours.fields, field));
        self.covers(&ours.selector, &theirs.selector)
            && match (&ours.kind, &theirs.kind) {
                (IdentityKind::KeyRef(a), IdentityKind::KeyRef(b)) => {
                    let keys = referred(self.source, a).zip(referred(self.target, b));
                    self.same_fields(ours, theirs)
                        && keys.is_some_and(|((our_owner, a), (their_owner, b))| {
                            self.crossing.name(our_owner) == *their_owner
                                && self.same_paths(&a.selector, &b.selector)
                                && self.same_fields(a, b)
                        })
                }
                (IdentityKind::Key, IdentityKind::Key | IdentityKind::Unique)
                | (IdentityKind::Unique, IdentityKind::Unique) => {
                    // A further field only tells more rows apart, and an attribute cannot be ambiguous.
                    same_set
                        || (theirs.kind == IdentityKind::Unique
                            && ours.fields.iter().all(|field| has(&theirs.fields, field))
                            && theirs
                                .fields
                                .iter()
                                .all(|field| has(&ours.fields, field) || is_own_attribute(field)))
                }
                _ => false,
            }
    }
}

/// The declarations that a path's child steps reach from some, and at most how many elements
/// that is from one. `None` if wildcards or `.//` leave that open.
fn selected(
    party: &Party,
    from: &BTreeSet<ElementId>,
    path: &Path,
) -> Option<(BTreeSet<ElementId>, u64)> {
    let (mut reached, mut most) = (from.clone(), u64::from(!from.is_empty()));
    for test in &path.steps {
        let (mut below, mut widest) = (BTreeSet::new(), 0);
        for ty in reached
            .iter()
            .flat_map(|id| party.types(Governor::Declared(*id)))
        {
            let mut total = 0_u64;
            for (_, (_, occurs)) in party
                .children(ty)
                .iter()
                .filter(|(name, _)| passes(test, name))
            {
                total = total.saturating_add(occurs.max.unwrap_or(u64::MAX));
            }
            widest = widest.max(total);
            for leaf in party
                .particle(ty)
                .iter()
                .flat_map(|particle| particle.leaves())
            {
                match (&leaf.term, test) {
                    (Term::Element(id), _) => below.extend(
                        party
                            .candidates(*id)
                            .filter(|id| passes(test, &party[*id].name)),
                    ),
                    (Term::Wildcard(wildcard), NameTest::Name(name))
                        if !wildcard.namespaces.admits(name.namespace()) => {}
                    _ => return None,
                }
            }
        }
        (reached, most) = (below, most.saturating_mul(widest));
    }
    (!path.descendant).then_some((reached, most))
}

/// What a field comes to in any row.
#[derive(PartialEq, Eq)]
enum Yield {
    Nothing,
    /// At most one simple value.
    Optional,
    /// Exactly one simple value.
    Always,
}

fn field_yield(party: &Party, rows: &BTreeSet<ElementId>, field: &[Path]) -> Option<Yield> {
    let [path] = field else { return None };
    let (holders, most) = selected(party, rows, path)?;
    let mut yields = Vec::new();
    for id in holders {
        for ty in party.types(Governor::Declared(id)) {
            yields.push(match &path.attribute {
                Some(NameTest::Name(name)) => match party.attribute(ty, name) {
                    None => Yield::Nothing,
                    Some(admitted) if admitted.usage?.required => Yield::Always,
                    Some(_) => Yield::Optional,
                },
                None if !party[id].nillable && party.text_type(ty?).is_some() => Yield::Always,
                _ => return None,
            });
        }
    }
    match yields.iter().all(|found| *found == Yield::Nothing) {
        true => Some(Yield::Nothing),
        false if path.steps.is_empty() && yields.iter().all(|found| *found == Yield::Always) => {
            Some(Yield::Always)
        }
        false => (most <= 1).then_some(Yield::Optional),
    }
}

impl Direction<'_> {
    /// Whether the target refers to a key of this name, but has it elsewhere than here.
    pub(super) fn strands_references(&self, key: &Identity, theirs: Governor) -> bool {
        let name = self.crossing.name(&key.name);
        let mut all = self
            .target
            .elements
            .iter()
            .flat_map(|element| &element.identities);
        self.target
            .identities(theirs)
            .iter()
            .all(|identity| identity.name != name)
            && all.any(|identity| matches!(&identity.kind, IdentityKind::KeyRef(to) if *to == name))
    }

    /// Whether the source's structure leaves no room to break a constraint of the target: it
    /// selects nothing, or too little to repeat.
    pub(super) fn is_vacuous(&self, scope: Governor, identity: &Identity) -> Option<bool> {
        let Governor::Declared(scope) = scope else {
            return None;
        };
        let crossed =
            |paths: &[Path]| Vec::from_iter(paths.iter().map(|path| self.crossing.path(path)));
        let (mut rows, mut most) = (BTreeSet::new(), 0_u64);
        for path in crossed(&identity.selector) {
            let (reached, count) = selected(self.source, &BTreeSet::from([scope]), &path)?;
            rows.extend(reached);
            most = most.saturating_add(count);
        }
        let yields = identity
            .fields
            .iter()
            .map(|field| field_yield(self.source, &rows, &crossed(field)));
        let yields: Vec<_> = yields.collect::<Option<_>>()?;
        Some(match identity.kind {
            IdentityKind::Unique => most <= 1 || yields.contains(&Yield::Nothing),
            IdentityKind::Key => most <= 1 && yields.iter().all(|found| *found == Yield::Always),
            IdentityKind::KeyRef(_) => yields.contains(&Yield::Nothing),
        })
    }
}

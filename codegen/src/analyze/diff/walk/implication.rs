//! Which identity constraints of the target hold in every document of the source.

use std::collections::BTreeSet;

use crate::Name;
use crate::analyze::diff::Direction;
use crate::analyze::diff::view::{SchemaView, ValidatedBy};
use crate::analyze::sample::passes;
use crate::graph::{Element, ElementId, Identity, IdentityKind, NameTest, Path, Term};

fn is_own_attribute(field: &[Path]) -> bool {
    let [path] = field else { return false };
    !path.descendant && path.steps.is_empty() && matches!(path.attribute, Some(NameTest::Name(_)))
}

/// The constraint that a keyref refers to, and the element that has it.
fn referred<'a>(view: &SchemaView<'a>, key: &Name) -> Option<(&'a Element, &'a Identity)> {
    let mut elements = view.schema.graph.elements.iter();
    elements.find_map(|e| {
        Some((
            e,
            e.identities.iter().find(|identity| identity.name == *key)?,
        ))
    })
}

/// Whether an element has this constraint.
fn declares(element: &Element, identity: &Identity) -> bool {
    (element.identities.iter()).any(|own| own.name == identity.name)
}

/// Whether no other declaration has an element's name.
fn is_alone(view: &SchemaView, element: &Element) -> bool {
    let mut namesakes = view.elements.iter().filter(|it| it.name == element.name);
    namesakes.nth(1).is_none()
}

impl Direction<'_> {
    /// Whether all the target's paths are among the source's.
    fn covers(&self, ours: &[Path], theirs: &[Path]) -> bool {
        theirs
            .iter()
            .all(|path| ours.contains(&self.swap.path(path)))
    }

    fn same_paths(&self, ours: &[Path], theirs: &[Path]) -> bool {
        self.covers(ours, theirs) && self.covers(theirs, ours)
    }

    fn same_fields(&self, ours: &Identity, theirs: &Identity) -> bool {
        let mut pairs = ours.fields.iter().zip(&theirs.fields);
        ours.fields.len() == theirs.fields.len() && pairs.all(|(a, b)| self.same_paths(a, b))
    }

    /// Whether every document that satisfies the source's constraint satisfies the target's too.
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
                            // The walk notices if a key that keeps its name moves. A renamed one
                            // could be on another element of the same name.
                            let is_in_place = self.swap.name(&a.name) == b.name
                                || (declares(our_owner, ours) && declares(their_owner, theirs))
                                || (is_alone(self.source, our_owner)
                                    && is_alone(self.target, their_owner));
                            is_in_place
                                && self.swap.name(&our_owner.name) == their_owner.name
                                && self.same_paths(&a.selector, &b.selector)
                                && self.same_fields(a, b)
                        })
                }
                (IdentityKind::Key, IdentityKind::Key | IdentityKind::Unique)
                | (IdentityKind::Unique, IdentityKind::Unique) => {
                    // A further field can only make more rows distinct. If it is the row's own
                    // attribute, it cannot select several values either.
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

/// The declarations that a path's child steps reach from `from`, and the most elements that the
/// path selects below one element. It is `None` if wildcards or `.//` leave that open.
fn selected(
    view: &SchemaView,
    from: &BTreeSet<ElementId>,
    path: &Path,
) -> Option<(BTreeSet<ElementId>, u64)> {
    let (mut reached, mut most) = (from.clone(), u64::from(!from.is_empty()));
    for test in &path.steps {
        let (mut below, mut widest) = (BTreeSet::new(), 0);
        for ty in reached
            .iter()
            .flat_map(|id| view.types(ValidatedBy::Declaration(*id)))
        {
            let mut total = 0_u64;
            for (_, (_, occurs)) in view
                .children(ty)
                .iter()
                .filter(|(name, _)| passes(test, name))
            {
                total = total.saturating_add(occurs.max.unwrap_or(u64::MAX));
            }
            widest = widest.max(total);
            for leaf in view
                .particle(ty)
                .iter()
                .flat_map(|particle| particle.leaves())
            {
                match (&leaf.term, test) {
                    (Term::Element(id), _) => below.extend(
                        view.candidates(*id)
                            .filter(|id| passes(test, &view[*id].name)),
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

/// The values that a field selects, whichever element the selector has reached.
#[derive(PartialEq, Eq)]
enum Selected {
    Nothing,
    /// At most one simple value.
    Optional,
    /// Exactly one simple value.
    Always,
}

fn field_selects(
    view: &SchemaView,
    rows: &BTreeSet<ElementId>,
    field: &[Path],
) -> Option<Selected> {
    let [path] = field else { return None };
    let (holders, most) = selected(view, rows, path)?;
    let mut selections = Vec::new();
    for id in holders {
        for ty in view.types(ValidatedBy::Declaration(id)) {
            selections.push(match &path.attribute {
                Some(NameTest::Name(name)) => match view.attribute(ty, name) {
                    None => Selected::Nothing,
                    Some(admitted) if admitted.usage?.required => Selected::Always,
                    Some(_) => Selected::Optional,
                },
                None if !view[id].nillable && view.text_type(ty?).is_some() => Selected::Always,
                _ => return None,
            });
        }
    }
    let all_are = |wanted| selections.iter().all(|found| *found == wanted);
    if all_are(Selected::Nothing) {
        Some(Selected::Nothing)
    } else if path.steps.is_empty() && all_are(Selected::Always) {
        Some(Selected::Always)
    } else {
        (most <= 1).then_some(Selected::Optional)
    }
}

impl Direction<'_> {
    /// Whether the target has a keyref to this key, but no longer declares the key on this element.
    pub(super) fn moves_referenced_key(&self, key: &Identity, theirs: ValidatedBy) -> bool {
        let name = self.swap.name(&key.name);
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

    /// Whether no document of the source can break the target's constraint, because it selects
    /// nothing or too little to repeat. It is `None` if that cannot be told.
    pub(super) fn is_vacuous(&self, scope: ValidatedBy, identity: &Identity) -> Option<bool> {
        let ValidatedBy::Declaration(scope) = scope else {
            return None;
        };
        let swapped =
            |paths: &[Path]| Vec::from_iter(paths.iter().map(|path| self.swap.path(path)));
        let (mut rows, mut most) = (BTreeSet::new(), 0_u64);
        for path in swapped(&identity.selector) {
            let (reached, count) = selected(self.source, &BTreeSet::from([scope]), &path)?;
            rows.extend(reached);
            most = most.saturating_add(count);
        }
        let selections = identity
            .fields
            .iter()
            .map(|field| field_selects(self.source, &rows, &swapped(field)));
        let selections: Vec<_> = selections.collect::<Option<_>>()?;
        Some(match identity.kind {
            IdentityKind::Unique => most <= 1 || selections.contains(&Selected::Nothing),
            IdentityKind::Key => {
                most <= 1 && selections.iter().all(|found| *found == Selected::Always)
            }
            IdentityKind::KeyRef(_) => selections.contains(&Selected::Nothing),
        })
    }
}

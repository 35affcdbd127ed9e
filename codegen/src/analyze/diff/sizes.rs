//! How large the smallest instance of each element and type is, and whether there is one.

use rustc_hash::FxHashMap;

use super::view::{ElementType, SchemaView, ValidatedBy};
use crate::graph::{Compositor, Particle, ProcessContents, Term, TypeId};

/// The most rounds of measuring. Each one settles at least one more level of nesting.
const ROUNDS: usize = 256;
/// The size given to content that a witness should avoid, so that any other choice is smaller.
const LARGE: u64 = 1 << 14;

/// The number of elements in the smallest instance of each element and of each type's content.
/// `None` proves that there is no instance.
#[derive(Default)]
pub struct Sizes {
    elements: Vec<Option<u64>>,
    contents: Vec<Option<u64>>,
}

impl SchemaView<'_> {
    pub(super) fn measure(&mut self) {
        self.sizes.elements = vec![None; self.elements.len()];
        if !(0..ROUNDS).any(|_| self.settle()) {
            for size in &mut self.sizes.elements {
                size.get_or_insert(LARGE);
            }
            self.measure_contents();
        }
    }

    fn measure_contents(&mut self) {
        let size = |id| match self.particle(Some(id)) {
            Some(particle) => self.particle_size(particle),
            None => Some(0),
        };
        self.sizes.contents = self.type_ids().map(size).collect();
    }

    /// Measures everything once more from the sizes known so far, and tells whether nothing
    /// changed.
    fn settle(&mut self) -> bool {
        self.measure_contents();
        let (mut settled, mut smallest) = (true, FxHashMap::default());
        for id in self.element_ids() {
            let element = &self[id];
            let alike = (element.ty, element.block, element.nillable);
            let content = *smallest.entry(alike).or_insert_with(|| {
                let types = self.types(ValidatedBy::Declaration(id)).into_iter();
                types.map(|ty| self.content_size(ty).unwrap_or(0)).min()
            });
            let size = content
                .filter(|_| !element.is_abstract)
                .map(|size| size.saturating_add(1));
            let known = &mut self.sizes.elements[id.0 as usize];
            if size.is_some_and(|size| known.is_none_or(|known| size < known)) {
                (*known, settled) = (size, false);
            }
        }
        settled
    }

    /// How many elements its smallest instance has, if any is valid.
    pub fn size(&self, validated_by: ValidatedBy) -> Option<u64> {
        match validated_by {
            ValidatedBy::Declaration(id) => self.sizes.elements[id.0 as usize],
            // Without a declaration, only an `xsi:type` makes the element valid.
            ValidatedBy::Wildcard(ProcessContents::Strict) => Some(LARGE),
            ValidatedBy::Wildcard(_) => Some(1),
        }
    }

    /// How many elements the type's smallest content has, if any is valid.
    pub fn content_size(&self, ty: ElementType) -> Option<u64> {
        self.sizes.contents[ty.unwrap_or(TypeId::ANY).0 as usize]
    }

    fn particle_size(&self, particle: &Particle) -> Option<u64> {
        let size = |id| self.size(ValidatedBy::Declaration(id));
        let once = match &particle.term {
            _ if particle.occurs.min == 0 => Some(0),
            Term::Element(id) => self.candidates(*id).filter_map(size).min(),
            Term::Wildcard(wildcard) if wildcard.process == ProcessContents::Strict => {
                let globals = self.global_elements.iter();
                let admitted =
                    globals.filter(|(name, _)| wildcard.namespaces.admits(name.namespace()));
                admitted
                    .filter_map(|(_, id)| size(*id))
                    .chain([LARGE])
                    .min()
            }
            Term::Wildcard(_) => Some(1),
            Term::Group(group) => {
                let mut sizes = group
                    .particles
                    .iter()
                    .map(|inner| self.particle_size(inner));
                match group.compositor {
                    Compositor::Choice => sizes.flatten().min(),
                    _ => sizes.try_fold(0, |sum, size| Some(size?.saturating_add(sum))),
                }
            }
        };
        Some(once?.saturating_mul(particle.occurs.min))
    }
}

//! The size of the smallest instance of each type and element, and whether there is one.

use std::cell::RefCell;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Texts;
use crate::graph::{
    Compositor, Content, ElementId, Graph, Group, Particle, ProcessContents, Term, TypeId,
    TypeKind, Wildcard,
};

/// A number of elements. `None` stands for what has no instance.
pub(crate) type Cost = Option<u64>;

/// Each round settles at least one more level of nesting, and no document may nest deeper.
const ROUNDS: usize = 256;

pub(super) struct Costs<'g> {
    graph: &'g Graph,
    /// For each simple type, whether it has values.
    inhabited: Vec<bool>,
    /// The named, concrete types that derive from each complex type other than `anyType`.
    derived: FxHashMap<TypeId, Vec<TypeId>>,
    types: Vec<Cost>,
    elements: Vec<Cost>,
    /// The cost of each group. Named groups are shared, so measuring them anew could take
    /// exponential time.
    groups: RefCell<FxHashMap<*const Group, (Arc<Group>, Cost)>>,
}

pub(super) fn least(costs: impl IntoIterator<Item = Cost>) -> Cost {
    costs.into_iter().flatten().min()
}

impl<'g> Costs<'g> {
    pub(super) fn new(graph: &'g Graph, texts: &mut Texts) -> Self {
        let simple_types = graph.types.iter().map(|ty| ty.simple());
        let inhabited =
            simple_types.map(|simple| simple.is_some_and(|s| texts.is_inhabited(&s.datatype)));
        let mut costs = Self {
            graph,
            inhabited: inhabited.collect(),
            derived: derived_types(graph),
            types: vec![None; graph.types.len()],
            elements: vec![None; graph.elements.len()],
            groups: RefCell::default(),
        };
        for _ in 0..ROUNDS {
            let types: Vec<Cost> = graph.type_ids().map(|id| costs.measure_type(id)).collect();
            let settled = std::mem::replace(&mut costs.types, types) == costs.types;
            costs.elements = graph
                .element_ids()
                .map(|id| costs.measure_element(id))
                .collect();
            costs.groups.get_mut().clear();
            if settled {
                break;
            }
        }
        costs
    }

    fn measure_type(&self, id: TypeId) -> Cost {
        let content = match &self.graph[id].kind {
            TypeKind::Simple(_) => self.has_values(id).then_some(0),
            TypeKind::Complex(complex) => match &complex.content {
                Content::Empty => Some(0),
                Content::Simple(text) => self.has_values(*text).then_some(0),
                Content::Elements { particle, .. } => self.particle(particle),
            },
        };
        Some(self.nil(id)?.saturating_add(content?))
    }

    fn measure_element(&self, id: ElementId) -> Cost {
        least(self.types_of(id).map(|ty| self.element_as(id, ty)))
    }

    pub(super) fn has_values(&self, simple: TypeId) -> bool {
        self.inhabited[simple.0 as usize]
    }

    /// The cost of an element of this type that has its attributes but no content.
    pub(super) fn nil(&self, id: TypeId) -> Cost {
        let Some(complex) = self.graph[id].complex() else {
            return Some(1);
        };
        let mut required = complex.attributes.iter().filter(|used| used.required);
        let possible = required.all(|used| {
            used.constraint.is_some() || self.has_values(self.graph[used.attribute].ty)
        });
        (possible && !complex.is_abstract).then_some(1)
    }

    /// The declared type, and those that `xsi:type` may put in its place.
    pub(super) fn types_of(&self, element: ElementId) -> impl Iterator<Item = TypeId> {
        let (declared, blocked) = (self.graph[element].ty, self.graph.blocked(element));
        let derived = self.derived.get(&declared).into_iter().flatten().copied();
        [declared]
            .into_iter()
            .chain(derived.filter(move |ty| self.graph.derives(*ty, declared, blocked)))
    }

    pub(super) fn may_be_nil(&self, element: ElementId) -> bool {
        let element = &self.graph[element];
        element.nillable
            && !element
                .constraint
                .as_ref()
                .is_some_and(|constraint| constraint.fixed)
    }

    /// The cost of an element of exactly this type, with content.
    pub(super) fn ty(&self, id: TypeId) -> Cost {
        self.types[id.0 as usize]
    }

    pub(super) fn element_as(&self, element: ElementId, ty: TypeId) -> Cost {
        let has_value =
            self.graph[element].constraint.is_some() && self.graph.text_type(ty).is_some();
        if self.may_be_nil(element) || has_value {
            self.nil(ty)
        } else {
            self.ty(ty)
        }
    }

    /// The cost of this very element, not of its substitutes.
    pub(super) fn element(&self, id: ElementId) -> Cost {
        self.elements[id.0 as usize].filter(|_| !self.graph[id].is_abstract)
    }

    pub(super) fn particle(&self, particle: &Particle) -> Cost {
        match particle.occurs.min {
            0 => Some(0),
            min => Some(self.term(&particle.term)?.saturating_mul(min)),
        }
    }

    pub(super) fn term(&self, term: &Term) -> Cost {
        match term {
            Term::Element(id) => least(self.graph.candidates(*id).map(|id| self.element(id))),
            Term::Wildcard(wildcard) if wildcard.process == ProcessContents::Strict => {
                least(self.admitted(wildcard).map(|id| self.element(id)))
            }
            Term::Wildcard(wildcard) => super::names::some_namespace(wildcard).map(|_| 1),
            Term::Group(group) => self.group(group),
        }
    }

    fn group(&self, group: &Arc<Group>) -> Cost {
        if let Some((_, cost)) = self.groups.borrow().get(&Arc::as_ptr(group)) {
            return *cost;
        }
        let mut costs = group
            .particles
            .iter()
            .map(|particle| self.particle(particle));
        let cost = match group.compositor {
            Compositor::Choice => least(costs),
            _ => costs.try_fold(0, |sum: u64, cost| Some(sum.saturating_add(cost?))),
        };
        self.groups
            .borrow_mut()
            .insert(Arc::as_ptr(group), (Arc::clone(group), cost));
        cost
    }

    /// The global elements that a wildcard admits.
    pub(super) fn admitted(&self, wildcard: &Wildcard) -> impl Iterator<Item = ElementId> {
        let globals = self.graph.global_elements.iter();
        globals.filter_map(|(name, id)| wildcard.namespaces.admits(name.namespace()).then_some(*id))
    }
}

fn derived_types(graph: &Graph) -> FxHashMap<TypeId, Vec<TypeId>> {
    let mut derived: FxHashMap<TypeId, Vec<TypeId>> = FxHashMap::default();
    for id in graph.global_types.values().copied() {
        if graph[id]
            .complex()
            .is_some_and(|complex| !complex.is_abstract)
        {
            let bases = graph.ancestors(id).skip(1);
            for base in
                bases.filter(|base| *base != TypeId::ANY && graph[*base].complex().is_some())
            {
                derived.entry(base).or_default().push(id);
            }
        }
    }
    derived
}

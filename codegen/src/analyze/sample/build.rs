//! Builds instances of elements, types and particles: the smallest, or random ones with a limited
//! number of optional elements.

use fastrand::Rng;
use rustc_hash::FxHashMap;
use venetian_runtime::{Limits, Name};

use super::cost::{Cost, Costs, least};
use super::names::{field_names, invented_name};
use super::random::PortableRandom;
use super::text::pinned;
use super::{SampleElement, SampleValue, Texts};
use crate::graph::{
    Builtin, ComplexType, Compositor, Content, ElementId, Graph, Group, Particle, ProcessContents,
    Term, TypeId, ValueConstraint, Wildcard,
};

/// The most elements that the smallest instance of anything may have.
pub(super) const SIZE_LIMIT: u64 = 250_000;
/// The most bytes that the names and values of one outermost element may have.
pub(super) const TEXT_LIMIT: usize = 32 << 20;
/// An element with this many attributes gets no more optional ones.
const VARIED_ATTRIBUTES: usize = 64;
/// Below this depth nothing optional is added.
const VARIED_DEPTH: usize = 24;
/// How deep elements and groups together may nest.
const NESTING_LIMIT: usize = 800;

/// Makes instances of the components of a graph. It starts out making the smallest and plainest.
/// Each method gives `None` if there is no instance. IDs and keys need a [`repair`](Self::repair).
pub(crate) struct Sampler<'g> {
    pub(super) graph: &'g Graph,
    pub(super) texts: Texts,
    pub(super) rng: Rng,
    pub(super) costs: Costs<'g>,
    /// The names in the fields of identity constraints, each with whether an `xs:key` requires it.
    fields: FxHashMap<&'g Name, bool>,
    varied: bool,
    /// How many elements may yet be added to the smallest instance.
    spare: u64,
    depth: usize,
    nesting: usize,
    /// The bytes of the names and values in the latest outermost element.
    pub(crate) text_size: usize,
}

impl<'g> Sampler<'g> {
    pub(crate) fn new(graph: &'g Graph) -> Self {
        let mut texts = Texts::new(0);
        Self {
            graph,
            costs: Costs::new(graph, &mut texts),
            texts,
            rng: Rng::with_seed(0),
            fields: field_names(graph),
            varied: false,
            spare: 0,
            depth: 0,
            nesting: 0,
            text_size: 0,
        }
    }

    /// From now on values vary by the seed, and up to `spare` optional elements are added.
    pub(super) fn vary(&mut self, seed: u64, spare: u64) {
        self.rng.seed(seed);
        self.texts.seed(self.rng.u64(..));
        (self.varied, self.spare) = (true, spare);
    }

    /// The number of elements in the smallest instance.
    pub(crate) fn cost(&self, element: ElementId) -> Cost {
        self.costs.element(element)
    }

    fn chance(&mut self, one_in: u8) -> bool {
        self.varied && self.rng.u8(..one_in) == 0
    }

    /// Takes `extra` elements from the allowance, and tells whether it had that many.
    fn afford(&mut self, extra: u64) -> bool {
        let is_affordable = extra <= self.spare && self.depth < VARIED_DEPTH;
        if is_affordable {
            self.spare -= extra;
        }
        is_affordable
    }

    /// Any option that can be afforded, or else the first of the cheapest.
    fn choose<T: Copy>(&mut self, options: Vec<(T, Cost)>) -> Option<T> {
        let cheapest =
            least(options.iter().map(|(_, cost)| *cost)).filter(|cost| *cost <= SIZE_LIMIT)?;
        let extras = options
            .into_iter()
            .filter_map(|(option, cost)| Some((option, cost? - cheapest)));
        let mut extras: Vec<_> = extras.collect();
        if self.varied {
            self.rng.mix(&mut extras);
        }
        let chosen = extras
            .into_iter()
            .find(|(_, extra)| *extra == 0 || self.afford(*extra));
        chosen.map(|(option, _)| option)
    }

    /// A value of a simple type: the fixed one, if there is one.
    pub(crate) fn sample_value(
        &mut self,
        ty: TypeId,
        constraint: Option<&ValueConstraint>,
    ) -> Option<SampleValue> {
        let datatype = self.graph.datatype(ty)?;
        let fixed = constraint.is_some_and(|constraint| constraint.fixed);
        let mut value = None;
        if !fixed && self.costs.has_values(ty) {
            // The type has values, so a miss is bad luck.
            value = (0..8).find_map(|turn| self.texts.value(datatype, !self.varied && turn == 0));
        }
        // An empty element would take the default.
        let value = value.filter(|value| constraint.is_none() || !value.text.is_empty());
        let value = value.or_else(|| Some(pinned(datatype, &constraint?.value)))?;
        self.text_size += value.text.len();
        Some(SampleValue {
            value,
            ty: Some(ty),
            fixed,
            optional: false,
        })
    }

    /// An instance of this very element, with `xsi:type` if it needs one.
    pub(crate) fn element(&mut self, id: ElementId) -> Option<SampleElement> {
        let element = &self.graph[id];
        let options = self
            .costs
            .types_of(id)
            .map(|ty| (ty, self.costs.element_as(id, ty)));
        let mut options: Vec<_> = options.collect();
        if options[0].1 == self.costs.element(id)
            && (element.constraint.is_some() || !self.chance(3))
        {
            options.truncate(1);
        }
        let ty = self.choose(options)?;
        self.element_as(id, ty)
    }

    /// An instance of an element as one of the types that may stand for its own.
    fn element_as(&mut self, id: ElementId, ty: TypeId) -> Option<SampleElement> {
        let graph = self.graph;
        let element = &graph[id];
        let smallest = self
            .costs
            .element_as(id, ty)
            .filter(|cost| *cost <= SIZE_LIMIT)?;
        if self.depth == 0 {
            self.text_size = 0;
        } else if self.text_size > TEXT_LIMIT {
            return None;
        }
        let mut node = SampleElement::new(element.name.clone());
        self.text_size += element.name.local().len();
        node.declaration = Some(id);
        node.xsi_type = graph[ty].name.clone().filter(|_| ty != element.ty);
        if let Some(complex) = graph[ty].complex() {
            node.attributes = self.attributes(complex)?;
            let written = node
                .attributes
                .iter()
                .map(|(name, _)| name.local().len() + " ='' ".len());
            self.text_size += written.sum::<usize>();
        }
        if self.costs.may_be_nil(id) {
            let extra = self.costs.ty(ty).map(|cost| cost - smallest);
            let filled = extra.is_some_and(|extra| extra == 0 || self.afford(extra));
            node.nil = !filled || (self.chance(4) && !self.fields.contains_key(&element.name));
        }
        if !node.nil && self.depth < Limits::default().depth {
            self.depth += 1;
            let filled = self.fill(&mut node, ty, element.constraint.as_ref());
            self.depth -= 1;
            filled?;
        }
        Some(node)
    }

    fn fill(
        &mut self,
        node: &mut SampleElement,
        ty: TypeId,
        constraint: Option<&ValueConstraint>,
    ) -> Option<()> {
        if let Some(text) = self.graph.text_type(ty) {
            node.text = Some(self.sample_value(text, constraint)?);
        } else if let Some(constraint) = constraint.filter(|constraint| constraint.fixed) {
            self.text_size += constraint.value.text.len();
            node.text = Some(SampleValue::untyped(&constraint.value.text));
        } else if let Content::Elements { particle, mixed } = &self.graph[ty].complex()?.content {
            node.children = self.particle(particle)?;
            if *mixed {
                node.text = self.prose().map(|text| SampleValue::untyped(&text));
                for child in &mut node.children {
                    child.tail = self.prose().unwrap_or_default();
                }
            }
        }
        Some(())
    }

    fn prose(&mut self) -> Option<String> {
        let string = self.chance(2).then_some(TypeId::of(Builtin::String))?;
        Some(self.sample_value(string, None)?.value.text)
    }

    fn attributes(&mut self, complex: &ComplexType) -> Option<Vec<(Name, SampleValue)>> {
        let graph = self.graph;
        let mut attributes = Vec::new();
        for used in &complex.attributes {
            let attribute = &graph[used.attribute];
            // An attribute with a default is written out if it is a key field or a reference, so
            // that a repair can see its value.
            let in_field = self.fields.get(&attribute.name).copied();
            let needed = in_field.is_some_and(|in_key| in_key || used.constraint.is_some());
            let is_reference = graph
                .datatype(attribute.ty)
                .is_some_and(|datatype| datatype.holds_references());
            if used.required
                || needed
                || (is_reference && used.constraint.is_some())
                || (attributes.len() < VARIED_ATTRIBUTES && self.chance(2))
            {
                match self.sample_value(attribute.ty, used.constraint.as_ref()) {
                    Some(sample_value) => attributes.push((
                        attribute.name.clone(),
                        SampleValue {
                            optional: !used.required && used.constraint.is_none(),
                            ..sample_value
                        },
                    )),
                    None if used.required => return None,
                    None => {}
                }
            }
        }
        if let Some(wildcard) = &complex.attribute_wildcard
            && wildcard.process != ProcessContents::Strict
            && self.chance(4)
        {
            let declared = |name: &Name| {
                graph.global_attributes.contains_key(name)
                    || complex
                        .attributes
                        .iter()
                        .any(|used| graph[used.attribute].name == *name)
            };
            let name = invented_name(wildcard, declared);
            attributes.extend(name.map(|name| (name, SampleValue::untyped("sample"))));
        }
        Some(attributes)
    }

    /// The elements that a particle matches.
    fn particle(&mut self, particle: &Particle) -> Option<Vec<SampleElement>> {
        let Some(cost) = self.costs.term(&particle.term) else {
            return (particle.occurs.min == 0).then(Vec::new);
        };
        // Occurrences that may be empty need not be written out.
        let min = if cost == 0 {
            particle.occurs.min.min(1)
        } else {
            particle.occurs.min
        };
        if cost.saturating_mul(min) > SIZE_LIMIT
            || (cost == 0 && self.spare == 0 && self.fields.is_empty())
        {
            return (cost == 0).then(Vec::new);
        }
        let in_field = match &particle.term {
            Term::Element(id) => self.fields.get(&self.graph[*id].name).copied(),
            _ => None,
        };
        let max = if in_field.is_some() {
            min.max(1)
        } else {
            particle.occurs.max.unwrap_or(u64::MAX)
        };
        let mut count = min.max((in_field == Some(true) && cost == 1).into());
        while count < max && count < min + 3 && self.wants_more() && self.afford(cost.max(1)) {
            count += 1;
        }
        let mut nodes = Vec::new();
        for index in 0..count {
            let more = self.shared(index + 1 == count, |sampler| sampler.term(&particle.term));
            let mut more = more.or_else(|| (index >= min).then(Vec::new))?;
            if let [only] = &mut more[..] {
                only.optional |= index >= min;
            }
            nodes.append(&mut more);
        }
        Some(nodes)
    }

    fn wants_more(&mut self) -> bool {
        self.chance(2) || (self.depth <= 2 && self.chance(2))
    }

    /// Runs `make` with part of the allowance held back for the siblings that follow.
    fn shared<T>(&mut self, is_last: bool, make: impl FnOnce(&mut Self) -> T) -> T {
        let kept = if is_last { 0 } else { self.spare / 3 };
        self.spare -= kept;
        let made = make(self);
        self.spare += kept;
        made
    }

    /// One occurrence of a term.
    fn term(&mut self, term: &Term) -> Option<Vec<SampleElement>> {
        if self.nesting >= NESTING_LIMIT {
            return None;
        }
        self.nesting += 1;
        let nodes = match term {
            Term::Element(id) => self.one_of(self.graph.candidates(*id).collect()),
            Term::Wildcard(wildcard) => self.wildcard(wildcard),
            Term::Group(group) => self.group(group),
        };
        self.nesting -= 1;
        nodes
    }

    fn one_of(&mut self, elements: Vec<ElementId>) -> Option<Vec<SampleElement>> {
        let options = elements.into_iter().map(|id| (id, self.costs.element(id)));
        let id = self.choose(options.collect())?;
        Some(vec![self.element(id)?])
    }

    fn wildcard(&mut self, wildcard: &Wildcard) -> Option<Vec<SampleElement>> {
        if wildcard.process == ProcessContents::Strict {
            return self.one_of(self.costs.admitted(wildcard).collect());
        }
        let mut node = SampleElement::new(invented_name(wildcard, |name| {
            self.graph.global_elements.contains_key(name)
        })?);
        node.text = self.prose().map(|text| SampleValue::untyped(&text));
        Some(vec![node])
    }

    fn group(&mut self, group: &Group) -> Option<Vec<SampleElement>> {
        let mut particles: Vec<&Particle> = group.particles.iter().collect();
        match group.compositor {
            Compositor::Choice => {
                let options = particles
                    .iter()
                    .map(|particle| (*particle, self.costs.particle(particle)));
                particles = vec![self.choose(options.collect())?];
            }
            Compositor::All if self.varied => self.rng.mix(&mut particles),
            _ => {}
        }
        let mut nodes = Vec::new();
        for (index, particle) in particles.iter().enumerate() {
            nodes.extend(self.shared(index + 1 == particles.len(), |sampler| {
                sampler.particle(particle)
            })?);
        }
        Some(nodes)
    }
}

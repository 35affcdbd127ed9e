//! Completes a sketch to a whole document that is meant to be valid under the source.

use rustc_hash::FxHashSet;
use venetian_runtime::internal::XSI_NAMESPACE;

use crate::analyze::diff::Direction;
use crate::analyze::diff::model::ChildElement;
use crate::analyze::diff::pair::{Form, Text};
use crate::analyze::diff::sketch::Sketch;
use crate::analyze::diff::view::{ElementType, KeyRole, ValidatedBy};
use crate::analyze::diff::walk::{Walk, common_values, datatype, text_of};
use crate::analyze::sample::{SampleElement, SampleValue};
use crate::graph::{Literal, ProcessContents, TypeId};
use crate::{Limits, Name};

/// The steps that one witness may cost: one for each byte of its names and values, and a fixed
/// number for each element and value.
const MAX_STEPS: usize = 100_000_000;
const STEPS_PER_ELEMENT: usize = 40;
const STEPS_PER_VALUE: usize = 16;
/// Down to this many levels below the sketch, elements are chosen to suit the target too.
const LEVELS_VALID_UNDER_BOTH: usize = 8;

const SKIPPED: ValidatedBy = ValidatedBy::Wildcard(ProcessContents::Skip);

/// How the parts that a sketch leaves open are chosen.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Filling {
    /// Parts that the target accepts too, so that the witness has as few violations as possible.
    ValidUnderBoth,
    /// The smallest parts.
    Smallest,
    /// The smallest parts, and the optional ones that the source's keys need.
    WithKeyFields,
}

pub struct Builder<'w, 'a> {
    walk: &'w mut Walk<'a>,
    direction: Direction<'a>,
    filling: Filling,
    room: usize,
}

impl<'w, 'a> Builder<'w, 'a> {
    pub fn new(walk: &'w mut Walk<'a>, filling: Filling) -> Self {
        Self {
            direction: walk.direction,
            walk,
            filling,
            room: MAX_STEPS,
        }
    }

    pub fn document(mut self, sketch: &Sketch) -> Option<SampleElement> {
        let (root, sketch) = sketch.children.first()?;
        self.element(root, sketch, 1, 0)
    }

    fn spend(&mut self, steps: usize) -> Option<()> {
        self.room = self.room.checked_sub(steps)?;
        self.direction.budget.spend(steps).ok()
    }

    /// A cheap check of whether so many elements can still fit the budget.
    fn may_fit(&self, elements: u64) -> bool {
        let room = self.room.min(self.direction.budget.left());
        elements <= (room / STEPS_PER_ELEMENT) as u64
    }

    /// `aside` counts the levels since the last element that the sketch mentions.
    fn element(
        &mut self,
        child: &ChildElement,
        sketch: &Sketch,
        depth: usize,
        aside: usize,
    ) -> Option<SampleElement> {
        let source = self.direction.source;
        if depth > Limits::default().depth {
            return None;
        }
        self.spend(STEPS_PER_ELEMENT + child.name.local().len())?;
        let declarations = (child.source?, child.target.unwrap_or(SKIPPED));
        let types = sketch.types.or_else(|| self.typing(declarations))?;
        let mut node = SampleElement::new(child.name.clone());
        if let ValidatedBy::Declaration(id) = declarations.0 {
            node.declaration = Some(id);
        }
        if types.0 != source.own_type(declarations.0)
            || declarations.0 == ValidatedBy::Wildcard(ProcessContents::Strict)
        {
            node.xsi_type = source[types.0.unwrap_or(TypeId::ANY)].name.clone();
        }
        node.attributes = self.attributes(types, sketch)?;
        let is_hollow = source.content_size(types.0).is_none();
        node.nil = sketch.nil.unwrap_or(is_hollow);
        if sketch.nil == Some(false) {
            node.attributes.push((
                Name::new(XSI_NAMESPACE, "nil"),
                SampleValue::untyped("false"),
            ));
        }
        if node.nil {
            return Some(node);
        }
        let ours = text_of(source, declarations.0, types.0);
        let theirs = text_of(self.direction.target, declarations.1, types.1);
        if sketch.text.is_some() || matches!(ours.form, Form::Typed(_)) {
            let sample_value = self.sample_value(ours, Some(theirs), sketch.text.as_ref())?;
            self.spend(STEPS_PER_VALUE + sample_value.value.text.len())?;
            node.text = Some(sample_value);
        }
        node.children = self.children(types, sketch, depth, aside)?;
        Some(node)
    }

    /// The element's own type if it can have that, or else the smallest.
    fn typing(
        &mut self,
        declarations: (ValidatedBy, ValidatedBy),
    ) -> Option<(ElementType, ElementType)> {
        let typings = self.walk.typings(declarations);
        let own = self.direction.source.own_type(declarations.0);
        typings.into_iter().min_by_key(|(ours, theirs)| {
            let size = self.direction.source.content_size(*ours);
            (*ours != own, theirs.is_none(), size.unwrap_or(u64::MAX))
        })
    }

    fn sample_value(
        &mut self,
        ours: Text,
        theirs: Option<Text>,
        given: Option<&Literal>,
    ) -> Option<SampleValue> {
        let Direction { source, target, .. } = self.direction;
        let ty = match ours.form {
            Form::Typed(id) => Some(id),
            _ => None,
        };
        if let Some(value) = given {
            return Some(SampleValue {
                value: value.clone(),
                ty,
                fixed: true,
                optional: false,
            });
        }
        let Some(ty) = ty else {
            return Some(SampleValue::untyped("A"));
        };
        let mut sample_value = self.walk.sampler().sample_value(ty, ours.constraint)?;
        let comparer = self.direction.comparer();
        if let Some(theirs) = theirs.and_then(|theirs| datatype(target, theirs))
            && !comparer.admits(&theirs, &sample_value.value)
            && self.filling == Filling::ValidUnderBoth
        {
            let ours = datatype(source, ours)?;
            let common = common_values(&comparer, &ours, &theirs).next();
            sample_value.value = common.unwrap_or(sample_value.value);
        }
        Some(sample_value)
    }

    fn attributes(
        &mut self,
        types: (ElementType, ElementType),
        sketch: &Sketch,
    ) -> Option<Vec<(Name, SampleValue)>> {
        let Direction {
            source,
            target,
            swap,
            ..
        } = self.direction;
        let theirs = |name: &Name| target.attribute(types.1, &swap.attribute(name));
        let mut wanted = sketch.attributes.clone();
        for usage in source.uses(types.0) {
            let name = &source[usage.attribute].name;
            let is_needed = match self.filling {
                Filling::ValidUnderBoth => theirs(name)
                    .and_then(|a| a.usage)
                    .is_some_and(|usage| usage.required),
                Filling::Smallest => false,
                Filling::WithKeyFields => source.key_role(name, true) == KeyRole::Required,
            };
            if usage.required || is_needed {
                wanted.push((name.clone(), None));
            }
        }
        // The validator looks for each attribute among all that the type declares.
        let uses = source.uses(types.0).len();
        self.spend(uses.saturating_mul(1 + wanted.len() / 4))?;
        let (mut attributes, mut taken) =
            (Vec::new(), FxHashSet::from_iter(sketch.omitted.clone()));
        for (name, value) in wanted {
            if taken.insert(name.clone()) {
                let ours = source.attribute(types.0, &name)?.text;
                let sample_value = self.sample_value(
                    ours,
                    theirs(&name).map(|admitted| admitted.text),
                    value.as_ref(),
                )?;
                self.spend(STEPS_PER_VALUE + name.local().len() + sample_value.value.text.len())?;
                attributes.push((name, sample_value));
            }
        }
        Some(attributes)
    }

    fn children(
        &mut self,
        types: (ElementType, ElementType),
        sketch: &Sketch,
        depth: usize,
        aside: usize,
    ) -> Option<Vec<SampleElement>> {
        let source = self.direction.source;
        if source.particle(types.0).is_none() {
            return Some(Vec::new());
        }
        let model = self.walk.model(types);
        // The validator's work grows with the model.
        self.direction.budget.spend(model.alphabet.len()).ok()?;
        let demands = sketch
            .children
            .iter()
            .map(|(child, sketch)| Some((model.symbol(child)?, sketch)));
        let mut demands: Vec<_> = demands.collect::<Option<_>>()?;
        let mut symbols: Vec<_> = demands.iter().map(|(symbol, _)| *symbol).collect();
        if self.filling == Filling::WithKeyFields {
            let is_field = |l: &ChildElement| {
                l.source.is_some() && source.key_role(&l.name, false) == KeyRole::Required
            };
            let fields = (0..)
                .zip(&model.alphabet)
                .filter(|(s, l)| is_field(l) && !symbols.contains(s));
            symbols.extend(Vec::from_iter(fields.map(|(symbol, _)| symbol)));
        }
        let word = match &sketch.word {
            Some(word) => word.clone(),
            // Both sides must read the text as the element's value, so it gets no children.
            None if sketch.text.is_some() && symbols.is_empty() && model.is_emptiable() => {
                Vec::new()
            }
            None => model
                .word_having(&symbols)
                .or_else(|| model.word_having(&symbols[..demands.len()]))?,
        };
        let sizes = word
            .iter()
            .filter_map(|symbol| source.size(model.alphabet[*symbol as usize].source?));
        let least = sizes.fold(0, u64::saturating_add);
        if !self.may_fit(least) {
            return None;
        }
        let mut children: Vec<SampleElement> = Vec::new();
        let mut repeated = None;
        for symbol in word {
            let demand = demands.iter().position(|(wanted, _)| *wanted == symbol);
            let built = match (demand, &repeated) {
                (None, Some((last, size))) if *last == symbol => {
                    self.spend(*size)?;
                    children.last()?.clone()
                }
                _ => {
                    let (child, room) = (
                        self.walk.model(types).alphabet[symbol as usize].clone(),
                        self.room,
                    );
                    let built = match demand {
                        Some(index) => {
                            self.element(&child, demands.remove(index).1, depth + 1, 0)?
                        }
                        None => self.filler(&child, depth + 1, aside + 1)?,
                    };
                    repeated = demand.is_none().then_some((symbol, room - self.room));
                    built
                }
            };
            children.push(built);
        }
        Some(children)
    }

    fn filler(
        &mut self,
        child: &ChildElement,
        depth: usize,
        aside: usize,
    ) -> Option<SampleElement> {
        let must_suit_target = self.filling == Filling::ValidUnderBoth
            && aside <= LEVELS_VALID_UNDER_BOTH
            && child.target.is_some();
        if let Some(ValidatedBy::Declaration(id)) = child.source
            && !must_suit_target
            && let Some(cost) = self.walk.sampler().cost(id)
        {
            self.spend(usize::try_from(cost).ok()?.checked_mul(STEPS_PER_ELEMENT)?)?;
            let node = self.walk.sampler().element(id);
            let text_size = self.walk.sampler().text_size;
            self.spend(text_size)?;
            return node;
        }
        self.element(child, &Sketch::default(), depth, aside)
    }
}

//! Fills a sketch in to a whole document of the source.

use rustc_hash::FxHashSet;
use venetian_runtime::internal::XSI_NAMESPACE;

use crate::analyze::diff::Direction;
use crate::analyze::diff::model::Letter;
use crate::analyze::diff::pair::{Form, Text};
use crate::analyze::diff::party::{Governor, Keyed, Ty};
use crate::analyze::diff::sketch::Sketch;
use crate::analyze::diff::walk::{Walk, common_values, datatype, text_of};
use crate::analyze::sample::{Node, Slot};
use crate::graph::{Literal, ProcessContents, TypeId};
use crate::{Limits, Name};

/// What one witness may cost: a step for each byte of its names and values, and some for each part.
const MAX_STEPS: usize = 100_000_000;
const STEPS_PER_ELEMENT: usize = 40;
const STEPS_PER_VALUE: usize = 16;
/// How many levels beside the sketch are made to suit the target too.
const AGREEABLE_LEVELS: usize = 8;

const SKIPPED: Governor = Governor::Undeclared(ProcessContents::Skip);

/// How the parts that a sketch leaves open are chosen.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effort {
    /// So that the target accepts them too.
    Agreeable,
    /// The smallest.
    Plain,
    /// With the optional parts that the source's keys need.
    Keyed,
}

pub struct Builder<'w, 'a> {
    walk: &'w mut Walk<'a>,
    direction: Direction<'a>,
    effort: Effort,
    room: usize,
}

impl<'w, 'a> Builder<'w, 'a> {
    pub fn new(walk: &'w mut Walk<'a>, effort: Effort) -> Self {
        Self {
            direction: walk.direction,
            walk,
            effort,
            room: MAX_STEPS,
        }
    }

    pub fn document(mut self, sketch: &Sketch) -> Option<Node> {
        let (root, sketch) = sketch.children.first()?;
        self.element(root, sketch, 1, 0)
    }

    fn spend(&mut self, steps: usize) -> Option<()> {
        self.room = self.room.checked_sub(steps)?;
        self.direction.budget.spend(steps).ok()
    }

    /// Whether there may be room for so many elements, without the cost of finding out.
    fn may_fit(&self, elements: u64) -> bool {
        let room = self.room.min(self.direction.budget.left());
        elements <= (room / STEPS_PER_ELEMENT) as u64
    }

    /// `aside` counts the levels since the last element that the sketch mentions.
    fn element(
        &mut self,
        letter: &Letter,
        sketch: &Sketch,
        depth: usize,
        aside: usize,
    ) -> Option<Node> {
        let source = self.direction.source;
        if depth > Limits::default().depth {
            return None;
        }
        self.spend(STEPS_PER_ELEMENT + letter.name.local().len())?;
        let governors = (letter.source?, letter.target.unwrap_or(SKIPPED));
        let types = sketch.types.or_else(|| self.typing(governors))?;
        let mut node = Node::new(letter.name.clone());
        if let Governor::Declared(id) = governors.0 {
            node.declaration = Some(id);
        }
        if types.0 != source.own_type(governors.0)
            || governors.0 == Governor::Undeclared(ProcessContents::Strict)
        {
            node.xsi_type = source[types.0.unwrap_or(TypeId::ANY)].name.clone();
        }
        node.attributes = self.attributes(types, sketch)?;
        let is_hollow = source.content_size(types.0).is_none();
        node.nil = sketch.nil.unwrap_or(is_hollow);
        if sketch.nil == Some(false) {
            node.attributes
                .push((Name::new(XSI_NAMESPACE, "nil"), Slot::untyped("false")));
        }
        if node.nil {
            return Some(node);
        }
        let ours = text_of(source, governors.0, types.0);
        let theirs = text_of(self.direction.target, governors.1, types.1);
        if sketch.text.is_some() || matches!(ours.form, Form::Typed(_)) {
            let slot = self.slot(ours, Some(theirs), sketch.text.as_ref())?;
            self.spend(STEPS_PER_VALUE + slot.value.text.len())?;
            node.text = Some(slot);
        }
        node.children = self.children(types, sketch, depth, aside)?;
        Some(node)
    }

    /// The element's own type if it can have that, or else the smallest.
    fn typing(&mut self, governors: (Governor, Governor)) -> Option<(Ty, Ty)> {
        let typings = self.walk.typings(governors);
        let own = self.direction.source.own_type(governors.0);
        typings.into_iter().min_by_key(|(ours, theirs)| {
            let size = self.direction.source.content_size(*ours);
            (*ours != own, theirs.is_none(), size.unwrap_or(u64::MAX))
        })
    }

    fn slot(&mut self, ours: Text, theirs: Option<Text>, given: Option<&Literal>) -> Option<Slot> {
        let Direction { source, target, .. } = self.direction;
        let ty = match ours.form {
            Form::Typed(id) => Some(id),
            _ => None,
        };
        if let Some(value) = given {
            return Some(Slot {
                value: value.clone(),
                ty,
                fixed: true,
                optional: false,
            });
        }
        let Some(ty) = ty else {
            return Some(Slot::untyped("A"));
        };
        let mut slot = self.walk.sampler().slot(ty, ours.constraint)?;
        let comparer = self.direction.comparer();
        if let Some(theirs) = theirs.and_then(|theirs| datatype(target, theirs))
            && !comparer.admits(&theirs, &slot.value)
            && self.effort == Effort::Agreeable
        {
            let ours = datatype(source, ours)?;
            let common = common_values(&comparer, &ours, &theirs).next();
            slot.value = common.unwrap_or(slot.value);
        }
        Some(slot)
    }

    fn attributes(&mut self, types: (Ty, Ty), sketch: &Sketch) -> Option<Vec<(Name, Slot)>> {
        let Direction {
            source,
            target,
            crossing,
            ..
        } = self.direction;
        let theirs = |name: &Name| target.attribute(types.1, &crossing.attribute(name));
        let mut wanted = sketch.attributes.clone();
        for usage in source.uses(types.0) {
            let name = &source[usage.attribute].name;
            let is_needed = match self.effort {
                Effort::Agreeable => theirs(name)
                    .and_then(|a| a.usage)
                    .is_some_and(|usage| usage.required),
                Effort::Plain => false,
                Effort::Keyed => source.keyed(name, true) == Keyed::Required,
            };
            wanted.extend((usage.required || is_needed).then(|| (name.clone(), None)));
        }
        // The validator seeks each attribute among all.
        let uses = source.uses(types.0).len();
        self.spend(uses.saturating_mul(1 + wanted.len() / 4))?;
        let (mut attributes, mut taken) =
            (Vec::new(), FxHashSet::from_iter(sketch.omitted.clone()));
        for (name, value) in wanted {
            if taken.insert(name.clone()) {
                let ours = source.attribute(types.0, &name)?.text;
                let slot = self.slot(
                    ours,
                    theirs(&name).map(|admitted| admitted.text),
                    value.as_ref(),
                )?;
                self.spend(STEPS_PER_VALUE + name.local().len() + slot.value.text.len())?;
                attributes.push((name, slot));
            }
        }
        Some(attributes)
    }

    fn children(
        &mut self,
        types: (Ty, Ty),
        sketch: &Sketch,
        depth: usize,
        aside: usize,
    ) -> Option<Vec<Node>> {
        let source = self.direction.source;
        if source.particle(types.0).is_none() {
            return Some(Vec::new());
        }
        let model = self.walk.model(types);
        // The validator's work grows with the model.
        self.direction.budget.spend(model.letters.len()).ok()?;
        let demands = sketch
            .children
            .iter()
            .map(|(letter, sketch)| Some((model.symbol(letter)?, sketch)));
        let mut demands: Vec<_> = demands.collect::<Option<_>>()?;
        let mut symbols: Vec<_> = demands.iter().map(|(symbol, _)| *symbol).collect();
        if self.effort == Effort::Keyed {
            let is_field =
                |l: &Letter| l.source.is_some() && source.keyed(&l.name, false) == Keyed::Required;
            let fields = (0..)
                .zip(&model.letters)
                .filter(|(s, l)| is_field(l) && !symbols.contains(s));
            symbols.extend(Vec::from_iter(fields.map(|(symbol, _)| symbol)));
        }
        let word = match &sketch.word {
            Some(word) => word.clone(),
            // A text that both sides see as the value leaves no room for children.
            None if sketch.text.is_some() && symbols.is_empty() && model.is_emptiable() => {
                Vec::new()
            }
            None => model
                .word_having(&symbols)
                .or_else(|| model.word_having(&symbols[..demands.len()]))?,
        };
        let sizes = word
            .iter()
            .filter_map(|symbol| source.size(model.letters[*symbol as usize].source?));
        let least = sizes.fold(0, u64::saturating_add);
        if !self.may_fit(least) {
            return None;
        }
        let mut children: Vec<Node> = Vec::new();
        let mut repeated = None;
        for symbol in word {
            let demand = demands.iter().position(|(wanted, _)| *wanted == symbol);
            let child = match (demand, &repeated) {
                (None, Some((last, size))) if *last == symbol => {
                    self.spend(*size)?;
                    children.last()?.clone()
                }
                _ => {
                    let (letter, room) = (
                        self.walk.model(types).letters[symbol as usize].clone(),
                        self.room,
                    );
                    let child = match demand {
                        Some(index) => {
                            self.element(&letter, demands.remove(index).1, depth + 1, 0)?
                        }
                        None => self.filler(&letter, depth + 1, aside + 1)?,
                    };
                    repeated = demand.is_none().then_some((symbol, room - self.room));
                    child
                }
            };
            children.push(child);
        }
        Some(children)
    }

    fn filler(&mut self, letter: &Letter, depth: usize, aside: usize) -> Option<Node> {
        let is_agreeable = self.effort == Effort::Agreeable
            && aside <= AGREEABLE_LEVELS
            && letter.target.is_some();
        if let Some(Governor::Declared(id)) = letter.source
            && !is_agreeable
            && let Some(cost) = self.walk.sampler().cost(id)
        {
            self.spend(usize::try_from(cost).ok()?.checked_mul(STEPS_PER_ELEMENT)?)?;
            let node = self.walk.sampler().element(id);
            let text_size = self.walk.sampler().text_size;
            self.spend(text_size)?;
            return node;
        }
        self.element(letter, &Sketch::default(), depth, aside)
    }
}

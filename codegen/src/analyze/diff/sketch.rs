//! What matters about a witness. All the rest of the document is filled in later.

use super::automaton::Word;
use super::model::Letter;
use super::party::Ty;
use crate::Name;
use crate::graph::Literal;

/// Demands on one element. At the top, its only child is the root.
#[derive(Clone, Debug, Default)]
pub struct Sketch {
    /// Its type under the source and under the target.
    pub types: Option<(Ty, Ty)>,
    pub nil: Option<bool>,
    /// Each with its value, if that matters.
    pub attributes: Vec<(Name, Option<Literal>)>,
    pub omitted: Option<Name>,
    pub text: Option<Literal>,
    /// Exactly these children, in the letters of the model of `types`.
    pub word: Option<Word>,
    /// Children that it must have.
    pub children: Vec<(Letter, Sketch)>,
}

/// From a pair to one below it.
#[derive(Clone, Debug)]
pub enum Step {
    Child(Letter),
    /// From two declarations to the types that they take.
    As(Ty, Ty),
    Attribute(Name),
}

impl Sketch {
    pub fn text(text: Literal) -> Self {
        Self {
            text: Some(text),
            ..Self::default()
        }
    }

    pub fn attribute(name: Name, value: Option<Literal>) -> Self {
        Self {
            attributes: vec![(name, value)],
            ..Self::default()
        }
    }

    pub fn without(attribute: Name) -> Self {
        Self {
            omitted: Some(attribute),
            ..Self::default()
        }
    }

    /// The same demands as seen from one step further up. No value stands for no attribute.
    pub fn above(self, step: &Step) -> Self {
        match step {
            Step::Child(letter) => Self {
                children: vec![(letter.clone(), self)],
                ..Self::default()
            },
            Step::As(source, target) => Self {
                types: Some((*source, *target)),
                ..self
            },
            Step::Attribute(name) if self.text.is_none() => Self::without(name.clone()),
            Step::Attribute(name) => Self::attribute(name.clone(), self.text),
        }
    }

    /// How many levels of single children two sketches have in common.
    pub fn common_depth(&self, other: &Self) -> usize {
        match (&self.children[..], &other.children[..]) {
            ([(a, ours)], [(b, theirs)]) if a == b && ours.types == theirs.types => {
                1 + ours.common_depth(theirs)
            }
            _ => 0,
        }
    }

    /// Both demands, sharing up to `depth` levels of children and apart below those.
    pub fn merged(mut self, other: Self, depth: usize) -> Self {
        self.types = self.types.or(other.types);
        self.text = self.text.or(other.text);
        self.attributes.extend(other.attributes);
        for (letter, theirs) in other.children {
            match self
                .children
                .iter_mut()
                .find(|(own, _)| depth > 0 && *own == letter)
            {
                Some((_, ours)) => *ours = std::mem::take(ours).merged(theirs, depth - 1),
                None => self.children.push((letter, theirs)),
            }
        }
        self
    }
}

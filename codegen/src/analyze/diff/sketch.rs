//! The parts of a witness that show the change. The rest of the document is filled in later.

use super::automaton::Word;
use super::model::ChildElement;
use super::view::ElementType;
use crate::Name;
use crate::graph::Literal;

/// What one element of a witness must have. The outermost sketch stands for the document, and its
/// only child is the root.
#[derive(Clone, Debug, Default)]
pub struct Sketch {
    /// Its type under the source and under the target.
    pub types: Option<(ElementType, ElementType)>,
    pub nil: Option<bool>,
    /// The attributes that it must have, each with its value if that matters.
    pub attributes: Vec<(Name, Option<Literal>)>,
    /// An attribute that it must not have.
    pub omitted: Option<Name>,
    pub text: Option<Literal>,
    /// All its children in order, as symbols of the content model of `types`.
    pub word: Option<Word>,
    /// Children that it must have.
    pub children: Vec<(ChildElement, Sketch)>,
}

/// A step from a pair to one below it.
#[derive(Clone, Debug)]
pub enum Step {
    Child(ChildElement),
    /// From two element declarations to a type that each of them can take.
    As(ElementType, ElementType),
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

    /// Wraps the sketch in that of the pair one step further up. If the step is to an attribute and
    /// the sketch has no text, the attribute is left out.
    pub fn above(self, step: &Step) -> Self {
        match step {
            Step::Child(child) => Self {
                children: vec![(child.clone(), self)],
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

    /// Combines two sketches. Equal children become one element down to `depth` levels, and are
    /// separate elements below that.
    pub fn merged(mut self, other: Self, depth: usize) -> Self {
        self.types = self.types.or(other.types);
        self.text = self.text.or(other.text);
        self.word = other.word.or(self.word);
        self.attributes.extend(other.attributes);
        for (child, theirs) in other.children {
            match self
                .children
                .iter_mut()
                .find(|(own, _)| depth > 0 && *own == child)
            {
                Some((_, ours)) => *ours = std::mem::take(ours).merged(theirs, depth - 1),
                None => self.children.push((child, theirs)),
            }
        }
        self
    }
}

//! Reading plain elements by the names that their parent's model expects.
//!
//! A child is first *sighted*: the model has a place for its name, but neither the tokenizer nor
//! the engine has moved. It is then opened, or taken whole as a leaf. Where that fails, every
//! fault included, the general way reads it from its start. The step's tokens are never sighted.

use super::{Halt, Holds, Lexical, Run};
use crate::plan::{Automaton, ElementIndex, Transition};
use crate::xml::{ElementName, Met, Token, Wording};

/// A child that stands next, where its parent's model expects it.
#[derive(Clone, Copy)]
pub(crate) struct Sighting<'p> {
    name: ElementName,
    automaton: &'p Automaton,
    transition: &'p Transition,
    pub element: ElementIndex,
}

impl Sighting<'_> {
    #[inline(always)]
    pub fn slot(&self) -> u32 {
        self.transition.slot
    }
}

/// What comes next in the innermost element.
pub(crate) enum Next<'p> {
    Child(Sighting<'p>),
    /// Its `End`, which the tokenizer now stands on.
    End,
    /// Only [`Run::advance`] can tell.
    Unknown,
}

impl<'p> Run<'p, '_> {
    #[inline(always)]
    pub fn sight(&mut self) -> Next<'p> {
        if self.tokens.pass_empty() {
            return Next::End;
        }
        let parent = self.validator.top();
        let (Some(automaton), Holds::Elements, false) =
            (parent.automaton, parent.holds, parent.untyped)
        else {
            return Next::Unknown;
        };
        let met = self.tokens.sight(
            #[inline(always)]
            |name| {
                let (transition, element) = parent.cursor.expect(automaton, name)?;
                Some((transition.initials, (transition, element)))
            },
        );
        match met {
            Some(Met::Start(name, (transition, element))) => Next::Child(Sighting {
                name,
                automaton,
                transition,
                element,
            }),
            Some(Met::End) => Next::End,
            None => Next::Unknown,
        }
    }

    /// Moves to a child's start tag and checks it, if that is plain.
    #[inline(always)]
    pub fn open_plain(&mut self, child: &Sighting<'p>) -> bool {
        if self.tokens.pass_sighted(child.name).is_none() {
            return false;
        }
        self.validator.top_mut().cursor.follow(child.transition);
        let place = (child.slot(), child.element);
        (self.validator).open_placed(
            child.automaton,
            place,
            #[inline(always)]
            || self.tokens.tag(),
        );
        true
    }

    /// Whether [`take_leaf`](Self::take_leaf) is worth a try. Such a tag declares no namespace, so
    /// it keeps its slot however it is read.
    #[inline(always)]
    pub fn may_be_leaf(&self, child: &Sighting) -> bool {
        child.transition.leaf.is_some() && self.tokens.is_bare(child.name)
    }

    /// Takes a child whole, if it has nothing but a valid value that `suits`, and no rule or
    /// identity constraint looks at it. It needs no frame then.
    #[inline(always)]
    pub fn take_leaf(
        &mut self,
        child: &Sighting<'p>,
        suits: impl FnOnce(&str, Wording) -> bool,
    ) -> Option<Lexical<'_>> {
        let Self {
            tokens, validator, ..
        } = self;
        let (transition, datatype) = (child.transition, child.transition.leaf.as_deref()?);
        if validator.identities.is_active() || validator.has_rules_for(child.element) {
            return None;
        }
        tokens.pass_leaf(
            child.name,
            #[inline(always)]
            |text, wording, scope| {
                if !suits(text, wording) {
                    return None;
                }
                let value = validator.valid_value(datatype, (text, wording), scope)?;
                let parent = validator.top_mut();
                parent.cursor.follow(transition);
                parent.note_placed_child(child.automaton, || &transition.local, true);
                Some(value)
            },
        )
    }

    /// Validates a token, or more where no fault is among them.
    #[inline(always)]
    pub(super) fn pass_some(&mut self) -> Result<(), Halt> {
        // The limit on errors is looked at after each token, and its message says where that was.
        let is_valid = self.validator.report.is_valid();
        let token = match self.sight() {
            Next::Child(child) if is_valid && self.take_leaf(&child, |_, _| true).is_some() => {
                return Ok(());
            }
            Next::Child(child) if self.open_plain(&child) => Token::Start,
            Next::End => Token::End,
            Next::Child(_) | Next::Unknown => self.advance()?,
        };
        match token {
            Token::End => self.end(),
            Token::Start if self.validator.report.is_valid() => {
                if let Some(wording) = self.pass_value() {
                    let text = (self.tokens.text(), wording);
                    self.validator.end_value(text, self.tokens.scope());
                }
            }
            _ => {}
        }
        Ok(())
    }

    /// Moves from the `Start` of an element with a value to its `End`, if its text is plain.
    #[inline(always)]
    pub fn pass_value(&mut self) -> Option<Wording> {
        if self.validator.top().holds != Holds::Value {
            return None;
        }
        self.tokens.pass_value(usize::MAX)
    }
}

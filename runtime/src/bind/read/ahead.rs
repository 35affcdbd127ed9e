//! Looking one token ahead of generated code.

use super::{Outcome, Reader, Stop};
use crate::engine::{Holds, Next, Sighting};
use crate::plan::{ElementIndex, Step};
use crate::xml::Token;

/// The token that the engine has seen or sighted, and generated code has not.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Ahead {
    Nothing,
    Child {
        slot: u32,
        element: Option<ElementIndex>,
    },
    Text,
    End,
}

impl Reader<'_> {
    #[inline]
    pub(super) fn peek(&mut self) -> Outcome<Ahead> {
        if self.is_stopped() {
            return Err(Stop);
        }
        if self.ahead == Ahead::Nothing {
            self.pull()?;
        }
        Ok(self.ahead)
    }

    fn pull(&mut self) -> Outcome<()> {
        let child = match self.run.sight() {
            Next::End => {
                self.ahead = Ahead::End;
                return Ok(());
            }
            Next::Child(child) if self.open.last().is_none_or(|open| open.view.is_none()) => child,
            Next::Child(_) | Next::Unknown => return self.pull_general(),
        };
        self.ahead = Ahead::Child {
            slot: child.slot(),
            element: Some(child.element),
        };
        if self.run.may_be_leaf(&child) {
            self.sighting = Some(child);
            return Ok(());
        }
        self.open_child(&child)
    }

    /// Has the engine open the child that is ahead, unless it has done so.
    #[inline]
    pub(super) fn open_sighted(&mut self) -> Outcome<()> {
        if self.sighting.is_none() {
            return Ok(());
        }
        self.open_leaf()
    }

    #[inline(never)]
    fn open_leaf(&mut self) -> Outcome<()> {
        (self.sighting.take()).map_or(Ok(()), |child| self.open_child(&child))
    }

    #[inline(always)]
    fn open_child(&mut self, child: &Sighting<'static>) -> Outcome<()> {
        if self.run.open_plain(child) {
            return self.go_on();
        }
        self.ahead = Ahead::Nothing;
        self.pull_general()
    }

    #[inline(never)]
    fn pull_general(&mut self) -> Outcome<()> {
        loop {
            let token = self.run.advance().map_err(|halt| self.halt(halt))?;
            let top = self.run.validator.top();
            self.ahead = match token {
                Token::Start if self.open.last().is_some_and(|open| open.view.is_some()) => {
                    self.go_on()?;
                    self.place_in_view().ok_or_else(|| self.unexpected())?
                }
                Token::Start => Ahead::Child {
                    slot: top.slot,
                    element: top.element_index,
                },
                Token::Text if top.holds == Holds::Elements => continue,
                Token::Text => Ahead::Text,
                Token::End | Token::Eof => Ahead::End,
            };
            return self.go_on();
        }
    }

    /// Finds a child's slot in the base type's model, which is the one that generated code knows.
    fn place_in_view(&mut self) -> Option<Ahead> {
        let plan = self.plan();
        let open = self.open.last_mut()?;
        let automaton = plan.ty(open.ty).model()?.automaton(plan);
        let tag = self.run.tokens.tag();
        let target = open
            .view
            .as_mut()?
            .advance(automaton, plan, Step::new(&tag))?;
        Some(Ahead::Child {
            slot: target.slot,
            element: target.element,
        })
    }

    /// Whether the next child belongs to one of `count` slots from `first` on.
    #[inline]
    pub(super) fn is_at(&mut self, first: u32, count: u32) -> Outcome<bool> {
        Ok(matches!(self.peek()?, Ahead::Child { slot, .. } if slot.wrapping_sub(first) < count))
    }

    /// The declaration of the next child, which must be in `slot`.
    #[inline(always)]
    pub(super) fn child(&mut self, slot: u32) -> Outcome<Option<ElementIndex>> {
        self.peek()?;
        self.open_sighted()?;
        match self.ahead {
            Ahead::Child { slot: own, element } if own == slot => Ok(element),
            _ => Err(self.unexpected()),
        }
    }
}

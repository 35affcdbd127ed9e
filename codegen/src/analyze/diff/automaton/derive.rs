//! Brzozowski derivatives: what is left to match after one symbol.

use super::{Automata, Expr, ExprKind, Gap, Symbol};
use crate::analyze::diff::TooLarge;
use crate::graph::Occurs;

/// The steps that it costs to remember a derivative.
const NEW_DERIVATIVE: usize = 2;

impl Automata {
    /// What can follow the word.
    pub fn rest(&mut self, expr: Expr, word: &[Symbol]) -> Result<Expr, TooLarge> {
        self.metered(|automata| {
            let mut symbols = word.iter();
            symbols.try_fold(expr, |expr, symbol| automata.derive(expr, *symbol))
        })
    }

    /// Whether the word is shown to be in the language.
    pub fn matches(&mut self, expr: Expr, word: &[Symbol]) -> bool {
        self.rest(expr, word)
            .is_ok_and(|rest| self.is_nullable(rest))
    }

    pub(super) fn derive(&mut self, expr: Expr, symbol: Symbol) -> Result<Expr, TooLarge> {
        self.work += 1;
        match self.kind(expr) {
            ExprKind::Set(set) if set.binary_search(&symbol).is_ok() => return Ok(Expr::EMPTY),
            ExprKind::Never | ExprKind::Empty | ExprKind::Set(_) => return Ok(Expr::NEVER),
            _ if self.is_exhausted() => return Err(TooLarge),
            _ => {}
        }
        if let Some(known) = self.derivatives.get(&(expr, symbol)) {
            return Ok(*known);
        }
        let derivative = self.derive_compound(expr, symbol)?;
        self.work += NEW_DERIVATIVE;
        self.derivatives.insert((expr, symbol), derivative);
        Ok(derivative)
    }

    fn derive_compound(&mut self, expr: Expr, symbol: Symbol) -> Result<Expr, TooLarge> {
        let space = self.blanks.first().copied().unwrap_or(symbol);
        let is_blank = self.blanks.contains(&symbol);
        Ok(match self.kind(expr).clone() {
            ExprKind::Never | ExprKind::Empty | ExprKind::Set(_) => self.derive(expr, symbol)?,
            ExprKind::Sequence(..) => self.derive_sequence(expr, symbol)?,
            ExprKind::Not(inner) => {
                let inner = self.derive(inner, symbol)?;
                self.not(inner)
            }
            ExprKind::Choice(items) => {
                let items = self.derive_each(&items, symbol)?;
                self.choice(&items)
            }
            ExprKind::And(items) => {
                let mut rests = Vec::with_capacity(items.len());
                for item in items.iter() {
                    match self.derive(*item, symbol)? {
                        Expr::NEVER => return Ok(Expr::NEVER),
                        rest => rests.push(rest),
                    }
                }
                self.and(&rests)
            }
            ExprKind::All(members) => {
                let taken = self.derive_each(&members, symbol)?;
                let Some(index) = taken.iter().position(|rest| *rest != Expr::NEVER) else {
                    return Ok(Expr::NEVER);
                };
                let mut rests = members.to_vec();
                rests[index] = taken[index];
                self.all(&rests)
            }
            ExprKind::Repeat(body, Occurs { min, max }) => {
                let head = self.derive(body, symbol)?;
                if head == Expr::NEVER {
                    return Ok(head);
                }
                let fewer = Occurs::new(min.saturating_sub(1), max.map(|max| max - 1));
                let tail = self.repeat(body, fewer);
                self.sequence(&[head, tail])
            }
            ExprKind::Replace(inner) => {
                let inner = self.derive(inner, if is_blank { space } else { symbol })?;
                self.replaced(inner)
            }
            ExprKind::Collapse(_, Gap::Leading) if is_blank => expr,
            ExprKind::Collapse(inner, _) if is_blank => self.collapsed_at(inner, Gap::Pending),
            ExprKind::Collapse(mut inner, gap) => {
                if gap == Gap::Pending {
                    inner = self.derive(inner, space)?;
                }
                let inner = self.derive(inner, symbol)?;
                self.collapsed_at(inner, Gap::None)
            }
        })
    }

    fn derive_each(&mut self, items: &[Expr], symbol: Symbol) -> Result<Vec<Expr>, TooLarge> {
        items
            .iter()
            .map(|item| self.derive(*item, symbol))
            .collect()
    }

    /// This loops instead of recursing, because a run of optional items can be very long. It
    /// remembers the derivative of each tail, since the next states start there.
    fn derive_sequence(&mut self, mut expr: Expr, symbol: Symbol) -> Result<Expr, TooLarge> {
        let mut run = Vec::new();
        let mut derivative = loop {
            match *self.kind(expr) {
                ExprKind::Sequence(head, tail)
                    if !self.derivatives.contains_key(&(expr, symbol)) =>
                {
                    run.push((expr, head, tail));
                    if !self.is_nullable(head) {
                        break Expr::NEVER;
                    }
                    expr = tail;
                }
                _ => break self.derive(expr, symbol)?,
            }
        };
        for (whole, head, tail) in run.into_iter().rev() {
            if self.is_exhausted() {
                return Err(TooLarge);
            }
            let head = self.derive(head, symbol)?;
            if head != Expr::NEVER {
                let here = self.sequence(&[head, tail]);
                derivative = self.choice(&[here, derivative]);
            }
            self.work += NEW_DERIVATIVE;
            self.derivatives.insert((whole, symbol), derivative);
        }
        Ok(derivative)
    }
}

//! One restriction step, and the rules that make it legal.

use std::cmp::Ordering;
use std::sync::Arc;

use super::FacetKind::{self, *};
use super::number::Decimal;
use super::{Bound, Builtin, Datatype, Digits, Facet, FacetError, Facets, Literal, Value, Variety};
use crate::violation::quoted;

/// A facet that derived types cannot change.
#[derive(Clone, Debug)]
pub(super) struct Fixed {
    kind: FacetKind,
    value: Value,
    text: String,
}

impl Datatype {
    /// Applies one restriction step, and checks that it is legal.
    pub fn restrict(base: &Arc<Self>, facets: &[Facet]) -> Result<Arc<Self>, FacetError> {
        if facets.is_empty() {
            return Ok(Arc::clone(base));
        }
        let mut step = Step {
            base,
            facets,
            merged: base.facets.clone(),
            fixed: base.fixed.clone(),
            codes: Vec::new(),
        };
        for (index, facet) in facets.iter().enumerate() {
            step.apply(index, facet)
                .map_err(|message| FacetError { index, message })?;
        }
        step.check_lengths()?;
        step.check_digits()?;
        step.check_range()?;
        step.add_patterns()?;
        Ok(Arc::new(step.finish()))
    }

    /// Whether the facet can restrict this type.
    pub fn allows(&self, kind: FacetKind) -> bool {
        use Builtin as B;
        let is_length = matches!(kind, Length | MinLength | MaxLength);
        let primitive = match self.variety {
            Variety::Atomic(builtin) => builtin.primitive(),
            Variety::List(_) => {
                return is_length || matches!(kind, Pattern | Enumeration | WhiteSpace);
            }
            Variety::Union(_) => return matches!(kind, Pattern | Enumeration),
        };
        let has_length = matches!(
            primitive,
            B::String | B::HexBinary | B::Base64Binary | B::AnyUri | B::QName | B::Notation
        );
        match kind {
            _ if primitive == B::AnySimpleType => false,
            Pattern | WhiteSpace => true,
            _ if primitive == B::Boolean => false,
            Enumeration => true,
            TotalDigits | FractionDigits => primitive == B::Decimal,
            _ => is_length == has_length,
        }
    }
}

struct Step<'a> {
    base: &'a Datatype,
    facets: &'a [Facet],
    merged: Facets,
    fixed: Vec<Fixed>,
    codes: Vec<(Literal, Value)>,
}

impl Step<'_> {
    fn index_of(&self, kinds: &[FacetKind]) -> Option<usize> {
        self.facets
            .iter()
            .position(|facet| kinds.contains(&facet.kind))
    }

    fn apply(&mut self, index: usize, facet: &Facet) -> Result<(), String> {
        let (kind, name) = (facet.kind, facet.kind.name());
        if !self.base.allows(kind) {
            return Err(match self.base.variety {
                Variety::Atomic(builtin) => {
                    format!("{name} does not apply to xs:{}", builtin.name())
                }
                Variety::List(_) => format!("{name} does not apply to a list"),
                Variety::Union(_) => format!("{name} does not apply to a union"),
            });
        }
        let rivals: &[FacetKind] = match kind {
            Pattern => return Ok(()),
            Enumeration => return self.add_code(&facet.value),
            MinInclusive | MinExclusive => &[MinInclusive, MinExclusive],
            MaxInclusive | MaxExclusive => &[MaxInclusive, MaxExclusive],
            _ => &[kind],
        };
        if let Some(first) = self.index_of(rivals).filter(|first| *first < index) {
            let first = self.facets[first].kind.name();
            return Err(format!(
                "{name} cannot follow {first} in the same restriction"
            ));
        }
        let text = super::WhiteSpace::Collapse.apply(&facet.value.text);
        let value = match kind {
            WhiteSpace => self.set_white_space(&text)?,
            MinInclusive | MinExclusive | MaxInclusive | MaxExclusive => {
                self.set_bound(facet, &text)?
            }
            _ => self.set_count(kind, &text)?,
        };
        match self.fixed.iter().find(|fixed| fixed.kind == kind) {
            Some(fixed) if fixed.value != value => {
                return Err(format!("the base type fixes {name} at {}", fixed.text));
            }
            None if facet.fixed => self.fixed.push(Fixed {
                kind,
                value,
                text: text.into_owned(),
            }),
            _ => {}
        }
        Ok(())
    }

    fn add_code(&mut self, literal: &Literal) -> Result<(), String> {
        let text = self.base.normalize(&literal.text);
        let value = self.base.value(&text, literal).map_err(|error| {
            format!(
                "the enumeration value {} is not valid for the base type: expected {}",
                quoted(&text),
                error.expected
            )
        })?;
        let normalized = Literal {
            text: text.into_owned(),
            namespaces: literal.namespaces.clone(),
        };
        self.codes.push((normalized, value));
        Ok(())
    }

    fn set_white_space(&mut self, text: &str) -> Result<Value, String> {
        use super::WhiteSpace::{Collapse, Preserve, Replace};
        let mode = [Preserve, Replace, Collapse]
            .into_iter()
            .find(|mode| mode.name() == text);
        let mode = mode.ok_or_else(|| {
            format!(
                "whiteSpace must be preserve, replace or collapse, not {}",
                quoted(text)
            )
        })?;
        if mode < self.merged.white_space {
            let base = self.merged.white_space.name();
            return Err(format!(
                "whiteSpace {text} is weaker than the base type's {base}"
            ));
        }
        self.merged.white_space = mode;
        Ok(Value::String(text.into()))
    }

    fn set_count(&mut self, kind: FacetKind, text: &str) -> Result<Value, String> {
        let name = kind.name();
        let least = u64::from(kind == TotalDigits);
        let digits = Digits::parse_integer(text).filter(|digits| !digits.negative);
        // No value is long enough to tell a larger count from the largest.
        let push = |count: u64, digit: &u8| {
            count
                .saturating_mul(10)
                .saturating_add(u64::from(digit - b'0'))
        };
        let count = digits.map(|digits| digits.whole.iter().fold(0, push));
        let count = count.filter(|count| *count >= least).ok_or_else(|| {
            format!(
                "{name} must be a whole number of at least {least}, not {}",
                quoted(text)
            )
        })?;
        let (slot, narrows): (_, fn(&u64, &u64) -> bool) = match kind {
            Length => (&mut self.merged.length, u64::eq),
            MinLength => (&mut self.merged.min_length, u64::ge),
            MaxLength => (&mut self.merged.max_length, u64::le),
            TotalDigits => (&mut self.merged.total_digits, u64::le),
            _ => (&mut self.merged.fraction_digits, u64::le),
        };
        match slot.replace(count) {
            Some(base) if !narrows(&count, &base) => Err(format!(
                "{name} {count} allows what the base type's {name} {base} does not"
            )),
            _ => Ok(Value::Decimal(Decimal::from(count))),
        }
    }

    fn set_bound(&mut self, facet: &Facet, text: &str) -> Result<Value, String> {
        let inclusive = matches!(facet.kind, MinInclusive | MaxInclusive);
        let slot = match facet.kind {
            MinInclusive | MinExclusive => &mut self.merged.min,
            _ => &mut self.merged.max,
        };
        // An exclusive bound may repeat the base's, though the base excludes that value.
        if let Some(base) = slot.as_ref().filter(|base| !base.inclusive && !inclusive)
            && let Variety::Atomic(builtin) = self.base.variety
            && Datatype::builtin(builtin)
                .value(text, &facet.value)
                .is_ok_and(|value| value == base.value)
        {
            return Ok(base.value.clone());
        }
        let value = self.base.value(text, &facet.value).map_err(|error| {
            let name = facet.kind.name();
            format!(
                "{name} {} is not valid for the base type: expected {}",
                error.found, error.expected
            )
        })?;
        *slot = Some(Bound {
            text: text.into(),
            value: value.clone(),
            inclusive,
        });
        Ok(value)
    }

    /// Blames the first facet of this step that is one of `kinds`.
    fn conflict(&self, kinds: &[FacetKind], message: String) -> Result<(), FacetError> {
        let index = self.index_of(kinds).unwrap_or(0);
        Err(FacetError { index, message })
    }

    fn check_order(
        &self,
        low: (FacetKind, Option<u64>),
        high: (FacetKind, Option<u64>),
    ) -> Result<(), FacetError> {
        match (low, high) {
            ((low, Some(a)), (high, Some(b))) if a > b => self.conflict(
                &[low, high],
                format!("{} {a} is greater than {} {b}", low.name(), high.name()),
            ),
            _ => Ok(()),
        }
    }

    fn check_lengths(&self) -> Result<(), FacetError> {
        let (merged, base) = (&self.merged, &self.base.facets);
        let (min, max) = (
            (MinLength, merged.min_length),
            (MaxLength, merged.max_length),
        );
        self.check_order(min, max)?;
        self.check_order(min, (Length, merged.length))?;
        self.check_order((Length, merged.length), max)?;
        for ((kind, own), inherited) in [(min, base.min_length), (max, base.max_length)] {
            if merged.length.is_some() && own != inherited {
                return self.conflict(
                    &[kind],
                    format!("{} cannot be set on a type that has length", kind.name()),
                );
            }
        }
        Ok(())
    }

    fn check_digits(&self) -> Result<(), FacetError> {
        self.check_order(
            (FractionDigits, self.merged.fraction_digits),
            (TotalDigits, self.merged.total_digits),
        )
    }

    fn check_range(&self) -> Result<(), FacetError> {
        let (Some(min), Some(max)) = (&self.merged.min, &self.merged.max) else {
            return Ok(());
        };
        let order = min.value.partial_cmp(&max.value);
        if order == Some(Ordering::Greater)
            || (order == Some(Ordering::Equal) && min.inclusive != max.inclusive)
        {
            let low = if min.inclusive {
                MinInclusive
            } else {
                MinExclusive
            };
            let high = if max.inclusive {
                MaxInclusive
            } else {
                MaxExclusive
            };
            let message = format!(
                "{} {} is not below {} {}",
                low.name(),
                min.text,
                high.name(),
                max.text
            );
            return self.conflict(&[low, high], message);
        }
        Ok(())
    }

    fn add_patterns(&mut self) -> Result<(), FacetError> {
        let own = self
            .facets
            .iter()
            .enumerate()
            .filter(|(_, facet)| facet.kind == Pattern);
        let (indexes, sources): (Vec<usize>, Vec<&str>) = own
            .map(|(index, facet)| (index, facet.value.text.as_str()))
            .unzip();
        if !sources.is_empty() {
            let pattern = super::Pattern::new(&sources).map_err(|error| FacetError {
                index: indexes[error.index],
                message: format!("invalid pattern {}: {error}", quoted(sources[error.index])),
            })?;
            self.merged.patterns.push(Arc::new(pattern));
        }
        Ok(())
    }

    fn finish(mut self) -> Datatype {
        let base = self.base;
        if !self.codes.is_empty() {
            let is_text = matches!(base.variety, Variety::Atomic(builtin) if builtin.primitive() == Builtin::String);
            let is_ambiguous = base.holds_qnames || matches!(base.variety, Variety::Union(_));
            let codes = super::Enumeration::new(self.codes, is_ambiguous, is_text);
            self.merged.enumeration = Some(Arc::new(codes));
        }
        Datatype {
            free_sizes: super::free_sizes(&self.base.variety, &self.merged),
            variety: base.variety.clone(),
            facets: self.merged,
            fixed: self.fixed,
            ..*base
        }
    }
}

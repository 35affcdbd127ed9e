//! What a builder has been given for one field.

use super::input::{Input, ListInput, OptionalInput};
use super::{Built, Chosen, invalid, missing};
use crate::bind::simple::{Simple, check};
use crate::bind::table::Type;
use crate::violation::quoted;
use crate::{Code, Nillable, ValueError, Violation};

#[derive(Clone, Debug)]
pub struct Setting<T> {
    given: Vec<Built<T>>,
    /// What a required field gets if nothing is given. The list keeps a large `T` off the stack.
    fallback: Vec<Built<T>>,
    /// What is wrong with a list as a whole.
    count_faults: Vec<Violation>,
    missing_code: Code,
    /// For a choice, the alternatives that were given by their own setters.
    pub chosen: Chosen,
}

impl<T> Default for Setting<T> {
    fn default() -> Self {
        Self {
            given: Vec::new(),
            fallback: Vec::new(),
            count_faults: Vec::new(),
            missing_code: Code::MissingElement,
            chosen: Chosen::default(),
        }
    }
}

/// A simple value, which may be nil.
pub trait Checkable {
    fn check(&self, table: &'static Type) -> Result<(), ValueError>;
}

impl<T: Simple> Checkable for T {
    fn check(&self, table: &'static Type) -> Result<(), ValueError> {
        check(table, self)
    }
}

impl<T: Simple> Checkable for Nillable<T> {
    fn check(&self, table: &'static Type) -> Result<(), ValueError> {
        self.value().map_or(Ok(()), |value| check(table, value))
    }
}

impl<T> Setting<T> {
    pub fn set<Via>(&mut self, value: impl Input<T, Via>) {
        self.given = vec![value.into_value()];
    }

    pub fn set_optional<Via>(&mut self, value: impl OptionalInput<T, Via>) {
        self.given = value.into_option().into_iter().collect();
    }

    pub fn add<Via>(&mut self, items: impl ListInput<T, Via>) {
        items.add_to(&mut self.given);
    }

    /// Demands values of a schema type that says more than the Rust type, such as `xs:language`.
    pub fn of(self, table: &'static Type) -> Self
    where
        T: Checkable,
    {
        self.demand(|value| value.check(table).map_err(invalid))
    }

    /// Demands this value, and gives it to a required field that is not set.
    pub fn fixed<Via>(self, text: &'static str) -> Self
    where
        &'static str: Input<T, Via>,
        T: PartialEq,
    {
        let fixed = text.into_value();
        self.or(text).demand(|value| match &fixed {
            Ok(fixed) if value == fixed => Ok(()),
            Ok(_) => Err(invalid(ValueError {
                code: Code::Fixed,
                found: "another value".into(),
                expected: format!("the fixed value {}", quoted(text)),
            })),
            Err(faults) => Err(faults.clone()),
        })
    }

    /// Gives this value to a required field that is not set.
    pub fn or<Via>(mut self, text: &'static str) -> Self
    where
        &'static str: Input<T, Via>,
    {
        self.fallback = vec![text.into_value()];
        self
    }

    /// Says that the field is an attribute.
    pub fn attribute(mut self) -> Self {
        self.missing_code = Code::MissingAttribute;
        self
    }

    pub fn at_least(self, min: u64) -> Self {
        let is_short = (self.given.len() as u64) < min;
        self.count_fault(
            is_short,
            Code::MissingElement,
            "too few items",
            format!("at least {min}"),
        )
    }

    pub fn at_most(self, max: u64) -> Self {
        let is_long = self.given.len() as u64 > max;
        self.count_fault(
            is_long,
            Code::TooMany,
            "too many items",
            format!("at most {max}"),
        )
    }

    fn count_fault(mut self, applies: bool, code: Code, problem: &str, expected: String) -> Self {
        if applies {
            let found = self.given.len().to_string();
            self.count_faults
                .push(Violation::mismatch(code, problem, found, expected));
        }
        self
    }

    fn demand(mut self, test: impl Fn(&T) -> Built<()>) -> Self {
        for given in &mut self.given {
            if let Ok(Err(faults)) = given.as_ref().map(&test) {
                *given = Err(faults);
            }
        }
        self
    }

    /// The value of a required field. Like its siblings, it gives `None` only after adding a fault.
    pub fn one(mut self, field: &str, faults: &mut Vec<Violation>) -> Option<T> {
        let given = self.given.pop().or(self.fallback.pop()).unwrap_or_else(|| {
            let mut fault = missing("a value".into());
            fault.code = self.missing_code;
            Err(vec![fault])
        });
        let given = self.chosen.only().and(given);
        given.map_err(|own| file(own, field, None, faults)).ok()
    }

    pub fn optional(mut self, field: &str, faults: &mut Vec<Violation>) -> Option<Option<T>> {
        let given = self.chosen.only().and(self.given.pop().transpose());
        given.map_err(|own| file(own, field, None, faults)).ok()
    }

    pub fn many(self, field: &str, faults: &mut Vec<Violation>) -> Option<Vec<T>> {
        let earlier = faults.len();
        file(self.count_faults, field, None, faults);
        let mut items = Vec::with_capacity(self.given.len());
        for (index, given) in self.given.into_iter().enumerate() {
            match given {
                Ok(item) => items.push(item),
                Err(own) => file(own, field, Some(index), faults),
            }
        }
        (faults.len() == earlier).then_some(items)
    }
}

/// Adds a field's faults to those of its struct.
fn file(own: Vec<Violation>, field: &str, index: Option<usize>, faults: &mut Vec<Violation>) {
    for mut fault in own {
        fault.path = match index {
            Some(index) => format!(".{field}[{index}]{}", fault.path),
            None => format!(".{field}{}", fault.path),
        };
        faults.push(fault);
    }
}

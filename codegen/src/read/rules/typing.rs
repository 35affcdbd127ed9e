//! Builds tests from operands whose types fit them.

use std::sync::Arc;

use venetian_runtime::internal::datatype::Variety;
use venetian_runtime::internal::rules::{Check, Domain, Operand, Relation};

use super::{Scope, Test};
use crate::Diagnostic;
use crate::graph::{Builtin, Datatype, Facet, FacetKind, Literal};

/// An operand whose paths exist.
pub(crate) struct Typed {
    operand: Operand,
    domain: Domain,
    /// What a constant that it is to equal must be a value of.
    datatype: Arc<Datatype>,
    repeats: bool,
}

impl Typed {
    /// Resolves the paths of an operand.
    pub fn new(scope: &Scope, operand: Operand) -> Result<Self, Diagnostic> {
        let mut typed = Self {
            operand: operand.clone(),
            domain: Domain::Text,
            datatype: Datatype::builtin(Builtin::String),
            repeats: false,
        };
        let (mut paths, mut up) = (Vec::new(), None);
        for text in operand.paths() {
            let target = scope.resolve(text)?;
            if *up.get_or_insert(target.path.up) != target.path.up {
                return Err(Diagnostic::error(
                    "these paths must start at the same element",
                ));
            }
            paths.push(target.path.to_string());
            typed.repeats |= target.repeats;
            if matches!(operand, Operand::Count(_)) {
                continue;
            }
            let Some(datatype) = scope.graph.datatype(target.ty) else {
                return Err(Diagnostic::error(format!("`{text}` has no simple value")));
            };
            match operand {
                Operand::Value(_) => {
                    typed.domain = domain(datatype);
                    typed.datatype = Arc::clone(datatype);
                }
                Operand::Last(_) if paths.len() == 1 => typed.domain = domain(datatype),
                Operand::Sum(_) | Operand::FractionDigits(_) if !is_numeric(domain(datatype)) => {
                    return Err(Diagnostic::error(format!("`{text}` is not a decimal")));
                }
                _ => {}
            }
        }
        if matches!(operand, Operand::Last(_)) {
            typed.repeats = false;
        } else if !matches!(
            operand,
            Operand::Value(_) | Operand::Raw(_) | Operand::Substring(..)
        ) {
            typed.domain = Domain::Number;
            typed.datatype = Datatype::builtin(Builtin::Decimal);
            typed.repeats &= !typed.is_total();
        }
        typed.operand = operand.map(|_| paths[0].clone(), |_| paths.clone());
        Ok(typed)
    }

    /// Whether it sums up several nodes, and so can only be compared.
    pub fn is_total(&self) -> bool {
        matches!(
            self.operand,
            Operand::Count(_) | Operand::Sum(_) | Operand::Last(_) | Operand::MarkupLength
        )
    }

    /// Lets it be compared with values that this schema's facets rule out, but another's allow.
    pub fn unrestricted(mut self) -> Self {
        self.datatype = Datatype::builtin(match self.domain {
            Domain::Text => Builtin::String,
            Domain::Number => Builtin::Decimal,
            Domain::Typed(builtin) => builtin,
        });
        self
    }

    /// Reads a string as a number, such as ISO 20022's `NbOfTxs`.
    pub fn numeric(mut self) -> Self {
        if self.domain == Domain::Text {
            self.domain = Domain::Number;
        }
        self
    }

    /// Checks that the operand can have this value, which catches a misspelt code.
    pub fn value(&self, text: &str) -> Result<String, Diagnostic> {
        checked(&self.datatype, text)
    }

    /// `values` come from [`value`](Self::value).
    pub fn listed(self, values: &[String], wanted: bool) -> Test {
        if wanted {
            Test::In(self.operand, values.to_vec(), self.domain)
        } else {
            Test::NotIn(self.operand, values.to_vec(), self.domain)
        }
    }

    pub fn matches(self, pattern: &str) -> Result<Test, Diagnostic> {
        let facet = Facet::new(FacetKind::Pattern, pattern);
        Datatype::restrict(&Datatype::builtin(Builtin::String), &[facet])
            .map_err(|error| Diagnostic::error(error.message))?;
        Ok(Test::Matches(self.operand, pattern.to_owned()))
    }

    pub fn passes(self, check: Check) -> Test {
        Test::Passes(self.operand, check)
    }

    /// Compares with a constant.
    pub fn compare_to(self, relation: Relation, text: &str) -> Result<Test, Diagnostic> {
        if matches!(relation, Relation::Equal | Relation::Unequal) && !self.is_total() {
            let value = self.value(text)?;
            return Ok(self.listed(&[value], relation == Relation::Equal));
        }
        // Digits in a string, such as ISO 20022's `NbOfTxs`, are compared with a number.
        let (builtin, domain) = match self.domain {
            Domain::Text | Domain::Number => (Builtin::Decimal, Domain::Number),
            Domain::Typed(builtin) => (builtin, self.domain),
        };
        let datatype = Datatype::builtin(builtin);
        let constant = Self {
            operand: Operand::Literal(checked(&datatype, text)?),
            domain,
            datatype,
            repeats: false,
        };
        self.compare(relation, constant)
    }

    pub fn compare(self, relation: Relation, other: Self) -> Result<Test, Diagnostic> {
        if let Some(many) = [&self, &other].into_iter().find(|side| side.repeats) {
            let message = format!("`{}` can occur more than once", many.operand.source());
            return Err(Diagnostic::error(message)
                .with_help("take the repeated element as the context, or pick one with `[1]`"));
        }
        let domain = match (self.domain, other.domain) {
            (left, right) if left == right => left,
            (left, right) if is_numeric(left) && is_numeric(right) => Domain::Number,
            _ => {
                let (left, right) = (self.operand.source(), other.operand.source());
                let message = format!("the types of `{left}` and `{right}` cannot be compared");
                return Err(Diagnostic::error(message));
            }
        };
        let unordered = matches!(domain, Domain::Text | Domain::Typed(Builtin::Boolean));
        if unordered && !matches!(relation, Relation::Equal | Relation::Unequal) {
            return Err(Diagnostic::error(
                "only numbers, dates and times have an order",
            ));
        }
        Ok(Test::Compare(self.operand, relation, other.operand, domain))
    }
}

fn checked(datatype: &Datatype, text: &str) -> Result<String, Diagnostic> {
    let text = datatype.normalize(text);
    match datatype.check(&text, &Literal::default()) {
        Ok(_) => Ok(text.into_owned()),
        Err(error) => Err(Diagnostic::error(error.to_string())),
    }
}

fn is_numeric(domain: Domain) -> bool {
    matches!(domain, Domain::Number | Domain::Text)
}

fn domain(datatype: &Datatype) -> Domain {
    use Builtin::*;
    let Variety::Atomic(builtin) = datatype.variety() else {
        return Domain::Text;
    };
    match builtin.primitive() {
        Decimal => Domain::Number,
        primitive @ (Boolean | Float | Double | Duration | DateTime | Date | Time | GYear
        | GYearMonth | GMonth | GMonthDay | GDay) => Domain::Typed(primitive),
        _ => Domain::Text,
    }
}

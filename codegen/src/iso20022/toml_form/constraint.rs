//! Reads constraints.

use super::fields::{Fields, Reader, Value};
use crate::iso20022::model::{Clause, Condition, Connector, Constraint, Expression, Operator};

impl Reader<'_> {
    pub fn constraints(&mut self, owner: &Fields) -> Vec<Constraint> {
        self.list(owner, "constraint", Self::constraint)
    }

    fn constraint(&mut self, value: &Value) -> Option<Constraint> {
        let fields = self.fields(
            value,
            &["name", "doc", "element", "when", "must", "expression"],
        )?;
        let has = |key| fields.get(key).is_some();
        if has("when") && !has("must") {
            self.problems
                .error(&fields.place, "a constraint with `when` needs `must`");
        }
        if has("must") && has("expression") {
            self.problems.error(
                &fields.place,
                "a constraint has `must` or `expression`, not both",
            );
        }
        let when = fields.get("when").and_then(|value| self.clause(value));
        let expression = match fields.get("must").and_then(|value| self.clause(value)) {
            Some(must) => Some(Expression::Rule { when, must }),
            None => self.string(&fields, "expression").map(Expression::Other),
        };
        Some(Constraint {
            name: self.required(&fields, "name")?,
            doc: self.doc(&fields),
            element: self.string(&fields, "element"),
            expression,
            place: fields.place,
        })
    }

    fn clause(&mut self, value: &Value) -> Option<Clause> {
        let fields = self.fields(value, &["all", "any"])?;
        let is_filled = |list: &Value| {
            list.get_ref()
                .as_array()
                .is_none_or(|list| !list.is_empty())
        };
        let (key, connector) = match (fields.get("all"), fields.get("any")) {
            (Some(list), None) if is_filled(list) => ("all", Connector::And),
            (None, Some(list)) if is_filled(list) => ("any", Connector::Or),
            _ => {
                let text = "expected either `all` or `any`, with at least one condition";
                self.problems.error(&fields.place, text);
                return None;
            }
        };
        let conditions = self.list(&fields, key, Self::condition);
        Some(Clause {
            connector,
            conditions,
        })
    }

    fn condition(&mut self, value: &Value) -> Option<Condition> {
        let mut keys = vec!["path"];
        keys.extend(Operator::ALL.map(|(_, _, key)| key));
        let fields = self.fields(value, &keys)?;
        let given = Operator::ALL
            .iter()
            .filter_map(|(operator, _, key)| Some((*operator, fields.get(key)?)));
        match given.collect::<Vec<_>>()[..] {
            [(operator, operand)] if !operator.is_unary() => Some(Condition {
                operator,
                left: self.required(&fields, "path")?,
                right: Some(self.literal(operand)?),
            }),
            [(operator, operand)] if fields.get("path").is_none() => Some(Condition {
                operator,
                left: self.as_string(operand)?,
                right: None,
            }),
            _ => {
                let text =
                    "a condition is `present` or `absent` alone, or `path` with one comparison";
                self.problems.error(&fields.place, text);
                None
            }
        }
    }
}

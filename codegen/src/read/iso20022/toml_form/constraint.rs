//! Reads constraints.

use super::fields::Reader;
use crate::input::toml_node::TomlValue;
use crate::read::iso20022::model::{
    Clause, Condition, Connector, Constraint, Element, Expression, Operator,
};

impl Reader<'_> {
    /// The constraints of a message or type, which has these elements.
    pub fn constraints(&mut self, owner: TomlValue, elements: &[Element]) -> Vec<Constraint> {
        self.list(owner, "constraint", |reader, table| {
            reader.constraint(table, elements)
        })
    }

    fn constraint(&mut self, table: TomlValue, elements: &[Element]) -> Option<Constraint> {
        self.table(
            table,
            &["name", "doc", "element", "when", "must", "expression"],
        )?;
        if table.get("when").is_some() && table.get("must").is_none() {
            self.problems
                .error(table.span(), "a constraint with `when` needs `must`");
        }
        let when = table.get("when").and_then(|when| self.clause(when));
        let expression = match self.ok(table.one_of(&["must", "expression"]))? {
            Some(("must", must)) => Some(Expression::Rule {
                when,
                must: self.clause(must)?,
            }),
            _ => self.string(table, "expression").map(Expression::Other),
        };
        let element = self.optional(table, "element", |node| {
            let name = node.string()?;
            let names = || elements.iter().map(|element| element.name.as_str());
            if names().any(|known| known == name) {
                return Ok(name.to_owned());
            }
            let error = node.error(format!("there is no element `{name}` here"));
            Err(error.suggest(name, names()))
        });
        Some(Constraint {
            name: self.required(table, "name")?,
            doc: self.doc(table),
            element,
            expression,
            place: table.span().into(),
        })
    }

    fn clause(&mut self, table: TomlValue) -> Option<Clause> {
        const KEYS: [&str; 2] = ["all", "any"];
        self.table(table, &KEYS)?;
        let (key, list) = self.ok(table.choice(&KEYS))?;
        let items = self.ok(list.items())?.into_iter();
        Some(Clause {
            connector: match key {
                "all" => Connector::And,
                _ => Connector::Or,
            },
            conditions: items.filter_map(|item| self.condition(item)).collect(),
        })
    }

    fn condition(&mut self, table: TomlValue) -> Option<Condition> {
        let mut keys = vec!["path"];
        keys.extend(Operator::ALL.map(|(_, _, key)| key));
        self.table(table, &keys)?;
        let given = Operator::ALL
            .iter()
            .filter_map(|(operator, _, key)| Some((*operator, table.get(key)?)));
        match given.collect::<Vec<_>>()[..] {
            [(operator, operand)] if !operator.is_unary() => Some(Condition {
                operator,
                left: self.required(table, "path")?,
                right: Some(self.ok(operand.constant())?),
            }),
            [(operator, operand)] if table.get("path").is_none() => Some(Condition {
                operator,
                left: self.ok(operand.string())?.to_owned(),
                right: None,
            }),
            _ => {
                let text =
                    "a condition is `present` or `absent` alone, or `path` with one comparison";
                self.problems.error(table.span(), text);
                None
            }
        }
    }
}

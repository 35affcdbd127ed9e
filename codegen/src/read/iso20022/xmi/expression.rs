//! The formal expression of a constraint, which is XML inside an attribute.

use roxmltree::Node;

use super::{children, content, metaclass};
use crate::SchemaLimits;
use crate::input::parse_xml_with;
use crate::input::source::Source;
use crate::read::iso20022::model::{Clause, Condition, Connector, Expression, Operator};

/// Text that is not wholly understood is kept as it is, never read in part.
pub(super) fn parse(text: String, limits: &SchemaLimits) -> Expression {
    rule(&text, limits).unwrap_or(Expression::Other(text))
}

fn rule(text: &str, limits: &SchemaLimits) -> Option<Expression> {
    let source = Source::new("", text);
    let document = parse_xml_with(&source, limits).ok()?;
    let [rule] = elements(document.root_element())[..] else {
        return None;
    };
    let is = |node: Node, name| node.tag_name().name() == name;
    let (when, must) = match elements(rule)[..] {
        [must] if is(must, "mustBe") => (None, must),
        [must, when] | [when, must] if is(must, "mustBe") && is(when, "onCondition") => {
            (Some(clause(when)?), must)
        }
        _ => return None,
    };
    Some(Expression::Rule {
        when,
        must: clause(must)?,
    })
}

fn clause(node: Node) -> Option<Clause> {
    let members = elements(node)
        .into_iter()
        .filter(|child| child.tag_name().name() != "connector");
    let conditions = members.map(condition).collect::<Option<Vec<_>>>()?;
    let connector = match children(node, "connector").next().map(content).as_deref() {
        Some("AND") => Connector::And,
        Some("OR") => Connector::Or,
        None if conditions.len() == 1 => Connector::And,
        _ => return None,
    };
    (!conditions.is_empty()).then_some(Clause {
        connector,
        conditions,
    })
}

fn condition(node: Node) -> Option<Condition> {
    let (operator, ..) = Operator::ALL
        .into_iter()
        .find(|entry| entry.1 == metaclass(node))?;
    if elements(node).len() > 2 {
        return None;
    }
    let operand = |name| children(node, name).next().map(content);
    Some(Condition {
        operator,
        left: operand("leftOperand")?,
        right: if operator.is_unary() {
            None
        } else {
            Some(operand("rightOperand")?)
        },
    })
}

fn elements<'a, 'i>(node: Node<'a, 'i>) -> Vec<Node<'a, 'i>> {
    node.children().filter(Node::is_element).collect()
}

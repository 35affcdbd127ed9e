//! Writes the TOML form, one line an element.

use toml_writer::{ToTomlKey, ToTomlValue, TomlKeyBuilder, TomlStringBuilder};

use super::facet_key;
use crate::graph::{Occurs, Wildcard};
use crate::read::iso20022::model::{
    Clause, Code, Condition, Connector, Constraint, Container, Datatype, Definition, Element,
    Expression, Message, Model, Operator, Shape, TypeRef,
};
use crate::read::iso20022::wildcard;

/// How wide an array may be on one line.
const WIDTH: usize = 100;

/// A model that stands alone: it has no includes and no abbreviations of its own.
pub(crate) fn write(model: &Model) -> String {
    let mut out = Output::default();
    if model.release.is_some() || model.date.is_some() {
        out.header("[header]");
    }
    out.text("release", &model.release);
    if let Some(date) = model.date {
        out.entry("date", &date.to_string());
    }
    for set in &model.message_sets {
        out.header(&format!("[message-set.{}]", key(&set.name)));
        out.text("doc", &set.doc);
        out.array(
            "messages",
            set.messages.iter().map(|(id, _)| string(id)),
            true,
        );
    }
    for message in &model.messages {
        out.message(message);
    }
    for (name, definition) in &model.dictionary {
        out.definition(name, definition);
    }
    out.0
}

#[derive(Default)]
struct Output(String);

impl Output {
    fn header(&mut self, header: &str) {
        let gap = if self.0.is_empty() { "" } else { "\n" };
        self.0.extend([gap, header, "\n"]);
    }

    fn entry(&mut self, key: &str, value: &str) {
        self.0.extend([key, " = ", value, "\n"]);
    }

    fn text(&mut self, key: &str, text: &Option<String>) {
        if let Some(text) = text {
            self.entry(key, &string(text));
        }
    }

    /// Nothing if there are no items. A `compact` array stays on one line if it fits.
    fn array(&mut self, key: &str, items: impl Iterator<Item = String>, compact: bool) {
        let items: Vec<_> = items.collect();
        if items.is_empty() {
            return;
        }
        let line = format!("[{}]", items.join(", "));
        if compact && key.len() + " = ".len() + line.len() <= WIDTH {
            self.entry(key, &line);
        } else {
            self.entry(key, &format!("[\n  {},\n]", items.join(",\n  ")));
        }
    }

    fn message(&mut self, message: &Message) {
        let table = format!("message.{}", key(&message.id));
        self.header(&format!("[{table}]"));
        self.entry("name", &string(&message.name));
        self.text("doc", &message.doc);
        self.text("tag", &message.tag);
        match message.wrapper.as_deref() {
            None => self.entry("wrapped", "false"),
            Some(Message::DEFAULT_WRAPPER) => {}
            Some(_) => self.text("root", &message.wrapper),
        }
        self.text("namespace", &message.namespace);
        self.text("xsd-name", &message.xsd_name);
        self.container(&message.body);
        self.constraints(&table, &message.constraints);
    }

    fn definition(&mut self, name: &str, definition: &Definition) {
        let kind = match &definition.shape {
            Shape::Component(_) => "component",
            Shape::Choice(_) => "choice",
            Shape::ExternalSchema(_) => "external-schema",
            Shape::UserDefined(_) => "user-defined",
            Shape::Datatype(datatype) => datatype.kind.key(),
        };
        let table = format!("{kind}.{}", key(name));
        self.header(&format!("[{table}]"));
        self.text("doc", &definition.doc);
        self.text("xsd-name", &definition.xsd_name);
        match &definition.shape {
            Shape::Component(container) => self.container(container),
            Shape::Choice(elements) => self.array("elements", elements.iter().map(element), false),
            Shape::ExternalSchema(any) | Shape::UserDefined(any) => self.wildcard(any),
            Shape::Datatype(datatype) => self.datatype(datatype),
        }
        self.constraints(&table, &definition.constraints);
    }

    fn container(&mut self, container: &Container) {
        self.array("elements", container.elements.iter().map(element), false);
        let xors = container.xors.iter().map(|xor| {
            let members: Vec<_> = xor.elements.iter().map(|name| string(name)).collect();
            inline([
                ("name", xor.name.as_deref().map(string)),
                ("elements", Some(format!("[{}]", members.join(", ")))),
            ])
        });
        self.array("xors", xors, true);
    }

    fn wildcard(&mut self, any: &Wildcard) {
        let (namespace, process) = wildcard::words(any);
        self.entry("namespace", &string(&namespace));
        self.entry("process-contents", &string(process));
    }

    fn datatype(&mut self, datatype: &Datatype) {
        self.text("currency", &datatype.currency);
        for (facet, (value, _)) in &datatype.facets {
            let is_integer = value
                .parse::<i64>()
                .is_ok_and(|number| number.to_string() == *value);
            let value = if is_integer {
                value.clone()
            } else {
                string(value)
            };
            self.entry(facet_key(*facet), &value);
        }
        if datatype.external {
            self.entry("external", "true");
        }
        let is_bare = datatype
            .codes
            .iter()
            .all(|code| code.name.is_none() && code.doc.is_none());
        let codes = datatype.codes.iter().filter_map(|code| {
            let Code {
                value, name, doc, ..
            } = code;
            let [value, name, doc] = [value, name, doc].map(|text| text.as_deref().map(string));
            match value? {
                value if is_bare => Some(value),
                value => Some(inline([
                    ("code", Some(value)),
                    ("name", name),
                    ("doc", doc),
                ])),
            }
        });
        self.array("codes", codes, is_bare);
    }

    fn constraints(&mut self, owner: &str, constraints: &[Constraint]) {
        for constraint in constraints {
            self.header(&format!("[[{owner}.constraint]]"));
            self.entry("name", &string(&constraint.name));
            self.text("doc", &constraint.doc);
            self.text("element", &constraint.element);
            match &constraint.expression {
                Some(Expression::Rule { when, must }) => {
                    when.iter().for_each(|when| self.clause("when", when));
                    self.clause("must", must);
                }
                Some(Expression::Other(text)) => self.entry("expression", &string(text)),
                None => {}
            }
        }
    }

    fn clause(&mut self, role: &str, clause: &Clause) {
        let key = match clause.connector {
            Connector::And => format!("{role}.all"),
            Connector::Or => format!("{role}.any"),
        };
        self.array(&key, clause.conditions.iter().map(condition), true);
    }
}

fn element(element: &Element) -> String {
    let ty = match &element.ty {
        TypeRef::Builtin(builtin) => format!("xs:{}", builtin.name()),
        TypeRef::Named(name) => name.clone(),
    };
    let Occurs { min, max } = element.occurs;
    let max = max.map_or("*".to_owned(), |max| max.to_string());
    let occurs = (element.occurs != Occurs::ONCE).then(|| format!("\"{min}..{max}\""));
    inline([
        ("name", Some(string(&element.name))),
        ("type", Some(string(&ty))),
        ("occurs", occurs),
        ("tag", element.tag.as_deref().map(string)),
        (
            "composite",
            (!element.composite).then(|| "false".to_owned()),
        ),
        ("doc", element.doc.as_deref().map(string)),
    ])
}

fn condition(condition: &Condition) -> String {
    let entry = Operator::ALL
        .iter()
        .find(|entry| entry.0 == condition.operator);
    let key = entry.map_or("", |entry| entry.2);
    let left = Some(string(&condition.left));
    match &condition.right {
        Some(right) => inline([("path", left), (key, Some(string(right)))]),
        None => inline([(key, left)]),
    }
}

fn inline<const N: usize>(entries: [(&str, Option<String>); N]) -> String {
    let present = entries
        .into_iter()
        .filter_map(|(key, value)| Some(format!("{key} = {}", value?)));
    format!("{{ {} }}", present.collect::<Vec<_>>().join(", "))
}

fn key(name: &str) -> String {
    TomlKeyBuilder::new(name).as_default().to_toml_key()
}

/// A string on one line, as a literal where that saves a pattern its escapes.
fn string(text: &str) -> String {
    let builder = TomlStringBuilder::new(text);
    let literal = builder.as_literal().filter(|_| text.contains('\\'));
    literal
        .unwrap_or_else(|| builder.as_basic())
        .to_toml_value()
}

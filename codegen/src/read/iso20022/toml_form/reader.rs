//! Reads the TOML form.

use std::sync::Arc;

use super::facet_key;
use super::fields::Reader;
use crate::Diagnostic;
use crate::graph::{Builtin, FacetKind, Occurs, Wildcard};
use crate::input::source::Source;
use crate::input::toml_node::{self, TomlValue};
use crate::read::iso20022::abbreviation::check_entry;
use crate::read::iso20022::datatype::DatatypeKind;
use crate::read::iso20022::model::{
    Code, Container, Datatype, Definition, Element, Message, MessageSet, Model, Place, Shape,
    TypeRef, Xor,
};
use crate::read::iso20022::problems::Problems;
use crate::read::iso20022::wildcard;

const FILE_KEYS: [&str; 5] = [
    "include",
    "header",
    "abbreviations",
    "message",
    "message-set",
];
const STRUCTURES: [&str; 4] = ["component", "choice", "external-schema", "user-defined"];

pub(crate) fn read(source: &Arc<Source>, problems: &mut Problems) -> Model {
    let mut reader = Reader { problems };
    let parsed = reader.ok(toml_node::parse(source));
    let model = parsed.and_then(|value| {
        reader.model(TomlValue {
            source,
            value: &value,
        })
    });
    model.unwrap_or_default()
}

impl Reader<'_> {
    fn model(&mut self, file: TomlValue) -> Option<Model> {
        if self.ok(file.entries())?.is_empty() {
            self.problems.error(file.span(), "the model is empty");
        }
        let datatypes = DatatypeKind::ALL.iter().map(|kind| kind.key());
        let kinds: Vec<_> = STRUCTURES.into_iter().chain(datatypes).collect();
        self.table(file, &[&FILE_KEYS[..], &kinds].concat())?;
        let mut model = Model {
            includes: self.strings(file, "include"),
            ..Model::default()
        };
        if let Some(header) = file.get("header") {
            self.header(header, &mut model);
        }
        for (name, place, value) in self.entries(file, "abbreviations") {
            let tag = self.ok(value.string())?;
            match check_entry(name, tag) {
                Ok(()) => model.abbreviations.push((name.to_owned(), tag.to_owned())),
                Err(problem) => self.problems.add(&place, problem),
            }
        }
        for (id, place, value) in self.entries(file, "message") {
            model.messages.extend(self.message(id, place, value));
        }
        for (name, place, value) in self.entries(file, "message-set") {
            model
                .message_sets
                .extend(self.message_set(name, place, value));
        }
        for kind in kinds {
            for (name, place, value) in self.entries(file, kind) {
                let Some(definition) = self.definition(kind, place, value) else {
                    continue;
                };
                if let Some(other) = model.dictionary.insert(name.to_owned(), definition) {
                    self.problems
                        .error(&other.place, format!("the type `{name}` is defined twice"));
                }
            }
        }
        Some(model)
    }

    fn header(&mut self, table: TomlValue, model: &mut Model) {
        self.table(table, &["release", "date"]);
        model.release = self.optional(table, "release", TomlValue::constant);
        model.date = self.optional(table, "date", |node| {
            let date = node.constant()?.parse();
            date.map_err(|error: crate::Error| node.error(error.to_string()))
        });
    }

    fn message(&mut self, id: &str, place: Place, table: TomlValue) -> Option<Message> {
        const KEYS: [&str; 10] = [
            "name",
            "doc",
            "tag",
            "root",
            "wrapped",
            "namespace",
            "xsd-name",
            "elements",
            "xors",
            "constraint",
        ];
        if !Message::is_id(id) {
            let problem = Diagnostic::error(format!("{id:?} is not a message id")).with_help(
                "write the id's four parts in quotes, as in `[message.\"pacs.008.001.08\"]`",
            );
            self.problems.add(&place, problem);
            return None;
        }
        self.table(table, &KEYS)?;
        let root = self.string(table, "root");
        let wrapped = self
            .optional(table, "wrapped", TomlValue::boolean)
            .unwrap_or(true);
        if !wrapped && root.is_some() {
            self.problems.error(
                &place,
                "`root` names the wrapper; without one, the `tag` is the root",
            );
        }
        let body = self.container(table);
        Some(Message {
            id: id.to_owned(),
            name: self.required(table, "name")?,
            tag: self.string(table, "tag"),
            wrapper: wrapped.then(|| root.unwrap_or_else(|| Message::DEFAULT_WRAPPER.to_owned())),
            namespace: self.string(table, "namespace"),
            xsd_name: self.string(table, "xsd-name"),
            doc: self.doc(table),
            constraints: self.constraints(table, &body.elements),
            body,
            place,
        })
    }

    fn message_set(&mut self, name: &str, place: Place, table: TomlValue) -> Option<MessageSet> {
        self.table(table, &["doc", "messages"])?;
        Some(MessageSet {
            name: name.to_owned(),
            doc: self.doc(table),
            messages: self.strings(table, "messages"),
            place,
        })
    }

    fn definition(&mut self, kind: &str, place: Place, table: TomlValue) -> Option<Definition> {
        let datatype = DatatypeKind::ALL
            .iter()
            .copied()
            .find(|datatype| datatype.key() == kind);
        // Every facet is a known key, so that a misplaced one is refused with its reason.
        let mut keys = vec!["doc", "xsd-name", "constraint"];
        keys.extend(datatype.iter().flat_map(|_| facets().map(facet_key)));
        keys.extend(match kind {
            "component" => &["elements", "xors"][..],
            "choice" => &["elements"],
            "external-schema" | "user-defined" => &["namespace", "process-contents"],
            "code-set" => &["codes", "external"],
            "amount" => &["currency"],
            _ => &[],
        });
        self.table(table, &keys)?;
        let shape = match (datatype, kind) {
            (Some(datatype), _) => Shape::Datatype(self.datatype(datatype, table)),
            (_, "component") => Shape::Component(self.container(table)),
            (_, "choice") => Shape::Choice(self.list(table, "elements", Self::element)),
            (_, "external-schema") => Shape::ExternalSchema(self.wildcard(table)?),
            _ => Shape::UserDefined(self.wildcard(table)?),
        };
        Some(Definition {
            xsd_name: self.string(table, "xsd-name"),
            doc: self.doc(table),
            constraints: self.constraints(table, shape.elements()),
            shape,
            place,
        })
    }

    fn container(&mut self, table: TomlValue) -> Container {
        Container {
            elements: self.list(table, "elements", Self::element),
            xors: self.list(table, "xors", Self::xor),
        }
    }

    fn element(&mut self, table: TomlValue) -> Option<Element> {
        self.table(
            table,
            &["name", "type", "occurs", "tag", "composite", "doc"],
        )?;
        let (name, ty) = (self.required(table, "name"), self.required(table, "type")?);
        let builtin = ty.strip_prefix("xs:").and_then(Builtin::from_name);
        Some(Element {
            name: name?,
            tag: self.string(table, "tag"),
            ty: builtin.map_or(TypeRef::Named(ty), TypeRef::Builtin),
            occurs: self.ok(table.get("occurs").map_or(Ok(Occurs::ONCE), occurs))?,
            composite: self
                .optional(table, "composite", TomlValue::boolean)
                .unwrap_or(true),
            doc: self.doc(table),
            place: table.span().into(),
        })
    }

    fn xor(&mut self, table: TomlValue) -> Option<Xor> {
        self.table(table, &["name", "elements"])?;
        let elements = self.strings(table, "elements").into_iter();
        Some(Xor {
            name: self.string(table, "name"),
            elements: elements.map(|(name, _)| name).collect(),
            place: table.span().into(),
        })
    }

    fn wildcard(&mut self, table: TomlValue) -> Option<Wildcard> {
        let namespace = self.string(table, "namespace");
        let process = self.string(table, "process-contents");
        let parsed = wildcard::parse(namespace.as_deref(), process.as_deref());
        parsed
            .map_err(|problem| self.problems.add(table.span(), problem))
            .ok()
    }

    fn datatype(&mut self, kind: DatatypeKind, table: TomlValue) -> Datatype {
        let given = facets().filter_map(|facet| {
            let value = table.get(facet_key(facet))?;
            Some((facet, (self.ok(value.constant())?, value.span().into())))
        });
        Datatype {
            kind,
            facets: given.collect(),
            currency: self.string(table, "currency"),
            codes: self.list(table, "codes", Self::code),
            external: self
                .optional(table, "external", TomlValue::boolean)
                .unwrap_or(false),
        }
    }

    fn code(&mut self, node: TomlValue) -> Option<Code> {
        let value = if node.is_table() {
            self.table(node, &["code", "name", "doc"])?;
            self.required(node, "code")?
        } else {
            let wrong = |_| node.error("expected a code in quotes, or a table with `code`");
            self.ok(node.string().map_err(wrong))?.to_owned()
        };
        Some(Code {
            value: Some(value),
            name: self.string(node, "name"),
            doc: self.doc(node),
            place: node.span().into(),
        })
    }
}

fn occurs(node: TomlValue) -> Result<Occurs, Diagnostic> {
    let text = node.constant()?;
    let (min, max) = text.split_once("..").unwrap_or((&text, &text));
    let max = match max.trim() {
        "*" => Ok(None),
        number => number.parse().map(Some),
    };
    match (min.trim().parse(), max) {
        (Ok(min), Ok(max)) => Ok(Occurs::new(min, max)),
        _ => Err(node.error(format!(
            r#"expected bounds such as "0..1", "1..*" or "2..7", found {text:?}"#
        ))),
    }
}

fn facets() -> impl Iterator<Item = FacetKind> {
    let in_table_2 = |facet: &FacetKind| DatatypeKind::ALL.iter().any(|kind| kind.allows(*facet));
    FacetKind::ALL.into_iter().filter(in_table_2)
}

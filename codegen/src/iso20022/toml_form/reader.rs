//! Reads the TOML form.

use std::sync::Arc;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::facet_key;
use super::fields::{Fields, Reader, Value};
use crate::Diagnostic;
use crate::graph::{Builtin, FacetKind, Occurs, Wildcard};
use crate::iso20022::abbreviation::check_entry;
use crate::iso20022::datatype::DatatypeKind;
use crate::iso20022::model::{
    Code, Container, Datatype, Definition, Element, Message, MessageSet, Model, Place, Shape,
    TypeRef, Xor,
};
use crate::iso20022::problems::Problems;
use crate::iso20022::wildcard;
use crate::source::Source;

const FILE_KEYS: [&str; 5] = [
    "include",
    "header",
    "abbreviations",
    "message",
    "message-set",
];
const STRUCTURES: [&str; 4] = ["component", "choice", "external-schema", "user-defined"];

pub(crate) fn read(source: &Arc<Source>, problems: &mut Problems) -> Model {
    let mut reader = Reader { source, problems };
    match DeTable::parse(&source.text) {
        Ok(table) if table.get_ref().is_empty() => {
            reader.report(0..0, Diagnostic::error("the model is empty"));
            Model::default()
        }
        Ok(table) => {
            let file = Spanned::new(0..0, DeValue::Table(table.into_inner()));
            reader.model(&file).unwrap_or_default()
        }
        Err(problem) => {
            let text = format!("not valid TOML: {}", problem.message());
            reader.report(problem.span().unwrap_or_default(), Diagnostic::error(text));
            Model::default()
        }
    }
}

impl Reader<'_> {
    fn model(&mut self, file: &Value) -> Option<Model> {
        let datatypes = DatatypeKind::ALL.iter().map(|kind| kind.key());
        let kinds: Vec<_> = STRUCTURES.into_iter().chain(datatypes).collect();
        let fields = self.fields(file, &[&FILE_KEYS[..], &kinds].concat())?;
        let mut model = Model {
            includes: self.list(&fields, "include", Self::located_string),
            ..Model::default()
        };
        if let Some(header) = fields.get("header") {
            self.header(header, &mut model);
        }
        for (name, place, value) in self.entries(fields.get("abbreviations")) {
            let tag = self.as_string(value)?;
            match check_entry(name, &tag) {
                Ok(()) => model.abbreviations.push((name.to_owned(), tag)),
                Err(problem) => self.problems.add(&place, problem),
            }
        }
        for (id, place, value) in self.entries(fields.get("message")) {
            model.messages.extend(self.message(id, place, value));
        }
        for (name, place, value) in self.entries(fields.get("message-set")) {
            model
                .message_sets
                .extend(self.message_set(name, place, value));
        }
        for kind in kinds {
            for (name, place, value) in self.entries(fields.get(kind)) {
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

    fn header(&mut self, value: &Value, model: &mut Model) {
        let Some(fields) = self.fields(value, &["release", "date"]) else {
            return;
        };
        model.release = fields.get("release").and_then(|value| self.literal(value));
        model.date = fields.get("date").and_then(|value| {
            let date = self.literal(value)?.parse().ok();
            date.or_else(|| self.mismatch(value, "a date such as 2019-02-14T13:31:41"))
        });
    }

    fn message(&mut self, id: &str, place: Place, value: &Value) -> Option<Message> {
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
        let fields = self.fields(value, &KEYS)?;
        let root = self.string(&fields, "root");
        let wrapped = self.flag(&fields, "wrapped").unwrap_or(true);
        if !wrapped && root.is_some() {
            self.problems.error(
                &place,
                "`root` names the wrapper; without one, the `tag` is the root",
            );
        }
        Some(Message {
            id: id.to_owned(),
            name: self.required(&fields, "name")?,
            tag: self.string(&fields, "tag"),
            wrapper: wrapped.then(|| root.unwrap_or_else(|| Message::DEFAULT_WRAPPER.to_owned())),
            namespace: self.string(&fields, "namespace"),
            xsd_name: self.string(&fields, "xsd-name"),
            doc: self.doc(&fields),
            body: self.container(&fields),
            constraints: self.constraints(&fields),
            place,
        })
    }

    fn message_set(&mut self, name: &str, place: Place, value: &Value) -> Option<MessageSet> {
        let fields = self.fields(value, &["doc", "messages"])?;
        Some(MessageSet {
            name: name.to_owned(),
            doc: self.doc(&fields),
            messages: self.list(&fields, "messages", Self::located_string),
            place,
        })
    }

    fn definition(&mut self, kind: &str, place: Place, value: &Value) -> Option<Definition> {
        let datatype = DatatypeKind::ALL
            .iter()
            .copied()
            .find(|datatype| datatype.key() == kind);
        // Every facet is a known key, so that a misplaced one is refused with its reason.
        let facets = datatype.map(|_| facets().map(facet_key).collect::<Vec<_>>());
        let mut keys = vec!["doc", "xsd-name", "constraint"];
        keys.extend(facets.iter().flatten().map(String::as_str));
        keys.extend(match kind {
            "component" => &["elements", "xors"][..],
            "choice" => &["elements"],
            "external-schema" | "user-defined" => &["namespace", "process-contents"],
            "code-set" => &["codes", "external"],
            "amount" => &["currency"],
            _ => &[],
        });
        let fields = self.fields(value, &keys)?;
        let shape = match (datatype, kind) {
            (Some(datatype), _) => Shape::Datatype(self.datatype(datatype, &fields)),
            (_, "component") => Shape::Component(self.container(&fields)),
            (_, "choice") => Shape::Choice(self.list(&fields, "elements", Self::element)),
            (_, "external-schema") => Shape::ExternalSchema(self.wildcard(&fields)?),
            _ => Shape::UserDefined(self.wildcard(&fields)?),
        };
        Some(Definition {
            xsd_name: self.string(&fields, "xsd-name"),
            doc: self.doc(&fields),
            shape,
            constraints: self.constraints(&fields),
            place,
        })
    }

    fn container(&mut self, fields: &Fields) -> Container {
        Container {
            elements: self.list(fields, "elements", Self::element),
            xors: self.list(fields, "xors", Self::xor),
        }
    }

    fn element(&mut self, value: &Value) -> Option<Element> {
        let fields = self.fields(
            value,
            &["name", "type", "occurs", "tag", "composite", "doc"],
        )?;
        let (name, ty) = (
            self.required(&fields, "name"),
            self.required(&fields, "type")?,
        );
        let builtin = ty.strip_prefix("xs:").and_then(Builtin::from_name);
        Some(Element {
            name: name?,
            tag: self.string(&fields, "tag"),
            ty: builtin.map_or(TypeRef::Named(ty), TypeRef::Builtin),
            occurs: fields
                .get("occurs")
                .map_or(Some(Occurs::ONCE), |value| self.occurs(value))?,
            composite: self.flag(&fields, "composite").unwrap_or(true),
            doc: self.doc(&fields),
            place: fields.place,
        })
    }

    fn occurs(&mut self, value: &Value) -> Option<Occurs> {
        let text = self.literal(value)?;
        let (min, max) = text.split_once("..").unwrap_or((&text, &text));
        let max = match max.trim() {
            "*" => Ok(None),
            number => number.parse().map(Some),
        };
        match (min.trim().parse(), max) {
            (Ok(min), Ok(max)) => Some(Occurs::new(min, max)),
            _ => self.mismatch(value, r#"bounds such as "0..1", "1..*" or "2..7""#),
        }
    }

    fn xor(&mut self, value: &Value) -> Option<Xor> {
        let fields = self.fields(value, &["name", "elements"])?;
        Some(Xor {
            name: self.string(&fields, "name"),
            elements: self.list(&fields, "elements", Self::as_string),
            place: fields.place,
        })
    }

    fn wildcard(&mut self, fields: &Fields) -> Option<Wildcard> {
        let namespace = self.string(fields, "namespace");
        let process = self.string(fields, "process-contents");
        let parsed = wildcard::parse(namespace.as_deref(), process.as_deref());
        parsed
            .map_err(|problem| self.problems.add(&fields.place, problem))
            .ok()
    }

    fn datatype(&mut self, kind: DatatypeKind, fields: &Fields) -> Datatype {
        let given = facets().filter_map(|facet| {
            let value = fields.get(&facet_key(facet))?;
            Some((facet, (self.literal(value)?, self.place(value.span()))))
        });
        Datatype {
            kind,
            facets: given.collect(),
            currency: self.string(fields, "currency"),
            codes: self.list(fields, "codes", Self::code),
            external: self.flag(fields, "external").unwrap_or(false),
        }
    }

    fn code(&mut self, value: &Value) -> Option<Code> {
        let mut code = Code {
            value: value.get_ref().as_str().map(str::to_owned),
            name: None,
            doc: None,
            place: self.place(value.span()),
        };
        if code.value.is_none() {
            if !value.get_ref().is_table() {
                return self.mismatch(value, "a code in quotes, or a table with `code`");
            }
            let fields = self.fields(value, &["code", "name", "doc"])?;
            code.value = Some(self.required(&fields, "code")?);
            code.name = self.string(&fields, "name");
            code.doc = self.doc(&fields);
        }
        Some(code)
    }
}

fn facets() -> impl Iterator<Item = FacetKind> {
    let in_table_2 = |facet: &FacetKind| DatatypeKind::ALL.iter().any(|kind| kind.allows(*facet));
    FacetKind::ALL.into_iter().filter(in_table_2)
}

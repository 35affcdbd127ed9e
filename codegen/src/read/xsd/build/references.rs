//! Resolves references by name, and says what a failed one may have meant.

use venetian_runtime::internal::{XML_NAMESPACE, XSD_NAMESPACE};

use super::{Builder, Built, Reported, Reserved};
use crate::Diagnostic;
use crate::graph::{AnyType, Builtin, TypeId};
use crate::read::xsd::definitions::{DefinitionId, Space};
use crate::read::xsd::documents::shown;
use crate::read::xsd::item::Item;
use crate::read::xsd::syntax::of_1_1;

const TYPES_OF_1_1: [&str; 6] = [
    "anyAtomicType",
    "dateTimeStamp",
    "dayTimeDuration",
    "yearMonthDuration",
    "precisionDecimal",
    "error",
];

/// One QName in an attribute.
#[derive(Clone, Copy)]
pub(super) struct Reference<'a> {
    pub item: Item<'a>,
    pub attribute: &'static str,
    pub qname: &'a str,
}

impl<'a> Reference<'a> {
    pub fn of(item: Item<'a>, attribute: &'static str) -> Option<Self> {
        item.value(attribute).map(|qname| Self {
            item,
            attribute,
            qname,
        })
    }

    pub fn error(self, message: impl Into<String>) -> Diagnostic {
        self.item.error_at(self.attribute, message)
    }
}

impl<'a> Builder<'a, '_> {
    /// The namespace and local name, if the document may refer to that namespace.
    pub(super) fn expand(&mut self, reference: Reference<'a>) -> Built<(&'a str, &'a str)> {
        let Reference { item, qname, .. } = reference;
        let Some((namespace, local)) = item.expand(qname) else {
            return Err(
                self.report(reference.error(format!("the prefix of `{qname}` is not declared")))
            );
        };
        let document = item.document;
        if namespace == document.namespace
            || [XSD_NAMESPACE, XML_NAMESPACE].contains(&namespace)
            || document.imports.contains(namespace)
        {
            return Ok((namespace, local));
        }
        let message = format!(
            "`{qname}` is in {}, which this file does not import",
            shown(namespace)
        );
        let help = match namespace {
            "" if Builtin::from_name(local).is_some() => {
                "a built-in type needs the XSD namespace's prefix".into()
            }
            "" => {
                "a name in the target namespace needs a prefix for it, or a default `xmlns`".into()
            }
            _ => format!("add `<xs:import namespace=\"{namespace}\"/>`"),
        };
        Err(self.report(reference.error(message).with_help(help)))
    }

    /// The definition that `ref` names.
    pub(super) fn referenced(&mut self, item: Item<'a>, space: Space) -> Built<DefinitionId> {
        self.resolve(Reference::of(item, "ref").ok_or(Reported)?, space)
    }

    pub(super) fn resolve(
        &mut self,
        reference: Reference<'a>,
        space: Space,
    ) -> Built<DefinitionId> {
        let (namespace, local) = self.expand(reference)?;
        if let Some(original) = self.original_named(reference, space) {
            return Ok(original);
        }
        let found = self.definitions.get(space, namespace, local);
        found.ok_or_else(|| self.unresolved(reference, space, namespace, local))
    }

    /// What a redefinition replaces, if the reference lies in it and names that.
    pub(super) fn original_named(
        &self,
        reference: Reference<'a>,
        space: Space,
    ) -> Option<DefinitionId> {
        reference.item.original.filter(|original| {
            let original = &self.definitions.all[original.0];
            let name = (
                original.item.document.namespace.as_str(),
                original.item.local_name(),
            );
            original.space == space && reference.item.expand(reference.qname) == Some(name)
        })
    }

    /// The type may not be built yet.
    pub(super) fn resolve_type(&mut self, reference: Reference<'a>) -> Built<TypeId> {
        if let Some((XSD_NAMESPACE, local)) = reference.item.expand(reference.qname) {
            if local == AnyType::LOCAL_NAME {
                return Ok(TypeId::ANY);
            } else if let Some(builtin) = Builtin::from_name(local) {
                return Ok(TypeId::of(builtin));
            }
        }
        let definition = self.resolve(reference, Space::Type)?;
        match self.reserved[definition.0] {
            Reserved::Type(id) => Ok(id),
            _ => Err(Reported),
        }
    }

    /// Reports, once, that a file of this namespace is missing, if one is.
    pub(super) fn missing_file(&mut self, namespace: &'a str) -> Option<Reported> {
        let error = self.set.missing.get(namespace)?;
        if self.reported_missing.insert(namespace) {
            self.findings.escalate(error.clone());
        }
        Some(Reported)
    }

    fn unresolved(
        &mut self,
        reference: Reference<'a>,
        space: Space,
        namespace: &'a str,
        local: &'a str,
    ) -> Reported {
        if let Some(reported) = self.missing_file(namespace) {
            return reported;
        }
        // The search for a similar name is slow.
        if self.findings.is_full() {
            return Reported;
        }
        let is_builtin_space = space == Space::Type && namespace == XSD_NAMESPACE;
        if is_builtin_space && TYPES_OF_1_1.contains(&local) {
            let span = reference.item.span_of(reference.attribute);
            return self.report(of_1_1(&format!("the type `xs:{local}`")).at(span));
        }
        let error = reference.error(format!("the {space} `{}` is not defined", reference.qname));
        let definitions = self.definitions;
        let builtin =
            (space == Space::Type && Builtin::from_name(local).is_some()).then_some(XSD_NAMESPACE);
        let other_space = Space::ALL
            .into_iter()
            .find(|other| definitions.get(*other, namespace, local).is_some());
        let error =
            if let Some(other) = builtin.or_else(|| definitions.namespace_with(space, local)) {
                error.with_help(format!(
                    "this name is in {}; there is a `{local}` in {}",
                    shown(namespace),
                    shown(other)
                ))
            } else if let Some(other) = other_space {
                error.with_help(format!("there is only the {other} `{local}`"))
            } else {
                let builtins = Builtin::ALL
                    .iter()
                    .filter(|_| is_builtin_space)
                    .map(|builtin| builtin.name());
                error.suggest(local, definitions.names(space, namespace).chain(builtins))
            };
        self.report(error)
    }
}

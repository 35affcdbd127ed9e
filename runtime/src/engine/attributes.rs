//! Checking the attributes of a start tag.

use super::expectation::one_of;
use super::{Need, Validator};
use crate::datatype::Checked;
use crate::plan::{AttributeDecl, ProcessContents, TypeDecl};
use crate::violation::qualified;
use crate::xml::{Attribute, AttributeSpan, NamespaceId, Tag, Wording, same};
use crate::{Code, Violation};

/// What became of one attribute.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Matched<'p> {
    pub role: Role,
    pub declaration: Option<&'p AttributeDecl>,
    /// `None` if the value is invalid or has no declaration.
    pub checked: Option<Checked>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// The type's attribute use of this number.
    Use(u32),
    /// Admitted by a wildcard.
    Other,
    /// One of the four `xsi:` attributes.
    Xsi,
    /// Reported as an error.
    Unexpected,
}

impl<'p> Validator<'p> {
    #[inline(always)]
    pub(super) fn check_attributes<'t>(
        &mut self,
        current: &impl Fn() -> Tag<'t>,
        ty: &'p TypeDecl,
    ) {
        let (tag, mut demanding) = (current(), 0);
        for span in tag.spans {
            let local = tag
                .text
                .as_bytes()
                .get(span.local.clone())
                .unwrap_or_default();
            let found = (0..).zip(&ty.attributes).find(|(_, it)| {
                same(it.name.local().as_bytes(), local) && it.namespace == span.namespace
            });
            demanding += usize::from(found.is_some_and(|(_, it)| it.is_demanding()));
            if let Some((number, declaration)) = found
                && declaration.constraint.is_none()
                && !declaration.datatype.holds_references()
                && let Some(text) = tag.text.get(span.value.clone())
                && let Some(value) =
                    self.valid_value(&declaration.datatype, (text, Wording::Any), tag.scope)
            {
                self.matched.push(Matched {
                    role: Role::Use(number),
                    declaration: Some(declaration),
                    checked: Some(value.checked),
                });
            } else {
                self.check_attribute(&current(), span, ty, found);
            }
        }
        if demanding < ty.demanding {
            self.check_absent(ty);
        }
    }

    /// Checks an attribute that needs more than a valid value, or lacks that. `found` is its use.
    #[inline(never)]
    fn check_attribute(
        &mut self,
        tag: &Tag,
        span: &AttributeSpan,
        ty: &TypeDecl,
        found: Option<(u32, &'p AttributeDecl)>,
    ) {
        let attribute = tag.attribute(span);
        let (role, declaration) = match found {
            Some((number, declaration)) => (Role::Use(number), Some(declaration)),
            None => self.match_undeclared(tag, ty, &attribute),
        };
        let checked = declaration.and_then(|declaration| {
            let text = declaration.datatype.normalize(attribute.value);
            let constraint = declaration.constraint.as_ref();
            self.check_value(
                &declaration.datatype,
                &text,
                tag.scope,
                constraint,
                Some(&attribute),
            )
        });
        self.matched.push(Matched {
            role,
            declaration,
            checked,
        });
    }

    fn match_undeclared(
        &mut self,
        tag: &Tag,
        ty: &TypeDecl,
        attribute: &Attribute,
    ) -> (Role, Option<&'p AttributeDecl>) {
        if attribute.namespace == NamespaceId::XSI
            && matches!(
                attribute.local,
                "type" | "nil" | "schemaLocation" | "noNamespaceSchemaLocation"
            )
        {
            return (Role::Xsi, None);
        }
        let uri = attribute.uri(tag.scope);
        let wildcard = ty
            .attribute_wildcard
            .as_ref()
            .filter(|w| w.namespaces.admits(uri));
        let global = self
            .plan
            .global_attribute(attribute.namespace, attribute.local);
        if global.is_none() && wildcard.is_some_and(|it| it.process != ProcessContents::Skip) {
            self.lacks(Need::Attribute, uri, attribute.local);
        }
        match (wildcard.map(|wildcard| wildcard.process), global) {
            (Some(ProcessContents::Skip), _) | (Some(ProcessContents::Lax), None) => {
                if self.is_judged() {
                    self.report.unchecked_in(uri).attributes += 1;
                }
                (Role::Other, None)
            }
            (Some(_), Some(global)) => {
                self.check_one_id(ty, global, attribute);
                (Role::Other, Some(global))
            }
            _ if self.top().untyped => (Role::Other, None),
            (process, _) => {
                self.unexpected_attribute(ty, attribute, uri, process.is_some());
                (Role::Unexpected, None)
            }
        }
    }

    /// A wildcard may not give an element a second attribute of type ID.
    fn check_one_id(&mut self, ty: &TypeDecl, global: &AttributeDecl, attribute: &Attribute) {
        let is_id = |declaration: &AttributeDecl| {
            use crate::datatype::{Builtin, Variety};
            matches!(declaration.datatype.variety(), Variety::Atomic(Builtin::Id))
        };
        let mut others = ty
            .attributes
            .iter()
            .chain(self.matched.iter().filter_map(|m| m.declaration));
        if is_id(global) && others.any(is_id) {
            let mut violation = Violation::new(
                Code::UnexpectedAttribute,
                "an element may have only one attribute of type ID",
            );
            violation.path = attribute_step(attribute);
            self.report_here(violation);
        }
    }

    #[cold]
    fn unexpected_attribute(
        &mut self,
        ty: &TypeDecl,
        attribute: &Attribute,
        uri: &str,
        strict: bool,
    ) {
        let is_namesake = |declaration: &AttributeDecl| declaration.name.local() == attribute.local;
        let names = ty.attributes.iter().map(|declaration| {
            if is_namesake(declaration) {
                qualified(declaration.name.namespace(), attribute.local)
            } else {
                declaration.name.local().to_owned()
            }
        });
        let mut alternatives: Vec<String> = names.collect();
        if strict {
            alternatives.push("a global attribute of a loaded schema".into());
        }
        let expected = if alternatives.is_empty() {
            "no attributes".into()
        } else {
            one_of(alternatives)
        };
        let found = if uri.is_empty() && !ty.attributes.iter().any(is_namesake) {
            attribute.local.to_owned()
        } else {
            qualified(uri, attribute.local)
        };
        let mut violation = Violation::mismatch(
            Code::UnexpectedAttribute,
            "unexpected attribute",
            found,
            expected,
        );
        violation.path = attribute_step(attribute);
        self.report_here(violation);
    }

    #[cold]
    fn check_absent(&mut self, ty: &'p TypeDecl) {
        for (number, declaration) in (0..).zip(&ty.attributes) {
            if !declaration.is_demanding()
                || self.matched.iter().any(|m| m.role == Role::Use(number))
            {
                continue;
            }
            match &declaration.constraint {
                Some(default) if !declaration.required => {
                    let text = declaration.datatype.normalize(&default.value.text);
                    self.check_value(&declaration.datatype, &text, &default.value, None, None);
                }
                _ => {
                    let expected = format!("the attribute {}", declaration.name);
                    let violation = Violation::mismatch(
                        Code::MissingAttribute,
                        "missing attribute",
                        "none".into(),
                        expected,
                    );
                    self.report_here(violation);
                }
            }
        }
    }
}

/// The last step of an attribute's path.
pub(super) fn attribute_step(attribute: &Attribute) -> String {
    match attribute.namespace {
        NamespaceId::XML => format!("/@xml:{}", attribute.local),
        _ => format!("/@{}", attribute.local),
    }
}

//! Placing the attributes of a start tag.

use super::frame::{Found, InstanceType};
use super::note::{Lacking, Note, Skipped};
use super::tree::{Attribute, HeldId, Kind};
use super::{Step, are_akin};
use crate::plan::{AttributeDecl, ProcessContents, TypeDecl};
use crate::violation::qualified;
use crate::xml::NamespaceId;
use crate::{Code, Name, Violation};

impl<'p> Step<'p, '_> {
    /// Comes after the element's frame is opened.
    pub(super) fn place_attributes(&mut self, found: &Found) {
        let Some(frame) = self.frames.last() else {
            return;
        };
        let (node, owns_node) = (frame.node, frame.owns_node());
        if let Some(id) = node.filter(|id| owns_node && self.stay_as_they_are(*id, found)) {
            self.tree[id].attributes = found.attributes;
            return;
        }
        for number in found.attributes.range() {
            let attribute = self.tree.attributes[number];
            match node.and_then(|id| Some((id, self.tree[id].ty?))) {
                Some((id, ty)) if self.converting.is_none() => {
                    self.tolerate_attribute(id, ty, attribute, found)
                }
                Some((id, ty)) if owns_node && self.passes_unmoved(ty, &attribute, found) => {
                    self.tree.add_attribute(id, attribute);
                }
                _ => self.move_attribute(attribute, found),
            }
        }
    }

    /// The usual case, in which nothing needs a second look.
    #[inline]
    fn stay_as_they_are(&self, id: HeldId, found: &Found) -> bool {
        let Some(ty) = self.tree[id]
            .ty
            .filter(|_| self.tree[id].kind != Kind::Verbatim)
        else {
            return true;
        };
        let stays = |attribute: &Attribute| {
            let local = self.tree.str(attribute.local);
            let is_mentioned = self
                .converting
                .as_ref()
                .is_some_and(|it| it.conversion.mentions(local));
            self.declared(ty, attribute).is_some_and(|declaration| {
                !is_mentioned
                    && (!self.drops_invalid() || self.fault_of(declaration, attribute).is_none())
            })
        };
        self.tree.attributes[found.attributes.range()]
            .iter()
            .all(stays)
    }

    #[inline]
    fn declared(&self, ty: &'p TypeDecl, attribute: &Attribute) -> Option<&'p AttributeDecl> {
        let local = self.tree.str(attribute.local);
        let mut uses = ty.attributes.iter();
        uses.find(|it| it.namespace == attribute.namespace && it.name.local() == local)
    }

    pub(super) fn is_xsi(&self, attribute: &Attribute) -> bool {
        attribute.namespace == NamespaceId::XSI
            && matches!(
                self.tree.str(attribute.local),
                "type" | "nil" | "schemaLocation" | "noNamespaceSchemaLocation"
            )
    }

    pub(super) fn attribute_uri(&self, attribute: &Attribute) -> &str {
        match self.tree.str(attribute.prefix) {
            "" => "",
            prefix => self
                .tokens
                .scope()
                .resolve(prefix)
                .map_or("", |(_, uri)| uri),
        }
    }

    /// How the type's wildcard treats an attribute, if it admits it.
    fn admission(&self, ty: &TypeDecl, attribute: &Attribute) -> Option<ProcessContents> {
        let wildcard = ty.attribute_wildcard.as_ref()?;
        let is_admitted = wildcard.namespaces.admits(self.attribute_uri(attribute));
        is_admitted.then_some(wildcard.process)
    }

    /// Whether a conversion leaves an attribute to the engine: one of `xsi:`, or a wildcard's.
    fn passes_unmoved(&self, ty: &'p TypeDecl, attribute: &Attribute, found: &Found) -> bool {
        let local = self.tree.str(attribute.local);
        if self.is_xsi(attribute) {
            return local != "type" || found.instance_type != InstanceType::Unknown;
        }
        let is_own = attribute.prefix.is_empty() || self.is_source(attribute.namespace);
        let is_known = ty.attributes.iter().any(|it| it.name.local() == local)
            || self
                .converting
                .as_ref()
                .is_some_and(|it| it.conversion.mentions(local));
        self.admission(ty, attribute).is_some()
            && self.declared(ty, attribute).is_none()
            && !(is_own && is_known)
    }

    /// Whether a conversion may take a namespace for one of the target's.
    pub(super) fn is_native(&self, namespace: NamespaceId, uri: &str) -> bool {
        self.is_source(namespace) || self.plan.namespaces.iter().any(|own| are_akin(own, uri))
    }

    fn tolerate_attribute(
        &mut self,
        id: HeldId,
        ty: &'p TypeDecl,
        attribute: Attribute<'p>,
        found: &Found,
    ) {
        if let Some(declaration) = self.declared(ty, &attribute) {
            return self.set_attribute(id, declaration, attribute, found);
        }
        let (uri, local) = (
            self.attribute_uri(&attribute),
            self.tree.str(attribute.local),
        );
        let admission = self.admission(ty, &attribute);
        let is_checkable = admission != Some(ProcessContents::Strict)
            || self
                .plan
                .global_attribute(attribute.namespace, local)
                .is_some();
        let may_be_namesake = admission.is_none() && !self.is_xsi(&attribute);
        let mut namesakes = ty
            .attributes
            .iter()
            .filter(|it| may_be_namesake && it.name.local() == local);
        match (namesakes.next(), namesakes.next()) {
            (Some(declaration), None) if !self.is_written(declaration, found) => {
                let violation = Violation::mismatch(
                    Code::UnexpectedAttribute,
                    "attribute in another namespace",
                    qualified(uri, local),
                    qualified(declaration.name.namespace(), local),
                );
                let note = Note::new(violation, format!("/@{local}"), found.position);
                self.tree.add_note(id, note.tolerated("read as that"));
                self.set_attribute(id, declaration, attribute, found);
            }
            // Either of two could be meant, so the engine refuses it.
            (Some(_), _) => self.tree.add_attribute(id, attribute),
            _ if self.is_xsi(&attribute)
                || (admission.is_some() && is_checkable)
                || self.frames.last().is_some_and(|frame| frame.is_untyped) =>
            {
                self.tree.add_attribute(id, attribute);
            }
            _ => {
                let name = Name::new(uri, local);
                let expected = format!("an attribute that {} has", self.tree.name(id));
                let violation = Violation::mismatch(
                    Code::UnexpectedAttribute,
                    "unexpected attribute",
                    name.to_string(),
                    expected,
                );
                let value = Skipped::Value(self.tree.str(attribute.value).to_owned());
                let mut note =
                    Note::new(violation, format!("/@{local}"), found.position).skipping(value);
                note.lacking = admission.map(|_| Lacking::Attribute(name));
                self.tree.add_note(id, note);
            }
        }
    }

    /// Whether a tag has two attributes of a declaration's local name.
    fn is_written(&self, declaration: &AttributeDecl, found: &Found) -> bool {
        let written = self.tree.attributes[found.attributes.range()].iter();
        let is_namesake = |it: &&Attribute| {
            self.tree.str(it.local) == declaration.name.local() && !self.is_xsi(it)
        };
        written.filter(is_namesake).count() > 1
    }

    /// Gives an element a declared attribute, unless that is invalid and may be left out.
    pub(super) fn set_attribute(
        &mut self,
        id: HeldId,
        declaration: &'p AttributeDecl,
        mut attribute: Attribute<'p>,
        found: &Found,
    ) {
        attribute.declaration = Some(declaration);
        if self.drops_invalid()
            && let Some(violation) = self.fault_of(declaration, &attribute)
        {
            let note = Note::new(
                violation,
                format!("/@{}", declaration.name.local()),
                found.position,
            );
            if !declaration.required && !self.is_vital_attribute(declaration) {
                let value = Skipped::Value(self.tree.str(attribute.value).to_owned());
                return self.tree.add_note(id, note.skipping(value));
            }
            attribute.is_invalid = true;
            self.tree[id].note = Some(self.tree.keep_note(note));
            self.tree.unsettle(id);
        }
        self.tree.add_attribute(id, attribute);
    }

    fn fault_of(&self, declaration: &AttributeDecl, attribute: &Attribute) -> Option<Violation> {
        self.check(&declaration.datatype, attribute.value)
    }

    pub(super) fn lacks_attribute(&self, id: HeldId) -> bool {
        let Some(ty) = self.tree[id].ty.filter(|ty| ty.demanding > 0) else {
            return false;
        };
        let written = self.tree.attributes_of(id);
        ty.attributes
            .iter()
            .filter(|it| it.required)
            .any(|required| {
                written
                    .iter()
                    .all(|it| self.tree.attribute_name(it) != required.name.local())
            })
    }
}

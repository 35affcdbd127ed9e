//! Choosing an element's type: its declaration, `xsi:type` and `xsi:nil`.

use super::{Need, Validator};
use crate::plan::{ElementDecl, ProcessContents, TypeIndex};
use crate::violation::quoted;
use crate::xml::{NamespaceId, Tag, is_ncname};
use crate::{Code, Name, Violation};

impl<'p> Validator<'p> {
    #[inline]
    pub(super) fn choose_type(&mut self, tag: &Tag, assessment: ProcessContents) {
        let plan = self.plan;
        match self.top().element {
            Some(element)
                if !element.is_abstract
                    && !plan.ty(element.ty).is_abstract
                    && tag
                        .spans
                        .iter()
                        .all(|span| span.namespace != NamespaceId::XSI) =>
            {
                self.top_mut().set_type(plan, element.ty);
            }
            None if assessment == ProcessContents::Skip => {}
            element => {
                if let Some(ty) = self.instance_type(tag, element, assessment) {
                    self.top_mut().set_type(plan, ty);
                }
            }
        }
    }

    /// The type in force, or `None` after an error that leaves it in doubt.
    fn instance_type(
        &mut self,
        tag: &Tag,
        element: Option<&ElementDecl>,
        assessment: ProcessContents,
    ) -> Option<TypeIndex> {
        let xsi = |local| {
            let mut attributes = tag.attributes();
            let found = attributes.find(|a| a.namespace == NamespaceId::XSI && a.local == local);
            found.map(|attribute| attribute.value.trim_ascii())
        };
        if element.is_some_and(|element| element.is_abstract) {
            let expected = "a member of its substitution group".into();
            self.report_here(Violation::mismatch(
                Code::Abstract,
                "abstract element",
                tag.local.into(),
                expected,
            ));
            return None;
        }
        if element.is_none() {
            self.lacks(Need::Element, tag.uri(), tag.local);
        }
        let ty = match (xsi("type"), element) {
            (Some(name), _) => self.named_type(tag, name, element)?,
            (None, Some(element)) => element.ty,
            (None, None) if assessment == ProcessContents::Strict => {
                self.undeclared(tag);
                return None;
            }
            (None, None) => TypeIndex::ANY,
        };
        if self.plan.ty(ty).is_abstract && !self.top().untyped {
            let expected = "an xsi:type that names a concrete type derived from it".into();
            self.report_here(Violation::mismatch(
                Code::Abstract,
                "abstract type",
                self.type_name(ty),
                expected,
            ));
            return None;
        }
        if let Some(nil) = xsi("nil") {
            self.check_nil(nil, element);
        }
        Some(ty)
    }

    fn named_type(
        &mut self,
        tag: &Tag,
        written: &str,
        element: Option<&ElementDecl>,
    ) -> Option<TypeIndex> {
        let (prefix, local) = written.split_once(':').unwrap_or(("", written));
        let is_qname = is_ncname(local) && (written == local || is_ncname(prefix));
        let Some((namespace, uri)) = tag.scope.resolve(prefix).filter(|_| is_qname) else {
            self.bad_xsi(
                Code::XsiType,
                "type",
                quoted(written),
                "a name with a declared prefix",
            );
            return None;
        };
        let declared = element.map_or(TypeIndex::ANY, |element| element.ty);
        let found = || Name::new(uri, local).to_string();
        let Some(ty) = self.plan.global_type(namespace, local) else {
            self.lacks(Need::Type, uri, local);
            let expected = "a type of a loaded schema";
            if !self.options.is_tolerant() {
                self.bad_xsi(Code::XsiType, "type", found(), expected);
                return None;
            }
            if !std::mem::replace(&mut self.top_mut().untyped, true) {
                let violation = Violation::mismatch(
                    Code::XsiType,
                    "unknown xsi:type",
                    found(),
                    expected.into(),
                );
                let base = self.type_name(declared);
                let outcome = format!(
                    "it and its content are read as {base}, with undeclared attributes kept unchecked"
                );
                self.report_here(Self::tolerated(violation, &outcome));
            }
            return Some(declared);
        };
        let blocked = element.map(|element| element.block.or(self.plan.ty(declared).block));
        if self.plan.derives(ty, declared, blocked.unwrap_or_default()) {
            return Some(ty);
        }
        let expected = format!(
            "{} or a type that may stand for it",
            self.type_name(declared)
        );
        self.bad_xsi(Code::XsiType, "type", found(), &expected);
        None
    }

    fn check_nil(&mut self, written: &str, element: Option<&ElementDecl>) {
        let nil = matches!(written, "true" | "1");
        let expected = match element {
            _ if !nil && !matches!(written, "false" | "0") => "true, false, 1 or 0",
            None => return,
            Some(element) if !element.nillable => "no xsi:nil, since the element is not nillable",
            Some(element) if nil && element.constraint.as_ref().is_some_and(|c| c.fixed) => {
                "the element's fixed value"
            }
            Some(_) => {
                self.top_mut().nil = nil;
                return;
            }
        };
        self.bad_xsi(Code::XsiNil, "nil", quoted(written), expected);
    }

    #[cold]
    fn bad_xsi(&mut self, code: Code, local: &str, found: String, expected: &str) {
        let mut violation = Violation::mismatch(
            code,
            &format!("invalid xsi:{local}"),
            found,
            expected.into(),
        );
        violation.path = format!("/@xsi:{local}");
        self.report_here(violation);
    }

    pub fn type_name(&self, ty: TypeIndex) -> String {
        let name = self.plan.ty(ty).name.as_ref();
        name.map_or("the element's own type", Name::local)
            .to_owned()
    }
}

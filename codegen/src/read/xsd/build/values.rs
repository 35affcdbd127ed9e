//! Default and fixed values.

use super::{Builder, Built, Reported};
use crate::graph::{Builtin, Content, ElementId, FacetKind, TypeId, ValueConstraint};
use crate::read::xsd::item::Item;

impl<'a> Builder<'a, '_> {
    /// Reads the values of elements, which need their types built.
    pub(super) fn finish_elements(&mut self) {
        for (id, item) in std::mem::take(&mut self.elements) {
            if self.broken_elements.contains(&id) || self.finish_element(id, item).is_err() {
                self.broken_elements.insert(id);
            }
        }
    }

    fn finish_element(&mut self, id: ElementId, item: Item<'a>) -> Built<()> {
        let ty = self.graph[id].ty;
        if !self.is_sound(ty) {
            return Err(Reported);
        }
        self.check_usable(ty, item)?;
        self.graph[id].constraint = self.value_constraint(item, ty)?;
        Ok(())
    }

    /// Only an enumeration of notations can be a declaration's type.
    pub(super) fn check_usable(&mut self, ty: TypeId, item: Item) -> Built<()> {
        let has_codes = |id: TypeId| {
            let facets = self.graph[id]
                .simple()
                .map_or(&[][..], |simple| &simple.facets);
            facets
                .iter()
                .any(|facet| facet.kind == FacetKind::Enumeration)
        };
        if self.is_derived_from(ty, Builtin::Notation)
            && !self
                .graph
                .text_type(ty)
                .is_some_and(|text| self.graph.ancestors(text).any(has_codes))
        {
            let message =
                "`xs:NOTATION` can be used only through a restriction that enumerates notations";
            return Err(self.report(item.error_at("type", message)));
        }
        Ok(())
    }

    /// Whether the text of the type derives from a built-in type.
    pub(super) fn is_derived_from(&self, ty: TypeId, builtin: Builtin) -> bool {
        let text = self.graph.text_type(ty);
        text.is_some_and(|text| {
            self.graph
                .ancestors(text)
                .any(|id| id == TypeId::of(builtin))
        })
    }

    pub(super) fn value_constraint(
        &mut self,
        item: Item,
        ty: TypeId,
    ) -> Built<Option<ValueConstraint>> {
        let (attribute, text) = match (item.value("default"), item.value("fixed")) {
            (None, None) => return Ok(None),
            (Some(text), None) => ("default", text),
            (None, Some(text)) => ("fixed", text),
            (Some(_), Some(_)) => {
                return Err(self.report(item.error(format!(
                    "{} cannot have both `default` and `fixed`",
                    item.tag()
                ))));
            }
        };
        let datatype = self.graph.datatype(ty);
        let value = item.literal(
            text,
            datatype.is_some_and(|datatype| datatype.holds_qnames()),
        );
        let problem = match (
            datatype,
            self.graph[ty].complex().map(|complex| &complex.content),
        ) {
            _ if self.is_derived_from(ty, Builtin::Id) => {
                Some(format!("an ID cannot have a {attribute} value"))
            }
            (Some(datatype), _) => {
                datatype
                    .check(&datatype.normalize(text), &value)
                    .err()
                    .map(|error| {
                        format!(
                            "the {attribute} value is invalid: found {}, expected {}",
                            error.found, error.expected
                        )
                    })
            }
            (
                _,
                Some(Content::Elements {
                    particle,
                    mixed: true,
                }),
            ) if particle.is_emptiable() => None,
            _ => Some(format!(
                "a {attribute} value needs simple content, or mixed content that can be without elements"
            )),
        };
        match problem {
            Some(message) => Err(self.report(item.error_at(attribute, message))),
            None => Ok(Some(ValueConstraint {
                value,
                fixed: attribute == "fixed",
            })),
        }
    }
}

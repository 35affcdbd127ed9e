//! Simple types.

use std::sync::Arc;

use super::references::Reference;
use super::{Builder, Built, Extent, Reported, all};
use crate::graph::{Builtin, Datatype, Facet, FacetKind, SimpleType, TypeId, TypeKind, Variety};
use crate::read::xsd::definitions::Space;
use crate::read::xsd::item::Item;
use crate::read::xsd::syntax::Tag;

/// The size of a pattern that does not count against the limit on all particles.
const ORDINARY_PATTERN: u64 = 10_000;

/// A simple type that is built.
pub(super) struct Simple {
    pub id: TypeId,
    pub datatype: Arc<Datatype>,
    pub extent: Extent,
}

impl<'a> Builder<'a, '_> {
    pub(super) fn simple_type(&mut self, id: TypeId, item: Item<'a>) -> Built<Extent> {
        let step = item.children().next().ok_or(Reported)?;
        self.check_type_redefinition(item, Some(step))?;
        let any_simple = TypeId::of(Builtin::AnySimpleType);
        let (base, (simple, extent)) = match step.tag() {
            Tag::List => (any_simple, self.list(step)?),
            Tag::Union => (any_simple, self.union(step)?),
            _ => {
                let base = self.operand(step, "base")?;
                if base.id == any_simple {
                    let message = "a simple type cannot restrict `xs:anySimpleType` itself";
                    return Err(self.report(step.error_at("base", message)));
                }
                (base.id, (self.restrict(&base, step)?, base.extent))
            }
        };
        let ty = &mut self.graph[id];
        ty.base = base;
        ty.final_set = item.derivations(
            "final",
            "finalDefault",
            &["extension", "restriction", "list", "union"],
        );
        ty.kind = TypeKind::Simple(simple);
        Ok(extent.wrapped())
    }

    /// Builds a type that must be simple.
    pub(super) fn simple(&mut self, id: TypeId, user: Item<'a>, attribute: &str) -> Built<Simple> {
        let definition = self.types[id.0 as usize].0;
        if id == TypeId::ANY || definition.is_some_and(|item| item.tag() == Tag::ComplexType) {
            let message = format!(
                "{} is a complex type, but a simple type is needed",
                self.type_name(id)
            );
            return Err(self.report(user.error_at(attribute, message)));
        }
        let extent = self.complete(id, user)?;
        let datatype = self.graph.datatype(id).cloned().ok_or(Reported)?;
        Ok(Simple {
            id,
            datatype,
            extent,
        })
    }

    /// The simple type that an attribute names or a child defines, if either does.
    pub(super) fn named_or_inline(
        &mut self,
        item: Item<'a>,
        attribute: &'static str,
    ) -> Built<Option<Simple>> {
        let id = match (
            Reference::of(item, attribute),
            item.child(&[Tag::SimpleType]),
        ) {
            (Some(reference), None) => self.resolve_type(reference)?,
            (None, Some(inline)) => self.reserve_type(inline),
            (None, None) => return super::sound(item).map(|()| None),
            (Some(reference), Some(_)) => {
                let message = format!(
                    "{} cannot have both `{attribute}` and an inner type",
                    item.tag()
                );
                return Err(self.report(reference.error(message)));
            }
        };
        self.simple(id, item, attribute).map(Some)
    }

    fn operand(&mut self, step: Item<'a>, attribute: &'static str) -> Built<Simple> {
        let Some(operand) = self.named_or_inline(step, attribute)? else {
            let message = format!(
                "{} needs `{attribute}` or an inner `xs:simpleType`",
                step.tag()
            );
            return Err(self.report(step.error(message)));
        };
        self.check_final(operand.id, step, attribute)?;
        Ok(operand)
    }

    /// Fails if the type's `final` forbids the derivation that `step` is.
    pub(super) fn check_final(&mut self, id: TypeId, step: Item, attribute: &str) -> Built<()> {
        let set = self.graph[id].final_set;
        let forbidden = match step.tag() {
            Tag::List => set.list,
            Tag::Union => set.union,
            Tag::Extension => set.extension,
            _ => set.restriction,
        };
        if forbidden {
            let message = format!("{} is final for {}", self.type_name(id), step.tag().name());
            return Err(self.report(step.error_at(attribute, message)));
        }
        Ok(())
    }

    fn list(&mut self, step: Item<'a>) -> Built<(SimpleType, Extent)> {
        let item = self.operand(step, "itemType")?;
        if !self.is_atomic_or_union_of_atomic(item.id) {
            let message = format!(
                "the items of a list must be atomic, and {} is not",
                self.type_name(item.id)
            );
            return Err(self.report(step.error_at("itemType", message)));
        }
        Ok((
            without_facets(Variety::List(item.id), Datatype::list(&item.datatype)),
            item.extent,
        ))
    }

    fn is_atomic_or_union_of_atomic(&self, id: TypeId) -> bool {
        match self.graph[id].simple().map(|simple| &simple.variety) {
            Some(Variety::Atomic) => id != TypeId::of(Builtin::AnySimpleType),
            Some(Variety::Union(members)) => members
                .iter()
                .all(|id| self.is_atomic_or_union_of_atomic(*id)),
            Some(Variety::List(_)) | None => false,
        }
    }

    fn union(&mut self, step: Item<'a>) -> Built<(SimpleType, Extent)> {
        let attribute = "memberTypes";
        let named = step
            .value(attribute)
            .unwrap_or_default()
            .split_ascii_whitespace();
        let mut ids: Vec<_> = named
            .map(|qname| {
                self.resolve_type(Reference {
                    item: step,
                    attribute,
                    qname,
                })
            })
            .collect();
        ids.extend(step.children().map(|inline| Ok(self.reserve_type(inline))));
        if ids.is_empty() && !step.node.flawed {
            return Err(self.report(step.error("`xs:union` needs at least one member type")));
        }
        let members = all(ids.into_iter().map(|id| {
            let member = self.simple(id?, step, attribute)?;
            self.check_final(member.id, step, attribute)
                .map(|()| member)
        }))?;
        let extent = members.iter().fold(Extent::default(), |sum, member| {
            sum.beside(member.extent)
                .beside(Extent { depth: 0, size: 1 })
        });
        let (ids, datatypes) = members
            .into_iter()
            .map(|member| (member.id, member.datatype))
            .unzip();
        Ok((
            without_facets(Variety::Union(ids), Datatype::union(datatypes)),
            extent,
        ))
    }

    /// Applies the facets among the children of `step`.
    pub(super) fn restrict(&mut self, base: &Simple, step: Item<'a>) -> Built<SimpleType> {
        // A restriction of a union has its own list of the members.
        if let Some(Variety::Union(members)) =
            self.graph[base.id].simple().map(|base| &base.variety)
        {
            self.spend(members.len(), step)?;
        }
        // Past the limit, further patterns are not worth parsing.
        self.spend(0, step)?;
        let holds_qnames = base.datatype.holds_qnames();
        let (mut facets, mut items, mut codes) = (Vec::new(), Vec::new(), Vec::new());
        for item in step.children() {
            if let (Tag::Facet(kind), Some(text)) = (item.tag(), item.value("value")) {
                let is_code = kind == FacetKind::Enumeration;
                let value = item.literal(text, holds_qnames && is_code);
                if is_code {
                    codes.push(item.meta());
                }
                facets.push(Facet {
                    kind,
                    value,
                    fixed: item.flag("fixed"),
                });
                items.push(item);
            }
        }
        let datatype = Datatype::restrict(&base.datatype, &facets).map_err(|error| {
            let item = items.get(error.index).unwrap_or(&step);
            self.report(item.error(error.message))
        })?;
        let inherited = base.datatype.facets().patterns.len();
        if let Some(own) = datatype.facets().patterns.get(inherited) {
            self.spend(own.size().saturating_sub(ORDINARY_PATTERN) as usize, step)?;
        }
        if self
            .graph
            .ancestors(base.id)
            .any(|id| id == TypeId::of(Builtin::Notation))
        {
            all(items.into_iter().map(|item| self.check_notation(item)))?;
        }
        let variety = self.graph[base.id]
            .simple()
            .ok_or(Reported)?
            .variety
            .clone();
        Ok(SimpleType {
            variety,
            facets,
            codes,
            datatype,
        })
    }

    fn check_notation(&mut self, item: Item<'a>) -> Built<()> {
        match Reference::of(item, "value") {
            Some(reference) if item.tag() == Tag::Facet(FacetKind::Enumeration) => {
                let qname = reference.qname.trim_ascii();
                self.resolve(Reference { qname, ..reference }, Space::Notation)
                    .map(drop)
            }
            _ => Ok(()),
        }
    }

    pub(super) fn type_name(&self, id: TypeId) -> String {
        crate::read::xsd::item::type_name(self.graph, id)
    }
}

fn without_facets(variety: Variety, datatype: Arc<Datatype>) -> SimpleType {
    SimpleType {
        variety,
        facets: Vec::new(),
        codes: Vec::new(),
        datatype,
    }
}

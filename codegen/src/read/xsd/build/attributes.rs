//! Attribute declarations, uses, groups and wildcards.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use venetian_runtime::internal::XSI_NAMESPACE;

use super::{Builder, Built, Reported, Reserved, State, all, sound};
use crate::Name;
use crate::graph::{AttributeId, AttributeUse, Builtin, TypeId, Wildcard};
use crate::read::xsd::check::lost_fixed_value;
use crate::read::xsd::definitions::{DefinitionId, Space};
use crate::read::xsd::item::Item;
use crate::read::xsd::syntax::Tag;
use crate::read::xsd::wildcard;

/// What a type or attribute group states itself, with its groups expanded.
#[derive(Default)]
pub(super) struct Attributes<'a> {
    pub uses: Vec<(AttributeUse, Item<'a>)>,
    pub prohibited: Vec<(Name, Item<'a>)>,
    pub wildcard: Option<Wildcard>,
}

impl Attributes<'_> {
    pub fn plain_uses(&self) -> Vec<AttributeUse> {
        self.uses.iter().map(|(usage, _)| usage.clone()).collect()
    }
}

impl<'a> Builder<'a, '_> {
    pub(super) fn declare_attribute(&mut self, id: AttributeId, item: Item<'a>) -> Built<()> {
        let item = Item {
            original: None,
            ..item
        };
        self.graph[id].meta = item.meta();
        let name = &self.graph[id].name;
        if name.local() == "xmlns" {
            return Err(self.report(item.error_at("name", "an attribute cannot be named `xmlns`")));
        } else if name.namespace() == XSI_NAMESPACE {
            return Err(self.report(item.error_at(
                "name",
                "an attribute cannot be declared in the xsi namespace",
            )));
        }
        if let Some(simple) = self.named_or_inline(item, "type")? {
            self.graph[id].ty = simple.id;
        }
        let ty = self.graph[id].ty;
        self.check_usable(ty, item)?;
        self.graph[id].constraint = self.value_constraint(item, ty)?;
        sound(item)
    }

    /// The declaration of `xsi:type` or a sibling, which every schema has, if `ref` names one.
    fn instance_attribute(&mut self, item: Item) -> Option<AttributeId> {
        let (namespace, local) = item.expand(item.value("ref")?)?;
        let ty = match (namespace, local) {
            (XSI_NAMESPACE, "type") => Builtin::QName,
            (XSI_NAMESPACE, "nil") => Builtin::Boolean,
            (XSI_NAMESPACE, "schemaLocation" | "noNamespaceSchemaLocation") => {
                Builtin::AnySimpleType
            }
            _ => return None,
        };
        let id = self.reserve_attribute(Name::new(namespace, local), false);
        self.graph[id].ty = TypeId::of(ty);
        Some(id)
    }

    fn attribute_use(&mut self, item: Item<'a>) -> Built<AttributeUse> {
        let (attribute, constraint) = if let Some(id) = self.instance_attribute(item) {
            (id, self.value_constraint(item, self.graph[id].ty)?)
        } else if item.value("ref").is_some() {
            let definition = self.referenced(item, Space::Attribute)?;
            match self.reserved[definition.0] {
                Reserved::Attribute(id) if !self.broken_attributes.contains(&id) => {
                    (id, self.value_constraint(item, self.graph[id].ty)?)
                }
                _ => return Err(Reported),
            }
        } else {
            item.value("name").ok_or(Reported)?;
            let id = self.reserve_attribute(item.formed_name("attributeFormDefault"), false);
            self.declare_attribute(id, item)?;
            (id, None)
        };
        if item.value("default").is_some()
            && item.value("use").is_some_and(|usage| usage != "optional")
        {
            return Err(
                self.report(item.error_at("use", "an attribute with a default must be optional"))
            );
        }
        let declared = &self.graph[attribute];
        if constraint.is_some()
            && let Some(value) = lost_fixed_value(
                self.graph,
                (declared.ty, constraint.as_ref()),
                (declared.ty, declared.constraint.as_ref()),
            )
        {
            let message = format!(
                "the declaration of `{}` fixes its value as `{value}`",
                declared.name.local()
            );
            return Err(self.report(item.error(message)));
        }
        Ok(AttributeUse {
            attribute,
            required: item.value("use") == Some("required"),
            constraint: constraint.or_else(|| declared.constraint.clone()),
            inherited: false,
        })
    }

    /// Reads the attributes among the children of `parent`.
    pub(super) fn attributes(&mut self, parent: Item<'a>) -> Built<Attributes<'a>> {
        let mut own = Attributes {
            wildcard: parent.child(&[Tag::AnyAttribute]).map(wildcard::read),
            ..Attributes::default()
        };
        let mut seen = FxHashMap::default();
        all(parent.children().map(|item| match item.tag() {
            _ if self.is_overspent() => Err(Reported),
            Tag::Attribute => {
                let usage = self.attribute_use(item)?;
                if item.value("use") == Some("prohibited") {
                    own.prohibited
                        .push((self.graph[usage.attribute].name.clone(), item));
                    return Ok(());
                }
                // An element may have the xsi attributes anyway.
                let is_xsi = self.graph[usage.attribute].name.namespace() == XSI_NAMESPACE;
                if is_xsi && !usage.required && item.value("fixed").is_none() {
                    return Ok(());
                }
                self.spend(self.cost([&usage].into_iter(), None), item)?;
                self.add_use(&mut own, &mut seen, (usage, item), item)
            }
            Tag::AttributeGroup => {
                let id = self.referenced(item, Space::AttributeGroup)?;
                let group = self.attribute_group(id, item)?;
                let uses = group.uses.iter().map(|(usage, _)| usage);
                self.spend(self.cost(uses, group.wildcard.as_ref()), item)?;
                let uses = group.uses.iter().cloned();
                all(uses.map(|usage| self.add_use(&mut own, &mut seen, usage, item)))?;
                self.intersect(&mut own.wildcard, group.wildcard.clone(), item)
            }
            _ => Ok(()),
        }))?;
        Ok(own)
    }

    fn add_use(
        &mut self,
        own: &mut Attributes<'a>,
        seen: &mut FxHashMap<Name, Item<'a>>,
        (usage, item): (AttributeUse, Item<'a>),
        through: Item,
    ) -> Built<()> {
        let name = &self.graph[usage.attribute].name;
        match seen.insert(name.clone(), item) {
            None => own.uses.push((usage, item)),
            // One group may be reached twice.
            Some(first) if std::ptr::eq(first.node, item.node) => {}
            Some(_) => {
                let message = format!("the attribute `{}` is declared twice", name.local());
                return Err(self.report(through.error(message)));
            }
        }
        Ok(())
    }

    /// The first wildcard decides how the attributes are processed.
    fn intersect(
        &mut self,
        own: &mut Option<Wildcard>,
        other: Option<Wildcard>,
        item: Item,
    ) -> Built<()> {
        match (own.as_mut(), other) {
            (Some(own), Some(other)) => {
                own.namespaces = wildcard::intersection(&own.namespaces, &other.namespaces)
                    .ok_or_else(|| {
                        self.report(item.error(
                            "XSD 1.0 cannot express the intersection of these attribute wildcards",
                        ))
                    })?;
            }
            (None, other) => *own = other,
            (Some(_), None) => {}
        }
        Ok(())
    }

    pub(super) fn attribute_group(
        &mut self,
        id: DefinitionId,
        user: Item<'a>,
    ) -> Built<Rc<Attributes<'a>>> {
        let item = self.definitions.all[id.0].item;
        match self.attribute_groups.get(&id) {
            Some(State::Done(result)) => return result.clone(),
            Some(State::Building) => return Err(self.circular(Space::AttributeGroup, item, user)),
            Some(State::Waiting) | None => self.attribute_groups.insert(id, State::Building),
        };
        let result = self.nested(user, |builder| {
            let own = builder.attributes(item)?;
            builder.check_attribute_group_redefinition(item, &own)?;
            builder.check_one_id(own.uses.iter().map(|(usage, _)| usage), item)?;
            sound(item).map(|()| Rc::new(own))
        });
        self.attribute_groups
            .insert(id, State::Done(result.clone()));
        result
    }

    pub(super) fn check_one_id<'u>(
        &mut self,
        uses: impl Iterator<Item = &'u AttributeUse>,
        item: Item,
    ) -> Built<()> {
        let declared = uses.map(|usage| &self.graph[usage.attribute]);
        let ids: Vec<_> = declared
            .filter(|attribute| self.is_derived_from(attribute.ty, Builtin::Id))
            .collect();
        if let [first, second, ..] = ids[..] {
            let (first, second) = (first.name.local(), second.name.local());
            let message =
                format!("only one attribute can be an ID, but `{first}` and `{second}` both are");
            return Err(self.report(item.error(message)));
        }
        Ok(())
    }
}

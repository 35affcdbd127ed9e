//! Attribute declarations, uses, groups and wildcards.

use rustc_hash::{FxHashMap, FxHashSet};
use venetian_runtime::internal::XSI_NAMESPACE;

use super::{Builder, Built, Reported, Reserved, State, all, sound};
use crate::Name;
use crate::graph::{AttributeId, AttributeUse, Builtin, ComplexType, TypeId, Wildcard};
use crate::xsd::definitions::{DefinitionId, Space};
use crate::xsd::item::Item;
use crate::xsd::syntax::Tag;
use crate::xsd::wildcard;

/// What a type or attribute group states itself, with its groups expanded.
#[derive(Clone, Default)]
pub(super) struct Attributes<'a> {
    pub uses: Vec<(AttributeUse, Item<'a>)>,
    pub prohibited: Vec<(Name, Item<'a>)>,
    pub wildcard: Option<Wildcard>,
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

    fn attribute_use(&mut self, item: Item<'a>) -> Built<AttributeUse> {
        let (attribute, constraint) = if item.value("ref").is_some() {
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
            Tag::Attribute => {
                let usage = self.attribute_use(item)?;
                if item.value("use") == Some("prohibited") {
                    own.prohibited
                        .push((self.graph[usage.attribute].name.clone(), item));
                    return Ok(());
                }
                self.add_use(&mut own, &mut seen, (usage, item), item)
            }
            Tag::AttributeGroup => {
                let id = self.referenced(item, Space::AttributeGroup)?;
                let group = self.attribute_group(id, item)?;
                all(group
                    .uses
                    .into_iter()
                    .map(|usage| self.add_use(&mut own, &mut seen, usage, item)))?;
                self.intersect(&mut own.wildcard, group.wildcard, item)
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
    ) -> Built<Attributes<'a>> {
        let item = self.definitions.all[id.0].item;
        match self.attribute_groups.get(&id) {
            Some(State::Done(result)) => return result.clone(),
            Some(State::Building) => return Err(self.circular(Space::AttributeGroup, item, user)),
            Some(State::Waiting) | None => self.attribute_groups.insert(id, State::Building),
        };
        let result = self.nested(user, |builder| {
            let own = builder.attributes(item)?;
            builder.check_self_references(item, Space::AttributeGroup)?;
            builder.check_one_id(own.uses.iter().map(|(usage, _)| usage), item)?;
            sound(item).map(|()| own)
        });
        self.attribute_groups
            .insert(id, State::Done(result.clone()));
        result
    }

    fn check_one_id<'u>(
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

    /// Gives a type its effective attributes and wildcard.
    pub(super) fn derive_attributes(
        &mut self,
        complex: &mut ComplexType,
        base: TypeId,
        step: Item<'a>,
        mut own: Attributes<'a>,
    ) -> Built<()> {
        let (mut inherited, base_wildcard) = match self.graph[base].complex() {
            Some(base) => (base.attributes.clone(), base.attribute_wildcard.clone()),
            None => (Vec::new(), None),
        };
        if step.tag() == Tag::Extension {
            self.drop_repeated(&mut own, &inherited, base)?;
            own.wildcard = self.unite(own.wildcard, base_wildcard, step)?;
        } else {
            let name = |usage: &AttributeUse| &self.graph[usage.attribute].name;
            let restated: FxHashSet<_> = own.uses.iter().map(|(usage, _)| name(usage)).collect();
            let prohibited: FxHashSet<_> = own.prohibited.iter().map(|(name, _)| name).collect();
            inherited.retain(|usage| !restated.contains(name(usage)));
            let removed = inherited.extract_if(.., |usage| prohibited.contains(name(usage)));
            complex.prohibited = removed.map(|usage| name(&usage).clone()).collect();
        }
        let inherited = inherited.into_iter().map(|usage| AttributeUse {
            inherited: true,
            ..usage
        });
        complex.attributes = inherited
            .chain(own.uses.into_iter().map(|(usage, _)| usage))
            .collect();
        complex.attribute_wildcard = own.wildcard;
        self.check_one_id(complex.attributes.iter(), step)
    }

    /// An extension may reach a declaration that its base has, but no other of that name.
    fn drop_repeated(
        &mut self,
        own: &mut Attributes<'a>,
        inherited: &[AttributeUse],
        base: TypeId,
    ) -> Built<()> {
        let by_name = |usage| {
            (
                self.graph[AttributeUse::clone(usage).attribute]
                    .name
                    .clone(),
                usage,
            )
        };
        let inherited: FxHashMap<Name, &AttributeUse> = inherited.iter().map(by_name).collect();
        let mut result = Ok(());
        own.uses.retain(|(usage, item)| {
            let name = &self.graph[usage.attribute].name;
            let Some(first) = inherited.get(name) else {
                return true;
            };
            if (first.attribute, first.required, &first.constraint)
                != (usage.attribute, usage.required, &usage.constraint)
            {
                let message = format!(
                    "the base {} already has the attribute `{}`",
                    self.type_name(base),
                    name.local()
                );
                result = Err(self.report(item.error(message)));
            }
            false
        });
        result
    }

    fn unite(
        &mut self,
        own: Option<Wildcard>,
        base: Option<Wildcard>,
        step: Item,
    ) -> Built<Option<Wildcard>> {
        let (Some(first), Some(second)) = (&own, &base) else {
            return Ok(own.or(base));
        };
        let namespaces =
            wildcard::union(&first.namespaces, &second.namespaces).ok_or_else(|| {
                self.report(step.error(
                    "XSD 1.0 cannot express the union of this attribute wildcard and the base's",
                ))
            })?;
        Ok(Some(Wildcard {
            namespaces,
            process: first.process,
        }))
    }
}

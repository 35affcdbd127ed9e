//! The attributes that a type has from its base.

use rustc_hash::{FxHashMap, FxHashSet};

use super::attributes::Attributes;
use super::{Builder, Built, Reported};
use crate::Name;
use crate::graph::{AttributeUse, ComplexType, TypeId, Wildcard};
use crate::read::xsd::check::{AttributeSet, restricts_attributes};
use crate::read::xsd::item::Item;
use crate::read::xsd::syntax::Tag;
use crate::read::xsd::wildcard;

impl<'a> Builder<'a, '_> {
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
        self.spend(self.cost(inherited.iter(), base_wildcard.as_ref()), step)?;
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
        complex.attributes = inherited.chain(own.plain_uses()).collect();
        if step.tag() == Tag::Restriction
            && base != TypeId::ANY
            && let Some(of_base) = self.graph[base].complex()
        {
            let (uses, wildcard) = (
                of_base.attributes.clone(),
                of_base.attribute_wildcard.clone(),
            );
            let base_set = AttributeSet {
                uses: &uses,
                wildcard: wildcard.as_ref(),
            };
            self.check_attribute_restriction(
                &own,
                &complex.attributes,
                base_set,
                &self.type_name(base),
                step,
            )?;
        }
        complex.attribute_wildcard = own.wildcard;
        self.check_one_id(complex.attributes.iter(), step)
    }

    /// `effective` is what `own` comes to with the attributes that it inherits.
    pub(super) fn check_attribute_restriction(
        &mut self,
        own: &Attributes<'a>,
        effective: &[AttributeUse],
        base: AttributeSet,
        base_name: &str,
        parent: Item<'a>,
    ) -> Built<()> {
        let set = AttributeSet {
            uses: effective,
            wildcard: own.wildcard.as_ref(),
        };
        let problems = restricts_attributes(self.graph, set, base);
        if problems.is_empty() {
            return Ok(());
        }
        let stated = own
            .uses
            .iter()
            .map(|(usage, item)| (&self.graph[usage.attribute].name, *item));
        let items: FxHashMap<_, _> = own
            .prohibited
            .iter()
            .map(|(name, item)| (name, *item))
            .chain(stated)
            .collect();
        for (name, problem) in problems {
            let item = name.map_or(parent.child(&[Tag::AnyAttribute]), |name| {
                items.get(name).copied()
            });
            self.findings.push(
                item.unwrap_or(parent)
                    .error(format!("not a restriction of {base_name}: {problem}")),
            );
        }
        Err(Reported)
    }

    /// An extension may reach a declaration that its base has, but no other of that name.
    fn drop_repeated(
        &mut self,
        own: &mut Attributes<'a>,
        inherited: &[AttributeUse],
        base: TypeId,
    ) -> Built<()> {
        let names = inherited
            .iter()
            .map(|usage| self.graph[usage.attribute].name.clone());
        let inherited: FxHashMap<Name, &AttributeUse> = names.zip(inherited).collect();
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

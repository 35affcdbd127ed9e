//! Simple types for code lists and text formats.

use super::Result;
use super::builder::{Builder, Field};
use super::text_type::{Base, TEXT_TYPES, period_pattern};
use crate::Diagnostic;
use crate::graph::{Builtin, Datatype, Facet, FacetKind, Meta, SimpleType, Type, TypeId, TypeKind};
use crate::read::sdmx::model::{Component, Representation, Scheme, TextFormat, Version};

/// One facet of a text format, with the name that SDMX gives it.
type Limit = (&'static str, Facet);

impl Builder<'_> {
    /// The optional XML attribute of a component.
    pub fn field(&mut self, component: &Component) -> Result<Field> {
        let ty = match self.component_types.get(&component.id) {
            Some(ty) => *ty,
            None => {
                let ty = self.component_type(component)?;
                self.component_types.insert(component.id.clone(), ty);
                ty
            }
        };
        Ok(Field {
            meta: component.meta.clone(),
            ..Field::optional(&component.id, ty)
        })
    }

    fn component_type(&mut self, component: &Component) -> Result<TypeId> {
        let Component {
            id,
            representation,
            meta,
            ..
        } = component;
        if self.frame.version == Version::V2_1 {
            return self.value_type(id, representation, meta);
        }
        let name = format!("{id}Type");
        let ty = self.value_type(&name, representation, meta)?;
        // A key family names a type even for text without limits.
        if ty == TypeId::of(Builtin::String) {
            return self.named_restriction(&name, ty, Vec::new(), meta);
        }
        Ok(ty)
    }

    /// The type of a representation. One that a text format needs is called `name`.
    pub fn value_type(
        &mut self,
        name: &str,
        representation: &Representation,
        meta: &Meta,
    ) -> Result<TypeId> {
        match representation {
            Representation::Enumeration(scheme) => self.scheme_type(scheme),
            Representation::Text(format) => self.text_format_type(name, format, meta),
        }
    }

    /// The type of a representation in a place that the standard gives the type `wider`.
    pub fn narrowed(
        &mut self,
        wider: TypeId,
        name: &str,
        representation: &Representation,
        meta: &Meta,
    ) -> Result<TypeId> {
        if let Representation::Text(format) = representation {
            let Some(text_type) = &format.text_type else {
                return Ok(wider);
            };
            if let Some(pattern) = period_pattern(text_type)
                && wider == self.common_type("ObservationalTimePeriodType")?
            {
                let facets = vec![Facet::new(FacetKind::Pattern, pattern)];
                return self.named_restriction(name, wider, facets, meta);
            }
            if self.derives(self.text_base(text_type, format)?, wider) {
                return self.text_format_type(name, format, meta);
            }
        }
        let standard = self.graph[wider]
            .name
            .as_ref()
            .map_or("", |name| name.local());
        let message = format!(
            "the standard makes `{name}` a `{standard}`, so its representation is left out"
        );
        self.warn(message, meta);
        Ok(wider)
    }

    fn scheme_type(&mut self, scheme: &Scheme) -> Result<TypeId> {
        let Scheme {
            class,
            header,
            items,
        } = scheme;
        let key = (class.scheme, header.key.clone());
        if let Some(known) = self.scheme_types.get(&key) {
            return Ok(*known);
        }
        // The bare id makes the best name in bindings; the recommended name is never taken.
        let name = if self.is_free(&header.key.id) {
            header.key.id.clone()
        } else {
            format!("{}.{}", class.scheme, header.key.dotted())
        };
        let string = TypeId::of(Builtin::String);
        let mut base = match self.frame.version {
            Version::V1_0 | Version::V2_0 => string,
            _ => self.common_type("IDType")?,
        };
        if let Some(odd) = items
            .iter()
            .find(|item| self.check_value(base, &item.id).is_err())
        {
            let message = format!(
                "`{}` in `{}` is not a legal SDMX id, but is accepted",
                odd.id, header.key
            );
            self.warn(message, &odd.meta);
            base = string;
        }
        let codes = items.iter().map(|item| (&item.id, &item.meta));
        let ty = self.enumeration(&name, base, codes, &header.meta)?;
        self.scheme_types.insert(key, ty);
        Ok(ty)
    }

    /// A type of just these values, each with its documentation.
    pub fn enumeration<'c>(
        &mut self,
        name: &str,
        base: TypeId,
        codes: impl IntoIterator<Item = (impl AsRef<str>, &'c Meta)>,
        meta: &Meta,
    ) -> Result<TypeId> {
        let facet = |value: &str| Facet::new(FacetKind::Enumeration, value);
        let codes = codes
            .into_iter()
            .map(|(value, meta)| (facet(value.as_ref()), meta.clone()));
        let (facets, codes) = codes.unzip();
        let ty = self.simple_type(base, facets, codes, meta)?;
        let name = self.free_name(name);
        Ok(self.define(Some(&name), ty))
    }

    fn named_restriction(
        &mut self,
        name: &str,
        base: TypeId,
        facets: Vec<Facet>,
        meta: &Meta,
    ) -> Result<TypeId> {
        let ty = self.simple_type(base, facets, Vec::new(), meta)?;
        let name = self.free_name(name);
        Ok(self.define(Some(&name), ty))
    }

    fn simple_type(
        &self,
        base: TypeId,
        facets: Vec<Facet>,
        codes: Vec<Meta>,
        meta: &Meta,
    ) -> Result<Type> {
        let Some(wider) = self.graph[base].simple() else {
            return Err(Diagnostic::error(
                "the SDMX schemas have a complex type in place of a simple one",
            ));
        };
        let datatype = Datatype::restrict(&wider.datatype, &facets).map_err(|error| {
            let at = codes.get(error.index).unwrap_or(meta);
            Diagnostic::error(error.message).at(at.span.clone())
        })?;
        let simple = SimpleType {
            variety: wider.variety.clone(),
            facets,
            codes,
            datatype,
        };
        Ok(Type {
            meta: meta.clone(),
            ..Type::new(None, base, TypeKind::Simple(simple))
        })
    }

    fn text_base(&self, text_type: &str, format: &TextFormat) -> Result<TypeId> {
        match TEXT_TYPES.iter().find(|(name, _)| *name == text_type) {
            Some((_, Base::Xsd(builtin))) => Ok(TypeId::of(*builtin)),
            Some(_)
                if text_type == "ObservationalTimePeriod"
                    && self.frame.version == Version::V2_0 =>
            {
                self.common_type("TimePeriodType")
            }
            Some((_, Base::Common)) => self.common_type(&format!("{text_type}Type")),
            // A concept's markup is plain text once it stands in an XML attribute.
            None if text_type == "XHTML" => Ok(TypeId::of(Builtin::String)),
            None => Err(
                Diagnostic::error(format!("`{text_type}` is not a text type for values"))
                    .at(format.span.clone())
                    .suggest(text_type, TEXT_TYPES.map(|(name, _)| name)),
            ),
        }
    }

    fn text_format_type(&mut self, name: &str, format: &TextFormat, meta: &Meta) -> Result<TypeId> {
        let text_type = format.text_type.as_deref().unwrap_or("String");
        let mut base = self.text_base(text_type, format)?;
        let primitive = self
            .graph
            .ancestors(base)
            .find_map(TypeId::builtin)
            .map(Builtin::primitive);
        let mut limits = lengths(format, primitive, self.frame.version);
        let is_number = matches!(
            primitive,
            Some(Builtin::Decimal | Builtin::Float | Builtin::Double)
        );
        if is_number || text_type == "Numeric" {
            limits.extend(bounds(format, base.builtin()));
        }
        let pattern = format.pattern.as_deref();
        limits.extend(pattern.map(|pattern| ("pattern", Facet::new(FacetKind::Pattern, pattern))));
        let at = Meta {
            span: format.span.clone(),
            ..Meta::default()
        };
        if pattern.is_some_and(|pattern| pattern.starts_with('^') && pattern.ends_with('$')) {
            self.warn(
                format!("the pattern of `{name}` has `^` and `$`, which in XSD match themselves"),
                &at,
            );
        }

        let mut facets: Vec<Facet> = Vec::new();
        for (limit, facet) in limits {
            // Two patterns in one step would be alternatives.
            if facet.kind == FacetKind::Pattern
                && facets.iter().any(|known| known.kind == facet.kind)
            {
                let step = self.simple_type(base, std::mem::take(&mut facets), Vec::new(), &at)?;
                base = self.define(None, step);
            }
            facets.push(facet);
            if let Err(refusal) = self.simple_type(base, facets.clone(), Vec::new(), &at) {
                facets.pop();
                self.warn(
                    format!(
                        "the `{limit}` of `{name}` is not checked: {}",
                        refusal.message()
                    ),
                    &at,
                );
            }
        }
        if !format.sentinels.is_empty() {
            self.warn(
                format!(
                    "the sentinel values of `{name}` are allowed only if its facets allow them"
                ),
                &at,
            );
        }
        if facets.is_empty() && self.graph[base].name.is_some() {
            return Ok(base);
        }
        self.named_restriction(name, base, facets, meta)
    }
}

/// XSD has length facets for strings only. Other types get a pattern, and in 1.0, whose
/// lengths of numbers count digits, `totalDigits`.
fn lengths(format: &TextFormat, primitive: Option<Builtin>, version: Version) -> Vec<Limit> {
    let count = |kind, count: Option<u64>| count.map(|count| Facet::new(kind, &count.to_string()));
    let pattern = |text: String| Facet::new(FacetKind::Pattern, &text);
    let (min, max) = match (primitive, version) {
        (Some(Builtin::String | Builtin::AnyUri), _) => (
            count(FacetKind::MinLength, format.min_length),
            count(FacetKind::MaxLength, format.max_length),
        ),
        (_, Version::V1_0) => (
            format
                .min_length
                .map(|n| pattern(format!(r"[^0-9]*([0-9]\.?){{{n}}}"))),
            count(FacetKind::TotalDigits, format.max_length),
        ),
        _ => match (format.min_length, format.max_length) {
            (min, Some(max)) => (
                None,
                Some(pattern(format!(".{{{},{max}}}", min.unwrap_or(0)))),
            ),
            (min, None) => (min.map(|min| pattern(format!(".{{{min},}}"))), None),
        },
    };
    let named = [("minLength", min), ("maxLength", max)];
    named
        .into_iter()
        .filter_map(|(name, facet)| Some((name, facet?)))
        .collect()
}

/// The facets that only numbers have.
fn bounds(format: &TextFormat, builtin: Option<Builtin>) -> Vec<Limit> {
    let is_whole = builtin.is_some_and(|builtin| builtin.derives_from(Builtin::Integer));
    let (min, max) = match format.text_type.as_deref() {
        Some("ExclusiveValueRange") => (FacetKind::MinExclusive, FacetKind::MaxExclusive),
        _ => (FacetKind::MinInclusive, FacetKind::MaxInclusive),
    };
    // SDMX writes bounds as decimals, but `10.0` is no integer to XSD.
    let bound = |kind, value: &str| match value.split_once('.') {
        Some((whole, zeros)) if is_whole && zeros.bytes().all(|b| b == b'0') => {
            Facet::new(kind, whole)
        }
        _ => Facet::new(kind, value),
    };
    let decimals = format.decimals.filter(|_| !is_whole);
    let limits = [
        format
            .min_value
            .as_ref()
            .map(|value| ("minValue", bound(min, value))),
        format
            .max_value
            .as_ref()
            .map(|value| ("maxValue", bound(max, value))),
        decimals.map(|n| {
            (
                "decimals",
                Facet::new(FacetKind::FractionDigits, &n.to_string()),
            )
        }),
    ];
    limits.into_iter().flatten().collect()
}

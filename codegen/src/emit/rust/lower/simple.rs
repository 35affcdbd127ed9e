//! Simple types.

use std::collections::HashSet;

use venetian_runtime::internal::XML_NAMESPACE;
use venetian_runtime::internal::datatype::Variety as Shape;

use super::Lowering;
use crate::emit::rust::emit::code;
use crate::emit::rust::identifier::{spelling, variant_name};
use crate::emit::rust::model::{Case, Demands, EnumForm, Kind, Label, Ty, Variant, Wrapper};
use crate::graph::{Builtin, FacetKind, SimpleType, TypeId, Variety};

/// With `spelt`, the Rust type keeps how the value is written, as a pattern or union needs.
fn builtin_ty(builtin: Builtin, spelt: bool) -> Ty {
    match (builtin, native(builtin)) {
        (_, Some(native)) if !spelt => Ty::Std(native),
        _ if builtin.item().is_some() => Ty::STRING.within(Wrapper::List),
        _ if builtin.derives_from(Builtin::Integer) => Ty::Runtime("Integer"),
        _ => match builtin.primitive() {
            Builtin::Boolean => Ty::Runtime("Boolean"),
            Builtin::Decimal => Ty::Runtime("Decimal"),
            Builtin::Float => Ty::Runtime("Float"),
            Builtin::Double => Ty::Runtime("Double"),
            Builtin::Duration => Ty::Runtime("Duration"),
            Builtin::DateTime => Ty::Runtime("DateTime"),
            Builtin::Time => Ty::Runtime("Time"),
            Builtin::Date => Ty::Runtime("Date"),
            Builtin::GYearMonth => Ty::Runtime("GYearMonth"),
            Builtin::GYear => Ty::Runtime("GYear"),
            Builtin::GMonthDay => Ty::Runtime("GMonthDay"),
            Builtin::GDay => Ty::Runtime("GDay"),
            Builtin::GMonth => Ty::Runtime("GMonth"),
            Builtin::HexBinary => Ty::Runtime("HexBinary"),
            Builtin::Base64Binary => Ty::Runtime("Base64Binary"),
            Builtin::QName | Builtin::Notation => Ty::Runtime("QName"),
            _ => Ty::STRING,
        },
    }
}

fn native(builtin: Builtin) -> Option<&'static str> {
    Some(match builtin {
        Builtin::Boolean => "bool",
        Builtin::Long => "i64",
        Builtin::Int => "i32",
        Builtin::Short => "i16",
        Builtin::Byte => "i8",
        Builtin::UnsignedLong => "u64",
        Builtin::UnsignedInt => "u32",
        Builtin::UnsignedShort => "u16",
        Builtin::UnsignedByte => "u8",
        _ => return None,
    })
}

fn is_text(builtin: Builtin) -> bool {
    builtin_ty(builtin, false) == Ty::STRING
}

impl Lowering<'_> {
    pub(super) fn simple_ty(&mut self, id: TypeId, spelt: bool) -> Ty {
        if let Some(builtin) = id.builtin() {
            return builtin_ty(builtin, spelt);
        }
        let ty = &self.graph[id];
        let Some(simple) = ty
            .simple()
            .filter(|_| self.layout.home(id).namespace != XML_NAMESPACE)
        else {
            return Ty::STRING;
        };
        if spelt && self.respells(id) {
            return self.underlying(id, simple, true);
        }
        match self.plain_alias(id, simple).filter(|_| ty.name.is_none()) {
            Some(alias) => self.resolve_alias(alias, spelt),
            None => Ty::Item(self.type_item(id)),
        }
    }

    /// Whether the type's ordinary Rust type would write `+01` as `1`, or `1` as `true`.
    pub(super) fn respells(&self, id: TypeId) -> bool {
        let Some(simple) = self.graph[id].simple() else {
            return false;
        };
        match (&simple.variety, simple.datatype.variety()) {
            (Variety::List(item), _) => self.respells(*item),
            (_, Shape::Atomic(builtin)) => {
                !simple.datatype.has_patterns()
                    && (native(*builtin).is_some() || builtin.derives_from(Builtin::Integer))
            }
            _ => false,
        }
    }

    /// Whether a pattern constrains a type or its items.
    pub(super) fn has_pattern(&self, id: TypeId) -> bool {
        self.graph[id].simple().is_some_and(|simple| {
            simple.datatype.has_patterns()
                || matches!(simple.variety, Variety::List(item) if self.has_pattern(item))
        })
    }

    /// What a type that adds nothing stands for, and whether for a list of that.
    fn plain_alias(&self, id: TypeId, simple: &SimpleType) -> Option<(TypeId, bool)> {
        let base = self.graph[id].base;
        match &simple.variety {
            _ if !simple.facets.is_empty() => None,
            Variety::Atomic => Some((base, false)),
            _ if base != TypeId::of(Builtin::AnySimpleType) => Some((base, false)),
            Variety::List(item) => Some((*item, true)),
            Variety::Union(_) => None,
        }
    }

    fn resolve_alias(&mut self, (id, is_list): (TypeId, bool), spelt: bool) -> Ty {
        let ty = self.simple_ty(id, spelt);
        if is_list {
            ty.within(Wrapper::List)
        } else {
            ty
        }
    }

    /// The Rust type of a type's values, without its facets.
    fn underlying(&mut self, id: TypeId, simple: &SimpleType, spelt: bool) -> Ty {
        let any_simple = TypeId::of(Builtin::AnySimpleType);
        match (&simple.variety, simple.datatype.variety()) {
            (Variety::List(item), _) => self.simple_ty(*item, spelt).within(Wrapper::List),
            (_, Shape::Atomic(builtin)) => builtin_ty(*builtin, spelt),
            _ => {
                let union = self
                    .graph
                    .ancestors(id)
                    .find(|id| self.graph[*id].base == any_simple);
                self.simple_ty(union.unwrap_or(any_simple), spelt)
            }
        }
    }

    pub(super) fn simple_kind(&mut self, id: TypeId, simple: &SimpleType) -> Kind {
        if let Some(alias) = self.plain_alias(id, simple) {
            return Kind::Alias(self.resolve_alias(alias, false));
        }
        if let Some(codes) = self.codes(id) {
            return Kind::Codes(codes, None);
        }
        match (&simple.variety, simple.datatype.variety()) {
            (Variety::Union(members), _) if simple.facets.is_empty() => self.union_kind(members),
            (_, Shape::Atomic(builtin)) if is_text(*builtin) => Kind::Text,
            _ => Kind::Value(self.underlying(id, simple, simple.datatype.has_patterns())),
        }
    }

    /// The codes of an enumerated string or integer that its other facets leave possible.
    fn codes(&self, id: TypeId) -> Option<Vec<Label>> {
        let datatype = &self.graph[id].simple()?.datatype;
        match datatype.variety() {
            Shape::Atomic(builtin) if is_text(*builtin) => {}
            Shape::Atomic(builtin)
                if builtin.derives_from(Builtin::Integer) && !datatype.has_patterns() => {}
            _ => return None,
        }
        let mut steps = self
            .graph
            .ancestors(id)
            .filter_map(|id| Some((id, self.graph[id].simple()?)));
        let (listing, step) =
            steps.find(|(_, step)| step.facets.iter().any(|f| f.kind == FacetKind::Enumeration))?;
        let base = self.graph.datatype(self.graph[listing].base)?;
        let mut seen = HashSet::new();
        let literals = step
            .facets
            .iter()
            .filter(|facet| facet.kind == FacetKind::Enumeration);
        let codes = literals.enumerate().filter_map(|(index, facet)| {
            let text = base.normalize(&facet.value.text);
            let value = datatype
                .value(&text, &facet.value)
                .ok()
                .filter(|_| datatype.normalize(&text) == text)?;
            let meta = step.codes.get(index).cloned().unwrap_or_default();
            seen.insert(value).then(|| Label {
                rust: variant_name(meta.logical_name.as_deref().unwrap_or(&text)),
                distinction: spelling(&text).into(),
                remark: format!("The code {}.", code(&text)),
                xml: Some(text.into_owned()),
                doc: meta.doc,
            })
        });
        Some(codes.collect::<Vec<_>>()).filter(|codes| !codes.is_empty())
    }

    fn union_kind(&mut self, members: &[TypeId]) -> Kind {
        if let Some(codes) = self.open_codes(members) {
            let remark = "A code that this version of the schema does not list.";
            let unlisted = Label::new("Unlisted", remark);
            return Kind::Codes(codes, Some(unlisted));
        }
        let variants = members.iter().enumerate().map(|(index, member)| {
            let named = self
                .graph
                .ancestors(*member)
                .find_map(|id| self.graph[id].name.as_ref());
            let name = named.map_or("", crate::Name::local);
            let variety = self.graph[*member].simple().map(|simple| &simple.variety);
            let (word, remark) = match (name, variety) {
                ("anySimpleType", Some(Variety::List(_))) => ("List", "A list.".into()),
                ("anySimpleType", _) => ("Union", "A value of another union.".into()),
                _ => (name, format!("A value of {}.", code(name))),
            };
            let label = Label {
                xml: Some(name.into()),
                ..Label::new(variant_name(word), remark)
            };
            Variant {
                label,
                ty: Some(self.simple_ty(*member, true)),
                case: Case::Member(index),
                demands: Demands::default(),
            }
        });
        Kind::Enum(EnumForm::Union, variants.collect())
    }

    /// The codes of a union of an enumerated string and a plain one.
    fn open_codes(&self, members: &[TypeId]) -> Option<Vec<Label>> {
        let is_open = |id: &TypeId| {
            matches!(
                id.builtin(),
                Some(Builtin::String | Builtin::NormalizedString | Builtin::Token)
            )
        };
        let listed = match members {
            [listed, open] | [open, listed] if is_open(open) && !is_open(listed) => *listed,
            _ => return None,
        };
        self.codes(listed).filter(|_| !self.respells(listed))
    }
}

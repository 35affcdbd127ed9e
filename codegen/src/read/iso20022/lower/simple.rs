//! Datatypes (ISO 20022-4, 5.7.3).

use std::sync::Arc;

use rustc_hash::FxHashSet;
use venetian_runtime::Name;
use venetian_runtime::internal::xml::is_xml_char;

use super::{Lowering, meta};
use crate::Diagnostic;
use crate::graph::{
    self, Attribute, AttributeUse, Builtin, ComplexType, Content, Derivation, Facet, FacetKind,
    SimpleType, TypeId, TypeKind, Variety,
};
use crate::read::iso20022::model::{Code, Datatype, Definition, Place, Shape};
use crate::read::iso20022::{AMOUNT_SUFFIX, CURRENCY_TAG};

impl<'a> Lowering<'a, '_> {
    pub(super) fn datatype(
        &mut self,
        id: TypeId,
        key: &'a str,
        definition: &Definition,
        datatype: &Datatype,
    ) {
        let place = &definition.place;
        let value = match &datatype.currency {
            Some(currency) => {
                let name = definition.xsd_name.as_deref().unwrap_or(key);
                let value = self.declare(
                    &format!("{name}{AMOUNT_SUFFIX}"),
                    place,
                    meta(place, &None, None),
                );
                self.amount(id, value, currency, place);
                value
            }
            None => id,
        };
        let simple = self.restriction(key, datatype, place);
        self.graph[value].base = TypeId::of(datatype.kind.base());
        self.graph[value].kind = TypeKind::Simple(simple);
    }

    fn amount(&mut self, id: TypeId, value: TypeId, currency: &str, place: &Place) {
        let Some((key, definition)) = self.resolve(currency, place) else {
            return;
        };
        if !matches!(&definition.shape, Shape::Datatype(of) if of.kind.base() == Builtin::String) {
            let text =
                format!("the currency `{currency}` must be a code set, identifier set or text");
            return self.shared.problems.error(place, text);
        }
        let attribute = Attribute {
            name: Name::new("", CURRENCY_TAG),
            ty: self.type_of(key, definition),
            is_global: false,
            constraint: None,
            meta: meta(place, &None, Some("Currency")),
        };
        let currency = AttributeUse {
            attribute: self.graph.add_attribute(attribute),
            required: true,
            constraint: None,
            inherited: false,
        };
        let amount = &mut self.graph[id];
        amount.base = value;
        amount.derivation = Derivation::Extension;
        amount.kind = TypeKind::Complex(ComplexType {
            attributes: vec![currency],
            content: Content::Simple(value),
            ..ComplexType::default()
        });
    }

    fn restriction(&mut self, key: &'a str, datatype: &Datatype, place: &Place) -> SimpleType {
        let listed = if datatype.external {
            &[]
        } else {
            datatype.codes.as_slice()
        };
        // The order of `FacetKind` is that of the official files.
        let facets = datatype
            .facets
            .iter()
            .map(|(kind, (value, _))| Facet::new(*kind, value));
        let values = listed.iter().filter_map(|code| code.value.as_deref());
        let codes = values.map(|value| Facet::new(FacetKind::Enumeration, value));
        let facets: Vec<_> = facets.chain(codes).collect();
        let checker = self.shared.checkers.get(key).cloned().unwrap_or_else(|| {
            self.check_codes(key, listed, place);
            let checker = self.compile(key, datatype, &facets);
            self.shared.checkers.insert(key, Arc::clone(&checker));
            checker
        });
        let codes = listed
            .iter()
            .map(|code| meta(&code.place, &code.doc, code.name.as_deref()));
        SimpleType {
            variety: Variety::Atomic,
            facets,
            codes: codes.collect(),
            datatype: checker,
        }
    }

    fn compile(
        &mut self,
        key: &str,
        datatype: &Datatype,
        facets: &[Facet],
    ) -> Arc<graph::Datatype> {
        let kind = datatype.kind;
        let base = graph::Datatype::builtin(kind.base());
        let problems = &mut *self.shared.problems;
        let refused = datatype
            .facets
            .iter()
            .find(|(facet, _)| !kind.allows(**facet));
        if let Some((facet, (_, place))) = refused {
            let allowed = FacetKind::ALL
                .into_iter()
                .filter(|facet| kind.allows(*facet));
            let allowed: Vec<_> = allowed.map(FacetKind::name).collect();
            let text = format!(
                "the {} `{key}` cannot have the facet {}",
                kind.name(),
                facet.name()
            );
            let help = format!("Table 2 of ISO 20022-4 allows only {}", allowed.join(", "));
            problems.add(place, Diagnostic::error(text).with_help(help));
            return base;
        }
        let place_of = |index: usize| {
            let of_facets = datatype.facets.values().map(|(_, place)| place);
            let of_codes = datatype.codes.iter().filter(|code| code.value.is_some());
            of_facets
                .chain(of_codes.map(|code| &code.place))
                .nth(index)
                .and_then(|place| place.0.clone())
        };
        if let Some(index) = facets
            .iter()
            .position(|facet| !facet.value.text.chars().all(is_xml_char))
        {
            problems.error(
                place_of(index),
                format!("`{key}` holds a character that XML does not allow"),
            );
        }
        graph::Datatype::restrict(&base, facets).unwrap_or_else(|problem| {
            problems.error(place_of(problem.index), format!("in `{key}`: {problem}"));
            base
        })
    }

    fn check_codes(&mut self, key: &str, codes: &[Code], place: &Place) {
        let problems = &mut *self.shared.problems;
        if let Some(lost) = codes.iter().find(|code| code.value.is_none()) {
            let name = lost.name.as_deref().unwrap_or_default();
            let problem = Diagnostic::error(format!("the code set `{key}` has no value for its code `{name}`"))
                .with_help("a code needs a `codeName`, its own or that of the same code in the set that `trace` names; this model may be a cut that lacks that set");
            problems.add(place, problem);
        }
        let mut seen = FxHashSet::default();
        for code in codes {
            if let Some(value) = code.value.as_ref().filter(|value| !seen.insert(*value)) {
                let text = format!("the code set `{key}` lists {value:?} twice");
                problems.add(&code.place, Diagnostic::warning(text));
            }
        }
    }
}

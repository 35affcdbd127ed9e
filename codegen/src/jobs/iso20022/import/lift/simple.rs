//! The datatypes behind simple types and amounts.

use super::{Lifter, Result, place, refuse};
use crate::Diagnostic;
use crate::graph::{self, ComplexType, Derivation, FacetKind, TypeId};
use crate::read::iso20022::datatype::DatatypeKind;
use crate::read::iso20022::model::{Code, Datatype};
use crate::read::iso20022::{AMOUNT_SUFFIX, CURRENCY_TAG};

impl Lifter<'_> {
    pub(super) fn amount(
        &mut self,
        name: &str,
        ty: &graph::Type,
        complex: &ComplexType,
    ) -> Result<Datatype> {
        let value_name = self.graph[ty.base].name.as_ref().map(|name| name.local());
        let is_regular = ty.derivation == Derivation::Extension
            && self.graph[ty.base].base == TypeId::of(DatatypeKind::Amount.base())
            && ty.base.builtin().is_none()
            && complex.attribute_wildcard.is_none()
            && !complex.is_abstract;
        let currency = match complex.attributes.as_slice() {
            [only] if is_regular && only.required && only.constraint.is_none() => {
                Some(&self.graph[only.attribute])
            }
            _ => None,
        };
        let Some(currency) =
            currency.filter(|only| only.name == crate::Name::new("", CURRENCY_TAG))
        else {
            let what = "simple content other than a restricted decimal with a required `Ccy`";
            return Err(refuse(what, &ty.meta));
        };
        let usual = format!("{name}{AMOUNT_SUFFIX}");
        if let Some(own) = value_name.filter(|own| *own != usual) {
            let text = format!(
                "the model calls the value of `{name}` `{usual}`, where the XSD has `{own}`"
            );
            self.problems
                .add(&place(&ty.meta), Diagnostic::warning(text));
        }
        self.used.insert(currency.ty);
        Ok(Datatype {
            kind: DatatypeKind::Amount,
            currency: Some(self.type_name(currency.ty, &ty.meta)?),
            ..self.datatype(name, ty.base)?
        })
    }

    pub(super) fn datatype(&self, name: &str, id: TypeId) -> Result<Datatype> {
        let ty = &self.graph[id];
        let simple = ty
            .simple()
            .ok_or_else(|| refuse("a derived complex type", &ty.meta))?;
        let (codes, facets): (Vec<_>, Vec<_>) = simple
            .facets
            .iter()
            .partition(|f| f.kind == FacetKind::Enumeration);
        let kind = ty
            .base
            .builtin()
            .and_then(|base| DatatypeKind::infer(base, name, !codes.is_empty()));
        let kind =
            kind.ok_or_else(|| refuse("a simple type with a base that Table 2 lacks", &ty.meta))?;
        if !codes.is_empty() && kind != DatatypeKind::CodeSet {
            return Err(refuse("an enumeration of anything but strings", &ty.meta));
        }
        let mut datatype = Datatype::new(kind);
        for facet in facets {
            let value = (facet.value.text.clone(), place(&ty.meta));
            if datatype.facets.insert(facet.kind, value).is_some() {
                return Err(refuse("a second pattern", &ty.meta));
            }
        }
        let codes = codes.into_iter().enumerate().map(|(index, facet)| Code {
            value: Some(facet.value.text.clone()),
            name: None,
            doc: simple.codes.get(index).and_then(|meta| meta.doc.clone()),
            place: place(&ty.meta),
        });
        datatype.codes = codes.collect();
        Ok(datatype)
    }
}

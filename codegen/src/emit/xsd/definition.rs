//! Simple and complex type definitions.

use super::markup::XsdElement;
use super::{Result, Writer, inexpressible, methods};
use crate::graph::{
    Builtin, ComplexType, Content, Derivation, DerivationSet, FacetKind, Literal, SimpleType, Type,
    TypeId, TypeKind, Variety,
};

/// How deep anonymous types may lie in one another. It also ends one that holds itself.
const MAX_NESTING: usize = 64;

impl Writer<'_> {
    pub(super) fn definition(&mut self, id: TypeId) -> Result<XsdElement> {
        let ty = &self.graph[id];
        if self.open_types.contains(&id) || self.open_types.len() > MAX_NESTING {
            let what = "an anonymous type that is recursive or nested this deep";
            return Err(inexpressible(what).at(ty.meta.span.clone()));
        }
        self.open_types.push(id);
        let node = match &ty.kind {
            TypeKind::Simple(simple) => self.simple_type(ty, simple),
            TypeKind::Complex(complex) => self.complex_type(ty, complex),
        };
        self.open_types.pop();
        Ok(node?.maybe("name", ty.name.as_ref().map(|name| name.local())))
    }

    /// Names a type in `attribute`, or defines it in place if it has no name.
    pub(super) fn typed(
        &mut self,
        node: XsdElement,
        attribute: &'static str,
        id: TypeId,
    ) -> Result<XsdElement> {
        Ok(match &self.graph[id].name {
            Some(name) => node.with(attribute, self.reference(name)),
            None => node.child(self.definition(id)?),
        })
    }

    fn simple_type(&mut self, ty: &Type, simple: &SimpleType) -> Result<XsdElement> {
        let constructed = ty.base == TypeId::of(Builtin::AnySimpleType);
        let body = match &simple.variety {
            Variety::List(item) if constructed => {
                self.typed(XsdElement::new("list"), "itemType", *item)?
            }
            Variety::Union(members) if constructed => self.union(members)?,
            _ => self
                .typed(XsdElement::new("restriction"), "base", ty.base)?
                .children(self.facets(simple)?),
        };
        let final_set = DerivationSet {
            extension: false,
            substitution: false,
            ..ty.final_set
        };
        Ok(XsdElement::new("simpleType")
            .maybe("final", ty.name.as_ref().and(methods(final_set)))
            .children(self.annotation(&ty.meta))
            .child(body))
    }

    /// `memberTypes` come before nested members, so a named member after an anonymous one
    /// is nested too, to keep its place.
    fn union(&mut self, members: &[TypeId]) -> Result<XsdElement> {
        let graph = self.graph;
        let leading = members.iter().map_while(|id| graph[*id].name.as_ref());
        let names: Vec<_> = leading.map(|name| self.reference(name)).collect();
        let listed = (!names.is_empty()).then(|| names.join(" "));
        let mut union = XsdElement::new("union").maybe("memberTypes", listed);
        for member in members.iter().skip(names.len()) {
            union = union.child(self.nested_simple_type(*member)?);
        }
        Ok(union)
    }

    fn nested_simple_type(&mut self, id: TypeId) -> Result<XsdElement> {
        if self.graph[id].name.is_none() {
            return self.definition(id);
        }
        let restriction = self.typed(XsdElement::new("restriction"), "base", id)?;
        Ok(XsdElement::new("simpleType").child(restriction))
    }

    fn facets(&self, simple: &SimpleType) -> Result<Vec<XsdElement>> {
        let mut codes = simple.codes.iter();
        let nodes = simple.facets.iter().map(|facet| {
            let code = (facet.kind == FacetKind::Enumeration).then(|| codes.next());
            Ok(XsdElement::new(facet.kind.name())
                .with("value", literal(&facet.value)?)
                .flag("fixed", facet.fixed)
                .children(code.flatten().and_then(|meta| self.annotation(meta))))
        });
        nodes.collect()
    }

    fn complex_type(&mut self, ty: &Type, complex: &ComplexType) -> Result<XsdElement> {
        let applicable = |set: DerivationSet| {
            ty.name.as_ref().and(methods(DerivationSet {
                extension: set.extension,
                restriction: set.restriction,
                ..DerivationSet::default()
            }))
        };
        let node = XsdElement::new("complexType")
            .flag("abstract", complex.is_abstract)
            .flag(
                "mixed",
                matches!(complex.content, Content::Elements { mixed: true, .. }),
            )
            .maybe("block", applicable(complex.block))
            .maybe("final", applicable(ty.final_set))
            .children(self.annotation(&ty.meta));
        let mut body = self.own_content(ty, complex)?;
        body.extend(self.own_attributes(ty, complex)?);
        let step = match ty.derivation {
            Derivation::Restriction if ty.base == TypeId::ANY => return Ok(node.children(body)),
            Derivation::Restriction => "restriction",
            Derivation::Extension => "extension",
        };
        let Some(base) = &self.graph[ty.base].name else {
            let what = "a complex type whose base has no name";
            return Err(inexpressible(what).at(ty.meta.span.clone()));
        };
        let step = XsdElement::new(step).with("base", self.reference(base));
        let content = match complex.content {
            Content::Simple(_) => "simpleContent",
            _ => "complexContent",
        };
        Ok(node.child(XsdElement::new(content).child(step.children(body))))
    }

    /// What the type says of its content, beyond naming its base.
    fn own_content(&mut self, ty: &Type, complex: &ComplexType) -> Result<Vec<XsdElement>> {
        let particle = match (ty.derivation, &complex.content) {
            (Derivation::Extension, _) => complex.extension.as_ref(),
            (_, Content::Elements { particle, .. }) => Some(particle),
            (_, Content::Simple(text)) => return self.restricted_text(ty.base, *text),
            (_, Content::Empty) => None,
        };
        particle
            .into_iter()
            .map(|p| self.content_model(p))
            .collect()
    }

    fn restricted_text(&mut self, base: TypeId, text: TypeId) -> Result<Vec<XsdElement>> {
        let inherited = self.graph.text_type(base);
        let ty = &self.graph[text];
        match ty.simple() {
            _ if inherited == Some(text) => Ok(Vec::new()),
            Some(simple) if ty.name.is_none() && inherited == Some(ty.base) => self.facets(simple),
            _ => Ok(vec![self.nested_simple_type(text)?]),
        }
    }

    fn own_attributes(&mut self, ty: &Type, complex: &ComplexType) -> Result<Vec<XsdElement>> {
        let mut nodes = Vec::new();
        for own in complex.attributes.iter().filter(|a| !a.inherited) {
            nodes.push(self.attribute_use(own)?);
        }
        for name in &complex.prohibited {
            nodes.push(self.prohibition(name)?);
        }
        let base = self.graph[ty.base].complex();
        let inherited = base
            .filter(|_| ty.derivation == Derivation::Extension)
            .and_then(|base| base.attribute_wildcard.as_ref());
        if let Some(wildcard) = &complex.attribute_wildcard
            && Some(wildcard) != inherited
        {
            nodes.push(self.wildcard(XsdElement::new("anyAttribute"), wildcard)?);
        }
        Ok(nodes)
    }
}

pub(super) fn literal(value: &Literal) -> Result<&str> {
    if value.namespaces.is_empty() {
        Ok(&value.text)
    } else {
        Err(inexpressible(format!("the QName value {:?}", value.text)))
    }
}

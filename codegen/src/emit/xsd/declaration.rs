//! Elements, attributes, particles and identity constraints.

use venetian_runtime::Name;

use super::definition::literal;
use super::markup::XsdElement;
use super::{Result, Writer, inexpressible, methods};
use crate::emit::notation;
use crate::graph::{
    AttributeId, AttributeUse, DerivationSet, ElementId, Identity, IdentityKind, NameTest,
    NamespaceConstraint, Occurs, Particle, Path, Term, ValueConstraint, Wildcard, namespace_word,
    process_contents,
};

impl Writer<'_> {
    /// The particle of a complex type, which must be a model group.
    pub(super) fn content_model(&mut self, particle: &Particle) -> Result<XsdElement> {
        let node = self.particle(particle)?;
        Ok(match particle.term {
            Term::Group(_) => node,
            _ => XsdElement::new("sequence").child(node),
        })
    }

    fn particle(&mut self, particle: &Particle) -> Result<XsdElement> {
        let node = match &particle.term {
            Term::Element(id) if self.graph[*id].is_global => {
                XsdElement::new("element").with("ref", self.reference(&self.graph[*id].name))
            }
            Term::Element(id) => {
                let form = self.form(&self.graph[*id].name, self.options.qualified)?;
                self.element(XsdElement::new("element").maybe("form", form), *id)?
            }
            Term::Wildcard(wildcard) => self.wildcard(XsdElement::new("any"), wildcard)?,
            Term::Group(group) => {
                let members = group.particles.iter().map(|member| self.particle(member));
                let members = members.collect::<Result<Vec<_>>>()?;
                XsdElement::new(notation::compositor(group.compositor)).children(members)
            }
        };
        let Occurs { min, max } = particle.occurs;
        if particle.occurs == Occurs::ONCE {
            return Ok(node);
        }
        let max = max.map_or("unbounded".to_owned(), |max| max.to_string());
        Ok(node
            .with("maxOccurs", max)
            .with("minOccurs", min.to_string()))
    }

    /// The `form` of a local declaration, unless the default gives it.
    fn form(&self, name: &Name, qualified_by_default: bool) -> Result<Option<&'static str>> {
        match name.namespace() {
            "" if self.target.is_empty() => Ok(None),
            "" => Ok(qualified_by_default.then_some("unqualified")),
            own if own == self.target => Ok((!qualified_by_default).then_some("qualified")),
            _ => Err(inexpressible(format!(
                "the foreign local declaration `{name}`"
            ))),
        }
    }

    pub(super) fn element(&mut self, node: XsdElement, id: ElementId) -> Result<XsdElement> {
        let graph = self.graph;
        let element = &graph[id];
        let block = DerivationSet {
            list: false,
            union: false,
            ..element.block
        };
        let final_set = DerivationSet {
            extension: element.final_set.extension,
            restriction: element.final_set.restriction,
            ..DerivationSet::default()
        };
        let head = element.head.map(|head| self.reference(&graph[head].name));
        let node = node
            .with("name", element.name.local())
            .flag("abstract", element.is_abstract)
            .flag("nillable", element.nillable)
            .maybe("block", methods(block))
            .maybe("final", methods(final_set).filter(|_| element.is_global))
            .maybe("substitutionGroup", head)
            .children(self.annotation(&element.meta));
        let mut node = constrained(node, element.constraint.as_ref())?;
        // An anonymous type that came from the head can only be had from the head again.
        let of_head = element
            .head
            .is_some_and(|head| graph[head].ty == element.ty);
        if !(of_head && graph[element.ty].name.is_none()) {
            node = self.typed(node, "type", element.ty)?;
        }
        Ok(node.children(element.identities.iter().map(|i| self.identity(i))))
    }

    pub(super) fn attribute(
        &mut self,
        id: AttributeId,
        constraint: Option<&ValueConstraint>,
    ) -> Result<XsdElement> {
        let attribute = &self.graph[id];
        let node = XsdElement::new("attribute")
            .with("name", attribute.name.local())
            .children(self.annotation(&attribute.meta));
        self.typed(constrained(node, constraint)?, "type", attribute.ty)
    }

    pub(super) fn attribute_use(&mut self, usage: &AttributeUse) -> Result<XsdElement> {
        let attribute = &self.graph[usage.attribute];
        let constraint = usage.constraint.as_ref();
        let constraint = constraint.filter(|value| value.fixed || !usage.required);
        let node = if attribute.is_global {
            let own = constraint.filter(|value| attribute.constraint.as_ref() != Some(*value));
            let reference = self.reference(&attribute.name);
            constrained(XsdElement::new("attribute").with("ref", reference), own)?
        } else {
            let form = self.form(&attribute.name, false)?;
            self.attribute(usage.attribute, constraint)?
                .maybe("form", form)
        };
        Ok(node.maybe("use", usage.required.then_some("required")))
    }

    pub(super) fn prohibition(&mut self, name: &Name) -> Result<XsdElement> {
        let node = XsdElement::new("attribute").with("use", "prohibited");
        Ok(if self.graph.global_attributes.contains_key(name) {
            node.with("ref", self.reference(name))
        } else {
            let form = self.form(name, false)?;
            node.with("name", name.local()).maybe("form", form)
        })
    }

    pub(super) fn wildcard(&self, node: XsdElement, wildcard: &Wildcard) -> Result<XsdElement> {
        let namespaces = match &wildcard.namespaces {
            NamespaceConstraint::Any => "##any".to_owned(),
            NamespaceConstraint::Other(own) if own == self.target => "##other".to_owned(),
            NamespaceConstraint::Other(foreign) => {
                return Err(inexpressible(format!(
                    "a wildcard that excludes `{foreign}`"
                )));
            }
            NamespaceConstraint::Only(uris) => {
                let words = uris.iter().map(|uri| namespace_word(uri, self.target));
                words.collect::<Vec<_>>().join(" ")
            }
        };
        let process = process_contents(wildcard.process);
        Ok(node
            .with("namespace", namespaces)
            .with("processContents", process))
    }

    fn identity(&mut self, identity: &Identity) -> XsdElement {
        let node = match &identity.kind {
            IdentityKind::Unique => XsdElement::new("unique"),
            IdentityKind::Key => XsdElement::new("key"),
            IdentityKind::KeyRef(key) => {
                XsdElement::new("keyref").with("refer", self.reference(key))
            }
        };
        node.with("name", identity.name.local())
            .child(xpath("selector", &identity.selector))
            .children(identity.fields.iter().map(|field| xpath("field", field)))
    }
}

/// A selector or field. It declares its own prefixes, since XPath has no default namespace.
fn xpath(tag: &'static str, alternatives: &[Path]) -> XsdElement {
    let mut uris: Vec<String> = Vec::new();
    let mut test = |test: &NameTest| {
        let (uri, local) = match test {
            NameTest::Any => ("", "*"),
            NameTest::Namespace(uri) => (uri.as_str(), "*"),
            NameTest::Name(name) => (name.namespace(), name.local()),
        };
        match uri {
            "" => local.to_owned(),
            venetian_runtime::internal::XML_NAMESPACE => format!("xml:{local}"),
            _ => {
                let index = uris.iter().position(|known| known == uri);
                let index = index.unwrap_or_else(|| {
                    uris.push(uri.to_owned());
                    uris.len() - 1
                });
                format!("p{index}:{local}")
            }
        }
    };
    let paths = alternatives.iter().map(|path| {
        let mut steps: Vec<_> = path.steps.iter().map(&mut test).collect();
        steps.extend(path.attribute.iter().map(|last| format!("@{}", test(last))));
        let start = if path.descendant { ".//" } else { "" };
        let rest = if steps.is_empty() {
            ".".to_owned()
        } else {
            steps.join("/")
        };
        format!("{start}{rest}")
    });
    let node = XsdElement::new(tag).with("xpath", paths.collect::<Vec<_>>().join("|"));
    let declarations = uris.into_iter().enumerate();
    declarations.fold(node, |node, (index, uri)| {
        node.with(format!("xmlns:p{index}"), uri)
    })
}

fn constrained(node: XsdElement, constraint: Option<&ValueConstraint>) -> Result<XsdElement> {
    Ok(match constraint {
        Some(ValueConstraint { value, fixed: true }) => node.with("fixed", literal(value)?),
        Some(ValueConstraint { value, .. }) => node.with("default", literal(value)?),
        None => node,
    })
}

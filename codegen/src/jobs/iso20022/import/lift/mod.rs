//! The model behind an XSD. What no model can say is refused, never dropped.

mod simple;

use std::collections::{BTreeMap, BTreeSet};

use crate::Diagnostic;
use crate::graph::{
    self, Compositor, Content, Graph, Meta, NamespaceConstraint, Occurs, Particle, Term, TypeId,
    TypeKind, Wildcard,
};
use crate::read::iso20022::Abbreviations;
use crate::read::iso20022::model::{
    Container, Definition, Element, Message, Model, Place, Shape, TypeRef, Xor,
};
use crate::read::iso20022::problems::Problems;

type Result<T> = std::result::Result<T, Diagnostic>;

struct Lifter<'g> {
    graph: &'g Graph,
    table: &'g Abbreviations,
    problems: &'g mut Problems,
    namespace: &'g str,
    /// The Registration Authority's generator of before 2013 put every choice into a sequence.
    wraps_choices: bool,
    dictionary: BTreeMap<String, Definition>,
    /// The types that elements and attributes have.
    used: BTreeSet<TypeId>,
}

/// The one message of a graph, with its types.
pub(super) fn lift(graph: &Graph, table: &Abbreviations, problems: &mut Problems) -> Result<Model> {
    let mut roots = graph.global_elements.values().map(|id| &graph[*id]);
    let Some(root) = roots.next() else {
        return Err(Diagnostic::error(
            "the XSD has no root element, so it is no ISO 20022 message",
        ));
    };
    if let Some(second) = roots.next() {
        return Err(refuse("a second global element", &second.meta));
    }
    let source = root
        .meta
        .span
        .as_ref()
        .map(|span| span.source.text.as_str());
    let prolog = source
        .and_then(|text| text.split("schema").next())
        .unwrap_or_default();
    let mut lifter = Lifter {
        graph,
        table,
        problems,
        namespace: root.name.namespace(),
        wraps_choices: prolog.contains("SWIFTStandards Workstation"),
        dictionary: BTreeMap::new(),
        used: BTreeSet::new(),
    };
    let (message, mut absorbed) = lifter.message(root)?;
    let own = graph
        .global_types
        .iter()
        .filter(|(name, _)| name.namespace() == root.name.namespace());
    for (name, id) in own
        .clone()
        .filter(|(_, id)| graph[**id].complex().is_some())
    {
        if !absorbed.contains(id) {
            lifter.define(name.local(), *id)?;
            absorbed.extend(graph.text_type(*id));
        }
    }
    for (name, id) in own.filter(|(_, id)| graph[**id].simple().is_some()) {
        if !absorbed.contains(id) || lifter.used.contains(id) {
            lifter.define(name.local(), *id)?;
        }
    }
    Ok(Model {
        messages: vec![message],
        dictionary: lifter.dictionary,
        ..Model::default()
    })
}

impl<'g> Lifter<'g> {
    /// The message, and the types that it stands for.
    fn message(&mut self, root: &'g graph::Element) -> Result<(Message, BTreeSet<TypeId>)> {
        let id = self
            .namespace
            .rsplit([':', '/'])
            .next()
            .filter(|id| Message::is_id(id));
        let Some(id) = id else {
            let text = format!(
                "the namespace {:?} does not end in a message id",
                self.namespace
            );
            return Err(Diagnostic::error(text).at(root.meta.span.clone()));
        };
        self.check_plain(root)?;
        let inner = self.wrapped(root)?;
        let element = inner.unwrap_or(root);
        self.check_plain(element)?;
        let ty = &self.graph[element.ty];
        let name = self.type_name(element.ty, &element.meta)?;
        let body = match self.particle(element.ty)? {
            Some(particle) => self.container(particle, &ty.meta)?,
            None => Container::default(),
        };
        let tag = element.name.local();
        let message = Message {
            id: id.to_owned(),
            xsd_name: (tag == id && name != id).then(|| name.clone()),
            name,
            tag: Some(tag.to_owned()),
            wrapper: inner.map(|_| root.name.local().to_owned()),
            namespace: (self.namespace != Message::default_namespace(id))
                .then(|| self.namespace.to_owned()),
            doc: ty.meta.doc.clone(),
            body,
            constraints: Vec::new(),
            place: place(&ty.meta),
        };
        Ok((message, BTreeSet::from([root.ty, element.ty])))
    }

    /// The message's own element, if `root` only wraps it.
    fn wrapped(&self, root: &graph::Element) -> Result<Option<&'g graph::Element>> {
        let is_named_alike = self.graph[root.ty].name.as_ref() == Some(&root.name);
        let only = self
            .particle(root.ty)?
            .and_then(only_member)
            .filter(|_| is_named_alike);
        Ok(only.and_then(|only| match only.term {
            Term::Element(id) if self.graph.text_type(self.graph[id].ty).is_none() => {
                Some(&self.graph[id])
            }
            _ => None,
        }))
    }

    fn define(&mut self, name: &str, id: TypeId) -> Result<()> {
        let ty = &self.graph[id];
        let shape = match &ty.kind {
            TypeKind::Simple(_) => Shape::Datatype(self.datatype(name, id)?),
            TypeKind::Complex(complex) => match complex.content {
                Content::Simple(_) => Shape::Datatype(self.amount(name, ty, complex)?),
                _ => self.structure(name, id)?,
            },
        };
        self.dictionary
            .insert(name.to_owned(), definition(shape, &ty.meta));
        Ok(())
    }

    /// The content of a type that has only elements, if it has any.
    fn particle(&self, id: TypeId) -> Result<Option<&'g Particle>> {
        let ty = &self.graph[id];
        let what = match ty.complex() {
            None => "a message of a simple type",
            Some(_) if ty.base != TypeId::ANY => "a derived complex type",
            Some(complex) if complex.is_abstract => "an abstract type",
            Some(complex)
                if !complex.attributes.is_empty() || complex.attribute_wildcard.is_some() =>
            {
                "an attribute other than an amount's `Ccy`"
            }
            Some(complex) => match &complex.content {
                Content::Empty => return Ok(None),
                Content::Elements {
                    particle,
                    mixed: false,
                } => return Ok(Some(particle)),
                _ => "text beside elements",
            },
        };
        Err(refuse(what, &ty.meta))
    }

    fn structure(&mut self, name: &str, id: TypeId) -> Result<Shape> {
        let meta = &self.graph[id].meta;
        let Some(particle) = self.particle(id)? else {
            return Ok(Shape::Component(Container::default()));
        };
        let only = only_member(particle);
        if let Some(Term::Wildcard(any)) = only.map(|only| &only.term) {
            return Ok(Shape::ExternalSchema(self.wildcard(any, meta)?));
        }
        let unwrapped = only.filter(|_| self.wraps_choices && name.ends_with("Choice"));
        match members(unwrapped.unwrap_or(particle), Compositor::Choice) {
            Some(alternatives) => {
                let mut elements = Vec::new();
                for alternative in alternatives {
                    self.push(&mut elements, alternative, meta)?;
                }
                Ok(Shape::Choice(elements))
            }
            None => Ok(Shape::Component(self.container(particle, meta)?)),
        }
    }

    fn container(&mut self, particle: &Particle, owner: &Meta) -> Result<Container> {
        let slots = members(particle, Compositor::Sequence);
        let mut container = Container::default();
        for slot in slots.ok_or_else(|| refuse("this model group", owner))? {
            let Some(alternatives) = members(slot, Compositor::Choice) else {
                self.push(&mut container.elements, slot, owner)?;
                continue;
            };
            let names = alternatives
                .iter()
                .map(|alternative| self.push(&mut container.elements, alternative, owner));
            container.xors.push(Xor {
                name: None,
                elements: names.collect::<Result<_>>()?,
                place: place(owner),
            });
        }
        Ok(container)
    }

    /// Adds an element or a wildcard, and gives the name that it got.
    fn push(
        &mut self,
        elements: &mut Vec<Element>,
        particle: &Particle,
        owner: &Meta,
    ) -> Result<String> {
        let (stem, tag, ty, meta) = match &particle.term {
            Term::Element(id) => {
                let element = &self.graph[*id];
                self.check_plain(element)?;
                let (tag, meta) = (element.name.local(), &element.meta);
                self.used.insert(element.ty);
                let ty = match element.ty.builtin() {
                    Some(builtin) => TypeRef::Builtin(builtin),
                    None => TypeRef::Named(self.type_name(element.ty, meta)?),
                };
                (self.table.restore(tag), Some(tag), ty, meta)
            }
            Term::Wildcard(any) => (
                "Any".to_owned(),
                None,
                TypeRef::Named(self.user_defined(any, owner)?),
                owner,
            ),
            Term::Group(_) => {
                return Err(refuse("a nested, optional or repeated model group", owner));
            }
        };
        let numbered = (2u64..).map(|number| format!("{stem}{number}"));
        let mut names = std::iter::once(stem.clone())
            .chain(tag.map(str::to_owned))
            .chain(numbered);
        let name = names
            .find(|name| elements.iter().all(|other| other.name != *name))
            .unwrap_or_default();
        elements.push(Element {
            name: name.clone(),
            tag: tag.map(str::to_owned),
            ty,
            occurs: particle.occurs,
            composite: true,
            doc: tag.and(meta.doc.clone()),
            place: place(meta),
        });
        Ok(name)
    }

    fn check_plain(&self, element: &graph::Element) -> Result<()> {
        let what = if element.name.namespace() != self.namespace {
            "an element outside the message's namespace"
        } else if element.nillable || element.is_abstract {
            "a nillable or abstract element"
        } else if element.constraint.is_some() {
            "a default or fixed value"
        } else if !element.identities.is_empty() {
            "an identity constraint"
        } else {
            return Ok(());
        };
        Err(refuse(what, &element.meta))
    }

    fn type_name(&self, id: TypeId, user: &Meta) -> Result<String> {
        match &self.graph[id].name {
            Some(name) if name.namespace() == self.namespace => Ok(name.local().to_owned()),
            Some(name) => Err(refuse(&format!("the foreign type `{name}`"), user)),
            None => Err(refuse("an anonymous type", user)),
        }
    }

    /// The key of a user-defined type for this wildcard, which is added if need be.
    fn user_defined(&mut self, any: &Wildcard, owner: &Meta) -> Result<String> {
        let wanted = definition(
            Shape::UserDefined(self.wildcard(any, owner)?),
            &Meta::default(),
        );
        let mut keys = (1u64..).map(|number| format!("UserDefined{number}"));
        let key = keys.find(|key| {
            !self
                .graph
                .global_types
                .contains_key(&crate::Name::new(self.namespace, key))
                && self
                    .dictionary
                    .get(key)
                    .is_none_or(|taken| *taken == wanted)
        });
        let key = key.unwrap_or_default();
        self.dictionary.insert(key.clone(), wanted);
        Ok(key)
    }

    fn wildcard(&self, any: &Wildcard, owner: &Meta) -> Result<Wildcard> {
        let word = |uri: &String| crate::graph::namespace_word(uri, self.namespace).to_owned();
        let namespaces = match &any.namespaces {
            NamespaceConstraint::Any => NamespaceConstraint::Any,
            NamespaceConstraint::Other(_) => NamespaceConstraint::Other(String::new()),
            NamespaceConstraint::Only(uris) if uris.is_empty() => {
                return Err(refuse("a wildcard without a namespace", owner));
            }
            NamespaceConstraint::Only(uris) => {
                NamespaceConstraint::Only(uris.iter().map(word).collect())
            }
        };
        Ok(Wildcard { namespaces, ..*any })
    }
}

/// The members of a group of this kind that occurs exactly once.
fn members(particle: &Particle, compositor: Compositor) -> Option<&[Particle]> {
    match &particle.term {
        Term::Group(group) if group.compositor == compositor && particle.occurs == Occurs::ONCE => {
            Some(&group.particles)
        }
        _ => None,
    }
}

/// The one member of a sequence, if it occurs exactly once.
fn only_member(particle: &Particle) -> Option<&Particle> {
    match members(particle, Compositor::Sequence)? {
        [only] if only.occurs == Occurs::ONCE => Some(only),
        _ => None,
    }
}

fn definition(shape: Shape, meta: &Meta) -> Definition {
    Definition {
        xsd_name: None,
        doc: meta.doc.clone(),
        shape,
        constraints: Vec::new(),
        place: place(meta),
    }
}

fn place(meta: &Meta) -> Place {
    Place(meta.span.clone())
}

fn refuse(what: &str, at: &Meta) -> Diagnostic {
    Diagnostic::error(format!("an ISO 20022 model cannot hold {what}"))
        .at(at.span.clone())
        .with_help("the other commands take this XSD as it is")
}

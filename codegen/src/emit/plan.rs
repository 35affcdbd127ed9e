//! Compiles the graph to a plan. Types and elements keep their numbers.

use std::sync::Arc;

use venetian_runtime::internal::plan::{
    self, AttributeDecl, ElementDecl, ElementIndex, Model, Plan, TypeDecl, TypeIndex,
};

use venetian_runtime::internal::rules::{self, Provision, Rulebook};

use crate::graph::placement::Placement;
use crate::graph::rules::Anchor;
use crate::graph::{
    AttributeId, Builtin, Content, Datatype, Element, Graph, Particle, Term, Type, TypeId,
    TypeKind, ValueConstraint, Variety,
};

pub fn plan(graph: &Graph) -> Plan {
    let types = graph.types.iter().map(|ty| type_decl(graph, ty));
    let attributes = graph.global_attributes.values();
    let attributes = attributes.map(|id| attribute_decl(graph, *id, false, &graph[*id].constraint));
    let mut plan = Plan::new(
        types.collect(),
        graph.elements.iter().map(element_decl).collect(),
        attributes.collect(),
    );
    plan.set_rules(rulebook(graph));
    plan.assertions = graph.assertions.len();
    plan
}

fn type_decl(graph: &Graph, ty: &Type) -> TypeDecl {
    let mut decl = TypeDecl::new(ty.name.clone(), TypeIndex(ty.base.0), plan::Content::Empty);
    decl.derivation = ty.derivation;
    match &ty.kind {
        TypeKind::Simple(simple) => {
            decl.content = plan::Content::Simple(Arc::clone(&simple.datatype));
            if let Variety::Union(members) = &simple.variety {
                decl.members = members.iter().map(|member| TypeIndex(member.0)).collect();
            }
        }
        TypeKind::Complex(complex) => {
            decl.is_abstract = complex.is_abstract;
            decl.block = complex.block;
            let uses = complex.attributes.iter();
            decl.attributes = uses
                .map(|u| attribute_decl(graph, u.attribute, u.required, &u.constraint))
                .collect();
            decl.attribute_wildcard = complex.attribute_wildcard.clone();
            decl.content = match &complex.content {
                Content::Empty => plan::Content::Empty,
                Content::Simple(text) => plan::Content::Simple(datatype(graph, *text)),
                Content::Elements {
                    particle: root,
                    mixed,
                } => plan::Content::Elements(Model::new(particle(root), *mixed)),
            };
        }
    }
    decl
}

fn datatype(graph: &Graph, id: TypeId) -> Arc<Datatype> {
    let datatype = graph.datatype(id).cloned();
    datatype.unwrap_or_else(|| Datatype::builtin(Builtin::AnySimpleType))
}

fn attribute_decl(
    graph: &Graph,
    id: AttributeId,
    required: bool,
    constraint: &Option<ValueConstraint>,
) -> AttributeDecl {
    let attribute = &graph[id];
    AttributeDecl::new(
        attribute.name.clone(),
        datatype(graph, attribute.ty),
        required,
        constraint.clone(),
    )
}

fn particle(source: &Particle) -> plan::Particle {
    let term = match &source.term {
        Term::Element(element) => plan::Term::Element(ElementIndex(element.0)),
        Term::Wildcard(wildcard) => plan::Term::Wildcard(Box::new(wildcard.clone())),
        Term::Group(group) => plan::Term::Group(
            group.compositor,
            group.particles.iter().map(particle).collect(),
        ),
    };
    plan::Particle {
        occurs: source.occurs,
        term,
    }
}

fn element_decl(element: &Element) -> ElementDecl {
    let mut decl = ElementDecl::new(element.name.clone(), TypeIndex(element.ty.0));
    decl.is_global = element.is_global;
    decl.is_abstract = element.is_abstract;
    decl.nillable = element.nillable;
    decl.constraint = element.constraint.clone();
    decl.block = element.block;
    decl.substitutes = element
        .substitutes
        .iter()
        .map(|member| ElementIndex(member.0))
        .collect();
    decl.identities = element.identities.clone();
    decl
}

/// The rules of the plan whose types are the graph's.
fn rulebook(graph: &Graph) -> Rulebook {
    let mut rulebook = Rulebook::default();
    for (anchor, placement) in Placement::all(graph) {
        let anchor = match anchor {
            Anchor::Type(ty) => rules::Anchor::Type(TypeIndex(ty.0)),
            Anchor::Root(root) => rules::Anchor::Root(ElementIndex(root.0)),
        };
        let records = placement.records.into_iter();
        let provisions = (placement.rules.into_iter().map(Provision::Rule))
            .chain(records.map(|(context, key)| Provision::Record { context, key }))
            .chain(placement.profiles.into_iter().map(Provision::Profile))
            .chain(placement.gaps.into_iter().map(Provision::Gap));
        provisions.for_each(|provision| rulebook.add(anchor, provision));
    }
    rulebook
}

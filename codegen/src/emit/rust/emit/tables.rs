//! The schema as static tables, which the runtime links into the plan.

use std::collections::BTreeSet;

use proc_macro2::TokenStream;
use quote::quote;
use venetian_runtime::internal::XML_NAMESPACE;

use super::Emitter;
use super::table_parts::{block, constraint, facets, identities, plain_facets, wildcard};
use crate::emit::rust::identifier::ident;
use crate::emit::rust::selection::{children, named_types};
use crate::graph::{
    AttributeId, Builtin, ComplexType, Content, Derivation, ElementId, SimpleType, TypeId,
    TypeKind, ValueConstraint, Variety,
};

impl Emitter<'_> {
    /// The module whose `SCHEMA` validates this module's documents.
    pub(super) fn schema_module(&self, module: usize) -> usize {
        if self.model.layout.is_message_set {
            module
        } else {
            0
        }
    }

    fn schema_namespace(&self) -> &str {
        let module = &self.model.layout.modules[self.schema_module(self.module)];
        module.namespace.as_deref().unwrap_or_default()
    }

    /// The namespace that the current module's tables need not state. Other bindings may link
    /// them into a schema of another namespace, unless they are those of a message.
    fn implied_namespace(&self) -> Option<&str> {
        self.model
            .layout
            .is_message_set
            .then(|| self.schema_namespace())
    }

    fn visibility(&self) -> TokenStream {
        if self.model.layout.is_message_set {
            quote!(pub(crate))
        } else {
            quote!(#[doc(hidden)] pub)
        }
    }

    /// `.namespace(…)`, unless that is the one that applies anyway.
    fn namespace(&self, uri: &str, implied: Option<&str>) -> TokenStream {
        let layout = &self.model.layout;
        let module = layout.place_of(uri).module;
        if Some(uri) == implied {
            quote!()
        } else if layout.modules[module].namespace.as_deref() == Some(uri) && !uri.is_empty() {
            let constant = self.path(module, &ident("NAMESPACE"));
            quote!(.namespace(#constant))
        } else {
            quote!(.namespace(#uri))
        }
    }

    pub(super) fn global(&self, id: ElementId) -> TokenStream {
        let path = self
            .element_tables
            .get(&id)
            .map(|(place, name)| self.path(place.module, name));
        quote!(&#path)
    }

    /// The current module's namespace, and its schema if it has one.
    pub(super) fn schema_table(&self) -> TokenStream {
        let layout = &self.model.layout;
        let uri = layout.modules[self.module].namespace.as_deref();
        let constant = uri
            .map(|uri| quote!(#[doc = " The target namespace."] pub const NAMESPACE: &str = #uri;));
        let has_schema = if layout.is_message_set {
            uri.is_some()
        } else {
            self.module == 0
        };
        if !has_schema {
            return quote!(#constant);
        }
        let (graph, selection) = (self.graph, &self.model.selection);
        let own = self.schema_namespace();
        let is_in = |uri: &str| !layout.is_message_set || uri == own || uri == XML_NAMESPACE;
        // The maps are sorted by namespace, so a message's own components lie together.
        let start = crate::Name::new(if layout.is_message_set { own } else { "" }, "");
        let elements = graph
            .global_elements
            .range(start.clone()..)
            .take_while(|(name, _)| is_in(name.namespace()));
        let elements: Vec<ElementId> = elements
            .map(|(_, id)| *id)
            .filter(|id| selection.elements.contains(id))
            .collect();
        let types = graph
            .global_types
            .range(start..)
            .take_while(|(name, _)| is_in(name.namespace()));
        let types: Vec<TypeId> = types
            .map(|(_, id)| *id)
            .filter(|id| selection.types.contains(id))
            .collect();
        let attributes = graph
            .global_attributes
            .iter()
            .filter(|(name, id)| is_in(name.namespace()) && selection.attributes.contains(id));
        let attributes = list(
            "attributes",
            attributes.map(|(_, id)| self.attribute(*id, false, &graph[*id].constraint)),
        );
        let types = list(
            "types",
            self.unreached(&elements, &types)
                .into_iter()
                .map(|id| self.table(id)),
        );
        let prefixes = list("prefixes", self.prefixes().into_iter());
        let elements = elements.iter().map(|id| self.global(*id));
        let namespace = if uri.is_some() {
            quote!(NAMESPACE)
        } else {
            quote!("")
        };
        let rules = self.rules(is_in);
        let with_rules = rules.is_some().then(|| quote!(.rules(RULES)));
        let count = proc_macro2::Literal::usize_unsuffixed(graph.assertions.len());
        let assertions =
            (!graph.assertions.is_empty()).then(|| quote!(.unchecked_assertions(#count)));
        quote! {
            #constant
            pub(crate) static SCHEMA: rt::Schema = rt::schema(#namespace, &[#(#elements),*]) #types #attributes #prefixes #with_rules #assertions;
            #rules
        }
    }

    /// The types that linking would not find from the elements, though `xsi:type` can name them.
    fn unreached(&self, elements: &[ElementId], types: &[TypeId]) -> Vec<TypeId> {
        let mut reached = BTreeSet::new();
        let mut pending: Vec<TypeId> = elements.iter().map(|id| self.graph[*id].ty).collect();
        while let Some(id) = pending.pop() {
            if reached.insert(id) {
                pending.extend(named_types(self.graph, id));
                pending.extend(children(self.graph, id).map(|child| self.graph[child].ty));
            }
        }
        types
            .iter()
            .copied()
            .filter(|id| !reached.contains(id))
            .collect()
    }

    fn prefixes(&self) -> Vec<TokenStream> {
        let modules = self
            .model
            .layout
            .modules
            .iter()
            .filter(|_| !self.model.layout.is_message_set);
        let prefixes = modules.enumerate().filter_map(|(index, module)| {
            let uri = module.namespace.as_ref().filter(|uri| !uri.is_empty())?;
            let own = self
                .graph
                .namespaces
                .get(uri)
                .and_then(|namespace| namespace.prefix.as_deref());
            let (prefix, constant) = (
                own.unwrap_or(&module.name),
                self.path(index, &ident("NAMESPACE")),
            );
            Some(quote!((#prefix, #constant)))
        });
        prefixes.collect()
    }

    pub(super) fn element_table(&self, id: ElementId) -> TokenStream {
        let name = self.element_tables.get(&id).map(|(_, name)| name);
        let element = self.element(id, self.implied_namespace());
        let visibility = self.visibility();
        quote!(#visibility static #name: rt::Particle = #element;)
    }

    pub(super) fn element(&self, id: ElementId, implied: Option<&str>) -> TokenStream {
        let element = &self.graph[id];
        let (local, table) = (element.name.local(), self.table(element.ty));
        let settings = self.element_settings(id, implied);
        quote!(rt::element(#local, #table) #settings)
    }

    /// What an element's table says beyond its name and type.
    pub(super) fn element_settings(&self, id: ElementId, implied: Option<&str>) -> TokenStream {
        let element = &self.graph[id];
        let namespace = self.namespace(element.name.namespace(), implied);
        let is_abstract = element.is_abstract.then(|| quote!(.is_abstract()));
        let nillable = element.nillable.then(|| quote!(.nillable()));
        let (block, constraint) = (block(element.block), constraint(&element.constraint));
        let substitutes = list(
            "substitutes",
            element
                .substitutes
                .iter()
                .map(|member| self.global(*member)),
        );
        let identities = list("identities", identities(&element.identities).into_iter());
        quote!(#namespace #is_abstract #nillable #block #constraint #substitutes #identities)
    }

    pub(super) fn type_table(&self, id: TypeId) -> TokenStream {
        let (ty, home) = (&self.graph[id], self.model.layout.home(id));
        let name = self.type_tables.get(&id).map(|(_, name)| name);
        let local = ty.name.as_ref().map_or("", crate::Name::local);
        // A dictionary type takes the namespace of whichever message uses it.
        let implied = if home.place.part.is_some() {
            Some(home.namespace.as_str())
        } else {
            self.implied_namespace()
        };
        let namespace = self.namespace(&home.namespace, implied);
        let table = match &ty.kind {
            TypeKind::Simple(simple) => {
                let simple = self.simple_table(id, local, simple);
                quote!(#simple #namespace)
            }
            TypeKind::Complex(complex) => {
                let plain = self.plain_model(local, complex, &home.namespace);
                let parts = self.complex_table(id, complex, &home.namespace, plain.is_none());
                let start = plain.unwrap_or_else(|| quote!(rt::complex(#local)));
                quote!(#start #namespace #parts)
            }
        };
        let visibility = self.visibility();
        quote!(#visibility static #name: rt::Type = #table;)
    }

    fn simple_table(&self, id: TypeId, local: &str, simple: &SimpleType) -> TokenStream {
        let base = self.graph[id].base;
        match (&simple.variety, base == TypeId::of(Builtin::AnySimpleType)) {
            (Variety::List(item), true) => {
                let item = self.table(*item);
                quote!(rt::list(#local, #item))
            }
            (Variety::Union(members), true) => {
                let members = members.iter().map(|member| self.table(*member));
                quote!(rt::union(#local, &[#(#members),*]))
            }
            _ => {
                if let Some((builtin, facets)) = base.builtin().zip(plain_facets(&simple.facets)) {
                    let builtin = ident(&format!("{builtin:?}"));
                    return quote!(rt::narrowing(#local, rt::Builtin::#builtin, #facets));
                }
                let (base, facets) = (self.table(base), facets(&simple.facets));
                quote!(rt::restriction(#local, #base, &[#(#facets),*]))
            }
        }
    }

    fn complex_table(
        &self,
        id: TypeId,
        complex: &ComplexType,
        namespace: &str,
        with_model: bool,
    ) -> TokenStream {
        let base = self.table(self.graph[id].base);
        let is_like_base = self.is_like_base(id, complex);
        let base = match self.graph[id].derivation {
            Derivation::Extension if is_like_base => quote!(.like(#base)),
            Derivation::Extension => quote!(.extends(#base)),
            Derivation::Restriction if self.graph[id].base == TypeId::ANY => quote!(),
            Derivation::Restriction => quote!(.restricts(#base)),
        };
        let (is_abstract, block) = (
            complex.is_abstract.then(|| quote!(.is_abstract())),
            block(complex.block),
        );
        let content = match &complex.content {
            Content::Empty => quote!(),
            Content::Simple(_) if is_like_base => quote!(),
            Content::Simple(text) => {
                let text = self.table(*text);
                quote!(.text(#text))
            }
            Content::Elements { particle, mixed } => {
                let (mixed, model) = (
                    mixed.then(|| quote!(.mixed())),
                    with_model.then(|| self.content_model(particle, namespace)),
                );
                quote!(#mixed #model)
            }
        };
        let uses = complex
            .attributes
            .iter()
            .filter(|_| !is_like_base)
            .map(|used| self.attribute(used.attribute, used.required, &used.constraint));
        let attributes = list("attributes", uses);
        let any = complex
            .attribute_wildcard
            .as_ref()
            .map(|any| self.wildcard(any, namespace))
            .into_iter();
        quote!(#base #is_abstract #block #content #attributes #(.any_attribute(#any))*)
    }

    /// Whether a type extends one with simple content, and has just its attributes.
    fn is_like_base(&self, id: TypeId, complex: &ComplexType) -> bool {
        let ty = &self.graph[id];
        self.graph[ty.base].complex().is_some_and(|base| {
            let [own, inherited] =
                [complex, base].map(|it| it.attributes.iter().map(|used| used.attribute));
            ty.derivation == Derivation::Extension
                && matches!(complex.content, Content::Simple(_))
                && own.eq(inherited)
        })
    }

    pub(super) fn wildcard(&self, any: &crate::graph::Wildcard, namespace: &str) -> TokenStream {
        wildcard(any, self.model.layout.is_message_set.then_some(namespace))
    }

    fn attribute(
        &self,
        id: AttributeId,
        required: bool,
        value: &Option<ValueConstraint>,
    ) -> TokenStream {
        let attribute = &self.graph[id];
        let (local, table) = (attribute.name.local(), self.table(attribute.ty));
        let namespace = self.namespace(attribute.name.namespace(), Some(""));
        let (required, constraint) = (required.then(|| quote!(.required())), constraint(value));
        quote!(rt::attribute(#local, #table) #namespace #required #constraint)
    }
}

/// `.method(&[items])`, or nothing if there are none.
fn list(method: &str, items: impl Iterator<Item = TokenStream>) -> TokenStream {
    let (method, items): (_, Vec<_>) = (ident(method), items.collect());
    if items.is_empty() {
        quote!()
    } else {
        quote!(.#method(&[#(#items),*]))
    }
}

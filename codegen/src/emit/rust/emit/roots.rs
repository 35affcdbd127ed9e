//! What makes a type a document, and the enum of all documents.

use proc_macro2::TokenStream;
use quote::quote;

use super::{Emitter, doc};
use crate::emit::rust::identifier::ident;
use crate::emit::rust::model::{Item, Ty};
use crate::emit::rust::naming::any_root_name;
use crate::graph::ElementId;
use crate::read::iso20022::envelope::ROOTS;

impl Emitter<'_> {
    pub(super) fn root(&self, item: &Item, element: ElementId) -> TokenStream {
        let name = ident(&item.label.rust);
        let schema = self.path(self.schema_module(item.place.module), &ident("SCHEMA"));
        let element = self.element_tables.get(&element).map(|(_, name)| name);
        quote!(rt::root!(#name, #schema, #element);)
    }

    pub(super) fn any_root(&self) -> TokenStream {
        let model = self.model;
        let (mut declarations, mut cases) = (Vec::new(), Vec::new());
        for root in &model.names.roots {
            let (id, element, name) = (root.item, root.element, ident(&root.grant.name));
            let module = &model.layout.modules[model[id].place.module];
            let feature = (self.has_features && model.layout.is_message_set)
                .then_some(&module.name)
                .into_iter();
            let cfg = quote!(#(#[cfg(feature = #feature)])*);
            let doc = doc::attributes([doc::code(&self.graph[element].name.to_string())]);
            let ty = self.ty(&Ty::Item(id));
            declarations.push(quote!(#doc #cfg #name(Box<#ty>)));
            cases.push(quote!(#cfg #name(#ty)));
        }
        let (name, derive, serde) = (
            ident(any_root_name(&model.layout)),
            self.derive(&[]),
            self.serde_derive(),
        );
        let undeclared = (!model.layout.is_message_set).then(|| {
            declarations.push(quote! {
                #[doc = " A root that the schema does not declare, valid by its `xsi:type`."]
                Undeclared(Box<rt::AnyElement>)
            });
            quote!(or Undeclared in SCHEMA)
        });
        // In an envelope, a message that is not generated must be an error, not wrapping.
        let mut roots = self.graph.global_elements.keys();
        let is_iso = model.layout.is_message_set || roots.any(|it| ROOTS.contains(&it.local()));
        let reserved = is_iso.then_some(ROOTS).map(|names| quote!([#(#names),*]));
        let mut lines =
            vec!["A document with any of the roots, told apart by name and namespace.".into()];
        // rustc's error points here, and does not say what to do.
        if let Some(limit) = model.recursion_limit {
            lines.extend([
                String::new(),
                "These types nest deeply. If rustc reports an overflow or its recursion limit, put"
                    .into(),
                format!(
                    "`#![recursion_limit = \"{limit}\"]` at the root of each crate that uses them."
                ),
            ]);
        }
        let doc = doc::attributes(lines);
        quote! {
            #doc
            #derive #serde
            #[non_exhaustive]
            pub enum #name { #(#declarations,)* }
            rt::any_root!(#name #reserved #undeclared, #(#cases),*);
        }
    }
}

//! Newtypes and enumerations.

use proc_macro2::TokenStream;
use quote::quote;

use super::{Emitter, doc};
use crate::emit::rust::identifier::ident;
use crate::emit::rust::model::{Item, Label, Ty};
use crate::graph::FacetKind;

impl Emitter<'_> {
    pub(super) fn text(&self, item: &Item) -> TokenStream {
        let (doc, name, table) = (
            self.doc_with_facets(item),
            ident(&item.label.rust),
            self.own_table(item),
        );
        let derive = self.derive(&["PartialOrd", "Ord", "Hash"]);
        let serde = self.serde_item(quote!(rt::serde_text!(#name);));
        quote! {
            #doc #derive
            pub struct #name(rt::Text);
            rt::text!(#name, #table);
            #serde
        }
    }

    pub(super) fn value(&self, item: &Item, inner: &Ty) -> TokenStream {
        let (doc, name, table) = (
            self.doc_with_facets(item),
            ident(&item.label.rust),
            self.own_table(item),
        );
        let derive = match inner {
            Ty::Std(_) if *inner != Ty::STRING => {
                self.derive(&["Copy", "PartialOrd", "Ord", "Hash"])
            }
            Ty::Runtime("Decimal" | "Integer") => self.derive(&["PartialOrd", "Ord", "Hash"]),
            _ => self.derive(&["Hash"]),
        };
        let inner = self.ty(inner);
        let serde = self.serde_item(quote!(rt::serde_value!(#name, #inner);));
        quote! {
            #doc #derive
            pub struct #name(#inner);
            rt::value!(#name, #inner, #table);
            #serde
        }
    }

    /// A newtype's documentation, with the facets of its own restriction step.
    fn doc_with_facets(&self, item: &Item) -> TokenStream {
        let simple = item.origin.and_then(|id| self.graph[id].simple());
        let facets = simple
            .iter()
            .flat_map(|simple| &simple.facets)
            .filter(|facet| facet.kind != FacetKind::Enumeration);
        let facets = facets
            .map(|facet| format!("- {}: {}", facet.kind.name(), doc::code(&facet.value.text)));
        let (own, facets) = (doc::of(&item.label), doc::attributes(facets));
        quote!(#own #facets)
    }

    pub(super) fn codes(
        &self,
        item: &Item,
        codes: &[Label],
        unlisted: Option<&Label>,
    ) -> TokenStream {
        let (doc, name, table) = (
            doc::of(&item.label),
            ident(&item.label.rust),
            self.own_table(item),
        );
        let variants: Vec<_> = codes.iter().map(|code| ident(&code.rust)).collect();
        let (docs, texts) = (
            codes.iter().map(doc::of_member),
            codes.iter().map(|code| &code.xml),
        );
        let derive = match unlisted {
            None => self.derive(&["Copy", "PartialOrd", "Ord", "Hash"]),
            Some(_) => self.derive(&["PartialOrd", "Ord", "Hash"]),
        };
        let unlisted_doc = unlisted.map(doc::of).into_iter();
        let unlisted: Vec<_> = unlisted.iter().map(|label| ident(&label.rust)).collect();
        let serde = self.serde_item(quote!(rt::serde_text!(#name);));
        quote! {
            #doc #derive
            #[non_exhaustive]
            pub enum #name {
                #(#docs #variants,)*
                #(#unlisted_doc #unlisted(String),)*
            }
            rt::codes!(#name, #table, #(unlisted = #unlisted,)* { #(#variants = #texts),* });
            #serde
        }
    }
}

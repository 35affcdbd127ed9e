//! Enums of alternatives, and the macro calls that give them readers and writers.

use proc_macro2::TokenStream;
use quote::quote;

use super::{Emitter, doc, number};
use crate::emit::rust::identifier::ident;
use crate::emit::rust::model::{Case, EnumForm, Item, Variant};

/// The most variants of a choice that are read in one frame of the stack.
const NARROW: usize = 6;

impl Emitter<'_> {
    pub(super) fn enumeration(
        &self,
        item: &Item,
        form: EnumForm,
        variants: &[Variant],
    ) -> TokenStream {
        let (doc, name, serde) = (
            doc::of(&item.label),
            ident(&item.label.rust),
            self.serde_derive(),
        );
        let derive = self.derive(if form == EnumForm::Union {
            &["Hash"]
        } else {
            &[]
        });
        let declarations = variants.iter().map(|variant| {
            let (doc, name) = (doc::of_member(&variant.label), ident(&variant.label.rust));
            let ty = variant.ty.iter().map(|ty| self.ty(ty));
            quote!(#doc #name #((#ty))*)
        });
        let (binding, builder) = (
            self.bind_enum(item, form, variants),
            self.enum_builder(item, form, variants),
        );
        quote! {
            #doc #derive #serde
            #[non_exhaustive]
            pub enum #name { #(#declarations,)* }
            #binding
            #builder
        }
    }

    fn bind_enum(&self, item: &Item, form: EnumForm, variants: &[Variant]) -> TokenStream {
        let (name, table) = (ident(&item.label.rust), self.own_table(item));
        let numbered = variants.iter().filter_map(numbered);
        let numbered = quote!({ #(#numbered),* });
        match form {
            EnumForm::Union => quote!(rt::members!(#name, #table, #numbered);),
            EnumForm::Element => {
                let empty = special(variants, Case::Nothing, "empty");
                let width = ident(if variants.len() > NARROW {
                    "wide"
                } else {
                    "narrow"
                });
                quote!(rt::choice!(#name, #table, #width, #empty #numbered);)
            }
            EnumForm::Group(slots) => {
                let (slots, text) = (number(slots), special(variants, Case::Text, "text"));
                quote!(rt::alternatives!(#name, slots = #slots, #text #numbered);)
            }
            EnumForm::Substitution => quote!(rt::substitutes!(#name, #numbered);),
            EnumForm::Derived => self.bind_derived(item, variants),
        }
    }
}

/// A variant with its slots, or with its number in a union or substitution group.
fn numbered(variant: &Variant) -> Option<TokenStream> {
    let (first, last) = match variant.case {
        Case::Slots { first, count } => (
            number(first),
            (count > 1).then(|| number(first + count - 1)),
        ),
        Case::Member(member) => (number(member), None),
        Case::Type(_) | Case::Text | Case::Nothing => return None,
    };
    let (name, last) = (ident(&variant.label.rust), last.into_iter());
    Some(quote!(#name = #first #(..= #last)*))
}

/// The argument `key = Variant,` if there is a variant for this case.
pub(super) fn special(variants: &[Variant], case: Case, key: &str) -> Option<TokenStream> {
    let variant = variants.iter().find(|variant| variant.case == case)?;
    let (key, name) = (ident(key), ident(&variant.label.rust));
    Some(quote!(#key = #name,))
}

//! Further names for items and codes.

use proc_macro2::TokenStream;
use quote::quote;

use super::{Emitter, doc};
use crate::emit::rust::identifier::ident;
use crate::emit::rust::model::ItemId;
use crate::emit::rust::prelude::Prelude;

impl Emitter<'_> {
    /// Constants that spell out an item's codes. They work in patterns, as variants do.
    pub(super) fn code_aliases(&self, id: ItemId) -> TokenStream {
        let (item, aliases) = (&self.model[id], &self.model.names.items[id.0].aliases);
        if aliases.is_empty() {
            return quote!();
        }
        let (name, labels) = (ident(&item.label.rust), item.kind.labels());
        let constants = aliases.iter().map(|alias| {
            let (name, code) = (ident(&alias.grant.name), labels[alias.label]);
            let (doc, variant) = (doc::attributes([&code.remark]), ident(&code.rust));
            quote!(#doc pub const #name: Self = Self::#variant;)
        });
        quote! {
            #[allow(non_upper_case_globals)]
            impl #name { #(#constants)* }
        }
    }

    pub(super) fn prelude(&self, prelude: &Prelude) -> TokenStream {
        let exports = prelude.names.iter().map(|(name, id)| {
            let item = &self.model[*id];
            let path = self.path(item.place.module, &ident(&item.label.rust));
            let alias = (*name != item.label.rust).then(|| ident(name)).into_iter();
            quote!(pub use super::#path #(as #alias)*;)
        });
        quote! {
            #[doc = " The message's types under names without versions, which its other versions share."]
            #[allow(unused_imports)]
            pub mod prelude {
                pub use super::NAMESPACE;
                #(#exports)*
            }
        }
    }
}

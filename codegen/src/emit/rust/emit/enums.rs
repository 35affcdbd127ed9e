//! Enums of alternatives, and how they are read and written.

use proc_macro2::TokenStream;
use quote::quote;

use super::structs::slot;
use super::{Emitter, doc, number};
use crate::emit::rust::identifier::ident;
use crate::emit::rust::model::{Case, EnumForm, Item, Variant};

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
        let binding = match form {
            EnumForm::Union => self.bind_union(item, variants),
            _ => {
                let methods = self.bind_alternatives(item, form, variants);
                quote!(impl rt::Bind for #name { #methods })
            }
        };
        quote! {
            #doc #derive #serde
            #[non_exhaustive]
            pub enum #name { #(#declarations,)* }
            #binding
        }
    }

    fn bind_union(&self, item: &Item, variants: &[Variant]) -> TokenStream {
        let (name, table) = (ident(&item.label.rust), self.own_static(item));
        let names: Vec<_> = variants
            .iter()
            .map(|variant| ident(&variant.label.rust))
            .collect();
        let numbers = (0..variants.len()).map(number);
        quote! {
            impl rt::Simple for #name {
                fn parse(value: &rt::Lexical) -> Option<Self> {
                    match value.member()? {
                        #((#numbers, value) => rt::Simple::parse(&value).map(Self::#names),)*
                        _ => None,
                    }
                }
                fn format(&self, output: &mut rt::Output) {
                    match self {
                        #(Self::#names(value) => rt::Simple::format(value, output),)*
                    }
                }
            }
            rt::simple!(#name, #table);
        }
    }

    fn bind_alternatives(&self, item: &Item, form: EnumForm, variants: &[Variant]) -> TokenStream {
        let is_relative = form != EnumForm::Element;
        let has_empty = variants
            .iter()
            .find(|variant| variant.case == Case::Nothing)
            .map(|variant| ident(&variant.label.rust));
        let otherwise = has_empty.map_or(
            quote!(Err(r.unexpected())),
            |empty| quote!(Ok(Self::#empty)),
        );
        let reads = variants
            .iter()
            .enumerate()
            .map(|(index, variant)| read_arm(variant, index, is_relative));
        let reads = quote!({ #(#reads)* _ => #otherwise, });
        let writes = variants
            .iter()
            .map(|variant| write_arm(variant, is_relative));
        let writes = quote!(match self { #(#writes,)* });
        let (head, read, write) = match form {
            EnumForm::Element => {
                let table = self.own_table(item);
                let read = quote! {
                    r.begin_choice(slot, #table)?;
                    let choice = match r.choose(0)? #reads;
                    r.finish_choice(choice?)
                };
                (
                    self.table_method(item),
                    read,
                    quote!(w.begin_choice(slot, #table); #writes w.finish_choice();),
                )
            }
            EnumForm::Group(slots) => {
                let slots = number(slots);
                (
                    quote!(const SLOTS: u32 = #slots;),
                    quote!(match r.choose(slot)? #reads),
                    writes,
                )
            }
            EnumForm::Derived => {
                let tables = variants.iter().filter_map(|variant| match variant.case {
                    Case::Type(id) => Some(self.table(id)),
                    _ => None,
                });
                (
                    self.table_method(item),
                    quote!(match r.derived(slot, &[#(#tables),*])? #reads),
                    writes,
                )
            }
            EnumForm::Substitution | EnumForm::Union => {
                (quote!(), quote!(match r.member(slot)? #reads), writes)
            }
        };
        quote! {
            #head
            fn read(r: &mut rt::Reader, slot: u32) -> rt::Outcome<Self> { #read }
            fn write(&self, w: &mut rt::Writer, slot: u32) { #write }
        }
    }
}

fn read_arm(variant: &Variant, index: usize, is_relative: bool) -> TokenStream {
    let name = ident(&variant.label.rust);
    let (pattern, slot) = match variant.case {
        Case::Slots { first, count } => {
            let (low, high) = (number(first), number(first + count - 1));
            (
                if count == 1 {
                    quote!(#low)
                } else {
                    quote!(#low..=#high)
                },
                slot(first, is_relative),
            )
        }
        Case::Member(member) => {
            let member = number(member);
            (quote!(#member), quote!(slot))
        }
        Case::Type(_) => {
            let index = number(index);
            (quote!(#index), quote!(slot))
        }
        Case::Text => return quote!(rt::TEXT => r.text().map(Self::#name),),
        Case::Nothing => return quote!(),
    };
    quote!(#pattern => r.variant(#slot, Self::#name),)
}

fn write_arm(variant: &Variant, is_relative: bool) -> TokenStream {
    let name = ident(&variant.label.rust);
    let write = match variant.case {
        Case::Slots { first, .. } => {
            let slot = slot(first, is_relative);
            quote!(w.write(#slot, value))
        }
        Case::Member(member) => {
            let member = number(member);
            quote!(w.member(slot, #member, value))
        }
        Case::Type(_) => quote!(w.write(slot, value)),
        Case::Text => quote!(w.text(value)),
        Case::Nothing => return quote!(Self::#name => {}),
    };
    quote!(Self::#name(value) => #write)
}

//! Structs, and the macro calls that give them constructors, readers and writers.

use proc_macro2::TokenStream;
use quote::quote;

use super::{Emitter, doc, number};
use crate::emit::rust::identifier::ident;
use crate::emit::rust::model::{Field, Item, Source, StructForm, Ty, Wrapper};

/// All in which two structs of one shape differ.
pub(super) struct Heading {
    pub doc: TokenStream,
    pub name: TokenStream,
    pub builder: TokenStream,
    pub table: TokenStream,
}

fn is_optional(field: &Field) -> bool {
    matches!(field.ty, Ty::Wrapped(Wrapper::Option, _))
}

fn is_attribute(field: &&Field) -> bool {
    matches!(field.source, Source::Attribute(_) | Source::OtherAttributes)
}

/// The fields in the order of XML: wildcard attributes bring prefixes, then attributes, then content.
fn in_xml_order(fields: &[Field]) -> Vec<&Field> {
    let mut fields: Vec<&Field> = fields.iter().collect();
    fields.sort_by_key(|field| {
        (
            field.source != Source::OtherAttributes,
            !is_attribute(field),
        )
    });
    fields
}

/// A field with the method that reads and writes it.
fn access(field: &Field) -> TokenStream {
    let call = match field.source {
        Source::Attribute(index) if is_optional(field) => {
            let index = number(index);
            quote!(optional_attribute(#index))
        }
        Source::Attribute(index) => {
            let index = number(index);
            quote!(attribute(#index))
        }
        Source::OtherAttributes => quote!(other_attributes()),
        Source::Value => quote!(value()),
        Source::Text => quote!(text()),
        Source::Mixed => quote!(mixed()),
        Source::Slot(slot) => {
            let (method, slot) = (ident(child_method(&field.ty)), number(slot));
            quote!(#method(#slot))
        }
    };
    let name = ident(&field.label.rust);
    quote!(#name = #call)
}

fn child_method(ty: &Ty) -> &'static str {
    match ty {
        Ty::Wrapped(Wrapper::Option, inner) if matches!(**inner, Ty::Wrapped(Wrapper::Box, _)) => {
            "boxed"
        }
        Ty::Wrapped(Wrapper::Option, _) => "optional",
        Ty::Wrapped(Wrapper::Vec, _) => "many",
        _ => "one",
    }
}

fn accesses(fields: Vec<&Field>) -> TokenStream {
    let accesses = fields.into_iter().map(access);
    quote!({ #(#accesses),* })
}

impl Emitter<'_> {
    pub(super) fn structure(&self, item: &Item, form: StructForm, fields: &[Field]) -> TokenStream {
        let name = ident(&item.label.rust);
        let heading = Heading {
            doc: doc::of(&item.label),
            name: quote!(#name),
            builder: self.builder_name(item),
            table: self.own_table(item),
        };
        self.shaped(item, &heading)
            .unwrap_or_else(|| self.whole_structure(&heading, form, fields))
    }

    pub(super) fn whole_structure(
        &self,
        heading: &Heading,
        form: StructForm,
        fields: &[Field],
    ) -> TokenStream {
        let Heading { doc, name, .. } = heading;
        let derive = self.derive(if fields.iter().any(Field::is_required) {
            &[]
        } else {
            &["Default"]
        });
        let declarations = fields.iter().map(|field| self.field(field));
        let (xsi, serde, serialize) = if matches!(form, StructForm::Group(_)) {
            (quote!(), self.serde_derive(), quote!())
        } else {
            let default = self.serde_attribute(quote!(serde(default)));
            let names = fields.iter().map(|field| ident(&field.label.rust));
            (
                quote!(#[doc = " What the document says beyond these fields."] #default pub xsi: rt::Xsi,),
                self.serde_derive_of(quote!(rt::Deserialize)),
                self.serde_item(quote!(rt::serialize!(#name, [#(#names),*]);)),
            )
        };
        let binding = self.bind_structure(heading, form, fields);
        let builder = self.struct_builder(heading, form, fields);
        quote! {
            #doc #derive #serde
            #[non_exhaustive]
            pub struct #name { #(#declarations,)* #xsi }
            #binding
            #serialize
            #builder
        }
    }

    fn field(&self, field: &Field) -> TokenStream {
        let (doc, name, ty) = (
            doc::of_member(&field.label),
            ident(&field.label.rust),
            self.ty(&field.ty),
        );
        let starts_empty = !field.is_required() && !is_optional(field);
        let serde = starts_empty.then(|| self.serde_attribute(quote!(serde(default))));
        quote!(#doc #serde pub #name: #ty)
    }

    fn bind_structure(&self, heading: &Heading, form: StructForm, fields: &[Field]) -> TokenStream {
        let Heading { name, table, .. } = heading;
        let required = fields.iter().filter(|field| field.is_required());
        let parameters = required.map(|field| {
            let (name, ty) = (ident(&field.label.rust), self.ty(&field.ty));
            quote!(#name: #ty)
        });
        let (parameters, fields) = (quote!(#(#parameters),*), in_xml_order(fields));
        match form {
            StructForm::Element => {
                let fields = accesses(fields);
                quote!(rt::structure!(#name, #table, new(#parameters), #fields);)
            }
            StructForm::All => {
                let (attributes, members) = fields.into_iter().partition(is_attribute);
                let (attributes, members) = (accesses(attributes), accesses(members));
                quote!(rt::unordered!(#name, #table, new(#parameters), #attributes, #members);)
            }
            StructForm::Group(slots) => {
                let (slots, fields) = (number(slots), accesses(fields));
                quote!(rt::group!(#name, slots = #slots, new(#parameters), #fields);)
            }
            StructForm::Root => quote!(rt::content!(#name, #parameters);),
        }
    }
}

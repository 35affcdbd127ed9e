//! Structs, their constructors, and how they are read and written.

use proc_macro2::TokenStream;
use quote::quote;

use super::{Emitter, doc, number};
use crate::emit::rust::identifier::ident;
use crate::emit::rust::model::{Field, Item, Source, StructForm, Ty, Wrapper};

/// A slot of a type, or of a group whose first slot is in the variable `slot`.
pub(super) fn slot(offset: u32, is_relative: bool) -> TokenStream {
    let literal = number(offset);
    match (is_relative, offset) {
        (false, _) => quote!(#literal),
        (true, 0) => quote!(slot),
        (true, _) => quote!(slot + #literal),
    }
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

fn read_field(field: &Field, is_relative: bool) -> TokenStream {
    match field.source {
        Source::Attribute(index) => {
            let index = number(index);
            if is_optional(field) {
                quote!(r.optional_attribute(#index)?)
            } else {
                quote!(r.attribute(#index)?)
            }
        }
        Source::OtherAttributes => quote!(r.other_attributes()),
        Source::Value => quote!(r.value()?),
        Source::Text => quote!(r.text()?),
        Source::Mixed => quote!(r.mixed()?),
        Source::Slot(offset) => {
            let slot = slot(offset, is_relative);
            quote!(r.read(#slot)?)
        }
    }
}

fn write_field(field: &Field, is_relative: bool) -> TokenStream {
    let name = ident(&field.label.rust);
    match field.source {
        Source::Attribute(index) => {
            let index = number(index);
            if is_optional(field) {
                quote!(w.optional_attribute(#index, &self.#name))
            } else {
                quote!(w.attribute(#index, &self.#name))
            }
        }
        Source::OtherAttributes => quote!(w.other_attributes(&self.#name)),
        Source::Value => quote!(w.value(&self.#name)),
        Source::Text => quote!(w.text(&self.#name)),
        Source::Mixed => quote!(w.write(0, &self.#name)),
        Source::Slot(offset) => {
            let slot = slot(offset, is_relative);
            quote!(w.write(#slot, &self.#name))
        }
    }
}

impl Emitter<'_> {
    pub(super) fn structure(&self, item: &Item, form: StructForm, fields: &[Field]) -> TokenStream {
        let (doc, name, serde) = (
            doc::of(&item.label),
            ident(&item.label.rust),
            self.serde_derive(),
        );
        let derive = self.derive(if fields.iter().any(Field::is_required) {
            &[]
        } else {
            &["Default"]
        });
        let declarations = fields.iter().map(|field| self.field(field));
        let keeps_xsi = !matches!(form, StructForm::Group(_));
        let xsi = keeps_xsi.then(|| {
            let serde =
                self.serde_attribute(quote!(serde(default, skip_serializing_if = "rt::is_bare")));
            quote!(#[doc = " What the document says beyond these fields."] #serde pub xsi: rt::Xsi,)
        });
        let new = self.constructor(fields, keeps_xsi);
        let binding = match form {
            StructForm::Element => self.bind_element(item, fields),
            StructForm::All => self.bind_all(item, fields),
            StructForm::Group(slots) => bind_group(slots, fields),
            StructForm::Root => bind_root(fields),
        };
        let deref = fields
            .first()
            .filter(|_| form == StructForm::Root)
            .map(|content| {
                let (field, ty) = (ident(&content.label.rust), self.ty(&content.ty));
                quote!(rt::content!(#name, #field, #ty);)
            });
        quote! {
            #doc #derive #serde
            #[non_exhaustive]
            pub struct #name { #(#declarations,)* #xsi }
            impl #name { #new }
            impl rt::Bind for #name { #binding }
            #deref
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

    fn constructor(&self, fields: &[Field], keeps_xsi: bool) -> TokenStream {
        let required = fields.iter().filter(|field| field.is_required());
        let parameters = required.map(|field| {
            let (name, ty) = (ident(&field.label.rust), self.ty(&field.ty));
            quote!(#name: #ty)
        });
        let values = fields.iter().map(|field| {
            let name = ident(&field.label.rust);
            match field.ty {
                _ if field.is_required() => quote!(#name),
                Ty::Wrapped(Wrapper::Option, _) => quote!(#name: None),
                Ty::Wrapped(..) => quote!(#name: Vec::new()),
                _ => quote!(#name: String::new()),
            }
        });
        let xsi = keeps_xsi.then(|| quote!(xsi: rt::Xsi::default()));
        let body = if fields.iter().any(Field::is_required) {
            quote!(Self { #(#values,)* #xsi })
        } else {
            quote!(Self::default())
        };
        quote! {
            #[doc = " A value with these fields, and the others absent or empty."]
            #[inline]
            pub fn new(#(#parameters),*) -> Self { #body }
        }
    }

    pub(super) fn table_method(&self, item: &Item) -> TokenStream {
        let table = self.own_table(item);
        quote!(fn table() -> Option<&'static rt::Type> { Some(#table) })
    }

    fn bind_element(&self, item: &Item, fields: &[Field]) -> TokenStream {
        let (table, table_method) = (self.own_table(item), self.table_method(item));
        let fields = in_xml_order(fields);
        let names = fields.iter().map(|field| ident(&field.label.rust));
        let reads = fields.iter().map(|field| read_field(field, false));
        let writes = fields.iter().map(|field| write_field(field, false));
        quote! {
            #table_method
            fn read(r: &mut rt::Reader, slot: u32) -> rt::Outcome<Self> {
                r.begin(slot, #table)?;
                Ok(Self { #(#names: #reads,)* xsi: r.finish()? })
            }
            fn write(&self, w: &mut rt::Writer, slot: u32) {
                w.begin(slot, #table, &self.xsi);
                #(#writes;)*
                w.finish();
            }
        }
    }

    fn bind_all(&self, item: &Item, fields: &[Field]) -> TokenStream {
        let (table, table_method) = (self.own_table(item), self.table_method(item));
        let (attributes, members): (Vec<&Field>, Vec<&Field>) =
            in_xml_order(fields).into_iter().partition(is_attribute);
        let attribute_names = attributes.iter().map(|field| ident(&field.label.rust));
        let attribute_indexes = (0..attributes.len()).map(syn::Index::from);
        let attribute_reads = attributes.iter().map(|field| read_field(field, false));
        let attribute_reads =
            (!attributes.is_empty()).then(|| quote!(let attributes = (#(#attribute_reads,)*);));
        let attribute_writes = attributes.iter().map(|field| write_field(field, false));
        let (count, nones) = (number(members.len()), members.iter().map(|_| quote!(None)));
        let slots: Vec<_> = (0..members.len()).map(syn::Index::from).collect();
        let names = members.iter().map(|field| ident(&field.label.rust));
        let values = members.iter().zip(&slots).map(|(field, slot)| {
            if is_optional(field) {
                quote!(found.#slot)
            } else {
                quote!(r.required(found.#slot)?)
            }
        });
        let writes = members.iter().map(|field| write_field(field, false));
        quote! {
            #table_method
            fn read(r: &mut rt::Reader, slot: u32) -> rt::Outcome<Self> {
                r.begin(slot, #table)?;
                #attribute_reads
                let mut found = (#(#nones,)*);
                r.all(&mut |r, slot| {
                    match slot {
                        #(#slots => found.#slots = Some(r.read(slot)?),)*
                        _ => return Err(r.unexpected()),
                    }
                    Ok(())
                })?;
                Ok(Self { #(#attribute_names: attributes.#attribute_indexes,)* #(#names: #values,)* xsi: r.finish()? })
            }
            fn write(&self, w: &mut rt::Writer, slot: u32) {
                w.begin(slot, #table, &self.xsi);
                #(#attribute_writes;)*
                for slot in w.all(&self.xsi, #count) {
                    match slot {
                        #(#slots => #writes,)*
                        _ => {}
                    }
                }
                w.finish();
            }
        }
    }
}

fn bind_group(slots: u32, fields: &[Field]) -> TokenStream {
    let slots = number(slots);
    let names = fields.iter().map(|field| ident(&field.label.rust));
    let reads = fields.iter().map(|field| read_field(field, true));
    let writes = fields.iter().map(|field| write_field(field, true));
    quote! {
        const SLOTS: u32 = #slots;
        fn read(r: &mut rt::Reader, slot: u32) -> rt::Outcome<Self> {
            Ok(Self { #(#names: #reads,)* })
        }
        fn write(&self, w: &mut rt::Writer, slot: u32) {
            #(#writes;)*
        }
    }
}

fn bind_root(fields: &[Field]) -> TokenStream {
    let content: Vec<_> = fields
        .iter()
        .map(|field| ident(&field.label.rust))
        .collect();
    quote! {
        fn read(r: &mut rt::Reader, slot: u32) -> rt::Outcome<Self> {
            r.begin_keeper();
            Ok(Self { #(#content: r.read(slot)?,)* xsi: r.finish_keeper() })
        }
        fn write(&self, w: &mut rt::Writer, slot: u32) {
            w.begin_keeper(&self.xsi);
            #(w.write(slot, &self.#content);)*
            w.finish_keeper();
        }
    }
}

//! The enum of the types that `xsi:type` can pick, and its accessors for what they all inherit.

use std::collections::BTreeMap;

use proc_macro2::TokenStream;
use quote::quote;

use super::{Emitter, doc, number};
use crate::emit::rust::identifier::{self, Scope, ident};
use crate::emit::rust::model::{Case, Field, Item, Kind, Model, Source, Ty, Variant, Wrapper};

/// Methods of traits that the enum has. An accessor of such a name would hide one.
const TRAIT_METHODS: [&str; 18] = [
    "borrow",
    "borrow_mut",
    "clone",
    "clone_from",
    "clone_into",
    "cmp",
    "deserialize",
    "eq",
    "fmt",
    "from",
    "hash",
    "into",
    "ne",
    "partial_cmp",
    "serialize",
    "to_owned",
    "try_from",
    "try_into",
];

/// How many values a field holds, from the narrowest to the widest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Count {
    One,
    Optional,
    Many,
}

/// How many values a field of this type holds, and the type of one.
pub(super) fn counted(ty: &Ty) -> (Count, &Ty) {
    match ty {
        Ty::Wrapped(Wrapper::Option, inner) => (Count::Optional, inner),
        Ty::Wrapped(Wrapper::Vec, inner) => (Count::Many, inner),
        _ => (Count::One, ty),
    }
}

pub(super) fn unboxed(ty: &Ty) -> &Ty {
    match ty {
        Ty::Wrapped(Wrapper::Box, inner) => inner,
        _ => ty,
    }
}

/// What makes a derived type's field the same as its base's. Rust names and slots may differ.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Role<'m> {
    /// An element or attribute.
    Named(&'m str),
    /// The text, the mixed content or the wildcard's attributes.
    Content(&'static str),
    /// A group, or a wildcard if there is no item.
    Unnamed(Option<usize>),
}

/// A struct's fields by their roles. The number tells apart those with the same role.
fn by_role(fields: &[Field]) -> Vec<((Role<'_>, usize), &Field)> {
    let mut counts = BTreeMap::<_, usize>::new();
    let each = fields.iter().map(|field| {
        let role = match (field.label.xml.as_deref(), field.source) {
            (Some(xml), _) => Role::Named(xml),
            (None, Source::Slot(_)) => Role::Unnamed(field.ty.item().map(|id| id.0)),
            (None, Source::OtherAttributes) => Role::Content("attributes"),
            (None, _) => Role::Content("text"),
        };
        let count = counts.entry(role.clone()).or_default();
        *count += 1;
        ((role, *count), field)
    });
    each.collect()
}

/// A method of the enum that reads a field of the base in any variant.
pub struct Accessor<'m> {
    pub name: String,
    pub field: &'m Field,
    count: Count,
    /// That field in each variant, if it has it.
    heirs: Vec<Option<&'m Field>>,
}

impl Accessor<'_> {
    /// The type that it returns a reference to, or to the contents of.
    pub fn ty(&self) -> Ty {
        let one = unboxed(counted(&self.field.ty).1).clone();
        match self.count {
            Count::One => one,
            Count::Optional => one.within(Wrapper::Option),
            Count::Many => one.within(Wrapper::Vec),
        }
    }
}

fn fields_of<'m>(model: &'m Model, variant: &Variant) -> Option<&'m [Field]> {
    match &model[variant.ty.as_ref()?.item()?].kind {
        Kind::Struct(_, fields) => Some(fields),
        _ => None,
    }
}

/// One for each field of the base, which is the first variant.
pub fn accessors<'m>(model: &'m Model, variants: &[Variant]) -> Vec<Accessor<'m>> {
    let structs: Option<Vec<_>> = variants.iter().map(|it| fields_of(model, it)).collect();
    let Some(structs @ [base, ..]) = structs.as_deref() else {
        return Vec::new();
    };
    let roles: Vec<BTreeMap<_, _>> = structs
        .iter()
        .map(|fields| by_role(fields).into_iter().collect())
        .collect();
    let mut scope = Scope::with(&TRAIT_METHODS);
    let accessors = by_role(base).into_iter().filter_map(|(role, field)| {
        let heirs: Vec<_> = roles.iter().map(|own| own.get(&role).copied()).collect();
        let count = common_count(field, &heirs)?;
        let name = scope.take(&field.label.rust, "field", identifier::Case::Snake);
        Some(Accessor {
            name,
            field,
            count,
            heirs,
        })
    });
    accessors.collect()
}

impl Emitter<'_> {
    pub(super) fn bind_derived(&self, item: &Item, variants: &[Variant]) -> TokenStream {
        let (name, table) = (ident(&item.label.rust), self.own_table(item));
        let cases = variants.iter().enumerate().filter_map(|(index, variant)| {
            let (Case::Type(id), Some(ty)) = (variant.case, &variant.ty) else {
                return None;
            };
            let (index, name) = (number(index), ident(&variant.label.rust));
            let (ty, table) = (self.ty(unboxed(ty)), self.table(id));
            Some(quote!(#index => #name(#ty, #table)))
        });
        let accessors = accessors(self.model, variants);
        let accessors = Vec::from_iter(accessors.iter().map(|it| self.accessor(it, variants)));
        // Clippy expects methods of some names to have other signatures, but the schema names them.
        let accessors = (!accessors.is_empty())
            .then(|| quote!(#[allow(clippy::style)] impl #name { #(#accessors)* }));
        quote! {
            #accessors
            rt::derived!(#name, #table, { #(#cases),* });
        }
    }

    fn accessor(&self, accessor: &Accessor, variants: &[Variant]) -> TokenStream {
        let Accessor {
            name,
            field,
            count,
            heirs,
        } = accessor;
        let (doc, name, count) = (doc::of(&field.label), ident(name), *count);
        let ty = self.ty(unboxed(counted(&field.ty).1));
        let ty = match count {
            Count::One => quote!(&#ty),
            Count::Optional => quote!(Option<&#ty>),
            Count::Many => quote!(&[#ty]),
        };
        let arms = variants.iter().zip(heirs).map(|(variant, heir)| {
            let variant = ident(&variant.label.rust);
            match (heir.map(|heir| widened(heir, count)), count) {
                (Some(value), _) => quote!(Self::#variant(it) => #value),
                (None, Count::Many) => quote!(Self::#variant(_) => &[]),
                (None, _) => quote!(Self::#variant(_) => None),
            }
        });
        quote!(#doc #[inline] pub fn #name(&self) -> #ty { match self { #(#arms,)* } })
    }
}

/// The count that fits a field in all variants, unless a restriction gives it another Rust type.
fn common_count(field: &Field, heirs: &[Option<&Field>]) -> Option<Count> {
    let (mut widest, ty) = counted(&field.ty);
    for heir in heirs {
        let (count, own) = match heir {
            Some(heir) => counted(&heir.ty),
            // A restriction can drop an element or attribute. A group or a wildcard that seems to
            // be gone may live on in other fields, and must not be shown as empty.
            None if field.label.xml.is_some() && widest > Count::One => (Count::Optional, ty),
            None => return None,
        };
        if unboxed(own) != unboxed(ty) {
            return None;
        }
        widest = widest.max(count);
    }
    Some(widest)
}

/// A reference to the field of `it`, as a value with this count.
fn widened(field: &Field, count: Count) -> TokenStream {
    let (name, (own, ty)) = (ident(&field.label.rust), counted(&field.ty));
    let is_boxed = unboxed(ty) != ty;
    let borrow = if is_boxed {
        quote!(as_deref)
    } else {
        quote!(as_ref)
    };
    match (own, count) {
        (Count::One, Count::One) | (Count::Many, _) => quote!(&it.#name),
        (Count::One, Count::Optional) => quote!(Some(&it.#name)),
        (Count::One, Count::Many) => quote!(::std::slice::from_ref(&it.#name)),
        (Count::Optional, Count::Many) => {
            quote!(it.#name.#borrow().map_or(&[], ::std::slice::from_ref))
        }
        (Count::Optional, _) => quote!(it.#name.#borrow()),
    }
}

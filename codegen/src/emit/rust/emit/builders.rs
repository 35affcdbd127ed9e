//! The macro calls that give structs and choices their builders.

use proc_macro2::{Ident, TokenStream};
use quote::quote;
use venetian_runtime::internal::datatype::Variety;

use super::derived::{Count, counted, unboxed};
use super::enums::special;
use super::structs::Heading;
use super::{Emitter, number, switched};
use crate::emit::rust::Switch;
use crate::emit::rust::identifier::{self, Scope, ident, snake};
use crate::emit::rust::model::{
    Case, Demands, EnumForm, Field, Item, Kind, Source, StructForm, Ty, Variant, Wrapper,
};
use crate::graph::{Literal, TypeId};

/// The method that ends a builder, and so cannot be a setter.
const BUILD: &str = "build";

/// The names that a struct's fields take on its builder, and each field's setter.
fn field_setters(fields: &[Field]) -> (Scope, Vec<Ident>) {
    let mut scope = Scope::with(&[BUILD]);
    for field in fields {
        scope.reserve(&field.label.rust);
    }
    let setters = fields.iter().map(|field| match field.label.rust.as_str() {
        BUILD => ident(&scope.take("build_", "", identifier::Case::Snake)),
        name => ident(name),
    });
    let setters = setters.collect();
    (scope, setters)
}

/// The variants that hold a value, each with its setter and its type.
fn variant_setters(variants: &[Variant]) -> Vec<(&Variant, String, &Ty)> {
    let mut scope = Scope::default();
    let setters = variants.iter().filter_map(|variant| {
        let wanted = match snake(&variant.label.rust) {
            name if name == BUILD => name + "_",
            name => name,
        };
        Some((
            variant,
            scope.take(&wanted, "", identifier::Case::Snake),
            variant.ty.as_ref()?,
        ))
    });
    setters.collect()
}

fn kind(count: Count) -> Ident {
    ident(match count {
        Count::One => "one",
        Count::Optional => "optional",
        Count::Many => "many",
    })
}

impl Emitter<'_> {
    /// A program need never write this name, so it gives way to any type of the schema.
    pub(super) fn builder_name(&self, item: &Item) -> TokenStream {
        let mut name = format!("{}Builder", item.label.rust);
        while self
            .item_names
            .contains(&(item.place.module, name.as_str()))
        {
            name.push('_');
        }
        let name = ident(&name);
        quote!(#name)
    }

    fn builder_item(&self, item: TokenStream) -> TokenStream {
        switched(self.builders, "builders", item)
    }

    pub(super) fn struct_builder(
        &self,
        heading: &Heading,
        form: StructForm,
        fields: &[Field],
    ) -> TokenStream {
        if self.builders == Switch::Off {
            return quote!();
        }
        let Heading { name, builder, .. } = heading;
        let (mut scope, setters) = field_setters(fields);
        let xsi = (!matches!(form, StructForm::Group(_))).then(|| quote!(xsi,));
        let entries = fields
            .iter()
            .zip(&setters)
            .map(|(field, setter)| self.field_entry(field, setter));
        let mut items =
            self.builder_item(quote!(rt::builder!(#name, #builder, #xsi { #(#entries),* });));
        items.extend(self.given_as(name, fields, &setters));
        for (field, setter) in fields.iter().zip(&setters) {
            items.extend(self.shortcuts(builder, field, setter, &mut scope));
        }
        items
    }

    fn field_entry(&self, field: &Field, setter: &Ident) -> TokenStream {
        let (count, ty) = counted(&field.ty);
        let mut demands = self.demands(&field.demands, ty);
        match field.source {
            Source::Text => demands.push(quote!(or(""))),
            Source::Attribute(_) if count == Count::One => demands.push(quote!(attribute())),
            _ => {}
        }
        let (kind, name, ty) = (kind(count), ident(&field.label.rust), self.ty(ty));
        let setter = (*setter != name).then(|| quote!(as #setter));
        let demands = (!demands.is_empty()).then(|| quote!([#(#demands),*]));
        quote!(#kind #name #setter: #ty #demands)
    }

    pub(super) fn enum_builder(
        &self,
        item: &Item,
        form: EnumForm,
        variants: &[Variant],
    ) -> TokenStream {
        match form {
            _ if self.builders == Switch::Off => quote!(),
            EnumForm::Union => quote!(),
            EnumForm::Derived => self.given_as_derived(item, variants),
            EnumForm::Element | EnumForm::Group(_) | EnumForm::Substitution => {
                self.chooser(item, variants)
            }
        }
    }

    fn chooser(&self, item: &Item, variants: &[Variant]) -> TokenStream {
        let (name, builder) = (ident(&item.label.rust), self.builder_name(item));
        let entries = variant_setters(variants)
            .into_iter()
            .map(|(variant, setter, ty)| {
                let (count, ty) = counted(ty);
                let demands = self.demands(&variant.demands, ty);
                let demands = (!demands.is_empty()).then(|| quote!([#(#demands),*]));
                let (kind, name, setter, ty) = (
                    kind(count),
                    ident(&variant.label.rust),
                    ident(&setter),
                    self.ty(ty),
                );
                quote!(#kind #name as #setter: #ty #demands)
            });
        let empty = special(variants, Case::Nothing, "empty");
        self.builder_item(quote!(rt::chooser!(#name, #builder, #empty { #(#entries),* });))
    }

    /// A setter for each alternative of a choice: `amount_instructed_amount`, or only
    /// `instructed_amount` if the choice is no element. A name that is taken gets none.
    fn shortcuts(
        &self,
        builder: &TokenStream,
        field: &Field,
        setter: &Ident,
        scope: &mut Scope,
    ) -> Option<TokenStream> {
        let choice = field.ty.item().filter(|_| field.label.rust != BUILD)?;
        let Kind::Enum(EnumForm::Element | EnumForm::Group(_), variants) = &self.model[choice].kind
        else {
            return None;
        };
        // Each call makes a new choice, which would drop the earlier items of a list.
        let single = variant_setters(variants)
            .into_iter()
            .filter(|(.., ty)| counted(ty).0 == Count::One);
        let shortcuts: Vec<_> = single
            .filter_map(|(_, alternative, ty)| {
                let long = format!("{}_{alternative}", field.label.rust.trim_end_matches('_'));
                let short = field.label.xml.is_none().then(|| alternative.clone());
                let name = short
                    .into_iter()
                    .chain([long])
                    .find(|name| scope.reserve(name))?;
                let (name, alternative, ty) = (ident(&name), ident(&alternative), self.ty(ty));
                Some(quote!(#name = #alternative(#ty)))
            })
            .collect();
        let choice = self.ty(&Ty::Item(choice));
        Some(
            self.builder_item(
                quote!(rt::shortcuts!(#builder, #setter: #choice, { #(#shortcuts),* });),
            ),
        )
    }

    /// Lets a struct with simple content be given as its value, or as that and one attribute.
    fn given_as(
        &self,
        name: &TokenStream,
        fields: &[Field],
        setters: &[Ident],
    ) -> Option<TokenStream> {
        let typed = |(field, setter): (&Field, &Ident)| {
            let ty = self.ty(&field.ty);
            quote!(#setter: #ty)
        };
        let mut all = fields.iter().zip(setters);
        let value = all
            .next()
            .filter(|(field, _)| matches!(field.source, Source::Value | Source::Text))?;
        let required =
            all.filter(|(field, _)| field.is_required() && field.demands.fixed.is_none());
        let parts = match required.collect::<Vec<_>>()[..] {
            [attribute] => vec![typed(value), typed(attribute)],
            _ => vec![typed(value)],
        };
        Some(self.builder_item(quote!(rt::given_as!(#name, #(#parts),*);)))
    }

    fn given_as_derived(&self, item: &Item, variants: &[Variant]) -> TokenStream {
        let name = ident(&item.label.rust);
        let mut types = variants
            .iter()
            .flat_map(|variant| &variant.ty)
            .map(|ty| self.ty(unboxed(ty)));
        let is_abstract = item
            .origin
            .and_then(|id| self.graph[id].complex())
            .is_some_and(|it| it.is_abstract);
        let base = types
            .next()
            .filter(|_| !is_abstract)
            .map(|base| quote!(base = #base,));
        self.builder_item(quote!(rt::given_as_derived!(#name, #base [#(#types),*]);))
    }

    /// The calls that check what a value of `ty` does not ensure.
    fn demands(&self, demands: &Demands, ty: &Ty) -> Vec<TokenStream> {
        let mut calls = Vec::new();
        if let Some(occurs) = demands.occurs {
            let (min, max) = (number(occurs.min), occurs.max.map(number));
            if occurs.min > 0 {
                calls.push(quote!(at_least(#min)));
            }
            calls.extend(max.map(|max| quote!(at_most(#max))));
        }
        let Some(declared) = demands.ty else {
            return calls;
        };
        let is_simple = self.graph[declared].simple().is_some();
        if is_simple && !self.checks_itself(ty) {
            let table = self.table(declared);
            calls.push(quote!(of(#table)));
        }
        match demands
            .fixed
            .as_ref()
            .and_then(|fixed| self.fixed_text(declared, fixed))
        {
            Some(text) if is_simple => calls.push(quote!(fixed(#text))),
            Some(text) if self.is_struct(ty) => calls.push(quote!(or(#text))),
            _ => {}
        }
        calls
    }

    /// Whether every value of a simple Rust type is one of its schema type.
    fn checks_itself(&self, ty: &Ty) -> bool {
        match ty {
            Ty::Std(_) => *ty != Ty::STRING,
            Ty::Runtime(name) => !matches!(*name, "Integer" | "Decimal" | "Boolean" | "QName"),
            Ty::Wrapped(Wrapper::Nillable, inner) => self.checks_itself(inner),
            Ty::Wrapped(..) => false,
            Ty::Item(id) => match &self.model[*id].kind {
                Kind::Alias(target) => self.checks_itself(target),
                kind => matches!(kind, Kind::Text | Kind::Value(_) | Kind::Codes(_, None)),
            },
        }
    }

    fn is_struct(&self, ty: &Ty) -> bool {
        ty.item()
            .is_some_and(|id| matches!(self.model[id].kind, Kind::Struct(..)))
    }

    /// A fixed value as a setter takes it. Text cannot say the prefixes of a list or union.
    fn fixed_text(&self, ty: TypeId, fixed: &Literal) -> Option<String> {
        let datatype = self.graph.datatype(ty)?;
        let text = datatype.normalize(&fixed.text);
        if !datatype.holds_qnames() {
            return Some(text.into_owned());
        }
        let (prefix, local) = text.split_once(':').unwrap_or(("", &text));
        let binding = fixed.namespaces.iter().find(|(own, _)| own == prefix);
        let name = crate::Name::new(binding.map_or("", |(_, uri)| uri), local);
        let is_bare = matches!(datatype.variety(), Variety::Atomic(_))
            && self.graph.text_type(ty).unwrap_or(ty).builtin().is_some();
        is_bare.then(|| name.to_string())
    }
}

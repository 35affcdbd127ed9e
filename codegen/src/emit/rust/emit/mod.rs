//! Prints a model as Rust.

mod aliases;
mod builders;
mod compact;
mod derived;
mod doc;
mod enums;
mod roots;
mod rules;
mod shapes;
mod simple;
mod structs;
mod table_models;
mod table_names;
mod table_parts;
mod tables;

use std::collections::{BTreeMap, HashMap, HashSet};

pub use derived::accessors;
pub use doc::{code, plain_lines};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{ToTokens, quote};
use shapes::Shapes;

use super::identifier::ident;
use super::layout::Place;
use super::model::{Item, ItemId, Kind, Model, Ty, Wrapper};
use super::{Settings, Switch};
use crate::graph::placement::Placement;
use crate::graph::rules::Anchor;
use crate::graph::{ElementId, Graph, TypeId};
use crate::{Diagnostic, Error};

/// The text of each module and of each part of the dictionary.
pub type Texts = BTreeMap<Place, String>;

struct Emitter<'a> {
    graph: &'a Graph,
    model: &'a Model,
    serde: Switch,
    builders: Switch,
    shapes: &'a Shapes<'a>,
    /// The name of each item, with its module.
    item_names: HashSet<(usize, &'a str)>,
    derives: Vec<syn::Path>,
    /// Whether each message has a cargo feature.
    has_features: bool,
    /// The module whose code is being written.
    module: usize,
    type_tables: HashMap<TypeId, (Place, Ident)>,
    element_tables: HashMap<ElementId, (Place, Ident)>,
    placements: BTreeMap<Anchor, Placement>,
}

pub fn emit(
    graph: &Graph,
    model: &Model,
    settings: &Settings,
    has_features: bool,
) -> Result<Texts, Error> {
    let derives = settings.derives.iter().map(|path| {
        syn::parse_str(path)
            .map_err(|_| Diagnostic::error(format!("`{path}` is not the path of a derive macro")))
    });
    let shapes = &Shapes::find(graph, model);
    let item_names = model
        .items
        .iter()
        .map(|item| (item.place.module, item.label.rust.as_str()));
    let mut emitter = Emitter {
        graph,
        model,
        serde: settings.serde,
        builders: settings.builders,
        shapes,
        item_names: item_names.collect(),
        derives: derives.collect::<Result<_, _>>()?,
        has_features,
        module: 0,
        type_tables: HashMap::new(),
        element_tables: HashMap::new(),
        placements: Placement::all(graph),
    };
    let (types, elements) = emitter.name_tables();
    let mut texts = Texts::new();
    emitter.add(&mut texts, Place::default(), Emitter::any_root)?;
    for shape in &shapes.all {
        emitter.add(&mut texts, shape.place, |it| it.shape_macro(shape))?;
    }
    let mut items: Vec<ItemId> = (0..model.items.len()).map(ItemId).collect();
    let roots: HashMap<ItemId, ElementId> = model.roots.iter().copied().collect();
    items.retain(|id| model.defines_item(*id));
    items.sort_by_key(|id| (!roots.contains_key(id), &model[*id].label.rust));
    for id in items {
        let item = &model[id];
        emitter.add(&mut texts, item.place, |it| it.item(item))?;
        emitter.add(&mut texts, item.place, |it| it.code_aliases(id))?;
        if let Some(element) = roots.get(&id) {
            emitter.add(&mut texts, item.place, |it| it.root(item, *element))?;
        }
    }
    for prelude in &model.preludes {
        let place = Place {
            module: prelude.module,
            part: None,
        };
        emitter.add(&mut texts, place, |it| it.prelude(prelude))?;
    }
    for module in 0..model.layout.modules.len() {
        let place = Place { module, part: None };
        emitter.add(&mut texts, place, Emitter::schema_table)?;
    }
    for id in elements {
        let place = emitter.element_tables[&id].0;
        emitter.add(&mut texts, place, |it| it.element_table(id))?;
    }
    for id in types {
        let place = emitter.type_tables[&id].0;
        emitter.add(&mut texts, place, |it| it.type_table(id))?;
    }
    Ok(texts)
}

/// Formats items, with a blank line before each.
pub fn print(tokens: TokenStream, text: &mut String) -> Result<(), Error> {
    let mut file: syn::File = syn::parse2(tokens).map_err(|error| {
        Diagnostic::error(format!(
            "the generated code is not Rust, which is a bug: {error}"
        ))
    })?;
    for item in std::mem::take(&mut file.items) {
        text.push('\n');
        if matches!(item, syn::Item::Macro(_) | syn::Item::Static(_)) {
            compact::print(item.into_token_stream(), text);
        } else {
            file.items = vec![item];
            text.push_str(&prettyplease::unparse(&file));
        }
    }
    Ok(())
}

/// An item that exists when a switch is on, or under the cargo feature of this name.
fn switched(switch: Switch, feature: &str, item: TokenStream) -> TokenStream {
    match switch {
        Switch::Off => quote!(),
        Switch::Always => item,
        Switch::Feature => quote!(#[cfg(feature = #feature)] #item),
    }
}

fn number(value: impl TryInto<u64>) -> Literal {
    Literal::u64_unsuffixed(value.try_into().unwrap_or(u64::MAX))
}

impl Emitter<'_> {
    /// Appends code to a place. Its paths start from that place's module.
    fn add(
        &mut self,
        texts: &mut Texts,
        place: Place,
        code: impl FnOnce(&Self) -> TokenStream,
    ) -> Result<(), Error> {
        self.module = place.module;
        print(code(self), texts.entry(place).or_default())
    }

    fn item(&self, item: &Item) -> TokenStream {
        match &item.kind {
            Kind::Alias(ty) => {
                let (doc, name, ty) = (doc::of(&item.label), ident(&item.label.rust), self.ty(ty));
                quote!(#doc pub type #name = #ty;)
            }
            Kind::Text => self.text(item),
            Kind::Value(inner) => self.value(item, inner),
            Kind::Codes(codes, unlisted) => self.codes(item, codes, unlisted.as_ref()),
            Kind::Struct(form, fields) => self.structure(item, *form, fields),
            Kind::Enum(form, variants) => self.enumeration(item, *form, variants),
        }
    }

    /// The path from the current module to a name in another.
    fn path(&self, module: usize, name: &Ident) -> TokenStream {
        if module == self.module {
            return quote!(#name);
        }
        let up = (self.module != 0).then(|| quote!(super::));
        let down = (module != 0)
            .then(|| ident(&self.model.layout.modules[module].name))
            .into_iter();
        quote!(#up #(#down::)* #name)
    }

    fn ty(&self, ty: &Ty) -> TokenStream {
        match ty {
            Ty::Std(name) => {
                let name = ident(name);
                quote!(#name)
            }
            Ty::Runtime(name) => {
                let name = ident(name);
                quote!(rt::#name)
            }
            Ty::Item(id) => self.path(
                self.model[*id].place.module,
                &ident(&self.model[*id].label.rust),
            ),
            Ty::Wrapped(wrapper, inner) => {
                let inner = self.ty(inner);
                match wrapper {
                    Wrapper::Option => quote!(Option<#inner>),
                    Wrapper::Vec => quote!(Vec<#inner>),
                    Wrapper::Box => quote!(Box<#inner>),
                    Wrapper::Nillable => quote!(rt::Nillable<#inner>),
                    Wrapper::List => quote!(rt::List<#inner>),
                }
            }
        }
    }

    /// A `&'static` reference to a type's table.
    fn table(&self, id: TypeId) -> TokenStream {
        match (
            id.builtin(),
            self.type_tables.get(&self.model.layout.representative(id)),
        ) {
            (Some(builtin), _) => {
                let builtin = ident(&format!("{builtin:?}"));
                quote!(rt::xs(rt::Builtin::#builtin))
            }
            (None, Some((place, name))) => {
                let path = self.path(place.module, name);
                quote!(&#path)
            }
            (None, None) => quote!(&rt::ANY_TYPE),
        }
    }

    fn own_table(&self, item: &Item) -> TokenStream {
        self.table(item.origin.unwrap_or(TypeId::ANY))
    }

    /// The derives that every item has, these further ones, and the user's.
    fn derive(&self, further: &[&str]) -> TokenStream {
        let own: Vec<&str> = ["Clone", "Debug", "PartialEq", "Eq"]
            .iter()
            .chain(further)
            .copied()
            .collect();
        let users = self.derives.iter().filter(|path| {
            path.segments
                .last()
                .is_none_or(|last| !own.iter().any(|own| last.ident == own))
        });
        // The runtime's macros implement `Eq`.
        let own = own.iter().filter(|it| **it != "Eq").map(|it| ident(it));
        quote!(#[derive(#(#own),* #(, #users)*)])
    }

    /// An attribute that applies when serde does.
    fn serde_attribute(&self, attribute: TokenStream) -> TokenStream {
        match self.serde {
            Switch::Off => quote!(),
            Switch::Always => quote!(#[#attribute]),
            Switch::Feature => quote!(#[cfg_attr(feature = "serde", #attribute)]),
        }
    }

    fn serde_derive(&self) -> TokenStream {
        self.serde_derive_of(quote!(rt::Serialize, rt::Deserialize))
    }

    fn serde_derive_of(&self, traits: TokenStream) -> TokenStream {
        let derive = self.serde_attribute(quote!(derive(#traits)));
        let options = self.serde_attribute(quote!(serde(crate = "rt::serde", deny_unknown_fields)));
        quote!(#derive #options)
    }

    /// An item that exists when serde applies.
    fn serde_item(&self, item: TokenStream) -> TokenStream {
        switched(self.serde, "serde", item)
    }
}

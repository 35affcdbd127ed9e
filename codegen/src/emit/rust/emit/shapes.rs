//! One macro for many structs of one shape, such as UBL's hundreds of codes, texts and amounts.
//!
//! Each is still a type of its own. Only the source states their fields once.

use std::collections::{BTreeMap, HashMap};

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::structs::Heading;
use super::{Emitter, doc};
use crate::emit::rust::identifier::{Case, Scope, ident, snake};
use crate::emit::rust::layout::Place;
use crate::emit::rust::model::{Field, Item, ItemId, Kind, Model, Source, StructForm};
use crate::graph::{Graph, TypeId};

/// Fewer structs than this are easier to read in full.
const FEWEST: usize = 8;

/// Structs in one place that derive from one type with simple content, and have the same fields.
pub(super) struct Shape<'m> {
    pub place: Place,
    name: Ident,
    base: String,
    fields: &'m [Field],
}

#[derive(Default)]
pub(super) struct Shapes<'m> {
    pub all: Vec<Shape<'m>>,
    /// The index of the shape that a type's struct has.
    of_type: HashMap<TypeId, usize>,
}

impl<'m> Shapes<'m> {
    pub fn find(graph: &Graph, model: &'m Model) -> Self {
        let mut siblings = BTreeMap::<_, Vec<(TypeId, &[Field])>>::new();
        let ids = (0..model.items.len()).map(ItemId);
        for item in ids
            .filter(|id| model.defines_item(*id))
            .map(|id| &model[id])
        {
            if let (Some(id), Some(fields)) = (item.origin, simple_content(item)) {
                siblings
                    .entry((item.place, graph[id].base))
                    .or_default()
                    .push((id, fields));
            }
        }
        let (mut shapes, mut scope) = (Self::default(), Scope::default());
        for ((place, base), mut members) in siblings {
            let fields = members[0].1;
            members.retain(|(_, own)| are_same(own, fields));
            let Some(base) = graph[base]
                .name
                .as_ref()
                .filter(|_| members.len() >= FEWEST)
            else {
                continue;
            };
            let name = scope.take(&format!("like_{}", snake(base.local())), "", Case::Snake);
            shapes
                .of_type
                .extend(members.iter().map(|(id, _)| (*id, shapes.all.len())));
            shapes.all.push(Shape {
                place,
                name: ident(&name),
                base: base.local().into(),
                fields,
            });
        }
        shapes
    }
}

/// The fields of a struct with simple content. The dictionary's types stay whole, because which
/// of them are compiled depends on features.
fn simple_content(item: &Item) -> Option<&[Field]> {
    match &item.kind {
        Kind::Struct(StructForm::Element, fields)
            if item.place.part.is_none() && fields.first()?.source == Source::Value =>
        {
            Some(fields)
        }
        _ => None,
    }
}

fn are_same(left: &[Field], right: &[Field]) -> bool {
    let is_same = |(a, b): (&Field, &Field)| {
        (&a.label.rust, &a.label.doc, &a.label.remark)
            == (&b.label.rust, &b.label.doc, &b.label.remark)
            && (&a.ty, a.source, a.demands.ty) == (&b.ty, b.source, b.demands.ty)
            && a.demands.fixed == b.demands.fixed
    };
    left.len() == right.len() && left.iter().zip(right).all(is_same)
}

impl Emitter<'_> {
    pub(super) fn shape_macro(&self, shape: &Shape) -> TokenStream {
        let heading = Heading {
            doc: quote!($(#[$doc])*),
            name: quote!($name),
            builder: quote!($builder),
            table: quote!($table),
        };
        let body = self.whole_structure(&heading, StructForm::Element, shape.fields);
        let summary = format!(
            "Declares a struct with these fields, for a type derived from {}.",
            doc::code(&shape.base)
        );
        let (doc, name) = (doc::attributes([summary]), &shape.name);
        quote! {
            #doc
            macro_rules! #name {
                ($(#[$doc:meta])* pub struct $name:ident ($table:expr, $builder:ident)) => { #body };
            }
        }
    }

    /// The call of a shape's macro, if the item has a shape.
    pub(super) fn shaped(&self, item: &Item, heading: &Heading) -> Option<TokenStream> {
        simple_content(item)?;
        let shape = &self.shapes.all[*self.shapes.of_type.get(&item.origin?)?].name;
        let Heading {
            doc,
            name,
            builder,
            table,
        } = heading;
        Some(quote!(#shape! { #doc pub struct #name(#table, #builder) }))
    }
}

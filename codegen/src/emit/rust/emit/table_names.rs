//! Names the statics that hold the tables.

use std::collections::HashMap;

use heck::ToShoutySnakeCase;

use super::Emitter;
use crate::emit::rust::identifier::{Case, Scope, ident, pascal};
use crate::emit::rust::layout::{Home, Place};
use crate::graph::{ElementId, TypeId};

impl Emitter<'_> {
    /// Names the statics. Gives the types and elements whose tables are defined here, in order.
    pub(super) fn name_tables(&mut self) -> (Vec<TypeId>, Vec<ElementId>) {
        let (graph, model, layout) = (self.graph, self.model, &self.model.layout);
        let mut scopes = Vec::from_iter(layout.modules.iter().map(|_| Scope::default()));
        let mut name = |place: Place, stem: &str, suffix: &str| {
            let stem = stem.to_shouty_snake_case();
            // In the dictionary, a new `Rate` must not take the name of the table of `RateType`.
            let stem = match place.part {
                Some(_) => &stem,
                None => stem.trim_end_matches("_TYPE"),
            };
            let name = scopes[place.module].take(&format!("{stem}_{suffix}"), "", Case::Snake);
            (place, ident(&name))
        };
        let mut types = Vec::new();
        for (id, home) in self.housed_types() {
            self.type_tables
                .insert(id, name(home.place, &home.stem, "TYPE"));
            if model.defines_table(id, home.place) {
                types.push(id);
            }
        }
        let mut elements = Vec::from_iter(model.selection.elements.iter().copied());
        elements.sort_by_key(|id| &graph[*id].name);
        for &id in &elements {
            let element = &graph[id].name;
            let place = layout.place_of(element.namespace());
            self.element_tables
                .insert(id, name(place, &pascal(element.local()), "ELEMENT"));
        }
        elements.retain(|id| {
            layout.modules[self.element_tables[id].0.module]
                .elsewhere
                .is_none()
        });
        (types, elements)
    }

    /// The types that have a table, in the order in which they choose their names. Bindings that
    /// take a namespace from elsewhere must come to the same names, so its exports go first.
    fn housed_types(&self) -> Vec<(TypeId, Home)> {
        let (model, layout) = (self.model, &self.model.layout);
        let named = model.items.iter().zip(&model.names.items);
        let named = named.filter(|(item, _)| item.place.part.is_some() && item.label.xml.is_some());
        let in_dictionary: HashMap<Place, &String> = named
            .map(|(item, names)| (item.place, &names.given))
            .collect();
        let mut types = Vec::from_iter(
            model
                .selection
                .types
                .iter()
                .map(|id| layout.representative(*id)),
        );
        types.sort();
        types.dedup();
        let mut housed = Vec::from_iter(types.into_iter().map(|id| {
            let mut home = layout.home(id);
            // Namesakes keep the names of their items, so their tables go by those.
            if let Some(name) = in_dictionary.get(&home.place) {
                home.stem.clone_from(name);
            }
            (id, home)
        }));
        housed.sort_by_cached_key(|(id, home)| {
            let exports = model.exports.get(&home.place.module);
            let is_exported = exports.is_some_and(|it| it.types.contains(id));
            (
                !is_exported,
                home.stem.clone(),
                home.key.clone(),
                layout.rank(&self.graph[*id].meta),
            )
        });
        housed
    }
}

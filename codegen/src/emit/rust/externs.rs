//! Namespaces whose types come from a module or crate that was generated before.
//!
//! Such a namespace keeps its module, which re-exports the other one. So all paths stay as they
//! are, and the module can still hold what only these bindings need, such as the enum of a type
//! and the types that they derive from it.

use std::collections::BTreeMap;

use proc_macro2::TokenStream;
use quote::quote;
use venetian_runtime::internal::XML_NAMESPACE;

use super::exports::Exports;
use super::identifier::{ident, is_legal};
use super::layout::Place;
use super::model::{ItemId, Model, Ty};
use super::modules::Module;
use super::selection::{children, is_builtin, named_types};
use crate::graph::{Graph, TypeId};
use crate::{Diagnostic, Error};

impl Model {
    /// Whether these bindings define an item, which they do unless it comes from elsewhere.
    pub fn defines_item(&self, id: ItemId) -> bool {
        self.imports(self[id].place)
            .is_none_or(|it| !it.items.contains(&id))
    }

    /// The same for the table of a type at this place.
    pub fn defines_table(&self, id: TypeId, place: Place) -> bool {
        self.imports(place).is_none_or(|it| !it.types.contains(&id))
    }

    fn imports(&self, place: Place) -> Option<&Exports> {
        self.layout.modules[place.module].elsewhere.as_ref()?;
        self.exports.get(&place.module)
    }
}

/// Checks each namespace and its Rust path, before anything is built on them.
pub fn check_settings(graph: &Graph, externs: &BTreeMap<String, String>) -> Result<(), Error> {
    for (uri, path) in externs {
        let Some(namespace) = graph.namespaces.get(uri).filter(|_| uri != XML_NAMESPACE) else {
            let error = Diagnostic::error(format!("the schema imports no namespace `{uri}`"));
            return Err(error
                .suggest(uri, graph.namespaces.keys().map(String::as_str))
                .into());
        };
        if namespace.message.is_some() {
            let text = format!("`{uri}` is an ISO 20022 message, which cannot come from elsewhere");
            let help = "generate the messages in one module, where they share a dictionary";
            return Err(Diagnostic::error(text).with_help(help).into());
        }
        let mut steps = path.strip_prefix("::").unwrap_or(path).split("::");
        let is_name = |step: &str| is_legal(step.trim_start_matches("r#"));
        let starts_well = steps.next().is_some_and(|it| it == "crate" || is_name(it));
        if !starts_well || !steps.all(is_name) || path.starts_with("::crate") {
            let help = "start with `crate` or a crate's name, as in `crate::common`";
            let error = Diagnostic::error(format!("`{path}` is not the path of a module"));
            return Err(error.with_help(help).into());
        }
    }
    let is_own = |uri: &String| uri != XML_NAMESPACE && !externs.contains_key(uri);
    if !externs.is_empty() && !graph.namespaces.keys().any(is_own) {
        let text = "every namespace comes from elsewhere, so there is nothing to generate";
        return Err(Diagnostic::error(text).into());
    }
    Ok(())
}

/// Checks that nothing from elsewhere needs what is generated here.
pub fn check_model(graph: &Graph, model: &Model) -> Result<(), Error> {
    let mut errors = Vec::new();
    for (index, module) in model.layout.modules.iter().enumerate() {
        let (Some(path), Some(uri)) = (&module.elsewhere, &module.namespace) else {
            continue;
        };
        let needs = model
            .exports
            .get(&index)
            .map(|it| needs(graph, model, uri, it));
        let is_here = |(_, needed): &(String, String)| {
            let module = model.layout.module_of(needed);
            needed != XML_NAMESPACE
                && module.is_none_or(|it| model.layout.modules[it].elsewhere.is_none())
        };
        if let Some((what, needed)) = needs.into_iter().flatten().find(is_here) {
            let text = format!(
                "`{uri}` cannot come from `{path}`: {what} `{needed}`, which is generated here"
            );
            let help = "take both namespaces from elsewhere, or neither";
            errors.push(Diagnostic::error(text).with_help(help));
        }
    }
    if errors.is_empty() {
        Ok(())
    } else {
        Err(Error::Invalid(errors))
    }
}

/// The namespaces that a namespace's exports depend on, each after the words that say why.
fn needs(graph: &Graph, model: &Model, uri: &str, exports: &Exports) -> Vec<(String, String)> {
    let (layout, mut needs) = (&model.layout, Vec::new());
    for &id in &exports.types {
        let types = named_types(graph, id)
            .into_iter()
            .filter(|id| !is_builtin(*id));
        let elements = children(graph, id).filter(|child| graph[*child].is_global);
        let used = (types.map(|id| layout.home(id).namespace))
            .chain(elements.map(|id| graph[id].name.namespace().to_owned()));
        let why = format!("its type `{}` uses", layout.home(id).stem);
        needs.extend(used.map(|namespace| (why.clone(), namespace)));
    }
    let elements = model.selection.elements.iter().map(|id| &graph[*id]);
    for element in elements.filter(|element| element.name.namespace() == uri) {
        let name = element.name.local();
        if !is_builtin(element.ty) {
            needs.push((
                format!("its element `{name}` uses"),
                layout.home(element.ty).namespace,
            ));
        }
        for substitute in element.substitutes.iter().map(|id| &graph[*id].name) {
            let why = format!(
                "its element `{name}` has the substitute `{}` in",
                substitute.local()
            );
            needs.push((why, substitute.namespace().to_owned()));
        }
    }
    for item in exports.items.iter().map(|id| &model[*id]) {
        for held in item.kind.types().into_iter().filter_map(Ty::item) {
            let (held, name) = (&model[held], &item.label.rust);
            let namespace = layout.modules[held.place.module].namespace.clone();
            let why = format!("its `{name}` would have to hold `{}` of", held.label.rust);
            needs.push((why, namespace.unwrap_or_default()));
        }
    }
    needs
}

/// The items that tie a module to its namespace's exports: it states their fingerprint, or takes
/// them from elsewhere.
pub fn link(exports: &Exports, module: &Module) -> TokenStream {
    let fingerprint = format!("{:#018x}", exports.fingerprint());
    let fingerprint = syn::LitInt::new(&fingerprint, proc_macro2::Span::call_site());
    let (Some(elsewhere), Some(namespace)) = (&module.elsewhere, &module.namespace) else {
        return quote!(#[doc(hidden)] pub const FINGERPRINT: u64 = #fingerprint;);
    };
    let steps = elsewhere.trim_start_matches("::").split("::");
    let steps = Vec::from_iter(steps.map(|step| ident(step.trim_start_matches("r#"))));
    // Without `::`, a crate's name could be taken for a name that the glob brings in.
    let start = steps
        .first()
        .filter(|first| *first != "crate")
        .map(|_| quote!(::));
    let path = quote!(#start #(#steps)::*);
    let message = format!(
        "`{elsewhere}` does not match the schema of `{namespace}` that these bindings were generated from: generate both from the same files, with the same renames of types and no `roots` in `{elsewhere}`"
    );
    quote! {
        #[allow(unused_imports)]
        pub use #path::*;
        const _: () = assert!(#path::FINGERPRINT == #fingerprint, "{}", #message);
    }
}

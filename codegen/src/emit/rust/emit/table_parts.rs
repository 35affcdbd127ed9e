//! The parts of tables that name no other table.

use proc_macro2::TokenStream;
use quote::quote;

use super::number;
use crate::emit::rust::identifier::ident;
use crate::graph::{
    DerivationSet, Facet, FacetKind, Identity, IdentityKind, Literal, NameTest,
    NamespaceConstraint, Occurs, Path, ValueConstraint, Wildcard,
};

pub fn occurs(occurs: Occurs) -> TokenStream {
    let min = number(occurs.min);
    match occurs.max.map(number) {
        _ if occurs == Occurs::ONCE => quote!(),
        _ if occurs == Occurs::OPTIONAL => quote!(.optional()),
        Some(max) => quote!(.between(#min, #max)),
        None => quote!(.at_least(#min)),
    }
}

pub fn block(block: DerivationSet) -> TokenStream {
    let extension = block.extension.then(|| quote!(.block_extension()));
    let restriction = block.restriction.then(|| quote!(.block_restriction()));
    quote!(#extension #restriction)
}

fn prefixes(literal: &Literal) -> TokenStream {
    let bindings = literal
        .namespaces
        .iter()
        .map(|(prefix, uri)| quote!((#prefix, #uri)));
    quote!(&[#(#bindings),*])
}

pub fn constraint(constraint: &Option<ValueConstraint>) -> TokenStream {
    let Some(ValueConstraint { value, fixed }) = constraint else {
        return quote!();
    };
    let (method, text) = (ident(if *fixed { "fixed" } else { "default" }), &value.text);
    let prefixes = (!value.namespaces.is_empty())
        .then(|| prefixes(value))
        .into_iter();
    quote!(.#method(#text) #(.prefixes(#prefixes))*)
}

/// The bounds and the codes as two lists, unless a code needs prefixes.
pub fn plain_facets(facets: &[Facet]) -> Option<TokenStream> {
    let (mut bounds, mut codes) = (Vec::new(), Vec::new());
    for facet in facets {
        let (kind, text) = (ident(&format!("{:?}", facet.kind)), &facet.value.text);
        match facet.kind {
            FacetKind::Enumeration if facet.value.namespaces.is_empty() => codes.push(text),
            FacetKind::Enumeration => return None,
            _ => bounds.push(quote!((rt::FacetKind::#kind, #text))),
        }
    }
    Some(quote!(&[#(#bounds),*], &[#(#codes),*]))
}

pub fn facets(facets: &[Facet]) -> Vec<TokenStream> {
    let (codes, others): (Vec<&Facet>, Vec<&Facet>) = facets
        .iter()
        .partition(|facet| facet.kind == FacetKind::Enumeration);
    let others = others.into_iter().map(|facet| {
        let (kind, text) = (ident(&format!("{:?}", facet.kind)), &facet.value.text);
        quote!(rt::facet(rt::FacetKind::#kind, #text))
    });
    let mut tokens: Vec<TokenStream> = others.collect();
    let texts = codes.iter().map(|code| &code.value.text);
    if codes.iter().any(|code| !code.value.namespaces.is_empty()) {
        let bindings = codes.iter().map(|code| prefixes(&code.value));
        tokens.extend(
            texts
                .zip(bindings)
                .map(|(text, prefixes)| quote!(rt::qname_code(#text, #prefixes))),
        );
    } else if !codes.is_empty() {
        tokens.push(quote!(rt::enumeration(&[#(#texts),*])));
    }
    tokens
}

/// A wildcard's arguments. `own` is the namespace that a shared table must not state.
pub fn wildcard(wildcard: &Wildcard, own: Option<&str>) -> TokenStream {
    let namespaces = match &wildcard.namespaces {
        NamespaceConstraint::Any => quote!(Any),
        NamespaceConstraint::Other(uri) if own == Some(uri) => quote!(Foreign),
        NamespaceConstraint::Other(uri) => quote!(Other(#uri)),
        NamespaceConstraint::Only(uris) => quote!(Only(&[#(#uris),*])),
    };
    let process = ident(&format!("{:?}", wildcard.process));
    quote!(rt::Namespaces::#namespaces, rt::ProcessContents::#process)
}

pub fn identities(identities: &[Identity]) -> Vec<TokenStream> {
    let identities = identities.iter().map(|identity| {
        let (name, selector) = (name(&identity.name), paths(&identity.selector));
        let fields = identity.fields.iter().map(|field| paths(field));
        let kind = match &identity.kind {
            IdentityKind::Unique => quote!(),
            IdentityKind::Key => quote!(.key()),
            IdentityKind::KeyRef(key) => {
                let key = self::name(key);
                quote!(.refers_to(#key))
            }
        };
        quote!(rt::unique(#name, #selector, &[#(#fields),*]) #kind)
    });
    identities.collect()
}

fn paths(paths: &[Path]) -> TokenStream {
    let paths = paths.iter().map(|path| {
        let (steps, attribute) = (
            path.steps.iter().map(name_test),
            path.attribute.iter().map(name_test),
        );
        let descendant = path.descendant.then(|| quote!(.descendant()));
        quote!(rt::path(&[#(#steps),*]) #descendant #(.attribute(#attribute))*)
    });
    quote!(&[#(#paths),*])
}

fn name_test(test: &NameTest) -> TokenStream {
    match test {
        NameTest::Any => quote!(("*", "*")),
        NameTest::Namespace(uri) => quote!((#uri, "*")),
        NameTest::Name(test) => name(test),
    }
}

fn name(name: &crate::Name) -> TokenStream {
    let (namespace, local) = (name.namespace(), name.local());
    quote!((#namespace, #local))
}

//! The rules of a schema, as one static.

use std::collections::BTreeMap;
use std::fmt::Debug;

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use venetian_runtime::internal::rules::{Condition, Domain, Operand, Recall, Rule};

use super::{Emitter, number};
use crate::Severity;
use crate::graph::rules::{Anchor, Test};

impl Emitter<'_> {
    /// The static `RULES` for the anchors in these namespaces, unless it would say nothing.
    pub(super) fn rules(&self, is_in: impl Fn(&str) -> bool) -> Option<TokenStream> {
        let (mut rules, mut records) = (BTreeMap::<_, Vec<_>>::new(), BTreeMap::<_, Vec<_>>::new());
        let mut notes = Vec::new();
        for (anchor, placement) in &self.placements {
            let Some((kind, table)) = self.anchor(*anchor, &is_in) else {
                continue;
            };
            for rule in &placement.rules {
                let mut rule = rule.clone();
                let path = std::mem::take(&mut rule.context);
                rules
                    .entry(rule)
                    .or_default()
                    .push(quote!(#kind(#table, #path)));
            }
            for (path, key) in &placement.records {
                records
                    .entry(key)
                    .or_default()
                    .push(quote!(#kind(#table, #path)));
            }
            let here = quote!(.at(&[#kind(#table, ".")]));
            for name in &placement.profiles {
                notes.push(quote!(profile(#name) #here));
            }
            for words in &placement.gaps {
                notes.push(quote!(gap(#words) #here));
            }
        }
        if rules.is_empty() && notes.is_empty() {
            return None;
        }
        let rules = rules.iter().map(|(form, contexts)| rule(form, contexts));
        let records = records.iter();
        let records =
            records.map(|(key, contexts)| quote!(record(&[#(#key),*]).at(&[#(#contexts),*])));
        Some(quote! {
            static RULES: &[rt::rules::Rule] = {
                use rt::rules::*;
                &[#(#notes,)* #(#records,)* #(#rules),*]
            };
        })
    }

    /// The kind of context and its table, if that is generated.
    fn anchor(
        &self,
        anchor: Anchor,
        is_in: impl Fn(&str) -> bool,
    ) -> Option<(TokenStream, TokenStream)> {
        let (layout, selection) = (&self.model.layout, &self.model.selection);
        match anchor {
            Anchor::Root(id) => {
                let is_ours = is_in(self.graph[id].name.namespace());
                (is_ours && selection.elements.contains(&id))
                    .then(|| (quote!(Root), self.global(id)))
            }
            Anchor::Type(id) => {
                let is_ours = match &self.graph[id].name {
                    Some(name) => is_in(name.namespace()),
                    None => is_in(&layout.home(id).namespace),
                };
                (is_ours && selection.types.contains(&id)).then(|| (quote!(Of), self.table(id)))
            }
        }
    }
}

fn rule(rule: &Rule, contexts: &[TokenStream]) -> TokenStream {
    let Rule { id, message, .. } = rule;
    let severity = match rule.severity {
        Severity::Warning => quote!(warning),
        _ => quote!(error),
    };
    let (when, require) = (
        condition("when", &rule.when),
        condition("require", &rule.require),
    );
    let profile = rule.profile.as_ref().map(|name| quote!(.profile(#name)));
    quote!(#severity(#id) #profile .message(#message).at(&[#(#contexts),*]) #when #require)
}

fn condition(setter: &str, condition: &Condition<Vec<Test>>) -> TokenStream {
    let setter = match condition {
        Condition::All(tests) if tests.is_empty() => return quote!(),
        Condition::All(_) => format_ident!("{setter}"),
        Condition::Any(_) => format_ident!("{setter}_any"),
    };
    let tests = condition.tests().iter().map(test);
    quote!(.#setter(&[#(#tests),*]))
}

fn test(test: &Test) -> TokenStream {
    let (name, arguments) = match test {
        Test::Filled => return quote!(Filled),
        Test::Present(path) => (quote!(Present), vec![quote!(#path)]),
        Test::Absent(path) => (quote!(Absent), vec![quote!(#path)]),
        Test::In(it, values, kind) => (quote!(In), vec![operand(it), list(values), domain(*kind)]),
        Test::NotIn(it, values, kind) => (
            quote!(NotIn),
            vec![operand(it), list(values), domain(*kind)],
        ),
        Test::InCodeSet(name) => (quote!(InCodeSet), vec![quote!(#name)]),
        Test::Matches(it, pattern) => (quote!(Matches), vec![operand(it), quote!(#pattern)]),
        Test::Passes(it, check) => (quote!(Passes), vec![operand(it), variant(check)]),
        Test::Compare(left, relation, right, kind) => (
            quote!(Compare),
            vec![
                operand(left),
                variant(relation),
                operand(right),
                domain(*kind),
            ],
        ),
        Test::Recalls(it) => (quote!(Recalls), vec![recall(it)]),
        Test::Reconciles(total) => (quote!(Reconciles), vec![variant(total)]),
        Test::Prolog(property) => (quote!(Prolog), vec![variant(property)]),
    };
    quote!(#name(#(#arguments),*))
}

fn operand(operand: &Operand) -> TokenStream {
    match operand {
        Operand::Value(path) => quote!(Value(#path)),
        Operand::Raw(path) => quote!(Raw(#path)),
        Operand::Substring(path, start, length) => {
            let (start, length) = (number(*start), number(*length));
            quote!(Substring(#path, #start, #length))
        }
        Operand::Length(path) => quote!(Length(#path)),
        Operand::MarkupLength => quote!(MarkupLength),
        Operand::FractionDigits(path) => quote!(FractionDigits(#path)),
        Operand::MinorUnits(path) => quote!(MinorUnits(#path)),
        Operand::Count(paths) => quote!(Count(&[#(#paths),*])),
        Operand::Sum(paths) => quote!(Sum(&[#(#paths),*])),
        Operand::Last(paths) => quote!(Last(&[#(#paths),*])),
        Operand::Literal(text) => quote!(Literal(#text)),
    }
}

fn recall(recall: &Recall) -> TokenStream {
    match recall.map(String::clone, |it| list(it)) {
        Recall::Unique(key) => quote!(Unique(#key)),
        Recall::OnePer(value, key) => quote!(OnePer(#value, #key)),
        Recall::LifeCycle(value, key, steps) => quote!(LifeCycle(#value, #key, #steps)),
        Recall::Announces(value) => quote!(Announces(#value)),
    }
}

fn list(values: &[String]) -> TokenStream {
    quote!(&[#(#values),*])
}

fn domain(domain: Domain) -> TokenStream {
    match domain {
        Domain::Text | Domain::Number => variant(domain),
        Domain::Typed(builtin) => {
            let builtin = variant(builtin);
            quote!(Typed(Builtin::#builtin))
        }
    }
}

/// The name of a variant that has no fields.
fn variant(value: impl Debug) -> TokenStream {
    let name: Ident = format_ident!("{}", format!("{value:?}"));
    quote!(#name)
}

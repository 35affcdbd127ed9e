//! The rules that go by ISO 20022's names, whether a message comes from a model or an XSD.
//! Those on the dictionary's datatypes hold for every message, and take the ids that ISO gives them.

use std::collections::BTreeSet;

use venetian_runtime::internal::rules::{Check, Condition, Operand, Path, Prolog, Relation, Total};

use super::message::MessageId;
use super::{Anchor, Entry, RuleSet, Scope, Test, Typed, Unchecked};
use crate::graph::{Graph, TypeId};
use crate::input::toml_node::TomlValue;
use crate::{Diagnostic, Severity};

/// The start of a datatype's name, and the rule's id, clause, message and check.
/// Market practices restrict a type under its name plus a suffix.
#[rustfmt::skip]
const DATATYPES: &[(&[&str], &str, &str, &str, Check)] = &[
    (&["IBANIdentifier", "IBAN2007Identifier"], "IBAN", "ISO 13616", "the IBAN is not valid", Check::Iban),
    (&["LEIIdentifier"], "LEI", "ISO 17442", "the LEI is not valid", Check::Lei),
    (&["BICIdentifier"], "BIC", "ISO 9362", NO_BIC_COUNTRY, Check::BicCountry),
    (&["BICFIIdentifier", "BICFIDec2014Identifier"], "BICFI", "ISO 9362", NO_BIC_COUNTRY, Check::BicCountry),
    (&["AnyBICIdentifier", "AnyBICDec2014Identifier"], "AnyBIC", "ISO 9362", NO_BIC_COUNTRY, Check::BicCountry),
    (&["BEIIdentifier", "BICNonFIIdentifier", "BICNonFIDec2014Identifier"], "BEI", "ISO 9362", NO_BIC_COUNTRY, Check::BicCountry),
    (&["CountryCode"], "Country", "ISO 3166-1", "the country does not exist", Check::Country),
    (&["ActiveCurrencyCode"], "ActiveCurrency", "ISO 4217", "the currency is not in use", Check::Currency),
    (&["ActiveOrHistoricCurrencyCode", "CurrencyCode"], "ActiveOrHistoricCurrency", "ISO 4217", "the currency has never been registered", Check::HistoricCurrency),
];
const NO_BIC_COUNTRY: &str = "the BIC's country does not exist";

/// The starts of the names of the amounts that are limited to their currency's minor unit.
const AMOUNTS: [&str; 4] = [
    "ActiveCurrencyAndAmount",
    "ActiveOrHistoricCurrencyAndAmount",
    "RestrictedFINActiveCurrencyAndAmount",
    "RestrictedFINActiveOrHistoricCurrencyAndAmount",
];

#[rustfmt::skip]
const PROLOG: [(&str, Severity, &str, &str, Prolog); 3] = [
    ("Encoding", Severity::Error, "ISO 20022-4, 5.5.1", "a message must be in UTF-8", Prolog::Utf8),
    // Undeclared UTF-8 is what XML assumes anyway, so no value is at risk.
    ("EncodingDeclared", Severity::Warning, "ISO 20022-4, 5.5.1", "a message must name its encoding", Prolog::EncodingDeclared),
    ("Doctype", Severity::Error, "ISO 20022-4, 5.5.3", "a message may not have a DOCTYPE", Prolog::NoDoctype),
];

pub(super) fn add(graph: &Graph, rules: &mut RuleSet) {
    let messages: BTreeSet<_> = MessageId::all(graph).map(|(uri, _)| uri).collect();
    if messages.is_empty() {
        return;
    }
    let first = rules.entries.len();
    for (name, element) in &graph.global_elements {
        if messages.contains(name.namespace()) {
            for (id, severity, clause, message, property) in PROLOG {
                let test = Test::Prolog(property);
                rules.entries.push(Entry {
                    severity: Some(severity),
                    ..entry(Anchor::Root(*element), [id, clause, message], test)
                });
            }
        }
    }
    for (name, ty) in &graph.global_types {
        if messages.contains(name.namespace()) {
            rules.entries.extend(datatype_rule(graph, *ty));
        }
    }
    // A model states these same rules in prose.
    let added = rules.entries[first..].iter();
    let added: BTreeSet<_> = added.map(|it| (it.anchor, &it.id)).collect();
    let covered = |it: &Unchecked| it.reason.is_none() && added.contains(&(it.anchor, &it.id));
    rules.unchecked.retain(|unchecked| !covered(unchecked));
}

fn datatype_rule(graph: &Graph, ty: TypeId) -> Option<Entry> {
    let anchor = Anchor::Type(ty);
    let is_one_of = |ty: TypeId, starts: &[&str]| {
        let name = graph[ty].name.as_ref();
        name.is_some_and(|name| starts.iter().any(|start| name.local().starts_with(start)))
    };
    // A type that derives from another of its family inherits that one's rule.
    let founds = |starts: &[&str]| {
        let alike = |base: &TypeId| graph[*base].simple().is_some() == graph[ty].simple().is_some();
        let mut bases = graph.ancestors(ty).skip(1).filter(alike);
        is_one_of(ty, starts) && !bases.any(|base| is_one_of(base, starts))
    };
    if founds(&AMOUNTS) {
        let message = "the amount is finer than its currency's minor unit";
        let test = fits_currency(graph, anchor).ok()?;
        return Some(entry(anchor, ["CurrencyAmount", "ISO 4217", message], test));
    }
    graph[ty].simple()?;
    if founds(&["External"]) {
        let name = graph[ty].name.as_ref()?.local();
        let set = &name[..name.rfind("Code")? + "Code".len()];
        let heading = [
            "ExternalCode",
            "ISO 20022 external code sets",
            "the code is not in its set",
        ];
        return Some(entry(anchor, heading, Test::InCodeSet(set.to_owned())));
    }
    let (_, id, clause, message, check) = DATATYPES.iter().find(|row| founds(row.0))?;
    let test = Test::Passes(Operand::Value(".".to_owned()), *check);
    Some(entry(anchor, [id, clause, message], test))
}

/// Fails for a type without a currency, such as an amount's `_SimpleType`.
fn fits_currency(graph: &Graph, anchor: Anchor) -> Result<Test, Diagnostic> {
    let scope = Scope::new(graph, anchor, &[])?;
    let digits = Typed::new(&scope, Operand::FractionDigits(".".to_owned()))?;
    let units = Typed::new(&scope, Operand::MinorUnits("@Ccy".to_owned()))?;
    digits.compare(Relation::AtMost, units)
}

/// Reads the test `reconciles`, whose context must lie in a statement, report or notification.
pub(super) fn total(scope: &Scope, node: TomlValue) -> Result<Test, Diagnostic> {
    let total = node.named("total", &Total::NAMED)?;
    let path = scope.path();
    let names: Vec<_> = path.steps.iter().map(|step| step.name.as_str()).collect();
    if !matches!(
        names.strip_suffix(total.path()),
        Some([.., "Stmt" | "Rpt" | "Ntfctn"])
    ) {
        let context = [&["//Stmt"], total.path()].concat().join("/");
        return Err(node.error(format!("this total needs a context such as `{context}`")));
    }
    Ok(Test::Reconciles(total))
}

fn entry(anchor: Anchor, [id, clause, message]: [&str; 3], test: Test) -> Entry {
    Entry {
        id: id.to_owned(),
        profile: None,
        severity: Some(Severity::Error),
        clause: Some(clause.to_owned()),
        message: message.to_owned(),
        anchor,
        context: Path::default(),
        when: Condition::All(Vec::new()),
        require: Condition::All(vec![test]),
    }
}

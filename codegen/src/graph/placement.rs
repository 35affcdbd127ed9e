//! Works out which rules each type has, its bases' and its attributes' included.

use std::collections::BTreeMap;

use venetian_runtime::internal::rules::Rule;

use super::rules::{Anchor, Entry, attribute_step};
use super::{Graph, TypeId};

/// What the runtime does at one anchor.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Placement {
    pub rules: Vec<Rule>,
    /// The key of each kind of record, by its context.
    pub records: BTreeMap<String, Vec<String>>,
    /// For a root, the profiles that are written for it.
    pub profiles: Vec<String>,
    /// For a root, its rules that are not known, in words.
    pub gaps: Vec<String>,
}

impl Placement {
    /// The anchors that have rules or records.
    pub fn all(graph: &Graph) -> BTreeMap<Anchor, Self> {
        let mut own = BTreeMap::<Anchor, Self>::new();
        for entry in &graph.rules.entries {
            if let Some(rule) = rule(entry) {
                own.entry(entry.anchor).or_default().rules.push(rule);
            }
        }
        for record in &graph.rules.records {
            let records = &mut own.entry(record.anchor).or_default().records;
            records.insert(record.context.to_string(), record.key.clone());
        }
        for (profile, root) in &graph.rules.profiles {
            let placement = own.entry(Anchor::Root(*root)).or_default();
            placement.profiles.push(profile.clone());
        }
        for (root, gap) in &graph.rules.gaps {
            let placement = own.entry(Anchor::Root(*root)).or_default();
            placement.gaps.push(gap.clone());
        }
        if own.is_empty() {
            return own;
        }
        let types = graph.type_ids();
        let types: Vec<_> = types
            .map(|ty| (ty, Self::of_type(graph, ty, &own)))
            .collect();
        for (ty, placement) in types {
            if placement != Self::default() {
                own.insert(Anchor::Type(ty), placement);
            }
        }
        // Generated code lists each rule once, and must give findings in this same order.
        for placement in own.values_mut() {
            placement.rules.sort();
        }
        own
    }

    fn of_type(graph: &Graph, ty: TypeId, own: &BTreeMap<Anchor, Self>) -> Self {
        let inherited = |ty| (graph.ancestors(ty)).filter_map(|base| own.get(&Anchor::Type(base)));
        let mut placement = Self::default();
        for base in inherited(ty) {
            placement.rules.extend_from_slice(&base.rules);
            for (context, key) in &base.records {
                let nearest = placement.records.entry(context.clone());
                nearest.or_insert_with(|| key.clone());
            }
        }
        for used in graph[ty].complex().map_or(&[][..], |ty| &ty.attributes) {
            let attribute = &graph[used.attribute];
            for rule in inherited(attribute.ty).flat_map(|base| &base.rules) {
                placement.rules.push(Rule {
                    context: attribute_step(&attribute.name),
                    ..rule.clone()
                });
            }
        }
        placement
    }
}

fn rule(entry: &Entry) -> Option<Rule> {
    Some(Rule {
        id: entry.id.clone(),
        profile: entry.profile.clone(),
        severity: entry.severity?,
        message: match &entry.clause {
            Some(clause) => format!("{} ({clause})", entry.message),
            None => entry.message.clone(),
        },
        context: entry.context.to_string(),
        when: entry.when.clone(),
        require: entry.require.clone(),
    })
}

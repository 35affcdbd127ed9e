//! Derivation Valid (Restriction, Complex), for the attributes.

use rustc_hash::FxHashMap;

use super::lost_fixed_value;
use crate::Name;
use crate::graph::{AttributeUse, DerivationSet, Graph, Wildcard};
use crate::read::xsd::item::type_name;
use crate::read::xsd::wildcard;

/// The effective attributes of a type or attribute group.
#[derive(Clone, Copy)]
pub struct AttributeSet<'a> {
    pub uses: &'a [AttributeUse],
    pub wildcard: Option<&'a Wildcard>,
}

/// Each problem, with the name of the attribute that it is about; none for the wildcard.
pub fn restricts_attributes<'g>(
    graph: &'g Graph,
    own: AttributeSet,
    base: AttributeSet,
) -> Vec<(Option<&'g Name>, String)> {
    let name = |usage: &AttributeUse| &graph[usage.attribute].name;
    let mut unmatched: FxHashMap<_, _> =
        base.uses.iter().map(|usage| (name(usage), usage)).collect();
    let mut problems = Vec::new();
    let mut add = |name: &'g Name, problem: &str| {
        problems.push((
            Some(name),
            format!("the attribute `{}` {problem}", name.local()),
        ));
    };
    for usage in own.uses {
        let name = name(usage);
        match unmatched.remove(name) {
            Some(inherited) => {
                compare(graph, usage, inherited).unwrap_or_else(|problem| add(name, &problem))
            }
            None if base
                .wildcard
                .is_some_and(|any| any.namespaces.admits(name.namespace())) => {}
            None => add(name, "is not in the base, and no wildcard there admits it"),
        }
    }
    for usage in base
        .uses
        .iter()
        .filter(|usage| usage.required && unmatched.contains_key(name(usage)))
    {
        add(name(usage), "is required in the base");
    }
    let problem = match (own.wildcard, base.wildcard) {
        (Some(_), None) => Some("the base has no attribute wildcard"),
        (Some(own), Some(base)) if !wildcard::is_subset(&own.namespaces, &base.namespaces) => {
            Some("the attribute wildcard admits namespaces that the base's does not")
        }
        (Some(own), Some(base)) if own.process < base.process => {
            Some("the attribute wildcard has a weaker `processContents` than the base's")
        }
        _ => None,
    };
    problems.extend(problem.map(|problem| (None, problem.to_owned())));
    problems
}

pub(super) fn compare(
    graph: &Graph,
    own: &AttributeUse,
    base: &AttributeUse,
) -> Result<(), String> {
    let (own_type, base_type) = (graph[own.attribute].ty, graph[base.attribute].ty);
    if base.required && !own.required {
        return Err("is required in the base".into());
    }
    if !graph.derives(own_type, base_type, DerivationSet::default()) {
        return Err(format!(
            "has a type that does not derive from {}",
            type_name(graph, base_type)
        ));
    }
    match lost_fixed_value(
        graph,
        (own_type, own.constraint.as_ref()),
        (base_type, base.constraint.as_ref()),
    ) {
        Some(value) => Err(format!("must keep the fixed value `{value}`")),
        None => Ok(()),
    }
}

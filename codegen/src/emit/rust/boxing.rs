//! Boxes the children that would make a type infinite or huge.
//!
//! Optional children and alternatives that have children of their own are boxed always, so that
//! their Rust types do not change as a schema grows. This pass handles what is left.

use super::model::{Item, Kind, Ty, Wrapper};
use super::nesting::components;

/// The most fields, counted through unboxed children, that a child may bring with it.
const HEAVIEST: usize = 64;

pub fn break_cycles_and_bulk(items: &mut [Item]) {
    let edges = items.iter_mut().map(|item| {
        let held = item.kind.members_mut().into_iter().filter_map(inline);
        held.map(|(_, child)| child).collect()
    });
    let edges: Vec<Vec<usize>> = edges.collect();
    let mut weights = vec![0; items.len()];
    for component in components(&edges) {
        // A child on the same cycle has no end.
        component
            .iter()
            .for_each(|index| weights[*index] = usize::MAX);
        for &index in &component {
            box_members(&mut items[index].kind, |child| weights[child] > HEAVIEST);
        }
        for index in component {
            weights[index] = weight(&mut items[index].kind, &weights);
        }
    }
}

fn weight(kind: &mut Kind, weights: &[usize]) -> usize {
    let is_struct = matches!(kind, Kind::Struct(..));
    let members = kind.members_mut().into_iter();
    let members = members.map(|ty| inline(ty).map_or(1, |(_, child)| weights[child]));
    1 + if is_struct {
        members.sum()
    } else {
        members.max().unwrap_or(0)
    }
}

/// The item that a type holds without indirection, and the place that names it.
fn inline(ty: &mut Ty) -> Option<(&mut Ty, usize)> {
    match ty {
        Ty::Item(id) => {
            let index = id.0;
            Some((ty, index))
        }
        Ty::Wrapped(Wrapper::Option | Wrapper::Nillable, inner) => inline(inner),
        _ => None,
    }
}

fn box_members(kind: &mut Kind, is_boxed: impl Fn(usize) -> bool) {
    for (ty, child) in kind.members_mut().into_iter().filter_map(inline) {
        if is_boxed(child) {
            *ty = ty.clone().within(Wrapper::Box);
        }
    }
}

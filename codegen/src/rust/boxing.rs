//! Boxes the children that would make a type infinite or huge.
//!
//! Optional children and alternatives that have children of their own are boxed always, so that
//! their Rust types do not change as a schema grows. This pass handles what is left.

use super::model::{Item, Kind, Ty, Wrapper};

/// The most fields, counted through unboxed children, that a child may bring with it.
const HEAVIEST: usize = 64;

pub fn break_cycles_and_bulk(items: &mut [Item]) {
    // What is neither above nor below all cycles is on one, or between two.
    let holds = inline_edges(items);
    let mut is_cyclic = vec![true; items.len()];
    for index in leaves_first(&holds)
        .into_iter()
        .chain(leaves_first(&reversed(&holds)))
    {
        is_cyclic[index] = false;
    }
    for index in (0..items.len()).filter(|index| is_cyclic[*index]) {
        box_members(&mut items[index].kind, |child| is_cyclic[child]);
    }
    let mut weights = vec![0; items.len()];
    let holds = inline_edges(items);
    for index in leaves_first(&holds) {
        let kind = &mut items[index].kind;
        box_members(kind, |child| weights[child] > HEAVIEST);
        let is_struct = matches!(kind, Kind::Struct(..));
        let members = kind
            .members_mut()
            .into_iter()
            .map(|ty| inline(ty).map_or(1, |(_, child)| weights[child]));
        weights[index] = 1 + if is_struct {
            members.sum()
        } else {
            members.max().unwrap_or(0)
        };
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

fn inline_edges(items: &mut [Item]) -> Vec<Vec<usize>> {
    let edges = items.iter_mut().map(|item| {
        item.kind
            .members_mut()
            .into_iter()
            .filter_map(inline)
            .map(|(_, child)| child)
            .collect()
    });
    edges.collect()
}

fn reversed(edges: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let mut reversed = vec![Vec::new(); edges.len()];
    for (from, targets) in edges.iter().enumerate() {
        targets.iter().for_each(|to| reversed[*to].push(from));
    }
    reversed
}

/// The nodes that reach no cycle, each after all that it points to.
fn leaves_first(edges: &[Vec<usize>]) -> Vec<usize> {
    let holders = reversed(edges);
    let mut waiting: Vec<usize> = edges.iter().map(Vec::len).collect();
    let mut order: Vec<usize> = (0..edges.len())
        .filter(|index| waiting[*index] == 0)
        .collect();
    let mut next = 0;
    while let Some(&done) = order.get(next) {
        for &holder in &holders[done] {
            waiting[holder] -= 1;
            if waiting[holder] == 0 {
                order.push(holder);
            }
        }
        next += 1;
    }
    order
}

//! How the items hold one another: which lie on a cycle, and how deep they go.

use super::model::{Item, Ty};

/// rustc's own limit on the depth to which it follows types.
const DEFAULT_LIMIT: usize = 128;
/// The steps from one item to the next, as through `Option`, `Box` and its pointer.
const STEPS: usize = 4;
/// The steps around a document, and within the runtime's types.
const MARGIN: usize = 16;

/// The `recursion_limit` with which rustc can follow the longest chain of items, if the default
/// may not do. A chain can pass through every item of a cycle.
pub fn recursion_limit(items: &[Item]) -> Option<usize> {
    let edges = items.iter().map(|item| {
        let held = item.kind.types().into_iter().filter_map(Ty::item);
        held.map(|id| id.0).collect()
    });
    let edges: Vec<Vec<usize>> = edges.collect();
    let mut depths = vec![0; items.len()];
    for component in components(&edges) {
        let children = component.iter().flat_map(|node| &edges[*node]);
        let depth = component.len() + children.map(|child| depths[*child]).max().unwrap_or(0);
        component.into_iter().for_each(|node| depths[node] = depth);
    }
    let needed = MARGIN + STEPS * depths.into_iter().max()?;
    (needed > DEFAULT_LIMIT).then(|| needed.next_power_of_two())
}

/// The strongly connected components, each after all that it points to (Kosaraju's algorithm).
pub fn components(edges: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let mut reversed = vec![Vec::new(); edges.len()];
    for (from, targets) in edges.iter().enumerate() {
        targets.iter().for_each(|to| reversed[*to].push(from));
    }
    let mut is_seen = vec![false; edges.len()];
    let order: Vec<usize> = (0..edges.len())
        .flat_map(|start| postorder(&reversed, start, &mut is_seen))
        .collect();
    is_seen.fill(false);
    let starts = order.into_iter().rev();
    starts
        .map(|start| postorder(edges, start, &mut is_seen))
        .filter(|component| !component.is_empty())
        .collect()
}

/// The nodes that `start` reaches and that are not yet seen, as a depth-first search leaves them.
fn postorder(edges: &[Vec<usize>], start: usize, is_seen: &mut [bool]) -> Vec<usize> {
    let mut is_new = |node: usize| !std::mem::replace(&mut is_seen[node], true);
    let mut order = Vec::new();
    let mut path = Vec::from_iter(is_new(start).then(|| (start, edges[start].iter())));
    while let Some((node, targets)) = path.last_mut() {
        match targets.find(|target| is_new(**target)) {
            Some(&next) => path.push((next, edges[next].iter())),
            None => {
                order.push(*node);
                path.pop();
            }
        }
    }
    order
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_lies_between_two_cycles_is_on_neither() {
        let mut found = components(&[vec![1], vec![0, 2], vec![3], vec![4], vec![3]]);
        found.iter_mut().for_each(|component| component.sort());
        assert_eq!(found, [vec![3, 4], vec![2], vec![0, 1]]);
    }
}

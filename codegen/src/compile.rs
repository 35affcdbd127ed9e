//! Compiles the graph to a plan.

pub fn plan(_graph: &crate::graph::Graph) -> venetian_runtime::internal::plan::Plan {
    todo!()
}

//! The w3c_bindings suite.

pub fn run(_corpus: &std::path::Path, _table: &mut super::Table) -> anyhow::Result<()> {
    todo!()
}

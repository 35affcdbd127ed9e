//! The gleif suite.

pub fn run(_corpus: &std::path::Path, _table: &mut super::Table) -> anyhow::Result<()> {
    todo!()
}

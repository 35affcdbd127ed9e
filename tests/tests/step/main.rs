//! The step before the engine: tolerance, skipping and converting.

mod command;
#[path = "../common/mod.rs"]
mod common;
mod moves;
mod records;
mod tolerance;

use std::sync::LazyLock;

use venetian::{Loader, Report, Schema};

const XSD: &str = include_str!("../../fixtures/step/orders.xsd");
const LINE: &str = r#"<Line><Price currency="EUR">5</Price></Line>"#;

static ORDERS: LazyLock<Schema> = LazyLock::new(|| load(XSD));

fn load(xsd: &str) -> Schema {
    Loader::new().load_texts([("orders.xsd", xsd)]).unwrap()
}

/// An order of a version, with this after its `Id`.
fn order(version: u32, content: &str) -> String {
    format!(r#"<Order xmlns="urn:example:orders:{version}"><Id>7</Id>{content}</Order>"#)
}

/// Each finding as its severity, its code, its path below the root and what it has skipped.
fn findings(report: &Report) -> Vec<String> {
    let described = report.violations().iter().map(|it| {
        let path = it.path.trim_start_matches("/Order");
        let skipped = it.skipped.as_ref().map(|it| format!(" = {it}"));
        format!(
            "{}[{}] {path}{}",
            it.severity,
            it.code,
            skipped.unwrap_or_default()
        )
    });
    described.collect()
}

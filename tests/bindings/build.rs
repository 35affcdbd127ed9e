//! Generates bindings for each hazard, as a user's build script would.

use std::error::Error;
use std::fs;

use venetian::Builder;

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=../fixtures/hazards");
    for folder in fs::read_dir("../fixtures/hazards")? {
        let folder = folder?;
        let name = folder.file_name().to_string_lossy().into_owned();
        Builder::new([folder.path().join("schema.xsd")])
            .serde(true)
            .builders(true)
            .write(name + ".rs")?;
    }
    Builder::new(["../fixtures/hazards/derived_types/schema.xsd"])
        .root("book")
        .rename("book", "Blotter")
        .rename("Swap/@type", "label")
        .derive("std::hash::Hash")
        .write("configured.rs")?;
    share_parties()
}

/// Two versions of an order, which take their parties from a third module.
fn share_parties() -> Result<(), Box<dyn Error>> {
    let builder = |name: &str| {
        let source = format!("../fixtures/names/sharing/{name}.xsd");
        Builder::new([source]).serde(true).builders(true)
    };
    builder("parties").write("parties.rs")?;
    for name in ["order-1", "order-2"] {
        builder(name)
            .extern_path("urn:example:parties", "crate::parties")
            .write(format!("{name}.rs"))?;
    }
    Ok(())
}

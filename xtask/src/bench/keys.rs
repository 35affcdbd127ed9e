//! The memory that the keys of an identity constraint take.

use std::fs::{self, File};
use std::io::{BufWriter, Write};

use anyhow::Result;

use super::documents::validate;
use super::{Bench, process};

/// The bytes of each key's text.
const LENGTH: usize = 20;

const SCHEMA: &str = "<schema xmlns='http://www.w3.org/2001/XMLSchema'><element name='r'>\
    <complexType><sequence><element name='k' type='string' maxOccurs='unbounded'/></sequence>\
    </complexType><key name='k'><selector xpath='k'/><field xpath='.'/></key></element></schema>";

/// A table grows in steps, so the counts are spread over one doubling.
pub fn run(bench: &Bench) -> Result<()> {
    let [schema, file] = ["keys.xsd", "keys.xml"].map(|name| bench.folder.join(name));
    fs::write(&schema, SCHEMA)?;
    let peak = |count: usize| -> Result<f64> {
        let mut output = BufWriter::new(File::create(&file)?);
        writeln!(output, "<r>")?;
        (0..count).try_for_each(|number| writeln!(output, "<k>{number:0LENGTH$}</k>"))?;
        writeln!(output, "</r>")?;
        output.flush()?;
        Ok(process::measure(&mut validate(bench, &schema, &file))?.peak * 1e6)
    };
    println!(
        "\n{:<34}   bytes beyond its text",
        "one identity key, among"
    );
    // A child's peak counts from its parent's size, so even the base has many keys.
    let (few, base) = (500_000, peak(500_000)?);
    for count in [2_000_000, 2_500_000, 3_000_000, 3_500_000, 4_000_000] {
        let each = (peak(count)? - base) / (count - few) as f64;
        println!("  {count:<32}{:>8.1}", each - LENGTH as f64);
    }
    Ok(())
}

//! The code lists of SDMX 3 that take codes from others.

use super::{assert_finds, rain};
use crate::Input;

/// Rainfall whose stations also have, with a prefix, the selected codes of a small hierarchy.
fn extended(selection: &str) -> Input {
    let extension = format!(
        "<s:CodelistExtension prefix='X_'><s:Codelist>urn:sdmx:org.sdmx.infomodel.codelist.Codelist=EXAMPLE:MORE(1.0)</s:Codelist>
        {selection}</s:CodelistExtension>"
    );
    let base = "<s:Codelist agencyID='EXAMPLE' id='MORE' version='1.0'><s:Code id='HILL'/>
        <s:Code id='PEAK'><s:Parent>HILL</s:Parent></s:Code><s:Code id='BAY'/></s:Codelist>";
    let first = r#"<s:Code id="HARBOUR">"#;
    Input::rainfall()
        .replace("v2_1", "v3_0")
        .remove("<s:AttributeList>")
        .replace("s:PrimaryMeasure", "s:Measure")
        .replace(first, &format!("{extension}{first}"))
        .replace("</s:Codelists>", &format!("{base}</s:Codelists>"))
}

fn hill(kind: &str, cascade: &str) -> String {
    format!(
        "<s:{kind}CodeSelection><s:MemberValue cascadeValues='{cascade}'>HILL</s:MemberValue></s:{kind}CodeSelection>"
    )
}

#[test]
fn an_extension_takes_the_codes_that_it_selects() {
    for (selection, taken) in [
        (String::new(), "HILL PEAK BAY"),
        (hill("Inclusive", "false"), "HILL"),
        (hill("Inclusive", "true"), "HILL PEAK"),
        (hill("Inclusive", "excludeRoot"), "PEAK"),
        (hill("Exclusive", "true"), "BAY"),
    ] {
        let structures = extended(&selection).strict();
        for code in ["HILL", "PEAK", "BAY"] {
            let data = rain("", &format!("<Series FREQ='A' STATION='X_{code}'/>"));
            let expected = (!taken.contains(code)).then_some("error enumeration");
            assert_finds(&structures, &data, expected.as_slice());
        }
    }
}

#[test]
fn a_selection_that_cannot_be_read_is_an_error() {
    let member = hill("Exclusive", "true").replace("MemberValue", "Value");
    for (selection, fault) in [
        (hill("Inclusive", "yes"), r#"`cascadeValues` is "yes""#),
        (hill("Exclusive", ""), r#"`cascadeValues` is """#),
        (hill("Excluded", "true"), "`ExcludedCodeSelection` does not"),
        (member, "`Value` does not belong"),
    ] {
        let input = extended(&selection);
        for structures in [input.strict(), input.tolerant()] {
            let error = structures.validate(rain("", "").as_bytes()).unwrap_err();
            assert!(error.to_string().contains(fault), "{error}");
        }
        assert!(input.error().contains(fault));
    }
}

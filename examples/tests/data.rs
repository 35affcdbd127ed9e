//! The files in `data` pass the rules too, since people copy from them.

use venetian_runtime::{Document, Options};

fn findings<D: Document>(xml: &str) -> String {
    let (_, report) = D::read_with(xml.as_bytes(), &Options::new().rules(true)).unwrap();
    report
        .violations()
        .iter()
        .map(|it| format!("{it}\n"))
        .collect()
}

#[test]
fn no_file_breaks_a_rule() {
    let all = [
        findings::<venetian_iso20022::Message>(include_str!("../data/statement.xml")),
        findings::<venetian_gleif::rr_2_1::AnyDocument>(include_str!("../data/relationships.xml")),
        findings::<venetian_sdmx::v2_1::AnyDocument>(include_str!("../data/generic-data.xml")),
    ];
    assert_eq!(all.concat(), "");
}

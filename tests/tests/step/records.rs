//! Many records that need the same moves, or nearly the same.

use venetian::Limits;

use super::load;
use super::moves::{convert, with};

const LEDGER: &str = r#"<schema xmlns="http://www.w3.org/2001/XMLSchema" xmlns:l="urn:ledger:2"
        targetNamespace="urn:ledger:2" elementFormDefault="qualified">
    <element name="Ledger"><complexType><sequence>
        <element name="Entry" maxOccurs="unbounded"><complexType><sequence>
            <element name="Sum" minOccurs="0"><complexType><sequence>
                <element name="Net" type="int" minOccurs="0"/>
                <element name="Words" type="string" minOccurs="0"/>
                <element name="Tax" type="int" minOccurs="0"/>
            </sequence></complexType></element>
            <element name="ANameThatIsLongerThanMostNamesAre" type="string" minOccurs="0"/>
        </sequence></complexType></element>
    </sequence></complexType></element>
</schema>"#;

#[test]
fn like_records_get_the_places_that_their_own_values_need() {
    let options = with("move Net -> Sum/Net\nmove Net -> Sum/Words\nmove Tax -> Sum/Tax");
    let long = "<ANameThatIsLongerThanMostNamesAre>a &lt; b</ANameThatIsLongerThanMostNamesAre>";
    let records = [
        ("<Net>1</Net>", "<Sum><Net>1</Net></Sum>"),
        ("<Net>one</Net>", "<Sum><Words>one</Words></Sum>"),
        ("<Tax>2</Tax>", "<Sum><Tax>2</Tax></Sum>"),
        (
            "<Net>1</Net><Tax>2</Tax>",
            "<Sum><Net>1</Net><Tax>2</Tax></Sum>",
        ),
        (
            "<Net>1</Net><Net>2</Net>",
            "<Sum><Net>1</Net><Words>2</Words></Sum>",
        ),
        (
            "<Tax>2</Tax><Net>&amp;</Net>",
            "<Sum><Words>&amp;</Words><Tax>2</Tax></Sum>",
        ),
        (long, long),
    ];
    let ledger = |version: u32, side: usize, prefix: &str| {
        let contents = records.map(|it| format!("<Entry>{}</Entry>", [it.0, it.1][side]));
        let xml = format!(
            "<Ledger NS=\"urn:ledger:{version}\">{}</Ledger>",
            contents.concat().repeat(60)
        );
        let named = xml.replace('<', &format!("<{prefix}"));
        let named = named.replace(&format!("<{prefix}/"), &format!("</{prefix}"));
        named.replace("NS", format!("xmlns:{prefix}").trim_end_matches(':'))
    };
    let (schema, mut limits) = (load(LEDGER), Limits::default());
    for (prefix, hold_back) in [
        ("", limits.hold_back),
        ("l:", limits.hold_back),
        ("", 20_000),
    ] {
        limits.hold_back = hold_back;
        let converted = convert(&schema, &ledger(1, 0, prefix), options.limits(limits));
        assert_eq!(converted, ledger(2, 1, prefix));
    }
}

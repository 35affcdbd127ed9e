//! The judge on planted faults.

use venetian::Loader;

use super::compare_texts;

const XSD: &str = r###"<schema xmlns="http://www.w3.org/2001/XMLSchema" xmlns:xs="http://www.w3.org/2001/XMLSchema">
  <element name="a"><complexType>
    <sequence>
      <element name="string" type="string"/>
      <element name="token" type="token"/>
      <element name="line" type="normalizedString"/>
      <element name="int" type="int"/>
      <element name="flag" type="boolean"/>
      <element name="amount" type="decimal"/>
      <element name="name" type="QName"/>
      <element name="ints"><simpleType><list itemType="int"/></simpleType></element>
      <element name="either"><simpleType><union memberTypes="token int"/></simpleType></element>
      <element name="filled" type="string" default="x"/>
      <element name="empty" type="string"/>
      <element name="typed" type="anySimpleType"/>
      <element name="prose"><complexType mixed="true">
        <sequence><element name="b" maxOccurs="2"/></sequence>
      </complexType></element>
      <any namespace="##other" processContents="skip"/>
    </sequence>
    <attribute name="id" type="string"/>
    <attribute name="count" type="int"/>
    <attribute name="digit" type="string"/>
  </complexType></element>
</schema>"###;

const DOCUMENT: &str = r#"<a xmlns:p="urn:p" xmlns:q="urn:p" xmlns:r="urn:r" id="007" count="+02" digit="1"
    xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">
  <string> p:a  b </string><token> c  d </token><line>e&#9; f</line><int>003</int><flag>1</flag>
  <amount>04.50</amount><name>p:x</name><ints> 05 6</ints><either>08</either><filled/><empty/>
  <typed xsi:type="xs:int">09</typed><prose><b/> <b/></prose><p:open> 010 </p:open>
</a>"#;

fn passes(from: &str, to: &str) -> bool {
    assert_eq!(DOCUMENT.matches(from).count(), 1, "{from}");
    let schema = Loader::new().load_texts([("a.xsd", XSD)]).unwrap();
    assert!(schema.validate(DOCUMENT.as_bytes()).unwrap().is_valid());
    compare_texts(&schema, DOCUMENT, &DOCUMENT.replace(from, to)).is_ok()
}

#[test]
fn a_change_that_the_type_allows_passes() {
    for (from, to) in [
        (" c  d ", "c d"),
        ("e&#9; f", "e  f"),
        ("003", "3"),
        ("+02", "2"),
        (">1<", ">true<"),
        ("p:x", "q:x"),
        (" 05 6", "5 6"),
        (">09<", ">9<"),
        ("<filled/>", "<filled>x</filled>"),
        ("<empty/>", "\n  <empty></empty>"),
    ] {
        assert!(passes(from, to), "{from} to {to}");
    }
}

#[test]
fn a_planted_fault_is_found() {
    for (from, to) in [
        ("\"007\"", "\"7\""),
        ("digit=\"1\"", "digit=\"true\""),
        (" digit=\"1\"", ""),
        (" p:a  b ", "p:a b"),
        (" p:a  b ", " q:a  b "),
        ("e&#9; f", "e f"),
        ("003", "4"),
        (">1<", ">false<"),
        ("04.50", "04.5"),
        ("04.50", "4.50"),
        ("p:x", "r:x"),
        ("xmlns:p=\"urn:p\"", "xmlns:p=\"urn:other\""),
        (" 05 6", "5"),
        (">08<", ">8<"),
        ("<filled/>", "<filled>y</filled>"),
        ("<empty/>", "<empty>x</empty>"),
        ("<empty/>", "<empty> </empty>"),
        ("<empty/>", ""),
        ("xs:int", "xs:long"),
        ("<b/> <b/>", "<b/><b/>"),
        (" 010 ", "010"),
    ] {
        assert!(!passes(from, to), "{from} to {to}");
    }
}

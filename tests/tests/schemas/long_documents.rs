//! The engine takes short ways once it knows a model or a value. They may not change a verdict.

use crate::load;

const RECORDS: &str = r"
    <xs:simpleType name='Letters'><xs:restriction base='xs:string'>
      <xs:pattern value='[A-Z]+'/></xs:restriction></xs:simpleType>
    <xs:simpleType name='Digits'><xs:restriction base='xs:string'>
      <xs:pattern value='\d+'/></xs:restriction></xs:simpleType>
    <xs:simpleType name='Recent'><xs:restriction base='xs:dateTime'>
      <xs:minInclusive value='2000-01-01T00:00:00Z'/></xs:restriction></xs:simpleType>
    <xs:complexType name='Abstract' abstract='true'/>
    <xs:element name='root'><xs:complexType><xs:sequence>
      <xs:element name='r' maxOccurs='unbounded'><xs:complexType><xs:sequence>
        <xs:element name='a' type='Letters' minOccurs='2' maxOccurs='3'/>
        <xs:element name='f' type='Letters' fixed='F' minOccurs='0'/>
        <xs:element name='t' type='Recent' minOccurs='0'/>
        <xs:element name='x' type='Abstract' minOccurs='0'/>
        <xs:element name='n' type='Digits' nillable='true'/>
      </xs:sequence><xs:attribute name='k' type='Digits' use='required'/></xs:complexType>
      </xs:element>
    </xs:sequence></xs:complexType></xs:element>";

const GOOD: &str =
    "<r k='1'><a>ABCDEFGHI</a><a>B</a><f>F</f><t>2024-01-01T00:00:00Z</t><n>1</n></r>";

#[test]
fn a_late_record_is_judged_as_the_first() {
    let schema = load(RECORDS).unwrap();
    let findings = |before: usize, record: &str| {
        let document = format!(
            "<p:root xmlns:p='urn:a' xmlns:i='http://www.w3.org/2001/XMLSchema-instance'>\
             {}{record}{GOOD}</p:root>",
            GOOD.repeat(before)
        );
        let report = schema.validate(document.as_bytes()).unwrap();
        let own = format!("/root/r[{}]", before + 1);
        let violations = report.violations().iter();
        violations
            .map(|it| (it.path.replace(&own, ""), it.message.clone()))
            .collect::<Vec<_>>()
    };
    for (old, new, is_valid) in [
        ("<a>B</a>", "", false),
        ("<a>B</a>", "<a>B</a><a>B</a>", true),
        ("<a>B</a>", "<a>B</a><a>B</a><a>B</a>", false),
        ("<a>B</a>", "<p:a>B</p:a>", false),
        ("<a>B</a>", "<a>1</a>", false),
        ("DEF", "D-F", false),
        ("<f>F", "<f>B", false),
        ("<n>1</n>", "", false),
        ("<n>1</n>", "<n>B</n>", false),
        ("<n>1</n>", "<n i:nil='true'/>", true),
        ("<n>", "<x/><n>", false),
        ("<n>", "text<n>", false),
        (" k='1'", "", false),
        ("2024-01-01T00:00:00Z", "1998-12-31T23:00:00-14:00", false),
        ("2024-01-01T00:00:00Z", "1999-12-31T23:00:00-01:00", true),
        ("2024-01-01T00:00:00Z", "2000-01-01T00:00:00+01:00", false),
        ("2024", "-2024", false),
        ("2024", "10000", true),
    ] {
        let record = GOOD.replace(old, new);
        let late = findings(100, &record);
        assert_eq!(late.is_empty(), is_valid, "{record}");
        assert_eq!(late, findings(0, &record), "{record}");
    }
}

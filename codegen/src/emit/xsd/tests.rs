//! The writer against schemas that are already in its layout.

use super::{Import, Options, write};
use crate::Loader;

const BASE: &str = r###"<xs:schema xmlns="urn:base" xmlns:xs="http://www.w3.org/2001/XMLSchema" targetNamespace="urn:base">
    <xs:attribute name="note" type="xs:string"/>
    <xs:complexType name="Row" abstract="true">
        <xs:sequence><xs:element name="Cell" type="xs:string" minOccurs="0"/></xs:sequence>
        <xs:attribute name="old" type="xs:string"/>
        <xs:attribute name="kept" type="xs:string"/>
        <xs:anyAttribute namespace="##other"/>
    </xs:complexType>
    <xs:complexType name="Foreign">
        <xs:sequence><xs:element name="Cell" type="xs:string" form="qualified"/></xs:sequence>
    </xs:complexType>
</xs:schema>"###;

const ALL: &str = r###"<?xml version="1.0" encoding="UTF-8"?>
<!--a - - b- -->
<xs:schema xmlns:b="urn:base" xmlns:t="urn:test" xmlns:xs="http://www.w3.org/2001/XMLSchema" elementFormDefault="qualified" targetNamespace="urn:test">
    <xs:import namespace="urn:base" schemaLocation="base.xsd"/>
    <xs:element abstract="true" block="extension" name="Head" type="xs:decimal"/>
    <xs:element default="1" name="Member" nillable="true" substitutionGroup="t:Head" type="xs:int"/>
    <xs:element name="Root">
        <xs:annotation>
            <xs:documentation>1 &lt; 2 &amp; ]]&gt;</xs:documentation>
        </xs:annotation>
        <xs:complexType mixed="true">
            <xs:choice maxOccurs="unbounded" minOccurs="0">
                <xs:element ref="t:Head"/>
                <xs:element name="Row" type="t:Narrow"/>
                <xs:any namespace="##local urn:x" processContents="skip"/>
            </xs:choice>
            <xs:attribute ref="b:note" use="required"/>
        </xs:complexType>
        <xs:key name="Rows">
            <xs:selector xmlns:p0="urn:test" xpath=".//p0:Row|*"/>
            <xs:field xpath="@kept"/>
        </xs:key>
        <xs:keyref name="Uses" refer="t:Rows">
            <xs:selector xmlns:p0="urn:test" xpath="p0:*"/>
            <xs:field xpath="."/>
        </xs:keyref>
    </xs:element>
    <xs:simpleType name="Codes">
        <xs:list>
            <xs:simpleType>
                <xs:union memberTypes="xs:int">
                    <xs:simpleType>
                        <xs:restriction base="xs:string">
                            <xs:enumeration value="&quot;&#9;&#10;">
                                <xs:annotation>
                                    <xs:documentation>Odd</xs:documentation>
                                </xs:annotation>
                            </xs:enumeration>
                        </xs:restriction>
                    </xs:simpleType>
                </xs:union>
            </xs:simpleType>
        </xs:list>
    </xs:simpleType>
    <xs:complexType name="Measure">
        <xs:simpleContent>
            <xs:extension base="xs:decimal">
                <xs:attribute default="m" form="qualified" name="unit" type="xs:string"/>
            </xs:extension>
        </xs:simpleContent>
    </xs:complexType>
    <xs:complexType final="restriction" name="Narrow">
        <xs:complexContent>
            <xs:restriction base="b:Row">
                <xs:sequence>
                    <xs:element form="unqualified" name="Cell" type="xs:token"/>
                </xs:sequence>
                <xs:attribute fixed="k" name="kept" type="xs:string"/>
                <xs:attribute name="old" use="prohibited"/>
            </xs:restriction>
        </xs:complexContent>
    </xs:complexType>
    <xs:complexType name="Small">
        <xs:simpleContent>
            <xs:restriction base="t:Measure">
                <xs:maxInclusive fixed="true" value="9"/>
            </xs:restriction>
        </xs:simpleContent>
    </xs:complexType>
    <xs:complexType abstract="true" name="Wide">
        <xs:complexContent>
            <xs:extension base="b:Foreign">
                <xs:sequence>
                    <xs:element maxOccurs="3" minOccurs="2" name="More" type="t:Codes"/>
                </xs:sequence>
                <xs:anyAttribute namespace="##other" processContents="lax"/>
            </xs:extension>
        </xs:complexContent>
    </xs:complexType>
</xs:schema>
"###;

fn rewrite(xsd: &str, options: &Options) -> Result<String, crate::Diagnostic> {
    let schema = Loader::new()
        .load_texts([("test.xsd", xsd), ("base.xsd", BASE)])
        .unwrap();
    write(&schema.graph, "urn:test", options)
}

#[test]
fn every_construct_comes_back_as_it_was() {
    let options = Options {
        comment: Some("a -- b-".into()),
        imports: vec![Import {
            namespace: "urn:base".into(),
            prefix: "b".into(),
            location: Some("base.xsd".into()),
        }],
        prefix: Some("t".into()),
        qualified: true,
        documentation: true,
        type_order: Some(str::cmp),
    };
    assert_eq!(rewrite(ALL, &options).unwrap(), ALL);
}

#[test]
fn a_namespace_that_is_referred_to_is_imported() {
    let xsd = rewrite(ALL, &Options::default()).unwrap();
    assert!(
        xsd.contains(r#"<xs:import namespace="urn:base"/>"#),
        "{xsd}"
    );
    assert!(
        xsd.contains(r#"base="ns1:Row""#) && xsd.contains(r#"base="Measure""#),
        "{xsd}"
    );
    assert!(!xsd.contains("annotation"), "{xsd}");
}

#[test]
fn a_recursive_anonymous_type_is_refused() {
    let xsd = r#"<schema xmlns="http://www.w3.org/2001/XMLSchema" xmlns:t="urn:test" targetNamespace="urn:test">
        <complexType name="T"><group ref="t:G"/></complexType>
        <group name="G"><sequence>
            <element name="E" minOccurs="0"><complexType><group ref="t:G"/></complexType></element>
        </sequence></group>
    </schema>"#;
    let problem = rewrite(xsd, &Options::default()).unwrap_err();
    assert!(problem.message().contains("recursive"), "{problem}");
}

//! `xs:unique`, `xs:key` and `xs:keyref`.

use crate::{accepts, load};

/// Groups `g` of keys `k` and references `r`, whose fields `a` and `b` have the type `ty`.
fn schema(ty: &str, on_root: &str, on_group: &str) -> venetian::Schema {
    load(&format!(
        "<xs:complexType name='Pair'><xs:attribute name='a' type='xs:{ty}'/>
           <xs:attribute name='b' type='xs:{ty}' default='0'/></xs:complexType>
         <xs:group name='Pairs'><xs:choice>
           <xs:element name='k' type='Pair'/><xs:element name='r' type='Pair'/></xs:choice></xs:group>
         <xs:element name='root'><xs:complexType><xs:choice maxOccurs='unbounded'>
           <xs:group ref='Pairs'/>
           <xs:element name='g'><xs:complexType><xs:group ref='Pairs' maxOccurs='unbounded'/>
             </xs:complexType>{on_group}</xs:element>
         </xs:choice></xs:complexType>{on_root}</xs:element>"
    ))
    .unwrap()
}

const KEY: &str = "<xs:key name='K'><xs:selector xpath='k'/>
    <xs:field xpath='@a'/><xs:field xpath='@b'/></xs:key>";
const KEYREF: &str = "<xs:keyref name='R' refer='K'><xs:selector xpath='r'/>
    <xs:field xpath='@a'/><xs:field xpath='@b'/></xs:keyref>";

fn document(content: &str) -> String {
    format!("<p:root xmlns:p='urn:a'>{content}</p:root>")
}

#[test]
fn keys_are_compared_by_value_and_field_by_field() {
    for (ty, content, is_valid) in [
        ("decimal", "<k a='1.0'/><k a='01'/>", false),
        ("string", "<k a='1.0'/><k a='01'/>", true),
        ("string", "<k a='1' b='23'/><k a='12' b='3'/>", true),
        ("string", "<k a='' b=''/><k a='' b=''/>", false),
        ("decimal", "<r a='+1'/><k a='1.0'/><r a='01'/>", true),
        ("string", "<r a='+1'/><k a='1'/>", false),
    ] {
        let schema = schema(ty, &[KEY, KEYREF].concat(), "");
        assert_eq!(accepts(&schema, &document(content)), is_valid, "{content}");
    }
}

#[test]
fn a_key_that_two_groups_offer_identifies_nothing() {
    let schema = schema("int", KEYREF, KEY);
    let groups = "<g><k a='1'/><k a='2'/></g><g><k a='2'/></g><g><k a='2'/></g>";
    for (a, is_valid) in [(1, true), (2, false), (3, false)] {
        let document = document(&format!("<r a='{a}'/>{groups}"));
        assert_eq!(accepts(&schema, &document), is_valid, "{a}");
    }
}

#[test]
fn a_dangling_reference_is_shown_as_written_and_at_its_place() {
    for ty in ["int", "string"] {
        let schema = schema(ty, &[KEYREF, KEY].concat(), "");
        let document = document("<r a='1'/>\n  <r a='007' b='+2'/><k a='1'/>");
        let report = schema.validate(document.as_bytes());
        let report = report.unwrap();
        let [dangling] = report.violations() else {
            panic!("{report}");
        };
        assert_eq!(dangling.found.as_deref(), Some(r#""007", "+2""#));
        let position = dangling.position.unwrap();
        assert_eq!((position.line, position.column), (2, 3));
    }
}

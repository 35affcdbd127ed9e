//! Changes to identity constraints, IDs and references.

use super::changes::check;
use super::root;

#[test]
fn identity_constraints() {
    let list = |part: &str| {
        let constraints = part.split_whitespace().map(|word| {
            let [kind, selector, field] = word.split(',').collect::<Vec<_>>()[..] else {
                panic!()
            };
            let name = if kind == "keyref" {
                "name='ref' refer='t:k'"
            } else {
                "name='k'"
            };
            format!(
                "<{kind} {name}><selector xpath='{selector}'/><field xpath='{field}'/></{kind}>"
            )
        });
        format!(
            "<element name='r'><complexType><sequence><element name='one' type='t:I'/>\
             <element name='i' type='t:I' minOccurs='0' maxOccurs='9'/></sequence></complexType>{}</element>\
             <complexType name='I'><sequence><element name='n' type='int' minOccurs='0'/></sequence>\
             <attribute name='id' type='string'/><attribute name='to' type='string'/></complexType>",
            String::from_iter(constraints)
        )
    };
    check(
        list,
        &[
            ("", "unique,t:i,@id", "Identity: old"),
            ("", "unique,.//t:n,.", "Identity: old"),
            ("key,t:i,t:n", "", "Identity: new"),
            (
                "unique,t:i,@id",
                "key,t:i,@id",
                "Identity: none; Identity: old",
            ),
            (
                "unique,t:i,@id",
                "unique,t:i|t:one,@id",
                "Identity: none; Identity: old",
            ),
            ("key,t:i,@id", "key,t:i,@id keyref,t:i,@to", "Identity: old"),
            ("", "unique,t:one,@id", "Identity: none"),
            ("", "unique,t:absent,@id", "Identity: none"),
        ],
    );
    let keyed = |ty: &str| {
        list("unique,t:i,@id").replace("'id' type='string'", &format!("'id' type='{ty}'"))
    };
    check(keyed, &[("string", "token", "Values: old")]);
    // A field must be a simple value.
    let field =
        |ty: &str| list("key,t:i,t:n").replace("'n' type='int'", &format!("'n' type='{ty}'"));
    check(field, &[("string", "anyType", "Type: both")]);
}

#[test]
fn ids_and_references() {
    let items = |part: &str| {
        let (id, to) = part.split_once(' ').unwrap();
        root(&format!(
            "<sequence><element name='i' maxOccurs='9'><complexType><attribute name='id' type='{id}'/>\
             <attribute name='to' type='{to}'/></complexType></element></sequence>"
        ))
    };
    check(
        items,
        &[
            ("NCName int", "ID int", "Values: old"),
            ("ID NCName", "ID IDREF", "Values: old"),
            ("ID IDREF", "NCName IDREF", "Values: both"),
        ],
    );
}

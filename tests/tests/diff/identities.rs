//! Changes to identity constraints, IDs and references.

use venetian::diff::Verdict;

use super::changes::check;
use super::{diff, root};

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

#[test]
fn a_reference_to_the_key_of_a_namesake_is_another_reference() {
    let lists = |first: &str, second: &str, referred: &str| {
        let list = |outer: &str, name: &str| {
            format!(
                "<element name='{outer}'><complexType><sequence><element name='{name}' type='t:A'>\
                 <key name='{outer}-{referred}'><selector xpath='t:i'/><field xpath='.'/></key>\
                 </element></sequence></complexType></element>"
            )
        };
        format!(
            "<complexType name='A'><sequence><element name='i' type='string' minOccurs='0'/></sequence></complexType>\
             <element name='r'><complexType><sequence>{}{}</sequence><attribute name='to' type='string'/></complexType>\
             <keyref name='to' refer='t:{referred}-{referred}'><selector xpath='.'/><field xpath='@to'/></keyref></element>",
            list("p", first),
            list("q", second),
        )
    };
    let verdict = |old: &str, new: &str| diff(old, new).verdicts.old_under_new;
    let (to_p, to_q) = (lists("a", "a", "p"), lists("a", "a", "q"));
    assert_eq!(verdict(&to_p, &to_p), Verdict::Compatible);
    assert_ne!(verdict(&to_p, &to_q), Verdict::Compatible);
    let apart = lists("a", "b", "p");
    assert_eq!(
        verdict(&apart, &apart.replace("p-p", "renamed")),
        Verdict::Compatible
    );
}

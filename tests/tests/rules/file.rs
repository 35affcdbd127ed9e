//! What is said of a rule file that is wrong.

use venetian::{Error, Loader};

use super::evaluation::rule;
use super::orders;

#[test]
fn errors_are_located_and_say_what_to_do() {
    let sound = "require = { present = 'Id' }";
    let in_order = |test: &str| rule("Order", &format!("require = {test}"));
    let files = [
        "[[rule]\n".to_owned(),
        "[[rules]]\n".to_owned(),
        "rule = 1\n".to_owned(),
        "namespace = 'urn:other'\n".to_owned(),
        rule("Order", ""),
        rule("Order", "require = []"),
        rule("Order", "requires = []"),
        rule(
            "Order",
            &format!("{sound}\nrequire-any = {{ present = 'Id' }}"),
        ),
        rule("Order", sound).repeat(2),
        rule("Order", sound).replace("'r'", "'a b'"),
        rule("Order", sound).replace("'m'", "''"),
        rule("Order", sound).replace("error", "fatal"),
        rule("Order", sound) + "[severity]\nR = 'off'",
        rule("Ordr", sound),
        rule("/Order", sound),
        rule("Order/Prise", sound),
        rule("../Order", sound),
        in_order("{ present = 'Stats' }"),
        in_order("{ present = 'Price/@ccy' }"),
        in_order("{ present = 'Price[last()]' }"),
        in_order("{ present = '@from[2]' }"),
        in_order("{ present = '../Day' }"),
        in_order("{ present = '/Orders/Day' }"),
        in_order("{ present = 'Id', equals = 1 }"),
        rule("/Orders/Order", "require = { present = '../Total' }"),
        rule("/Orders/Order", "require = { present = '../Order[2]' }"),
        in_order("{ value = 'Id' }"),
        in_order("{ value = 'Order', equals = 1 }"),
        in_order("{ value = 'Status', in = ['OPEN', 'SHIPED'] }"),
        in_order("{ value = 'Id', matches = '(' }"),
        in_order("{ value = 'Id', check = 'IBAN' }"),
        in_order("{ value = 'Id', substring = [0, 1], equals = 'a' }"),
        in_order("{ value = 'Price', at-most = 1 }"),
        in_order("{ value = 'Due', equals = { value = 'Paid' } }"),
        in_order("{ value = 'Id', at-most = { value = 'Status' } }"),
        in_order("{ sum = 'Due', equals = 1 }"),
        in_order("{ count = 'Price', in = [1, 2] }"),
        in_order("{ document = 'utf-8' }"),
        "[[record]]\ncontext = 'Order'\nkey = 'Price'".to_owned(),
    ];
    let mut said = String::new();
    for file in files {
        let Err(Error::Invalid(errors)) = orders(&file) else {
            panic!("accepted: {file}");
        };
        let [error] = &errors[..] else {
            panic!("{errors:?}");
        };
        assert_eq!(error.path().unwrap().to_str(), Some("order.rules.toml"));
        let at = error.position().unwrap();
        let line = file.lines().nth(at.line as usize - 1).unwrap();
        said += &format!(
            "{line}\n{:>1$} {2}\n",
            "^",
            at.column as usize,
            error.message()
        );
        said.extend(error.help().map(|help| format!("  help: {help}\n")));
    }
    insta::assert_snapshot!(said);
}

#[test]
fn an_empty_file_gets_a_warning() {
    let schema = orders("# cut short").unwrap();
    assert_eq!(schema.warnings()[0].message(), "the rule file is empty");
}

#[test]
fn a_search_that_misses_what_a_derived_type_adds_gets_a_warning() {
    let xsd =
        "<schema xmlns='http://www.w3.org/2001/XMLSchema' xmlns:t='urn:t' targetNamespace='urn:t'>
        <element name='Payment' type='t:Plain'/>
        <complexType name='Plain'>
            <sequence><element name='Id' type='int'/><element name='Amt' type='int'/></sequence>
        </complexType>
        <complexType name='Charged'><complexContent><extension base='t:Plain'>
            <sequence><element name='Fee' type='t:Fee'/></sequence>
        </extension></complexContent></complexType>
        <complexType name='Fee'><sequence><element name='Amt' type='int'/></sequence></complexType>
    </schema>";
    let warnings = |context| {
        let rules = rule(context, "require = { value = '.', at-most = 10 }");
        let schema = Loader::new().load_texts([("a.xsd", xsd), ("a.rules.toml", &rules)]);
        Vec::from_iter(
            schema
                .unwrap()
                .warnings()
                .iter()
                .map(|it| it.message().to_owned()),
        )
    };
    assert_eq!(
        warnings("//Amt"),
        ["`//Amt` is not judged in what `Charged` adds where `xsi:type` names it"]
    );
    for context in ["//Id", "Fee/Amt"] {
        assert_eq!(warnings(context), [""; 0]);
    }
}

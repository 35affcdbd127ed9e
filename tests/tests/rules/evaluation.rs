//! What the tests of a rule mean.

use venetian::{Limits, Options, Report, Severity};

use super::{orders, validate};

const KEYED: &str = "[[record]]\ncontext = 'Order'\nkey = 'Id'\n";

pub fn rule(context: &str, body: &str) -> String {
    format!(
        "[[rule]]\nid = 'r'\nseverity = 'error'\nmessage = 'm'\ncontext = '{context}'\n{body}\n"
    )
}

fn report(rules: &str, content: &str) -> Report {
    let xsi = "xmlns:xsi='http://www.w3.org/2001/XMLSchema-instance'";
    validate(
        &orders(rules).unwrap(),
        &format!("<Orders {xsi}>{content}</Orders>"),
    )
}

fn paths(report: &Report) -> Vec<&str> {
    let findings = report.violations().iter().filter(|it| it.rule.is_some());
    findings.map(|finding| finding.path.as_str()).collect()
}

#[test]
fn each_test_holds_and_fails() {
    // A rule's body, an order that passes it, and one that breaks it.
    #[rustfmt::skip]
    let cases = [
        ("require = { present = 'Price[2]' }", "<Price>1</Price><Price>1</Price>", "<Price>1</Price>"),
        ("require = { absent = 'Price/@Ccy' }", "<Price>1</Price>", "<Price>1</Price><Price Ccy='EUR'>1</Price>"),
        ("require = { value = 'Status', in = ['OPEN'] }", "<Status> OPEN </Status>", "<Status>SHIPPED</Status>"),
        ("require = { value = 'Status', not-in = ['OPEN'] }", "", "<Status>OPEN</Status>"),
        ("require = { value = 'Id', in = ['a|b'] }", "<Id>a|b</Id>", "<Id>a</Id>"),
        ("require = { value = 'Paid', equals = true }", "<Paid>1</Paid>", "<Paid>0</Paid>"),
        ("require = { value = 'Price', in = [1, 2.5] }", "<Price>1.0</Price><Price>+2.50</Price>", "<Price>1</Price><Price>3</Price>"),
        ("require = { value = 'Price[1]', less-than = 10 }", "<Price>9.99</Price><Price>11</Price>", "<Price>10.00</Price>"),
        ("require = { value = 'Price[2]', greater-than = { value = 'Price[1]' } }", "<Price>9</Price><Price>10</Price>", "<Price>9</Price><Price>9</Price>"),
        ("require = { value = 'Due', at-least = '2024-01-02Z' }", "<Due>2024-01-02</Due>", "<Due>2023-12-31</Due>"),
        ("require = { value = 'Due', equals = 2024-01-02 }", "<Due>2024-01-02</Due>", "<Due>2024-01-03</Due>"),
        ("require = { value = 'Id', equals = 9 }", "<Id>09</Id>", "<Id>nine</Id>"),
        ("require = { value = 'Id', not-in = [8, 9] }", "<Id>nine</Id>", "<Id>09</Id>"),
        ("require = { value = 'Id', equals = '9' }", "<Id>9</Id>", "<Id>09</Id>"),
        ("require = { value = 'Id', at-most = 9 }", "<Id>09</Id>", "<Id>nine</Id>"),
        ("require = { value = 'Id', matches = 'a b' }", "<Id> a  b</Id>", "<Id>a bc</Id>"),
        ("require = { raw = 'Id', matches = 'a b' }", "<Id>a<!-- --><![CDATA[ b]]></Id>", "<Id>a  b</Id>"),
        ("require = { value = 'Id', substring = [2, 2], equals = 'éb' }", "<Id>äébc</Id>", "<Id>é</Id>"),
        ("require = { value = '@from', equals = 'DE' }", "", "<Order from='FR'/>"),
        ("require = { count = ['Status', 'Paid'], equals = 1 }", "<Paid>1</Paid>", ""),
        ("require = { sum = 'Price', equals = 0.3 }", "<Price>0.1</Price><Price xsi:nil='true'/><Price>0.20</Price>", ""),
        ("require = { sum = 'Price', equals = '1000000000000000000000000000000000000000000.01' }", "<Price>999999999999999999999999999999999999999999.99</Price><Price>.02</Price>", "<Price>999999999999999999999999999999999999999999.99</Price><Price>.01</Price>"),
        ("require = { fraction-digits = 'Price', in = [0, 1] }", "<Price>1.50</Price>", "<Price>1.05</Price>"),
        ("require-any = [{ present = 'Due' }, { present = 'Paid' }]", "<Paid>1</Paid>", ""),
        ("when = { value = 'Price', equals = 0 }\nrequire = { present = 'Id' }", "", "<Price>1</Price><Price>0</Price>"),
        ("when = [{ present = 'Due' }, { present = 'Paid' }]\nrequire = { present = 'Id' }", "<Paid>1</Paid>", "<Due>2024-01-01</Due><Paid>1</Paid>"),
        ("when-any = [{ present = 'Due' }, { present = 'Paid' }]\nrequire = { present = 'Id' }", "", "<Paid>1</Paid>"),
    ];
    for (body, passing, breaking) in cases {
        // The second order shows that nothing is left over from the first.
        for (first, second) in [(passing, breaking), (breaking, passing)] {
            let content = format!("<Order>{first}</Order><Order>{second}</Order>");
            let report = report(&rule("Order", body), &content);
            assert!(report.is_valid(), "{report}");
            let order = if first == breaking {
                "/Orders/Order[1]"
            } else {
                "/Orders/Order[2]"
            };
            assert!(
                matches!(paths(&report)[..], [path] if path.starts_with(order)),
                "{body}: {report}"
            );
        }
    }
}

#[test]
fn a_type_s_rules_reach_derived_types_nested_elements_and_attributes() {
    let rules = rule("Order", "require = { present = 'Id' }");
    let content = "<Order xsi:type='RushOrder'><Order><Order/><Id>a</Id></Order></Order>";
    assert_eq!(
        paths(&report(&rules, content)),
        ["/Orders/Order[1]/Order/Order", "/Orders/Order[1]"]
    );
    let rules = rule("Country", "require = { value = '.', not-equals = 'DE' }");
    assert_eq!(
        paths(&report(&rules, "<Order from='FR'/><Order/>")),
        ["/Orders/Order[2]/@from"]
    );
}

#[test]
fn a_rule_can_look_back_at_what_came_before() {
    for day in ["../Day", "/Orders/Day"] {
        let body = format!("require = {{ value = 'Due', at-least = {{ value = '{day}' }} }}");
        let orders = "<Order><Due>2024-01-02</Due></Order><Order><Due>2024-01-01</Due></Order>";
        let report = report(
            &rule("/Orders/Order", &body),
            &format!("<Day>2024-01-02</Day>{orders}"),
        );
        assert_eq!(paths(&report), ["/Orders/Order[2]/Due"]);
    }
    let body = "require = { value = '@Ccy', equals = { value = '../Price[1]/@Ccy' } }";
    let prices = "<Price Ccy='A'>1</Price><Price Ccy='B'>1</Price><Price Ccy='A'>1</Price>";
    let content = format!("<Order><Price Ccy='B'>1</Price></Order><Order>{prices}</Order>");
    assert_eq!(
        paths(&report(&rule("Order/Price", body), &content)),
        ["/Orders/Order[2]/Price[2]/@Ccy"]
    );
}

#[test]
fn an_embedded_document_is_judged_on_its_own() {
    let rules = rule("/Orders", "require = { count = 'Order', equals = 1 }");
    let report = report(
        &rules,
        "<Order/><Attached><Orders><Order/><Order/></Orders></Attached>",
    );
    assert_eq!(paths(&report), ["/Orders/Attached/Orders[1]"]);
}

#[test]
fn a_value_that_the_schema_refuses_is_not_judged_again() {
    let rules = rule(
        "/Orders",
        "require = { value = 'Total', equals = { sum = 'Order/Price' } }",
    );
    let report = report(
        &rules,
        "<Order><Price>1,5</Price></Order><Total>1.5</Total>",
    );
    assert_eq!((report.error_count(), paths(&report)), (1, vec![]));
}

#[test]
fn a_number_past_the_limit_fails_and_is_never_taken_as_passed() {
    for test in ["sum = 'Price'", "value = 'Price[1]'"] {
        let rules = rule("Order", &format!("require = {{ {test}, at-most = 1 }}"));
        for (length, errors) in [(1024, 0), (1025, 1)] {
            let order = format!("<Order><Price>{:0<length$}</Price></Order>", "1.");
            assert_eq!(report(&rules, &order).error_count(), errors);
        }
    }
}

#[test]
fn findings_get_a_key_that_comes_after_them() {
    let rules = rule("Status", "require = { value = '.', equals = 'OPEN' }") + KEYED;
    let bad = "<Status>SHIPPED</Status>";
    let content = format!(
        "<Order>{bad}</Order>\
         <Order>{bad}<Order>{bad}<Id>inner</Id></Order><Id>outer</Id></Order>\
         <Order><Order>{bad}</Order><Id>fallback</Id></Order>\
         <Order>{bad}<Id>cut</Id><"
    );
    let report = report(&rules, &content);
    let keys: Vec<_> = report
        .violations()
        .iter()
        .map(|it| it.key.as_deref())
        .collect();
    assert_eq!(
        keys,
        [
            None,
            Some("outer"),
            Some("inner"),
            Some("fallback"),
            Some("cut"),
            None
        ]
    );
}

#[test]
fn findings_past_the_limit_are_counted_and_never_stop_a_read() {
    let schema = orders(&(rule("Order", "require = { present = 'Due' }") + KEYED)).unwrap();
    let mut limits = Limits::default();
    limits.errors = 2;
    let orders: String = (0..50)
        .map(|id| format!("<Order><Id>{id}</Id></Order>"))
        .collect();
    let document = format!("<Orders>{orders}<Total>x</Total></Orders>");
    let options = Options::new().rules(true).limits(limits);
    let report = schema.validate_with(document.as_bytes(), &options).unwrap();
    assert_eq!(report.counts_by_rule().collect::<Vec<_>>(), [("r", 50)]);
    assert_eq!(
        (report.violations().len(), report.unlisted_count()),
        (3, 48)
    );
    assert_eq!((report.rule_checks(), report.is_valid()), (50, false));
}

#[test]
fn a_severity_can_be_changed_and_a_rule_switched_off() {
    let with = |severity| {
        let rules = rule("Order", "require = { present = 'Id' }");
        report(&format!("{rules}[severity]\nr = '{severity}'"), "<Order/>")
    };
    assert_eq!(with("warning").violations()[0].severity, Severity::Warning);
    assert_eq!(with("off"), Report::default());
}

#[test]
fn rules_hold_along_more_different_paths_than_are_remembered() {
    let content = r#"<sequence>
        <element name="A" type="t:A" minOccurs="0" maxOccurs="unbounded"/>
        <element name="B" type="t:B" minOccurs="0"/>
        <element name="Id" type="int" minOccurs="0"/>
    </sequence>"#;
    let xsd = format!(
        r#"<schema xmlns="http://www.w3.org/2001/XMLSchema" xmlns:t="urn:t" targetNamespace="urn:t">
            <element name="Root" type="t:A"/>
            <complexType name="A">{content}</complexType>
            <complexType name="B">{content}</complexType>
        </schema>"#
    );
    let rules = rule("A", "require = { absent = 'Id' }")
        + &rule("B", "when = { present = 'B' }\nrequire = { present = 'B' }").replace("'r'", "'s'");
    let texts = [("t.xsd", xsd), ("t.rules.toml", rules)];
    let schema = venetian::Loader::new().load_texts(texts).unwrap();
    let nest = |name: &str, depth, inner: &str| {
        let [start, end] = [format!("<{name}>"), format!("</{name}>")];
        start.repeat(depth) + inner + &end.repeat(depth)
    };
    // Each mix of the two types leaves the rules in another state.
    let branch = |depth| nest("A", depth, &(nest("B", 120, "") + "<Id>1</Id>"));
    let branches: String = (1..=120).map(branch).collect();
    let xml = format!("<t:Root xmlns:t='urn:t'>{branches}</t:Root>");
    for _ in 0..2 {
        let report = validate(&schema, &xml);
        assert_eq!(Vec::from_iter(report.counts_by_rule()), [("r", 120)]);
    }
}

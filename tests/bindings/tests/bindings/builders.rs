//! Builders take values in their plainest form, and name all that is wrong.

use venetian_binding_tests::forms::form::*;
use venetian_binding_tests::*;
use venetian_runtime::{Code, Date, Decimal, Error, Nillable};

fn form() -> FormBuilder {
    Form::builder().name("Ann").fee(("1.50", "EUR"))
}

fn faults(error: &Error) -> Vec<(&str, Code)> {
    let violations = error.violations().iter();
    violations.map(|it| (it.path.as_str(), it.code)).collect()
}

#[test]
fn text_and_typed_values_build_the_same() {
    let by_text = form()
        .due("2026-03-01")
        .copies("2")
        .payee_office("7")
        .post("en");
    let by_value = Form::builder()
        .name(Name::new("Ann").unwrap())
        .fee(Fee::new("1.50".parse().unwrap(), Currency::Eur))
        .due("2026-03-01".parse::<Date>().unwrap())
        .copies(2)
        .payee(Payee::Office(7))
        .choice(FormChoice::Post("en".into()));
    let built = by_text.build().unwrap();
    assert_eq!(built, by_value.build().unwrap());
    assert_eq!(built.fee[0].value.as_str(), "1.50");
    assert_eq!(built.payee, Some(Payee::Office(7)));
    built.validate().unwrap();
}

#[test]
fn owned_borrowed_and_absent_values_are_taken() {
    let (name, amount) = (String::from("Bo"), Decimal::from(3));
    let built = Form::builder()
        .name(&name)
        .select(name.clone())
        .due(None::<&str>)
        .copies(Some(4));
    let built = built
        .fee((&amount, Currency::Chf))
        .fee((5, "EUR"))
        .build()
        .unwrap();
    assert_eq!((built.name.as_str(), built.select), ("Bo", Some(name)));
    assert_eq!((built.due, built.copies), (None, Some(4)));
    assert_eq!(
        [&built.fee[0].value, &built.fee[1].value],
        [&amount, &5.into()]
    );
}

#[test]
fn a_list_takes_one_item_or_many() {
    let built = form()
        .path("a")
        .path(["b", "c"])
        .path(vec![String::from("d")]);
    let built = built.path((1..3).map(|n| n.to_string())).build().unwrap();
    assert_eq!(built.path, ["a", "b", "c", "d", "1", "2"]);
}

#[test]
fn a_fixed_value_is_filled_in_and_no_other_is_taken() {
    assert_eq!(form().build().unwrap().edition, "FA (2)");
    let error = form().edition("FA (3)").build().unwrap_err();
    assert_eq!(faults(&error), [("Form.edition", Code::Fixed)]);
}

#[test]
fn the_error_names_every_bad_field() {
    let error = Form::builder()
        .due("1 March")
        .copies("256")
        .fee([("1", "EUR"), ("1,5", "USD")])
        .fee(Fee::builder().value("2"))
        .payee(Payee::builder())
        .post("not a language")
        .path("\0")
        .build()
        .unwrap_err();
    let expected = [
        ("Form.name", Code::MissingElement),
        ("Form.due", Code::Datatype),
        ("Form.copies", Code::Datatype),
        ("Form.fee", Code::TooMany),
        ("Form.fee[1].value", Code::Datatype),
        ("Form.fee[1].currency", Code::Enumeration),
        ("Form.fee[2].currency", Code::MissingAttribute),
        ("Form.payee", Code::MissingElement),
        ("Form.choice.post", Code::Datatype),
        ("Form.path[0]", Code::Unrepresentable),
    ];
    assert_eq!(faults(&error), expected);
    let error = Form::builder().name("Ann").build().unwrap_err();
    assert_eq!(faults(&error), [("Form.fee", Code::MissingElement)]);
}

#[test]
fn two_alternatives_are_an_error_and_neither_is_dropped() {
    let error = Payee::builder()
        .person("Ann")
        .office(7)
        .build()
        .unwrap_err();
    assert_eq!(faults(&error), [("Payee", Code::TooMany)]);
    let error = form().post("en").build_(true).build().unwrap_err();
    assert_eq!(faults(&error), [("Form.choice", Code::TooMany)]);
    let again = form().post("en").post("de").build().unwrap();
    assert_eq!(again.choice, Some(FormChoice::Post("de".into())));
}

#[test]
fn a_repeated_choice_keeps_its_order() {
    use repeated_choice::{Journal, JournalChoice::*};

    let journal = Journal::builder().credit(1).debit("2").credit(3).build();
    assert_eq!(journal.unwrap().choice, [Credit(1), Debit(2), Credit(3)]);
}

#[test]
fn wrappers_are_hidden() {
    let swap = derived_types::Swap::builder()
        .size(1)
        .rate("2.0")
        .r#type("own");
    let book = derived_types::Book::builder()
        .deal(swap.clone())
        .deal(swap.build().unwrap());
    let xml = book.build().unwrap().to_xml().unwrap();
    assert_eq!(
        xml.matches(r#"<deal xsi:type="Swap" type="own">"#).count(),
        2
    );

    let quotes = nil::Quotes::builder()
        .note("open")
        .note(Nillable::<String>::nil());
    let quotes = quotes.bid(("1", "EUR")).build().unwrap();
    assert_eq!(
        quotes.note,
        [Nillable::Value("open".into()), Nillable::nil()]
    );

    let basket = lists::Basket::builder()
        .tickers("A B")
        .weights(["1.0", "2"]);
    assert_eq!(basket.build().unwrap().weights.to_string(), "1.0 2");
}

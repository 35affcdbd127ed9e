//! Each shape of move, and the file that holds them.

use venetian::{Code, Limits, Moves, Options, Schema};

use super::{LINE, ORDERS, findings, load, order};

pub fn with(moves: &str) -> Options {
    Options::new().moves(Box::leak(Box::new(moves.parse().unwrap())))
}

/// The result without its layout, or else the errors. Losses follow either.
pub fn convert(schema: &Schema, xml: &str, options: Options) -> String {
    let mut output = Vec::new();
    let report = schema
        .convert(xml.as_bytes(), &mut output, &options)
        .unwrap();
    let output = String::from_utf8(output).unwrap();
    if report.is_valid() {
        let again = schema.validate(output.as_bytes()).unwrap();
        assert!(again.is_valid(), "{output}\n{again}");
    } else {
        assert!(roxmltree::Document::parse(&output).is_err());
    }
    let lines = output
        .lines()
        .skip(1)
        .map(str::trim)
        .filter(|_| report.is_valid());
    let said = findings(&report)
        .into_iter()
        .filter(|it| !it.contains(Code::Moved.as_str()));
    said.fold(lines.collect(), |all: String, it| format!("{all} {it}"))
        .trim()
        .to_owned()
}

#[track_caller]
fn check(options: Options, old: &str, new: &str, said: &str) {
    let expected = format!("{} {said}", order(3, new));
    assert_eq!(convert(&ORDERS, &order(2, old), options), expected.trim());
}

#[track_caller]
fn refuse(options: Options, old: &str, said: &str) {
    assert_eq!(convert(&ORDERS, &order(2, old), options), said);
}

#[test]
fn each_shape_of_move() {
    let total = "<Total><Net>1.0</Net><Tax>2</Tax></Total>";
    let customer = "<Customer><Name>N</Name><Telephone>1</Telephone></Customer>";
    for (moves, old, new) in [
        (
            "move Customer: Phone <-> Telephone",
            "<Customer><Phone>1</Phone><Name>N</Name></Customer>",
            customer,
        ),
        (
            "move Customer: Telephone <- Phone",
            "<Customer><Name>N</Name><Phone>1</Phone></Customer>",
            customer,
        ),
        (
            "move Due -> Due/Date\nmove Due -> Due/Time",
            "<Due>2026-01-01T10:00:00</Due>",
            "<Due><Time>2026-01-01T10:00:00</Time></Due>",
        ),
        (
            "move Net -> Total/Net\nmove Tax -> Total/Tax",
            "<Tax>2</Tax><Net>1.0</Net>",
            total,
        ),
        (
            "move Net -> Total/Net",
            "<Net>1.0</Net><Total><Tax>2</Tax></Total>",
            total,
        ),
        (
            "move Net -> Total/Net",
            "<Total><Tax>2</Tax></Total><Net>1.0</Net>",
            total,
        ),
        (
            "move Box/Kg -> Weight",
            "<Box> <Kg>3</Kg> </Box>",
            "<Weight>3</Weight>",
        ),
        (
            "move Total/Kg -> Weight",
            "<Total><Kg>3</Kg></Total>",
            "<Weight>3</Weight>",
        ),
        (
            "move Weight: Kg -> .",
            "<Weight> <Kg>3</Kg> </Weight>",
            "<Weight>3</Weight>",
        ),
        (
            "move Customer: Person -> .",
            "<Customer><Person><Name>N</Name><Telephone>1</Telephone></Person></Customer>",
            customer,
        ),
        (
            "move Price: @cur <-> @currency",
            "<Line><Price cur='EUR'>5</Price></Line>",
            LINE,
        ),
        (
            "move Line: . -> Price",
            "<Line currency='EUR'>5</Line>",
            LINE,
        ),
        (
            "move Cost -> Line/Price",
            &"<Cost currency='EUR'>5</Cost>".repeat(2),
            &LINE.repeat(2),
        ),
        (
            "move Line: Item -> .",
            &format!("<Line>{}</Line>", LINE.replace("Line", "Item").repeat(2)),
            &LINE.repeat(2),
        ),
        (
            "move @tel -> Telephone",
            "<Customer tel='1'><Name>N</Name></Customer>",
            customer,
        ),
        (
            "move Rank -> @rank",
            "<Customer><Name>N</Name><Rank>2</Rank></Customer>",
            "<Customer rank=\"2\"><Name>N</Name></Customer>",
        ),
        (
            "move Sum -> Netto\nmove Netto -> Total/Net",
            "<Sum>1.0</Sum><Total><Tax>2</Tax></Total>",
            total,
        ),
        (
            "move Buyer -> Customer\nmove Buyer: Phone -> Telephone",
            "<Buyer><Name>N</Name><Phone>1</Phone></Buyer>",
            customer,
        ),
        (
            "move Weight -> Note since orders:3 always",
            "<Weight>3</Weight>",
            "<Note>3</Note>",
        ),
        (
            "move Weight -> Note since orders:2 always",
            "<Weight>3</Weight>",
            "<Weight>3</Weight>",
        ),
        (
            "move Total/Tax -> Weight always",
            "<Total><Tax>2</Tax></Total>",
            "<Weight>2</Weight>",
        ),
    ] {
        check(with(moves), old, new, "");
    }
}

#[test]
fn a_condition_decides_between_two_places() {
    let options = with("move Alias -> Telephone if @kind = tel|fax").allow_loss(true);
    let old = "<Customer><Name>N</Name><Alias kind='tel'>1</Alias><Alias>2</Alias></Customer>";
    let new = "<Customer><Name>N</Name><Telephone>1</Telephone><Alias>2</Alias></Customer>";
    check(
        options,
        old,
        new,
        "warning[no-place] /Customer/Telephone/@kind = tel",
    );
}

#[test]
fn several_elements_become_one_with_a_wrapper_for_each() {
    let xsd = r#"<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema">
      <xs:element name="A"><xs:complexType><xs:sequence>
        <xs:element name="Fees"><xs:complexType><xs:sequence>
          <xs:element name="Fee" maxOccurs="9"><xs:complexType><xs:sequence>
            <xs:element name="X" type="xs:int" minOccurs="0"/><xs:element name="Y" type="xs:int" minOccurs="0"/>
          </xs:sequence></xs:complexType></xs:element>
        </xs:sequence></xs:complexType></xs:element>
      </xs:sequence></xs:complexType></xs:element></xs:schema>"#;
    let old = "<B xmlns='urn:b'><Fees><X>1</X></Fees><Fees><Y>2</Y></Fees></B>";
    let new = "<A><Fees><Fee><X>1</X></Fee><Fee><Y>2</Y></Fee></Fees></A>";
    assert_eq!(
        convert(&load(xsd), old, with("move B -> A\nmove Fees: . -> Fee")),
        new
    );
}

#[test]
fn nothing_goes_where_it_only_happens_to_fit() {
    let boxes = "<Box><Kg>3</Kg></Box><Box><Text>a</Text></Box>";
    refuse(
        with("move Box/Kg -> Weight\nmove Box/Text -> Note"),
        boxes,
        "error[no-place] /Box/Text",
    );
    refuse(
        with("move Kg <-> Mass\nmove Weight <-> Mass"),
        "<Kg>3</Kg>",
        "error[no-place] /Kg",
    );
    refuse(
        with("refuse Order: Weight since orders:3 because it was gross"),
        "<Weight>3</Weight>",
        "error[no-place] /Weight",
    );
    refuse(
        with("for urn:other\nmove Kg -> Weight"),
        "<Kg>3</Kg>",
        "error[no-place] /Kg",
    );
    refuse(
        with(""),
        "<o:Note xmlns:o='urn:other'>a</o:Note>",
        "error[no-place] /Note",
    );
    refuse(
        with(""),
        "<Note>a</Note><Note>b</Note>",
        "error[no-place] /Note",
    );
    refuse(
        with(""),
        "<Extra><Own/></Extra>",
        "error[no-place] /Extra/Own error[missing-element] /Extra",
    );
    refuse(
        with("kind example:orders:#"),
        "",
        "error[undeclared-element]",
    );
    let unversioned = "<Order><Id>7</Id><Weight>3</Weight></Order>";
    let options = with("move Weight -> Note since orders:3 always");
    assert_eq!(
        convert(&ORDERS, unversioned, options),
        "error[no-place] /Weight"
    );
}

#[test]
fn loss_is_listed_whole_and_takes_no_record() {
    let lossy = with("").allow_loss(true);
    check(
        lossy,
        "<Odd a='1'>x</Odd>",
        "",
        "warning[no-place] /Odd = <Odd a=\"1\">x</Odd>",
    );
    check(
        lossy,
        "<Weight>heavy</Weight>",
        "",
        "warning[datatype] /Weight = heavy",
    );
    check(
        lossy,
        "<Note><Long>a</Long></Note>",
        "",
        "warning[no-place] /Note/Long = a",
    );
    let nameless = "<Customer><Alias>A</Alias></Customer>";
    check(
        lossy,
        nameless,
        "",
        &format!("warning[missing-element] /Customer = {nameless}"),
    );
    refuse(
        lossy,
        "<Line><Text>a</Text></Line>",
        "error[missing-element] /Line[1]/Text",
    );
    refuse(
        lossy,
        "<Note>a<b/>c</Note>",
        "error[unexpected-element] /Note warning[no-place] /Note/b =  error[unexpected-element] /Note",
    );
    let options = with("record Item").allow_loss(true);
    refuse(
        options,
        "<Items><Item>1</Item></Items>",
        "error[no-place] /Items",
    );
    refuse(
        with("").skip_invalid(true),
        "<Odd>x</Odd>",
        "error[no-place] /Odd",
    );
    check(
        with("").skip_invalid(true),
        "<Weight/>",
        "",
        "warning[datatype] /Weight =",
    );
}

#[test]
fn values_and_foreign_content_stay_as_they_are() {
    let content = "<Weight>+03.50</Weight><Note>a &lt;&amp;&gt;&#13; b</Note>";
    check(with(""), content, content, "");
    let extra = r#"<Extra><o:a xmlns:o="urn:o" o:b="&quot;&#10;"><c></c></o:a></Extra>"#;
    check(
        with(""),
        extra,
        &extra.replace("<c>", "<c xmlns=\"urn:example:orders:2\">"),
        "",
    );
    let prefixed = "<p:Order xmlns:p='urn:national'><Id>7</Id></p:Order>";
    let expected = "<p:Order xmlns:p=\"urn:example:orders:3\"><p:Id>7</p:Id></p:Order>";
    assert_eq!(convert(&ORDERS, prefixed, with("")), expected);
}

#[test]
fn the_limit_on_holding_back_changes_no_result() {
    let old = format!(
        "<Tax>2</Tax>{}<Net>1</Net>",
        "<Cost currency='EUR'>5</Cost>".repeat(400)
    );
    let new = LINE.repeat(400) + "<Total><Net>1</Net><Tax>2</Tax></Total>";
    let options = with("move Cost -> Line/Price\nmove Net -> Total/Net\nmove Tax -> Total/Tax");
    for hold_back in (4000..9000).step_by(250) {
        let mut limits = Limits::default();
        limits.hold_back = hold_back;
        check(options.limits(limits), &old, &new, "");
    }
}

#[test]
fn a_mistake_in_a_file_of_moves_is_located() {
    for (text, expected) in [
        (
            "rename A B",
            "1:1: found \"rename\", expected move, refuse, record, keep, kind or for",
        ),
        (
            "# a\r\n\r\nmove A => B",
            "3:8: found \"=>\", expected `->`, `<-` or `<->`",
        ),
        (
            "move A ->  # b",
            "1:12: found the end of the line, expected a name without a prefix",
        ),
        (
            "move A|B -> C",
            "1:10: found \"->\", expected `:`, since only a context has alternatives",
        ),
        ("move A -> A", "1:6: the move leads to where it starts"),
        (
            "move A -> p:B",
            "1:12: found \":B\", expected the end of the line",
        ),
        (
            "move A -> B since v",
            "1:19: found \"v\", expected a version that ends in a number, such as orders:3",
        ),
        (
            "refuse A",
            "1:9: found the end of the line, expected `because` and a reason",
        ),
        (
            "for",
            "1:4: found the end of the line, expected a part of a namespace",
        ),
    ] {
        assert_eq!(text.parse::<Moves>().unwrap_err().to_string(), expected);
    }
}

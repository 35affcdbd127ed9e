//! The cases of `illegal.txt` and `legal.txt`.

use venetian::{Error, Loader, Schema};

use crate::{accepts, errors, load, schema};

const MARK: char = '»';

struct Case {
    title: &'static str,
    files: Vec<(&'static str, String)>,
    documents: Vec<(bool, &'static str)>,
}

fn cases(text: &'static str) -> Vec<Case> {
    let case = |text: &'static str| {
        let mut lines = text.lines();
        let mut case = Case {
            title: lines.next().unwrap(),
            files: vec![("a.xsd", String::new())],
            documents: Vec::new(),
        };
        for line in lines {
            match line.split_once(' ') {
                Some(("--", name)) => case.files.push((name, String::new())),
                Some((sign @ ("+" | "-"), document)) => {
                    case.documents.push((sign == "+", document))
                }
                _ => case.files.last_mut().unwrap().1.extend([line, "\n"]),
            }
        }
        for (_, text) in &mut case.files {
            let start = text.trim_start_matches(MARK);
            if !["<xs:schema", "<?", "<!"]
                .iter()
                .any(|whole| start.starts_with(whole))
            {
                *text = schema(text);
            }
        }
        case.files.push((
            "base.xsd",
            include_str!("../../fixtures/xsd/base.xsd").into(),
        ));
        case
    };
    text.split("\n== ").skip(1).map(case).collect()
}

impl Case {
    fn load(&self) -> Result<Schema, Error> {
        Loader::new().load_texts(
            self.files
                .iter()
                .map(|(name, text)| (name, text.replace(MARK, ""))),
        )
    }

    /// `file:line:column` of the mark.
    fn marked(&self) -> String {
        let place = |(name, text): &(&str, String)| {
            let before = &text[..text.find(MARK)?];
            let column = before.rsplit('\n').next()?.len() + 1;
            Some(format!("{name}:{}:{column}", before.split('\n').count()))
        };
        self.files.iter().find_map(place).unwrap()
    }
}

#[test]
fn each_illegal_schema_has_its_one_located_error() {
    let cases = cases(include_str!("../../fixtures/xsd/illegal.txt"));
    assert!(cases.len() > 100);
    let mut wrong = Vec::new();
    for case in cases {
        let describe = |error: &venetian::Diagnostic| {
            let (path, at) = (error.path().unwrap().display(), error.position().unwrap());
            let help = error.help().filter(|_| case.title.contains(" / "));
            let help = help.map(|help| format!(" / {help}")).unwrap_or_default();
            format!("{path}:{}:{} {}{help}", at.line, at.column, error.message())
        };
        let found: Vec<_> = errors(case.load()).iter().map(describe).collect();
        let expected = format!("{} {}", case.marked(), case.title);
        if found != [expected.as_str()] {
            wrong.push(format!("expected {expected}\n   found {found:?}"));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn each_legal_schema_means_what_it_says() {
    let cases = cases(include_str!("../../fixtures/xsd/legal.txt"));
    assert!(cases.len() > 10);
    for case in cases {
        let schema = case
            .load()
            .unwrap_or_else(|error| panic!("{}: {error}", case.title));
        assert!(case.documents.len() > 1, "{}", case.title);
        for (valid, document) in case.documents {
            let (name, rest) = document.split_at(document.find([' ', '/', '>']).unwrap());
            let document = format!("{name} xmlns:a='urn:a' xmlns:b='urn:b'{rest}");
            assert_eq!(
                accepts(&schema, &document),
                valid,
                "{}: {document}",
                case.title
            );
        }
    }
}

#[test]
fn independent_errors_are_all_reported_in_order() {
    let found = errors(load(
        "<xs:complexType name='T'><xs:sequence>
           <xs:element name='a' type='Nope'/>
           <xs:element ref='nope'/></xs:sequence>
           <xs:attribute name='x' type='xs:int' default='x'/></xs:complexType>
         <xs:complexType name='U'><xs:choice><xs:any/><xs:any/></xs:choice></xs:complexType>
         <xs:element name='b' colour='red'/>",
    ));
    let lines: Vec<_> = found
        .iter()
        .map(|error| error.position().unwrap().line)
        .collect();
    assert_eq!(lines, [3, 4, 5, 6, 7]);
}

#[test]
fn a_missing_file_that_nothing_needs_is_a_warning() {
    let schema = load("<xs:include schemaLocation='gone.xsd'/><xs:element name='r'/>").unwrap();
    let warnings: Vec<_> = schema
        .warnings()
        .iter()
        .map(|warning| warning.message())
        .collect();
    assert_eq!(warnings, ["cannot find the schema `gone.xsd`"]);
}

#[test]
fn documentation_becomes_plain_paragraphs() {
    let schema = load(
        "<xs:element name='r'><xs:annotation><xs:documentation>One
           <b>bold</b>ly.<p>Two &amp; <![CDATA[<three>]]></p></xs:documentation>
           <xs:appinfo>Not this.</xs:appinfo><xs:documentation>Four</xs:documentation>
         </xs:annotation></xs:element>",
    );
    assert!(format!("{:?}", schema.unwrap()).contains(r#""One boldly.\n\nTwo & <three>\n\nFour""#));
}

#[test]
fn an_entity_value_names_an_unparsed_entity() {
    let schema = load("<xs:element name='r' type='xs:ENTITIES'/>").unwrap();
    let a = "<!ENTITY a SYSTEM 'a.png' NDATA png>";
    for (more, is_valid) in [
        ("<!ENTITY b SYSTEM 'b.png' NDATA png>", true),
        ("<!ENTITY b SYSTEM 'b.xml'>", false),
        ("<!ENTITY b 'first'><!ENTITY b SYSTEM 'b' NDATA png>", false),
        ("", false),
    ] {
        let document = format!("<!DOCTYPE r [{a}{more}]><r xmlns='urn:a'>a b</r>");
        assert_eq!(accepts(&schema, &document), is_valid, "{more}");
    }
    assert!(!accepts(&schema, "<r xmlns='urn:a'>a</r>"));
}

//! Nested repetitions, wide models and forward references, which the engine has to remember.

use std::collections::BTreeSet;

use venetian::{Code, Schema};

use super::{accepts, load};

type Bounds = (usize, Option<usize>);

/// `a` within sequences, with the bounds from the inside out.
fn nested(levels: &[Bounds]) -> Schema {
    let occurs = |(min, max): &Bounds| {
        let max = max.map_or("unbounded".into(), |max| max.to_string());
        format!("minOccurs='{min}' maxOccurs='{max}'")
    };
    let element = format!("<xs:element name='a' {}/>", occurs(&levels[0]));
    let model = levels[1..].iter().fold(element, |inner, bounds| {
        format!("<xs:sequence {}>{inner}</xs:sequence>", occurs(bounds))
    });
    load(&format!(
        "<xs:element name='r'><xs:complexType>{model}</xs:complexType></xs:element>"
    ))
    .unwrap()
}

fn document(count: usize) -> String {
    format!("<t:r xmlns:t='urn:a'>{}</t:r>", "<a/>".repeat(count))
}

#[test]
fn nested_counts_accept_just_the_possible_sums() {
    const MOST: usize = 30;
    let repeated = |inner: BTreeSet<usize>, &(min, max): &Bounds| {
        let (mut sums, mut all) = (BTreeSet::from([0]), BTreeSet::new());
        for times in 0..=max.unwrap_or(MOST) {
            if times >= min {
                all.extend(&sums);
            }
            let next = sums
                .iter()
                .flat_map(|sum| inner.iter().map(move |more| sum + more));
            sums = next.filter(|sum| *sum <= MOST).collect();
        }
        all
    };
    let bounds = [(0, Some(2)), (2, Some(2)), (3, Some(4)), (2, None)];
    for inner in bounds {
        for levels in bounds
            .iter()
            .flat_map(|middle| bounds.map(|outer| [inner, *middle, outer]))
        {
            let schema = nested(&levels);
            let accepted = (0..=MOST).filter(|count| accepts(&schema, &document(*count)));
            let possible = levels.iter().fold(BTreeSet::from([1]), repeated);
            assert_eq!(accepted.collect::<BTreeSet<_>>(), possible, "{levels:?}");
        }
    }
}

#[test]
fn too_many_ways_of_counting_are_refused() {
    let schema = nested(&[(1, Some(50)), (2000, Some(3000))]);
    let mut limits = venetian::Limits::default();
    limits.automaton_states = 50;
    let options = venetian::Options::new().limits(limits);
    let report = schema
        .validate_with(document(2000).as_bytes(), &options)
        .unwrap();
    let codes: Vec<_> = report.violations().iter().map(|found| found.code).collect();
    assert_eq!(codes, [Code::Limit]);
}

#[test]
fn wide_models_keep_their_verdicts() {
    // The sequence has more transitions than a plan keeps, and the choice shares one row.
    const WIDTH: usize = 1500;
    let all = |tag: &dyn Fn(usize) -> String| (0..WIDTH).map(tag).collect::<String>();
    let elements = all(&|n| format!("<xs:element name='e{n}' type='xs:string' minOccurs='0'/>"));
    let children = all(&|n| format!("<e{n}/>"));
    for (group, repeats) in [("sequence", false), ("choice", true)] {
        let max = if repeats { "unbounded" } else { "1" };
        let schema = load(&format!(
            "<xs:element name='r'><xs:complexType>\
               <xs:{group} maxOccurs='{max}'>{elements}</xs:{group}>\
             </xs:complexType></xs:element>"
        ))
        .unwrap();
        let accepts = |body: &str| accepts(&schema, &format!("<t:r xmlns:t='urn:a'>{body}</t:r>"));
        assert!(accepts(&children));
        assert!(accepts("<e1400/><e1450/>"));
        assert_eq!(accepts("<e1400/><e1399/>"), repeats);
        assert!(!accepts("<e1400/><other/>"));
    }
}

#[test]
fn the_paths_of_forward_references_take_bounded_memory() {
    let name = "n".repeat(250);
    let schema = load(&format!(
        "<xs:element name='{name}'><xs:complexType>\
           <xs:sequence><xs:element ref='{name}' minOccurs='0'/></xs:sequence>\
           <xs:attribute name='to' type='xs:IDREFS'/>\
         </xs:complexType></xs:element>"
    ))
    .unwrap();
    let references: String = (1000..1400).map(|number| format!(" id{number}")).collect();
    let (open, close) = (format!("<{name} xmlns='urn:a'>"), format!("</{name}>"));
    let xml = format!(
        "{}<{name} to='{references}'/>{}",
        open.repeat(250),
        close.repeat(250)
    );
    let mut limits = venetian::Limits::default();
    limits.errors = 1000;
    let options = venetian::Options::new().limits(limits);
    let report = schema.validate_with(xml.as_bytes(), &options).unwrap();
    let found = report.violations();
    assert_eq!(found.len(), 400);
    assert!(
        found
            .iter()
            .all(|it| it.code == Code::DanglingReference && it.position.is_some())
    );
    let paths: usize = found.iter().map(|it| it.path.len()).sum();
    assert!((16 << 20..17 << 20).contains(&paths), "{paths}");

    let report = schema.validate(xml.as_bytes()).unwrap();
    let found: Vec<_> = report
        .violations()
        .iter()
        .map(|it| it.found.as_deref())
        .collect();
    assert_eq!(
        (found[0], found[99], &found[100..]),
        (Some("\"id1000\""), Some("\"id1099\""), &[None][..])
    );
}

#[test]
fn namesakes_are_counted_among_any_number_of_names() {
    let names = || (0..300).map(|number| format!("e{number}"));
    let elements: String = names()
        .map(|it| format!("<xs:element name='{it}' type='xs:int'/>"))
        .collect();
    let schema = load(&format!(
        "<xs:element name='r'><xs:complexType><xs:sequence><xs:element name='g' maxOccurs='2'>\
         <xs:complexType><xs:choice maxOccurs='unbounded'>{elements}</xs:choice></xs:complexType>\
         </xs:element></xs:sequence></xs:complexType></xs:element>"
    ))
    .unwrap();
    let children: String = names().map(|it| format!("<{it}>1</{it}>")).collect();
    let group = format!("<g>{children}<e299>x</e299></g>");
    let document = format!("<t:r xmlns:t='urn:a'>{group}{group}</t:r>");
    let report = schema.validate(document.as_bytes()).unwrap();
    let paths: Vec<_> = report.violations().iter().map(|it| &it.path).collect();
    assert_eq!(paths, ["/r/g[1]/e299[2]", "/r/g[2]/e299[2]"]);
}

//! Deep or endless trouble is refused without overflowing the stack.

use venetian_binding_tests::recursion::{Fund, FundChoice};
use venetian_binding_tests::{awkward_codes, wildcards};
use venetian_runtime::{Code, Error, Limits, Options};

use crate::codes;

fn nested_funds(depth: usize) -> String {
    format!(
        "<fund>{}{}<cash>1</cash></fund>",
        "<parent>".repeat(depth),
        "<cash>1</cash></parent>".repeat(depth)
    )
}

fn without_depth_limit() -> Options {
    let mut limits = Limits::default();
    limits.depth = usize::MAX;
    Options::new().limits(limits)
}

#[test]
fn nesting_up_to_the_limit_is_read_and_written() {
    let fund = Fund::from_xml(&nested_funds(254)).unwrap();
    assert_eq!(Fund::from_xml(&fund.to_xml().unwrap()).unwrap(), fund);
    assert_eq!(
        codes(&Fund::from_xml(&nested_funds(255)).unwrap_err()),
        [Code::Limit]
    );
    let mut deeper = Fund::new(FundChoice::Cash(1.into()));
    deeper.parent = Some(fund.into());
    assert_eq!(codes(&deeper.validate().unwrap_err()), [Code::Limit]);
}

#[test]
fn the_stack_is_guarded_when_depth_is_not() {
    let error =
        Fund::read_with(nested_funds(100_000).as_bytes(), &without_depth_limit()).unwrap_err();
    assert_eq!(codes(&error), [Code::Limit]);
    let xml = format!(
        "<parcel xmlns='urn:test:parcel'><free>{}{}</free><b xmlns='urn:b'/></parcel>",
        "<a>".repeat(100_000),
        "</a>".repeat(100_000)
    );
    assert_eq!(
        codes(&wildcards::Parcel::read_with(xml.as_bytes(), &without_depth_limit()).unwrap_err()),
        [Code::Limit]
    );
}

#[test]
fn reading_stops_at_the_limit_on_errors() {
    let xml = format!("<ratings>{}</ratings>", "<rating>Z</rating>".repeat(1000));
    let found = codes(&awkward_codes::Ratings::from_xml(&xml).unwrap_err());
    assert_eq!((found.len(), found.last()), (101, Some(&Code::Limit)));
}

#[test]
fn errors_in_start_tags_alone_reach_the_limit() {
    let attributes: String = (0..60).map(|n| format!(" a{n}=''")).collect();
    let xml = format!("<fund>{}", format!("<parent{attributes}>").repeat(200));
    let error = Fund::from_xml(&xml).unwrap_err();
    let last = error.violations().last().unwrap();
    assert_eq!(
        (last.code, last.path.as_str()),
        (Code::Limit, "/fund/parent/parent")
    );
}

fn parcel(declarations: &str, content: &str) -> Result<wildcards::Parcel, Error> {
    wildcards::Parcel::from_xml(&format!(
        "<parcel xmlns='urn:test:parcel' xmlns:b='urn:b' {declarations}><free/>{content}</parcel>"
    ))
}

#[test]
fn a_path_shortens_endless_names() {
    let name = "n".repeat(40_000);
    let error = parcel("", &format!("<b:{name}><weight>x</weight></b:{name}>")).unwrap_err();
    let expected = format!("/parcel/{}…[1]/weight[1]", &name[..256]);
    assert_eq!(error.violations()[0].path, expected);
}

#[test]
fn namespaces_cannot_multiply_a_document() {
    let long = format!("xmlns:l='urn:{}'", "l".repeat(40_000));
    for content in [
        "<b:b/>".repeat(1000),
        format!("<b:b>{}</b:b>", "<l:l/>".repeat(1000)),
        format!("<b:b>{}</b:b>", "<b l:l=''/>".repeat(1000)),
    ] {
        assert_eq!(codes(&parcel(&long, &content).unwrap_err()), [Code::Limit]);
    }
    let many: String = (0..30)
        .map(|n| format!(" xmlns:n{n}='http://example.org/schemas/2026/part-{n}'"))
        .collect();
    let ordinary = "<b:note by='desk 4'>Checked twice</b:note>".repeat(10_000);
    assert!(parcel(&many, &ordinary).is_ok());
}

#[test]
fn the_deepest_content_model_generates_on_a_small_stack() {
    let group = r#"<xs:sequence minOccurs="0"><xs:element name="e#" type="xs:int"/>"#;
    let groups: String = (0..120)
        .map(|level| group.replace('#', &level.to_string()))
        .collect();
    let schema = format!(
        r#"<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema"><xs:complexType name="Deep">{groups}{}</xs:complexType></xs:schema>"#,
        "</xs:sequence>".repeat(120)
    );
    let folder = std::path::Path::new(env!("CARGO_TARGET_TMPDIR"));
    std::fs::write(folder.join("deep.xsd"), schema).unwrap();
    venetian::Builder::new([folder.join("deep.xsd")])
        .out_dir(folder)
        .write("deep.rs")
        .unwrap();
    assert!(std::fs::read_to_string(folder.join("deep.rs"))
        .unwrap()
        .contains("pub e119: Option<i32>"));
}

//! The reports of a 2.1 metadata structure.

use crate::{Input, check, message};

const TOPIC: &str = r#"<Target xsi:type="t:FULL.TOPIC">
    <ReferenceValue xsi:type="t:TOPIC.REPORT_PERIOD_TARGET"><ReportPeriod>2024</ReportPeriod></ReferenceValue>
    <ReferenceValue xsi:type="t:TOPIC.CATEGORY"><ObjectReference>
        <Ref agencyID="PORT" maintainableParentID="TOPICS" id="SEA.CARGO"/>
        <URN>urn:sdmx:org.sdmx.infomodel.categoryscheme.Category=PORT:TOPICS(2.0).SEA.CARGO</URN>
    </ObjectReference></ReferenceValue></Target>"#;
const DATA: &str = r#"<Target xsi:type="t:FULL.DATA">
    <ReferenceValue xsi:type="t:DATA.FLOW"><ObjectReference><Ref agencyID="A" id="F" class="Dataflow"/></ObjectReference></ReferenceValue>
    <ReferenceValue xsi:type="t:DATA.DIMENSION_DESCRIPTOR_VALUES_TARGET"><DataKey>
        <c:KeyValue id="PORT"><c:Value>VCE</c:Value></c:KeyValue></DataKey></ReferenceValue>
    <ReferenceValue xsi:type="t:DATA.DATA_SET_TARGET"><DataSetReference>
        <c:DataProvider><URN>urn:p</URN></c:DataProvider><c:ID>S</c:ID></DataSetReference></ReferenceValue>
    <ReferenceValue xsi:type="t:DATA.CONSTRAINT_CONTENT_TARGET">
        <ConstraintContentReference><URN>urn:c</URN></ConstraintContentReference></ReferenceValue></Target>"#;

fn report(target: &str) -> String {
    let set = format!(
        r#"<m:MetadataSet xsi:type="t:MetadataSetType" md:structureRef="S"><Report xsi:type="t:FULL">{target}
        <AttributeSet>
            <CONTACT><AttributeSet><PORT value="VCE"/><PHONE value="0041"/><PHONE value="7"/></AttributeSet></CONTACT>
            <SUMMARY><c:Text>Calm</c:Text><c:Text xml:lang="it">Calmo</c:Text></SUMMARY>
            <NOTES><c:StructuredText>None</c:StructuredText></NOTES>
        </AttributeSet></Report></m:MetadataSet>"#
    );
    message("StructureSpecificMetadata", "", &set)
}

#[test]
fn snapshot() {
    insta::assert_snapshot!(Input::quality().text());
}

#[test]
fn attributes_nest_and_keep_their_representations() {
    let faults = [
        (r#"value="VCE""#, r#"value="ROM""#),
        (r#" value="VCE""#, ""),
        (r#"<PORT value="VCE"/>"#, ""),
        ("0041", "00410"),
        (
            r#"<PHONE value="7"/>"#,
            r#"<PHONE value="7"/><PHONE value="8"/>"#,
        ),
        ("<CONTACT>", r#"<CONTACT value="x">"#),
        ("<CONTACT>", r#"<CONTACT id="PORT">"#),
        ("<SUMMARY>", r#"<SUMMARY value="x">"#),
        ("c:StructuredText", "c:Text"),
    ];
    check(&Input::quality().schema(), &report(TOPIC), &faults);
}

#[test]
fn a_target_has_each_of_its_objects_once() {
    let schema = Input::quality().schema();
    let period = r#"<ReferenceValue xsi:type="t:TOPIC.REPORT_PERIOD_TARGET"><ReportPeriod>2024</ReportPeriod></ReferenceValue>"#;
    let category = r#"<ReferenceValue xsi:type="t:TOPIC.CATEGORY"><ObjectReference>
        <Ref agencyID="PORT" maintainableParentID="TOPICS" id="SEA"/></ObjectReference></ReferenceValue>"#;
    let faults = [
        (period, ""),
        (period, category),
        (">2024<", ">2024-Q1<"),
        (r#"id="SEA.CARGO""#, r#"id="CARGO""#),
        (r#"agencyID="PORT""#, r#"agencyID="SHIP""#),
        ("(2.0).SEA", "(1.0).SEA"),
        ("t:FULL.TOPIC", "t:BRIEF.TOPIC"),
    ];
    check(&schema, &report(TOPIC), &faults);
    check(
        &schema,
        &report(DATA),
        &[
            (r#""Dataflow""#, r#""Codelist""#),
            ("t:DATA.FLOW", "t:DATA.DATA_SET_TARGET"),
        ],
    );
}

#[test]
fn a_target_without_a_fitting_scheme_allows_any_object_of_its_class() {
    let absent = Input::quality().remove("<s:CategorySchemes");
    assert_eq!(
        absent.warnings(),
        ["the category scheme `PORT:TOPICS(2.0)` is absent, so its values are not checked"]
    );
    check(
        &absent.schema(),
        &report(&TOPIC.replace("CARGO", "FISH")),
        &[("<Ref ", r#"<Ref class="Code" "#)],
    );

    let other = Input::quality().replace(r#"objectType="Category""#, r#"objectType="Dimension""#);
    assert_eq!(
        other.warnings(),
        ["the category scheme `PORT:TOPICS(2.0)` holds no `Dimension`, so any is allowed"]
    );
    assert!(
        other
            .derive()
            .unwrap()
            .text
            .contains("common:DimensionReferenceType")
    );
}

#[test]
fn every_class_of_object_has_a_reference_type() {
    for (class, ty) in [
        ("Any", "Object"),
        ("DimensionDescriptor", "KeyDescriptor"),
        ("MetadataSet", "Object"),
    ] {
        let input = Input::quality().replace(r#""Dataflow""#, &format!(r#""{class}""#));
        let xsd = input.derive().unwrap();
        assert!(xsd.text.contains(&format!(
            r#"name="ObjectReference" type="common:{ty}ReferenceType""#
        )));
        assert_eq!(xsd.warnings.len(), usize::from(class == "MetadataSet"));
    }
}

#[test]
fn attributes_nest_as_deep_as_xml_may() {
    let open = r#"<s:MetadataAttribute id="A"><s:ConceptIdentity>
        <Ref agencyID="PORT" maintainableParentID="CONCEPTS" id="STATUS"/></s:ConceptIdentity>"#;
    let report = r#"<s:ReportStructure id="BRIEF">"#;
    let nest = format!(
        "{report}{}{}",
        open.repeat(245),
        "</s:MetadataAttribute>".repeat(245)
    );
    let text = Input::quality().replace(report, &nest).text();
    assert!(text.contains(&format!(r#"name="BRIEF{}""#, ".A".repeat(245))));
}

#[test]
fn targets_share_the_types_of_one_scheme() {
    let input = Input::quality();
    let text = &input.texts[0];
    let start = text.find(r#"<s:MetadataTarget id="TOPIC""#).unwrap();
    let length = text[start..].find("</s:MetadataTarget>").unwrap();
    let target = &text[start..start + length];
    let copy = target.replace(r#"id="TOPIC""#, r#"id="SUBJECT""#);
    let twice = input
        .clone()
        .replace(target, &format!("{copy}</s:MetadataTarget>{target}"));
    assert_eq!(twice.text().matches(r#"value="SEA.CARGO""#).count(), 1);
    check(
        &twice.schema(),
        &report(TOPIC),
        &[("SEA.CARGO", "SEA.FISH")],
    );
}

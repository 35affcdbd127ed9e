//! Records, read and written one at a time.

use std::io::{BufReader, Read};

use venetian_gleif::rr_2_1::*;
use venetian_iso20022::{camt_053_001_08, dictionary};
use venetian_runtime::{Code, Error};

use crate::{codes, RELATIONSHIPS, STATEMENT};

#[test]
fn the_header_comes_first_and_a_bad_record_costs_only_itself() {
    let xml = RELATIONSHIPS.replacen(">ACTIVE<", ">DORMANT<", 1);
    let mut records = RelationshipData::records::<RelationshipRecordType>(xml.as_bytes()).unwrap();
    assert_eq!(
        records
            .header::<RrHeaderType>()
            .unwrap()
            .unwrap()
            .record_count
            .as_str(),
        "2"
    );
    assert_eq!(records.header::<RrHeaderType>().unwrap(), None);
    assert_eq!(
        codes(&records.next().unwrap().unwrap_err()),
        [Code::Enumeration]
    );
    assert_eq!(
        records
            .next()
            .unwrap()
            .unwrap()
            .relationship
            .end_node
            .node_id,
        "TEST00PARENT00000C27"
    );
    let ancestors: Vec<_> = records
        .ancestors()
        .iter()
        .map(|ancestor| ancestor.name.local())
        .collect();
    assert_eq!(ancestors, ["RelationshipData", "RelationshipRecords"]);
    assert!(records.next().is_none());
}

#[test]
fn records_come_before_the_input_ends() {
    let start = RELATIONSHIPS.find("    <RelationshipRecord>").unwrap();
    let end = RELATIONSHIPS.find("  </RelationshipRecords>").unwrap();
    struct Endless<'a>(&'a [u8], usize);
    impl Read for Endless<'_> {
        fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
            let count = (&self.0[self.1..]).read(buffer)?;
            self.1 = (self.1 + count) % self.0.len();
            Ok(count)
        }
    }
    let bytes = RELATIONSHIPS.as_bytes();
    let input = BufReader::new(bytes[..start].chain(Endless(&bytes[start..end], 0)));
    let records = RelationshipData::records::<RelationshipRecordType>(input).unwrap();
    assert_eq!(records.take(300).filter(Result::is_ok).count(), 300);
}

#[test]
fn any_element_can_be_picked_by_name() {
    type Amount = dictionary::ActiveOrHistoricCurrencyAndAmount;
    assert_eq!(
        camt_053_001_08::Document::records::<Amount>(STATEMENT.as_bytes())
            .unwrap()
            .count(),
        6
    );
    let ends = RelationshipData::records::<NodeType>(RELATIONSHIPS.as_bytes())
        .unwrap()
        .named("EndNode");
    let ends: Vec<_> = ends.map(|node| node.unwrap().node_id.to_string()).collect();
    assert_eq!(ends, ["TEST00MIDDLE00000B69", "TEST00PARENT00000C27"]);
}

#[test]
fn a_type_of_another_schema_is_an_error_and_not_an_empty_stream() {
    let mut records =
        RelationshipData::records::<dictionary::ReportEntry10>(RELATIONSHIPS.as_bytes()).unwrap();
    assert_eq!(
        codes(&records.next().unwrap().unwrap_err()),
        [Code::Unrepresentable]
    );
    assert!(records.next().is_none());
}

#[test]
fn a_stream_is_written_as_the_whole_would_be() {
    let whole = RelationshipData::from_xml(RELATIONSHIPS).unwrap();
    let mut frame = whole.clone();
    frame.relationship_records.relationship_record.clear();
    let mut out = Vec::new();
    frame
        .write_records(&mut out, |writer| {
            let mut records =
                RelationshipData::records::<RelationshipRecordType>(RELATIONSHIPS.as_bytes())?;
            records.try_for_each(|record| writer.write(&record?))
        })
        .unwrap();
    assert_eq!(String::from_utf8(out).unwrap(), whole.to_xml().unwrap());
}

#[test]
fn a_failed_stream_is_never_a_whole_document() {
    let frame = RelationshipData::from_xml(RELATIONSHIPS).unwrap();
    let mut record = frame.relationship_records.relationship_record[0].clone();
    record.relationship.relationship_periods = Some(Box::default());
    let mut out = Vec::new();
    let ignoring_the_error = frame.write_records::<_, Error>(&mut out, |writer| {
        assert!(writer.write(&record).is_err());
        Ok(())
    });
    assert_eq!(
        codes(&ignoring_the_error.unwrap_err()),
        [Code::MissingElement]
    );
    let failing = frame
        .write_records::<RelationshipRecordType, Box<dyn std::error::Error>>(&mut out, |_| {
            Err("no more".into())
        });
    assert_eq!(failing.unwrap_err().to_string(), "no more");
    let misplaced = frame.write_records::<NodeType, Error>(&mut out, |_| Ok(()));
    assert_eq!(codes(&misplaced.unwrap_err()), [Code::Unrepresentable]);
    assert!(!String::from_utf8(out)
        .unwrap()
        .contains("</RelationshipData>"));
}

#[test]
fn a_plain_record_does_not_drop_attributes() {
    use venetian_binding_tests::restricted_types::Report;
    let xml = crate::valid("restricted_types");
    let mut totals = Report::records::<venetian_runtime::Decimal>(xml.as_bytes())
        .unwrap()
        .named("total");
    assert_eq!(totals.next().unwrap().unwrap().as_str(), "1");
    assert_eq!(
        codes(&totals.next().unwrap().unwrap_err()),
        [Code::Unrepresentable]
    );
}

#[test]
fn a_group_of_elements_is_no_record() {
    use venetian_binding_tests::repeated_choice::{Journal, JournalChoice};
    let xml = crate::valid("repeated_choice");
    let choices = Journal::records::<JournalChoice>(xml.as_bytes()).unwrap();
    let error = choices.named("credit").next().unwrap().unwrap_err();
    assert_eq!(codes(&error), [Code::Unrepresentable]);
    let lists = Journal::records::<Box<Vec<i32>>>(xml.as_bytes()).unwrap();
    let error = lists.named("credit").next().unwrap().unwrap_err();
    assert_eq!(codes(&error), [Code::Unrepresentable]);
    let mut texts = Journal::records::<String>(xml.as_bytes())
        .unwrap()
        .named("to");
    assert_eq!(texts.header_named::<JournalChoice>("credit").unwrap(), None);
}

#[test]
fn ancestors_are_those_of_each_record_with_their_attributes() {
    use venetian_runtime::{AnyAttribute, Name};
    use venetian_sdmx::v2_1::{data_generic::ObsValueType, AnyDocument};

    let xml = include_str!("../../../../examples/data/generic-data.xml");
    let mut records = AnyDocument::records::<ObsValueType>(xml.as_bytes()).unwrap();
    for _ in 0..2 {
        records.next().unwrap().unwrap();
        let ancestors = records.ancestors();
        let names = Vec::from_iter(ancestors.iter().map(|it| it.name.local()));
        assert_eq!(names, ["GenericData", "DataSet", "Series", "Obs"]);
        let reference = AnyAttribute::new(Name::new("", "structureRef"), "RAIN");
        assert_eq!(ancestors[1].attributes, [reference]);
        assert!(ancestors[3].name.namespace().ends_with("/data/generic"));
    }
    assert!(records.next().is_none());
    assert_eq!(records.ancestors(), []);
}

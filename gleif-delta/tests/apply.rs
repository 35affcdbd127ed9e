//! Deltas, applied to full files.

use venetian_gleif::lei_3_1::{LeiData, LeiRecordType};
use venetian_gleif::repex_2_1::{ExceptionType, ReportingExceptionData};
use venetian_gleif::rr_2_1::RelationshipRecordType;
use venetian_gleif_delta::{Delta, Error};

const DELETION: &str = "<Extension>\
    <Deletion xmlns='http://www.gleif.org/data/schema/golden-copy/extensions/1.0'/></Extension>";

/// A file of exceptions. A record such as `A1` is for the entity A and has the reference 1,
/// and `A-` deletes it.
fn file(start: Option<u32>, day: u32, records: &str) -> String {
    let date = |day| format!("2026-01-{day:02}T00:00:00Z");
    let content = start.map_or("FULL", |_| "DELTA");
    let start = start.map(|day| format!("<DeltaStart>{}</DeltaStart>", date(day)));
    let records = records.split_whitespace().map(|record| {
        let (entity, reference) = record.split_at(1);
        format!(
            "<Exception><LEI>{entity:0<20}</LEI>\
             <ExceptionCategory>DIRECT_ACCOUNTING_CONSOLIDATION_PARENT</ExceptionCategory>\
             <ExceptionReason>NO_LEI</ExceptionReason>\
             <ExceptionReference>{reference}</ExceptionReference>{}</Exception>",
            if reference == "-" { DELETION } else { "" }
        )
    });
    let records: Vec<_> = records.collect();
    format!(
        "<ReportingExceptionData xmlns='http://www.gleif.org/data/schema/repex/2016'><Header>\
         <ContentDate>{}</ContentDate><FileContent>GLEIF_{content}_PUBLISHED</FileContent>{}\
         <RecordCount>{}</RecordCount></Header>\
         <ReportingExceptions>{}</ReportingExceptions></ReportingExceptionData>",
        date(day),
        start.unwrap_or_default(),
        records.len(),
        records.concat(),
    )
}

fn delta(records: &str) -> Delta<ExceptionType> {
    Delta::read(file(Some(10), 12, records).as_bytes()).unwrap()
}

#[test]
fn records_are_replaced_removed_and_added() {
    for (full, changes, result) in [
        ("A1 B1 C1", "D2 C- A2", "A2 B1 D2"),
        ("A1 B1 A2", "A3", "A3 B1"),
        ("A1", "A2 A3", "A2 A3"),
        ("A1 B1", "A- A2 B2 B- C-", "A2"),
        ("A- B1", "", "B1"),
        ("", "A1", "A1"),
    ] {
        let (full, mut output) = (file(None, 11, full), Vec::new());
        delta(changes)
            .write(|| Ok(full.as_bytes()), &mut output)
            .unwrap();
        assert_eq!(
            ReportingExceptionData::read(output.as_slice()).unwrap(),
            ReportingExceptionData::from_xml(&file(None, 12, result)).unwrap(),
        );
    }
}

#[test]
fn files_that_do_not_fit_are_refused() {
    let changes = delta("A2");
    let apply = |full: String| changes.apply(full.as_bytes()).map(Iterator::count);
    assert!(matches!(apply(file(None, 9, "")), Err(Error::Gap { .. })));
    assert!(matches!(apply(file(None, 10, "")), Ok(1)));
    assert!(matches!(apply(file(None, 12, "")), Ok(1)));
    assert!(matches!(
        apply(file(None, 13, "")),
        Err(Error::Stale { .. })
    ));
    assert!(matches!(
        apply(file(Some(9), 11, "")),
        Err(Error::NotFull(_))
    ));
    let full = file(None, 9, "");
    let swapped = Delta::<ExceptionType>::read(full.as_bytes());
    assert!(matches!(swapped, Err(Error::NotADelta(_))));
    assert!(changes.ignore_dates().apply(full.as_bytes()).is_ok());
}

#[test]
fn a_damaged_full_file_never_passes() {
    let (full, changes) = (file(None, 11, "A1 b1 C1"), delta("C2"));
    let applied = changes.apply(full.as_bytes()).unwrap();
    let outcomes: Vec<_> = applied.map(|record| record.is_ok()).collect();
    assert_eq!(outcomes, [true, false, true]);

    let (whole, mut output) = (file(None, 11, "A1"), Vec::new());
    let cut = &whole.as_bytes()[..whole.len() - 5];
    assert!(changes.write(|| Ok(cut), &mut output).is_err());
    assert_eq!(output, b"");
}

fn as_delta(full: &str) -> String {
    let start = "<DeltaStart>2024-01-01T00:00:00Z</DeltaStart><RecordCount>";
    full.replace("_FULL_", "_DELTA_")
        .replace("<RecordCount>", start)
}

#[test]
fn another_parent_is_another_relationship() {
    let full = include_str!("../../tests/fixtures/rules/rr.xml");
    let deleted = as_delta(full).replace("</Registration>", &format!("</Registration>{DELETION}"));
    let other = as_delta(full).replace("PARENT36", "PARENT99");
    for (changes, count) in [(deleted, 0), (as_delta(full), 1), (other, 2)] {
        let changes = Delta::<RelationshipRecordType>::read(changes.as_bytes()).unwrap();
        let applied = changes.apply(full.as_bytes()).unwrap();
        assert_eq!(applied.map(Result::unwrap).count(), count);
    }
}

#[test]
fn what_follows_the_records_is_kept() {
    let tail = "<Extension><note xmlns='urn:example'>kept</note></Extension></LEIRecords>";
    let full =
        include_str!("../../tests/fixtures/rules/lei-3.1.xml").replace("</LEIRecords>", tail);
    let lapsed = full.replace("ISSUED", "LAPSED");
    let changes = Delta::<LeiRecordType>::read(as_delta(&lapsed).as_bytes()).unwrap();
    let mut output = Vec::new();
    changes.write(|| Ok(full.as_bytes()), &mut output).unwrap();
    let written = LeiData::read(output.as_slice()).unwrap();
    assert_eq!(written, LeiData::from_xml(&lapsed).unwrap());
}

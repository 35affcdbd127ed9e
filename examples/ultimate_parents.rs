//! Streams a GLEIF relationship file and prints each child's ultimate parent.
//!
//! `cargo run --example ultimate_parents examples/data/relationships.xml`

use std::error::Error;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Write};

use venetian_gleif::rr_2_1::{
    RegistrationStatusEnum, RelationshipData, RelationshipRecordType, RelationshipStatusEnum,
    RelationshipTypeEnum, RrHeaderType,
};
use venetian_gleif_delta::Record;

fn main() -> Result<(), Box<dyn Error>> {
    let path = std::env::args_os()
        .nth(1)
        .ok_or("usage: ultimate_parents FILE")?;
    print_parents(BufReader::new(File::open(path)?), &mut io::stdout().lock())
}

fn print_parents(file: impl BufRead, out: &mut impl Write) -> Result<(), Box<dyn Error>> {
    let mut records = RelationshipData::records::<RelationshipRecordType>(file)?;
    if let Some(header) = records.header::<RrHeaderType>()? {
        eprintln!("relationships as of {}", header.content_date);
    }
    let mut faults = 0;
    for record in records {
        // One bad record need not cost the others.
        let Ok(record) = record.inspect_err(|error| eprintln!("{error}")) else {
            faults += 1;
            continue;
        };
        let link = &record.relationship;
        if link.relationship_type == RelationshipTypeEnum::IsUltimatelyConsolidatedBy
            && is_current(&record)
        {
            writeln!(
                out,
                "{}\t{}",
                link.start_node.node_id, link.end_node.node_id
            )?;
        }
    }
    if faults == 0 {
        Ok(())
    } else {
        Err(format!("{faults} parts of the file were invalid").into())
    }
}

/// An annulled record was published by mistake, and a deleted one is there only to say so.
/// Both can still call their relationship active.
fn is_current(record: &RelationshipRecordType) -> bool {
    record.relationship.relationship_status == RelationshipStatusEnum::Active
        && record.registration.registration_status != RegistrationStatusEnum::Annulled
        && !record.is_deleted()
}

#[test]
fn prints_only_ultimate_parents() {
    let mut out = Vec::new();
    print_parents(include_str!("data/relationships.xml").as_bytes(), &mut out).unwrap();
    assert_eq!(
        String::from_utf8(out).unwrap(),
        "TEST00CHILD000000A19\tTEST00PARENT00000C27\n"
    );
}

#[test]
fn leaves_out_annulled_and_deleted_records() {
    let deletion = "<Extension>\
        <Deletion xmlns='http://www.gleif.org/data/schema/golden-copy/extensions/1.0'/>";
    for (from, to) in [(">PUBLISHED<", ">ANNULLED<"), ("<Extension>", deletion)] {
        let file = include_str!("data/relationships.xml").replace(from, to);
        let mut out = Vec::new();
        print_parents(file.as_bytes(), &mut out).unwrap();
        assert_eq!(out, b"");
    }
}

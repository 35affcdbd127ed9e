//! What the bindings of GLEIF, ISO 20022 and SDMX promise beyond the general mapping.

use venetian_gleif::{lei_1_0, rr_1_1};
use venetian_iso20022::{camt_053_001_08, dictionary, Message};
use venetian_runtime::{Code, Options};
use venetian_sdmx::{rainfall, v2_1};

use crate::{codes, RELATIONSHIPS, STATEMENT};

#[test]
fn extensions_and_later_versions_are_written_back() {
    let later = "<NextVersion><Rank scale='1'>7</Rank><NextVersion/></NextVersion><Extension>";
    let file =
        rr_1_1::RelationshipData::from_xml(&RELATIONSHIPS.replace("<Extension>", later)).unwrap();
    let written = file.to_xml().unwrap();
    assert!(written.contains(r#"<Rank scale="1">7</Rank>"#), "{written}");
    assert!(
        written.contains(
            r#"<n:Note xmlns:n="urn:example:notes" n:by="desk 4">Checked twice</n:Note>"#
        ),
        "{written}"
    );
}

#[test]
fn open_code_lists_keep_unknown_codes() {
    let xml = "<LEIData xmlns='http://www.leiroc.org/data/schema/leidata/2014'>\
        <LEIHeader><FileContent>WEEKLY_DIGEST</FileContent></LEIHeader><LEIRecords/></LEIData>";
    let file = lei_1_0::LeiData::from_xml(xml).unwrap();
    let content = file.lei_header.as_ref().unwrap().file_content.clone();
    assert_eq!(
        content,
        Some(lei_1_0::FileContentEnum::Unlisted("WEEKLY_DIGEST".into()))
    );
    assert!(file.to_xml().unwrap().contains(">WEEKLY_DIGEST<"));
}

#[test]
fn a_dictionary_type_serves_every_message() {
    let mut address = dictionary::PostalAddress24::new();
    address.town_name = Some("Ely".parse().unwrap());
    let mut debtor = dictionary::PartyIdentification135::new();
    debtor.postal_address = Some(address.into());
    let header = dictionary::GroupHeader85::new(
        "1".parse().unwrap(),
        "2026-03-01T00:00:00".parse().unwrap(),
        "1".parse().unwrap(),
        debtor,
    );
    let mut statement = camt_053_001_08::Document::from_xml(STATEMENT).unwrap();
    statement
        .bank_to_customer_statement
        .group_header
        .message_recipient = Some(header.initiating_party.into());
    assert!(statement.to_xml().unwrap().contains("<TwnNm>Ely</TwnNm>"));
}

#[test]
fn messages_are_found_in_an_envelope() {
    let header = "<h:AppHdr xmlns:h='urn:iso:std:iso:20022:tech:xsd:head.001.001.02'>\
        <h:Fr><h:OrgId/></h:Fr><h:To><h:OrgId/></h:To><h:BizMsgIdr>7</h:BizMsgIdr>\
        <h:MsgDefIdr>camt.053.001.08</h:MsgDefIdr><h:CreDt>2026-03-02T06:00:00Z</h:CreDt></h:AppHdr>";
    let (_, document) = STATEMENT.split_once("?>").unwrap();
    let envelope =
        format!("<Envelope xmlns='urn:wrapper'><Route/><Body>{header}{document}</Body></Envelope>");
    let unwrapped = format!("{header}{STATEMENT}");
    let messages = Message::read_envelope(envelope.as_bytes()).unwrap();
    let [Message::Head001_001_02(header), statement] = &messages[..] else {
        panic!("{messages:?}")
    };
    assert_eq!(header.business_message_identifier, "7");
    assert_eq!(*statement, Message::from_xml(STATEMENT).unwrap());
    assert_eq!(
        Message::read_envelope(unwrapped.as_bytes()).unwrap(),
        messages
    );
    let rules = venetian_runtime::Options::new().rules(true);
    for (id, errors) in [(">camt.053.001.08<", 0), (">pacs.008.001.08<", 1)] {
        let envelope = envelope.replace(">camt.053.001.08<", id);
        let (_, report) = Message::read_envelope_with(envelope.as_bytes(), &rules).unwrap();
        assert_eq!(report.error_count(), errors, "{report}");
    }
    let other_version = envelope.replace("xsd:camt.053.001.08", "xsd:camt.053.001.13");
    assert_eq!(
        codes(&Message::read_envelope(other_version.as_bytes()).unwrap_err()),
        [Code::UndeclaredElement]
    );
}

#[test]
fn a_statement_reads_on_a_small_stack() {
    let read = || {
        camt_053_001_08::Document::from_xml(STATEMENT)
            .unwrap()
            .to_xml()
            .unwrap()
    };
    let written = std::thread::Builder::new()
        .stack_size(2 << 20)
        .spawn(read)
        .unwrap()
        .join()
        .unwrap();
    assert!(written.contains(">9999999999999999.99<"));
}

const RAINFALL: &str = include_str!("../../../../schemas/sdmx/example/rainfall-data.xml");

#[test]
fn a_data_structure_gives_enums_for_dimensions() {
    let series =
        rainfall::AnyDocument::records::<rainfall::time_period::SeriesType>(RAINFALL.as_bytes())
            .unwrap();
    let stations: Vec<_> = series.map(|series| series.unwrap().station).collect();
    use rainfall::time_period::ClStation;
    assert_eq!(stations, [ClStation::Lagoon, ClStation::Ridge]);
}

#[test]
fn structure_specific_data_reads_tolerantly_without_its_structure() {
    type Obs = v2_1::data_structurespecific::ObsType;
    assert_eq!(
        codes(&v2_1::AnyDocument::from_xml(RAINFALL).unwrap_err()),
        [Code::XsiType]
    );
    let tolerant = Options::new().tolerant(true);
    let (_, findings) = v2_1::AnyDocument::read_with(RAINFALL.as_bytes(), &tolerant).unwrap();
    assert_eq!(findings.warning_count(), 1);
    let mut observations =
        v2_1::AnyDocument::records_with::<Obs>(RAINFALL.as_bytes(), &tolerant).unwrap();
    assert!(observations.next().unwrap().unwrap().obs_value.is_some());
    let series = observations.ancestors().last().unwrap();
    assert!(series
        .attributes
        .iter()
        .any(|attribute| attribute.name.local() == "STATION"));
}

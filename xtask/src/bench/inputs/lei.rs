//! LEI-CDF 3.1 records.

use fastrand::Rng;

use super::{Xml, check_digits, code, company, date_time, digits, pick, word, words};

pub const TAIL: &str = "  </lei:LEIRecords>\n</lei:LEIData>\n";

/// A language, a country and one of its regions.
type Place = (&'static str, &'static str, &'static str);

const PLACES: [Place; 6] = [
    ("de", "DE", "DE-BY"),
    ("en", "US", "US-DE"),
    ("it", "IT", "IT-25"),
    ("nl", "NL", "NL-NH"),
    ("en", "GB", "GB-LND"),
    ("ja", "JP", "JP-13"),
];

pub fn head(records: usize) -> String {
    format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
<lei:LEIData xmlns:lei="http://www.gleif.org/data/schema/leidata/2016">
  <lei:LEIHeader>
    <lei:ContentDate>2025-06-30T08:00:00Z</lei:ContentDate>
    <lei:FileContent>GLEIF_FULL_PUBLISHED</lei:FileContent>
    <lei:RecordCount>{records}</lei:RecordCount>
  </lei:LEIHeader>
  <lei:LEIRecords>
"#
    )
}

fn lei(rng: &mut Rng) -> String {
    let body = format!("{}00{}", digits(rng, 4), code(rng, 12));
    format!("{body}{}", check_digits(&body))
}

pub fn record(xml: &mut Xml, _index: usize) {
    xml.parent("LEIRecord", |xml| {
        xml.made("LEI", lei);
        xml.parent("Entity", entity);
        xml.parent("Registration", registration);
    });
}

fn entity(xml: &mut Xml) {
    let place @ (language, country, region) = pick(&mut xml.rng, &PLACES);
    xml.made(&format!("LegalName xml:lang=\"{language}\""), company);
    if xml.chance(20) {
        let tag = format!("OtherEntityName xml:lang=\"{language}\" type=\"PREVIOUS_LEGAL_NAME\"");
        xml.parent("OtherEntityNames", |xml| xml.made(&tag, company));
    }
    address(xml, "LegalAddress", place);
    address(xml, "HeadquartersAddress", place);
    authority(xml, "RegistrationAuthority");
    xml.one_of("LegalJurisdiction", &[country, country, region]);
    xml.one_of(
        "EntityCategory",
        &["GENERAL", "GENERAL", "FUND", "SOLE_PROPRIETOR"],
    );
    xml.parent("LegalForm", |xml| {
        xml.made("EntityLegalFormCode", |rng| {
            format!("{}{}", code(rng, 3), rng.uppercase())
        });
    });
    xml.leaf("EntityStatus", "ACTIVE");
    if xml.chance(70) {
        xml.made("EntityCreationDate", |rng| date_time(rng, 1950..2012));
    }
    if xml.chance(15) {
        let tag = r#"LegalEntityEvent group_type="STANDALONE" event_status="COMPLETED""#;
        xml.parent("LegalEntityEvents", |xml| xml.parent(tag, event));
    }
}

fn event(xml: &mut Xml) {
    xml.one_of(
        "LegalEntityEventType",
        &["CHANGE_LEGAL_NAME", "CHANGE_HQ_ADDRESS"],
    );
    xml.made("LegalEntityEventEffectiveDate", |rng| {
        date_time(rng, 2020..2022)
    });
    xml.made("LegalEntityEventRecordedDate", |rng| {
        date_time(rng, 2022..2024)
    });
    xml.one_of(
        "ValidationDocuments",
        &["REGULATORY_FILING", "SUPPORTING_DOCUMENTS"],
    );
}

fn address(xml: &mut Xml, name: &str, (language, country, region): Place) {
    xml.parent(&format!("{name} xml:lang=\"{language}\""), |xml| {
        xml.made("FirstAddressLine", |rng| {
            format!("{} {}", words(rng, 3), rng.u16(1..400))
        });
        if xml.chance(30) {
            xml.made("AdditionalAddressLine", |rng| words(rng, 3));
        }
        xml.made("City", word);
        if xml.chance(60) {
            xml.leaf("Region", region);
        }
        xml.leaf("Country", country);
        xml.made("PostalCode", |rng| digits(rng, 5));
    });
}

fn authority(xml: &mut Xml, name: &str) {
    xml.parent(name, |xml| {
        xml.made(&format!("{name}ID"), |rng| {
            format!("RA000{}", digits(rng, 3))
        });
        xml.made(&format!("{name}EntityID"), |rng| code(rng, 9));
    });
}

fn registration(xml: &mut Xml) {
    xml.made("InitialRegistrationDate", |rng| date_time(rng, 2012..2020));
    xml.made("LastUpdateDate", |rng| date_time(rng, 2024..2025));
    let (status, renewal) = if xml.chance(65) {
        ("ISSUED", 2026..2027)
    } else {
        ("LAPSED", 2021..2024)
    };
    xml.leaf("RegistrationStatus", status);
    xml.made("NextRenewalDate", |rng| date_time(rng, renewal));
    xml.made("ManagingLOU", lei);
    xml.one_of(
        "ValidationSources",
        &["FULLY_CORROBORATED", "PARTIALLY_CORROBORATED"],
    );
    authority(xml, "ValidationAuthority");
}

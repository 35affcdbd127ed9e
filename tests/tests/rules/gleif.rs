//! Each shipped GLEIF rule passes one document and fails another.

use venetian::Schema;

use super::{Case, edited, fixture, in_repository, run_cases, validate};

const DELTA: &str = "FileContent=LOU_DELTA_PUBLISHED";
const START: &str = "<RecordCount> => <DeltaStart>2024-01-01T00:00:00Z</DeltaStart><RecordCount>";
const INACTIVE: &str = "EntityStatus=INACTIVE";
const DATE: &str =
    "</Entity> => <EntityExpirationDate>2024-02-01T00:00:00Z</EntityExpirationDate></Entity>";
const REASON: &str =
    "</Entity> => <EntityExpirationReason>DISSOLVED</EntityExpirationReason></Entity>";
const SUCCESSOR: &str = "</Entity> => <SuccessorEntity><SuccessorLEI>VENETIANTESTPARENT36</SuccessorLEI></SuccessorEntity></Entity>";
const NAMED_SUCCESSOR: &str = "</Entity> => <SuccessorEntity><SuccessorEntityName>Mill</SuccessorEntityName></SuccessorEntity></Entity>";
const MERGED: &str = "RegistrationStatus=MERGED";
const RETIRED: &str = "RegistrationStatus=RETIRED";

#[rustfmt::skip]
const EVERY_FORMAT: &[Case] = &[
    ("record-count", &["RecordCount=+01"], &["RecordCount=2"]),
    ("delta-has-start", &[], &[DELTA]),
    ("delta-has-start", &[DELTA, START], &["<DeltaStart>2024-01-01T00:00:00Z</DeltaStart> => "]),
    ("start-only-in-delta", &[DELTA, START], &["FileContent=QUERY_RESPONSE"]),
    ("delta-has-only-changes", &[DELTA, START, "DeltaStart=2024-02-01T08:00:00.25Z"], &["DeltaStart=2024-02-01T08:00:00.251Z"]),
    ("lou-has-own-records", &[], &["ManagingLOU=VENETIANTESTPARENT36"]),
    ("lou-has-own-records", &["ManagingLOU=VENETIANTESTPARENT36", "RegistrationStatus=PENDING_ARCHIVAL"], &["RegistrationStatus=LAPSED"]),
    ("lei-check-digits", &[], &["CHILD039 => CHILD038"]),
    ("lei-check-digits", &[], &["Originator=VENETIANTESTLOU00025"]),
    ("lapsed-is-overdue", &["RegistrationStatus=LAPSED", "NextRenewalDate=2024-06-01T01:00:00+02:00"], &["NextRenewalDate=2024-05-31T23:00:00-02:00"]),
    ("status-not-public", &[], &["RegistrationStatus=PENDING_VALIDATION"]),
    ("status-not-public", &[], &["RegistrationStatus=TRANSFERRED"]),
];

#[rustfmt::skip]
const LEI: &[Case] = &[
    ("lei-check-digit-range", &[], &["LEI=VENETIANTEST00006201"]),
    ("date-time-format", &["LastUpdateDate=2024-02-01T23:59:59Z"], &["LastUpdateDate=2024-02-01T24:00:00Z"]),
    ("country", &[], &["Country=ZZ"]),
    ("region", &[], &["Region=DE-XX"]),
    ("jurisdiction", &[], &["LegalJurisdiction=ZZ"]),
    ("jurisdiction", &["LegalJurisdiction=US-DE"], &["LegalJurisdiction=US-XX"]),
    ("language", &["de-DE => es-419"], &["es-419 => es-mx"]),
    ("language", &["de-DE => de"], &["\"de\" => \"DE\""]),
    ("language", &[], &["<LegalAddress> => <LegalAddress xml:lang=''>"]),
    ("region-in-country", &[], &["Region=AT-4"]),
    ("expiration-needs-reason", &[], &[DATE]),
    ("expiration-needs-reason", &[DATE, REASON], &["<EntityExpirationReason>DISSOLVED</EntityExpirationReason> => "]),
    ("reason-needs-expiration", &[DATE, REASON], &["<EntityExpirationDate>2024-02-01T00:00:00Z</EntityExpirationDate> => "]),
    ("active-not-expired", &[INACTIVE, DATE], &["EntityStatus=ACTIVE"]),
    ("duplicate-has-successor", &[], &["RegistrationStatus=DUPLICATE"]),
    ("duplicate-has-successor", &["RegistrationStatus=DUPLICATE", SUCCESSOR], &["<SuccessorLEI> => <SuccessorEntityName>", "</SuccessorLEI> => </SuccessorEntityName>"]),
    ("merged-has-successor", &[MERGED, NAMED_SUCCESSOR], &["<SuccessorEntity> => <!--", "</SuccessorEntity> => -->"]),
    ("merged-has-ceased", &[MERGED, INACTIVE, DATE, REASON, "EntityExpirationReason=CORPORATE_ACTION"], &["EntityStatus=ACTIVE"]),
    ("retired-has-ceased", &[RETIRED, INACTIVE, DATE, REASON], &["EntityStatus=ACTIVE"]),
    ("current-is-active", &[], &[INACTIVE]),
    ("current-is-active", &["RegistrationStatus=LAPSED"], &[DATE]),
];

#[rustfmt::skip]
const LEI_1: &[Case] = &[
    ("record-count", &["<RecordCount>1</RecordCount> => "], &["</LEIHeader> => <RecordCount>-1</RecordCount></LEIHeader>"]),
    ("cou-originator", &["FileContent=COU_FULL_PUBLISHED", "Originator=506700GE1G29325QX363"], &["Originator=VENETIANTESTLOU00052"]),
    ("time-zone", &["ContentDate=\n 2024-06-01T00:00:00-04:00\t"], &["ContentDate=2024-06-01T00:00:00"]),
    ("date-time-format", &[], &["ContentDate=2024-06-01T00:00:00.1234Z"]),
    ("date-time-format", &["NextRenewalDate=2025-02-01T09:00:00"], &["NextRenewalDate=12025-02-01T09:00:00Z"]),
    ("white-space", &[], &["City=Bad  Tölz"]),
    ("white-space", &[], &["LegalName=Mill "]),
    ("white-space", &[], &["Line1=Mill&#9;Lane"]),
    ("white-space", &[], &["RA000001 =>  RA000001"]),
    ("ascii-name", &["OtherEntityName=A_z (1) &amp; \"?\""], &["OtherEntityName=A#"]),
    ("ascii-name", &["OtherEntityName=Mühle", "AUTO_ASCII_TRANSLITERATED_LEGAL => OTHER_LEGAL"], &["OTHER_LEGAL => PREFERRED_ASCII_TRANSLITERATED_LEGAL"]),
    ("line3-needs-line2", &["<City> => <Line2>b</Line2><Line3>c</Line3><City>"], &["<Line2>b</Line2> => "]),
    ("line4-needs-line3", &["Lane</Line1> => Lane</Line1><Line3>c</Line3><Line4>d</Line4>"], &["<Line3>c</Line3> => "]),
    ("register-named", &[], &[" register=\"RA000001\" => "]),
    ("file-content-code", &[], &["FileContent=GLEIF_FULL_PUBLISHED"]),
    ("address-type-code", &[], &["LEGAL_ADDRESS => ALTERNATIVE_LANGUAGE_LEGAL_ADDRESS"]),
    ("associated-entity-type-code", &[], &["FUND_FAMILY => FUND_MANAGER"]),
    ("expiration-reason-code", &[DATE, REASON], &["EntityExpirationReason=BANKRUPT"]),
    ("name-type-code", &[], &["AUTO_ASCII_TRANSLITERATED_LEGAL => AUTO_ROMANIZED_LEGAL"]),
    ("entity-status-code", &[], &["EntityStatus=NULL"]),
    ("registration-status-code", &[], &["RegistrationStatus=issued"]),
    ("validation-sources-code", &[], &["ValidationSources=NONE"]),
    ("no-other-successor", &[MERGED, SUCCESSOR], &["RegistrationStatus=ANNULLED"]),
    ("retired-has-ceased", &[RETIRED, INACTIVE, DATE, REASON], &["EntityExpirationReason=OTHER"]),
    ("expired-on-last-update", &[RETIRED, INACTIVE, DATE, REASON], &["EntityExpirationDate=2024-01-31T00:00:00Z"]),
    ("current-is-active", &["RegistrationStatus=DUPLICATE"], &[INACTIVE]),
];

#[rustfmt::skip]
const RR: &[Case] = &[
    ("delta-starts-earlier", &[DELTA, START], &["DeltaStart=2024-06-01T02:00:00+02:00"]),
    ("gleif-no-originator", &["FileContent=GLEIF_FULL_PUBLISHED", "<Originator> => <!--", "</Originator> => --><!--x-->"], &["<!--x--> => <Originator>VENETIANTESTLOU00052</Originator>"]),
    ("lei-check-digits", &[], &["NodeID=VENETIANTEST00006201"]),
    ("start-is-lei", &[], &["NodeIDType=ISO_17442_COMPATIBLE"]),
    ("head-office-is-lei", &["RelationshipType=IS_INTERNATIONAL_BRANCH_OF"], &["LEI</NodeIDType></EndNode> => ISO_17442_COMPATIBLE</NodeIDType></EndNode>"]),
    ("two-entities", &[], &["PARENT36 => CHILD039"]),
    ("period-order", &["EndDate=2022-12-31T23:00:00-01:00"], &["EndDate=2023-01-01T00:30:00+01:00"]),
    ("qualifiers-not-empty", &[], &["<RelationshipQualifier> => <!--", "</RelationshipQualifier> => -->"]),
    ("quantifiers-not-empty", &[], &["<RelationshipQuantifier> => <!--", "</RelationshipQuantifier> => -->"]),
    ("one-list-each", &[], &["<RelationshipQualifiers> => <RelationshipQualifiers/><RelationshipQualifiers>"]),
    ("one-list-each", &[], &["</Relationship> => <RelationshipQuantifiers/></Relationship>"]),
    ("accounting-standard", &[], &["<QualifierCategory>IFRS</QualifierCategory> => "]),
    ("registered-first", &[], &["LastUpdateDate=2019-01-01T00:00:00Z"]),
    ("registered-first", &[], &["NextRenewalDate=2019-01-01T00:00:00Z"]),
    ("not-after-content-date", &[], &["LastUpdateDate=2024-06-01T00:00:00.001Z"]),
    ("not-after-content-date", &[], &["InitialRegistrationDate=2024-07-01T00:00:00Z"]),
    ("retired-has-ended", &[RETIRED, "RelationshipStatus=INACTIVE"], &["RelationshipStatus=ACTIVE"]),
    ("status-not-public", &["RegistrationStatus=TRANSFERRED", "FileContent=LOU_FULL_INTERNAL"], &["FileContent=QUERY_RESPONSE"]),
    ("pending-not-public", &["ValidationSources=PENDING", "FileContent=LOU_FULL_INTERNAL"], &["FileContent=LOU_FULL_PUBLISHED"]),
];

#[rustfmt::skip]
const REPEX: &[Case] = &[
    ("record-count", &["RecordCount=+01"], &["RecordCount=2"]),
    ("delta-has-start", &[DELTA, START], &["<DeltaStart>2024-01-01T00:00:00Z</DeltaStart> => "]),
    ("start-only-in-delta", &[DELTA, START], &["FileContent=QUERY_RESPONSE"]),
    ("delta-starts-earlier", &[DELTA, START], &["DeltaStart=2024-06-01T02:00:00+02:00"]),
    ("lei-check-digits", &[], &["CHILD039 => CHILD038"]),
];

/// The rules that need several records or files. `cli/records.rs` passes and breaks each.
const ACROSS_RECORDS: [&str; 6] = [
    "repeated-lei",
    "repeated-relationship",
    "repeated-exception",
    "one-published-parent",
    "lei-life-cycle",
    "relationship-life-cycle",
];

fn schema(version: &str) -> Schema {
    Schema::load([in_repository(&format!("schemas/gleif/{version}.xsd"))]).unwrap()
}

#[test]
fn every_rule_is_passed_and_broken() {
    let versions: [(_, _, &[_]); 5] = [
        ("lei-1.0", "lei-1.0.xml", &[EVERY_FORMAT, LEI, LEI_1]),
        ("lei-3.1", "lei-3.1.xml", &[EVERY_FORMAT, LEI]),
        ("rr-1.1", "rr.xml", &[EVERY_FORMAT, RR]),
        ("rr-2.1", "rr.xml", &[EVERY_FORMAT, RR]),
        ("repex-2.1", "repex.xml", &[REPEX]),
    ];
    for (version, document, cases) in versions {
        let mut untested = run_cases(&schema(version), &fixture(document), cases);
        untested.retain(|id| !ACROSS_RECORDS.contains(&id.as_str()));
        assert!(untested.is_empty(), "{version}: {untested:?}");
    }
}

#[test]
fn findings_have_rule_line_path_and_key() {
    let edits = [
        "RecordCount=2",
        "CHILD039 => CHILD038",
        "de-DE => DE",
        INACTIVE,
    ];
    let report = validate(&schema("lei-3.1"), &edited(&fixture("lei-3.1.xml"), &edits));
    insta::assert_snapshot!(report);
}

#[test]
fn a_count_in_an_extension_is_not_the_header_s() {
    let extension = "</LEIHeader> => <Extension><RecordCount xmlns='urn:other'>7</RecordCount></Extension></LEIHeader>";
    let document = edited(
        &fixture("lei-1.0.xml"),
        &["<RecordCount>1</RecordCount> => ", extension],
    );
    assert_eq!(validate(&schema("lei-1.0"), &document).violations(), []);
}

#[test]
fn formats_loaded_together_keep_their_own_rules() {
    let paths = ["lei-1.0", "lei-3.1"].map(|it| in_repository(&format!("schemas/gleif/{it}.xsd")));
    let document = edited(
        &fixture("lei-3.1.xml"),
        &["Country=ZZ", "<Region>DE-BY</Region> => "],
    );
    let report = validate(&Schema::load(paths).unwrap(), &document);
    assert_eq!(
        report.counts_by_rule().collect::<Vec<_>>(),
        [("country", 1)]
    );
}

#[test]
fn a_record_deleted_within_the_window_belongs_in_a_delta() {
    const GOLDEN_COPY: &str = "http://www.gleif.org/data/schema/golden-copy/extensions/1.0";
    for (version, document) in [("lei-3.1", "lei-3.1.xml"), ("rr-2.1", "rr.xml")] {
        let schema = schema(version);
        for (namespace, day, is_spared) in [
            (GOLDEN_COPY, "05-01", true),
            (GOLDEN_COPY, "04-30", false),
            ("urn:other", "05-01", false),
        ] {
            let deletion = format!(
                "</Registration> => </Registration><Extension><Deletion xmlns='{namespace}'>\
                 <DeletedAt> 2024-{day}T00:00:00Z </DeletedAt></Deletion></Extension>"
            );
            let edits = [DELTA, START, "DeltaStart=2024-05-01T00:00:00Z", &deletion];
            let report = validate(&schema, &edited(&fixture(document), &edits));
            let found: Vec<_> = report.counts_by_rule().collect();
            let expected = [("delta-has-only-changes", 1)];
            assert_eq!(found, expected[usize::from(is_spared)..], "{report}");
        }
    }
}

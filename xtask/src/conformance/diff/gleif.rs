//! The known changes between GLEIF's versions: all of them, and no others.

use std::collections::BTreeSet;
use std::path::Path;

use anyhow::{Result, ensure};
use venetian::diff::{Diff, Kind, Rule, Step, Verdict};

use super::{Table, confirm, decided, load};

struct History {
    old: &'static str,
    new: &'static str,
    /// One change a line: whose documents it breaks, its kind, its old subject, and its names.
    changes: &'static str,
    /// What the message of a change must say, by its subject.
    details: &'static [(&'static str, &'static str)],
    breaches: &'static [Rule],
}

const DATE_PREFIX: (&str, &str) = ("LEIDateTimeProfile", r"→ [\d]{4}-");

const HISTORIES: [History; 3] = [
    History {
        old: "schemas/rr-cdf-1.1.xsd",
        new: "derived/rr-cdf-2.1-reconstructed.xsd",
        changes: "
            old Values LEIDateTimeProfile
            new CodesAdded RelationshipTypeEnum IS_FEEDER_TO IS_FUND-MANAGED_BY IS_SUBFUND_OF
            new CodesAdded RelationshipStatusEnum NULL
            new CodesAdded QualifierCategoryTypeEnum GOVERNMENT_ACCOUNTING_STANDARD",
        details: &[DATE_PREFIX],
        breaches: &[Rule::NotAnAddition, Rule::ClosedCodeList, Rule::NamespaceKept],
    },
    History {
        old: "schemas/lei-cdf-1.0.xsd",
        new: "schemas/lei-cdf-2.1.xsd",
        changes: "
            none Namespace schema
            old Occurrence LEIData LEIHeader
            old Occurrence LEIHeaderType ContentDate
            old Occurrence LEIHeaderType FileContent
            old Occurrence LEIHeaderType RecordCount
            both Values xs:int
            old Values xs:dateTime
            old Values Token500Type
            old Values AddressTypeEnum
            old Values AssociatedEntityTypeEnum
            old Values EntityExpirationReasonEnum
            old Values EntityNameTypeEnum
            old Values EntityStatusEnum
            old Values FileContentEnum
            old Values RegistrationStatusEnum
            old Values ValidationSourcesEnum
            old CodesRemoved FileContentEnum COU_DELTA_PUBLISHED COU_FULL_PUBLISHED
            none CodesAdded FileContentEnum GLEIF_DELTA_PUBLISHED GLEIF_FULL_PUBLISHED
            old CodesRemoved AddressTypeEnum HEADQUARTERS_ADDRESS LEGAL_ADDRESS
            none CodesAdded AddressTypeEnum ALTERNATIVE_LANGUAGE_HEADQUARTERS_ADDRESS ALTERNATIVE_LANGUAGE_LEGAL_ADDRESS
            old CodesRemoved EntityNameTypeEnum AUTO_ASCII_TRANSLITERATED_LEGAL OTHER_LEGAL PREFERRED_ASCII_TRANSLITERATED_LEGAL
            none CodesAdded EntityNameTypeEnum ALTERNATIVE_LANGUAGE_LEGAL_NAME PREVIOUS_LEGAL_NAME TRADING_OR_OPERATING_NAME
            both ElementRemoved AddressType Line1
            old ElementRemoved AddressType Line2
            old ElementRemoved AddressType Line3
            old ElementRemoved AddressType Line4
            both ElementAdded AddressType FirstAddressLine
            new ElementAdded AddressType AdditionalAddressLine
            new ElementAdded AddressType AddressNumber
            new ElementAdded AddressType AddressNumberWithinBuilding
            new ElementAdded AddressType MailRouting
            old ElementRemoved EntityType BusinessRegisterEntityID
            new ElementAdded EntityType RegistrationAuthority
            both ElementAdded NameType EntityLegalFormCode
            new ElementAdded NameType OtherLegalForm
            old AttributeRemoved NameType lang
            old Type NameType OtherEntityNameType
            new ElementAdded EntityType TransliteratedOtherEntityNames
            new ElementAdded EntityType TransliteratedOtherAddresses
            new ElementAdded EntityType EntityCategory
            new ElementAdded RegistrationType ValidationAuthority
            new ElementAdded RegistrationType OtherValidationAuthorities
            new ElementAdded LEIRecordsType Extension",
        details: &[
            ("xs:int → xs:nonNegativeInteger", "base"),
            ("xs:dateTime → LEIDateTimeProfile", "pattern"),
            ("Token500Type → Tokenized500Type", "minLength 1 added"),
            ("Token500Type → LegalForm", "→ none"),
            ("EntityStatusEnum", "open → closed"),
            ("AddressType", "AdditionalAddressLine added (0..3)"),
        ],
        breaches: &[],
    },
    History {
        old: "schemas/lei-cdf-2.1.xsd",
        new: "schemas/lei-cdf-3.1.xsd",
        changes: "
            old Values LEIDateTimeProfile
            new ElementAdded EntityType EntitySubCategory
            new ElementAdded EntityType EntityCreationDate
            new ElementAdded EntityType LegalEntityEvents
            new Occurrence EntityType SuccessorEntity
            new CodesAdded EntityCategoryTypeEnum GENERAL INTERNATIONAL_ORGANIZATION RESIDENT_GOVERNMENT_ENTITY
            new CodesAdded EntityStatusEnum NULL",
        details: &[DATE_PREFIX, ("EntityType", "SuccessorEntity 0..1 → 0..*")],
        breaches: &[Rule::NotAnAddition, Rule::ElementOutsideNextVersion, Rule::ClosedCodeList, Rule::NamespaceKept],
    },
];

pub fn run(corpus: &Path, table: &mut Table) -> Result<()> {
    let catalog = corpus.join("gleif/schemas/catalog.xml");
    for history in &HISTORIES {
        let paths = [history.old, history.new].map(|file| corpus.join("gleif").join(file));
        let diff = load(&paths[..1])?.diff(&load(&paths[1..])?);
        table
            .row("GLEIF version steps have the known changes")
            .record(history.new, history.check(&diff));
        let confirmed = confirm(&diff, paths.each_ref(), Some(&catalog));
        table
            .row("GLEIF version steps: xmllint confirms the witnesses")
            .record(history.new, confirmed);
    }
    Ok(())
}

impl History {
    fn check(&self, diff: &Diff) -> Result<()> {
        decided(diff)?;
        let of_documents = diff
            .changes
            .iter()
            .filter(|change| change.kind != Kind::Rust);
        let found = BTreeSet::from_iter(of_documents.map(|change| {
            let breaks = |verdict| verdict == Verdict::Breaking;
            let whose = match (
                breaks(change.verdicts.old_under_new),
                breaks(change.verdicts.new_under_old),
            ) {
                (true, true) => "both",
                (true, false) => "old",
                (false, true) => "new",
                (false, false) => "none",
            };
            let subject = change.subject.split(' ').next().unwrap_or_default();
            let line = format!(
                "{whose} {:?} {subject} {}",
                change.kind,
                change.names.join(" ")
            );
            line.trim_end().to_owned()
        }));
        let expected = BTreeSet::from_iter(
            self.changes
                .trim()
                .lines()
                .map(|line| line.trim().to_owned()),
        );
        let differences = Vec::from_iter(found.symmetric_difference(&expected));
        ensure!(
            differences.is_empty(),
            "missing or unexpected: {differences:?}"
        );
        for (subject, detail) in self.details {
            let mut changes = diff
                .changes
                .iter()
                .filter(|change| change.subject == *subject);
            ensure!(
                changes.any(|change| change.message.contains(detail)),
                "{subject} lacks `{detail}`"
            );
        }
        let breaches = Vec::from_iter(diff.version.breaches.iter().map(|breach| breach.rule));
        let same = breaches.iter().all(|rule| self.breaches.contains(rule))
            && self.breaches.iter().all(|rule| breaches.contains(rule));
        ensure!(
            diff.version.step == Step::Major && same,
            "the version step is {:?}",
            diff.version
        );
        Ok(())
    }
}

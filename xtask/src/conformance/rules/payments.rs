//! The findings of the payment rules on the corpus's valid messages, under their own schemas.

use std::collections::BTreeMap;
use std::fs::File;
use std::path::Path;

use anyhow::{Result, ensure};
use venetian::{Loader, Options, Profile, RuleStatus, Schema};

use super::{Table, same};
use crate::conformance::corpus::valid_instances;

const CODE_SETS: &str = "models/external-code-sets/1Q2024_ExternalCodeSets_v2.xsd";

/// Each rule that is broken, with its number of messages and of findings. The causes are
/// model-labelled. Most payments here are not meant for SEPA, and so break its rules.
#[rustfmt::skip]
const BROKEN: &[(&str, u64, u64)] = &[
    ("ActiveCurrency", 1, 1), // `ABC`
    ("BIC", 2, 6), // made-up BICs
    ("BICFI", 5, 7), // made-up BICs
    ("BatchNumberOfTransactions", 2, 2), // a batch of two lists three
    ("BatchTotalAmount", 2, 2), // the same batch
    ("ClosingBalance", 6, 6), // made-up balances; twice a booked entry is left out
    ("Country", 20, 20), // `UK` and `AA`
    ("DomainOrProprietaryRule", 3, 3), // an empty BkTxCd
    ("EncodingDeclared", 102, 102),
    ("ExternalCode", 13, 18), // codes of other sets or of none, and `RCVC`, which is newer than the sets
    ("GroupControlSum", 5, 5),
    ("GroupNumberOfTransactions", 10, 10),
    ("IBAN", 33, 82), // wrong check digits, or digits for a Qatari bank code
    ("MessageOrNotificationPaginationRule", 1, 1),
    ("MessageOrStatementPaginationRule", 1, 1),
    ("PaymentControlSum", 1, 6),
    ("PaymentNumberOfTransactions", 1, 4),
    ("StatusReasonInformationRule", 1, 1), // an explanation of `RCVC`
    ("TransactionsSummary", 5, 5), // entries cut or added, and a reversal counted against its side
    ("sepa-address", 7, 16),
    ("sepa-address-lines", 2, 5),
    ("sepa-agent", 21, 30),
    ("sepa-characters", 10, 12),
    ("sepa-charge-bearer", 34, 38),
    ("sepa-country", 18, 18),
    ("sepa-creditor-iban", 34, 44),
    ("sepa-creditor-identifier", 4, 6),
    ("sepa-creditor-identifier-required", 1, 2),
    ("sepa-creditor-name", 1, 1),
    ("sepa-creditor-reference", 3, 6),
    ("sepa-creditor-scheme", 2, 2),
    ("sepa-currency", 50, 66),
    ("sepa-debtor-iban", 27, 28),
    ("sepa-empty-element", 16, 16),
    ("sepa-equivalent-amount", 1, 1),
    ("sepa-interbank-agent", 23, 46),
    ("sepa-local-instrument-required", 3, 7),
    ("sepa-mandate", 3, 6),
    ("sepa-payment-method", 3, 3),
    ("sepa-remittance-length", 3, 3),
    ("sepa-sequence-type-required", 2, 5),
    ("sepa-service-level", 12, 13),
    ("sepa-service-level-recommended", 28, 49),
    ("sepa-service-level-required", 23, 23),
];

pub fn run(corpus: &Path, table: &mut Table) -> Result<()> {
    let folder = corpus.join("iso20022");
    let codes = Loader::new().code_sets(folder.join(CODE_SETS))?.leak();
    let options = Options::new().profile(Profile::SEPA).codes(codes);
    let mut counts = BTreeMap::<String, (u64, u64)>::new();
    counts.extend(BROKEN.iter().map(|(id, ..)| (id.to_string(), (0, 0))));
    let (mut messages, mut lacking) = (0, 0);
    for (sources, instances) in valid_instances(&folder)? {
        let schema = Schema::load(&sources)?;
        let mut rules = schema.rules_with(Some(Profile::SEPA), Some(codes));
        for rule in rules
            .iter()
            .filter(|it| matches!(it.status, RuleStatus::Active(_)))
        {
            counts.entry(rule.id.clone()).or_default();
        }
        let row = table.row("schemas and guidelines that every built-in payment rule fits");
        rules.retain(|it| matches!(it.status, RuleStatus::Unsupported(_)));
        let misfit = rules
            .first()
            .map_or(Ok(()), |it| Err(anyhow::anyhow!("{it:?}")));
        row.record(sources[0].display(), misfit);
        for instance in instances {
            let report = schema.validate_with(File::open(&instance)?, &options)?;
            ensure!(report.is_valid(), "{}: {report}", instance.display());
            for (id, findings) in report.counts_by_rule() {
                let count = counts.entry(id.to_owned()).or_default();
                *count = (count.0 + 1, count.1 + findings);
            }
            let mut gaps = report.unchecked_rules().iter();
            lacking += usize::from(gaps.any(|it| it.starts_with("ISO's constraints")));
            messages += 1;
        }
    }
    let row = table.row("payment rules with the pinned count");
    for (id, found) in counts {
        let pinned = BROKEN.iter().find(|(pinned, ..)| *pinned == id);
        let pinned = pinned.map_or((0, 0), |(_, messages, findings)| (*messages, *findings));
        row.record(id, same(found, pinned));
    }
    table.note(format!(
        "{messages} valid messages, of which {lacking} are in versions whose constraints we lack"
    ));
    Ok(())
}

//! Builds a pain.001 credit transfer and prints it.
//!
//! `cargo run --example credit_transfer`

use venetian_iso20022::pain_001_001_09::prelude::*;
use venetian_runtime::{Decimal, Error, Options};

/// The number, euros, creditor and IBAN of each.
const INVOICES: [[&str; 4]; 2] = [
    [
        "INV-1041",
        "1250.10",
        "Harbour Chandlery",
        "GB33BUKB20201555555555",
    ],
    [
        "INV-1042",
        "80.20",
        "Lagoon Glassworks",
        "NL91ABNA0417164300",
    ],
];

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let document = credit_transfer()?;
    // The schema accepts any IBAN of the right shape; the rules check its digits, and the totals.
    let findings = document.validate_with(&Options::new().rules(true))?;
    if findings.error_count() > 0 {
        return Err(findings.to_string().into());
    }
    Ok(document.write(std::io::stdout().lock())?)
}

fn credit_transfer() -> Result<Document, Error> {
    let farm = PartyIdentification::builder().name("Ridge Farm").build()?;
    let bank = BranchAndFinancialInstitutionIdentification::builder()
        .financial_institution_identification(
            FinancialInstitutionIdentification::builder().bicfi("TESTDEFFXXX"),
        );
    let mut payment = PaymentInstruction::builder()
        .payment_information_identification("2026-03-RUN")
        .payment_method(PaymentMethodCode::CreditTransfer)
        .requested_execution_date_date("2026-03-02")
        .debtor(&farm)
        .debtor_account(CashAccount::builder().identification_iban("DE89370400440532013000"))
        .debtor_agent(bank);
    let mut total = Decimal::from(0);
    for [invoice, euros, name, iban] in INVOICES {
        let amount = ActiveOrHistoricCurrencyAndAmount::builder()
            .value(euros)
            .currency("EUR")
            .build()?;
        total += amount.value.get();
        let transfer = CreditTransferTransaction::builder()
            .payment_identification(
                PaymentIdentification::builder().end_to_end_identification(invoice),
            )
            .amount_instructed_amount(amount)
            .creditor(PartyIdentification::builder().name(name))
            .creditor_account(CashAccount::builder().identification_iban(iban));
        payment = payment.credit_transfer_transaction_information(transfer);
    }
    let header = GroupHeader::builder()
        .message_identification("MSG-0001")
        .creation_date_time("2026-03-01T09:30:00+01:00")
        .number_of_transactions(INVOICES.len())
        .control_sum(total)
        .initiating_party(farm);
    let initiation = CustomerCreditTransferInitiation::builder()
        .group_header(header)
        .payment_information(payment);
    Document::builder()
        .customer_credit_transfer_initiation(initiation)
        .build()
}

#[test]
fn the_transfer_is_valid_and_exact() {
    let document = credit_transfer().unwrap();
    let findings = document.validate_with(&Options::new().rules(true)).unwrap();
    assert_eq!(findings.violations(), []);
    assert!(
        document
            .to_xml()
            .unwrap()
            .contains("<CtrlSum>1330.30</CtrlSum>")
    );
}

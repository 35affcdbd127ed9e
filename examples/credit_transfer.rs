//! Builds a pain.001 credit transfer and prints it.
//!
//! `cargo run --example credit_transfer`

use std::error::Error;

use venetian_iso20022::dictionary::*;
use venetian_iso20022::pain_001_001_09::Document;
use venetian_runtime::{Decimal, Options};

fn main() -> Result<(), Box<dyn Error>> {
    let document = credit_transfer()?;
    // The schema accepts any IBAN of the right shape; the rules check its digits, and the totals.
    let findings = document.validate_with(&Options::new().rules(true))?;
    if findings.error_count() > 0 {
        return Err(findings.to_string().into());
    }
    Ok(document.write(std::io::stdout().lock())?)
}

fn credit_transfer() -> Result<Document, Box<dyn Error>> {
    let invoices = [
        (
            "INV-1041",
            "1250.10",
            "Harbour Chandlery",
            "GB33BUKB20201555555555",
        ),
        (
            "INV-1042",
            "80.20",
            "Lagoon Glassworks",
            "NL91ABNA0417164300",
        ),
    ];
    let mut bank = FinancialInstitutionIdentification18::new();
    bank.bicfi = Some("TESTDEFFXXX".parse()?);
    let mut payment = PaymentInstruction30::new(
        "2026-03-RUN".parse()?,
        PaymentMethod3Code::CreditTransfer,
        DateAndDateTime2Choice::Date("2026-03-02".parse()?),
        party("Ridge Farm")?,
        account("DE89370400440532013000")?,
        BranchAndFinancialInstitutionIdentification6::new(bank),
    );
    let mut total = Decimal::from(0);
    for (invoice, euros, name, iban) in invoices {
        let amount = ActiveOrHistoricCurrencyAndAmount::new(euros.parse()?, "EUR".parse()?);
        total += amount.value.get();
        let mut transfer = CreditTransferTransaction34::new(
            PaymentIdentification6::new(invoice.parse()?),
            AmountType4Choice::InstructedAmount(amount),
        );
        transfer.creditor = Some(party(name)?.into());
        transfer.creditor_account = Some(account(iban)?.into());
        payment
            .credit_transfer_transaction_information
            .push(transfer);
    }
    let mut header = GroupHeader85::new(
        "MSG-0001".parse()?,
        "2026-03-01T09:30:00+01:00".parse()?,
        invoices.len().to_string().parse()?,
        party("Ridge Farm")?,
    );
    header.control_sum = Some(DecimalNumber::new(total)?);
    let mut initiation = CustomerCreditTransferInitiationV09::new(header);
    initiation.payment_information.push(payment);
    Ok(Document::new(initiation))
}

fn party(name: &str) -> Result<PartyIdentification135, Box<dyn Error>> {
    let mut party = PartyIdentification135::new();
    party.name = Some(name.parse()?);
    Ok(party)
}

fn account(iban: &str) -> Result<CashAccount38, Box<dyn Error>> {
    Ok(CashAccount38::new(AccountIdentification4Choice::Iban(
        iban.parse()?,
    )))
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

//! Streams the entries of a camt.053 of any version, and prints their exact sum for each account
//! and currency.
//!
//! `cargo run --example statement_totals examples/data/statement.xml`

use std::collections::BTreeMap;
use std::error::Error;
use std::fs::File;
use std::io::{BufRead, BufReader};

use venetian_iso20022::camt_053_001_08::prelude::*;
use venetian_runtime::{Decimal, Options};

fn main() -> Result<(), Box<dyn Error>> {
    let path = std::env::args_os()
        .nth(1)
        .ok_or("usage: statement_totals FILE")?;
    for ((account, currency), total) in totals(BufReader::new(File::open(path)?))? {
        println!("{}\t{currency}\t{total}", account.escape_debug());
    }
    Ok(())
}

fn totals(file: impl BufRead) -> Result<BTreeMap<(String, String), Decimal>, Box<dyn Error>> {
    // A later version may have details that these types lack. No entry is ever left out.
    let options = Options::new().convert(true).allow_loss(true);
    let entries = Document::records_with::<ReportEntry>(file, &options)?;
    let mut entries = entries.on_skipped(|finding| eprintln!("{finding}"));
    let (mut totals, mut account) = (BTreeMap::new(), String::new());
    loop {
        // Each statement names its account before its entries.
        while let Some(next) = entries.header::<CashAccount>()? {
            account = match next.identification {
                AccountIdentificationChoice::Iban(iban) => iban.to_string(),
                AccountIdentificationChoice::Other(other) => other.identification.to_string(),
                _ => return Err("an account of an unknown kind".into()),
            };
        }
        let Some(entry) = entries.next().transpose()? else {
            return Ok(totals);
        };
        let amount = entry.amount.value.into_inner();
        let key = (account.clone(), entry.amount.currency.to_string());
        *totals.entry(key).or_insert_with(|| Decimal::from(0)) += match entry.credit_debit_indicator
        {
            CreditDebitCode::Debit => -amount,
            _ => amount,
        };
    }
}

#[test]
fn sums_are_exact_and_by_account() {
    let totals = totals(include_str!("data/statement.xml").as_bytes()).unwrap();
    let lines: Vec<String> = totals
        .iter()
        .map(|((account, currency), total)| format!("{account} {currency} {total}"))
        .collect();
    assert_eq!(
        lines,
        [
            "DE89370400440532013000 EUR 9999999999999999.89",
            "SAVINGS-7 CHF 0.30"
        ]
    );
}

#[test]
fn an_older_version_gives_the_same_sums() {
    let new = include_str!("data/statement.xml");
    let old = new
        .replace("001.08", "001.04")
        .replace("<Cd>BOOK</Cd>", "BOOK");
    assert_eq!(
        totals(old.as_bytes()).unwrap(),
        totals(new.as_bytes()).unwrap()
    );
}

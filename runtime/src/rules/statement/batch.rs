//! A batch agrees with its transactions, and an entry with its batches.

use std::mem::take;

use super::Mismatch;
use super::line::{Line, Sums, Tally};

/// What the `NtryDtls` of one entry have said so far.
#[derive(Default)]
pub(super) struct Details {
    /// The transactions of the batch that is being read.
    transactions: Tally,
    /// The batches before it, each by its stated total or else by its transactions.
    batches: Tally,
    /// Whether the entry is more than a single transaction.
    is_batched: bool,
    has_charges: bool,
}

impl Details {
    /// `detail` has the amount under `AmtDtls`.
    pub fn add_transaction(&mut self, mut transaction: Line, detail: Line, entry: &Line) {
        if transaction.amount.is_none() {
            (transaction.amount, transaction.currency) = (detail.amount, detail.currency);
        }
        transaction.side = transaction.side.or(entry.side);
        self.has_charges |= transaction.has_caveat;
        (self.transactions).add(Sums::of(&transaction), &transaction.currency);
    }

    /// Compares the batch's number of transactions and its total.
    pub fn close_batch(&mut self, mut batch: Line, entry: &Line) -> [Option<Mismatch>; 2] {
        let transactions = take(&mut self.transactions);
        let sums = transactions.sums().filter(|_| transactions.count > 0);
        batch.side = batch.side.or(entry.side);
        match Sums::of(&batch) {
            Some(total) => self.batches.add(Some(total), &batch.currency),
            None => self.batches.add(sums, &transactions.currency),
        }
        self.is_batched |= batch.amount.is_some() || transactions.count > 1;

        // Banks that do not list a batch's transactions often give one `TxDtls` for the whole.
        let is_part = |sums: Sums| ![batch.amount, entry.amount].contains(&Some(sums.gross));
        if transactions.count <= 1 && !sums.is_some_and(is_part) {
            return [None, None];
        }
        let number = batch.number.filter(|number| *number != transactions.count);
        let count = number.map(|number| Mismatch {
            stated: number.to_string(),
            computed: format!("{} (the number of TxDtls)", transactions.count),
        });
        [count, self.compare(&batch, &transactions, "TxDtls")]
    }

    /// Compares the entry's amount.
    pub fn close_entry(self, entry: &Line) -> Option<Mismatch> {
        if entry.has_caveat || !(self.is_batched || self.batches.count > 1) {
            return None;
        }
        self.compare(entry, &self.batches, "NtryDtls")
    }

    fn compare(&self, total: &Line, parts: &Tally, name: &str) -> Option<Mismatch> {
        let (stated, sums, currency) = (total.amount?, parts.sums()?, &total.currency);
        if self.has_charges || parts.currency != currency || sums.come_to(stated) {
            return None;
        }
        Some(Mismatch {
            stated: format!("{stated} {currency}"),
            computed: format!("{} {currency} (the sum of {name})", sums.net.abs()),
        })
    }
}

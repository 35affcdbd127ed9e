//! The arithmetic of ISO 20022's statements, reports and notifications: camt.052, .053 and .054.
//!
//! A [`Ledger`] takes the values of a message as they pass, and keeps running totals. When a
//! batch, an entry or a statement ends, it compares them with what the bank has stated. Where a
//! message leaves room for doubt, as one page of several does, it finds nothing.

mod balances;
mod batch;
mod field;
mod line;
mod summaries;

use std::mem::take;

use balances::{Balances, Page};
use batch::Details;
pub(super) use field::{Field, fields};
use field::{Item, Part};
use line::Line;
use summaries::Summaries;

use super::event::Content;

/// A figure of a statement that sums up others.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Total {
    /// The closing balance, against the opening balance and the booked entries.
    ClosingBalance,
    /// `TxsSummry`, against the entries.
    Summary,
    /// An entry's amount, against its batches or transactions.
    EntryAmount,
    /// A batch's `NbOfTxs`, against its transactions.
    BatchCount,
    /// A batch's `TtlAmt`, against its transactions.
    BatchAmount,
}

impl Total {
    /// Every total, by its name in rule files.
    pub const NAMED: [(&str, Self); 5] = [
        ("closing-balance", Self::ClosingBalance),
        ("summary", Self::Summary),
        ("entry-amount", Self::EntryAmount),
        ("batch-count", Self::BatchCount),
        ("batch-amount", Self::BatchAmount),
    ];

    /// The steps from a statement to the elements for which this total is judged.
    pub fn path(self) -> &'static [&'static str] {
        match self {
            Self::ClosingBalance | Self::Summary => &[],
            Self::EntryAmount => &["Ntry"],
            Self::BatchCount | Self::BatchAmount => &["Ntry", "NtryDtls"],
        }
    }
}

/// A total that is wrong, in words.
#[derive(Clone, Debug)]
pub(super) struct Mismatch {
    pub stated: String,
    pub computed: String,
}

/// What is known of one message so far.
#[derive(Default)]
pub(super) struct Ledger {
    /// The values of each part that is being read.
    lines: [Line; Part::COUNT],
    message_page: Option<Page>,
    statement: Statement,
    details: Details,
    /// For each total, the outcome of its latest comparison.
    mismatches: [Option<Mismatch>; Total::NAMED.len()],
}

#[derive(Default)]
struct Statement {
    page: Option<Page>,
    balances: Balances,
    summaries: Summaries,
    /// Whether it has a value that the schema has refused, which would make any total wrong.
    is_spoilt: bool,
}

impl Ledger {
    /// Takes in a value, or the end of a part.
    #[inline]
    pub fn post(&mut self, Field(part, item): Field, content: Content) {
        let line = &mut self.lines[part as usize];
        match item {
            Item::End => self.close(part),
            // A summary stands before the entries that it is about.
            Item::Domain | Item::ProprietaryCode
                if part == Part::Entry && !self.statement.summaries.has_codes =>
            {
                self.statement.is_spoilt |= matches!(content, Content::Invalid | Content::Empty);
            }
            Item::Caveat => line.has_caveat = true,
            _ => {
                let is_read = content.value().and_then(|text| line.set(item, text));
                // `Sts` holds a code in early versions, and a choice in later ones.
                let is_choice = matches!(content, Content::Children);
                self.statement.is_spoilt |= is_read.is_none() && !is_choice;
            }
        }
    }

    /// How a total of the statement, entry or batch that has just ended is wrong, if it is.
    #[inline]
    pub fn mismatch(&self, total: Total) -> Option<&Mismatch> {
        self.mismatches[total as usize].as_ref()
    }

    fn take(&mut self, part: Part) -> Line {
        take(&mut self.lines[part as usize])
    }

    #[inline(never)]
    fn close(&mut self, part: Part) {
        let line = self.take(part);
        match part {
            Part::MessagePage => self.message_page = Some(Page::of(&line)),
            Part::StatementPage => self.statement.page = Some(Page::of(&line)),
            Part::Balance => self.statement.balances.add_balance(&line),
            Part::AllEntries | Part::CreditEntries | Part::DebitEntries => {
                self.statement.summaries.add_summary(part, line);
            }
            Part::CodeEntries => {
                let sides = [Part::CodeCredits, Part::CodeDebits].map(|side| self.take(side));
                self.statement.summaries.add_code_summary(line, sides);
            }
            Part::Transaction => {
                let detail = self.take(Part::TransactionAmount);
                let entry = &self.lines[Part::Entry as usize];
                self.details.add_transaction(line, detail, entry);
            }
            Part::Batch => {
                let entry = &self.lines[Part::Entry as usize];
                let [count, amount] = self.details.close_batch(line, entry);
                self.judge(Total::BatchCount, count);
                self.judge(Total::BatchAmount, amount);
            }
            Part::Entry => {
                self.statement.is_spoilt |= line.signed().is_none();
                self.statement.balances.add_entry(&line);
                self.statement.summaries.add_entry(&line);
                let amount = take(&mut self.details).close_entry(&line);
                self.judge(Total::EntryAmount, amount);
            }
            Part::Statement => self.close_statement(),
            // These are taken with the part around them.
            Part::CodeCredits | Part::CodeDebits | Part::TransactionAmount => {}
        }
    }

    fn close_statement(&mut self) {
        let page = (self.statement.page.or(self.message_page)).unwrap_or(Page::ONLY);
        self.judge(Total::ClosingBalance, self.statement.balances.compare(page));
        // On one page of several, a summary may be that of all pages.
        let summary = self.statement.summaries.compare();
        self.judge(Total::Summary, summary.filter(|_| page == Page::ONLY));
        self.statement = Statement::default();
    }

    fn judge(&mut self, total: Total, mismatch: Option<Mismatch>) {
        self.mismatches[total as usize] = mismatch.filter(|_| !self.statement.is_spoilt);
    }
}

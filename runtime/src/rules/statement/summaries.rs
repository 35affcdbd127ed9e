//! `TxsSummry` agrees with the entries that follow it.

use super::Mismatch;
use super::field::Part;
use super::line::{BankCode, Kind, Line, Side, Sums, Tally};

/// Further summaries by bank transaction code are not judged, which bounds the work for an entry.
const MOST_SUMMARIES: usize = 256;

#[derive(Default)]
pub(super) struct Summaries {
    all: Vec<Summary>,
    /// Whether one is about a bank transaction code, so that the codes of entries matter.
    pub has_codes: bool,
}

struct Summary {
    /// The element, for a message.
    name: &'static str,
    /// The side and the code of the entries that it is about, if not all.
    side: Option<Side>,
    code: Option<BankCode>,
    stated: Line,
    /// Banks differ in whether pending entries count.
    all: Tally,
    booked: Tally,
}

impl Summaries {
    pub fn add_summary(&mut self, part: Part, stated: Line) {
        let (name, side) = match part {
            Part::CreditEntries => ("TtlCdtNtries", Some(Side::Credit)),
            Part::DebitEntries => ("TtlDbtNtries", Some(Side::Debit)),
            _ => ("TtlNtries", None),
        };
        self.push(name, side, None, stated);
    }

    /// Adds the summary of one code, with those of its credits and its debits.
    pub fn add_code_summary(&mut self, stated: Line, [credits, debits]: [Line; 2]) {
        self.has_codes = true;
        let code = Some(stated.code.as_deref().cloned().unwrap_or_default());
        // A code that is listed twice is split in some way that the entries do not show.
        let mut is_partial = stated.has_caveat;
        for earlier in self.all.iter_mut().filter(|it| it.code == code) {
            (earlier.stated.has_caveat, is_partial) = (true, true);
        }
        for (name, side, mut stated) in [
            ("TtlNtriesPerBkTxCd", None, stated),
            ("TtlNtriesPerBkTxCd/CdtNtries", Some(Side::Credit), credits),
            ("TtlNtriesPerBkTxCd/DbtNtries", Some(Side::Debit), debits),
        ] {
            if side.is_none() || stated.number.is_some() || stated.sum.is_some() {
                stated.has_caveat = is_partial;
                self.push(name, side, code.clone(), stated);
            }
        }
    }

    fn push(
        &mut self,
        name: &'static str,
        side: Option<Side>,
        code: Option<BankCode>,
        stated: Line,
    ) {
        if self.all.len() < MOST_SUMMARIES {
            self.all.push(Summary {
                name,
                side,
                code,
                stated,
                all: Tally::default(),
                booked: Tally::default(),
            });
        }
    }

    pub fn add_entry(&mut self, entry: &Line) {
        for summary in self.all.iter_mut().filter(|it| it.is_about(entry)) {
            summary.all.add(Sums::of(entry), &entry.currency);
            if entry.kind == Kind::Booked {
                summary.booked.add(Sums::of(entry), &entry.currency);
            }
        }
    }

    pub fn compare(&self) -> Option<Mismatch> {
        self.all.iter().find_map(|summary| {
            // A code that no entry has may be a heading of the bank's own.
            let is_heading = summary.code.is_some() && summary.all.count == 0;
            if is_heading || summary.stated.has_caveat {
                return None;
            }
            summary.compare(&summary.booked)?;
            summary.compare(&summary.all)
        })
    }
}

impl Summary {
    fn is_about(&self, entry: &Line) -> bool {
        let has_code = |code: &BankCode| {
            let own = entry.code.as_deref();
            let has_domain = own.is_some_and(|own| code.levels == own.levels);
            let has_proprietary = own.is_some_and(|own| code.proprietary == own.proprietary);
            (code.levels[0].is_empty() || has_domain)
                && (code.proprietary.is_empty() || has_proprietary)
        };
        (self.side.is_none() || self.side == entry.side) && self.code.as_ref().is_none_or(has_code)
    }

    fn compare(&self, entries: &Tally) -> Option<Mismatch> {
        let (stated, name) = (&self.stated, self.name);
        if let Some(number) = stated.number.filter(|number| *number != entries.count) {
            return Some(Mismatch {
                stated: format!("{number} in {name}/NbOfNtries"),
                computed: format!("{} (the number of entries)", entries.count),
            });
        }
        let sums = entries.sums()?;
        if let Some(sum) = stated.sum.filter(|sum| !sums.come_to(*sum)) {
            return Some(Mismatch {
                stated: format!("{sum} in {name}/Sum"),
                computed: format!("{} (the sum of the entries)", sums.gross),
            });
        }
        let (net, computed) = match stated.signed() {
            Some(signed) => (signed, sums.net),
            None => (stated.amount?.abs(), sums.net.abs()),
        };
        (net != computed).then(|| Mismatch {
            stated: format!("a net amount of {net} in {name}"),
            computed: format!("{computed} (credits minus debits)"),
        })
    }
}

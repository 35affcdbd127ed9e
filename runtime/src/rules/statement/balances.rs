//! The opening balance plus the booked entries gives the closing balance, in each currency.

use compact_str::CompactString;

use super::Mismatch;
use super::line::{Amount, Kind, Line};

/// A statement with more booked balances than this is not judged, which keeps memory flat.
const MOST_BALANCES: usize = 256;

/// Where a page stands among those of its statement.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Page {
    is_first: bool,
    is_last: bool,
}

impl Page {
    pub const ONLY: Self = Self {
        is_first: true,
        is_last: true,
    };

    pub fn of(pagination: &Line) -> Self {
        Self {
            is_first: pagination.number.is_none_or(|number| number <= 1),
            is_last: pagination.is_last,
        }
    }
}

#[derive(Default)]
pub(super) struct Balances {
    accounts: Vec<Account>,
    count: usize,
    /// Whether an entry may have changed a balance in a way that cannot be told.
    is_in_doubt: bool,
}

/// The booked balances and entries of one currency.
struct Account {
    currency: CompactString,
    balances: Vec<Balance>,
    /// Credits minus debits.
    booked: Amount,
}

#[derive(Clone, Copy)]
struct Balance {
    kind: Kind,
    is_intermediate: bool,
    amount: Amount,
}

impl Balances {
    pub fn add_balance(&mut self, line: &Line) {
        if matches!(line.kind, Kind::Proprietary | Kind::Booked | Kind::Other) {
            return;
        }
        self.count += 1;
        let Some(amount) = line.signed().filter(|_| self.count <= MOST_BALANCES) else {
            self.is_in_doubt = true;
            return;
        };
        let balance = Balance {
            kind: line.kind,
            is_intermediate: line.is_intermediate,
            amount,
        };
        match self.account(&line.currency) {
            Some(account) => account.balances.push(balance),
            None => self.accounts.push(Account {
                currency: line.currency.clone(),
                balances: vec![balance],
                booked: Amount::default(),
            }),
        }
    }

    pub fn add_entry(&mut self, entry: &Line) {
        self.is_in_doubt |= match entry.kind {
            Kind::Booked => self.book(entry).is_none(),
            Kind::Proprietary => true,
            _ => false,
        };
    }

    /// Fails in a currency that has no balance: the entry was booked at an unknown rate.
    fn book(&mut self, entry: &Line) -> Option<()> {
        let account = self.account(&entry.currency)?;
        account.booked = account.booked.checked_add(entry.signed()?)?;
        Some(())
    }

    fn account(&mut self, currency: &str) -> Option<&mut Account> {
        self.accounts.iter_mut().find(|it| it.currency == currency)
    }

    pub fn compare(&self, page: Page) -> Option<Mismatch> {
        if self.is_in_doubt {
            return None;
        }
        self.accounts.iter().find_map(|it| it.compare(page))
    }
}

impl Account {
    /// Of several opening or closing balances, any pair that agrees will do.
    fn compare(&self, page: Page) -> Option<Mismatch> {
        let (openings, closings) = self.bounds(page);
        let closing_after = |opening: &Amount| opening.checked_add(self.booked);
        let mut computed = openings.iter().filter_map(closing_after);
        if computed.any(|closing| closings.contains(&closing)) {
            return None;
        }
        let (opening, currency) = (openings.first()?, &self.currency);
        Some(Mismatch {
            stated: format!("{} {currency}", closings.last()?),
            computed: format!(
                "{} {currency} (the opening balance of {opening} and booked entries of {})",
                closing_after(opening)?,
                self.booked
            ),
        })
    }

    /// The balances before and after the entries of this page. The statement's own balances,
    /// which some banks repeat on every page, bound only the first page and the last.
    fn bounds(&self, page: Page) -> (Vec<Amount>, Vec<Amount>) {
        let (mut openings, mut closings, mut interim) = (Vec::new(), Vec::new(), Vec::new());
        for balance in &self.balances {
            let (list, bounds_page) = match balance.kind {
                Kind::ClosingBooked => (&mut closings, page.is_last),
                Kind::InterimBooked => (&mut interim, true),
                _ => (&mut openings, page.is_first),
            };
            if bounds_page || balance.is_intermediate {
                list.push(balance.amount);
            }
        }
        // An interim balance stands in for one that is missing, as in a report during the day.
        if openings.is_empty() && !interim.is_empty() && (!page.is_first || closings.is_empty()) {
            openings.push(interim.remove(0));
        }
        if closings.is_empty() {
            closings = interim;
        }
        (openings, closings)
    }
}

//! The values of one balance, summary, entry or transaction, and their sums.

use std::fmt;

use compact_str::CompactString;

use super::field::Item;
use crate::datatype::Digits;

/// An exact amount, in units of the 17th fraction digit, which is the finest that ISO 20022 has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Amount(i128);

/// The powers of ten, up to the scale.
const POWERS: [u64; Amount::SCALE + 1] = {
    let (mut powers, mut at) = ([1; Amount::SCALE + 1], 1);
    while at < powers.len() {
        powers[at] = 10 * powers[at - 1];
        at += 1;
    }
    powers
};

impl Amount {
    const SCALE: usize = 17;
    const WHOLE_DIGITS: usize = 18;

    /// `None` for what no version of the messages allows.
    fn parse(text: &str) -> Option<Self> {
        let digits = Digits::parse(text)?;
        let padding = Self::SCALE.checked_sub(digits.fraction.len())?;
        if digits.whole.len() > Self::WHOLE_DIGITS {
            return None;
        }
        let number = |digits: &[u8]| {
            (digits.iter()).fold(0, |number, digit| number * 10 + u64::from(digit - b'0'))
        };
        let fraction = number(digits.fraction) * POWERS[padding];
        let units = i128::from(number(digits.whole)) * i128::from(POWERS[Self::SCALE])
            + i128::from(fraction);
        Some(Self(if digits.negative { -units } else { units }))
    }

    pub fn checked_add(self, other: Self) -> Option<Self> {
        self.0.checked_add(other.0).map(Self)
    }

    pub fn abs(self) -> Self {
        Self(self.0.saturating_abs())
    }
}

impl fmt::Display for Amount {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (units, one) = (self.0.unsigned_abs(), 10_u128.pow(Self::SCALE as u32));
        let sign = if self.0 < 0 { "-" } else { "" };
        let fraction = format!("{:01$}", units % one, Self::SCALE);
        let fraction = fraction.trim_end_matches('0');
        write!(f, "{sign}{}.{fraction:0<2}", units / one)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Side {
    Credit,
    Debit,
}

/// The type of a balance or the status of an entry, as far as the totals depend on it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Kind {
    /// It is given in the bank's own words.
    #[default]
    Proprietary,
    OpeningBooked,
    PreviouslyClosedBooked,
    InterimBooked,
    ClosingBooked,
    Booked,
    /// Another of ISO's codes, such as that of a pending entry or an available balance.
    Other,
}

/// A bank transaction code.
#[derive(Clone, Default, PartialEq, Eq)]
pub(super) struct BankCode {
    /// The domain, the family and the subfamily, each as written.
    pub levels: [CompactString; 3],
    pub proprietary: CompactString,
}

/// What one part of a statement says. Each kind of part uses some of the fields.
#[derive(Clone, Default)]
pub(super) struct Line {
    pub amount: Option<Amount>,
    pub currency: CompactString,
    pub side: Option<Side>,
    pub number: Option<u64>,
    pub sum: Option<Amount>,
    pub kind: Kind,
    /// `None` until a part of it has been read.
    pub code: Option<Box<BankCode>>,
    pub is_last: bool,
    /// Whether a balance is that of a page, rather than of the statement.
    pub is_intermediate: bool,
    /// Whether something may explain a difference, such as charges.
    pub has_caveat: bool,
}

impl Line {
    /// Gives `None` if the text is no such item.
    pub fn set(&mut self, item: Item, text: &str) -> Option<()> {
        match item {
            Item::Amount => self.amount = Some(Amount::parse(text)?),
            Item::Sum => self.sum = Some(Amount::parse(text)?),
            Item::Currency => self.currency = text.into(),
            Item::CreditOrDebit if text == "DBIT" => self.side = Some(Side::Debit),
            Item::CreditOrDebit => self.side = Some(Side::Credit),
            Item::Number => self.number = Some(text.parse().ok()?),
            Item::Kind => self.kind = kind(text),
            Item::IsLast => self.is_last = matches!(text, "true" | "1"),
            Item::IsForecast => self.has_caveat |= matches!(text, "true" | "1"),
            Item::BalanceSubType => self.is_intermediate = text == "INTM",
            Item::Domain => {
                let levels = &mut self.code.get_or_insert_default().levels;
                *levels.iter_mut().find(|it| it.is_empty())? = text.into();
            }
            Item::ProprietaryCode => self.code.get_or_insert_default().proprietary = text.into(),
            Item::Caveat | Item::End => {}
        }
        Some(())
    }

    /// The amount, below zero for a debit.
    pub fn signed(&self) -> Option<Amount> {
        let Amount(units) = self.amount?;
        Some(Amount(match self.side? {
            Side::Credit => units,
            Side::Debit => -units,
        }))
    }
}

fn kind(code: &str) -> Kind {
    match code {
        "BOOK" => Kind::Booked,
        "OPBD" => Kind::OpeningBooked,
        "PRCD" => Kind::PreviouslyClosedBooked,
        "ITBD" => Kind::InterimBooked,
        "CLBD" => Kind::ClosingBooked,
        _ => Kind::Other,
    }
}

/// The number and the sums of some entries or transactions.
#[derive(Default)]
pub(super) struct Tally {
    pub count: u64,
    pub currency: CompactString,
    sums: Sums,
    /// Whether there are no sums, as an amount is missing or in another currency.
    is_mixed: bool,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Sums {
    /// Credits plus debits.
    pub gross: Amount,
    /// Credits minus debits.
    pub net: Amount,
}

impl Sums {
    pub fn of(line: &Line) -> Option<Self> {
        Some(Self {
            gross: line.amount?,
            net: line.signed()?,
        })
    }

    /// Whether an amount without a sign is their total. Banks mean either sum by that.
    pub fn come_to(self, total: Amount) -> bool {
        total == self.gross || total.abs() == self.net.abs()
    }

    fn checked_add(self, other: Self) -> Option<Self> {
        Some(Self {
            gross: self.gross.checked_add(other.gross)?,
            net: self.net.checked_add(other.net)?,
        })
    }
}

impl Tally {
    pub fn add(&mut self, sums: Option<Sums>, currency: &CompactString) {
        if self.count == 0 {
            self.currency.clone_from(currency);
        }
        self.count += 1;
        match sums.and_then(|sums| self.sums.checked_add(sums)) {
            Some(sums) if self.currency == currency => self.sums = sums,
            _ => self.is_mixed = true,
        }
    }

    pub fn sums(&self) -> Option<Sums> {
        (!self.is_mixed).then_some(self.sums)
    }
}

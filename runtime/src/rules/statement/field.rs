//! Where the values of a statement stand, in all its versions.

/// A value that a ledger takes in.
#[derive(Clone, Copy, Debug)]
pub(in crate::rules) struct Field(pub(super) Part, pub(super) Item);

/// An element whose values belong together.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Part {
    MessagePage,
    StatementPage,
    Balance,
    AllEntries,
    CreditEntries,
    DebitEntries,
    /// The summary of the entries with one bank transaction code.
    CodeEntries,
    CodeCredits,
    CodeDebits,
    Entry,
    Batch,
    Transaction,
    /// `AmtDtls/TxAmt`, which is all that early versions say of a transaction's amount.
    TransactionAmount,
    Statement,
}

impl Part {
    pub const COUNT: usize = Self::Statement as usize + 1;
}

/// What a value says about its part.
#[derive(Clone, Copy, Debug)]
pub(super) enum Item {
    Amount,
    Currency,
    CreditOrDebit,
    /// A number of entries or transactions, or a page's number.
    Number,
    Sum,
    /// A balance's type or an entry's status.
    Kind,
    /// That a page is the last one.
    IsLast,
    IsForecast,
    BalanceSubType,
    /// One of the three levels of a bank transaction code.
    Domain,
    ProprietaryCode,
    /// Something that may explain a difference, such as charges.
    Caveat,
    /// The part has ended.
    End,
}

type Items = &'static [(&'static str, Item)];

const END: Items = &[("", Item::End)];
const PAGE: Items = &[("/PgNb", Item::Number), ("/LastPgInd", Item::IsLast)];
const AMOUNT: Items = &[
    ("/Amt", Item::Amount),
    ("/Amt/@Ccy", Item::Currency),
    ("/CdtDbtInd", Item::CreditOrDebit),
];
const BALANCE: Items = &[
    ("/Tp/CdOrPrtry/Cd", Item::Kind),
    ("/Tp/Cd", Item::Kind),
    ("/Tp/SubTp/Cd", Item::BalanceSubType),
];
const FIGURES: Items = &[
    ("/NbOfNtries", Item::Number),
    ("/Sum", Item::Sum),
    ("/TtlNetNtryAmt", Item::Amount),
    ("/CdtDbtInd", Item::CreditOrDebit),
    ("/TtlNetNtry/Amt", Item::Amount),
    ("/TtlNetNtry/CdtDbtInd", Item::CreditOrDebit),
];
const CODE: Items = &[
    ("/BkTxCd/Domn/Cd", Item::Domain),
    ("/BkTxCd/Domn/Fmly/Cd", Item::Domain),
    ("/BkTxCd/Domn/Fmly/SubFmlyCd", Item::Domain),
    ("/BkTxCd/Prtry/Cd", Item::ProprietaryCode),
];
const OUTLOOK: Items = &[("/FcstInd", Item::IsForecast), ("/Dt", Item::Caveat)];
const STATUS: Items = &[("/Sts", Item::Kind), ("/Sts/Cd", Item::Kind)];
const CHARGES: Items = &[("/Chrgs", Item::Caveat), ("/Intrst", Item::Caveat)];
const BATCH: Items = &[
    ("/Btch/NbOfTxs", Item::Number),
    ("/Btch/TtlAmt", Item::Amount),
    ("/Btch/TtlAmt/@Ccy", Item::Currency),
    ("/Btch/CdtDbtInd", Item::CreditOrDebit),
];

#[rustfmt::skip]
const PARTS: &[(&str, Part, &[Items])] = &[
    (".", Part::Statement, &[END]),
    ("../GrpHdr/MsgPgntn", Part::MessagePage, &[PAGE, END]),
    ("StmtPgntn", Part::StatementPage, &[PAGE, END]),
    ("RptPgntn", Part::StatementPage, &[PAGE, END]),
    ("NtfctnPgntn", Part::StatementPage, &[PAGE, END]),
    ("Bal", Part::Balance, &[BALANCE, AMOUNT, END]),
    ("TxsSummry/TtlNtries", Part::AllEntries, &[FIGURES, END]),
    ("TxsSummry/TtlCdtNtries", Part::CreditEntries, &[FIGURES, END]),
    ("TxsSummry/TtlDbtNtries", Part::DebitEntries, &[FIGURES, END]),
    ("TxsSummry/TtlNtriesPerBkTxCd", Part::CodeEntries, &[FIGURES, CODE, OUTLOOK, END]),
    ("TxsSummry/TtlNtriesPerBkTxCd/CdtNtries", Part::CodeCredits, &[FIGURES]),
    ("TxsSummry/TtlNtriesPerBkTxCd/DbtNtries", Part::CodeDebits, &[FIGURES]),
    ("Ntry", Part::Entry, &[AMOUNT, STATUS, CODE, CHARGES, END]),
    ("Ntry/NtryDtls", Part::Batch, &[BATCH, END]),
    ("Ntry/NtryDtls/TxDtls", Part::Transaction, &[AMOUNT, CHARGES, END]),
    ("Ntry/NtryDtls/TxDtls/AmtDtls/TxAmt", Part::TransactionAmount, &[AMOUNT]),
];

/// Every field, with its path from the statement.
pub(in crate::rules) fn fields() -> impl Iterator<Item = (String, Field)> {
    PARTS.iter().flat_map(|(start, part, items)| {
        let items = items.iter().copied().flatten();
        items.map(move |(rest, item)| (format!("{start}{rest}"), Field(*part, *item)))
    })
}

//! The kinds of datatype, and the facets that Table 2 of ISO 20022-4 gives each.

use crate::graph::{Builtin, FacetKind};

macro_rules! kinds {
    ($($kind:ident $key:literal: $base:ident,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum DatatypeKind {
            $($kind,)*
        }

        impl DatatypeKind {
            pub const ALL: &[Self] = &[$(Self::$kind,)*];

            /// The name of its metaclass.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$kind => stringify!($kind),)*
                }
            }

            /// Its table in the TOML form.
            pub fn key(self) -> &'static str {
                match self {
                    $(Self::$kind => $key,)*
                }
            }

            /// The XSD type that it restricts.
            pub fn base(self) -> Builtin {
                match self {
                    $(Self::$kind => Builtin::$base,)*
                }
            }
        }
    };
}

// The most general kind of each base comes first.
kinds! {
    Text "text": String,
    IdentifierSet "identifier-set": String,
    CodeSet "code-set": String,
    Indicator "indicator": Boolean,
    Decimal "decimal": Decimal,
    Amount "amount": Decimal,
    Quantity "quantity": Decimal,
    Rate "rate": Decimal,
    Integer "integer": Integer,
    DateTime "date-time": DateTime,
    Date "date": Date,
    Time "time": Time,
    Duration "duration": Duration,
    Day "day": GDay,
    Month "month": GMonth,
    Year "year": GYear,
    MonthDay "month-day": GMonthDay,
    YearMonth "year-month": GYearMonth,
    Binary "binary": Base64Binary,
}

impl DatatypeKind {
    pub fn allows(self, facet: FacetKind) -> bool {
        use FacetKind::*;
        let base = self.base();
        let has_length = matches!(base, Builtin::String | Builtin::Base64Binary);
        match facet {
            Pattern => true,
            Length | MinLength | MaxLength => has_length,
            MinInclusive | MinExclusive | MaxInclusive | MaxExclusive => {
                !has_length && base != Builtin::Boolean
            }
            TotalDigits => matches!(base, Builtin::Decimal | Builtin::Integer),
            FractionDigits => base == Builtin::Decimal,
            Enumeration | WhiteSpace => false,
        }
    }

    /// The kind of an XSD type, which the naming conventions tell where the base does not.
    pub fn infer(base: Builtin, name: &str, has_codes: bool) -> Option<Self> {
        Some(match base {
            Builtin::String if has_codes || name.ends_with("Code") => Self::CodeSet,
            Builtin::String if name.ends_with("Identifier") => Self::IdentifierSet,
            Builtin::Decimal if name.ends_with("Amount") => Self::Amount,
            Builtin::Decimal if name.ends_with("Rate") => Self::Rate,
            Builtin::Decimal if name.contains("Number") || name.contains("Quantity") => {
                Self::Quantity
            }
            _ => return Self::ALL.iter().copied().find(|kind| kind.base() == base),
        })
    }
}

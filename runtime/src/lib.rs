//! All that Venetian's generated bindings link: exact XSD value types, a validating
//! reader and a validating writer.

// The layers. Each uses only those before it, which `tests/tests/layers.rs` holds.
mod index;
mod limits;
mod name;
mod violation;

mod report;

mod error;

mod xml;

#[macro_use]
mod datatype;

mod value;

mod rules;

mod plan;

mod moves;

mod options;

mod step;

mod engine;

mod bind;

pub use bind::{
    Ancestor, AnyAttribute, AnyContent, AnyElement, Document, Envelope, List, Nil, Nillable, Node,
    PrologItem, RecordWriter, Records, Xsi, input,
};
pub use datatype::ValueError;
pub use error::Error;
pub use limits::Limits;
pub use moves::{Moves, MovesError};
pub use name::Name;
pub use options::Options;
pub use report::{Report, Unchecked};
pub use rules::{CodeSets, Profile};
pub use value::{
    Base64Binary, Boolean, Date, DateTime, Decimal, Double, Duration, Float, GDay, GMonth,
    GMonthDay, GYear, GYearMonth, HexBinary, Integer, QName, Time,
};
pub use violation::{Code, Position, Severity, Violation};

/// What generated code calls. Not for use by hand, and not stable.
#[doc(hidden)]
pub use bind::generated;

/// What the generator shares with the runtime. Not for use by hand, and not stable.
#[doc(hidden)]
pub mod internal {
    pub use crate::engine::{Feed, Need, Session, Tally, validate};
    pub use crate::engine::{Part, Standing, Unwrapper};
    pub use crate::engine::{Rewritten, is_convertible};
    pub use crate::name::{XML_NAMESPACE, XSD_NAMESPACE, XSI_NAMESPACE};
    pub use crate::step::SIGNATURE_NAMESPACE;
    pub use crate::violation::{Printable, is_unprintable, shortened};

    pub mod datatype {
        pub use crate::datatype::*;
    }
    pub mod plan {
        pub use crate::plan::*;
    }
    pub mod rules {
        pub use crate::rules::*;
    }
    pub mod xml {
        pub use crate::xml::*;
    }
}

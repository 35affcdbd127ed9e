//! All that Venetian's generated bindings link: exact XSD value types, a validating
//! reader and a validating writer.

mod bind;
mod datatype;
mod engine;
mod error;
mod limits;
mod name;
mod options;
mod plan;
mod report;
mod rules;
mod value;
mod xml;

pub use bind::{
    Ancestor, AnyAttribute, AnyContent, AnyElement, List, Nil, Nillable, Node, RecordWriter,
    Records, Xsi,
};
pub use datatype::ValueError;
pub use error::{Code, Error, Position, Severity, Violation};
pub use limits::Limits;
pub use name::Name;
pub use options::Options;
pub use report::Report;
pub use value::{
    Base64Binary, Boolean, Date, DateTime, Decimal, Double, Duration, Float, GDay, GMonth,
    GMonthDay, GYear, GYearMonth, HexBinary, Integer, QName, Time,
};

/// What generated code calls. Not for use by hand, and not stable.
#[doc(hidden)]
pub use bind::generated;

/// What the generator shares with the runtime. Not for use by hand, and not stable.
#[doc(hidden)]
pub mod internal {
    pub use crate::engine::validate;
    pub use crate::error::{Printable, is_unprintable, shortened};
    pub use crate::name::{XML_NAMESPACE, XSD_NAMESPACE, XSI_NAMESPACE};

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

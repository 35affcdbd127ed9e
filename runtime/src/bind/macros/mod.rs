//! The methods and traits that are the same for every generated type of a kind.
//!
//! Generated code declares its types plainly, and calls one of these macros for each. What a
//! program may never call is inline, so that it is compiled only if it is used.

mod builders;
mod documents;
mod enums;
mod serde;
mod structs;
mod values;

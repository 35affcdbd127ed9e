//! The methods and traits that are the same for every generated type of a kind.
//!
//! Generated code declares its types plainly, and calls one of these macros for each. What a
//! program may never call is inline, so that it is compiled only if it is used. In a debug build
//! that holds for reading and writing too: few programs use all types of a schema, or both ways.
//! `Eq` is implemented here, since its derive costs a function for each type.

mod builders;
mod documents;
mod enums;
mod serde;
mod structs;
mod values;

//! Exact Rust types for XSD's built-in types.
//!
//! Each keeps the text that it was read from, so it is written back exactly, at any size.

mod binary;
mod calendar;
mod duration;
#[cfg(feature = "jiff")]
mod jiff;
mod qname;
#[cfg(feature = "rust_decimal")]
mod rust_decimal;
mod scalar;
#[cfg(test)]
mod tests;

pub use binary::{Base64Binary, HexBinary};
pub use calendar::{Date, DateTime, GDay, GMonth, GMonthDay, GYear, GYearMonth, Time};
pub use duration::Duration;
pub use qname::QName;
pub use scalar::{Boolean, Double, Float};

pub use crate::datatype::number::{Decimal, Integer};
use crate::datatype::unrepresentable;

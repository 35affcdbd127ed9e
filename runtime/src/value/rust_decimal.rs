//! Conversions to and from `rust_decimal`.

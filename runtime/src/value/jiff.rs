//! Conversions to and from `jiff`.

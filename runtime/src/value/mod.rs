//! Exact Rust types for XSD's built-in types.

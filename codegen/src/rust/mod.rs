//! Emits Rust bindings.

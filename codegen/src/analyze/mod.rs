//! Questions about loaded schemas: which documents they accept, and how two of them differ.

pub mod diff;
mod sample;
pub(crate) mod typing;

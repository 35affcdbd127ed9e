//! The methods and traits that are the same for every generated type of a kind.
//! They are all inline, so that a crate compiles only those that are used.

mod documents;
mod values;

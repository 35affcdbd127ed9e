//! Moves checked values from the engine into generated types, and out again.
//!
//! Generated code names a child by its *slot*, the number of its particle in the type's
//! content model, and an attribute by its number. The names are in the static tables.
//! What only generated code calls is hidden from rustdoc, and may go without doc comments.

mod ancestors;
mod any;
mod any_text;
#[allow(missing_docs)]
mod build;
mod datatypes;
mod document;
mod envelope;
mod link;
mod list;
mod macros;
mod mentions;
mod nillable;
#[allow(missing_docs)]
mod output;
mod prolog;
#[allow(missing_docs)]
mod read;
mod record_writer;
mod records;
#[allow(missing_docs)]
mod root;
#[allow(missing_docs)]
pub mod rules;
#[allow(missing_docs)]
mod simple;
#[allow(missing_docs)]
mod table;
#[allow(missing_docs)]
mod term;
#[allow(missing_docs)]
mod write;
mod xsi;

pub use ancestors::Ancestor;
pub use any::{AnyAttribute, AnyContent, AnyElement, Node};
pub use build::input;
pub use document::Document;
pub use list::List;
pub use nillable::{Nil, Nillable};
pub use prolog::PrologItem;
pub use record_writer::RecordWriter;
pub use records::Records;
pub use write::Envelope;
pub use xsi::Xsi;

/// Everything that generated code calls.
#[doc(hidden)]
pub mod generated {
    /// The release, which must be the one that generated the code.
    pub const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// A field's name as serde has it.
    pub const fn unraw(field: &str) -> &str {
        match field.as_bytes() {
            [b'r', b'#', ..] => field.split_at(2).1,
            _ => field,
        }
    }

    pub use compact_str::CompactString as Text;
    #[cfg(feature = "serde")]
    pub use serde::{self, Deserialize, Serialize};

    pub use super::build::*;
    pub use super::envelope::read_envelope;
    pub use super::output::Output;
    pub use super::read::{Outcome, Reader, Stop, TEXT};
    pub use super::root::*;
    pub use super::rules;
    pub use super::simple::{Simple, check, display, parse, parse_code};
    pub use super::table::*;
    pub use super::term::Bind;
    pub use super::write::Writer;
    pub use super::{AnyAttribute, AnyContent, AnyElement, List, Nillable, Xsi};
    pub use crate::datatype::{Builtin, FacetKind};
    pub use crate::engine::Lexical;
    pub use crate::plan::ProcessContents;
    pub use crate::value::*;
    pub use crate::{
        __alternatives as alternatives, __any_root as any_root, __builder as builder,
        __choice as choice, __chooser as chooser, __codes as codes, __content as content,
        __derived as derived, __given_as as given_as, __given_as_derived as given_as_derived,
        __group as group, __members as members, __root as root, __serde_text as serde_text,
        __serde_value as serde_value, __serialize as serialize, __shortcuts as shortcuts,
        __structure as structure, __substitutes as substitutes, __text as text,
        __unordered as unordered, __value as value,
    };
}

/// Where the stack stood when a read or write began.
#[derive(Clone, Copy)]
struct StackMark(usize);

impl StackMark {
    #[inline]
    fn here() -> Self {
        let local = 0u8;
        Self(std::ptr::from_ref(&local).addr())
    }

    /// Recursive types recurse, and a frame's size depends on the type and the build profile,
    /// so a limit on depth alone cannot rule out an overflow.
    #[inline]
    fn check(self, limits: &crate::Limits) -> Result<(), Box<crate::Violation>> {
        if self.0.abs_diff(Self::here().0) <= limits.stack {
            return Ok(());
        }
        let message = format!(
            "elements nest too deep for the limit of {} bytes of stack",
            limits.stack
        );
        Err(Box::new(crate::Violation::new(crate::Code::Limit, message)))
    }
}

//! Moves checked values from the engine into generated types, and out again.
//!
//! Generated code names a child by its *slot*, the number of its particle in the type's
//! content model, and an attribute by its number. The names are in the static tables.
//! What only generated code calls is hidden from rustdoc, and may go without doc comments.

mod any;
mod link;
mod list;
mod macros;
mod nillable;
#[allow(missing_docs)]
mod output;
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

pub use any::{AnyAttribute, AnyContent, AnyElement, Node};
pub use list::List;
pub use nillable::{Nil, Nillable};
pub use record_writer::RecordWriter;
pub use records::{Ancestor, Records};
pub use xsi::Xsi;

/// Everything that generated code calls.
#[doc(hidden)]
pub mod generated {
    /// For serde's `skip_serializing_if`.
    pub fn is_bare(xsi: &Xsi) -> bool {
        xsi.is_empty()
    }

    pub use compact_str::CompactString as Text;
    #[cfg(feature = "serde")]
    pub use serde::{self, Deserialize, Serialize};

    pub use super::output::Output;
    pub use super::read::{Outcome, Reader, TEXT};
    pub use super::record_writer::write_records;
    pub use super::records::records;
    pub use super::root::*;
    pub use super::rules;
    pub use super::simple::{Simple, check, display, find_code, parse};
    pub use super::table::*;
    pub use super::term::Bind;
    pub use super::write::Writer;
    pub use super::{AnyAttribute, AnyContent, AnyElement, List, Nillable, Xsi};
    pub use crate::datatype::{Builtin, FacetKind};
    pub use crate::engine::Lexical;
    pub use crate::plan::ProcessContents;
    pub use crate::value::*;
    pub use crate::{
        __any_root as any_root, __codes as codes, __content as content, __root as root,
        __serde_text as serde_text, __serde_value as serde_value, __simple as simple,
        __text as text, __value as value,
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

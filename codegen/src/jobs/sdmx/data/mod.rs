//! Reads data messages of every version and format.
//!
//! `parser` and `walk` follow the XML, and `set` turns what they find into checked entries, which
//! are the same for all formats. `view` then gives each observation what it inherits.

mod entry;
mod findings;
mod groups;
mod header;
mod keys;
mod level_tag;
mod message;
mod parser;
mod placement;
mod recording;
mod regions;
mod rows;
mod schema;
mod select;
mod set;
mod time_range;
mod unread;
mod values;
mod view;
mod walk;

pub use entry::Action;
pub(super) use entry::{DataSet, Entry, Layout, Values};
pub(super) use groups::Groups;
pub(super) use header::Element;
pub(super) use parser::Parser;
pub(super) use recording::{RecordedSet, Recording, Tape, temporary};
pub use rows::{DataError, Rows};
pub(super) use schema::message_plan;
pub use view::Row;
pub(super) use view::{View, unshown};

//! Applies GLEIF's delta files to its full files, as a stream. Only the delta is held in memory.
//!
//! ```no_run
//! use std::{fs::File, io::BufReader};
//! use venetian_gleif::lei_3_1::LeiRecordType;
//! use venetian_gleif_delta::Delta;
//!
//! let open = |name| File::open(name).map(BufReader::new);
//! let delta = Delta::<LeiRecordType>::read(open("last-day.xml")?)?;
//! for record in delta.apply(open("golden-copy.xml")?)? {
//!     println!("{}", record?.lei);
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod delta;
mod format;

pub use delta::{Applied, Delta};
pub use format::Record;
use venetian_runtime::DateTime;

/// Why a delta cannot be applied.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file is not valid, or cannot be read or written.
    #[error(transparent)]
    Document(#[from] venetian_runtime::Error),
    /// The file with the changes has this `FileContent`.
    #[error("expected a delta file, but its FileContent is {0}")]
    NotADelta(&'static str),
    /// The file to be changed has this `FileContent`.
    #[error("expected a full file, but its FileContent is {0}")]
    NotFull(&'static str),
    /// The delta does not say which changes it has.
    #[error("the delta has no DeltaStart, so it may lack some changes")]
    NoStart,
    /// The changes between the full file's date and the delta's start would be lost.
    #[error("the full file is of {full}, but the delta starts only at {start}: take a longer one")]
    Gap {
        /// The full file's `ContentDate`.
        full: Box<DateTime>,
        /// The delta's `DeltaStart`.
        start: Box<DateTime>,
    },
    /// The delta would put older records in place of newer ones.
    #[error("the full file is of {full}, which is later than the delta of {delta}")]
    Stale {
        /// The full file's `ContentDate`.
        full: Box<DateTime>,
        /// The delta's `ContentDate`.
        delta: Box<DateTime>,
    },
    /// The full file had another number of records when it was read again.
    #[error("the full file changed while it was read")]
    Changed,
}

//! Why reading or writing failed.

use std::{fmt, io};

use crate::{Report, Violation};

/// Why a document could not be read or written.
#[derive(thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The document or value is not valid. The report has at least one error.
    #[error("{0}")]
    Invalid(Report),
    /// The reader or writer failed.
    #[error(transparent)]
    Io(#[from] io::Error),
}

impl Error {
    /// What is wrong with the document; nothing if the reader or writer failed.
    pub fn violations(&self) -> &[Violation] {
        match self {
            Self::Invalid(report) => report.violations(),
            Self::Io(_) => &[],
        }
    }
}

/// The same as `Display`, because this is what a failing `main` or `unwrap` prints.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

//! SDMX data by what it means: one view of every version and format, checks by the data's
//! structure, conversion, and structure-specific schemas.

mod convert;
mod data;
mod location;
mod mapping;
mod period;
mod standard;
mod structure;
mod structures;

pub use convert::{Conversion, Format};
pub use data::{Action, DataError, Row, Rows};
pub use mapping::{Mapping, Xsd};
pub use period::{Period, PeriodError};
pub use structure::{Component, Role, Structure};
pub use structures::{Reading, Structures};
pub use venetian_runtime::{Date, DateTime};

use crate::Diagnostic;
pub use crate::read::sdmx::Variant;

/// What an error calls a data message, whose file only the caller knows.
pub(crate) const INPUT: &str = "the data";

/// How many warnings are kept. Showing one takes time in proportion to its file.
const MOST_WARNINGS: usize = 500;

fn first_warnings(mut warnings: Vec<Diagnostic>) -> Vec<Diagnostic> {
    if warnings.len() > MOST_WARNINGS {
        let others = warnings.drain(MOST_WARNINGS..).len();
        warnings.push(Diagnostic::warning(format!(
            "{others} more warnings are not shown"
        )));
    }
    warnings
}

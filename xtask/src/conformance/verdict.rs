//! What a validator says of a document, and whether that is right.

use std::fs::File;
use std::path::Path;

use anyhow::{Result, bail, ensure};
use venetian::{Report, Schema};

/// Nothing for a valid document, and otherwise the complaint.
pub type Verdict = Result<()>;

/// Our validator's verdict. A file that cannot be read has none, so it never counts as rejected.
pub fn validate(schema: &Schema, document: &Path) -> Result<Verdict> {
    Ok(outcome(&schema.validate(File::open(document)?)?))
}

pub fn outcome(report: &Report) -> Verdict {
    ensure!(report.is_valid(), "{report}");
    Ok(())
}

/// Compares a verdict with the one that is due.
pub fn expect(valid: bool, verdict: Verdict) -> Result<()> {
    match verdict {
        Ok(()) if !valid => bail!("accepted"),
        Err(_) if !valid => Ok(()),
        verdict => verdict,
    }
}

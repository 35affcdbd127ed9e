//! Converts data to SDMX-CSV 2.0, or to either form of SDMX-ML 2.1.
//!
//! Every message is checked and recorded before anything is written. So a fault leaves no output,
//! and the first line can name all the structures that follow.

mod apply;
mod arrange;
mod csv;
mod header;
mod series;
mod xml;
mod xml_set;

use std::io::{self, BufWriter, Read, Write};
use std::path::Path;

use super::Structures;
use super::data::{Element, Parser, Recording, temporary};
use crate::{Diagnostic, Error, Report};

/// What data is converted to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// SDMX-CSV 2.0.
    Csv,
    /// Generic data of SDMX-ML 2.1.
    Generic,
    /// Structure-specific data of SDMX-ML 2.1.
    StructureSpecific,
}

/// Gathers data messages and writes them as one.
///
/// ```no_run
/// use std::fs::File;
/// use venetian::sdmx::{Format, Structures};
///
/// let structures = Structures::load(["rainfall.xml"])?;
/// let mut conversion = structures.convert(Format::Csv).apply(true);
/// for name in ["full.xml", "update.xml"] {
///     eprintln!("{}", conversion.add(File::open(name)?)?);
/// }
/// let warnings = conversion.write(std::io::stdout())?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Conversion<'s> {
    structures: &'s Structures,
    format: Format,
    applies: bool,
    is_verbatim: bool,
    recording: Recording,
    headers: Vec<Element>,
    annotations: u64,
    has_provider: bool,
    is_spoilt: bool,
}

impl<'s> Conversion<'s> {
    pub(super) fn new(structures: &'s Structures, format: Format) -> Self {
        Self {
            structures,
            format,
            applies: false,
            is_verbatim: false,
            recording: Recording::default(),
            headers: Vec::new(),
            annotations: 0,
            has_provider: false,
            is_spoilt: false,
        }
    }

    /// Carries out the updates and deletions in order, and writes only their result.
    #[must_use]
    pub fn apply(mut self, on: bool) -> Self {
        self.applies = on;
        self
    }

    /// Leaves text in CSV as it is, even if a spreadsheet would run it as a formula.
    #[must_use]
    pub fn verbatim(mut self, on: bool) -> Self {
        self.is_verbatim = on;
        self
    }

    /// Reads and checks a message. If this fails or the report has an error,
    /// [`write`](Self::write) will refuse.
    pub fn add(&mut self, data: impl Read) -> Result<Report, Error> {
        let was_spoilt = std::mem::replace(&mut self.is_spoilt, true);
        let mut parser = Parser::new(self.structures, Box::new(data));
        while let Some(entry) = parser.next_entry()? {
            self.recording.push(entry).map_err(temporary)?;
        }
        let (report, summary) = parser.finish();
        self.headers.push(summary.header);
        self.annotations += summary.annotations;
        self.has_provider |= summary.has_provider;
        self.is_spoilt = was_spoilt || report.error_count() > 0;
        Ok(report)
    }

    /// Writes all that was added. The warnings say what was changed or left out.
    pub fn write(mut self, out: impl Write) -> Result<Vec<Diagnostic>, Error> {
        if self.is_spoilt {
            return Err(Error::Usage(
                "nothing is written, because the data has errors".to_owned(),
            ));
        }
        let mut warnings = Vec::new();
        if self.annotations > 0 {
            warnings.push(format!(
                "annotations are left out (elements that have some: {})",
                self.annotations
            ));
        }
        if self.has_provider && self.format != Format::Csv {
            warnings.push("the data set's `DataProvider` is left out".to_owned());
        }
        if self.applies {
            self.recording = apply::apply(self.recording, &mut warnings)?;
        }
        let mut out = BufWriter::with_capacity(64 << 10, out);
        match self.format {
            Format::Csv => csv::write(
                self.structures,
                self.recording,
                self.is_verbatim,
                &mut out,
                &mut warnings,
            )?,
            form => xml::write(
                (self.structures, form),
                self.recording,
                &self.headers,
                &mut out,
                &mut warnings,
            )?,
        }
        out.flush().map_err(output)?;
        let mut said = std::collections::HashSet::new();
        warnings.retain(|warning| said.insert(warning.clone()));
        Ok(super::first_warnings(
            warnings.into_iter().map(Diagnostic::warning).collect(),
        ))
    }
}

impl std::fmt::Debug for Conversion<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Conversion")
            .field("format", &self.format)
            .finish_non_exhaustive()
    }
}

/// The error for a failure to write the result.
fn output(error: io::Error) -> Error {
    Error::io(Path::new("the output"))(error)
}

//! Converting a document to another version of its schema.

mod envelope;

use std::io::{self, Read, Write};

use envelope::Envelope;
use venetian_runtime::internal::{Rewritten, Session};

use crate::{Options, Report, Schema, Violation};

/// Which side of a conversion has failed.
pub(crate) enum Failure {
    Reading(io::Error),
    Writing(io::Error),
}

impl Schema {
    /// Rewrites a document of another version for this schema, as `venetian convert` does.
    ///
    /// If the report has an error, what has been written is not a complete document. The options
    /// may [allow loss](Options::allow_loss) and add [moves](Options::moves).
    ///
    /// ```
    /// use venetian::{Loader, Options};
    ///
    /// let target = Loader::new().load_built_in("pain.001.001.09")?;
    /// let statement = r#"<Document xmlns="urn:iso:std:iso:20022:tech:xsd:camt.053.001.02"/>"#;
    /// let mut output = Vec::new();
    /// let report = target.convert(statement.as_bytes(), &mut output, &Options::new())?;
    /// assert!(report.to_string().contains("another kind of document"));
    /// assert!(output.is_empty());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn convert(
        &self,
        mut input: impl Read,
        mut output: impl Write,
        options: &Options,
    ) -> io::Result<Report> {
        let mut output = Rewritten::new(&mut output);
        match self.rewrite(&mut input, &mut output, options, None) {
            Ok(report) if report.is_valid() => output.finish().map(|()| report),
            Ok(report) => Ok(report),
            Err(Failure::Reading(error) | Failure::Writing(error)) => Err(error),
        }
    }

    /// Converts, but leaves it to the caller to finish the output.
    pub(crate) fn rewrite(
        &self,
        input: &mut dyn Read,
        output: &mut Rewritten,
        options: &Options,
        on_skipped: Option<&dyn Fn(Violation)>,
    ) -> Result<Report, Failure> {
        let mut session = Session::new(options.convert(true));
        session.on_skipped = on_skipped;
        let outcome = Envelope::new(self, &mut session, output).copy(input);
        match output.take_failure() {
            Some(error) => Err(Failure::Writing(error)),
            None => outcome.map(|()| session.report).map_err(Failure::Reading),
        }
    }
}

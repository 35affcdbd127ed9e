//! Standard output and standard error, without the panics of `println!`.

use std::env;
use std::fmt::Display;
use std::io::{self, BufWriter, IsTerminal, Stdout, Write};
use std::path::Path;

use venetian_runtime::internal::Printable;

use crate::jobs::output::Changes;
use crate::{Diagnostic, Error};

/// Results go to standard output, and everything else to standard error.
///
/// Once the reader of standard output has gone, results are dropped and the command goes on,
/// so that its exit status is still true. Any other failure to write is an error.
pub(super) struct Console {
    /// `None` once the pipe is closed.
    out: Option<BufWriter<Stdout>>,
}

impl Console {
    pub fn new() -> Self {
        Self {
            out: Some(BufWriter::new(io::stdout())),
        }
    }

    /// Prints a result as it is.
    pub fn print(&mut self, text: impl Display) -> Result<(), Error> {
        self.with(|out| write!(out, "{text}"))
    }

    /// Prints a result and a line end.
    pub fn line(&mut self, text: impl Display) -> Result<(), Error> {
        self.with(|out| writeln!(out, "{text}"))
    }

    /// Prints what clap has to say, in its own colours.
    pub fn help(&mut self, help: &clap::Error) -> Result<(), Error> {
        self.with(|_| help.print())
    }

    pub fn flush(&mut self) -> Result<(), Error> {
        self.with(Write::flush)
    }

    fn with(
        &mut self,
        write: impl FnOnce(&mut BufWriter<Stdout>) -> io::Result<()>,
    ) -> Result<(), Error> {
        let Some(Err(error)) = self.out.as_mut().map(write) else {
            return Ok(());
        };
        self.out = None;
        match error.kind() {
            io::ErrorKind::BrokenPipe => Ok(()),
            _ => Err(Error::io(Path::new("standard output"))(error)),
        }
    }

    /// Prints diagnostics that are the command's result.
    pub fn findings(&mut self, diagnostics: &[Diagnostic]) -> Result<(), Error> {
        let colour = wants_colour(&io::stdout());
        diagnostics
            .iter()
            .try_for_each(|found| self.line(format_args!("{}\n", found.render(colour))))
    }

    /// Prints what writing some files did.
    pub fn written(&mut self, changes: &Changes) -> Result<(), Error> {
        for path in changes.missing.iter().chain(&changes.stale) {
            self.line(format_args!("wrote {}", shown(path)))?;
        }
        for path in &changes.leftover {
            self.line(format_args!("removed {}", shown(path)))?;
        }
        for path in &changes.foreign {
            let message = format!(
                "{} is among the output, but Venetian did not write it",
                path.display()
            );
            self.warn(&[Diagnostic::warning(message)]);
        }
        match changes.unchanged.len() {
            0 => Ok(()),
            count => self.line(format_args!("{} up to date", super::counted(count, "file"))),
        }
    }

    /// Reports diagnostics on standard error.
    pub fn warn(&mut self, diagnostics: &[Diagnostic]) {
        let colour = wants_colour(&io::stderr());
        for diagnostic in diagnostics {
            let gap = if diagnostic.path().is_some() {
                "\n"
            } else {
                ""
            };
            // There is nowhere left to report that standard error has failed.
            let _ = writeln!(io::stderr(), "{}{gap}", diagnostic.render(colour));
        }
    }

    /// Reports on standard error why a job could not be done.
    pub fn error(&mut self, error: &Error) {
        match error {
            Error::Invalid(diagnostics) => self.warn(diagnostics),
            other => self.warn(&[Diagnostic::error(other.to_string())]),
        }
    }
}

/// A path as text that is safe on a terminal.
pub(super) fn shown(path: &Path) -> String {
    Printable(&path.to_string_lossy()).to_string()
}

fn wants_colour(stream: &impl IsTerminal) -> bool {
    stream.is_terminal()
        && env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
        && env::var_os("TERM").is_none_or(|term| term != "dumb")
}

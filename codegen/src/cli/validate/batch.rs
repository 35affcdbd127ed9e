//! The inputs, limits and results of `validate`, for other commands that check documents.

use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use super::progress::Progress;
use super::results::{Entry, Format, Outcome, Printer};
use super::spool::Spool;
use super::{LimitArgs, input};
use crate::cli::console::shown;
use crate::cli::{Console, Status};
use crate::{Error, Limits, Report};

/// Checks one document.
type Check<'a> = &'a mut dyn FnMut(&mut dyn Read) -> Result<Report, Error>;
type NamedCheck<'a> = &'a mut dyn FnMut(&Path, &mut dyn Read) -> Result<Report, Error>;

#[derive(clap::Args)]
pub(in crate::cli) struct Reporting {
    /// How to print the results
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
}

/// Goes through documents one after the other.
#[derive(clap::Args)]
pub(in crate::cli) struct Batch {
    #[command(flatten)]
    limits: LimitArgs,
}

impl Batch {
    pub fn limits(&self) -> Limits {
        self.limits.limits()
    }

    /// Prints the result for each document, as `validate` does.
    pub fn validate(
        &self,
        files: &[PathBuf],
        reporting: &Reporting,
        check: Check,
        console: &mut Console,
    ) -> Result<Status, Error> {
        let mut printer = Printer::new(reporting.format, false);
        self.each(files, &mut |_, input| check(input), &mut |entry| {
            printer.print(&entry, console)
        })?;
        printer.finish(console)
    }

    /// Like [`read`](Self::read), for a check that is told each document's name.
    pub fn read_named(
        &self,
        files: &[PathBuf],
        check: NamedCheck,
        console: &mut Console,
    ) -> Result<Status, Error> {
        let mut status = Status::Fine;
        self.each(files, check, &mut |Entry { name, outcome, .. }| {
            match outcome {
                Outcome::Checked(report) => {
                    // There is nowhere left to report that standard error has failed.
                    let _ = io::stderr().write_all(findings(&name, &report).as_bytes());
                    if report.error_count() > 0 {
                        status = status.max(Status::Faulty);
                    }
                }
                Outcome::Skipped => {
                    let _ = writeln!(io::stderr(), "{}: skipped, not named .xml", shown(&name));
                }
                Outcome::Failed(error) => {
                    console.error(&error);
                    status = Status::Failed;
                }
            }
            Ok(())
        })?;
        Ok(status)
    }

    /// Prints findings on standard error, for a command whose result is something else.
    pub fn read(
        &self,
        files: &[PathBuf],
        check: Check,
        console: &mut Console,
    ) -> Result<Status, Error> {
        self.read_named(files, &mut |_, input| check(input), console)
    }

    fn each(
        &self,
        files: &[PathBuf],
        check: NamedCheck,
        report: &mut dyn FnMut(Entry) -> Result<(), Error>,
    ) -> Result<(), Error> {
        input::refuse_second_stdin(files)?;
        let progress = Progress::new(files);
        for file in files {
            input::for_each_document(file, &progress, &mut |name, document| {
                let outcome = match document {
                    Ok(Some(mut input)) => {
                        let checked = check(&name, &mut input).map_err(|error| about(&name, error));
                        let checked = checked.and_then(|report| {
                            let confirmed = input.confirm(&report, self.limits());
                            confirmed.map(|()| report).map_err(Error::io(&name))
                        });
                        checked.map_or_else(Outcome::Failed, Outcome::Checked)
                    }
                    Ok(None) => Outcome::Skipped,
                    Err(error) => Outcome::Failed(Error::io(&name)(error)),
                };
                progress.suspend(|| {
                    report(Entry {
                        name,
                        outcome,
                        skipped: Spool::default(),
                    })
                })
            })?;
        }
        progress.finish();
        Ok(())
    }
}

/// Says which document an error is about, which a check on a stream cannot know.
fn about(name: &Path, error: Error) -> Error {
    match error {
        Error::Usage(message) => Error::Usage(format!("{}: {message}", name.display())),
        Error::Io { path, source } if path == Path::new(crate::jobs::sdmx::INPUT) => {
            Error::io(name)(source)
        }
        other => other,
    }
}

fn findings(name: &Path, report: &Report) -> String {
    let (name, mut text) = (shown(name), String::new());
    for violation in report.violations() {
        let gap = if violation.position.is_some() {
            ""
        } else {
            " "
        };
        text += &format!("{name}:{gap}{violation}\n");
    }
    if let more @ 1.. = report.unlisted_count() {
        text += &format!("{name}: {more} more findings are not listed: raise --max-errors\n");
    }
    text
}

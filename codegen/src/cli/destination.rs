//! Where a converter's result goes: to standard output, or whole or not at all to a file.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use crate::Error;
use crate::jobs::output::temporary_beside;

/// Refuses a result that would take the place of what it is made from.
pub(super) fn refuse_inputs<'a>(
    out: Option<&Path>,
    inputs: impl IntoIterator<Item = &'a PathBuf>,
) -> Result<(), Error> {
    let Some((out, real)) = out.and_then(|out| Some((out, fs::canonicalize(out).ok()?))) else {
        return Ok(());
    };
    let mut inputs = inputs.into_iter();
    if real.is_file() && inputs.any(|input| fs::canonicalize(input).is_ok_and(|it| it == real)) {
        return Err(Error::Usage(format!(
            "will not overwrite {}: it is an input",
            out.display()
        )));
    }
    Ok(())
}

/// Lets `write` write the result. If it fails, the file `out` stays as it was.
pub(super) fn write_result<T>(
    out: Option<&Path>,
    write: impl FnOnce(&mut dyn Write) -> Result<T, Error>,
) -> Result<T, Error> {
    let Some(name) = out.filter(|out| out.as_os_str() != "-") else {
        return write(&mut UntilClosed(io::stdout().lock()));
    };
    // A link that the user names stays a link.
    let path = fs::canonicalize(name).unwrap_or_else(|_| name.to_owned());
    let existing = fs::metadata(&path).ok();
    if existing.as_ref().is_some_and(|it| !it.is_file()) {
        let device = File::options()
            .write(true)
            .open(name)
            .map_err(Error::io(name))?;
        return write(&mut UntilClosed(device));
    }
    let mut staged = temporary_beside(&path).map_err(Error::io(name))?;
    if let Some(existing) = existing {
        staged
            .as_file()
            .set_permissions(existing.permissions())
            .map_err(Error::io(name))?;
    }
    let result = write(staged.as_file_mut())?;
    staged
        .persist(&path)
        .map_err(|failure| Error::io(name)(failure.error))?;
    Ok(result)
}

/// Drops what is written once the reader has gone, so that the exit status is still true.
struct UntilClosed<W>(W);

fn unless_closed<T>(outcome: io::Result<T>, otherwise: T) -> io::Result<T> {
    match outcome {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(otherwise),
        other => other,
    }
}

impl<W: Write> Write for UntilClosed<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        unless_closed(self.0.write(bytes), bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        unless_closed(self.0.flush(), ())
    }
}

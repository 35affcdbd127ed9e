//! The progress bar, which only a terminal gets.

use std::fs;
use std::io::{self, IsTerminal, Read, Seek, SeekFrom};
use std::path::PathBuf;

use indicatif::{ProgressBar, ProgressStyle};

/// Less input than this is done before a bar could be read.
const WORTH_A_BAR: u64 = 4 << 20;

pub(super) struct Progress(Option<ProgressBar>);

impl Progress {
    pub fn new(files: &[PathBuf]) -> Self {
        if !io::stderr().is_terminal() {
            return Self(None);
        }
        let size = |file: &PathBuf| match fs::metadata(file) {
            _ if super::input::is_stdin(file) => None,
            Ok(found) => found.is_file().then_some(found.len()),
            Err(_) => Some(0),
        };
        let (bar, template) = match files.iter().map(size).sum() {
            Some(0..WORTH_A_BAR) => return Self(None),
            Some(total) => (
                ProgressBar::new(total),
                "{wide_bar} {bytes} of {total_bytes}, {eta} left",
            ),
            None => (ProgressBar::no_length(), "{bytes} read, {bytes_per_sec}"),
        };
        Self(
            ProgressStyle::with_template(template)
                .ok()
                .map(|style| bar.with_style(style)),
        )
    }

    /// Counts what is read from `input`.
    pub fn watch<R>(&self, input: R) -> Watched<'_, R> {
        Watched {
            input,
            bar: self.0.as_ref(),
        }
    }

    /// Takes the bar off the screen while `print` runs.
    pub fn suspend<T>(&self, print: impl FnOnce() -> T) -> T {
        match &self.0 {
            Some(bar) => bar.suspend(print),
            None => print(),
        }
    }

    pub fn finish(&self) {
        self.0.iter().for_each(ProgressBar::finish_and_clear);
    }
}

/// Unlike indicatif's own wrapper, it does not take a seek for progress.
pub(super) struct Watched<'a, R> {
    input: R,
    bar: Option<&'a ProgressBar>,
}

impl<R: Read> Read for Watched<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.input.read(buffer)?;
        if let Some(bar) = self.bar {
            bar.inc(count as u64);
        }
        Ok(count)
    }
}

impl<R: Seek> Seek for Watched<'_, R> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.input.seek(to)
    }
}

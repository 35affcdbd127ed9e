//! Notices generic SDMX data, whose schema says nothing about its dimensions and codes.

use std::io::{self, Read};

use venetian_runtime::internal::xml::peek_root;

use crate::read::sdmx::model::Version;
use crate::{Diagnostic, Limits};

/// How much of a document is kept to find its root.
const HEAD: usize = 16 << 10;

/// Passes a document on, and keeps its start.
pub(super) struct Head<R> {
    input: R,
    bytes: Vec<u8>,
}

impl<R> Head<R> {
    pub fn new(input: R) -> Self {
        Self {
            input,
            bytes: Vec::new(),
        }
    }

    pub fn is_generic_data(&self) -> bool {
        let Ok((root, _)) = peek_root(Box::new(self.bytes.as_slice()), Limits::default()) else {
            return false;
        };
        let is_generic = match root.local() {
            "GenericData" | "GenericTimeSeriesData" => true,
            "MessageGroup" => String::from_utf8_lossy(&self.bytes).contains("KeyFamilyRef"),
            _ => false,
        };
        is_generic && Version::of(root.namespace()).is_some()
    }
}

impl<R: Read> Read for Head<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.input.read(buffer)?;
        self.bytes
            .extend_from_slice(&buffer[..count.min(HEAD - self.bytes.len())]);
        Ok(count)
    }
}

pub(super) fn warning() -> Diagnostic {
    Diagnostic::warning(
        "generic SDMX data is checked by its schema alone; to check its dimensions, codes and \
         values, run `venetian sdmx validate DATA --structure FILE`",
    )
}

//! Runs a decompressor on a second thread, and reads gzip.

use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::sync::mpsc::{self, Receiver};
use std::thread;

use flate2::bufread::GzDecoder;

const CHUNK: usize = 256 << 10;
const CHUNKS_AHEAD: usize = 4;

/// Gives `consume` the bytes of `input`, which another thread reads ahead unless they are few.
pub(super) fn read_ahead<T>(
    mut input: impl Read + Send,
    consume: impl FnOnce(io::Result<&mut dyn Read>) -> T,
) -> T {
    let first = match next_chunk(&mut input) {
        Ok(first) if first.len() < CHUNK => return consume(Ok(&mut first.as_slice())),
        Ok(first) => first,
        Err(error) => return consume(Err(error)),
    };
    thread::scope(|scope| {
        let (sender, chunks) = mpsc::sync_channel(CHUNKS_AHEAD);
        let produce = move || {
            loop {
                let chunk = next_chunk(&mut input);
                let is_last = !chunk.as_ref().is_ok_and(|chunk| chunk.len() == CHUNK);
                if sender.send(chunk).is_err() || is_last {
                    break;
                }
            }
        };
        match thread::Builder::new().spawn_scoped(scope, produce) {
            Ok(_) => consume(Ok(&mut Chunks {
                current: Cursor::new(first),
                chunks,
            })),
            Err(error) => consume(Err(error)),
        }
    })
}

fn next_chunk(input: &mut impl Read) -> io::Result<Vec<u8>> {
    let mut chunk = Vec::with_capacity(CHUNK);
    match input.take(CHUNK as u64).read_to_end(&mut chunk) {
        Ok(_) => Ok(chunk),
        Err(error) => Err(damaged(&error)),
    }
}

pub(super) fn damaged(error: &io::Error) -> io::Error {
    let message = format!("the compressed data is damaged or truncated ({error})");
    io::Error::new(error.kind(), message)
}

struct Chunks {
    current: Cursor<Vec<u8>>,
    chunks: Receiver<io::Result<Vec<u8>>>,
}

impl Read for Chunks {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.current.position() == self.current.get_ref().len() as u64
            && let Ok(chunk) = self.chunks.recv()
        {
            self.current = Cursor::new(chunk?);
        }
        self.current.read(buffer)
    }
}

/// Reads the members of a gzip file in turn. Zeros may follow them, as tapes and `dd` pad files.
pub(super) struct Gunzip<R>(Option<GzDecoder<BufReader<R>>>);

impl<R: Read> Gunzip<R> {
    pub fn new(input: R) -> Self {
        let input = BufReader::with_capacity(32 << 10, input);
        Self(Some(GzDecoder::new(input)))
    }
}

impl<R: Read> Read for Gunzip<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.0 {
            let count = member.read(buffer)?;
            if count > 0 || buffer.is_empty() {
                return Ok(count);
            }
            let has_more = pass_zeros(member.get_mut())?;
            let next = self.0.take().filter(|_| has_more);
            self.0 = next.map(|ended| GzDecoder::new(ended.into_inner()));
        }
        Ok(0)
    }
}

/// Tells whether anything follows the zeros.
fn pass_zeros(input: &mut impl BufRead) -> io::Result<bool> {
    loop {
        let bytes = input.fill_buf()?;
        match bytes.iter().take_while(|byte| **byte == 0).count() {
            0 => return Ok(!bytes.is_empty()),
            zeros => input.consume(zeros),
        }
    }
}

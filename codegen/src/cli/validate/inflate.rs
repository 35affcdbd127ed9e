//! Runs a decompressor on a second thread.

use std::io::{self, Cursor, Read};
use std::sync::mpsc::{self, Receiver};
use std::thread;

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
        Err(error) => {
            let message = format!("the compressed data is damaged or truncated ({error})");
            Err(io::Error::new(error.kind(), message))
        }
    }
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

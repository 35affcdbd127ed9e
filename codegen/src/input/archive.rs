//! Zip and gzip as real tools write them, and what to say when they are damaged.

use std::io::{self, BufReader, Read, Seek, SeekFrom};

use zip::read::ZipFile;
use zip::result::ZipError;
use zip::{CompressionMethod, ZipArchive};

/// Opens a zip whose directory is whole and agrees with its members.
pub(crate) fn open_zip<R: Read + Seek>(input: R) -> io::Result<ZipArchive<BufReader<R>>> {
    let zip = ZipArchive::new(BufReader::with_capacity(32 << 10, input)).map_err(explain)?;
    if zip.has_duplicate_names() {
        return Ok(zip);
    }
    let start = zip.central_directory_start();
    let mut headers = Vec::with_capacity(zip.len());
    for index in 0..zip.len() {
        headers.push(zip.by_index_data(index).map_err(explain)?.header_start());
    }
    let mut input = zip.into_inner();
    check_directory(&mut input, start, &headers).map_err(|error| damaged(&error))?;
    ZipArchive::new(input).map_err(explain)
}

/// No checksum covers the directory, so damage to a name or to the number of members could make
/// a member vanish. `headers` are the offsets of the members that the directory counts.
fn check_directory(
    input: &mut BufReader<impl Read + Seek>,
    start: u64,
    headers: &[u64],
) -> io::Result<()> {
    let length = |record: &[u8], at: usize| u16::from_le_bytes([record[at], record[at + 1]]);
    let mut names = Vec::with_capacity(headers.len());
    input.seek(SeekFrom::Start(start))?;
    // The offsets are those of APPNOTE 4.3.12 and 4.3.7.
    while read_bytes(input, 4)? == b"PK\x01\x02" {
        let record = read_bytes(input, 42)?;
        names.push(read_bytes(input, length(&record, 24))?);
        input.seek_relative(i64::from(length(&record, 26)) + i64::from(length(&record, 28)))?;
    }
    if names.len() != headers.len() {
        return Err(io::Error::other("its directory miscounts the members"));
    }
    // Some tools write other slashes, or another code page, in one of the two places.
    let is_plain = |byte: &&u8| byte.is_ascii() && !b"/\\".contains(byte);
    for (name, header) in names.iter().zip(headers) {
        input.seek(SeekFrom::Start(*header))?;
        let record = read_bytes(input, 30)?;
        let own = read_bytes(input, length(&record, 26))?;
        let is_respelt = !name.is_ascii() && !own.is_ascii();
        if !is_respelt && !own.iter().filter(is_plain).eq(name.iter().filter(is_plain)) {
            return Err(io::Error::other("its directory misnames a member"));
        }
    }
    Ok(())
}

fn read_bytes(input: &mut impl Read, count: u16) -> io::Result<Vec<u8>> {
    let mut bytes = vec![0; count.into()];
    input.read_exact(&mut bytes).map(|()| bytes)
}

/// Opens a member. If it is of a kind that is not supported, so is the error.
pub(crate) fn open_member<R: Read + Seek>(
    zip: &mut ZipArchive<R>,
    index: usize,
) -> io::Result<ZipFile<'_, R>> {
    let member = zip.by_index(index).map_err(explain)?;
    Err(unsupported(match member.compression() {
        CompressionMethod::STORE | CompressionMethod::DEFLATE | CompressionMethod::DEFLATE64 => {
            return Ok(member);
        }
        CompressionMethod::BZIP2 => "bzip2 compression",
        CompressionMethod::LZMA => "LZMA compression",
        CompressionMethod::XZ => "XZ compression",
        CompressionMethod::ZSTD => "Zstandard compression",
        _ => "the member's compression method",
    }))
}

/// Says whether a zip is damaged, or just of a kind that is not supported.
pub(crate) fn explain(error: ZipError) -> io::Error {
    match error {
        ZipError::UnsupportedArchive(ZipError::PASSWORD_REQUIRED) => unsupported("encryption"),
        ZipError::UnsupportedArchive(what) => unsupported(&format!("this kind of zip ({what})")),
        error => damaged(&error),
    }
}

fn unsupported(what: &str) -> io::Error {
    let message = format!("{what} is not supported: unpack the zip first, or pack it with Deflate");
    io::Error::new(io::ErrorKind::Unsupported, message)
}

fn damaged(cause: &dyn std::error::Error) -> io::Error {
    io::Error::other(format!("the zip archive is damaged or truncated ({cause})"))
}

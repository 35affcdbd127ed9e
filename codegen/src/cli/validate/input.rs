//! Finds the documents in an argument, by its first bytes rather than by its name.

use std::fs::File;
use std::io::{self, Cursor, Read, Seek};
use std::path::{Path, PathBuf};

use zip::ZipArchive;

use super::inflate::{Gunzip, damaged, read_ahead};
use super::progress::Progress;
use crate::input::archive::{explain, open_member, open_zip};
use crate::input::has_extension;
use crate::{Code, Error, Limits, Report};

/// How much more is unpacked to look for damage, after a document was refused as past a limit.
const AFTER_REFUSAL: u64 = 64 << 20;

/// A document, or `None` for a member of an archive that is not XML.
type Found<'a> = io::Result<Option<Document<'a>>>;
type Visit<'v> = dyn FnMut(PathBuf, Found<'_>) -> Result<(), Error> + 'v;

/// The bytes of one document.
pub(super) struct Document<'a> {
    bytes: &'a mut dyn Read,
    is_packed: bool,
}

impl Read for Document<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.bytes.read(buffer)
    }
}

impl Document<'_> {
    /// Unpacks what validation has left unread, up to the checksum. Damage looks like bad XML
    /// long before that is reached, and must not be taken for a fault of the document.
    pub fn confirm(self, report: &Report, limits: Limits) -> io::Result<()> {
        if !self.is_packed {
            return Ok(());
        }
        // Damage can cause many errors, but a bomb must still be refused quickly.
        let is_refused = report.error_count() <= limits.errors as u64
            && report.violations().iter().any(|it| it.code == Code::Limit);
        let most = if is_refused { AFTER_REFUSAL } else { u64::MAX };
        io::copy(&mut self.bytes.take(most), &mut io::sink()).map(drop)
    }
}

pub(super) fn is_stdin(file: &Path) -> bool {
    file.as_os_str() == "-"
}

pub(super) fn refuse_second_stdin<'a>(
    files: impl IntoIterator<Item = &'a PathBuf>,
) -> Result<(), Error> {
    match files.into_iter().filter(|file| is_stdin(file)).nth(1) {
        Some(_) => Err(Error::Usage(
            "standard input (`-`) can be read only once".to_owned(),
        )),
        None => Ok(()),
    }
}

/// Visits each document, or what keeps it from being read. Only `visit` can fail.
pub(super) fn for_each_document(
    file: &Path,
    progress: &Progress,
    visit: &mut Visit<'_>,
) -> Result<(), Error> {
    let name = PathBuf::from(if is_stdin(file) {
        Path::new("<stdin>")
    } else {
        file
    });
    match open(file, progress) {
        Ok(Input::Plain(mut input)) => {
            let document = Document {
                bytes: &mut input,
                is_packed: false,
            };
            visit(name, Ok(Some(document)))
        }
        Ok(Input::Gzip(input)) => visit_packed(name, Gunzip::new(input), visit),
        Ok(Input::Zip(file)) => match open_zip(progress.watch(file)) {
            Ok(archive) => for_each_member(name, archive, visit),
            Err(error) => visit(name, Err(error)),
        },
        Err(error) => visit(name, Err(error)),
    }
}

fn visit_packed(
    name: PathBuf,
    input: impl Read + Send,
    visit: &mut Visit<'_>,
) -> Result<(), Error> {
    read_ahead(input, |bytes| {
        let is_packed = true;
        visit(name, bytes.map(|bytes| Some(Document { bytes, is_packed })))
    })
}

enum Input<'a> {
    Plain(Box<dyn Read + Send + 'a>),
    Gzip(Box<dyn Read + Send + 'a>),
    Zip(File),
}

fn open<'a>(path: &Path, progress: &'a Progress) -> io::Result<Input<'a>> {
    let mut input: Box<dyn Read + Send> = if is_stdin(path) {
        Box::new(io::stdin())
    } else {
        Box::new(File::open(path)?)
    };
    let mut magic = Vec::new();
    input.by_ref().take(4).read_to_end(&mut magic)?;
    let mut input = Box::new(progress.watch(Cursor::new(magic.clone()).chain(input)));
    match Packing::of(&magic, path) {
        Packing::None => Ok(Input::Plain(input)),
        Packing::Gzip => Ok(Input::Gzip(input)),
        Packing::Zip if !is_stdin(path) && path.is_file() => File::open(path).map(Input::Zip),
        Packing::Zip => {
            // An archive's directory is at its end, and a pipe cannot seek.
            let mut copy = tempfile::tempfile()?;
            io::copy(&mut input, &mut copy)?;
            Ok(Input::Zip(copy))
        }
    }
}

enum Packing {
    None,
    Gzip,
    Zip,
}

impl Packing {
    /// The name decides only where the first bytes say nothing, since they may be what is damaged.
    fn of(magic: &[u8], path: &Path) -> Self {
        match magic {
            [0x1f, 0x8b, ..] => Self::Gzip,
            // The last two mark an archive that was to be split, and fitted in one part.
            b"PK\x03\x04" | b"PK\x05\x06" | b"PK\x07\x08" | b"PK00" => Self::Zip,
            [_, 0x8b, 8, _] if has_extension(path, "gz") => Self::Gzip,
            [_, b'K', 3, 4] => Self::Zip,
            [b'<' | b' ' | b'\t' | b'\r' | b'\n' | 0xef | 0xfe | 0xff, ..] | [0, 1..=0xff, ..] => {
                Self::None
            }
            _ if has_extension(path, "gz") => Self::Gzip,
            _ if has_extension(path, "zip") => Self::Zip,
            _ => Self::None,
        }
    }
}

fn for_each_member(
    name: PathBuf,
    mut archive: ZipArchive<impl Read + Seek + Send>,
    visit: &mut Visit<'_>,
) -> Result<(), Error> {
    let members = match members(&archive) {
        Ok(members) => members,
        Err(error) => return visit(name, Err(error)),
    };
    for member in members {
        let mut name = name.clone().into_os_string();
        name.push(format!("/{}", member.name));
        let name = PathBuf::from(name);
        match open_member(&mut archive, member.index) {
            Ok(input) if member.is_xml && has_extension(&name, "gz") => {
                visit_packed(name, Gunzip::new(input), visit)?;
            }
            Ok(input) if member.is_xml => visit_packed(name, input, visit)?,
            Ok(mut input) => {
                let checked = io::copy(&mut input, &mut io::sink());
                visit(name, checked.map(|_| None).map_err(|error| damaged(&error)))?;
            }
            Err(error) if !member.is_xml && error.kind() == io::ErrorKind::Unsupported => {
                visit(name, Ok(None))?;
            }
            Err(error) => visit(name, Err(error))?,
        }
    }
    Ok(())
}

struct Member {
    index: usize,
    name: String,
    is_xml: bool,
}

/// The files in an archive. It is an error if none is XML.
fn members(archive: &ZipArchive<impl Read + Seek>) -> io::Result<Vec<Member>> {
    if archive.has_duplicate_names() {
        let message = "the zip archive has two members of the same name";
        return Err(io::Error::other(message));
    }
    let mut members = Vec::new();
    for (index, name) in archive.file_names().enumerate() {
        let name = name.map_err(explain)?.into_owned();
        if !name.ends_with(['/', '\\']) && !is_apple_double(&name) {
            let lower = name.to_ascii_lowercase();
            let is_xml = lower.ends_with(".xml") || lower.ends_with(".xml.gz");
            members.push(Member {
                index,
                name,
                is_xml,
            });
        }
    }
    if let [only] = &mut members[..] {
        only.is_xml = true;
    }
    if !members.iter().any(|member| member.is_xml) {
        return Err(io::Error::other("the zip archive has no XML member"));
    }
    Ok(members)
}

/// Whether this is where macOS keeps the attributes of another member.
fn is_apple_double(name: &str) -> bool {
    let mut parts = name.rsplit(['/', '\\']);
    parts.next().is_some_and(|file| file.starts_with("._")) || parts.any(|part| part == "__MACOSX")
}

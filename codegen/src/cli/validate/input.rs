//! Finds the documents in an argument, by its first bytes and not by its name.

use std::fs::File;
use std::io::{self, BufReader, Cursor, Read, Seek};
use std::path::{Path, PathBuf};

use flate2::read::MultiGzDecoder;
use zip::ZipArchive;

use super::inflate::read_ahead;
use super::progress::Progress;
use crate::Error;

/// A document's bytes, or `None` for a member of an archive that is not XML.
type Document<'a> = io::Result<Option<&'a mut dyn Read>>;
type Visit<'v> = dyn FnMut(PathBuf, Document<'_>) -> Result<(), Error> + 'v;

pub(super) fn is_stdin(file: &Path) -> bool {
    file.as_os_str() == "-"
}

/// Visits each document, or what keeps it from being read. Only `visit` can fail.
pub(super) fn for_each_document(
    file: &Path,
    progress: &Progress,
    visit: &mut Visit<'_>,
) -> Result<(), Error> {
    let name = if is_stdin(file) {
        Path::new("<stdin>")
    } else {
        file
    }
    .to_owned();
    match open(file, progress) {
        Ok(Input::Plain(mut input)) => visit(name, Ok(Some(&mut input))),
        Ok(Input::Gzip(input)) => read_ahead(MultiGzDecoder::new(input), |input| {
            visit(name, input.map(Some))
        }),
        Ok(Input::Zip(file)) => {
            match ZipArchive::new(BufReader::with_capacity(32 << 10, progress.watch(file))) {
                Ok(archive) => for_each_member(name, archive, visit),
                Err(error) => {
                    let message = format!("the zip archive is damaged or truncated ({error})");
                    visit(name, Err(io::Error::other(message)))
                }
            }
        }
        Err(error) => visit(name, Err(error)),
    }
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
    Ok(match magic.as_slice() {
        [0x1f, 0x8b, ..] => Input::Gzip(input),
        [b'P', b'K', 3 | 5, 4 | 6] if !is_stdin(path) && path.is_file() => {
            Input::Zip(File::open(path)?)
        }
        [b'P', b'K', 3 | 5, 4 | 6] => {
            // An archive's directory is at its end, and a pipe cannot seek.
            let mut copy = tempfile::tempfile()?;
            io::copy(&mut input, &mut copy)?;
            Input::Zip(copy)
        }
        _ => Input::Plain(input),
    })
}

fn for_each_member(
    name: PathBuf,
    mut archive: ZipArchive<impl Read + Seek + Send>,
    visit: &mut Visit<'_>,
) -> Result<(), Error> {
    if archive.has_duplicate_names() {
        return visit(
            name,
            Err(io::Error::other(
                "the zip archive has two members of the same name",
            )),
        );
    }
    let names = archive
        .file_names_raw()
        .map(|raw| String::from_utf8_lossy(raw).into_owned());
    let is_file = |member: &str| !member.ends_with(['/', '\\']) && !member.starts_with("__MACOSX/");
    let members: Vec<_> = names
        .enumerate()
        .filter(|(_, member)| is_file(member))
        .collect();
    let is_xml = |member: &str| {
        let member = member.to_ascii_lowercase();
        member.ends_with(".xml") || member.ends_with(".xml.gz") || members.len() == 1
    };
    if !members.iter().any(|(_, member)| is_xml(member)) {
        return visit(
            name,
            Err(io::Error::other("the zip archive has no XML member")),
        );
    }
    for (index, member) in &members {
        let mut name = name.clone().into_os_string();
        name.push(format!("/{member}"));
        let name = PathBuf::from(name);
        if !is_xml(member) {
            visit(name, Ok(None))?;
            continue;
        }
        match archive.by_index(*index) {
            Ok(input) if member.to_ascii_lowercase().ends_with(".gz") => {
                read_ahead(MultiGzDecoder::new(input), |input| {
                    visit(name, input.map(Some))
                })?;
            }
            Ok(input) => read_ahead(input, |input| visit(name, input.map(Some)))?,
            Err(error) => visit(name, Err(io::Error::other(error.to_string())))?,
        }
    }
    Ok(())
}

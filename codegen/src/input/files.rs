//! The only place where the loader touches the file system.

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File};
use std::io::{self, BufReader, Read};
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use zip::ZipArchive;

use super::archive::{open_member, open_zip};
use super::decode::{decode, decode_plain};
use super::spelling::Spellings;
use super::{SchemaLimits, built_in, past_limit};
use crate::Error;
use crate::input::source::Source;

/// Reads a file that a model includes. Every path to one file gives the same source.
pub(crate) type ReadFile<'r> = dyn FnMut(&Path) -> Result<Arc<Source>, Error> + 'r;

/// Reads and decodes one XML or TOML file, which may lie in a zip: `archive.zip/member`.
pub(crate) fn read_source(path: &Path) -> Result<Arc<Source>, Error> {
    read_source_with(path, &SchemaLimits::default())
}

pub(crate) fn read_source_with(path: &Path, limits: &SchemaLimits) -> Result<Arc<Source>, Error> {
    Files::on_disk(limits).read(path)
}

/// Files on disk and in zips, or else in memory. Each is read once.
pub(crate) struct Files {
    in_memory: bool,
    limits: SchemaLimits,
    /// By canonical path.
    sources: BTreeMap<PathBuf, Arc<Source>>,
    archives: BTreeMap<PathBuf, Archive>,
    /// By folder or zip, once a name was not found in it as written.
    spellings: BTreeMap<PathBuf, Spellings>,
    /// What was read from disk, in order. A zip stands for its members.
    pub opened: Vec<PathBuf>,
}

struct Archive {
    zip: ZipArchive<BufReader<File>>,
    members: BTreeMap<PathBuf, usize>,
    /// The members that count against the limit, and their bytes.
    counted: BTreeSet<usize>,
    unpacked: u64,
}

impl Files {
    pub fn on_disk(limits: &SchemaLimits) -> Self {
        Self {
            in_memory: false,
            limits: *limits,
            sources: BTreeMap::new(),
            archives: BTreeMap::new(),
            spellings: BTreeMap::new(),
            opened: Vec::new(),
        }
    }

    pub fn in_memory(sources: &[Arc<Source>], limits: &SchemaLimits) -> Self {
        let by_path = |source: &Arc<Source>| (normalize(&source.path), Arc::clone(source));
        Self {
            in_memory: true,
            sources: sources.iter().map(by_path).collect(),
            ..Self::on_disk(limits)
        }
    }

    /// Lets `source` be read as if it were on disk, and gives its path.
    pub fn insert(&mut self, source: Arc<Source>) -> PathBuf {
        let path = source.path.clone();
        self.sources.insert(normalize(&path), source);
        path
    }

    /// Whether there is a regular file, which unlike a device or pipe cannot block a read.
    pub fn exists(&mut self, path: &Path) -> bool {
        if self.in_memory {
            return self.sources.contains_key(&normalize(path));
        }
        if built_in::owns(path) {
            return built_in::bytes(path).is_some();
        }
        path.is_file()
            || split_archive(path).is_some_and(|(zip, member)| {
                self.archive(zip)
                    .is_ok_and(|archive| archive.members.contains_key(&member))
            })
    }

    /// The first of these files that exists, or else the first that does in another spelling.
    pub fn find(&mut self, paths: &[PathBuf]) -> Option<PathBuf> {
        if let Some(path) = paths.iter().find(|path| self.exists(path)) {
            return Some(path.clone());
        }
        paths
            .iter()
            .find_map(|path| self.respell(path).filter(|path| self.exists(path)))
    }

    fn respell(&mut self, path: &Path) -> Option<PathBuf> {
        if self.in_memory {
            let names = || Spellings::of(self.sources.keys().cloned());
            let spellings = self.spellings.entry(PathBuf::new()).or_insert_with(names);
            return spellings.find(path).map(Path::to_owned);
        }
        if let Some((zip, member)) = split_archive(path) {
            let names = || {
                Spellings::of(
                    self.archives
                        .get(zip)
                        .into_iter()
                        .flat_map(|archive| archive.members.keys().cloned()),
                )
            };
            let spellings = self.spellings.entry(zip.to_owned()).or_insert_with(names);
            return Some(zip.join(spellings.find(&member)?));
        }
        path.iter().try_fold(PathBuf::new(), |folder, name| {
            if folder.join(name).exists() {
                return Some(folder.join(name));
            }
            let entries = || {
                fs::read_dir(Path::new(".").join(&folder))
                    .into_iter()
                    .flatten()
            };
            let names = || Spellings::of(entries().flatten().map(|entry| entry.file_name().into()));
            let spellings = self.spellings.entry(folder.clone()).or_insert_with(names);
            Some(folder.join(spellings.find(name.as_ref())?))
        })
    }

    /// Counts a zip's member, once, against the limit on all that is unpacked from that zip.
    pub fn count_member(&mut self, path: &Path) -> Result<(), Error> {
        let Some((zip, member)) = split_archive(path).filter(|_| !self.in_memory) else {
            return Ok(());
        };
        let limit = self.limits.file_size;
        let archive = self.archive(zip)?;
        if let Some(&index) = archive.members.get(&member)
            && archive.counted.insert(index)
        {
            // The stated size can be trusted, since the zip crate fails to read past it.
            let size = archive
                .zip
                .by_index_raw(index)
                .map_or(0, |file| file.size());
            archive.unpacked = archive.unpacked.saturating_add(size);
        }
        if archive.unpacked > limit as u64 {
            return Err(too_large(zip, "what is unpacked from the zip", limit));
        }
        Ok(())
    }

    pub fn read(&mut self, path: &Path) -> Result<Arc<Source>, Error> {
        let canonical = (!self.in_memory && !built_in::owns(path))
            .then(|| path.canonicalize().ok())
            .flatten();
        let key = canonical.unwrap_or_else(|| normalize(path));
        if let Some(source) = self.sources.get(&key) {
            return Ok(Arc::clone(source));
        }
        let source = decode(path, &self.bytes(path)?, &self.limits)?;
        if split_archive(path).is_none() && !built_in::owns(path) {
            self.opened.push(path.to_owned());
        }
        self.sources.insert(key, Arc::clone(&source));
        Ok(source)
    }

    /// Reads a file that may be JSON as well as XML.
    pub fn read_json_or_xml(&mut self, path: &Path) -> Result<Arc<Source>, Error> {
        let bytes = self.bytes(path)?;
        match decode_plain(&bytes).filter(|text| text.trim_start().starts_with('{')) {
            Some(json) => Ok(Source::new(path, json)),
            None => Ok(decode(path, &bytes, &self.limits)?),
        }
    }

    fn bytes(&mut self, path: &Path) -> Result<Vec<u8>, Error> {
        let limit = self.limits.file_size;
        self.count_member(path)?;
        let bytes = self.with_reader(path, |reader, size| {
            if size > limit as u64 {
                return Ok(None);
            }
            let mut bytes = Vec::with_capacity(size as usize + 1);
            reader
                .take((limit as u64).saturating_add(1))
                .read_to_end(&mut bytes)?;
            Ok((bytes.len() <= limit).then_some(bytes))
        })?;
        bytes.ok_or_else(|| too_large(path, "the file", limit))
    }

    /// Gives `read` the file's bytes and their stated number.
    pub fn with_reader<T>(
        &mut self,
        path: &Path,
        read: impl FnOnce(&mut dyn Read, u64) -> io::Result<T>,
    ) -> Result<T, Error> {
        let not_found = || Error::io(path)(io::ErrorKind::NotFound.into());
        if self.in_memory {
            return Err(not_found());
        }
        let result = if built_in::owns(path) {
            let mut bytes = built_in::bytes(path).ok_or_else(not_found)?;
            let size = bytes.len() as u64;
            read(&mut bytes, size)
        } else if let Some((zip, member)) = split_archive(path) {
            let archive = self.archive(zip)?;
            let index = *archive.members.get(&member).ok_or_else(not_found)?;
            let file = open_member(&mut archive.zip, index);
            file.and_then(|mut file| {
                let size = file.size();
                read(&mut file, size)
            })
        } else {
            File::open(path).and_then(|mut file| {
                let size = file.metadata()?.len();
                read(&mut file, size)
            })
        };
        result.map_err(Error::io(path))
    }

    /// The files below a folder or in a zip, sorted and without hidden ones. `None` for a file.
    pub fn list(&mut self, path: &Path) -> Result<Option<Vec<PathBuf>>, Error> {
        if self.in_memory {
            Ok(None)
        } else if built_in::owns(path) {
            Ok(built_in::list(path))
        } else if path.is_dir() {
            walk(path).map(Some)
        } else if has_extension(path, "zip") {
            let members = self.archive(path)?.members.keys();
            let shown = members.filter(|member| !member.iter().any(is_litter));
            Ok(Some(shown.map(|member| path.join(member)).collect()))
        } else {
            Ok(None)
        }
    }

    fn archive(&mut self, path: &Path) -> Result<&mut Archive, Error> {
        match self.archives.entry(path.to_owned()) {
            Entry::Occupied(entry) => Ok(entry.into_mut()),
            Entry::Vacant(entry) => {
                let archive = Archive::open(path).map_err(Error::io(path))?;
                self.opened.push(path.to_owned());
                Ok(entry.insert(archive))
            }
        }
    }
}

impl Archive {
    fn open(path: &Path) -> io::Result<Self> {
        let zip = open_zip(File::open(path)?)?;
        let mut members = BTreeMap::new();
        for (index, name) in zip.file_names().enumerate() {
            let name = name?.replace('\\', "/");
            if !name.ends_with('/') {
                // Whatever its name says, a member lies inside the zip.
                let path = normalize(Path::new(&name));
                let inside = path
                    .components()
                    .filter(|part| matches!(part, Component::Normal(_)));
                members.insert(inside.collect(), index);
            }
        }
        Ok(Self {
            zip,
            members,
            counted: BTreeSet::new(),
            unpacked: 0,
        })
    }
}

fn too_large(path: &Path, what: &str, limit: usize) -> Error {
    let message = format!("{what} is larger than the limit of {limit} bytes");
    past_limit("file-size", message)
        .at(Source::new(path, "").span(0..0))
        .into()
}

fn split_archive(path: &Path) -> Option<(&Path, PathBuf)> {
    let mut folders = path.ancestors().skip(1);
    let zip = folders.find(|folder| has_extension(folder, "zip") && folder.is_file())?;
    Some((zip, normalize(path.strip_prefix(zip).ok()?)))
}

fn walk(root: &Path) -> Result<Vec<PathBuf>, Error> {
    let mut files = Vec::new();
    let mut seen = BTreeSet::new();
    let mut folders = BTreeSet::from([root.to_owned()]);
    while let Some(folder) = folders.pop_first() {
        // A link may lead back to a folder above it.
        if !seen.insert(folder.canonicalize().map_err(Error::io(&folder))?) {
            continue;
        }
        for entry in fs::read_dir(&folder).map_err(Error::io(&folder))? {
            let entry = entry.map_err(Error::io(&folder))?;
            let path = entry.path();
            if is_litter(&entry.file_name()) {
                continue;
            }
            match fs::metadata(&path) {
                Ok(metadata) if metadata.is_dir() => drop(folders.insert(path)),
                Ok(metadata) if !metadata.is_file() => {}
                // A dangling link is listed, so that reading it says what is wrong.
                _ => files.push(path),
            }
        }
    }
    files.sort();
    Ok(files)
}

fn is_litter(name: &std::ffi::OsStr) -> bool {
    name == "__MACOSX" || name.as_encoded_bytes().starts_with(b".")
}

pub(crate) fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension()
        .is_some_and(|found| found.eq_ignore_ascii_case(extension))
}

/// Removes `.` and `..` as a URI does, without asking the file system.
pub(crate) fn normalize(path: &Path) -> PathBuf {
    let mut normal = PathBuf::new();
    for part in path.components() {
        match part {
            Component::CurDir => {}
            Component::ParentDir if normal.file_name().is_some() => drop(normal.pop()),
            _ => normal.push(part),
        }
    }
    normal
}

//! The corpus's folders and tables.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::BufReader;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail};
use tempfile::TempDir;

pub const SDMX_VERSIONS: [&str; 5] = ["1.0", "2.0", "2.1", "3.0", "3.1"];

/// The entry point of the publishers' schemas for a version of SDMX.
pub fn sdmx_schema(corpus: &Path, version: &str) -> PathBuf {
    corpus.join(format!("sdmx/{version}/schemas/SDMXMessage.xsd"))
}

/// A file's name without its extension. For a message's XSD or model, that is its id.
pub fn stem(path: &Path) -> String {
    let stem = path.file_stem().unwrap_or_default();
    stem.to_string_lossy().into_owned()
}

/// A row of a `cases.tsv`.
pub struct Case {
    /// The instance as the table names it.
    pub name: String,
    pub instance: PathBuf,
    pub valid: bool,
}

/// The cases of one standard, by the schemas that load together to judge them.
pub fn cases(folder: &Path) -> Result<BTreeMap<Vec<PathBuf>, Vec<Case>>> {
    let mut cases = BTreeMap::<_, Vec<_>>::new();
    for [schemas, name, verdict] in read_tsv(&folder.join("cases.tsv"))? {
        let schemas = schemas.split(' ').map(|path| folder.join(path)).collect();
        cases.entry(schemas).or_default().push(Case {
            instance: folder.join(&name),
            valid: is_valid(&verdict)?,
            name,
        });
    }
    Ok(cases)
}

/// The valid instances of [`cases`], without the schemas that have none.
pub fn valid_instances(folder: &Path) -> Result<BTreeMap<Vec<PathBuf>, Vec<PathBuf>>> {
    let valid = cases(folder)?.into_iter().map(|(schemas, cases)| {
        let valid = cases.into_iter().filter(|case| case.valid);
        (schemas, Vec::from_iter(valid.map(|case| case.instance)))
    });
    Ok(valid.filter(|(_, valid)| !valid.is_empty()).collect())
}

pub fn is_valid(verdict: &str) -> Result<bool> {
    match verdict {
        "valid" => Ok(true),
        "invalid" => Ok(false),
        _ => bail!("cases.tsv has the unknown verdict {verdict}"),
    }
}

/// The rows of a tab-separated file with `N` columns.
pub fn read_tsv<const N: usize>(path: &Path) -> Result<Vec<[String; N]>> {
    let text = fs::read_to_string(path).with_context(|| path.display().to_string())?;
    let rows = text.lines().filter(|line| !line.is_empty()).map(|row| {
        let cells = Vec::from_iter(row.split('\t').map(String::from));
        let malformed = |_| anyhow!("{}: {row:?} lacks {N} columns", path.display());
        cells.try_into().map_err(malformed)
    });
    rows.collect()
}

/// Unpacks a `.tar.xz` into a folder that lasts as long as the result.
pub fn unpack(path: &Path) -> Result<TempDir> {
    let archive = File::open(path).with_context(|| path.display().to_string())?;
    let mut tar = Vec::new();
    lzma_rs::xz_decompress(&mut BufReader::new(archive), &mut tar)?;
    let folder = tempfile::tempdir()?;
    tar::Archive::new(tar.as_slice()).unpack(folder.path())?;
    Ok(folder)
}

/// What a folder holds, in order.
pub fn entries(folder: &Path) -> Result<Vec<PathBuf>> {
    let paths = fs::read_dir(folder)?.map(|entry| Ok(entry?.path()));
    let mut paths = paths.collect::<Result<Vec<_>>>()?;
    paths.sort();
    Ok(paths)
}

/// The entries whose names start and end so.
pub fn files(folder: &Path, start: &str, end: &str) -> Result<Vec<PathBuf>> {
    let mut paths = entries(folder)?;
    paths.retain(|path| {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        name.starts_with(start) && name.ends_with(end)
    });
    Ok(paths)
}

pub fn xsds(folder: &Path) -> Result<Vec<PathBuf>> {
    files(folder, "", ".xsd")
}

pub fn xsds_by_folder(parent: &Path) -> Result<Vec<PathBuf>> {
    let folders = entries(parent)?.into_iter().filter(|path| path.is_dir());
    let xsds: Result<Vec<_>> = folders.map(|folder| xsds(&folder)).collect();
    Ok(xsds?.concat())
}

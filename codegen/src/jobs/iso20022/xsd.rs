//! Models to XSD files and zips.

use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Cursor, Write};
use std::path::{Path, PathBuf};

use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, DateTime, System, ZipWriter};

use super::Options;
use crate::emit;
use crate::graph::Graph;
use crate::read::iso20022::library::Scope;
use crate::read::iso20022::lower::Lowerer;
use crate::read::iso20022::model::MessageSet;
use crate::read::iso20022::problems::Problems;
use crate::read::iso20022::{AMOUNT_SUFFIX, Timestamp, header, size};
use crate::{Diagnostic, Error};

/// The files that [`xsd`] makes, by name. Nothing has been written to disk.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Schemas {
    /// One XSD a message, such as `pacs.008.001.08.xsd`.
    pub xsds: BTreeMap<String, String>,
    /// One zip a message set.
    pub zips: BTreeMap<String, Vec<u8>>,
    /// What was worth a warning, such as a word that has no abbreviation.
    pub warnings: Vec<Diagnostic>,
    /// The models that were read, included ones too.
    pub inputs: Vec<PathBuf>,
}

/// Turns models (`.toml` or `.iso20022`, or folders or zips of them) into the XSDs that the
/// Registration Authority would publish.
///
/// ```no_run
/// use venetian::iso20022::{Options, xsd};
///
/// let schemas = xsd(["models"], &Options::new().message("pacs.008.001.08"))?;
/// print!("{}", schemas.xsds["pacs.008.001.08.xsd"]);
/// # Ok::<(), venetian::Error>(())
/// ```
pub fn xsd(
    models: impl IntoIterator<Item = impl AsRef<Path>>,
    options: &Options,
) -> Result<Schemas, Error> {
    let models: Vec<_> = models
        .into_iter()
        .map(|path| path.as_ref().to_owned())
        .collect();
    let mut problems = Problems::default();
    let (library, xsds) = options.loader.open_models(&models, &mut problems)?;
    if let Some(path) = xsds
        .iter()
        .find(|path| models.contains(path) || library.is_empty())
    {
        let path = path.display();
        return Err(Error::Usage(format!(
            "{path} is not a model (.toml or .iso20022); `iso20022 import` makes one from an XSD"
        )));
    }
    let ids: Vec<_> = library
        .messages()
        .map(|message| message.id.as_str())
        .collect();
    let names: Vec<_> = library
        .message_sets()
        .map(|set| set.name.as_str())
        .collect();
    options.check_selection(&ids, &names)?;

    let (sets, wanted) = options.select(&library);
    size::check_total(&library, &wanted, &options.loader.limits)?;
    let mut texts = BTreeMap::new();
    for scope in library.scopes() {
        texts.extend(write_messages(&scope, &wanted, options, &mut problems)?);
    }
    problems.stop_at_errors()?;
    if ids.is_empty() {
        return Err(Error::Usage("the models define no message".into()));
    }
    let mut zips = BTreeMap::new();
    for set in sets {
        let name = zip_name(&set.name);
        let bytes = zip(set, &texts).map_err(Error::io(Path::new(&name)))?;
        if zips.insert(name.clone(), bytes).is_some() {
            problems.error(
                &set.place,
                format!("two message sets would both be written to {name}"),
            );
        }
    }
    let selected = texts
        .into_iter()
        .filter(|(id, _)| options.selects_message(id));
    Ok(Schemas {
        xsds: selected
            .map(|(id, text)| (format!("{id}.xsd"), text))
            .collect(),
        zips,
        warnings: problems.finish()?,
        inputs: library.paths(),
    })
}

/// The XSDs of one file's messages, by id. Each has a graph of its own, which keeps memory flat.
fn write_messages<'a>(
    scope: &Scope<'a>,
    wanted: impl Fn(&str) -> bool,
    options: &Options,
    problems: &mut Problems,
) -> Result<Vec<(&'a str, String)>, Error> {
    let date = match options.date.or(scope.date()) {
        None => Timestamp::from_environment()?,
        given => given,
    };
    let layout = emit::xsd::Options {
        comment: Some(header::comment(
            options.release.as_deref().or(scope.release()),
            date,
        )),
        qualified: true,
        type_order: Some(type_order),
        ..emit::xsd::Options::default()
    };
    let mut lowerer = Lowerer::new(scope, problems);
    let mut texts = Vec::new();
    for message in scope
        .own()
        .messages
        .iter()
        .filter(|message| wanted(&message.id))
    {
        let mut graph = Graph::default();
        if lowerer.message(&mut graph, message) {
            let text = emit::xsd::write(&graph, &message.namespace(), &layout);
            texts.push((
                message.id.as_str(),
                text.map_err(|problem| problem.at(&message.place))?,
            ));
        }
    }
    lowerer.check_unreached();
    Ok(texts)
}

/// By byte, except that `X_SimpleType` comes just before `X`.
fn type_order(a: &str, b: &str) -> Ordering {
    fn key(name: &str) -> (&str, bool) {
        name.strip_suffix(AMOUNT_SUFFIX)
            .map_or((name, true), |amount| (amount, false))
    }
    key(a).cmp(&key(b))
}

/// A set's name is free text, so all that a file system might act on becomes `_`.
fn zip_name(set: &str) -> String {
    let words = set.split(|c: char| !c.is_alphanumeric() && c != '-');
    let stem = words
        .filter(|word| !word.is_empty())
        .collect::<Vec<_>>()
        .join("_");
    format!("{}.zip", if stem.is_empty() { "_" } else { &stem })
}

/// The members are sorted, undated and stored, so the bytes depend on no clock or compressor.
fn zip(set: &MessageSet, texts: &BTreeMap<&str, String>) -> io::Result<Vec<u8>> {
    let member = SimpleFileOptions::default()
        .compression_method(CompressionMethod::Stored)
        .last_modified_time(DateTime::default())
        .system(System::Unix)
        .unix_permissions(0o644);
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    let ids: BTreeSet<_> = set.ids().collect();
    for (id, text) in ids.into_iter().filter_map(|id| texts.get_key_value(id)) {
        archive.start_file(format!("{id}.xsd"), member)?;
        archive.write_all(text.as_bytes())?;
    }
    Ok(archive.finish()?.into_inner())
}

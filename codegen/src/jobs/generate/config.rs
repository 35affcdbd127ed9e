//! Reads `venetian.toml`. Its paths are relative to its own folder.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::job::{Crate, Iso20022Job, Job, Module, RustJob, Structure};
use super::runtime;
use crate::emit::rust::{Settings, Switch};
use crate::input::paths;
use crate::input::source::Span;
use crate::input::toml_node::{self, TomlValue};
use crate::jobs::iso20022::{Abbreviations, Options, Timestamp};
use crate::jobs::sdmx;
use crate::{Diagnostic, Error, Loader, SchemaLimits, input};

type Result<T, E = Diagnostic> = std::result::Result<T, E>;

pub(super) struct Config {
    /// Each job, and where its `out` stands.
    pub jobs: Vec<(Job, Span)>,
    /// Folders that are for output only.
    pub exclusive: Vec<PathBuf>,
}

pub(super) fn read(path: &Path) -> Result<Config, Error> {
    let source = input::read_source(path)?;
    let value = &toml_node::parse(&source)?;
    let top = TomlValue {
        source: &source,
        value,
    };
    top.only(&["exclusive", "rust", "iso20022-xsd"])?;
    let mut jobs = Vec::new();
    for node in list(top, "iso20022-xsd")? {
        jobs.push((
            Job::Iso20022(Box::new(iso20022_job(node)?)),
            node.required("out")?.span(),
        ));
    }
    for node in list(top, "rust")? {
        jobs.push((Job::Rust(rust_job(node)?), node.required("out")?.span()));
    }
    if jobs.is_empty() {
        let help = "add a `[[rust]]` or `[[iso20022-xsd]]` table";
        return Err(top
            .error("the configuration has no job")
            .with_help(help)
            .into());
    }
    Ok(Config {
        jobs,
        exclusive: each(top, "exclusive", self::path)?,
    })
}

/// The values under a key, which may be absent, one value or a list.
fn list<'a>(table: TomlValue<'a>, key: &str) -> Result<Vec<TomlValue<'a>>> {
    let is_empty = |node: &TomlValue<'_>| {
        node.value
            .get_ref()
            .as_array()
            .is_some_and(|items| items.is_empty())
    };
    table
        .get(key)
        .filter(|node| !is_empty(node))
        .map_or(Ok(Vec::new()), TomlValue::items)
}

fn each<'a, T>(
    table: TomlValue<'a>,
    key: &str,
    read: impl Fn(TomlValue<'a>) -> Result<T>,
) -> Result<Vec<T>> {
    list(table, key)?.into_iter().map(read).collect()
}

fn optional<'a, T>(
    table: TomlValue<'a>,
    key: &str,
    read: impl Fn(TomlValue<'a>) -> Result<T>,
) -> Result<Option<T>> {
    table.get(key).map(read).transpose()
}

fn text(node: TomlValue<'_>) -> Result<String> {
    node.string().map(str::to_owned)
}

fn flag(node: TomlValue<'_>) -> Result<bool> {
    node.value
        .get_ref()
        .as_bool()
        .ok_or_else(|| node.error("expected `true` or `false`"))
}

fn pairs<'a, T>(
    table: TomlValue<'a>,
    key: &str,
    read: impl Fn(TomlValue<'a>) -> Result<T>,
) -> Result<Vec<(String, T)>> {
    let entries = optional(table, key, TomlValue::entries)?.unwrap_or_default();
    entries
        .into_iter()
        .map(|(key, _, node)| Ok((key.to_owned(), read(node)?)))
        .collect()
}

fn folder_of<'a>(node: TomlValue<'a>) -> &'a Path {
    node.source.path.parent().unwrap_or(Path::new(""))
}

fn path(node: TomlValue<'_>) -> Result<PathBuf> {
    match node.string()? {
        "" => Err(node.error("the path is empty; `.` is the folder of the configuration")),
        path => Ok(paths::join(folder_of(node), path)),
    }
}

/// A path that has to exist, if only as the zip that it lies in.
fn input(node: TomlValue<'_>) -> Result<PathBuf> {
    let path = path(node)?;
    if path.exists() || path.ancestors().any(Path::is_file) {
        return Ok(path);
    }
    let siblings = paths::join(&path, "..")
        .read_dir()
        .into_iter()
        .flatten()
        .flatten();
    let siblings: Vec<_> = siblings
        .filter_map(|entry| entry.file_name().into_string().ok())
        .collect();
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let missing = node.error(format!("{} does not exist", path.display()));
    let missing = missing.with_help("a path is relative to the folder of the configuration");
    Err(missing.suggest(&name, siblings.iter().map(String::as_str)))
}

fn inputs(table: TomlValue<'_>, key: &str) -> Result<Vec<PathBuf>> {
    table
        .required(key)?
        .items()?
        .into_iter()
        .map(input)
        .collect()
}

fn rust_job(node: TomlValue<'_>) -> Result<RustJob> {
    node.only(&["out", "crate", "serde", "builders", "module"])?;
    let out = path(node.required("out")?)?;
    let package = optional(node, "crate", |package| self::package(package, &out))?;
    let switch = |key| optional(node, key, flag).map(|wish| Switch::new(wish, package.is_some()));
    let (serde, builders) = (switch("serde")?, switch("builders")?);
    let tables = node.required("module")?.items()?;
    let (mut modules, mut names) = (Vec::new(), BTreeSet::new());
    for table in &tables {
        modules.push(module(*table, serde, builders)?);
        match table.get("name") {
            None if tables.len() > 1 => {
                return Err(table.error("each of several modules needs a `name`"));
            }
            Some(name) if !names.insert(name.string()?) => {
                return Err(name.error("another module has this name"));
            }
            _ => {}
        }
        if let Some((key, value)) = table.one_of(&["feature"])?.or(table.one_of(&["doc"])?)
            && package.is_none()
        {
            return Err(value.error(format!("only a module of a `crate` can have a `{key}`")));
        }
    }
    Ok(RustJob {
        out,
        package,
        modules,
    })
}

fn package(node: TomlValue<'_>, out: &Path) -> Result<Crate> {
    node.only(&["name", "description", "runtime", "example"])?;
    let given = node.required("runtime")?;
    let runtime = runtime(given.string()?, folder_of(node), out);
    Ok(Crate {
        name: text(node.required("name")?)?,
        description: optional(node, "description", text)?,
        runtime: runtime.map_err(|error| given.error(error.to_string()))?,
        example: optional(node, "example", flag)?.unwrap_or(false),
    })
}

fn module(node: TomlValue<'_>, serde: Switch, builders: Switch) -> Result<Module> {
    node.only(&[
        "name",
        "doc",
        "feature",
        "sources",
        "sdmx",
        "roots",
        "rename",
        "derives",
        "extern",
        "catalogs",
        "map",
        "rules",
        "limits",
        "allow-xsd11",
    ])?;
    let structure = optional(node, "sdmx", structure)?;
    let sources = if structure.is_some() {
        each(node, "sources", input)?
    } else {
        inputs(node, "sources")?
    };
    let allows_xsd11 = optional(node, "allow-xsd11", flag)?.unwrap_or(false);
    let loader = limited_loader(node)?.allow_xsd11(allows_xsd11);
    let loader = each(node, "catalogs", input)?
        .into_iter()
        .fold(loader, Loader::catalog);
    let loader = each(node, "rules", input)?
        .into_iter()
        .fold(loader, Loader::rules);
    let maps = pairs(node, "map", input)?.into_iter();
    Ok(Module {
        name: optional(node, "name", module_name)?,
        doc: optional(node, "doc", text)?,
        feature: optional(node, "feature", text)?,
        sources,
        structure,
        loader: maps.fold(loader, |loader, (prefix, folder)| {
            loader.map_prefix(prefix, folder)
        }),
        settings: Settings {
            roots: each(node, "roots", text)?,
            renames: pairs(node, "rename", text)?.into_iter().collect(),
            derives: each(node, "derives", text)?,
            serde,
            builders,
            externs: pairs(node, "extern", text)?.into_iter().collect(),
            base: Some(folder_of(node).to_owned()),
            ..Settings::default()
        },
    })
}

fn limited_loader(table: TomlValue<'_>) -> Result<Loader> {
    Ok(Loader::new().limits(optional(table, "limits", limits)?.unwrap_or_default()))
}

fn limits(node: TomlValue<'_>) -> Result<SchemaLimits> {
    node.only(&SchemaLimits::NAMED.map(|(name, _)| name))?;
    let mut limits = SchemaLimits::default();
    for (name, limit) in SchemaLimits::NAMED {
        if let Some(value) = node.get(name) {
            let number = value.constant().ok().and_then(|text| text.parse().ok());
            *limit(&mut limits) = number.ok_or_else(|| value.error("expected a whole number"))?;
        }
    }
    Ok(limits)
}

fn module_name(node: TomlValue<'_>) -> Result<String> {
    let name = text(node)?;
    let is_plain = name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    if is_plain && syn::parse_str::<syn::Ident>(&name).is_ok() {
        return Ok(name);
    }
    Err(node.error("a module's name must be an ASCII Rust identifier, such as `lei_3_1`"))
}

fn structure(node: TomlValue<'_>) -> Result<Structure> {
    node.only(&["structures", "schemas", "id", "variant", "namespace"])?;
    let schemas = input(node.required("schemas")?)?;
    let mut mapping = sdmx::Mapping::new(&schemas);
    if let Some(id) = optional(node, "id", text)? {
        mapping = mapping.id(id);
    }
    if let Some(variant) = optional(node, "variant", TomlValue::string)? {
        mapping = mapping.variant(variant.into());
    }
    if let Some(namespace) = optional(node, "namespace", text)? {
        mapping = mapping.namespace(namespace);
    }
    Ok(Structure {
        files: inputs(node, "structures")?,
        schemas,
        mapping,
    })
}

fn iso20022_job(node: TomlValue<'_>) -> Result<Iso20022Job, Error> {
    node.only(&[
        "out",
        "models",
        "messages",
        "message-sets",
        "release",
        "date",
        "abbreviations",
        "limits",
    ])?;
    let tables = each(node, "abbreviations", input)?;
    let mut abbreviations = Abbreviations::default();
    tables
        .iter()
        .try_for_each(|table| abbreviations.extend_from_file(table))?;
    let options = Options::new().loader(limited_loader(node)?.abbreviations(abbreviations));
    let options = each(node, "messages", text)?
        .into_iter()
        .fold(options, Options::message);
    let options = each(node, "message-sets", text)?
        .into_iter()
        .fold(options, Options::message_set);
    let options = optional(node, "release", text)?
        .into_iter()
        .fold(options, Options::release);
    Ok(Iso20022Job {
        out: path(node.required("out")?)?,
        models: inputs(node, "models")?,
        options: optional(node, "date", date)?
            .into_iter()
            .fold(options, Options::date),
        tables,
    })
}

/// A TOML date, or the same in quotes.
fn date(node: TomlValue<'_>) -> Result<Timestamp> {
    let text = node
        .value
        .get_ref()
        .as_datetime()
        .map_or_else(|| text(node), |date| Ok(date.to_string()))?;
    text.parse()
        .map_err(|error: Error| node.error(error.to_string()))
}

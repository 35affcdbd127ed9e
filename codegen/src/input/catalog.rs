//! OASIS XML catalogs and mapped prefixes.
//!
//! A schema's location may be listed as a system identifier or as a URI, and its namespace as
//! either or as a public identifier. So a look-up tries the entries of all three kinds together.

use std::cmp::Reverse;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};
use roxmltree::Node;
use rustc_hash::{FxHashMap, FxHashSet};

use super::files::Files;
use super::location::{folder_of, is_absolute, local_paths};
use super::parse_xml;
use super::source::{Source, Span};
use crate::{Diagnostic, Error};

const CATALOG_NAMESPACE: &str = "urn:oasis:names:tc:entity:xmlns:xml:catalog";

/// The mapped prefixes, the catalogs that were given, and all that these point to.
pub(crate) struct Catalog {
    /// The longest prefix first.
    prefixes: Vec<(String, PathBuf)>,
    /// The numbers of the catalogs that were given.
    given: Vec<usize>,
    /// The entries of each catalog, in the order in which they are tried.
    catalogs: Vec<Vec<Entry>>,
}

struct Entry {
    action: Action,
    /// `None` for `nextCatalog`, which serves every kind.
    kind: Option<Kind>,
    key: String,
    /// What `target` is relative to; `None` if that is remote.
    folder: Option<PathBuf>,
    target: String,
    /// The number of the catalog that `target` names, if it names one that could be read.
    catalog: Option<usize>,
    span: Span,
}

/// What an entry does, in the order of precedence (XML Catalogs 1.1, 7.2.2).
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Action {
    Map,
    Rewrite,
    MapSuffix,
    Delegate,
    Next,
}

/// The kind of identifier that an entry is for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    System,
    Uri,
    Public,
}

/// Each entry's tag, what it does for which identifiers, and the attribute that holds its key.
#[rustfmt::skip]
const ENTRIES: [(&str, Action, Kind, &str); 10] = [
    ("uri", Action::Map, Kind::Uri, "name"),
    ("system", Action::Map, Kind::System, "systemId"),
    ("public", Action::Map, Kind::Public, "publicId"),
    ("rewriteURI", Action::Rewrite, Kind::Uri, "uriStartString"),
    ("rewriteSystem", Action::Rewrite, Kind::System, "systemIdStartString"),
    ("uriSuffix", Action::MapSuffix, Kind::Uri, "uriSuffix"),
    ("systemSuffix", Action::MapSuffix, Kind::System, "systemIdSuffix"),
    ("delegateURI", Action::Delegate, Kind::Uri, "uriStartString"),
    ("delegateSystem", Action::Delegate, Kind::System, "systemIdStartString"),
    ("delegatePublic", Action::Delegate, Kind::Public, "publicIdStartString"),
];

impl Catalog {
    /// A catalog that was given must be readable. One that another points to is otherwise passed
    /// over with a warning (XML Catalogs 1.1, 8).
    pub fn read(
        prefixes: &[(String, PathBuf)],
        catalogs: &[PathBuf],
        files: &mut Files,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Self, Error> {
        let mut reader = Reader {
            files,
            catalogs: Vec::new(),
            numbers: FxHashMap::default(),
        };
        let given = catalogs.iter().map(|path| reader.read(path));
        let given = given.collect::<Result<_, _>>()?;
        let mut number = 0;
        while number < reader.catalogs.len() {
            let mut entries = std::mem::take(&mut reader.catalogs[number]);
            for entry in entries.iter_mut().filter(|entry| entry.names_catalog()) {
                match reader.follow(entry) {
                    Ok(catalog) => entry.catalog = Some(catalog),
                    Err(warning) => warnings.push(warning),
                }
            }
            reader.catalogs[number] = entries;
            number += 1;
        }
        let mut prefixes = prefixes.to_vec();
        prefixes.sort_by_key(|(prefix, _)| Reverse(prefix.len()));
        Ok(Self {
            prefixes,
            given,
            catalogs: reader.catalogs,
        })
    }

    /// The paths that a location or namespace is mapped to, the best first.
    pub fn paths(&self, uri: &str) -> impl Iterator<Item = PathBuf> {
        let mut paths = Vec::new();
        for (prefix, folder) in &self.prefixes {
            if let Some(rest) = uri.strip_prefix(prefix) {
                paths.extend(local_paths(folder, &format!("./{rest}")));
                if rest.is_empty() && folder.is_dir() {
                    // A whole location that is mapped to a folder means its file in there.
                    let file = uri.rsplit(['/', '\\']).next().unwrap_or(uri);
                    paths.extend(local_paths(folder, &format!("./{file}")));
                }
            }
        }
        self.look_up(&normalized(uri), &mut paths);
        paths.into_iter()
    }

    fn look_up(&self, uri: &str, paths: &mut Vec<PathBuf>) {
        // Once a kind of identifier is delegated, only the delegates may answer for it. They
        // stand on top of `pending`, and the kind is closed for all that lies below them.
        let mut pending: Vec<(usize, Vec<Kind>)> = Vec::new();
        pending.extend(self.given.iter().rev().map(|given| (*given, Vec::new())));
        let mut seen = FxHashSet::default();
        while let Some((number, closed)) = pending.pop() {
            if !seen.insert(number) {
                continue;
            }
            let (mut delegates, mut next, mut delegated) = (Vec::new(), Vec::new(), Vec::new());
            for entry in &self.catalogs[number] {
                let is_closed = entry.kind.is_some_and(|kind| closed.contains(&kind));
                let Some(rest) = entry.rest_of(uri).filter(|_| !is_closed) else {
                    continue;
                };
                match entry.action {
                    Action::Delegate => {
                        delegates.extend(entry.catalog);
                        delegated.extend(entry.kind.filter(|kind| !delegated.contains(kind)));
                    }
                    Action::Next => next.extend(entry.catalog),
                    _ => paths.extend(entry.paths(rest)),
                }
            }
            pending.extend(next.into_iter().rev().map(|next| (next, closed.clone())));
            if !delegated.is_empty() {
                for (_, closed) in &mut pending {
                    closed.extend(&delegated);
                }
            }
            let delegates = delegates.into_iter().rev();
            pending.extend(delegates.map(|delegate| (delegate, closed.clone())));
        }
    }
}

impl Entry {
    fn names_catalog(&self) -> bool {
        matches!(self.action, Action::Delegate | Action::Next)
    }

    /// If the entry applies to `uri`, what is to be added to its target.
    fn rest_of<'u>(&self, uri: &'u str) -> Option<&'u str> {
        match self.action {
            Action::Map => (uri == self.key).then_some(""),
            Action::MapSuffix => uri.ends_with(&self.key).then_some(""),
            Action::Rewrite | Action::Delegate | Action::Next => uri.strip_prefix(&self.key),
        }
    }

    fn paths(&self, rest: &str) -> Vec<PathBuf> {
        resolve(self.folder.as_deref(), &format!("{}{rest}", self.target))
    }
}

struct Reader<'f> {
    files: &'f mut Files,
    catalogs: Vec<Vec<Entry>>,
    /// `files` keeps each source, so its address stays its own.
    numbers: FxHashMap<*const Source, usize>,
}

impl Reader<'_> {
    /// Reads a catalog once, and gives its number.
    fn read(&mut self, path: &Path) -> Result<usize, Error> {
        let source = self.files.read(path)?;
        if let Some(number) = self.numbers.get(&Arc::as_ptr(&source)) {
            return Ok(*number);
        }
        let number = self.catalogs.len();
        self.catalogs.push(entries(&source)?);
        self.numbers.insert(Arc::as_ptr(&source), number);
        Ok(number)
    }

    /// Reads the catalog that an entry names, or gives a warning.
    fn follow(&mut self, entry: &Entry) -> Result<usize, Diagnostic> {
        let warn = |message: String| Diagnostic::warning(message).at(entry.span.clone());
        let location = &entry.target;
        let mut paths = entry.paths("").into_iter();
        let path = paths.find(|path| self.files.exists(path));
        let path = path.ok_or_else(|| warn(format!("cannot find the catalog `{location}`")))?;
        self.read(&path).map_err(|error| {
            let cause = match &error {
                Error::Invalid(errors) if !errors.is_empty() => errors[0].message().to_owned(),
                other => other.to_string(),
            };
            warn(format!("the catalog `{location}` is passed over: {cause}"))
        })
    }
}

fn entries(source: &Arc<Source>) -> Result<Vec<Entry>, Diagnostic> {
    let document = parse_xml(source)?;
    let root = document.root_element();
    if !root.has_tag_name((CATALOG_NAMESPACE, "catalog")) {
        let help = format!("its root must be `catalog` in the namespace {CATALOG_NAMESPACE}");
        let error = Diagnostic::error("not an XML catalog");
        return Err(error.at(span(source, root)).with_help(help));
    }
    let mut entries = Vec::new();
    let mut pending = vec![(root, Some(folder_of(&source.path).to_owned()))];
    while let Some((node, mut folder)) = pending.pop() {
        if let Some(base) = node.attribute((roxmltree::NS_XML_URI, "base")) {
            let base = with_final_slash(base.trim());
            let up_to_file = base.rfind('/').map_or("", |slash| &base[..=slash]);
            folder = resolve(folder.as_deref(), up_to_file).into_iter().next();
        }
        if matches!(node.tag_name().name(), "catalog" | "group") {
            // A foreign element is ignored with all that is in it (XML Catalogs 1.1, 6).
            let is_own = |child: &Node| child.tag_name().namespace() == Some(CATALOG_NAMESPACE);
            let children = node.children().rev().filter(is_own);
            pending.extend(children.map(|child| (child, folder.clone())));
        } else {
            entries.push(entry(source, node, folder)?);
        }
    }
    entries.sort_by_key(|entry| (entry.action, Reverse(entry.key.len())));
    Ok(entries)
}

fn entry(source: &Arc<Source>, node: Node, folder: Option<PathBuf>) -> Result<Entry, Diagnostic> {
    let (tag, span) = (node.tag_name().name(), span(source, node));
    let attribute = |name: &str| {
        let missing = || Diagnostic::error(format!("`{tag}` needs the attribute `{name}`"));
        let value = node.attribute(name).map(str::trim);
        value.ok_or_else(|| missing().at(span.clone()))
    };
    let (action, kind, key) = match ENTRIES.iter().find(|(known, ..)| *known == tag) {
        Some(&(_, action, kind, key)) => (action, Some(kind), normalized(attribute(key)?)),
        None if tag == "nextCatalog" => (Action::Next, None, String::new()),
        None => {
            let known = ENTRIES.iter().map(|(known, ..)| *known);
            let error = Diagnostic::error(format!("unknown catalog entry `{tag}`"));
            return Err(error.at(span).suggest(tag, known.chain(["nextCatalog"])));
        }
    };
    let target = attribute(match action {
        Action::Map | Action::MapSuffix => "uri",
        Action::Rewrite => "rewritePrefix",
        Action::Delegate | Action::Next => "catalog",
    })?;
    Ok(Entry {
        action,
        kind,
        key,
        folder,
        target: with_final_slash(target),
        catalog: None,
        span,
    })
}

fn span(source: &Arc<Source>, node: Node) -> Span {
    source.span(node.range().start..node.range().start + 1)
}

/// The local paths of a reference in a `folder`, which is `None` if the base is remote.
fn resolve(folder: Option<&Path>, reference: &str) -> Vec<PathBuf> {
    match folder {
        Some(folder) => local_paths(folder, reference),
        None if is_absolute(reference) => local_paths(Path::new(""), reference),
        None => Vec::new(),
    }
}

/// A last segment `.` or `..` names a folder, as if a slash followed it (RFC 3986, 5.2.4).
fn with_final_slash(reference: &str) -> String {
    match reference.rsplit('/').next() {
        Some("." | "..") => format!("{reference}/"),
        _ => reference.to_owned(),
    }
}

/// Escapes spaces and all beyond ASCII, so that both spellings match (XML Catalogs 1.1, 6.3).
fn normalized(uri: &str) -> String {
    const ESCAPED: &AsciiSet = &CONTROLS.add(b' ');
    utf8_percent_encode(uri, ESCAPED).to_string()
}

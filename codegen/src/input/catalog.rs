//! OASIS XML catalogs and mapped prefixes.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use roxmltree::Node;

use super::files::Files;
use super::location::{folder_of, is_remote, local_paths};
use super::parse_xml;
use crate::input::source::Source;
use crate::{Diagnostic, Error};

const CATALOG_NAMESPACE: &str = "urn:oasis:names:tc:entity:xmlns:xml:catalog";

/// The entries of all catalogs, in the order in which they are tried.
#[derive(Default)]
pub(crate) struct Catalog {
    entries: Vec<Entry>,
}

struct Entry {
    matching: Matching,
    key: String,
    /// What `target` is relative to.
    folder: PathBuf,
    target: String,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Matching {
    Whole,
    Prefix,
    Suffix,
}

impl Catalog {
    /// Mapped prefixes come before the catalogs.
    pub fn read(
        prefixes: &[(String, PathBuf)],
        catalogs: &[PathBuf],
        files: &mut Files,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Self, Error> {
        let mapped = prefixes.iter().map(|(prefix, folder)| Entry {
            matching: Matching::Prefix,
            key: prefix.clone(),
            folder: folder.clone(),
            target: "./".into(),
        });
        let mut catalog = Self::default();
        catalog.add(mapped.collect());
        let mut done: Vec<Arc<Source>> = Vec::new();
        let mut pending: Vec<PathBuf> = catalogs.iter().rev().cloned().collect();
        while let Some(path) = pending.pop() {
            let source = files.read(&path)?;
            if !done.iter().any(|seen| Arc::ptr_eq(seen, &source)) {
                let next = catalog.add_file(&source, files, warnings)?;
                pending.extend(next.into_iter().rev());
                done.push(source);
            }
        }
        Ok(catalog)
    }

    /// Within one catalog a whole match wins, then the longest prefix, then the longest suffix.
    fn add(&mut self, mut entries: Vec<Entry>) {
        entries.sort_by_key(|entry| (entry.matching, std::cmp::Reverse(entry.key.len())));
        self.entries.extend(entries);
    }

    /// Gives the catalogs that this one points to.
    fn add_file(
        &mut self,
        source: &Arc<Source>,
        files: &mut Files,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Vec<PathBuf>, Diagnostic> {
        let document = parse_xml(source)?;
        let root = document.root_element();
        let span = |node: Node| source.span(node.range().start..node.range().start + 1);
        if !root.has_tag_name((CATALOG_NAMESPACE, "catalog")) {
            let help = format!("its root must be `catalog` in the namespace {CATALOG_NAMESPACE}");
            return Err(Diagnostic::error("not an XML catalog")
                .at(span(root))
                .with_help(help));
        }
        let (mut entries, mut next) = (Vec::new(), Vec::new());
        let is_entry = |node: &Node| node.tag_name().namespace() == Some(CATALOG_NAMESPACE);
        for node in root.descendants().filter(is_entry) {
            let tag = node.tag_name().name();
            let attribute = |name: &str| {
                let missing = || Diagnostic::error(format!("`{tag}` needs the attribute `{name}`"));
                node.attribute(name)
                    .map(str::trim)
                    .ok_or_else(|| missing().at(span(node)))
            };
            let folder = base_folder(node, &source.path);
            let (matching, key, target) = match tag {
                "uri" => (Matching::Whole, "name", "uri"),
                "system" => (Matching::Whole, "systemId", "uri"),
                "public" => (Matching::Whole, "publicId", "uri"),
                "rewriteURI" => (Matching::Prefix, "uriStartString", "rewritePrefix"),
                "rewriteSystem" => (Matching::Prefix, "systemIdStartString", "rewritePrefix"),
                "uriSuffix" => (Matching::Suffix, "uriSuffix", "uri"),
                "systemSuffix" => (Matching::Suffix, "systemIdSuffix", "uri"),
                "catalog" | "group" => continue,
                "nextCatalog" | "delegateURI" | "delegateSystem" | "delegatePublic" => {
                    let location = attribute("catalog")?;
                    let paths = folder
                        .iter()
                        .flat_map(|folder| local_paths(folder, location));
                    match paths.into_iter().find(|path| files.exists(path)) {
                        Some(path) => next.push(path),
                        None => {
                            let message = format!("cannot find the catalog `{location}`");
                            warnings.push(Diagnostic::warning(message).at(span(node)));
                        }
                    }
                    continue;
                }
                _ => {
                    let message = format!("unknown catalog entry `{tag}`");
                    let known = [
                        "uri",
                        "system",
                        "rewriteURI",
                        "rewriteSystem",
                        "nextCatalog",
                    ];
                    return Err(Diagnostic::error(message)
                        .at(span(node))
                        .suggest(tag, known));
                }
            };
            let (key, target) = (attribute(key)?.to_owned(), attribute(target)?.to_owned());
            entries.extend(folder.map(|folder| Entry {
                matching,
                key,
                folder,
                target,
            }));
        }
        self.add(entries);
        Ok(next)
    }

    /// The paths that a location or namespace is mapped to, the best first.
    pub fn paths(&self, uri: &str) -> impl Iterator<Item = PathBuf> {
        self.entries.iter().flat_map(move |entry| {
            let rest = match entry.matching {
                Matching::Whole => (uri == entry.key).then_some(""),
                Matching::Prefix => uri.strip_prefix(&entry.key),
                Matching::Suffix => uri.ends_with(&entry.key).then_some(""),
            };
            let target = rest.map(|rest| format!("{}{rest}", entry.target));
            target.map_or_else(Vec::new, |target| local_paths(&entry.folder, &target))
        })
    }
}

/// The folder that `xml:base` gives an entry; `None` if it is remote.
fn base_folder(node: Node, catalog: &Path) -> Option<PathBuf> {
    let bases = node
        .ancestors()
        .filter_map(|node| node.attribute((roxmltree::NS_XML_URI, "base")));
    let bases: Vec<&str> = bases.collect();
    bases
        .iter()
        .rev()
        .try_fold(folder_of(catalog).to_owned(), |folder, base| {
            let up_to_file = base.rfind('/').map_or("", |slash| &base[..=slash]);
            local_paths(&folder, up_to_file)
                .into_iter()
                .next()
                .filter(|_| !is_remote(base))
        })
}

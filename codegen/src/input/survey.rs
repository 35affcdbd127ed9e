//! What the XSDs of a folder are for, found out without loading them.

use std::collections::{BTreeMap, BTreeSet};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use roxmltree::{Document, Node};
use rustc_hash::{FxHashMap, FxHashSet};
use venetian_runtime::internal::xml::Tokenizer;
use venetian_runtime::internal::{Need, XSD_NAMESPACE};

use super::files::{Files, has_extension, normalize};
use super::location::{folder_of, local_paths};
use super::{SchemaLimits, parse_xml_with};
use crate::input::source::{ByText, Source};
use crate::{Error, Limits};

/// The bytes in which a schema's root tag nearly always ends.
const HEAD: u64 = 2048;

pub(crate) struct Survey {
    limits: SchemaLimits,
    by_namespace: BTreeMap<String, Vec<PathBuf>>,
    /// The first file whose namespace could not be read.
    unreadable: Option<PathBuf>,
}

/// The top level of one file.
struct Contents {
    source: Arc<Source>,
    declarations: FxHashSet<(Need, String)>,
    /// What it includes or redefines.
    parts: Vec<PathBuf>,
    redefines: bool,
}

/// The files of one namespace and all that they include, by number.
#[derive(Default)]
pub(crate) struct Family {
    paths: Vec<PathBuf>,
    members: Vec<Member>,
}

struct Member {
    contents: Contents,
    parts: Vec<usize>,
    /// The first member that has the same text.
    original: usize,
}

impl Family {
    /// The different schemas that have a declaration, each as its top files.
    pub fn declaring(&self, need: Need, local: &str) -> Vec<Vec<PathBuf>> {
        let wanted = (need, local.to_owned());
        let mut schemas: Vec<(Option<usize>, Vec<PathBuf>)> = Vec::new();
        for top in self.tops() {
            let reached = self.reach(top, &mut FxHashSet::default());
            let declares = |member: &&&Member| member.contents.declarations.contains(&wanted);
            let Some(declaring) = reached.iter().find(declares) else {
                continue;
            };
            // Tops that share the declaration are one schema, unless one of them changes it.
            let redefines = reached.iter().any(|member| member.contents.redefines);
            let shared = (!redefines).then_some(declaring.original);
            let path = self.paths[top].clone();
            match schemas
                .iter_mut()
                .find(|(other, _)| shared.is_some() && *other == shared)
            {
                Some((_, paths)) => paths.push(path),
                None => schemas.push((shared, vec![path])),
            }
        }
        schemas.into_iter().map(|(_, paths)| paths).collect()
    }

    /// `start` and all that it includes, but for what was seen before.
    fn reach(&self, start: usize, seen: &mut FxHashSet<usize>) -> Vec<&Member> {
        let mut reached = Vec::new();
        let mut pending = vec![start];
        while let Some(next) = pending.pop() {
            if seen.insert(next) {
                reached.push(&self.members[next]);
                pending.extend(&self.members[next].parts);
            }
        }
        reached
    }

    /// The files that no other includes, and one of each cycle that nothing leads into.
    fn outermost(&self) -> Vec<usize> {
        let mut starts: Vec<usize> = (0..self.members.len()).collect();
        // What is left after one pass can be reached only from later starts.
        for _ in 0..2 {
            let mut seen = FxHashSet::default();
            starts.retain(|start| !self.reach(*start, &mut seen).is_empty());
            starts.reverse();
        }
        starts
    }

    /// The outermost files, without those of which an earlier one holds a whole copy.
    fn tops(&self) -> Vec<usize> {
        let mut tops = Vec::new();
        let mut holders: FxHashMap<usize, BTreeSet<usize>> = FxHashMap::default();
        for top in self.outermost() {
            let reached = self.reach(top, &mut FxHashSet::default());
            let holds = |other, member: &Member| {
                holders
                    .get(&member.original)
                    .is_some_and(|tops| tops.contains(other))
            };
            let mut others = holders
                .get(&self.members[top].original)
                .into_iter()
                .flatten();
            if !others.any(|other| reached.iter().all(|member| holds(other, member))) {
                for member in reached {
                    holders.entry(member.original).or_default().insert(top);
                }
                tops.push(top);
            }
        }
        tops
    }
}

impl Survey {
    pub fn take(paths: Vec<PathBuf>, files: &mut Files, limits: SchemaLimits) -> Self {
        let mut survey = Self {
            limits,
            by_namespace: BTreeMap::new(),
            unreadable: None,
        };
        let (wsdls, xsds): (Vec<_>, Vec<_>) =
            (paths.into_iter()).partition(|path| has_extension(path, "wsdl"));
        for path in xsds {
            let mut peek = |bytes| {
                let namespace =
                    files.with_reader(&path, |reader, _| Ok(target_namespace(reader.take(bytes))));
                namespace.ok().flatten()
            };
            match peek(HEAD).or_else(|| peek(limits.file_size as u64)) {
                Some(namespace) => survey
                    .by_namespace
                    .entry(namespace)
                    .or_default()
                    .push(normalize(&path)),
                None => survey.unreadable = survey.unreadable.or(Some(path)),
            }
        }
        survey.add_wsdls(wsdls, files);
        survey
    }

    /// A WSDL stands for those of its namespaces that no XSD has.
    fn add_wsdls(&mut self, paths: Vec<PathBuf>, files: &mut Files) {
        let mut embedded: BTreeMap<String, Vec<PathBuf>> = BTreeMap::new();
        for path in paths {
            let namespaces = files.read(&path).ok().and_then(|source| {
                let document = parse_xml_with(&source, &self.limits).ok()?;
                let namespaces = schemas(&document).map(|schema| target(schema).to_owned());
                Some(namespaces.collect::<BTreeSet<_>>())
            });
            for namespace in namespaces.iter().flatten() {
                let paths = embedded.entry(namespace.clone()).or_default();
                paths.push(normalize(&path));
            }
            if namespaces.is_none() {
                self.unreadable.get_or_insert(path);
            }
        }
        for (namespace, paths) in embedded {
            self.by_namespace.entry(namespace).or_insert(paths);
        }
    }

    pub fn namespaces(&self) -> impl Iterator<Item = &str> {
        self.by_namespace.keys().map(String::as_str)
    }

    pub fn has(&self, namespace: &str) -> bool {
        self.by_namespace.contains_key(namespace)
    }

    /// The files whose target is a namespace.
    pub fn files_of(&self, namespace: &str) -> &[PathBuf] {
        self.by_namespace.get(namespace).map_or(&[], Vec::as_slice)
    }

    /// Why a file could not be surveyed, if one could not.
    pub fn failure(&self, files: &mut Files) -> Option<Error> {
        self.contents(self.unreadable.as_ref()?, "", files).err()
    }

    /// The one file that holds a whole namespace, if there is just one.
    pub fn only_top(&self, namespace: &str, files: &mut Files) -> Option<PathBuf> {
        let mut tops = self.tops(namespace, files);
        tops.pop().filter(|_| tops.is_empty())
    }

    /// The files of a namespace that no other includes. None if one of them cannot be read.
    pub fn tops(&self, namespace: &str, files: &mut Files) -> Vec<PathBuf> {
        let family = self.family(namespace, files).unwrap_or_default();
        let tops = family.tops().into_iter();
        tops.map(|top| family.paths[top].clone()).collect()
    }

    pub fn family(&self, namespace: &str, files: &mut Files) -> Result<Family, Error> {
        let mut family = Family::default();
        let (mut numbers, mut originals) = (FxHashMap::default(), FxHashMap::default());
        let mut number = |path: &PathBuf, paths: &mut Vec<PathBuf>| {
            *numbers.entry(path.clone()).or_insert_with(|| {
                paths.push(path.clone());
                paths.len() - 1
            })
        };
        for path in self.files_of(namespace) {
            number(path, &mut family.paths);
        }
        while let Some(path) = family.paths.get(family.members.len()) {
            let contents = self.contents(path, namespace, files)?;
            let original = originals.entry(ByText(Arc::clone(&contents.source)));
            let parts = contents.parts.iter();
            family.members.push(Member {
                original: *original.or_insert(family.members.len()),
                parts: parts.map(|part| number(part, &mut family.paths)).collect(),
                contents,
            });
        }
        Ok(family)
    }

    fn contents(&self, path: &Path, namespace: &str, files: &mut Files) -> Result<Contents, Error> {
        let source = files.read(path)?;
        let document = parse_xml_with(&source, &self.limits)?;
        let (mut declarations, mut parts, mut redefines) =
            (FxHashSet::default(), Vec::new(), false);
        let is_wanted =
            |schema: &Node| schema.parent_element().is_none() || target(*schema) == namespace;
        let children = schemas(&document)
            .filter(is_wanted)
            .flat_map(|schema| schema.children());
        for child in children.filter(|child| child.tag_name().namespace() == Some(XSD_NAMESPACE)) {
            let name = child.attribute("name").unwrap_or_default().trim();
            let mut declare = |need| {
                declarations.insert((need, name.to_owned()));
            };
            match child.tag_name().name() {
                "element" if child.has_attribute("substitutionGroup") => {
                    declare(Need::Element);
                    declare(Need::Substitute);
                }
                "element" => declare(Need::Element),
                "complexType" | "simpleType" => declare(Need::Type),
                "attribute" => declare(Need::Attribute),
                tag @ ("include" | "redefine") => {
                    let location = child.attribute("schemaLocation").unwrap_or_default().trim();
                    parts.extend(files.find(&local_paths(folder_of(&source.path), location)));
                    redefines |= tag == "redefine";
                }
                _ => {}
            }
        }
        Ok(Contents {
            source: Arc::clone(&source),
            declarations,
            parts,
            redefines,
        })
    }
}

/// The root of an XSD, or the schemas under the `types` of a WSDL.
fn schemas<'a, 'i>(document: &'a Document<'i>) -> impl Iterator<Item = Node<'a, 'i>> {
    let root = document.root_element();
    let types = root
        .children()
        .filter(|child| child.tag_name().name() == "types");
    let candidates = std::iter::once(root).chain(types.flat_map(|types| types.children()));
    candidates.filter(|node| node.has_tag_name((XSD_NAMESPACE, "schema")))
}

fn target<'a>(schema: Node<'a, '_>) -> &'a str {
    let namespace = schema.attribute("targetNamespace");
    namespace.unwrap_or_default().trim()
}

fn target_namespace(head: impl Read) -> Option<String> {
    let mut tokenizer = Tokenizer::new(Box::new(head), Limits::default());
    tokenizer.advance().ok()?;
    let tag = tokenizer.tag();
    let found = tag
        .attributes()
        .find(|found| (found.prefix, found.local) == ("", "targetNamespace"));
    (tag.uri() == XSD_NAMESPACE).then(|| found.map_or("", |found| found.value.trim()).to_owned())
}

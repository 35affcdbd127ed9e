//! Which Rust module holds what, and what anonymous types are called.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::PathBuf;

use venetian_runtime::internal::XML_NAMESPACE;

use super::identifier::{Case, Scope, is_keyword, pascal, snake};
use super::model::Rank;
use super::selection::is_builtin;
use super::sharing;
use crate::Name;
use crate::graph::{Content, Graph, Meta, Particle, Term, TypeId, TypeKind, Variety};
use crate::source::Span;

/// Names that generated code or its crate needs.
const RESERVED_MODULES: [&str; 12] = [
    "alloc",
    "core",
    "dictionary",
    "lib",
    "main",
    "rt",
    "runtime",
    "std",
    "str",
    "bool",
    "usize",
    "venetian_runtime",
];

pub struct Layout {
    /// The first is the root, and the others are its children.
    pub modules: Vec<Module>,
    /// The parts of the dictionary, each with the modules of the messages that use it.
    pub parts: Vec<BTreeSet<usize>>,
    /// Whether each namespace is a message with a schema of its own.
    pub is_message_set: bool,
    by_namespace: HashMap<String, usize>,
    homes: Vec<Option<Home>>,
    representatives: Vec<Option<TypeId>>,
    files: BTreeMap<PathBuf, usize>,
}

pub struct Module {
    pub name: String,
    /// `None` for the dictionary, and for a root that only holds modules.
    pub namespace: Option<String>,
    pub message: Option<String>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Place {
    pub module: usize,
    /// The part, in the dictionary.
    pub part: Option<usize>,
}

/// Where a type lives.
#[derive(Clone, Debug)]
pub struct Home {
    /// Its name, or for an anonymous type those of what declares it.
    pub stem: String,
    pub namespace: String,
    pub place: Place,
}

impl Layout {
    pub fn new(graph: &Graph) -> Self {
        let is_message_set = sharing::is_message_set(graph);
        let spans = graph
            .types
            .iter()
            .map(|ty| &ty.meta)
            .chain(graph.elements.iter().map(|e| &e.meta));
        let paths: BTreeSet<_> = spans
            .filter_map(|meta| Some(&meta.span.as_ref()?.source.path))
            .collect();
        let mut layout = Self {
            modules: modules(graph, is_message_set),
            parts: Vec::new(),
            is_message_set,
            by_namespace: HashMap::new(),
            homes: vec![None; graph.types.len()],
            representatives: if is_message_set {
                sharing::representatives(graph)
            } else {
                Vec::new()
            },
            files: paths.into_iter().cloned().zip(0..).collect(),
        };
        let numbered = layout.modules.iter().zip(0..);
        layout.by_namespace = numbered
            .filter_map(|(module, index)| Some((module.namespace.clone()?, index)))
            .collect();
        layout.house_types(graph);
        layout.house_dictionary(graph);
        layout
    }

    /// The type whose items and table stand for this one.
    pub fn representative(&self, id: TypeId) -> TypeId {
        self.representatives
            .get(id.0 as usize)
            .copied()
            .flatten()
            .unwrap_or(id)
    }

    pub fn home(&self, id: TypeId) -> Home {
        let home = self.homes[self.representative(id).0 as usize].clone();
        home.unwrap_or_else(|| Home {
            stem: "Anonymous".into(),
            namespace: String::new(),
            place: Place::default(),
        })
    }

    pub fn place_of(&self, namespace: &str) -> Place {
        Place {
            module: self.by_namespace.get(namespace).copied().unwrap_or(0),
            part: None,
        }
    }

    pub fn rank(&self, meta: &Meta) -> Rank {
        self.rank_at(meta.span.as_ref())
    }

    pub fn rank_at(&self, span: Option<&Span>) -> Rank {
        span.map_or((0, 0), |span| {
            (
                self.files.get(&span.source.path).copied().unwrap_or(0),
                span.range.start,
            )
        })
    }

    /// Visits declarations in source order, so that a shared anonymous type is named after its first user.
    fn house_types(&mut self, graph: &Graph) {
        let types = graph
            .global_types
            .iter()
            .filter(|(_, id)| !is_builtin(**id));
        let types: Vec<_> = types
            .map(|(name, id)| (self.rank(&graph[*id].meta), name, *id))
            .collect();
        for (_, name, id) in &types {
            self.homes[id.0 as usize] = Some(self.home_named(name));
        }
        let elements = graph
            .global_elements
            .values()
            .map(|id| (&graph[*id].meta, &graph[*id].name, graph[*id].ty));
        let attributes = graph
            .global_attributes
            .values()
            .map(|id| (&graph[*id].meta, &graph[*id].name, graph[*id].ty));
        let mut declared: Vec<_> = elements
            .chain(attributes)
            .map(|(meta, name, id)| (self.rank(meta), name, id))
            .collect();
        declared.sort();
        declared.retain(|(_, name, id)| self.adopt(*id, &self.home_named(name), ""));
        declared.extend(types);
        // Bases go first, because what a type inherits is not its own.
        declared.sort_by_cached_key(|(rank, _, id)| (graph.ancestors(*id).count(), *rank));
        for (_, _, id) in declared {
            let mut pending = vec![id];
            while let Some(id) = pending.pop() {
                let home = self.home(id);
                let parts = parts_of(graph, id).into_iter();
                pending.extend(parts.filter_map(|(part, group, word)| {
                    let stem = group.map_or(home.stem.clone(), pascal);
                    self.adopt(
                        part,
                        &Home {
                            stem,
                            ..home.clone()
                        },
                        &word,
                    )
                    .then_some(part)
                }));
            }
        }
    }

    fn home_named(&self, name: &Name) -> Home {
        Home {
            stem: pascal(name.local()),
            namespace: name.namespace().into(),
            place: self.place_of(name.namespace()),
        }
    }

    /// Gives a type that has no home one beside its owner, and tells whether it did.
    fn adopt(&mut self, id: TypeId, owner: &Home, word: &str) -> bool {
        let home = &mut self.homes[id.0 as usize];
        let is_homeless = home.is_none() && !is_builtin(id);
        if is_homeless {
            *home = Some(Home {
                stem: format!("{}{word}", owner.stem),
                ..owner.clone()
            });
        }
        is_homeless
    }

    fn house_dictionary(&mut self, graph: &Graph) {
        let mut users: BTreeMap<TypeId, BTreeSet<usize>> = BTreeMap::new();
        for (ty, representative) in graph.types.iter().zip(&self.representatives) {
            if let (Some(name), Some(representative)) = (&ty.name, representative) {
                users
                    .entry(*representative)
                    .or_default()
                    .insert(self.place_of(name.namespace()).module);
            }
        }
        let mut parts = HashMap::new();
        for (id, users) in users {
            let part = *parts.entry(users).or_insert_with_key(|users| {
                self.parts.push(users.clone());
                self.parts.len() - 1
            });
            if let Some(home) = &mut self.homes[id.0 as usize] {
                home.place = Place {
                    module: 1,
                    part: Some(part),
                };
            }
        }
    }
}

/// The types that a type is built of, each with the named group that it is in and a word for its role.
fn parts_of(graph: &Graph, id: TypeId) -> Vec<(TypeId, Option<&str>, String)> {
    let mut parts = vec![(graph[id].base, None, "Base".into())];
    match &graph[id].kind {
        TypeKind::Simple(simple) => match &simple.variety {
            Variety::Atomic => {}
            Variety::List(item) => parts.push((*item, None, "Item".into())),
            Variety::Union(members) => parts.extend(
                members
                    .iter()
                    .zip(1..)
                    .map(|(id, n)| (*id, None, format!("Member{n}"))),
            ),
        },
        TypeKind::Complex(complex) => {
            let attributes = complex.attributes.iter().map(|used| &graph[used.attribute]);
            parts.extend(
                attributes.map(|attribute| (attribute.ty, None, pascal(attribute.name.local()))),
            );
            match &complex.content {
                Content::Empty => {}
                Content::Simple(text) => parts.push((*text, None, "Value".into())),
                Content::Elements { particle, .. } => {
                    push_children(graph, particle, None, &mut parts)
                }
            }
        }
    }
    parts.retain(|(part, ..)| graph[*part].name.is_none());
    parts
}

fn push_children<'g>(
    graph: &'g Graph,
    particle: &'g Particle,
    group: Option<&'g str>,
    parts: &mut Vec<(TypeId, Option<&'g str>, String)>,
) {
    match &particle.term {
        Term::Element(element) if graph[graph[*element].ty].name.is_none() => {
            parts.push((
                graph[*element].ty,
                group,
                pascal(graph[*element].name.local()),
            ));
        }
        Term::Group(inner) => {
            let group = inner.name.as_deref().or(group);
            inner
                .particles
                .iter()
                .for_each(|particle| push_children(graph, particle, group, parts));
        }
        Term::Element(_) | Term::Wildcard(_) => {}
    }
}

fn modules(graph: &Graph, is_message_set: bool) -> Vec<Module> {
    let types = graph
        .global_types
        .iter()
        .filter(|(_, id)| !is_builtin(**id))
        .map(|(name, _)| name);
    let names = types
        .chain(graph.global_elements.keys())
        .chain(graph.global_attributes.keys());
    let uris: BTreeSet<&str> = names
        .map(Name::namespace)
        .filter(|uri| *uri != XML_NAMESPACE)
        .collect();
    let bare = |name: &str| Module {
        name: name.into(),
        namespace: None,
        message: None,
    };
    if uris.len() <= 1 && !is_message_set {
        let namespace = Some(uris.first().copied().unwrap_or("").into());
        return vec![Module {
            namespace,
            ..bare("")
        }];
    }
    let mut modules = vec![bare("")];
    modules.extend(is_message_set.then(|| bare("dictionary")));
    let mut scope = Scope::with(&RESERVED_MODULES);
    for uri in &uris {
        let message = graph
            .namespaces
            .get(*uri)
            .and_then(|namespace| namespace.message.clone());
        let wanted = message
            .as_deref()
            .map_or_else(|| module_name(uri, &uris), ascii_snake);
        let wanted = if is_keyword(&wanted) {
            wanted + "_"
        } else {
            wanted
        };
        modules.push(Module {
            name: scope.take(&wanted, "", Case::Snake),
            namespace: Some((*uri).into()),
            message,
        });
    }
    modules
}

/// Module names are file names, so they are short and ASCII.
fn ascii_snake(text: &str) -> String {
    let ascii = text
        .chars()
        .map(|c| if c.is_ascii_alphanumeric() { c } else { ' ' });
    snake(ascii.take(80).collect::<String>().trim())
}

/// The fewest final words of a URI that no other ends with. Versions count only if they must.
fn module_name(uri: &str, all: &BTreeSet<&str>) -> String {
    let tail = |uri: &str, count: usize, versions: bool| {
        let is_version = |word: &str| {
            word.trim_start_matches(['v', 'V'])
                .chars()
                .all(|c| !c.is_alphabetic())
        };
        let words = uri
            .rsplit(['/', ':', '#'])
            .map(|word| word.trim_end_matches(".xsd"));
        let mut words: Vec<&str> = words
            .filter(|word| !word.is_empty() && (versions || !is_version(word)))
            .take(count)
            .collect();
        words.reverse();
        if words.is_empty() {
            "unqualified".into()
        } else {
            ascii_snake(&words.join(" "))
        }
    };
    let mut attempts = [
        (1, false),
        (2, false),
        (2, true),
        (3, false),
        (3, true),
        (4, true),
    ]
    .into_iter();
    let distinct = attempts.find(|&(count, versions)| {
        all.iter().all(|other| {
            *other == uri || tail(other, count, versions) != tail(uri, count, versions)
        })
    });
    let (count, versions) = distinct.unwrap_or((1, false));
    tail(uri, count, versions)
}

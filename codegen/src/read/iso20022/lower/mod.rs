//! Turns messages into components of the graph (ISO 20022-4, 5.7).

mod content;
mod simple;

use std::sync::{Arc, LazyLock};

use rustc_hash::{FxHashMap, FxHashSet};
use venetian_runtime::Name;
use venetian_runtime::internal::xml::is_ncname;

use super::abbreviation::without_version;
use super::library::Scope;
use super::model::{Definition, Message, Place, Shape};
use super::problems::Problems;
use crate::Diagnostic;
use crate::graph::{
    self, ComplexType, Compositor, Content, Graph, Meta, Namespace, Occurs, Particle, Term, Type,
    TypeId, TypeKind, check_target,
};

/// What models call the built-in types.
static BUILTINS: LazyLock<Vec<String>> = LazyLock::new(|| {
    let builtins = graph::Builtin::ALL.iter();
    builtins.map(|it| format!("xs:{}", it.name())).collect()
});

/// Lowers the messages of one scope, and keeps what they can share.
pub(crate) struct Lowerer<'a> {
    scope: &'a Scope<'a>,
    problems: &'a mut Problems,
    /// Compiling patterns is the costly part, so each datatype is compiled once.
    checkers: FxHashMap<&'a str, Arc<graph::Datatype>>,
    reached: FxHashSet<&'a str>,
    /// Where definitions are checked outside any message.
    scratch: Option<Graph>,
}

/// The lowering of one message, which gets its own types in its own namespace.
struct Lowering<'a, 'l> {
    shared: &'l mut Lowerer<'a>,
    graph: &'l mut Graph,
    namespace: String,
    ids: FxHashMap<&'a str, TypeId>,
    /// Definitions that have an id but no content yet. A queue keeps deep models off the stack.
    pending: Vec<(TypeId, &'a str, &'a Definition)>,
}

impl<'a> Lowerer<'a> {
    pub fn new(scope: &'a Scope<'a>, problems: &'a mut Problems) -> Self {
        Self {
            scope,
            problems,
            checkers: FxHashMap::default(),
            reached: FxHashSet::default(),
            scratch: None,
        }
    }

    /// Adds a message and the types that it reaches, and says whether there has been no error
    /// so far. After one, the graph is of no use.
    pub fn message(&mut self, graph: &mut Graph, message: &'a Message) -> bool {
        self.add(graph, message);
        self.problems.error_count() == 0
    }

    fn add(&mut self, graph: &mut Graph, message: &'a Message) {
        let namespace = message.namespace();
        if !Message::is_id(&message.id) {
            let problem = Diagnostic::error(format!("{:?} is not a message id", message.id))
                .with_help(
                    "an id has four groups of letters and digits, such as `pacs.008.001.08`",
                );
            return self.problems.add(&message.place, problem);
        }
        if let Err(why) = check_target(&namespace) {
            let text = format!("the namespace {namespace:?} {why}");
            return self.problems.error(&message.place, text);
        }
        let entry = Namespace {
            prefix: None,
            message: Some(message.id.clone()),
            meta: meta(&message.place, &message.doc, Some(&message.name)),
        };
        if graph.namespaces.insert(namespace.clone(), entry).is_some() {
            let text = format!("another source already defines the namespace `{namespace}`");
            return self.problems.error(&message.place, text);
        }
        self.start(graph, namespace).message(message);
    }

    /// The keys of the file's own definitions that no message has reached.
    pub fn unreached(&self) -> impl Iterator<Item = &'a str> {
        let keys = self.scope.own().dictionary.keys().map(String::as_str);
        keys.filter(|key| !self.reached.contains(key))
    }

    /// Reports what is wrong with those definitions, unless the file is an extract.
    pub fn check_unreached(&mut self) {
        if !self.scope.own().is_extract {
            for key in self.unreached().collect::<Vec<_>>() {
                self.check(key);
            }
        }
    }

    /// Whether a definition is sound, leaving aside those that it holds.
    pub fn check(&mut self, key: &str) -> bool {
        let errors = self.problems.error_count();
        if let Some((key, definition)) = self.scope.definition(key) {
            let mut graph = self.scratch.take().unwrap_or_default();
            let mut lowering = self.start(&mut graph, "urn:unused".to_owned());
            let id = lowering.type_of(key, definition);
            lowering.define(id, key, definition);
            graph.global_types.clear();
            self.scratch = Some(graph);
        }
        self.problems.error_count() == errors
    }

    fn start<'l>(&'l mut self, graph: &'l mut Graph, namespace: String) -> Lowering<'a, 'l> {
        Lowering {
            shared: self,
            graph,
            namespace,
            ids: FxHashMap::default(),
            pending: Vec::new(),
        }
    }
}

impl<'a> Lowering<'a, '_> {
    fn message(mut self, message: &'a Message) {
        let place = &message.place;
        let documented = |name: Option<&str>| meta(place, &message.doc, name);
        let body = self.declare(message.type_name(), place, documented(Some(&message.name)));
        let particle = self.sequence(&message.body);
        self.graph[body].kind = with_elements(particle);

        let stem = without_version(&message.name);
        let tag = message.tag.as_deref().unwrap_or(stem);
        let mut root = graph::Element::new(self.name(tag, place), body);
        root.meta = documented(None);
        if let Some(wrapper) = &message.wrapper {
            root.meta.logical_name = Some(stem.to_owned());
            let inner = Particle::new(Occurs::ONCE, Term::Element(self.graph.add_element(root)));
            let ty = self.declare(wrapper, place, meta(place, &None, None));
            let particle = Particle::group(Occurs::ONCE, Compositor::Sequence, vec![inner]);
            self.graph[ty].kind = with_elements(particle);
            root = graph::Element::new(self.name(wrapper, place), ty);
            root.meta = documented(None);
        }
        root.is_global = true;
        let name = root.name.clone();
        let root = self.graph.add_element(root);
        self.graph.global_elements.insert(name, root);

        while let Some((id, key, definition)) = self.pending.pop() {
            self.shared.reached.insert(key);
            self.define(id, key, definition);
        }
        let Lowerer {
            scope, problems, ..
        } = self.shared;
        let owner = (body, &message.constraints[..]);
        super::constraints::lower(self.graph, scope, &self.ids, owner, problems);
    }

    fn define(&mut self, id: TypeId, key: &'a str, definition: &'a Definition) {
        let particle = match &definition.shape {
            Shape::Component(container) => self.sequence(container),
            Shape::Choice(elements) => self.choice(key, elements, &definition.place),
            Shape::ExternalSchema(wildcard) | Shape::UserDefined(wildcard) => {
                let any = Particle::new(Occurs::ONCE, Term::Wildcard(self.wildcard(wildcard)));
                Particle::group(Occurs::ONCE, Compositor::Sequence, vec![any])
            }
            Shape::Datatype(datatype) => return self.datatype(id, key, definition, datatype),
        };
        self.graph[id].kind = with_elements(particle);
    }

    /// Finds a dictionary entry, or reports that there is none.
    fn resolve(&mut self, name: &str, place: &Place) -> Option<(&'a str, &'a Definition)> {
        let scope = self.shared.scope;
        let found = scope.definition(name);
        if found.is_none() && name.is_empty() {
            return self.refuse(place, "the element has no type");
        }
        if found.is_none() {
            let known = scope.definitions().map(|(key, _)| key);
            let known = known.chain(BUILTINS.iter().map(String::as_str));
            let error = Diagnostic::error(format!("the type `{name}` is not defined"))
                .with_help("define it in this model, or in a file that the model includes");
            self.shared.problems.add_misspelt(place, error, name, known);
        }
        found
    }

    fn refuse<T>(&mut self, place: &Place, message: impl Into<String>) -> Option<T> {
        self.shared.problems.error(place, message);
        None
    }

    fn type_of(&mut self, key: &'a str, definition: &'a Definition) -> TypeId {
        if let Some(id) = self.ids.get(key) {
            return *id;
        }
        let Definition { doc, place, .. } = definition;
        let name = definition.xsd_name.as_deref().unwrap_or(key);
        let id = self.declare(name, place, meta(place, doc, None));
        self.ids.insert(key, id);
        self.pending.push((id, key, definition));
        id
    }

    /// Adds a global type that is still empty.
    fn declare(&mut self, local: &str, place: &Place, meta: Meta) -> TypeId {
        let name = self.name(local, place);
        let kind = TypeKind::Complex(ComplexType::default());
        let mut ty = Type::new(Some(name.clone()), TypeId::ANY, kind);
        ty.meta = meta;
        let id = self.graph.add_type(ty);
        if self.graph.global_types.insert(name, id).is_some() {
            let text = format!("two types of one message would have the name `{local}`");
            self.shared.problems.error(place, text);
        }
        id
    }

    fn name(&mut self, local: &str, place: &Place) -> Name {
        if !is_ncname(local) {
            let problem = Diagnostic::error(format!("{local:?} is not an XML name")).with_help(
                "start with a letter, and join words without spaces, as in `GroupHeader`",
            );
            self.shared.problems.add(place, problem);
        }
        Name::new(&self.namespace, local)
    }
}

fn meta(place: &Place, doc: &Option<String>, logical_name: Option<&str>) -> Meta {
    Meta {
        span: place.into(),
        doc: doc.clone(),
        logical_name: logical_name.map(str::to_owned),
    }
}

fn with_elements(particle: Particle) -> TypeKind {
    TypeKind::Complex(ComplexType {
        content: Content::Elements {
            particle,
            mixed: false,
        },
        ..ComplexType::default()
    })
}

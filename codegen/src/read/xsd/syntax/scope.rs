//! The namespace bindings in force at an element.

use std::rc::Rc;

/// An element's own bindings, and those around it.
#[derive(Default)]
pub struct Scope {
    /// Prefixes and namespaces; the default one has the prefix `""`.
    own: Vec<(String, String)>,
    outer: Option<Rc<Scope>>,
}

impl Scope {
    /// The bindings that an element has from its ancestors, as a schema in a WSDL does.
    pub fn around(element: roxmltree::Node) -> Rc<Self> {
        match element.parent_element() {
            Some(parent) => Self::around(parent).enter(parent),
            None => Rc::default(),
        }
    }

    /// The scope of a child element.
    pub fn enter(self: &Rc<Self>, element: roxmltree::Node) -> Rc<Self> {
        // roxmltree lists all bindings alike, so the text has to say which are declared here.
        // A word that only looks like a declaration repeats a binding or finds none.
        let text = &element.document().input_text()[element.range().start..];
        let start_tag = text.split('<').nth(1).unwrap_or_default();
        let words = start_tag.split(['=', ' ', '\t', '\r', '\n']);
        let names = words.filter_map(|word| word.strip_prefix("xmlns"));
        let binding = |name: &str| {
            let prefix = name.strip_prefix(':');
            let namespace = element.lookup_namespace_uri(prefix)?;
            Some((prefix.unwrap_or_default().to_owned(), namespace.to_owned()))
        };
        if !start_tag.contains("xmlns") {
            return Rc::clone(self);
        }
        Rc::new(Self {
            own: names.filter_map(binding).collect(),
            outer: Some(Rc::clone(self)),
        })
    }

    /// Prefixes and their namespaces, from the innermost element out.
    pub fn bindings(&self) -> impl Iterator<Item = &(String, String)> {
        let scopes = std::iter::successors(Some(self), |scope| scope.outer.as_deref());
        scopes.flat_map(|scope| &scope.own)
    }

    pub fn get(&self, prefix: &str) -> Option<&str> {
        let (_, namespace) = self.bindings().find(|(bound, _)| bound == prefix)?;
        Some(namespace)
    }
}

//! Writing back what an [`Xsi`] has kept.

use std::collections::HashMap;

use super::Writer;
use crate::bind::xsi::{Note, Xsi};

/// An open struct that has something to write back.
pub(super) struct Keeper {
    /// How many elements are open outside it.
    outside: usize,
    /// How many structs without notes are open inside it.
    shadowed: usize,
    xsi: Xsi,
    /// The steps from it to the element being written.
    path: Vec<String>,
    /// How often each path has been followed by each name.
    counts: HashMap<String, u64>,
}

impl Writer<'_> {
    /// Starts writing back the notes of the element that comes next.
    #[inline]
    pub fn begin_keeper(&mut self, xsi: &Xsi) {
        match self.keepers.last_mut() {
            _ if xsi.0.as_ref().is_some_and(|it| !it.notes.is_empty()) => {
                self.keepers.push(Keeper {
                    outside: self.open.len(),
                    shadowed: 0,
                    xsi: xsi.clone(),
                    path: Vec::new(),
                    counts: HashMap::new(),
                })
            }
            Some(keeper) => keeper.shadowed += 1,
            None => {}
        }
    }

    /// What a root that wraps its content says of the element that comes next. Content with
    /// attributes of its own has to add it to them.
    pub(super) fn wrapper_note(&self) -> Option<&Note> {
        let wrapper = self.keepers.first().filter(|_| self.open.is_empty())?;
        wrapper.xsi.note("")
    }

    /// Like [`begin_keeper`](Self::begin_keeper), for the struct of the root element.
    #[cold]
    pub(super) fn begin_root_keeper(&mut self, xsi: &Xsi) {
        let Some(outer) = self.wrapper_note() else {
            return self.begin_keeper(xsi);
        };
        let mut xsi = xsi.clone();
        let own = xsi.own_note();
        outer.lay_over(&mut own.attributes, &mut own.namespaces);
        self.begin_keeper(&xsi);
    }

    #[inline]
    pub fn finish_keeper(&mut self) {
        match self.keepers.last_mut() {
            Some(keeper) if keeper.shadowed > 0 => keeper.shadowed -= 1,
            _ => drop(self.keepers.pop()),
        }
    }

    /// Whether the nearest struct has anything to write back.
    #[inline]
    pub(super) fn has_notes(&self) -> bool {
        self.keepers
            .last()
            .is_some_and(|keeper| keeper.shadowed == 0)
    }

    /// Writes the parent's start tag, and follows the path to the child in `slot`.
    #[inline]
    pub(super) fn count_child(&mut self, slot: u32) {
        self.flush();
        if self.has_notes() {
            let member = self.member;
            let element = self.element_at(slot);
            self.member = member;
            self.count_name(element.map_or("", |element| element.name.local()));
        }
    }

    pub(super) fn count_name(&mut self, local: &str) {
        let Some(keeper) = self
            .keepers
            .last_mut()
            .filter(|keeper| keeper.shadowed == 0)
        else {
            return;
        };
        let Some(level) = self.open.len().checked_sub(keeper.outside + 1) else {
            return;
        };
        keeper.path.truncate(level);
        let count = keeper
            .counts
            .entry(format!("{}/{local}", keeper.path.concat()))
            .or_default();
        *count += 1;
        keeper.path.push(format!("/{local}[{count}]"));
    }

    /// Adds the pending element's noted attributes, and tells whether `xsi:type` is one.
    #[inline]
    pub(super) fn apply_note(&mut self) -> bool {
        let keeper = self.keepers.last().filter(|keeper| keeper.shadowed == 0);
        let Some(note) = keeper
            .and_then(|keeper| keeper.xsi.note(&keeper.path.concat()))
            .cloned()
        else {
            return false;
        };
        for (prefix, uri) in &note.namespaces {
            self.output.declare(prefix, uri);
        }
        self.spelling = note.spelling;
        self.other_attributes(&note.attributes);
        note.attributes
            .iter()
            .any(|attribute| attribute.is_xsi("type"))
    }

    /// The slots of an `xs:all`: those that were read in the order read, then the rest.
    pub fn all(&self, xsi: &Xsi, slots: &[u32]) -> Vec<u32> {
        let read = xsi.0.as_ref().map_or(&[][..], |details| &details.order);
        let mut slots = slots.to_vec();
        slots.sort_by_cached_key(|slot| {
            read.iter()
                .position(|read| read == slot)
                .unwrap_or(usize::MAX)
        });
        slots
    }
}

#[cfg(test)]
mod tests {
    use crate::generated::*;

    static NUMBER: Particle = element("number", xs(Builtin::Int)).nillable();
    static ANYTHING: Particle = element("anything", &ANY_TYPE);
    static SCHEMA: Schema = schema("", &[&NUMBER, &ANYTHING]);

    /// Gives a root that wraps `$content` a note, and writes it.
    macro_rules! noted {
        ($element:ident, $content:ty, $xml:expr) => {{
            #[derive(PartialEq)]
            struct Wrapper {
                content: $content,
                xsi: Xsi,
            }
            crate::__content!(Wrapper, content: $content);
            crate::__root!(Wrapper, SCHEMA, $element);
            let mut root = Wrapper::from_xml($xml).unwrap();
            root.xsi.set_schema_location("urn:a new.xsd");
            root.xsi.declare_prefix("urn:new", "p");
            root.to_xml().unwrap()
        }};
    }

    #[test]
    #[allow(dead_code)]
    fn a_root_writes_its_notes_whatever_it_wraps() {
        let old = format!(
            "xmlns:p='urn:old' xmlns:xsi='{}' xsi:schemaLocation='urn:a old.xsd'",
            crate::name::XSI_NAMESPACE
        );
        for xml in [
            noted!(NUMBER, Nillable<i32>, &format!("<number {old}>1</number>")),
            noted!(
                NUMBER,
                Nillable<i32>,
                &format!("<number {old} xsi:nil='1'/>")
            ),
            noted!(ANYTHING, AnyContent, &format!("<anything {old}/>")),
        ] {
            assert!(
                xml.contains(r#"xsi:schemaLocation="urn:a new.xsd""#),
                "{xml}"
            );
            assert!(xml.contains(r#"xmlns:p="urn:new""#), "{xml}");
            assert!(!xml.contains("old"), "{xml}");
        }
    }
}

//! The keys and references of one identity constraint on one open element.

use super::key_table::{KeySet, KeyTable, Packed, push_bytes, push_number};
use crate::datatype::key::NEXT_FIELD;
use crate::plan::{Identity, IdentityKind};
use crate::violation::quoted;
use crate::{Code, Position, Violation};

/// The fields of one selected element.
#[derive(Default)]
pub(super) struct Key {
    /// Their values, as [`Value::write_key`](crate::datatype::Value::write_key) gives them.
    pub values: Vec<u8>,
    /// Their texts, for messages.
    pub texts: Vec<u8>,
}

pub(super) struct KeyScope<'p> {
    pub identity: &'p Identity,
    pub depth: usize,
    pub keys: KeySet,
    /// For a keyref, the references that had no key yet: values, texts, line and column.
    references: Vec<u8>,
    /// For a keyref, the keys of the scopes that have closed inside it, each with their depth.
    offered: KeyTable<4>,
}

/// In place of a depth: two scopes offer the key and neither contains the other, so that it
/// identifies nothing.
const CONFLICT: u32 = 0;

impl<'p> KeyScope<'p> {
    pub fn new(identity: &'p Identity, depth: usize) -> Self {
        Self {
            identity,
            depth,
            keys: KeySet::default(),
            references: Vec::new(),
            offered: KeyTable::default(),
        }
    }

    pub fn refers_to(&self, key: &Identity) -> bool {
        matches!(&self.identity.kind, IdentityKind::KeyRef(name) if *name == key.name)
    }

    pub fn add_key(&mut self, key: &Key) -> Option<Violation> {
        if self.keys.insert(&key.values) {
            return None;
        }
        let name = self.identity.name.local();
        Some(Violation::mismatch(
            Code::Duplicate,
            "repeated key",
            show(&key.texts),
            format!("a value that is unique under {name}"),
        ))
    }

    pub fn add_reference(&mut self, key: &Key, position: Position) {
        // Strings are their own values, and are kept once.
        let is_string = key.texts == key.values;
        push_bytes(&mut self.references, &key.values);
        push_number(&mut self.references, is_string.into());
        if !is_string {
            push_bytes(&mut self.references, &key.texts);
        }
        push_number(&mut self.references, position.line);
        push_number(&mut self.references, position.column);
    }

    /// Takes the keys of a scope that closes further in.
    pub fn take_offer(&mut self, inner: &Self) {
        let depth = inner.depth as u32;
        for key in inner.keys.keys() {
            let earlier = self.offered.replace(key, depth.to_le_bytes());
            if earlier.is_some_and(|earlier| u32::from_le_bytes(earlier) <= depth) {
                self.offered.replace(key, CONFLICT.to_le_bytes());
            }
        }
    }

    /// The references that neither `own`, the keys of the same element, nor an offer resolves.
    pub fn dangling(&self, own: Option<&KeySet>) -> impl Iterator<Item = Violation> {
        let resolves = move |values: &[u8]| {
            own.is_some_and(|keys| keys.get(values).is_some())
                || (self.offered.get(values)).is_some_and(|depth| depth != CONFLICT.to_le_bytes())
        };
        let mut rest = Packed(&self.references);
        std::iter::from_fn(move || read_reference(&mut rest))
            .filter(move |(values, ..)| !resolves(values))
            .filter_map(|(_, texts, position)| self.dangles(texts, position))
    }

    fn dangles(&self, texts: &[u8], position: Position) -> Option<Violation> {
        let IdentityKind::KeyRef(key) = &self.identity.kind else {
            return None;
        };
        let mut violation = Violation::mismatch(
            Code::DanglingReference,
            &format!("dangling reference under {}", self.identity.name.local()),
            show(texts),
            format!("a value of {}", key.local()),
        );
        violation.position = Some(position);
        Some(violation)
    }
}

fn read_reference<'a>(rest: &mut Packed<'a>) -> Option<(&'a [u8], &'a [u8], Position)> {
    let values = rest.bytes()?;
    let is_string = rest.number()? == 1;
    let texts = if is_string { values } else { rest.bytes()? };
    let (line, column) = (rest.number()?, rest.number()?);
    Some((values, texts, Position { line, column }))
}

fn show(texts: &[u8]) -> String {
    let fields = texts.split(|byte| *byte == NEXT_FIELD);
    let shown = fields.map(|text| quoted(&String::from_utf8_lossy(text)));
    shown.collect::<Vec<_>>().join(", ")
}

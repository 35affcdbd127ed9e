//! Tells which ISO 20022 message a namespace holds.

use std::collections::BTreeSet;
use std::fmt;

use venetian_runtime::internal::rules::message_id;

use crate::Diagnostic;
use crate::graph::Graph;
use crate::input::toml_node::TomlValue;

const SHAPE: &[u8] = b"aaaa.000.000.00";

/// An id such as `pain.001.001.03`: the area, the message, the variant and the version.
#[derive(Clone, Copy)]
pub(super) struct MessageId<'a>(&'a str);

impl<'a> MessageId<'a> {
    /// The namespaces of ISO, of Swift and of national guidelines all contain the id.
    pub fn of(graph: &'a Graph, namespace: &str) -> Option<Self> {
        let (uri, known) = graph.namespaces.get_key_value(namespace)?;
        let id = known.message.as_deref();
        id.or_else(|| message_id(uri)).map(Self)
    }

    /// Every namespace that holds a message.
    pub fn all(graph: &'a Graph) -> impl Iterator<Item = (&'a str, Self)> {
        let namespaces = graph.namespaces.keys();
        namespaces.filter_map(|uri| Some((uri.as_str(), Self::of(graph, uri)?)))
    }

    /// Whether it starts with these parts. The variant is not compared, since Germany's
    /// guidelines on `pain.001.001.03` call themselves `pain.001.003.03`.
    pub fn starts_with(self, start: &str) -> bool {
        let mut pairs = self.0.split('.').zip(start.split('.')).enumerate();
        pairs.all(|(index, (own, wanted))| index == 2 || own == wanted)
    }
}

impl fmt::Display for MessageId<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0)
    }
}

/// The namespaces of the messages that the value of a key `messages` names.
pub(super) fn namespaces<'g>(
    graph: &'g Graph,
    messages: TomlValue,
) -> Result<BTreeSet<&'g str>, Diagnostic> {
    let mut starts = Vec::new();
    for item in messages.items()? {
        let start = item.string()?;
        if !has_shape(start) || !matches!(SHAPE.get(start.len()), None | Some(b'.')) {
            return Err(item.error("expected a message id or its start, such as `pain.001`"));
        }
        starts.push(start);
    }
    let named = MessageId::all(graph).filter(|(_, id)| starts.iter().any(|it| id.starts_with(it)));
    Ok(named.map(|(namespace, _)| namespace).collect())
}

/// Whether a text looks like an id, or like the start of one.
fn has_shape(text: &str) -> bool {
    let fits = |(byte, shape): (u8, &u8)| match shape {
        b'a' => byte.is_ascii_lowercase(),
        b'0' => byte.is_ascii_digit(),
        _ => byte == *shape,
    };
    text.len() <= SHAPE.len() && text.bytes().zip(SHAPE).all(fits)
}

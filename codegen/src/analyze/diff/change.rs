//! What a comparison found, as plain data. The JSON output is this, serialized.

use std::fmt;

use serde::Serialize;

/// How far something is proved to survive a change. Ordered from best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    /// Proved to survive.
    Compatible,
    /// Neither proved nor refuted.
    Undecided,
    /// Refuted; for documents, by a [`Witness`].
    Breaking,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Compatible => "compatible",
            Self::Undecided => "undecided",
            Self::Breaking => "breaking",
        })
    }
}

/// Whom a change breaks. Documents are judged as if moved to the other schema's namespace.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[non_exhaustive]
pub struct Verdicts {
    /// Old documents under the new schema.
    pub old_under_new: Verdict,
    /// New documents under the old schema.
    pub new_under_old: Verdict,
    /// Code written against the old Rust bindings.
    pub rust_api: Verdict,
}

impl Verdicts {
    pub(super) const COMPATIBLE: Self = Self {
        old_under_new: Verdict::Compatible,
        new_under_old: Verdict::Compatible,
        rust_api: Verdict::Compatible,
    };

    /// The verdict on this side's documents under the other side's schema.
    pub(super) fn of_documents(&mut self, side: Side) -> &mut Verdict {
        match side {
            Side::Old => &mut self.old_under_new,
            Side::New => &mut self.new_under_old,
        }
    }

    /// The worse of each.
    pub(super) fn worst(self, other: Self) -> Self {
        Self {
            old_under_new: self.old_under_new.max(other.old_under_new),
            new_under_old: self.new_under_old.max(other.new_under_old),
            rust_api: self.rust_api.max(other.rust_api),
        }
    }
}

/// The sorts of change.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Kind {
    /// A target namespace has another URI.
    Namespace,
    /// A global element is new.
    RootAdded,
    /// A global element is gone.
    RootRemoved,
    /// A content model has a new element.
    ElementAdded,
    /// A content model has lost an element.
    ElementRemoved,
    /// An element can or must occur more or less often.
    Occurrence,
    /// The order or grouping of elements.
    Content,
    /// A wildcard, or a global declaration that one sees.
    Wildcard,
    /// Whether there can be text.
    Text,
    /// A type has a new attribute.
    AttributeAdded,
    /// A type has lost an attribute.
    AttributeRemoved,
    /// Whether an attribute is required.
    AttributeUse,
    /// A code list has new codes.
    CodesAdded,
    /// A code list has lost codes.
    CodesRemoved,
    /// A datatype, a facet, or a default or fixed value.
    Values,
    /// Whether an element is nillable.
    Nillable,
    /// The types that an element can have, with or without `xsi:type`.
    Type,
    /// A uniqueness constraint, key or key reference.
    Identity,
    /// Something that only the Rust bindings show, such as a renamed type.
    Rust,
}

/// One difference between two schemas.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Change {
    /// What sort of change it is.
    pub kind: Kind,
    /// The type or element that changed, under both names if it was renamed.
    pub subject: String,
    /// What changed, in words.
    pub message: String,
    /// The local names of the elements, attributes or types that it is about, or the codes. A code
    /// that is a QName reads `{namespace}local`.
    pub names: Vec<String>,
    /// Where the subject occurs in documents, shortest first, by local names. A path that is
    /// deeper than a document may be starts with `…`.
    pub paths: Vec<String>,
    /// Whether it occurs in more places than are listed.
    pub more_paths: bool,
    /// Whom it breaks.
    #[serde(flatten)]
    pub verdicts: Verdicts,
    /// One document for each direction that is breaking.
    pub witnesses: Vec<Witness>,
    /// Why a verdict is undecided, and what breaks in Rust.
    pub notes: Vec<String>,
}

const OVERSHADOWED: &str = "the validator reports this break as part of another in the witness";

/// What is known of a suspected break of one side's documents.
pub(super) enum Outcome {
    /// A witness whose violation is this change's own.
    Shown(Witness),
    /// A witness in which another change's violation hides this one's.
    Overshadowed(Witness),
    /// Why there is neither a witness nor a proof.
    Undecided(String),
}

impl Change {
    pub(super) fn new(kind: Kind, subject: String, message: String) -> Self {
        Self {
            kind,
            subject,
            message,
            names: Vec::new(),
            paths: Vec::new(),
            more_paths: false,
            verdicts: Verdicts::COMPATIBLE,
            witnesses: Vec::new(),
            notes: Vec::new(),
        }
    }

    /// Records that this side's documents break, with the witness, or why that is undecided.
    pub(super) fn record(&mut self, side: Side, outcome: Outcome) {
        let audience = format!("{side} under {}", side.other());
        self.notes.retain(|note| !note.starts_with(&audience));
        *self.verdicts.of_documents(side) = match outcome {
            Outcome::Shown(witness) => {
                self.witnesses.push(witness);
                Verdict::Breaking
            }
            Outcome::Overshadowed(witness) => {
                self.notes.push(format!("{audience}: {OVERSHADOWED}"));
                self.witnesses.push(witness);
                Verdict::Breaking
            }
            Outcome::Undecided(reason) => {
                self.notes.push(format!("{audience}: {reason}"));
                Verdict::Undecided
            }
        };
    }
}

/// One of the two schemas.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Side {
    /// The schema before the change.
    Old,
    /// The schema after it.
    New,
}

impl Side {
    pub(crate) fn witness_file(self, number: usize) -> String {
        format!("{self}-only-{number}.xml")
    }

    pub(super) fn other(self) -> Self {
        match self {
            Self::Old => Self::New,
            Self::New => Self::Old,
        }
    }
}

impl fmt::Display for Side {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Old => "old",
            Self::New => "new",
        })
    }
}

/// A document that the validator accepted under one schema and rejected under the other.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Witness {
    /// `old-only-N.xml` or `new-only-N.xml`.
    pub file: String,
    /// The schema that accepts it, and whose namespaces it uses.
    pub valid_under: Side,
    /// The path and message of the violation that the other schema reports for this change.
    pub error: String,
    /// The XML text.
    pub document: String,
}

/// A target namespace that has changed.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct NamespaceChange {
    /// The old URI, empty for no namespace.
    pub old: String,
    /// The new URI, empty for no namespace.
    pub new: String,
}

impl NamespaceChange {
    pub(super) fn change(&self) -> Change {
        let [old, new] =
            [&self.old, &self.new].map(|uri| if uri.is_empty() { "none" } else { uri });
        let mut change = Change::new(
            Kind::Namespace,
            "schema".into(),
            format!("target namespace {old} → {new}"),
        );
        change.notes.push(
            "no document is valid under the other schema until it moves to that namespace".into(),
        );
        change
    }
}

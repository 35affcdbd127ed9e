//! Bounds on what one schema may cost.

use crate::Diagnostic;

/// Bounds on what one schema may cost. Input past one is refused with an error that names it.
///
/// With the default `nesting` and `depth`, all of Venetian works on a stack of 2 MB.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SchemaLimits {
    /// The bytes of one file, and of all that is unpacked from one zip.
    pub file_size: usize,
    /// The tags of one file.
    pub tags: usize,
    /// The attributes of one tag, with the namespace declarations on and around it.
    pub attributes: usize,
    /// How deep the XML elements of one file may nest.
    pub nesting: usize,
    /// The bytes that internal entities may add to one file.
    pub entity_expansion: usize,
    /// The length of a chain of derivations, group references or substitution groups, and how
    /// deep the groups of one content model may nest.
    pub depth: usize,
    /// The particles of one type with its group references expanded, and likewise the members
    /// of one union.
    pub particles: usize,
    /// The particles, members and attributes of all types and groups together, all expanded, and
    /// likewise the particles that checking their content models compares.
    pub total_particles: usize,
}

/// One field of the limits.
pub(crate) type Limit = fn(&mut SchemaLimits) -> &mut usize;

impl SchemaLimits {
    /// Each limit, by its name on the command line and in a configuration.
    pub(crate) const NAMED: [(&str, Limit); 8] = [
        ("file-size", |limits| &mut limits.file_size),
        ("tags", |limits| &mut limits.tags),
        ("attributes", |limits| &mut limits.attributes),
        ("nesting", |limits| &mut limits.nesting),
        ("entity-expansion", |limits| &mut limits.entity_expansion),
        ("depth", |limits| &mut limits.depth),
        ("particles", |limits| &mut limits.particles),
        ("total-particles", |limits| &mut limits.total_particles),
    ];
}

impl Default for SchemaLimits {
    fn default() -> Self {
        Self {
            file_size: 256 << 20,
            tags: 4_000_000,
            attributes: 4096,
            nesting: 256,
            entity_expansion: 8 << 20,
            depth: 128,
            particles: 50_000,
            total_particles: 5_000_000,
        }
    }
}

/// The error for input past the limit of this name.
pub(crate) fn past_limit(name: &str, message: String) -> Diagnostic {
    Diagnostic::error(message).with_help(format!(
        "if that is intended, raise the limit with `--schema-limit {name}=N`"
    ))
}

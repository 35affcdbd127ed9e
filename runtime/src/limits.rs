//! Bounds on what one document may cost.

/// Bounds on what one document may cost. Input past one is refused with [`Code::Limit`].
///
/// [`Code::Limit`]: crate::Code::Limit
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// How deep elements may nest.
    pub depth: usize,
    /// The bytes of one value, tag or comment.
    pub value_size: usize,
    /// The attributes and namespace declarations of one element.
    pub attributes: usize,
    /// The bytes that internal entities may add to one document. Kept open content may repeat
    /// its namespaces by as much, beyond 64 times the input.
    pub entity_expansion: usize,
    /// The ways of counting nested repetitions that one element's content may keep open.
    pub automaton_states: usize,
    /// The violations that one report lists.
    pub errors: usize,
    /// The bytes of stack that reading or writing nested typed values may use.
    pub stack: usize,
    /// The bytes of memory in which tolerant reading and converting hold content back, to put it
    /// in order. One skipped element may have as many, besides its longest value.
    pub hold_back: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            depth: 256,
            value_size: 128 << 20,
            attributes: 4096,
            entity_expansion: 8 << 20,
            automaton_states: 1024,
            errors: 100,
            stack: 768 << 10,
            hold_back: 8 << 20,
        }
    }
}

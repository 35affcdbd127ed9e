//! How a document is read that does not fit its schema.

use super::Options;
use crate::Moves;

impl Options {
    /// Reads what is out of order or in the wrong namespace into its place, and skips what the
    /// schema does not know, each with a warning. An unknown `xsi:type` is read as its base.
    #[must_use]
    pub fn tolerant(mut self, on: bool) -> Self {
        self.tolerant = on;
        self
    }

    /// Reads an optional value that is empty or invalid as absent, with a warning that holds its
    /// text. It implies [`tolerant`](Self::tolerant).
    ///
    /// The value stays an error if a good one would go with it, or if its absence would say
    /// something else, as that of a boolean or of an item with a default does.
    #[must_use]
    pub fn skip_invalid(mut self, on: bool) -> Self {
        self.skip_invalid = on;
        self
    }

    /// Reads another version of the document, or one in another namespace or none, by the built-in
    /// moves and any [further ones](Self::moves). A warning counts each move that was used.
    ///
    /// What has no place is an error, tolerant or not, unless [loss](Self::allow_loss) is allowed.
    #[must_use]
    pub fn convert(mut self, on: bool) -> Self {
        self.convert = on;
        self
    }

    /// Lets a [conversion](Self::convert) leave out optional content that has no place, each piece
    /// with a warning that holds it whole. A record is never left out.
    #[must_use]
    pub fn allow_loss(mut self, on: bool) -> Self {
        self.allow_loss = on;
        self
    }

    /// Adds moves, which are tried before the built-in ones. A `static` or `Box::leak` gives them
    /// the lifetime that keeps `Options` `Copy`.
    #[must_use]
    pub fn moves(mut self, moves: &'static Moves) -> Self {
        self.moves = Some(moves);
        self
    }

    pub(crate) fn is_tolerant(&self) -> bool {
        self.tolerant || self.skip_invalid
    }

    /// Whether a step stands between the tokenizer and the engine.
    pub(crate) fn needs_step(&self) -> bool {
        self.is_tolerant() || self.convert
    }
}

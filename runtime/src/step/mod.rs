//! The step between the tokenizer and the engine, for documents that do not fit their schema.
//!
//! Tolerant reading, skipping invalid values and converting are all done here. The step builds
//! a `tree` of what it reads, with each item where the target's plan has a place for it, and
//! releases that tree in the plan's order. The engine stays strict and judges what comes out.
//!
//! - `read`, `plain`, `place` and `attributes` put each token into the tree.
//! - `moving` follows the moves. `search` and `route` find those that lead an item to its place.
//! - `aside` and `settle` turn what has no place, or is invalid, into a `note`.
//! - `release` and `compact` keep the tree within the limit on holding back.
//! - `emit` gives the released part as tokens.

mod aside;
mod attributes;
mod compact;
mod emit;
mod frame;
mod moving;
mod note;
mod payload;
mod place;
mod plain;
mod read;
mod release;
mod root;
mod route;
mod search;
mod settle;
mod tree;

use std::collections::VecDeque;

use emit::{Emitter, Released};
pub(crate) use emit::{Event, Plain, Sink};
use frame::Frame;
pub(crate) use note::{Lacking, Note, Skipped};
use plain::Patterns;
use release::Extent;
pub(crate) use root::pick_root;
use route::Memo;
use tree::{HeldId, Tree};

use crate::Options;
use crate::moves::{Conversion, Meanings, Names};
use crate::plan::Plan;
use crate::xml::{NamespaceId, Token, Tokenizer, XmlError};

/// The namespace of XML signatures, which no changed document satisfies.
pub const SIGNATURE_NAMESPACE: &str = "http://www.w3.org/2000/09/xmldsig#";
const SIGNATURE: &str = "Signature";

/// The most bytes that are held back, so that offsets fit in 32 bits.
const MOST_HELD: usize = 1 << 30;

/// Reads one element, and gives it as the plan wants it.
pub(crate) struct Step<'p, 'r> {
    plan: &'p Plan,
    options: Options,
    pub tokens: Tokenizer<'r>,
    /// Whether a signature has no place, since the result is written out.
    pub refuses_signatures: bool,
    converting: Option<Converting>,
    routes: Memo<'p>,
    meanings: Meanings,
    /// The token that the tokenizer stands on, if it has yet to be handled.
    ahead: Option<Token>,
    /// The input's open elements.
    frames: Vec<Frame>,
    tree: Tree<'p>,
    patterns: Patterns<'p>,
    /// The element that got the last child, and so may get more.
    latest: HeldId,
    /// The size of the tree at which room must be made.
    full: usize,
    /// The size at which that or a batch is next released, and whether the last was a batch.
    due: usize,
    was_batch: bool,
    released: VecDeque<Released>,
    emitter: Emitter,
    /// Why the input cannot be read on. It is told once all before it is released.
    failure: Option<XmlError>,
}

/// The state of a conversion.
struct Converting {
    conversion: Conversion,
    /// The namespaces of the input's root and of the target's.
    source: String,
    target: String,
    source_id: NamespaceId,
    /// For each declaration, the parents in which a statement may decide its place.
    contests: Vec<Names>,
    /// Whether a statement may decide the place of a value's text.
    contests_text: bool,
    /// How often each move has been used.
    uses: Vec<u64>,
    reorderings: u64,
}

impl<'p, 'r> Step<'p, 'r> {
    /// Takes over a tokenizer that stands on the start tag of a root.
    pub fn new(plan: &'p Plan, tokens: Tokenizer<'r>, mut options: Options) -> Self {
        options.limits.hold_back = options.limits.hold_back.min(MOST_HELD);
        Self {
            plan,
            options,
            tokens,
            refuses_signatures: false,
            converting: None,
            routes: Memo::default(),
            meanings: Meanings::default(),
            ahead: Some(Token::Start),
            frames: Vec::new(),
            tree: Tree::default(),
            patterns: Patterns::default(),
            latest: HeldId::ROOT,
            full: options.limits.hold_back,
            due: options.limits.hold_back,
            was_batch: false,
            released: VecDeque::new(),
            emitter: Emitter::new(plan),
            failure: None,
        }
    }

    /// Moves to the next event. There is none after the root's `End`.
    #[inline(always)]
    pub fn advance(&mut self) -> Result<Event, XmlError> {
        loop {
            if let Some(event) = self.emit() {
                return Ok(event);
            }
            self.fill()?;
        }
    }

    /// Reads until something is released.
    #[inline(never)]
    fn fill(&mut self) -> Result<(), XmlError> {
        if let Some(failure) = self.failure.take() {
            return Err(failure);
        }
        if !self.tree.nodes.is_empty() {
            self.compact()?;
        }
        while self.released.is_empty() {
            match self.read() {
                Ok(()) => {}
                Err(failure) if self.frames.is_empty() => return Err(failure),
                Err(failure) => {
                    self.failure = Some(failure);
                    self.release(Extent::All);
                    break;
                }
            }
        }
        Ok(())
    }

    /// Whether an optional item that is invalid may be left out.
    #[inline]
    fn drops_invalid(&self) -> bool {
        self.options.skip_invalid || self.allows_loss()
    }

    #[inline]
    fn allows_loss(&self) -> bool {
        self.options.allow_loss && self.converting.is_some()
    }
}

/// Whether two namespaces differ at most in their numbers, as those of two versions do.
fn are_akin(one: &str, other: &str) -> bool {
    let is_word = |byte: &u8| !byte.is_ascii_digit();
    one.bytes()
        .filter(is_word)
        .eq(other.bytes().filter(is_word))
}

#[inline]
fn is_blank(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_whitespace())
}

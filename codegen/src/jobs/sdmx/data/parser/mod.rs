//! Walks a data message: its header, its data sets and its footer.

mod outside;

use std::collections::VecDeque;
use std::io::Read;
use std::path::Path;

use venetian_runtime::internal::xml::{Tag, Token, Tokenizer, XmlError};

use super::entry::Entry;
use super::findings::{Findings, Weight, quoted};
use super::header::Element;
use super::level_tag::read_opening;
use super::message::{Message, Opening, Syntax};
use super::placement::Place;
use super::schema::SchemaCheck;
use super::select::select;
use super::set::SetReader;
use super::walk::{self, Kind};
use crate::jobs::sdmx::{INPUT, Structures};
use crate::read::sdmx::model::Version;
use crate::{Code, Error, Report};

/// What a message holds beside its data.
#[derive(Default)]
pub(crate) struct Summary {
    pub header: Element,
    /// How many lists of annotations were passed over.
    pub annotations: u64,
    /// Whether a data set names its provider, which was passed over too.
    pub has_provider: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Part {
    /// An element around the message, as in SOAP, or beside it.
    Envelope,
    Root,
    /// A part of the header or the footer.
    Kept,
    KeyFamilyRef,
    Data(Kind),
}

struct Frame {
    part: Part,
    counters: [u64; 3],
}

pub(crate) struct Parser<'a> {
    tokens: Tokenizer<'a>,
    state: State<'a>,
}

struct State<'a> {
    structures: &'a Structures,
    findings: Findings,
    frames: Vec<Frame>,
    message: Option<Message>,
    schema: Option<SchemaCheck<'a>>,
    /// Whether the message's root is open.
    is_inside: bool,
    /// Whether a data set has begun.
    has_data: bool,
    kept: Vec<Element>,
    /// The elements and the bytes that have been kept.
    kept_size: (usize, usize),
    opening: Option<Opening>,
    reader: Option<SetReader>,
    /// The last entries of a data set that has ended.
    rest: VecDeque<Entry>,
    annotations: u64,
    has_provider: bool,
}

impl<'a> Parser<'a> {
    pub fn new(structures: &'a Structures, input: Box<dyn Read + 'a>) -> Self {
        let state = State {
            structures,
            findings: Findings::new(&structures.reading),
            frames: Vec::new(),
            message: None,
            schema: None,
            is_inside: false,
            has_data: false,
            kept: Vec::new(),
            kept_size: (0, 0),
            opening: None,
            reader: None,
            rest: VecDeque::new(),
            annotations: 0,
            has_provider: false,
        };
        let tokens = Tokenizer::new(input, structures.reading.limits);
        Self { tokens, state }
    }

    pub fn report(&self) -> &Report {
        &self.state.findings.tally.report
    }

    /// Adds a warning about the message as a whole.
    pub fn warn(&mut self, message: String) {
        self.state
            .findings
            .once(Weight::Warning, Code::Unrepresentable, message);
    }

    /// The next entry. There is none after the end, or after a fault that ends the reading.
    /// An entry can be trusted only while the report has no error.
    pub fn next_entry(&mut self) -> Result<Option<Entry>, Error> {
        loop {
            let state = &mut self.state;
            let entries = match &mut state.reader {
                Some(reader) if state.rest.is_empty() => &mut reader.entries,
                _ => &mut state.rest,
            };
            if !entries.is_empty() || state.findings.has_stopped {
                return Ok(entries.pop_front());
            }
            if let Err(error) = self.step() {
                self.state.findings.has_stopped = true;
                return Err(error);
            }
        }
    }

    #[inline]
    fn step(&mut self) -> Result<(), Error> {
        let state = &mut self.state;
        let holds_text = matches!(
            state.part(),
            Part::Kept | Part::KeyFamilyRef | Part::Data(Kind::Text(_))
        );
        let token = if holds_text || state.schema.as_ref().is_some_and(SchemaCheck::needs_blanks) {
            self.tokens.advance()
        } else {
            self.tokens.advance_past_blanks()
        };
        state.findings.schema_objected = false;
        match token {
            Ok(Token::Start) => {
                if !state.is_inside
                    && state.begin(&self.tokens.tag())?
                    && let Some(schema) = &state.schema
                {
                    self.tokens.set_known(schema.namespaces());
                }
                state.start(&self.tokens.tag())?;
            }
            Ok(Token::Text) => state.text(&self.tokens, holds_text),
            Ok(Token::End) => state.end(&self.tokens)?,
            Ok(Token::Eof) if state.message.is_none() => {
                state.findings.stop(
                    Code::UndeclaredElement,
                    "the envelope holds no SDMX data message".to_owned(),
                );
            }
            Ok(Token::Eof) => state.findings.has_stopped = true,
            Err(XmlError::Fatal(violation)) => {
                state.findings.place(Weight::Error, *violation);
                state.findings.has_stopped = true;
            }
            Err(XmlError::Io(error)) => return Err(Error::io(Path::new(INPUT))(error)),
        }
        Ok(())
    }

    pub fn finish(self) -> (Report, Summary) {
        let State {
            mut findings,
            schema,
            message,
            annotations,
            has_provider,
            ..
        } = self.state;
        if let Some(schema) = schema {
            schema.finish(&mut findings);
        }
        let header = message.map(|it| it.header).unwrap_or_default();
        (
            findings.tally.report,
            Summary {
                header,
                annotations,
                has_provider,
            },
        )
    }
}

impl State<'_> {
    #[inline]
    fn part(&self) -> Part {
        self.frames.last().map_or(Part::Envelope, |it| it.part)
    }

    /// Looks at an element outside the message. Gives whether it is the message's root.
    fn begin(&mut self, tag: &Tag) -> Result<bool, Error> {
        let message = Version::of(tag.uri()).and_then(|version| Message::new(version, tag.local));
        let Some(message) = message.filter(|_| self.message.is_none()) else {
            return Ok(false);
        };
        let limits = self.structures.reading.limits;
        self.schema = self
            .structures
            .plan(message.version)?
            .map(|plan| SchemaCheck::new(plan, limits));
        self.message = Some(message);
        self.is_inside = true;
        Ok(true)
    }

    #[inline]
    fn start(&mut self, tag: &Tag) -> Result<(), Error> {
        let part = self.classify(tag)?;
        let counter = match part {
            Part::Data(node) => node.counter(tag.local),
            _ => None,
        };
        let mut index = 0;
        if let (Some(counter), Some(parent)) = (counter, self.frames.last_mut()) {
            parent.counters[counter] += 1;
            index = parent.counters[counter];
        }
        self.findings.enter(tag.local, index, tag.position);
        let part = match (part, &mut self.reader, self.frames.last_mut()) {
            (
                Part::Data(node),
                Some(reader),
                Some(Frame {
                    part: Part::Data(parent),
                    ..
                }),
            ) => {
                match &mut self.schema {
                    Some(schema)
                        if reader.syntax != Syntax::Generic
                            && matches!(node, Kind::Level(_) | Kind::Comp(..)) =>
                    {
                        schema.start_specific(tag, &mut self.findings);
                    }
                    Some(schema) => schema.start(tag, &mut self.findings),
                    None => {}
                }
                if matches!(node, Kind::Annotations | Kind::Remark) {
                    self.annotations += u64::from(node == Kind::Annotations);
                    self.has_provider |= node == Kind::Remark && matches!(parent, Kind::Level(_));
                    if !self.schema.as_ref().is_some_and(SchemaCheck::is_watching) {
                        self.findings.tally.count_unchecked(tag.uri(), 1);
                    }
                }
                Part::Data(walk::start(
                    reader,
                    (parent, node),
                    tag,
                    &mut self.findings,
                )?)
            }
            _ => self.start_outside_data(part, tag),
        };
        self.frames.push(Frame {
            part,
            counters: [0; 3],
        });
        Ok(())
    }

    /// What a tag is. A level that it ends the values of is settled, while findings still
    /// point there.
    #[inline]
    fn classify(&mut self, tag: &Tag) -> Result<Part, Error> {
        let parent = match (self.part(), tag.local) {
            (Part::Data(_), "KeyFamilyRef") if self.opening.is_some() => {
                return Ok(Part::KeyFamilyRef);
            }
            (Part::Data(parent), _) => parent,
            (Part::Envelope, _) => {
                return Ok(if self.is_inside {
                    Part::Root
                } else {
                    Part::Envelope
                });
            }
            (Part::Kept, _) | (Part::Root, "Header" | "Footer") => return Ok(Part::Kept),
            (Part::Root, "DataSet") => return Ok(Part::Data(Kind::Level(Place::DataSet))),
            (Part::Root | Part::KeyFamilyRef, _) => return Ok(Part::Data(Kind::Unknown)),
        };
        if self.opening.is_some() {
            self.open_set()?;
        }
        let Some(reader) = &mut self.reader else {
            return Ok(Part::Data(Kind::Skipped));
        };
        let node = walk::classify(reader, parent, tag);
        if let Kind::Level(place) = node {
            reader.prepare(place, &mut self.findings);
        }
        Ok(Part::Data(node))
    }

    /// Finds the structure of the data set whose opening tag has been kept.
    fn open_set(&mut self) -> Result<(), Error> {
        let (Some(opening), Some(message)) = (self.opening.take(), &self.message) else {
            return Ok(());
        };
        let findings = &mut self.findings;
        let selection = select(
            self.structures,
            message,
            &opening,
            self.schema.is_some(),
            findings,
        )?;
        let mut reader = SetReader::new(selection, opening.syntax, message.version, findings);
        read_opening(&mut reader, &opening, message.is_group(), findings);
        self.reader = Some(reader);
        Ok(())
    }

    fn text(&mut self, tokens: &Tokenizer, holds_text: bool) {
        if let Some(schema) = self.schema.as_mut().filter(|_| self.is_inside) {
            schema.text(tokens, &mut self.findings);
        }
        let is_data = matches!(
            self.part(),
            Part::Data(
                Kind::Level(_)
                    | Kind::Values
                    | Kind::Attributes
                    | Kind::Value
                    | Kind::Key
                    | Kind::Comp(..)
            )
        );
        if is_data && !holds_text && !tokens.text().trim_ascii().is_empty() {
            // It may be the value, in a place that the format does not have.
            let message = format!(
                "unexpected text {}, which would be lost",
                quoted(tokens.text().trim_ascii())
            );
            self.findings
                .report(Weight::Error, Code::UnexpectedText, message);
        }
    }

    #[inline]
    fn end(&mut self, tokens: &Tokenizer) -> Result<(), Error> {
        let Some(frame) = self.frames.pop() else {
            return Ok(());
        };
        if let Some(schema) = self.schema.as_mut().filter(|_| self.is_inside) {
            schema.end(tokens, self.frames.len(), &mut self.findings);
        }
        match frame.part {
            Part::Data(Kind::Level(Place::DataSet)) => {
                self.open_set()?;
                if let Some(mut reader) = self.reader.take() {
                    reader.close(&mut self.findings);
                    self.rest = reader.entries;
                }
            }
            Part::Data(node) => {
                if let Some(reader) = &mut self.reader {
                    walk::end(reader, node, tokens.text(), &mut self.findings);
                }
            }
            Part::KeyFamilyRef => {
                if let Some(opening) = &mut self.opening {
                    opening.syntax = Syntax::Generic;
                    opening.key_family = Some(tokens.text().trim_ascii().to_owned());
                }
            }
            Part::Kept => self.end_kept(tokens.text()),
            Part::Root => self.is_inside = false,
            Part::Envelope => {}
        }
        self.findings.leave();
        Ok(())
    }
}

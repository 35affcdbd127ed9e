//! Finding the messages of a file, and copying what stands around them.

use std::collections::BTreeSet;
use std::io::{self, Read};

use venetian_runtime::internal::xml::{Scope, Token, Tokenizer, XmlError, push_text};
use venetian_runtime::internal::{Rewritten, SIGNATURE_NAMESPACE, Session, is_convertible};

use crate::read::iso20022::envelope::{HEADER, MESSAGE_ID, SIGNATURE, message_id};
use crate::{Code, Name, Position, Schema, Violation};

const DECLARATION: &str = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>";

/// Why a file is not read on.
enum Stop {
    /// The reason is in the report.
    Reported,
    Xml(XmlError),
}

impl From<XmlError> for Stop {
    fn from(error: XmlError) -> Self {
        Self::Xml(error)
    }
}

/// An open element of the wrapper.
struct Open {
    local: String,
    /// The height of the scope in it.
    mark: usize,
    /// Why it is refused, if it turns out to hold no message.
    namesake: Option<Violation>,
}

pub(super) struct Envelope<'a, 's, 'w> {
    schema: &'a Schema,
    /// The local names of the target's roots.
    roots: BTreeSet<&'a str>,
    /// The target's message id, if it is an ISO 20022 message and so has a header to rewrite.
    id: Option<&'a str>,
    session: &'a mut Session<'s>,
    output: &'a mut Rewritten<'w>,
    open: Vec<Open>,
    first_root: Option<(Name, Position)>,
    messages: u64,
    /// How many headers were rewritten, and where the first is.
    headers: Option<(u64, Position)>,
}

impl<'a, 's, 'w> Envelope<'a, 's, 'w> {
    pub fn new(
        schema: &'a Schema,
        session: &'a mut Session<'s>,
        output: &'a mut Rewritten<'w>,
    ) -> Self {
        let mut messages = schema.roots().filter(|root| root.local() != HEADER);
        Self {
            id: messages.find_map(|root| message_id(root.namespace())),
            roots: schema.roots().map(Name::local).collect(),
            schema,
            session,
            output,
            open: Vec::new(),
            first_root: None,
            messages: 0,
            headers: None,
        }
    }

    /// Only a failing reader is an `Err`.
    pub fn copy(mut self, input: &mut dyn Read) -> io::Result<()> {
        let mut tokens = Tokenizer::new(Box::new(input), self.session.limits());
        if self.has_envelopes() {
            tokens.allow_several_roots();
        }
        tokens.keep_source(true);
        self.output.push(DECLARATION);
        match self.copy_tokens(tokens) {
            Ok(()) => self.sum_up(),
            Err(Stop::Reported) => {}
            Err(Stop::Xml(XmlError::Fatal(violation))) => self.session.add(*violation),
            Err(Stop::Xml(XmlError::Io(error))) => return Err(error),
        }
        Ok(())
    }

    /// Among many global elements, a piece of another document would be taken for a message.
    fn has_envelopes(&self) -> bool {
        self.id.is_some() || self.schema.roots().count() == 1
    }

    fn copy_tokens(&mut self, mut tokens: Tokenizer) -> Result<(), Stop> {
        loop {
            match tokens.advance()? {
                Token::Start => tokens = self.start(tokens)?,
                Token::Text => {}
                Token::End => {
                    self.output.push(&tokens.take_source());
                    if let Some(refusal) = self.open.pop().and_then(|open| open.namesake) {
                        self.session.add(refusal);
                    }
                }
                Token::Eof => {
                    self.output.push(tokens.take_source().trim_ascii_end());
                    self.output.push("\n");
                    return Ok(());
                }
            }
            if !self.open.is_empty() {
                self.output.spill(self.session.report.is_valid());
            }
            if self.session.has_too_many_errors(tokens.position()) {
                return Err(Stop::Reported);
            }
        }
    }

    fn start<'r>(&mut self, mut tokens: Tokenizer<'r>) -> Result<Tokenizer<'r>, Stop> {
        let source = tokens.take_source();
        // No `<` stands within a tag.
        let (before, written) = source.split_at(source.rfind('<').unwrap_or(0));
        let tag = tokens.tag();
        let standing = if self.open.is_empty() || self.roots.contains(tag.local) {
            is_convertible(self.schema.plan(), &tag, &self.session.options)
        } else {
            Ok(false)
        };
        let is_message = matches!(standing, Ok(true));
        if self.open.is_empty() {
            self.copy_prolog(before, is_message && tokens.doctype().is_some());
            self.first_root
                .get_or_insert_with(|| (tag.name(), tag.position));
        } else {
            self.output.push(before);
        }
        if is_message || (self.open.is_empty() && !self.has_envelopes()) {
            return self.convert(tokens, standing.err());
        }
        let is_in_header = self.open.last().is_some_and(|open| open.local == HEADER);
        if (tag.local, tag.uri()) == ("Signature", SIGNATURE_NAMESPACE)
            || (is_in_header && tag.local == SIGNATURE)
        {
            self.leave_signature(&mut tokens, written)?;
            return Ok(tokens);
        }
        self.output.push(written);
        if let Some(id) = self.id.filter(|_| is_in_header && tag.local == MESSAGE_ID) {
            self.announce(&mut tokens, id)?;
            return Ok(tokens);
        }
        if let Err(refusal) = &standing
            && message_id(tag.uri()).is_some()
            && tag.local != HEADER
        {
            self.session.add((**refusal).clone());
            return Err(Stop::Reported);
        }
        self.open.push(Open {
            local: tag.local.to_owned(),
            mark: tag.scope.mark(),
            namesake: standing.err().map(|refusal| *refusal),
        });
        Ok(tokens)
    }

    /// Copies what stands before a root. The output is UTF-8, whatever a declaration says, and a
    /// message's DOCTYPE has done its work.
    fn copy_prolog(&mut self, prolog: &str, has_doctype: bool) {
        let mut rest = prolog.trim_ascii_start().trim_start_matches('\u{feff}');
        if let Some(tail) = rest.strip_prefix("<?xml")
            && tail.starts_with(|c: char| c.is_ascii_whitespace())
        {
            rest = tail.split_once("?>").map_or("", |(_, rest)| rest);
        }
        self.output.push("\n");
        if !has_doctype {
            self.output.push(rest.trim_ascii_start());
        }
    }

    fn convert<'r>(
        &mut self,
        mut tokens: Tokenizer<'r>,
        refusal: Option<Box<Violation>>,
    ) -> Result<Tokenizer<'r>, Stop> {
        if let Some(refusal) = refusal {
            return Err(Stop::Xml(XmlError::Fatal(refusal)));
        }
        self.messages += 1;
        self.open.iter_mut().for_each(|open| open.namesake = None);
        let outer = self
            .open
            .last()
            .map_or(Scope::default().mark(), |open| open.mark);
        tokens.keep_source(false);
        let outcome = self
            .session
            .rewrite(self.schema.plan(), tokens, outer, self.output);
        let mut tokens = outcome.map_err(XmlError::Io)?.ok_or(Stop::Reported)?;
        tokens.keep_source(true);
        Ok(tokens)
    }

    /// Reads a signature, which cannot hold once the message has changed.
    fn leave_signature(&mut self, tokens: &mut Tokenizer, start_tag: &str) -> Result<(), XmlError> {
        let (path, position) = (self.path(tokens.tag().local), tokens.position());
        let (mut whole, mut depth) = (start_tag.to_owned(), 1);
        while depth > 0 {
            match tokens.advance()? {
                Token::Start => depth += 1,
                Token::Text => {}
                Token::End | Token::Eof => depth -= 1,
            }
            whole += &tokens.take_source();
            let limit = self.session.limits().hold_back.max(1 << 16);
            if whole.len() > limit {
                let message =
                    format!("the signature is longer than the hold-back limit of {limit} bytes");
                return Err(XmlError::Fatal(Box::new(Session::finding(
                    Code::Limit,
                    message,
                    path,
                    position,
                ))));
            }
        }
        let message = "the signature would not hold for the converted document".to_owned();
        self.session.lose(
            Session::finding(Code::NoPlace, message, path, position),
            whole,
        );
        Ok(())
    }

    /// Makes a header announce the target. Its start tag has been copied.
    fn announce(&mut self, tokens: &mut Tokenizer, id: &str) -> Result<(), Stop> {
        let (path, position) = (self.path(MESSAGE_ID), tokens.position());
        let mut token = tokens.advance()?;
        if token == Token::Text {
            token = tokens.advance()?;
        }
        let (text, source) = (tokens.text().to_owned(), tokens.take_source());
        let is_same_kind = |old: &&str| old.split('.').take(2).eq(id.split('.').take(2));
        let Some(old) = message_id(&text)
            .filter(is_same_kind)
            .filter(|_| token == Token::End)
        else {
            let message =
                format!("the header announces another kind of message than {id}, or none");
            self.session
                .add(Session::finding(Code::NoPlace, message, path, position));
            return Err(Stop::Reported);
        };
        if old != id {
            self.headers.get_or_insert((0, position)).0 += 1;
        }
        let mut xml = String::new();
        push_text(&mut xml, &text.replacen(old, id, 1));
        self.output.push(&xml);
        self.output.push(&source[source.rfind('<').unwrap_or(0)..]);
        Ok(())
    }

    fn path(&self, child: &str) -> String {
        let names = self
            .open
            .iter()
            .map(|open| open.local.as_str())
            .chain([child]);
        names.flat_map(|name| ["/", name]).collect()
    }

    fn sum_up(&mut self) {
        if let Some(((count, position), id)) = self.headers.zip(self.id) {
            self.session
                .count_move(&format!("{HEADER}: {MESSAGE_ID} -> {id}"), count, position);
        }
        if let Some((root, position)) = self.first_root.take()
            && self.messages == 0
            && self.session.report.is_valid()
        {
            let message =
                format!("the target has no root like `{root}`, and nothing in that is its message");
            let path = format!("/{}", root.local());
            self.session.add(Session::finding(
                Code::UndeclaredElement,
                message,
                path,
                position,
            ));
        }
    }
}

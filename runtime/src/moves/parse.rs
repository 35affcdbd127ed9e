//! Reading a file of moves.

use std::str::FromStr;

use super::{Arrow, Condition, Context, Move, Moves, Path, Pattern, Refusal, Section, Version};
use crate::Position;
use crate::violation::{Printable, quoted};
use crate::xml::is_ncname;

/// The most steps of a path or a context.
const STEPS: usize = 16;

/// A mistake in a file of moves.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}:{}: {}", .position.line, .position.column, Printable(.message))]
#[non_exhaustive]
pub struct MovesError {
    /// Where it is.
    pub position: Position,
    /// What is wrong.
    pub message: String,
}

type Parsed<T> = Result<T, MovesError>;

impl FromStr for Moves {
    type Err = MovesError;

    fn from_str(text: &str) -> Parsed<Self> {
        let text = text.strip_prefix('\u{feff}').unwrap_or(text);
        let (mut sections, mut section) = (Vec::new(), Section::default());
        let lines = text.lines().flat_map(|line| line.split('\r'));
        for (number, text) in (1..).zip(lines) {
            let text = without_comment(text);
            let mut line = Line {
                number,
                text,
                rest: text.trim_start(),
            };
            if line.eat_word("for") {
                sections.push(std::mem::take(&mut section));
                section.targets = line.patterns()?;
            } else if !line.rest.is_empty() {
                line.statement(&mut section)?;
            }
            if !line.rest.is_empty() {
                return Err(line.expected("the end of the line"));
            }
        }
        sections.push(section);
        Ok(Self { sections })
    }
}

/// A `#` within a word is a pattern's digit.
fn without_comment(line: &str) -> &str {
    let starts_comment = |at: &usize| {
        let (before, after) = (&line[..*at], &line[at + 1..]);
        let is_alone = before.ends_with(char::is_whitespace)
            && after.chars().next().is_none_or(char::is_whitespace);
        is_alone || before.trim_end().is_empty()
    };
    let mut marks = line.match_indices('#').map(|(at, _)| at);
    &line[..marks.find(starts_comment).unwrap_or(line.len())]
}

#[derive(Clone, Copy)]
struct Line<'t> {
    number: u64,
    text: &'t str,
    /// What has not been read. It never starts with white space.
    rest: &'t str,
}

impl<'t> Line<'t> {
    fn statement(&mut self, section: &mut Section) -> Parsed<()> {
        if self.eat_word("move") {
            section.moves.push(self.a_move()?);
        } else if self.eat_word("refuse") {
            section.refusals.push(self.refusal()?);
        } else if self.eat_word("kind") {
            section.kinds.extend(self.patterns()?);
        } else if self.eat_word("record") {
            section.records.extend(self.alternatives(Self::name)?);
        } else if !self.eat_word("keep") {
            return Err(self.expected("move, refuse, record, keep, kind or for"));
        } else if self.rest.trim_end() != "code" && self.eat_word("code") {
            section.kept_codes.extend(self.alternatives(Self::value)?);
        } else {
            section.kept_names.extend(self.alternatives(Self::item)?);
        }
        Ok(())
    }

    fn a_move(&mut self) -> Parsed<Move> {
        let start = *self;
        let (mut context, written_context) = self.written(Self::context)?;
        let (mut old, written_old) = self.written(Self::path)?;
        let arrow = self.arrow()?;
        let (mut new, written_new) = self.written(Self::path)?;
        if old == new {
            return Err(start.error("the move leads to where it starts".into()));
        }
        while !old.elements.is_empty() && old.elements.first() == new.elements.first() {
            new.elements.remove(0);
            context.push(vec![old.elements.remove(0)]);
        }
        let condition = self.eat_word("if").then(|| self.condition()).transpose()?;
        let since = self.since("always")?;
        Ok(Move {
            always: self.eat_word("always") || condition.is_some(),
            context,
            old,
            new,
            arrow,
            condition,
            since,
            written: [written_context, written_old, written_new],
        })
    }

    fn refusal(&mut self) -> Parsed<Refusal> {
        let context = self.context()?;
        let start = *self;
        let path = self.path()?;
        if path.len() != 1 {
            return Err(start.expected("one name, with its parents before a colon"));
        }
        let since = self.since("because")?;
        if !self.eat_word("because") || self.rest.is_empty() {
            return Err(self.expected("`because` and a reason"));
        }
        let reason = self.take(self.rest.len()).trim_end().to_owned();
        Ok(Refusal {
            context,
            path,
            since,
            reason,
        })
    }

    /// What a reader gives, and the text that it has read.
    fn written<T>(&mut self, read: fn(&mut Self) -> Parsed<T>) -> Parsed<(T, String)> {
        let before = self.rest;
        let value = read(self)?;
        let text = &before[..before.len() - self.rest.len()];
        Ok((value, text.trim_end().to_owned()))
    }

    /// Reads nothing unless a colon follows the steps.
    fn context(&mut self) -> Parsed<Context> {
        let (mut ahead, mut context) = (*self, Context::new());
        while let Ok(step) = ahead.alternatives(Self::name) {
            let has_choice = step.len() > 1 || context.iter().any(|step| step.len() > 1);
            context.push(step);
            if context.len() > STEPS {
                return Err(self.too_long());
            }
            if ahead.eat(":") {
                *self = ahead;
                return Ok(context);
            }
            if ahead.eat("/") {
                continue;
            }
            if has_choice {
                return Err(ahead.expected("`:`, since only a context has alternatives"));
            }
            break;
        }
        Ok(Context::new())
    }

    fn path(&mut self) -> Parsed<Path> {
        let (start, mut path) = (*self, Path::default());
        if self.eat(".") {
            return Ok(path);
        }
        while path.elements.len() < STEPS {
            if self.eat("@") {
                path.attribute = Some(self.name()?);
                return Ok(path);
            }
            path.elements.push(self.name()?);
            if !self.eat("/") {
                return Ok(path);
            }
        }
        Err(start.too_long())
    }

    fn arrow(&mut self) -> Parsed<Arrow> {
        let arrows = [
            ("<->", Arrow::Both),
            ("->", Arrow::Forwards),
            ("<-", Arrow::Backwards),
        ];
        let found = arrows.into_iter().find(|(text, _)| self.eat(text));
        let (_, arrow) = found.ok_or_else(|| self.expected("`->`, `<-` or `<->`"))?;
        Ok(arrow)
    }

    fn condition(&mut self) -> Parsed<Condition> {
        if !self.eat("@") {
            return Err(self.expected("an attribute, such as `@type`"));
        }
        let attribute = self.name()?;
        if !self.eat("=") {
            return Err(self.expected("`=`"));
        }
        let values = self.alternatives(Self::value)?;
        Ok(Condition { attribute, values })
    }

    /// The versions after `since`, up to the word that may follow them.
    fn since(&mut self, follower: &str) -> Parsed<Vec<Version>> {
        let mut versions = Vec::new();
        if !self.eat_word("since") {
            return Ok(versions);
        }
        while versions.is_empty() || !(self.rest.is_empty() || self.word() == follower) {
            let expected = || self.expected("a version that ends in a number, such as orders:3");
            versions.push(Version::parse(self.word()).ok_or_else(expected)?);
            self.take(self.word().len());
        }
        Ok(versions)
    }

    fn patterns(&mut self) -> Parsed<Vec<Pattern>> {
        if self.rest.is_empty() {
            return Err(self.expected("a part of a namespace"));
        }
        let words = self.take(self.rest.len()).split_whitespace();
        Ok(words.map(|word| Pattern(word.to_owned())).collect())
    }

    fn alternatives(&mut self, read: fn(&mut Self) -> Parsed<String>) -> Parsed<Vec<String>> {
        let mut all = vec![read(self)?];
        while self.eat("|") {
            all.push(read(self)?);
        }
        Ok(all)
    }

    /// An element's name, or an attribute's with its `@`.
    fn item(&mut self) -> Parsed<String> {
        let mark = if self.eat("@") { "@" } else { "" };
        Ok(format!("{mark}{}", self.name()?))
    }

    fn name(&mut self) -> Parsed<String> {
        let ends = |(at, c): &(usize, char)| {
            c.is_whitespace() || "/|:=<>".contains(*c) || self.rest[*at..].starts_with("->")
        };
        let end = self.rest.char_indices().find(ends);
        let length = end.map_or(self.rest.len(), |(at, _)| at);
        if !is_ncname(&self.rest[..length]) {
            return Err(self.expected("a name without a prefix"));
        }
        Ok(self.take(length).to_owned())
    }

    fn value(&mut self) -> Parsed<String> {
        let end = self.rest.find(|c: char| c.is_whitespace() || c == '|');
        match end.unwrap_or(self.rest.len()) {
            0 => Err(self.expected("a value")),
            length => Ok(self.take(length).to_owned()),
        }
    }

    fn word(&self) -> &'t str {
        self.rest.split_whitespace().next().unwrap_or_default()
    }

    fn eat_word(&mut self, word: &str) -> bool {
        self.word() == word && self.eat(word)
    }

    fn eat(&mut self, text: &str) -> bool {
        let is_next = self.rest.starts_with(text);
        if is_next {
            self.take(text.len());
        }
        is_next
    }

    fn take(&mut self, length: usize) -> &'t str {
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest.trim_start();
        taken
    }

    fn expected(&self, what: &str) -> MovesError {
        let found = match self.word() {
            "" => "the end of the line".to_owned(),
            word => quoted(word),
        };
        self.error(format!("found {found}, expected {what}"))
    }

    fn too_long(&self) -> MovesError {
        self.error(format!("a path has at most {STEPS} steps"))
    }

    fn error(&self, message: String) -> MovesError {
        let read = &self.text[..self.text.len() - self.rest.len()];
        let position = Position {
            line: self.number,
            column: read.chars().count() as u64 + 1,
        };
        MovesError { position, message }
    }
}

//! Steps through markup that may be cut off at the end of the window.

use super::chars::{find, is_blank, is_name_char, ncname_end};
use crate::{Code, Violation};

/// Why and where a scan stopped.
pub(super) struct Stop {
    pub at: usize,
    pub cause: Cause,
}

pub(super) enum Cause {
    /// Something else should stand here. Near the end of the window, more input may bring it.
    Expected(&'static str),
    Fault(Box<Violation>),
}

impl Stop {
    pub fn expected(at: usize, what: &'static str) -> Self {
        let cause = Cause::Expected(what);
        Self { at, cause }
    }

    #[cold]
    pub fn fault(at: usize, code: Code, message: impl Into<String>) -> Self {
        let cause = Cause::Fault(Box::new(Violation::new(code, message)));
        Self { at, cause }
    }

    /// The same complaint in a text that has `length` more bytes at its start.
    pub fn after(mut self, length: usize) -> Self {
        self.at += length;
        self
    }

    /// The same complaint at the reference `at`, whose replacement text it is about.
    pub fn within(self, at: usize, entity: &str) -> Self {
        match self.cause {
            Cause::Expected(what) => {
                let entity = crate::violation::quoted(entity);
                let message = format!("the entity {entity} is malformed: expected {what}");
                Self::fault(at, Code::Malformed, message)
            }
            cause => Self { at, cause },
        }
    }
}

/// A place in a text.
pub(super) struct Cursor<'t> {
    text: &'t str,
    pub at: usize,
}

impl<'t> Cursor<'t> {
    pub fn new(text: &'t str) -> Self {
        Self { text, at: 0 }
    }

    pub fn rest(&self) -> &'t str {
        self.text.get(self.at..).unwrap_or_default()
    }

    fn take(&mut self, length: usize) -> &'t str {
        let taken = self.rest().get(..length).unwrap_or_default();
        self.at += length;
        taken
    }

    pub fn expected(&self, what: &'static str) -> Stop {
        Stop::expected(self.at, what)
    }

    pub fn eat(&mut self, word: &str) -> bool {
        let found = self.rest().starts_with(word);
        if found {
            self.at += word.len();
        }
        found
    }

    pub fn expect(&mut self, word: &str, what: &'static str) -> Result<(), Stop> {
        if self.eat(word) {
            Ok(())
        } else {
            Err(self.expected(what))
        }
    }

    /// Passes white space and tells whether there was any.
    pub fn blanks(&mut self) -> bool {
        let length = find(self.rest().as_bytes(), 0, |byte| !is_blank(byte));
        self.at += length;
        length > 0
    }

    pub fn expect_blanks(&mut self) -> Result<(), Stop> {
        if self.blanks() {
            Ok(())
        } else {
            Err(self.expected("white space"))
        }
    }

    pub fn ncname(&mut self) -> Result<&'t str, Stop> {
        match ncname_end(self.rest(), 0, &mut true) {
            0 => Err(self.expected("a name")),
            length => Ok(self.take(length)),
        }
    }

    pub fn qname(&mut self) -> Result<&'t str, Stop> {
        let start = self.at;
        self.ncname()?;
        if self.eat(":") {
            self.ncname()?;
        }
        Ok(self.text.get(start..self.at).unwrap_or_default())
    }

    pub fn name_token(&mut self) -> Result<&'t str, Stop> {
        match self.take_while(|c| is_name_char(c) || c == ':') {
            "" => Err(self.expected("a name")),
            token => Ok(token),
        }
    }

    pub fn take_while(&mut self, accepts: impl Fn(char) -> bool) -> &'t str {
        let rest = self.rest();
        self.take(rest.find(|c| !accepts(c)).unwrap_or(rest.len()))
    }

    /// The text before `end`, which is passed too.
    pub fn until(&mut self, end: &str, what: &'static str) -> Result<&'t str, Stop> {
        let Some(length) = memchr::memmem::find(self.rest().as_bytes(), end.as_bytes()) else {
            return Err(Stop::expected(self.text.len(), what));
        };
        let taken = self.take(length);
        self.at += end.len();
        Ok(taken)
    }

    /// The text between quotes.
    pub fn literal(&mut self) -> Result<&'t str, Stop> {
        match ["\"", "'"].into_iter().find(|quote| self.eat(quote)) {
            Some(quote) => self.until(quote, "a closing quote"),
            None => Err(self.expected("a quoted value")),
        }
    }

    /// The text between quotes, which may hold only the characters that are `legal`.
    pub fn literal_of(
        &mut self,
        legal: impl Fn(char) -> bool,
        what: &'static str,
    ) -> Result<&'t str, Stop> {
        let Some(quote) = ["\"", "'"].into_iter().find(|quote| self.eat(quote)) else {
            return Err(self.expected("a quoted value"));
        };
        let text = self.take_while(|c| legal(c) && !quote.starts_with(c));
        self.expect(quote, what)?;
        Ok(text)
    }

    /// Passes a comment or processing instruction, if one stands here.
    pub fn aside(&mut self) -> Result<bool, Stop> {
        let start = self.at;
        if self.eat("<!--") {
            self.until("--", "`-->`")?;
            self.expect(">", "`>` after `--`")?;
        } else if self.eat("<?") {
            let target = self.ncname()?;
            if !self.eat("?>") {
                self.expect_blanks()?;
                self.until("?>", "`?>`")?;
            }
            if target.eq_ignore_ascii_case("xml") {
                let message = "an XML declaration must be in lower case and at the very start \
                               of the document, with nothing before it";
                return Err(Stop::fault(start, Code::Malformed, message));
            }
        }
        Ok(self.at > start)
    }
}

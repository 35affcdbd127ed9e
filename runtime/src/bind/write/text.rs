//! Writing an element's text so that it comes back the same.

use super::Writer;
use crate::bind::output::Output;
use crate::bind::simple::{
    Simple, check_characters, check_normalized, check_survival, unrepresentable,
};
use crate::plan::TypeDecl;
use crate::{ValueError, Violation};

impl Writer<'_> {
    /// Writes the simple content of the open struct.
    pub fn value<T: Simple>(&mut self, value: &T) {
        self.write_value(&|output| value.format(output));
    }

    pub(super) fn write_value(&mut self, format: &dyn Fn(&mut Output)) {
        // The value goes first, because a QName declares its prefix on the start tag.
        let start = self.output.text.len();
        format(&mut self.output);
        self.flush_keeping(start);
        if self.halted {
            return;
        }
        if let Some(spelling) = self.spelling.take() {
            self.respell(spelling);
        }
        let is_padded = self.output.text.is_empty() && self.pad_against_default();
        let text = &self.output.text;
        let is_plain = self.markup.push_text(text);
        if !is_padded && let Err(error) = self.check_text_survives(is_plain) {
            self.refuse(&error, "");
        }
    }

    /// Refuses an element's text that would read back as another. Plain text has legal characters.
    #[inline]
    pub(super) fn check_text_survives(&self, is_plain: bool) -> Result<(), Box<ValueError>> {
        match self.validator.top().ty.and_then(TypeDecl::datatype) {
            Some(datatype) if is_plain => check_normalized(&self.output.text, datatype),
            Some(datatype) => check_survival(&self.output.text, datatype),
            None => Ok(()),
        }
    }

    /// Goes back to the spelling that was read, as long as the value is still the same.
    #[cold]
    fn respell(&mut self, spelling: String) {
        let plan = self.plan();
        let Some(datatype) = self
            .open
            .last()
            .and_then(|open| plan.ty(open.ty).datatype())
        else {
            return;
        };
        let value = |text: &str| datatype.value(text, &self.output.scope).ok();
        if value(&spelling).is_some_and(|read| Some(read) == value(&self.output.text)) {
            self.output.text = spelling;
        }
    }

    /// An empty element stands for its default, so an empty value needs a space that its type
    /// drops. Tells whether it got one.
    fn pad_against_default(&mut self) -> bool {
        let top = self.validator.top();
        let default = top.element.and_then(|element| element.constraint.as_ref());
        if default.is_none_or(|default| default.value.text.is_empty()) {
            return false;
        }
        if top
            .ty
            .and_then(TypeDecl::datatype)
            .is_some_and(|datatype| datatype.normalize(" ").is_empty())
        {
            self.output.push(" ");
            return true;
        }
        self.refuse(
            &unrepresentable(
                "",
                "some text, since an empty element stands for its default",
            ),
            "",
        );
        false
    }

    /// Writes text in mixed content.
    pub fn text(&mut self, text: &str) {
        self.flush();
        if self.halted || text.is_empty() {
            return;
        }
        if !self.markup.push_text(text) {
            check_characters(text).unwrap_or_else(|error| self.refuse(&error, ""));
        }
        self.output.push(text);
        self.validator.text(text, self.validator.top().position);
    }

    #[cold]
    pub(super) fn refuse(&mut self, error: &ValueError, step: &str) {
        let mut violation = Violation::mismatch(
            error.code,
            "invalid value",
            error.found.clone(),
            error.expected.clone(),
        );
        violation.path = step.into();
        self.validator.report_here(violation);
    }
}

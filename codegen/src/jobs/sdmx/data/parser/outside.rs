//! What lies around the data: an envelope, the root, the header and the footer.

use venetian_runtime::internal::shortened;
use venetian_runtime::internal::xml::Tag;

use super::{Part, State};
use crate::Code;
use crate::jobs::sdmx::data::findings::{Findings, Weight, quoted};
use crate::jobs::sdmx::data::header::Element;
use crate::jobs::sdmx::data::message::Opening;
use crate::jobs::sdmx::data::placement::Place;
use crate::jobs::sdmx::data::unread;
use crate::jobs::sdmx::data::walk::Kind;
use crate::read::sdmx::model::Version;

/// The header and the footer are kept whole, so their size is bounded.
const MOST_KEPT: usize = 100_000;
const MOST_KEPT_BYTES: usize = 16 << 20;

impl State<'_> {
    pub(super) fn start_outside_data(&mut self, part: Part, tag: &Tag) -> Part {
        let findings = &mut self.findings;
        let (Some(message), true) = (&self.message, self.is_inside) else {
            outside_message(self.frames.is_empty(), tag, findings);
            return part;
        };
        if part == Part::Data(Kind::Level(Place::DataSet)) {
            let mut opening = Opening::new(message, tag);
            if let Some(schema) = &mut self.schema {
                schema.start_set(tag, self.frames.len(), (message, &opening), findings);
            }
            // An empty data set could delete everything, so a nil one must not pass for that.
            if opening.is_nil {
                findings.report(
                    Weight::Slip,
                    Code::XsiNil,
                    "a nil data set has no data".to_owned(),
                );
                return Part::Data(Kind::Skipped);
            }
            opening.is_objected = findings.schema_objected;
            self.opening = Some(opening);
            self.has_data = true;
            return part;
        }
        match &mut self.schema {
            Some(schema) => schema.start(tag, findings),
            None => findings.tally.count_unchecked(tag.uri(), 1),
        }
        match part {
            Part::Root if self.schema.is_none() => findings.unchecked(format!(
                "the message is not checked by its schema: those of SDMX {} are not built in; \
                 name their folder with --schemas",
                message.version
            )),
            Part::Kept => {
                self.kept.push(Element::new(tag));
                self.count_kept(
                    1,
                    tag.attributes()
                        .map(|it| it.local.len() + it.value.len() + 48)
                        .sum::<usize>()
                        + tag.local.len(),
                );
            }
            Part::Data(node) => unread::element(node == Kind::Unknown, Weight::Slip, tag, findings),
            _ => {}
        }
        part
    }

    fn count_kept(&mut self, elements: usize, bytes: usize) {
        self.kept_size = (self.kept_size.0 + elements, self.kept_size.1 + bytes);
        if self.kept_size.0 > MOST_KEPT || self.kept_size.1 > MOST_KEPT_BYTES {
            let size = MOST_KEPT_BYTES >> 20;
            let message = format!(
                "the header and footer are past the limit of {MOST_KEPT} elements or {size} MiB"
            );
            self.findings.stop(Code::Limit, message);
        }
    }

    pub(super) fn end_kept(&mut self, text: &str) {
        self.count_kept(0, text.len());
        let (Some(mut element), Some(message)) = (self.kept.pop(), &mut self.message) else {
            return;
        };
        text.clone_into(&mut element.text);
        match self.kept.last_mut() {
            Some(parent) => parent.children.push(element),
            None if element.name == "Header" => {
                if self.has_data && element.field("DataSetAction").is_some() {
                    let problem = "`DataSetAction` comes after the data that it is for";
                    self.findings
                        .report(Weight::Error, Code::Structure, problem.to_owned());
                }
                message.set_header(element, &mut self.findings);
            }
            // A service says here that its answer is incomplete.
            None => {
                for status in &element.children {
                    let code = status.get("code").unwrap_or_default();
                    let text = shortened(&status.status_text(), 400).into_owned();
                    let message = format!("the footer has the status {}: {text}", quoted(code));
                    self.findings
                        .once(Weight::Warning, Code::Structure, message);
                }
            }
        }
    }
}

/// Judges an element that is not in a data message. Only an envelope may stand around one.
fn outside_message(is_root: bool, tag: &Tag, findings: &mut Findings) {
    let is_sdmx = Version::of(tag.uri()).is_some();
    if is_sdmx || (is_root && tag.local != "Envelope") {
        let message = format!(
            "`{}` is not the root of an SDMX data message",
            shortened(&tag.name().to_string(), 400)
        );
        findings.stop(Code::UndeclaredElement, message);
    } else {
        findings.tally.count_unchecked(tag.uri(), 1);
    }
}

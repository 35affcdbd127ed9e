//! The elements and attributes that the reader has no use for. None is passed over in silence.

use venetian_runtime::internal::xml::{NamespaceId, Tag};

use super::entry::Action;
use super::findings::{Findings, Weight, quoted};
use super::set::SetReader;
use crate::Code;

/// Reports an element that is passed over. It is an error if data would be lost with it.
#[cold]
pub(super) fn element(is_outermost: bool, weight: Weight, tag: &Tag, findings: &mut Findings) {
    let names = ["Obs", "Observation", "ObsValue", "Series", "Section"];
    let is_data = names
        .iter()
        .any(|name| name.eq_ignore_ascii_case(tag.local));
    if is_data || weight == Weight::Error {
        findings.report(Weight::Error, Code::UnexpectedElement, refusal(tag.local));
    } else if is_outermost {
        findings.slip_of_form(
            Code::UnexpectedElement,
            format!("unexpected element {}", quoted(tag.local)),
        );
    }
}

/// Whether the attributes of this namespace are XML's own, and so never data.
#[inline]
pub(super) fn is_markup(namespace: NamespaceId) -> bool {
    namespace == NamespaceId::XSI || namespace == NamespaceId::XML
}

/// Reports the attributes of a tag other than those that have been `read`.
#[inline]
pub(super) fn attributes(reader: &SetReader, tag: &Tag, read: &[&str], findings: &mut Findings) {
    for it in tag.attributes() {
        if !is_markup(it.namespace) && !read.contains(&it.local) {
            attribute(reader, it.local, findings);
        }
    }
}

/// Reports an attribute that is passed over. It is an error if it looks like a value, or if a
/// deletion might be wider without it.
#[cold]
pub(super) fn attribute(reader: &SetReader, name: &str, findings: &mut Findings) {
    let is_value = name.eq_ignore_ascii_case("value") || reader.structure().column(name).is_some();
    // SDMX 2.0 lets a value that is a span of time say when it starts.
    let is_unknown = name != "startTime";
    findings.at_attribute(name, |findings| {
        if is_value || (is_unknown && reader.weight_of_omission() == Weight::Error) {
            findings.report(Weight::Error, Code::UnexpectedAttribute, refusal(name));
        } else if !findings.schema_objected {
            let message = format!("the attribute {} is left out", quoted(name));
            findings.once(Weight::Warning, Code::Unrepresentable, message);
        }
    });
}

/// Whether an attribute of a data set seems meant to state another action than the set has.
pub(super) fn is_other_action(reader: &SetReader, name: &str, text: &str) -> bool {
    let is_near =
        name.len() < 8 && strsim::damerau_levenshtein(&name.to_lowercase(), "action") <= 1;
    is_near
        && reader.structure().column(name).is_none()
        && Action::misspelt(text.trim_ascii()).is_some_and(|it| it != reader.set.action)
}

/// The message for what must not be passed over.
pub(super) fn refusal(name: &str) -> String {
    format!(
        "{} cannot be read here, and to skip it would lose or change data",
        quoted(name)
    )
}

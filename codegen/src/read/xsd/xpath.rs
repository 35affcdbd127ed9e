//! The subset of XPath that selectors and fields use.

use venetian_runtime::internal::xml::is_ncname;

use super::syntax::{SyntaxElement, Tag};
use crate::Name;
use crate::graph::{NameTest, Path};

/// The alternatives of the `xpath` of a selector or field, or what is wrong with it.
pub fn parse(xpath: &str, node: &SyntaxElement) -> Result<Vec<Path>, String> {
    xpath
        .split('|')
        .map(|path| parse_path(path, node))
        .collect()
}

fn parse_path(text: &str, node: &SyntaxElement) -> Result<Path, String> {
    let text = text.trim_ascii();
    let below = text
        .strip_prefix('.')
        .and_then(|rest| rest.trim_ascii_start().strip_prefix("//"));
    let mut path = Path {
        descendant: below.is_some(),
        steps: Vec::new(),
        attribute: None,
    };
    for step in below.unwrap_or(text).split('/').map(str::trim_ascii) {
        if path.attribute.is_some() {
            return Err("an attribute must be the last step".into());
        }
        if let Some(test) = step
            .strip_prefix('@')
            .or_else(|| after_axis(step, "attribute"))
        {
            if node.tag == Tag::Selector {
                return Err("a selector cannot select attributes".into());
            }
            path.attribute = Some(name_test(test, node)?);
        } else if step != "." {
            path.steps
                .push(name_test(after_axis(step, "child").unwrap_or(step), node)?);
        }
    }
    Ok(path)
}

fn after_axis<'t>(step: &'t str, axis: &str) -> Option<&'t str> {
    step.strip_prefix(axis)?
        .trim_ascii_start()
        .strip_prefix("::")
}

fn name_test(text: &str, node: &SyntaxElement) -> Result<NameTest, String> {
    let text = text.trim_ascii();
    let namespace = |prefix| {
        node.namespace_of(prefix)
            .ok_or_else(|| format!("the prefix `{prefix}` is not declared"))
    };
    match text.split_once(':') {
        None if text == "*" => Ok(NameTest::Any),
        // The default namespace does not apply in XPath.
        None if is_ncname(text) => Ok(NameTest::Name(Name::new("", text))),
        None if text.is_empty() => Err(
            "a step is missing; a path is relative, and has `//` only in a leading `.//`".into(),
        ),
        Some((prefix, "*")) if is_ncname(prefix) => {
            Ok(NameTest::Namespace(namespace(prefix)?.to_owned()))
        }
        Some((prefix, local)) if is_ncname(prefix) && is_ncname(local) => {
            Ok(NameTest::Name(Name::new(namespace(prefix)?, local)))
        }
        _ => Err(format!("the step `{text}` is not a name, `*` or `.`")),
    }
}

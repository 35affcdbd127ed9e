//! The paths of rules.

use std::fmt;

/// `.`, or steps such as `../Item[1]/Amt/@Ccy`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Path {
    /// How many `..` it starts with.
    pub up: usize,
    /// The steps down from there.
    pub steps: Vec<Step>,
}

/// One step down.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Step {
    /// An element's local name, `@` and an attribute's name, or `{namespace}local` for an
    /// element under a wildcard.
    pub name: String,
    /// The one occurrence that is meant, counted from 1.
    pub index: Option<u64>,
}

impl Step {
    /// A step to every occurrence.
    pub fn new(name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            index: None,
        }
    }

    /// The attribute's name, if the step leads to one.
    pub fn attribute(&self) -> Option<&str> {
        self.name.strip_prefix('@')
    }

    /// The namespace and the local name, if the step leads into a wildcard's content.
    pub fn foreign(&self) -> Option<(&str, &str)> {
        self.name.strip_prefix('{')?.split_once('}')
    }

    fn parse(text: &str) -> Option<Self> {
        let (name, index) = match text.split_once('[') {
            Some((name, rest)) => (name, Some(rest.strip_suffix(']')?.parse().ok()?)),
            None => (text, None),
        };
        let sound = !matches!(name, "" | "." | "..") && index != Some(0);
        sound.then(|| Self {
            index,
            ..Self::new(name)
        })
    }
}

impl Path {
    /// Reads a path, whose names are not checked.
    pub fn parse(text: &str) -> Option<Self> {
        if text == "." {
            return Some(Self::default());
        }
        let up = parts(text).take_while(|part| *part == "..").count();
        let mut steps: Vec<Step> = Vec::new();
        for part in parts(text).skip(up) {
            let mut step = Step::parse(part)?;
            // The children of a foreign element share its namespace, unless they name another.
            if let Some((namespace, _)) = steps.last().and_then(Step::foreign)
                && !part.starts_with(['{', '@'])
            {
                step.name = format!("{{{namespace}}}{}", step.name);
            }
            steps.push(step);
        }
        Some(Self { up, steps })
    }
}

/// Splits at each `/` that is not part of a namespace.
fn parts(text: &str) -> impl Iterator<Item = &str> {
    let mut is_in_braces = false;
    text.split(move |c| {
        is_in_braces = c == '{' || (is_in_braces && c != '}');
        c == '/' && !is_in_braces
    })
}

impl fmt::Display for Path {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let steps = self.steps.iter().map(|step| match step.index {
            Some(index) => format!("{}[{index}]", step.name),
            None => step.name.clone(),
        });
        let ups = std::iter::repeat_n("..".to_owned(), self.up);
        let parts: Vec<_> = ups.chain(steps).collect();
        if parts.is_empty() {
            f.write_str(".")
        } else {
            f.write_str(&parts.join("/"))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn paths_display_as_they_were_written() {
        for text in [".", "..", "A", "../../A[2]/B/@xml:lang", "A/{a/b}B/{c}C"] {
            assert_eq!(Path::parse(text).unwrap().to_string(), text);
        }
    }

    #[test]
    fn what_is_not_a_path_is_refused() {
        for text in ["", "A/", "A//B", "A/../B", "A[0]", "A[*]", "A[1", "A[B=1]"] {
            assert_eq!(Path::parse(text), None, "{text}");
        }
    }
}

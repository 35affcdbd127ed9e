//! Whether two versions of a document hold the same values under corresponding paths. It works
//! on roxmltree's trees, and so without the converter.

use std::collections::BTreeSet;

use anyhow::{Result, anyhow, ensure};
use venetian_runtime::internal::XSI_NAMESPACE;

use super::correspondence::{RECORDS, Rewrite, VERSIONS};
use crate::conformance::fidelity::parse;

/// An element, or an attribute under the name `@name`.
#[derive(Clone, Default, PartialEq)]
struct Item {
    name: String,
    text: String,
    children: Vec<Item>,
}

/// A value of the input that the output lacks.
pub struct Lost {
    pub path: String,
    pub text: String,
}

/// Gives what `output` lacks. It is an error if a value was changed, moved to a path that does
/// not correspond, reordered or invented, or if a record is missing.
pub fn losses(input: &str, output: &str) -> Result<Vec<Lost>> {
    let (mut input, mut output) = (Item::read(input)?, Item::read(output)?);
    for record in RECORDS {
        let (before, after) = (input.count(record), output.count(record));
        ensure!(before == after, "{before} of {record} became {after}");
    }
    input.unify(&mut Vec::new());
    output.unify(&mut Vec::new());
    let mut lost = Vec::new();
    subtract(&input, &output, "", &mut lost)?;
    Ok(lost)
}

/// Whether both have the same elements in the same order, and the same values.
pub fn is_same(one: &str, other: &str) -> Result<bool> {
    Ok(Item::read(one)? == Item::read(other)?)
}

impl Item {
    fn named(name: &str) -> Self {
        Self {
            name: name.to_owned(),
            ..Self::default()
        }
    }

    fn read(xml: &str) -> Result<Self> {
        Ok(Self::of(parse(xml)?.root_element()))
    }

    fn of(element: roxmltree::Node) -> Self {
        let mut item = Self::named(element.tag_name().name());
        let attributes = element.attributes();
        for attribute in attributes.filter(|it| it.namespace() != Some(XSI_NAMESPACE)) {
            item.children.push(Self {
                text: attribute.value().to_owned(),
                ..Self::named(&format!("@{}", attribute.name()))
            });
        }
        item.children.sort_by(|a, b| a.name.cmp(&b.name));
        let elements = element.children().filter(roxmltree::Node::is_element);
        item.children.extend(elements.map(Self::of));
        let texts = element.children().filter(roxmltree::Node::is_text);
        item.text = texts.filter_map(|text| text.text()).collect();
        let may_be_layout = element.first_element_child().is_some() || item.text.contains('\n');
        if may_be_layout && item.text.trim().is_empty() {
            item.text.clear();
        }
        item
    }

    fn count(&self, name: &str) -> usize {
        let below = self.children.iter().map(|child| child.count(name));
        usize::from(self.name == name) + below.sum::<usize>()
    }

    /// Rewrites this into the form that all versions share, without the items that hold no value.
    fn unify(&mut self, path: &mut Vec<String>) {
        path.push(self.name.clone());
        for (_, rewrites) in VERSIONS.iter().filter(|(end, _)| ends_with(path, end)) {
            rewrites.iter().for_each(|rewrite| self.apply(*rewrite));
        }
        self.children.iter_mut().for_each(|child| child.unify(path));
        self.children
            .retain(|child| !child.text.is_empty() || !child.children.is_empty());
        path.pop();
    }

    fn apply(&mut self, rewrite: Rewrite) {
        let mut placed = Vec::new();
        for child in std::mem::take(&mut self.children) {
            match rewrite {
                Rewrite::Place(name, path) if child.name == name => placed.push((path, child)),
                Rewrite::Open(name) if child.name == name => {
                    self.text += &child.text;
                    self.children.extend(child.children);
                }
                Rewrite::Split(name) if child.name == name => self.split(child),
                _ => self.children.push(child),
            }
        }
        for (path, child) in placed {
            self.place(path, child);
        }
    }

    fn place(&mut self, path: &str, mut item: Item) {
        let Some((first, rest)) = path.split_once('/') else {
            item.name = path.to_owned();
            return self.children.push(item);
        };
        if let Some(parent) = self.children.iter_mut().find(|child| child.name == first) {
            return parent.place(rest, item);
        }
        let mut parent = Self::named(first);
        parent.place(rest, item);
        self.children.push(parent);
    }

    fn split(&mut self, group: Item) {
        let mut rest = Self::named(&group.name);
        for mut child in group.children {
            if child.name == "Rcrd" {
                child.name.clone_from(&group.name);
                self.children.push(child);
            } else if child.name.starts_with("Ttl") {
                self.children.push(child);
            } else {
                rest.children.push(child);
            }
        }
        self.children.push(rest);
    }

    fn values(&self, parent: &str, found: &mut Vec<Lost>) {
        let path = format!("{parent}/{}", self.name);
        self.children.iter().for_each(|it| it.values(&path, found));
        if !self.text.is_empty() {
            let text = self.text.clone();
            found.push(Lost { path, text });
        }
    }
}

fn ends_with(path: &[String], end: &[&str]) -> bool {
    let mut steps = path.iter().rev().zip(end.iter().rev());
    path.len() >= end.len() && steps.all(|(name, step)| step.split('|').any(|it| it == name))
}

/// Finds each value of `part` in `whole`, and adds the others to `lost`.
fn subtract(whole: &Item, part: &Item, parent: &str, lost: &mut Vec<Lost>) -> Result<()> {
    let path = format!("{parent}/{}", whole.name);
    ensure!(whole.name == part.name, "{path} became {}", part.name);
    if whole.text != part.text {
        let (before, after) = (&whole.text, &part.text);
        ensure!(after.is_empty(), "{path}: {before:?} became {after:?}");
        let (path, text) = (path.clone(), before.clone());
        lost.push(Lost { path, text });
    }
    let children = whole.children.iter().chain(&part.children);
    for name in BTreeSet::from_iter(children.map(|child| &child.name)) {
        let mut sources = whole.children.iter().filter(|child| child.name == *name);
        for child in part.children.iter().filter(|child| child.name == *name) {
            take_source(&mut sources, child, &path, lost)?;
        }
        sources.for_each(|source| source.values(&path, lost));
    }
    Ok(())
}

/// Goes on to the first of `sources` that holds `child`. Those before it are lost.
fn take_source<'a>(
    sources: impl Iterator<Item = &'a Item>,
    child: &Item,
    path: &str,
    lost: &mut Vec<Lost>,
) -> Result<()> {
    let mut first_error = None;
    for source in sources {
        let before = lost.len();
        match subtract(source, child, path, lost) {
            Ok(()) => return Ok(()),
            Err(error) => first_error = first_error.or(Some(error)),
        }
        lost.truncate(before);
        source.values(path, lost);
    }
    Err(first_error.unwrap_or_else(|| anyhow!("{path}/{} is not in the input", child.name)))
}

#[cfg(test)]
mod tests {
    use super::*;

    const OLD: &str = r#"<Document><Ntry><Amt Ccy="EUR">1.50</Amt><Sts>BOOK</Sts>
        <Chrgs><Amt>1</Amt><Pty><FinInstnId><BIC>AAAADEFF</BIC></FinInstnId></Pty></Chrgs>
        <Chrgs><Amt>2</Amt></Chrgs>
        <RltdPties><Dbtr><Nm> Ridge</Nm></Dbtr></RltdPties></Ntry><Ntry/></Document>"#;
    const NEW: &str = r#"<Document><Ntry><Amt Ccy="EUR">1.50</Amt><Sts><Cd>BOOK</Cd></Sts><Chrgs>
        <Rcrd><Amt>1</Amt><Agt><FinInstnId><BICFI>AAAADEFF</BICFI></FinInstnId></Agt></Rcrd>
        <Rcrd><Amt>2</Amt></Rcrd></Chrgs>
        <RltdPties><Dbtr><Pty><Nm> Ridge</Nm></Pty></Dbtr></RltdPties></Ntry><Ntry/></Document>"#;

    #[test]
    fn corresponding_paths_lose_nothing_in_either_direction() {
        assert!(losses(OLD, NEW).unwrap().is_empty());
        assert!(losses(NEW, OLD).unwrap().is_empty());
        assert!(!is_same(OLD, NEW).unwrap());
    }

    #[test]
    fn planted_faults_are_found() {
        for (right, wrong) in [
            ("1.50", "1.5"),
            ("EUR", "USD"),
            (" Ridge", "Ridge"),
            ("Dbtr>", "Cdtr>"),
            ("Cd>", "Prtry>"),
            ("<Amt>2</Amt>", "<Amt>2</Amt><Rate>0</Rate>"),
            ("<Rcrd><Amt>1</Amt>", "<Rcrd><Amt>1</Amt></Rcrd><Rcrd>"),
            ("<Ntry/>", ""),
        ] {
            assert!(NEW.contains(right));
            assert!(losses(OLD, &NEW.replace(right, wrong)).is_err(), "{wrong}");
        }
    }

    #[test]
    fn a_missing_value_is_listed() {
        let lost = losses(OLD, &NEW.replace(r#" Ccy="EUR""#, "")).unwrap();
        let lost = Vec::from_iter(lost.iter().map(|it| (&*it.path, &*it.text)));
        assert_eq!(lost, [("/Document/Ntry/Amt/@Ccy", "EUR")]);
    }
}

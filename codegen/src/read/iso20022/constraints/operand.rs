//! The operands of constraints: paths of full names, and the names of codes and code sets.

use venetian_runtime::internal::rules::{Operand, Path, Step};

use super::{Lowering, datatype};
use crate::Diagnostic;
use crate::graph::TypeId;
use crate::read::iso20022::CURRENCY_TAG;
use crate::read::iso20022::datatype::DatatypeKind;
use crate::read::rules::{Scope, Typed, check_length, children, repeats};

/// A path from the owner, with tags for the model's full names.
pub(super) struct Route {
    pub steps: Vec<Step>,
    /// The indexes of the steps that range over occurrences.
    pub stars: Vec<usize>,
    ty: TypeId,
    substring: Option<(usize, usize)>,
}

impl Route {
    /// The stars that `context` does not bind, short of the last step.
    pub fn free_stars(&self, context: &[Step]) -> impl DoubleEndedIterator<Item = usize> {
        let free = shared(context, &self.steps)..self.steps.len() - 1;
        self.stars
            .iter()
            .copied()
            .filter(move |star| free.contains(star))
    }

    pub fn operand(&self, scope: &Scope) -> Result<Typed, Diagnostic> {
        let path = relative(scope, &self.steps);
        Typed::new(
            scope,
            match self.substring {
                Some((start, length)) => Operand::Substring(path, start, length),
                None => Operand::Value(path),
            },
        )
    }
}

/// How many steps two paths have in common at their start.
pub(super) fn shared(left: &[Step], right: &[Step]) -> usize {
    left.iter()
        .zip(right)
        .take_while(|(left, right)| left == right)
        .count()
}

/// The way from a context to where `steps` lead from the owner.
pub(super) fn relative(scope: &Scope, steps: &[Step]) -> String {
    let context = scope.path().steps;
    let shared = shared(&context, steps);
    let (up, steps) = (context.len() - shared, steps[shared..].to_vec());
    Path { up, steps }.to_string()
}

impl Lowering<'_> {
    /// What a document holds for a code's name or a literal.
    pub(super) fn value<'v>(&'v self, left: &Route, text: &'v str) -> Result<&'v str, Diagnostic> {
        if text.contains(char::is_whitespace) || text.starts_with('/') {
            return Err(loose(text));
        }
        let set = self.datatypes.get(&left.ty);
        let Some(set) =
            set.filter(|it| it.kind == DatatypeKind::CodeSet && left.substring.is_none())
        else {
            return Ok(text);
        };
        let spells = |it: &Option<String>| it.as_deref() == Some(text);
        let named = set.codes.iter().find(|code| spells(&code.name));
        let code = named.or_else(|| set.codes.iter().find(|code| spells(&code.value)));
        match code.and_then(|code| code.value.as_deref()) {
            Some(value) => Ok(value),
            // Codes are in capitals, and their names are not.
            None if !text.contains(char::is_lowercase) => Ok(text),
            None => self.cited_code(text).ok_or_else(|| {
                let what = format!("the code `{text}`");
                let names = set.codes.iter().filter_map(|code| code.name.as_deref());
                if set.external || set.codes.is_empty() {
                    absent(&what)
                } else {
                    misspelt(&what).suggest(text, names)
                }
            }),
        }
    }

    /// An external code set may list no codes. A name then stands for the one value that
    /// other sets give it and that the constraint's prose also quotes.
    fn cited_code(&self, name: &str) -> Option<&str> {
        let prose = self.constraint.doc.as_deref()?;
        let is_quoted = |value: &&str| {
            prose
                .split(|c: char| !c.is_alphanumeric())
                .any(|word| word == *value)
        };
        let sets = self
            .dictionary
            .definitions()
            .filter_map(|(_, it)| datatype(&it.shape));
        let named = sets
            .flat_map(|set| &set.codes)
            .filter(|code| code.name.as_deref() == Some(name));
        let mut values = named
            .filter_map(|code| code.value.as_deref())
            .filter(is_quoted);
        values
            .next()
            .filter(|first| values.all(|value| value == *first))
    }

    pub(super) fn list(&self, left: &Route, name: &str) -> Result<Vec<String>, Diagnostic> {
        let set = self
            .dictionary
            .definition(name)
            .and_then(|(_, it)| datatype(&it.shape));
        let what = format!("the code set `{name}`");
        let set = set.ok_or_else(|| misspelt(&what))?;
        if set.codes.is_empty() {
            return Err(absent(&what));
        }
        let values = set
            .codes
            .iter()
            .map(|code| match (&code.value, &code.name) {
                (Some(value), _) => Ok(value.clone()),
                (None, Some(name)) => self.value(left, name).map(str::to_owned),
                (None, None) => Err(absent(&format!("a code of `{name}`"))),
            });
        values.collect()
    }

    pub(super) fn route(&self, operand: &str) -> Result<Route, Diagnostic> {
        let operand = operand.trim();
        let (path, substring) = match operand.strip_prefix("substring(") {
            Some(arguments) => substring(arguments).ok_or_else(|| loose(operand))?,
            None => (operand, None),
        };
        if path.contains(char::is_whitespace) {
            return Err(loose(operand));
        }
        let (mut steps, mut stars, mut ty) = (Vec::new(), Vec::new(), self.owner);
        for part in path.strip_prefix('/').unwrap_or(path).split('/') {
            let bare = part.strip_suffix("[*]");
            let parsed = Path::parse(bare.unwrap_or(part)).and_then(|mut it| it.steps.pop());
            let mut step = parsed.ok_or_else(|| loose(operand))?;
            let parent = ty;
            (step.name, ty) = self.member(parent, &step.name).ok_or_else(|| {
                let members = children(self.graph, parent).map(|id| &self.graph[id].meta);
                let names = members.filter_map(|meta| meta.logical_name.as_deref());
                Diagnostic::warning(format!("`{operand}` leads nowhere: there is no `{part}`"))
                    .suggest(&step.name, names)
            })?;
            if step.index.is_none() && (bare.is_some() || repeats(self.graph, parent, &step.name)) {
                stars.push(steps.len());
            }
            steps.push(step);
            check_length(&steps)?;
        }
        Ok(Route {
            steps,
            stars,
            ty,
            substring,
        })
    }

    /// The step to a type's member with this full name, and the member's type.
    fn member(&self, ty: TypeId, name: &str) -> Option<(String, TypeId)> {
        if name == "@Currency" {
            let currency = self.graph[ty].complex()?.attributes.first()?.attribute;
            return Some((format!("@{CURRENCY_TAG}"), self.graph[currency].ty));
        }
        let mut elements = children(self.graph, ty).map(|id| &self.graph[id]);
        let element = elements.find(|it| it.meta.logical_name.as_deref() == Some(name))?;
        Some((element.name.local().to_owned(), element.ty))
    }
}

/// Reads `path,1,8)`.
fn substring(arguments: &str) -> Option<(&str, Option<(usize, usize)>)> {
    let arguments: Vec<_> = arguments
        .strip_suffix(')')?
        .split(',')
        .map(str::trim)
        .collect();
    let [path, start, length] = arguments[..] else {
        return None;
    };
    Some((path, Some((start.parse().ok()?, length.parse().ok()?))))
}

fn loose(operand: &str) -> Diagnostic {
    Diagnostic::error(format!("the operand `{operand}` is loose text"))
}

fn absent(what: &str) -> Diagnostic {
    Diagnostic::error(format!("{what} is not in the model"))
}

/// Like [`absent`], for what a whole model would have.
fn misspelt(what: &str) -> Diagnostic {
    Diagnostic::warning(absent(what).message())
}

//! Reads the `when` and `require` of a rule file.

use venetian_runtime::internal::rules::{Check, Condition, Operand, Prolog, Relation, join};

use super::{Anchor, Scope, Test, Typed};
use crate::Diagnostic;
use crate::input::toml_node::TomlValue;

const WHOLE: [&str; 3] = ["present", "absent", "document"];
const OPERANDS: [&str; 6] = [
    "value",
    "raw",
    "count",
    "sum",
    "fraction-digits",
    "minor-units",
];
const PREDICATES: [&str; 4] = ["in", "not-in", "matches", "check"];
const RELATIONS: [(&str, Relation); 6] = [
    ("equals", Relation::Equal),
    ("not-equals", Relation::Unequal),
    ("less-than", Relation::Less),
    ("at-most", Relation::AtMost),
    ("greater-than", Relation::Greater),
    ("at-least", Relation::AtLeast),
];
const PROLOG: [(&str, Prolog); 3] = [
    ("utf-8", Prolog::Utf8),
    ("encoding-declared", Prolog::EncodingDeclared),
    ("no-doctype", Prolog::NoDoctype),
];

/// The tests under a key, of which one is enough if the key ends in `-any`.
pub(super) fn read(
    scope: &Scope,
    (key, node): (&str, TomlValue),
) -> Result<Condition<Vec<Test>>, Diagnostic> {
    let tests = node.items()?.into_iter().map(|node| test(scope, node));
    let tests = tests.collect::<Result<_, _>>()?;
    Ok(if key.ends_with("-any") {
        Condition::Any(tests)
    } else {
        Condition::All(tests)
    })
}

fn test(scope: &Scope, table: TomlValue) -> Result<Test, Diagnostic> {
    let verbs = [&PREDICATES[..], &RELATIONS.map(|(name, _)| name)].concat();
    table.only(&[&WHOLE[..], &OPERANDS, &["substring"], &verbs].concat())?;
    let (subject, node) = table.choice(&[&WHOLE[..], &OPERANDS].concat())?;
    if WHOLE.contains(&subject) {
        table.one_of(&[&[subject, "substring"][..], &verbs].concat())?;
        return whole(scope, subject, node);
    }
    let mut left = operand(scope, table)?;
    let (verb, node) = table.choice(&verbs)?;
    if node.items()?.into_iter().all(TomlValue::is_number) {
        left = left.numeric();
    }
    if let Some((_, relation)) = RELATIONS.iter().find(|(name, _)| *name == verb) {
        if !node.is_table() {
            return node.locate(left.compare_to(*relation, &node.constant()?));
        }
        node.only(&[&OPERANDS[..], &["substring"]].concat())?;
        return table.locate(left.compare(*relation, operand(scope, node)?));
    }
    match verb {
        _ if left.is_total() => Err(node.error("a count or a sum can only be compared")),
        "matches" => node.locate(left.matches(node.string()?)),
        "check" => Ok(left.passes(node.named("check", &Check::NAMED)?)),
        _ => {
            let items = node.items()?.into_iter();
            let values = items.map(|item| item.locate(left.value(&item.constant()?)));
            let values = values.collect::<Result<Vec<_>, _>>()?;
            Ok(left.listed(&values, verb == "in"))
        }
    }
}

/// A test that one key states.
fn whole(scope: &Scope, key: &str, node: TomlValue) -> Result<Test, Diagnostic> {
    if key == "document" {
        if !matches!(scope.anchor, Anchor::Root(_)) || !scope.path().steps.is_empty() {
            return Err(node.error("`document` needs a root element as the context"));
        }
        return Ok(Test::Prolog(node.named("property", &PROLOG)?));
    }
    let path = node.locate(scope.resolve(node.string()?))?.path.to_string();
    Ok(match key {
        "present" => Test::Present(path),
        _ => Test::Absent(path),
    })
}

fn operand(scope: &Scope, table: TomlValue) -> Result<Typed, Diagnostic> {
    let (key, node) = table.choice(&OPERANDS)?;
    let paths = match key {
        "count" | "sum" => node.items()?,
        _ => vec![node],
    };
    let paths = paths.into_iter().map(TomlValue::string);
    let paths = join(paths.collect::<Result<Vec<_>, _>>()?);
    let operand = match (key, table.get("substring")) {
        ("value", Some(range)) => substring(paths, range)?,
        (_, Some(range)) => return Err(range.error("`substring` goes with `value`")),
        ("value", None) => Operand::Value(paths),
        ("raw", None) => Operand::Raw(paths),
        ("count", None) => Operand::Count(paths),
        ("sum", None) => Operand::Sum(paths),
        ("fraction-digits", None) => Operand::FractionDigits(paths),
        (_, None) => Operand::MinorUnits(paths),
    };
    node.locate(Typed::new(scope, operand))
}

fn substring(path: String, range: TomlValue) -> Result<Operand<String>, Diagnostic> {
    let items = range.items()?.into_iter();
    let numbers: Vec<_> = items
        .map(|item| item.constant().ok()?.parse().ok())
        .collect();
    match numbers[..] {
        [Some(start @ 1..), Some(length @ 1..)] => Ok(Operand::Substring(path, start, length)),
        _ => Err(range.error("expected `[start, length]`, both 1 or more")),
    }
}

//! Reads the `when` and `require` of a rule file.

use venetian_runtime::internal::rules::{Check, Condition, Operand, Prolog, Relation};

use super::{Anchor, Scope, Test, Typed, iso, recall};
use crate::Diagnostic;
use crate::input::toml_node::TomlValue;

const WHOLE: [&str; 5] = ["present", "absent", "filled", "reconciles", "document"];
const OPERANDS: [&str; 9] = [
    "value",
    "last",
    "raw",
    "count",
    "sum",
    "length",
    "markup-length",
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
///
/// If the file serves several versions, a path that this schema lacks counts as absent. The
/// result is `None` if the rule can then never be broken.
pub(super) fn read(
    scope: &Scope,
    (key, node): (&str, TomlValue),
    serves_versions: bool,
) -> Result<Option<Condition<Vec<Test>>>, Diagnostic> {
    if key == "require" && node.is_table() && recall::is_stated(node) {
        let test = Test::Recalls(recall::read(scope, node)?);
        return Ok(Some(Condition::All(vec![test])));
    }
    let reader = Reader {
        scope,
        is_required: key.starts_with("require"),
        serves_versions,
    };
    let (mut tests, mut one_holds, mut one_fails) = (Vec::new(), false, false);
    for node in node.items()? {
        match reader.test(node)? {
            Reading::Test(test) => tests.push(test),
            Reading::Always(true) => one_holds = true,
            Reading::Always(false) => one_fails = true,
        }
    }
    Ok(match key {
        "when" => (!one_fails).then_some(Condition::All(tests)),
        "when-any" if one_holds => Some(Condition::All(Vec::new())),
        "require-any" if one_holds => None,
        _ if tests.is_empty() => None,
        "require" => Some(Condition::All(tests)),
        _ => Some(Condition::Any(tests)),
    })
}

enum Reading {
    Test(Test),
    /// The schema settles it. A requirement that fails stays a test, so that it can be reported.
    Always(bool),
}

struct Reader<'a> {
    scope: &'a Scope<'a>,
    is_required: bool,
    serves_versions: bool,
}

impl Reader<'_> {
    fn test(&self, table: TomlValue) -> Result<Reading, Diagnostic> {
        if table.is_table() && recall::is_stated(table) {
            return Err(table.error("this test must stand alone under `require`"));
        }
        let verbs = [&PREDICATES[..], &RELATIONS.map(|(name, _)| name)].concat();
        table.only(&[&WHOLE[..], &OPERANDS, &["substring"], &verbs].concat())?;
        let (subject, node) = table.choice(&[&WHOLE[..], &OPERANDS].concat())?;
        if WHOLE.contains(&subject) {
            table.one_of(&[&[subject, "substring"][..], &verbs].concat())?;
            return self.whole(subject, node);
        }
        let left = self.operand(table)?;
        let (verb, node) = table.choice(&verbs)?;
        // Without a value, no condition holds and no requirement fails.
        let without_value = Reading::Always(self.is_required);
        let Some(mut left) = left else {
            return Ok(without_value);
        };
        if self.serves_versions {
            if matches!(verb, "equals" | "in") && !self.is_required && !can_be(&left, node)? {
                return Ok(Reading::Always(false));
            }
            left = left.unrestricted();
        }
        if node.items()?.into_iter().all(TomlValue::is_number) {
            left = left.numeric();
        }
        let Some((_, relation)) = RELATIONS.iter().find(|(name, _)| *name == verb) else {
            return predicate(left, verb, node).map(Reading::Test);
        };
        if !node.is_table() {
            let test = left.compare_to(*relation, &node.constant()?);
            return node.locate(test).map(Reading::Test);
        }
        node.only(&[&OPERANDS[..], &["substring"]].concat())?;
        match self.operand(node)? {
            Some(right) => table
                .locate(left.compare(*relation, right))
                .map(Reading::Test),
            None => Ok(without_value),
        }
    }

    /// A test that one key states.
    fn whole(&self, key: &str, node: TomlValue) -> Result<Reading, Diagnostic> {
        let test = match key {
            "present" | "absent" => return self.presence(key == "present", node),
            "filled" => own(node).map(|()| Test::Filled)?,
            "reconciles" => iso::total(self.scope, node)?,
            _ if matches!(self.scope.anchor, Anchor::Root(_))
                && self.scope.path().steps.is_empty() =>
            {
                Test::Prolog(node.named("property", &PROLOG)?)
            }
            _ => return Err(node.error("`document` needs a root element as the context")),
        };
        Ok(Reading::Test(test))
    }

    fn presence(&self, is_wanted: bool, node: TomlValue) -> Result<Reading, Diagnostic> {
        let (mut path, ty) = node.locate(self.scope.probe(node.string()?))?;
        if ty.is_some() || !self.serves_versions {
            path = node.locate(self.scope.resolve(node.string()?))?.path;
        } else if !(is_wanted && self.is_required) {
            return Ok(Reading::Always(!is_wanted));
        }
        Ok(Reading::Test(if is_wanted {
            Test::Present(path.to_string())
        } else {
            Test::Absent(path.to_string())
        }))
    }

    /// `None` if it has no value in this version.
    fn operand(&self, table: TomlValue) -> Result<Option<Typed>, Diagnostic> {
        let (key, node) = table.choice(&OPERANDS)?;
        let written = match key {
            "count" | "sum" | "last" => node.items()?,
            _ => vec![node],
        };
        let mut paths = Vec::new();
        for item in written {
            let (_, ty) = item.locate(self.scope.probe(item.string()?))?;
            let has_value = |ty| key == "count" || self.scope.graph.datatype(ty).is_some();
            if !self.serves_versions || ty.is_some_and(has_value) {
                paths.push(item.string()?.to_owned());
            }
        }
        let operand = match (key, table.get("substring"), paths.first().cloned()) {
            ("value", Some(range), Some(path)) => substring(path, range)?,
            ("value", _, None) => return Ok(None),
            (_, Some(range), _) => return Err(range.error("`substring` goes with `value`")),
            ("count", ..) => Operand::Count(paths),
            ("sum", ..) => Operand::Sum(paths),
            ("markup-length", ..) => own(node).map(|()| Operand::MarkupLength)?,
            (.., None) => return Ok(None),
            ("last", ..) => Operand::Last(paths),
            ("value", _, Some(path)) => Operand::Value(path),
            ("raw", _, Some(path)) => Operand::Raw(path),
            ("length", _, Some(path)) => Operand::Length(path),
            ("fraction-digits", _, Some(path)) => Operand::FractionDigits(path),
            (_, _, Some(path)) => Operand::MinorUnits(path),
        };
        node.locate(Typed::new(self.scope, operand)).map(Some)
    }
}

/// Whether the schema lets an operand equal what a test compares it with.
fn can_be(operand: &Typed, other: TomlValue) -> Result<bool, Diagnostic> {
    if other.is_table() {
        return Ok(true);
    }
    let constants = other.items()?.into_iter().map(TomlValue::constant);
    let constants = constants.collect::<Result<Vec<_>, _>>()?;
    Ok(constants.iter().any(|it| operand.value(it).is_ok()))
}

fn predicate(left: Typed, verb: &str, node: TomlValue) -> Result<Test, Diagnostic> {
    match verb {
        _ if left.is_total() => Err(node.error("`count`, `sum` and `last` can only be compared")),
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

/// Checks that a path is `.`.
fn own(path: TomlValue) -> Result<(), Diagnostic> {
    match path.string()? {
        "." => Ok(()),
        _ => Err(path.error("only `.` can stand here: take the element as the context")),
    }
}

fn substring(path: String, range: TomlValue) -> Result<Operand, Diagnostic> {
    let items = range.items()?.into_iter();
    let numbers: Vec<_> = items
        .map(|item| item.constant().ok()?.parse().ok())
        .collect();
    match numbers[..] {
        [Some(start @ 1..), Some(length @ 1..)] => Ok(Operand::Substring(path, start, length)),
        _ => Err(range.error("expected `[start, length]`, both 1 or more")),
    }
}

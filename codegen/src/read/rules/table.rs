//! Reads the tables of a rule file: `[[rule]]`, `[[unchecked]]` and `[[record]]`.

use std::collections::BTreeSet;

use venetian_runtime::internal::rules::{Condition, EVERY_ELEMENT, Operand, Path, Step};

use super::file::{File, Origin, SEVERITIES, identifier};
use super::{Anchor, Entry, Record, RuleSet, Scope, Test, Typed, Unchecked, condition, message};
use crate::Diagnostic;
use crate::graph::{Builtin, TypeId};
use crate::input::toml_node::TomlValue;

#[rustfmt::skip]
const RULE_KEYS: [&str; 10] = [
    "id", "severity", "clause", "message", "messages", "context",
    "when", "when-any", "require", "require-any",
];

/// A rule's `when` and its `require`.
type Conditions = [Condition<Vec<Test>>; 2];

/// What every rule says about itself, checked or not.
struct Heading<'a> {
    id: &'a str,
    clause: Option<&'a str>,
    message: &'a str,
    namespaces: BTreeSet<&'a str>,
}

impl<'a> File<'a> {
    /// Adds a rule in all its contexts. Gives a warning if it judges less than it seems to.
    pub(super) fn rule(
        &self,
        table: TomlValue<'a>,
        ids: &mut BTreeSet<&'a str>,
        rules: &mut RuleSet,
    ) -> Result<Option<Diagnostic>, Diagnostic> {
        table.only(&RULE_KEYS)?;
        let heading = self.heading(table)?;
        let id = heading.id;
        if !ids.insert(id) {
            let node = table.required("id")?;
            return Err(node.error(format!("this file already has a rule `{id}`")));
        }
        let severity = table.required("severity")?.named("severity", &SEVERITIES)?;
        let placed = match self.place(table, &heading.namespaces) {
            // A guideline may have changed a type, which must not keep its schema from loading.
            Err(error) if self.origin == Origin::BuiltIn => {
                self.list(&heading, Some(error.message()), rules);
                return Ok(None);
            }
            placed => placed?,
        };
        if placed.is_empty() && !heading.namespaces.is_empty() && self.origin != Origin::BuiltIn {
            let message = format!("the rule `{id}` has nothing to judge in this schema");
            let help = "mend its paths and codes, or say with `messages` which versions it is for";
            let warning = Diagnostic::warning(message).with_help(help);
            return Ok(Some(warning.at(table.required("id")?.span())));
        }
        for (anchor, context, [when, require]) in placed {
            rules.entries.push(Entry {
                id: id.to_owned(),
                profile: self.profile.map(str::to_owned),
                severity,
                clause: heading.clause.map(str::to_owned),
                message: heading.message.to_owned(),
                anchor,
                context,
                when,
                require,
            });
        }
        if self.origin == Origin::BuiltIn || heading.namespaces.is_empty() {
            return Ok(None);
        }
        let mut contexts = table.required("context")?.items()?.into_iter();
        Ok(
            contexts
                .find_map(|it| Some(self.contexts.blind_spot(it.string().ok()?)?.at(it.span()))),
        )
    }

    /// Adds a rule that is only listed.
    pub(super) fn unchecked(
        &self,
        table: TomlValue<'a>,
        rules: &mut RuleSet,
    ) -> Result<(), Diagnostic> {
        table.only(&["id", "clause", "message", "messages"])?;
        self.list(&self.heading(table)?, None, rules);
        Ok(())
    }

    pub(super) fn record(
        &self,
        table: TomlValue<'a>,
        rules: &mut RuleSet,
    ) -> Result<(), Diagnostic> {
        table.only(&["context", "key"])?;
        for context in table.required("context")?.items()? {
            let scopes = self.scopes(context, &self.namespaces);
            let records = scopes.and_then(|scopes| {
                let records = scopes.iter().map(|scope| self.keyed(scope, table));
                records.collect::<Result<Vec<_>, _>>()
            });
            match records {
                Ok(records) => rules.records.extend(records.into_iter().flatten()),
                // The findings are the same without a key.
                Err(_) if self.origin == Origin::BuiltIn => {}
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }

    /// `None` if this version has no part of the key.
    fn keyed(&self, scope: &Scope, table: TomlValue) -> Result<Option<Record>, Diagnostic> {
        let mut key = Vec::new();
        for node in table.required("key")?.items()? {
            let text = node.string()?;
            if self.serves_versions && node.locate(scope.probe(text))?.1.is_none() {
                continue;
            }
            node.locate(Typed::new(scope, Operand::Value(text.to_owned())))?;
            let target = node.locate(scope.resolve(text))?;
            if target.repeats || target.path.up > 0 {
                return Err(node.error("a key must be one value inside the record"));
            }
            key.push(target.path.to_string());
        }
        Ok((!key.is_empty()).then(|| Record {
            anchor: scope.anchor,
            context: scope.path(),
            key,
        }))
    }

    fn heading(&self, table: TomlValue<'a>) -> Result<Heading<'a>, Diagnostic> {
        let id = identifier(table.required("id")?)?;
        let node = table.required("message")?;
        let message = node.string()?;
        if message.trim().is_empty() {
            return Err(node.error("a rule needs a message that says what is wrong"));
        }
        let namespaces = match table.get("messages") {
            Some(named) => &message::namespaces(self.contexts.graph, named)? & &self.namespaces,
            None => self.namespaces.clone(),
        };
        Ok(Heading {
            id,
            clause: table.get("clause").map(TomlValue::string).transpose()?,
            message,
            namespaces,
        })
    }

    fn list(&self, heading: &Heading, reason: Option<&str>, rules: &mut RuleSet) {
        for root in self.contexts.roots(&heading.namespaces) {
            rules.unchecked.push(Unchecked {
                id: heading.id.to_owned(),
                profile: self.profile.map(str::to_owned),
                is_built_in: self.origin == Origin::BuiltIn,
                clause: heading.clause.map(str::to_owned),
                anchor: Anchor::Root(root),
                message: heading.message.to_owned(),
                reason: reason.map(str::to_owned),
            });
        }
    }

    /// The contexts in which a rule can be broken, each with its conditions there.
    fn place(
        &self,
        table: TomlValue<'a>,
        namespaces: &BTreeSet<&str>,
    ) -> Result<Vec<(Anchor, Path, Conditions)>, Diagnostic> {
        let mut placed = Vec::new();
        table.choice(&["require", "require-any"])?;
        for context in table.required("context")?.items()? {
            if context.string()? == "//*" {
                let conditions = self.for_every_element(table, context)?;
                let path = Path {
                    up: 0,
                    steps: vec![Step::new(EVERY_ELEMENT)],
                };
                for root in self.contexts.roots(namespaces) {
                    let here = |conditions| (Anchor::Root(root), path.clone(), conditions);
                    placed.extend(conditions.clone().map(here));
                }
                continue;
            }
            for scope in self.scopes(context, namespaces)? {
                if let Some(conditions) = self.conditions(table, &scope)? {
                    placed.push((scope.anchor, scope.path(), conditions));
                }
            }
        }
        Ok(placed)
    }

    fn scopes(
        &self,
        context: TomlValue,
        namespaces: &BTreeSet<&str>,
    ) -> Result<Vec<Scope<'a>>, Diagnostic> {
        if namespaces.is_empty() {
            return Ok(Vec::new());
        }
        let text = context.string()?;
        context.locate((self.contexts).resolve(text, namespaces, self.serves_versions))
    }

    fn conditions(
        &self,
        table: TomlValue,
        scope: &Scope,
    ) -> Result<Option<Conditions>, Diagnostic> {
        let read = |tests| condition::read(scope, tests, self.serves_versions);
        let when = match table.one_of(&["when", "when-any"])? {
            Some(when) => read(when)?,
            None => Some(Condition::All(Vec::new())),
        };
        let require = read(table.choice(&["require", "require-any"])?)?;
        Ok(when.zip(require).map(Conditions::from))
    }

    /// Elements of all types are judged as text.
    fn for_every_element(
        &self,
        table: TomlValue,
        context: TomlValue,
    ) -> Result<Option<Conditions>, Diagnostic> {
        let text = Anchor::Type(TypeId::of(Builtin::String));
        let conditions = self.conditions(table, &Scope::new(self.contexts.graph, text, &[])?)?;
        if !conditions
            .iter()
            .flatten()
            .flat_map(Condition::tests)
            .all(Test::is_plain)
        {
            return Err(context.error(
                "`//*` takes only `filled`, and `in`, `not-in`, `matches` or `check` on `.`",
            ));
        }
        Ok(conditions)
    }
}

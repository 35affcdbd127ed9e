//! Writes a library that uses every public path, field, variant, function and trait impl of the
//! released crates. It compiles only as long as none is lost or has another type.

use std::collections::BTreeSet;
use std::fmt::Write;

use anyhow::{Context, Result, bail, ensure};
use serde_json::Value;

use super::paths::{Crate, Paths, list, text, variant};
use super::syntax::{Generics, Syntax, angled};

/// Traits that only the compiler may name.
const UNSTABLE_TRAITS: [&str; 4] = [
    "Freeze",
    "StructuralPartialEq",
    "TrivialClone",
    "UnsafeUnpin",
];

#[derive(Default)]
pub struct Probe {
    pub source: String,
    pub paths: usize,
    /// Fields, variants, functions and constants.
    pub members: usize,
    pub impls: usize,
}

pub fn write(crates: &[Value]) -> Result<Probe> {
    let mut probe = Probe::default();
    probe.source += "#![allow(warnings)]\n";
    let mut paths = Paths::default();
    for krate in crates.iter().map(Crate) {
        let before = probe.impls;
        let exports = krate.exports()?;
        paths.add(krate, &exports);
        let mut seen = BTreeSet::new();
        for (path, id) in &exports {
            probe.paths += 1;
            writeln!(probe.source, "use {path} as _;")?;
            let item = krate.item(id);
            if item["crate_id"] == 0 && seen.insert(id.to_string()) {
                let syntax = Syntax {
                    krate,
                    paths: &paths,
                    this: path,
                };
                probe.item(syntax, item).with_context(|| path.clone())?;
            }
        }
        ensure!(probe.impls > before, "rustdoc's JSON has an unknown format");
    }
    Ok(probe)
}

fn is_exhaustive(item: &Value) -> bool {
    !item["attrs"].to_string().contains("non_exhaustive")
}

impl Probe {
    /// Adds a function. One line each lets the compiler's short messages be traced.
    fn function(&mut self, generics: &Generics, inputs: &str, body: &str) -> Result<()> {
        let (parameters, clause) = (generics.parameters(), generics.where_clause());
        let function = format!("fn probe{parameters}({inputs}) {clause} {{ {body} }}");
        Ok(writeln!(self.source, "const _: () = {{ {function} }};")?)
    }

    fn item(&mut self, syntax: Syntax, item: &Value) -> Result<()> {
        let (kind, inner) = variant(&item["inner"])?;
        let none = Generics::default();
        match kind {
            "module" => {}
            "struct" => self.fields(syntax, item, inner)?,
            "enum" => self.variants(syntax, item, inner)?,
            "function" => self.call(syntax, &none, syntax.this, inner)?,
            "constant" => self.constant(syntax, &none, syntax.this, inner)?,
            "type_alias" => {
                let body = format!("let _: {} = it;", syntax.ty(&inner["type"])?);
                self.function(&none, &format!("it: {}", syntax.this), &body)?;
            }
            _ => bail!("the probe cannot use a {kind}"),
        }
        let mut plain_bounds = String::new();
        for id in list(&inner["impls"]) {
            self.implementation(
                syntax,
                &syntax.krate.item(id)["inner"]["impl"],
                &mut plain_bounds,
            )?;
        }
        // The compiler proves a bound without parameters where it stands.
        Ok(writeln!(
            self.source,
            "const _: () = {{ fn probe() where {plain_bounds} {{}} }};"
        )?)
    }

    /// Takes a value of the type apart with these patterns, and checks the types of the fields.
    fn matches(&mut self, syntax: Syntax, definition: &Value, arms: &str) -> Result<()> {
        let generics = syntax.generics(&Generics::default(), &definition["generics"])?;
        let input = format!("it: &{}{}", syntax.this, generics.parameters());
        self.function(&generics, &input, &format!("match it {{ {arms} }}"))
    }

    fn fields(&mut self, syntax: Syntax, item: &Value, inner: &Value) -> Result<()> {
        let arm = self.arm(syntax, syntax.this, item, &inner["kind"])?;
        self.matches(syntax, inner, &arm)
    }

    fn variants(&mut self, syntax: Syntax, item: &Value, inner: &Value) -> Result<()> {
        let mut arms = String::new();
        for id in list(&inner["variants"]) {
            let item = syntax.krate.item(id);
            let path = format!("{}::{}", syntax.this, text(&item["name"])?);
            self.members += 1;
            arms += &self.arm(syntax, &path, item, &item["inner"]["variant"]["kind"])?;
        }
        if !is_exhaustive(item) || inner["has_stripped_variants"] == true {
            arms += "_ => {}";
        }
        self.matches(syntax, inner, &arms)
    }

    /// A match arm. It has no `..` where a user's need have none, so an added field fails too.
    fn arm(&mut self, syntax: Syntax, path: &str, item: &Value, kind: &Value) -> Result<String> {
        let (ids, mut is_open) = match variant(kind)? {
            ("plain" | "unit", Value::Null) => return Ok(format!("&{path} => {{}} ")),
            ("tuple", ids) => (list(ids), list(ids).contains(&Value::Null)),
            (_, named) => (list(&named["fields"]), named["has_stripped_fields"] == true),
        };
        is_open |= !is_exhaustive(item);
        let (mut pattern, mut body) = (String::new(), String::new());
        for (number, id) in ids.iter().enumerate().filter(|(_, id)| !id.is_null()) {
            let field = syntax.krate.item(id);
            let name = text(&field["name"])?;
            let raw = if name.starts_with(char::is_numeric) {
                ""
            } else {
                "r#"
            };
            self.members += 1;
            write!(pattern, "{raw}{name}: f{number}, ")?;
            // Without `Option`, the reference could coerce to one of another type.
            let ty = syntax.ty(&field["inner"]["struct_field"])?;
            write!(body, "let f = Some(f{number}); let _: Option<&{ty}> = f; ")?;
        }
        let rest = if is_open { ".." } else { "" };
        Ok(format!("{path} {{ {pattern}{rest} }} => {{ {body}}} "))
    }

    fn implementation(
        &mut self,
        syntax: Syntax,
        it: &Value,
        plain_bounds: &mut String,
    ) -> Result<()> {
        let definition = syntax.krate.definition(&it["trait"]["id"]);
        let is_unstable = definition
            .last()
            .is_some_and(|name| UNSTABLE_TRAITS.contains(name));
        if is_unstable || it["is_negative"] == true || !it["blanket_impl"].is_null() {
            return Ok(());
        }
        let this = &syntax.ty(&it["for"])?;
        let syntax = Syntax { this, ..syntax };
        let generics = syntax.generics(&Generics::default(), &it["generics"])?;
        let mut associated = Vec::new();
        for id in list(&it["items"]) {
            let member = syntax.krate.item(id);
            let name = text(&member["name"])?;
            let path = format!("<{this}>::r#{name}");
            match (variant(&member["inner"])?, it["trait"].is_null()) {
                (("function", inner), true) => self.call(syntax, &generics, &path, inner)?,
                (("assoc_const", inner), true) => self.constant(syntax, &generics, &path, inner)?,
                (("assoc_type", inner), _) => {
                    associated.push(format!("{name} = {}", syntax.ty(&inner["type"])?))
                }
                _ => {}
            }
        }
        if it["trait"].is_null() {
            return Ok(());
        }
        self.impls += 1;
        let bound = syntax.path(&it["trait"], &associated)?;
        if generics.is_empty() && !format!("{this}{bound}").contains('&') {
            return Ok(write!(plain_bounds, "{this}: {bound}, ")?);
        }
        self.holds(&generics, this, &bound)
    }

    /// A bound with parameters would be assumed in a `where` clause, so a call must prove it.
    fn holds(&mut self, generics: &Generics, this: &str, bound: &str) -> Result<()> {
        let (parameters, clause) = (generics.parameters(), generics.where_clause());
        let named = |text: &str| text.replace("& ", "&'static ").replace("'_", "'static");
        let (this, bound) = (named(this), named(bound));
        let types = angled(&generics.types);
        let turbofish = if types.is_empty() { "" } else { "::" };
        // A parameter of the type implies the bounds between its lifetimes.
        let input = format!("it: std::marker::PhantomData<{this}>");
        let body = format!(
            "fn holds{parameters}({input}) {clause} {this}: {bound} {{}} holds{turbofish}{types}(it);"
        );
        self.function(generics, &input, &body)
    }

    fn call(
        &mut self,
        syntax: Syntax,
        outer: &Generics,
        path: &str,
        function: &Value,
    ) -> Result<()> {
        let generics = syntax.generics(outer, &function["generics"])?;
        let (mut inputs, mut arguments) = (String::new(), String::new());
        for (number, input) in list(&function["sig"]["inputs"]).iter().enumerate() {
            write!(inputs, "a{number}: {}, ", syntax.ty(&input[1])?)?;
            write!(arguments, "a{number}, ")?;
        }
        let output = &function["sig"]["output"];
        let call = format!(
            "{path}::<{}>({arguments})",
            generics.types[outer.types.len()..].join(", ")
        );
        let body = match output.get("impl_trait") {
            Some(bounds) => format!(
                "let _: &dyn {} = &{call};",
                syntax.bounds(
                    &bounds
                        .as_array()
                        .into_iter()
                        .flatten()
                        .take(1)
                        .cloned()
                        .collect()
                )?
            ),
            None => format!("let _: {} = {call};", syntax.output(output)?),
        };
        self.members += 1;
        self.function(&generics, &inputs, &body)
    }

    fn constant(
        &mut self,
        syntax: Syntax,
        generics: &Generics,
        path: &str,
        it: &Value,
    ) -> Result<()> {
        self.members += 1;
        self.function(
            generics,
            "",
            &format!("let _: {} = {path};", syntax.ty(&it["type"])?),
        )
    }
}

//! Types, bounds and generics from rustdoc's JSON, as Rust again.

use anyhow::{Result, bail};
use serde_json::Value;

use super::paths::{Crate, Paths, list, text, variant};

#[derive(Clone, Copy)]
pub struct Syntax<'a> {
    pub krate: Crate<'a>,
    pub paths: &'a Paths<'a>,
    /// What `Self` stands for.
    pub this: &'a str,
}

/// The generic parameters of an item and of the impl around it.
#[derive(Clone, Default)]
pub struct Generics {
    lifetimes: Vec<String>,
    /// The type parameters that a caller can name.
    pub types: Vec<String>,
    predicates: Vec<String>,
}

impl Generics {
    pub fn is_empty(&self) -> bool {
        self.lifetimes.is_empty() && self.types.is_empty()
    }

    /// `<'a, T>`, or nothing.
    pub fn parameters(&self) -> String {
        angled(&[&self.lifetimes[..], &self.types].concat())
    }

    pub fn where_clause(&self) -> String {
        format!(
            "where {}",
            self.predicates
                .iter()
                .map(|it| format!("{it}, "))
                .collect::<String>()
        )
    }
}

pub fn angled(arguments: &[String]) -> String {
    if arguments.is_empty() {
        return String::new();
    }
    format!("<{}>", arguments.join(", "))
}

fn each(values: &Value, write: impl Fn(&Value) -> Result<String>) -> Result<Vec<String>> {
    list(values).iter().map(write).collect()
}

impl Syntax<'_> {
    pub fn ty(self, ty: &Value) -> Result<String> {
        let (kind, it) = variant(ty)?;
        Ok(match kind {
            "generic" if it == "Self" => self.this.to_owned(),
            "generic" | "primitive" => text(it)?.to_owned(),
            "resolved_path" => self.path(it, &[])?,
            "slice" => format!("[{}]", self.ty(it)?),
            "array" => format!("[{}; {}]", self.ty(&it["type"])?, text(&it["len"])?),
            "tuple" => format!("({})", each(it, |ty| Ok(self.ty(ty)? + ","))?.concat()),
            "impl_trait" => format!("impl {}", self.bounds(it)?),
            "borrowed_ref" => {
                let lifetime = it["lifetime"].as_str().unwrap_or("");
                let mutable = if it["is_mutable"] == true { "mut" } else { "" };
                format!("&{lifetime} {mutable} ({})", self.ty(&it["type"])?)
            }
            "dyn_trait" => {
                let mut bounds = each(&it["traits"], |bound| self.path(&bound["trait"], &[]))?;
                bounds.extend(it["lifetime"].as_str().map(String::from));
                format!("dyn {}", bounds.join(" + "))
            }
            _ => bail!("the probe cannot write the type {ty}"),
        })
    }

    /// A type or trait with its arguments, and `more` after them.
    pub fn path(self, path: &Value, more: &[String]) -> Result<String> {
        let name = self.paths.public(&self.krate.definition(&path["id"]))?;
        if let Some(call) = path["args"].get("parenthesized") {
            let inputs = each(&call["inputs"], |ty| self.ty(ty))?.join(", ");
            return Ok(format!(
                "{name}({inputs}) -> {}",
                self.output(&call["output"])?
            ));
        }
        let given = &path["args"]["angle_bracketed"];
        let mut arguments = each(&given["args"], |argument| match variant(argument)? {
            ("lifetime", name) => Ok(text(name)?.to_owned()),
            (_, ty) => self.ty(ty),
        })?;
        arguments.extend(each(&given["constraints"], |it| {
            let ty = self.ty(&it["binding"]["equality"]["type"])?;
            Ok(format!("{} = {ty}", text(&it["name"])?))
        })?);
        arguments.extend_from_slice(more);
        Ok(name + &angled(&arguments))
    }

    pub fn output(self, ty: &Value) -> Result<String> {
        if ty.is_null() {
            Ok("()".into())
        } else {
            self.ty(ty)
        }
    }

    pub fn bounds(self, bounds: &Value) -> Result<String> {
        let bounds = each(bounds, |bound| match variant(bound)? {
            ("outlives", lifetime) => Ok(text(lifetime)?.to_owned()),
            ("trait_bound", it) if it["modifier"] == "maybe" => Ok("?Sized".into()),
            ("trait_bound", it) => self.path(&it["trait"], &[]),
            _ => bail!("the probe cannot write the bound {bound}"),
        })?;
        Ok(bounds.join(" + "))
    }

    /// `outer`, and then these parameters.
    pub fn generics(self, outer: &Generics, generics: &Value) -> Result<Generics> {
        let mut all = outer.clone();
        for parameter in list(&generics["params"]) {
            let name = text(&parameter["name"])?.to_owned();
            match variant(&parameter["kind"])? {
                ("lifetime", _) => all.lifetimes.push(name),
                ("type", it) if it["is_synthetic"] == true => {}
                ("type", it) => {
                    all.predicates
                        .push(format!("{name}: {}", self.bounds(&it["bounds"])?));
                    all.types.push(name);
                }
                _ => bail!("the probe cannot write the parameter {parameter}"),
            }
        }
        all.predicates
            .extend(each(&generics["where_predicates"], |predicate| {
                let it = &predicate["bound_predicate"];
                Ok(format!(
                    "{}: {}",
                    self.ty(&it["type"])?,
                    self.bounds(&it["bounds"])?
                ))
            })?);
        Ok(all)
    }
}

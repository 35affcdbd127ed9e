//! Follows a change's path through bindings as their user would: by what the documentation says.

use anyhow::Result;
use serde_json::Value;

use crate::compatibility::paths::{Crate, Export, list, text};
use crate::compatibility::syntax::Syntax;

/// Types that only say how often a value occurs.
const WRAPPERS: [&str; 3] = ["Option", "Vec", "Box"];

/// The bindings of one schema.
#[derive(Clone, Copy)]
pub struct Bindings<'a> {
    pub syntax: Syntax<'a>,
    pub exports: &'a [Export<'a>],
    /// The path of their module, with `::` at its end.
    pub prefix: &'a str,
}

/// A field or variant.
#[derive(Clone, Copy)]
struct Member<'a> {
    /// The id of its struct or enum.
    owner: &'a Value,
    item: &'a Value,
    ty: &'a Value,
}

fn says(item: &Value, start: &str) -> bool {
    let docs = item["docs"].as_str().unwrap_or_default();
    docs.lines()
        .any(|line| line.trim_start().starts_with(start))
}

fn argument(ty: &Value) -> &Value {
    &ty["resolved_path"]["args"]["angle_bracketed"]["args"][0]["type"]
}

impl<'a> Bindings<'a> {
    fn krate(self) -> Crate<'a> {
        self.syntax.krate
    }

    fn unwrapped(self, ty: &'a Value, wrappers: &[&str]) -> &'a Value {
        let id = &ty["resolved_path"]["id"];
        let is_wrapper = self.krate().item(id).is_null()
            && self
                .krate()
                .definition(id)
                .last()
                .is_some_and(|name| wrappers.contains(name));
        if is_wrapper {
            self.unwrapped(argument(ty), wrappers)
        } else {
            ty
        }
    }

    /// The id of the item that a type holds.
    fn held(self, ty: &'a Value) -> &'a Value {
        let ty = self.unwrapped(ty, &["Option", "Vec", "Box", "Nillable"]);
        &ty["resolved_path"]["id"]
    }

    fn members(self, owner: &'a Value) -> Vec<Member<'a>> {
        let (krate, mut members) = (self.krate(), Vec::new());
        let inner = &krate.item(owner)["inner"];
        for id in list(&inner["struct"]["kind"]["plain"]["fields"]) {
            let item = krate.item(id);
            members.push(Member {
                owner,
                item,
                ty: &item["inner"]["struct_field"],
            });
        }
        for id in list(&inner["enum"]["variants"]) {
            let item = krate.item(id);
            let field = krate.item(&item["inner"]["variant"]["kind"]["tuple"][0]);
            members.push(Member {
                owner,
                item,
                ty: &field["inner"]["struct_field"],
            });
        }
        members
    }

    /// The member that is documented so, in an item or in the groups and enums that it has.
    fn find(self, owner: &'a Value, remark: &str) -> Option<Member<'a>> {
        let (mut pending, mut done) = (vec![owner], 0);
        while let Some(owner) = pending.get(done) {
            for member in self.members(owner) {
                let held = self.held(member.ty);
                let is_head = says(
                    self.krate().item(held),
                    "An element of the substitution group",
                );
                let is_named =
                    says(member.item, "The element `") || says(member.item, "The attribute `");
                if says(member.item, remark) && !is_head {
                    return Some(member);
                }
                if (is_head || !is_named) && !pending.contains(&held) {
                    pending.push(held);
                }
            }
            done += 1;
        }
        None
    }

    fn child(self, owner: &'a Value, name: &str) -> Option<Member<'a>> {
        match name.strip_prefix('@') {
            Some(name) => self.find(owner, &format!("The attribute `{name}`")),
            None => self.find(owner, &format!("The element `{name}`")),
        }
    }

    /// The id of the item at a path and, unless that is a root's own struct, the type as written.
    /// `None` if the path leads through a wildcard or `xsi:type`.
    fn follow(self, path: &str) -> Option<(&'a Value, Option<&'a Value>)> {
        let mut steps = path.strip_prefix('/')?.split('/');
        let remark = format!("A document whose root is `{}`", steps.next()?);
        let mut own = self
            .exports
            .iter()
            .filter(|(path, _)| path.starts_with(self.prefix));
        let (_, root) = own.find(|(_, id)| says(self.krate().item(id), &remark))?;
        let members = self.members(root);
        let content = members
            .iter()
            .find(|it| says(it.item, "What the element holds"));
        let mut ty = content.map(|member| member.ty);
        for step in steps {
            ty = Some(self.child(ty.map_or(root, |ty| self.held(ty)), step)?.ty);
        }
        Some((ty.map_or(root, |ty| self.held(ty)), ty))
    }

    fn name(self, id: &Value) -> Result<String> {
        self.syntax.paths.public(&self.krate().definition(id))
    }

    /// The Rust type of one value at a path. `Nillable` is a part of it only if `with_nil` says so.
    pub fn type_at(self, path: &str, with_nil: bool) -> Option<Result<String>> {
        let wrappers = [&WRAPPERS[..], if with_nil { &[] } else { &["Nillable"] }].concat();
        Some(match self.follow(path)? {
            (_, Some(ty)) => self.syntax.ty(self.unwrapped(ty, &wrappers)),
            (id, None) => self.name(id),
        })
    }

    /// A function that takes a child of the element at a path out of its parent.
    pub fn use_of_child(self, path: &str, name: &str) -> Option<Result<String>> {
        let member = self.child(self.follow(path)?.0, name)?;
        Some(self.use_of(member))
    }

    fn use_of(self, member: Member) -> Result<String> {
        let (owner, name) = (self.name(member.owner)?, text(&member.item["name"])?);
        let pattern = match member.item["inner"].get("variant") {
            Some(_) => format!("{owner}::r#{name}(it)"),
            None => format!("{owner} {{ r#{name}: it, .. }}"),
        };
        let ty = self.syntax.ty(member.ty)?;
        Ok(format!(
            "fn probe(it: {owner}) -> Option<{ty}> {{ let it = match it {{ {pattern} => Some(it), _ => None }}; it }}"
        ))
    }
}

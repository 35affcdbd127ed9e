//! One version of the bindings, with the ways from a schema's components to its Rust items.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::Error;
use crate::emit::rust::api::Api;
use crate::emit::rust::model::{
    Case, EnumForm, ItemId, Kind, Label, Model, Source, StructForm, Ty, Wrapper,
};
use crate::emit::rust::{Settings, lower};
use crate::graph::{ElementId, Graph, TypeId};

/// What a field or variant holds of a document.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Content {
    /// An element, a code, or a type that `xsi:type` names, by its local name.
    Named(String),
    Attribute(String),
    Wildcard,
    Text,
}

impl Content {
    /// An element's name, or an attribute's after `@`.
    pub(super) fn of_tag(tag: &str) -> Self {
        match tag.strip_prefix('@') {
            Some(attribute) => Self::Attribute(attribute.to_owned()),
            None => Self::Named(tag.to_owned()),
        }
    }
}

/// A field or variant.
#[derive(Clone, Copy)]
pub struct Member<'m> {
    pub item: ItemId,
    pub label: &'m Label,
    pub ty: Option<&'m Ty>,
    pub is_text: bool,
}

pub struct Version {
    pub model: Model,
    pub api: Api,
    by_type: FxHashMap<TypeId, ItemId>,
    by_root: FxHashMap<ElementId, ItemId>,
    /// By item and content, the members that hold it, in the item itself or in one of its parts.
    holders: FxHashMap<(ItemId, Content), Vec<(ItemId, usize)>>,
}

/// Whether the item is a piece of a content model, with no element or value of its own.
fn is_part(kind: &Kind) -> bool {
    matches!(
        kind,
        Kind::Struct(StructForm::Group(_), _)
            | Kind::Enum(EnumForm::Group(_) | EnumForm::Substitution, _)
    )
}

/// The type of one occurrence.
pub fn single(ty: &Ty) -> &Ty {
    match ty {
        Ty::Wrapped(Wrapper::Option | Wrapper::Vec | Wrapper::Box, inner) => single(inner),
        _ => ty,
    }
}

impl Version {
    pub fn new(graph: &Graph, settings: &Settings) -> Result<Self, Error> {
        let model = lower::lower(graph, settings)?;
        let items = (0..).map(ItemId).zip(&model.items);
        let by_type = items.filter_map(|(id, item)| {
            let is_own =
                !is_part(&item.kind) && !matches!(item.kind, Kind::Enum(EnumForm::Derived, _));
            Some((item.origin.filter(|_| is_own)?, id))
        });
        let mut version = Self {
            api: Api::of(&model, settings),
            by_type: by_type.collect(),
            by_root: model.roots.iter().map(|(item, id)| (*id, *item)).collect(),
            holders: FxHashMap::default(),
            model,
        };
        version.holders = version.index_holders();
        Ok(version)
    }

    fn index_holders(&self) -> FxHashMap<(ItemId, Content), Vec<(ItemId, usize)>> {
        let mut holders = FxHashMap::<_, Vec<_>>::default();
        for &owner in self.by_type.values() {
            for item in self.with_parts(owner) {
                for (number, member) in self.members(item).enumerate() {
                    if self.part_in(member).is_none() {
                        let key = (owner, own_content(member));
                        holders.entry(key).or_default().push((item, number));
                    }
                }
            }
        }
        holders
    }

    pub fn path(&self, item: ItemId) -> &str {
        &self.api.entries[item.0].path
    }

    pub fn of_type(&self, id: TypeId) -> Option<ItemId> {
        let id = self.model.layout.representative(id);
        self.by_type.get(&id).copied()
    }

    pub fn of_root(&self, id: ElementId) -> Option<ItemId> {
        self.by_root.get(&id).copied()
    }

    /// The field in which a root's wrapper has its content, if the item is such a wrapper.
    pub fn wrapped(&self, root: ItemId) -> Option<Member<'_>> {
        let is_wrapper = matches!(self.model[root].kind, Kind::Struct(StructForm::Root, _));
        self.member(root, 0).filter(|_| is_wrapper)
    }

    pub fn members(&self, item: ItemId) -> impl Iterator<Item = Member<'_>> {
        (0..).map_while(move |number| self.member(item, number))
    }

    fn member(&self, item: ItemId, number: usize) -> Option<Member<'_>> {
        let (label, ty, is_text) = match &self.model[item].kind {
            Kind::Struct(_, fields) => {
                let field = fields.get(number)?;
                let is_text = matches!(field.source, Source::Value | Source::Text);
                (&field.label, Some(&field.ty), is_text)
            }
            Kind::Enum(_, variants) => {
                let variant = variants.get(number)?;
                (
                    &variant.label,
                    variant.ty.as_ref(),
                    variant.case == Case::Text,
                )
            }
            Kind::Codes(codes, _) => (codes.get(number)?, None, false),
            Kind::Alias(_) | Kind::Text | Kind::Value(_) => return None,
        };
        Some(Member {
            item,
            label,
            ty,
            is_text,
        })
    }

    /// The members of a type's item, or of its parts, that hold this content.
    pub fn holding(&self, owner: TypeId, content: &Content) -> Vec<Member<'_>> {
        let key = self.of_type(owner).map(|item| (item, content.clone()));
        let found = key
            .and_then(|key| self.holders.get(&key))
            .into_iter()
            .flatten();
        found
            .filter_map(|(item, number)| self.member(*item, *number))
            .collect()
    }

    /// The group, substitution group or mixed content that a member holds.
    pub fn part_in(&self, member: Member) -> Option<ItemId> {
        member
            .ty?
            .item()
            .filter(|id| is_part(&self.model[*id].kind))
    }

    /// An item, then its parts and theirs.
    pub fn with_parts(&self, item: ItemId) -> Vec<ItemId> {
        self.reach(item, |item| {
            let members = self.members(item);
            members.filter_map(|member| self.part_in(member)).collect()
        })
    }

    /// An item, then those that its text is made of: bases, list items and members of unions.
    pub fn with_text_items(&self, item: ItemId) -> Vec<ItemId> {
        self.reach(item, |item| match &self.model[item].kind {
            Kind::Struct(..) => {
                let texts = self.members(item).filter(|member| member.is_text);
                texts.filter_map(|member| member.ty?.item()).collect()
            }
            Kind::Enum(form, _) if *form != EnumForm::Union => Vec::new(),
            kind => kind.types().into_iter().filter_map(Ty::item).collect(),
        })
    }

    fn reach(&self, start: ItemId, next: impl Fn(ItemId) -> Vec<ItemId>) -> Vec<ItemId> {
        let (mut items, mut seen) = (vec![start], FxHashSet::from_iter([start]));
        let mut done = 0;
        while let Some(&item) = items.get(done) {
            items.extend(next(item).into_iter().filter(|id| seen.insert(*id)));
            done += 1;
        }
        items
    }

    /// All that a member holds, in its parts too.
    pub fn contents(&self, member: Member) -> Vec<Content> {
        match self.part_in(member) {
            Some(part) => self.contents_of_part(part),
            None => vec![own_content(member)],
        }
    }

    pub fn contents_of_part(&self, part: ItemId) -> Vec<Content> {
        let members = self
            .with_parts(part)
            .into_iter()
            .flat_map(|id| self.members(id));
        let leaves = members.filter(|member| self.part_in(*member).is_none());
        leaves.map(own_content).collect()
    }
}

fn own_content(member: Member) -> Content {
    match member.label.xml.as_deref() {
        // A code has no type, and may start with `@`.
        Some(code) if member.ty.is_none() => Content::Named(code.to_owned()),
        Some(tag) => Content::of_tag(tag),
        None if member.is_text || member.ty.is_none() => Content::Text,
        None => Content::Wildcard,
    }
}

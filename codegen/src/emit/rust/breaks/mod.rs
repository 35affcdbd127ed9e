//! What stops code written against one graph's bindings from compiling against another's, in all
//! and at each place of a document.

mod version;

use rustc_hash::FxHashMap;
pub use version::Content;
use version::{Member, Version, single};

use super::Settings;
use super::api::{ANY_ROOT, Subject, compare, describe};
use super::model::{EnumForm, ItemId, Kind, Ty, Wrapper};
use crate::Error;
use crate::graph::{ElementId, Graph, TypeId};

/// A change that stops code written against the old bindings from compiling.
#[derive(Clone, Debug)]
pub struct Break {
    pub message: String,
    pub extent: Extent,
}

/// How much of a type a break concerns.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Extent {
    Whole,
    /// A member that holds this. It has gone, or holds it more or less often.
    Member(Vec<Content>),
    /// A member that holds this, and has another type for one occurrence.
    MemberType(Vec<Content>),
    /// A group that holds this, or with no contents the order of the members.
    Grouping(Vec<Content>),
}

/// A break, with the old graph's type whose item it is about.
pub struct OwnedBreak {
    pub owner: Option<TypeId>,
    pub found: Break,
    /// Whether it lies in a prelude or the enum of all documents, which only list the items.
    pub is_in_listing: bool,
}

/// What holds an element or attribute in both versions, with the old component first.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Holder {
    Root(ElementId, ElementId),
    Type(TypeId, TypeId, Content),
}

pub struct Breaks {
    old: Version,
    new: Version,
    /// The new items by their paths.
    namesakes: FxHashMap<String, ItemId>,
    all: Vec<OwnedBreak>,
    /// Indexes into `all`, by old item and by the Rust name of a member of it.
    by_item: FxHashMap<ItemId, Vec<usize>>,
    by_member: FxHashMap<(ItemId, String), Vec<usize>>,
    /// Those of a namespace's module, and those of a root's variant in the enum of all documents.
    by_namespace: FxHashMap<String, Vec<usize>>,
    by_root: FxHashMap<ItemId, Vec<usize>>,
    /// Those of the accessors for what types inherit from a base.
    by_base: FxHashMap<Option<TypeId>, Vec<usize>>,
}

fn whole(message: String) -> Break {
    Break {
        message,
        extent: Extent::Whole,
    }
}

impl Breaks {
    pub fn new([old, new]: [&Graph; 2], settings: [&Settings; 2]) -> Result<Self, Error> {
        let (old, new) = (
            Version::new(old, settings[0])?,
            Version::new(new, settings[1])?,
        );
        let items = (0..new.model.items.len()).map(ItemId);
        let mut breaks = Self {
            namesakes: items.map(|id| (new.path(id).to_owned(), id)).collect(),
            old,
            new,
            all: Vec::new(),
            by_item: FxHashMap::default(),
            by_member: FxHashMap::default(),
            by_namespace: FxHashMap::default(),
            by_root: FxHashMap::default(),
            by_base: FxHashMap::default(),
        };
        breaks.collect();
        Ok(breaks)
    }

    fn collect(&mut self) {
        let (old, new) = (&self.old, &self.new);
        let roots = old
            .model
            .roots
            .iter()
            .map(|(item, _)| (old.path(*item), *item));
        let roots: FxHashMap<&str, ItemId> = roots.collect();
        let mut members = FxHashMap::default();
        for (index, difference) in compare(&old.api, &new.api).into_iter().enumerate() {
            let (mut owner, mut extent, mut is_in_listing) = (None, Extent::Whole, false);
            match difference.subject {
                Subject::Extra => {}
                Subject::Module(module) => {
                    let uri = module.namespace.clone().unwrap_or_default();
                    self.by_namespace.entry(uri).or_default().push(index);
                }
                Subject::Entry(number, member) if number >= old.model.items.len() => {
                    is_in_listing = true;
                    let variant = member.filter(|_| old.api.entries[number].key == ANY_ROOT);
                    if let Some(root) = variant.and_then(|it| roots.get(it.ty.as_str())) {
                        self.by_root.entry(*root).or_default().push(index);
                    }
                }
                Subject::Entry(number, member) => {
                    let item = ItemId(number);
                    owner = old.model[item].origin;
                    self.by_item.entry(item).or_default().push(index);
                    if let Some(accessor) = member.filter(|it| it.name.ends_with("()")) {
                        extent = Extent::Member(Vec::from_iter(
                            accessor.xml.as_deref().map(Content::of_tag),
                        ));
                        self.by_base.entry(owner).or_default().push(index);
                    } else if let Some(name) = member.map(|member| member.name.as_str()) {
                        let namesake = self.namesakes.get(old.path(item)).copied();
                        let (before, after) = members
                            .entry(item)
                            .or_insert_with(|| (by_name(old, Some(item)), by_name(new, namesake)));
                        extent = self.extent(before.get(name).copied(), after.get(name).copied());
                        self.by_member
                            .entry((item, name.to_owned()))
                            .or_default()
                            .push(index);
                    }
                }
                Subject::Parameters(number) => {
                    owner = old.model[ItemId(number)].origin;
                    extent = Extent::Grouping(Vec::new());
                    self.by_item.entry(ItemId(number)).or_default().push(index);
                }
            }
            let found = Break {
                message: difference.message,
                extent,
            };
            self.all.push(OwnedBreak {
                owner,
                found,
                is_in_listing,
            });
        }
    }

    /// The extent of a break in a member, from the members of that name.
    fn extent(&self, before: Option<Member>, after: Option<Member>) -> Extent {
        let versions = [(&self.old, before), (&self.new, after)];
        let versions = versions
            .into_iter()
            .filter_map(|(side, it)| Some((side, it?)));
        let contents = versions
            .clone()
            .flat_map(|(side, it)| side.contents(it))
            .collect();
        let is_group = |(side, member): (&Version, Member)| {
            side.part_in(member).is_some() && member.label.xml.is_none()
        };
        if versions.clone().any(is_group) {
            return Extent::Grouping(contents);
        }
        match before.and_then(|it| it.ty).zip(after.and_then(|it| it.ty)) {
            Some((old, new)) if self.differ(single(old), single(new)) => {
                Extent::MemberType(contents)
            }
            _ => Extent::Member(contents),
        }
    }

    fn differ(&self, old: &Ty, new: &Ty) -> bool {
        describe(&self.old.model, old) != describe(&self.new.model, new)
    }

    /// The breaks between items of the same path, in the order of their messages.
    pub fn all(&self) -> &[OwnedBreak] {
        &self.all
    }

    fn listed(&self, indexes: Option<&Vec<usize>>) -> impl Iterator<Item = Break> {
        indexes
            .into_iter()
            .flatten()
            .map(|index| self.all[*index].found.clone())
    }

    /// The breaks of an old item. Those of a module that has gone are not listed one by one.
    fn of_item(&self, item: ItemId) -> Vec<Break> {
        let path = self.old.path(item);
        if !self.namesakes.contains_key(path) {
            return vec![whole(format!("`{path}` is gone"))];
        }
        self.listed(self.by_item.get(&item)).collect()
    }

    /// The breaks of an old namespace's module and documents, if the module has gone.
    pub fn of_namespace(&self, uri: &str) -> Vec<Break> {
        let mut breaks = Vec::from_iter(self.listed(self.by_namespace.get(uri)));
        for (root, _) in &self.old.model.roots {
            let module = &self.old.model.layout.modules[self.old.model[*root].place.module];
            if module.namespace.as_deref() == Some(uri) && self.by_namespace.contains_key(uri) {
                breaks.extend(self.listed(self.by_root.get(root)));
            }
        }
        breaks
    }

    /// The breaks of the type that stands for an old root.
    pub fn of_root(&self, root: ElementId) -> Vec<Break> {
        let Some(item) = self.old.of_root(root) else {
            return Vec::new();
        };
        let own = self
            .of_item(item)
            .into_iter()
            .filter(|it| it.extent == Extent::Whole);
        own.chain(self.listed(self.by_root.get(&item))).collect()
    }

    /// The breaks of an old type's item and its groups, where `new` takes the type's place.
    pub fn of_type(&self, old: TypeId, new: Option<TypeId>) -> Vec<Break> {
        let Some(item) = self.old.of_type(old) else {
            return Vec::new();
        };
        let mut breaks = self.of_item(item);
        let successor = new.and_then(|id| self.new.of_type(id));
        if let Some(successor) =
            successor.filter(|_| breaks.iter().all(|it| it.extent != Extent::Whole))
            && self.differ(&Ty::Item(item), &Ty::Item(successor))
        {
            let (old, new) = (self.old.path(item), self.new.path(successor));
            breaks.push(whole(format!("`{new}` takes the place of `{old}`")));
        }
        breaks.extend(self.listed(self.by_base.get(&Some(old))));
        for part in self.old.with_parts(item).into_iter().skip(1) {
            for mut found in self.of_item(part) {
                if found.extent == Extent::Whole {
                    found.extent = Extent::Grouping(self.old.contents_of_part(part));
                }
                breaks.push(found);
            }
        }
        breaks
    }

    /// The breaks of the items that an old type's text is made of.
    pub fn of_text(&self, old: TypeId) -> Vec<Break> {
        Vec::from_iter(
            self.old
                .of_type(old)
                .into_iter()
                .flat_map(|item| self.of_text_item(item)),
        )
    }

    fn of_text_item(&self, item: ItemId) -> Vec<Break> {
        let mut breaks = Vec::new();
        for item in self.old.with_text_items(item) {
            let is_struct = matches!(self.old.model[item].kind, Kind::Struct(..));
            for found in self.of_item(item) {
                match &found.extent {
                    Extent::Member(held) | Extent::MemberType(held)
                        if held.contains(&Content::Text) =>
                    {
                        breaks.push(whole(found.message));
                    }
                    Extent::Whole => breaks.push(found),
                    _ if is_struct => {}
                    _ => breaks.push(found),
                }
            }
        }
        breaks
    }

    /// The members in which the holder has its element or attribute, in the old version and the new.
    fn held(&self, holder: &Holder) -> (Vec<Member<'_>>, Option<Member<'_>>) {
        match holder {
            Holder::Root(old, new) => (
                Vec::from_iter(self.old.of_root(*old).and_then(|it| self.old.wrapped(it))),
                self.new.of_root(*new).and_then(|it| self.new.wrapped(it)),
            ),
            Holder::Type(old, new, content) => (
                self.old.holding(*old, content),
                self.new.holding(*new, content).first().copied(),
            ),
        }
    }

    /// The breaks from another type for one occurrence of what the holder has, whatever the holder's
    /// own type is called. `Nillable` counts only if `with_nil` says so.
    pub fn of_holder(&self, holder: &Holder, with_nil: bool) -> Vec<Break> {
        let (before, after) = self.held(holder);
        if let Holder::Root(root, _) = holder
            && before.is_empty() != after.is_none()
        {
            return self.of_root(*root);
        }
        let value = |ty| match single(ty) {
            Ty::Wrapped(Wrapper::Nillable, inner) if !with_nil => single(inner),
            other => other,
        };
        let mut breaks = Vec::new();
        for member in before {
            let (Some(old), Some((after, new))) =
                (member.ty, after.and_then(|it| Some((it, it.ty?))))
            else {
                continue;
            };
            if !self.differ(value(old), value(new)) {
                continue;
            }
            let (path, name) = (self.old.path(member.item), &member.label.rust);
            if path == self.new.path(after.item)
                && let Some(listed) = self.by_member.get(&(member.item, name.clone()))
            {
                breaks.extend(self.listed(Some(listed)).map(|it| whole(it.message)));
                continue;
            }
            let (old, new) = (
                describe(&self.old.model, old),
                describe(&self.new.model, new),
            );
            breaks.push(whole(format!(
                "`{path}::{name}` changes from `{old}` to `{new}`"
            )));
        }
        breaks
    }

    fn held_items(&self, holder: &Holder) -> impl Iterator<Item = ItemId> {
        self.held(holder)
            .0
            .into_iter()
            .filter_map(|member| member.ty?.item())
    }

    /// Like [`of_text`](Self::of_text), for what the holder has. An anonymous list has no item.
    pub fn of_held_text(&self, holder: &Holder) -> Vec<Break> {
        let items = self
            .held_items(holder)
            .filter(|item| !self.is_derived(*item));
        items.flat_map(|item| self.of_text_item(item)).collect()
    }

    /// The breaks of the enum of the types that `xsi:type` can give what the holder has.
    pub fn of_held_types(&self, holder: &Holder) -> Vec<Break> {
        let items = self
            .held_items(holder)
            .filter(|item| self.is_derived(*item));
        items.flat_map(|item| self.of_item(item)).collect()
    }

    fn is_derived(&self, item: ItemId) -> bool {
        matches!(self.old.model[item].kind, Kind::Enum(EnumForm::Derived, _))
    }
}

fn by_name(version: &Version, item: Option<ItemId>) -> FxHashMap<&str, Member<'_>> {
    let members = item.into_iter().flat_map(|item| version.members(item));
    members.map(|it| (it.label.rust.as_str(), it)).collect()
}

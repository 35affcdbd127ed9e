//! Gives every item, field and variant its final name.
//!
//! What an earlier run named keeps its name. The rest choose in the order of their declarations.
//! The user's renames come last and refer to those names, so renaming one thing moves another
//! only by taking its name.

mod renames;
mod siblings;

use std::collections::{BTreeMap, HashSet};

use renames::Renames;
use siblings::{Role, Siblings};

use super::api::ANY_ROOT;
use super::given::{Claim, Given};
use super::identifier::{pascal, variant_name};
use super::layout::Layout;
use super::model::{EnumForm, Item, ItemId, Kind, Label, Model};
use crate::Error;
use crate::graph::{ElementId, Graph};

/// The constant that lists an enum's codes.
const ALL_CODES: &str = "ALL";

/// What naming decided, besides the names in the labels.
#[derive(Default)]
pub struct Names {
    /// One for each item.
    pub items: Vec<ItemNames>,
    /// The variants of the enum of all documents.
    pub roots: Vec<RootVariant>,
}

pub struct ItemNames {
    /// The item's name before the user's renames.
    pub given: String,
    /// One for each of its labels.
    pub members: Vec<Grant>,
    pub aliases: Vec<Alias>,
}

/// A claim, and the name that it got before the user's renames.
pub struct Grant {
    pub claim: Claim,
    pub name: String,
}

/// A constant that spells out a code whose variant has a name of its own: `Shar` for `Shared`.
pub struct Alias {
    pub grant: Grant,
    /// The number of the variant among the item's labels.
    pub label: usize,
}

pub struct RootVariant {
    pub grant: Grant,
    pub item: ItemId,
    pub element: ElementId,
}

/// The name of the enum of all roots.
pub fn any_root_name(layout: &Layout) -> &'static str {
    if layout.is_message_set {
        "Message"
    } else {
        "AnyDocument"
    }
}

pub fn assign(
    graph: &Graph,
    model: &mut Model,
    given: &Given,
    renames: &BTreeMap<String, String>,
) -> Result<(), Error> {
    for (siblings, keys) in items(model) {
        let earlier = keys.into_iter().map(|key| given.item(key));
        siblings.name(earlier.collect(), &[]);
    }
    let layout = &model.layout;
    let names = model.items.iter_mut().map(|item| {
        let home = item.origin.map(|origin| layout.home(origin));
        let namespace = home.and_then(|home| graph.namespaces.get(&home.namespace));
        name_members(
            item,
            given,
            namespace.is_some_and(|it| it.message.is_some()),
        )
    });
    model.names.items = names.collect();
    if !renames.is_empty() {
        rename(model, renames)?;
    }
    for (item, names) in model.items.iter().zip(&mut model.names.items) {
        drop_taken_aliases(item, &mut names.aliases);
    }
    model.names.roots = root_variants(graph, model, given);
    Ok(())
}

fn rename(model: &mut Model, wanted: &BTreeMap<String, String>) -> Result<(), Error> {
    let mut renames = Renames::new(wanted);
    renames.rename_modules(&mut model.layout.modules);
    // Members go first, since their keys start with their item's name before any rename.
    for (item, names) in model.items.iter_mut().zip(&model.names.items) {
        renames.rename(members(item), &names.aliases);
    }
    for (siblings, _) in items(model) {
        renames.rename(siblings, &[]);
    }
    renames.finish()
}

/// The items of each module, and their keys.
fn items(model: &mut Model) -> Vec<(Siblings<'_>, Vec<&str>)> {
    let module = |_| {
        let siblings = Siblings {
            labels: Vec::new(),
            owners: vec![String::new()],
            reserved: vec!["NAMESPACE", "RULES", "SCHEMA"],
            role: Role::Item,
        };
        (siblings, Vec::new())
    };
    let mut modules: Vec<_> = model.layout.modules.iter().map(module).collect();
    modules[0].0.reserved.push(any_root_name(&model.layout));
    let mut items: Vec<&mut Item> = model.items.iter_mut().collect();
    items.sort_by_key(|item| item.rank);
    for item in items {
        let (siblings, keys) = &mut modules[item.place.module];
        siblings.labels.push(&mut item.label);
        keys.push(item.key.as_str());
    }
    modules
}

fn members(item: &mut Item) -> Siblings<'_> {
    let (role, reserved) = match item.kind {
        Kind::Struct(..) => (Role::Field, "xsi"),
        _ => (Role::Variant, ALL_CODES),
    };
    let names = item.label.xml.iter().chain([&item.label.rust]);
    Siblings {
        owners: names.map(|owner| format!("{owner}/")).collect(),
        labels: item.kind.labels_mut(),
        reserved: vec![reserved],
        role,
    }
}

fn name_members(item: &mut Item, given: &Given, is_in_message: bool) -> ItemNames {
    let claims = claims(&item.kind);
    let mut earlier = given.members(&item.key);
    let kept = claims.iter().map(|claim| earlier.take(claim)).collect();
    let has_aliases = is_in_message && matches!(item.kind, Kind::Codes(..));
    let aliases = claims.iter().enumerate().filter(|_| has_aliases);
    let (mut aliases, new): (Vec<Alias>, Vec<Alias>) = aliases
        .filter_map(|(label, claim)| alias(label, claim))
        .partition(|alias| earlier.take(&alias.grant.claim).is_some());
    let held = Vec::from_iter(aliases.iter().map(|alias| alias.grant.name.as_str()));
    members(item).name(kept, &held);
    aliases.extend(new);
    let grants = claims.into_iter().zip(item.kind.labels());
    let grants = grants.map(|(claim, label)| Grant {
        claim,
        name: label.rust.clone(),
    });
    ItemNames {
        given: item.label.rust.clone(),
        members: grants.collect(),
        aliases,
    }
}

fn claims(kind: &Kind) -> Vec<Claim> {
    // These variants come from many namespaces, so their local names can repeat.
    let has_namesakes = matches!(
        kind,
        Kind::Enum(EnumForm::Derived | EnumForm::Substitution, _)
    );
    let claims = kind.labels().into_iter().map(|label| Claim {
        wanted: label.rust.clone(),
        xml: label.xml.clone(),
        of: Some(label.distinction.clone())
            .filter(|word| !word.is_empty() && (has_namesakes || label.xml.is_none())),
    });
    claims.collect()
}

fn alias(label: usize, code: &Claim) -> Option<Alias> {
    let name = variant_name(code.xml.as_deref()?);
    let claim = Claim {
        wanted: name.clone(),
        ..code.clone()
    };
    let grant = Grant { claim, name };
    (grant.name != code.wanted).then_some(Alias { grant, label })
}

/// Of two aliases with one name the first stays, and those that were given earlier come first.
fn drop_taken_aliases(item: &Item, aliases: &mut Vec<Alias>) {
    if aliases.is_empty() {
        return;
    }
    let labels = item.kind.labels().into_iter();
    let mut taken: HashSet<String> = labels.map(|label| label.rust.clone()).collect();
    taken.insert(ALL_CODES.into());
    aliases.retain(|alias| taken.insert(alias.grant.name.clone()));
    aliases.sort_by_key(|alias| alias.label);
}

fn root_variants(graph: &Graph, model: &Model, given: &Given) -> Vec<RootVariant> {
    let mut roots = model.roots.clone();
    roots.retain(|(_, element)| !model.selection.unchosen.contains(element));
    roots.sort_by_key(|(id, _)| (model[*id].place, model[*id].rank));
    let (mut labels, mut claims) = (Vec::new(), Vec::new());
    for &(id, element) in &roots {
        let (module, name) = (
            &model.layout.modules[model[id].place.module],
            &model[id].label.rust,
        );
        let (wanted, distinction) = match &module.message {
            Some(message) => (pascal(message), name.clone()),
            None => (name.clone(), module.name.clone()),
        };
        claims.push(Claim {
            wanted: wanted.clone(),
            xml: Some(graph[element].name.to_string()),
            of: None,
        });
        labels.push(Label {
            distinction,
            ..Label::new(wanted, "")
        });
    }
    let mut earlier = given.members(ANY_ROOT);
    let siblings = Siblings {
        labels: labels.iter_mut().collect(),
        owners: Vec::new(),
        reserved: vec!["Undeclared"],
        role: Role::Variant,
    };
    siblings.name(claims.iter().map(|it| earlier.take(it)).collect(), &[]);
    let grants = claims.into_iter().zip(labels).map(|(claim, label)| Grant {
        claim,
        name: label.rust,
    });
    let variants = roots.into_iter().zip(grants);
    let variants = variants.map(|((item, element), grant)| RootVariant {
        grant,
        item,
        element,
    });
    variants.collect()
}

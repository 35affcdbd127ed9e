//! Identity constraints as static data.

use super::{Str, setters};

/// A namespace and a local name.
pub(in crate::bind) type Name = (Str, Str);

#[derive(Clone, Copy)]
pub struct Identity {
    pub(in crate::bind) name: Name,
    pub(in crate::bind) is_key: bool,
    pub(in crate::bind) refer: Option<Name>,
    pub(in crate::bind) selector: &'static [Path],
    pub(in crate::bind) fields: &'static [&'static [Path]],
}

pub const fn unique(
    name: Name,
    selector: &'static [Path],
    fields: &'static [&'static [Path]],
) -> Identity {
    Identity {
        name,
        is_key: false,
        refer: None,
        selector,
        fields,
    }
}

impl Identity {
    setters! {
        key() => is_key = true;
        refers_to(key: Name) => refer = Some(key);
    }
}

/// In its names, `*` stands for any local name, or any namespace too.
#[derive(Clone, Copy)]
pub struct Path {
    pub(in crate::bind) descendant: bool,
    pub(in crate::bind) steps: &'static [Name],
    pub(in crate::bind) attribute: Option<Name>,
}

pub const fn path(steps: &'static [Name]) -> Path {
    Path {
        descendant: false,
        steps,
        attribute: None,
    }
}

impl Path {
    setters! {
        descendant() => descendant = true;
        attribute(name: Name) => attribute = Some(name);
    }
}

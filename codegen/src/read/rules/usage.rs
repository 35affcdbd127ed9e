//! What a command knows of the rules that it is going to run.

use std::path::Path;

use venetian_runtime::Profile;

use super::file::{File, Origin};
use crate::Diagnostic;
use crate::input::files::normalize;
use crate::input::source::Source;

/// The rules that a schema is loaded for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
// Only commands know their options before they load.
#[cfg_attr(not(feature = "cli"), allow(dead_code))]
pub(crate) enum Usage {
    /// Whichever the options will choose.
    #[default]
    Any,
    /// None, so that the built-in files need not be read.
    NoRules,
    /// Those that belong to no profile.
    NoProfile,
    /// Also those of the files that name this profile.
    Profile(Profile),
    /// Also those of the file whose path is this profile's name.
    ProfileFile(Profile),
}

impl Usage {
    pub(super) fn origin(self, source: &Source) -> Origin<'static> {
        let is_source = |name| normalize(Path::new(name)) == normalize(&source.path);
        match self {
            Self::ProfileFile(profile) if is_source(profile.name()) => {
                Origin::Profile(profile.name())
            }
            _ => Origin::User,
        }
    }

    /// Refuses a profile that no file has, and warns of one that is given but not chosen.
    pub(super) fn check(self, files: &[File]) -> Vec<Diagnostic> {
        let given = files.iter().filter(|file| file.origin == Origin::User);
        let mut names = given.filter_map(|file| Some((file.profile?, file.span())));
        match self {
            Self::NoProfile => names
                .map(|(name, span)| {
                    let message = format!("these rules run only with `--profile {name}`");
                    Diagnostic::warning(message).at(span)
                })
                .collect(),
            Self::Profile(profile)
                if profile != Profile::SEPA && !names.any(|(name, _)| name == profile.name()) =>
            {
                let error = Diagnostic::error(format!("there is no profile `{}`", profile.name()));
                vec![error.with_help("take `sepa`, or give the path of a rule file")]
            }
            _ => Vec::new(),
        }
    }
}

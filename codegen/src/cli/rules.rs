//! Chooses rules and tells which of them run, so that silence is never taken for a pass.

use std::convert::Infallible;
use std::path::{Path, PathBuf};

use venetian_runtime::internal::Printable;

use super::{Console, counted};
use crate::input::has_extension;
use crate::read::rules::Usage;
use crate::{CodeSets, Diagnostic, Error, Loader, Options, Profile, RuleInfo, RuleStatus, Schema};

/// The flags that choose further rules.
#[derive(clap::Args)]
pub(super) struct RuleArgs {
    /// Also check a scheme's rules: `sepa`, the path of a rule file, or the `profile` that a
    /// --rules-file names
    #[arg(long, value_name = "NAME", value_parser = profile)]
    profile: Option<Profile>,
    /// Also check external codes against ISO 20022's code sets, in XSD or JSON
    #[arg(long, value_name = "FILE")]
    codes: Option<PathBuf>,
}

impl RuleArgs {
    pub fn are_given(&self) -> bool {
        self.profile.is_some() || self.codes.is_some()
    }

    /// Tells the loader of the profile, and has it read the profile's file if there is one.
    pub fn loader(&self, mut loader: Loader) -> Loader {
        loader.rule_usage = match self.profile {
            None => Usage::NoProfile,
            Some(profile) if is_file(profile) => {
                loader = loader.rules(profile.name());
                Usage::ProfileFile(profile)
            }
            Some(profile) => Usage::Profile(profile),
        };
        loader
    }

    /// The loader and the options of a command that checks documents, with rules or without.
    pub fn prepare(&self, loader: Loader, rules: bool) -> Result<(Loader, Options), Error> {
        let (mut loader, mut options) = (self.loader(loader), Options::new().rules(rules));
        if !rules {
            loader.rule_usage = Usage::NoRules;
        }
        if let Some(profile) = self.profile {
            options = options.profile(profile);
        }
        if let Some(codes) = self.codes(&loader)? {
            options = options.codes(codes.leak());
        }
        Ok((loader, options))
    }

    pub fn codes(&self, loader: &Loader) -> Result<Option<CodeSets>, Error> {
        (self.codes.as_ref().map(|file| loader.code_sets(file))).transpose()
    }
}

fn profile(text: &str) -> Result<Profile, Infallible> {
    if text.eq_ignore_ascii_case(Profile::SEPA.name()) {
        return Ok(Profile::SEPA);
    }
    Ok(Profile::named(text.to_owned().leak()))
}

/// A profile in a file goes by its path.
fn is_file(profile: Profile) -> bool {
    let path = Path::new(profile.name());
    let looks_like_one = path.components().count() > 1 || has_extension(path, "toml");
    profile != Profile::SEPA && (looks_like_one || path.is_file())
}

/// `check --list-rules`.
pub(super) fn list(
    schema: &Schema,
    args: &RuleArgs,
    codes: Option<&CodeSets>,
    console: &mut Console,
) -> Result<(), Error> {
    let mut rules = schema.rules_with(args.profile, codes);
    rules.sort_by_cached_key(|it| (it.namespace.clone(), it.id.clone(), it.status.clone()));
    for rules in rules.chunk_by(|a, b| a.namespace == b.namespace) {
        console.line(Printable(&rules[0].namespace))?;
        let same = |a: &RuleInfo, b: &RuleInfo| {
            (&a.id, &a.status, &a.message) == (&b.id, &b.status, &b.message)
        };
        for contexts in rules.chunk_by(same) {
            print(contexts, console)?;
        }
        console.line("")?;
    }
    let count = |wanted: fn(&RuleStatus) -> bool| {
        let rules = rules.iter().filter(|rule| wanted(&rule.status));
        let mut ids: Vec<_> = rules.map(|rule| (&rule.namespace, &rule.id)).collect();
        ids.dedup();
        ids.len()
    };
    let unavailable = match count(|it| matches!(it, RuleStatus::Unavailable(_))) {
        0 => String::new(),
        count => format!(", {count} not checked for lack of data"),
    };
    console.line(format_args!(
        "{} checked, {} off, {} in prose only, {} unsupported{unavailable}",
        counted(count(|it| matches!(it, RuleStatus::Active(_))), "rule"),
        count(|it| matches!(it, RuleStatus::Off)),
        count(|it| matches!(it, RuleStatus::Prose)),
        count(|it| matches!(it, RuleStatus::Unsupported(_))),
    ))
}

/// One rule, in all its contexts.
fn print(contexts: &[RuleInfo], console: &mut Console) -> Result<(), Error> {
    let rule = &contexts[0];
    let status = match &rule.status {
        RuleStatus::Active(severity) => severity.to_string(),
        RuleStatus::Off => "off".to_owned(),
        RuleStatus::Prose => "not checked: prose only".to_owned(),
        RuleStatus::Unsupported(reason) | RuleStatus::Unavailable(reason) => {
            format!("not checked: {reason}")
        }
    };
    let clause = rule.clause.as_ref().map(|clause| format!(" ({clause})"));
    let contexts: Vec<_> = contexts.iter().map(|it| it.context.as_str()).collect();
    let lines = [
        format!("  {}: {status}", rule.id),
        format!("      {}{}", rule.message, clause.unwrap_or_default()),
        format!("      in {}", contexts.join(", ")),
    ];
    lines
        .iter()
        .try_for_each(|line| console.line(Printable(line)))
}

/// What `validate --rules` leaves unchecked under a schema.
pub(super) fn gaps(schema: &Schema) -> Vec<Diagnostic> {
    let rules = &schema.graph.rules;
    let name = schema
        .files()
        .first()
        .map(|file| file.display().to_string());
    let name = name.unwrap_or_default();
    let mut gaps = Vec::new();
    if !rules.has_file && rules.entries.is_empty() {
        let gap = Diagnostic::warning(format!("{name} has no rule file, so no rules are checked"));
        gaps.push(gap.with_help("pass one with --rules-file; GLEIF's are in schemas/gleif"));
    }
    // The manual names the built-in rules that are only prose, so they are no news.
    let unchecked = rules.unchecked.iter();
    let count = unchecked
        .filter(|it| !it.is_built_in || it.reason.is_some())
        .count();
    if count > 0 {
        let count = counted(count, "constraint");
        let gap = Diagnostic::warning(format!("{name} has {count} that cannot be checked"));
        gaps.push(gap.with_help("`venetian check --list-rules` lists them"));
    }
    gaps
}

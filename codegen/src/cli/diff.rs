//! `venetian diff`.

use std::fs;
use std::path::{Path, PathBuf};
use std::slice;

use super::generate::configuration;
use super::loading::Loading;
use super::sample::named_root;
use super::{Console, Status};
use crate::analyze::diff::{Diff, Module, ModuleDiffs, Options, Side, Verdict, Witness};
use crate::jobs::generate::{LoadedModule, load_modules};
use crate::jobs::{against, output};
use crate::{Error, Schema};

const EXAMPLE: &str = "\
Example:
  venetian diff schemas/gleif/rr-1.1.xsd schemas/gleif/rr-2.1.xsd --witnesses witnesses";

const USAGE: &str = "\
venetian diff [OPTIONS] <OLD> <NEW>
       venetian diff [OPTIONS] --against <GIT-REF> [SOURCE]...";

#[derive(clap::Args)]
#[command(after_help = EXAMPLE, override_usage = USAGE)]
pub(super) struct Args {
    /// OLD and NEW, each an XSD, a WSDL, an ISO 20022 model, or a folder or zip of them. With
    /// --against, the sources of one schema [default: each module of venetian.toml]
    #[arg(value_name = "SOURCE", required_unless_present = "against")]
    sources: Vec<PathBuf>,
    /// Compare the work tree with this commit, branch or tag
    #[arg(long, value_name = "GIT-REF")]
    against: Option<String>,
    /// The configuration for --against [default: venetian.toml, or else schemas/venetian.toml]
    #[arg(
        long,
        value_name = "FILE",
        requires = "against",
        conflicts_with = "sources"
    )]
    config: Option<PathBuf>,
    /// How to print the changes
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
    /// Write a document for each break: old-only-N.xml and new-only-N.xml
    #[arg(long, value_name = "DIR")]
    witnesses: Option<PathBuf>,
    /// What gives exit status 1; a verdict does if it is breaking or undecided
    #[arg(
        long,
        value_enum,
        value_name = "WHAT,...",
        value_delimiter = ',',
        default_value = "old-under-new"
    )]
    fail_on: Vec<FailOn>,
    /// Compare only the documents that start with this element: NAME or {NAMESPACE}NAME
    #[arg(long = "root", value_name = "NAME")]
    roots: Vec<String>,
    /// Leave out documents that use xsi:type without need: is OLD, a guideline, a subset of NEW?
    #[arg(long)]
    ignore_xsi_type: bool,
    /// Show the version step under GLEIF's rules for any schema, not only for GLEIF's
    #[arg(long)]
    version_rules: bool,
    /// How many automaton states one comparison may visit before it is undecided
    #[arg(long, value_name = "N", default_value_t = Options::DEFAULT_MAX_STATES)]
    max_states: usize,
    #[command(flatten)]
    loading: Loading,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// For a terminal
    Text,
    /// For a pull-request comment
    Markdown,
    /// For tools
    Json,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum FailOn {
    /// Old documents under the new schema
    #[value(alias = "old_under_new")]
    OldUnderNew,
    /// New documents under the old schema
    #[value(alias = "new_under_old")]
    NewUnderOld,
    /// Code written against the old Rust bindings
    #[value(alias = "rust_api")]
    RustApi,
    /// A changed target namespace
    Namespace,
    /// A breach of GLEIF's change-management rules
    Breach,
    /// Any change at all
    Change,
    /// Nothing
    None,
}

impl FailOn {
    fn applies(self, diff: &Diff) -> bool {
        match self {
            Self::OldUnderNew => diff.verdicts.old_under_new != Verdict::Compatible,
            Self::NewUnderOld => diff.verdicts.new_under_old != Verdict::Compatible,
            Self::RustApi => diff.verdicts.rust_api != Verdict::Compatible,
            Self::Namespace => !diff.namespaces.is_empty(),
            Self::Breach => !diff.version.breaches.is_empty(),
            Self::Change => !diff.changes.is_empty(),
            Self::None => false,
        }
    }
}

pub(super) fn run(args: &Args, console: &mut Console) -> Result<Status, Error> {
    let mut load = |sources| args.loading.load(sources, console);
    let (old, new) = match (&args.against, &args.sources[..]) {
        (None, [old, new]) => (load(slice::from_ref(old))?, load(slice::from_ref(new))?),
        (None, _) => {
            let usage = "give two schemas, OLD and NEW, or a commit with --against GIT-REF";
            return Err(Error::Usage(usage.into()));
        }
        (Some(revision), []) => {
            return compare_modules(
                revision,
                &configuration(args.config.as_deref())?,
                args,
                console,
            );
        }
        (Some(revision), [config]) if config.ends_with("venetian.toml") => {
            return compare_modules(revision, config, args, console);
        }
        (Some(revision), sources) => {
            let new = load(sources)?;
            let old = against::schema(
                revision,
                sources,
                |locate| args.loading.relocated_loader(locate),
                &new,
            )?;
            console.warn(&old.warnings);
            (old.value, new)
        }
    };
    let diff = old.diff_with(&new, &args.options([&old, &new])?)?;
    if let Some(folder) = &args.witnesses {
        write_witnesses(&Vec::from_iter(diff.witnesses()), folder)?;
    }
    match args.format {
        Format::Text => console.line(&diff)?,
        Format::Markdown => console.print(diff.to_markdown())?,
        Format::Json => console.line(diff.try_to_json()?)?,
    }
    Ok(args.status(&diff))
}

fn compare_modules(
    revision: &str,
    config: &Path,
    args: &Args,
    console: &mut Console,
) -> Result<Status, Error> {
    if args.loading.is_given() {
        let usage = "the configuration says how its modules load: name a SOURCE to use the flags for loading";
        return Err(Error::Usage(usage.into()));
    }
    let new = load_modules(config)?;
    if new.is_empty() {
        let config = config.display();
        return Err(Error::Usage(format!(
            "{config} has no module: name a SOURCE to compare"
        )));
    }
    for module in &new {
        console.warn(module.schema.warnings());
    }
    let old = against::modules(revision, config, &new)?;
    console.warn(&old.warnings);
    let options = args.options(old.value.iter().chain(&new).map(|module| &module.schema))?;
    let all = ModuleDiffs::new(&versions(&old.value), &versions(&new), &options);
    if let Some(folder) = &args.witnesses {
        write_witnesses(
            &Vec::from_iter(all.diffs().flat_map(Diff::witnesses)),
            folder,
        )?;
    }
    match args.format {
        Format::Text => console.line(&all)?,
        Format::Markdown => console.print(all.markdown())?,
        Format::Json => console.line(all.to_json()?)?,
    }
    Ok(all
        .diffs()
        .map(|diff| args.status(diff))
        .max()
        .unwrap_or_default())
}

fn versions(modules: &[LoadedModule]) -> Vec<Module<'_>> {
    let versions = modules.iter().map(|module| Module {
        name: &module.name,
        schema: &module.schema,
        settings: &module.settings,
    });
    versions.collect()
}

impl Args {
    /// A root must be in one of the schemas, and ambiguous in none.
    fn options<'s>(
        &self,
        schemas: impl IntoIterator<Item = &'s Schema> + Clone,
    ) -> Result<Options, Error> {
        let mut options = Options::new()
            .max_states(self.max_states)
            .ignore_xsi_type(self.ignore_xsi_type)
            .version_rules(self.version_rules);
        for wanted in &self.roots {
            let (mut is_found, mut failure) = (false, None);
            for schema in schemas.clone() {
                match named_root(schema, wanted) {
                    Ok(root) => (options, is_found) = (options.root(root.clone()), true),
                    // To pass over the namesakes would leave their documents uncompared.
                    Err(error) if schema.roots().any(|it| it.local() == wanted) => {
                        return Err(error);
                    }
                    Err(error) => failure = failure.or(Some(error)),
                }
            }
            if let Some(error) = failure.filter(|_| !is_found) {
                return Err(error);
            }
        }
        Ok(options)
    }

    fn status(&self, diff: &Diff) -> Status {
        if self.fail_on.iter().any(|what| what.applies(diff)) {
            Status::Faulty
        } else {
            Status::Fine
        }
    }
}

/// Also removes the further witnesses of an earlier run, which would pass for this one's.
fn write_witnesses(witnesses: &[&Witness], folder: &Path) -> Result<(), Error> {
    fs::create_dir_all(folder).map_err(Error::io(folder))?;
    output::write_files(
        folder,
        witnesses.iter().map(|w| (&w.file, w.document.clone())),
    )?;
    for side in [Side::Old, Side::New] {
        let written = witnesses.iter().filter(|w| w.valid_under == side).count();
        let further = (written + 1..).map(|number| folder.join(side.witness_file(number)));
        for path in further.take_while(|path| path.exists()) {
            if output::is_ours(&path)? {
                fs::remove_file(&path).map_err(Error::io(&path))?;
            }
        }
    }
    Ok(())
}

//! `venetian diff`.

use std::fs;
use std::path::{Path, PathBuf};
use std::slice;

use super::loading::Loading;
use super::sample::named_root;
use super::{Console, Status};
use crate::Error;
use crate::analyze::diff::{Diff, Options, Side, Verdict};
use crate::jobs::output;

const EXAMPLE: &str = "\
Example:
  venetian diff schemas/gleif/rr-1.1.xsd schemas/gleif/rr-2.1.xsd --witnesses witnesses";

#[derive(clap::Args)]
#[command(after_help = EXAMPLE)]
pub(super) struct Args {
    /// The schema before the change: an XSD, an ISO 20022 model, or a folder or zip of them
    old: PathBuf,
    /// The schema after the change
    new: PathBuf,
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
    let old = args.loading.load(slice::from_ref(&args.old), console)?;
    let new = args.loading.load(slice::from_ref(&args.new), console)?;
    let mut options = Options::new()
        .max_states(args.max_states)
        .ignore_xsi_type(args.ignore_xsi_type)
        .version_rules(args.version_rules);
    for wanted in &args.roots {
        let root =
            named_root(&old, wanted).or_else(|error| named_root(&new, wanted).map_err(|_| error));
        options = options.root(root?.clone());
    }
    let diff = old.diff_with(&new, &options)?;
    if let Some(folder) = &args.witnesses {
        write_witnesses(&diff, folder)?;
    }
    match args.format {
        Format::Text => console.line(&diff)?,
        Format::Markdown => console.print(diff.to_markdown())?,
        Format::Json => console.line(diff.try_to_json()?)?,
    }
    Ok(if args.fail_on.iter().any(|what| what.applies(&diff)) {
        Status::Faulty
    } else {
        Status::Fine
    })
}

/// Also removes the further witnesses of an earlier run, which would pass for this one's.
fn write_witnesses(diff: &Diff, folder: &Path) -> Result<(), Error> {
    fs::create_dir_all(folder).map_err(Error::io(folder))?;
    output::write_files(
        folder,
        diff.witnesses().map(|w| (&w.file, w.document.clone())),
    )?;
    for side in [Side::Old, Side::New] {
        let written = diff.witnesses().filter(|w| w.valid_under == side).count();
        let further = (written + 1..).map(|number| folder.join(side.witness_file(number)));
        for path in further.take_while(|path| path.exists()) {
            if output::is_ours(&path)? {
                fs::remove_file(&path).map_err(Error::io(&path))?;
            }
        }
    }
    Ok(())
}

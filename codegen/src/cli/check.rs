//! `venetian check`.

use std::path::PathBuf;

use super::loading::Loading;
use super::rules::{self, RuleArgs};
use super::{Console, Status, counted};
use crate::{Error, Severity};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  venetian check schemas/gleif/lei-3.1.xsd --list-rules")]
pub(super) struct Args {
    /// XSDs, WSDLs, ISO 20022 models, or folders or zips of them, which load together
    #[arg(value_name = "SOURCE", required = true)]
    sources: Vec<PathBuf>,
    /// List the rules beyond the schema, and the constraints that are not checked
    #[arg(long)]
    list_rules: bool,
    #[command(flatten)]
    rules: RuleArgs,
    #[command(flatten)]
    loading: Loading,
}

pub(super) fn run(args: &Args, console: &mut Console) -> Result<Status, Error> {
    let loader = args.rules.loader(args.loading.loader());
    let codes = args.rules.codes(&loader)?;
    match loader.load(&args.sources) {
        Ok(schema) => {
            console.findings(schema.warnings())?;
            if args.list_rules {
                rules::list(&schema, &args.rules, codes.as_ref(), console)?;
            }
            let files = counted(schema.files().len(), "file");
            let roots = counted(schema.roots().count(), "root element");
            console.line(format_args!("ok: {files}, {roots}"))?;
            // Freeing a whole e-Repository takes a second, and the process is about to end.
            std::mem::forget(schema);
            Ok(Status::Fine)
        }
        Err(Error::Invalid(diagnostics)) => {
            console.findings(&diagnostics)?;
            let errors = diagnostics
                .iter()
                .filter(|found| found.severity() == Severity::Error);
            console.line(format_args!(
                "invalid: {}",
                counted(errors.count(), "error")
            ))?;
            Ok(Status::Faulty)
        }
        Err(error) => Err(error),
    }
}

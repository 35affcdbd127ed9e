//! `venetian outline`.

use std::path::PathBuf;

use super::loading::Loading;
use super::{Console, Status};
use crate::Error;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  venetian outline schemas/gleif/rr-2.1.xsd")]
pub(super) struct Args {
    /// XSDs, WSDLs, ISO 20022 models, or folders or zips of them, which load together
    #[arg(value_name = "SOURCE", required = true)]
    sources: Vec<PathBuf>,
    #[command(flatten)]
    loading: Loading,
}

pub(super) fn run(args: &Args, console: &mut Console) -> Result<Status, Error> {
    let schema = args.loading.load(&args.sources, console)?;
    console.print(schema.outline())?;
    Ok(Status::Fine)
}

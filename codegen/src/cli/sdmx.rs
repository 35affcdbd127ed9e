//! `venetian sdmx`.

use std::path::PathBuf;

use super::loading::Limiting;
use super::{Console, Status};
use crate::Error;
use crate::jobs::output;
use crate::jobs::sdmx::Mapping;

const EXAMPLE: &str = "\
Example:
  venetian sdmx xsd schemas/sdmx/example/rainfall.xml --schemas schemas/sdmx/2.1 --out rainfall.xsd";

#[derive(clap::Args)]
#[command(after_help = EXAMPLE)]
pub(super) struct Args {
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
enum Command {
    /// Write the schema for the data or metadata of one structure
    Xsd(XsdArgs),
}

#[derive(clap::Args)]
#[command(after_help = EXAMPLE)]
struct XsdArgs {
    /// SDMX 1.0 or 2.1 structure messages with the structure and its code lists and concepts
    #[arg(value_name = "STRUCTURE", required = true)]
    structures: Vec<PathBuf>,
    /// The XSD to write
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// The folder with SDMXMessage.xsd that the result imports from
    #[arg(long, value_name = "DIR")]
    schemas: PathBuf,
    /// Which of several structures: ID, AGENCY:ID, AGENCY:ID(VERSION) or a URN
    #[arg(long)]
    id: Option<String>,
    /// For 1.0: compact (the default), utility or cross. For 2.1: the dimension at observation
    /// (TIME_PERIOD by default), AllDimensions, DIM:explicit or metadata
    #[arg(long)]
    variant: Option<String>,
    /// The target namespace, in place of the recommended one
    #[arg(long, value_name = "URI")]
    namespace: Option<String>,
    #[command(flatten)]
    limiting: Limiting,
}

pub(super) fn run(args: &Args, console: &mut Console) -> Result<Status, Error> {
    let Command::Xsd(args) = &args.command;
    let mut mapping = Mapping::new(&args.schemas).limits(args.limiting.limits());
    if let Some(id) = &args.id {
        mapping = mapping.id(id);
    }
    if let Some(variant) = args.variant.as_deref() {
        mapping = mapping.variant(variant.into());
    }
    if let Some(namespace) = &args.namespace {
        mapping = mapping.namespace(namespace);
    }
    let xsd = mapping.xsd(&args.structures, &args.out)?;
    console.warn(&xsd.warnings);
    console.written(&output::write_file(&args.out, xsd.text)?)?;
    Ok(Status::Fine)
}

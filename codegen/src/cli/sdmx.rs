//! `venetian sdmx`.

use std::path::PathBuf;

use super::loading::Limiting;
use super::validate::{Batch, Reporting};
use super::{Console, Status, destination};
use crate::Error;
use crate::jobs::output;
use crate::jobs::sdmx::{Format, Mapping, Reading, Structures};

#[derive(clap::Args)]
#[command(after_help = "\
Example:
  venetian sdmx convert schemas/sdmx/example/rainfall-data.xml --structure schemas/sdmx/example/rainfall.xml --to csv")]
pub(super) struct Args {
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
enum Command {
    /// Check data by its structure, and the message by its schema
    Validate(ValidateArgs),
    /// Turn data into CSV or SDMX-ML 2.1, and apply updates and deletions
    Convert(ConvertArgs),
    /// Write the schema for the data or metadata of one structure
    Xsd(XsdArgs),
}

#[derive(clap::Args)]
struct DataArgs {
    /// Data messages of SDMX-ML 1.0 to 3.1, plain, gzipped or in zip archives; `-` is standard input
    #[arg(value_name = "DATA", required = true)]
    files: Vec<PathBuf>,
    /// A structure message. Repeat it if code lists, concepts or dataflows are in other files
    #[arg(long = "structure", value_name = "FILE", required = true)]
    structures: Vec<PathBuf>,
    /// Let providers' usual slips pass with a warning
    #[arg(long)]
    tolerant: bool,
    /// The folder with SDMXMessage.xsd, for messages of SDMX 2.0 or 3 [default: 1.0 and 2.1 are built in]
    #[arg(long, value_name = "DIR")]
    schemas: Option<PathBuf>,
    #[command(flatten)]
    limiting: Limiting,
    #[command(flatten)]
    batch: Batch,
}

#[derive(clap::Args)]
#[command(after_help = "\
Example:
  venetian sdmx validate schemas/sdmx/example/rainfall-data.xml --structure schemas/sdmx/example/rainfall.xml")]
struct ValidateArgs {
    #[command(flatten)]
    reporting: Reporting,
    #[command(flatten)]
    data: DataArgs,
}

#[derive(clap::Args)]
#[command(after_help = "\
Example:
  venetian sdmx convert full.xml update.xml --structure dsd.xml --apply --to csv --out data.csv")]
struct ConvertArgs {
    /// The format to write
    #[arg(long, value_enum, value_name = "FORMAT")]
    to: Target,
    /// Carry out the updates and deletions in order, and write the result
    #[arg(long)]
    apply: bool,
    /// Leave text in CSV as it is, even if a spreadsheet would run it as a formula
    #[arg(long)]
    verbatim: bool,
    /// The file to write [default: standard output]
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    #[command(flatten)]
    data: DataArgs,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Target {
    /// SDMX-CSV 2.0
    Csv,
    /// Generic data of SDMX-ML 2.1
    Generic,
    /// Structure-specific data of SDMX-ML 2.1
    StructureSpecific,
}

#[derive(clap::Args)]
#[command(after_help = "\
Example:
  venetian sdmx xsd schemas/sdmx/example/rainfall.xml --out rainfall.xsd")]
struct XsdArgs {
    /// Structure messages with the structure and its code lists and concepts
    #[arg(value_name = "STRUCTURE", required = true)]
    structures: Vec<PathBuf>,
    /// The XSD to write
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// The folder with SDMXMessage.xsd that the result imports from [default: copies of the
    /// built-in schemas, written beside it]
    #[arg(long, value_name = "DIR")]
    schemas: Option<PathBuf>,
    /// Which structure, dataflow or provision agreement: ID, AGENCY:ID, AGENCY:ID(VERSION) or a URN
    #[arg(long)]
    id: Option<String>,
    /// For 1.0 and 2.0: compact (the default), utility or cross. For 2.1: the dimension at
    /// observation (TIME_PERIOD by default), AllDimensions, DIM:explicit or metadata
    #[arg(long)]
    variant: Option<String>,
    /// The target namespace, in place of the recommended one
    #[arg(long, value_name = "URI")]
    namespace: Option<String>,
    /// Let providers' usual slips in the structure pass with a warning
    #[arg(long)]
    tolerant: bool,
    #[command(flatten)]
    limiting: Limiting,
}

pub(super) fn run(args: &Args, console: &mut Console) -> Result<Status, Error> {
    match &args.command {
        Command::Validate(args) => validate(args, console),
        Command::Convert(args) => convert(args, console),
        Command::Xsd(args) => xsd(args, console),
    }
}

impl DataArgs {
    fn load(&self) -> Result<Structures, Error> {
        let reading = Reading::new()
            .tolerant(self.tolerant)
            .limits(self.batch.limits());
        let reading = self.schemas.iter().fold(reading, Reading::schemas);
        reading
            .schema_limits(self.limiting.limits())
            .load(&self.structures)
    }
}

fn validate(
    ValidateArgs { data, reporting }: &ValidateArgs,
    console: &mut Console,
) -> Result<Status, Error> {
    let structures = data.load()?;
    let status = data.batch.validate(
        &data.files,
        reporting,
        &mut |input| structures.validate(input),
        console,
    );
    console.warn(&structures.warnings());
    status
}

fn convert(args: &ConvertArgs, console: &mut Console) -> Result<Status, Error> {
    let (data, out) = (&args.data, args.out.as_deref());
    destination::refuse_inputs(out, data.files.iter().chain(&data.structures))?;
    let structures = data.load()?;
    let format = match args.to {
        Target::Csv => Format::Csv,
        Target::Generic => Format::Generic,
        Target::StructureSpecific => Format::StructureSpecific,
    };
    let mut conversion = structures
        .convert(format)
        .apply(args.apply)
        .verbatim(args.verbatim);
    let status = data
        .batch
        .read(&data.files, &mut |input| conversion.add(input), console)?;
    console.warn(&structures.warnings());
    if status == Status::Fine {
        console.warn(&destination::write_result(out, |out| {
            conversion.write(out)
        })?);
    }
    Ok(status)
}

fn xsd(args: &XsdArgs, console: &mut Console) -> Result<Status, Error> {
    let mapping = args
        .schemas
        .as_ref()
        .map_or_else(Mapping::built_in, Mapping::new);
    let mut mapping = mapping
        .limits(args.limiting.limits())
        .tolerant(args.tolerant);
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
    if !xsd.imports.is_empty() {
        let folder = args.out.with_file_name("");
        let relative = xsd
            .imports
            .iter()
            .map(|(path, text)| (path.strip_prefix(&folder).unwrap_or(path), text.as_str()));
        console.written(&output::write_files(&folder, relative)?)?;
    }
    Ok(Status::Fine)
}

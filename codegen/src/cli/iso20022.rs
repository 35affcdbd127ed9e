//! `venetian iso20022`.

use std::path::{Path, PathBuf};

use venetian_runtime::internal::xml::is_ncname;

use super::loading::Limiting;
use super::{Console, Status};
use crate::jobs::iso20022::{self, Abbreviations, Options, Timestamp};
use crate::jobs::output::{write_file, write_files};
use crate::{Diagnostic, Error, Loader};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  venetian iso20022 xsd schemas/iso20022 --out xsd")]
pub(super) struct Args {
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
enum Command {
    /// Write the XSD of each message, and the zip of each message set
    #[command(
        after_help = "Example:\n  venetian iso20022 xsd repository.iso20022 --out xsd --message pacs.008.001.08"
    )]
    Xsd {
        /// Models (.toml or .iso20022), or folders or zips of them
        #[arg(value_name = "MODEL", required = true)]
        models: Vec<PathBuf>,
        /// The folder to write to
        #[arg(long, value_name = "DIR")]
        out: PathBuf,
        #[command(flatten)]
        job: Job,
    },
    /// Turn XMI files or official XSDs into one model in the TOML form
    #[command(
        after_help = "Example:\n  venetian iso20022 import pacs.008.001.08.xsd pacs.002.001.10.xsd --out pacs.toml"
    )]
    Import {
        /// XMI files (.iso20022), XSDs, TOML models, or folders or zips of them
        #[arg(value_name = "SOURCE", required = true)]
        sources: Vec<PathBuf>,
        /// The model to write
        #[arg(long, value_name = "MODEL.toml")]
        out: PathBuf,
        #[command(flatten)]
        job: Job,
    },
    /// Print the XML tag of each full name, one a line
    #[command(
        after_help = "Example:\n  venetian iso20022 abbreviate GroupHeader MessageIdentification"
    )]
    Abbreviate {
        /// Names of elements or messages, such as GroupHeader
        #[arg(value_name = "NAME", required = true)]
        names: Vec<String>,
        #[command(flatten)]
        table: Table,
    },
}

#[derive(clap::Args)]
struct Job {
    /// Only this message, such as pacs.008.001.08
    #[arg(long = "message", value_name = "ID")]
    messages: Vec<String>,
    /// Only this message set
    #[arg(long = "message-set", value_name = "NAME")]
    message_sets: Vec<String>,
    /// The release for the header comment [default: the model's]
    #[arg(long)]
    release: Option<String>,
    /// The date for the header comment, such as 2019-02-14T13:31:41 [default: the model's, or SOURCE_DATE_EPOCH]
    #[arg(long)]
    date: Option<Timestamp>,
    #[command(flatten)]
    table: Table,
    #[command(flatten)]
    limiting: Limiting,
}

/// The flags that choose the abbreviation table.
#[derive(clap::Args)]
struct Table {
    /// Further ISO 20022 abbreviations, one `Word,Abbreviation` a line
    #[arg(long = "abbreviations", value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Use only the abbreviations from files and models
    #[arg(long)]
    no_built_in_abbreviations: bool,
}

impl Table {
    fn read(&self) -> Result<Abbreviations, Error> {
        let mut table = if self.no_built_in_abbreviations {
            Abbreviations::empty()
        } else {
            Abbreviations::default()
        };
        self.files
            .iter()
            .try_for_each(|file| table.extend_from_file(file))?;
        Ok(table)
    }
}

impl Job {
    fn options(&self) -> Result<Options, Error> {
        let loader = Loader::new().limits(self.limiting.limits());
        let options = Options::new().loader(loader.abbreviations(self.table.read()?));
        let options = self.messages.iter().fold(options, Options::message);
        let options = self.message_sets.iter().fold(options, Options::message_set);
        let options = self.release.iter().fold(options, Options::release);
        Ok(self.date.into_iter().fold(options, Options::date))
    }
}

pub(super) fn run(args: &Args, console: &mut Console) -> Result<Status, Error> {
    match &args.command {
        Command::Xsd { models, out, job } => xsd(models, out, &job.options()?, console),
        Command::Import { sources, out, job } => import(sources, out, &job.options()?, console),
        Command::Abbreviate { names, table } => abbreviate(names, &table.read()?, console),
    }?;
    Ok(Status::Fine)
}

fn xsd(
    models: &[PathBuf],
    out: &Path,
    options: &Options,
    console: &mut Console,
) -> Result<(), Error> {
    let schemas = iso20022::xsd(models, options)?;
    console.warn(&schemas.warnings);
    let xsds = schemas
        .xsds
        .into_iter()
        .map(|(name, text)| (name, text.into_bytes()));
    console.written(&write_files(out, xsds.chain(schemas.zips))?)
}

fn import(
    sources: &[PathBuf],
    out: &Path,
    options: &Options,
    console: &mut Console,
) -> Result<(), Error> {
    if !crate::input::has_extension(out, "toml") {
        return Err(Error::Usage(format!(
            "the model's name must end in .toml, unlike {}",
            out.display()
        )));
    }
    let imported = iso20022::import(sources, options)?;
    console.warn(&imported.warnings);
    console.written(&write_file(out, imported.toml)?)
}

fn abbreviate(names: &[String], table: &Abbreviations, console: &mut Console) -> Result<(), Error> {
    // People also write a name as separate words.
    let joined: Vec<_> = names.iter().map(|name| join_words(name)).collect();
    if let Some(name) = joined.iter().find(|name| !is_ncname(name)) {
        return Err(Error::Usage(format!(
            "{name:?} is not a name such as GroupHeader"
        )));
    }
    for name in joined {
        let abbreviated = table.abbreviate(&name);
        for word in abbreviated.unknown_words {
            let text = format!(
                "the abbreviation table lacks `{word}`, so the tag of {name} has it in full"
            );
            console.warn(&[Diagnostic::warning(text)]);
        }
        console.line(abbreviated.tag)?;
    }
    Ok(())
}

fn join_words(name: &str) -> String {
    let words = name.split_whitespace().map(str::chars);
    let capitalized = words.flat_map(|mut word| {
        word.next()
            .into_iter()
            .flat_map(char::to_uppercase)
            .chain(word)
    });
    capitalized.collect()
}

//! `venetian convert`.

use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use venetian_runtime::Moves;
use venetian_runtime::internal::Rewritten;
use venetian_runtime::internal::xml::decode_document;

use super::console::shown;
use super::destination::{refuse_inputs, write_result};
use super::loading::Loading;
use super::validate::Batch;
use super::{Console, Status, counted};
use crate::input::source::Source;
use crate::jobs::convert::Failure;
use crate::read::iso20022::envelope::message_id;
use crate::{Code, Diagnostic, Error, Options, Report, Schema, Violation};

/// The most bytes of a file of moves.
const MOVES_SIZE: u64 = 16 << 20;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  venetian convert payment-2009.xml --to pain.001.001.09 --out payment.xml
  venetian convert order.xml --to orders-3.xsd --moves orders.moves")]
pub(super) struct Args {
    /// An XML document, plain, gzipped or alone in a zip archive; `-` is standard input
    #[arg(value_name = "FILE")]
    file: PathBuf,
    /// The target: an XSD, WSDL or ISO 20022 model, or the message id or namespace of a built-in
    /// schema
    #[arg(long, value_name = "SOURCE|MESSAGE-ID")]
    to: PathBuf,
    /// A file of your own moves, which are tried before the built-in ones
    #[arg(long, value_name = "FILE")]
    moves: Vec<PathBuf>,
    /// Leave out optional content that has no place, and signatures, and list each piece
    #[arg(long)]
    allow_loss: bool,
    /// Where to write the result, if the conversion succeeds [default: standard output]
    #[arg(long, short, value_name = "FILE")]
    out: Option<PathBuf>,
    #[command(flatten)]
    loading: Loading,
    #[command(flatten)]
    batch: Batch,
}

pub(super) fn run(args: &Args, console: &mut Console) -> Result<Status, Error> {
    let out = args.out.as_deref();
    refuse_inputs(out, [&args.file, &args.to].into_iter().chain(&args.moves))?;
    let options = Options::new()
        .allow_loss(args.allow_loss)
        .limits(args.batch.limits());
    let options = options.moves(read_moves(&args.moves)?);
    let schema = target(args, console)?;
    let mut status = Status::Fine;
    let written = write_result(out, |output| {
        let mut output = Rewritten::new(output);
        let mut job = Job {
            args,
            schema: &schema,
            options,
            output: &mut output,
            summary: None,
        };
        status = args.batch.read_named(
            std::slice::from_ref(&args.file),
            &mut |name, input| job.convert(name, input),
            console,
        )?;
        let summary = job.summary.unwrap_or_default();
        if status == Status::Fine {
            output.finish().map_err(Error::io(output_name(args)))?;
        }
        // There is nowhere left to report that standard error has failed.
        let _ = io::stderr().write_all(summary.as_bytes());
        if status == Status::Fine {
            Ok(())
        } else {
            Err(Error::Usage(String::new()))
        }
    });
    // A refusal has been reported, and is an error only so that `--out` stays as it was.
    if status == Status::Fine {
        written.map(|()| status)
    } else {
        Ok(status)
    }
}

fn output_name(args: &Args) -> &Path {
    args.out.as_deref().unwrap_or(Path::new("standard output"))
}

struct Job<'a, 'w> {
    args: &'a Args,
    schema: &'a Schema,
    options: Options,
    output: &'a mut Rewritten<'w>,
    /// What is said at the end, once there has been a document.
    summary: Option<String>,
}

impl Job<'_, '_> {
    /// Gives the errors. Losses are printed as they come.
    fn convert(&mut self, name: &Path, input: &mut dyn Read) -> Result<Report, Error> {
        if self.summary.replace(String::new()).is_some() {
            return Err(Error::Usage(
                "the archive holds several documents: unpack it, and convert each".into(),
            ));
        }
        let name = (name, shown(name));
        let losses = std::cell::Cell::new(0_u64);
        let on_skipped = |loss: Violation| {
            losses.set(losses.get() + 1);
            let _ = io::stderr().write_all(format!("{}:{loss}\n", name.1).as_bytes());
        };
        let outcome = self
            .schema
            .rewrite(input, self.output, &self.options, Some(&on_skipped));
        let report = outcome.map_err(|failure| match failure {
            Failure::Reading(error) => Error::io(name.0)(error),
            Failure::Writing(error) => Error::io(output_name(self.args))(error),
        })?;
        self.summary = Some(self.summarize(&name.1, &report, losses.get()));
        Ok(report)
    }

    fn summarize(&self, name: &str, report: &Report, losses: u64) -> String {
        if !report.is_valid() {
            let has_no_place = report
                .violations()
                .iter()
                .any(|it| it.code == Code::NoPlace);
            let hint = if has_no_place && !self.args.allow_loss {
                "; --allow-loss leaves out what is optional and has no place"
            } else {
                ""
            };
            return format!(
                "{name}: not converted, {}{hint}\n",
                counted(report.error_count(), "error")
            );
        }
        let outcome = match losses {
            0 => "converted".to_owned(),
            _ => format!("converted, with {} left out", counted(losses, "piece")),
        };
        format!("{name}: {outcome}\n")
    }
}

fn target(args: &Args, console: &mut Console) -> Result<Schema, Error> {
    let name = args.to.to_str().filter(|_| !args.to.exists());
    let is_built_in = |name: &&str| {
        message_id(name) == Some(*name) || name.starts_with("urn:") || name.contains("://")
    };
    let schema = match name.filter(is_built_in) {
        Some(name) => args.loading.loader().load_built_in(name)?,
        None => args.loading.load(std::slice::from_ref(&args.to), console)?,
    };
    Ok(schema)
}

fn read_moves(paths: &[PathBuf]) -> Result<&'static Moves, Error> {
    static MOVES: OnceLock<Moves> = OnceLock::new();
    let mut all = Moves::default();
    for path in paths {
        let mut bytes = Vec::new();
        let file = std::fs::File::open(path).map_err(Error::io(path))?;
        file.take(MOVES_SIZE + 1)
            .read_to_end(&mut bytes)
            .map_err(Error::io(path))?;
        if bytes.len() as u64 > MOVES_SIZE {
            return Err(Error::Usage(format!(
                "{}: a file of moves has at most 16 MiB",
                shown(path)
            )));
        }
        all.append(parse_moves(path, &bytes)?);
    }
    Ok(MOVES.get_or_init(|| all))
}

fn parse_moves(path: &Path, bytes: &[u8]) -> Result<Moves, Error> {
    let text = match decode_document(bytes) {
        Ok(text) => text,
        Err(empty) if empty.code == Code::Truncated => String::new(),
        Err(fault) => return Err(Error::Usage(format!("{}:{fault}", shown(path)))),
    };
    text.parse().map_err(|error: venetian_runtime::MovesError| {
        let lines = text
            .split_inclusive('\n')
            .take(error.position.line as usize - 1);
        let start: usize = lines.map(str::len).sum();
        let before = text[start..]
            .chars()
            .take(error.position.column as usize - 1);
        let at = start + before.map(char::len_utf8).sum::<usize>();
        let length = text[at..]
            .find(char::is_whitespace)
            .unwrap_or(text.len() - at);
        let span = Source::new(path, text.as_str()).span(at..at + length);
        Diagnostic::error(error.message).at(span).into()
    })
}

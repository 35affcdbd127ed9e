//! Validates a document by the schemas that it needs.

use std::collections::BTreeSet;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use venetian_runtime::internal::Session;
use venetian_runtime::internal::xml::{XmlError, peek_root};

use super::early::Early;
use super::picks::Picks;
use super::previous::Previous;
use super::replay::{PIPE_LIMIT, Replay};
use super::spool::Spool;
use super::{envelope, hints};
use crate::cli::Console;
use crate::cli::rules::gaps;
use crate::input::built_in;
use crate::load::SchemaIndex;
use crate::{Error, Limits, Loader, Options, Report, Schema};

pub(super) enum Sources {
    /// Single files, which are loaded together.
    Files(Arc<Schema>),
    /// Folders or zips, from which each document picks.
    Index(Box<SchemaIndex>),
}

/// Opens a document once more, and hands it to a reader.
pub(super) type Reopen<'a> = &'a dyn Fn(&mut dyn FnMut(&mut dyn Read)) -> Result<(), Error>;

pub(super) struct Document<'a, 'c> {
    pub name: &'a Path,
    pub input: &'a mut dyn Read,
    /// `None` for a pipe.
    pub reopen: Option<Reopen<'a>>,
    pub skipped: Skipped<'a, 'c>,
}

/// Where the findings that hold skipped content go.
#[derive(Clone, Copy)]
pub(super) struct Skipped<'a, 'c> {
    pub spool: &'a Spool,
    /// `None` if they must all wait for the document's result.
    pub early: Option<&'a Early<'c>>,
}

pub(super) struct Schemas {
    sources: Sources,
    pub options: Options,
    pub limits: Limits,
    /// Whether files are envelopes, whose documents are validated each on its own.
    pub unwraps: bool,
    pub previous: Option<Previous>,
    /// The schemas that have given a verdict.
    used: Mutex<Vec<Arc<Schema>>>,
}

impl Schemas {
    /// Without sources, these are the built-in schemas.
    pub fn open(
        sources: &[PathBuf],
        mut loader: Loader,
        options: Options,
        limits: Limits,
        console: &mut Console,
    ) -> Result<Self, Error> {
        loader.only_validates = true;
        let mut sources = sources.to_vec();
        if sources.is_empty() {
            sources.push(built_in::path(""));
        }
        let mut used = Vec::new();
        let sources = match SchemaIndex::open(&loader, &sources)? {
            Some(index) => Sources::Index(Box::new(index)),
            None => {
                let schema = Arc::new(loader.load(sources)?);
                console.warn(schema.warnings());
                used.push(Arc::clone(&schema));
                Sources::Files(schema)
            }
        };
        Ok(Self {
            sources,
            options: options.limits(limits),
            limits,
            unwraps: false,
            previous: None,
            used: Mutex::new(used),
        })
    }

    /// Reads the document until no further schema is needed. The verdict is that of the last
    /// reading alone, and so the same as if its schemas had been named.
    pub fn validate(&self, document: Document) -> Result<Report, Error> {
        let (name, picks) = (document.name, Picks::new(&self.sources));
        let is_pipe = document.reopen.is_none() && matches!(self.sources, Sources::Index(_));
        let mut replay = Replay::new(document.input, is_pipe, &picks.is_in_vain);
        let mut outcome = self.read(name, &mut replay, &picks, document.skipped);
        loop {
            if let Some(used) = picks.settle().map_err(|error| about(name, error))? {
                if let (Some(previous), Ok(report)) = (&self.previous, &outcome) {
                    previous.check_kind(name, &used, report)?;
                }
                self.note_used(used);
                return outcome.map_err(|error| about(name, error));
            }
            if replay.rewind() {
                outcome = self.read(name, &mut replay, &picks, document.skipped);
                continue;
            }
            let reopen = document.reopen.ok_or_else(|| too_long_for_a_pipe(name))?;
            outcome = Err(Error::io(name)(io::Error::other(
                "the file changed while it was read",
            )));
            reopen(&mut |input| outcome = self.read(name, input, &picks, document.skipped))?;
        }
    }

    fn read(
        &self,
        name: &Path,
        input: &mut dyn Read,
        picks: &Picks,
        Skipped { spool, early }: Skipped,
    ) -> Result<Report, Error> {
        let on_need = |need, namespace: &str, local: &str| picks.note(need, namespace, local);
        let on_skipped = |finding| {
            // The findings of a reading that must be repeated are never printed.
            if !picks.is_in_vain.get() {
                spool.add(&finding);
                if let Some(early) = early {
                    early.drain(name, spool);
                }
            }
        };
        spool.clear();
        if let Some(early) = early {
            early.restart(name);
        }
        let mut session = Session::new(self.options);
        session.on_skipped = Some(&on_skipped);
        session.on_need = Some(&on_need);
        session.history = self.previous.as_ref().map(|it| it.history.clone());
        if self.unwraps {
            envelope::validate(name, input, &mut session, picks, self.limits)?;
            return Ok(session.report);
        }
        if let Sources::Files(schema) = &self.sources {
            let outcome = session.document(schema.plan(), input);
            return outcome.map(|()| session.report).map_err(Error::io(name));
        }
        let (root, mut input) = match peek_root(Box::new(input), self.limits) {
            Ok(peeked) => peeked,
            Err(XmlError::Fatal(violation)) => return Ok(Report::from(*violation)),
            Err(XmlError::Io(error)) => return Err(Error::io(name)(error)),
        };
        let schema = picks.schema_for(&root)?;
        let outcome = session.document(schema.plan(), &mut input);
        outcome.map_err(Error::io(name))?;
        Ok(hints::add(session.report, &root, &self.sources))
    }

    /// The schemas that have given a verdict so far.
    pub fn used(&self) -> Vec<Arc<Schema>> {
        self.used
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .clone()
    }

    fn note_used(&self, schemas: Vec<Arc<Schema>>) {
        let mut used = self.used.lock().unwrap_or_else(PoisonError::into_inner);
        for schema in schemas {
            let is_new = !used.iter().any(|known| Arc::ptr_eq(known, &schema));
            if is_new && !schema.files().is_empty() {
                used.push(schema);
            }
        }
    }

    /// Prints the warnings of the picked schemas and, if rules were asked for, what they leave
    /// unchecked.
    pub fn warn(&self, with_rules: bool, console: &mut Console) {
        let mut used = self.used.lock().unwrap_or_else(PoisonError::into_inner);
        used.sort_by(|a, b| a.files().cmp(b.files()));
        let mut warnings = Vec::new();
        if let Sources::Index(_) = self.sources {
            warnings.extend(used.iter().flat_map(|it| it.warnings()).cloned());
        }
        if with_rules {
            warnings.extend(used.iter().flat_map(|it| gaps(it)));
        }
        let mut seen = BTreeSet::new();
        warnings.retain(|warning| seen.insert(warning.to_string()));
        console.warn(&warnings);
    }
}

/// Says which document a complaint about the choice of schemas is for.
fn about(name: &Path, error: Error) -> Error {
    match error {
        Error::Usage(message) => Error::Usage(format!("{}: {message}", name.display())),
        other => other,
    }
}

fn too_long_for_a_pipe(name: &Path) -> Error {
    let (name, limit) = (name.display(), PIPE_LIMIT >> 20);
    Error::Usage(format!(
        "{name}: a further schema is needed, but a pipe can be read again only up to {limit} MiB \
         and with room for a temporary file; save it as a file, or name each schema with --schema"
    ))
}

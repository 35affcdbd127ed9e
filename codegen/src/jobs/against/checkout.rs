//! A commit's files in a temporary folder, among links to the files that Git does not hold.

use std::path::{Component, Path, PathBuf};
use std::{env, fs, io};

use tempfile::TempDir;

use super::git::Repository;
use crate::input::paths;
use crate::input::source::Source;
use crate::{Diagnostic, Error};

/// The temporary folder mirrors the file system from its top, so that a relative path leads to the
/// same place as it does in the work tree, even if that lies outside the repository.
pub struct Checkout {
    revision: String,
    repository: Repository,
    working_folder: PathBuf,
    /// What stands for the top of the file system.
    mirror: PathBuf,
    /// Removes the mirror when it is dropped.
    _scratch: TempDir,
}

fn canonical(path: &Path) -> Result<PathBuf, Error> {
    path.canonicalize().map_err(Error::io(path))
}

impl Checkout {
    /// Checks out a revision of the repository that holds `file`.
    pub fn new(revision: &str, file: &Path) -> Result<Self, Error> {
        let working_folder = canonical(Path::new("."))?;
        let file = paths::join(&working_folder, file);
        let folder = canonical(file.ancestors().find(|it| it.is_dir()).unwrap_or(&file))?;
        // For a file in a submodule, the revision is that of the repository in which the user works.
        let repository = match Repository::around(&working_folder) {
            Ok(repository) if folder.starts_with(&repository.root) => repository,
            _ => Repository::around(&folder)?,
        };
        let commit = repository.commit(revision)?;
        let scratch = TempDir::new().map_err(Error::io(&env::temp_dir()))?;
        let checkout = Self {
            revision: revision.to_owned(),
            repository,
            working_folder,
            mirror: canonical(scratch.path())?.join("files"),
            _scratch: scratch,
        };
        checkout.export(&checkout.repository, &commit)?;
        checkout.link_surroundings();
        Ok(checkout)
    }

    fn mirrored(&self, absolute: &Path) -> PathBuf {
        let is_top = |step: &Component| matches!(step, Component::Prefix(_) | Component::RootDir);
        let steps = absolute.components().skip_while(is_top);
        self.mirror.join(PathBuf::from_iter(steps))
    }

    fn export(&self, repository: &Repository, commit: &str) -> Result<(), Error> {
        let folder = self.mirrored(&repository.root);
        fs::create_dir_all(&folder).map_err(Error::io(&folder))?;
        let index = self.mirror.with_file_name("index");
        for (path, commit) in repository.export(commit, &folder, &index)? {
            // A submodule that cannot be read stays empty, and matters only if a schema needs it.
            let root = repository.root.join(path);
            if let Ok(submodule) = Repository::around(&root)
                && submodule.root == root
                && submodule.commit(&commit).is_ok()
            {
                self.export(&submodule, &commit)?;
            }
        }
        for path in repository.ignored()? {
            self.link(&repository.root.join(path));
        }
        Ok(())
    }

    fn link_surroundings(&self) {
        for folder in self.repository.root.ancestors().skip(1) {
            for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
                self.link(&entry.path());
            }
        }
    }

    /// Lets a file of today stand in the mirror, unless the commit has one in its place. If that
    /// fails and a schema needs the file, loading says that it is missing.
    fn link(&self, real: &Path) {
        let link = self.mirrored(real);
        // Nothing may be written through a link, which could lead out of the mirror.
        if !link.ancestors().any(Path::is_symlink)
            && let Some(folder) = link.parent()
        {
            let _ = fs::create_dir_all(folder).and_then(|()| symlink(real, &link));
        }
    }

    /// Where the commit's version of a path is. A path outside the repository stays as it is.
    pub fn locate(&self, path: &Path) -> PathBuf {
        let absolute = paths::join(&self.working_folder, path);
        // Links inside the repository are not followed yet, as the commit may have had others.
        let ancestors = Vec::from_iter(absolute.ancestors());
        let inside = ancestors.into_iter().rev().find_map(|ancestor| {
            let real = ancestor.canonicalize().ok()?;
            let rest = absolute.strip_prefix(ancestor).ok()?;
            let is_inside = real.starts_with(&self.repository.root);
            is_inside.then(|| paths::join(&self.mirrored(&real), rest))
        });
        inside.unwrap_or_else(|| path.to_owned())
    }

    /// Whether a located path, or the zip that it lies in, is part of the commit.
    pub fn holds(&self, located: &Path) -> bool {
        let file = located.ancestors().find(|it| it.is_file());
        let real = file.unwrap_or(located).canonicalize();
        real.is_ok_and(|real| real.starts_with(&self.mirror))
    }

    /// The error for a path that the commit lacks.
    pub fn lacks(&self, path: &Path) -> Error {
        Error::Usage(format!(
            "{} is not in {}, so there is nothing to compare it with",
            path.display(),
            self.revision
        ))
    }

    /// Checks what an old schema has read. A file of the work tree, reached by an absolute path,
    /// would hide its own changes. The warning is for files that the commit does not have at all.
    pub fn audit(&self, files: &[PathBuf]) -> Result<Option<Diagnostic>, Error> {
        let mut unversioned = Vec::new();
        for file in files.iter().filter(|file| !self.holds(file)) {
            let real = canonical(file)?;
            let committed = self.locate(&real);
            let read = |path| fs::read(path).map_err(Error::io(path));
            if !self.holds(&committed) {
                unversioned.push(real);
            } else if read(&real)? != read(&committed)? {
                return Err(Error::Usage(format!(
                    "{} has changed, but {} names it by an absolute path, which leads to today's file",
                    real.display(),
                    self.revision
                )));
            }
        }
        let files = match &unversioned[..] {
            [] => return Ok(None),
            [only] => only.display().to_string(),
            [first, rest @ ..] => format!("{} and {} more", first.display(), rest.len()),
        };
        let revision = &self.revision;
        let message = format!("not in {revision}, and so taken as unchanged: {files}");
        Ok(Some(Diagnostic::warning(message)))
    }

    /// Spells the commit's paths as Git does, such as `HEAD:schemas/order.xsd`.
    fn respell(&self, text: &str) -> String {
        let root = self.mirrored(&self.repository.root).join("");
        text.replace(&*root.to_string_lossy(), &format!("{}:", self.revision))
            .replace(&*self.mirror.to_string_lossy(), "")
    }

    /// The same finding, without the names of temporary files.
    pub fn respell_diagnostic(&self, found: &Diagnostic) -> Diagnostic {
        let span = found.span().map(|span| {
            let path = self.respell(&span.source.path.to_string_lossy());
            Source::new(path, span.source.text.clone()).span(span.range.clone())
        });
        let message = self.respell(found.message());
        let respelt = match found.severity() {
            crate::Severity::Warning => Diagnostic::warning(message),
            _ => Diagnostic::error(message),
        };
        match found.help() {
            Some(help) => respelt.at(span).with_help(self.respell(help)),
            None => respelt.at(span),
        }
    }

    /// The same error, without the names of temporary files.
    pub fn respell_error(&self, error: Error) -> Error {
        match error {
            Error::Invalid(found) => {
                Error::Invalid(found.iter().map(|it| self.respell_diagnostic(it)).collect())
            }
            other => Error::Usage(self.respell(&other.to_string())),
        }
    }
}

#[cfg(unix)]
fn symlink(real: &Path, link: &Path) -> io::Result<()> {
    std::os::unix::fs::symlink(real, link)
}

#[cfg(windows)]
fn symlink(real: &Path, link: &Path) -> io::Result<()> {
    if real.is_dir() {
        std::os::windows::fs::symlink_dir(real, link)
    } else {
        std::os::windows::fs::symlink_file(real, link)
    }
}

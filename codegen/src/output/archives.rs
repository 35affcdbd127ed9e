//! Zips, which cannot open with a comment and so carry our mark in their closing one.

use std::collections::BTreeMap;
use std::path::Path;
use std::{fs, io};

use super::{Batch, Changes, MARK, stage};
use crate::Error;

impl Batch {
    /// Like [`write`](Self::write), with zips for `folder` whose names are plain file names.
    pub fn write_with_zips(
        &self,
        folder: &Path,
        zips: &BTreeMap<String, Vec<u8>>,
    ) -> Result<Changes, Error> {
        let (mut staged, mut unchanged) = (Vec::new(), Vec::new());
        for (name, bytes) in zips {
            let path = folder.join(name);
            let old = match fs::symlink_metadata(&path) {
                Ok(found) if found.is_file() => Some(fs::read(&path).map_err(Error::io(&path))?),
                Ok(_) => Some(Vec::new()),
                Err(error) if error.kind() == io::ErrorKind::NotFound => None,
                Err(error) => return Err(Error::io(&path)(error)),
            };
            match old {
                Some(old) if old == *bytes => unchanged.push(path),
                Some(old) if !has_mark(&old) => return Err(super::not_ours(&path)),
                _ => staged.push((
                    stage(&path, bytes).map_err(Error::io(&path))?,
                    path,
                    old.is_some(),
                )),
            }
        }
        let mut changes = self.write()?;
        changes.unchanged.extend(unchanged);
        for (temporary, path, existed) in staged {
            temporary
                .persist(&path)
                .map_err(|failure| Error::io(&path)(failure.error))?;
            if existed {
                &mut changes.stale
            } else {
                &mut changes.missing
            }
            .push(path);
        }
        Ok(changes)
    }
}

fn has_mark(zip: &[u8]) -> bool {
    zip[zip.len().saturating_sub(MARK.len())..].eq_ignore_ascii_case(MARK.as_bytes())
}

//! The W3C's XML Schema test suite, unpacked, and a way to run over its cases.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use anyhow::{Result, anyhow};
use tempfile::TempDir;

use super::corpus::{is_valid, read_tsv, unpack};

/// The suite's files, which last as long as this value.
pub struct Suite {
    _folder: TempDir,
    pub groups: Vec<Group>,
}

/// Schemas that load together, and the instances for them.
pub struct Group {
    /// `set/group`.
    pub name: String,
    pub schemas: Vec<PathBuf>,
    /// Whether the schemas are legal; `None` if the suite only judges their instances.
    pub valid: Option<bool>,
    pub instances: Vec<Instance>,
}

pub struct Instance {
    /// `set/group/file`.
    pub name: String,
    pub path: PathBuf,
    pub valid: bool,
}

impl Suite {
    pub fn unpack(corpus: &Path) -> Result<Self> {
        let folder = unpack(&corpus.join("w3c/xsts.tar.xz"))?;
        Ok(Self {
            groups: read_groups(folder.path())?,
            _folder: folder,
        })
    }
}

fn read_groups(root: &Path) -> Result<Vec<Group>> {
    let mut groups = BTreeMap::new();
    for [set, group, schemas, instance, verdict] in read_tsv(&root.join("cases.tsv"))? {
        let valid = is_valid(&verdict)?;
        let name = format!("{set}/{group}");
        let group = groups
            .entry((name.clone(), schemas.clone()))
            .or_insert_with(|| Group {
                name,
                schemas: schemas.split(' ').map(|schema| root.join(schema)).collect(),
                valid: None,
                instances: Vec::new(),
            });
        if instance == "-" {
            group.valid = Some(valid);
        } else {
            let file = instance.rsplit('/').next().unwrap_or(&instance);
            group.instances.push(Instance {
                name: format!("{}/{file}", group.name),
                path: root.join(&instance),
                valid,
            });
        }
    }
    Ok(groups.into_values().collect())
}

/// Runs `work` for each item on two threads, and gives the results in order. A panic is an `Err`.
pub fn run_all<T: Sync, R: Send>(items: &[T], work: impl Fn(&T) -> R + Sync) -> Vec<Result<R>> {
    let next = AtomicUsize::new(0);
    let worker = || {
        let indexes = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        let run = |index| {
            Some((
                index,
                items
                    .get(index)
                    .map(|item| catch_unwind(AssertUnwindSafe(|| work(item))))?,
            ))
        };
        indexes.map_while(run).collect::<Vec<_>>()
    };
    let mut results = thread::scope(|scope| {
        let other = scope.spawn(worker);
        let mut results = worker();
        results.extend(other.join().expect("the worker catches its panics"));
        results
    });
    results.sort_by_key(|(index, _)| *index);
    results
        .into_iter()
        .map(|(_, result)| result.map_err(|_| anyhow!("panicked")))
        .collect()
}

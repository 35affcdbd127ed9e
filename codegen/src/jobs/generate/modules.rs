//! Loads the modules of a configuration without generating them.

use std::path::{self, Path};

use super::job::Job;
use super::{Generation, Lock, config};
use crate::emit::rust::Settings;
use crate::input::paths;
use crate::{Error, Schema};

/// The schema of one module of bindings, and the settings that it is generated with.
pub(crate) struct LoadedModule {
    /// The job's `out` as seen from the configuration, and the module's `name`.
    pub name: String,
    pub schema: Schema,
    pub settings: Settings,
}

pub(crate) fn load_modules(path: &Path) -> Result<Vec<LoadedModule>, Error> {
    let (config, folder) = (config::read(path)?, paths::join(path, ".."));
    let lock = Lock::open(&path.with_extension("lock"))?;
    let mut modules = Vec::new();
    for (job, _) in &config.jobs {
        let Job::Rust(job) = job else { continue };
        let out = paths::way(&folder, &job.out)?.unwrap_or_else(|| job.out.clone());
        for module in &job.modules {
            let name = paths::join(&out, module.name.as_deref().unwrap_or("."));
            modules.push(LoadedModule {
                name: name.to_string_lossy().replace(path::MAIN_SEPARATOR, "/"),
                schema: module.load(&mut Generation::default())?,
                settings: Settings {
                    earlier: lock.record(&job.folder_of(module))?,
                    ..module.settings.clone()
                },
            });
        }
    }
    Ok(modules)
}

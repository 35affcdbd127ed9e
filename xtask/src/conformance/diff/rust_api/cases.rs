//! The pairs of schemas whose Rust verdicts are confirmed.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use fastrand::Rng;
use venetian::diff::Side;
use venetian::{Builder, Loader, Schema};

use crate::conformance::corpus::{entries, files};
use crate::conformance::diff::{FAMILIES, mutation, official};
use crate::conformance::xsts::Suite;

const SEED: u64 = 2;
/// Larger files only take longer to compile.
const MAX_BYTES: u64 = 6_000;

const GLEIF_STEPS: [[&str; 2]; 3] = [
    [
        "schemas/rr-cdf-1.1.xsd",
        "derived/rr-cdf-2.1-reconstructed.xsd",
    ],
    ["schemas/lei-cdf-1.0.xsd", "schemas/lei-cdf-2.1.xsd"],
    ["schemas/lei-cdf-2.1.xsd", "schemas/lei-cdf-3.1.xsd"],
];

pub struct Case {
    pub name: String,
    versions: [Version; 2],
}

enum Version {
    File(PathBuf),
    Text(String),
}

impl Case {
    fn step(old: PathBuf, new: PathBuf) -> Self {
        Self {
            name: new.display().to_string(),
            versions: [old, new].map(Version::File),
        }
    }

    /// Writes one side's bindings as the file of this module.
    pub fn write(&self, side: Side, folder: &Path, module: &str) -> Result<Schema> {
        fs::create_dir_all(folder)?;
        let source = match &self.versions[usize::from(side == Side::New)] {
            Version::File(path) => path.clone(),
            Version::Text(text) => {
                let path = folder.join(format!("{module}.xsd"));
                fs::write(&path, text)?;
                path
            }
        };
        Ok(Builder::new([source])
            .out_dir(folder)
            .write(format!("{module}.rs"))?)
    }
}

fn gleif_steps(corpus: &Path) -> Vec<Case> {
    let path = |name| corpus.join("gleif").join(name);
    Vec::from(GLEIF_STEPS.map(|[old, new]| Case::step(path(old), path(new))))
}

pub fn some_steps(corpus: &Path) -> Vec<Case> {
    let [old, new] = ["pain.001.001.09.xsd", "pain.001.001.11.xsd"].map(|id| official(corpus, id));
    let mut steps = gleif_steps(corpus);
    steps.push(Case::step(old, new));
    steps
}

/// The steps that the suite `diff` has.
pub fn all_steps(corpus: &Path) -> Result<Vec<Case>> {
    let mut steps = gleif_steps(corpus);
    for family in FAMILIES {
        let path = official(corpus, family);
        let versions = files(path.parent().context("no folder")?, family, ".xsd")?;
        steps.extend(
            versions
                .windows(2)
                .map(|it| Case::step(it[0].clone(), it[1].clone())),
        );
    }
    Ok(steps)
}

/// Mutants of the W3C's schemas, and as one in four, of the hazards.
pub fn mutants(corpus: &Path, count: usize) -> Result<Vec<Case>> {
    let suite = Suite::unpack(corpus)?;
    let legal = suite
        .groups
        .iter()
        .filter(|group| group.valid == Some(true));
    let w3c = legal.filter_map(|group| group.schemas.first().cloned());
    let w3c = w3c.filter(|path| !mutation::is_nist(path));
    let hazards = entries(&corpus.join("hazards"))?.into_iter();
    let hazards = hazards.map(|case| case.join("schema.xsd"));
    let is_small = |path: &PathBuf| fs::metadata(path).is_ok_and(|file| file.len() <= MAX_BYTES);
    let pools: [Vec<_>; 2] = [
        w3c.filter(is_small).collect(),
        hazards.filter(is_small).collect(),
    ];
    let mut rng = Rng::with_seed(SEED);
    let attempts = (0..20 * count).filter_map(|number| {
        let path = rng.choice(&pools[usize::from(number % 4 == 0)])?;
        let text = fs::read_to_string(path).ok()?;
        let old = Loader::new().load_texts([("schema.xsd", &text)]).ok()?;
        let mutant = mutation::mutant(&text, &old, &mut rng)?;
        // Bindings need a document.
        old.roots().next().and(mutant.schema.roots().next())?;
        Some(Case {
            name: format!("{}, {}", path.display(), mutant.edit),
            versions: [text, mutant.text].map(Version::Text),
        })
    });
    let cases = Vec::from_iter(attempts.take(count));
    ensure!(
        cases.len() == count,
        "only {} mutants were found",
        cases.len()
    );
    Ok(cases)
}

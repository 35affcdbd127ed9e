//! Generates bindings for many schemas into one scratch crate, builds it and runs documents
//! through it.

use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, bail, ensure};
use venetian::{Builder, Schema};

/// Reads lines of module, input and output. Each document must read, write, and read back equal,
/// on the 2 MB stack of an ordinary thread.
const MAIN: &str = r#"
macro_rules! trip {
    ($root:ty) => {
        |input: &[u8], output: &str| -> Result<String, Box<dyn std::error::Error>> {
            let value = match <$root>::read(input) {
                Ok(value) => value,
                Err(error) => return Ok(format!("refused {error}")),
            };
            let xml = value.to_xml()?;
            std::fs::write(output, &xml)?;
            if <$root>::from_xml(&xml)? == value { Ok("written".into()) } else { Err("it reads back different".into()) }
        }
    };
}

type Trip = fn(&[u8], &str) -> Result<String, Box<dyn std::error::Error>>;

fn main() {
    let jobs = std::fs::read_to_string(std::env::args().nth(1).unwrap()).unwrap();
    let work = move || for job in jobs.lines() {
        let [module, input, output] = job.split('\t').collect::<Vec<_>>()[..] else { panic!() };
        let said = TRIPS[module.parse::<usize>().unwrap()](&std::fs::read(input).unwrap(), output);
        println!("{}", said.unwrap_or_else(|error| format!("failed {error}")).replace('\n', " "));
    };
    std::thread::Builder::new().stack_size(2 << 20).spawn(work).unwrap().join().unwrap();
}
"#;

/// What became of one document.
pub enum Trip {
    /// It came back, in this file.
    Written(PathBuf),
    /// The reader did not take it.
    Refused(String),
    /// It was read, but not written or not read back equal.
    Failed(String),
}

impl Trip {
    pub fn refused(&self) -> Result<()> {
        ensure!(matches!(self, Self::Refused(_)), "the reader accepts it");
        Ok(())
    }

    pub fn written(&self) -> Result<&PathBuf> {
        match self {
            Self::Written(path) => Ok(path),
            Self::Refused(reason) | Self::Failed(reason) => bail!("{reason}"),
        }
    }
}

/// A scratch crate. Each of its modules holds the bindings of one schema.
pub struct Crate {
    name: String,
    folder: PathBuf,
    roots: Vec<String>,
    jobs: Vec<(usize, PathBuf)>,
}

fn scratch() -> PathBuf {
    crate::workspace().join("target/bindings")
}

impl Crate {
    pub fn new(name: &str) -> Result<Self> {
        let folder = scratch().join(name);
        if folder.exists() {
            fs::remove_dir_all(&folder)?;
        }
        fs::create_dir_all(folder.join("src"))?;
        Ok(Self {
            name: name.to_owned(),
            folder,
            roots: Vec::new(),
            jobs: Vec::new(),
        })
    }

    /// Adds a module, and gives its number and its schema.
    pub fn add(&mut self, builder: Builder) -> Result<(usize, Schema)> {
        let (module, source) = (self.roots.len(), self.folder.join("src"));
        let file = format!("m{module}.rs");
        let schema = builder.out_dir(&source).write(&file)?;
        let has_any = fs::read_to_string(source.join(file))?.contains("pub enum AnyDocument {");
        self.roots.push(format!(
            "m{module}::{}",
            if has_any { "AnyDocument" } else { "Message" }
        ));
        Ok((module, schema))
    }

    /// Queues a document for a module.
    pub fn queue(&mut self, module: usize, document: &Path) {
        self.jobs.push((module, document.to_owned()));
    }

    /// Queues a document that is given as text.
    pub fn queue_text(&mut self, module: usize, xml: &str) -> Result<PathBuf> {
        let path = self.folder.join(format!("in-{}.xml", self.jobs.len()));
        fs::write(&path, xml)?;
        self.queue(module, &path);
        Ok(path)
    }

    /// Builds the crate. A warning is a failure.
    pub fn build(&self, edition: &str) -> Result<()> {
        let mut main = String::from("#![deny(warnings)]\n");
        (0..self.roots.len()).try_for_each(|module| writeln!(main, "mod m{module};"))?;
        let trips: Vec<String> = self
            .roots
            .iter()
            .map(|root| format!("trip!({root})"))
            .collect();
        write!(
            main,
            "{MAIN}\nstatic TRIPS: &[Trip] = &[{}];\n",
            trips.join(", ")
        )?;
        fs::write(self.folder.join("src/main.rs"), main)?;
        let runtime = serde_json::to_string(&crate::workspace().join("runtime"))?;
        let manifest = format!(
            "[workspace]\n[package]\nname = \"{}\"\nedition = \"{edition}\"\n\
             [dependencies]\nvenetian-runtime = {{ path = {runtime} }}\n\
             [profile.dev]\ndebug = false\n",
            self.name
        );
        fs::write(self.folder.join("Cargo.toml"), manifest)?;
        let output = crate::cargo::scratch("build", &self.folder, &scratch().join("target"))?
            .args(["--quiet", "--message-format=short"])
            .output()?;
        let said = String::from_utf8_lossy(&output.stderr);
        let errors: Vec<&str> = said
            .lines()
            .filter(|line| line.contains("error"))
            .take(12)
            .collect();
        ensure!(
            output.status.success(),
            "in {}:\n{}",
            self.folder.display(),
            errors.join("\n")
        );
        Ok(())
    }

    /// Runs the queued documents through the built crate.
    pub fn run(&self) -> Result<Vec<Trip>> {
        let outputs: Vec<_> = (0..self.jobs.len())
            .map(|job| self.folder.join(format!("out-{job}.xml")))
            .collect();
        let mut list = String::new();
        for ((module, input), output) in self.jobs.iter().zip(&outputs) {
            writeln!(list, "{module}\t{}\t{}", input.display(), output.display())?;
        }
        let list_path = self.folder.join("jobs.tsv");
        fs::write(&list_path, list)?;
        let program = scratch().join("target/debug").join(&self.name);
        let output = Command::new(&program)
            .arg(list_path)
            .output()
            .with_context(|| program.display().to_string())?;
        let said = String::from_utf8_lossy(&output.stdout);
        if !output.status.success() || said.lines().count() != outputs.len() {
            bail!(
                "{} failed at job {}: {}",
                self.name,
                said.lines().count(),
                String::from_utf8_lossy(&output.stderr)
            );
        }
        let trips = said.lines().zip(outputs).map(|(line, output)| match line {
            "written" => Trip::Written(output),
            _ if line.starts_with("refused") => Trip::Refused(line.into()),
            _ => Trip::Failed(line.into()),
        });
        Ok(trips.collect())
    }
}

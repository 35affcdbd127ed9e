//! Lists the files of `schemas/`, which the crate carries.

use std::error::Error;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> Result<(), Box<dyn Error>> {
    // `schemas` is a link, which `cargo package` replaces with the files. Git on Windows may
    // check it out as a plain file.
    let folder = ["schemas", "../schemas"]
        .into_iter()
        .find(|folder| Path::new(folder).is_dir())
        .ok_or("the folder `schemas` is missing")?;
    println!("cargo::rerun-if-changed={folder}");

    let mut names = Vec::new();
    collect(Path::new(folder), "", &mut names)?;
    names.sort();
    let mut table = String::from("&[\n");
    for name in names {
        let path = format!("/{folder}/{name}");
        let bytes = format!("include_bytes!(concat!(env!(\"CARGO_MANIFEST_DIR\"), {path:?}))");
        writeln!(table, "    ({name:?}, {bytes}),")?;
    }
    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or("OUT_DIR is not set")?);
    Ok(fs::write(out.join("built_in.rs"), table + "]\n")?)
}

/// Adds the name of each file below `folder`, but for hidden ones and the lock file.
fn collect(folder: &Path, prefix: &str, names: &mut Vec<String>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().into_owned();
        if name.starts_with('.') || name.ends_with(".lock") {
            continue;
        }
        if entry.path().is_dir() {
            collect(&entry.path(), &format!("{prefix}{name}/"), names)?;
        } else {
            names.push(format!("{prefix}{name}"));
        }
    }
    Ok(())
}

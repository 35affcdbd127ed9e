//! `venetian diff --against`.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::{Value, json};
use tempfile::TempDir;

use super::common::{self, Run};
use super::{model, xsd_in};

/// A repository in the folder `repository` of a temporary one.
struct Repository(TempDir);

fn git(folder: &Path, words: &str) -> String {
    let mut git = Command::new("git");
    git.current_dir(folder)
        .env("GIT_CONFIG_GLOBAL", "/dev/null");
    git.args(["-c", "user.name=Test", "-c", "user.email=test@example.org"]);
    git.args(["-c", "protocol.file.allow=always"]);
    let run = Run::from(git.args(words.split(' ')).output().unwrap());
    assert_eq!(run.code, 0, "{run:?}");
    run.out
}

fn commit(folder: &Path) {
    for words in ["init -q", "add --all", "commit -q -m schemas"] {
        git(folder, words);
    }
}

impl Repository {
    fn new(files: &[(&str, &str)]) -> Self {
        let repository = Self(TempDir::new().unwrap());
        for (name, text) in files {
            repository.write(name, text);
        }
        commit(&repository.root());
        repository
    }

    fn root(&self) -> PathBuf {
        self.0.path().join("repository")
    }

    fn write(&self, name: &str, text: &str) {
        let path = self.root().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }

    fn diff(&self, words: &str) -> Run {
        common::run(
            self.root(),
            ["diff", "--against"].into_iter().chain(words.split(' ')),
        )
    }
}

fn xsd(words: &str) -> String {
    xsd_in("urn:test", &model(words))
}

fn including(location: &str) -> String {
    xsd_in(
        "urn:test",
        &format!("<include schemaLocation='{location}'/>"),
    )
}

fn assert_b_removed(run: &Run) {
    assert_eq!(run.code, 1, "{run:?}");
    assert!(run.out.starts_with("R: element b removed"), "{run:?}");
}

#[test]
fn includes_come_from_the_commit_and_nothing_is_touched() {
    let repository = Repository::new(&[
        ("schemas/main.xsd", &including("../common/part.inc")),
        ("common/part.inc", &xsd("a b?")),
        (".gitattributes", "common export-ignore\n"),
    ]);
    let root = repository.root();
    assert!(
        repository
            .diff("HEAD schemas")
            .out
            .starts_with("No changes")
    );
    repository.write("common/part.inc", &xsd("a b? c?"));
    git(&root, "add --all");
    repository.write("common/part.inc", &xsd("a"));
    let state = || {
        (
            git(&root, "status --porcelain"),
            git(&root, "diff --cached"),
            git(&root, "diff"),
        )
    };
    let before = state();
    assert_b_removed(&repository.diff("HEAD schemas/main.xsd"));
    assert_b_removed(&common::run(
        root.join("common"),
        ["diff", "--against", "HEAD", "../schemas"],
    ));
    let from_outside = ["diff", "--against", "HEAD", "repository/schemas/main.xsd"];
    assert_b_removed(&common::run(repository.0.path(), from_outside));
    assert_eq!(state(), before);
}

#[test]
fn catalogs_and_mapped_folders_come_from_the_commit() {
    let catalog = "<catalog xmlns='urn:oasis:names:tc:entity:xmlns:xml:catalog'>\
                   <uri name='http://example.org/part.xsd' uri='vendor/part.xsd'/></catalog>";
    let repository = Repository::new(&[
        ("main.xsd", &including("http://example.org/part.xsd")),
        ("vendor/part.xsd", &xsd("a b?")),
        ("catalog.xml", catalog),
    ]);
    repository.write("vendor/part.xsd", &xsd("a"));
    assert_b_removed(&repository.diff("HEAD main.xsd --catalog catalog.xml"));
    assert_b_removed(&repository.diff("HEAD main.xsd --map http://example.org/=vendor"));
}

#[test]
fn a_submodule_comes_from_the_commit() {
    let repository = Repository::new(&[
        ("main.xsd", &including("vendor/part.xsd")),
        ("../origin/part.xsd", &xsd("a b?")),
    ]);
    let origin = repository.0.path().join("origin");
    commit(&origin);
    git(&repository.root(), "submodule -q add ../origin vendor");
    commit(&repository.root());
    repository.write("vendor/part.xsd", &xsd("a"));
    commit(&repository.root().join("vendor"));
    assert_b_removed(&repository.diff("HEAD main.xsd"));
    assert_b_removed(&repository.diff("HEAD vendor/part.xsd"));
}

#[cfg(unix)]
#[test]
fn a_link_leads_where_it_did_in_the_commit() {
    let repository = Repository::new(&[("v1/main.xsd", &xsd("a b?")), ("v2/main.xsd", &xsd("a"))]);
    let link = repository.root().join("current");
    std::os::unix::fs::symlink("v1", &link).unwrap();
    commit(&repository.root());
    fs::remove_file(&link).unwrap();
    std::os::unix::fs::symlink("v2", &link).unwrap();
    assert_b_removed(&repository.diff("HEAD current/main.xsd"));
}

#[cfg(unix)]
#[test]
fn files_that_git_does_not_hold_count_as_unchanged_with_a_warning() {
    for part in ["../outside/part.xsd", "ignored/part.xsd"] {
        let repository = Repository::new(&[
            ("main.xsd", &including(part)),
            (part, &xsd("a")),
            (".gitignore", "ignored\n"),
        ]);
        let run = repository.diff("HEAD main.xsd");
        assert!(
            run.code == 0 && run.err.contains("taken as unchanged"),
            "{run:?}"
        );
        assert!(repository.root().join(part).exists());
    }
}

#[test]
fn what_cannot_be_compared_is_an_error() {
    let repository = Repository::new(&[
        ("part.xsd", &xsd("a b?")),
        ("faulty.xsd", &xsd("a? a")),
        (".gitignore", "ignored.xsd\n"),
    ]);
    let absolute = repository.root().join("part.xsd");
    repository.write("absolute.xsd", &including(absolute.to_str().unwrap()));
    commit(&repository.root());
    for name in ["part.xsd", "faulty.xsd", "new.xsd", "ignored.xsd"] {
        repository.write(name, &xsd("a"));
    }
    for (words, error) in [
        ("main~9 part.xsd", "`main~9` names no commit"),
        ("HEAD new.xsd", "new.xsd is not in HEAD"),
        ("HEAD ignored.xsd", "ignored.xsd is not in HEAD"),
        ("HEAD faulty.xsd", "--> HEAD:faulty.xsd:1:"),
        ("HEAD absolute.xsd", "names it by an absolute path"),
        ("HEAD", "there is no venetian.toml"),
    ] {
        let run = repository.diff(words);
        assert!(
            run.code == 2 && run.out.is_empty() && run.err.contains(error),
            "{run:?}"
        );
    }
}

fn configuration(names: &[&str]) -> String {
    let module = |name| format!("[[rust.module]]\nname = '{name}'\nsources = ['{name}.xsd']\n");
    format!(
        "[[rust]]\nout = '../src'\n{}",
        String::from_iter(names.iter().map(module))
    )
}

#[test]
fn without_a_source_every_module_is_compared() {
    let repository = Repository::new(&[
        (
            "schemas/venetian.toml",
            &configuration(&["same", "edited", "dropped"]),
        ),
        ("schemas/same.xsd", &xsd("a")),
        ("schemas/edited.xsd", &xsd("a b?")),
        ("schemas/dropped.xsd", &xsd("a")),
    ]);
    assert_eq!(repository.diff("HEAD --fail-on change").code, 0);
    assert_eq!(repository.diff("HEAD schemas/venetian.toml").code, 0);
    assert!(
        repository
            .diff("HEAD --catalog catalog.xml")
            .err
            .contains("name a SOURCE")
    );
    repository.write(
        "schemas/venetian.toml",
        &configuration(&["same", "edited", "fresh"]),
    );
    repository.write("schemas/edited.xsd", &xsd("a"));
    repository.write("schemas/fresh.xsd", &xsd("a"));
    fs::remove_file(repository.root().join("schemas/dropped.xsd")).unwrap();

    let run = repository.diff("HEAD --format json --witnesses out");
    assert_eq!(run.code, 1, "{run:?}");
    let report: Value = serde_json::from_str(&run.out).unwrap();
    let rows = report["modules"].as_array().unwrap().iter();
    let rows = rows.map(|it| {
        json!([
            it["name"],
            it["status"],
            it["old_under_new"],
            it["rust_api"]
        ])
    });
    assert_eq!(
        Vec::from_iter(rows),
        [
            json!(["../src/same", "unchanged", "compatible", "compatible"]),
            json!(["../src/edited", "changed", "breaking", "breaking"]),
            json!(["../src/fresh", "added", "compatible", "compatible"]),
            json!(["../src/dropped", "removed", "breaking", "breaking"]),
        ]
    );
    for witness in ["old-only-1.xml", "old-only-2.xml", "new-only-1.xml"] {
        assert!(
            repository.root().join("out").join(witness).exists(),
            "{witness}"
        );
    }
    insta::assert_snapshot!("modules", repository.diff("HEAD").out);
    let markdown = repository.diff("HEAD --format markdown").out;
    assert!(
        markdown.contains("### ../src/dropped (removed)") && !markdown.contains("same"),
        "{markdown}"
    );
}

#[test]
fn a_module_is_judged_with_its_own_settings() {
    let config = configuration(&["order"]);
    let repository = Repository::new(&[("venetian.toml", &config), ("order.xsd", &xsd("a"))]);
    repository.write(
        "venetian.toml",
        &format!("{config}rename = {{ 'R/a' = 'first' }}\n"),
    );
    let run = repository.diff("HEAD --fail-on rust-api");
    assert!(
        run.code == 1 && run.out.contains("`R::a` is gone"),
        "{run:?}"
    );
}

//! `venetian diff` and `venetian outline`, and the manual's page about them.

use std::fs;

use tempfile::TempDir;

use super::{common, diff, model, project, xsd_in};

const RR: [&str; 3] = [
    "diff",
    "schemas/gleif/rr-1.1.xsd",
    "schemas/gleif/rr-2.1.xsd",
];

/// The exit status and standard output, or standard error if the job could not be done.
fn run(arguments: &[&str]) -> (i32, String) {
    let run = common::run(project(), arguments);
    (run.code, if run.code == 2 { run.err } else { run.out })
}

fn run_on(old: &str, new: &str, options: &[&str]) -> (i32, String) {
    let folder = TempDir::new().unwrap();
    let paths = [("old.xsd", old), ("new.xsd", new)].map(|(name, words)| {
        let path = folder.path().join(name);
        fs::write(&path, xsd_in("urn:test", &model(words))).unwrap();
        path.display().to_string()
    });
    run(&[&["diff", &paths[0], &paths[1]], options].concat())
}

#[test]
fn the_manual_shows_real_output() {
    let manual = fs::read_to_string(project().join("docs/diff.md")).unwrap();
    let folder = TempDir::new().unwrap();
    let (code, text) = run(&[&RR[..], &["--witnesses", folder.path().to_str().unwrap()]].concat());
    assert_eq!(code, 1);
    assert!(manual.contains(&format!("```text\n{text}```")), "{text}");
    let witness = fs::read_to_string(folder.path().join("old-only-1.xml")).unwrap();
    assert!(
        manual.contains(&format!("```xml\n{witness}```")),
        "{witness}"
    );
    let (_, outline) = run(&["outline", RR[2]]);
    let excerpt = manual
        .split("```text\n")
        .find(|block| block.starts_with("namespace "))
        .unwrap();
    for paragraph in excerpt.split("```").next().unwrap().split("\n\n") {
        assert!(outline.contains(paragraph), "{paragraph}");
    }
}

#[test]
fn exit_status_follows_the_chosen_verdicts() {
    let status = |old, new, options: &[&str]| run_on(old, new, options).0;
    assert_eq!(status("a", "a b?", &[]), 0);
    assert_eq!(status("a b?", "a", &[]), 1);
    assert_eq!(status("a b?", "a", &["--fail-on", "none"]), 0);
    assert_eq!(status("a", "a b?", &["--fail-on", "rust-api,namespace"]), 0);
    for what in ["new-under-old", "new_under_old", "breach", "change"] {
        assert_eq!(status("a", "a b?", &["--fail-on", what]), 1);
    }
    assert_eq!(status("a", "a+", &["--fail-on", "rust-api"]), 1);
    assert_eq!(
        status("( a a ){0,300}", "a{0,600}", &["--max-states", "5"]),
        1
    );
    assert_eq!(status("a", "a? a", &[]), 2);
    let (code, error) = run_on("a", "a", &["--root", "R"]);
    assert!(code == 2 && error.contains("did you mean `r`"), "{error}");
}

#[test]
fn json_and_markdown() {
    let (_, json) = run_on("a? b", "a+ b", &["--format", "json"]);
    let value: serde_json::Value = serde_json::from_str(&json).unwrap();
    assert_eq!(
        [
            &value["old_under_new"],
            &value["new_under_old"],
            &value["rust_api"]
        ],
        ["breaking"; 3]
    );
    insta::assert_snapshot!("json", json);
    insta::assert_snapshot!(
        "markdown",
        run_on("a? b", "a+ b", &["--format", "markdown"]).1
    );
}

#[test]
fn a_schemas_text_stays_text() {
    let codes = |more: &str| {
        format!(
            "<element name='r'><simpleType><restriction base='string'><enumeration value='A'/>{more}</restriction></simpleType></element>"
        )
    };
    let diff = diff(
        &codes(""),
        &codes("<enumeration value='&lt;b>|[x](y)@team&#10;```&#x9b;&#x202e;'/>"),
    );
    let (markdown, json) = (diff.to_markdown(), diff.to_json());
    for text in [&diff.to_string(), &markdown, &json] {
        assert!(!text.contains(['\u{9b}', '\u{202e}']), "{text}");
    }
    assert_eq!(
        serde_json::from_str::<serde_json::Value>(&json).unwrap()["changes"][0]["names"][0],
        "<b>|[x](y)@team\n```\u{9b}\u{202e}"
    );
    assert!(
        markdown.contains(r"&lt;b&gt;\|\[x\](y)@<!---->team\\n\`\`\`"),
        "{markdown}"
    );
    assert!(markdown.contains("\n````xml\n"), "{markdown}");
}

#[test]
fn witnesses_of_an_earlier_run_go_but_other_files_stay() {
    let folder = TempDir::new().unwrap();
    let options = ["--witnesses", folder.path().to_str().unwrap()];
    let names = || {
        let entries = fs::read_dir(folder.path()).unwrap();
        let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name()).collect();
        names.sort();
        names
    };
    run_on("a b? c?", "a d?", &options);
    assert_eq!(
        names(),
        ["new-only-1.xml", "old-only-1.xml", "old-only-2.xml"]
    );
    fs::copy(
        folder.path().join("old-only-2.xml"),
        folder.path().join("kept.xml"),
    )
    .unwrap();
    run_on("a b?", "a", &options);
    assert_eq!(names(), ["kept.xml", "old-only-1.xml"]);
}

#[test]
fn a_model_compares_with_an_xsd() {
    let folder = TempDir::new().unwrap();
    let source = "schemas/iso20022/head.001.001.02.toml";
    assert_eq!(
        run(&[
            "iso20022",
            "xsd",
            source,
            "--out",
            folder.path().to_str().unwrap()
        ])
        .0,
        0
    );
    let xsd = folder.path().join("head.001.001.02.xsd");
    let (code, text) = run(&[
        "diff",
        source,
        xsd.to_str().unwrap(),
        "--fail-on",
        "old-under-new,new-under-old,namespace",
    ]);
    assert_eq!(code, 0, "{text}");
}

#[test]
fn a_root_must_be_ambiguous_in_neither_schema() {
    let [a, b] = ["urn:a", "urn:b"].map(|uri| xsd_in(uri, "<element name='r' type='int'/>"));
    let folder = common::folder(&[("a.xsd", &a), ("b.xsd", &b)]);
    let status = |root| common::run(&folder, ["diff", ".", "a.xsd", "--root", root]).code;
    assert_eq!(["r", "{urn:a}r", "{urn:b}r"].map(status), [2, 0, 1]);
}

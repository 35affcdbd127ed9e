//! Rules on the command line.

use std::fs;
use std::process::Command;

use tempfile::TempDir;
use venetian::Schema;

use super::evaluation::rule;
use super::{edited, fixture, in_repository, iso20022};

struct Folder(TempDir);

impl Folder {
    fn with(files: &[(&str, &str)]) -> Self {
        let folder = TempDir::new().unwrap();
        for (name, text) in files {
            fs::write(folder.path().join(name), text).unwrap();
        }
        Self(folder)
    }

    /// The exit status, standard output and standard error. `@` stands for the repository.
    fn run(&self, arguments: &str) -> (i32, String, String) {
        let arguments = arguments
            .split(' ')
            .map(|argument| match argument.strip_prefix('@') {
                Some(path) => in_repository(path),
                None => argument.into(),
            });
        let mut command = Command::new(env!("CARGO_BIN_EXE_venetian-under-test"));
        let output = command
            .args(arguments)
            .current_dir(self.0.path())
            .output()
            .unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        (
            output.status.code().unwrap(),
            text(output.stdout),
            text(output.stderr),
        )
    }
}

#[test]
fn errors_fail_warnings_do_not_and_users_have_the_last_word() {
    let record = fixture("lei-3.1.xml");
    let folder = Folder::with(&[
        ("wrong.xml", &edited(&record, &["CHILD039 => CHILD038"])),
        ("odd.xml", &edited(&record, &["EntityStatus=INACTIVE"])),
        (
            "mine.toml",
            "[severity]\nlei-check-digits = 'off'\ncurrent-is-active = 'error'",
        ),
    ]);
    let run = |rest| {
        folder.run(&format!(
            "validate --schema @schemas/gleif/lei-3.1.xsd {rest}"
        ))
    };
    assert_eq!(
        run("wrong.xml"),
        (0, "wrong.xml: valid\n".into(), String::new())
    );
    let (status, out, err) = run("--rules wrong.xml");
    assert_eq!((status, err.as_str()), (1, ""));
    assert!(
        out.ends_with("Findings by rule:\n        1  lei-check-digits\n"),
        "{out}"
    );
    assert_eq!(run("--rules odd.xml").0, 0);
    assert_eq!(run("--rules --rules-file mine.toml wrong.xml").0, 0);
    assert_eq!(run("--rules --rules-file mine.toml odd.xml").0, 1);
}

#[test]
fn no_rules_is_not_passed_off_as_no_findings() {
    let rules = rule("Order", "require = { present = 'Id' }");
    let folder = Folder::with(&[
        ("order.xsd", &fixture("order.xsd")),
        ("mine.txt", &rules),
        ("order.xml", "<Orders><Order><Id/></Order></Orders>"),
    ]);
    for schema in ["order.xsd", "."] {
        let (status, out, err) =
            folder.run(&format!("validate --schema {schema} --rules order.xml"));
        assert_eq!(status, 0);
        assert_eq!(
            out,
            "order.xml: valid by the schema alone: no rule applies to it\n"
        );
        assert!(
            err.contains("order.xsd has no rule file, so no rules are checked"),
            "{err}"
        );
        let run = folder.run(&format!(
            "validate --schema {schema} --rules-file mine.txt order.xml"
        ));
        assert_eq!(run, (0, "order.xml: valid\n".into(), String::new()));
    }
}

#[test]
fn a_message_s_xsd_alone_says_that_totals_go_unchecked() {
    let message = edited(&fixture("pain.001.001.09.xml"), &["CtrlSum=1"]);
    let folder = Folder::with(&[("a.xml", &message)]);
    assert_eq!(
        folder
            .run("iso20022 xsd @schemas/iso20022/pain.001.001.09.toml --out .")
            .0,
        0
    );
    let validate = "validate --schema pain.001.001.09.xsd --rules a.xml";
    let (status, _, err) = folder.run(validate);
    assert!(status == 0 && err.contains("and no totals"), "{err}");
    let (status, out, err) = folder.run(&format!(
        "{validate} --rules-file @schemas/iso20022/pain.001.001.09.rules.toml"
    ));
    assert!(
        status == 1 && out.contains("error[GroupControlSum]") && err.is_empty(),
        "{out}{err}"
    );
}

#[test]
fn each_schema_of_a_folder_tells_its_own_gaps() {
    let (_, _, err) = Folder::with(&[]).run(
        "validate --schema @schemas/iso20022 --rules \
         @tests/fixtures/rules/pain.001.001.09.xml @tests/fixtures/rules/camt.053.001.08.xml",
    );
    assert_eq!(err.matches("has no rule file").count(), 1, "{err}");
    assert!(
        err.contains("camt.053.001.08.toml has no rule file"),
        "{err}"
    );
}

#[test]
fn check_lists_what_runs_and_what_does_not() {
    let folder = Folder::with(&[
        ("parcels.toml", &fixture("parcels.toml")),
        ("parcels.rules.toml", "severity.Doctype = 'off'"),
    ]);
    let (status, out, _) = folder.run("check parcels.toml --list-rules");
    assert_eq!(status, 0);
    insta::assert_snapshot!(out);
}

#[test]
fn constraints_survive_import() {
    let folder = Folder::with(&[]);
    let (status, _, err) =
        folder.run("iso20022 import @tests/fixtures/rules/parcels.toml --out new.toml");
    assert_eq!(status, 0, "{err}");
    iso20022::check_parcels(&Schema::load([folder.0.path().join("new.toml")]).unwrap());
}

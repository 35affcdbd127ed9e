//! Rules on the command line.

use tempfile::TempDir;
use venetian::Schema;

use super::common::{self, Run, folder};
use super::evaluation::rule;
use super::{edited, fixture, in_repository, iso20022};

/// `@` stands for the repository.
fn run(folder: &TempDir, arguments: &str) -> Run {
    let arguments = arguments.split(' ').map(|argument| {
        let path = argument.strip_prefix('@');
        path.map_or_else(|| argument.into(), in_repository)
    });
    common::run(folder, arguments)
}

#[test]
fn errors_fail_warnings_do_not_and_users_have_the_last_word() {
    let record = fixture("lei-3.1.xml");
    let folder = folder(&[
        ("wrong.xml", &edited(&record, &["CHILD039 => CHILD038"])),
        ("odd.xml", &edited(&record, &["EntityStatus=INACTIVE"])),
        (
            "mine.toml",
            "[severity]\nlei-check-digits = 'off'\ncurrent-is-active = 'error'",
        ),
    ]);
    let validate = |rest| {
        run(
            &folder,
            &format!("validate --schema @schemas/gleif/lei-3.1.xsd {rest}"),
        )
    };
    assert_eq!(validate("wrong.xml"), Run::quiet("wrong.xml: valid\n"));
    let Run { code, out, err } = validate("--rules wrong.xml");
    assert_eq!((code, err.as_str()), (1, ""));
    assert!(
        out.ends_with("Findings by rule:\n        1  lei-check-digits\n"),
        "{out}"
    );
    assert_eq!(validate("--rules odd.xml").code, 0);
    assert_eq!(validate("--rules --rules-file mine.toml wrong.xml").code, 0);
    assert_eq!(validate("--rules --rules-file mine.toml odd.xml").code, 1);
}

#[test]
fn no_rules_is_not_passed_off_as_no_findings() {
    let rules = rule("Order", "require = { present = 'Id' }");
    let folder = folder(&[
        ("order.xsd", &fixture("order.xsd")),
        ("mine.txt", &rules),
        ("order.xml", "<Orders><Order><Id/></Order></Orders>"),
    ]);
    for schema in ["order.xsd", "."] {
        let Run { code, out, err } = run(
            &folder,
            &format!("validate --schema {schema} --rules order.xml"),
        );
        assert_eq!(code, 0);
        assert_eq!(
            out,
            "order.xml: valid by the schema alone: no rule applies to it\n"
        );
        assert!(
            err.contains("order.xsd has no rule file, so no rules are checked"),
            "{err}"
        );
        let given = run(
            &folder,
            &format!("validate --schema {schema} --rules-file mine.txt order.xml"),
        );
        assert_eq!(given, Run::quiet("order.xml: valid\n"));
    }
}

#[test]
fn a_message_s_xsd_alone_says_that_totals_go_unchecked() {
    let message = edited(&fixture("pain.001.001.09.xml"), &["CtrlSum=1"]);
    let folder = folder(&[("a.xml", &message)]);
    assert_eq!(
        run(
            &folder,
            "iso20022 xsd @schemas/iso20022/pain.001.001.09.toml --out ."
        )
        .code,
        0
    );
    let validate = "validate --schema pain.001.001.09.xsd --rules a.xml";
    let Run { code, err, .. } = run(&folder, validate);
    assert!(code == 0 && err.contains("and no totals"), "{err}");
    let Run { code, out, err } = run(
        &folder,
        &format!("{validate} --rules-file @schemas/iso20022/pain.001.001.09.rules.toml"),
    );
    assert!(
        code == 1 && out.contains("error[GroupControlSum]") && err.is_empty(),
        "{out}{err}"
    );
}

#[test]
fn each_schema_of_a_folder_tells_its_own_gaps() {
    let Run { err, .. } = run(
        &folder(&[]),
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
    let folder = folder(&[
        ("parcels.toml", &fixture("parcels.toml")),
        ("parcels.rules.toml", "severity.Doctype = 'off'"),
    ]);
    let Run { code, out, .. } = run(&folder, "check parcels.toml --list-rules");
    assert_eq!(code, 0);
    insta::assert_snapshot!(out);
}

#[test]
fn constraints_survive_import() {
    let folder = folder(&[]);
    let Run { code, err, .. } = run(
        &folder,
        "iso20022 import @tests/fixtures/rules/parcels.toml --out new.toml",
    );
    assert_eq!(code, 0, "{err}");
    iso20022::check_parcels(&Schema::load([folder.path().join("new.toml")]).unwrap());
}

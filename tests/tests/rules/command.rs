//! Rules on the command line.

use tempfile::TempDir;
use venetian::Schema;

use super::common::{self, Run, folder};
use super::evaluation::rule;
use super::{edited, fixture, in_repository, iso20022};

/// `@` stands for the repository.
pub fn run(folder: &TempDir, arguments: &str) -> Run {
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
fn a_message_s_xsd_alone_gets_its_totals() {
    let message = edited(&fixture("pain.001.001.09.xml"), &["CtrlSum=1"]);
    let folder = folder(&[("a.xml", &message)]);
    let validate = "validate --schema @generated/xsd/pain.001.001.09.xsd a.xml";
    for flag in [
        "--rules",
        "--rules-file @schemas/iso20022/pain.001.001.09.rules.toml",
    ] {
        let Run { code, out, err } = run(&folder, &format!("{validate} {flag}"));
        assert_eq!((code, err.as_str()), (1, ""));
        assert_eq!(out.matches("error[GroupControlSum]").count(), 1, "{out}");
    }
}

#[test]
fn a_version_whose_constraints_are_lacking_says_so() {
    let renamed = |text: String| text.replace("pain.001.001.09", "pain.001.001.11");
    let xsd = std::fs::read_to_string(in_repository("generated/xsd/pain.001.001.09.xsd"));
    let folder = folder(&[
        ("a.xsd", &renamed(xsd.unwrap())),
        ("a.xml", &renamed(fixture("pain.001.001.09.xml"))),
    ]);
    assert_eq!(
        run(&folder, "validate --schema a.xsd --rules a.xml"),
        Run::quiet("a.xml: valid; rules not checked: ISO's constraints on pain.001.001.11\n")
    );
    let json = run(
        &folder,
        "validate --schema a.xsd --rules --format json a.xml",
    )
    .out;
    let field = r#""unchecked_rules":["ISO's constraints on pain.001.001.11"]"#;
    assert!(json.contains(field), "{json}");
    let list = run(&folder, "check a.xsd --list-rules").out;
    assert!(
        list.contains("Constraints: not checked") && list.contains("GroupControlSum: error"),
        "{list}"
    );
}

#[test]
fn each_schema_of_a_folder_tells_its_own_gaps() {
    let folder = folder(&[
        ("order.xsd", &fixture("order.xsd")),
        ("parcels.toml", &fixture("parcels.toml")),
        ("order.xml", "<Orders><Order><Id/></Order></Orders>"),
    ]);
    let Run { err, .. } = run(&folder, "validate --schema . --rules order.xml");
    assert_eq!(err.matches("warning").count(), 1, "{err}");
    assert!(err.contains("order.xsd has no rule file"), "{err}");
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

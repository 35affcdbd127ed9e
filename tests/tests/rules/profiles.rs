//! Profiles that users write.

use venetian::{Loader, Options};

use super::command::run;
use super::common::{Run, folder};
use super::{broken, edited, in_repository, message};

const BANK: &str = r#"
profile = "bank"
extends = "sepa"
messages = "pain.001"

[[rule]]
id = "limit"
severity = "error"
message = "we pay at most 100 at a time"
context = "//InstdAmt"
require = { value = ".", at-most = 100 }

[[rule]]
id = "street"
severity = "error"
message = "an address needs a line or a building"
context = "PostalAddress24"
require-any = [{ present = "AdrLine" }, { present = "BldgNm" }]

[severity]
sepa-characters = "off"
"#;

const FAULTS: [&str; 4] = ["10.20 => 101", "-AdrLine", "-TwnNm", "Baker => Bäcker"];

#[test]
fn one_file_serves_several_versions_and_builds_on_sepa() {
    let folder = folder(&[("bank.toml", BANK)]);
    let loader = Loader::new().rules(folder.path().join("bank.toml"));
    for id in ["pain.001.001.03", "pain.001.001.09"] {
        let schema = loader
            .load([in_repository(&format!("generated/xsd/{id}.xsd"))])
            .unwrap();
        let found =
            |edits: &[&str], options| broken(&schema, &edited(&message(id), edits), &options);
        let options = Options::new().rules(true);
        assert_eq!(found(&[], options.profile("bank")), [""; 0]);
        assert_eq!(
            found(&FAULTS, options.profile("bank")),
            ["limit", "sepa-address", "street"]
        );
        assert_eq!(
            found(&FAULTS, options.profile("sepa")),
            ["sepa-address", "sepa-characters"]
        );
        assert_eq!(found(&FAULTS, options), [""; 0]);
    }
}

#[test]
fn a_profile_is_chosen_by_its_path_or_its_name() {
    let document = edited(&message("pain.001.001.09"), &FAULTS);
    let folder = folder(&[("bank.toml", BANK), ("a.xml", &document)]);
    let validate = |flags| run(&folder, &format!("validate {flags} a.xml"));
    let by_path = validate("--profile bank.toml");
    assert_eq!((by_path.code, by_path.err.as_str()), (1, ""));
    assert!(
        by_path.out.contains("a.xml: invalid, 3 errors\n"),
        "{}",
        by_path.out
    );
    assert_eq!(validate("--rules-file bank.toml --profile bank"), by_path);

    let Run { code, err, .. } = validate("--rules-file bank.toml");
    assert!(
        code == 0 && err.contains("run only with `--profile bank`"),
        "{err}"
    );
    for (flags, complaint) in [
        ("--profile speak", "there is no profile `speak`"),
        ("--profile lost.toml", "lost.toml"),
    ] {
        let Run { code, err, .. } = validate(flags);
        assert!(code == 2 && err.contains(complaint), "{err}");
    }
}

#[test]
fn a_misspelt_path_is_not_taken_for_one_of_another_version() {
    let misspelt = BANK.replace("//InstdAmt", "//InstAmt");
    let folder = folder(&[
        ("bank.toml", &misspelt),
        ("a.xml", &message("pain.001.001.09")),
    ]);
    let Run { err, .. } = run(&folder, "validate --profile bank.toml a.xml");
    assert!(
        err.contains("the rule `limit` has nothing to judge"),
        "{err}"
    );
}

#[test]
fn a_chain_of_profiles_hands_on_rules_and_severities_in_any_order() {
    let branch = "profile = 'branch'\nextends = 'bank'\nmessages = 'pain.001'";
    let raised = BANK.replace("\"off\"", "\"error\"");
    let document = edited(&message("pain.001.001.09"), &FAULTS);
    for (bank, errors) in [(BANK, 3), (&raised, 4)] {
        let folder = folder(&[
            ("bank.toml", bank),
            ("branch.toml", branch),
            ("a.xml", &document),
        ]);
        let expected = run(&folder, "validate --profile bank.toml a.xml").out;
        assert!(
            expected.contains(&format!("invalid, {errors} errors\n")),
            "{expected}"
        );
        for flags in [
            "--rules-file bank.toml --rules-file branch.toml --profile branch",
            "--rules-file branch.toml --rules-file bank.toml --profile branch",
            "--rules-file bank.toml --profile branch.toml",
        ] {
            let found = run(&folder, &format!("validate {flags} a.xml")).out;
            assert_eq!(found, expected, "{flags}");
        }
    }
}

#[test]
fn profiles_cannot_extend_one_another() {
    let folder = folder(&[
        ("a.toml", "profile = 'a'\nextends = 'b'"),
        ("b.toml", "profile = 'b'\nextends = 'a'"),
        ("a.xml", &message("pain.001.001.09")),
    ]);
    let flags = "--rules-file a.toml --rules-file b.toml --profile a";
    let Run { code, err, .. } = run(&folder, &format!("validate {flags} a.xml"));
    assert!(code == 2 && err.contains("in a circle"), "{err}");
}

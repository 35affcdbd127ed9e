//! GLEIF's rules across records, and `validate --previous`.

use serde_json::Value;

use super::*;

const LEI: &str = include_str!("../../fixtures/rules/lei-3.1.xml");
const OLD_LEI: &str = include_str!("../../fixtures/rules/lei-1.0.xml");
const RR: &str = include_str!("../../fixtures/rules/rr.xml");
const REPEX: &str = include_str!("../../fixtures/rules/repex.xml");
const DELETION: &str = "</Registration><Extension><Deletion \
    xmlns='http://www.gleif.org/data/schema/golden-copy/extensions/1.0'/></Extension>";

/// The fixture with a copy of its record for each status. After `-` a record is deleted, and
/// after `+` it has another parent or LEI.
fn file(fixture: &str, statuses: &str) -> String {
    let names = ["LEIRecord", "RelationshipRecord", "Exception"];
    let tags = names.map(|name| (format!("<{name}>"), format!("</{name}>")));
    let (open, close) = tags.iter().find(|it| fixture.contains(&it.0)).unwrap();
    let (head, rest) = fixture.split_once(open).unwrap();
    let (record, tail) = rest.split_once(close).unwrap();
    let records = statuses.split_whitespace().map(|word| {
        let status = format!(">{}</RegistrationS", word.trim_end_matches(['+', '-']));
        let mut record = record
            .replace(">ISSUED</RegistrationS", &status)
            .replace(">PUBLISHED</RegistrationS", &status);
        if word.contains('+') {
            let other = if fixture == RR {
                "PARENT36"
            } else {
                "CHILD039"
            };
            record = record.replace(other, "LOU00052");
        }
        if word.contains('-') {
            record = record.replace("</Registration>", DELETION);
        }
        format!("{open}{record}{close}")
    });
    format!("{head}{}{tail}", records.collect::<String>())
}

/// The ids of the findings that compare records.
fn findings(project: &Project, flags: &str) -> Vec<String> {
    let run = project.run(&format!("validate --format json {flags} new.xml"));
    assert_ne!(run.code, 2, "{}", run.err);
    let json: Value = serde_json::from_str(&run.out).unwrap();
    let found = json["files"][0]["violations"].as_array().unwrap().iter();
    let ids = found.map(|it| it["rule"].as_str().expect(&run.out).to_owned());
    let compares = |id: &String| {
        ["repeated", "one-p", "life"]
            .iter()
            .any(|it| id.contains(it))
    };
    ids.filter(compares).collect()
}

#[test]
fn repeats_and_second_parents_are_found() {
    const PARENT: &str = "one-published-parent";
    let cases: [(_, _, &[_]); 10] = [
        (LEI, "ISSUED ISSUED+ LAPSED", &["repeated-lei"]),
        (OLD_LEI, "ISSUED ISSUED", &["repeated-lei"]),
        (LEI, "PENDING_ARCHIVAL ISSUED ISSUED-", &[]),
        (RR, "PUBLISHED LAPSED", &["repeated-relationship"]),
        (RR, "ANNULLED DUPLICATE PUBLISHED- PUBLISHED", &[]),
        (
            RR,
            "PUBLISHED PUBLISHED+ PUBLISHED+",
            &[PARENT, "repeated-relationship"],
        ),
        (RR, "LAPSED PUBLISHED+", &[]),
        (RR, "PUBLISHED- PUBLISHED+", &[]),
        (REPEX, "A A+", &[]),
        (REPEX, "A A", &["repeated-exception"]),
    ];
    let project = Project::new();
    for (fixture, statuses, expected) in cases {
        project.write("new.xml", file(fixture, statuses));
        assert_eq!(findings(&project, "--rules"), expected, "{statuses}");
    }
}

#[test]
fn a_finding_names_the_first_record_and_can_be_switched_off() {
    let project = Project::new();
    project.write("new.xml", file(RR, "PUBLISHED PUBLISHED+"));
    let words = [
        "RelationshipRecord[2]/Relationship/EndNode/NodeID",
        "found \"VENETIANTESTLOU00052\", expected only the one on line 13",
    ];
    project.run("validate --rules new.xml").expect(1, &words);
    project.write("off.rules.toml", "severity.one-published-parent = 'off'");
    assert_eq!(findings(&project, "--rules-file off.rules.toml"), [""; 0]);
}

#[test]
fn steps_follow_the_life_cycle() {
    let cases = [
        (LEI, "LAPSED", "ISSUED", true),
        (LEI, "ANNULLED", "ANNULLED", true),
        (LEI, "ANNULLED", "ISSUED", false),
        (LEI, "RETIRED", "LAPSED", false),
        (LEI, "ISSUED", "CANCELLED", false),
        (LEI, "ANNULLED+", "ISSUED", true),
        (LEI, "ISSUED DUPLICATE", "LAPSED", true),
        (LEI, "ANNULLED-", "ISSUED", true),
        (RR, "LAPSED", "PUBLISHED", true),
        (RR, "ANNULLED", "PUBLISHED", false),
        (RR, "ANNULLED", "PUBLISHED+", true),
        (RR, "PUBLISHED", "PENDING_VALIDATION", false),
    ];
    let project = Project::new();
    for (fixture, old, new, is_allowed) in cases {
        project.write("old.xml", file(fixture, old));
        project.write("new.xml", file(fixture, new));
        let found = findings(&project, "--previous old.xml");
        assert_eq!(found.is_empty(), is_allowed, "{old} to {new}");
    }
    project.write("old.xml", file(OLD_LEI, "MERGED"));
    project.write("new.xml", LEI);
    let run = project.run("validate --previous old.xml new.xml");
    run.expect(1, &["[lei-life-cycle]", "\"ISSUED\" after \"MERGED\""]);
}

#[test]
fn a_previous_file_that_tells_nothing_is_never_a_pass() {
    let project = Project::new();
    project.write("new.xml", LEI);
    for (old, code, words) in [
        (RR, 2, "of another kind"),
        (REPEX, 2, "needs a life-cycle rule"),
        (&LEI[..LEI.len() / 2], 2, "cannot be read to its end"),
        (&file(LEI, ""), 0, "rules not checked: lei-life-cycle"),
    ] {
        project.write("old.xml", old);
        let run = project.run("validate --previous old.xml new.xml");
        run.expect(code, &[words]);
    }
}

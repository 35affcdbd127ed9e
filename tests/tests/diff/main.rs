//! Outlines and diffs.

mod against;
mod changes;
mod command;
#[path = "../common/mod.rs"]
mod common;
mod identities;
mod outline;
mod property;
mod reporting;
mod rust_api;
mod scale;
mod version;
mod witnesses;

use std::path::{Path, PathBuf};

use venetian::diff::{Change, Diff, Kind, Side, Verdict};
use venetian::{Error, Loader, Schema};

fn project() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

/// A schema document in which XSD's namespace is the default, and `t` the target's prefix.
fn xsd_in(namespace: &str, body: &str) -> String {
    format!(
        "<schema xmlns='http://www.w3.org/2001/XMLSchema' xmlns:t='{namespace}' \
         targetNamespace='{namespace}' elementFormDefault='qualified'>{body}</schema>"
    )
}

fn load(text: &str) -> Result<Schema, Error> {
    Loader::new().load_texts([("test.xsd", text)])
}

fn schema(body: &str) -> Schema {
    load(&xsd_in("urn:test", body)).unwrap_or_else(|error| panic!("{error}"))
}

/// Also checks each witness afresh.
fn diff(old: &str, new: &str) -> Diff {
    let (old, new) = (schema(old), schema(new));
    let diff = old.diff(&new);
    check_witnesses(&diff, &old, &new);
    diff
}

fn accepts(schema: &Schema, document: &str) -> bool {
    schema.validate(document.as_bytes()).unwrap().is_valid()
}

fn check_witnesses(diff: &Diff, old: &Schema, new: &Schema) {
    for change in &diff.changes {
        let verdicts = [
            (Side::Old, change.verdicts.old_under_new),
            (Side::New, change.verdicts.new_under_old),
        ];
        for (side, verdict) in verdicts {
            let witness = change.witnesses.iter().find(|w| w.valid_under == side);
            assert_eq!(witness.is_some(), verdict == Verdict::Breaking, "{diff}");
        }
    }
    for witness in diff.witnesses() {
        let valid = (
            accepts(old, &witness.document),
            accepts(new, &witness.document),
        );
        assert_eq!(
            valid,
            (
                witness.valid_under == Side::Old,
                witness.valid_under == Side::New
            ),
            "{diff}"
        );
    }
}

fn of_documents(diff: &Diff) -> Vec<&Change> {
    diff.changes
        .iter()
        .filter(|change| change.kind != Kind::Rust)
        .collect()
}

/// A root `r` of the type `R`, with this inside.
fn root(content: &str) -> String {
    format!("<element name='r' type='t:R'/><complexType name='R'>{content}</complexType>")
}

/// A content model from words such as `a`, `b?`, `c{0,5}`, `(`, `|(`, `&(` and `)*`.
fn model(words: &str) -> String {
    fn occurs(suffix: &str) -> String {
        let (min, max) = match suffix {
            "" => ("1", "1"),
            "?" => ("0", "1"),
            "*" => ("0", "unbounded"),
            "+" => ("1", "unbounded"),
            _ => suffix.trim_matches(['{', '}']).split_once(',').unwrap(),
        };
        format!("minOccurs='{min}' maxOccurs='{max}'")
    }
    let mut open = vec![("sequence", String::new())];
    for word in words.split_whitespace() {
        let part = match word {
            "(" | "|(" | "&(" => {
                let tags = [("(", "sequence"), ("|(", "choice"), ("&(", "all")];
                open.push((
                    tags.iter().find(|tag| tag.0 == word).unwrap().1,
                    String::new(),
                ));
                continue;
            }
            _ if word.starts_with(')') => {
                let (tag, inner) = open.pop().unwrap();
                format!("<{tag} {}>{inner}</{tag}>", occurs(&word[1..]))
            }
            _ => {
                let (name, suffix) =
                    word.split_at(word.find(['?', '*', '+', '{']).unwrap_or(word.len()));
                format!("<element name='{name}' type='string' {}/>", occurs(suffix))
            }
        };
        open.last_mut().unwrap().1 += &part;
    }
    if words.starts_with("&(") {
        root(&open[0].1)
    } else {
        root(&format!("<sequence>{}</sequence>", open[0].1))
    }
}

/// Such as `ElementAdded b: new`, where the last word is whose documents break.
fn summary(diff: &Diff) -> String {
    let lines = of_documents(diff).into_iter().map(|change| {
        let whose = match (change.verdicts.old_under_new, change.verdicts.new_under_old) {
            (Verdict::Breaking, Verdict::Breaking) => "both",
            (Verdict::Breaking, Verdict::Compatible) => "old",
            (Verdict::Compatible, Verdict::Breaking) => "new",
            (Verdict::Compatible, Verdict::Compatible) => "none",
            _ => "undecided",
        };
        let names: String = change.names.iter().map(|name| format!(" {name}")).collect();
        format!("{:?}{names}: {whose}", change.kind)
    });
    Vec::from_iter(lines).join("; ")
}

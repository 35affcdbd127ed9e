//! Reading an ISO 20022 e-Repository, on a synthetic one.
//!
//! At 100 MB it has 3,000 messages, each with 110 types and 420 elements; the official XSDs
//! average 105 and 226. The rest of its size is business components, which no message uses.

use std::fmt::Write;
use std::fs;
use std::process::Command;

use anyhow::Result;

use super::{Bench, process};

const COMPONENTS: usize = 70;
const DATATYPES: usize = 40;
const MESSAGES: usize = 15;
const WORDS: [&str; 6] = [
    "Debtor",
    "Creditor",
    "Account",
    "Amount",
    "Identification",
    "Status",
];
const DEFINITION: &str = "Says in a sentence of the usual length what this concept stands for, who \
    fills it in, and when a receiver may rely on it.";

pub fn load(bench: &Bench) -> Result<()> {
    let model = bench.folder.join("repository.iso20022");
    fs::write(&model, repository(bench.args.size)?)?;
    let title = format!(
        "an e-Repository of {} MB",
        fs::metadata(&model)?.len() / 1_000_000
    );
    println!("\n{title:<34}   CPU s  peak MB");
    let jobs: [(&str, &[&str], Option<&str>); 4] = [
        (
            "one message's XSD",
            &["iso20022", "xsd", "--message", "test.000.001.00"],
            Some("one"),
        ),
        ("every message's XSD", &["iso20022", "xsd"], Some("all")),
        ("import", &["iso20022", "import"], Some("repository.toml")),
        ("check: all in one graph", &["check"], None),
    ];
    let scratch = tempfile::tempdir_in(&bench.folder)?;
    for (label, args, out) in jobs {
        let mut command = Command::new(&bench.venetian);
        command.args(args).arg(&model);
        if let Some(out) = out {
            command.arg("--out").arg(scratch.path().join(out));
        }
        let cost = process::best_of(bench.args.runs, || process::measure(&mut command))?;
        println!("  {label:<32}{:>8.2}{:>9.0}", cost.cpu, cost.peak);
    }
    Ok(())
}

/// The messages come in families, two to a MB, which share their types.
fn repository(megabytes: usize) -> Result<String> {
    let (mut dictionary, mut catalogue) = (String::new(), String::new());
    for family in 0..2 * megabytes {
        types(family, &mut dictionary)?;
        messages(family, &mut catalogue)?;
    }
    let mut number = 0;
    while dictionary.len() + catalogue.len() < megabytes * 1_000_000 {
        number += 1;
        entry(
            &mut dictionary,
            "BusinessComponent",
            &format!("Business{number}"),
            "",
        )?;
        for word in WORDS {
            let attributes = concept(&format!("Business{number}{word}"), word);
            writeln!(
                dictionary,
                r#"      <element xsi:type="iso20022:BusinessAttribute" {attributes} maxOccurs="1"/>"#
            )?;
        }
        dictionary += END;
    }
    Ok(format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
<iso20022:Repository xmlns:xmi="http://www.omg.org/XMI" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xmlns:iso20022="urn:iso:std:iso:20022:2013:ecore">
  <dataDictionary>
{dictionary}  </dataDictionary>
  <businessProcessCatalogue>
    <topLevelCatalogueEntry xsi:type="iso20022:BusinessArea" name="Test" code="test">
{catalogue}    </topLevelCatalogueEntry>
  </businessProcessCatalogue>
</iso20022:Repository>
"#
    ))
}

const END: &str = "    </topLevelDictionaryEntry>\n";

fn concept(id: &str, name: &str) -> String {
    format!(
        r#"xmi:id="_{id}" name="{name}" definition="{DEFINITION}" registrationStatus="Registered""#
    )
}

fn entry(out: &mut String, metaclass: &str, name: &str, more: &str) -> std::fmt::Result {
    let attributes = concept(name, name);
    writeln!(
        out,
        r#"    <topLevelDictionaryEntry xsi:type="iso20022:{metaclass}" {attributes}{more}>"#
    )
}

fn types(family: usize, out: &mut String) -> std::fmt::Result {
    for index in 0..DATATYPES {
        let name = format!("Data{family}x{index}");
        if index % 2 == 0 {
            let pattern = if index % 8 == 0 {
                r#" pattern="[A-Z]{2,2}[0-9]{1,30}""#
            } else {
                ""
            };
            entry(
                out,
                "Text",
                &name,
                &format!(r#" minLength="1" maxLength="35"{pattern}"#),
            )?;
        } else {
            entry(out, "CodeSet", &format!("{name}Parent"), "")?;
            for code in 0..8 {
                let attributes = concept(&format!("{name}c{code}"), &format!("Meaning{code}"));
                writeln!(out, r#"      <code {attributes} codeName="COD{code}"/>"#)?;
            }
            *out += END;
            entry(out, "CodeSet", &name, &format!(r#" trace="_{name}Parent""#))?;
            (0..8).try_for_each(|code| writeln!(out, r#"      <code name="Meaning{code}"/>"#))?;
        }
        *out += END;
    }
    for index in 0..COMPONENTS {
        let name = format!("Part{family}x{index}");
        entry(out, "MessageComponent", &name, "")?;
        for (position, word) in WORDS.iter().enumerate() {
            let attributes = concept(&format!("{name}{word}"), word);
            let ty = match 2 * index + 1 + position {
                child if position < 2 && child < COMPONENTS => {
                    format!(r#"complexType="_Part{family}x{child}""#)
                }
                other => format!(r#"simpleType="_Data{family}x{}""#, other % DATATYPES),
            };
            writeln!(
                out,
                r#"      <messageElement xsi:type="iso20022:MessageAttribute" {attributes} maxOccurs="1" xmlTag="{word}" {ty}/>"#
            )?;
        }
        *out += END;
    }
    Ok(())
}

fn messages(family: usize, out: &mut String) -> std::fmt::Result {
    (0..MESSAGES).try_for_each(|version| {
        let name = format!("Report{family}V{version:02}");
        let (message, block) = (concept(&name, &name), concept(&format!("{name}Details"), "Details"));
        writeln!(
            out,
            r#"      <messageDefinition {message} xmlTag="Rpt">
        <messageBuildingBlock {block} minOccurs="1" xmlTag="Dtls" complexType="_Part{family}x0"/>
        <messageDefinitionIdentifier businessArea="test" messageFunctionality="{family:03}" flavour="001" version="{version:02}"/>
      </messageDefinition>"#
        )
    })
}

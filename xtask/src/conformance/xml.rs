//! The W3C's XML conformance suite: XML 1.0, fifth edition, with namespaces and without
//! external entities.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use quick_xml::escape::escape;
use roxmltree::Node;
use venetian::{Code, Limits, Loader, Name, Report};
use venetian_runtime::internal::xml::peek_root;

use super::Table;
use super::corpus::unpack;
use super::fidelity::{parse, text_of};
use super::known::KnownMisses;
use super::verdict::outcome;

const KNOWN_MISSES: &str = include_str!("xml-known-misses.txt");

const WELL_FORMED: &str = "well-formed documents are read, or refused as unsupported";
const ILL_FORMED: &str = "ill-formed documents are refused as such";

/// How many well-formed cases may be refused as unsupported. Without a bound, all could be.
const MOST_UNSUPPORTED: usize = 10;

struct Case {
    id: String,
    path: PathBuf,
    is_well_formed: bool,
}

pub fn run(corpus: &Path, table: &mut Table) -> Result<()> {
    let folder = unpack(&corpus.join("xml/xmlconf.tar.xz"))?;
    let mut known = KnownMisses::new(KNOWN_MISSES);
    table.row(WELL_FORMED);
    table.row(ILL_FORMED);
    let (cases, total) = cases(&folder.path().join("xmlconf"))?;
    let mut unsupported = 0;
    for case in &cases {
        let report = read(&case.path).with_context(|| case.id.clone())?;
        if case.is_well_formed && is_unsupported(&report) {
            unsupported += 1;
            known.record(table, WELL_FORMED, &case.id, Ok(()));
        } else if case.is_well_formed {
            known.record(table, WELL_FORMED, &case.id, outcome(&report));
        } else {
            known.record(table, ILL_FORMED, &case.id, is_refused(&report));
        }
    }
    known.finish(table);
    let few = (unsupported <= MOST_UNSUPPORTED).then_some(());
    table
        .row(&format!(
            "at most {MOST_UNSUPPORTED} are refused as unsupported"
        ))
        .record(unsupported, few.context("too many"));
    table.note(format!(
        "{} of the suite's {total} cases apply. The others are for XML 1.1 or an earlier edition, \
         do without namespaces, need external entities, or leave the verdict open.",
        cases.len()
    ));
    table.note(format!(
        "{unsupported} well-formed cases are refused by the name of what is not supported."
    ));
    Ok(())
}

fn is_unsupported(report: &Report) -> bool {
    matches!(report.violations(), [only]
        if only.code == Code::Limit && only.message.contains("not supported"))
}

fn is_refused(report: &Report) -> Result<()> {
    match report.violations().last().map(|violation| violation.code) {
        Some(Code::Malformed | Code::Encoding) => Ok(()),
        Some(_) => bail!("refused for another reason: {report}"),
        None => bail!("accepted"),
    }
}

/// Validates a document against a schema that lets its root hold anything.
fn read(path: &Path) -> Result<Report> {
    let peeked = peek_root(Box::new(File::open(path)?), Limits::default());
    let root = peeked.map_or_else(|_| Name::new("", "root"), |(name, ..)| name);
    let target = match root.namespace() {
        "" => String::new(),
        uri => format!(r#"targetNamespace="{}""#, escape(uri)),
    };
    let xsd = format!(
        r#"<schema xmlns="http://www.w3.org/2001/XMLSchema" {target}>
          <element name="{}"><complexType mixed="true">
            <sequence><any processContents="skip" minOccurs="0" maxOccurs="unbounded"/></sequence>
            <anyAttribute processContents="skip"/>
          </complexType></element>
        </schema>"#,
        root.local()
    );
    let schema = Loader::new().load_texts([("open.xsd", xsd)])?;
    Ok(schema.validate(File::open(path)?)?)
}

/// The cases that apply to us, and the count of all. The index has an entity for each list.
fn cases(folder: &Path) -> Result<(Vec<Case>, usize)> {
    let index = fs::read_to_string(folder.join("xmlconf.xml"))?;
    let entities = index.lines().filter(|line| line.contains("<!ENTITY"));
    let (mut cases, mut total) = (Vec::new(), 0);
    for list in entities.filter_map(|line| line.split('"').nth(1)) {
        let list = folder.join(list);
        let text = text_of(&list)?;
        // A list is an external entity, which may have several top elements.
        let content = text
            .strip_prefix("<?xml")
            .and_then(|rest| rest.split_once("?>"));
        let wrapped = format!("<list>{}</list>", content.map_or(&*text, |(_, rest)| rest));
        let document = parse(&wrapped).with_context(|| list.display().to_string())?;
        for test in document.descendants().filter(|it| it.has_tag_name("TEST")) {
            total += 1;
            if applies(test) {
                cases.push(Case {
                    id: test.attribute("ID").context("no ID")?.to_owned(),
                    path: list.with_file_name(test.attribute("URI").context("no URI")?),
                    is_well_formed: test.attribute("TYPE") != Some("not-wf"),
                });
            }
        }
    }
    Ok((cases, total))
}

fn applies(test: Node) -> bool {
    let lists = |name, word| {
        let words = test.attribute(name);
        words.is_none_or(|words| words.split(' ').any(|it| it == word))
    };
    let is_for_1_1 = matches!(test.attribute("RECOMMENDATION"), Some("XML1.1" | "NS1.1"));
    lists("VERSION", "1.0")
        && lists("EDITION", "5")
        && lists("NAMESPACE", "yes")
        && lists("ENTITIES", "none")
        && !is_for_1_1
        && test.attribute("TYPE") != Some("error")
}

//! ISO 20022: models against the official XSDs, abbreviations, and verdicts.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use venetian::iso20022::{self, Abbreviations, Options};
use venetian::{Error, Schema};

use super::corpus::{cases, read_tsv, stem, xsds_by_folder};
use super::verdict::{expect, validate};
use super::{Table, xmllint};

/// The share of the name and tag pairs that the algorithm must reproduce, in percent.
const LEAST_SHARE: f64 = 99.0;

pub fn run(corpus: &Path, table: &mut Table) -> Result<()> {
    let corpus = corpus.join("iso20022");
    let scratch = tempfile::tempdir()?;
    model_pairs(&corpus, scratch.path(), table)?;
    official_xsds(&corpus, scratch.path(), table)?;
    abbreviations(&corpus, table)?;
    verdicts(&corpus, table)?;
    our_models(&corpus, scratch.path(), table)
}

fn model_pairs(corpus: &Path, scratch: &Path, table: &mut Table) -> Result<()> {
    let rows = read_tsv(&corpus.join("model-pairs.tsv"))?;
    let mut by_model = BTreeMap::<_, Vec<_>>::new();
    for [model, id, official, outcome] in &rows {
        let model = corpus.join(model);
        let official = corpus.join(official);
        match outcome.as_str() {
            "identical" => by_model.entry(model).or_default().push((id, official)),
            "codes-missing" => {
                let outcome = names_code_set(&model, id, &official);
                table
                    .row("models without codes: the error names the set")
                    .record(id, outcome);
            }
            "equivalent" => {
                let outcome =
                    xsd_of(&model, id).and_then(|ours| same_but_for_layout(&ours, &official));
                table
                    .row("XMI to XSD, equal to a file in the old layout")
                    .record(id, outcome);
            }
            "differs" => {
                // Any error passes below, and so would that of a missing file.
                ensure!(model.exists() && official.exists(), "{id} lacks a file");
                let row = table.row("models that are at fault give no copy of the XSD");
                let same = xsd_of(&model, id).and_then(|ours| same_lines(&ours, &official));
                row.record(
                    id,
                    same.err().map(drop).context("it gives the official XSD"),
                );
            }
            _ => bail!("model-pairs.tsv has the unknown outcome {outcome}"),
        }
    }
    table.note(format!(
        "the corpus has {} pairs of a model and an XSD",
        rows.len()
    ));
    for (model, pairs) in by_model {
        let imported = import(&[&model], scratch)?;
        for (check, source) in [
            ("XMI to XSD, line for line", &model),
            ("XMI to TOML to XSD, line for line", &imported),
        ] {
            let xsds = iso20022::xsd([source], &Options::new())?.xsds;
            for (id, official) in &pairs {
                let ours = xsds.get(&format!("{id}.xsd")).context("no XSD");
                table
                    .row(check)
                    .record(id, ours.and_then(|ours| same_lines(ours, official)));
            }
        }
    }
    Ok(())
}

/// Each error must name a type that has codes in the official XSD.
fn names_code_set(model: &Path, id: &str, official: &Path) -> Result<()> {
    let official = fs::read_to_string(official)?;
    let Err(Error::Invalid(errors)) = iso20022::xsd([model], &Options::new().message(id)) else {
        bail!("no error about the model");
    };
    for error in errors {
        let name = error
            .message()
            .strip_prefix("the code set `")
            .and_then(|rest| rest.split('`').next());
        let name = name.with_context(|| error.message().to_owned())?;
        // A set may have been retired since the XSD was published.
        let name = name.trim_end_matches("_Obsolete");
        let definition = official.split(&format!("name=\"{name}\"")).nth(1);
        let definition = definition.and_then(|rest| rest.split("</xs:simpleType>").next());
        ensure!(
            definition.is_some_and(|text| text.contains("xs:enumeration")),
            "{name} is no code set of the message"
        );
    }
    Ok(())
}

fn official_xsds(corpus: &Path, scratch: &Path, table: &mut Table) -> Result<()> {
    let all = xsds_by_folder(&corpus.join("xsd"))?;
    table.note(format!("the corpus has {} official XSDs", all.len()));
    let mut current = Vec::new();
    for path in all {
        if has_old_layout(&path)? {
            let id = stem(&path);
            let ours = import(&[&path], scratch).and_then(|model| xsd_of(&model, &id));
            let outcome = ours.and_then(|ours| same_but_for_layout(&ours, &path));
            table
                .row("XSD to TOML to XSD, equal to a file in the old layout")
                .record(id, outcome);
        } else {
            current.push(path);
        }
    }
    for path in &current {
        let id = stem(path);
        let outcome =
            import(&[path], scratch).and_then(|model| same_lines(&xsd_of(&model, &id)?, path));
        table
            .row("XSD to TOML to XSD, line for line")
            .record(id, outcome);
    }
    // One dictionary for all, in which same-named types that differ must stay apart.
    let xsds = iso20022::xsd([import(&current, scratch)?], &Options::new())?.xsds;
    for path in &current {
        let id = stem(path);
        let ours = xsds.get(&format!("{id}.xsd")).context("no XSD");
        table
            .row("the same, all through one model")
            .record(id, ours.and_then(|ours| same_lines(ours, path)));
    }
    Ok(())
}

fn abbreviations(corpus: &Path, table: &mut Table) -> Result<()> {
    let pairs = read_tsv(&corpus.join("abbreviations/name-tag-pairs.tsv"))?;
    let built_in = Abbreviations::default();
    let abbreviated = pairs
        .iter()
        .map(|[name, tag, _]| built_in.abbreviate(name).tag == *tag);
    let elements = pairs.iter().filter(|[_, _, kind]| kind == "element");
    let restored = elements.map(|[name, tag, _]| built_in.restore(tag) == *name);
    for (what, hits) in [
        ("names abbreviated", Vec::from_iter(abbreviated)),
        ("element names restored", Vec::from_iter(restored)),
    ] {
        let count = hits.iter().filter(|hit| **hit).count();
        let share = 100.0 * count as f64 / hits.len() as f64;
        let figure = format!("{what}: {count} of {} ({share:.2}%)", hits.len());
        let outcome = (share >= LEAST_SHARE).then_some(()).context("too few");
        table
            .row(&format!("{what}: at least {LEAST_SHARE}%"))
            .record(&figure, outcome);
        table.note(figure);
    }
    Ok(())
}

fn verdicts(corpus: &Path, table: &mut Table) -> Result<()> {
    for (paths, cases) in cases(corpus)? {
        let id = stem(&paths[0]);
        let schema = Schema::load(&paths).with_context(|| id.clone())?;
        for case in cases {
            let outcome = expect(case.valid, validate(&schema, &case.instance)?);
            table
                .row("verdicts")
                .record(format!("{} under {id}", case.name), outcome);
        }
    }
    Ok(())
}

fn our_models(corpus: &Path, scratch: &Path, table: &mut Table) -> Result<()> {
    let models = crate::workspace().join("schemas/iso20022");
    let mut cases = cases(corpus)?;
    for (name, ours) in iso20022::xsd([&models], &Options::new())?.xsds {
        let area = name.split('.').next().unwrap_or_default();
        let official = corpus.join("xsd").join(area).join(&name);
        let id = stem(&official);
        if has_old_layout(&official)? {
            table
                .row("our models, equal to a file in the old layout")
                .record(&id, same_but_for_layout(&ours, &official));
        } else {
            table
                .row("our models, line for line")
                .record(&id, same_lines(&ours, &official));
        }
        let written = scratch.join(&name);
        fs::write(&written, ours)?;
        let cases = cases.remove(&vec![official]).unwrap_or_default();
        let instances = Vec::from_iter(cases.iter().map(|case| case.instance.clone()));
        let judged = xmllint::validate(&[written], None, &instances)?;
        let schema = Schema::load([models.join(format!("{id}.toml"))])?;
        for (case, judged) in cases.iter().zip(judged) {
            for (check, verdict) in [
                (
                    "verdicts under our models",
                    validate(&schema, &case.instance)?,
                ),
                ("xmllint's verdicts under our XSDs", judged),
            ] {
                table
                    .row(check)
                    .record(&case.name, expect(case.valid, verdict));
            }
        }
    }
    Ok(())
}

fn import(sources: &[impl AsRef<Path>], scratch: &Path) -> Result<PathBuf> {
    let path = scratch.join("imported.toml");
    fs::write(&path, iso20022::import(sources, &Options::new())?.toml)?;
    Ok(path)
}

fn xsd_of(model: &Path, id: &str) -> Result<String> {
    let xsds = iso20022::xsd([model], &Options::new().message(id))?.xsds;
    xsds.into_values().next().context("no XSD")
}

fn has_old_layout(xsd: &Path) -> Result<bool> {
    let text = fs::read_to_string(xsd)?;
    Ok(text
        .lines()
        .take(2)
        .any(|line| line.contains("SWIFTStandards Workstation")))
}

/// Equal from line 3 on, line ends aside.
fn same_lines(ours: &str, official: &Path) -> Result<()> {
    let official = fs::read_to_string(official)?;
    let [ours, official] = [ours, &official].map(|text| text.lines().skip(2).collect::<Vec<_>>());
    same(&ours, &official)
}

fn same_but_for_layout(ours: &str, official: &Path) -> Result<()> {
    same(&essence(ours)?, &essence(&fs::read_to_string(official)?)?)
}

fn same<T: PartialEq + std::fmt::Debug>(ours: &[T], official: &[T]) -> Result<()> {
    let mut pairs = (0..ours.len().max(official.len())).map(|at| (ours.get(at), official.get(at)));
    match pairs.find(|(ours, official)| ours != official) {
        Some((ours, official)) => bail!("{ours:?} where the official file has {official:?}"),
        None => Ok(()),
    }
}

/// Each global component as text, without what the old layout does differently: the order of
/// attributes and facets, and the sequence around a lone choice.
fn essence(xsd: &str) -> Result<Vec<String>> {
    fn describe(node: roxmltree::Node) -> String {
        let children = node.children().filter(roxmltree::Node::is_element);
        let mut children: Vec<_> = children.map(describe).collect();
        let name = node.tag_name().name();
        match (name, children.as_slice()) {
            ("sequence", [only]) if only.starts_with("choice") => return only.clone(),
            ("restriction", _) => {
                children.sort_by_key(|facet| facet.split('{').next().map(str::to_owned))
            }
            _ => {}
        }
        let attributes: BTreeMap<_, _> = node.attributes().map(|a| (a.name(), a.value())).collect();
        format!("{name}{attributes:?}({})", children.join(" "))
    }
    let document = roxmltree::Document::parse(xsd)?;
    let schema = document.root_element();
    let globals = schema
        .children()
        .filter(roxmltree::Node::is_element)
        .map(describe);
    Ok(globals
        .chain(schema.attribute("targetNamespace").map(str::to_owned))
        .collect())
}

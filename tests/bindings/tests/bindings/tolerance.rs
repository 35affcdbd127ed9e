//! Reading files that break their schema, or are of another version, into typed values.

use std::cell::RefCell;

use venetian_iso20022::camt_053_001_08::Document;
use venetian_iso20022::dictionary::ReportEntry10;
use venetian_runtime::{Code, Error, Limits, Options, Report, Violation};

use super::{codes, STATEMENT};

/// An element, with its attributes in `tag`.
#[derive(Clone)]
struct Element {
    tag: String,
    text: String,
    children: Vec<Element>,
}

/// Makes up statements in which no two values are alike, and spoils them.
struct Forge {
    state: u64,
    values: u32,
}

impl Forge {
    fn below(&mut self, bound: usize) -> usize {
        self.state = self
            .state
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1_442_695_040_888_963_407);
        (self.state >> 33) as usize % bound
    }

    /// Every value that is traced holds a number of seven digits that starts with 77.
    fn value(&mut self, tag: &str) -> Element {
        self.values += 1;
        leaf(tag, &(7_700_000 + self.values).to_string())
    }

    fn entry(&mut self, is_old: bool) -> Element {
        let name = vec![self.value("Nm")];
        let (status, party) = if is_old {
            (leaf("Sts", "BOOK"), name)
        } else {
            (
                branch("Sts", [leaf("Cd", "BOOK")]),
                vec![branch("Pty", name)],
            )
        };
        let details = [
            branch("Refs", [self.value("InstrId"), self.value("EndToEndId")]),
            branch("RltdPties", [branch("Dbtr", party)]),
            branch("Purp", [self.value("Prtry")]),
            branch("RmtInf", [self.value("Ustrd"), self.value("Ustrd")]),
        ];
        let children = [
            self.value("NtryRef"),
            self.value("Amt Ccy='EUR'"),
            leaf("CdtDbtInd", "DBIT"),
            status,
            branch("BkTxCd", [branch("Prtry", [self.value("Cd")])]),
            branch("NtryDtls", [branch("TxDtls", details)]),
            self.value("AddtlNtryInf"),
        ];
        branch("Ntry", children)
    }

    fn spoil(&mut self, mut parent: &mut Element) {
        let mut at = self.below(parent.children.len());
        while !parent.children[at].children.is_empty() && self.below(5) > 0 {
            parent = &mut parent.children[at];
            at = self.below(parent.children.len());
        }
        let (siblings, stray) = (&mut parent.children, self.value("Odd"));
        match self.below(8) {
            0 | 1 => {
                let moved = siblings.remove(at);
                siblings.insert(self.below(siblings.len() + 1), moved);
            }
            2 => siblings.insert(at, branch("Odd", [stray])),
            3 => siblings[at].tag += &format!(" odd{0}='{0}'", stray.text),
            4 if siblings[at].children.is_empty() => {
                siblings[at].text = stray.text + &"x".repeat(600)
            }
            4 | 5 => siblings[at] = leaf(&siblings[at].tag, ""),
            6 => siblings.insert(at, leaf(&siblings[at].tag, &stray.text)),
            _ if siblings[at].tag.contains("xmlns") => {}
            _ => siblings[at].tag += " xmlns=''",
        }
    }
}

fn leaf(tag: &str, text: &str) -> Element {
    Element {
        tag: tag.into(),
        text: text.into(),
        children: Vec::new(),
    }
}

fn branch(tag: &str, children: impl IntoIterator<Item = Element>) -> Element {
    Element {
        children: children.into_iter().collect(),
        ..leaf(tag, "")
    }
}

fn content(element: &Element) -> String {
    let children = element.children.iter().map(|it| {
        let name = it.tag.split(' ').next().unwrap();
        format!("<{}>{}</{name}>\n", it.tag, content(it))
    });
    element.text.clone() + &children.collect::<String>()
}

/// The example's first statement, with other entries.
fn statement(version: &str, entries: &str) -> String {
    let head = &STATEMENT[..STATEMENT.find("<Ntry>").unwrap()];
    head.replace("001.08", version) + entries + "</Stmt></BkToCstmrStmt></Document>"
}

fn traced(text: &str) -> Vec<&str> {
    let numbers = text.split(|c: char| !c.is_ascii_digit());
    numbers
        .filter(|it| it.len() == 7 && it.starts_with("77"))
        .collect()
}

fn skipped(report: &Report) -> String {
    let pieces = report
        .violations()
        .iter()
        .filter_map(|it| it.skipped.as_deref());
    pieces.collect::<Vec<_>>().join(" ")
}

#[test]
fn each_value_is_in_the_result_or_in_a_finding() {
    let (mut whole, mut streamed) = (0, 0);
    for seed in 0..600 {
        let mut forge = Forge {
            state: seed,
            values: 0,
        };
        let is_old = seed % 3 == 0;
        let mut entries = branch("", (0..4).map(|_| forge.entry(is_old)).collect::<Vec<_>>());
        entries.children.push(forge.value("AddtlStmtInf"));
        for _ in 0..=seed % 4 {
            forge.spoil(&mut entries);
        }
        let xml = statement(if is_old { "001.02" } else { "001.08" }, &content(&entries));
        let mut limits = Limits::default();
        limits.hold_back = [limits.hold_back, 9000, 1500][forge.below(3)];
        let options = Options::new()
            .tolerant(true)
            .skip_invalid(seed % 5 > 0)
            .limits(limits);
        let options = options.convert(is_old).allow_loss(seed % 2 == 0);
        let mut expected = traced(&xml);
        expected.sort_unstable();
        let check = |all: &str, expected: &[&str]| {
            let lost: Vec<_> = expected.iter().filter(|it| !all.contains(**it)).collect();
            assert!(lost.is_empty(), "seed {seed} loses {lost:?}\n{xml}\n{all}");
        };

        let read = Document::read_with(xml.as_bytes(), &options);
        if let Ok((document, findings)) = &read {
            let all = document.to_xml().unwrap() + &skipped(findings);
            check(&all, &expected);
            assert!(
                traced(&all).iter().all(|it| expected.contains(it)),
                "seed {seed} invents a value"
            );
            whole += 1;
        }

        let mut records =
            Document::records_with::<ReportEntry10>(xml.as_bytes(), &options).unwrap();
        let items: Result<Vec<_>, Error> = records.by_ref().collect();
        assert_eq!(items.is_ok(), read.is_ok(), "seed {seed}\n{xml}");
        if let (Ok(items), Ok((document, _))) = (items, read) {
            let statement = &document.bank_to_customer_statement.statement[0];
            assert_eq!(items, statement.entry[..], "seed {seed}");
            let note = &statement.additional_statement_information;
            check(
                &format!("{items:?} {note:?} {}", skipped(&records.take_findings())),
                &expected,
            );
            streamed += items.len();
        }
    }
    assert!(
        whole > 200 && streamed > 700,
        "only {whole} and {streamed} are read"
    );
}

#[test]
fn a_stream_hands_findings_over_as_it_goes() {
    let mut forge = Forge {
        state: 0,
        values: 0,
    };
    let entry = content(&branch("", [forge.entry(false), forge.value("Odd")]));
    let xml = statement(
        "001.08",
        &format!("<AddtlStmtInf>early</AddtlStmtInf>{}", entry.repeat(300)),
    );
    let mut limits = Limits::default();
    limits.hold_back = 20_000;
    let options = Options::new().tolerant(true).limits(limits);
    let taken = RefCell::new(Vec::<Violation>::new());
    let records = Document::records_with::<ReportEntry10>(xml.as_bytes(), &options).unwrap();
    let mut count = 0;
    for entry in records.on_skipped(|finding| taken.borrow_mut().push(finding)) {
        entry.unwrap();
        assert!(taken.borrow().len().abs_diff(count) < 10);
        count += 1;
    }
    assert_eq!((count, taken.borrow().len()), (300, 300));
}

#[test]
fn a_fault_between_records_spoils_neither() {
    let entry = content(&branch(
        "",
        [Forge {
            state: 0,
            values: 0,
        }
        .entry(true)],
    ));
    let xml = statement("001.04", &format!("{entry}<Odd>1</Odd>{entry}"));
    let records =
        Document::records_with::<ReportEntry10>(xml.as_bytes(), &Options::new().convert(true));
    let items: Vec<_> = records
        .unwrap()
        .map(|item| item.map(drop).map_err(|it| codes(&it)))
        .collect();
    assert_eq!(items, [Ok(()), Err(vec![Code::NoPlace]), Ok(())]);
}

#[test]
fn another_version_is_read_only_on_request() {
    let old = STATEMENT
        .replace("001.08", "001.02")
        .replace("<Cd>BOOK</Cd>", "BOOK");
    let skipping = Options::new().skip_invalid(true);
    assert!(Document::read_with(old.as_bytes(), &skipping).is_err());
    let (document, findings) =
        Document::read_with(old.as_bytes(), &skipping.convert(true)).unwrap();
    assert_eq!(document, Document::from_xml(STATEMENT).unwrap());
    assert!(
        findings
            .to_string()
            .contains("Ntry: Sts -> Sts/Cd, 4 times"),
        "{findings}"
    );
    let report = old.replace("camt.053", "camt.052");
    let error = Document::read_with(report.as_bytes(), &skipping.convert(true)).unwrap_err();
    assert_eq!(codes(&error), [Code::UndeclaredElement]);
}

#[test]
fn a_bad_optional_indicator_stays_an_error() {
    let details = "</BkTxCd><NtryDtls><TxDtls><CdtDbtInd>DEBIT</CdtDbtInd></TxDtls></NtryDtls>";
    let xml = STATEMENT.replacen("</BkTxCd>", details, 1);
    let error =
        Document::read_with(xml.as_bytes(), &Options::new().skip_invalid(true)).unwrap_err();
    assert_eq!(codes(&error), [Code::Enumeration]);
}

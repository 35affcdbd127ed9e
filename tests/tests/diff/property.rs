//! Random schemas and their mutants: no sample may refute a `compatible` verdict.

use fastrand::Rng;
use venetian::Schema;
use venetian::diff::Verdict;

use super::{check_witnesses, load, xsd_in};

const MUTANTS: usize = 200;
const SAMPLES: u64 = 5;

/// Builds a schema from choices that each have a name, so that redrawing one leaves the rest.
struct Genome {
    seed: u64,
    redrawn: Vec<String>,
    asked: Vec<String>,
}

impl Genome {
    fn pick<'a>(&mut self, name: &str, options: &[&'a str]) -> &'a str {
        let hash = name.bytes().fold(self.seed, |hash, byte| {
            hash.wrapping_mul(1_000_003) ^ u64::from(byte)
        });
        let shift = self
            .redrawn
            .iter()
            .filter(|redrawn| *redrawn == name)
            .count() as u64;
        self.asked.push(name.to_owned());
        options[Rng::with_seed(hash.wrapping_add(shift)).u32(..options.len() as u32) as usize]
    }

    fn simple(&mut self, name: &str) -> String {
        let base = self.pick(
            name,
            &["string", "token", "decimal", "int", "date", "list", "union"],
        );
        let facets: &[&[&str]] = match base {
            "list" => {
                return format!(
                    "<list itemType='{}'/>",
                    self.pick(&format!("{name}i"), &["int", "token", "byte"])
                );
            }
            "union" => {
                return format!(
                    "<union memberTypes='{}'/>",
                    self.pick(&format!("{name}m"), &["int date", "date", "byte token"])
                );
            }
            "string" | "token" => &[
                &["", "maxLength 2", "maxLength 5", "minLength 2"],
                &[
                    "",
                    "",
                    "pattern [A-C]+",
                    "pattern [A-Z0-9]*",
                    r"pattern \d{1,3}",
                    "enumeration AB",
                ],
            ],
            "date" => &[
                &["", "minInclusive 2000-01-01", "minExclusive 1990-01-01"],
                &["", "pattern .*Z"],
            ],
            _ => &[
                &["", "minInclusive 0", "minExclusive 0", "minInclusive -5"],
                &[
                    "",
                    "maxInclusive 99",
                    "maxExclusive 100",
                    "totalDigits 2",
                    "fractionDigits 0",
                    "enumeration 7",
                ],
            ],
        };
        let picked = (0..)
            .zip(facets)
            .filter_map(|(n, options)| self.pick(&format!("{name}f{n}"), options).split_once(' '));
        let facets: String = picked
            .map(|(facet, value)| format!("<{facet} value='{value}'/>"))
            .collect();
        format!("<restriction base='{base}'>{facets}</restriction>")
    }

    fn particle(&mut self, name: &str, depth: usize) -> String {
        let min = self.pick(&format!("{name}min"), &["0", "0", "1", "1", "1", "2"]);
        let max = self.pick(&format!("{name}max"), &["1", "1", "2", "3", "unbounded"]);
        let occurs = format!("minOccurs='{min}' maxOccurs='{}'", max.max(min));
        let kinds = [
            "sequence", "choice", "element", "element", "element", "element", "ref", "any", "",
        ];
        match self.pick(name, &kinds[[0, 0, 2][depth]..[2, 9, 9][depth]]) {
            "" => String::new(),
            "ref" => format!("<element ref='t:head' {occurs}/>"),
            "any" => {
                let namespace = self.pick(
                    &format!("{name}ns"),
                    &["##other", "##other", "##local", "##any"],
                );
                let process = self.pick(&format!("{name}pc"), &["lax", "skip", "strict"]);
                format!("<any namespace='{namespace}' processContents='{process}' {occurs}/>")
            }
            "element" => {
                let local = self.pick(&format!("{name}name"), &[name, name, name, "a", "b"]);
                let ty = self.pick(
                    &format!("{local}type"),
                    &["t:S0", "t:S1", "t:S2", "t:C1", "t:C2", "anyType"],
                );
                let extra = self.pick(
                    &format!("{name}x"),
                    &["", "", "", "", "nillable='true'", "block='extension'"],
                );
                format!("<element name='{local}' type='{ty}' {extra} {occurs}/>")
            }
            tag => {
                let parts: String = (0..2)
                    .map(|n| self.particle(&format!("{name}{n}"), depth + 1))
                    .collect();
                format!("<{tag} {occurs}>{parts}</{tag}>")
            }
        }
    }

    fn attribute(&mut self, name: &str) -> String {
        let ty = self.pick(
            &format!("{name}type"),
            &["t:S0", "t:S1", "int", "string", "NCName", "ID", "IDREF"],
        );
        match self.pick(
            name,
            &[
                "-",
                "",
                "",
                "",
                "use='required'",
                "default='7'",
                "fixed='7'",
            ],
        ) {
            "-" => String::new(),
            usage => format!("<attribute name='k' type='{ty}' {usage}/>"),
        }
    }

    fn schema(&mut self) -> String {
        let mut text = String::new();
        for name in ["S0", "S1", "S2"] {
            text += &format!(
                "<simpleType name='{name}'>{}</simpleType>",
                self.simple(name)
            );
        }
        for name in ["C0", "C1"] {
            let mixed = self.pick(
                &format!("{name}mixed"),
                &["false", "false", "false", "true"],
            );
            let open = self.pick(
                &format!("{name}open"),
                &["", "", "<anyAttribute processContents='lax'/>"],
            );
            // Something for IDREFs to point at.
            let id = if name == "C0" {
                "<attribute name='id' type='ID'/>"
            } else {
                ""
            };
            let (content, attribute) =
                (self.particle(name, 0), self.attribute(&format!("{name}k")));
            text += &format!(
                "<complexType name='{name}' mixed='{mixed}'>{content}{attribute}{id}{open}</complexType>"
            );
        }
        let is_abstract = self.pick("abstract", &["false", "false", "true"]);
        let derived = self.pick("derived", &["D", "D", "E"]);
        let identity = match self.pick("identity", &["", "", "unique", "key"]) {
            "" => String::new(),
            // A key rules out each selected element that cannot have the field, so it selects fewer.
            kind => {
                let selector = if kind == "key" { "t:b" } else { "t:a|t:C00" };
                format!(
                    "<{kind} name='u'><selector xpath='{selector}'/><field xpath='@k'/></{kind}>"
                )
            }
        };
        let head = self.pick("head", &["", "abstract='true'", "default='7'", "fixed='7'"]);
        let member = self.pick("member", &["substitutionGroup='t:head'", ""]);
        text + &format!(
            "<complexType name='C2' abstract='{is_abstract}'>{}</complexType>\
             <complexType name='{derived}'><complexContent><extension base='t:C2'>{}</extension></complexContent></complexType>\
             <element name='r' type='t:C0'>{identity}</element>\
             <element name='head' type='decimal' {head}/><element name='m' type='int' {member}/>",
            self.attribute("C2k"),
            self.particle("D", 0),
        )
    }
}

fn samples(schema: &Schema) -> impl Iterator<Item = String> {
    schema
        .roots()
        .flat_map(move |root| (0..SAMPLES).map_while(move |seed| schema.sample(root, seed).ok()))
}

#[test]
fn no_sample_refutes_a_compatible_verdict() {
    let mut rng = Rng::with_seed(20_022);
    let mut verdicts = Vec::new();
    while verdicts.len() < 2 * MUTANTS {
        let mut genome = Genome {
            seed: rng.u64(..),
            redrawn: Vec::new(),
            asked: Vec::new(),
        };
        let before = xsd_in("urn:test", &genome.schema());
        let Ok(old) = load(&before) else { continue };
        assert_eq!(old.diff(&old).changes, [], "{before}");
        let asked = genome.asked.clone();
        for _ in 0..8 {
            genome.redrawn = (0..rng.u8(1..3))
                .map(|_| asked[rng.u32(..asked.len() as u32) as usize].clone())
                .collect();
            let after = xsd_in("urn:test", &genome.schema());
            let Some(new) = load(&after).ok().filter(|_| after != before) else {
                continue;
            };
            let diff = old.diff(&new);
            check_witnesses(&diff, &old, &new);
            for (verdict, source, target) in [
                (diff.verdicts.old_under_new, &old, &new),
                (diff.verdicts.new_under_old, &new, &old),
            ] {
                verdicts.push(verdict);
                for sample in (verdict == Verdict::Compatible)
                    .then(|| samples(source))
                    .into_iter()
                    .flatten()
                {
                    let report = target.validate(sample.as_bytes()).unwrap();
                    assert!(
                        report.is_valid(),
                        "{before}\n{after}\n{diff}\n{sample}\n{report}"
                    );
                }
            }
        }
    }
    // The test means little unless both verdicts are common, and the third is rare.
    let share = |verdict| 100 * verdicts.iter().filter(|v| **v == verdict).count() / verdicts.len();
    let shares = [Verdict::Compatible, Verdict::Breaking, Verdict::Undecided].map(share);
    assert!(
        shares[0] >= 20 && shares[1] >= 20 && shares[2] <= 3,
        "{shares:?}"
    );
}

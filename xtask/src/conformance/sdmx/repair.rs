//! Where instances of the corpus depart from their own structures, and how to mend that.
//! A faithful schema must reject each as it is, and accept it once mended.

use anyhow::{Result, ensure};

use super::edit::splice;

enum Repair {
    Replace(&'static str, &'static str),
    /// Takes an attribute off the elements of a name, where its value is at fault.
    Drop(&'static str, &'static str, fn(&str) -> bool),
}

use Repair::{Drop, Replace};

/// The key family calls its time concept `TIME`.
const TIME: Repair = Replace("TIME_PERIOD", "TIME");
const ACTION: Repair = Replace(" action=", " ss:action=");
const FRACTIONS: Repair = Drop("Obs", "OBS_VALUE", |value| value.parse::<i64>().is_err());

const REPAIRS: &[(&str, &[Repair])] = &[
    ("1.0/samples/CompactSample.xml", &[TIME]),
    ("1.0/samples/UtilitySample.xml", &[TIME]),
    (
        "2.1/samples/demography/esms_structured.xml",
        &[
            Replace(".ReportPeriodTarget", ".REPORT_PERIOD_TARGET"),
            // The structure makes POSTED, UPDATED and NEXT a `DateTime`.
            Replace("\"2010-01-13\"", "\"2010-01-13T00:00:00\""),
            Replace("\"2011-01-20\"", "\"2011-01-20T00:00:00\""),
        ],
    ),
    ("providers/BIS/str_all.xml", &[ACTION, FRACTIONS]),
    ("providers/BIS/str_ser.xml", &[ACTION, FRACTIONS]),
    (
        "providers/BIS/str_ser_group.xml",
        &[
            ACTION,
            FRACTIONS,
            Replace(":SiblingType", ":Sibling"),
            // It is related to the group's dimensions, but not attached to the group.
            Drop("Group", "AVAILABILITY", |_| true),
        ],
    ),
    (
        "providers/ECB/registry/DataXML.xml",
        &[Drop("Obs", "CONF_STATUS_OBS", |_| true)],
    ),
    (
        "providers/ESTAT/estat_data.xml",
        &[
            Replace("<u:DataSet", "<m:DataSet"),
            Replace("</u:DataSet", "</m:DataSet"),
        ],
    ),
];

/// The mended text of an instance, if it is one that needs it.
pub fn mended(name: &str, text: &str) -> Result<Option<String>> {
    let Some((_, repairs)) = REPAIRS.iter().find(|(listed, _)| *listed == name) else {
        return Ok(None);
    };
    let mut text = text.to_owned();
    for repair in *repairs {
        let next = repair.apply(&text)?;
        ensure!(next != text, "a repair of {name} changes nothing");
        text = next;
    }
    Ok(Some(text))
}

impl Repair {
    fn apply(&self, text: &str) -> Result<String> {
        match self {
            Replace(old, new) => Ok(text.replace(old, new)),
            Drop(element, attribute, is_faulty) => {
                let document = roxmltree::Document::parse(text)?;
                let owners = document
                    .descendants()
                    .filter(|node| node.has_tag_name(*element));
                let found = owners.filter_map(|owner| owner.attribute_node(*attribute));
                let faulty = found.filter(|found| is_faulty(found.value()));
                Ok(splice(
                    text,
                    faulty.map(|found| (found.range(), "")).collect(),
                ))
            }
        }
    }
}

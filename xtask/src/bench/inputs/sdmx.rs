//! SDMX 2.1 generic time series.

use super::{Xml, code, pick, words};

pub const HEAD: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<message:GenericData xmlns:message="http://www.sdmx.org/resources/sdmxml/schemas/v2_1/message"
    xmlns:common="http://www.sdmx.org/resources/sdmxml/schemas/v2_1/common"
    xmlns:generic="http://www.sdmx.org/resources/sdmxml/schemas/v2_1/data/generic">
  <message:Header>
    <message:ID>BENCH_1</message:ID>
    <message:Test>true</message:Test>
    <message:Prepared>2025-06-30T08:00:00Z</message:Prepared>
    <message:Sender id="EXAMPLE"/>
    <message:Structure structureID="RATES" dimensionAtObservation="TIME_PERIOD">
      <common:Structure><Ref agencyID="EXAMPLE" id="RATES" version="1.0"/></common:Structure>
    </message:Structure>
  </message:Header>
  <message:DataSet structureRef="RATES">
"#;

pub const TAIL: &str = "  </message:DataSet>\n</message:GenericData>\n";

fn value(xml: &mut Xml, id: &str, value: &str) {
    xml.empty(&format!("Value id=\"{id}\" value=\"{value}\""));
}

pub fn series(xml: &mut Xml, index: usize) {
    let frequency = pick(&mut xml.rng, &["A", "Q", "M", "M", "D"]);
    xml.parent("Series", |xml| {
        xml.parent("SeriesKey", |xml| {
            let area = pick(&mut xml.rng, &["DE", "FR", "IT", "JP", "US"]);
            let measure = code(&mut xml.rng, 4);
            value(xml, "FREQ", frequency);
            value(xml, "REF_AREA", area);
            value(xml, "MEASURE", &measure);
            value(xml, "ITEM", &format!("I{index}"));
        });
        xml.parent("Attributes", |xml| {
            let title = words(&mut xml.rng, 8);
            value(xml, "TITLE", &title);
            value(xml, "DECIMALS", "4");
        });
        for step in 0..xml.rng.usize(5..120) {
            xml.parent("Obs", |xml| observation(xml, &period(frequency, step)));
        }
    });
}

fn period(frequency: &str, step: usize) -> String {
    match frequency {
        "A" => format!("{}", 1900 + step),
        "Q" => format!("{}-Q{}", 1990 + step / 4, 1 + step % 4),
        "M" => format!("{}-{:02}", 2010 + step / 12, 1 + step % 12),
        _ => format!("2024-{:02}-{:02}", 1 + step / 28, 1 + step % 28),
    }
}

fn observation(xml: &mut Xml, period: &str) {
    let figure = xml.rng.f64() * 200.0;
    xml.empty(&format!("ObsDimension value=\"{period}\""));
    xml.empty(&format!("ObsValue value=\"{figure:.4}\""));
    if xml.chance(80) {
        xml.parent("Attributes", |xml| {
            let status = pick(&mut xml.rng, &["A", "A", "A", "E", "P"]);
            value(xml, "OBS_STATUS", status);
            if xml.chance(50) {
                value(xml, "OBS_CONF", "F");
            }
        });
    }
}

//! Updates and deletions.

use std::collections::BTreeMap;

use venetian::sdmx::{Format, Structures};

use super::{assert_finds, cells, convert, edit, old, rain, ridge, specific};
use crate::{Input, V2_1};

/// The table after all messages, which must be the same by way of XML.
#[track_caller]
fn applied(structures: &Structures, messages: &[&str]) -> Vec<String> {
    let csv = convert(structures, messages, Format::Csv, true).0;
    let xml = convert(structures, messages, Format::StructureSpecific, true).0;
    assert_eq!(
        convert(structures, &[&xml], Format::Csv, false).0,
        csv,
        "{xml}"
    );
    cells(&csv)
        .iter()
        .map(|row| row.strip_prefix("I,").unwrap().to_owned())
        .collect()
}

#[test]
fn each_action_does_what_2_1_says() {
    let structures = Input::rainfall().strict();
    let observations = "<Obs TIME_PERIOD='2023' OBS_VALUE='1' OBS_STATUS='E'/><Obs TIME_PERIOD='2024' OBS_VALUE='2'/>";
    let full = rain("UNIT='MM'", &ridge("GAUGE='Pot'", observations));
    let (first, second) = ("A,RIDGE,2023,1,MM,Pot,E", "A,RIDGE,2024,2,MM,Pot,");
    let new_value = ridge("", "<Obs TIME_PERIOD='2023' OBS_VALUE='9'/>");
    for (set, content, rows) in [
        (
            "'Append'",
            new_value.clone(),
            &["A,RIDGE,2023,9,MM,Pot,E", second][..],
        ),
        (
            "'Replace'",
            new_value.clone(),
            &["A,RIDGE,2023,9,MM,Pot,", second],
        ),
        (
            "'Append'",
            ridge("", "<Obs TIME_PERIOD='2025'/>"),
            &[first, second, "A,RIDGE,2025,,MM,Pot,"],
        ),
        (
            "'Append' UNIT='IN'",
            ridge("GAUGE='Cup'", ""),
            &["A,RIDGE,2023,1,IN,Cup,E", "A,RIDGE,2024,2,IN,Cup,"],
        ),
        ("'Delete'", new_value, &["A,RIDGE,2023,,MM,Pot,E", second]),
        (
            "'Delete'",
            ridge("", "<Obs TIME_PERIOD='2023' OBS_STATUS='A'/>"),
            &["A,RIDGE,2023,1,MM,Pot,", second],
        ),
        (
            "'Delete'",
            ridge("", "<Obs TIME_PERIOD='2023'/>"),
            &[second],
        ),
        (
            "'Delete'",
            ridge("GAUGE='x'", ""),
            &["A,RIDGE,2023,1,MM,,E", "A,RIDGE,2024,2,MM,,"],
        ),
        (
            "'Delete'",
            ridge("GAUGE='x'", "<Obs TIME_PERIOD='2023'/>"),
            &["A,RIDGE,2024,2,MM,,"],
        ),
        (
            "'Delete' UNIT='IN'",
            String::new(),
            &["A,RIDGE,2023,1,,Pot,E", "A,RIDGE,2024,2,,Pot,"],
        ),
        ("'Delete'", ridge("", ""), &[]),
        ("'Delete'", String::new(), &[]),
    ] {
        assert_eq!(
            applied(
                &structures,
                &[&full, &rain(&format!("ss:action={set}"), &content)]
            ),
            rows,
            "{set} {content}"
        );
    }
    let in_vain = rain(
        "ss:action='Delete'",
        &ridge("", "<Obs TIME_PERIOD='1999'/>"),
    );
    assert!(
        convert(&structures, &[&full, &in_vain], Format::Csv, true).1[0]
            .contains("no effect (1 in all)")
    );
}

#[test]
fn updates_may_come_in_another_layout() {
    let structures = Input::rainfall().strict();
    let flat = |set, values: &str| {
        specific(
            "EXAMPLE:RAINFALL",
            "AllDimensions",
            set,
            &format!("<Obs FREQ='A' STATION='RIDGE' {values}/>"),
        )
    };
    let full = [
        flat("", "TIME_PERIOD='2023' OBS_VALUE='1' GAUGE='Pot'"),
        flat("", "TIME_PERIOD='2024' OBS_VALUE='2'"),
    ];
    let update = rain("ss:action='Append'", &ridge("GAUGE='Cup'", ""));
    let across = specific(
        "EXAMPLE:RAINFALL",
        "STATION",
        "ss:action='Delete'",
        "<Series FREQ='A' TIME_PERIOD='2023'/>",
    );
    assert_eq!(
        applied(&structures, &[&full[0], &full[1], &update, &across]),
        ["A,RIDGE,2024,2,,Cup,"]
    );
}

#[test]
fn each_action_does_what_1_0_says() {
    let structures = Input::key_family().strict();
    let compact = |action, group: &str, content: &str| {
        let series =
            format!("<Series FREQ='A' PORT='VCE' KIND='S' FORMAT='P1Y'>{content}</Series>");
        old(
            "CompactData",
            action,
            &format!(
                "<DataSet>{}</DataSet>",
                if group.is_empty() { &series } else { group }
            ),
        )
    };
    let cross = |action, time: &str, values: &str| {
        let group = format!(
            "<Group FREQ='A' {time}><Section><SHIPS PORT='VCE' {values}/></Section></Group>"
        );
        old(
            "CrossSectionalData",
            action,
            &format!("<DataSet>{group}</DataSet>"),
        )
    };
    let full = compact("Update", "", "<Obs TIME='2023' VALUE='1'/><Obs VALUE='2'/>");
    let group = compact("Update", "<ByPort PORT='VCE' AUTHORITY='APV'/>", "");
    for (change, rows) in [
        (
            compact("Delete", "", "<Obs TIME='2023'/>"),
            &["2024,2,,APV,P1Y,"][..],
        ),
        (compact("Delete", "", ""), &[]),
        (
            compact("Delete", "<ByPort PORT='VCE' AUTHORITY='XXX'/>", ""),
            &["2023,1,,,P1Y,", "2024,2,,,P1Y,"],
        ),
        (
            cross("Update", "time='2023' AUTHORITY='NEW'", "value='5'"),
            &["2023,5,,NEW,P1Y,", "2024,2,,NEW,P1Y,"],
        ),
        (cross("Delete", "time='2024'", ""), &["2023,1,,APV,P1Y,"]),
        (cross("Delete", "", ""), &[]),
    ] {
        let rows: Vec<_> = rows.iter().map(|row| format!("A,VCE,S,{row}")).collect();
        assert_eq!(
            applied(&structures, &[&full, &group, &change]),
            rows,
            "{change}"
        );
    }
}

#[test]
fn any_run_of_changes_agrees_with_a_plain_map() {
    let structures = Input::rainfall().strict();
    let mut random = fastrand::Rng::with_seed(18);
    for _ in 0..20 {
        let (mut model, mut messages) = (BTreeMap::new(), Vec::new());
        for value in 0..15 {
            let (station, year) = (
                ["RIDGE", "LAGOON"][random.usize(..2)],
                random.u32(2020..2023),
            );
            let (action, content) = match random.u8(..8) {
                0 => {
                    model.retain(|(own, _), _| *own != station);
                    ("Delete", String::new())
                }
                1 | 2 => {
                    model.remove(&(station, year));
                    ("Delete", format!("<Obs TIME_PERIOD='{year}'/>"))
                }
                _ => {
                    model.insert((station, year), value);
                    (
                        "Append",
                        format!("<Obs TIME_PERIOD='{year}' OBS_VALUE='{value}'/>"),
                    )
                }
            };
            messages.push(rain(
                &format!("ss:action='{action}'"),
                &format!("<Series FREQ='A' STATION='{station}'>{content}</Series>"),
            ));
        }
        let mut rows = applied(
            &structures,
            &messages.iter().map(String::as_str).collect::<Vec<_>>(),
        );
        rows.sort();
        assert_eq!(
            rows,
            Vec::from_iter(
                model
                    .iter()
                    .map(|((station, year), value)| format!("A,{station},{year},{value},,,"))
            )
        );
    }
}

#[test]
fn two_agreements_of_one_dataflow_stay_apart() {
    let mut input = Input::rainfall();
    let define = |element, id, target, target_id| {
        format!(
            "<{element} agencyID='EXAMPLE' id='{id}'><{target}><Ref agencyID='EXAMPLE' id='{target_id}'/></{target}></{element}>"
        )
    };
    input.texts.push(format!(
        "<Structure xmlns='{V2_1}/structure'>{}{}{}</Structure>",
        define("Dataflow", "RAIN", "Structure", "RAINFALL"),
        define("ProvisionAgreement", "EAST", "StructureUsage", "RAIN"),
        define("ProvisionAgreement", "WEST", "StructureUsage", "RAIN"),
    ));
    let structures = input.strict();
    let named = |element, id, data: &str| {
        let data = edit(data, "c:Structure>", &format!("c:{element}>"));
        edit(&data, "id=\"RAINFALL", &format!("id=\"{id}"))
    };
    let valued = |value| {
        let observation = format!("<Obs TIME_PERIOD='2023' OBS_VALUE='{value}'/>");
        rain("", &ridge("", &observation))
    };
    let east = named("ProvisionAgrement", "EAST", &valued(1));
    let west = named("ProvisionAgrement", "WEST", &valued(2));
    let flow = named("StructureUsage", "RAIN", &valued(3));
    let no_west = named("ProvisionAgrement", "WEST", &rain("ss:action='Delete'", ""));
    for (messages, expected, warnings) in [
        (&[&*east, &west][..], &["EAST 1", "WEST 2"][..], 0),
        (&[&east, &west, &no_west], &["EAST 1"], 0),
        (&[&flow, &east, &west], &["RAIN 1", "WEST 2"], 0),
        (&[&east, &west, &flow], &["EAST 3", "WEST 2"], 1),
    ] {
        let (csv, said) = convert(&structures, messages, Format::Csv, true);
        let rows = csv.lines().skip(1).map(|row| {
            let cells = Vec::from_iter(row.split([',', ':', '(']));
            format!("{} {}", cells[2], cells[8])
        });
        assert_eq!(Vec::from_iter(rows), expected);
        assert_eq!(said.len(), warnings, "{said:?}");
    }
}

#[test]
fn a_deletion_with_only_annotations_warns_that_it_deletes_its_level() {
    let structures = Input::rainfall().strict();
    let full = rain(
        "",
        &ridge("", "<Obs TIME_PERIOD='2023'/><Obs TIME_PERIOD='2024'/>"),
    );
    let note = "<c:Annotations><c:Annotation/></c:Annotations>";
    let observation = |more| format!("<Obs TIME_PERIOD='2023' {more}>{note}</Obs>");
    let warning = |level| {
        format!("warning structure: a deletion that gives only annotations deletes all of {level}")
    };
    for (content, level, left) in [
        (note.to_owned(), Some("the data set"), 0),
        (ridge("", note), Some("a series"), 0),
        (ridge("", &observation("")), Some("an observation"), 1),
        (ridge("", &observation("OBS_VALUE='1'")), None, 2),
        (ridge("GAUGE='x'", note), None, 2),
        (
            ridge("", &format!("{note}<Obs TIME_PERIOD='2023'/>")),
            None,
            1,
        ),
    ] {
        let deletion = rain("ss:action='Delete'", &content);
        let expected = level.map(warning);
        assert_finds(&structures, &deletion, expected.as_deref().as_slice());
        assert_eq!(applied(&structures, &[&full, &deletion]).len(), left);
        assert_finds(&structures, &rain("", &content), &[]);
    }
    let series = "<DataSet><Series FREQ='A' PORT='VCE' KIND='S' FORMAT='P1Y'><Annotations/></Series></DataSet>";
    assert_finds(
        &Input::key_family().strict(),
        &old("CompactData", "Delete", series),
        &[&warning("a series")],
    );
}

//! The W3C's XML Schema test suite: a verdict on each schema and each instance.

use std::path::Path;

use anyhow::{Context, Result, anyhow};
use venetian::{Error, Schema};

use super::Table;
use super::known::KnownMisses;
use super::verdict::{expect, validate};
use super::xsts::{Group, Instance, Suite, run_all};

/// The cases that we miss, under the reasons why. A case that passes must be taken off.
pub const KNOWN_MISSES: &str = include_str!("w3c-known-misses.txt");

const VALID_SCHEMAS: &str = "valid schemas accepted";
const INVALID_SCHEMAS: &str = "invalid schemas rejected";
const VALID_INSTANCES: &str = "valid instances accepted";
const INVALID_INSTANCES: &str = "invalid instances rejected";

/// A row, a case and how it went.
type Judged<'g> = (&'static str, &'g str, Result<()>);

pub fn run(corpus: &Path, table: &mut Table) -> Result<()> {
    let suite = Suite::unpack(corpus)?;
    let mut known = KnownMisses::new(KNOWN_MISSES);
    for check in [
        VALID_SCHEMAS,
        INVALID_SCHEMAS,
        VALID_INSTANCES,
        INVALID_INSTANCES,
    ] {
        table.row(check);
    }
    let groups: Vec<&Group> = suite.groups.iter().collect();
    for (group, verdicts) in groups.iter().zip(run_all(&groups, |group| judge(group))) {
        // No list excuses a panic.
        let verdicts = verdicts.unwrap_or_else(|panic| {
            table.row("no panic").record(&group.name, Err(panic));
            Vec::new()
        });
        for (check, case, outcome) in verdicts {
            known.record(table, check, case, outcome);
        }
    }
    known.finish(table);
    Ok(())
}

fn judge(group: &Group) -> Vec<Judged<'_>> {
    let schema = Schema::load(&group.schemas);
    let of_schema = group.valid.map(|valid| {
        let outcome = match (&schema, valid) {
            (Ok(_), true) | (Err(Error::Invalid(_)), false) => Ok(()),
            (Ok(_), false) => Err(anyhow!("accepted")),
            (Err(Error::Invalid(errors)), true) => {
                let messages: Vec<_> = errors.iter().map(|error| error.message()).collect();
                Err(anyhow!(messages.join("; ")))
            }
            (Err(error), _) => Err(anyhow!("{error}")),
        };
        (
            if valid {
                VALID_SCHEMAS
            } else {
                INVALID_SCHEMAS
            },
            group.name.as_str(),
            outcome,
        )
    });
    let of_instances = group.instances.iter().map(|instance| {
        let check = if instance.valid {
            VALID_INSTANCES
        } else {
            INVALID_INSTANCES
        };
        (
            check,
            instance.name.as_str(),
            judge_instance(schema.as_ref().ok(), instance),
        )
    });
    of_schema.into_iter().chain(of_instances).collect()
}

fn judge_instance(schema: Option<&Schema>, instance: &Instance) -> Result<()> {
    let schema = schema.context("its schema was rejected")?;
    expect(instance.valid, validate(schema, &instance.path)?)
}

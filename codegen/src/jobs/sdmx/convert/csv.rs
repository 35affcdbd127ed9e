//! Writes SDMX-CSV 2.0.

use std::collections::HashMap;
use std::io::Write;
use std::sync::Arc;

use venetian_runtime::internal::shortened;

use super::output;
use crate::Error;
use crate::jobs::sdmx::data::{DataSet, Recording, Values, View, temporary, unshown};
use crate::jobs::sdmx::{Action, Role, Row, Structure, Structures};
use crate::read::sdmx::model::Usage;

const FIXED_COLUMNS: [&str; 3] = ["STRUCTURE", "STRUCTURE_ID", "ACTION"];

pub(super) fn write(
    structures: &Structures,
    mut recording: Recording,
    is_verbatim: bool,
    out: &mut impl Write,
    warnings: &mut Vec<String>,
) -> Result<(), Error> {
    let mut used: Vec<Arc<Structure>> = Vec::new();
    for recorded in &recording.sets {
        if !used
            .iter()
            .any(|known| Arc::ptr_eq(known, &recorded.set.structure))
        {
            used.push(Arc::clone(&recorded.set.structure));
        }
    }
    if let ([], [only]) = (used.as_slice(), structures.keys()) {
        used.push(structures.structure(only)?);
    }
    let mut table = Table::new(&used, is_verbatim);
    out.write_all(table.headings().as_bytes()).map_err(output)?;
    let mut left_out = 0;
    for recorded in &recording.sets {
        table.start(&recorded.set);
        let (mut view, deletions) = View::with_groups(&recorded.set, &recorded.groups);
        for row in deletions {
            out.write_all(table.line(&row).as_bytes()).map_err(output)?;
        }
        for entry in recording.tape.replay(recorded).map_err(temporary)? {
            if let Some(row) = view.push(entry.map_err(temporary)?) {
                out.write_all(table.line(&row).as_bytes()).map_err(output)?;
            }
        }
        left_out += view.count_unshown();
    }
    if left_out > 0 {
        warnings.push(unshown(left_out));
    }
    if let Some(first) = table.cells.first_formula {
        warnings.push(format!(
            "text that a spreadsheet would run as a formula has a leading apostrophe, first {first:?}; \
             --verbatim leaves it as it is"
        ));
    }
    Ok(())
}

struct Table {
    /// The ids of the components of all structures: dimensions, then measures, then attributes.
    ids: Vec<String>,
    /// For each of them, its column in the current set's structure.
    columns: Vec<Option<usize>>,
    /// The first three cells of the current set's rows.
    lead: String,
    /// The values that rows have shared lately, and their cells by column.
    shared: (Arc<Values>, Vec<String>),
    cells: Cells,
    line: String,
}

impl Table {
    fn new(structures: &[Arc<Structure>], is_verbatim: bool) -> Self {
        let (mut ids, mut seen) = (Vec::new(), HashMap::new());
        for role in [Role::Dimension, Role::Measure, Role::Attribute] {
            let components = structures.iter().flat_map(|it| it.components());
            for component in components.filter(|it| it.role() == role) {
                seen.entry(component.id())
                    .or_insert_with(|| ids.push(component.id().to_owned()));
            }
        }
        Self {
            ids,
            columns: Vec::new(),
            lead: String::new(),
            shared: Default::default(),
            cells: Cells {
                is_verbatim,
                is_deletion: false,
                first_formula: None,
            },
            line: String::new(),
        }
    }

    fn headings(&mut self) -> String {
        let mut line = FIXED_COLUMNS.join(",");
        for id in &self.ids {
            line.push(',');
            self.cells.push(&mut line, id);
        }
        line + "\r\n"
    }

    fn start(&mut self, set: &DataSet) {
        self.columns = self.ids.iter().map(|id| set.structure.column(id)).collect();
        self.lead = match set.artefact.usage {
            Usage::DataStructure => "datastructure,",
            Usage::Dataflow => "dataflow,",
            Usage::ProvisionAgreement => "dataprovision,",
        }
        .to_owned();
        self.cells
            .push(&mut self.lead, &set.artefact.key.to_string());
        self.lead.push(',');
        self.lead.push_str(&set.action.as_str()[..1]);
        self.cells.is_deletion = set.action == Action::Delete;
        self.shared = (
            Arc::new(Values::default()),
            vec![String::new(); set.structure.components().len()],
        );
    }

    fn line(&mut self, row: &Row) -> &str {
        let (shared, shared_cells) = &mut self.shared;
        if !Arc::ptr_eq(shared, &row.shared) {
            shared
                .columns()
                .for_each(|column| shared_cells[column].clear());
            for (column, text) in row.shared.iter() {
                self.cells.push(&mut shared_cells[column], text);
            }
            *shared = Arc::clone(&row.shared);
        }
        self.line.clone_from(&self.lead);
        for column in &self.columns {
            self.line.push(',');
            let Some(column) = *column else { continue };
            match row.own.get(column) {
                Some(text) => self.cells.push(&mut self.line, text),
                None => self.line.push_str(&shared_cells[column]),
            }
        }
        self.line.push_str("\r\n");
        &self.line
    }
}

/// Turns values into cells.
struct Cells {
    is_verbatim: bool,
    is_deletion: bool,
    first_formula: Option<String>,
}

impl Cells {
    #[inline]
    fn push(&mut self, line: &mut String, text: &str) {
        // An empty cell would widen the deletion of one value to all of them.
        let text = if text.is_empty() && self.is_deletion {
            "-"
        } else {
            text
        };
        let is_guarded = !self.is_verbatim && is_formula(text);
        let is_quoted = text
            .bytes()
            .any(|byte| matches!(byte, b',' | b'"' | b'\r' | b'\n' | b';' | b'\t'));
        if is_quoted {
            line.push('"');
        }
        if is_guarded {
            self.first_formula
                .get_or_insert_with(|| shortened(text, 80).into_owned());
            line.push('\'');
        }
        if is_quoted {
            line.push_str(&text.replace('"', "\"\""));
            line.push('"');
        } else {
            line.push_str(text);
        }
    }
}

/// Whether a spreadsheet would run a cell. Numbers and bare signs do nothing.
#[inline]
fn is_formula(cell: &str) -> bool {
    const SIGNS: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];
    if cell
        .as_bytes()
        .first()
        .is_none_or(u8::is_ascii_alphanumeric)
    {
        return false;
    }
    let text = cell.trim();
    let is_suspect = text.starts_with(SIGNS) || cell.starts_with(['\t', '\r']);
    is_suspect && !is_number(text) && !text.trim_start_matches(SIGNS).is_empty()
}

/// Whether this is a number of XML Schema, or one with a decimal comma.
fn is_number(text: &str) -> bool {
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    let (mantissa, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
    let exponent = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
    let is_digits = |part: &str, marks: &[u8]| {
        part.bytes().any(|it| it.is_ascii_digit())
            && part
                .bytes()
                .all(|it| it.is_ascii_digit() || marks.contains(&it))
    };
    unsigned == "INF" || (is_digits(mantissa, b".,") && is_digits(exponent, b""))
}

#[cfg(test)]
mod tests {
    use super::is_formula;

    #[test]
    fn only_formulas_are_guarded() {
        for text in [
            "=1+1", "+A1", "-2+3", "@SUM(A1)", "  =A1", "\tx", "\n=A1", "＝A1", "--1+A1", "-e5",
        ] {
            assert!(is_formula(text), "{text:?}");
        }
        for text in [
            "", "-", "--", "+", "-1.5", "+3", "-.5E-3", "-INF", "-1,5", " -4 ", "a=b", "'=A1", "\t",
        ] {
            assert!(!is_formula(text), "{text:?}");
        }
    }
}

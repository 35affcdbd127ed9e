//! Writes one data set, in either form of SDMX-ML 2.1.

use std::io::{self, Write};

use super::arrange::Arrangement;
use super::output;
use super::xml::escaped;
use crate::Error;
use crate::jobs::sdmx::data::{Entry, RecordedSet, Tape, Values, View, temporary};
use crate::jobs::sdmx::{Period, Structure};

pub(super) struct SetWriter<'a, W> {
    pub out: &'a mut W,
    pub structure: &'a Structure,
    pub ids: Vec<&'a str>,
    pub is_generic: bool,
    /// The first period that had to be spelt anew, before and after.
    pub respelt: Option<(String, String)>,
}

impl<W: Write> SetWriter<'_, W> {
    pub fn set(
        &mut self,
        opening: &str,
        recorded: &RecordedSet,
        arrangement: &Arrangement,
        tape: &mut Tape,
        warnings: &mut Vec<String>,
    ) -> Result<(), Error> {
        self.start_set(opening, arrangement).map_err(output)?;
        let (mut view, _) = View::with_groups(&recorded.set, &recorded.groups);
        let (has_series, mut is_open) = (arrangement.varying.is_some(), false);
        for entry in tape.replay(recorded).map_err(temporary)? {
            let entry = entry.map_err(temporary)?;
            let written = match (&entry, view.push(entry.clone())) {
                (Entry::Observation(own), Some(row)) => {
                    self.observation(&arrangement.observation(own.clone(), &row), has_series)
                }
                (Entry::Series(values), _) if has_series => {
                    self.series(&arrangement.series(self.structure, values), &mut is_open)
                }
                (Entry::BareSeries(values), _) if has_series => {
                    self.series(&arrangement.bare_series(values, &mut view), &mut is_open)
                }
                (Entry::BareSeries(_), _) => {
                    warnings.push("series without observations are left out, because the data must be written flat".to_owned());
                    Ok(())
                }
                _ => Ok(()),
            };
            written.map_err(output)?;
        }
        self.end_series(is_open).map_err(output)?;
        writeln!(self.out, "  </message:DataSet>").map_err(output)
    }

    fn start_set(&mut self, opening: &str, arrangement: &Arrangement) -> io::Result<()> {
        let none = Values::default();
        let own = arrangement
            .groups
            .get(&(None, none.clone()))
            .unwrap_or(&none);
        write!(self.out, "  <message:DataSet{opening}")?;
        if self.is_generic {
            writeln!(self.out, ">")?;
            self.list("    ", "Attributes", own.iter())?;
        } else {
            self.attributes(own.iter())?;
            writeln!(self.out, ">")?;
        }
        for ((group, key), attributes) in &arrangement.groups {
            let Some(group) = group else { continue };
            let id = &self.structure.groups[*group].id;
            if self.is_generic {
                writeln!(self.out, "    <generic:Group type=\"{id}\">")?;
                self.list("      ", "GroupKey", key.iter())?;
                self.list("      ", "Attributes", attributes.iter())?;
                writeln!(self.out, "    </generic:Group>")?;
            } else {
                write!(self.out, "    <Group xsi:type=\"data:{id}\"")?;
                self.attributes(key.iter().chain(attributes.iter()))?;
                writeln!(self.out, "/>")?;
            }
        }
        Ok(())
    }

    fn series(&mut self, values: &Values, is_open: &mut bool) -> io::Result<()> {
        self.end_series(std::mem::replace(is_open, true))?;
        if !self.is_generic {
            write!(self.out, "    <Series")?;
            self.attributes(values.iter())?;
            return writeln!(self.out, ">");
        }
        let dimensions = self.structure.dimensions;
        writeln!(self.out, "    <generic:Series>")?;
        self.list(
            "      ",
            "SeriesKey",
            values.iter().filter(|(it, _)| *it < dimensions),
        )?;
        self.list(
            "      ",
            "Attributes",
            values.iter().filter(|(it, _)| *it >= dimensions),
        )
    }

    fn end_series(&mut self, is_open: bool) -> io::Result<()> {
        match (is_open, self.is_generic) {
            (false, _) => Ok(()),
            (true, true) => writeln!(self.out, "    </generic:Series>"),
            (true, false) => writeln!(self.out, "    </Series>"),
        }
    }

    fn observation(&mut self, values: &Values, is_in_series: bool) -> io::Result<()> {
        let (indent, inner) = if is_in_series {
            ("      ", "        ")
        } else {
            ("    ", "      ")
        };
        if !self.is_generic {
            write!(self.out, "{indent}<Obs")?;
            self.attributes(values.iter())?;
            return writeln!(self.out, "/>");
        }
        let measure = self.structure.dimensions;
        let key = values.iter().filter(|(column, _)| *column < measure);
        writeln!(self.out, "{indent}<generic:Obs>")?;
        if is_in_series {
            for (_, text) in key {
                writeln!(
                    self.out,
                    "{inner}<generic:ObsDimension value=\"{}\"/>",
                    escaped(text)
                )?;
            }
        } else {
            self.list(inner, "ObsKey", key)?;
        }
        if let Some(text) = values.get(measure) {
            writeln!(
                self.out,
                "{inner}<generic:ObsValue value=\"{}\"/>",
                escaped(text)
            )?;
        }
        self.list(
            inner,
            "Attributes",
            values.iter().filter(|(column, _)| *column > measure),
        )?;
        writeln!(self.out, "{indent}</generic:Obs>")
    }

    /// A list of generic values, unless it would be empty.
    fn list<'v>(
        &mut self,
        indent: &str,
        name: &str,
        values: impl Iterator<Item = (usize, &'v str)>,
    ) -> io::Result<()> {
        let mut values = values.peekable();
        if values.peek().is_none() {
            return Ok(());
        }
        writeln!(self.out, "{indent}<generic:{name}>")?;
        for (column, text) in values {
            writeln!(
                self.out,
                "{indent}  <generic:Value id=\"{}\" value=\"{}\"/>",
                self.ids[column],
                escaped(text)
            )?;
        }
        writeln!(self.out, "{indent}</generic:{name}>")
    }

    fn attributes<'v>(&mut self, values: impl Iterator<Item = (usize, &'v str)>) -> io::Result<()> {
        for (column, text) in values {
            let is_old_period = self.structure.time == Some(column) && text.contains(['B', 'W']);
            let respelt = is_old_period
                .then(|| text.parse::<Period>().ok()?.respelt_for_2_1())
                .flatten();
            write!(
                self.out,
                " {}=\"{}\"",
                self.ids[column],
                escaped(respelt.as_deref().unwrap_or(text))
            )?;
            if let Some(new) = respelt {
                self.respelt.get_or_insert_with(|| (text.to_owned(), new));
            }
        }
        Ok(())
    }
}

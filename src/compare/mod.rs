//! Judges a table of someone's own kernel values against this crate's.

mod columns;
mod diagnosis;
mod entry;
mod regime;
mod render;
mod verdict;

use std::path::Path;

use crate::Model;
use crate::kernel::Kernel;
use crate::kernel_table::{DEFAULT_NU, Evaluator, Input, Point, ROW_LIMIT, Source};
use crate::table::{FileError, Quoted, Table};
use columns::{Heading, KernelColumns};
use entry::Entry;
use regime::Regime;
use verdict::Verdict;

/// The verdict on each kernel in a table.
pub(crate) struct Comparison {
    file: String,
    model: Model,
    tolerance: f64,
    /// At least one.
    verdicts: Vec<Verdict>,
    /// The inputs that the kernels used.
    inputs: Vec<Input>,
    /// What the reader should know was assumed, or not compared.
    notes: Vec<String>,
}

impl Comparison {
    /// Reads and judges a table. `flags` fill in for the inputs that have no column.
    pub(crate) fn of_file(
        path: &Path,
        model: Model,
        flags: Point<Option<f64>>,
        tolerance: f64,
    ) -> Result<Self, FileError> {
        let table = Table::<Heading>::read(path)?;
        let kernels = KernelColumns::of(&table)?;
        let names: Vec<Kernel> = kernels.iter().map(|kernel| kernel.name).collect();
        let unknown: Vec<String> = table
            .unknown_headings()
            .map(|heading| Quoted(heading).to_string())
            .collect();
        let ignored = (!unknown.is_empty()).then(|| {
            format!(
                "ignored, as neither inputs nor kernels: {}",
                unknown.join(", ")
            )
        });
        if names.is_empty() {
            let ignored = ignored.map(|note| format!("; {note}")).unwrap_or_default();
            return Err(table.error(format_args!("nothing to compare: no column is named for a kernel, such as P1, P1_re, A2, g or Lambda1p{ignored}")));
        }
        names
            .iter()
            .try_for_each(|name| name.exists_in(model))
            .map_err(|cause| table.error(cause))?;
        let source = Source::new(&table, model, &names, flags)?;

        let mut notes = Vec::from_iter(ignored);
        if model == Model::ModeOne
            && flags[Input::Nu].is_none()
            && !source.columns.contains(&Input::Nu)
        {
            notes.push(format!(
                "no column or flag gives nu, so it is taken as {DEFAULT_NU}"
            ));
        }
        let (rows, entries) = entries(&table, &kernels, &source, model)?;
        let mut verdicts = Vec::new();
        for (name, entries) in names.into_iter().zip(entries) {
            if entries.len() < rows {
                notes.push(format!(
                    "{name} is empty in {} of {rows} rows, which are not compared",
                    rows - entries.len()
                ));
            }
            let halves = entries
                .iter()
                .filter(|entry| name.is_complex() && entry.parts != [true; 2])
                .count();
            if halves > 0 {
                notes.push(format!(
                    "{name} has only its real or its imaginary part in {halves} of {rows} rows"
                ));
            }
            verdicts.extend(Verdict::on(name, &entries, &source.inputs, tolerance));
        }
        if verdicts.is_empty() {
            return Err(
                table.error("nothing to compare: every cell under a kernel's name is empty")
            );
        }
        Ok(Self {
            file: path.display().to_string(),
            model,
            tolerance,
            verdicts,
            inputs: source.inputs,
            notes,
        })
    }

    pub(crate) fn holds(&self) -> bool {
        self.verdicts.iter().all(Verdict::holds)
    }

    pub(crate) fn inputs(&self) -> &[Input] {
        &self.inputs
    }
}

/// The number of rows, and each kernel's values beside the right ones.
fn entries(
    table: &Table<Heading>,
    kernels: &[KernelColumns],
    source: &Source,
    model: Model,
) -> Result<(usize, Vec<Vec<Entry>>), FileError> {
    let mut evaluator = Evaluator::new(model);
    let mut entries: Vec<Vec<Entry>> = kernels.iter().map(|_| Vec::new()).collect();
    let (mut rows, mut values) = (0, 0);
    table.for_each_row(|row| {
        rows += 1;
        for (kernel, entries) in kernels.iter().zip(&mut entries) {
            let Some((found, parts)) = kernel.read(row)? else {
                continue;
            };
            values += 1;
            if values > ROW_LIMIT {
                return Err(row.error(format_args!("more than the limit of {ROW_LIMIT} values")));
            }
            let (name, point) = (kernel.name, source.point(row, &[kernel.name])?);
            let crack = evaluator.crack(&point).map_err(|error| row.error(error))?;
            let expected = name.at(&crack, &point).map_err(|error| row.error(error))?;
            let expected = expected.ok_or_else(|| {
                row.error(format_args!(
                    "the root {name} does not exist at this nu and V; leave its cell empty"
                ))
            })?;
            entries.push(Entry {
                line: row.line(),
                point,
                regime: Regime::of(name, &crack, &point),
                found,
                expected,
                parts,
            });
        }
        Ok(())
    })?;
    Ok((rows, entries))
}

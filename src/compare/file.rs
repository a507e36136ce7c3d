//! The comparison of a table in a file.

use std::path::Path;

use super::columns::{Heading, KernelColumns};
use super::{Compare, Comparison, Entry, Verdict};
use crate::Model;
use crate::kernel_table::{DEFAULT_NU, Evaluator, Input, ROW_LIMIT, Source};
use crate::table::{FileError, Quoted, Table};

pub(super) fn compare(path: &Path, settings: Compare) -> Result<Comparison, FileError> {
    let (model, table) = (settings.model, Table::<Heading>::read(path)?);
    let columns = KernelColumns::of(&table)?;
    let kernels = Vec::from_iter(columns.iter().map(|column| column.name));
    let unknown = table
        .unknown_headings()
        .map(|text| Quoted(text).to_string());
    let mut notes = match Vec::from_iter(unknown).join(", ") {
        list if list.is_empty() => Vec::new(),
        list => vec![format!("ignored, as neither inputs nor kernels: {list}")],
    };
    if kernels.is_empty() {
        let cause = "nothing to compare: no column is named for a kernel, such as P1, P1_re, A2, g or Lambda1p";
        notes.insert(0, cause.to_owned());
        return Err(table.error(notes.join("; ")));
    }
    for kernel in &kernels {
        kernel
            .exists_in(model)
            .map_err(|cause| table.error(cause))?;
    }
    let source = Source::new(&table, model, &kernels, settings.fixed)?;
    let has_nu = settings.fixed[Input::Nu].is_some() || source.columns.contains(&Input::Nu);
    if model == Model::ModeOne && !has_nu {
        notes.push(format!(
            "no column or flag gives nu, so it is taken as {DEFAULT_NU}"
        ));
    }
    let (rows, entries) = entries(&table, &columns, &source, model)?;
    let mut verdicts = Vec::new();
    for (kernel, entries) in kernels.into_iter().zip(entries) {
        if let empty @ 1.. = rows - entries.len() {
            notes.push(format!(
                "{kernel} is empty in {empty} of {rows} rows, which are not compared"
            ));
        }
        let is_half = |entry: &&Entry| kernel.is_complex() && entry.parts != [true; 2];
        if let halves @ 1.. = entries.iter().filter(is_half).count() {
            notes.push(format!(
                "{kernel} has only its real or its imaginary part in {halves} of {rows} rows"
            ));
        }
        verdicts.extend(Verdict::on(
            kernel,
            &entries,
            &source.inputs,
            settings.tolerance,
        ));
    }
    if verdicts.is_empty() {
        return Err(table.error("nothing to compare: every cell under a kernel's name is empty"));
    }
    let (origin, inputs) = (path.display().to_string(), source.inputs);
    Ok(Comparison {
        origin,
        settings,
        verdicts,
        inputs,
        notes,
    })
}

/// The number of rows, and each kernel's values beside the right ones.
fn entries(
    table: &Table<Heading>,
    columns: &[KernelColumns],
    source: &Source,
    model: Model,
) -> Result<(usize, Vec<Vec<Entry>>), FileError> {
    let mut evaluator = Evaluator::new(model);
    let mut entries = vec![Vec::new(); columns.len()];
    let (mut rows, mut values) = (0, 0);
    table.for_each_row(|row| {
        rows += 1;
        for (column, entries) in columns.iter().zip(&mut entries) {
            let Some((found, parts)) = column.read(row)? else {
                continue;
            };
            values += 1;
            if values > ROW_LIMIT {
                return Err(row.error(format_args!("more than the limit of {ROW_LIMIT} values")));
            }
            let (kernel, point) = (column.name, source.point(row, &[column.name])?);
            let crack = evaluator.crack(&point).map_err(|error| row.error(error))?;
            let entry = Entry::expected(kernel, &crack, point).map_err(|error| row.error(error))?;
            let mut entry = entry.ok_or_else(|| {
                row.error(format_args!(
                    "the root {kernel} does not exist at this nu and V; leave its cell empty"
                ))
            })?;
            (entry.line, entry.found, entry.parts) = (Some(row.line()), found, parts);
            entries.push(entry);
        }
        Ok(())
    })?;
    Ok((rows, entries))
}

//! The comparison of a table in a file.

use std::path::Path;

use super::columns::{Heading, KernelColumns};
use super::{Compare, Comparison, Entry, Verdict};
use crate::Model;
use crate::kernel_table::{DEFAULT_NU, Input, ROW_LIMIT, Source, crack_at};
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
    for (&KernelColumns { name, parts, .. }, entries) in columns.iter().zip(entries) {
        if let empty @ 1.. = rows - entries.len() {
            notes.push(format!("{name} is empty in {empty} of {rows} rows that lack its inputs or where it has no value, which are not compared"));
        }
        if name.is_complex() && parts != [true; 2] {
            notes.push(format!("{name} has only its real or its imaginary part"));
        }
        verdicts.extend(Verdict::on(
            name,
            &entries,
            &source.inputs,
            settings.tolerance,
        ));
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
    let mut entries = vec![Vec::new(); columns.len()];
    let (mut rows, mut values, mut has_value) = (0, 0, false);
    table.for_each_row(|row| {
        rows += 1;
        for (column, entries) in columns.iter().zip(&mut entries) {
            let (kernel, found) = (column.name, column.read(row)?);
            let entry = source.point(row, &[kernel]).and_then(|point| {
                let crack = crack_at(model, &point).map_err(|error| row.error(error))?;
                Entry::expected(kernel, &crack, point).map_err(|error| row.error(error))
            });
            // A cell is rightly left without a value only where the kernel has none.
            let mut entry =
                match (entry, found) {
                    (Ok(Some(entry)), _) => entry,
                    (_, None) => continue,
                    (Ok(None), Some(found)) if found.is_nan() => continue,
                    (Ok(None), _) => return Err(row.error(format_args!(
                        "the root {kernel} does not exist at this nu and V; leave its cell empty"
                    ))),
                    (Err(error), _) => return Err(error),
                };
            (values, has_value) = (values + 1, has_value || found.is_some());
            if values > ROW_LIMIT {
                return Err(row.error(format_args!("more than the limit of {ROW_LIMIT} values")));
            }
            entry.found = found.unwrap_or(entry.found);
            (entry.line, entry.parts) = (Some(row.line()), column.parts);
            entries.push(entry);
        }
        Ok(())
    })?;
    match has_value {
        true => Ok((rows, entries)),
        false => Err(table.error("nothing to compare: no cell under a kernel's name has a value")),
    }
}

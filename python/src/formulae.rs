//! Deriving, checking and verifying.

use std::path::PathBuf;
use std::time::Duration;

use crackfront::Model;
use crackfront::check::{Check, Verdict};
use crackfront::derive::Derive;
use crackfront::verify::{Format, Verify};
use pyo3::prelude::*;

use crate::work::watched;
use crate::{choice, invalid, refused};

/// A closed form as text and as LaTeX.
#[pyfunction]
pub(crate) fn closed_form(
    name: String,
    model: &str,
    form: &str,
    progress: &Bound<'_, PyAny>,
) -> PyResult<[String; 2]> {
    let (model, form) = (choice("model", model)?, choice("form", form)?);
    watched(progress, move |watch| {
        let report = |share| watch.report(share);
        let derive = Derive::new().model(model).form(form).progress(&report);
        let derived = derive.run(&name).map_err(refused)?;
        Ok([derived.to_string(), derived.latex()])
    })
}

/// What `crackfront derive` prints.
#[pyfunction]
pub(crate) fn derive(
    name: String,
    model: &str,
    form: &str,
    format: &str,
    steps: bool,
    progress: &Bound<'_, PyAny>,
) -> PyResult<String> {
    let (model, form, format) = (
        choice("model", model)?,
        choice("form", form)?,
        choice("format", format)?,
    );
    watched(progress, move |watch| {
        let (report, mut text) = (|share| watch.report(share), Vec::new());
        let derive = Derive::new()
            .model(model)
            .form(form)
            .steps(steps)
            .progress(&report);
        derive.write(&[name], format, &mut text).map_err(refused)?;
        String::from_utf8(text).map_err(refused)
    })
}

fn theory(word: &str) -> PyResult<Option<Model>> {
    match word {
        "none" => Ok(None),
        _ => choice("model", word)
            .map(Some)
            .map_err(|_| invalid("model", word, "scalar, mode1, none")),
    }
}

fn duration(timeout: Option<f64>) -> PyResult<Option<Duration>> {
    let read = |seconds: f64| {
        (Duration::try_from_secs_f64(seconds)
            .ok()
            .filter(|_| seconds > 0.0))
        .ok_or_else(|| refused("timeout must be a number of seconds above 0"))
    };
    timeout.map(read).transpose()
}

/// The flags of `crackfront check`.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct CheckFlags {
    latex: bool,
    model: String,
    conditions: Vec<String>,
    symbols: Vec<String>,
    integers: Vec<String>,
    functions: Vec<String>,
    definitions: Vec<String>,
    nu: Vec<f64>,
    speed: Vec<f64>,
    timeout: Option<f64>,
}

/// The finding as JSON and as text.
#[pyfunction]
pub(crate) fn check(
    formula: &str,
    flags: CheckFlags,
    progress: &Bound<'_, PyAny>,
) -> PyResult<[String; 2]> {
    let mut check = Check::new(formula)
        .latex(flags.latex)
        .model(theory(&flags.model)?);
    check = check.nu(&flags.nu).speed(&flags.speed);
    for (texts, add) in [
        (flags.symbols, Check::symbol as fn(Check, &str) -> Check),
        (flags.integers, Check::integer),
        (flags.functions, Check::function),
        (flags.definitions, Check::define),
        (flags.conditions, Check::given),
    ] {
        check = texts.iter().fold(check, |check, text| add(check, text));
    }
    check = duration(flags.timeout)?
        .into_iter()
        .fold(check, Check::timeout);
    watched(progress, move |watch| {
        let checked = check.watch(&watch.decider).run().map_err(refused)?;
        Ok([checked.to_json(), checked.to_string()])
    })
}

/// The verdict on the whole, and the report as JSON and as text.
#[pyfunction]
pub(crate) fn verify(
    paths: Vec<PathBuf>,
    notes: Option<PathBuf>,
    only: Vec<String>,
    model: Option<&str>,
    mutate: bool,
    timeout: Option<f64>,
    progress: &Bound<'_, PyAny>,
) -> PyResult<[String; 3]> {
    let mut verify = paths
        .iter()
        .fold(Verify::new().mutate(mutate), Verify::path);
    verify = only.iter().fold(verify, |verify, glob| verify.only(glob));
    if let Some(notes) = notes {
        verify = verify.notes(notes);
    }
    if let Some(model) = model {
        verify = verify.model(theory(model)?);
    }
    verify = duration(timeout)?.into_iter().fold(verify, Verify::timeout);
    watched(progress, move |watch| {
        let verify = verify.watch(&watch.decider);
        let tell = |done: usize, total: usize| watch.report(done as f64 / total as f64);
        let (report, mut json) = (
            verify.run_with_progress(&tell).map_err(refused)?,
            Vec::new(),
        );
        report.write(Format::Json, &mut json)?;
        let status = match report.verdict() {
            Verdict::Holds => "holds",
            Verdict::Refuted => "refuted",
            Verdict::Undecided => "undecided",
        };
        let json = String::from_utf8(json).map_err(refused)?;
        Ok([status.to_owned(), json, report.to_string()])
    })
}

/// A formula in plain syntax as HTML.
#[pyfunction]
pub(crate) fn typeset(formula: &str) -> String {
    crackfront::typeset(formula)
}

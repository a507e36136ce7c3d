//! G on waves and on sampled fronts, and the simulator.

use crackfront::front::{
    Analysis, Boundary, Direct, DirectError, MotionError, Pattern, Schedule, Series, Simulation,
    Smoothing, Toughness, TraceError, Traces, Wave,
};
use crackfront::kernel::{Crack, Medium};
use numpy::{IntoPyArray, PyArray1, PyArrayMethods, PyReadonlyArray1};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use rayon::prelude::*;

use crate::work::{Watch, watched};
use crate::{NotConvergedError, choice, invalid, kernel_failure, refused};

type Column<'py> = Bound<'py, PyArray1<f64>>;
/// Columns of numbers, and the warnings.
type Table<'py> = (Vec<Column<'py>>, Vec<String>);

fn table(py: Python<'_>, (columns, warnings): (Vec<Vec<f64>>, Vec<String>)) -> Table<'_> {
    let arrays = columns.into_iter().map(|column| column.into_pyarray(py));
    (arrays.collect(), warnings)
}

fn texts(warnings: &[impl ToString]) -> Vec<String> {
    warnings.iter().map(ToString::to_string).collect()
}

fn medium(model: &str, nu: f64) -> PyResult<Medium> {
    Medium::new(choice("model", model)?, nu).map_err(refused)
}

/// The theory, ν and V.
type Setting = (String, f64, f64);

fn crack((model, nu, speed): &Setting) -> PyResult<Crack> {
    medium(model, *nu)?.at_speed(*speed).map_err(refused)
}

fn waves(rows: Vec<[f64; 4]>) -> PyResult<Vec<Wave>> {
    let wave = |[amplitude, k, omega, phase]: [f64; 4]| Wave::new(amplitude, k, omega, phase);
    rows.into_iter()
        .map(wave)
        .collect::<Result<_, _>>()
        .map_err(refused)
}

/// The `width` columns that `row(z, t)` gives.
fn tabulate(
    watch: &Watch,
    [z, t]: [Vec<f64>; 2],
    width: usize,
    row: &(dyn Fn(f64, f64) -> PyResult<Vec<f64>> + Sync),
) -> PyResult<Vec<Vec<f64>>> {
    const BATCH: usize = 1024;
    let mut columns = vec![Vec::new(); width];
    for start in (0..z.len()).step_by(BATCH) {
        watch.report(start as f64 / z.len() as f64);
        let batch = (start..z.len().min(start + BATCH)).into_par_iter();
        for row in batch.map(|i| row(z[i], t[i])).collect::<Vec<_>>() {
            for (column, value) in columns.iter_mut().zip(row?) {
                column.push(value);
            }
        }
    }
    Ok(columns)
}

fn places([z, t]: [PyReadonlyArray1<'_, f64>; 2]) -> PyResult<[Vec<f64>; 2]> {
    match z.len()? == t.len()? {
        true => Ok([z.to_vec()?, t.to_vec()?]),
        false => Err(refused("z and t differ in length")),
    }
}

/// δG⁽¹⁾ … δG⁽ⁿ⁾.
#[pyfunction]
pub(crate) fn series<'py>(
    setting: Setting,
    front: Vec<[f64; 4]>,
    at: [PyReadonlyArray1<'py, f64>; 2],
    order: usize,
    progress: &Bound<'py, PyAny>,
) -> PyResult<Table<'py>> {
    let (crack, front, at) = (crack(&setting)?, waves(front)?, places(at)?);
    let found = watched(progress, move |watch| {
        let series = Series::new(&crack, &front, order).map_err(refused)?;
        let columns = tabulate(watch, at, order, &|z, t| {
            series.terms(z, t).map_err(refused)
        })?;
        Ok((columns, texts(&series.warnings())))
    })?;
    Ok(table(progress.py(), found))
}

/// G and its error.
#[pyfunction]
pub(crate) fn direct<'py>(
    setting: Setting,
    front: Vec<[f64; 4]>,
    at: [PyReadonlyArray1<'py, f64>; 2],
    tolerance: Option<f64>,
    progress: &Bound<'py, PyAny>,
) -> PyResult<Table<'py>> {
    let (crack, front, at) = (crack(&setting)?, waves(front)?, places(at)?);
    let failure = |error| match error {
        DirectError::NotConverged { .. } => NotConvergedError::new_err(error.to_string()),
        DirectError::Kernel(error) => kernel_failure(error),
        _ => refused(error),
    };
    let found = watched(progress, move |watch| {
        let direct = match tolerance {
            Some(tolerance) => Direct::with_tolerance(&crack, &front, tolerance),
            None => Direct::new(&crack, &front),
        };
        let direct = direct.map_err(failure)?;
        let row = |z, t| {
            direct
                .release_rate(z, t)
                .map(|g| vec![g.value(), g.error()])
        };
        let columns = tabulate(watch, at, 2, &|z, t| row(z, t).map_err(failure))?;
        Ok((columns, Vec::from_iter(direct.warning())))
    })?;
    Ok(table(progress.py(), found))
}

/// The flags of `crackfront release-rate` for a measured front.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct HistoryFlags {
    model: String,
    nu: f64,
    speed: Option<f64>,
    shear_speed: f64,
    /// The columns of a matrix, or none for rows of z, t and the value.
    points: Option<usize>,
    dz: Option<f64>,
    dt: Option<f64>,
    /// For a matrix of arrival times.
    dx: Option<f64>,
    boundary: String,
    smooth: bool,
    widths: Option<[f64; 2]>,
}

impl HistoryFlags {
    fn analysis(&self) -> PyResult<Analysis> {
        let boundary = match self.boundary.as_str() {
            "periodic" => Boundary::Periodic,
            "mirror" => Boundary::Mirror,
            "open" => Boundary::Open,
            word => return Err(invalid("boundary", word, "periodic, mirror, open")),
        };
        let mut analysis = Analysis::new(medium(&self.model, self.nu)?).with_boundary(boundary);
        if let Some(speed) = self.speed {
            analysis = analysis.with_speed(speed);
        }
        if self.smooth {
            let widths = self.widths.map(|[z, t]| Smoothing::Widths(z, t));
            analysis = analysis.with_smoothing(widths.unwrap_or(Smoothing::Auto));
        }
        Ok(analysis.with_shear_speed(self.shear_speed))
    }

    fn traces(&self, values: Vec<f64>) -> PyResult<Traces> {
        let traces = match (self.points, self.dz, self.dt, self.dx) {
            (None, dz, dt, _) => Traces::from_points(values.as_chunks().0, dz, dt),
            (Some(points), Some(dz), dt, Some(dx)) => {
                Traces::from_arrivals(&values, points, dz, dx, dt)
            }
            (Some(points), Some(dz), Some(dt), None) => Traces::from_grid(values, points, dz, dt),
            _ => {
                return Err(PyTypeError::new_err(
                    "a matrix needs its spacing: dz, and dt for a front or dx for arrival times",
                ));
            }
        };
        traces.map_err(refused)
    }
}

fn trace_failure(error: TraceError) -> PyErr {
    let remedy = match error {
        TraceError::Gap { .. } => "; add smooth=\"auto\"",
        TraceError::NoAdvance => "; if they are the perturbation f, give speed",
        TraceError::FittedSpeed(..) => "; check shear_speed, or give speed if the values are f",
        _ => "",
    };
    refused(format_args!("{error}{remedy}"))
}

/// δG⁽¹⁾, δG⁽²⁾, H⁽¹⁾, H⁽²⁾, the front, V⊥, G's error, z, t, V, the noise and the widths, of which
/// those that were not found are empty; and the notes.
#[pyfunction]
pub(crate) fn history<'py>(
    values: PyReadonlyArray1<'py, f64>,
    flags: HistoryFlags,
    progress: &Bound<'py, PyAny>,
) -> PyResult<(Table<'py>, Vec<String>)> {
    let (analysis, values) = (flags.analysis()?, values.to_vec()?);
    let (found, notes) = watched(progress, move |watch| {
        let traces = flags.traces(values)?;
        let front = analysis.run_with(&traces, &|share| watch.report(share));
        let front = front.map_err(trace_failure)?;
        let rate = front.rate();
        let mut columns = Vec::from([rate.dg1(), rate.dg2(), rate.h1(), rate.h2()].map(Vec::from));
        columns.extend([front.front(), front.normal_speed()]);
        columns
            .extend([front.g_error().unwrap_or_default(), traces.z(), traces.t()].map(Vec::from));
        columns.extend([vec![front.speed()], Vec::from_iter(front.noise())]);
        columns.push(front.widths().map(Vec::from).unwrap_or_default());
        Ok(((columns, texts(front.warnings())), front.notes().to_vec()))
    })?;
    Ok((table(progress.py(), found), notes))
}

/// The flags of `crackfront simulate`.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct MotionFlags {
    points: usize,
    dz: f64,
    dx: Option<f64>,
    /// A built-in map's name, contrast, size and seed.
    pattern: Option<(String, Option<f64>, Option<f64>, u64)>,
    duration: f64,
    every: f64,
    order: usize,
    dt: Option<f64>,
    damping: bool,
    law: String,
    rate_dependence: f64,
}

/// The frames' t and f, the summary as JSON, and why the run ended early if it did.
#[pyfunction]
pub(crate) fn simulate<'py>(
    setting: Setting,
    map: PyReadonlyArray1<'py, f64>,
    flags: MotionFlags,
    progress: &Bound<'py, PyAny>,
) -> PyResult<(Table<'py>, String, Option<String>)> {
    let crack = crack(&setting)?;
    let (values, mut pattern) = (map.to_vec()?, None);
    if let Some((name, contrast, size, seed)) = &flags.pattern {
        let made = pattern.insert(Pattern::new(
            choice("toughness", name)?,
            flags.points,
            flags.dz,
        ));
        made.contrast = contrast.unwrap_or(made.contrast);
        made.size = size.unwrap_or(made.size);
        (made.seed, made.dx) = (*seed, flags.dx.unwrap_or(made.dx));
    }
    let mut schedule = Schedule::new(flags.duration, flags.every).with_order(flags.order);
    schedule = flags.dt.map_or(schedule, |dt| schedule.with_step(dt));
    schedule = schedule
        .with_law(choice("law", &flags.law)?)
        .with_rate_dependence(flags.rate_dependence);
    if !flags.damping {
        schedule = schedule.without_damping();
    }
    let (found, summary, blow_up) = watched(progress, move |watch| {
        let run = match pattern {
            Some(pattern) => pattern.start(&crack, schedule),
            None => Toughness::new(values, flags.points, flags.dz, flags.dx.unwrap_or(1.0))
                .and_then(|map| Simulation::new(&crack, map, schedule)),
        };
        let mut run = run.map_err(refused)?;
        let blow_up = loop {
            match run.step() {
                Ok(true) => watch.report(run.steps_done() as f64 / run.steps() as f64),
                Ok(false) => break None,
                Err(error @ MotionError::BlowUp { .. }) => break Some(error.to_string()),
                Err(error) => return Err(refused(error)),
            }
        };
        let (times, frames): (Vec<f64>, Vec<&[f64]>) = run.frames().unzip();
        let found = (vec![times, frames.concat()], texts(run.warnings()));
        Ok((
            found,
            serde_json::to_string(&run.summary()).map_err(refused)?,
            blow_up,
        ))
    })?;
    Ok((table(progress.py(), found), summary, blow_up))
}

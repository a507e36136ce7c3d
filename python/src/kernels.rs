//! Kernels, and the comparison of a user's own.

use std::time::Instant;

use crackfront::compare::Compare;
use crackfront::kernel::{Complex64, Medium};
use crackfront::kernel_table::{Input, Named, Point};
use numpy::{PyReadonlyArray1, PyReadwriteArray1};
use pyo3::prelude::*;

use crate::work::{PULSE, shared_pool};
use crate::{choice, kernel_failure, refused};

/// The inputs in the order in which Python passes them.
const INPUTS: [Input; 6] = [
    Input::Nu,
    Input::Speed,
    Input::S,
    Input::K,
    Input::T,
    Input::Omega,
];

fn point<T: Default>(values: [T; 6]) -> Point<T> {
    let mut point = Point::default();
    for (input, value) in INPUTS.into_iter().zip(values) {
        point[input] = value;
    }
    point
}

#[pyclass(frozen, module = "pycrackfront._native")]
pub(crate) struct Kernel(Named);

#[pymethods]
impl Kernel {
    #[new]
    fn new(name: &str, model: &str) -> PyResult<Self> {
        Named::new(name, choice("model", model)?)
            .map(Self)
            .map_err(refused)
    }

    /// Whether it depends on each input.
    #[getter]
    fn needs(&self) -> [bool; 6] {
        INPUTS.map(|input| self.0.inputs().contains(&input))
    }

    #[getter]
    fn is_complex(&self) -> bool {
        self.0.is_complex()
    }

    fn at(&self, py: Python<'_>, inputs: [f64; 6]) -> PyResult<(f64, f64)> {
        let value = py.detach(|| self.0.at(&point(inputs)));
        let value = value.map_err(kernel_failure)?.unwrap_or(f64::NAN.into());
        Ok((value.re, value.im))
    }

    /// Works in blocks, which grow until one is long enough to delay Ctrl-C.
    fn fill(
        &self,
        py: Python<'_>,
        columns: [PyReadonlyArray1<'_, f64>; 6],
        mut values: PyReadwriteArray1<'_, f64>,
    ) -> PyResult<()> {
        let columns = columns.iter().map(|column| column.as_slice());
        let columns = columns.collect::<Result<Vec<_>, _>>()?;
        let (values, width) = (values.as_slice_mut()?, 1 + usize::from(self.0.is_complex()));
        let (count, mut start, mut block) = (values.len() / width, 0, Named::SERIAL_ROWS);
        if columns
            .iter()
            .any(|column| column.len() != 1 && column.len() != count)
        {
            return Err(refused("the columns differ in length"));
        }
        while start < count {
            let (end, began) = (count.min(start + block), Instant::now());
            let part = |i: usize| {
                if columns[i].len() == 1 {
                    columns[i]
                } else {
                    &columns[i][start..end]
                }
            };
            let (parts, values) = (
                point(std::array::from_fn(part)),
                &mut values[start * width..end * width],
            );
            let pool = (end - start > Named::SERIAL_ROWS)
                .then(shared_pool)
                .transpose()?;
            let filled = py.detach(|| match pool {
                Some(pool) => pool.install(|| self.0.fill(parts, values)),
                None => self.0.fill(parts, values),
            });
            filled.map_err(kernel_failure)?;
            py.check_signals()?;
            let growth = if 8 * began.elapsed() < PULSE { 8 } else { 1 };
            (start, block) = (end, block * growth);
        }
        Ok(())
    }
}

/// Whether `function(inputs)` is the kernel, and the report.
#[pyfunction]
pub(crate) fn compare(
    name: &str,
    model: &str,
    tolerance: f64,
    fixed: [Option<f64>; 6],
    function: &Bound<'_, PyAny>,
) -> PyResult<(bool, String)> {
    let mut compare = Compare::new()
        .model(choice("model", model)?)
        .tolerance(tolerance);
    for (input, value) in INPUTS.into_iter().zip(fixed) {
        compare = value.map_or(compare, |value| compare.fix(input, value));
    }
    let mut last = Ok((0.0, 0.0));
    let comparison = compare.function(name, |at| {
        if last.is_ok() {
            let value = function.call1((INPUTS.map(|input| at[input]),));
            last = value.and_then(|value| value.extract());
        }
        let (re, im) = last.as_ref().copied().unwrap_or_default();
        Complex64::new(re, im)
    });
    last?;
    let comparison = comparison.map_err(refused)?;
    Ok((comparison.holds(), comparison.to_string()))
}

/// The benchmark's yardstick: a function's own Rust sweep, on a crack that has its tables, with no
/// Python in it. `clock()` is read before and after.
#[pyfunction]
pub(crate) fn time_sweep(
    name: &str,
    nu: f64,
    speed: f64,
    points: PyReadonlyArray1<'_, f64>,
    clock: &Bound<'_, PyAny>,
) -> PyResult<f64> {
    let crack = Medium::mode_one(nu).and_then(|medium| medium.at_speed(speed));
    let (crack, points, pool) = (crack.map_err(refused)?, points.as_slice()?, shared_pool()?);
    let sweep = || match name {
        "P1" => crack.p1_sweep(points).map(drop),
        "P2" => crack.p2_sweep(points).map(drop),
        "A1" => crack.a1_sweep(1.0, points).map(drop),
        _ => crack.a2_sweep(1.0, points).map(drop),
    };
    pool.install(sweep).map_err(refused)?;
    let start: f64 = clock.call0()?.extract()?;
    pool.install(sweep).map_err(refused)?;
    Ok(clock.call0()?.extract::<f64>()? - start)
}

//! The native half of `pycrackfront`: arguments in, one call of the public library, results out.
//! `pycrackfront/_native.pyi` declares it, and the modules beside that give it its manners.

mod formulae;
mod fronts;
mod kernels;
mod work;

use std::ffi::OsString;

use pyo3::exceptions::{PyArithmeticError, PyValueError};
use pyo3::prelude::*;

pyo3::create_exception!(
    pycrackfront,
    NotConvergedError,
    PyArithmeticError,
    "The input is valid, but the accuracy asked for was not reached, or a run blew up."
);

fn refused(cause: impl ToString) -> PyErr {
    PyValueError::new_err(cause.to_string())
}

fn kernel_failure(error: crackfront::kernel::Error) -> PyErr {
    match error.is_bad_input() {
        true => refused(error),
        false => NotConvergedError::new_err(error.to_string()),
    }
}

fn invalid(name: &str, word: &str, words: &str) -> PyErr {
    refused(format_args!(
        "invalid value '{word}' for {name} [possible values: {words}]"
    ))
}

/// The value of a flag that takes one of a few words.
fn choice<T: clap::ValueEnum>(name: &str, word: &str) -> PyResult<T> {
    T::from_str(word, false).map_err(|_| {
        let values = T::value_variants().iter().filter_map(T::to_possible_value);
        let words = Vec::from_iter(values.map(|value| value.get_name().to_owned())).join(", ");
        invalid(name, word, &words)
    })
}

/// Runs the `crackfront` command, and gives its exit status.
#[pyfunction]
fn command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| crackfront::cli::run(arguments))
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::formulae::{check, closed_form, derive, typeset, verify};
    #[pymodule_export]
    use super::fronts::{direct, history, series, simulate};
    #[pymodule_export]
    use super::kernels::{Kernel, compare, time_sweep};
    #[pymodule_export]
    use super::{NotConvergedError, command};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    #[pymodule_export]
    const DEFAULT_NU: f64 = crackfront::kernel_table::DEFAULT_NU;
}

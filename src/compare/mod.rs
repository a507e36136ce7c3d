//! Judges your own kernel against this crate's, and names the likely cause of a difference.
//!
//! ```
//! use crackfront::compare::{Compare, Input::*};
//! use crackfront::{Model, kernel::Complex64};
//!
//! // The scalar P₁, for s ≥ 0 only.
//! let mine = |v: f64, s: f64| Complex64::from(1.0 - v * v - s * s).sqrt() / (2.0 - 2.0 * v * v);
//! let compare = Compare::new().model(Model::Scalar);
//! let comparison = compare.function("P1", |at| mine(at[Speed], at[S]))?;
//! assert!(comparison.to_string().contains("complex conjugates"));
//!
//! // In a test of your own:
//! compare.function("g", |at| ((1.0 - at[Speed]) / (1.0 + at[Speed])).sqrt())?.assert_holds();
//! # Ok::<(), crackfront::compare::Error>(())
//! ```

mod columns;
mod diagnosis;
mod entry;
mod file;
mod probes;
mod regime;
mod render;
mod scale;

use std::path::Path;

use num_complex::Complex64;

use crate::Model;
use crate::kernel::{Kernel, Medium};
use crate::kernel_table::Named;
pub use crate::kernel_table::{Input, Point};
use entry::{Entry, Verdict};
pub use render::Format;

/// How to compare: by default in Mode I, to a tolerance of 10⁻⁸.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Compare {
    model: Model,
    tolerance: f64,
    fixed: Point<Option<f64>>,
}

/// The verdict on each kernel. It displays as the report of `crackfront compare`.
#[must_use]
pub struct Comparison {
    /// A file's name, or what stands for it.
    origin: String,
    settings: Compare,
    /// At least one.
    verdicts: Vec<Verdict>,
    inputs: Vec<Input>,
    /// What the reader should know was assumed, or not compared.
    notes: Vec<String>,
}

/// Why there is nothing to judge: a name, a setting or a file is bad.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Error(String);

fn refusal(cause: impl ToString) -> Error {
    Error(cause.to_string())
}

impl Default for Compare {
    fn default() -> Self {
        Self {
            model: Model::ModeOne,
            tolerance: 1e-8,
            fixed: Point::default(),
        }
    }
}

impl Compare {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the theory.
    pub fn model(self, model: Model) -> Self {
        Self { model, ..self }
    }

    /// Sets the largest error that passes.
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// Gives an input one value: where a file has no column for it, or at every point of a function.
    pub fn fix(mut self, input: Input, value: f64) -> Self {
        self.fixed[input] = Some(value);
        self
    }

    /// Judges every kernel in a table, as `crackfront compare` does.
    pub fn file(&self, path: impl AsRef<Path>) -> Result<Comparison, Error> {
        self.check_tolerance()?;
        file::compare(path.as_ref(), *self).map_err(refusal)
    }

    /// Judges a function as the kernel `name`, such as `"A2"`. It is tried in every regime, beside
    /// each branch point, at small and large k of either sign, and from rest to V = 0.99c.
    pub fn function<T: Into<Complex64>>(
        &self,
        name: &str,
        mut function: impl FnMut(&Point) -> T,
    ) -> Result<Comparison, Error> {
        self.check_tolerance()?;
        let named = Named::new(name, self.model).map_err(refusal)?;
        let (kernel, inputs) = (named.kernel, named.inputs().to_vec());
        let mut entries = self.expectations(kernel, &inputs).map_err(refusal)?;
        for entry in &mut entries {
            entry.found = function(&entry.point).into();
        }
        let verdict = Verdict::on(kernel, &entries, &inputs, self.tolerance)
            .ok_or_else(|| refusal(format_args!("the root {kernel} does not exist here")))?;
        let (origin, verdicts) = (format!("your {kernel}"), vec![verdict]);
        Ok(Comparison {
            origin,
            settings: *self,
            verdicts,
            inputs,
            notes: Vec::new(),
        })
    }

    /// The right values at the distinct points that a function is tried at.
    fn expectations(
        &self,
        kernel: Kernel,
        inputs: &[Input],
    ) -> Result<Vec<Entry>, crate::kernel::Error> {
        let (mut entries, mut too_fast) = (Vec::<Entry>::new(), Ok(()));
        for [nu, share] in probes::SETTINGS {
            let nu = self.fixed[Input::Nu].unwrap_or(nu);
            let medium = Medium::new(self.model, nu)?;
            let speed = self.fixed[Input::Speed].unwrap_or(share * medium.slowest_speed());
            let Ok(crack) = medium
                .at_speed(speed)
                .map_err(|error| too_fast = Err(error))
            else {
                continue;
            };
            for point in probes::probes(kernel, &crack, nu) {
                let point =
                    Point(Input::ALL.map(|input| self.fixed[input].unwrap_or(point[input])));
                let is_same = |old: &Entry| inputs.iter().all(|i| old.point[*i] == point[*i]);
                if !entries.iter().any(is_same) {
                    entries.extend(Entry::expected(kernel, &crack, point)?);
                }
            }
        }
        if entries.is_empty() {
            too_fast?;
        }
        Ok(entries)
    }

    fn check_tolerance(&self) -> Result<(), Error> {
        let is_sound = self.tolerance >= 0.0 && self.tolerance.is_finite();
        is_sound
            .then_some(())
            .ok_or_else(|| refusal("a tolerance must be finite, and cannot be negative"))
    }
}

impl Comparison {
    /// Whether every value is within the tolerance.
    pub fn holds(&self) -> bool {
        self.verdicts.iter().all(Verdict::holds)
    }

    /// Panics with the report, unless every value is within the tolerance.
    #[track_caller]
    pub fn assert_holds(&self) {
        assert!(self.holds(), "{self}");
    }

    /// The inputs that the kernels used.
    pub fn inputs(&self) -> &[Input] {
        &self.inputs
    }
}

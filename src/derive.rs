//! Closed forms, derived from the governing equations. None is stored, and none is read from print.
//!
//! ```
//! use crackfront::Model;
//! use crackfront::derive::{Derive, Format};
//!
//! let derive = Derive::new().model(Model::ModeOne);
//! assert_eq!(derive.run("dG1")?.to_string(), "dG1 = -2*P1[f]");
//!
//! let mut source = Vec::new();
//! derive.write(&["dG2", "H2"], Format::C, &mut source)?;
//! # Ok::<(), crackfront::derive::Error>(())
//! ```

use std::fmt;
use std::io::{self, Write};

use crate::Model;
use crate::algebra::{Notation, Sum};
use crate::derivation::document::Section;
pub use crate::derivation::presentation::Form;
use crate::derivation::presentation::Presentation;
use crate::derivation::{self, Quantity, steps};
use crate::export::{Language, code, document};

/// How to derive: by default in the scalar theory, and in the paper's operators.
///
/// The names are those of `crackfront derive`, such as `dG2`, `H3`, `Ku1`, `B32` and `Lambda2p`.
#[derive(Clone, Copy)]
#[must_use]
pub struct Derive<'a> {
    model: Model,
    form: Form,
    steps: bool,
    progress: &'a dyn Fn(f64),
}

/// What [`Derive::write`] writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Format {
    /// `name = formula`, in the syntax of claims
    Text,
    /// `name = formula`, in the paper's notation
    Latex,
    /// Both of those, and each term with its exact coefficient
    Json,
    /// The number of terms alone
    Count,
    /// A self-contained Python function for the kernel of order n at n modes (k, omega)
    Python,
    /// The same in C99
    C,
    /// The same in Rust
    Rust,
}

/// A derived quantity. It displays as `name = formula`, a claim that `crackfront check` accepts.
#[derive(Clone, Debug)]
pub struct ClosedForm {
    pub(crate) quantity: Quantity,
    pub(crate) value: Sum,
    pub(crate) steps: Vec<Section>,
}

/// Why a closed form was not given.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The name is unknown, or the request is past a limit.
    #[error("{0}")]
    Refused(String),
    /// The output could not be written.
    #[error(transparent)]
    Io(#[from] io::Error),
}

impl From<derivation::Error> for Error {
    fn from(error: derivation::Error) -> Self {
        Self::Refused(error.to_string())
    }
}

impl Default for Derive<'_> {
    fn default() -> Self {
        Self {
            model: Model::Scalar,
            form: Form::Paper,
            steps: false,
            progress: &|_| (),
        }
    }
}

impl<'a> Derive<'a> {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the theory.
    pub fn model(self, model: Model) -> Self {
        Self { model, ..self }
    }

    /// Sets the operators that a result is written in.
    pub fn form(self, form: Form) -> Self {
        Self { form, ..self }
    }

    /// Whether [`write`](Self::write) shows the steps that lead to a result.
    pub fn steps(self, steps: bool) -> Self {
        Self { steps, ..self }
    }

    /// Reports the share of each name's work that is done, which ends at 1.
    pub fn progress(self, progress: &'a dyn Fn(f64)) -> Self {
        Self { progress, ..self }
    }

    /// Derives one quantity.
    pub fn run(&self, name: &str) -> Result<ClosedForm, Error> {
        self.derive(self.request(name, Format::Text)?)
    }

    /// Derives these quantities and writes them. A refusal of any comes before all work.
    pub fn write(
        &self,
        names: &[impl AsRef<str>],
        format: Format,
        out: &mut dyn Write,
    ) -> Result<(), Error> {
        let requests = names.iter().map(|name| self.request(name.as_ref(), format));
        let mut gathered = Vec::new();
        for (index, request) in (0..).zip(requests.collect::<Result<Vec<_>, _>>()?) {
            match format {
                Format::Count => {
                    let count = self.watched(request, |solved| request.count(solved))?;
                    writeln!(out, "{count}")?;
                }
                Format::Text => {
                    let gap = if self.steps && index > 0 { "\n" } else { "" };
                    writeln!(out, "{gap}{}", document::text(&self.derive(request)?))?;
                }
                Format::Latex => writeln!(out, "{}", document::latex(&self.derive(request)?))?,
                _ => gathered.push(self.derive(request)?),
            }
        }
        let language = match format {
            Format::Count | Format::Text | Format::Latex => return Ok(()),
            Format::Json => {
                return Ok(document::write_json(&gathered, self.model, self.form, out)?);
            }
            Format::Python => Language::Python,
            Format::C => Language::C,
            Format::Rust => Language::Rust,
        };
        Ok(out.write_all(code::source(&gathered, self.model, language)?.as_bytes())?)
    }

    fn request(&self, name: &str, format: Format) -> Result<Presentation, Error> {
        let quantity = Quantity::from_name(name)?;
        let request = Presentation::new(quantity, self.model, self.form)?;
        let is_document = matches!(format, Format::Text | Format::Latex | Format::Json);
        if self.steps && !is_document {
            return Err(Error::Refused(
                "--steps needs --format text, latex or json".into(),
            ));
        } else if self.steps {
            steps::check(quantity, self.model)?;
        }
        if is_document {
            request.check_writable()?;
        } else if format != Format::Count {
            code::check(quantity, self.model)?;
        }
        Ok(request)
    }

    fn derive(&self, request: Presentation) -> Result<ClosedForm, Error> {
        let quantity = request.quantity();
        let value = self.watched(request, |solved| request.sum(solved))?;
        let steps = self.steps.then(|| steps::steps(quantity, self.model));
        let steps = steps.transpose()?.unwrap_or_default();
        Ok(ClosedForm {
            quantity,
            value,
            steps,
        })
    }

    /// Runs `work`, which tells of each order that it finishes. Each costs about four times the last.
    fn watched<T>(&self, request: Presentation, work: impl FnOnce(&dyn Fn(usize)) -> T) -> T {
        let last = request.quantity().order() as i32;
        let result = work(&|order| (self.progress)(0.99 * 4_f64.powi(order as i32 - last)));
        (self.progress)(1.0);
        result
    }
}

impl ClosedForm {
    /// The equation in the paper's notation, for LaTeX's mathematics mode.
    pub fn latex(&self) -> String {
        document::equation(&self.quantity.label(), &self.value, Notation::Latex)
    }
}

impl fmt::Display for ClosedForm {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&document::equation(
            &self.quantity.label(),
            &self.value,
            Notation::Text,
        ))
    }
}

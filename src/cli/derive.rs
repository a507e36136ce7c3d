use std::io::Write;

use super::exit::{Exit, Failure};
use super::progress;
use crate::Model;
use crate::derivation::presentation::{Form, Presentation};
use crate::derivation::{self, Quantity, steps};
use crate::export::{Derived, Language, code, document};

/// Print closed forms, derived from the governing equations
///
/// Each line of the text output is a claim that `crackfront check` accepts. The loading terms m and
/// n of the scalar theory are kept through order 2, except in H, and are zero above it.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  crackfront derive B32 dG2 H2
  crackfront derive C52 --steps
  crackfront derive dG3 L3 --model mode1
  crackfront derive dG3 --model mode1 --format python > kernels.py
  crackfront derive Ku12 --model mode1 --format count")]
pub(super) struct Arguments {
    /// A32 A52 B32 B52 C52 (scalar only); Ku1 Ks1 dG1 H1 and so on for each order; or an operator,
    /// shown on f: Lambda1p Lambda1m L1 I1 Psi, Lambda2p and so on
    #[arg(required = true, value_name = "NAME")]
    names: Vec<String>,

    /// The theory of elasticity
    #[arg(long, value_enum, default_value_t = Model::Scalar)]
    model: Model,

    #[command(flatten)]
    crack: super::unfixed::UnfixedCrack,

    /// What to print
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,

    /// Which operators to write the result in
    #[arg(long, value_enum, default_value_t = Form::Paper)]
    form: Form,

    /// Show the chain of steps, with the matching tables (text, latex and json; through order 5)
    #[arg(long)]
    steps: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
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

impl From<code::Error> for Failure {
    fn from(error: code::Error) -> Self {
        Self::bad_input(error)
    }
}

impl From<derivation::Error> for Failure {
    fn from(error: derivation::Error) -> Self {
        Self::bad_input(error)
    }
}

pub(super) fn run(arguments: &Arguments, out: &mut impl Write) -> Result<Exit, Failure> {
    arguments.crack.set_aside(arguments.model)?;
    // Every name is checked before any is derived, so that a refusal comes at once.
    let requests: Vec<_> = arguments
        .names
        .iter()
        .map(|name| arguments.request(name))
        .collect::<Result<_, _>>()?;
    let results = requests.iter().map(|&request| arguments.derive(request));
    match arguments.format {
        Format::Count => {
            for request in &requests {
                writeln!(
                    out,
                    "{}",
                    with_progress(request.quantity(), |solved| request.count(solved))?
                )?;
            }
        }
        Format::Text => {
            for (index, derived) in results.enumerate() {
                if arguments.steps && index > 0 {
                    writeln!(out)?;
                }
                document::write_text(&derived?, out)?;
            }
        }
        Format::Latex => {
            for derived in results {
                document::write_latex(&derived?, out)?;
            }
        }
        Format::Json => {
            let results = results.collect::<Result<Vec<_>, _>>()?;
            document::write_json(&results, arguments.model, arguments.form, out)?;
        }
        Format::Python => arguments.export(results, Language::Python, out)?,
        Format::C => arguments.export(results, Language::C, out)?,
        Format::Rust => arguments.export(results, Language::Rust, out)?,
    }
    Ok(Exit::Success)
}

impl Arguments {
    fn request(&self, name: &str) -> Result<Presentation, Failure> {
        let quantity = Quantity::from_name(name)?;
        let request = Presentation::new(quantity, self.model, self.form)?;
        if self.steps {
            if !matches!(self.format, Format::Text | Format::Latex | Format::Json) {
                return Err(Failure::bad_input(
                    "--steps needs --format text, latex or json",
                ));
            }
            steps::check(quantity, self.model)?;
        }
        match self.format {
            Format::Count => {}
            Format::Text | Format::Latex | Format::Json => request.check_writable()?,
            Format::Python | Format::C | Format::Rust => code::check(quantity, self.model)?,
        }
        Ok(request)
    }

    fn export(
        &self,
        results: impl Iterator<Item = Result<Derived, Failure>>,
        language: Language,
        out: &mut impl Write,
    ) -> Result<(), Failure> {
        let results = results.collect::<Result<Vec<_>, _>>()?;
        Ok(out.write_all(code::source(&results, self.model, language)?.as_bytes())?)
    }

    fn derive(&self, request: Presentation) -> Result<Derived, Failure> {
        let quantity = request.quantity();
        let value = with_progress(quantity, |solved| request.sum(solved))?;
        let steps = if self.steps {
            steps::steps(quantity, self.model)?
        } else {
            Vec::new()
        };
        Ok(Derived {
            quantity,
            value,
            steps,
        })
    }
}

/// Runs `work` under a progress bar, which it tells of each order that it finishes.
fn with_progress<T>(quantity: Quantity, work: impl FnOnce(&dyn Fn(usize)) -> T) -> T {
    // Each order costs about four times the one before.
    let cost = |order: usize| 4_u64.pow(order as u32);
    let bar = progress::bar("deriving", 100);
    work(&|order| bar.set_position(100 * cost(order) / cost(quantity.order())))
}

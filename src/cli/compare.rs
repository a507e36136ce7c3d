//! `crackfront compare`: a regression guard for other people's kernels.

use std::io::{ErrorKind, Write};
use std::path::PathBuf;

use super::exit::{Exit, Failure};
use super::kernel_inputs::InputArguments;
use super::sweep::number;
use crate::compare::Comparison;

/// Judge a table of your own kernel values
///
/// The table has a header, with inputs (nu V s k t omega) and kernels named as for `kernel`. Flags
/// fill in for inputs that have no column. A complex kernel is one column of complex numbers, or two
/// as in P1_re,P1_im. Exits 1 if any value is outside the tolerance.
#[derive(clap::Args)]
#[command(after_help = "Example: crackfront compare mine.csv --nu 0.25 --tolerance 1e-6")]
pub(super) struct Arguments {
    /// The table, or - for standard input
    file: PathBuf,

    /// The largest |yours - ours| / max(1, |ours|) that passes
    #[arg(long, value_name = "X", default_value = "1e-8", allow_hyphen_values = true, value_parser = tolerance)]
    tolerance: f64,

    /// The form of the report
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,

    #[command(flatten)]
    inputs: InputArguments,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Json,
    Junit,
}

fn tolerance(text: &str) -> Result<f64, String> {
    Some(number(text)?)
        .filter(|tolerance| *tolerance >= 0.0)
        .ok_or_else(|| "a tolerance cannot be negative".to_owned())
}

pub(super) fn run(arguments: &Arguments, out: &mut impl Write) -> Result<Exit, Failure> {
    let Arguments {
        file,
        tolerance,
        format,
        inputs,
    } = arguments;
    let comparison = Comparison::of_file(file, inputs.model, inputs.constants()?, *tolerance)
        .map_err(Failure::bad_input)?;
    inputs.check_unused(comparison.inputs())?;
    let written = match format {
        Format::Text => comparison.write_text(out),
        Format::Json => comparison.write_json(out),
        Format::Junit => comparison.write_junit(out),
    };
    match written {
        // A reader that leaves early, as `head` does, must not turn a failure into a pass.
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(if comparison.holds() {
            Exit::Success
        } else {
            Exit::DoesNotHold
        }),
    }
}

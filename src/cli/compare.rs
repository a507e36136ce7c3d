//! `crackfront compare`: a regression guard for other people's kernels.

use std::io::Write;
use std::path::PathBuf;

use super::exit::{Exit, Failure};
use super::kernel_inputs::InputArguments;
use super::sweep::number;
use crate::compare::{Compare, Format};

/// Judge a table of your own kernel values
///
/// The table has a header, with inputs (nu V s k t omega) and kernels named as for `kernel`. Flags
/// fill in for inputs that have no column. A complex kernel is one column of complex numbers, or two
/// as in P1_re,P1_im. Exits 1 if any value is outside the tolerance, NaN or left empty.
#[derive(clap::Args)]
#[command(after_help = "Example: crackfront compare mine.csv --nu 0.25 --tolerance 1e-6")]
pub(super) struct Arguments {
    /// The table, or - for standard input
    file: PathBuf,

    /// The largest |yours - ours| that passes, over the kernel's own scale
    #[arg(long, value_name = "X", default_value = "1e-8", allow_hyphen_values = true, value_parser = tolerance)]
    tolerance: f64,

    /// The form of the report
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,

    #[command(flatten)]
    inputs: InputArguments,
}

fn tolerance(text: &str) -> Result<f64, String> {
    Some(number(text)?)
        .filter(|tolerance| *tolerance >= 0.0)
        .ok_or_else(|| "a tolerance cannot be negative".to_owned())
}

pub(super) fn run(arguments: &Arguments, out: &mut impl Write) -> Result<Exit, Failure> {
    let inputs = &arguments.inputs;
    let mut compare = Compare::new()
        .model(inputs.model)
        .tolerance(arguments.tolerance);
    for (input, value) in inputs.constants()? {
        compare = compare.fix(input, value);
    }
    let comparison = compare.file(&arguments.file).map_err(Failure::bad_input)?;
    inputs.check_unused(comparison.inputs())?;
    let exit = match comparison.holds() {
        true => Exit::Success,
        false => Exit::DoesNotHold,
    };
    exit.after(comparison.write(arguments.format, out))
}

use std::io::Write;

use super::exit::{Exit, Failure};
use super::progress;
use crate::Model;
use crate::derive::{Derive, Error, Form, Format};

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

pub(super) fn run(arguments: &Arguments, out: &mut impl Write) -> Result<Exit, Failure> {
    arguments.crack.set_aside(arguments.model)?;
    let bar = progress::bar("deriving", 100);
    let show = |done: f64| {
        if bar.is_finished() {
            bar.reset();
        }
        match done {
            1.0 => bar.finish_and_clear(),
            _ => bar.set_position((100.0 * done) as u64),
        }
    };
    let derive = Derive::new().model(arguments.model).form(arguments.form);
    let derive = derive.steps(arguments.steps).progress(&show);
    match derive.write(&arguments.names, arguments.format, out) {
        Ok(()) => Ok(Exit::Success),
        Err(Error::Io(error)) => Err(error.into()),
        Err(refusal) => Err(Failure::bad_input(refusal)),
    }
}

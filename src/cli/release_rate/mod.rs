//! `crackfront release-rate`: G on a given front. Each kind of front and method has a file.

mod direct;
mod front;
mod series;
mod waves;

use std::io::Write;

use super::crack::CrackArguments;
use super::exit::{Exit, Failure};
use super::plot::PlotArgument;

/// Give the energy release rate G on a front, in units of G_r g(V)
///
/// Each numeric flag takes a number or start:stop:count. dGn is the Taylor term of order n.
#[derive(clap::Args)]
#[command(
    after_help = "Example: crackfront release-rate --speed 0.3 --wave 0.1,1,-0.4 --z 0:6.28:65 --t 0 --order 4"
)]
#[command(group(clap::ArgGroup::new("shape").required(true)))]
#[command(mut_arg("speed", |speed| speed.value_parser(super::sweep::Sweep::with_unit)))]
pub(super) struct Arguments {
    #[command(flatten)]
    crack: CrackArguments,

    #[command(flatten)]
    waves: waves::WaveArguments,

    /// The order of the series: up to 32 on waves, and 1 or 2 with --front [default: 2]
    #[arg(long, value_name = "N", allow_hyphen_values = true)]
    order: Option<usize>,

    #[command(flatten)]
    method: direct::MethodArguments,

    #[command(flatten)]
    plot: PlotArgument,

    #[command(flatten)]
    front: front::FrontArguments,
}

impl Arguments {
    fn order(&self) -> usize {
        self.order.unwrap_or(2)
    }
}

pub(super) fn run(arguments: &Arguments, out: &mut impl Write) -> Result<Exit, Failure> {
    match (arguments.method.is_direct()?, arguments.front.is_given()) {
        (true, _) => direct::run(arguments, out)?,
        (false, true) => front::run(arguments, out)?,
        (false, false) => series::run(arguments, out)?,
    }
    Ok(Exit::Success)
}

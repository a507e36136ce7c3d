//! `crackfront check`: decides one formula.

use std::io::{Read, Write};
use std::time::Duration;

use super::exit::{Exit, Failure};
use super::progress;
use super::sweep::Sweep;
use crate::Model;
use crate::check::{Check, MAX_SETTINGS, Verdict, Watch};

/// More bytes than any formula within the limit on length.
const MAX_INPUT_BYTES: u64 = 1 << 20;

/// Decide one `left = right`
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  crackfront check 'dG1 = m*f + Pi[f]'\n  crackfront check 'sqrt(k^2) = k' --where 'k > 0'\n  \
    crackfront check --model mode1 --latex '2\\pi_1 = g'\"'\"'(V)/g(V)'"
)]
pub(super) struct Arguments {
    /// The formula, or - to read it from standard input
    #[arg(allow_hyphen_values = true)]
    claim: String,
    /// Restrict the domain, as in 'k > 0, abs(s) < alpha' or 'm = 0'; may be repeated
    #[arg(long = "where", value_name = "COND", allow_hyphen_values = true)]
    conditions: Vec<String>,
    /// Read the formula as LaTeX, spelled as the paper spells it
    #[arg(long)]
    latex: bool,
    #[arg(long, value_enum, default_value_t = Names::Scalar)]
    model: Names,
    /// Fix Poisson's ratio [default: all of -1 < nu < 1/2]
    #[arg(long, allow_hyphen_values = true)]
    nu: Option<Sweep>,
    /// Fix the crack speed V [default: every subsonic speed]
    #[arg(long, allow_hyphen_values = true)]
    speed: Option<Sweep>,
    /// Declare real symbols of your own, as in x,y
    #[arg(long = "symbol", value_name = "NAME", value_delimiter = ',')]
    symbols: Vec<String>,
    /// Declare symbols that take whole values, as in n,m
    #[arg(long = "integer", value_name = "NAME", value_delimiter = ',')]
    integers: Vec<String>,
    /// Declare arbitrary smooth functions, as in u,w or 'u(x,t)'
    #[arg(long = "function", value_name = "NAME")]
    functions: Vec<String>,
    /// Define a name in the formula's syntax, as in 'R(V) = 1 - V^2'; may be repeated
    #[arg(long = "define", value_name = "DEFINITION")]
    definitions: Vec<String>,

    /// Leave the formula undecided after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Json,
}

/// Whose names a formula uses.
#[derive(Clone, Copy, clap::ValueEnum)]
pub(super) enum Names {
    /// One displacement and one wave speed: the paper's appendix A
    Scalar,
    /// Tensile fracture in isotropic elasticity: the paper's appendix B
    Mode1,
    /// No theory: every unknown name is a real symbol
    None,
}

impl From<Names> for Option<Model> {
    fn from(names: Names) -> Self {
        match names {
            Names::Scalar => Some(Model::Scalar),
            Names::Mode1 => Some(Model::ModeOne),
            Names::None => None,
        }
    }
}

impl From<Verdict> for Exit {
    fn from(verdict: Verdict) -> Self {
        match verdict {
            Verdict::Holds => Self::Success,
            Verdict::Refuted => Self::DoesNotHold,
            Verdict::Undecided => Self::Undecided,
        }
    }
}

pub(super) fn run(arguments: &Arguments, out: &mut impl Write) -> Result<Exit, Failure> {
    let mut text = arguments.claim.clone();
    if text == "-" {
        text.clear();
        let read = std::io::stdin()
            .take(MAX_INPUT_BYTES)
            .read_to_string(&mut text);
        read.map_err(|error| {
            Failure::bad_input(format_args!(
                "cannot read the formula from standard input: {error}"
            ))
        })?;
    }
    // One value past the limit is enough to be refused.
    let [ratios, speeds] = [&arguments.nu, &arguments.speed].map(|flag| -> Vec<f64> {
        let values = flag
            .iter()
            .flat_map(|sweep| (0..sweep.len()).map(|index| sweep.value(index)));
        values.take(MAX_SETTINGS + 1).collect()
    });
    let mut check = Check::new(&text)
        .latex(arguments.latex)
        .model(arguments.model)
        .nu(&ratios)
        .speed(&speeds);
    check = arguments
        .symbols
        .iter()
        .fold(check, |check, name| check.symbol(name));
    check = arguments
        .conditions
        .iter()
        .fold(check, |check, text| check.given(text));
    check = arguments
        .integers
        .iter()
        .fold(check, |check, name| check.integer(name));
    check = arguments
        .functions
        .iter()
        .flat_map(|list| outside_brackets(list))
        .fold(check, Check::function);
    check = arguments
        .definitions
        .iter()
        .fold(check, |check, text| check.define(text));
    let watch = Watch::default();
    check = arguments
        .timeout
        .into_iter()
        .fold(check, Check::timeout)
        .watch(&watch);
    let checked =
        progress::watching("checking", &watch, || check.run()).map_err(Failure::bad_input)?;
    Exit::from(checked.verdict()).after(match arguments.format {
        Format::Text => write!(out, "{checked}"),
        Format::Json => writeln!(out, "{}", checked.to_json()),
    })
}

pub(super) fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|seconds| *seconds > 0.0);
    (seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok()))
        .ok_or("give a number of seconds above 0")
}

/// The items of a list, whose commas within brackets part nothing.
fn outside_brackets(list: &str) -> impl Iterator<Item = &str> {
    let mut depth = 0;
    list.split(move |character| {
        depth += i32::from(character == '(') - i32::from(character == ')');
        character == ',' && depth == 0
    })
}

//! `crackfront check`: decides one formula.

use std::io::{Read, Write};

use super::exit::{Exit, Failure};
use super::sweep::Sweep;
use crate::Model;
use crate::claim::{self, Decision, Effort, Glossary, Judge};
use crate::formula::{Condition, Fault, Syntax};
use crate::kernel::Medium;
use crate::report::check::Checked;

/// The most pairs of --nu and --speed.
const MAX_SETTINGS: usize = 100;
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
    #[arg(long, value_enum, default_value_t = Model::Scalar)]
    model: Model,
    /// Fix Poisson's ratio [default: all of -1 < nu < 1/2]
    #[arg(long, allow_hyphen_values = true)]
    nu: Option<Sweep>,
    /// Fix the crack speed V [default: every subsonic speed]
    #[arg(long, allow_hyphen_values = true)]
    speed: Option<Sweep>,
    /// Declare real symbols of your own, as in x,y
    #[arg(long = "symbol", value_name = "NAME", value_delimiter = ',')]
    symbols: Vec<String>,
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Json,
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
    let checked =
        claim::with_deep_stacks(|| check(text.trim_start_matches('\u{feff}'), arguments))?;
    let exit = match checked.decision {
        Decision::Holds(_) => Exit::Success,
        Decision::Refuted(_) => Exit::DoesNotHold,
        Decision::Undecided(_) => Exit::Undecided,
    };
    let written = match arguments.format {
        Format::Text => checked.write_text(out),
        Format::Json => checked.write_json(out),
    };
    exit.after(written)
}

fn shown_in(text: &str) -> impl Fn(Fault) -> Failure {
    move |fault| Failure::bad_input(fault.show(text))
}

fn check(text: &str, arguments: &Arguments) -> Result<Checked, Failure> {
    let model = arguments.model;
    let equation = if arguments.latex {
        Syntax::Latex
    } else {
        Syntax::Plain
    }
    .equation(text)
    .map_err(shown_in(text))?;
    let mut glossary = Glossary::standard();
    arguments
        .symbols
        .iter()
        .try_for_each(|name| glossary.declare(name))
        .map_err(Failure::bad_input)?;
    let mut condition = Condition::default();
    for text in &arguments.conditions {
        let syntax = if arguments.latex && text.contains(['\\', '{', '|']) {
            Syntax::Latex
        } else {
            Syntax::Plain
        };
        condition
            .clauses
            .extend(syntax.condition(text).map_err(shown_in(text))?.clauses);
        // Each part is tried as it is added, so that a fault is shown in its own text.
        Judge::new(&glossary, model, &condition).map_err(shown_in(text))?;
    }
    let mut checked = Checked::new(equation, model, condition.clone());
    for setting in settings(arguments)? {
        let condition = Condition {
            clauses: [setting.clauses, condition.clauses.clone()].concat(),
        };
        let judge = Judge::new(&glossary, model, &condition).map_err(Failure::bad_input)?;
        let decision = judge
            .decide(&checked.equation, Effort::Thorough)
            .map_err(shown_in(text))?;
        if !checked.note(&judge, decision, condition) {
            break;
        }
    }
    Ok(checked)
}

/// A condition for each pair of the values of --nu and --speed.
fn settings(arguments: &Arguments) -> Result<Vec<Condition>, Failure> {
    let sweeps = [arguments.nu.as_ref(), arguments.speed.as_ref()];
    if sweeps
        .iter()
        .flatten()
        .fold(1_usize, |count, sweep| count.saturating_mul(sweep.len()))
        > MAX_SETTINGS
    {
        return Err(Failure::bad_input(format_args!(
            "--nu and --speed are limited to {MAX_SETTINGS} pairs; --where takes a whole range"
        )));
    }
    let [ratios, speeds] = sweeps.map(|sweep| {
        sweep.map_or(vec![None], |sweep| {
            sweep.values().into_iter().map(Some).collect()
        })
    });
    let mut settings = Vec::new();
    for (nu, speed) in ratios
        .iter()
        .flat_map(|nu| speeds.iter().map(move |speed| (*nu, *speed)))
    {
        let solid = nu
            .map(Medium::mode_one)
            .transpose()
            .map_err(Failure::bad_input)?;
        let medium = if arguments.model == Model::Scalar {
            Some(Medium::scalar())
        } else {
            solid
        };
        medium
            .zip(speed)
            .map(|(medium, speed)| medium.at_speed(speed))
            .transpose()
            .map_err(Failure::bad_input)?;
        let mut setting = Condition::default();
        for (name, value) in [("nu", nu), ("V", speed)] {
            let fixed = value.map(|value| Syntax::Plain.condition(&format!("{name} = {value:?}")));
            setting.clauses.extend(
                fixed
                    .transpose()
                    .map_err(Failure::bad_input)?
                    .into_iter()
                    .flat_map(|fixed| fixed.clauses),
            );
        }
        settings.push(setting);
    }
    Ok(settings)
}

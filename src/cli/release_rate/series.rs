//! G on waves by its Taylor series.

use std::io::Write;

use super::Arguments;
use crate::cli::exit::{Exit, Failure, tell};
use crate::front::{Series, WaveError, limiting_term_ratio};
use crate::table::Shortest;

/// The ratio of successive terms approaches its limit from below, so the warning comes before 1.
const SUSPECT_RATIO: f64 = 0.9;
/// Rounding is reported when it costs more than this in G.
const ACCURACY: f64 = 1e-9;

pub(super) fn run(arguments: &Arguments, out: &mut impl Write) -> Result<Exit, Failure> {
    let (waves, order) = (arguments.waves.waves(), arguments.order());
    if !(1..=Series::MAX_ORDER).contains(&order) {
        return Err(Failure::bad_input(format_args!(
            "--order {order}: {}",
            WaveError::Order(Series::MAX_ORDER)
        )));
    }
    let columns: Vec<String> = std::iter::once("G".to_owned())
        .chain((1..=order).map(|n| format!("dG{n}")))
        .collect();
    let (mut told_of_divergence, mut told_of_rounding) = (false, false);
    arguments.waves.tabulate(&arguments.crack, &arguments.plot, &columns, out, |crack| {
        let series = Series::new(crack, &waves, order).map_err(Failure::bad_input)?;
        let speed = Shortest(crack.speed());
        let ratio = if told_of_divergence { 0.0 } else { limiting_term_ratio(crack, &waves, &series) };
        if ratio > SUSPECT_RATIO {
            told_of_divergence = true;
            tell("warning", format_args!(
                "the series is not converging at this amplitude (V = {speed}): each term is about {ratio:.2} times the one before. Their sum G is not reliable; reduce the amplitude"
            ));
        }
        if !told_of_rounding && series.rounding_error() > ACCURACY {
            told_of_rounding = true;
            tell("warning", format_args!("rounding errors in G and its last terms may reach {:.0e} at order {order} (V = {speed}); lower orders lose fewer digits", series.rounding_error()));
        }
        Ok(move |z, t| {
            let terms = series.terms(z, t).map_err(|error| Failure::bad_input(format_args!("at z = {}, t = {}: {error}", Shortest(z), Shortest(t))))?;
            Ok(std::iter::once(1.0 + terms.iter().sum::<f64>()).chain(terms).collect())
        })
    })?;
    Ok(Exit::Success)
}

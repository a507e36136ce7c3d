//! G on waves by its Taylor series.

use std::collections::HashSet;
use std::io::Write;
use std::mem::discriminant;

use super::Arguments;
use super::waves::place;
use crate::cli::exit::{Failure, tell};
use crate::front::{Series, WaveError};

pub(super) fn run(arguments: &Arguments, out: &mut impl Write) -> Result<(), Failure> {
    let (waves, order) = (arguments.waves.waves(), arguments.order());
    if !(1..=Series::MAX_ORDER).contains(&order) {
        let cause = WaveError::Order(Series::MAX_ORDER);
        return Err(Failure::bad_input(format_args!("--order {order}: {cause}")));
    }
    let mut columns = vec!["G".to_owned()];
    columns.extend((1..=order).map(|n| format!("dG{n}")));

    let mut told = HashSet::new();
    let grid = arguments.waves.grid(&arguments.crack)?;
    grid.tabulate(&arguments.plot, columns, out, &mut |crack| {
        let series = Series::new(crack, &waves, order).map_err(Failure::bad_input)?;
        for warning in series.warnings() {
            if told.insert(discriminant(&warning)) {
                tell("warning", warning);
            }
        }
        Ok(Box::new(move |z, t| row(&series, z, t)))
    })
}

/// G, and then its terms.
fn row(series: &Series, z: f64, t: f64) -> Result<Vec<f64>, Failure> {
    let refuse = |error| Failure::bad_input(format_args!("{}: {error}", place(z, t)));
    let mut row = series.terms(z, t).map_err(refuse)?;
    row.insert(0, 1.0 + row.iter().sum::<f64>());
    Ok(row)
}

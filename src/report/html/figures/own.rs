//! The figures that the paper does not have.

use rayon::prelude::*;

use super::{Error, Figure, NU, SPEED, along, spaced};
use crate::Model;
use crate::claim::Finding;
use crate::evidence::{ErrorStudy, accuracy};
use crate::kernel::Medium;
use crate::plot::{Axis, Curve, LinePlot};
use crate::report::html::theory;

/// The points for each kernel in each regime. Each costs an evaluation in 128 bits.
const ERROR_SAMPLES: usize = 8;

pub(super) const FIGURES: [Figure; 3] = [
    Figure {
        id: "figure-time-kernels",
        name: "The time kernels",
        caption: "$A1$ and $A2$ of Mode I at $V = 0.5$ and $nu = 0.3$. The solid curves are the kernel’s. The dashed \
                  ones are the printed formulae, evaluated from the claims: <a href=\"#claim-a1-kernel\">(11)</a> and \
                  <a href=\"#claim-a2-kernel\">the one after it</a>.",
        panels: time_kernels,
    },
    Figure {
        id: "figure-series-error",
        name: "The series against the direct solver",
        caption: "The largest difference along the front between the series for $G$, cut after order $N$, and a \
                  solution of the boundary value problem that does not expand in $f$. If the terms through order $N$ \
                  are right, the curve rises with the slope $N + 1$. The dotted line is the estimated error of the \
                  comparison itself.",
        panels: |_| {
            [Model::Scalar, Model::ModeOne]
                .into_par_iter()
                .map(series_errors)
                .collect()
        },
    },
    Figure {
        id: "figure-kernel-error",
        name: "Kernel error by regime",
        caption: "The largest error of the double-precision kernels of Mode I against 128-bit arithmetic, over the \
                  greater of 1 and the value, at eight seeded points for each kernel and regime. The stated accuracy is the dotted \
                  line, or 50 times the effect of one ulp in the inputs where that is larger, as it is at a branch point.",
        panels: |_| kernel_errors(),
    },
];

fn time_kernels(findings: &[Finding]) -> Result<Vec<LinePlot>, Error> {
    let crack = Medium::mode_one(NU)?.at_speed(SPEED)?;
    // The printed formulae are 0/0 at t = 0.
    let t = spaced(1e-3, 20.0, 100);
    let panel = |n: usize, true_values: Vec<f64>| -> Result<LinePlot, Error> {
        let id = format!("a{n}-kernel");
        let claim = findings
            .iter()
            .map(|finding| &finding.claim)
            .find(|claim| claim.id == id);
        let printed = claim.and_then(|claim| claim.printed_in_time([NU, SPEED, 1.0], &t));
        let printed = printed.ok_or_else(|| format!("the claim {id} gives no values"))?;
        let name = format!("*A*_{{{n}}}");
        let (x, y) = (
            Axis::linear("|*k*|*t*").range(0.0, 20.0),
            Axis::linear(format!("{name} / |*k*|^{{{}}}", n + 1)),
        );
        Ok(LinePlot::new(format!("The kernel {name}"), x, y).with([
            Curve::new("true", along(&t, true_values)),
            Curve::new("as printed", along(&t, printed)),
        ]))
    };
    Ok(vec![
        panel(1, crack.a1_sweep(1.0, &t)?)?,
        panel(2, crack.a2_sweep(1.0, &t)?)?,
    ])
}

fn series_errors(model: Model) -> Result<LinePlot, Error> {
    let ErrorStudy { setting, rows } = ErrorStudy::new(model)?;
    let orders = rows.first().map_or(0, |(_, errors)| errors.by_order.len());
    let curves = (0..orders).map(|index| {
        let points = rows
            .iter()
            .map(|(slope, errors)| (*slope, errors.by_order[index]));
        Curve::new(format!("*N* = {}", index + 1), points).markers()
    });
    let floor = rows
        .iter()
        .map(|(slope, errors)| (*slope, errors.uncertainty));
    let x = Axis::log("steepest slope of the front, *A*");
    let y = Axis::log("largest difference in *G* / (*G*_{r} *g*(*V*))");
    let plot = LinePlot::new(format!("{}: {setting}", theory(Some(model).into())), x, y);
    Ok(plot
        .with(curves)
        .with([Curve::new("uncertainty", floor).guide()]))
}

fn kernel_errors() -> Result<Vec<LinePlot>, Error> {
    const FAMILIES: [(&str, &str); 4] = [
        ("P", "*P*_{1}, *P*_{2}"),
        ("A", "*A*_{1}, *A*_{2}"),
        ("Lambda", "Λ_{*n*}"),
        ("", "constants"),
    ];
    const LEAST: f64 = 1e-17;
    let rows = accuracy::error_table(ERROR_SAMPLES)?;
    let mut regimes = Vec::new();
    for row in &rows {
        if !regimes.contains(&row.regime) {
            regimes.push(row.regime);
        }
    }
    let family_of = |kernel: &str| {
        FAMILIES
            .iter()
            .position(|(start, _)| kernel.starts_with(start))
    };
    let dots = FAMILIES.iter().enumerate().map(|(family, (_, label))| {
        let largest = regimes.iter().enumerate().filter_map(|(place, regime)| {
            let members = rows
                .iter()
                .filter(|row| row.regime == *regime && family_of(row.kernel) == Some(family));
            let error = members.map(|row| row.max).reduce(f64::max)?;
            // An error past the axis stays in sight, at its end.
            Some((error.clamp(LEAST, 1e-5), place as f64))
        });
        Curve::new(*label, largest).dots()
    });
    let contract = [-1.0, regimes.len() as f64].map(|place| (accuracy::TOLERANCE, place));
    let x = Axis::log("largest error").range(LEAST / 2.0, 2e-5);
    let plot = LinePlot::new(
        "The kernels against 128-bit arithmetic",
        x,
        Axis::categories(&regimes),
    );
    Ok(vec![
        plot.with(dots).with([Curve::new("", contract).guide()]),
    ])
}

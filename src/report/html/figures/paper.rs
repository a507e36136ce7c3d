//! Figures 2, 3 and 4 of the paper.

use std::f64::consts::TAU;

use super::{Error, Figure, NU, SPEED, along, spaced};
use crate::evidence::second_order_terms;
use crate::front::Wave;
use crate::kernel::{Crack, Medium};
use crate::plot::{Axis, Curve, LinePlot};

pub(super) const FIGURES: [Figure; 3] = [
    Figure {
        id: "figure-2",
        name: "Figure 2",
        caption: "The kernels $P1(s)$ and $P2(s)$ of Mode I, at $V = 0.5$ and $nu = 0.3$. Both are real until \
                  $abs(s) = sqrt(c^2 - V^2)$, where the disturbance outruns the Rayleigh wave. They have kinks there, \
                  and where it passes the shear and longitudinal waves.",
        panels: |_| frequency_kernels(),
    },
    Figure {
        id: "figure-3",
        name: "Figure 3",
        caption: "The real roots $s1$ of $P1$ and $s2$ of $P2$, over $sqrt(c^2 - V^2)$, at $nu = 0.3$. A front wave \
                  travels at $s1$, where the second order does not vanish.",
        panels: |_| roots(),
    },
    Figure {
        id: "figure-4",
        name: "Figure 4",
        caption: "The corrections to $G$ on the wave $f = cos(z - v*t)$, at $t = 0$ and $V = 0.5$: (A) in scalar \
                  elasticity, with $v = 0.5*alpha$; (B) in Mode I at $nu = 0.3$, where the paper gives no $v$ and we take \
                  $v = 0.5*s1$. (C, D) The ratio of the norms of the two orders. In Mode I it has a pole at the speed \
                  $s1$ of the front wave, and each curve is drawn up to $v = sqrt(c^2 - V^2)$.",
        panels: |_| travelling_wave(),
    },
];

fn frequency_kernels() -> Result<Vec<LinePlot>, Error> {
    let crack = Medium::mode_one(NU)?.at_speed(SPEED)?;
    let medium = crack.medium();
    let mut s = spaced(-2.5, 2.5, 1000);
    let speeds = [medium.c(), Some(1.0), medium.a()].into_iter().flatten();
    s.extend(
        speeds
            .map(|speed| (speed * speed - SPEED * SPEED).sqrt())
            .flat_map(|kink| [-kink, kink]),
    );
    s.sort_by(f64::total_cmp);
    let panel = |letter: char, n: usize| -> Result<LinePlot, Error> {
        let values = s
            .iter()
            .map(|s| crack.p(n, *s))
            .collect::<Result<Vec<_>, _>>()?;
        let name = format!("*P*_{{{n}}}");
        Ok(LinePlot::new(
            format!("{letter}. The kernel {name}"),
            Axis::linear("*s* = *ω*/|*k*|"),
            Axis::linear(format!("{name}(*s*)")),
        )
        .with([
            Curve::new(
                format!("Re {name}"),
                along(&s, values.iter().map(|value| value.re)),
            ),
            Curve::new(
                format!("Im {name}"),
                along(&s, values.iter().map(|value| value.im)),
            ),
        ]))
    };
    Ok(vec![panel('A', 1)?, panel('B', 2)?])
}

/// The greatest phase speed at which the kernels are real: √(c² − V²), or α.
fn sonic(crack: &Crack) -> f64 {
    (crack.medium().slowest_speed().powi(2) - crack.speed().powi(2)).sqrt()
}

fn roots() -> Result<Vec<LinePlot>, Error> {
    let medium = Medium::mode_one(NU)?;
    let speeds = spaced(0.0, 0.9999 * medium.slowest_speed(), 120);
    let cracks = speeds
        .iter()
        .map(|speed| medium.at_speed(*speed))
        .collect::<Result<Vec<_>, _>>()?;
    let curve = |label: &str, root: fn(&Crack) -> Option<f64>| {
        let shares = cracks
            .iter()
            .map(|crack| root(crack).map_or(f64::NAN, |root| root / sonic(crack)));
        Curve::new(label, along(&speeds, shares))
    };
    let y = Axis::linear("root / (*c*^{2} − *V*^{2})^{1/2}");
    let plot = LinePlot::new(
        "The roots of the kernels",
        Axis::linear("crack speed *V*/*b*"),
        y,
    );
    Ok(vec![plot.with([
        curve("*s*_{1}", Crack::s1),
        curve("*s*_{2}", Crack::s2),
    ])])
}

/// δG⁽¹⁾ and δG⁽²⁾ at each z, on f = cos(z − vt) at t = 0.
fn corrections(crack: &Crack, v: f64, z: &[f64]) -> Result<Vec<[f64; 2]>, Error> {
    let wave = [Wave::new(1.0, 1.0, -v, 0.0)?];
    z.iter()
        .map(|z| Ok(second_order_terms(crack, &wave, *z, 0.0)?))
        .collect()
}

/// |δG⁽²⁾|/|δG⁽¹⁾|. Five points in a period integrate the square of a second harmonic exactly.
fn norm_ratio(crack: &Crack, v: f64) -> Result<f64, Error> {
    let terms = corrections(crack, v, &spaced(0.0, TAU, 5)[..5])?;
    let [first, second] = [0, 1].map(|n| terms.iter().map(|term| term[n].powi(2)).sum::<f64>());
    Ok((second / first).sqrt())
}

fn profile(title: &str, crack: &Crack, v: f64) -> Result<LinePlot, Error> {
    let z = spaced(0.0, 2.0 * TAU, 200);
    let terms = corrections(crack, v, &z)?;
    let y = Axis::linear("correction to *G* / (*G*_{r} *g*(*V*))").range(-1.5, 1.75);
    Ok(LinePlot::new(title, Axis::linear("*z* − *vt*"), y).with([
        Curve::new("*δG*^{(1)}", along(&z, terms.iter().map(|term| term[0]))),
        Curve::new(
            "*δG*^{(1)} + *δG*^{(2)}",
            along(&z, terms.iter().map(|term| term[0] + term[1])),
        ),
        Curve::new("*f*", along(&z, z.iter().map(|z| z.cos()))).guide(),
    ]))
}

fn ratios(title: &str, medium: &Medium, y: Axis) -> Result<LinePlot, Error> {
    let curve = |speed: f64| -> Result<Curve, Error> {
        let crack = medium.at_speed(speed)?;
        let end = sonic(&crack) * (1.0 - 1e-9);
        let pole = crack.s1().filter(|pole| *pole < end);
        let mut v = spaced(0.0, end, 100);
        // The points crowd towards the pole from both sides.
        let gaps = spaced(-5.0, -0.5, 45)
            .into_iter()
            .map(|power| 10f64.powf(power));
        v.extend(pole.iter().flat_map(|pole| {
            gaps.clone()
                .flat_map(move |gap| [pole * (1.0 - gap), pole * (1.0 + gap)])
        }));
        v.retain(|v| *v <= end);
        v.sort_by(f64::total_cmp);
        let ratios = v
            .iter()
            .map(|v| norm_ratio(&crack, *v))
            .collect::<Result<Vec<_>, _>>()?;
        let curve = Curve::new(format!("*V* = {speed}"), along(&v, ratios));
        Ok(pole.into_iter().fold(curve, Curve::pole))
    };
    let curves = [0.1, 0.3, 0.5, 0.7, 0.85]
        .map(curve)
        .into_iter()
        .collect::<Result<Vec<_>, _>>()?;
    Ok(LinePlot::new(
        title,
        Axis::linear("phase speed *v*/*b*").range(0.0, 1.0),
        y,
    )
    .with(curves))
}

fn travelling_wave() -> Result<Vec<LinePlot>, Error> {
    const RATIO: &str = "|*δG*^{(2)}| / |*δG*^{(1)}|";
    let (scalar, mode_one) = (Medium::scalar(), Medium::mode_one(NU)?);
    let (first, second) = (scalar.at_speed(SPEED)?, mode_one.at_speed(SPEED)?);
    let front_wave = second.s1().ok_or("Mode I has no front wave")?;
    Ok(vec![
        profile("A. Scalar elasticity", &first, 0.5 * sonic(&first))?,
        profile("B. Mode I", &second, 0.5 * front_wave)?,
        ratios(
            "C. Scalar elasticity",
            &scalar,
            Axis::linear(RATIO).range(0.0, 1.0),
        )?,
        ratios("D. Mode I", &mode_one, Axis::log(RATIO).range(0.02, 50.0))?,
    ])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_scalar_ratio_of_norms_is_that_of_equation_20() {
        let (speed, v) = (0.7_f64, 0.3_f64);
        let alpha_squared = 1.0 - speed * speed;
        let expected =
            (alpha_squared - v * v + (2.0 * speed * v).powi(2)).sqrt() / (4.0 * alpha_squared);
        let ratio = norm_ratio(&Medium::scalar().at_speed(speed).unwrap(), v).unwrap();
        approx::assert_relative_eq!(ratio, expected, max_relative = 1e-12);
    }
}

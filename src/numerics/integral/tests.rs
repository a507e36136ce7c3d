use std::f64::consts::{FRAC_PI_2, LN_2, PI};

use super::{Doubt, Failure, Found, Integrand, Limit, zeros};
use crate::numerics::enclosure::{Bessel, DOUBLE, Enclosure, Interval};

const INF: f64 = f64::INFINITY;
type Function = fn(&Enclosure) -> Enclosure;

fn power(x: Enclosure, exponent: f64) -> Enclosure {
    x.pow(&exponent.into())
}

fn bell(x: Enclosure) -> Enclosure {
    (-x.square()).exp()
}

fn run(
    f: Function,
    takes_boxes: bool,
    bits: u32,
    job: &dyn Fn(Integrand) -> Result<Found, Failure>,
) -> Result<Found, Failure> {
    job(Integrand {
        value: &|x| Some(f(x)),
        takes_boxes,
        cuts: &[],
        bits,
    })
}

fn integral(f: Function, ends: [f64; 2], takes_boxes: bool, bits: u32) -> Result<Found, Failure> {
    let [from, to] = ends.map(|end| {
        if end.is_finite() {
            Limit::At(end.into())
        } else {
            Limit::Infinite(end.signum())
        }
    });
    run(f, takes_boxes, bits, &|integrand| {
        integrand.integral(&from, &to)
    })
}

/// The value must hold the expected double, and be good to seven digits.
fn fault(found: &Result<Found, Failure>, expected: f64) -> bool {
    let expected = Enclosure::from(expected).widened(&(4e-16 * expected).into());
    !found
        .as_ref()
        .is_ok_and(|found| !found.value.is_disjoint(&expected) && found.value.accuracy() > 23.0)
}

#[test]
fn peaks_jumps_and_kinks_are_certified() {
    let cases: [(Function, [f64; 2], f64); 7] = [
        (|x| x.sin(), [3.0, 0.0], 3f64.cos() - 1.0),
        (
            |x| ((x - 0.299) * (x - 0.301)).sign(),
            [0.0, 1.0],
            1.0 - 2.0 * (0.301 - 0.299),
        ),
        (
            |x| bell((x - 0.3) * 1e5) + 1.0,
            [0.0, 1.0],
            1.0 + PI.sqrt() / 1e5,
        ),
        (|x| (-x.square() + 1.0).sqrt(), [-1.0, 1.0], FRAC_PI_2),
        (
            |x| (x * 1000.0).cos().square(),
            [0.0, 1.0],
            0.5 + 2000f64.sin() / 4000.0,
        ),
        (|x| (x - 0.25).abs() + x.floor(), [0.0, 2.0], 2.5625),
        (
            |x| (x.square() + 1e-12).recip(),
            [-1.0, 2.0],
            1e6 * (1e6f64.atan() + 2e6f64.atan()),
        ),
    ];
    for (index, (f, ends, expected)) in cases.into_iter().enumerate() {
        for bits in [DOUBLE, 128] {
            let found = integral(f, ends, true, bits);
            assert!(
                !fault(&found, expected),
                "case {index} at {bits} bits: {found:?}"
            );
            assert_eq!(found.unwrap().doubt, None, "case {index} at {bits} bits");
        }
    }
}

#[test]
fn tails_and_singular_ends_are_estimated_honestly() {
    let cases: [(Function, [f64; 2], f64); 20] = [
        (
            |x| (-x.cosh()).exp() * (x * 1.5).cosh(),
            [0.0, INF],
            (2.0 * PI).sqrt() / 1f64.exp(),
        ),
        (|x| x.cosh().powi(-2), [-INF, INF], 2.0),
        (|x| (x.exp() + 1.0).recip(), [0.0, INF], LN_2),
        (|x| (x * 0.5).exp() / (x.exp() + 1.0), [-INF, INF], PI),
        (
            |x| x.powi(3) / (x.exp() - 1.0),
            [0.0, INF],
            PI.powi(4) / 15.0,
        ),
        (|x| (x.powi(4) + 1.0).recip(), [0.0, INF], PI / 8f64.sqrt()),
        (|x| power(x.clone(), -1.125), [1.0, INF], 8.0),
        (|x| -x / (x.square() + 1.0).sqrt() + 1.0, [0.0, INF], 1.0),
        (|x| x.sin() / x, [0.0, INF], FRAC_PI_2),
        (|x| (x.sin() / x).square(), [0.0, INF], FRAC_PI_2),
        (|x| x.square().sin(), [0.0, INF], (PI / 8.0).sqrt()),
        (
            |x| x.bessel(Bessel::J, &Enclosure::ONE) / x,
            [0.0, INF],
            1.0,
        ),
        (
            |x| x.cos() / (x.square() + 1.0),
            [-INF, INF],
            PI / 1f64.exp(),
        ),
        (|x| power(x.clone(), -0.875), [0.0, 1.0], 8.0),
        (
            |x| power(-x + 1.0, -0.75) * power(x + 1.0, -0.25),
            [-1.0, 1.0],
            PI * 2f64.sqrt(),
        ),
        (
            |x| x.ln() * (-x + 1.0).ln(),
            [0.0, 1.0],
            2.0 - PI * PI / 6.0,
        ),
        (|x| x.ln().square() / x.sqrt(), [0.0, 1.0], 16.0),
        (|x| (-x.cos() + 1.0) / x.square(), [0.0, INF], FRAC_PI_2),
        (|x| x.recip().sin(), [0.0, 1.0], 0.504_067_061_906_928_4),
        (|x| (x * x.ln().square()).recip(), [2.0, INF], 1.0 / LN_2),
    ];
    let mut faults = Vec::new();
    for (index, (f, ends, expected)) in cases.into_iter().enumerate() {
        for (takes_boxes, bits) in [(true, DOUBLE), (false, DOUBLE), (true, 128)] {
            let found = integral(f, ends, takes_boxes, bits);
            if fault(&found, expected) || found.as_ref().is_ok_and(|found| found.doubt.is_none()) {
                faults.push(format!(
                    "case {index}, {takes_boxes}, {bits} bits: {found:?}"
                ));
            }
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn a_far_peak_is_found() {
    let found = integral(
        |x| (-x).exp() + bell(x - 116.0) + bell(x - 1e6),
        [0.0, INF],
        true,
        DOUBLE,
    );
    assert!(!fault(&found, 1.0 + 2.0 * PI.sqrt()), "{found:?}");
    assert_eq!(found.unwrap().doubt, Some(Doubt::Tail));
}

#[test]
fn a_divergent_integral_has_no_value() {
    let cases: [(Function, [f64; 2]); 12] = [
        (|x| x.recip(), [0.0, 1.0]),
        (|x| x.recip(), [-1.0, 1.0]),
        (|x| x.recip(), [1.0, INF]),
        (|x| power(-x + 1.0, -1.01), [0.0, 1.0]),
        (|x| (x * x.ln()).recip(), [2.0, INF]),
        (|x| (x * x.ln().sqrt()).recip(), [2.0, INF]),
        (|x| x.sin(), [0.0, INF]),
        (|x| x.sin() * x, [0.0, INF]),
        (|x| x.sin() * (x.recip() + 1e-4), [1.0, INF]),
        (|x| x.sin().square() / x, [1.0, INF]),
        (|x| x.powi(-2) + x.recip() * 1e-20, [1.0, INF]),
        (|x| x.ln().cos() / x, [1.0, INF]),
    ];
    for (index, (f, ends)) in cases.into_iter().enumerate() {
        let found = integral(f, ends, true, DOUBLE);
        assert!(found.is_err(), "case {index}: {found:?}");
    }
}

#[test]
fn sums_converge_or_have_no_value() {
    fn alternating(n: &Enclosure) -> Enclosure {
        Enclosure::from(-1.0).pow(n)
    }
    let cases: [(Function, Option<f64>); 14] = [
        (|n| Enclosure::from(0.5).pow(n), Some(1.0)),
        (|n| n.reciprocal_gamma(), Some(1f64.exp())),
        (|n| n.powi(-2), Some(PI * PI / 6.0)),
        (|n| n.ln() / n.square(), Some(0.937_548_254_315_843_8)),
        (|n| alternating(n) / n, Some(-LN_2)),
        (|n| (n * 7.0).sin() / n, Some((3.0 * PI - 7.0) / 2.0)),
        (
            |n| (n * 1e-5).cos() / n.square(),
            Some(PI * PI / 6.0 - FRAC_PI_2 * 1e-5 + 2.5e-11),
        ),
        (
            |n| {
                if n.to_integer().is_some() {
                    alternating(n) / n
                } else {
                    Enclosure::UNKNOWN
                }
            },
            Some(-LN_2),
        ),
        (|n| n.recip(), None),
        (|n| ((n + 1.0) * (n + 1.0).ln()).recip(), None),
        (alternating, None),
        (|n| alternating(n) * n / (n + 1.0), None),
        (|n| (n * Enclosure::pi(DOUBLE) * 2.0).cos() / n, None),
        (|n| Enclosure::from(1.001).pow(n) / n.square(), None),
    ];
    let mut faults = Vec::new();
    for (index, (f, expected)) in cases.into_iter().enumerate() {
        let found = run(f, index != 7, DOUBLE, &|terms| terms.sum(1));
        if expected.map_or(found.is_ok(), |expected| fault(&found, expected)) {
            faults.push(format!("case {index}: {found:?}"));
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
    let wallis = run(|n| -(n * 2.0).powi(-2) + 1.0, true, DOUBLE, &|factors| {
        factors.product(1)
    });
    assert!(!fault(&wallis, 2.0 / PI), "{wallis:?}");
    let viete = run(
        |n| Enclosure::from(0.5).pow(n).cos(),
        true,
        DOUBLE,
        &|factors| factors.product(1),
    );
    assert!(!fault(&viete, 1f64.sin()), "{viete:?}");
    assert!(
        run(|n| n.recip() + 1.0, true, DOUBLE, &|factors| factors
            .product(1))
        .is_err()
    );
}

#[test]
fn zeros_are_found_in_pairs_and_far_out() {
    let places = |f: fn(&Interval) -> Interval, from, to| -> Vec<f32> {
        zeros(&Interval::between(from, to), &|x| f(x).into())
            .iter()
            .map(|zero| zero.to_f64() as f32)
            .collect()
    };
    assert_eq!(
        places(|x| (x - 0.299) * (x - 0.301) * x, 0.0, 1.0),
        [0.299, 0.301]
    );
    assert_eq!(places(|x| (x - 1e9) * x, -INF, INF), [0.0, 1e9]);
    assert_eq!(
        places(|x| x.sin_cos()[0].clone(), 1.0, 7.0),
        [PI as f32, 2.0 * PI as f32]
    );
}

/// A wrong claim to be analytic, anywhere in a formula, would spoil a certificate.
#[test]
fn certificates_of_random_formulae_agree_on_different_panels() {
    let functions: [Function; 22] = [
        Enclosure::sqrt,
        Enclosure::ln,
        Enclosure::abs,
        Enclosure::sign,
        Enclosure::arg,
        Enclosure::conj,
        Enclosure::floor,
        Enclosure::real_part,
        Enclosure::imaginary_part,
        Enclosure::asin,
        Enclosure::acos,
        Enclosure::atan,
        Enclosure::asinh,
        Enclosure::acosh,
        Enclosure::atanh,
        Enclosure::tanh,
        Enclosure::cos,
        Enclosure::recip,
        Enclosure::turned,
        Enclosure::exp,
        |x| x.pow(&0.3.into()),
        Enclosure::tan,
    ];
    let (mut random, mut certified) = (fastrand::Rng::with_seed(1), 0);
    for round in 0..40 {
        let steps = [(); 3].map(|()| {
            (
                random.usize(..functions.len()),
                4.0 * random.f64() - 2.0,
                random.bool(),
            )
        });
        let value = |x: &Enclosure| {
            let step = |y: Enclosure, &(index, shift, is_mixed): &(usize, f64, bool)| {
                functions[index](&if is_mixed { y * x + shift } else { y + shift })
            };
            Some(steps.iter().fold(x.clone(), step))
        };
        let whole = Integrand {
            value: &value,
            takes_boxes: true,
            cuts: &[],
            bits: DOUBLE,
        };
        let cut = Integrand {
            cuts: &[0.123.into(), 0.77.into()],
            ..whole
        };
        let certain = |f: Integrand| {
            f.integral(&Limit::At((-1.0).into()), &Limit::At(1.5.into()))
                .ok()
                .filter(|found| found.doubt.is_none())
        };
        if let Some(first) = certain(whole)
            && let Some(second) = certain(cut)
        {
            assert!(
                !first.value.is_disjoint(&second.value),
                "round {round}, {steps:?}: {first:?} and {second:?}"
            );
            certified += 1;
        }
    }
    assert!(certified >= 10, "{certified}");
}

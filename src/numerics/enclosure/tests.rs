use super::Regularity::{Analytic, Continuous, Defined, PossiblyUndefined, Undefined};
use super::{Bessel, DOUBLE, Enclosure, Interval};
use crate::numerics::decimal;

const INF: f64 = f64::INFINITY;

fn apply(name: &str, parameter: f64, z: &Enclosure) -> Enclosure {
    let bessel = |kind| z.bessel(kind, &parameter.into());
    match name {
        "sqrt" => z.sqrt(),
        "exp" => z.exp(),
        "log" => z.ln(),
        "sin" => z.sin(),
        "cos" => z.cos(),
        "tan" => z.tan(),
        "sinh" => z.sinh(),
        "cosh" => z.cosh(),
        "tanh" => z.tanh(),
        "asin" => z.asin(),
        "acos" => z.acos(),
        "atan" => z.atan(),
        "asinh" => z.asinh(),
        "acosh" => z.acosh(),
        "atanh" => z.atanh(),
        "arg" => z.arg(),
        "sign" => z.sign(),
        "power" => z.pow(&parameter.into()),
        "gamma" => z.gamma(),
        "rgamma" => z.reciprocal_gamma(),
        "erf" => z.erf(),
        "erfc" => z.erfc(),
        "psi" => z.polygamma(parameter as u32),
        "besselj" => bessel(Bessel::J),
        "bessely" => bessel(Bessel::Y),
        "besseli" => bessel(Bessel::I),
        "besselk" => bessel(Bessel::K),
        _ => panic!("no function {name}"),
    }
}

/// A name, a parameter, an argument, and mpmath's value.
fn rows() -> impl Iterator<Item = (&'static str, f64, Enclosure, Enclosure)> {
    let read = |text: &str| {
        let (mantissa, tens) = text.split_once('e').unwrap_or((text, "0"));
        Interval::from_ratio(&decimal::parse(mantissa).unwrap().0, 200)
            * Interval::from_i64(10, 200).powi(tens.parse().unwrap())
    };
    include_str!(concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/tests/mpmath/functions.txt"
    ))
    .lines()
    .map(move |line| {
        let words: Vec<&str> = line.split(' ').collect();
        let number = |index: usize| words[index].parse::<f64>().unwrap();
        let value = Enclosure::new(read(words[4]), read(words[5]));
        let value = value.widened_in_plane(&(value.modulus() * 1e-43));
        (
            words[0],
            number(1),
            Enclosure::new(number(2).into(), number(3).into()),
            value,
        )
    })
}

fn range(low: f64, high: f64) -> Enclosure {
    Interval::between(low, high).into()
}

#[test]
fn functions_hold_mpmath_s_values_tightly() {
    let mut faults = Vec::new();
    for (name, parameter, z, expected) in rows() {
        for bits in [DOUBLE, 128, 400] {
            let value = apply(name, parameter, &z.with_bits(bits));
            if value.is_disjoint(&expected)
                || !value.is_defined()
                || value.accuracy() < f64::from(bits) - 18.0
            {
                faults.push(format!(
                    "{name} {parameter} at {z:?} and {bits} bits is {value:?}, not {expected:?}"
                ));
            }
        }
    }
    assert!(
        faults.is_empty(),
        "{} faults:\n{}",
        faults.len(),
        faults.join("\n")
    );
}

#[test]
fn a_box_holds_the_values_at_its_points() {
    let mut random = fastrand::Rng::with_seed(1);
    for (name, parameter, z, expected) in rows() {
        for round in 0..8 {
            let mut side = |x: &Interval| {
                let mut reach = || {
                    [0.0, 1e-9, 0.01, 0.3, 2.0, 50.0, INF][random.usize(..7)] * (0.5 + random.f64())
                };
                x + Interval::between(-reach(), reach())
            };
            let around = Enclosure::new(
                side(z.re()),
                if round % 2 == 0 {
                    z.im().clone()
                } else {
                    side(z.im())
                },
            );
            let value = apply(
                name,
                parameter,
                &around.with_bits(if round < 6 { DOUBLE } else { 80 }),
            );
            assert!(
                !value.is_disjoint(&expected) && !value.is_undefined(),
                "{name} {parameter} on {around:?} is {value:?}"
            );
        }
    }
}

#[test]
fn arithmetic_holds_the_exact_result() {
    let mut random = fastrand::Rng::with_seed(2);
    for _ in 0..3000 {
        let bits = [DOUBLE, DOUBLE, 70, 200][random.usize(..4)];
        let mut number = || {
            let span = [2, 60, 1100][random.usize(..3)];
            let size = Interval::from_i64(2, bits).powi(random.i64(-span..span));
            (size * (random.f64() - 0.5) / 3.0).midpoint()
        };
        let [x, y, other_x, other_y] = [(); 4].map(|()| number());
        let [p, q] = [&x, &y].map(|value| value.to_ratio().unwrap());
        let exact = [&p + &q, &p - &q, &p * &q, &p / &q];
        let results = |x: &Interval, y: &Interval| [x + y, x - y, x * y, x / y];
        let wide = results(&x.hull(&other_x), &y.hull(&other_y));
        for ((thin, wide), exact) in results(&x, &y).iter().zip(wide).zip(exact) {
            assert_eq!(*thin, Interval::from_ratio(&exact, bits), "{x:?} and {y:?}");
            assert!(wide.contains(thin), "{wide:?} lacks {thin:?}");
        }
        assert!(x.abs().sqrt().square().contains(&x.abs()));
    }
}

#[test]
fn exact_results_stay_exact() {
    for bits in [DOUBLE, 200] {
        let [zero, one, four] = [0, 1, 4].map(|value| Enclosure::from_i64(value, bits));
        let zeros = [
            &zero * Enclosure::pi(bits),
            &zero * range(1.0, INF),
            zero.sin(),
            zero.tanh(),
            zero.asin(),
            one.ln(),
            one.acos(),
            one.acosh(),
            zero.pow(&0.3.into()),
        ];
        assert!(
            zeros
                .iter()
                .all(|value| value.is_exact_zero() && value.is_defined()),
            "{zeros:?}"
        );
        let ones = [
            zero.exp(),
            zero.cos(),
            zero.cosh(),
            four.sqrt() / 2.0,
            zero.powi(0),
            -(-four).sqrt().turned() / 2.0,
        ];
        assert!(
            ones.iter().all(|value| value.to_integer() == Some(1)),
            "{ones:?}"
        );
    }
}

#[test]
fn nothing_overflows_or_underflows() {
    let text = |value: Enclosure| value.re().to_decimal(6);
    assert_eq!(text(Enclosure::from(-2000.0).exp()), "2.57654e-869");
    assert_eq!(text(Enclosure::from(1e4).cosh().recip()), "2.27097e-4343");
    assert_eq!(text(Enclosure::from(1e6).exp()), "3.03322e434294");
    let beyond = Enclosure::from(1e6).exp().exp();
    assert!(beyond.re().is_positive() && !beyond.is_bounded() && beyond.is_defined());
    assert!(beyond.recip().log2_size() < -1e12 && beyond.sin().is_bounded());
    assert!(Interval::between(0.0, 5e-18).contains(range(-INF, -40.0).exp().re()));
}

#[test]
fn regularity_tells_a_pole_from_a_doubt() {
    let (zero, across) = (Enclosure::ZERO, range(-1.0, 1.0));
    let off_line =
        |low, high| Enclosure::new(Interval::between(low, high), Interval::between(-0.1, 0.1));
    let continued = Enclosure::continuing(Interval::between(-2.0, -1.0), &0.1.into());
    let cases = [
        (&zero * zero.recip(), Undefined),
        (&zero / &zero, Undefined),
        (zero.ln(), Undefined),
        (Enclosure::ONE.atanh(), Undefined),
        (across.recip().sin(), PossiblyUndefined),
        (range(1.0, 2.0).tan(), PossiblyUndefined),
        (range(0.0, 1.0).pow(&(-0.3).into()), PossiblyUndefined),
        (across.sign(), Defined),
        (off_line(-2.0, -1.0).sqrt(), Defined),
        (across.abs(), Continuous),
        (across.sqrt(), Continuous),
        (range(0.0, 1.0).pow(&0.3.into()), Continuous),
        (off_line(1.0, 2.0).abs(), Continuous),
        ((&continued + Enclosure::I).conj(), Continuous),
        (
            continued.abs().ln() * continued.sqrt() * continued.sign(),
            Analytic,
        ),
        (range(-2.0, -1.0).ln(), Analytic),
    ];
    for (index, (value, expected)) in cases.iter().enumerate() {
        assert_eq!(value.regularity(), *expected, "case {index}");
    }
    assert_eq!(*across.recip().sin().re(), Interval::between(-1.0, 1.0));
}

#[test]
fn libm_is_well_within_the_error_allowed_to_it() {
    let mut random = fastrand::Rng::with_seed(3);
    let names = [
        ("exp", 600.0),
        ("log", 1e9),
        ("sin", 1e9),
        ("sinh", 40.0),
        ("atan", 99.0),
        ("gamma", 170.0),
        ("erf", 5.0),
        ("erfc", 25.0),
        ("besselj", 150.0),
    ];
    for (name, most) in names {
        for _ in 0..100 {
            let (x, order) = (
                most * (0.003 + random.f64().powi(3)),
                (51.0 * random.f64().powi(2)).floor(),
            );
            let [double, proved] =
                [DOUBLE, 64].map(|bits| apply(name, order, &Enclosure::from_f64(x, bits)));
            let inner = double.midpoint().widened(&(double.width() * 0.25));
            assert!(
                inner.re().contains(proved.re()),
                "{name} {order} at {x} is {double:?}, and then {proved:?}"
            );
        }
    }
}

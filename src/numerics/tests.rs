use approx::assert_relative_eq;
use dashu_float::FBig;
use dashu_float::round::mode::HalfEven;
use dashu_ratio::RBig;
use num_complex::Complex64;
use num_traits::{One, Zero};
use proptest::prelude::*;

use super::chebyshev::{Chebyshev, RADIANS};
use super::{Big, Real, complex, decimal, gauss, root};

type Quad = Big<128>;
type Exact = FBig<HalfEven>;

fn quad(value: f64) -> Quad {
    Quad::from_f64(value)
}

fn exact(value: &Quad) -> Exact {
    let (numerator, denominator) = value.to_ratio().unwrap().into_parts();
    Exact::from(numerator).with_precision(400).value() / Exact::from(denominator)
}

#[track_caller]
fn assert_ulps(name: &str, value: Quad, expected: Exact, ulps: f64) {
    let error = ((exact(&value) - &expected) / &expected)
        .to_f64()
        .value()
        .abs()
        / Quad::epsilon().to_f64();
    assert!(error <= ulps, "{name} = {value:?} is off by {error} ulps");
}

/// Numbers of either sign that fill the significand.
fn number(exponents: std::ops::Range<f64>) -> impl Strategy<Value = Quad> {
    (exponents, any::<bool>()).prop_map(|(exponent, negative)| {
        quad(exponent.exp2()) / quad(if negative { -0.9 } else { 0.9 })
    })
}

proptest! {
    #![proptest_config(crate::testing::seeded(150))]

    #[test]
    fn arithmetic_rounds_to_nearest(x in number(-200.0..200.0), y in number(-200.0..200.0), near in number(-120.0..2.0)) {
        for y in [y, x.clone() * (near + Quad::one())] {
            assert_ulps("sum", x.clone() + &y, exact(&x) + exact(&y), 0.5);
            assert_ulps("difference", x.clone() - &y, exact(&x) - exact(&y), 0.5);
            assert_ulps("product", x.clone() * &y, exact(&x) * exact(&y), 0.5);
            assert_ulps("quotient", x.clone() / &y, exact(&x) / exact(&y), 0.5);
            prop_assert_eq!(x.partial_cmp(&y), exact(&x).partial_cmp(&exact(&y)));
        }
        assert_ulps("root", x.abs().sqrt(), exact(&x.abs()).sqrt(), 0.5);
        prop_assert_eq!(x.to_f64(), exact(&x).to_f64().value());
        prop_assert_eq!(Quad::from_ratio(&x.to_ratio().unwrap()), x);
    }

    #[test]
    fn functions_match_dashu(x in number(-8.0..8.0), y in number(-150.0..100.0)) {
        assert_ulps("exp", x.exp(), exact(&x).exp(), 1.0);
        assert_ulps("atan2", y.atan2(&x), exact(&y).atan2(&exact(&x)), 4.0);
        assert_ulps("atan2", x.sin_cos().1.atan2(&x), exact(&x.sin_cos().1).atan2(&exact(&x)), 4.0);
        for x in [x, y] {
            assert_ulps("ln_1p", x.abs().ln_1p(), exact(&x.abs()).ln_1p(), 4.0);
            assert_ulps("sin", x.sin_cos().0, exact(&x).sin(), 4.0);
            assert_ulps("cos", x.sin_cos().1, exact(&x).cos(), 4.0);
        }
    }

    #[test]
    fn bessel_matches_libm_and_its_recurrence(x in number(-4.0..12.0), n in -6..6) {
        assert_relative_eq!(x.bessel_j(n).to_f64(), x.to_f64().bessel_j(n), epsilon = 1e-14);
        let residual = x.bessel_j(n - 1) + x.bessel_j(n + 1) - quad(2.0 * f64::from(n)) * x.bessel_j(n) / &x;
        prop_assert!(residual.to_f64().abs() < 1e-36, "recurrence leaves {residual:?}");
    }

    #[test]
    fn complex_functions_match_num_complex(re in -9.0..9.0, im in -9.0..9.0, n in -5..5) {
        let z = Complex64::new(re, im);
        assert_relative_eq!(complex::sqrt(&z), z.sqrt(), epsilon = 1e-14);
        assert_relative_eq!(complex::exp(&z), z.exp(), max_relative = 1e-14);
        assert_relative_eq!(complex::powi(&z, n) / z.powi(n), Complex64::ONE, epsilon = 1e-14);
    }
}

#[test]
fn absurd_arguments_give_a_value_that_is_not_finite() {
    let (zero, huge, nan) = (Quad::zero(), quad(1e300).powi(60), quad(f64::NAN));
    let results = [
        quad(1.0) / &zero,
        zero.clone() / &zero,
        quad(1.0) % &zero,
        zero.powi(-1),
        quad(-1.0).sqrt(),
        quad(-1.0).ln_1p(),
        quad(f64::INFINITY),
        quad(2.0).powi(i32::MAX),
        quad(1.0).bessel_j(i32::MIN),
        huge.square(),
        huge.exp(),
        huge.sin_cos().0,
        huge.bessel_j(1),
        nan.exp(),
        nan.ln_1p(),
        nan.atan2(&zero),
        nan.clone() * &zero,
        zero.clone() / &nan,
    ];
    for (index, result) in results.iter().enumerate() {
        assert!(!result.is_finite(), "case {index} gives {result:?}");
    }
    assert!((-huge).exp().is_zero());
    assert_eq!(nan.partial_cmp(&nan), None);
    assert_eq!(quad(-7.5) % quad(2.0), quad(-1.5));
}

#[test]
fn the_sign_of_zero_chooses_no_branch() {
    let below = Complex64::new(-4.0, -0.0);
    assert_eq!(complex::sqrt(&below), Complex64::new(0.0, 2.0));
    assert_eq!(quad(-0.0).atan2(&quad(-4.0)), Quad::pi());
}

#[test]
fn a_panel_of_the_greatest_reach_has_the_working_precision() {
    fn error<R: Real>() -> f64 {
        let width = R::from_f64(gauss::reach(0.0, &[Complex64::I], gauss::CLEARANCE));
        let sum = gauss::rule::<R>()
            .iter()
            .fold(R::zero(), |sum, (node, weight)| {
                sum + width.clone() * weight / ((width.clone() * node).square() + R::one())
            });
        // Each node may add rounding error of its own.
        ((sum - width.atan2(&R::one())) / R::epsilon())
            .to_f64()
            .abs()
            / gauss::order::<R>() as f64
    }
    let ulps_per_node = [error::<f64>(), error::<Quad>(), error::<Big<256>>()];
    assert!(
        ulps_per_node.iter().all(|&error| error < 0.25),
        "{ulps_per_node:?}"
    );
}

#[test]
fn roots_are_found_or_denied() {
    let found = root::bracketed(|x: &Quad| x.sin_cos().1, quad(0.0), quad(3.0)).unwrap();
    assert!((found * quad(2.0) - Quad::pi()).to_f64().abs() < 1e-37);
    let flat = root::bracketed(|x: &f64| (x - 0.3).powi(9), 0.0, 1.0).unwrap();
    assert_relative_eq!(flat, 0.3, epsilon = 1e-15);
    assert_eq!(root::bracketed(|x: &f64| x + 1.0, 0.0, 1.0), None);
}

#[test]
fn chebyshev_series_resolve_what_they_promise() {
    let functions = |x: f64| [(RADIANS * x + 1.0).sin(), (1.0 + x).powf(-2.5)];
    let series = Chebyshev::fit(functions);
    for x in (0..=100).map(|i| f64::from(i) / 100.0) {
        assert_relative_eq!(series.at(x)[..], functions(x)[..], epsilon = 4e-15);
    }
}

#[test]
fn decimals_are_read_exactly_and_rounded_once() {
    let again = |text, digits| decimal::format(&decimal::parse(text).unwrap().0, digits);
    assert_eq!(decimal::parse(" -.30E+1"), Some((RBig::from(-3), 1)));
    assert_eq!(again("0.99996", 4), "1.000e0");
    assert_eq!(again("-1234.5e-300", 2), "-1.2e-297");
    assert_eq!(again("96", 1), "1e2");
    assert_eq!(again("-0.0", 9), "0");
    for text in [
        "", ".", "nan", "inf", "1e", "--1", "1_0", "1e99999", "1.2.3",
    ] {
        assert_eq!(decimal::parse(text), None, "{text}");
    }
}

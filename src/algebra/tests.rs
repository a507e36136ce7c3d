//! The laws of the algebra on random sums, and the printed form of chosen ones.

use num_complex::Complex64;
use proptest::prelude::*;

use super::*;

const SPEED: f64 = 0.3;
const OPERATORS: [Operator; 3] = [Operator::Pi, Operator::P(1), Operator::P(2)];

fn operator() -> impl Strategy<Value = Operator> {
    proptest::sample::select(&OPERATORS[..])
}

fn sum() -> impl Strategy<Value = Sum> {
    let leaf = prop_oneof![
        4 => (0..2_u32, 0..2_u32).prop_map(|(t, z)| Sum::front_derivative(t, z)),
        1 => (-4..5_i64, 1..4_i64).prop_map(|(p, q)| Sum::rational(ratio(p, q))),
        1 => (-3..4).prop_map(Sum::alpha_power),
        1 => Just(Sum::symbol(Symbol::V)),
        1 => Just(Sum::symbol(Symbol::Q(1))),
    ];
    leaf.prop_recursive(3, 12, 2, |inner| {
        prop_oneof![
            (inner.clone(), inner.clone()).prop_map(|(a, b)| a + b),
            (inner.clone(), inner.clone()).prop_map(|(a, b)| a * b),
            (inner, operator()).prop_map(|(a, operator)| a.apply(operator)),
        ]
    })
}

fn mode() -> impl Strategy<Value = Mode> {
    (0.2..1.0, 0.0..6.0, -2.0..2.0, -2.0..2.0).prop_map(|(size, phase, k, omega)| Mode {
        amplitude: Complex64::from_polar(size, phase),
        k,
        omega,
    })
}

/// The true Π, which obeys a relation, and arbitrary functions for the operators that obey none.
fn multiplier(operator: Operator, k: f64, omega: f64) -> Complex64 {
    let alpha_squared = 1.0 - SPEED * SPEED;
    match operator {
        Operator::Pi => {
            -Complex64::from(alpha_squared * k * k - omega * omega).sqrt() / alpha_squared
        }
        other => Complex64::new(k.abs(), omega * f64::from(other.index())),
    }
}

fn evaluate(sum: &Sum, modes: &[Mode]) -> plane_waves::Value {
    let symbol = |symbol| match symbol {
        Symbol::V => SPEED.into(),
        Symbol::Alpha => (1.0 - SPEED * SPEED).sqrt().into(),
        _ => Complex64::from(-0.7),
    };
    PlaneWaves::new(modes, symbol, multiplier).evaluate(sum)
}

/// `sum` on two modes, split by wavenumber and frequency with a discrete Fourier transform over
/// their phases, and each part multiplied by `factor`.
fn filtered(sum: &Sum, modes: [Mode; 2], factor: impl Fn(f64, f64) -> Complex64) -> Complex64 {
    let size = 1 + sum
        .terms()
        .map(|term| term.word.degree())
        .max()
        .unwrap_or(0);
    let turn = |count: usize| Complex64::cis(std::f64::consts::TAU * count as f64 / size as f64);
    let pairs = || (0..size).flat_map(|i| (0..size).map(move |j| (i, j)));
    let mut total = Complex64::ZERO;
    for (i, j) in pairs() {
        let turned = |mode: Mode, count| Mode {
            amplitude: mode.amplitude * turn(count),
            ..mode
        };
        let sample = evaluate(sum, &[turned(modes[0], i), turned(modes[1], j)]).value;
        for (a, b) in pairs() {
            let k = a as f64 * modes[0].k + b as f64 * modes[1].k;
            let omega = a as f64 * modes[0].omega + b as f64 * modes[1].omega;
            total += sample * turn(a * i + b * j).conj() * factor(k, omega);
        }
    }
    total / (size * size) as f64
}

proptest! {
    #![proptest_config(crate::testing::seeded(128))]

    #[test]
    fn sums_form_a_commutative_ring(a in sum(), b in sum(), c in sum()) {
        prop_assert_eq!(&a + &b, &b + &a);
        prop_assert_eq!(&a * &b, &b * &a);
        prop_assert_eq!(&(&a + &b) + &c, &a + &(&b + &c));
        prop_assert_eq!(&(&a * &b) * &c, &a * &(&b * &c));
        prop_assert_eq!(&a * &(&b + &c), &a * &b + &a * &c);
        prop_assert_eq!(&a * &Sum::one(), &a + &Sum::zero());
        prop_assert!((&a + &-&a).is_zero());
    }

    #[test]
    fn derivatives_commute_and_obey_leibniz(a in sum(), b in sum()) {
        prop_assert_eq!(a.dt().dz(), a.dz().dt());
        for derivative in [Sum::dt, Sum::dz, Sum::shift_variation] {
            prop_assert_eq!(derivative(&(&a * &b)), &derivative(&a) * &b + &a * &derivative(&b));
        }
    }

    #[test]
    fn operators_are_linear_and_commute(a in sum(), b in sum(), p in operator(), q in operator()) {
        let constant = b.part_of_degree(0) + Sum::symbol(Symbol::V);
        prop_assert_eq!((&(&constant * &a) + &b).apply(p), constant * a.apply(p) + b.apply(p));
        prop_assert_eq!(a.apply(p).apply(q), a.apply(q).apply(p));
        prop_assert_eq!(a.apply(p).dt().dz(), a.dt().dz().apply(p));
        prop_assert_eq!(Multiplier::new(&Sum::front().dt().apply(p).apply(q)).apply(&a), a.dt().apply(p).apply(q));
    }

    #[test]
    fn a_sum_is_rebuilt_from_its_parts(a in sum()) {
        prop_assert_eq!(&a.terms().map(|term| term.to_sum()).sum::<Sum>(), &a);
        prop_assert_eq!(&(0..=8).map(|degree| a.part_of_degree(degree)).sum::<Sum>(), &a);
        let from_group = |group: Group| {
            let speed = Sum::symbol(Symbol::V);
            let polynomial: Sum = (0..).zip(&group.polynomial).map(|(n, c)| speed.pow(n).scale(&c.clone().into())).sum();
            group.powers().fold(polynomial * Sum::word(group.word.clone()).scale(&group.rational), |product, power| match power {
                (Symbol::Alpha, n) => product * Sum::alpha_power(n),
                (symbol, n) => product * Sum::symbol(symbol).pow(n as u32),
            })
        };
        prop_assert_eq!(&a.groups().into_iter().map(from_group).sum::<Sum>(), &a);
    }

    #[test]
    fn a_total_derivative_has_no_variation(a in sum()) {
        prop_assert!((a.dt() + a.dz()).variational_derivative().is_zero());
    }

    #[test]
    fn evaluation_commutes_with_every_operation(a in sum(), b in sum(), p in operator(), modes in [mode(), mode()]) {
        let (x, y) = (evaluate(&a, &modes), evaluate(&b, &modes));
        let cases = [
            ("sum", &a + &b, x.value + y.value),
            ("difference", &a - &b, x.value - y.value),
            ("product", &a * &b, x.value * y.value),
            ("dt", a.dt(), filtered(&a, modes, |_, omega| Complex64::I * omega)),
            ("dz", a.dz(), filtered(&a, modes, |k, _| Complex64::I * k)),
            ("operator", a.apply(p), filtered(&a, modes, |k, omega| multiplier(p, k, omega))),
            ("twice", a.apply(p).apply(p), filtered(&a, modes, |k, omega| multiplier(p, k, omega).powu(2))),
        ];
        for (operation, sum, expected) in cases {
            let found = evaluate(&sum, &modes);
            let tolerance = 1e-11 * (1.0 + found.scale + x.scale + y.scale);
            prop_assert!((found.value - expected).norm() < tolerance, "{operation}: {found:?} for {expected}");
        }
    }

    #[test]
    fn powers_and_exponentials_of_series_obey_their_laws(a in sum(), b in sum()) {
        let series = Series::polynomial(3, [Sum::one(), a.clone(), b.clone()]);
        let root = series.pow(&ratio(1, 2));
        prop_assert_eq!(&root.times(&root), &series);
        prop_assert_eq!(series.times(&series.pow(&ratio(-1, 1))), Series::polynomial(3, [Sum::one()]));
        let exp = |x: &Sum, y: &Sum| Series::polynomial(3, [Sum::zero(), x.clone(), y.clone()]).exp();
        prop_assert_eq!(exp(&a, &Sum::zero()).times(&exp(&Sum::zero(), &b)), exp(&a, &b));
        prop_assert_eq!(&exp(&a, &Sum::zero())[3], &a.pow(3).scale(&ratio(1, 6)));
    }
}

#[test]
fn an_operator_does_not_pass_through_a_product() {
    let f = Sum::front();
    assert_ne!(f.pow(2).apply(Operator::Pi), &f * &f.apply(Operator::Pi));
}

#[test]
fn terms_are_grouped_as_a_person_would_write_them() {
    let (f, v, one) = (Sum::front(), Sum::symbol(Symbol::V), Sum::one());
    let pi = f.apply(Operator::Pi);
    let cases = [
        (Sum::symbol(Symbol::M).apply(Operator::Pi), "0", "0"),
        (v.pow(2) + Sum::alpha_power(2), "1", "1"),
        (-v.pow(2), "-V^2", "-V^2"),
        (&one - &v.pow(2), "alpha^2", r"\alpha^2"),
        (
            &one + &Sum::alpha_power(-1),
            "1 + 1/alpha",
            r"1 + \frac{1}{\alpha}",
        ),
        (
            pi.scale(&ratio(-3, 2)),
            "-3*Pi[f]/2",
            r"-\frac{3}{2} \Pi[f]",
        ),
        (
            pi.apply(Operator::Pi),
            "-f_zz/alpha^2 + f_tt/alpha^4",
            r"-\frac{1}{\alpha^2} f_{zz} + \frac{1}{\alpha^4} f_{tt}",
        ),
        (
            (v.scale(&ratio(2, 1)) - one)
                * Sum::alpha_power(-10).scale(&ratio(1, 4))
                * f.dt().pow(2),
            "-(1 - 2*V)/(4*alpha^10)*f_t^2",
            r"-\frac{1 - 2 V}{4 \alpha^{10}} f_t^2",
        ),
    ];
    for (sum, text, latex) in cases {
        assert_eq!(
            [Notation::Text.sum(&sum), Notation::Latex.sum(&sum)],
            [text, latex]
        );
    }
}

#[test]
fn names_have_one_spelling() {
    for name in [
        "Pi",
        "Psi",
        "Psi2",
        "P1",
        "I2",
        "L3",
        "Lambda10p",
        "Lambda1m",
    ] {
        assert_eq!(Operator::from_name(name).unwrap().to_string(), name);
    }
    for name in ["P", "P0", "P01", "P+1", "P-1", "Lambda1", "Lambdap", "pi1"] {
        assert_eq!(Operator::from_name(name), None, "{name}");
    }
}

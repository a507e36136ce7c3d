use super::*;
use crate::Model;
use crate::numerics::{Big, Real, decimal};

fn digits(nu: &str, speed: &str, kernel: Kernel, at: &[&str], count: usize) -> [String; 2] {
    let value = to_digits(Model::ModeOne, nu, speed, kernel, at, count);
    value.unwrap().unwrap()
}

/// The table is from the printed Θ integrals, by mpmath at 80 digits.
#[test]
fn fifty_digits_match_an_independent_computation() {
    let table = include_str!("../../tests/reference/fifty_digits.csv");
    for line in table.lines().skip(1) {
        let [name, nu, speed, x, y, re, im] = line.split(',').collect::<Vec<_>>()[..] else {
            panic!("a short row: {line}");
        };
        let kernel = name.parse().unwrap();
        let expected =
            [re, im].map(|text| decimal::format(&decimal::parse(text).unwrap().0, MAX_DIGITS));
        assert_eq!(
            digits(nu, speed, kernel, &[x, y], MAX_DIGITS),
            expected,
            "{line}"
        );
    }
}

#[test]
fn exact_values_come_out_exact() {
    assert_eq!(
        digits("0.3", "0", Kernel::P(1), &["0"], 5),
        ["5.0000e-1", "0"]
    );
    // 0.6² + 0.8² = 1 is a branch point, though neither input is a binary fraction.
    let scalar = |s| {
        to_digits(Model::Scalar, "", "0.6", Kernel::P(1), &[s], 50)
            .unwrap()
            .unwrap()
    };
    assert_eq!(scalar("0.8"), ["0", "0"]);
    assert!(scalar(&format!("0.8{}5", "0".repeat(60)))[1].starts_with("2.2097086912"));
    let at_branch_point = Medium::mode_one(0.3)
        .unwrap()
        .at_speed(0.6)
        .unwrap()
        .p1(0.8)
        .unwrap();
    let [re, im] =
        digits("0.3", "0.6", Kernel::P(1), &["0.8"], 20).map(|part| part.parse::<f64>().unwrap());
    assert!((at_branch_point.re - re).hypot(at_branch_point.im - im) < 1e-14);
    assert_eq!(
        to_digits(Model::Scalar, "", "0.6", Kernel::C, &[], 9),
        Ok(None)
    );
}

#[test]
fn digits_that_cannot_be_had_are_refused() {
    let error = |nu, speed, t, count| {
        to_digits(Model::ModeOne, nu, speed, Kernel::A1, &["1", t], count).unwrap_err()
    };
    let says = |error: Error, cause| assert!(error.to_string().contains(cause), "{error}");
    says(error("0.3", "0.4", "1", 51), "from 1 to 50");
    says(error("0.3", "0.4", "nan", 9), "t must be a finite decimal");
    says(error("0.5", "0.4", "1", 9), "Poisson");
    says(error("0.3", "0.93", "1", 9), "Rayleigh");
    assert!(error("0.3", "0.4", "1e500", 9).is_bad_input());
    // The phase uses up 90 of the 115 digits of the last precision but one.
    let unsettled = to_digits(Model::Scalar, "", "0.4", Kernel::A1, &["1", "1e90"], 50);
    assert_eq!(unsettled, Err(Error::NotConverged { digits: 50 }));
}

#[test]
fn high_orders_keep_their_digits_where_the_kink_dominates() {
    let crack = Medium::mode_one(0.49).unwrap().at_speed(0.95).unwrap();
    let wide = PreciseCrack::new(
        Model::ModeOne,
        Big::<192>::from_f64(0.49),
        Big::from_f64(0.95),
    )
    .unwrap();
    let exact = wide
        .lambda(Side::Minus, &Big::from_f64(4.0), &Big::from_f64(1.8), 32)
        .unwrap();
    for order in 1..=32 {
        let value = crack.lambda(Side::Minus, 4.0, 1.8, order).unwrap()[order - 1];
        let exact = &exact[order - 1];
        let error = (value.re - exact.re.to_f64()).hypot(value.im - exact.im.to_f64());
        assert!(
            error < 1e-12 * value.norm(),
            "order {order} is off by {error:e} in {value}"
        );
    }
}

#[test]
fn the_tables_match_the_rule_that_they_interpolate() {
    for nu in (-9..5)
        .map(|i| f64::from(i) / 10.0)
        .chain([0.01, 0.305, 0.44, 0.4999])
    {
        let fast = Medium::mode_one(nu).unwrap().at_speed(0.3).unwrap();
        let plain = fast.precise();
        let middle_of_cut = (0.41 + fast.medium().a().unwrap().powi(2) / 2.0).sqrt();
        let points = (-30..30)
            .map(|i| -(-1.21f64).powi(i))
            .chain([middle_of_cut]);
        for (x, n) in points.flat_map(|x| [(x, 1), (x, 2)]) {
            let (value, expected) = (fast.p(n, x).unwrap(), plain.p(n, &x).unwrap());
            let error = (value - expected).norm() / expected.norm().max(1.0);
            assert!(error < 1e-13, "P{n}({x}) is off by {error:e} at nu = {nu}");
            let error =
                fast.time_profile(n as u32, &x.abs()) - plain.time_profile(n as u32, &x.abs());
            assert!(
                error.abs() < 1e-13,
                "B{n}({x}) is off by {error:e} at nu = {nu}"
            );
        }
    }
}

//! The derivation against its invariants, FORM, and the formulae of docs/computing/derivation.md.

use std::collections::BTreeMap;

use num_complex::Complex64;

use super::invariants::Invariant;
use super::matching::{Loading, Matching, Role};
use super::presentation::{Form, Presentation};
use super::wiener_hopf::Symbolic;
use super::*;
use crate::Model;
use crate::algebra::{
    Factor, Mode, Multiplier, Operator, PlaneWaves, Ring, Side, Sum, Symbol, binomial, ratio,
};

const MODELS: [Model; 2] = [Model::Scalar, Model::ModeOne];

fn closed_form(name: &str, model: Model) -> Result<Sum, Error> {
    Quantity::from_name(name)?.canonical(model)
}

fn apply_named(name: &str, model: Model, argument: &Sum) -> Option<Sum> {
    Some(
        expansion(Operator::from_name(name)?, model)
            .ok()?
            .apply(argument),
    )
}

/// `sum` with all its operators expanded in the canonical basis.
fn expand(sum: &Sum, model: Model) -> Result<Sum, Error> {
    let mut expansions = BTreeMap::new();
    for operator in sum.operators() {
        expansions.insert(operator, expansion(operator, model)?);
    }
    Ok(sum.rewrite(&Sum::front_derivative, &|operators, argument| {
        operators.iter().fold(argument.clone(), |image, operator| {
            expansions[operator].apply(&image)
        })
    }))
}

fn shown(name: &str, model: Model, form: Form) -> Sum {
    let presentation = Presentation::new(Quantity::from_name(name).unwrap(), model, form).unwrap();
    presentation.sum(&|_| ()).unwrap()
}

fn assert_invariants(order: usize) {
    for model in MODELS {
        for (name, invariant) in Invariant::NAMED {
            let term = invariant.subject(order, model).unwrap();
            assert!(
                !term.is_zero(),
                "{name} at order {order} in {model} is about nothing"
            );
            assert_eq!(
                invariant.residual(&term, order, model),
                Sum::zero(),
                "{name} at order {order} in {model}"
            );
        }
    }
}

#[test]
fn the_invariants_hold_and_the_routes_agree_through_order_5() {
    (1..=5).for_each(assert_invariants);
}

#[test]
#[ignore = "takes a minute"]
fn the_invariants_hold_and_the_routes_agree_through_order_7() {
    (6..=7).for_each(assert_invariants);
}

#[test]
fn a_wrong_term_breaks_each_invariant() {
    let stray = Sum::front() * Sum::front().dt().pow(2);
    for model in MODELS {
        for (name, invariant) in Invariant::NAMED {
            let wrong = &invariant.subject(3, model).unwrap() + &stray;
            assert!(
                !invariant.residual(&wrong, 3, model).is_zero(),
                "{name} in {model}"
            );
        }
    }
    assert!(
        !closed_form("dG2", Model::Scalar)
            .unwrap()
            .shift_variation()
            .is_zero(),
        "m and n break translation"
    );
}

#[test]
fn every_spare_row_vanishes() {
    for (order, loading) in [
        (2, Loading::Kept),
        (3, Loading::Kept),
        (4, Loading::Dropped),
    ] {
        let rows = invariants::spare_rows(order, loading).unwrap();
        assert!(rows.iter().filter(|row| !row.inner.is_zero()).count() >= 6);
        for mut row in rows {
            assert!(
                row.role == Role::Spare && row.residual().is_zero(),
                "{row:?}"
            );
            row.inner += &Sum::front();
            assert_eq!(row.residual(), Sum::front());
        }
    }
}

#[test]
fn the_second_order_tables_have_the_rows_of_the_paper() {
    let matching = Matching::solve(2, Loading::Kept);
    let spare = |n| {
        matching
            .rows(n)
            .iter()
            .map(|row| row.role == Role::Spare)
            .collect::<Vec<_>>()
    };
    assert_eq!(spare(0), [false; 3]);
    assert_eq!(spare(1), [false, false, true, true, false, true]);
    assert_eq!(spare(2), [false, false, true, false, true, true]);
}

#[test]
fn every_form_expands_to_the_canonical_one() {
    for (model, form) in MODELS
        .into_iter()
        .flat_map(|model| [(model, Form::Paper), (model, Form::Compact)])
    {
        for name in (1..=4).flat_map(|n| ["Ku", "Ks", "dG", "H"].map(|stem| format!("{stem}{n}"))) {
            let expanded = expand(&shown(&name, model, form), model).unwrap();
            let canonical = closed_form(&name, model).unwrap();
            let expected = if form == Form::Compact {
                canonical.without(&[Symbol::M, Symbol::N])
            } else {
                canonical
            };
            assert_eq!(expanded, expected, "{name} in {model}, {form:?}");
        }
    }
}

#[test]
fn packed_words_are_those_of_the_general_algebra() {
    let general = Symbolic::unexpanded(Side::Plus, 8).intensity();
    for n in 1..=8 {
        assert_eq!(
            shown(&format!("Ks{n}"), Model::ModeOne, Form::Paper),
            general[n],
            "order {n}"
        );
    }
}

/// A product such as `1/48*l3^2*f^2`, with each `l` acting on `inner`.
fn form_product(text: &str, inner: Sum) -> Sum {
    text.split('*')
        .filter(|factor| !factor.is_empty())
        .fold(inner, |product, factor| {
            let (base, power) = factor.split_once('^').unwrap_or((factor, "1"));
            (0..power.parse().unwrap()).fold(product, |product, _: u32| {
                match (base, base.strip_prefix('l')) {
                    ("f", _) => product * Sum::front(),
                    (_, Some(n)) => {
                        product.apply(Operator::Lambda(n.parse().unwrap(), Side::Minus))
                    }
                    _ => product.scale(&base.parse().unwrap()),
                }
            })
        })
}

#[test]
fn order_6_has_the_coefficients_that_form_finds() {
    let lines = include_str!("../../tests/reference/form_order_6.txt").lines();
    let term = |line: &str| {
        let (sign, line) = line.split_once(' ').unwrap();
        let (before, line) = line.split_once("L(").unwrap();
        let (chain, after) = line.split_once(')').unwrap();
        let links: Vec<_> = chain.split(',').collect();
        let word = links.rchunks(2).fold(Sum::one(), |inner, link| {
            form_product(link[0], inner * Sum::front().pow(link[1].parse().unwrap()))
        });
        form_product(&format!("{sign}1*{before}{after}"), word)
    };
    let form: Sum = lines.filter(|line| !line.starts_with('#')).map(term).sum();
    assert_eq!(form.len(), 448);
    assert_eq!(shown("Ku6", Model::ModeOne, Form::Paper), form);
}

#[test]
fn the_second_history_operator_is_half_the_square_of_the_first() {
    let psi = |x: &Sum| apply_named("Psi", Model::Scalar, x).unwrap();
    let psi2 = closed_form("Psi2", Model::Scalar).unwrap();
    assert_eq!(psi(&psi(&Sum::front())), psi2.scale(&2.into()));
}

#[test]
fn history_operators_vanish_at_high_frequency() {
    let (speed, k) = (0.3_f64, 1.3);
    let alpha = (1.0 - speed * speed).sqrt();
    let symbol = |symbol| Complex64::from(if symbol == Symbol::V { speed } else { alpha });
    let pi = |_, k: f64, omega: f64| {
        -Complex64::I * (omega.powi(2) - (alpha * k).powi(2)).sqrt() / alpha.powi(2)
    };
    for name in ["I1", "I2", "I3", "I4", "Psi", "Psi3"] {
        let size = |omega| {
            let modes = [Mode {
                amplitude: Complex64::ONE,
                k,
                omega,
            }];
            PlaneWaves::new(&modes, symbol, pi)
                .evaluate(&closed_form(name, Model::Scalar).unwrap())
                .value
                .norm()
        };
        assert!(size(100.0) < 0.11 * size(10.0), "{name}");
    }
}

#[test]
fn the_third_order_has_six_terms_in_commutators() {
    let factor = Symbolic::from_logarithm(3, |n| Multiplier::operator(Operator::L(n)));
    let f = Sum::front();
    let m = |n: usize, x: &Sum| factor.coefficient(n).apply(x);
    let primed = |n: usize, x: &Sum| m(n, &(&f * x)) - &f * &m(n, x);
    let bracket = |n: usize, j: u32| -> Sum {
        (1..=j)
            .map(|i| (-&f).pow(j - i) * m(n, &f.pow(i)).scaled(&binomial(j, i)))
            .sum()
    };
    let first = -bracket(1, 1);
    let second = (bracket(2, 2) - m(1, &bracket(1, 2))).scale(&ratio(1, 2));
    let (two, three) = (bracket(1, 2), bracket(1, 3));
    let third = (m(1, &bracket(2, 3)) - bracket(3, 3) + m(2, &three) - m(1, &m(1, &three)))
        .scale(&ratio(1, 6))
        + (primed(2, &two) - m(1, &primed(1, &two))).scale(&ratio(1, 2));
    assert_eq!(
        (third + first * second).scale(&2.into()),
        shown("dG3", Model::ModeOne, Form::Compact)
    );
}

#[test]
fn the_scalar_third_order_has_six_terms_in_increments() {
    let f = Sum::front();
    let drift = Sum::symbol(Symbol::V) * Sum::alpha_power(-2).scale(&2.into());
    let t = |x: &Sum| (&f * x).apply(Operator::Pi);
    let pi = f.apply(Operator::Pi);
    let a = &pi + &(&drift * &f.dt());
    let q = f.dz().pow(2) * Sum::alpha_power(-2) - f.dt().pow(2) * Sum::alpha_power(-4);
    let four_times = &q * &a - t(&q)
        + pi * t(&a)
        + t(&t(&a))
        + &drift * &t(&(&f.dt() * &a))
        + drift.pow(2).scale(&ratio(1, 2)) * t(&(&f * &f.dt().dt()));
    // Measured from its value at the point in question, f vanishes outside every operator.
    let derived = closed_form("dG3", Model::Scalar).unwrap();
    let kept = derived
        .terms()
        .filter(|term| !term.word.factors().contains(&Factor::Front { t: 0, z: 0 }));
    assert_eq!(
        kept.map(|term| term.to_sum()).sum::<Sum>(),
        four_times.scale(&ratio(1, 4))
    );
}

#[test]
fn named_constants_and_operators_follow_the_theory() {
    let text = |name, model| named_constant(name, model).map(|sum| sum.to_string());
    assert_eq!(text("pi2", Model::Scalar).unwrap(), "-1/alpha^4");
    assert_eq!(text("Q1", Model::Scalar).unwrap(), "-1/(2*alpha^2)");
    assert_eq!(text("Q3", Model::ModeOne).unwrap(), "Q3");
    assert_eq!(text("m", Model::ModeOne), None);
    assert_eq!(text("Q99999999999", Model::Scalar), None);
    assert_eq!(
        apply_named("P2", Model::Scalar, &Sum::front())
            .unwrap()
            .to_string(),
        "-Pi[f]/alpha^2"
    );
    assert_eq!(apply_named("Lambda11p", Model::Scalar, &Sum::front()), None);
}

#[test]
fn an_operator_is_known_up_to_its_stated_index() {
    let is_known = |n| expansion(Operator::P(n), Model::Scalar).is_ok();
    assert!(is_known(10) && !is_known(11));
}

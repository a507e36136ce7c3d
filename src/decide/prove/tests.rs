//! Each rule beside the near miss that it must not prove.

use super::lemmas::{BESSEL, BETA, EULER, GAUSS};
use super::{Lemma, zero};
use crate::decide::meaning::Remark;
use crate::decide::sample::Survey;
use crate::decide::{Decision, Effort, Judge, NoTheory, Theory};
use crate::formula::{Condition, Syntax};

/// The names of the lemmas that prove `claim`, which may end with ` where ` and a condition.
pub(crate) fn lemmas_of(theory: &dyn Theory, claim: &str) -> Option<Vec<String>> {
    let (formula, condition) = match claim.split_once(" where ") {
        Some((formula, condition)) => (formula, Syntax::Plain.condition(condition).unwrap()),
        None => (claim, Condition::default()),
    };
    let glossary = theory.glossary();
    let judge = Judge::new(theory, &glossary, &condition).unwrap();
    let [left, right] = judge
        .sides(&Syntax::Plain.equation(formula).unwrap())
        .unwrap();
    let domain = judge.domain();
    zero(&domain.fully(&left.minus(&right), &[]), &domain).then_some(())?;
    let name = |remark| match remark {
        Remark::Lemma(text) => Some(text.split_once(" (")?.0.to_owned()),
        _ => None,
    };
    Some(judge.remarks().into_iter().filter_map(name).collect())
}

/// Samples the lemma, with no algebra.
#[track_caller]
pub(crate) fn assert_sampled(theory: &dyn Theory, lemma: &Lemma) {
    let (glossary, condition) = (theory.glossary(), Syntax::Plain.condition(lemma.condition));
    let judge = Judge::new(theory, &glossary, &condition.unwrap()).unwrap();
    let sides = judge
        .sides(&Syntax::Plain.equation(lemma.formula).unwrap())
        .unwrap();
    let decision = Survey::new(&judge.domain(), &sides, None, Effort::Routine(6)).run();
    assert!(
        matches!(decision, Ok(Decision::Holds(_))),
        "{}: {decision:?}",
        lemma.name
    );
}

#[test]
fn the_lemmas_hold_on_samples() {
    for lemma in [EULER, BETA, GAUSS, BESSEL] {
        assert_sampled(&NoTheory, &lemma);
    }
}

/// A line that starts with `!` is false.
#[track_caller]
pub(crate) fn assert_lines(theory: &dyn Theory, lines: &str) {
    let is_wrong = |line: &&str| {
        lemmas_of(theory, line.trim_start_matches('!')).is_some() == line.starts_with('!')
    };
    let wrong: Vec<&str> = lines.lines().map(str::trim).filter(is_wrong).collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn a_factor_leaves_a_root_only_with_its_sign() {
    assert_lines(
        &NoTheory,
        "sqrt(x*y) = sqrt(x)*sqrt(y) where x > 0
        !sqrt(x*y) = sqrt(x)*sqrt(y)
        !sqrt(x*y) = sqrt(x)*sqrt(y) where x < 0
        sqrt(x*y) = -sqrt(x)*sqrt(y) where x < 0, y < 0
        sqrt((1 - x)/(1 + x)) = (1 - x)/sqrt(1 - x^2) where 0 < x < 1
        !sqrt((1 - x)/(1 + x)) = (1 - x)/sqrt(1 - x^2) where x < -1
        sqrt(x^2 - 2*x*y + y^2) = y - x where x < u, u < y
        !sqrt(x^2 - 2*x*y + y^2) = y - x where x < u, y < u
        sqrt(1/x) = 1/sqrt(x) where x > 0
        !sqrt(1/x) = 1/sqrt(x)
        sqrt(-x) = I*sqrt(x) where x >= 0
        !sqrt(-x) = I*sqrt(x)
        sqrt(6)*sqrt(10) = 2*sqrt(15)
        !sqrt(-6)*sqrt(-10) = 2*sqrt(15)
        abs(y^2 - x^2) = y^2 - x^2 where abs(x) < y
        !abs(y^2 - x^2) = y^2 - x^2 where x < y",
    );
}

#[test]
fn a_complex_root_keeps_to_its_side_of_the_cut() {
    assert_lines(
        &NoTheory,
        "sqrt(x + I*y)*sqrt(x - I*y) = sqrt(x^2 + y^2) where y > 0
        !sqrt(x + I*y)*sqrt(x - I*y) = sqrt(x^2 + y^2) where y >= 0
        sqrt(I*(x + I*y)) = sqrt(I)*sqrt(x + I*y) where x > 0
        !sqrt(I*(x + I*y)) = sqrt(I)*sqrt(x + I*y) where y > 0
        sqrt(exp(I*x)) = exp(I*x/2) where -3 < x < 3
        !sqrt(exp(I*x)) = exp(I*x/2) where 0 < x < 3.2
        !sqrt(exp(I*x)) = exp(I*x/2) where -pi <= x < 0
        sqrt(-I) = (1 - I)/sqrt(2)
        !conj(sqrt(x)) = sqrt(x)
        log(x + I*y) - log(x - I*y) = 2*I*atan(y/x) where x > 0
        !log(x + I*y) - log(x - I*y) = 2*I*atan(y/x)",
    );
}

#[test]
fn cases_cover_every_sign_and_zero() {
    assert_lines(
        &NoTheory,
        "(abs(x) + x)*(abs(x) - x) = 0
        abs(x + y) = abs(x) + abs(y) where x > 0, y >= 0
        (abs(x + y) - abs(x) - abs(y))*(abs(x - y) - abs(x) - abs(y)) = 0
        !abs(x + y) = abs(x) + abs(y)
        sign(x - 1) = 1 where x > 1
        !sign(x - 1) = 1 where x >= 1
        !sign(x)^2 = 1
        !sign(x^2) = 1
        !abs(x) = x where x*y^2 >= 0",
    );
}

#[test]
fn exponentials_and_bessel_functions_have_normal_forms() {
    assert_lines(
        &NoTheory,
        "sin(x + y) = sin(x)*cos(y) + cos(x)*sin(y)
        !sin(x + y) = sin(x)*cos(y) - cos(x)*sin(y)
        cos(3*x + pi/2) = 4*sin(x)^3 - 3*sin(x)
        exp(x/(1 + y))*exp(x*y/(1 + y)) = exp(x)
        J3(x) = (8/x^2 - 1)*J1(x) + 4*J0(-x)/(-x)
        !J1(abs(x)) = J1(x)
        J2(abs(x)) = J2(x)",
    );
}

#[test]
fn integrals_merge_over_one_range() {
    assert_lines(
        &NoTheory,
        "integral(y^2*exp(y^3)/(y^2 + u), y, 1, 2) = integral(exp(x^3), x, 1, 2) + u*integral(exp(y^3)/(y^2 + u), y, 2, 1)
        !integral(exp(y^3), y, 1, 2) = integral(exp(y^3), y, 1, 3)
        integral(J0(y), y, 0, u^2) = integral(2*y*J0(y^2), y, 0, u) where u > 0
        !integral(J0(sqrt(y)), y, u^2, 4) = integral(2*y*J0(y), y, u, 2)*sign(u) where -2 < u < 0
        !integral(abs(y), y, -1, 1) = 0
        !integral(1/y^2, y, -1, 1) = -2
        !integral(integral(x*J0(y^2), y, 0, 1), x, 0, 1) = integral(y*J0(y^2), y, 0, 1)
        integral(integral(y, y, 0, x), x, 0, 1) = 1/6
        !integral(exp(-p*y), y, 0, inf) = 1/p
        !integral(exp(-y)/y^(3/2), y, 0, inf) = -2*sqrt(pi)
        !integral(exp(-p*y)*J1(y), y, 0, inf) = 1 - p/sqrt(1 + p^2)",
    );
}

#[test]
fn a_proof_names_its_lemmas() {
    for (name, claim) in [
        (
            "Euler's Gamma integral",
            "integral(sqrt(-y)*exp(p*y), y, -inf, 0) = sqrt(pi/p^3)/2 where p > 0",
        ),
        (
            "Euler's Beta integral",
            "integral(1/sqrt(y*(u - y)), y, 0, u) = pi where u > 0",
        ),
        (
            "the Gaussian integral",
            "integral(cos(q*y)*exp(-y^2), y, -inf, inf) = sqrt(pi)*exp(-q^2/4)",
        ),
        (
            "the Laplace transform of Jn",
            "integral(exp(-p*y)*J2(y)/y, y, 0, inf) = (sqrt(p^2 + 1) - p)^2/2 where p > 0",
        ),
    ] {
        assert_eq!(
            lemmas_of(&NoTheory, claim),
            Some(vec![name.to_owned()]),
            "{claim}"
        );
    }
    assert_eq!(lemmas_of(&NoTheory, "sqrt(8) = 2*sqrt(2)"), Some(vec![]));
}

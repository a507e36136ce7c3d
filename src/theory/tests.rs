use proptest::prelude::*;

use crate::Model::{self, ModeOne, Scalar};
use crate::decide::prove::IS_OFF;
use crate::decide::{Decision, Effort, Judge, Method, Refutation, Support, Theory, repair};
use crate::formula::{Condition, Syntax};
use crate::testing::seeded;

/// `claim` may end with ` where ` and a condition. A refutation comes with its repair.
fn examine(model: Model, claim: &str) -> Result<(Decision, Option<String>), String> {
    let (formula, condition) = claim
        .split_once(" where ")
        .map_or((claim, None), |(formula, condition)| {
            (formula, Some(condition))
        });
    let condition = condition.map_or(Condition::default(), |text| {
        Syntax::Plain.condition(text).unwrap()
    });
    let (glossary, equation) = (Scalar.glossary(), Syntax::Plain.equation(formula).unwrap());
    let judge = Judge::new(&model, &glossary, &condition).map_err(|fault| fault.message)?;
    let decision = judge
        .decide(&equation, Effort::Thorough)
        .map_err(|fault| fault.message)?;
    let mended = match &decision {
        Decision::Refuted(refutation) => {
            repair(&judge, &equation, refutation).map(|repair| repair.description)
        }
        _ => None,
    };
    Ok((decision, mended))
}

#[track_caller]
fn holds(model: Model, method: Method, claim: &str) {
    IS_OFF.set(method == Method::Numeric);
    let examined = examine(model, claim);
    IS_OFF.set(false);
    match examined {
        Ok((Decision::Holds(support), _)) => assert_eq!(support.method(), method, "{claim}"),
        other => panic!("{claim}: {other:?}"),
    }
}

#[track_caller]
fn refuted(model: Model, claim: &str) -> (Refutation, String) {
    match examine(model, claim) {
        Ok((Decision::Refuted(refutation), repair)) => (*refutation, repair.unwrap_or_default()),
        other => panic!("{claim}: {other:?}"),
    }
}

#[track_caller]
fn held_only(model: Model, claim: &str, part: &str) {
    let held = refuted(model, claim).0.held.unwrap_or_default();
    assert!(
        held.starts_with(&format!("{part} (")),
        "{claim} held where {held}"
    );
}

#[track_caller]
fn refused(claim: &str, cause: &str) {
    let message = examine(Scalar, claim)
        .map(|found| format!("{found:?}"))
        .expect_err(claim);
    assert!(message.contains(cause), "{claim}: {message}");
}

#[test]
fn algebra_is_proved() {
    for claim in [
        "1/(1 - V) = (1 + V)/alpha^2",
        "Pi[Pi[f]] = f_tt/alpha^4 - f_zz/alpha^2",
        "diff(Pi[f^2], t) = 2*Pi[f*f_t]",
        "Pi[k*f + 3] = k*Pi[f]",
        "diff(alpha, V) = -V/alpha",
        "sqrt(k + s)^3 = (k + s)*sqrt(s + k)",
        "sin(k)^2 + cos(-k)^2 = 1",
        "conj((1 + I*k)^2) = 1 - k^2 - 2*I*k",
        "0.1 + 0.2 = 0.3",
        "dG1 = Pi[f] where m = 0",
        "symbol(f_tz*f, 1, 2, k, s) = -1 - k*s/2",
        "sum(j^2, j, 1, 4) = 30",
    ] {
        holds(Scalar, Method::Exact, claim);
    }
    holds(ModeOne, Method::Exact, "Lambda1p = P1[f] - V*Q1*f_t");
    holds(
        ModeOne,
        Method::Exact,
        "Lambda1p = abs(k)*P1(omega/abs(k)) - I*V*Q1*omega",
    );
}

#[test]
fn a_difference_below_any_rounding_is_still_refuted() {
    let (exact, _) = refuted(Scalar, "dG1 = m*f + (1 + 1e-40)*Pi[f]");
    assert_eq!(exact.method, Method::Exact);
    refuted(Scalar, "sqrt(2) = 1.4142135623730951");
    refuted(Scalar, "exp(-1000) = 0");
    refuted(Scalar, "exp(-2000*V) = 2*exp(-2000*V) where V > 0.5");
    refuted(ModeOne, "dG1 = -2*P1[f] + 1e-20*pi1*f_t");
}

#[test]
fn cancellation_in_double_precision_is_no_counterexample() {
    holds(
        Scalar,
        Method::Numeric,
        "sqrt(1e24 + k^2) - 1e12 = k^2/(sqrt(1e24 + k^2) + sqrt(1e12)*sqrt(1e12 + 0*k))*exp(k)*exp(-k)",
    );
    holds(ModeOne, Method::Numeric, "g(V) = A_I*k_V^2 where V < 1e-6");
}

#[test]
fn the_root_of_a_square_is_not_its_argument() {
    held_only(Scalar, "sqrt(k^2) = k", "k > 0");
    held_only(Scalar, "sqrt(k^2*s^2) = k*s where s < 0", "k < 0");
    holds(Scalar, Method::Exact, "sqrt(k^2) = abs(k)");
    holds(Scalar, Method::Exact, "sqrt(k^2) = -k where k < 0");
    holds(Scalar, Method::Exact, "sqrt(V^2) = V");
    refuted(Scalar, "sign(V) = 1 where V = 0");
    refuted(Scalar, "sign(k) = 1 where k >= 0");
}

#[test]
fn a_true_identity_of_roots_is_not_refuted_for_want_of_simplifying() {
    for claim in [
        "sqrt(1 - V)*sqrt(1 + V) = alpha",
        "sqrt((1 - V)/(1 + V)) = (1 - V)/alpha",
        "sqrt(3 + 2*sqrt(2)) = 1 + sqrt(2)",
        "sqrt(k^2 + 2*k + 1) = abs(k + 1)",
    ] {
        holds(Scalar, Method::Numeric, claim);
    }
}

#[test]
fn the_last_term_of_a_series_counts() {
    holds(
        Scalar,
        Method::Exact,
        "sqrt(1 + s) = 1 + s/2 - s^2/8 + s^3/16 + O(s^4)",
    );
    assert!(
        refuted(Scalar, "sqrt(1 + s) = 1 + s/2 - s^2/8 + s^3/8 + O(s^4)")
            .1
            .contains("should be s^3/16")
    );
    refuted(Scalar, "sqrt(1 + s) = 1 + s/2 - s^2/8 + O(s^4)");
    refuted(Scalar, "exp(s) = 1 + s + s^2/2 + s^3/6 where abs(s) < 1e-4");
    refuted(Scalar, "V_perp = V*(1 + f_t/V - f_z^2 + O(f^3))");
    refuted(Scalar, "sin(s) = s*(1 + s + O(s^2))");
}

#[test]
fn each_side_of_a_branch_cut_is_sampled() {
    holds(
        Scalar,
        Method::Numeric,
        "sqrt(1 - s^2) = I*sign(s)*sqrt(s^2 - 1) where abs(s) > 1",
    );
    holds(
        Scalar,
        Method::Numeric,
        "P1(s) = sqrt(alpha^2 - s^2)/(2*alpha^2)",
    );
    holds(Scalar, Method::Numeric, "sqrt(s) = I*sqrt(-s) where s < 0");
    holds(ModeOne, Method::Numeric, "P2(-s) = conj(P2(s))");
    held_only(
        Scalar,
        "P1(s) = I*sqrt(s^2 - alpha^2)/(2*alpha^2) where abs(s) > 1",
        "s > 0",
    );
    held_only(ModeOne, "P1(-s) = P1(s)", "c^2 > V^2 + s^2");
    held_only(Scalar, "log(k*s) = log(k) + log(s)", "k > 0 or s > 0");
    held_only(Scalar, "atan(k) + atan(1/k) = pi/2", "k > 0");
}

#[test]
fn a_small_part_of_the_domain_is_found() {
    held_only(Scalar, "abs(s - 5000) = 5000 - s", "s < 5000");
    held_only(Scalar, "abs(V - 0.9999) = 0.9999 - V", "V < 9999/10000");
    refuted(Scalar, "sign((s - 0.5)*(s - 0.501)) = 1");
    holds(
        Scalar,
        Method::Numeric,
        "abs(s - 0.5) = s - 0.5 where 0.5 < s < 0.500001",
    );
}

#[test]
fn far_and_marginal_parts_of_the_domain_are_found() {
    refuted(Scalar, "atan(tan(k/5)) = k/5 where cos(k/5) > 0");
    refuted(ModeOne, "im(P1(s)) = 0 where V^2 + s^2 < 1.0001*c^2");
}

#[test]
fn a_change_that_does_not_mend_is_not_named() {
    assert_eq!(
        refuted(ModeOne, "im(P1(s)) = 0 where abs(s) < c, V < 0.01").1,
        ""
    );
    assert_eq!(
        refuted(Scalar, "J0(k) = 1 - k^2/4 + k^4/64 where abs(k) < 1e-4").1,
        ""
    );
}

#[test]
fn simple_repairs_are_named() {
    for (model, claim, repair) in [
        (Scalar, "H1 = Psi[f]/alpha^2", "overall sign"),
        (ModeOne, "dG1 = -4*pi*P1[f]", "constant factor 1/(2*pi)"),
        (
            Scalar,
            "B32 = m/2*f + V/(2*alpha^2)*f_t + Pi[f]/2",
            "should be V*f_t/(4*alpha^2)",
        ),
        (
            Scalar,
            "B32 = m/2*f + V/(4*alpha^4)*f_t + Pi[f]/2",
            "4 should be 2",
        ),
        (
            Scalar,
            "B32 = m/2*f - V/(4*alpha^2)*f_t + Pi[f]/2",
            "sign of the term -V/(4*alpha^2)*f_t",
        ),
        (
            Scalar,
            "B32 = m/2*f + Pi[f]/2",
            "missing term V*f_t/(4*alpha^2)",
        ),
        (Scalar, "dG1 = m*f + Pi[f] + f_t", "extra term f_t"),
        (ModeOne, "P1(-s) = P1(s)", "conjugate"),
    ] {
        let found = refuted(model, claim).1;
        assert!(found.contains(repair), "{claim}: {found}");
    }
    assert_eq!(refuted(Scalar, "exp(k) = sin(s)").1, "");
}

#[test]
fn integrals_and_derivatives_are_controlled() {
    for claim in [
        "integral(exp(-x^2), x, -inf, inf) = sqrt(pi)",
        "integral(1/sqrt(abs(x - 0.3)), x, 1, 0) = -2*(sqrt(0.3) + sqrt(0.7))",
        "integral(log(x), x, 0, 1) = -1",
        "integral(x^(-0.8), x, 0, 1) = 5",
        "diff(integral(sign(x - s), x, -1, 1), s) = -2 where abs(s) < 0.9",
        "diff(Gamma(s), s)/Gamma(s) + 1/s = diff(Gamma(s + 1), s)/Gamma(s + 1) where 0.2 < s < 5",
        "at(Pi[f], t, 0) = -cos(z)/alpha where f = cos(z)",
    ] {
        holds(Scalar, Method::Numeric, claim);
    }
    refuted(Scalar, "integral(exp(-x^2), x, 0, 4) = sqrt(pi)/2");
    refuted(Scalar, "Gamma(k) = Gamma(k + 1)");
}

#[test]
fn what_cannot_be_evaluated_is_undecided() {
    for claim in [
        "integral(1/x, x, 0, 1) = 5",
        "integral(1/x, x, -1, 1) = 0",
        "integral(cos(x), x, 0, inf) = 0",
        "Pi[sqrt(1 + f^2)] = 0",
    ] {
        assert!(
            matches!(examine(Scalar, claim), Ok((Decision::Undecided(_), _))),
            "{claim}"
        );
    }
}

#[test]
fn nothing_holds_for_want_of_meaning() {
    refused("1/(k - k) = 1/(k - k)", "divides by zero");
    refused("1/V = 1/V where V = 0", "no value");
    refused("log(0) = log(0)", "no value");
    refused("k = k where k > 0, k < 0", "no point");
    refused("V = V where V = 1", "no point");
    refused("k = k where k^2 = 1", "an equality gives a value");
    refused("alpah = 1", "did you mean `alpha`");
    refused("Pi = 1", "is an operator");
    refused("V(1 + V) = 1", "not a function");
    refused("sin(k, s) = 1", "one argument");
    refused("diff(V, alpha) = 1", "not a free symbol");
}

#[test]
fn size_is_limited() {
    refused("V^1001 = 1", "exponent is limited");
    refused("2^2^2^2^2^2 = 1", "exponent is limited");
    refused("((k^100)^100)^100 = 1", "degree");
    refused("(1 + V + k + s + t + m)^200 = 1", "too large");
    refused(
        "sum(sum(sum(k, x, 1, 999), y, 1, 999), j, 1, 999) = 1",
        "too large",
    );
    refused("dG7 = 0", "stops at order 6");
    refused("Lambda11p[f] = 0", "past the limit");
}

fn formulae() -> impl Strategy<Value = String> {
    let leaf = prop::sample::select(vec![
        "f",
        "f_z",
        "V",
        "alpha",
        "k",
        "s",
        "I",
        "2",
        "(1/3)",
        "Pi[f]",
        "Psi[f*f_t]",
    ])
    .prop_map(str::to_owned);
    leaf.prop_recursive(3, 10, 2, |inner| {
        let unary = prop::sample::select(vec![
            "sqrt(#)",
            "abs(#)",
            "sign(#)",
            "conj(#)",
            "im(#)",
            "cos(#)",
            "atan(#)",
            "J1(re(#))",
            "(#)^2",
            "1/(5 + #)",
            "diff(#, t)",
        ]);
        let binary = prop::sample::select(vec!["+", "-", "*"]);
        prop_oneof![
            (unary, inner.clone()).prop_map(|(form, argument)| form.replace('#', &argument)),
            (inner.clone(), binary, inner)
                .prop_map(|(left, sign, right)| format!("({left} {sign} {right})")),
        ]
    })
}

proptest! {
    #![proptest_config(seeded(150))]

    /// Expansion and numerical evaluation share no code, so each checks the other.
    #[test]
    fn expanding_a_formula_keeps_its_value(formula in formulae()) {
        let (glossary, condition) = (Scalar.glossary(), Condition::default());
        let judge = Judge::new(&Scalar, &glossary, &condition).unwrap();
        let sides = judge.sides(&Syntax::Plain.equation(&format!("{formula} = 0")).unwrap()).unwrap();
        let Ok(residual) = judge.residual(&sides) else { return Ok(()) };
        let expanded = residual.map_or(sides[1].clone(), |residual| residual.node);
        let domain = judge.domain();
        let survey = crate::decide::Survey::new(&domain, &[sides[0].clone(), expanded.clone()], None, Effort::Routine(4));
        let decision = survey.run();
        prop_assert!(!matches!(decision, Ok(Decision::Refuted(_))), "{} became {}: {:?}", formula, expanded.spelled(), decision);
        // A residual is shown to users, so it must also read back as itself.
        let shown = Syntax::Plain.equation(&format!("{formula} = {}", expanded.spelled())).unwrap();
        prop_assert!(!matches!(judge.decide(&shown, Effort::Routine(4)), Ok(Decision::Refuted(_))), "{}", shown);
    }
}

#[test]
fn two_supports_together_are_as_weak_as_the_weaker() {
    let sampled = |points, tolerance| Support::Samples {
        points,
        skipped: 1,
        tolerance,
    };
    assert_eq!(Support::Proof.and(sampled(3, 1e-9)), sampled(3, 1e-9));
    assert_eq!(
        sampled(3, 1e-9).and(sampled(4, 1e-12)),
        Support::Samples {
            points: 7,
            skipped: 2,
            tolerance: 1e-9
        }
    );
}

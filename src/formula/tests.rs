use proptest::prelude::*;

use super::{Equation, Expr, Factor, Literal, Name, Syntax, Term, expression};
use crate::testing::seeded;

#[track_caller]
fn reads(latex: &str, plain: &str) {
    let read = Syntax::Latex
        .equation(&format!("0 = {latex}"))
        .unwrap_or_else(|fault| panic!("{latex}: {fault}"));
    assert_eq!(
        read.right,
        expression(plain).unwrap(),
        "{latex} was read as {}",
        read.right
    );
}

/// `marked` is the text with the expected carets' extent between « and ».
#[track_caller]
fn refuses(syntax: Syntax, marked: &str, cause: &str) {
    let text = marked.replace(['«', '»'], "");
    let fault = syntax.equation(&text).expect_err(marked);
    let span = fault.span.expect("a fault of syntax has a place");
    assert!(fault.message.contains(cause), "{marked}: {fault}");
    assert_eq!(
        format!(
            "{}«{}»{}",
            &text[..span.start],
            &text[span.start..span.end],
            &text[span.end..]
        ),
        marked
    );
    assert!(fault.show(&text).contains('^'));
}

#[test]
fn plain_operators_bind_as_in_python() {
    for (text, meaning) in [
        ("-a^2", "-(a^2)"),
        ("a**b**c", "a^(b^c)"),
        ("a/b*c", "(a/b)*c"),
        ("a^-2*b", "(a^(-2))*b"),
        ("a*-b", "a*(-b)"),
        ("α² − Π[f]·ν", "alpha^2 - Pi[f]*nu"),
        ("π₁ × k⁻¹", "pi1*k^(-1)"),
    ] {
        assert_eq!(
            expression(text).unwrap(),
            expression(meaning).unwrap(),
            "{text}"
        );
    }
    assert_ne!(expression("a/b*c").unwrap(), expression("a/(b*c)").unwrap());
}

#[test]
fn a_decimal_is_its_exact_fraction() {
    assert_eq!(Literal::parse("1.25e-1").unwrap().value.to_string(), "1/8");
    assert_eq!(Literal::decimal(-0.1).to_string(), "-1/10");
}

#[test]
fn latex_gives_the_tree_of_the_plain_syntax() {
    reads(
        r"\frac{m}{2} f +\frac{V }{4\alpha^2}f_t+\frac12\Pi[f]\,.",
        "m/2*f + V/(4*alpha^2)*f_t + 1/2*Pi[f]",
    );
    reads(
        r"&\left(1+V\right)\Bigg\{k \nonumber\\ &\quad - s\Bigg\}",
        "(1 + V)*(k - s)",
    );
    reads("α² − Π[f]½ + π₁", "alpha^2 - Pi[f]*1/2 + pi1");
    reads(
        r"B^{(3/2)}_t + B_t^{(3/2)} + C^{5/2}",
        "diff(B32, t) + diff(B32, t) + C52",
    );
    reads(
        r"\delta G^{(2)} + H^{(2)}[f,f] + K^{\sigma(1)} + K^u_2",
        "dG2 + H2 + Ks1 + Ku2",
    );
    reads(
        r"\Lambda^-_1\star\Lambda_{2}^{+}\star\frac{f^2}{2}",
        "Lambda1m[Lambda2p[f^2/2]]",
    );
    reads(
        r"2|k|P_1\left(\frac{\omega}{|k|};V,\nu\right)",
        "2*abs(k)*P1(omega/abs(k))",
    );
    reads(
        r"V(1+V) + g(V) + g'(V) + f(z,t)",
        "V*(1 + V) + g(V) + diff(g(V), V) + f",
    );
    reads(
        r"\int_b^a\!\mathrm{d}\eta\,\Theta(\eta) + \int_0^1 x^2\,dx",
        "integral(Theta(eta), eta, b, a) + integral(x^2, x, 0, 1)",
    );
    reads(
        r"\frac{d^2}{dt^2}f^2 + \partial_z f + (f^2)_t",
        "diff(diff(f^2, t), t) + diff(f, z) + diff(f^2, t)",
    );
    reads(
        r"\sin^2\frac{k}{2}\cos k + e^{i\pi} + \sqrt[3]{s} + s^*",
        "sin(k/2)^2*cos(k) + exp(I*pi) + s^(1/3) + conj(s)",
    );
}

#[test]
fn text_pasted_from_a_page_is_read() {
    reads(
        "B⁽³ᐟ²⁾ + δG⁽¹⁾ + Λ₁⁺[f] + α⁻²",
        "B32 + dG1 + Lambda1p[f] + alpha^(-2)",
    );
    reads(r"2*V*f + \\[2mm] k", "2*V*f + k");
}

#[test]
fn a_braced_subscript_ends_at_its_own_brace() {
    reads(
        r"f_{tt} + \frac{V}{2} f_{z}^{2} - \Psi_{2}[f]",
        "f_tt + V/2*f_z^2 - Psi2[f]",
    );
    reads(r"f_{t}f_{z}", "f_t*f_z");
}

#[test]
fn transforms_are_read_as_fields() {
    reads(
        r"2 I_1[\bar{f}*I_1[\bar f]] + \overline{H^{(1)}[f]}",
        "2*I1[f*I1[f]] + H1",
    );
    reads(r"\hat f\otimes(\omega\hat f)", "f*times(omega, f)");
    reads(
        r"2|k|P_1\hat{f}(k,\omega)",
        "times(2*abs(k)*P1(omega/abs(k)), f)",
    );
}

#[test]
fn plain_faults_are_placed() {
    let plain = |marked, cause| refuses(Syntax::Plain, marked, cause);
    plain("«(»1 + V = 2", "never closed");
    plain("1 = (2«]»", "to close");
    plain("1 = 2«)»", "closes nothing");
    plain("1 = 2 «V»", "needs its `*`");
    plain("1 = 1 «=» 1", "a second `=`");
    plain("1 = 1«,» 2", "the end of the formula");
    plain("1 = 1 +«»", "found the end");
    plain("1 = «\\»alpha", "--latex");
    plain("1 = «1e999»", "limited");
}

#[test]
fn latex_that_reads_two_ways_is_refused() {
    for marked in [
        r"0 = 1/«2V»",
        r"0 = f_«tt»",
        r"0 = V^«23»",
        r"0 = V^2«^»3",
        r"0 = \sin «2k»",
        r"0 = «2\,3»",
        r"0 = «2\frac»12",
        r"0 = \frac12«3»",
        r"0 = V \\ «k»",
        r"0 = f«*»f",
        r"0 = k«*»\bar f",
        r"0 = «\Pi^2»[f]",
        r"0 = «\overline{s}»",
        r"0 = \bar f «\bar» f",
        r"«f» = \bar f",
    ] {
        refuses(Syntax::Latex, marked, "ambiguous");
    }
}

#[test]
fn latex_is_never_dropped() {
    let latex = |marked, cause| refuses(Syntax::Latex, marked, cause);
    latex(r"0 = \frac{1}«{»2", "never closed");
    latex(r"0 = 1 «% + V»", "hide the rest");
    latex(r"0 = «\begin{pmatrix}» 1 \end{pmatrix}", "environment");
    latex(r"0 = «\Lambda_1^2»", "unknown name");
    latex(r"0 = «\int» x\,dx", "limits");
    latex(r"0 = «\int»_0^1 x + 1\,dx", "no `dx`");
    latex(r"0 = \frac{«}»{2}", "expected a number");
}

#[test]
fn what_fuzzing_found() {
    refuses(Syntax::Latex, "0 = 2«\\»", "unknown name");
    refuses(Syntax::Latex, "0 = «x_{1+}»", "unknown name");
}

#[test]
fn length_and_nesting_are_limited() {
    for syntax in [Syntax::Plain, Syntax::Latex] {
        let refusal = |right: String| {
            syntax
                .equation(&format!("0 = {right}"))
                .unwrap_err()
                .message
        };
        assert!(refusal("(".repeat(10_000)).contains("nesting is limited"));
        assert!(refusal("1+".repeat(30_000)).contains("characters"));
    }
    assert!(expression(&format!("{}1", "-".repeat(5000))).is_err());
    assert!(
        Syntax::Latex
            .equation(&format!(r"0 = {}k", r"\sin".repeat(5000)))
            .is_err()
    );
}

fn trees() -> impl Strategy<Value = Expr> {
    let number = prop::sample::select(vec!["0", "7", "2.50", "1e-3"])
        .prop_map(|text| Expr::Number(Literal::parse(text).unwrap()));
    let name = || prop::sample::select(vec!["V", "f_tz", "Pi", "e1"]).prop_map(Name::new);
    prop_oneof![number, name().prop_map(Expr::Name)].prop_recursive(5, 40, 4, move |inner| {
        let flagged = || prop::collection::vec((any::<bool>(), inner.clone()), 1..4);
        prop_oneof![
            flagged().prop_map(|terms| Expr::sum(
                terms
                    .into_iter()
                    .map(|(negative, expr)| Term { negative, expr })
                    .collect()
            )),
            flagged().prop_map(|factors| Expr::product(
                factors
                    .into_iter()
                    .map(|(divides, expr)| Factor { divides, expr })
                    .collect()
            )),
            (inner.clone(), inner.clone()).prop_map(|(base, exponent)| base.raised_to(exponent)),
            (name(), prop::collection::vec(inner.clone(), 1..3))
                .prop_map(|(name, arguments)| Expr::Call(name, arguments)),
            (name(), inner.clone())
                .prop_map(|(name, argument)| Expr::Apply(name, Box::new(argument))),
        ]
    })
}

/// The pieces of both syntaxes, for fuzzing.
const PIECES: &str = r"\frac \sqrt \int \left \right \partial \mathrm{d} \hat \bar \overline \star \otimes \sin \Pi \Lambda \delta \, \\ \{ \} \label{
    { } { } ( ) ( ) [ ] | ^ ^ _ _ ' * / + - = , ; . & % f f t z k V G H K B P d e 1 2 12 0.5 α ² ⁻ ₁ − ½ é diff and < **";

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn printing_then_parsing_is_the_identity(left in trees(), right in trees()) {
        let equation = Equation { left, right };
        prop_assert_eq!(Syntax::Plain.equation(&equation.to_string()).unwrap(), equation);
    }

    #[test]
    fn any_text_is_refused_with_a_place_or_read_into_a_printable_tree(
        pieces in prop::collection::vec(prop::sample::select(PIECES.split_whitespace().chain([" "; 9]).collect::<Vec<_>>()), 1..9),
    ) {
        let text = format!("0 = {}", pieces.concat());
        for syntax in [Syntax::Plain, Syntax::Latex] {
            match syntax.equation(&text) {
                Ok(equation) => prop_assert_eq!(Syntax::Plain.equation(&equation.to_string()).ok(), Some(equation)),
                Err(fault) => prop_assert!(fault.show(&text).contains('^'), "{}", fault),
            }
        }
    }
}

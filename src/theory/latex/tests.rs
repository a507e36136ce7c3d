use super::Spellings;
use crate::formula::tests::{is_refused_or_printable, refuses, texts};
use crate::formula::{Dialect, Syntax, expression};

const LATEX: Syntax<'_> = Syntax::Latex(Dialect {
    notation: &Spellings,
    roles: &|_| None,
});

#[track_caller]
fn reads(latex: &str, plain: &str) {
    let read = LATEX
        .equation(&format!("0 = {latex}"))
        .unwrap_or_else(|fault| panic!("{latex}: {fault}"));
    assert_eq!(
        read.right,
        expression(plain).unwrap(),
        "{latex} was read as {}",
        read.right
    );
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
        "sin(k/2)^2*cos(k) + exp(I*pi) + real_root(s, 3) + conj(s)",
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
fn brackets_after_a_name_are_a_call_where_they_can_be() {
    reads(
        r"\pi_1(0) + P_{1}{\left(0 \right)}",
        "at(pi1, V, 0) + P1(0)",
    );
    reads(
        r"\alpha(V) + \alpha(1+V) \qquad (12)",
        "alpha + alpha*(1 + V)",
    );
    reads(
        r"\frac{\partial^2 f}{\partial t\partial z} + \sum_{j=1}^{3} j",
        "diff(diff(f, t), z) + sum(j, j, 1, 3)",
    );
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
fn latex_that_reads_two_ways_is_refused() {
    for marked in [
        r"0 = 1/«2V»",
        r"0 = f_«tt»",
        r"0 = V^«23»",
        r"0 = V^2«^»3",
        r"0 = \sin «k/»2",
        r"0 = «\alpha»(V/2)",
        r"0 = «m»(k)",
        r"0 = (1 + V) «(»12)",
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
        refuses(LATEX, marked, "ambiguous");
    }
}

#[test]
fn latex_is_never_dropped() {
    let latex = |marked, cause| refuses(LATEX, marked, cause);
    latex(r"0 = \frac{1}«{»2", "never closed");
    latex(r"0 = 1 «% + V»", "hide the rest");
    latex(r"0 = «\begin{pmatrix}» 1 \end{pmatrix}", "environment");
    latex(r"0 = «\Lambda_1^2»", "unknown name");
    latex(r"0 = «\int»_0 x\,dx", "limits");
    latex(r"0 = «\int»_0^1 x + 1", "no `dx`");
    latex(r"0 = \frac{«}»{2}", "expected a number");
}

proptest::proptest! {
    #![proptest_config(crate::testing::seeded(2000))]

    #[test]
    fn any_text_is_refused_with_a_place_or_read(text in texts()) {
        is_refused_or_printable(LATEX, &text);
    }
}

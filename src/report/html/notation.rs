//! The key to the symbols that the paper does not have.

use super::prose;

const ENTRIES: [(&str, &str); 13] = [
    (
        "$dG2$, $H2$, $B32$, $Lambda1p$",
        "What the derivation gives for the paper’s quantity. A claim compares it with the printed formula.",
    ),
    (
        "$Ku1$, $Ks1$",
        "The terms of that order in $Ku/Ku0$ and $Ks/Ks0$.",
    ),
    (
        "$P1(s)$, $A1(k, t)$, $pi1$, $s1$",
        "The numerical kernel’s value, which does not use the printed formula.",
    ),
    (
        "$kernel_dG2$, $series_dG3$, $split_Lambda1p$, $direct_G$",
        "A value by a route that does not use the derived closed forms: the kernel written out, the recursion on waves, a Cauchy split of $Upsilon$, or the direct solver.",
    ),
    (
        "$times(m, f)$",
        "The field $f$ with its transform multiplied by $m$, a function of $k$ and $omega$. A product of fields is the paper’s convolution of their transforms.",
    ),
    (
        "$Pi_hat$, $P1[f]$",
        "The multiplier of the operator $Pi$, and the operator whose multiplier is $kP1$.",
    ),
    (
        "$symbol(x, k1, omega1)$",
        "The symmetric kernel of the field $x$ on the modes that follow it, or its multiplier if none do.",
    ),
    (
        "$taylor(x, u, n)$",
        "The Taylor polynomial of $x$ in $u$, to order $n$.",
    ),
    ("$at(x, u, a)$", "$x$ with $u$ set to $a$."),
    (
        "$inner(j, S, Sbar)$, $inner_cell(n, p, a)$",
        "An upright word is either defined beside the claim, or a step of the derivation, to which the claim then links.",
    ),
    (
        "×",
        "Ends a line inside a product. A line that starts with no sign continues the term above it.",
    ),
    (
        "$alpha$, $gamma_c$, $beta_c$, $R(zeta)$, $V_perp$",
        "The paper’s abbreviations, as it defines them. The shear wave speed is $b = 1$.",
    ),
    (
        "$sqrt(1 - s^2)$",
        "Roots are causal: for $abs(s)$ above 1 this is $I*sign(s)*sqrt(s^2 - 1)$. Fields vary as $exp(I*(k*z + omega*t))$.",
    ),
];

pub(super) fn section() -> String {
    let entries = ENTRIES.map(|(symbols, meaning)| {
        format!("<dt>{}</dt><dd>{}</dd>\n", prose(symbols), prose(meaning))
    });
    format!(
        "<h2>Notation</h2>\n<dl class=\"key\">\n{}</dl>\n",
        entries.concat()
    )
}

import pickle
from pathlib import Path

import pytest
import sympy as sp
from conftest import Command

import pycrackfront as cf
from pycrackfront.symbolic import Pi, f, t, z

x, y, b, s = sp.symbols("x y b s")


def equation(left: sp.Expr, right: sp.Expr) -> sp.Eq:
    return sp.Eq(left, right, evaluate=False)


def test_a_verdict_is_the_command_s(command: Command) -> None:
    verdict = cf.check("dG1=2*P1[f]", model="mode1")
    assert verdict.text == command.run("check dG1=2*P1[f] --model mode1").stdout
    assert (verdict.status, verdict.method, bool(verdict)) == (
        "refuted",
        "exact",
        False,
    )
    assert cf.check("g(V) = 1/2", speed=0.6) and not cf.check(
        "g(V) = 1/2", speed=[0.6, 0.5]
    )
    with pytest.raises(ValueError) as caught:
        cf.check("2k=1")
    assert str(caught.value) in command.run("check 2k=1").stderr
    for wrong in [None, True, x + 1, x > 1]:
        with pytest.raises(TypeError):
            cf.check(wrong)


def unevaluated_root(value: sp.Expr) -> sp.Expr:
    return sp.Pow(value**2, sp.S.Half, evaluate=False)


@pytest.mark.parametrize(
    ("assumption", "claim", "without"),
    [
        ("positive", lambda x: (unevaluated_root(x), x), "refuted"),
        ("nonpositive", lambda x: (unevaluated_root(x - 1), 1 - x), "refuted"),
        ("integer", lambda x: (sp.sin(sp.pi * x, evaluate=False), 0), "refuted"),
        ("odd", lambda x: (sp.cos(sp.pi * x, evaluate=False), -1), "refuted"),
        ("imaginary", lambda x: (sp.conjugate(x, evaluate=False), -x), "refuted"),
        ("complex", lambda x: (sp.conjugate(x, evaluate=False), x), "holds"),
    ],
)
def test_an_assumption_changes_the_verdict(
    assumption: str, claim, without: str
) -> None:
    assumed = sp.Symbol("x", **{assumption: True})
    assert cf.check(equation(*claim(x))).status == without
    assert {cf.check(equation(*claim(assumed))).status, without} == {"holds", "refuted"}


def test_sympy_s_forms_keep_their_meaning() -> None:
    u, n = sp.Function("u"), sp.Symbol("n", integer=True)
    for left, right in [
        (sp.Integral(sp.exp(-(x**2)), (x, -sp.oo, sp.oo)), sp.sqrt(sp.pi)),
        (sp.Integral(x * y, (x, 0, y), (y, 0, 2)), 2),
        (sp.Sum(n**2, (n, 1, 4)), 30),
        (sp.Derivative(sp.besselj(0, x), x), -sp.besselj(1, x)),
        (sp.Derivative(u(x) ** 2, x), 2 * u(x) * u(x).diff(x)),
        (sp.sin(x), sp.sin(x).series(x, 0, 5)),
        (sp.cot(x) * sp.sec(x), sp.csc(x)),
        (sp.erf(x) + sp.erfc(x), 1),
        (sp.Max(x, y) + sp.Min(x, y), x + y),
        ((x + 0.1) ** 2, x**2 + x / 5 + sp.Rational(1, 100)),
    ]:
        assert cf.check(equation(left, right)), left
        assert cf.check(equation(left, 2 * right)).status == "refuted", left
    assert cf.check(equation(sp.Abs(x * y), x * y), where=(x > 0) & (y > 0))
    assert cf.check(sp.Eq(x, x)).method == "sympy"
    for left in [sp.zeta(x), sp.Symbol("p", prime=True)]:
        with pytest.raises(ValueError):
            cf.check(equation(left, 1))


def test_sympy_s_own_conventions_are_kept() -> None:
    j, k = sp.symbols("j k", integer=True)
    sec, beta = sp.Function("sec"), sp.Function("beta")
    root = sp.sqrt(x**2 + x**3)
    for left, right, status in [
        (x**-3, sp.O(x**-2), "refuted"),
        (1 / x, sp.O(x**-2), "holds"),
        (1 / x, sp.O(x**-2, (x, sp.oo)), "refuted"),
        (root, root.series(x, 0, 3), "holds"),
        (sp.log(x), sp.log(x).series(x, 1, 3), "holds"),
        (sp.Sum(k, (k, 5, 1)), -9, "holds"),
        (sp.Product(k, (k, 5, 1)), sp.Rational(1, 24), "holds"),
        (
            sp.Sum(k, (k, 4, j), (j, 1, 5)),
            sp.Sum(k, (k, 4, j), (j, 1, 5)).doit(),
            "holds",
        ),
        (sec(x), sp.sec(x), "refuted"),
        (beta(x) ** 2, x**2 - 1, "refuted"),
        (sp.acot(x) * sp.sign(x) ** 2, sp.acot(x), "refuted"),
    ]:
        assert cf.check(equation(left, right)).status == status, left
    assert "model:          none" in cf.check(equation(beta(x), sec(x))).text


def test_every_function_of_the_checker_is_reached_from_sympy() -> None:
    p, n = sp.Symbol("p", positive=True), sp.Symbol("n", integer=True, positive=True)
    for left, right in [
        (sp.Piecewise((x, (x > 0) | (x < -1)), (-x, True)) ** 2, x**2),
        (sp.acot(p), sp.atan(1 / p)),
        (sp.floor(x) + sp.ceiling(-x) + 1, 1),
        (sp.besselk(sp.S.Half, p), sp.sqrt(sp.pi / 2 / p) * sp.exp(-p)),
        (sp.polygamma(1, p) - sp.polygamma(1, p + 1), p**-2),
        (sp.Product(y, (y, 1, n)), sp.factorial(n)),
        (sp.Limit(sp.Abs(x) / x, x, 0, "-"), -1),
        (sp.Integral(sp.cos(x), x), sp.sin(x)),
        (sp.Integral(sp.DiracDelta(x - p, 1) * x**2, (x, 0, sp.oo)), -2 * p),
        (sp.Heaviside(x, 1) + sp.Heaviside(-x, 0), 1),
        (sp.elliptic_e(-p), sp.sqrt(1 + p) * sp.elliptic_e(p / (1 + p))),
        (sp.hankel1(0, p) + sp.hankel2(0, p), 2 * sp.besselj(0, p)),
        (sp.chebyshevt(n, sp.cos(x)), sp.cos(n * x)),
        (sp.digamma(p + 1) - sp.digamma(p) + sp.EulerGamma, 1 / p + sp.EulerGamma),
    ]:
        assert cf.check(equation(left, right)), left
        assert cf.check(equation(left, 2 * right)).status == "refuted", left


SLOW = "sum(sum(1/(m^2*n^2), m, 1, inf), n, 1, inf) = pi^4/36"


def test_a_timeout_leaves_a_formula_undecided() -> None:
    verdict = cf.check(SLOW, model="none", timeout=0.01)
    assert verdict.status == "undecided" and "out of time" in verdict.text
    assert cf.verify(only="B.40", timeout=1e-9).status == "undecided"
    with pytest.raises(ValueError, match="timeout"):
        cf.check("1 = 1", timeout=0)


def test_a_sympy_symbol_is_not_taken_for_something_else() -> None:
    for name in ["pi", "I", r"\theta_{1}", "sin"]:
        verdict = cf.check(equation(sp.sin(sp.Symbol(name)), 0))
        assert verdict.witness.keys() == {name}
    assert not cf.check(equation(b**3, b**2))
    assert not cf.check(equation(x, sp.Symbol("x", positive=True)))
    assert cf.check(equation(sp.Symbol("alpha") ** 2, 1 - sp.Symbol("V") ** 2))
    # SymPy's root is principal, where the paper's is causal.
    assert cf.check(
        equation(sp.im(sp.sqrt(1 - s**2), evaluate=False), sp.sqrt(3)),
        where="s = -2",
        model="scalar",
    )


@pytest.mark.parametrize("model", ["scalar", "mode1"])
@pytest.mark.parametrize("name", ["dG2", "H2", "Ku3"])
def test_a_derived_form_survives_sympy(name: str, model: str) -> None:
    expression = pickle.loads(pickle.dumps(cf.derive(name, model=model).to_sympy()))
    assert cf.check(equation(sp.Symbol(name), sp.expand(expression)), model=model)
    assert not cf.check(equation(sp.Symbol(name), expression + f**2), model=model)
    doubled = expression.subs(f, 2 * f).doit()
    assert sp.expand(doubled - 2 ** int(name[-1]) * expression) == 0


def test_operators_are_linear_and_commute_with_derivatives() -> None:
    assert Pi(x * f + f**2).diff(z) == x * Pi(f.diff(z)) + 2 * Pi(f * f.diff(z))
    assert Pi(t * f) != t * Pi(f)
    assert sp.lambdify(x, Pi(x), [{"Pi": abs}])(-2) == 2
    assert sp.latex(Pi(z) ** 2) == r"\Pi\left[z\right]^{2}"


CLAIMS = """format = 1
[[claim]]
id = "square"
equation = "<b>1</b>"
title = "<script>alert(1)</script>"
formula = "(k + 1)^2 = k^2 + 1"
"""


def test_a_report_is_typeset_and_keeps_text_as_text(tmp_path: Path) -> None:
    (tmp_path / "mine.toml").write_text(CLAIMS)
    shares: list[float] = []
    report = cf.verify([tmp_path / "mine.toml"], progress=shares.append)
    assert (report.status, report.claims[0]["status"], shares[-1]) == (
        "refuted",
        "fails",
        1,
    )
    page = report._repr_html_()
    assert "<math>" in page and "<script" not in page and "<b>1" not in page
    assert "<math" in cf.check("k = k", where="k < 1")._repr_html_()
    assert r"\delta G^{(1)} = " in cf.derive("dG1")._repr_latex_()
    with pytest.raises(ValueError, match="absent.toml"):
        cf.verify(tmp_path / "absent.toml")
    with pytest.raises(ValueError, match="past the limit"):
        cf.derive("dG99")


MANUSCRIPT = r"""\documentclass{article}
\begin{document}
\begin{equation} u = (x + 1)^2 = x^2 + 2 x + 1 \end{equation}
\begin{equation}\label{bad} w = (x - 1)^2 = x^2 + 2 x + 1 \end{equation}
\end{document}
"""


def test_a_manuscript_gets_a_verdict_on_each_statement(tmp_path: Path) -> None:
    (tmp_path / "paper.tex").write_text(MANUSCRIPT)
    report = cf.verify(tmp_path / "paper.tex")
    (wrong,) = (claim for claim in report.claims if claim["status"] == "refuted")
    assert (report.status, wrong["label"], wrong["line"]) == ("refuted", "bad", 4)
    assert "counterexample" in report._repr_html_()
    with pytest.raises(ValueError, match="absent.toml"):
        cf.verify(tmp_path / "paper.tex", notes=tmp_path / "absent.toml")


def test_names_can_be_declared_and_defined() -> None:
    assert cf.check("cos(2*pi*n) = 1", integers="n", model="none")
    assert cf.check(
        "diff(u(x)^2, x) = 2*u(x)*diff(u(x), x)", functions="u", symbols="x"
    )
    assert cf.check(equation(sp.Function("h")(x), x**2), define="h(y) = y*y")

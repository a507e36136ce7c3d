"""The front and the operators as SymPy objects. This module needs SymPy.

The front is `f(z, t)`. Symbols such as V, alpha and pi1 are plain, so `Symbol("V")` is
the V of a derived form. An operator is a linear function that commutes with derivatives
in z and t.

>>> import pycrackfront as cf
>>> from pycrackfront.symbolic import P1, f, t
>>> first = cf.derive("dG1", model="mode1").to_sympy()
>>> first.subs(f, 3 * f).diff(t)
-6*P1(Derivative(f(z, t), t))
>>> first.replace(P1, lambda field: field / 2)
-f(z, t)
"""

from __future__ import annotations

import ast
import re
from functools import cache
from typing import Any

try:
    import sympy as sp
except ModuleNotFoundError as error:
    raise ModuleNotFoundError("this needs SymPy: pip install sympy") from error

z, t = sp.symbols("z t")
f = sp.Function("f")(z, t)

_OPERATOR = re.compile(r"Pi|Psi\d*|[PLI]\d+|Lambda\d+[pm]")


class Operator(sp.core.function.AppliedUndef):  # type: ignore[misc]
    """A Fourier multiplier, applied to a field. Import each by its name, such as `Pi`."""

    nargs = 1

    @classmethod
    def eval(cls, field: Any) -> Any:
        """Take sums and constants outside."""
        if field.is_zero:
            return field
        if field.is_Add:
            return sp.Add(*map(cls, field.args))
        coordinates = [x for x in field.free_symbols if x.name in ("z", "t")]
        constant, rest = field.as_independent(*coordinates, as_Add=False)
        return constant * cls(rest) if coordinates and constant != 1 else None

    def _eval_derivative(self, x: Any) -> Any:
        # The multiplier itself depends on V and nu, so those derivatives stay as they are.
        if x.name not in ("V", "nu", "alpha"):
            return self.func(self.args[0].diff(x))
        return None

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        name = re.sub(r"(Pi|Psi|Lambda)", r"\\\1", type(self).__name__)
        name = (
            re.sub(r"(\d+)", r"_{\1}", name).replace("}p", "}^+").replace("}m", "}^-")
        )
        text = rf"{name}\left[{printer._print(self.args[0])}\right]"
        return f"{text}^{{{exp}}}" if exp else text


@cache
def __getattr__(name: str) -> Any:
    if not _OPERATOR.fullmatch(name):
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return type(name, (Operator,), {"__module__": __name__, "name": name})


def _from_terms(terms: list[dict[str, Any]]) -> Any:
    """The sum of the terms that `derive --format json` lists."""
    return sp.Add(
        *(
            sp.Mul(
                sp.Rational(term["coefficient"]),
                *(sp.Symbol(name) ** power for name, power in term["symbols"].items()),
                _word(ast.parse(term["word"].replace("^", "**"), mode="eval").body),
            )
            for term in terms
        )
    )


def _word(node: ast.expr) -> Any:
    match node:
        case ast.Constant(value):
            return sp.Integer(value)
        case ast.Name("f"):
            return f
        case ast.Name(name):
            return f.diff(*map(sp.Symbol, name.removeprefix("f_")))
        case ast.BinOp(left, ast.Mult(), right):
            return _word(left) * _word(right)
        case ast.BinOp(left, ast.Pow(), right):
            return _word(left) ** _word(right)
        case ast.Subscript(ast.Name(name), field):
            return __getattr__(name)(_word(field))
    raise ValueError(f"{ast.unparse(node)} is not a word of a closed form")

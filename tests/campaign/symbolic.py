"""SymPy's part: it rewrites and differentiates formulae, and prints them as LaTeX."""

import ast
import re
from typing import Any

import sympy as sp
from oracle import ARITHMETIC, FUNCTIONS, NoValue, parse, spell

RENAMED = {"abs": "Abs", "conj": "conjugate", "Gamma": "gamma"}
RENAMED |= {"ellipk": "elliptic_k", "ellipe": "elliptic_e"}
RENAMED |= {"chebyt": "chebyshevt", "chebyu": "chebyshevu"}
# In LaTeX these are bare letters, which cannot refute, or have no spelling.
NO_LATEX = re.compile(
    "ellip|cheby|legendre|hankel|digamma|euler|dirac|heavi|pv|finite|min|max"
)
CALLS = {name: getattr(sp, RENAMED.get(name, name)) for name in FUNCTIONS} | {
    "less": sp.Lt,
    "at_most": sp.Le,
    "equal": sp.Eq,
    "unequal": sp.Ne,
    "diff": sp.Derivative,
    "at": sp.Subs,
    "integral": lambda body, *rest: sp.Integral(body, rest),
    "sum": lambda body, *rest: sp.Sum(body, rest),
    "product": lambda body, *rest: sp.Product(body, rest),
    "limit": lambda body, x, to, side=0: sp.Limit(
        body, x, to, "+" if to.is_infinite else ["+-", "+", "-"][side]
    ),
    "cases": lambda *parts: sp.Piecewise(
        *zip(parts[::2], [*parts[1::2], True], strict=False)
    ),
}
REWRITES = {
    "EXPAND": sp.expand,
    "FACTOR": sp.factor,
    "TOGETHER": sp.together,
    "APART": sp.apart,
    "TRIG": sp.expand_trig,
    "EXPONENTIALS": lambda e: e.rewrite(sp.exp),
    "LOGARITHMS": lambda e: e.rewrite(sp.log),
    "DONE": lambda e: e.doit(),
}


def convert(tree: ast.expr) -> Any:
    """Symbols carry no assumptions, so what SymPy simplifies on the way holds for every value."""
    match tree:
        case ast.Constant(number):
            return sp.Rational(repr(number))
        case ast.Name(name):
            return {"pi": sp.pi, "I": sp.I, "inf": sp.oo}.get(name) or sp.Symbol(name)
        case ast.UnaryOp(_, operand):
            return -convert(operand)
        case ast.BinOp(left, ast.Pow(), right):
            return convert(left) ** convert(right)
        case ast.BinOp(left, sign, right):
            return ARITHMETIC[type(sign)](convert(left), convert(right))
        case ast.Call(ast.Name(name), arguments) if name != "taylor":
            values = [convert(argument) for argument in arguments]
            if re.fullmatch(r"J\d+", name):
                return sp.besselj(int(name[1:]), *values)
            if name in ("abs", "re", "im", "conj", "sign", "arg"):
                return CALLS[name](*values, evaluate=False)
            return (CALLS.get(name) or sp.Function(name))(*values)
    raise NoValue


def rewritten(how: str, text: str) -> str:
    result = str(REWRITES[how](convert(parse(text))))
    if re.search(r"zoo|nan|oo|Derivative|Subs|polygamma|Piecewise", result):
        raise NoValue
    for ours, theirs in [*RENAMED.items(), ("exp(1)", "E")]:
        result = re.sub(rf"\b{theirs}\b", ours, result)
    return spell(parse(result))


def typeset(side: Any) -> str:
    """A printed cube root is real, so SymPy's principal one is set as a power."""
    text = str(sp.latex(side))
    return str(sp.latex(side, root_notation=False)) if r"\sqrt[" in text else text


def latex(formula: str) -> str | None:
    """None where SymPy has no spelling, or has simplified the question away."""
    last = parse(formula.split(" = ")[1])
    last = (
        last.right
        if isinstance(last, ast.BinOp) and isinstance(last.op, ast.Add)
        else last
    )
    if NO_LATEX.search(formula) or formula.count("O(") > (
        isinstance(last, ast.Call) and spell(last.func) == "O"
    ):
        return None
    try:
        sides = [convert(parse(side)) for side in formula.split(" = ")]
        if sides[0] == sides[1] or any(side.has(sp.zoo, sp.nan) for side in sides):
            return None
        if not all(isinstance(side, sp.Expr) for side in sides):
            return None
        printed = " = ".join(map(typeset, sides))
    except (NoValue, TypeError, ValueError, AttributeError):
        return None
    # SymPy would put a remainder first, among the other terms.
    for remainder in sides[1].atoms(sp.Function("O")):
        rest = typeset(sides[1] - remainder)
        printed = rf"{typeset(sides[0])} = {rest} + O\left({typeset(remainder.args[0])}\right)"
    return printed

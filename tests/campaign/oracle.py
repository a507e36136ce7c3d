"""Values of formulae by mpmath, read by Python's own parser. Nothing here comes from crackfront.

Rational arithmetic is exact. Everything else is computed twice, at two precisions and with opposite
noise in every operation, so that a difference counts only if rounding cannot have made it.
"""

import ast
import math
import operator
import random
import re
from collections.abc import Callable
from fractions import Fraction
from functools import cache
from itertools import pairwise
from typing import Any

from mpmath import mp

Value = Any  # a Fraction, an mpf or an mpc
Point = dict[str, Value]

FUNCTIONS: dict[str, Callable[..., Value]] = {
    name: getattr(mp, name)
    for name in re.findall(
        r"\w+",
        """sin cos tan cot sec csc sinh cosh tanh coth sech csch asin acos atan acot asec acsc
        asinh acosh atanh acoth asech acsch exp log sqrt sign arg conj re im erf erfc
        factorial binomial besselj bessely besseli besselk ellipk ellipe digamma
        hankel1 hankel2 legendre chebyt chebyu""",
    )
} | {"abs": abs, "Gamma": mp.gamma}
RELATIONS = {"less": operator.lt, "at_most": operator.le}
RELATIONS |= {"equal": operator.eq, "unequal": operator.ne}
COMPARISONS = {ast.Lt: operator.lt, ast.LtE: operator.le, ast.NotEq: operator.ne}
COMPARISONS |= {ast.Gt: operator.gt, ast.GtE: operator.ge}
ARITHMETIC = {ast.Add: operator.add, ast.Sub: operator.sub}
ARITHMETIC |= {ast.Mult: operator.mul, ast.Div: operator.truediv}
CONSTANTS = {"pi": mp.pi, "I": mp.j, "inf": mp.inf, "euler_gamma": mp.euler}

# The scalar theory in closed form, from Kolvin and Adda-Bedia's (2), (5), (6) and (A.29).
SCALAR_THEORY = [
    "b = 1",
    "alpha = sqrt(1 - V^2)",
    "k_V = sqrt(1 - V)",
    "g(w) = sqrt((1 - w)/(1 + w))",
    "causal(d, w) = cases(sqrt(d - w^2), at_most(w^2, d), I*sign(w)*sqrt(w^2 - d))",
    "P1(w) = causal(1 - V^2, w)/(2*alpha^2)",
    "P2(w) = causal(1 - V^2, w)/alpha^4",
    "Pi_hat = -causal((1 - V^2)*k^2, omega)/alpha^2",
    "Psi_hat = causal((1 - V^2)*k^2, omega) - I*omega",
    "A1(q, w) = cases(0, less(w, 0), abs(q)*J1(alpha*abs(q)*w)/(2*alpha*w))",
    "A2(q, w) = cases(0, less(w, 0), -q^2*J2(alpha*abs(q)*w)/(alpha^2*w))",
    "pi1 = -1/(2*alpha^2)",
    "pi2 = -1/alpha^4",
    "Q1 = -1/(2*alpha^2)",
    "s1 = alpha",
]


class NoValue(Exception):
    """A pole, 0/0, or a comparison of complex numbers."""


class TooLarge(NoValue):
    """A number that mpmath would take too long over."""


@cache
def parse(text: str) -> ast.expr:
    return ast.parse(text.replace("^", "**").strip(), mode="eval").body


def spell(tree: ast.AST) -> str:
    text = ast.unparse(tree)
    return text.replace(" ** ", "^").replace(" * ", "*").replace(" / ", "/")


def inexact(x: Value) -> Value:
    return mp.mpf(x.numerator) / x.denominator if type(x) is Fraction else x


def whole(x: Value) -> int:
    if type(x) is not Fraction or x.denominator != 1 or abs(x) > 3000:
        raise NoValue
    return x.numerator


class Evaluator:
    """Evaluates trees at mpmath's current precision. `hints` guide the quadrature."""

    def __init__(self, definitions: list[str], hints: dict[str, str]) -> None:
        self.hints = hints
        self.noise = 0
        self.random = random.Random(0)
        self.defined: dict[str, tuple[list[str], ast.expr]] = {}
        for definition in definitions:
            head, body = definition.split("=")
            name, *parameters = re.findall(r"\w+", head)
            self.defined[name] = (parameters, parse(body))

    def at(self, tree: ast.expr, point: Point, noise: int = 0) -> Value:
        self.noise = noise
        if noise:
            self.random.seed(0)
        try:
            return self.value(tree, point)
        except (
            ZeroDivisionError,
            ValueError,
            OverflowError,
            mp.NoConvergence,
        ) as error:
            raise NoValue from error

    def rounded(self, x: Value) -> Value:
        if not mp.isfinite(x):
            raise NoValue
        if type(x) is mp.mpc:
            if x.imag:
                return mp.mpc(self.rounded(x.real), self.rounded(x.imag))
            x = x.real
        if not self.noise:
            return x
        return x + mp.ldexp(x * self.noise * self.random.randint(-999, 999), -mp.prec)

    def value(self, tree: ast.expr, point: Point) -> Value:
        match tree:
            case ast.Constant(number):
                return Fraction(repr(number))
            case ast.Name(name) if name in point:
                return point[name]
            case ast.Name(name) if name in self.defined:
                return self.value(self.defined[name][1], point)
            case ast.Name("pi" | "euler_gamma" as name):
                return self.rounded(+CONSTANTS[name])
            case ast.Name(name):
                return CONSTANTS[name]
            case ast.UnaryOp(sign, operand):
                x = self.value(operand, point)
                return -x if isinstance(sign, ast.USub) else x
            case ast.BinOp(left, ast.Pow(), right):
                return self.power(self.value(left, point), self.value(right, point))
            case ast.BinOp(left, sign, right):
                x, y = self.value(left, point), self.value(right, point)
                if type(x) is type(y) is Fraction:
                    return ARITHMETIC[type(sign)](x, y)
                return self.rounded(ARITHMETIC[type(sign)](inexact(x), inexact(y)))
            case ast.Call(ast.Name(name), arguments):
                if form := getattr(self, f"form_{name}", None):
                    return form(point, *arguments)
                return self.call(name, [self.value(a, point) for a in arguments], point)
        raise TypeError(ast.dump(tree))

    def power(self, x: Value, y: Value) -> Value:
        if not x and inexact(y).real <= 0:
            raise NoValue
        if abs(y) > 1e60:
            raise TooLarge
        if type(y) is Fraction and y.denominator == 1 and abs(y) < 1e9:
            if type(x) is Fraction and (abs(y) < 200 or abs(x) == 1):
                return x**y
            return self.rounded(inexact(x) ** y.numerator)
        return self.rounded(mp.power(inexact(x), inexact(y)))

    def call(self, name: str, values: list[Value], point: Point) -> Value:
        if name in self.defined:
            parameters, body = self.defined[name]
            return self.value(body, point | dict(zip(parameters, values, strict=True)))
        x = values[0]
        if name in RELATIONS:
            return Fraction(self.compare(RELATIONS[name], *values))
        if name == "sign" and type(x) is not mp.mpc:
            return Fraction((x > 0) - (x < 0))
        if name in ("min", "max"):
            return values[self.compare(operator.lt, *values) == (name == "max")]
        if name in ("abs", "re", "conj") and type(x) is Fraction:
            return abs(x) if name == "abs" else x
        if name == "arg" and not x:
            raise NoValue
        if re.fullmatch(r"J\d+", name):
            name, values = "besselj", [Fraction(name[1:]), x]
        is_slow = name not in ("log", "sqrt", "abs", "atan", "asinh")
        if is_slow and any(abs(inexact(v)) > 1e300 for v in values):
            raise TooLarge
        # A whole number must stay whole, or Gamma would have no poles.
        noisy = [v if type(v) is not Fraction else self.rational(v) for v in values]
        return self.rounded(FUNCTIONS[name](*noisy))

    def rational(self, x: Fraction) -> Value:
        return inexact(x) if x.denominator <= 2 else self.rounded(inexact(x))

    def compare(self, relation: Callable[..., bool], x: Value, y: Value) -> bool:
        if mp.mpc in (type(x), type(y)):
            raise NoValue
        if type(x) is not type(y):
            x, y = inexact(x), inexact(y)
        return bool(relation(x, y))

    def holds(self, condition: ast.expr, point: Point) -> bool:
        match condition:
            case ast.BoolOp(joint, parts):
                join = all if isinstance(joint, ast.And) else any
                return join(self.holds(part, point) for part in parts)
            case ast.Compare(first, relations, rest):
                values = [self.at(side, point) for side in (first, *rest)]
                return all(
                    self.compare(COMPARISONS[type(relation)], x, y)
                    for relation, (x, y) in zip(
                        relations, pairwise(values), strict=True
                    )
                )
        raise TypeError(ast.dump(condition))

    def function(
        self, body: ast.expr, x: ast.Name, point: Point
    ) -> Callable[[Value], Value]:
        return lambda value: inexact(self.value(body, point | {x.id: value}))

    def form_at(
        self, point: Point, body: ast.expr, x: ast.Name, value: ast.expr
    ) -> Value:
        return self.value(body, point | {x.id: self.value(value, point)})

    def form_cases(self, point: Point, *parts: ast.expr) -> Value:
        for value, condition in zip(parts[::2], parts[1::2], strict=False):
            if self.value(condition, point):
                return self.value(value, point)
        if len(parts) % 2:
            return self.value(parts[-1], point)
        raise NoValue

    def form_diff(self, point: Point, body: ast.expr, x: ast.Name) -> Value:
        self.value(body, point)
        return self.rounded(
            mp.diff(self.function(body, x, point), inexact(point[x.id]))
        )

    def form_taylor(
        self, point: Point, body: ast.expr, x: ast.Name, order: ast.expr
    ) -> Value:
        function, n = self.function(body, x, point), whole(self.value(order, point))
        terms = [mp.diff(function, 0, j) / math.factorial(j) for j in range(n + 1)]
        return self.rounded(mp.polyval(terms[::-1], inexact(point[x.id])))

    def terms(
        self, point: Point, body: ast.expr, j: ast.Name, *limits: ast.expr
    ) -> list[Value]:
        first, last = (whole(self.value(limit, point)) for limit in limits)
        if last < first - 1:
            raise NoValue
        terms = [
            self.value(body, point | {j.id: Fraction(n)})
            for n in range(first, last + 1)
        ]
        return (
            terms if all(type(t) is Fraction for t in terms) else [*map(inexact, terms)]
        )

    def endless(self, total: Callable[..., Value], point: Point, *parts: Any) -> Value:
        body, j, first, _ = parts
        term = self.function(body, j, point)
        limits = [inexact(self.value(first, point)), mp.inf]
        return total(lambda n: term(Fraction(int(n))), limits)

    def form_sum(self, point: Point, *parts: Any) -> Value:
        if spell(parts[3]) == "inf":
            return self.endless(mp.nsum, point, *parts)
        total = sum(self.terms(point, *parts), 0)
        return (
            Fraction(total)
            if isinstance(total, int | Fraction)
            else self.rounded(total)
        )

    def form_product(self, point: Point, *parts: Any) -> Value:
        if spell(parts[3]) == "inf":
            return self.endless(mp.nprod, point, *parts)
        total = math.prod(self.terms(point, *parts))
        return (
            Fraction(total)
            if isinstance(total, int | Fraction)
            else self.rounded(total)
        )

    def form_limit(
        self, point: Point, body: ast.expr, x: ast.Name, to: ast.expr, *side: ast.expr
    ) -> Value:
        with mp.workdps(400):
            function, to = self.function(body, x, point), inexact(self.value(to, point))
            steps = [mp.mpf(10) ** -35, mp.mpf(10) ** -50]
            sides = [whole(self.value(side[0], point))] if side else [-1, 1]
            if mp.isinf(to):
                values = [function(mp.sign(to) / step) for step in steps]
            else:
                values = [function(to + s * step) for s in sides for step in steps]
        if any(abs(value - values[0]) > 1e-10 * (1 + abs(value)) for value in values):
            raise NoValue
        return values[-1]

    def form_integral(
        self, point: Point, body: ast.expr, x: ast.Name, *limits: ast.expr
    ) -> Value:
        function = self.function(body, x, point)
        low, high = (inexact(self.value(limit, point)) for limit in limits)
        if "period" in self.hints:
            period = inexact(self.value(parse(self.hints["period"]), point))
            return mp.quadosc(function, [low, high], period=period)
        cuts = parse(f"[{self.hints.get('cuts', '')}]").elts
        cuts = sorted(inexact(self.value(cut, point)) for cut in cuts)
        ends = [low, *(cut for cut in cuts if low < cut < high), high]
        if "singular" not in self.hints:
            return mp.quad(function, ends)

        def from_both_ends(u: Value, a: Value, b: Value) -> Value:
            """The twelfth power flattens a singular end, and a tail that decays slowly."""
            if u < 1e-8:
                return 0
            with mp.workdps(120):
                w = u**12
                if mp.isinf(b):
                    return 12 * u**11 * (function(a + w) + function(a + 1 / w) / w**2)
                half = (b - a) / 2
                return (
                    12
                    * u**11
                    * half
                    * (function(a + half * w) + function(b - half * w))
                )

        return mp.quad(
            lambda u: sum(from_both_ends(u, *pair) for pair in pairwise(ends)), [0, 1]
        )

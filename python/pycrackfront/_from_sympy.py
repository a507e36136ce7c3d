"""A SymPy equation in the checker's plain syntax, with its assumptions as conditions.

What has no spelling with the same meaning is refused, never approximated.
"""

from __future__ import annotations

import re
from functools import cache
from typing import Any, Literal

import sympy as sp

from .symbolic import Operator

_CONSTANTS = {
    sp.pi: "pi",
    sp.I: "I",
    sp.E: "exp(1)",
    sp.EulerGamma: "euler_gamma",
    sp.GoldenRatio: "((1 + sqrt(5))/2)",
    sp.oo: "inf",
    -sp.oo: "(-inf)",
}
_SAME = """exp log sin cos tan cot sec csc sinh cosh tanh coth sech csch asin acos atan asec acsc
asinh acosh atanh asech acsch sign re im floor factorial binomial erf erfc digamma polygamma
besselj bessely besseli besselk hankel1 hankel2 legendre"""
_FUNCTIONS = {name: name for name in _SAME.split()} | {
    "Abs": "abs",
    "conjugate": "conj",
    "gamma": "Gamma",
    "Max": "max",
    "Min": "min",
    "chebyshevt": "chebyt",
    "chebyshevu": "chebyu",
    "elliptic_k": "ellipk",
    "KroneckerDelta": "equal",
}
# What SymPy means by each, by its number of arguments, where the checker has no name for just that.
_FORMS = {
    ("acot", 1): "cases(pi/2, equal(abs({0}), 0), acot({0}))",
    ("acoth", 1): "cases(I*pi/2, equal(abs({0}), 0), acoth({0}))",
    ("arg", 1): "im(log({0}))",
    ("atan2", 2): "im(log({1} + I*{0}))",
    ("beta", 2): "(Gamma({0})*Gamma({1})/Gamma({0} + {1}))",
    ("ceiling", 1): "(-floor(-{0}))",
    ("DiracDelta", 1): "dirac({0})",
    ("elliptic_e", 1): "ellipe({0})",
    ("erfi", 1): "(-I*erf(I*{0}))",
    ("frac", 1): "({0} - floor({0}))",
    ("Heaviside", 2): "cases({1}, equal({0}, 0), heaviside({0}))",
    ("Mod", 2): "({0} - {1}*floor({0}/{1}))",
    ("sinc", 1): "cases(1, equal(abs({0}), 0), sin({0})/{0})",
    ("trigamma", 1): "polygamma(1, {0})",
}
_TESTS = {"<": "less", "<=": "at_most", "==": "equal", "!=": "unequal"}
_OTHERS = """pi I inf O sqrt diff integral pv finite_part sum product limit cases at taylor times
symbol and or acot acoth dirac heaviside ellipe euler_gamma"""
# A user's name would hide any of these.
_RESERVED = {*_FUNCTIONS.values(), *_TESTS.values(), *_OTHERS.split()}
_SIGNS = {
    "zero": "= 0",
    "positive": "> 0",
    "negative": "< 0",
    "nonnegative": ">= 0",
    "nonpositive": "<= 0",
    "nonzero": "!= 0",
}
# An unconstrained symbol of the paper, a wave speed, or the front.
_COMMON = {*"abcfkmnstz", "omega"}
# Functions of the paper whose names anyone may use for their own.
_COMMON_FUNCTIONS = {"g", "R", "beta", "Theta", "inner", "weight", "amplitude"}
# The checker reads a root in these as causal, and SymPy as principal.
_FREQUENCIES = {"s", "omega"}


def settled(formula: Any) -> Literal["holds", "refuted"] | None:
    """SymPy's own verdict, if `Eq` has already turned into true or false."""
    if formula is sp.true:
        return "holds"
    return "refuted" if formula is sp.false else None


@cache
def _is_known(term: str, model: str) -> bool:
    """Whether a theory gives a meaning to a name or a call."""
    from ._formulae import check

    try:
        check(f"{term} = {term}", model=model)  # type: ignore[arg-type]
    except ValueError:
        return False
    return True


def _is_front(node: Any) -> bool:
    return str(node) in ("f(z, t)", "f(t, z)")


def _is_of_theory(node: Any, model: str) -> bool:
    """Whether a symbol or a call of an undefined function is one of the paper's."""
    name = node.name
    if model == "none" or isinstance(node, sp.Dummy) or not _is_plain(name):
        return False
    if node.is_Symbol:
        return name != "f" and _is_known(name, model)
    call = f"{name}({','.join(['1/2'] * len(node.args))})"
    return _is_front(node) or _is_known(call, model) and not _is_known(call, "none")


def _is_plain(name: str) -> bool:
    is_word = re.fullmatch(r"[A-Za-z][A-Za-z0-9_]*", name) is not None
    return is_word and name not in _RESERVED and not re.fullmatch(r"J\d+", name)


def translate(formula: Any, flags: dict[str, Any]) -> tuple[str, dict[str, str]]:
    """The formula as text, and the symbols that had to be renamed. It completes `flags`."""
    given = [x for x in [formula, *flags["conditions"]] if not isinstance(x, str)]
    if not isinstance(formula, str):
        if not isinstance(formula, sp.Equality):
            raise TypeError(f"expected an equation, Eq(left, right), not {formula}")
        flags["latex"] = False
        if flags["model"] is None and not flags["nu"] + flags["speed"]:
            nodes = formula.atoms(sp.Symbol, sp.core.function.AppliedUndef)
            is_distinctive = (
                _is_front(x)
                or x.name not in _COMMON | _COMMON_FUNCTIONS
                and (_is_of_theory(x, "scalar") or _is_of_theory(x, "mode1"))
                for x in nodes
            )
            if not formula.has(Operator) and not any(is_distinctive):
                flags["model"] = "none"
    writer = _Writer(flags, {x.name for part in given for x in part.atoms(sp.Symbol)})
    text = formula if isinstance(formula, str) else writer.equation(formula)
    conditions, flags["conditions"] = flags["conditions"], []
    for condition in conditions:
        if condition is not sp.true:
            is_text = isinstance(condition, str)
            clauses = [condition] if is_text else writer.clauses(condition)
            flags["conditions"] += clauses
    flags["conditions"] += writer.assumptions
    return text, {new: x.name for x, new in writer.names.items() if x.is_Symbol is True}


class _Writer:
    def __init__(self, flags: dict[str, Any], taken: set[str]) -> None:
        self.flags, self.model = flags, flags["model"] or "scalar"
        self.names: dict[Any, str] = {}
        self.bound: dict[Any, str] = {}
        self.assumptions: list[str] = []
        self.taken = taken

    def equation(self, equation: Any) -> str:
        return f"{self.write(equation.lhs)} = {self.write(equation.rhs)}"

    def clauses(self, condition: Any) -> list[str]:
        def comparison(node: Any) -> str:
            if not node.is_Relational:
                raise ValueError(f"{node} is not a comparison that can be true")
            relation = node.rel_op.replace("==", "=")
            return f"{self.write(node.lhs)} {relation} {self.write(node.rhs)}"

        clauses = sp.And.make_args(sp.to_cnf(condition))
        alternatives = (sp.ordered(sp.Or.make_args(x)) for x in sp.ordered(clauses))
        return [" or ".join(map(comparison, x)) for x in alternatives]

    def write(self, node: Any) -> str:
        """The text of an expression, in brackets unless it is an atom or a call."""
        kind = type(node).__name__
        if node in _CONSTANTS:
            return _CONSTANTS[node]
        if node.is_Symbol:
            return self.bound.get(node) or self.symbol(node)
        if node.is_Rational or node.is_Float:
            # A float stands for the decimal that was typed.
            number = sp.Rational(str(node)) if node.is_Float else node
            return str(number) if number.is_Integer and number >= 0 else f"({number})"
        if node.is_Add or node.is_Mul:
            terms = node.as_ordered_terms() if node.is_Add else [node]
            return f"({' '.join(map(self.term, terms)).removeprefix('+ ')})"
        if node.is_Pow:
            return self.power(*node.args)
        if isinstance(node, Operator):
            return f"{kind}[{self.write(node.args[0])}]"
        if isinstance(node, sp.core.function.AppliedUndef):
            return self.undefined(node)
        if isinstance(node, sp.Derivative):
            text = self.write(node.expr)
            for variable in node.variables:
                text = f"diff({text}, {self.write(variable)})"
            return text
        if isinstance(node, sp.Integral | sp.Sum | sp.Product):
            return self.over(kind.lower(), node.function, node.limits)
        if isinstance(node, sp.Limit):
            body, variable, point, side = node.args
            sides = {"+": [sp.S.One], "-": [-sp.S.One]}.get(str(side), [])
            return self.over("limit", body, [(variable, point, *sides)])
        if isinstance(node, sp.Order):
            return self.order(node)
        if isinstance(node, sp.Piecewise):
            pairs = (f"{self.write(x)}, {self.test(test)}" for x, test in node.args)
            return f"cases({', '.join(pairs).removesuffix(', 1')})"
        if isinstance(node, sp.Subs):
            return self.over("at", node.expr, list(zip(node.variables, node.point)))
        if kind == "besselj" and node.order.is_Integer and node.order >= 0:
            return self.call(f"J{node.order}", node.args[1:])
        if kind == "Heaviside" and node.args[1] == sp.S.Half:
            return self.call("heaviside", node.args[:1])
        if kind == "DiracDelta" and len(node.args) == 2:
            x = sp.Dummy()
            slope = sp.Derivative(sp.DiracDelta(x), (x, node.args[1]))
            return self.over("at", slope, [(x, node.args[0])])
        if kind in _FUNCTIONS:
            return self.call(_FUNCTIONS[kind], node.args)
        if form := _FORMS.get((kind, len(node.args))):
            return form.format(*map(self.write, node.args))
        raise ValueError(f"the checker has no {kind}, as in {node}")

    def order(self, node: Any) -> str:
        """SymPy's O() is about its own point, from above as its series are."""
        if len(node.variables) > 1:
            raise ValueError("O() must be in one symbol")
        place = [*node.variables, *node.point]
        if place and node.point[0].is_finite:
            place.append(sp.S.One)
        return self.call("O", [node.expr, *place])

    def test(self, node: Any) -> str:
        """A condition, as a formula that is 1 or 0."""
        if node in (sp.true, sp.false):
            return str(int(bool(node)))
        if node.is_Relational:
            node = node if node.rel_op in _TESTS else node.reversed
            return self.call(_TESTS[node.rel_op], node.args)
        if isinstance(node, sp.And):
            return "*".join(map(self.test, node.args))
        if isinstance(node, sp.Or):
            return f"less(0, {' + '.join(map(self.test, node.args))})"
        if isinstance(node, sp.logic.boolalg.BooleanFunction) and node != node.to_nnf():
            return self.test(node.to_nnf())
        raise ValueError(f"{node} is not a comparison")

    def term(self, node: Any) -> str:
        """A product with its sign in front, and its reciprocals as divisions."""
        sign, above, below = 1, [], []
        for factor in sp.Mul.make_args(node):
            if factor.is_Rational:
                sign *= -1 if factor < 0 else 1
                above += [str(abs(factor.p))] * (abs(factor.p) != 1)
                below += [str(factor.q)] * (factor.q != 1)
            elif factor.is_Pow and factor.exp == -1:
                below.append(self.write(factor.base))
            else:
                above.append(self.write(factor))
        return "/".join([f"{'-' if sign < 0 else '+'} {'*'.join(above) or 1}", *below])

    def call(self, name: str, arguments: Any) -> str:
        return f"{name}({', '.join(map(self.write, arguments))})"

    def power(self, base: Any, exponent: Any) -> str:
        is_causal = self.model != "none" and any(
            x.name in _FREQUENCIES for x in base.free_symbols
        )
        if is_causal and not exponent.is_integer and not base.is_nonnegative:
            return f"exp({self.write(exponent)}*log({self.write(base)}))"
        if exponent == sp.S.Half:
            return f"sqrt({self.write(base)})"
        return f"({self.write(base)}^{self.write(exponent)})"

    def over(self, name: str, body: Any, limits: Any) -> str:
        """An integral, a sum or a substitution, whose variable ignores its assumptions."""
        if not limits:
            return self.write(body)
        *inner, (variable, *ends) = limits
        if name == "integral" and not ends:
            return f"integral({self.over(name, body, inner)}, {self.write(variable)})"
        if name not in ("at", "limit") and len(ends) != 2:
            raise ValueError(f"the {name} over {variable} needs both of its limits")
        text = self.bind(name, body, inner, variable, ends)
        if name not in ("sum", "product"):
            return text
        # Where the last index comes before the first, SymPy takes away the terms between them.
        span = ends[1] - ends[0] + 1
        is_inner = span.free_symbols & self.bound.keys()
        if not span.is_negative and not is_inner or span.has(sp.oo, -sp.oo):
            return text
        between = self.bind(name, body, inner, variable, [ends[1] + 1, ends[0] - 1])
        between = f"({'-' if name == 'sum' else '1/'}{between})"
        if span.is_negative:
            return between
        return f"cases({between}, less({self.write(span)}, 0), {text})"

    def bind(self, name: str, body: Any, inner: Any, variable: Any, ends: Any) -> str:
        ends, outer = [self.write(end) for end in ends], self.bound
        # The front and the operators depend on z and t by those names.
        is_own = variable.name in ("z", "t") and self.model != "none"
        own = variable.name if is_own else self.fresh("j")
        if name == "at" and not is_own:
            self.declare("symbols", own)
        self.bound = outer | {variable: own}
        text, self.bound = self.over(name, body, inner), outer
        return f"{name}({text}, {own}, {', '.join(ends)})"

    def undefined(self, node: Any) -> str:
        if _is_of_theory(node, self.model):
            return "f" if _is_front(node) else self.call(node.name, node.args)
        if node.func not in self.names:
            if set(node.func._kwargs) - {"real"}:
                raise ValueError(f"the checker takes no assumptions on {node.func}")
            is_free = node.name not in {*self.taken, *self.names.values()}
            name = node.name if is_free and _is_plain(node.name) else self.fresh("u")
            defined = (
                re.split(r"[(=\s]", x.strip())[0] for x in self.flags["definitions"]
            )
            self.names[node.func] = (
                name if name in defined else self.declare("functions", name)
            )
        return self.call(self.names[node.func], node.args)

    def fresh(self, stem: str) -> str:
        name = next(
            x for n in range(1, 1 << 30) if (x := f"{stem}_{n}") not in self.taken
        )
        self.taken.add(name)
        return name

    def declare(self, kind: str, name: str) -> str:
        if (
            name
            not in self.flags["symbols"]
            + self.flags["integers"]
            + self.flags["functions"]
        ):
            self.flags[kind].append(name)
        return name

    def symbol(self, x: Any) -> str:
        if x in self.names:
            return self.names[x]
        is_exotic = (
            x.is_prime or x.is_composite or x.is_infinite or not x.is_commutative
        )
        is_sparse = (
            x.is_algebraic or x.is_transcendental or x.is_irrational
        ) and not x.is_integer
        if is_exotic or is_sparse or (x.is_real and x.is_integer is False):
            raise ValueError(f"the checker cannot keep to the assumptions on {x}")
        is_free = _is_plain(x.name) and x.name not in self.names.values()
        name = self.names[x] = x.name if is_free else self.fresh("x")
        defined = (
            re.split(r"[(=\s]", text.strip())[0] for text in self.flags["definitions"]
        )
        if name in defined:
            return name
        if x.is_integer or not (is_free and _is_of_theory(x, self.model)):
            self.declare("integers" if x.is_integer else "symbols", name)

        if (x.is_even or x.is_odd) and not x.is_zero:
            half = self.declare("integers", self.fresh(f"half_{name}"))
            self.names[x] = f"(2*{half} + {int(bool(x.is_odd))})"
        elif x.is_imaginary:
            part = self.declare("symbols", self.fresh(f"im_{name}"))
            self.names[x] = f"(I*{part})"
            self.assumptions.append(f"{part} != 0")
        elif x.is_real is False or (x.is_complex and not x.is_real):
            real, part = (
                self.declare("symbols", self.fresh(f"{y}_{name}")) for y in ("re", "im")
            )
            self.names[x] = f"({real} + I*{part})"
            if x.is_real is False:
                self.assumptions.append(f"{part} != 0")
        for sign, relation in _SIGNS.items():
            if getattr(x, f"is_extended_{sign}", x.is_zero):
                self.assumptions.append(f"{self.names[x]} {relation}")
                break
        return self.names[x]

"""The random parts of a formula, and the small changes that make a near miss of it."""

import ast
import copy
import random
import re
from fractions import Fraction

from mpmath import mp
from oracle import FUNCTIONS, Evaluator, NoValue, inexact, parse, spell

# What each `$` letter of families.txt stands for. `$U1` and `$U2` are separate draws of `$U`.
GRAMMAR = {
    # Numbers: positive, of either sign, in (0, 1), far, small, huge, tiny, whole, and a sign.
    "A": "1/4 | 1/3 | 1/2 | 2/3 | 3/4 | 0.7 | 1.2 | 3/2 | 1.75 | 2 | 2.3 | 5/2 | 3 | 3.6 | 4 | 5",
    "C": "$A | -$A",
    "R": "1/6 | 1/5 | 1/4 | 0.3 | 1/3 | 2/5 | 1/2 | 0.55 | 3/5 | 2/3 | 0.7 | 3/4 | 4/5",
    "N": "2 | 3 | 4 | 5 | 6",
    "M": "1 | 2 | 3",
    "S": "1 | -1",
    # Expressions: linear in x, real, positive, inside (-1, 1), complex, and smooth in x alone.
    "L": "x | x | $C*x | x + $A | x - $A | $A*x - $A | $A - x",
    "U": "x | y | $L | $L | $C*y | x + y | x - y | x*y | x^2 - $A | $C*x + $C*y | sin($L) | atan(y)"
    " | x/($A + y^2) | log($P) | x*cos(y) | tanh($L) + y | x^3/$N",
    "P": "x^2 + $A | y^2 + $A | exp($R*x) | cosh(y) | 2 + sin($L) | sqrt(x^2 + $A) | abs(y) + $A"
    " | 1 + x^2 + y^2 | 1/($A + x^2)",
    "T": "tanh($R*x) | $R*sin($L) | x/sqrt(x^2 + $A) | y/(1 + y^2) | $R*cos(y) | x/(1 + abs(x))",
    "Z": "$U | $U | x + I*y | $L + I*$C | I*$L | $C + I*y",
    "G": "sin($L) | cos($L) | exp($C*x) | x^$N | atan($L) | 1/($A + x^2) | sqrt($A + x^2) | tanh($L)"
    " | log($A + x^2) | erf($L) | J0($L) | J1($L) | $L | asinh($L) | x*exp(-x^2) | cosh($R*x)",
    # Power series in x with rational terms: one that starts at x, and one that starts at 1.
    "X": "x | $C*x | sin($X) | tan($X) | atan($X) | sinh($X) | tanh($X) | asin($X) | asinh($X)"
    " | atanh($X) | log(1 + $X) | exp($X) - 1 | x + $C*x^2 | x/(1 + $C*x) | 2*J1($X) | x | $C*x",
    "Y": "cos($X) | cosh($X) | exp($X) | sqrt(1 + $X) | 1/(1 - $X) | (1 + $X)^$C | J0($X) | sec($X)"
    " | sech($X) | besseli(0, $X) | 1 + $X",
    # A complex number, often on an axis, where the cuts are.
    "W": "$C | $C | I*$C | $C + I*$C | $C + I*$C | $C*$N | $C*$N + I*$C | $C + I*$C*$E",
}
NUMBERS = {
    "F": lambda draw: str(round(10 ** draw.uniform(1.1, 3.7))),
    "D": lambda draw: str(draw.randint(101, 899) / 1000),
    "E": lambda draw: f"{draw.randint(1, 9)}e-{draw.randint(2, 4)}",
    "H": lambda draw: f"10^{draw.randint(8, 45)}",
    "K": lambda draw: str(draw.randint(2, 30)),
}
UNARY = [
    name
    for name in FUNCTIONS
    if not re.match("bessel|binomial|hankel|legendre|cheby", name)
] + [
    "J0",
    "J1",
    "J3",
]
SWAPS = [
    ["sin", "cos", "tan", "sinh"],
    ["cosh", "sinh", "tanh", "cos"],
    ["asin", "acos", "atan", "asinh", "atanh"],
    ["cot", "sec", "csc", "coth", "sech", "csch"],
    ["acot", "asec", "acsc", "acosh", "acoth", "asech", "acsch"],
    ["J0", "J1", "J2"],
    ["besselj", "bessely", "besseli", "besselk"],
    ["erf", "erfc"],
    ["re", "im", "abs", "conj"],
    ["Gamma", "factorial"],
    ["less", "at_most"],
    ["P1", "P2"],
    ["A1", "A2"],
]


def drawn(letter: str, draw: random.Random) -> str:
    if letter in NUMBERS:
        return NUMBERS[letter](draw)
    if letter == "B":
        return any_tree(draw, 3)
    if letter == "f":
        return draw.choice(UNARY)
    while True:
        choice = draw.choice(GRAMMAR[letter].split(" | "))
        text = re.sub(r"\$([A-Z])", lambda part: f"({drawn(part[1], draw)})", choice)
        if len(text) < 50:
            return text


def any_tree(draw: random.Random, depth: int) -> str:
    if depth == 0 or draw.random() < 0.1:
        return draw.choice(
            ["x", "x", "y", drawn("L", draw), drawn("C", draw), "I*x", "pi"]
        )
    first, kind = any_tree(draw, depth - 1), draw.random()
    if kind < 0.5:
        return f"{draw.choice(UNARY)}({first})"
    if kind < 0.6:
        return f"({first})^({draw.choice(['2', '3', '-1', '1/2', '1/3', '-3/2'])})"
    return f"({first}) {draw.choice('+-*/')} ({any_tree(draw, depth - 1)})"


def fill(template: str, draw: random.Random) -> str:
    chosen: dict[str, str] = {}

    def part(match: re.Match[str]) -> str:
        if match[0] not in chosen:
            chosen[match[0]] = drawn(match[1], draw)
        return chosen[match[0]] if match[1] in "fNMFK" else f"({chosen[match[0]]})"

    return re.sub(r"\$([A-Zf])\d?", part, template)


def series(body: str, hints: dict[str, str], terms: int) -> str:
    """Peels rational terms off one value of the body, taken very near the point on its right."""
    root, centre = int(hints.get("root", 1)), hints.get("about", "0")
    base = "x" if centre in ("0", "inf") else f"(x - ({centre}))"
    direction = -1 if centre == "inf" else 1
    step, found = Fraction(1, 10**40), []
    x = step ** (root * direction) + (0 if centre == "inf" else Fraction(centre))

    def power(n: int) -> str:
        exponent = Fraction(n * direction, root)
        if exponent == 0:
            return "1"
        positive = base if abs(exponent) == 1 else f"{base}^({abs(exponent)})"
        return positive if exponent > 0 else f"1/{positive}"

    with mp.workdps(1000):
        rest = inexact(Evaluator([], {}).at(parse(body), {"x": x}))
        for n in range(-4 * root, 9 * root):
            size = rest / inexact(step**n)
            if type(size) is mp.mpc or abs(size) > 1e20:
                raise NoValue
            if abs(size) < 1e-20:
                continue
            if len(found) >= terms and n:
                return " + ".join([*found, f"O({power(n)})"])
            coefficient = Fraction(mp.nstr(size, 45)).limit_denominator(10**12)
            found.append(
                f"({coefficient})*{power(n)}".replace("*1/", "/").removesuffix("*1")
            )
            rest -= inexact(coefficient * step**n)
    raise NoValue


def changeable(tree: ast.AST) -> list[ast.AST]:
    """The parts that may change: not a bound name, an order, or the limits of a sum."""
    match tree:
        case ast.Call(ast.Name("O"), _):
            return []
        case ast.Call(
            ast.Name("diff" | "taylor" | "sum" | "product" | "at"), [body, *_]
        ):
            return [tree, *changeable(body)]
        case ast.Call(ast.Name("cases"), parts):
            conditions = [side for test in parts[1::2] for side in test.args]
            return [
                tree,
                *(n for part in parts[::2] + conditions for n in changeable(part)),
            ]
        case ast.Call(_, parts):
            return [tree, *(node for part in parts for node in changeable(part))]
        case ast.expr():
            return [
                tree,
                *(n for part in ast.iter_child_nodes(tree) for n in changeable(part)),
            ]
    return []


def near_miss(side: str, draw: random.Random, finest: int) -> str:
    """One slip in a side. It may leave the value as it was: the oracle decides."""
    tree = copy.deepcopy(parse(side))
    nodes = [node for node in changeable(tree) if "O(" not in spell(node)]
    if not nodes:
        return f"{drawn('C', draw)} + {side}"
    node = draw.choice(nodes)
    text, small = f"({spell(node)})", f"1e-{draw.randint(2, finest)}"
    slips = [
        f"-{text}",
        f"{text}*(1 + {small})",
        f"{text} + {small}",
        f"2*{text}",
        f"abs{text}",
    ]
    match node:
        case ast.Constant(number):
            slips = [
                f"{text} + 1" if isinstance(number, float) else str(number + 1),
                *slips[:2],
            ]
        case ast.BinOp(left, ast.Add() | ast.Sub() as sign, right):
            other = "-" if isinstance(sign, ast.Add) else "+"
            slips += [f"({spell(left)}) {other} ({spell(right)})", spell(left)] * 2
        case ast.Call(ast.Name(name), arguments):
            twins = [
                twin
                for group in SWAPS
                if name in group
                for twin in group
                if twin != name
            ]
            slips += [spell(node).replace(name, twin, 1) for twin in twins[:4]]
            slips += [spell(arguments[0])] * 4 * (name in ("abs", "conj", "re", "sign"))
    replacement = parse(draw.choice(slips))
    node.__class__, node.__dict__ = replacement.__class__, dict(replacement.__dict__)
    return spell(tree)

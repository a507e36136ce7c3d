"""Whether a formula is true at a point, and the points at which to ask."""

import ast
import random
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction

from mpmath import mp
from oracle import (
    CONSTANTS,
    SCALAR_THEORY,
    Evaluator,
    NoValue,
    Point,
    Value,
    inexact,
    parse,
)

# What stands for an arbitrary smooth function.
STAND_INS = {
    "u": "u(w_) = sin(1.3*w_ + 0.4) + exp(w_/3)",
    "v": "v(w_) = 2 + cos(w_) + atan(w_)/2",
}
BINDERS = ("integral", "sum", "product", "limit", "at")
REMAINDER = re.compile(r"(?:^|\+ )O\((.*)\)$")


def is_coarse(text: str) -> bool:
    """Whether mpmath gives it to a dozen digits only, and slowly."""
    return bool(re.search(r"integral\(|limit\(|inf", text))


def free_names(tree: ast.AST) -> set[str]:
    match tree:
        case ast.Name(name):
            return {name}
        case ast.Call(ast.Name(form), [body, ast.Name(bound), *rest]) if (
            form in BINDERS and rest
        ):
            return (free_names(body) - {bound}).union(*map(free_names, rest))
        case ast.Call(_, arguments):
            return set().union(*map(free_names, arguments))
    return set().union(*map(free_names, ast.iter_child_nodes(tree)))


def ranges_of_sums(tree: ast.AST, symbols: set[str]) -> Iterator[ast.expr]:
    """first <= last, which is how the manual reads a sum whose last term is one of the symbols."""
    for part in ast.walk(tree):
        match part:
            case ast.Call(ast.Name("sum" | "product"), [_, _, first, last]) if (
                free_names(last) & symbols
            ):
                yield ast.Compare(first, [ast.LtE()], [last])


@dataclass
class Statement:
    """A formula with its domain."""

    formula: str
    where: list[str] = field(default_factory=list)
    integer: list[str] = field(default_factory=list)
    function: list[str] = field(default_factory=list)
    define: list[str] = field(default_factory=list)
    model: str = "none"
    hints: dict[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        is_scalar = self.model == "scalar"
        definitions = self.define + [STAND_INS[name] for name in self.function]
        self.bounds = [parse("0 <= V < 1")] if is_scalar else []
        self.fixed: dict[str, ast.expr] = {}
        for clause in self.where:
            if equality := re.fullmatch(r"(\w+) = (.*)", clause):
                self.fixed[equality[1]] = parse(equality[2])
                definitions.append(clause)
            else:
                self.bounds.append(parse(clause))
        self.evaluator = Evaluator(definitions + SCALAR_THEORY * is_scalar, self.hints)
        left, right = self.formula.split(" = ")
        remainder = REMAINDER.search(right)
        self.remainder = parse(remainder[1]) if remainder else None
        self.sides = parse(left), parse(REMAINDER.sub("", right) or "0")
        trees = [*self.sides, *self.bounds, *filter(None, [self.remainder])]
        names = set().union(*map(free_names, trees))
        for parameters, body in Evaluator(definitions, {}).defined.values():
            names |= free_names(body) - set(parameters)
        if re.search(r"_hat", self.formula):
            names |= {"k", "omega"}
        self.symbols = sorted(names - set(CONSTANTS) - set(self.evaluator.defined))
        unbounded = set(self.symbols) - set(
            re.findall(r"(\w+) >", " ".join(self.where))
        )
        for side in self.sides:
            self.bounds += ranges_of_sums(side, unbounded)

    def contains(self, point: Point) -> bool:
        if any(
            Fraction(str(point[n])).denominator != 1 for n in self.integer if n in point
        ):
            return False
        try:
            return all(self.evaluator.holds(bound, point) for bound in self.bounds)
        except NoValue:
            return False

    def read_point(self, text: str) -> Point:
        pairs = re.findall(r"(\w+) = ([^,]*)", text)
        return {name: self.evaluator.at(parse(value), {}) for name, value in pairs}

    def candidates(self) -> Iterator[Point]:
        """Every combination of signs at ordinary size, then large and small, then beside bounds."""
        draw = random.Random(self.formula)
        marks = [
            Fraction(n)
            for n in re.findall(r"\d+\.?\d*(?:e-?\d+)?", " ".join(self.where))
        ]
        near = self.read_point(self.hints.get("near", ""))
        for index in range(400):
            point = {}
            for place, name in enumerate(self.symbols):
                scale = 1 if index < 8 else draw.choice([1, 1, 10, Fraction(1, 30)])
                size = Fraction(draw.randint(101, 2999), 1009) * scale
                if name in self.integer:
                    size = Fraction(draw.randint(0, 9))
                sign = (-1) ** (index >> place) if index < 8 else draw.choice([-1, 1])
                point[name] = sign * size
                if (
                    index >= 30
                    and marks
                    and draw.random() < 0.5
                    and name not in self.integer
                ):
                    point[name] += draw.choice(marks) * draw.choice([-1, 1])
                if name == "V" and self.model == "scalar":
                    point[name] = Fraction(draw.randint(50, 950), 1009)
            if near and index < 3:
                yield point | near
            yield point

    def probes(self, count: int) -> Iterator[Point]:
        seen: list[Point] = []
        for point in self.candidates():
            if point not in seen and self.contains(point):
                seen.append(point)
                yield point
                if len(seen) == count or not self.symbols:
                    return

    def round_points(self) -> list[Point]:
        """Where a careless identity fails. A difference quotient cannot tell a kink there."""
        if self.remainder or re.search(r"diff|taylor", self.formula):
            return []
        points = [dict.fromkeys(self.symbols, Fraction(n)) for n in (0, 1, -1)]
        return [point for point in points if self.contains(point)]

    def values(
        self, point: Point, digits: int, noise: int = 0
    ) -> tuple[Value, Value, Value]:
        with mp.workdps(digits):
            left, right = (self.evaluator.at(side, point, noise) for side in self.sides)
            if type(left) is type(right) is Fraction:
                return inexact(left), inexact(right), inexact(left - right)
            return inexact(left), inexact(right), inexact(left) - inexact(right)

    def difference(
        self, point: Point, digits: int
    ) -> tuple[Value, Value, Value] | None:
        """The two sides and their difference, if that is certainly not zero."""
        rough, fine = self.values(point, digits, 1), self.values(point, 2 * digits, -1)
        return fine if abs(rough[2] - fine[2]) < 1e-6 * abs(fine[2]) else None

    def is_true_at(self, point: Point) -> bool | None:
        """None if mpmath cannot tell. Raises NoValue where a side has none."""
        if self.remainder:
            return self.remainder_is_bounded(point)
        if is_coarse(self.formula):
            left, right, gap = self.values(point, 13 if "period" in self.hints else 18)
            return (
                abs(gap) <= 1e-9 * (max(abs(left), abs(right)) if right else 1) or None
            )
        left, right, gap = self.values(point, 90)
        if abs(gap) <= 1e-80 * max(abs(left), abs(right)):
            return True
        if self.difference(point, 45) or self.difference(point, 120):
            return False
        return (
            any(abs(self.values(point, n)[2]) <= 1e-50 * abs(gap) for n in (240, 900))
            or None
        )

    def remainder_is_bounded(self, point: Point) -> bool | None:
        """Watches (left - right)/remainder as the point is neared, from each side that is allowed."""
        (x,) = free_names(self.remainder) - set(CONSTANTS)
        verdicts = []
        for side in (-1, 1):
            ratios = []
            for power in (24, 48):
                with mp.workdps(700):
                    step = side * Fraction(1, 10**power)
                    centre = self.hints.get("about", "0")
                    near = point | {
                        x: 1 / step if centre == "inf" else Fraction(centre) + step
                    }
                    if not self.contains(near):
                        break
                    size = abs(inexact(self.evaluator.at(self.remainder, near)))
                    ratios.append(abs(self.values(near, 700)[2]) / size)
            else:
                growth = ratios[1] / (ratios[0] + 1e-60)
                verdicts.append(
                    True if growth < 1.1 else False if growth > 1.5 else None
                )
                # Infinity means +inf, so a failure at -inf alone makes neither a true case nor a false one.
        if verdicts == [False, True] and self.hints.get("about") == "inf":
            return None
        if False in verdicts:
            return False
        return all(verdicts or [None]) or None

    def is_true(self) -> tuple[bool | None, Point]:
        """False with a witness, true if every probe with values agrees, and otherwise None."""
        is_coarse_ = is_coarse(self.formula)
        count = 4 if self.remainder else 2 if is_coarse_ else 12
        if "period" in self.hints:
            count = 1
        points = [*self.probes(count), *([] if is_coarse_ else self.round_points())]
        if self.remainder and len(self.symbols) == 1:
            points = points[:1]
        verdicts = []
        for point in points:
            try:
                verdicts.append(self.is_true_at(point))
            except NoValue:
                continue
            if verdicts[-1] is False:
                return False, point
        return all(verdicts or [None]) or None, {}

"""What a user would write for P1, P2, A1 and A2: SciPy's quad, and a vectorised NumPy rule.

`cargo bench --bench kernels` runs this. It reads one JSON request (kernel, nu, speed, points and
reference values) and prints the time per point and the largest error of each baseline.
"""

from __future__ import annotations

import json
import math
import sys
import time
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import integrate, optimize, special  # type: ignore[import-untyped, unused-ignore]

Array = NDArray[Any]
Rule = tuple[Array, Array]

TOLERANCE = 1e-12
NODE_COUNTS = (16, 24, 32, 40, 48, 64, 80, 96, 128, 192, 256, 384, 512, 768, 1024, 2048)
BLOCK = 16384  # array elements at a time, to stay in cache
QUAD_POINTS = 100


@dataclass(frozen=True)
class Crack:
    """Wave speeds and crack speed, for the kernel of order 1 or 2."""

    a: float
    c: float
    v: float
    order: int

    def theta(self, eta: Any, lib: Any) -> Any:
        """Equation (17), with `math` or `numpy` as the library."""
        x = eta * eta
        height = 4 * lib.sqrt(abs((1 - x / self.a**2) * (x - 1)))
        return 2 / math.pi * lib.atan2(height, (2 - x) ** 2)

    def p_weight(self, eta: Any, s: Any) -> Any:
        """The integrand of (15) or (16), without Theta and the root."""
        x, v2 = eta * eta, self.v**2
        d = x - v2
        if self.order == 1:
            return ((s * s + v2) * (x + v2) - 2 * x * v2) / (2 * d * d)
        return ((s * s + v2) * (3 * x + v2) - 2 * x * (x + v2)) / (d * d * d)

    def p_waves(self, s: Any) -> Any:
        """The terms of (15) or (16) outside the integral, for s >= 0."""

        def wave(speed: float) -> Any:
            d = speed**2 - self.v**2
            return self.order * speed * np.sqrt(d - s * s + 0j) / d**self.order

        return wave(self.c) - wave(self.a) / 2

    def a_weight(self, eta: Any, t: Any) -> Any:
        """The integrand of A1 or A2 at k = 1, without Theta. Recurrence beats `special.jv`."""
        u = (eta * eta - self.v**2) ** 0.5
        z, ratio = u * t, (self.v / u) ** 2
        j0, j1 = special.j0(z), special.j1(z)
        j2 = 2 * j1 / z - j0
        if self.order == 1:
            return (j0 - (1 + 2 * ratio) * j2) / 4
        return ((3 + 4 * ratio) * (4 * j2 / z - j1) - j1) / (4 * u)

    def a_waves(self, t: Any) -> Any:
        """The terms of A1 or A2 outside the integral."""

        def wave(speed: float) -> Any:
            u = math.sqrt(speed**2 - self.v**2)
            z = u * t
            if self.order == 1:
                return speed * special.j1(z) / z
            return -2 * speed / u * (2 * special.j1(z) / z - special.j0(z)) / z

        return wave(self.c) - wave(self.a) / 2


def make_crack(nu: float, speed: float, order: int) -> Crack:
    a = math.sqrt(2 * (1 - nu) / (1 - 2 * nu))

    def rayleigh(z: float) -> float:
        return 4 * math.sqrt((1 - z * z / a**2) * (1 - z * z)) - (2 - z * z) ** 2

    return Crack(a, optimize.brentq(rayleigh, 0.5, 1, xtol=1e-16), speed, order)


def quad(f: Callable[[float], float], low: float, high: float) -> float:
    return float(
        integrate.quad(f, low, high, epsabs=TOLERANCE, epsrel=TOLERANCE, limit=500)[0]
    )


def p_by_quad(crack: Crack, s: float) -> complex:
    top = math.hypot(crack.v, s)
    kink = min(max(top, 1), crack.a)

    def f(eta: float) -> float:
        root = math.sqrt(abs((eta - top) * (eta + top)))
        return (
            float(crack.theta(eta, math) * crack.p_weight(eta, s) / root)
            if root
            else 0.0
        )

    return complex(crack.p_waves(s) + quad(f, kink, crack.a) - 1j * quad(f, 1, kink))


def a_by_quad(crack: Crack, t: float) -> complex:
    cut = quad(lambda eta: crack.theta(eta, math) * crack.a_weight(eta, t), 1, crack.a)
    return complex(crack.a_waves(t) + cut)


def cosine_rule(count: int) -> Rule:
    """Gauss-Legendre in an angle on (0, 1), which unfolds square roots at both ends."""
    nodes, weights = special.roots_legendre(count)
    angle = (nodes + 1) * math.pi / 4
    return np.sin(angle) ** 2, weights * np.sin(2 * angle) * math.pi / 4


def p_off_cut(crack: Crack, rule: Rule, s: Array) -> Array:
    """With no kink on the cut, all points share their nodes and Theta."""
    eta = 1 + (crack.a - 1) * rule[0]
    weights = (crack.a - 1) * rule[1] * crack.theta(eta, np)
    constant = crack.p_weight(eta, 0.0)
    columns = (
        np.stack([constant, crack.p_weight(eta, 1.0) - constant], axis=1)
        * weights[:, None]
    )
    top = crack.v**2 + s * s
    sums = (1 / np.sqrt(np.abs(eta * eta - top[:, None]))) @ columns
    cut = (sums[:, 0] + s * s * sums[:, 1]) * np.where(top <= 1, 1, -1j)
    return np.asarray(crack.p_waves(s) + cut)


def p_on_cut(crack: Crack, rule: Rule, s: Array) -> Array:
    """Split at the kink."""
    kink = np.hypot(crack.v, s)[:, None]

    def side(end: float) -> Any:
        offset = (end - kink) * rule[0]
        eta = kink + offset
        f = crack.theta(eta, np) * crack.p_weight(eta, s[:, None])
        return (
            (f / np.sqrt(np.abs(offset) * (eta + kink)))
            @ rule[1]
            * np.abs(end - kink[:, 0])
        )

    return np.asarray(crack.p_waves(s) + side(crack.a) - 1j * side(1))


def a_by_rule(crack: Crack, rule: Rule, t: Array) -> Array:
    eta = 1 + (crack.a - 1) * rule[0]
    weights = (crack.a - 1) * rule[1] * crack.theta(eta, np)
    return np.asarray(crack.a_waves(t) + crack.a_weight(eta, t[:, None]) @ weights)


def best_time(run: Callable[[], Array], repeats: int) -> tuple[float, Array]:
    """The least CPU time of several runs, and the result."""
    best = math.inf
    for _ in range(repeats):
        start = time.process_time()
        values = run()
        best = min(best, time.process_time() - start)
    return best, values


def largest_error(values: Array, reference: Array) -> float:
    return float(np.max(np.abs(values - reference) / np.maximum(1, np.abs(reference))))


def time_rule(
    method: Callable[[Rule, Array], Array], points: Array, reference: Array
) -> tuple[float, float]:
    """Seconds and error with the fewest nodes that meet the tolerance, or stop gaining on it."""

    def sweep(rule: Rule) -> Array:
        size = max(1, BLOCK // len(rule[0]))
        blocks = range(0, len(points), size)
        return np.concatenate([method(rule, points[i : i + size]) for i in blocks])

    chosen, error = cosine_rule(NODE_COUNTS[0]), math.inf
    for count in NODE_COUNTS:
        rule = cosine_rule(count)
        trial = largest_error(sweep(rule), reference)
        if error < 100 * TOLERANCE and trial > error / 2:
            break
        chosen, error = rule, trial
        if error <= TOLERANCE:
            break
    return best_time(partial(sweep, chosen), 5)[0], error


def main() -> None:
    warnings.simplefilter("ignore", integrate.IntegrationWarning)
    request = json.load(sys.stdin)
    crack = make_crack(request["nu"], request["speed"], int(request["kernel"][1]))
    points = np.array(request["points"])
    reference = np.array(request["reference"]) @ np.array([1, 1j])
    by_quad: Callable[[Crack, float], complex]
    classes: list[tuple[Callable[[Crack, Rule, Array], Array], Array]]
    if request["kernel"][0] == "P":
        top = np.hypot(crack.v, points)
        on_cut = (top > 1) & (top < crack.a)
        by_quad, classes = p_by_quad, [(p_on_cut, on_cut), (p_off_cut, ~on_cut)]
    else:
        by_quad, classes = a_by_quad, [(a_by_rule, points > 0)]

    # The nodes are tuned for each tenth of the sweep, so that a hard point slows only its neighbours.
    tenth = np.arange(len(points)) * 10 // len(points)
    parts = [
        (method, mask & (tenth == i)) for method, mask in classes for i in range(10)
    ]
    timings = [
        time_rule(partial(method, crack), points[mask], reference[mask])
        for method, mask in parts
        if mask.any()
    ]
    few = slice(0, None, len(points) // QUAD_POINTS)
    seconds, values = best_time(
        lambda: np.array([by_quad(crack, float(x)) for x in points[few]]), 3
    )
    result = {
        "numpy": [sum(t for t, _ in timings) / len(points), max(e for _, e in timings)],
        "quad": [seconds / len(values), largest_error(values, reference[few])],
    }
    json.dump(result, sys.stdout)


if __name__ == "__main__":
    main()

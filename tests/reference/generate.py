"""Recomputes the reference tables beside this file with mpmath, from the paper's integrals over Theta.

Each row keeps its inputs. To add a case, add a row with its inputs and empty results.

    python3 generate.py                          compare every table, and exit 1 on a difference
    python3 generate.py --every 10 lambda.csv    compare every tenth row of one
    python3 generate.py --write                  replace the results that differ

form_order_6.txt is not made here: it is FORM's output for benches/intensity.frm.
"""

from __future__ import annotations

import argparse
import csv
import sys
from collections.abc import Callable
from functools import cache
from itertools import pairwise
from math import factorial
from pathlib import Path
from typing import Any

from mpmath import mp

Number = Any  # mpmath's numbers have no type stubs
Row = dict[str, str]
Field = dict[
    tuple[int, ...], Number
]  # amplitudes, by the multiple of each wave's phase


class Crack:
    """A Mode I crack at speed V, or a scalar one if nu is empty. The shear wave speed is 1."""

    def __init__(self, nu: str, speed: str) -> None:
        self.V, self.is_scalar = mp.mpf(speed), not nu
        if nu:
            self.nu = mp.mpf(nu)
            self.a = mp.sqrt((2 - 2 * self.nu) / (1 - 2 * self.nu))
            self.c = mp.findroot(
                self.rayleigh, (0.6, 0.99), solver="illinois", maxsteps=200
            )

    def rayleigh(self, zeta: Number) -> Number:
        """(B.9)"""
        return (
            4 * mp.sqrt((1 - zeta**2 / self.a**2) * (1 - zeta**2)) - (2 - zeta**2) ** 2
        )

    def d(self, eta: Number) -> Number:
        return eta**2 - self.V**2

    def root(self, eta: Number, s: Number) -> Number:
        """sqrt(eta^2 - V^2 - s^2), on the branch given after (17)."""
        root = mp.sqrt(self.d(eta) - s**2)
        return mp.conj(root) if s < 0 else root

    def over_cut(
        self, f: Callable[[Number], Number], s: Number = 0, rate: Number = 0
    ) -> Number:
        """The integral of Theta f from 1 to a. f may have root(eta, s) below the line, and oscillate at `rate`."""

        def weighted(eta: Number) -> Number:
            height = 4 * mp.sqrt(abs((1 - eta**2 / self.a**2) * (eta**2 - 1)))
            return 2 / mp.pi * mp.atan2(height, (2 - eta**2) ** 2) * f(eta)

        def towards(end: Number, middle: Number) -> Number:
            # eta = end + (middle - end) v^2 makes a root at the end smooth, but needs more digits near it.
            def integrand(v: Number) -> Number:
                with mp.extradps(mp.dps):
                    return (
                        weighted(end + (middle - end) * v * v)
                        * 2
                        * v
                        * abs(middle - end)
                    )

            value, error = mp.quad(
                integrand, [0, 1], method="gauss-legendre", error=True
            )
            if error > mp.mpf(10) ** (8 - mp.dps) * max(1, abs(value)):
                nearer = (end + middle) / 2
                quarter = (nearer + middle) / 2
                return (
                    towards(end, nearer)
                    + towards(nearer, quarter)
                    + towards(middle, quarter)
                )
            return value

        with mp.extradps(mp.dps):
            branch = mp.sqrt(self.V**2 + s**2)
        knots = {branch, *(mp.mpf(2) ** j for j in range(64))}
        knots.update(mp.linspace(1, self.a, 2 + int(rate * (self.a - 1) / 60))[1:-1])
        inside = [mp.one, *sorted(eta for eta in knots if 1 < eta < self.a), self.a]
        return sum(
            towards(x, (x + y) / 2) + towards(y, (x + y) / 2)
            for x, y in pairwise(inside)
        )

    def poles(self, f: Callable[[Number], Number]) -> Number:
        """What the zero at c and the branch point at a give."""
        return f(self.c) - f(self.a) / 2

    def freund(self) -> Number:
        V = self.V
        s_plus = mp.exp(-V / 2 * self.over_cut(lambda e: 1 / (e * (e - V))))
        return (1 - V / self.c) / (s_plus * mp.sqrt(1 - V / self.a))

    def g(self) -> Number:
        V = self.V
        if not V:
            return mp.one
        return (
            V**2
            * mp.sqrt(1 - V**2 / self.a**2)
            / ((1 - self.nu) * self.rayleigh(V))
            * self.freund() ** 2
        )

    def pi(self, n: int) -> Number:
        """(18) and (B.81)"""
        cut = self.over_cut(
            lambda e: ((2 * n - 1) * e**2 + self.V**2) / self.d(e) ** (n + 1)
        )
        return n * (cut / 2 - self.poles(lambda e: e / self.d(e) ** n))

    def q1(self) -> Number:
        """(B.65)"""
        return self.over_cut(lambda e: e / self.d(e) ** 2) - self.poles(
            lambda e: 1 / self.d(e)
        )

    def p(self, n: int, s: Number) -> Number:
        """(15) and (16)"""
        V2, H = self.V**2, self.V**2 + s**2

        def integrand(e: Number) -> Number:
            above = H * ((2 * n - 1) * e**2 + V2) - 2 * e**2 * ((n - 1) * e**2 + V2)
            return above / (self.root(e, s) * self.d(e) ** (n + 1))

        return n * (
            self.poles(lambda e: e * self.root(e, s) / self.d(e) ** n)
            + self.over_cut(integrand, s) / 2
        )

    def zero_of_p(self, n: int) -> Number:
        """s1 or s2. The unknown is the root at c, in which P is smooth."""
        top = mp.sqrt(self.d(self.c))

        def speed(root: Number) -> Number:
            return mp.sqrt(top**2 - root**2)

        ends, tolerance = (top / 100, top * 0.9), mp.mpf(10) ** (8 - mp.dps)
        return speed(
            mp.findroot(
                lambda r: mp.re(self.p(n, speed(r))),
                ends,
                solver="pegasus",
                tol=tolerance,
            )
        )

    def in_time(self, n: int, k: Number, t: Number) -> Number:
        """(11), and A2 with the sign that (B.80) requires."""
        k, J = abs(k), mp.besselj
        if not k * t:
            return (
                k**2 * (self.poles(lambda e: e) / 2 + self.over_cut(lambda _: 1) / 4)
                if n == 1
                else mp.zero
            )

        def wave(e: Number) -> Number:
            u = mp.sqrt(self.d(e))
            return n * e * J(n, u * k * t) / (u**n * k * t)

        def integrand(e: Number) -> Number:
            u = mp.sqrt(self.d(e))
            weight = ((2 * n - 1) * e**2 + self.V**2) / u**2
            return (weight * J(n + 1, u * k * t) - J(n - 1, u * k * t)) / u ** (n - 1)

        return (-k) ** (n + 1) * (
            self.poles(wave) - self.over_cut(integrand, rate=k * t) / 4
        )

    def lambdas(self, order: int, side: int, k: Number, omega: Number) -> list[Number]:
        """1, Lambda_1, ..., from (B.47) and the logarithms of (B.52) and (B.55). `side` is 1 or -1."""
        s = omega / abs(k) if k else 0

        def radical(e: Number) -> Number:
            return abs(k) * self.root(e, s) if k else 1j * omega

        def iq(e: Number) -> Number:
            """i times (B.41)"""
            return -(1j * omega * self.V + side * e * radical(e)) / self.d(e)

        def slope(e: Number) -> Number:
            return -(
                side * (radical(e) + (e * k) ** 2 / radical(e)) + 2 * e * iq(e)
            ) / self.d(e)

        def power_sum(n: int) -> Number:
            if self.is_scalar:
                return iq(mp.one) ** n / 2
            return (
                self.poles(lambda e: iq(e) ** n)
                + n * self.over_cut(lambda e: iq(e) ** (n - 1) * slope(e), s) / 2
            )

        sums, series = [-side * power_sum(n) for n in range(1, order + 1)], [mp.one]
        for n in range(1, order + 1):
            series.append(mp.fdot(sums[:n], series[::-1]) / n)
        return series


def combined(terms: list[tuple[Number, Field, Field]]) -> Field:
    """The sum of weight x left x right."""
    total: Field = {}
    for weight, left, right in terms:
        for first, x in left.items():
            for second, y in right.items():
                mode = tuple(i + j for i, j in zip(first, second, strict=True))
                total[mode] = total.get(mode, 0) + weight * x * y
    return total


def intensity(
    crack: Crack, side: int, waves: list[list[Number]], z: Number, t: Number, order: int
) -> list[Number]:
    """The terms of K/K0 at (z, t), by (B.23) and (B.25). Each wave is A, k, omega and a phase."""
    rest = (0,) * len(waves)
    front: Field = {
        tuple(sign * (i == j) for i in range(len(waves))): A
        / 2
        * mp.expj(sign * (k * z + omega * t + phase))
        for j, (A, k, omega, phase) in enumerate(waves)
        for sign in (1, -1)
    }
    powers: list[Field] = [{rest: mp.one}]
    for _ in range(order):
        powers.append(combined([(1, powers[-1], front)]))

    @cache
    def multipliers(mode: tuple[int, ...]) -> list[Number]:
        if mode < rest:
            return [
                mp.conj(value) for value in multipliers(tuple(-count for count in mode))
            ]
        k, omega = (
            mp.chop(mp.fdot(mode, [wave[axis] for wave in waves])) for axis in (1, 2)
        )
        return crack.lambdas(order, side, k, omega) if k or omega else [1] + [0] * order

    w: dict[tuple[int, int], Field] = {}
    terms = [mp.one]
    for level in range(1, order + 1):
        for m in range(level, -1, -1):
            # What the known w leave at the power (iq)^m.
            parts = (
                [(mp.one / factorial(m), powers[m], powers[0])] if m == level else []
            )
            for (r, j), known in w.items():
                if (n := level - j + r - m) >= 0:
                    image = {
                        mode: multipliers(mode)[n] * value
                        for mode, value in known.items()
                    }
                    parts.append(
                        (-mp.one / factorial(level - j), powers[level - j], image)
                    )
            if m:
                w[m, level] = combined(parts)
            else:
                terms.append(sum(combined(parts).values()))
    return terms


def parts(value: Number) -> list[Number]:
    return [mp.re(value), mp.im(value)]


def constants(crack: Crack, _: Row) -> list[Number]:
    moments = [crack.pi(1), crack.pi(2), crack.q1()]
    return [
        crack.a,
        crack.c,
        crack.freund(),
        crack.g(),
        *moments,
        crack.zero_of_p(1),
        crack.zero_of_p(2),
    ]


def p_kernels(crack: Crack, row: Row) -> list[Number]:
    return [part for n in (1, 2) for part in parts(crack.p(n, mp.mpf(row["s"])))]


def a_kernels(crack: Crack, row: Row) -> list[Number]:
    return [crack.in_time(n, mp.mpf(row["k"]), mp.mpf(row["t"])) for n in (1, 2)]


def lambdas(crack: Crack, row: Row) -> list[Number]:
    k, omega = mp.mpf(row["k"]), mp.mpf(row["omega"])
    return [
        part
        for side in (1, -1)
        for part in parts(crack.lambdas(int(row["n"]), side, k, omega)[-1])
    ]


def release_rate(crack: Crack, row: Row) -> list[Number]:
    waves = [
        [mp.mpf(cell) for cell in wave.split(",")] for wave in row["waves"].split()
    ]
    plus, minus = (
        intensity(crack, side, waves, mp.mpf(row["z"]), mp.mpf(row["t"]), 5)
        for side in (1, -1)
    )
    return [mp.re(mp.fdot(plus[: n + 1], minus[n::-1])) for n in range(1, 6)]


def one_kernel(crack: Crack, row: Row) -> list[Number]:
    x, y = (mp.mpf(row[column] or 0) for column in ("first", "second"))
    kernels: dict[str, Callable[[], Number]] = {
        "c": lambda: crack.c,
        "g": crack.g,
        "pi2": lambda: crack.pi(2),
        "s1": lambda: crack.zero_of_p(1),
        "P1": lambda: crack.p(1, x),
        "P2": lambda: crack.p(2, x),
        "A1": lambda: crack.in_time(1, x, y),
        "A2": lambda: crack.in_time(2, x, y),
        "Lambda16m": lambda: crack.lambdas(16, -1, x, y)[-1],
    }
    return parts(kernels[row["kernel"]]())


# What gives a row's last columns, the digits that are written, and those that must agree.
TABLES: dict[str, tuple[Callable[[Crack, Row], list[Number]], int, int]] = {
    "constants.csv": (constants, 20, 19),
    "p_kernels.csv": (p_kernels, 20, 19),
    "a_kernels.csv": (a_kernels, 20, 19),
    "lambda.csv": (lambdas, 20, 19),
    "waves.csv": (release_rate, 12, 9),
    "fifty_digits.csv": (one_kernel, 60, 55),
}


def recompute(name: str, every: int, write: bool) -> int:
    """The number of results that differ."""
    path, (compute, digits, agreed) = Path(__file__).with_name(name), TABLES[name]
    with path.open(newline="") as file:
        rows = list(csv.DictReader(file))
    mp.dps, differences = digits + 14, 0
    for row in rows[::every]:
        values = compute(Crack(row["nu"], row["V"]), row)
        for column, value in zip(list(row)[-len(values) :], values, strict=True):
            tolerance = abs(value) / 10**agreed + mp.mpf(10) ** (-agreed - 4)
            if not row[column] or abs(mp.mpf(row[column]) - value) > tolerance:
                print(
                    f"{name}: {column} is {mp.nstr(value, digits)} in {','.join(row.values())}"
                )
                row[column], differences = mp.nstr(value, digits), differences + 1
    if write:
        draft = path.with_suffix(".new")
        with draft.open("w", newline="") as file:
            csv.writer(file, lineterminator="\n").writerows(
                [list(rows[0]), *(row.values() for row in rows)]
            )
        draft.replace(path)
    print(
        f"{name}: {len(rows[::every])} rows recomputed, {differences} results differ",
        flush=True,
    )
    return differences


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument(
        "tables",
        nargs="*",
        metavar="TABLE",
        help=f"any of {', '.join(TABLES)}; by default all",
    )
    parser.add_argument(
        "--every", type=int, default=1, metavar="N", help="take only every Nth row"
    )
    parser.add_argument(
        "--write", action="store_true", help="replace the results that differ"
    )
    options = parser.parse_args()
    if options.every < 1 or not set(options.tables) <= set(TABLES):
        parser.error(f"N must be positive, and each table one of {', '.join(TABLES)}")
    differences = sum(
        recompute(name, options.every, options.write)
        for name in options.tables or TABLES
    )
    return int(differences > 0 and not options.write)


if __name__ == "__main__":
    sys.exit(main())
